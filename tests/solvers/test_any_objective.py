"""The user gets the better solution with any constant, any scale of costs, and any start."""

import dataclasses
import math
import re

import highspy
import numpy as np
import pytest

import exactlift
from assignment_models import (
    assignment,
    dense,
    each_solver,
    is_feasible,
    load,
    run,
    solved_by_scipy,
    unfinishable,
    values,
)
from exactlift._advice import budget, turns
from exactlift._advice.options import AttachOptions
from exactlift._advice.result import Result, confirms, merge
from exactlift._advice.start import solver_may_complete
from exactlift._advice.task import Task
from exactlift._base.clock import Deadline
from exactlift._model import Constraints, Objective, as_csr
from exactlift._search import Search
from exactlift._solvers.attachment import search_outcome
from exactlift._solvers.backend import SolverSettings
from exactlift._solvers.solve import solve
from exactlift._solvers.table import SOLVERS
from public_data import DATA, needs_data

G = assignment()
COSTS = G.objective.costs
OPTIMUM, BEST = solved_by_scipy(G)
WORSE = solved_by_scipy(G, (COSTS, OPTIMUM + 1, np.inf))[1]
each_objective = pytest.mark.parametrize(
    ("scale", "constant"),
    [(1, 1e11), (1, -1e15), (1e-8, 0), (1e-8, 1), (-1e-8, 0), (-1, 1e11), (0.1, 1e11), (1e9, 0)],
)


@pytest.fixture(autouse=True)
def _long_first_turn(monkeypatch):
    monkeypatch.setattr(budget, "_TRIAL", 10.0)
    monkeypatch.setattr(budget, "_HEAD_START", 10.0)


def restated(scale, constant, start=WORSE):
    """Model G with the same best solutions. A negative scale makes it a maximisation."""
    return dataclasses.replace(
        G, objective=Objective(scale * COSTS, constant, scale < 0), start=start
    )


def hold_the_search_at(x, monkeypatch):
    class Held(Search):
        def run(self, seconds, **keywords):
            if x is not None:
                self.offer(x)
            return super().run(0)

    monkeypatch.setattr(turns, "Search", Held)
    monkeypatch.setattr(budget, "turn_seconds", lambda searched, *_: 0 if searched else 60)


@each_solver
@each_objective
def test_a_proof_comes_with_its_own_solution(solver, scale, constant):
    task = restated(scale, constant)
    model = load(solver, task)
    attachment = exactlift.attach(model, check=BEST)
    result = run(solver, model)
    assert (result.status, search_outcome(attachment).status) == ("optimal", "optimal")
    assert COSTS @ values(solver, model).round() == OPTIMUM
    assert result.objective == pytest.approx(scale * OPTIMUM + constant, rel=1e-14, abs=0)


@each_solver
@each_objective
@pytest.mark.parametrize("route", ["search", "log", "solver alone"])
def test_the_command_gives_the_optimum_and_no_gap(solver, scale, constant, route):
    pytest.importorskip(SOLVERS[solver].package)
    task, settings = restated(scale, constant), SolverSettings(log=route == "log")
    options = AttachOptions(search=route != "solver alone", max_rounds=0)
    answer = solve(task, SOLVERS[solver], settings, options, Deadline())
    assert (answer.result.status, COSTS @ answer.x) == ("optimal", OPTIMUM)
    assert answer.result.objective == answer.result.bound
    assert answer.result.objective == pytest.approx(scale * OPTIMUM + constant, rel=1e-14, abs=0)


@each_solver
@pytest.mark.parametrize(("scale", "constant"), [(1, 1e11), (1e-8, 0), (-1e-8, 0)])
def test_a_better_solution_without_a_proof_reaches_the_user(solver, scale, constant, monkeypatch):
    hold_the_search_at(BEST, monkeypatch)
    model = load(solver, dataclasses.replace(restated(scale, constant), gap=0.1))
    exactlift.attach(model, search=True, max_rounds=0)
    assert run(solver, model).status == "optimal"
    assert COSTS @ values(solver, model).round() == OPTIMUM


@each_objective
def test_check_notices_a_bound_that_is_off_by_one_cost(scale, constant, monkeypatch):
    class Wrong(Search):
        def run(self, *arguments, **keywords):
            outcome = super().run(*arguments, **keywords)
            return dataclasses.replace(outcome, bound=outcome.bound + scale)

    monkeypatch.setattr(turns, "Search", Wrong)
    with pytest.raises(exactlift.CutCheckError, match="bound"):
        exactlift.attach(load("highs", restated(scale, constant)), check=BEST).solve()


@pytest.mark.parametrize(("scale", "constant"), [(1, 1e11), (1e-8, 0), (1e-3, 1e11)])
def test_cbcs_cutoff_leaves_the_search_a_solution_just_below_it(scale, constant):
    model = load("cbc", restated(scale, constant, start=None))
    model.cutoff = scale * (OPTIMUM + 0.5)
    attachment = exactlift.attach(model)
    assert run("cbc", model).status == "optimal"
    assert (COSTS @ values("cbc", model).round(), attachment.stats.calls) == (OPTIMUM, 0)


def found(task, status, x, bound=None):
    return Result(status, task.objective.value_at(x), bound, 1, x)


@pytest.mark.parametrize(("scale", "constant"), [(1, 1e11), (1, 1e30), (1e-30, 0), (-1e-8, 5)])
def test_merging_chooses_strictly(scale, constant):
    task = restated(scale, constant)
    best, worse = found(task, "", BEST), found(task, "time_limit", WORSE)
    assert merge(task, worse, best).x is merge(task, best, worse).x is BEST
    assert merge(task, best, found(task, "optimal", BEST.copy())).x is BEST
    assert confirms(task, BEST + 1e-7, BEST)
    assert confirms(task, BEST, WORSE)
    assert not confirms(task, WORSE, BEST)


def test_merging_keeps_no_claim_that_a_solution_refutes():
    solver, search = found(G, "limit", WORSE, OPTIMUM + 1), found(G, "", BEST, OPTIMUM - 9)
    assert merge(G, solver, search) == Result("limit", OPTIMUM, OPTIMUM - 9, 2)
    assert merge(G, solver, Result("infeasible", bound=math.inf)) == solver
    assert merge(G, Result("limit"), Result("infeasible")) == Result("infeasible")
    assert merge(G, Result("infeasible"), search) == Result("infeasible", nodes=1)


def test_highs_without_warm_starts_shows_the_proven_solution():
    task = assignment(4, 20, hard=True)
    model = load("highs", task, use_warm_start="false")
    exactlift.attach(model)
    result = run("highs", model)
    assert (result.status, result.objective) == ("optimal", solved_by_scipy(task)[0])
    assert is_feasible(task, values("highs", model))
    assert model.getOptionValue("use_warm_start")[1] is False


def lightest(task):
    """A solution of `unfinishable`."""
    loads = dense(task)[:20].sum(axis=0).reshape(20, -1)
    return 1.0 * (np.arange(20)[:, None] == loads.argmin(axis=0)).ravel()


def test_highs_without_warm_starts_keeps_a_solution_at_a_time_limit(monkeypatch):
    task = unfinishable()
    hold_the_search_at(lightest(task), monkeypatch)
    model = load("highs", task, use_warm_start="false")
    exactlift.attach(model, search=True, max_rounds=0)
    result = run("highs", model, 0.1)
    assert result.status == "time_limit"
    assert result.objective <= task.objective.value_at(lightest(task))
    assert is_feasible(task, values("highs", model))


def test_highs_without_warm_starts_keeps_the_users_start_from_the_search(monkeypatch):
    hold_the_search_at(None, monkeypatch)
    model = load("highs", restated(1, 0), use_warm_start="false")
    attachment = exactlift.attach(model, search=True, max_rounds=0)
    assert run("highs", model).objective == pytest.approx(OPTIMUM)
    assert search_outcome(attachment).x is None


@each_solver
def test_the_log_of_a_proof_within_a_gap_claims_no_more(solver, capfd):
    model = load(solver, dataclasses.replace(unfinishable(), gap=0.5), log=True)
    attachment = exactlift.attach(model)
    assert run(solver, model).objective > search_outcome(attachment).bound
    log = capfd.readouterr().out
    bounds = re.findall(r"(?:dual|lower|with the) bound[ :]+([-+\d.e]+)", log, re.IGNORECASE)
    assert max(map(float, bounds)) <= search_outcome(attachment).bound
    assert not re.search(r"Gap +0%|Optimal solution found", log)


@each_solver
def test_a_small_model_is_proved_in_full_though_its_start_meets_the_gap(solver):
    model = load(solver, dataclasses.replace(G, gap=0.5, start=WORSE))
    attachment = exactlift.attach(model)
    assert run(solver, model).objective == search_outcome(attachment).bound == OPTIMUM


@needs_data
def test_highs_logs_no_bound_above_the_optimum_at_its_default_gap(capfd):
    model = highspy.Highs()
    model.readModel(str(DATA / "everyday" / "orders_to_plants.mps.gz"))
    attachment = exactlift.attach(model)
    model.run()
    bounds = re.findall(r"(?:Dual|with the) bound +([\d.e+]+)", capfd.readouterr().out)
    assert search_outcome(attachment).status == "optimal"
    assert max(*map(float, bounds), model.getInfo().mip_dual_bound) <= 377022


def give_a_partial_start(solver, model, columns):
    if solver == "highs":
        model.setSolution(len(columns), columns.astype(np.int32), np.ones(len(columns)))
    elif solver == "cbc":
        model.start = [(model.vars[column], 1.0) for column in columns.tolist()]
    else:
        start, variables = (
            model.createPartialSol(),
            sorted(model.getVars(), key=lambda v: v.getIndex()),
        )
        for column in columns.tolist():
            model.setSolVal(start, variables[column], 1.0)
        model.setParam("heuristics/completesol/maxunknownrate", 1.0)
        model.addSol(start)


@each_solver
@pytest.mark.parametrize("left_out", [0, 2])
def test_a_poor_solution_of_ours_does_not_displace_a_partial_start(solver, left_out, monkeypatch):
    task = dataclasses.replace(assignment(5, 40, hard=True), gap=0.5)
    good = exactlift.search(task.objective.costs, *dataclasses.astuple(task.constraints)[:6]).x
    poor = exactlift.search(-task.objective.costs, *dataclasses.astuple(task.constraints)[:6]).x
    hold_the_search_at(poor, monkeypatch)
    model = load(solver, task)
    give_a_partial_start(solver, model, np.flatnonzero(good)[left_out:])
    exactlift.attach(model, search=True, max_rounds=0)
    assert run(solver, model).objective == pytest.approx(task.objective.value_at(good))


@pytest.mark.parametrize(
    ("start", "is_left_to_it"),
    [
        ([1, 0, 5], False),
        ([1, 0, 0], True),
        ([1, np.inf, np.nan], True),
        ([0.5, 0.7, 5], True),
        ([1, 1, np.nan], False),
    ],
)
def test_which_starts_a_solver_may_complete(start, is_left_to_it):
    """a + b = 1 and 5 a + 3 b = c, with c continuous."""
    sides, integer = np.array([1.0, 0]), np.array([True, True, False])
    rows = as_csr([[1, 1, 0], [5, 3, -1]], 2, 3), sides, sides
    constraints = Constraints(*rows, np.zeros(3), np.array([1.0, 1, 9]), integer)
    task = Task(constraints, Objective(np.ones(3)), start=np.array(start, dtype=float))
    assert solver_may_complete(task) == is_left_to_it
