"""gurobipy: `exactlift.adapters.gurobi.optimize(model)` in place of `model.optimize()`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from exactlift._advice.adviser import Adviser
from exactlift._advice.options import CUTS_ALONE, AttachOptions
from exactlift._advice.record import WorkRecord
from exactlift._advice.turns import without_search
from exactlift._base.clock import Deadline
from exactlift._base.extras import require
from exactlift._cuts.cut import Stats
from exactlift._search import Outcome
from exactlift._solvers.handover import hand_over

require("gurobipy")
require("scipy")

import gurobipy  # noqa: E402

from exactlift._solvers.gurobi import read  # noqa: E402
from exactlift._solvers.gurobi.callback import only_at  # noqa: E402
from exactlift._solvers.gurobi.parameters import reading_a_start  # noqa: E402
from exactlift._solvers.gurobi.runner import GurobiRunner  # noqa: E402

__all__ = ["Result", "optimize"]


@dataclass(frozen=True)
class Result:
    """How a solve ended. After a proof by the search, Gurobi's own ObjBound and MIPGap lag behind.

    `status` is "optimal", "infeasible", "unbounded", "infeasible_or_unbounded", "time_limit",
    "interrupted", or "limit" for any other of Gurobi's endings. `objective` and `bound` are None
    where there is none. `proved_by` is "search", "gurobi" or None. `outcome` says what the search
    did, and `stats` counts the cuts and our time.
    """

    status: str
    objective: float | None
    bound: float | None
    proved_by: str | None
    outcome: Outcome | None
    stats: Stats


def optimize(
    model: Any,
    callback: Callable[[Any, int], object] | None = None,
    wheres: Iterable[int] | None = None,
    *,
    attach_options: Mapping[str, Any] | None = None,
) -> Result:
    """Solves the model with the search and the cuts, and leaves the solution in its variables.

    `callback` is called as by `model.optimize(callback, wheres)`. `attach_options` holds keywords
    as for `exactlift.attach`.
    """
    if not isinstance(model, gurobipy.Model):
        raise TypeError(f"model is a {type(model).__name__}; it must be a gurobipy.Model")
    if callback is not None and not callable(callback):
        raise TypeError(f"callback is {callback!r}; it must be a function of (model, where)")
    if wheres is not None:
        callback = only_at(wheres, callback)
    keywords = dict(attach_options or {})
    if keywords.get("search") is None and any(
        keywords.get(name) is not None for name in CUTS_ALONE
    ):
        keywords["search"] = False
    options, record = AttachOptions(**keywords), WorkRecord()
    deadline = Deadline(model.Params.TimeLimit)
    last = read.last_solution(model)
    model.update()
    if reason := read.reason_to_stand_aside(model):
        record.outcome = without_search(reason, model.ModelSense == gurobipy.GRB.MAXIMIZE)
        model.optimize(callback)
        result = read.read_result(model)
    else:
        # Gurobi ends on Ctrl-C with the status INTERRUPTED, and raises nothing.
        with deadline.interrupt.on_ctrl_c(raise_afterwards=False):
            with reading_a_start(model):
                task = read.read_task(model, last)
            adviser = Adviser(task, options, record, deadline)
            result = hand_over(GurobiRunner(model, callback), adviser)

    status, outcome = result.status, record.outcome
    proved_by = None
    if status in ("optimal", "infeasible", "unbounded"):
        proved_by = "search" if outcome is not None and outcome.status == status else "gurobi"
    if model.Status == gurobipy.GRB.INF_OR_UNBD:
        status = "infeasible_or_unbounded"
    bound = (
        None if status in ("infeasible", "unbounded", "infeasible_or_unbounded") else result.bound
    )
    return Result(status, result.objective, bound, proved_by, record.final_outcome, record.stats)
