"""Problems as arrays, for each modelling tool to build in its own way."""

import dataclasses
import math
from contextlib import contextmanager
from dataclasses import dataclass

import highspy
import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csr_array

import hard_assignment
from assignment import generate
from bench.split.models import Spelling, draw_table, write


@dataclass(frozen=True)
class Problem:
    """Each row is an equation or of the form <=, and each variable is between 0 and `upper`."""

    costs: np.ndarray
    matrix: np.ndarray
    rhs: np.ndarray
    is_equation: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    maximise: bool = False
    constant: float = 0

    def rows(self):
        """(terms, rhs, is_equation), where terms are pairs of a column and a coefficient."""
        for row, rhs, equation in zip(
            self.matrix, self.rhs.tolist(), self.is_equation, strict=True
        ):
            yield [(int(j), float(row[j])) for j in np.flatnonzero(row)], rhs, equation

    def columns(self):
        """(cost, upper bound or None, integer)."""
        bounds = [None if math.isinf(upper) else upper for upper in self.upper.tolist()]
        return zip(self.costs.tolist(), bounds, self.integer.tolist(), strict=True)

    def value_at(self, x):
        """Fails unless the point is feasible."""
        x = np.asarray(x, dtype=float)
        excess = self.matrix @ x - self.rhs
        assert np.where(self.is_equation, abs(excess), excess).max() < 1e-5
        assert (x > -1e-6).all()
        assert (x < self.upper + 1e-6).all()
        assert abs(x - x.round())[self.integer].max(initial=0) < 1e-5
        return self.costs @ x + self.constant


def assignment(agents=4, jobs=24, seed=1, capacities=None):
    costs, loads, drawn = generate(agents, jobs, seed)
    return _assignment(costs, loads, drawn if capacities is None else capacities)


def hard_to_prove():
    """Coming within 20% of the optimum is easy, and a proof takes a large tree."""
    return _assignment(*hard_assignment.generate(10, 200))


def _assignment(costs, loads, capacities):
    agents, jobs = costs.shape
    ones = np.ones(costs.size)
    matrix = np.vstack([np.tile(np.eye(jobs), agents), block_diag(*loads)])
    rhs = np.append(np.ones(jobs), capacities)
    return Problem(costs.ravel() * 1.0, matrix, rhs, np.arange(len(rhs)) < jobs, ones, ones > 0)


def too_few_places():
    """The LP is feasible: three agents have room for 3 1/3 jobs each, and there are ten."""
    problem = assignment(3, 10, capacities=[10] * 3)
    return dataclasses.replace(problem, matrix=np.where(problem.matrix > 1, 3, problem.matrix))


def with_column(problem, cost, column, integer=False):
    """One more variable, with no upper bound."""
    return dataclasses.replace(
        problem,
        costs=np.append(problem.costs, cost),
        matrix=np.column_stack([problem.matrix, column]),
        upper=np.append(problem.upper, np.inf),
        integer=np.append(problem.integer, integer),
    )


def with_forbidden_pairs():
    """Each job's cheapest agent costs 1e30, for the first three jobs."""
    costs = assignment().costs.reshape(4, 24)
    costs[costs.argmin(axis=0)[:3], range(3)] = 1e30
    return dataclasses.replace(assignment(), costs=costs.ravel())


def split_demand(plants=0):
    """Sites that may share a customer, with big Ms and decimal demands. Plants call for an LP."""
    how = Spelling(big_m=True, decimal=True, plants=plants)
    task = write(draw_table(6, 12, 1), how)
    given, (indptr, indices, data) = task.constraints, task.constraints.matrix
    matrix = csr_array((data, indices, indptr)).toarray()
    is_equation = given.row_lower == given.row_upper
    return Problem(
        task.objective.costs, matrix, given.row_upper, is_equation, given.col_upper, given.integer
    )


def restated(scale, constant):
    """The same best solutions as `assignment()`."""
    return dataclasses.replace(assignment(), costs=scale * assignment().costs, constant=constant)


def market_split(slack):
    """Far beyond any solver's reach in seconds. With slack, all zeros is a solution."""
    matrix = np.random.default_rng(1).integers(1, 100, (7, 60)) * 1.0
    ones = np.ones(60)
    costs = -matrix.sum(axis=0)
    return Problem(costs, matrix, matrix.sum(axis=1) // 2, np.full(7, not slack), ones, ones > 0)


@contextmanager
def no_workers():
    """HiGHS's threads, as a new process has them."""
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def highs_runs_with(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk


_SMALL = assignment()
FINISHED = {
    "optimal": _SMALL,
    "maximised": dataclasses.replace(_SMALL, maximise=True, constant=100),
    "with a constant": dataclasses.replace(_SMALL, constant=-2.5),
    "with overtime": with_column(_SMALL, 0.7, np.where(_SMALL.is_equation, 0, -1)),
    "split demand": split_demand(),
    "two levels": split_demand(plants=2),
    "infeasible": too_few_places(),
    "unbounded": with_column(_SMALL, -1, np.where(_SMALL.is_equation, 0, -1)),
    "plain LP": dataclasses.replace(_SMALL, integer=~_SMALL.integer, maximise=True, constant=3),
}
PROVED_BY_SEARCH = "optimal", "maximised", "with a constant"
WITH_A_VALUE = *PROVED_BY_SEARCH, "with overtime", "split demand", "two levels", "plain LP"
