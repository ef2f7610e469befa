"""However CP-SAT's users write a packing, an assignment or a makespan, the search knows it."""

import numpy as np
import pytest
from ortools.sat.python import cp_model

import ortools_data
from assignment import generate
from exactlift.adapters.ortools import CpSolver

pytestmark = pytest.mark.usefixtures("long_turns")


def grid(model, places, items):
    """Each item goes to one place."""
    x = [[model.new_bool_var("") for _ in range(items)] for _ in range(places)]
    for options in zip(*x, strict=True):
        model.add_exactly_one(options)
    return x


def dot(numbers, variables):
    return cp_model.LinearExpr.weighted_sum(variables, list(numbers))


def solved(model):
    solver = CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = 20, 1
    assert solver.solve(model) == cp_model.OPTIMAL
    assert (solver.outcome.status, solver.outcome.reason) == ("optimal", "")
    assert solver.outcome.objective == solver.objective_value == solver.best_objective_bound
    return solver


def either_way(model, items, load, used):
    model.add(load <= 1000).only_enforce_if(used)
    model.add(load == 0).only_enforce_if(~used)


def counted_items(model, items, load, used):
    model.add(load <= 1000)
    model.add(sum(items) > 0).only_enforce_if(used)
    model.add(sum(items) == 0).only_enforce_if(~used)


def empty_unless_used(model, items, load, used):
    model.add(load <= 1000).only_enforce_if(used)
    model.add(sum(items) == 0).only_enforce_if(~used)


def implications(model, items, load, used):
    model.add(load <= 1000).only_enforce_if(used)
    for item in items:
        model.add_implication(item, used)


def conjunction(model, items, load, used):
    model.add(load <= 1000)
    model.add_bool_and([~item for item in items]).only_enforce_if(~used)
    model.add_bool_or(items).only_enforce_if(used)


def maximum(model, items, load, used):
    model.add(load <= 1000)
    model.add_max_equality(used, items)


def maximum_and_capacity(model, items, load, used):
    model.add(load <= 1000 * used)
    model.add_max_equality(used, items)


def load_variable(model, items, load, used):
    variable = model.new_int_var(0, 1000, "")
    model.add(variable == load)
    model.add(variable > 0).only_enforce_if(used)
    model.add(variable == 0).only_enforce_if(~used)


@pytest.mark.parametrize(
    "link",
    [
        *(either_way, counted_items, empty_unless_used, implications, conjunction),
        *(maximum, maximum_and_capacity, load_variable),
    ],
)
def test_a_packing(link):
    weights, model = ortools_data.bin_packing()[0], cp_model.CpModel()
    used = [model.new_bool_var("") for _ in range(34)]
    for items, is_used in zip(grid(model, len(used), len(weights)), used, strict=True):
        link(model, items, dot(weights, items), is_used)
    model.minimize(sum(used))
    solver = solved(model)
    assert solver.objective_value == -(-sum(weights) // 1000)
    assert "34 bins" in solver.outcome.structure


@pytest.mark.parametrize("spelling", ["agent's number", "cost if chosen", "float costs"])
def test_an_assignment(spelling):
    costs, loads, capacities = (part.tolist() for part in generate(4, 24))
    plain, model = cp_model.CpModel(), cp_model.CpModel()
    y = grid(plain, 4, 24)
    x = [[model.new_bool_var("") for _ in range(24)] for _ in range(4)]
    for each, cells in (plain, y), (model, x):
        for load, row, capacity in zip(loads, cells, capacities, strict=True):
            each.add(dot(load, row) <= capacity)
    plain.minimize(sum(map(dot, costs, y)))
    total = sum(map(dot, costs, x))
    for job, options in enumerate(zip(*x, strict=True)):
        if spelling == "agent's number":
            model.add_map_domain(model.new_int_var(1, 4, ""), options, 1)
        else:
            model.add(sum(options) == 1)
        if spelling == "cost if chosen":
            cost = model.new_int_var(0, 1000, "")
            for agent, option in enumerate(options):
                model.add(cost == costs[agent][job]).only_enforce_if(option)
            total = cost + (total if job else 0)
    unit = 0.125 if spelling == "float costs" else 1
    model.minimize(unit * total)
    stock = cp_model.CpSolver()
    assert stock.solve(plain) == cp_model.OPTIMAL
    solver = solved(model)
    assert solver.objective_value == unit * stock.objective_value
    assert solver.outcome.structure == solved(plain).outcome.structure


@pytest.mark.parametrize("are_alike", [True, False])
@pytest.mark.parametrize("goal", ["makespan", "makespan of variables", "least load", "spread"])
def test_maxima_and_minima_of_loads_are_seen_as_their_inequalities(goal, are_alike):
    times = np.random.default_rng(3).integers(10, 100, (3, 10))
    times = times[[0, 0, 0]] if are_alike else times

    def build(with_equalities):
        model = cp_model.CpModel()
        loads = list(map(dot, times.tolist(), grid(model, *times.shape)))
        if goal == "makespan of variables":
            sums, loads = loads, [model.new_int_var(0, cp_model.INT32_MAX, "") for _ in loads]
            for load, total in zip(loads, sums, strict=True):
                model.add(load == total)
        objective = 0
        for sign in {"least load": [-1], "spread": [1, -1]}.get(goal, [1]):
            level = model.new_int_var(0, cp_model.INT32_MAX, "")
            objective += sign * level
            if with_equalities:
                (model.add_max_equality if sign > 0 else model.add_min_equality)(level, loads)
            for load in [] if with_equalities else loads:
                model.add(sign * load <= sign * level)
        total = model.new_int_var(-2000, 2000, "")
        model.add(total == objective)
        model.minimize(total)
        return model

    stock = cp_model.CpSolver()
    assert stock.solve(build(True)) == cp_model.OPTIMAL
    solver = solved(build(True))
    assert solver.objective_value == stock.objective_value
    assert solver.outcome.structure == solved(build(False)).outcome.structure
