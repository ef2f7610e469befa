"""How the search's results reach each solver, and what happens when they must not."""

import dataclasses
import math
import signal
import warnings
from contextlib import nullcontext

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
from exactlift._search import Search
from exactlift._solvers.attachment import search_outcome

G = assignment()
OPTIMUM, BEST = solved_by_scipy(G)
NODE_LIMITS = {"cbc": "max_nodes", "highs": "mip_max_nodes", "scip": "limits/nodes"}


def attached_run(solver, task, seconds=math.inf, native=None, **keywords):
    model = load(solver, task, **(native or {}))
    attachment = exactlift.attach(model, **keywords)
    return run(solver, model, seconds), attachment, model


@pytest.fixture(autouse=True)
def _long_first_turn(monkeypatch):
    """So that a busy machine does not decide who finishes a small model."""
    monkeypatch.setattr(budget, "_TRIAL", 10.0)
    monkeypatch.setattr(budget, "_HEAD_START", 10.0)
    monkeypatch.setattr(budget, "REPORT_INTERVAL", 0)


@pytest.fixture
def altered_search(monkeypatch):
    """Passes each outcome of the real search through a function, to plant a mistake or a delay."""

    def alter(function, fixings=None):
        class Altered(Search):
            def run(self, *arguments, **keywords):
                return function(super().run(*arguments, **keywords))

            def fixings(self):
                return fixings or super().fixings()

        monkeypatch.setattr(turns, "Search", Altered)

    return alter


@each_solver
@pytest.mark.parametrize("maximise", [False, True])
def test_a_proof_shows_as_the_solvers_own_result(solver, maximise):
    task = assignment(maximise=maximise)
    task = dataclasses.replace(task, objective=dataclasses.replace(task.objective, offset=100.0))
    optimum = solved_by_scipy(task)[0]
    result, attachment, model = attached_run(solver, task)
    assert (result.status, search_outcome(attachment).status) == ("optimal", "optimal")
    assert [result.objective, result.bound] == pytest.approx([optimum, optimum])
    assert is_feasible(task, values(solver, model))
    assert (result.nodes, attachment.cuts) == (0, [])


@each_solver
def test_a_proof_of_infeasibility(solver):
    task = assignment()
    task.constraints.row_upper[:4] = np.floor(task.constraints.row_upper[:4] * 0.7)
    assert run(solver, load(solver, task)).status == "infeasible"
    result, attachment, _ = attached_run(solver, task)
    assert (result.status, search_outcome(attachment).status) == ("infeasible", "infeasible")


@each_solver
def test_a_proof_within_a_gap_shows_the_true_bound(solver):
    loads = dense(unfinishable())[:20].sum(axis=0).reshape(20, -1)
    lightest = 1.0 * (np.arange(20)[:, None] == loads.argmin(axis=0)).ravel()
    task = dataclasses.replace(unfinishable(), gap=0.8, start=lightest)
    result, attachment, _ = attached_run(solver, task)
    assert (result.status, search_outcome(attachment).status) == ("optimal", "optimal")
    assert result.objective <= search_outcome(attachment).objective + 1e-6
    assert search_outcome(attachment).bound - 1e-6 <= result.bound < result.objective - 1


@each_solver
@pytest.mark.parametrize("maximise", [False, True])
def test_a_time_limit_leaves_the_better_solution_and_bound(solver, maximise):
    task, sign = unfinishable(maximise), -1 if maximise else 1
    # SCIP takes a bound only after its presolving, which must have time to end on a busy machine.
    result, attachment, model = attached_run(solver, task, seconds=2 if solver == "scip" else 0.8)
    outcome = search_outcome(attachment)
    assert (result.status, outcome.status) == ("time_limit", "time_limit")
    if outcome.x is not None:
        assert sign * result.objective <= sign * outcome.objective + 1e-6
        assert is_feasible(task, values(solver, model))
        assert sign * result.bound < sign * result.objective
    assert sign * result.bound >= sign * outcome.bound - 1e-6


@each_solver
def test_a_proof_from_a_later_turn_ends_the_solvers_search(solver, altered_search, monkeypatch):
    """The search keeps its results to itself until the solver has run for a while."""
    task, calls = assignment(5, 60, hard=True), []

    def late(outcome):
        calls.append(outcome)
        if len(calls) > 3:
            return outcome
        return dataclasses.replace(outcome, status="interrupted", x=None, objective=None, bound=0.0)

    proof = attached_run(solver, task)[1].outcome
    assert proof.status == "optimal"
    altered_search(late)
    monkeypatch.setattr(budget, "turn_seconds", lambda *_: 1e-9 if len(calls) < 3 else 60)
    result, attachment, model = attached_run(solver, task, search=True, max_rounds=0)
    assert (result.status, search_outcome(attachment).status, len(calls)) == (
        "optimal",
        "optimal",
        4,
    )
    assert [result.objective, result.bound] == pytest.approx([proof.objective] * 2)
    assert is_feasible(task, values(solver, model))


@each_solver
def test_a_solution_that_the_solver_rejects_is_not_trusted(solver, altered_search):
    x = np.zeros_like(BEST)
    altered_search(lambda outcome: dataclasses.replace(outcome, x=x, objective=0.0, bound=0.0))
    result, attachment, model = attached_run(solver, G)
    assert (result.status, result.objective) == ("optimal", pytest.approx(OPTIMUM))
    assert is_feasible(G, values(solver, model))
    assert attachment.cuts


@each_solver
def test_a_failing_search_is_reported_once(solver, altered_search):
    altered_search(lambda _outcome: 1 / 0)
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        assert attached_run(solver, G)[0].objective == pytest.approx(OPTIMUM)
    assert ["ZeroDivisionError" in str(warning.message) for warning in heard] == [True]


WORSE = solved_by_scipy(G, (G.objective.costs, OPTIMUM + 5, np.inf))
MISTAKES = {
    "bound of": (
        {"status": "time_limit", "x": None, "objective": None, "bound": OPTIMUM + 1},
        None,
    ),
    "infeasibility": ({"status": "infeasible", "x": None, "objective": None}, None),
    "fixing variable": (
        {"status": "time_limit", "x": WORSE[1], "objective": WORSE[0], "bound": 0.0},
        (np.arange(len(BEST)), WORSE[1]),
    ),
}


@each_solver
@pytest.mark.parametrize("culprit", MISTAKES)
@pytest.mark.filterwarnings("ignore:exactlift stopped SCIP")
def test_check_guards_bounds_and_fixings(solver, culprit, altered_search):
    changes, fixings = MISTAKES[culprit]
    altered_search(lambda outcome: dataclasses.replace(outcome, **changes), fixings)
    with pytest.raises(exactlift.CutCheckError, match=culprit):
        exactlift.attach(load(solver, G), check=BEST).solve()


@each_solver
def test_check_passes_a_true_proof(solver):
    assert attached_run(solver, G, check=BEST)[0].objective == pytest.approx(OPTIMUM)


@each_solver
@pytest.mark.parametrize(
    ("keywords", "searches"),
    [
        ({}, True),
        ({"groups": True, "time_limit": 60, "max_rounds": None}, True),
        ({"method": "cover", "search": True}, True),
        ({"search": False}, False),
        ({"method": "auto"}, False),
        ({"root_only": True}, False),
        ({"max_rounds": 3}, False),
    ],
)
def test_which_keywords_leave_the_search_on(solver, keywords, searches):
    result, attachment, _ = attached_run(solver, assignment(3, 9), **keywords)
    assert (result.status, attachment.outcome is not None) == ("optimal", searches)


@each_solver
def test_a_time_limit_of_zero_for_our_work_means_no_search(solver):
    result, attachment, _ = attached_run(solver, G, time_limit=0)
    assert result.objective == pytest.approx(OPTIMUM)
    assert (attachment.outcome.x, attachment.outcome.nodes, attachment.cuts) == (None, 0, [])


@each_solver
def test_a_node_limit_stops_the_search_too(solver):
    native = {NODE_LIMITS[solver]: "0"}
    task = assignment(5, 30, hard=True)
    result, attachment, _ = attached_run(solver, task, native=native, search=True, max_rounds=0)
    assert (result.status, attachment.outcome.nodes) == ("limit", 0)


@each_solver
def test_the_users_start_reaches_the_search(solver, monkeypatch):
    offered, offer = [], Search.offer
    monkeypatch.setattr(Search, "offer", lambda self, x: offered.append(x) or offer(self, x))
    model = load(solver, dataclasses.replace(G, start=WORSE[1]))
    exactlift.attach(model)
    assert run(solver, model).objective == pytest.approx(OPTIMUM)
    assert offered[0] == pytest.approx(WORSE[1])


@each_solver
@pytest.mark.parametrize("log", [False, True])
def test_one_line_in_the_log_says_what_the_search_did(solver, log, capfd):
    model = load(solver, G, log=log)
    exactlift.attach(model)
    run(solver, model)
    lines = [line for line in capfd.readouterr().out.splitlines() if line.startswith("exactlift:")]
    assert [f"proved the value {OPTIMUM:g} optimal" in line for line in lines] == [True] * log


@each_solver
def test_ctrl_c_in_the_search_ends_the_solve_with_its_best_solution(solver, monkeypatch):
    class Interrupted(Search):
        def run(self, seconds, *, should_stop, **keywords):
            self.offer(WORSE[1])
            signal.raise_signal(signal.SIGINT)
            return super().run(seconds, should_stop=lambda _needed: True, **keywords)

    monkeypatch.setattr(turns, "Search", Interrupted)
    monkeypatch.setattr(budget, "turn_seconds", lambda *_: 1e-9)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    model = load(solver, G)
    attachment = exactlift.attach(model)
    try:
        # As in the plain solvers: SCIP catches it, and the others raise it once they have ended.
        with nullcontext() if solver == "scip" else pytest.raises(KeyboardInterrupt):
            assert run(solver, model).status == "interrupted"
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, handler)
    assert G.objective.value_at(values(solver, model)) == pytest.approx(
        search_outcome(attachment).objective
    )


@pytest.mark.parametrize(
    ("package", "make", "line"),
    [
        ("pulp", lambda tool: tool.LpProblem(), "adapters.pulp.Solver"),
        ("pyomo.environ", lambda tool: tool.ConcreteModel(), "SolverFactory"),
        ("cvxpy", lambda tool: tool.Problem(tool.Minimize(0)), "adapters.cvxpy.Solver"),
    ],
)
def test_a_modelling_tools_model_is_told_the_right_line(package, make, line):
    with pytest.raises(TypeError, match=line):
        exactlift.attach(make(pytest.importorskip(package)))


def test_search_must_be_a_truth_value():
    with pytest.raises(TypeError, match="search is 'off'"):
        exactlift.attach(load("highs", G), search="off")
