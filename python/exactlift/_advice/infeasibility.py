"""Why a task has no solution. The cause may lie in its constraints, its costs or its cutoff."""

import numpy as np

from exactlift import _core
from exactlift._advice.options import safe_tolerance
from exactlift._advice.task import Task
from exactlift._base.text import format_number
from exactlift._model import Constraints, with_forbidden
from exactlift._model.names import label
from exactlift._search import Outcome, Search
from exactlift._search.explanation import simple_cause

_PROBE_SECONDS = 0.25
"""For the search to find any solution, once a suspected cause is taken away."""
_ANY_GAP = 1e20
_FINITE_COST = "Give some of them a finite cost"


def why_infeasible(task: Task, seconds: float = _PROBE_SECONDS) -> str:
    """`seconds` limits the search for a solution that the cutoff or the costs rule out."""
    constraints, tolerance = task.constraints, safe_tolerance(task.tolerance)
    unrestricted = with_forbidden(constraints)
    if cause := simple_cause(unrestricted, tolerance):
        return cause.reason
    forbidden = constraints.forbidden
    if forbidden is not None and (cause := simple_cause(constraints, tolerance)):
        indptr, indices, _ = constraints.matrix
        columns = [
            column for row in cause.rows for column in indices[indptr[row] : indptr[row + 1]]
        ]
        example = [*np.intersect1d(columns, forbidden.columns), forbidden.columns[0]][0]
        start = _infinite_costs(constraints, example)
        return f"{start}. With those fixed at 0, {cause.text}. {_FINITE_COST}"

    doubts, seconds = "", min(seconds, _PROBE_SECONDS)
    if (cutoff := task.solvers_cutoff if task.cutoff is None else task.cutoff) is not None:
        probe = _probe(task, constraints, seconds)
        limit = f"the cutoff of {format_number(cutoff)}"
        if probe.objective is not None and not task.objective.is_better(probe.objective, cutoff):
            return (
                f"no solution beats {limit}; without it, the linear constraints have one of value "
                f"{format_number(probe.objective)}. Loosen the cutoff, or remove it"
            )
        if probe.objective is None and probe.status != "infeasible":
            doubts += f". The cause may be {limit}, so first try without it"
    if forbidden is not None:
        probe = _probe(task, unrestricted, seconds)
        if probe.x is not None and (used := np.flatnonzero(probe.x[forbidden.columns])).size:
            return f"{_infinite_costs(constraints, forbidden.columns[used[0]])}. {_FINITE_COST}"
        if probe.x is None and probe.status != "infeasible":
            doubts += (
                f". The cause may be the variables of infinite cost, such as 1e30. {_FINITE_COST}"
            )
    return _core.NO_SIMPLE_CAUSE + doubts


def _probe(task: Task, constraints: Constraints, seconds: float) -> Outcome:
    search = Search(
        constraints,
        task.objective,
        tolerance=safe_tolerance(task.tolerance),
        gap=_ANY_GAP,
        absolute_gap=_ANY_GAP,
        setup_seconds=seconds,
    )
    return search.run(seconds)


def _infinite_costs(constraints: Constraints, example: int) -> str:
    return (
        "every solution needs a variable whose cost is 1e30 or otherwise counts as infinite, "
        f"such as variable {label(constraints.column_name, int(example))}"
    )
