"""Bin packing, multiple knapsack and assignment in CP-SAT. Only the solver's class is new."""

from ortools.sat.python import cp_model

import exactlift
import ortools_data


def bin_packing(weights: list[int], capacity: int) -> cp_model.CpModel:
    model = cp_model.CpModel()
    items = bins = range(len(weights))
    x = {(i, b): model.new_bool_var(f"x_{i}_{b}") for i in items for b in bins}
    y = [model.new_bool_var(f"y_{b}") for b in bins]
    for i in items:
        model.add_exactly_one(x[i, b] for b in bins)
    for b in bins:
        model.add(sum(x[i, b] * weights[i] for i in items) <= capacity * y[b])
    model.minimize(sum(y))
    return model


def multiple_knapsack(
    weights: list[int], values: list[int], capacities: list[int]
) -> cp_model.CpModel:
    model = cp_model.CpModel()
    items, bins = range(len(weights)), range(len(capacities))
    x = {(i, b): model.new_bool_var(f"x_{i}_{b}") for i in items for b in bins}
    for i in items:
        model.add_at_most_one(x[i, b] for b in bins)
    for b in bins:
        model.add(sum(x[i, b] * weights[i] for i in items) <= capacities[b])
    model.maximize(sum(x[i, b] * values[i] for i, b in x))
    return model


def assignment(
    costs: list[list[int]], sizes: list[list[int]], capacities: list[int]
) -> cp_model.CpModel:
    model = cp_model.CpModel()
    workers, tasks = range(len(costs)), range(len(costs[0]))
    x = {(w, t): model.new_bool_var(f"x[{w},{t}]") for w in workers for t in tasks}
    for w in workers:
        model.add(sum(sizes[w][t] * x[w, t] for t in tasks) <= capacities[w])
    for t in tasks:
        model.add_exactly_one(x[w, t] for w in workers)
    model.minimize(sum(costs[w][t] * x[w, t] for w, t in x))
    return model


if __name__ == "__main__":
    models = {
        "bin_packing": bin_packing(*ortools_data.bin_packing()),
        "multiple_knapsack": multiple_knapsack(*ortools_data.multiple_knapsack()),
        "assignment": assignment(*ortools_data.assignment()),
    }
    for name, model in models.items():
        solver = exactlift.adapters.ortools.CpSolver()
        solver.parameters.max_time_in_seconds = 60
        status = solver.solve(model)

        if status == cp_model.OPTIMAL and solver.outcome is not None:
            value, outcome = solver.objective_value, solver.outcome
            print(f"{name}: optimum {value:g}, search: {outcome.reason or outcome.status}")
