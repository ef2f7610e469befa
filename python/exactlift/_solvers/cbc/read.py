"""Reads a python-mip model into arrays, and its settings into a task."""

import dataclasses
import math
import os
from functools import partial
from typing import Any

import mip
import numpy as np

from exactlift import _core
from exactlift._advice.start import filled_in
from exactlift._advice.task import OWN_CUTS, Task
from exactlift._base.arguments import Reals
from exactlift._model import Constraints, Objective
from exactlift._model.names import NameOf
from exactlift._solvers.backend import finite
from exactlift._solvers.cbc.lazy import satisfies_lazy_rows
from exactlift._solvers.cbc.library import cbc, copy_of, handle_of, readers

_READERS = readers("Cbc_")
_DEFAULT_POOL = 10


def require_cbc(model: Any) -> None:
    if not isinstance(model, mip.Model):
        raise TypeError(f"model is a {type(model).__name__}; it must be a mip.Model")
    if model.solver_name.upper() != "CBC":
        raise ValueError(
            f"model uses python-mip's {model.solver_name} back end; make it with "
            "solver_name=mip.CBC, or give `exactlift.attach` a highspy.Highs"
        )


def read_rows(handle: int, functions: dict[str, int], rows: int) -> Constraints:
    """The first so many. A ranged row shows only its upper side."""
    parts = _core.read_osi(handle, functions, rows)
    return Constraints(parts[:3], *parts[3:7], parts[7] != 0)


def read_task(model: Any, insists_on_search: bool) -> Task:
    handle = handle_of(model)
    rows = cbc.getNumRows(handle)  # `add_cut` makes rows that `model.num_rows` does not count
    constraints = dataclasses.replace(
        read_rows(handle, _READERS, rows),
        row_lower=_with_infinities(copy_of(cbc.getRowLower(handle), rows)),
        row_upper=_with_infinities(copy_of(cbc.getRowUpper(handle), rows)),
        row_name=_names(model.constrs[:], model.solver.constr_get_name),
        column_name=_names(model.vars[:], model.solver.var_get_name),
    )
    costs = copy_of(cbc.getObjCoefficients(handle), model.num_cols)
    objective = Objective(costs, model.objective_const, model.sense == mip.MAXIMIZE)
    cutoff = finite(model.cutoff)  # CBC's leaves out the objective's constant
    return Task(
        constraints,
        objective,
        model.infeas_tol,
        gap=max(model.max_mip_gap, 0.0),
        absolute_gap=max(model.max_mip_gap_abs, 0.0),
        cutoff=None if cutoff is None else cutoff + objective.offset,
        node_limit=model.max_nodes,
        solution_limit=model.max_solutions,
        threads=(os.cpu_count() or 1) if model.threads < 0 else max(model.threads, 1),
        start=_read_start(model, constraints),
        obstacle=_obstacle(model, insists_on_search),
        accepts=partial(_accepts, model, constraints, objective),
    )


def live_start(model: Any) -> list[tuple[Any, float]]:
    """The user's start, less the variables that have since been removed."""
    return [(variable, value) for variable, value in model.start or [] if variable.idx >= 0]


def solution_of(model: Any) -> Reals:
    return copy_of(cbc.getColSolution(handle_of(model)), model.num_cols)


def _read_start(model: Any, constraints: Constraints) -> Reals | None:
    """A start need only list its integer variables that are not 0. If that leaves no solution, CBC
    looks for values of the others."""
    if not (start := live_start(model)):
        return None
    x = np.full(model.num_cols, np.nan)
    x[[variable.idx for variable, _ in start]] = [value for _, value in start]
    whole = np.where(constraints.integer, filled_in(x, constraints), x)
    return whole if constraints.hold_at(filled_in(x, constraints), model.infeas_tol) else x


def _names(parts: list[Any], name_at: NameOf) -> NameOf:
    """A constraint or a variable keeps track of its place, which is -1 once it is removed."""
    return lambda at: name_at(parts[at].idx) if at < len(parts) and parts[at].idx >= 0 else ""


def _with_infinities(bounds: Reals) -> Reals:
    return np.where(np.abs(bounds) < 1e20, bounds, np.copysign(np.inf, bounds))


def _obstacle(model: Any, insists_on_search: bool) -> str:
    if model.lazy_constrs_generator is not None:
        return "the model has a generator of lazy constraints"
    if cbc.numberSOS(handle_of(model)) > 0:
        return "the model has special ordered sets"
    if model.sol_pool_size > _DEFAULT_POOL:
        return "a larger pool of solutions is wanted, and a proof would leave one solution in it"
    return OWN_CUTS if model.cuts_generator is not None and not insists_on_search else ""


def _accepts(model: Any, constraints: Constraints, objective: Objective, x: Reals) -> bool:
    cutoff = finite(model.cutoff)
    # CBC wants a solution to beat its cutoff, and leaves the constant out of both.
    value = math.fsum((objective.costs * x).tolist())
    return (
        (cutoff is None or objective.is_better(value, cutoff))
        and constraints.hold_at(x, max(model.infeas_tol, 1e-9))
        and satisfies_lazy_rows(handle_of(model), constraints, x)
    )
