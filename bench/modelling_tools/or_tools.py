"""The two lines for OR-Tools against `exactlift.search`, on the models of their examples.

A figure is the median of three runs on the clock, since the solver may run beside the search.
"""

import importlib
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

import exactlift
from bench.common.tables import print_table

REPEATS = 3
LIMIT = 60.0
Arrays = tuple[Any, Any, Any, Any]
"""The costs to minimise, the matrix and its two sides. Every variable is binary."""
Solve = Callable[[], float | None]
"""Returns the optimum, if it proves one."""


def _places(costs: Any, sizes: Any, capacities: Any, least: int) -> Arrays:
    places, items = np.shape(costs)
    once = sparse.hstack([sparse.identity(items)] * places)
    matrix = sparse.vstack([once, sparse.block_diag([[row] for row in sizes])])
    lower = np.r_[np.full(items, least), np.full(places, -np.inf)]
    return np.ravel(costs), matrix, lower, np.r_[np.ones(items), capacities]


def _bin_packing(weights: list[int], capacity: int) -> Arrays:
    n = len(weights)
    costs, matrix, lower, upper = _places(np.zeros((n, n)), [weights] * n, np.zeros(n), 1)
    opening = sparse.vstack([sparse.csr_matrix((n, n)), -capacity * sparse.identity(n)])
    return np.r_[costs, np.ones(n)], sparse.hstack([matrix, opening]), lower, upper


def _multiple_knapsack(weights: list[int], values: list[int], capacities: list[int]) -> Arrays:
    count = len(capacities)
    return _places(-np.array([values] * count), [weights] * count, capacities, 0)


ARRAYS: dict[str, Callable[..., Arrays]] = {
    "bin_packing": _bin_packing,
    "multiple_knapsack": _multiple_knapsack,
    "assignment": partial(_places, least=1),
}


def with_search(kind: str, data: Any) -> Solve:
    costs, matrix, lower, upper = ARRAYS[kind](*data)
    ones, rows = np.ones(len(costs)), matrix.tocsr()

    def solve() -> float | None:
        found = exactlift.search(costs, rows, lower, upper, 0 * ones, ones, ones, time_limit=LIMIT)
        return abs(found.objective or 0) if found.status == "optimal" else None

    return solve


def with_pywraplp(kind: str, data: Any, alone: float = 0) -> Solve:
    solver = getattr(importlib.import_module("ortools_pywraplp"), kind)(*data)
    solver.SetTimeLimit(round(1000 * alone))
    ours = partial(exactlift.adapters.ortools.solve, solver, time_limit=LIMIT, gap=0)
    run = solver.Solve if alone else ours
    return lambda: solver.Objective().Value() if run() == solver.OPTIMAL else None


def with_cp_sat(kind: str, data: Any, alone: float = 0) -> Solve:
    from ortools.sat.python import cp_model

    model = getattr(importlib.import_module("ortools_cp_sat"), kind)(*data)
    solver = cp_model.CpSolver() if alone else exactlift.adapters.ortools.CpSolver()
    solver.parameters.max_time_in_seconds = alone or LIMIT
    return lambda: solver.objective_value if solver.solve(model) == cp_model.OPTIMAL else None


def timed(solve: Solve) -> tuple[float | None, float]:
    start = time.perf_counter()
    return solve(), time.perf_counter() - start


def compare(seed: int, alone: float) -> None:
    """`alone` is the seconds that each stock solver gets, if any."""
    data = importlib.import_module("ortools_data")
    larger = [part.tolist() for part in importlib.import_module("hard_assignment").generate(8, 80)]
    models = {
        "bin packing, 70 items": ("bin_packing", data.bin_packing(seed)),
        "multiple knapsack, 60 items": ("multiple_knapsack", data.multiple_knapsack(seed)),
        "assignment, 100 jobs and 5 agents": ("assignment", data.assignment()),
        "assignment, 80 jobs and 8 agents": ("assignment", larger),
    }
    lines = []
    for title, (kind, numbers) in models.items():
        for tool, prepare in ("pywraplp with SCIP", with_pywraplp), ("CP-SAT", with_cp_sat):
            runs = [timed(way(kind, numbers)) for way in [with_search, prepare] * REPEATS]
            optima = {optimum for optimum, _ in runs}
            if None in optima or len(optima) > 1:
                raise SystemExit(f"{title} ends with the optima {optima} in {tool} and the search")
            search, line = (statistics.median(s for _, s in runs[at::2]) for at in (0, 1))
            lines.append([title, tool, line, search, line / (2 * search + 0.5)])
            if alone:
                optimum, seconds = timed(prepare(kind, numbers, alone))
                lines[-1].append(f"over {alone:g}" if optimum is None else seconds)
    header = ["Model", "Tool", "The line that solves, s", "exactlift.search, s"]
    header += ["Share of twice that plus 0.5 s", *(["The solver alone, s"] if alone else [])]
    print_table("OR-Tools, to a proven optimum", header, lines)
