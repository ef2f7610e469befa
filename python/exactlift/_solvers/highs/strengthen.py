"""Adds the root loop's binding cuts to a highspy model for good."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from exactlift._base.arguments import as_number, as_seconds, at_least
from exactlift._base.clock import Deadline
from exactlift._base.extras import require
from exactlift._base.names import fresh_names
from exactlift._cuts.implied_rows import ImpliedRows
from exactlift._cuts.separator import Method, separator_for
from exactlift._cuts.strengthening import Strengthening

if TYPE_CHECKING:
    import highspy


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

    With "cover" or "exact" it runs until no cut is left. "auto" also stops once the bound stalls,
    and adds tightened big-M rows and the rows that they imply.
    A limit or Ctrl-C ends the loop early, and the cuts of the last finished round are added.

    Args:
        model: Nothing in it changes, except that rows are appended.
        method: As for `Separator`, which also gets any further keyword.
        max_rounds, time_limit: Limits, in rounds and in seconds.
        progress: Called with the round, the bound and the number of binding cuts.
    """
    require("highspy")
    from exactlift._cuts.lp import add_cuts
    from exactlift._cuts.root_loop import RootLoop
    from exactlift._solvers.highs.read import option, read_highs, require_highs

    deadline = Deadline(as_seconds("time_limit", time_limit))
    most = None if max_rounds is None else at_least("max_rounds", max_rounds, 0)
    constraints, objective = read_highs(require_highs(model))
    options.setdefault("tolerance", option(model, "mip_feasibility_tolerance"))
    separator = separator_for(constraints, method=method, **options)
    tolerance = float(as_number("tolerance", options["tolerance"]))
    implied = ImpliedRows(constraints, tolerance, deadline.left()) if method == "auto" else None
    loop = RootLoop(constraints, objective, separator, implied)
    bounds = loop.progress.bounds
    with deadline.interrupt.on_ctrl_c(raise_afterwards=False), suppress(KeyboardInterrupt):
        loop.outcome = "interrupted"  # unless the loop ends for a reason of its own
        for number, _ in enumerate(loop.rounds(deadline)):
            if progress is not None:
                progress(number, bounds[-1], len(loop.binding))
            if number == most:
                loop.outcome = "rounds"
                break
            if method == "auto" and not loop.progress.more_rounds_may_gain():
                loop.outcome = "stalled"
                break
    if deadline.interrupt.is_requested():
        loop.outcome = "interrupted"

    first = model.getNumRow()
    names = fresh_names(model.getLp().row_names_, len(loop.binding))
    add_cuts(model, loop.binding)
    for row, name in enumerate(names, first):
        model.passRowName(row, name)
    return Strengthening(
        bounds, loop.binding, loop.outcome, deadline.elapsed(), loop.lp_seconds, separator.stats
    )
