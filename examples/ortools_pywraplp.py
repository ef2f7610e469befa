"""Bin packing, multiple knapsack and assignment in pywraplp. Only the line that solves is new."""

from typing import Any

from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

import exactlift
import ortools_data


def bin_packing(weights: list[int], capacity: int, backend: str = "SCIP") -> Any:
    solver = pywraplp.Solver.CreateSolver(backend)
    items = bins = range(len(weights))
    x = {(i, b): solver.IntVar(0, 1, f"x_{i}_{b}") for i in items for b in bins}
    y = [solver.IntVar(0, 1, f"y_{b}") for b in bins]
    for i in items:
        solver.Add(sum(x[i, b] for b in bins) == 1)
    for b in bins:
        solver.Add(sum(x[i, b] * weights[i] for i in items) <= y[b] * capacity)
    solver.Minimize(solver.Sum(y))
    return solver


def multiple_knapsack(
    weights: list[int], values: list[int], capacities: list[int], backend: str = "SCIP"
) -> Any:
    solver = pywraplp.Solver.CreateSolver(backend)
    items, bins = range(len(weights)), range(len(capacities))
    x = {(i, b): solver.BoolVar(f"x_{i}_{b}") for i in items for b in bins}
    for i in items:
        solver.Add(sum(x[i, b] for b in bins) <= 1)
    for b in bins:
        solver.Add(sum(x[i, b] * weights[i] for i in items) <= capacities[b])
    objective = solver.Objective()
    for (i, _), packed in x.items():
        objective.SetCoefficient(packed, values[i])
    objective.SetMaximization()
    return solver


def assignment(
    costs: list[list[int]], sizes: list[list[int]], capacities: list[int], backend: str = "SCIP"
) -> Any:
    solver = pywraplp.Solver.CreateSolver(backend)
    workers, tasks = range(len(costs)), range(len(costs[0]))
    x = {(w, t): solver.BoolVar(f"x[{w},{t}]") for w in workers for t in tasks}
    for w in workers:
        solver.Add(solver.Sum([sizes[w][t] * x[w, t] for t in tasks]) <= capacities[w])
    for t in tasks:
        solver.Add(solver.Sum([x[w, t] for w in workers]) == 1)
    solver.Minimize(solver.Sum([costs[w][t] * x[w, t] for w, t in x]))
    return solver


if __name__ == "__main__":
    solvers = {
        "bin_packing": bin_packing(*ortools_data.bin_packing()),
        "multiple_knapsack": multiple_knapsack(*ortools_data.multiple_knapsack()),
        "assignment": assignment(*ortools_data.assignment()),
    }
    for name, solver in solvers.items():
        status = exactlift.adapters.ortools.solve(solver, time_limit=60)

        if status == pywraplp.Solver.OPTIMAL:
            value, outcome = solver.Objective().Value(), solver.outcome
            print(f"{name}: optimum {value:g}, search: {outcome.reason or outcome.status}")
