"""The figures. They are built without pyplot, so they need no display."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

import numpy as np

from exactlift._base.arguments import Reals
from exactlift._base.extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _new_figure(xlabel: str, ylabel: str) -> tuple["Figure", "Axes"]:
    figure: Figure = require("matplotlib.figure").Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.grid(alpha=0.3)
    return figure, axes


def plot_profile(curves: Mapping[str, Sequence[tuple[float, int]]], capacity: float) -> "Figure":
    """One staircase per curve; of many curves, about eight that end with the last."""
    figure, axes = _new_figure("weight", "best value")
    for label in list(curves)[::-1][:: 1 + len(curves) // 9][::-1]:
        weights, values = zip(*curves[label], strict=True)
        axes.step([*weights, capacity], [*values, values[-1]], where="post", label=label)
    axes.locator_params(axis="y", integer=True)
    if curves:
        axes.legend()
    return figure


def plot_bounds(bounds: Sequence[float], title: str) -> "Figure":
    figure, axes = _new_figure("round", "LP bound")
    axes.plot(bounds, marker=".")
    axes.set_title(title, parse_math=False)
    axes.locator_params(axis="x", integer=True)
    axes.ticklabel_format(axis="y", useOffset=False)
    return figure


def plot_progress(
    history: Sequence[tuple[float, float | None, float | None]], title: str
) -> "Figure":
    """`history` holds the seconds, the best value and the bound, each time that one changed."""
    figure, axes = _new_figure("seconds", "objective")
    for position, label in ((1, "best value"), (2, "bound")):
        known = [(entry[0], entry[position]) for entry in history if entry[position] is not None]
        if known:
            axes.step(*zip(*known, strict=True), where="post", marker=".", label=label)
            axes.legend()
    axes.set_title(title, parse_math=False)
    axes.set_xlim(left=0)
    axes.ticklabel_format(axis="y", useOffset=False)
    return figure


def plot_bins(contents: Sequence[Reals], capacities: Reals) -> "Figure":
    """`contents` has a row for each item of each bin, and both have a column for each resource."""
    resources = capacities.shape[1]
    if resources > 6:
        return _plot_shares(contents, capacities)
    size = (7, max(4, 1.7 * resources))
    figure: Figure = require("matplotlib.figure").Figure(figsize=size, layout="constrained")
    panels = figure.subplots(resources, sharex=True, squeeze=False)[:, 0]
    for at, axes in enumerate(panels):
        _draw_stacks(axes, [sizes[:, at].tolist() for sizes in contents], capacities[:, at])
        axes.set_ylabel("size" if resources == 1 else f"resource {at}")
    panels[-1].set_xlabel("bin")
    return figure


def _draw_stacks(axes: "Axes", stacks: Sequence[Sequence[float]], capacities: Reals) -> None:
    """One column per bin: its items' sizes on top of each other, inside its capacity.

    Many bins stand side by side with no gap, and their capacities are a grey background.
    """
    is_crowded = len(stacks) > 60
    width = 1 if is_crowded else 0.8
    boxes, colours = [], []
    for column, sizes in enumerate(stacks):
        for level, (low, high) in enumerate(pairwise(accumulate(sizes, initial=0.0))):
            boxes.append(_box(column, width, low, high))
            colours.append(f"C{level % 10}")
    outlines = [_box(column, width, 0, room) for column, room in enumerate(capacities)]
    polygons = require("matplotlib.collections").PolyCollection
    axes.add_collection(polygons(boxes, facecolors=colours, antialiaseds=not is_crowded))
    if is_crowded:
        axes.add_collection(polygons(outlines, facecolors="0.85", antialiaseds=False, zorder=0))
    else:
        axes.add_collection(polygons(outlines, facecolors="none", edgecolors="black"))
    axes.autoscale_view()
    axes.set_ylim(bottom=0)
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)


def _plot_shares(contents: Sequence[Reals], capacities: Reals) -> "Figure":
    figure, axes = _new_figure("bin", "resource")
    axes.grid(visible=False)
    if contents:
        loads = np.array([sizes.sum(axis=0) for sizes in contents])
        shares = loads / np.where(capacities > 0, capacities, 1)
        image = axes.imshow(shares.T, vmin=0, vmax=1, aspect="auto", interpolation="nearest")
        figure.colorbar(image, label="share of the capacity")
    axes.locator_params(integer=True, min_n_ticks=1)
    return figure


def _box(column: int, width: float, low: float, high: float) -> list[tuple[float, float]]:
    left, right = column - width / 2, column + width / 2
    return [(left, low), (right, low), (right, high), (left, high)]
