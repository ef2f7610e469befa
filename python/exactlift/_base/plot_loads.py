"""The picture of a plan. A few capacities get a named bar each, and many a thin column."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from exactlift._base.extras import require
from exactlift._base.text import format_number, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_BARS = 40
_MOST_NAMES = 30
_LONGEST_NAME = 32
_WIDEST_SPREAD = 8
"""Capacities that differ by more than this factor are each drawn as 100%."""
_SHADES, _FREE = ("#2b6ca3", "#7fb2dc"), "#dedede"
_AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


class Load(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def used(self) -> float: ...
    @property
    def capacity(self) -> float: ...
    @property
    def amounts(self) -> Sequence[float]: ...


def plot_loads(loads: Sequence[Load], title: str) -> "Figure":
    """Of many capacities, the closed ones are counted and not drawn."""
    in_use = [load for load in loads if load.used or load.capacity]
    if len(loads) > _MOST_BARS and 0 < len(in_use) < len(loads):
        title += f" ({len(loads) - len(in_use)} closed capacities left out)"
        loads = in_use
    has_bars = len(loads) <= _MOST_BARS
    size = (8, 1.6 + 0.27 * max(len(loads), 2)) if has_bars else (11, 5)
    figure: Figure = require("matplotlib.figure").Figure(figsize=size, layout="constrained")
    axes = figure.subplots()
    axes.set_title(printable(title), **_AS_TEXT)
    axes.spines[["top", "right"]].set_visible(False)
    if not loads:
        axes.set_axis_off()
        note = "There is no solution, or no capacity constraint."
        axes.text(0.5, 0.5, note, ha="center", transform=axes.transAxes)
        return figure

    sizes = np.array([max(load.capacity, load.used, 0) for load in loads], dtype=float)
    as_shares = sizes.max() > _WIDEST_SPREAD * sizes[sizes > 0].min(initial=np.inf)
    scales = (100 / np.where(sizes > 0, sizes, 1) if as_shares else np.ones(len(loads))).tolist()
    label = "load, in % of the capacity" if as_shares else "load"
    (_draw_bars if has_bars else _draw_columns)(axes, loads, scales, label)
    figure.legend(loc="outside lower right", ncols=2, frameon=False)
    return figure


def _draw_bars(axes: "Axes", loads: Sequence[Load], scales: list[float], label: str) -> None:
    places = range(len(loads))
    capacities = [load.capacity * scale for load, scale in zip(loads, scales, strict=True)]
    boxes, shades = [], []
    for place, load, scale in zip(places, loads, scales, strict=True):
        amounts = load.amounts if min(load.amounts, default=0) >= 0 else [load.used]
        ends = accumulate((amount * scale for amount in amounts), initial=0.0)
        for number, (start, end) in enumerate(pairwise(ends)):
            top, bottom = place - 0.38, place + 0.38
            boxes.append([(start, top), (end, top), (end, bottom), (start, bottom)])
            shades.append(_SHADES[number % 2])
        numbers = f"{_short_number(load.used)} of {_short_number(load.capacity)}"
        axes.text(1.01, place, numbers, va="center", transform=axes.get_yaxis_transform())
    polygons = require("matplotlib.collections").PolyCollection
    axes.add_collection(polygons(boxes, facecolors=shades, zorder=2, label="used, item by item"))
    axes.barh(places, capacities, height=0.76, color=_FREE, label="free")
    axes.set_yticks(places, [_short_name(load) for load in loads], **_AS_TEXT)
    axes.set(xlabel=label, xlim=(0, None), ylim=(len(loads) - 0.4, -0.6))


def _draw_columns(axes: "Axes", loads: Sequence[Load], scales: list[float], label: str) -> None:
    edges = np.arange(len(loads) + 1) - 0.5
    used, capacities = np.array([(load.used, load.capacity) for load in loads]).T * scales
    axes.stairs(used, edges, fill=True, color=_SHADES[0], zorder=2, label="used")
    axes.stairs(capacities, edges, fill=True, color=_FREE, label="free")
    places = range(0, len(loads), -(-len(loads) // _MOST_NAMES))
    names = [_short_name(loads[place]) for place in places]
    axes.set_xticks(places, names, rotation=90, **_AS_TEXT)
    axes.set(ylabel=label, xlim=(edges[0], edges[-1]), ylim=(0, None))


def _short_name(load: Load) -> str:
    """Names mostly differ at their ends."""
    name, half = printable(load.name), _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"


def _short_number(number: float) -> str:
    return format_number(round(number) if abs(number) >= 1e5 else float(f"{number:.6g}"))
