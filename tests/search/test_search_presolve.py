"""One model, however it is written: each step of the presolve, the parts, and the targets."""

import math
from concurrent.futures import ThreadPoolExecutor
from random import Random

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import milp

import exactlift
from bench.common.data import task_in
from bench.common.linear_model import Column, LinearModel, Row
from bench.kinds.loads import loads
from bench.spellings.check import fault_of
from bench.spellings.models import assignment, location
from bench.spellings.ways import WAYS, mixture, rewrite
from exactlift._advice.task import Task
from exactlift._search import Search
from exactlift._solvers.highs.read import read_highs
from public_data import DATA, needs_data

PLAIN = {"assignment": assignment(Random(1), 4, 16), "location": location(Random(1), 6, 14)}


def searched(task, **options):
    search = Search(task.constraints, task.objective, **options)
    return search.run(20), search.statistics()


def optimum_of(task):
    rows, objective = task.constraints, task.objective
    indptr, indices, data = rows.matrix
    matrix = sparse.csr_array((data, indices, indptr), (len(rows.row_lower), len(rows.col_lower)))
    found = milp(
        objective.sign * objective.costs,
        integrality=rows.integer,
        bounds=(rows.col_lower, rows.col_upper),
        constraints=(matrix, rows.row_lower, rows.row_upper),
        options={"mip_rel_gap": 0},
    )
    return pytest.approx(objective.sign * found.fun + objective.offset, abs=1e-5)


OPTIMA = {kind: optimum_of(model.task()) for kind, model in PLAIN.items()}


def check_rewritten(kind, ways, seed=1):
    rewriting = rewrite(PLAIN[kind], ways, seed)
    outcome, counts = searched(rewriting.model.task())
    assert outcome.status == "optimal"
    assert fault_of(PLAIN[kind], rewriting, outcome.x.tolist(), outcome.objective) == ""
    assert rewriting.original_value(outcome.objective) == OPTIMA[kind]
    assert "a proof is unlikely" not in outcome.structure
    assert "fallbacks" not in counts
    return counts


@pytest.mark.parametrize("kind", PLAIN)
def test_every_spelling_has_the_plain_optimum_with_its_helpers_filled_in(kind):
    for way in WAYS:
        check_rewritten(kind, [way])
    for seed in range(20):
        check_rewritten(kind, mixture(PLAIN[kind], WAYS, seed), seed)


@pytest.mark.parametrize(
    ("kind", "ways"),
    [
        ("assignment", "jobs_optional_with_a_reward total_cost_from_above complemented_columns"),
        (
            "assignment",
            "breach_at_a_huge_cost cost_of_each_job integer_total_cost scaled_objective",
        ),
        ("location", "redundant_rows loads_from_above copied_columns"),
    ],
)
def test_spellings_that_hide_each_other_leave_the_plain_structure(kind, ways):
    plain, _ = searched(PLAIN[kind].task())
    for seed in range(8):
        outcome, _ = searched(rewrite(PLAIN[kind], ways.split(), seed).model.task())
        assert (outcome.status, outcome.structure) == ("optimal", plain.structure)


def test_a_penalty_for_an_unserved_job_keeps_the_bound_from_the_open_capacity():
    model = location(Random(2), 12, 40)
    plain, _ = searched(model.task())
    outcome, _ = searched(rewrite(model, ["unserved_at_a_huge_cost"], 1).model.task())
    assert outcome.objective == plain.objective
    assert outcome.nodes <= 2 * plain.nodes + 20


@pytest.mark.parametrize(
    ("step", "kind", "ways"),
    [
        ("singleton rows", "assignment", "bounds_as_rows"),
        ("implied bounds", "assignment", "integers_without_bounds"),
        ("fixed variables", "assignment", "fixed_columns"),
        ("slack sides", "assignment", "ranged_rows"),
        ("parallel rows", "assignment", "equations_as_two_rows"),
        ("slack variables", "assignment", "slack_variables"),
        ("reported variables", "assignment", "reported_shares"),
        ("tight rows", "assignment", "total_cost_from_above"),
        ("defined variables", "assignment", "cost_in_parts running_loads"),
        ("summed rows", "assignment", "redundant_rows"),
        ("rows within jobs", "assignment", "bounded_agent_numbers"),
        ("copied variables", "assignment", "copied_columns"),
        ("complemented variables", "assignment", "complemented_columns"),
        ("pairwise rows", "assignment", "jobs_by_pairs"),
        ("whole variables", "location", "continuous_openings"),
        ("opening rows", "location", "opening_by_a_big_m"),
        ("big Ms", "assignment", "breach_at_a_huge_cost"),
        ("dominated choices", "assignment", "dominated_choices"),
        ("dominated choices", "location", "dominated_choices opening_by_pairs"),
        ("whole slacks", "assignment", "unserved_at_a_huge_cost cost_in_levels"),
        ("parts", "location", "the_model_twice"),
    ],
)
def test_each_step_has_a_count_and_a_switch(step, kind, ways):
    assert check_rewritten(kind, ways.split())[step] > 0
    assert step not in searched(rewrite(PLAIN[kind], ways.split(), 1).model.task(), off=[step])[1]


@needs_data
@pytest.mark.parametrize("name", ["costvar", "costparts", "loadvar", "report"])
def test_the_plants_are_searched_as_their_plain_form_is(name):
    task = task_in(DATA / "everyday" / f"plants_{name}.mps.gz")
    outcome, _ = searched(task)
    assert (outcome.status, outcome.objective) == ("optimal", 377022)
    assert outcome.structure == "8 capacity constraints, linked by 120 other constraints"
    assert task.constraints.hold_at(outcome.x, 1e-9)


def test_a_reason_uses_the_modellers_numbers_after_rows_have_gone():
    model = rewrite(PLAIN["assignment"], ["total_cost"], 1).model
    model.rows.insert(0, Row({0: 1}, upper=1))
    flows = [model.add(Column(-1, 0, math.inf, False)) for _ in range(2)]
    model.rows += [Row({flows[0]: a, flows[1]: b, 1: 2}, upper=9) for a, b in ((1, 2), (3, 1))]
    reason = f"constraint {len(model.rows) - 2} has several continuous variables"
    assert searched(model.task())[0].reason.startswith(reason)


def test_a_huge_penalty_is_not_substituted_into_the_other_costs():
    rows = [[1, 1, 1, 0], [1, 0, 0, -1]]
    columns = [0] * 4, [1, 1, math.inf, 1], [1, 1, 0, 1]
    outcome = exactlift.search([0.01, 0.03, 1e30, 0.01], rows, [1, -9], [1, 0], *columns)
    assert (outcome.status, outcome.x.tolist()) == ("optimal", [1, 0, 0, 1])


def test_a_substitution_does_not_multiply_what_the_tolerance_forgives():
    rows = [[1, -1, 0], [3e9, 0, -2e9]]
    sides = [1e-11, -math.inf], [1e-11, 1e9]
    outcome = exactlift.search([-1, -1, 1], rows, *sides, [0] * 3, [1] * 3, [1] * 3)
    assert (outcome.status, outcome.objective) == ("optimal", -1)


@pytest.mark.parametrize(("most", "status"), [(30, "optimal"), (1, "infeasible")])
def test_a_continuous_part_is_solved_beside_the_rest(most, status):
    model = rewrite(PLAIN["assignment"], [], 1).model
    fuels = [model.add(Column(cost, 0, math.inf, False)) for cost in (3, 2, 7 / 3)]
    for amounts, lower, upper in ((3, 1, 1), 10, 99), ((1, 7, 2), 9, 99), ((1, 1, 1), 0, most):
        model.rows.append(Row(dict(zip(fuels, amounts, strict=True)), lower, upper))
    outcome, counts = searched(model.task())
    assert outcome.status == status
    assert status == "infeasible" or (outcome.objective, counts["continuous parts"]) == (
        optimum_of(model.task()),
        1,
    )


def test_parts_are_shared_with_an_executor():
    plain = assignment(Random(2), 8, 60)
    task = rewrite(plain, ["the_model_twice", "total_cost"], 1).model.task()
    rows = task.constraints
    arrays = rows.matrix, rows.row_lower, rows.row_upper, rows.col_lower, rows.col_upper
    with ThreadPoolExecutor(2) as executor:
        outcome = exactlift.search(task.objective.costs, *arrays, rows.integer, executor=executor)
    assert (outcome.status, outcome.objective) == (
        "optimal",
        2 * searched(plain.task())[0].objective,
    )


def load_model(goal, times, seed):
    return Task(*read_highs(loads(np.random.default_rng(seed), 3, 9, times, goal).highs))


@pytest.mark.parametrize("off", [(), ("balancing", "dives", "repairs")], ids=["all", "tree alone"])
@pytest.mark.parametrize("times", ["unrelated", "correlated", "eligible"])
@pytest.mark.parametrize("goal", ["makespan", "least load", "spread"])
def test_a_variable_that_bounds_many_loads_is_the_target(goal, times, off):
    task = load_model(goal, times, 1)
    outcome, counts = searched(task, off=off)
    assert (outcome.status, outcome.objective) == ("optimal", optimum_of(task))
    assert task.constraints.hold_at(outcome.x, 1e-9)
    assert counts["targets"] == (2 if goal == "spread" else 1)


@pytest.mark.parametrize("upper", [0, math.inf], ids=["equal", "at least"])
def test_a_spread_may_have_a_variable_of_its_own(upper):
    model = LinearModel.of(load_model("spread", "correlated", 2))
    plain, (most, least) = model.task(), range(len(model.columns) - 2, len(model.columns))
    model.columns[most].cost = model.columns[least].cost = 0
    spread = model.add(Column(1, 0, math.inf, False))
    model.rows.append(Row({spread: 1, most: -1, least: 1}, 0, upper))
    outcome, counts = searched(model.task())
    assert (outcome.status, outcome.objective) == ("optimal", optimum_of(plain))
    assert (counts["spreads"], counts["targets"]) == (1, 2)


def test_thirds_on_top_of_a_timestamp_lose_no_level():
    times = np.array([4, 22, 10, 14, 24]) / 3
    model = LinearModel([Column() for _ in range(10)] + [Column(1, 0, math.inf, False)])
    model.rows += [Row({job: 1, job + 5: 1}, 1, 1) for job in range(5)]
    for first in 0, 5:
        model.rows.append(Row({**dict(enumerate(times, first)), 10: -2}, upper=-3596285566))
    outcome, _ = searched(model.task(), off=["balancing", "bins", "dives", "repairs"])
    assert outcome.objective == pytest.approx(1798142783 + 19 / 3, abs=1e-5)


def test_a_start_that_is_worse_only_in_its_13th_digit_is_not_optimal():
    costs, rows = [1e9 + 7, 1e9 + 5, -1e9 - 7], [[1, 1, 0], [0, 0, 1 / 7]]
    arrays = rows, [1, 0], [1, 14400 / 7], [0] * 3, [1, 1, math.inf], [1, 1, 0]
    for seconds in 0, None:
        outcome = exactlift.search(costs, *arrays, start=[1, 0, 14400], time_limit=seconds)
        assert outcome.status != "optimal" or outcome.x[:2].tolist() == [0, 1]
    assert outcome.status == "optimal"


def test_times_with_no_unit_still_give_a_proof():
    model = LinearModel.of(load_model("makespan", "correlated", 3))
    for row in model.rows[-3:]:
        row.terms = {at: math.sqrt(a) if a > 0 else a for at, a in row.terms.items()}
    outcome, counts = searched(model.task())
    assert (outcome.status, outcome.objective) == ("optimal", optimum_of(model.task()))
    assert "fallbacks" not in counts
