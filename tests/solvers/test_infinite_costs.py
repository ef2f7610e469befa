"""A pair that is forbidden by a cost that HiGHS takes as infinite is left out."""

import dataclasses

import numpy as np
import pytest

import exactlift
from assignment_models import assignment, at_most, load, run, solved_by_scipy, values
from exactlift._model import Objective
from exactlift._solvers.attachment import search_outcome

pytestmark = pytest.mark.filterwarnings("error")


def with_cost(task, columns, cost):
    costs = task.objective.costs.copy()
    costs[columns] = cost
    return dataclasses.replace(task, objective=Objective(costs, 0.0, task.objective.maximise))


def forbidding(maximise, size):
    """Two pairs of the best solution are forbidden. Also returns them, and the new optimum."""
    task = assignment(maximise=maximise)
    pairs = np.flatnonzero(solved_by_scipy(task)[1])[:2]
    optimum = solved_by_scipy(task, at_most(0, pairs, task))[0]
    return with_cost(task, pairs, task.objective.sign * size), pairs, optimum


@pytest.mark.parametrize("maximise", [False, True])
@pytest.mark.parametrize("search", [True, False])
@pytest.mark.parametrize(
    ("solver", "size"), [("highs", 1e30), ("highs", 1e20), ("highs", np.inf), ("cbc", 1e30)]
)
def test_a_forbidden_pair_is_left_out(solver, size, search, maximise):
    task, pairs, optimum = forbidding(maximise, size)
    model = load(solver, task)
    attachment = exactlift.attach(model, search=search)
    result = run(solver, model)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    assert not values(solver, model)[pairs].any()
    assert search_outcome(attachment).objective == optimum if search else attachment.stats.calls > 0


def test_highs_own_threshold_counts_and_the_model_stays_as_it_was():
    task, pairs, optimum = forbidding(False, 1e15)
    model = load("highs", assignment(), infinite_cost="1e15")
    model.changeColsCost(2, pairs.astype(np.int32), task.objective.costs[pairs])
    attachment = exactlift.attach(model)
    assert run("highs", model).objective == search_outcome(attachment).objective == optimum
    lp = model.getLp()
    assert (np.array(lp.col_upper_) == 1).all()
    assert (np.array(lp.col_cost_)[pairs] == np.inf).all()


def test_a_job_whose_pairs_are_all_forbidden_makes_the_model_infeasible():
    task = with_cost(assignment(), np.arange(0, 96, 24), 1e30)
    plain, model = load("highs", task), load("highs", task)
    attachment = exactlift.attach(model)
    assert (model.run(), model.getModelStatus()) == (plain.run(), plain.getModelStatus())
    assert search_outcome(attachment).status == "infeasible"


@pytest.mark.parametrize("maximise", [False, True])
@pytest.mark.parametrize(("solver", "search"), [("highs", True), ("cbc", False)])
def test_an_infinite_gain_ends_as_in_the_solver_alone(solver, search, maximise):
    task = assignment(maximise=maximise)
    task = with_cost(task, [0], -task.objective.sign * 1e30)
    plain, model = load(solver, task), load(solver, task)
    attachment = exactlift.attach(model, search=search)
    assert run(solver, model) == run(solver, plain)
    assert values(solver, model)[0] == 1
    assert not search or "infinite cost" in attachment.outcome.reason


def test_the_search_alone_refuses_an_infinite_cost_by_name():
    task = with_cost(assignment(), [3], np.inf)
    with pytest.raises(ValueError, match=r"objective\[3\]"):
        exactlift.search(task.objective.costs, *dataclasses.astuple(task.constraints)[:6])
