"""`exactlift.search`: the search on arrays."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from exactlift._base.arguments import as_number, as_reals, as_seconds, at_least
from exactlift._base.clock import Deadline
from exactlift._model import Constraints, Objective, as_csr
from exactlift._search.executor import Recipe, SharedSearch
from exactlift._search.explanation import explained
from exactlift._search.outcome import Outcome


def search(
    objective: ArrayLike,
    matrix: Any,
    row_lower: ArrayLike,
    row_upper: ArrayLike,
    col_lower: ArrayLike,
    col_upper: ArrayLike,
    integer: ArrayLike,
    *,
    maximize: bool = False,
    start: ArrayLike | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    threads: int = 1,
    executor: Executor | None = None,
    progress: Callable[[Outcome], object] | None = None,
    offset: float = 0.0,
) -> Outcome:
    """Optimises `objective @ x + offset` with no solver, if the model is made of knapsack rows.

    The model is given as for a `Separator`. One that the search is the wrong tool for gets the
    status "declined" at once. A `start` that violates the model is ignored. The search stops once
    the bound is within `gap` times the objective's size. `progress` is called with the outcome so
    far a few times a second. Ctrl-C returns the outcome so far, with the status "interrupted".
    `threads` share the work in this process, and the workers of an `executor` help from outside.
    """
    deadline = Deadline(as_seconds("time_limit", time_limit))
    if progress is not None and not callable(progress):
        raise TypeError(f"progress is {progress!r}; it must be a function of one argument")
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise TypeError(f"executor is {executor!r}; it must be a concurrent.futures.Executor")
    if not isinstance(maximize, bool | np.bool_):
        raise TypeError(f"maximize is {maximize!r}; it must be True or False")
    constraints = _as_constraints(matrix, row_lower, row_upper, col_lower, col_upper, integer)
    costs = as_reals("objective", objective)
    goal = Objective(costs, float(as_number("offset", offset)), bool(maximize))
    recipe = Recipe(constraints, goal, float(as_number("gap", gap)))
    running = recipe.search(at_least("threads", threads, 1), deadline.left())
    if start is not None:
        running.offer(start)

    def report(outcome: Outcome) -> None:
        if progress is not None:
            progress(explained(outcome, constraints))

    listener = None if progress is None else report
    if executor is None:
        return explained(running.run(deadline.left(), progress=listener), constraints)
    return explained(SharedSearch(running, recipe, executor).run(deadline, listener), constraints)


def _as_constraints(matrix: Any, *arrays: ArrayLike) -> Constraints:
    names = "row_lower", "row_upper", "col_lower", "col_upper", "integer"
    row_lower, row_upper, col_lower, col_upper, flags = map(as_reals, names, arrays)
    for at in np.flatnonzero((flags != 0) & (flags != 1))[:1]:
        raise ValueError(f"integer[{at}] is {flags[at]:g}; it must be True or False")
    csr = as_csr(matrix, len(row_lower), len(col_lower))
    # The loads are worked out later, when the caller may have changed the arrays for another run.
    bounds = row_lower.copy(), row_upper.copy(), col_lower.copy(), col_upper.copy()
    return Constraints(csr, *bounds, flags == 1)
