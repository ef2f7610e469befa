"""Adds the root loop's binding cuts to a model for good."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from exactlift._arguments import as_seconds, at_least
from exactlift._cut import Cut, Stats
from exactlift._plot import plot_bounds
from exactlift._policy import has_stalled
from exactlift._separator import Method

if TYPE_CHECKING:
    import highspy
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Strengthening:
    """What `strengthen` did."""

    bounds: list[float]
    """The LP bound before any cut, and after each round. Empty when the LP had no optimum."""
    cuts: list[Cut]
    """The cuts that were added to the model."""
    outcome: str
    """Why the loop ended: "converged", "stalled", "rounds", "time_limit", "interrupted",
    "infeasible", "unbounded" or "lp_failed"."""
    seconds: float
    lp_seconds: float
    stats: Stats
    """The Separator's."""

    @property
    def rounds(self) -> int:
        return max(0, len(self.bounds) - 1)

    def plot(self, title: str = "") -> "Figure":
        """Draws the bound by round. Needs the `plot` extra."""
        return plot_bounds(self.bounds, title)


def strengthen(
    model: "highspy.Highs",
    *,
    method: Method = "auto",
    max_rounds: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[int, float, int], None] | None = None,
    **options: object,
) -> Strengthening:
    """Cuts the model's LP relaxation round by round, and adds the cuts that bind as named rows.

    With "cover" or "exact" it runs until no cut is left; "auto" also stops once the bound stalls.
    A limit or Ctrl-C ends the loop early, and the cuts of the last finished round are added.

    Args:
        model: Nothing in it changes, except that rows are appended.
        method: As for `Separator`, which also gets any further keyword.
        max_rounds, time_limit: Limits, in rounds and in seconds.
        progress: Called with the round, the bound and the number of binding cuts.
    """
    from exactlift._files import fresh_names
    from exactlift._highs import add_cuts, option, read_highs, require_highs
    from exactlift._root_loop import RootLoop

    start = time.monotonic()
    deadline = start + as_seconds("time_limit", time_limit)
    most = None if max_rounds is None else at_least("max_rounds", max_rounds, 0)
    constraints, objective = read_highs(require_highs(model))
    options.setdefault("tolerance", option(model, "mip_feasibility_tolerance"))
    separator = constraints.separator(method=method, **options)
    loop = RootLoop(constraints, objective, separator)
    try:
        for number, _ in enumerate(loop.rounds(deadline)):
            if progress is not None:
                progress(number, loop.bounds[-1], len(loop.binding))
            if number == most:
                loop.outcome = "rounds"
                break
            if method == "auto" and has_stalled(loop.bounds):
                loop.outcome = "stalled"
                break
    except KeyboardInterrupt:
        loop.outcome = "interrupted"

    first = model.getNumRow()
    names = fresh_names(model.getLp().row_names_, len(loop.binding))
    add_cuts(model, loop.binding)
    for row, name in enumerate(names, first):
        model.passRowName(row, name)
    seconds = time.monotonic() - start
    return Strengthening(
        loop.bounds, loop.binding, loop.outcome, seconds, loop.lp_seconds, separator.stats
    )
