"""Lifting, step by step."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from exactlift import _core
from exactlift._base.arguments import Indices, Number, Numbers, as_list, as_number, choose
from exactlift._base.plot import plot_profile
from exactlift._lifting.inequality import Inequality
from exactlift._lifting.lift import BLOCKED, Seed, as_seed
from exactlift._lifting.row import Row, as_row

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Weight = int | Fraction | float

_DIRECTIONS = ("up", "down", "blocked")


@dataclass(frozen=True)
class Step:
    """The lifting of one item. `room`, `rhs` and `states` are as the step leaves them."""

    item: int
    direction: str
    """"up", "down", or "blocked" for an item that got its coefficient without being lifted."""
    room: Weight
    """The capacity less the weight of the ones that are still fixed."""
    coefficient: int
    rhs: int
    states: list[tuple[Weight, int]]
    """The undominated (weight, value) pairs of the items done so far."""


@dataclass(frozen=True)
class Trace:
    """The steps of one lifting, and its result."""

    steps: list[Step]
    inequality: Inequality

    def plot(self) -> "Figure":
        """Draws the profile after each step that changed it. Needs the `plot` extra."""
        curves = {}
        previous = None
        for step in self.steps:
            if step.states != previous:
                curves[f"after x{step.item}"] = [(float(w), value) for w, value in step.states]
            previous = step.states
        return plot_profile(curves, max((float(step.room) for step in self.steps), default=0))


def trace(
    weights: Numbers,
    capacity: Number,
    seed: Seed,
    rhs: Number | None = None,
    *,
    ones: Indices = (),
    order: Indices | None = None,
    upper: Numbers | None = None,
    groups: Iterable[Indices] | None = None,
    blocked: Literal["defer", "zero"] = "defer",
) -> Trace:
    """Lifts as `lift` does, and records each step in the units of `weights`."""
    weights = as_list("weights", weights)
    row = as_row(weights, capacity, upper, groups)
    steps, lifted = _core.trace(
        row, as_seed(seed, rhs, ones, order), choose("blocked", blocked, BLOCKED)
    )
    unit = _unit(weights, row)
    total = as_number("capacity", capacity)
    return Trace(
        [
            Step(
                item,
                _DIRECTIONS[direction],
                _tidy(total - (row[1] - room) * unit),
                coefficient,
                right,
                [(_tidy(weight * unit), value) for weight, value in states],
            )
            for item, direction, room, coefficient, right, states in steps
        ],
        Inequality(*lifted),
    )


def _unit(weights: list[Number], row: Row) -> Weight:
    """What one unit of the core's integer weights stands for."""
    fitting = [(scaled, at) for at, scaled in enumerate(row[0].tolist()) if 0 < scaled <= row[1]]
    if not fitting:
        return 1
    scaled, at = max(fitting)
    return as_number("weights", weights[at]) / Fraction(scaled)


def _tidy(weight: Weight) -> Weight:
    if isinstance(weight, float):
        return float(f"{weight:.14g}")
    return weight.numerator if weight.denominator == 1 else weight
