"""Solves for the variables that a start leaves open."""

import highspy
import numpy as np

from exactlift._base.arguments import Reals
from exactlift._cuts.lp import borrowed_scheduler, relaxation
from exactlift._model import Constraints, Objective

_STATUS = highspy.HighsModelStatus


def best_point(constraints: Constraints, objective: Objective, seconds: float) -> Reals | None:
    """Any point if there is no best one, and None if none is found in time."""
    model = relaxation(constraints, objective)
    is_open = constraints.integer & (constraints.col_lower < constraints.col_upper)
    if (integers := np.flatnonzero(is_open).astype(np.int32)).size:
        model.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
    model.setOptionValue("time_limit", seconds)
    model.setOptionValue("mip_rel_gap", 0.0)
    with borrowed_scheduler(model):
        model.run()
    is_unbounded = model.getModelStatus() in (_STATUS.kUnbounded, _STATUS.kUnboundedOrInfeasible)
    if is_unbounded and objective.costs.any():
        return best_point(constraints, Objective(np.zeros_like(objective.costs)), seconds)
    if model.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    x = np.array(model.getSolution().col_value)
    return np.where(constraints.integer, x.round(), x) + 0.0
