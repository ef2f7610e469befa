"""Assignment models, loaded into each solver as a user of `attach` would have them."""

import math
from functools import cache

import numpy as np
import pytest
from scipy.optimize import milp

from exactlift._advice.task import Task
from exactlift._model import Constraints, Objective, as_csr
from exactlift._solvers.backend import SolverSettings
from exactlift._solvers.table import SOLVERS

each_solver = pytest.mark.parametrize("solver", SOLVERS)


def assignment(agents=4, jobs=24, seed=1, hard=False, maximise=False):
    """By default model G. In a hard one the light jobs cost more. A maximised one has the profits
    200 - cost."""
    random = np.random.default_rng(seed)
    loads = (
        random.integers(1, 101, (agents, jobs)) if hard else random.integers(5, 26, (agents, jobs))
    )
    costs = (
        111 - loads + random.integers(-10, 11, loads.shape)
        if hard
        else random.integers(10, 51, loads.shape)
    )
    matrix = np.vstack(
        [np.kron(np.eye(agents), np.ones(jobs)) * loads.ravel(), np.tile(np.eye(jobs), agents)]
    )
    constraints = Constraints(
        as_csr(matrix, *matrix.shape),
        np.append(np.full(agents, -np.inf), np.ones(jobs)),
        np.append(np.floor(0.8 * loads.sum(axis=1) / agents), np.ones(jobs)),
        np.zeros(loads.size),
        np.ones(loads.size),
        np.ones(loads.size, dtype=bool),
    )
    costs = costs.ravel().astype(float)
    return Task(constraints, Objective(200 - costs if maximise else costs, 0.0, maximise))


@cache
def unfinishable(maximise=False):
    """Neither the search nor a solver comes near a proof within seconds."""
    return assignment(20, 200, hard=True, maximise=maximise)


def dense(task):
    indptr, indices, data = task.constraints.matrix
    matrix = np.zeros((len(indptr) - 1, len(task.objective.costs)))
    matrix[np.repeat(np.arange(len(matrix)), np.diff(indptr)), indices] = data
    return matrix


def solved_by_scipy(task, *more_rows):
    """The optimum and its solution. A further row is (coefficients, lower, upper)."""
    constraints, objective = task.constraints, task.objective
    rows = [(dense(task), constraints.row_lower, constraints.row_upper), *more_rows]
    costs = -objective.costs if objective.maximise else objective.costs
    found = milp(costs, integrality=1, bounds=(0, 1), constraints=rows, options={"mip_rel_gap": 0})
    x = found.x.round() + 0.0
    return objective.costs @ x + objective.offset, x


def at_most(count, columns, task):
    return 1.0 * np.isin(np.arange(len(task.objective.costs)), columns), -np.inf, count


def is_feasible(task, x):
    activities, constraints = dense(task) @ x.round(), task.constraints
    within = (constraints.row_lower <= activities) & (activities <= constraints.row_upper)
    return np.allclose(x, x.round(), atol=1e-5) and within.all()


def backend(solver):
    pytest.importorskip(SOLVERS[solver].package)
    return SOLVERS[solver].module("load")


def load(solver, task, log=False, **native):
    model = backend(solver).load(task, SolverSettings(log=log, native=native))
    if solver == "cbc" and task.start is not None:
        model.start = list(zip(model.vars, task.start.tolist(), strict=True))
    return model


def run(solver, model, seconds=math.inf):
    """Through the solver's own solve call and getters."""
    return backend(solver).run(model, seconds)


def values(solver, model):
    return backend(solver).values(model)
