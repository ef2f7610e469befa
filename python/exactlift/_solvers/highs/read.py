"""Reads a highspy model into arrays, its options into a task, and its results."""

import math
import os
from typing import Any

import highspy
import numpy as np

from exactlift._advice.result import Result
from exactlift._advice.task import Task
from exactlift._model import Constraints, Objective, on_demand, stack_rows, without_forbidden
from exactlift._solvers.backend import finite

_STATUS = highspy.HighsModelStatus
_STATUSES = {
    _STATUS.kOptimal: "optimal",
    _STATUS.kInfeasible: "infeasible",
    _STATUS.kUnbounded: "unbounded",
    _STATUS.kUnboundedOrInfeasible: "unbounded",
    _STATUS.kTimeLimit: "time_limit",
    _STATUS.kInterrupt: "interrupted",
}
_TYPE = highspy.HighsVarType
_INTEGER_TYPES = [int(_TYPE.kInteger), int(_TYPE.kSemiInteger)]
_SEMI_TYPES = [int(_TYPE.kSemiContinuous), int(_TYPE.kSemiInteger)]
_WIDEST_GAP = 1e20
_BARRING_OPTIONS = (
    *("solve_relaxation", "user_objective_scale", "user_bound_scale"),
    # HiGHS reads or writes these inside a solve, and they would show our changes to the model.
    *("read_solution_file", "read_basis_file", "solution_file"),
    *("write_model_file", "write_basis_file", "write_iis_model_file"),
    # These ask for the solutions on the way, which a proof would skip.
    *("mip_improving_solution_save", "mip_improving_solution_file"),
)


def require_highs(model: object) -> highspy.Highs:
    if not isinstance(model, highspy.Highs):
        raise TypeError(f"model is a {type(model).__name__}; it must be a highspy.Highs")
    return model


def option(highs: highspy.Highs, name: str) -> Any:
    return highs.getOptionValue(name)[1]


def takes_starts(highs: highspy.Highs) -> bool:
    """If not, each run begins by clearing the solution."""
    return bool(option(highs, "use_warm_start"))


def read_highs(highs: highspy.Highs) -> tuple[Constraints, Objective]:
    """A semi-continuous or semi-integer column is given bounds that include its 0."""
    return _read(highs)[:2]


def read_task(highs: highspy.Highs) -> Task:
    constraints, objective, has_semi_columns = _read(highs)
    # HiGHS has already made infinite each cost that reached its option infinite_cost.
    constraints, objective = without_forbidden(constraints, objective)
    tolerance = option(highs, "mip_feasibility_tolerance")
    target = option(highs, "objective_target")
    start = highs.getSolution()
    values = np.array(start.col_value) if start.value_valid and takes_starts(highs) else None
    return Task(
        constraints,
        objective,
        tolerance,
        gap=min(option(highs, "mip_rel_gap"), _WIDEST_GAP),
        absolute_gap=min(option(highs, "mip_abs_gap"), _WIDEST_GAP),
        solvers_cutoff=finite(option(highs, "objective_bound")),
        target=target if math.isfinite(target) else None,
        node_limit=option(highs, "mip_max_nodes"),
        solution_limit=option(highs, "mip_max_improving_sols"),
        threads=min(max(option(highs, "threads"), 1), os.cpu_count() or 1),
        start=values if values is not None and len(values) == len(objective.costs) else None,
        obstacle="the model has semi-continuous variables" if has_semi_columns else "",
        # HiGHS holds no constraint that we cannot see, and its tolerance is absolute.
        accepts=lambda x: constraints.hold_at(x, tolerance),
    )


def reason_to_stand_aside(highs: highspy.Highs) -> str:
    """Why this solve must be HiGHS's alone, if it must."""
    if highs.getNumLinearObjectives() > 0 or highs.getHessianNumNz() > 0:
        return "the objective is not a single linear one"
    for name in _BARRING_OPTIONS:
        if option(highs, name):
            return f"the option {name} is set"
    return ""


def _read(highs: highspy.Highs) -> tuple[Constraints, Objective, bool]:
    lp = highs.getLp()
    kinds = np.fromiter(map(int, lp.integrality_ or [_TYPE.kContinuous] * lp.num_col_), int)
    semi = np.isin(kinds, _SEMI_TYPES)
    lower, upper = np.array(lp.col_lower_), np.array(lp.col_upper_)
    matrix = stack_rows([], [])
    if lp.num_row_ > 0:
        _, starts, indices, data = highs.getRowsEntries(
            lp.num_row_, np.arange(lp.num_row_, dtype=np.int32)
        )
        size = highs.getNumNz()  # highspy pads empty arrays to one entry
        matrix = np.append(starts, size), indices[:size].astype(np.int64), data[:size]
    constraints = Constraints(
        matrix,
        np.array(lp.row_lower_),
        np.array(lp.row_upper_),
        np.where(semi, np.minimum(lower, 0), lower),
        np.where(semi, np.maximum(upper, 0), upper),
        np.isin(kinds, _INTEGER_TYPES),
        on_demand(lambda: lp.row_names_),
        on_demand(lambda: lp.col_names_),
    )
    maximise = lp.sense_ == highspy.ObjSense.kMaximize
    return constraints, Objective(np.array(lp.col_cost_), lp.offset_, maximise), bool(semi.any())


def read_result(highs: highspy.Highs) -> Result:
    """A status that has no name of ours, an error included, is "limit"."""
    status, info = _STATUSES.get(highs.getModelStatus(), "limit"), highs.getInfo()
    if status in ("infeasible", "unbounded") or not info.valid:
        return Result(status, nodes=max(info.mip_node_count, 0))
    feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    objective = info.objective_function_value if feasible else None
    if info.mip_node_count >= 0:
        return Result(status, objective, finite(info.mip_dual_bound), info.mip_node_count)
    return Result(status, objective, objective if status == "optimal" else None)
