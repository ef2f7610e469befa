"""Reads a pywraplp solver's model into a task, and its results."""

from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp  # type: ignore[import-untyped]

from exactlift._advice.result import Result
from exactlift._advice.task import Task
from exactlift._base.arguments import Reals
from exactlift._model import Constraints, Objective, stack_rows
from exactlift._solvers.backend import finite

STATUSES: dict[str, int] = {
    "optimal": pywraplp.Solver.OPTIMAL,
    "infeasible": pywraplp.Solver.INFEASIBLE,
    "unbounded": pywraplp.Solver.UNBOUNDED,
}
_HUGE = 1e20
_TOLERANCE = 1e-6


def read_model(solver: Any) -> Any:
    model = linear_solver_pb2.MPModelProto()
    solver.ExportModelToProto(model)
    return model


def reason_to_stand_aside(solver: Any, model: Any) -> str:
    """Why this solve must be the solver's alone, if it must."""
    reasons = {
        "the model has no integer variables": not any(v.is_integer for v in model.variable),
        "the solver ignores that variables are integers; create one such as SCIP or SAT": (
            not solver.IsMip()
        ),
        "BOP cannot confirm a solution; create a solver such as SCIP or SAT": (
            solver.SolverVersion().startswith("Bop")
        ),
        "the model has constraints that are not linear": len(model.general_constraint) > 0,
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


def read_task(model: Any, gap: float) -> Task:
    variables, rows = model.variable, model.constraint
    matrix = stack_rows([row.var_index[:] for row in rows], [row.coefficient[:] for row in rows])
    sides = fields_of(rows, "lower_bound", "upper_bound")
    *bounds, costs, kinds = fields_of(
        variables, "lower_bound", "upper_bound", "objective_coefficient", "is_integer"
    )
    limits = [_limits(numbers) for numbers in (*sides, *bounds)]
    row_lower, row_upper, lower, upper = limits
    constraints = Constraints(
        *(matrix, row_lower, row_upper, lower, upper, kinds != 0),
        row_name=lambda row: _own_name(rows[row].name, "auto_c_"),
        column_name=lambda column: _own_name(variables[column].name, "auto_v_"),
    )
    start = np.full(len(variables), np.nan)
    start[model.solution_hint.var_index[:]] = model.solution_hint.var_value[:]
    is_usable = all(
        (np.abs(numbers) < _HUGE).all() for numbers in (matrix[2], costs, model.objective_offset)
    ) and not any(np.isnan(numbers).any() for numbers in limits)
    return Task(
        constraints,
        Objective(costs, model.objective_offset, model.maximize),
        _TOLERANCE,
        gap=gap,
        start=start if np.isfinite(start).any() else None,
        obstacle="" if is_usable else "the model holds NaN, or a coefficient of 1e20 or more",
        accepts=lambda x: constraints.hold_at(x, _TOLERANCE),
    )


def fields_of(items: Any, *names: str) -> Reals:
    """One row for each of the names, with that field of each item."""
    table = np.fromiter(chain.from_iterable(map(attrgetter(*names), items)), np.float64)
    return table.reshape(-1, len(names)).T.copy()


def _own_name(name: str, made_up: str) -> str:
    return "" if name.startswith(made_up) else name


def _limits(numbers: Reals) -> Reals:
    return np.where(np.abs(numbers) >= _HUGE, np.copysign(np.inf, numbers), numbers)


def read_result(solver: Any, status: int) -> Result:
    """pywraplp does not say which limit has ended a solve. Unlike its getters, the response can be
    read without an error in the log when there is no solution."""
    name = next((name for name, number in STATUSES.items() if number == status), "limit")
    if status not in (pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE):
        return Result(name)
    response = linear_solver_pb2.MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    x = np.array(response.variable_value[:])
    return Result(name, response.objective_value, finite(response.best_objective_bound), x=x)
