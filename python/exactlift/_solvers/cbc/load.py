"""CBC, through python-mip."""

import math
from typing import Any

import highspy
import mip

from exactlift._solvers.base import Outcome, Settings, SolverError, finite
from exactlift._solvers.highs.read import read_highs

_STATUS = mip.OptimizationStatus
_STATUSES = {
    _STATUS.OPTIMAL: "optimal",
    _STATUS.INFEASIBLE: "infeasible",
    _STATUS.INT_INFEASIBLE: "infeasible",
    _STATUS.UNBOUNDED: "unbounded",
    _STATUS.FEASIBLE: "time_limit",
    _STATUS.NO_SOLUTION_FOUND: "time_limit",
}


def load(model: highspy.Highs, settings: Settings) -> Any:
    """Built from arrays: python-mip's own reader ignores errors, and can lose the sense."""
    constraints, objective = read_highs(model)
    sense = mip.MAXIMIZE if objective.maximise else mip.MINIMIZE
    cbc = mip.Model(sense=sense, solver_name=mip.CBC)
    cbc.verbose = 0
    cbc.threads = settings.threads
    cbc.max_mip_gap = settings.gap
    cbc.seed = settings.seed
    columns = [
        cbc.add_var(lb=lower, ub=upper, obj=cost, var_type=mip.INTEGER if whole else mip.CONTINUOUS)
        for (lower, upper, whole), cost in zip(
            constraints.columns(), objective.costs.tolist(), strict=True
        )
    ]
    cbc.objective += objective.offset  # setting `objective_const` does nothing with CBC
    for lower, upper, indices, values in constraints.rows():
        sides = [("=", upper)] if lower == upper else [(">", lower), ("<", upper)]
        for side, bound in sides:
            if math.isfinite(bound):
                terms = {columns[at]: value for at, value in zip(indices, values, strict=True)}
                cbc.add_constr(mip.LinExpr(const=-bound, sense=side, expr=terms))
    return cbc


def run(model: Any, settings: Settings) -> Outcome:
    status = model.optimize(max_seconds=settings.time_limit)
    if status not in _STATUSES:
        raise SolverError(f"CBC ended with: {status.name}")
    if _STATUSES[status] == "time_limit" and math.isinf(settings.time_limit):
        raise KeyboardInterrupt  # CBC catches Ctrl-C itself, and reports it like a limit
    if _STATUSES[status] in ("infeasible", "unbounded"):
        return Outcome(_STATUSES[status])
    return Outcome(_STATUSES[status], finite(model.objective_value), finite(model.objective_bound))
