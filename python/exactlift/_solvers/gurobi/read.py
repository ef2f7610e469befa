"""Reads a gurobipy model and its parameters into a task, and its results."""

import math
import os
from typing import Any

import numpy as np
from gurobipy import GRB, GurobiError

from exactlift._advice.result import Result
from exactlift._advice.task import Task
from exactlift._base.arguments import Reals
from exactlift._model import Constraints, Csr, Objective, as_csr, stack_rows
from exactlift._model.names import NameOf
from exactlift._solvers.backend import finite

_STATUSES = {
    GRB.OPTIMAL: "optimal",
    GRB.INFEASIBLE: "infeasible",
    GRB.UNBOUNDED: "unbounded",
    GRB.INF_OR_UNBD: "unbounded",
    GRB.TIME_LIMIT: "time_limit",
    GRB.INTERRUPTED: "interrupted",
}
_HUGE = 1e20
_WORTH_IMPORTING_SCIPY = 200_000
"""Nonzeros. `getA` is much faster than a loop, but its first call imports SciPy."""


def reason_to_stand_aside(model: Any) -> str:
    """Why this solve must be Gurobi's alone, if it must."""
    reasons = {
        "the model has no integer variables": not model.IsMIP or model.NumVars == 0,
        "the objective is not a single linear one": (
            model.IsMultiObj or model.IsQP or model.NumPWLObjVars > 0
        ),
        "the model has scenarios": model.NumScenarios > 0,
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


def last_solution(model: Any) -> Reals | None:
    """To be read before `model.update`, which erases it."""
    return np.array(model.getAttr("X", model.getVars())) if model.SolCount > 0 else None


def read_task(model: Any, last: Reals | None = None) -> Task:
    """A semi-continuous or semi-integer column is given bounds that include its 0. The search
    starts from the last solution, or else from the user's start."""
    variables, rows, settings = model.getVars(), model.getConstrs(), model.Params

    def of(items: list[Any], name: str) -> Any:
        return np.array(model.getAttr(name, items) if items else [])

    def limits(items: list[Any], name: str) -> Reals:
        values: Reals = of(items, name)
        values[values >= _HUGE], values[values <= -_HUGE] = np.inf, -np.inf
        return values

    kinds, senses, sides = (
        of(variables, "VType"),
        of(rows, "Sense").astype(str),
        limits(rows, "RHS"),
    )
    lower, upper = limits(variables, "LB"), limits(variables, "UB")
    semi, binary = np.isin(kinds, [GRB.SEMICONT, GRB.SEMIINT]), kinds == GRB.BINARY
    lower[semi], upper[semi] = np.minimum(lower[semi], 0), np.maximum(upper[semi], 0)
    lower[binary], upper[binary] = np.maximum(lower[binary], 0), np.minimum(upper[binary], 1)
    constraints = Constraints(
        _matrix(model),
        np.where(senses == GRB.LESS_EQUAL, -np.inf, sides),
        np.where(senses == GRB.GREATER_EQUAL, np.inf, sides),
        lower,
        upper,
        np.isin(kinds, [GRB.BINARY, GRB.INTEGER, GRB.SEMIINT]),
        _names(rows, "ConstrName"),
        _names(variables, "VarName"),
    )
    tolerance = settings.FeasibilityTol
    is_usable = (
        last is not None and len(last) == len(lower) and constraints.hold_at(last, tolerance)
    )
    start = last if last is not None and is_usable else limits(variables, "Start")
    return Task(
        constraints,
        Objective(of(variables, "Obj"), model.ObjCon, model.ModelSense == GRB.MAXIMIZE),
        max(tolerance, settings.IntFeasTol),
        gap=min(settings.MIPGap, _HUGE),
        absolute_gap=min(settings.MIPGapAbs, _HUGE),
        target=finite(settings.BestObjStop),
        node_limit=settings.NodeLimit,
        solution_limit=settings.SolutionLimit,
        threads=min(max(settings.Threads, 1), os.cpu_count() or 1),
        start=start if np.isfinite(start).any() else None,
        obstacle=_obstacle(model, bool(semi.any())),
        accepts=lambda x: constraints.hold_at(x, tolerance),
    )


def _names(parts: list[Any], attribute: str) -> NameOf:
    def name_of(at: int) -> str:
        try:
            return str(parts[at].getAttr(attribute))
        except (GurobiError, AttributeError):  # it has been removed, or its model disposed of
            return ""

    return name_of


def _matrix(model: Any) -> Csr:
    if model.NumNZs > _WORTH_IMPORTING_SCIPY:
        return as_csr(model.getA(), model.NumConstrs, model.NumVars)
    rows = [model.getRow(row) for row in model.getConstrs()]
    return stack_rows(
        [[row.getVar(at).index for at in range(row.size())] for row in rows],
        [[row.getCoeff(at) for at in range(row.size())] for row in rows],
    )


def _obstacle(model: Any, has_semi_columns: bool) -> str:
    """Cuts from the linear rows hold in all these cases, but a solution or a proof may not."""
    settings = model.Params
    obstacles = {
        "the model has semi-continuous variables": has_semi_columns,
        "the model has constraints that are not linear": (
            model.NumSOS + model.NumQConstrs + model.NumGenConstrs > 0
        ),
        "a callback may add lazy constraints": settings.LazyConstraints != 0,
        "the parameter PoolSearchMode asks for further solutions": settings.PoolSearchMode != 0,
        "the parameter Cutoff is set": finite(settings.Cutoff) is not None,
        "the parameter BestBdStop is set": finite(settings.BestBdStop) is not None,
        "the parameter WorkLimit is set": math.isfinite(settings.WorkLimit),
    }
    return next((obstacle for obstacle, holds in obstacles.items() if holds), "")


def read_result(model: Any) -> Result:
    """A status that has no name of ours is "limit"."""
    status = _STATUSES.get(model.Status, "limit")
    nodes = int(getattr(model, "NodeCount", 0))
    if status in ("infeasible", "unbounded"):
        return Result(status, nodes=nodes)
    objective = model.ObjVal if model.SolCount > 0 else None
    return Result(status, objective, finite(getattr(model, "ObjBound", None)), nodes)
