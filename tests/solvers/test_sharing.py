"""How the time is shared between the search and a solver, and how solutions pass between them."""

import dataclasses
import itertools

import numpy as np
import pytest

import exactlift
from assignment_models import assignment, load, run, solved_by_scipy, unfinishable
from exactlift._advice import budget, turns
from exactlift._advice.advice import Progress
from exactlift._advice.adviser import Adviser
from exactlift._advice.budget import Prospects, Remaining, TurnEnd
from exactlift._advice.options import AttachOptions
from exactlift._advice.record import WorkRecord
from exactlift._advice.task import Task
from exactlift._base.clock import Deadline
from exactlift._model import Constraints, Objective, as_csr
from exactlift._search import Search, Suitability
from exactlift._solvers.backend import SolverSettings
from exactlift._solvers.solve import solve
from exactlift._solvers.table import SOLVERS

EVERY_PROSPECT = [
    Prospects(*fields) for fields in itertools.product([None, 0.0, 0.5], *[[False, True]] * 5)
]
LEADING, TRAILING = Prospects(0.0, has_branched=True), Prospects(0.0, True, trails=True)


def searched_beside(solving, prospects, size=1000):
    """The search's time beside a solver that reports every 10 ms, for so many seconds."""
    searched = 0.0
    for others in np.arange(0, solving, 0.01):
        searched += budget.turn_seconds(searched, others, size, prospects, Remaining())
    return searched


@pytest.mark.parametrize("solving", [0.02, 1, 20])
@pytest.mark.parametrize("size", [10, 10**8])
def test_the_search_never_takes_more_than_the_solvers_time_and_half_a_second(solving, size):
    assert max(searched_beside(solving, each, size) for each in EVERY_PROSPECT) <= solving + 0.501


def test_the_search_is_never_starved():
    assert min(searched_beside(20, each) for each in EVERY_PROSPECT if each.is_suited) >= 1
    assert min(searched_beside(60, each) for each in EVERY_PROSPECT) >= 2
    assert searched_beside(20, LEADING) >= 20


def test_a_search_that_trails_the_solver_costs_little():
    assert searched_beside(20, TRAILING) < 1.2


def test_only_a_search_that_is_near_its_goal_gets_the_whole_head_start():
    assert searched_beside(0.02, LEADING) >= 0.5
    assert searched_beside(0.02, Prospects(gap=None)) < 0.15
    assert searched_beside(0.02, Prospects(gap=0.5)) < 0.15


def searched_within(limit, prospects, silences, size=1000):
    """The search's time in a solve whose solver is silent for these stretches, in turn."""
    searched = others = longest = 0.0
    for silence in itertools.chain([0, 0], silences):
        others, longest = others + silence, max(longest, silence)
        if (left := limit - searched - others) <= 0:
            break
        remaining = Remaining(left, limit / 2 - searched, longest)
        turn = budget.turn_seconds(searched, others, size, prospects, remaining)
        searched += min(turn, remaining.share, left)
    return searched


AHEAD = Prospects(0.01, True, is_promising=False, has_best_solution=True)


def test_the_search_catches_up_after_a_long_lp():
    assert searched_within(np.inf, LEADING, [30, 30]) == pytest.approx(60.5)
    assert searched_within(np.inf, TRAILING, [30, 30]) == pytest.approx(3.1, abs=0.01)


@pytest.mark.parametrize(
    ("silences", "size"),
    [([0.05, 0.5, 0.2, 0.1, 99], 10**5), ([99], 10**6), ([0.01] * 999, 1000)],
    ids=["falls silent", "never calls back", "calls back often"],
)
def test_a_search_that_leads_gets_half_of_a_time_limit(silences, size):
    assert searched_within(5, AHEAD, silences, size) == pytest.approx(2.5, abs=0.05)
    assert searched_within(5, TRAILING, silences, size) <= 0.8
    assert searched_within(5, dataclasses.replace(AHEAD, is_suited=False), silences, size) <= 0.5


def test_the_solver_keeps_its_time_while_it_finds_the_best_solutions():
    prospects = dataclasses.replace(AHEAD, has_best_solution=False)
    assert searched_within(50, prospects, [0.01] * 9999) == pytest.approx(50 * 0.3 / 1.3, abs=0.2)


def test_a_distant_time_limit_changes_nothing():
    silences = [0.05, 0.5, 2, 0.1]
    assert searched_within(600, AHEAD, silences) == searched_within(np.inf, AHEAD, silences)


def test_the_turns_follow_the_solvers_callbacks(monkeypatch):
    """The search only moves the clock, and after its first turn it sees no proof ahead."""
    now, lengths = [0.0], []

    class Slow(Search):
        def run(self, seconds, *, should_stop, **keywords):
            start = now[0]
            while not should_stop(np.inf if lengths else 0.0):
                now[0] += 0.01
            lengths.append(now[0] - start)
            return super().run(0)

    monkeypatch.setattr(turns, "Search", Slow)
    search = turns.SearchInTurns(assignment(), Deadline(clock=lambda: now[0]))
    search.take_turn()
    now[0] += 20
    search.take_turn()
    assert lengths == pytest.approx([0.1, 0, 0.3 * 20], abs=0.03)


def test_a_solution_that_came_from_the_solver_is_not_the_searchs_lead(monkeypatch):
    task, seen = assignment(), []
    worst = hold_the_search_at_the_worst_solution(task, monkeypatch)
    search, value = turns.SearchInTurns(task, Deadline()), task.objective.value_at(worst)
    search.take_turn()
    monkeypatch.setattr(budget, "turn_seconds", lambda *known: seen.append(known[3]) or 0)
    for solvers in (None, value + 1, value, value - 1):
        search.hear(Progress(solvers))
        search.is_due()
    assert [each.has_best_solution for each in seen] == [True, True, True, False]


def test_an_unsuited_search_gets_a_hundredth_of_a_short_solve():
    unsuited = Prospects(0.0, is_suited=False)
    turns_due = [
        budget.turn_seconds(0.01, others, 1000, unsuited, Remaining()) for others in (0, 1, 5, 10)
    ]
    assert turns_due == [0, 0, 0, pytest.approx(0.09)]


@pytest.mark.parametrize(
    ("now", "needed", "changes", "end"),
    [
        (0.1, 5, {}, None),
        (0.1, 30, {}, TurnEnd.UNPROMISING),
        (0.1, 30, {"may_give_up": False}, None),
        (0.002, 0, {"is_suited": False}, None),
        (0.02, 0, {"is_suited": False}, TurnEnd.UNPROMISING),
        (0.5, 5, {}, TurnEnd.TURN_SPENT),
        (20, 5, {}, TurnEnd.SHARE_SPENT),
    ],
)
def test_why_a_turn_ends(now, needed, changes, end):
    clock = [0.0]
    whole = Deadline(40, clock=lambda: clock[0])
    turn = budget.Turn(whole.within(0.5), whole.within(20), 0.0, may_give_up=True, is_suited=True)
    turn, clock[0] = dataclasses.replace(turn, **changes), now
    assert turn.end(needed, is_at_users_limit=False) is end
    assert turn.end(needed, is_at_users_limit=True) is TurnEnd.USERS_LIMIT
    whole.interrupt.request()
    assert turn.end(needed, is_at_users_limit=True) is TurnEnd.INTERRUPTED


def test_the_search_says_how_well_a_model_suits_it():
    alike = assignment(8, 20)
    alike.objective.costs[:] = [2] * 20 + [1] * 140  # one agent differs, so it is not bin packing
    alike.constraints.matrix[2][:160], alike.constraints.row_upper[:8] = (
        np.tile(range(2, 22), 8),
        40,
    )
    searches = [
        Search(each.constraints, each.objective) for each in (assignment(), unsuited(), alike)
    ]
    assert [search.suitability for search in searches] == list(Suitability)[:3]


def test_the_search_forecasts_the_seconds_that_it_needs():
    task, forecasts = assignment(10, 60, hard=True), []
    search = Search(task.constraints, task.objective)
    while not any(forecasts):
        assert search.run(1e-3, should_stop=forecasts.append).status == "time_limit"
    assert forecasts[0] == 0 < forecasts[-1] < np.inf


def unsuited():
    """Knapsack constraints that all share their variables, and no jobs."""
    weights = np.random.default_rng(1).integers(1, 1000, (5, 30))
    sides = np.full(5, -np.inf), weights.sum(axis=1) // 2.0
    columns = np.zeros(30), np.ones(30), np.ones(30, dtype=bool)
    constraints = Constraints(as_csr(weights, 5, 30), *sides, *columns)
    return Task(constraints, Objective(np.arange(1.0, 31), 0.0, True))


each_suitability = pytest.mark.parametrize(
    ("make", "is_given"), [(assignment, True), (unsuited, False)]
)


def hold_the_search_at_the_worst_solution(task, monkeypatch):
    reverse = dataclasses.replace(task.objective, costs=-task.objective.costs)
    worst = solved_by_scipy(dataclasses.replace(task, objective=reverse))[1]

    class Held(Search):
        def run(self, seconds, **keywords):
            self.offer(worst)
            return super().run(0)

    monkeypatch.setattr(turns, "Search", Held)
    monkeypatch.setattr(budget, "turn_seconds", lambda searched, *_: 0 if searched else 60)
    return worst


@each_suitability
def test_a_poor_solution_is_a_start_only_where_the_search_is_suited(make, is_given, monkeypatch):
    task = make()
    worst = hold_the_search_at_the_worst_solution(task, monkeypatch)
    adviser = Adviser(task, AttachOptions(max_rounds=0), WorkRecord(), Deadline())
    assert (adviser.advise().solution is not None) == is_given
    assert (adviser.solution_better_than(None) is not None) == is_given
    assert adviser.findings().solution == pytest.approx(worst)


@each_suitability
def test_scip_too_gets_a_poor_solution_only_where_the_search_is_suited(make, is_given, monkeypatch):
    task = make()
    hold_the_search_at_the_worst_solution(task, monkeypatch)
    model = load("scip", task)
    model.setHeuristics(pytest.importorskip("pyscipopt").SCIP_PARAMSETTING.OFF)
    exactlift.attach(model)
    model.presolve()
    assert (model.getNSols() > 0) == is_given


@pytest.mark.parametrize(
    ("keywords", "looks_for_cuts"),
    [({}, False), ({"search": False}, True), ({"method": "cover"}, True)],
)
def test_an_unsuited_model_gets_cuts_only_on_request(keywords, looks_for_cuts, monkeypatch):
    class Idle(Search):
        def run(self, seconds, **keywords):
            return super().run(0)

    monkeypatch.setattr(turns, "Search", Idle)
    record = WorkRecord()
    Adviser(unsuited(), AttachOptions(**keywords), record, Deadline()).advise()
    assert (record.stats.calls > 0) == looks_for_cuts


@pytest.mark.parametrize(("seconds", "passes"), [(1e-3, 0), (60, 1)])
def test_fixings_are_worked_out_once_and_only_if_time_allows(seconds, passes, monkeypatch):
    task, calls = assignment(), []

    class Held(Search):
        def run(self, seconds, **keywords):
            self.offer(solved_by_scipy(task)[1])
            return super().run(0)

        def fixings(self):
            calls.append(self)
            return super().fixings()

    monkeypatch.setattr(turns, "Search", Held)
    deadline = Deadline(seconds, clock=lambda: 0.0)
    adviser = Adviser(task, AttachOptions(max_rounds=0), WorkRecord(), deadline)
    assert adviser.advise().solution is not None
    adviser.findings()
    assert len(calls) == passes


def test_a_solver_is_heard_only_now_and_then():
    now = [0.0]
    deadline = Deadline(clock=lambda: now[0])
    adviser = Adviser(assignment(), AttachOptions(search=False), WorkRecord(), deadline)
    assert adviser.is_report_due()
    adviser.report(Progress())
    assert not adviser.is_report_due()
    now[0] = budget.REPORT_INTERVAL
    assert adviser.is_report_due()


@pytest.mark.parametrize(
    ("cost", "method", "has_cuts"), [(1, "auto", False), (1, "cover", True), (1.5, "auto", True)]
)
def test_cuts_that_leave_the_rounded_bound_as_it_was_are_not_added(cost, method, has_cuts):
    """They take the bound from 2.4 items to 2."""
    columns = np.zeros(4), np.ones(4), np.ones(4, dtype=bool)
    row = as_csr(np.full((1, 4), 5), 1, 4), np.array([-np.inf]), np.array([12.0])
    task = Task(Constraints(*row, *columns), Objective(np.full(4, float(cost)), 0.5, True))
    options = AttachOptions(method=method, search=False)
    assert bool(Adviser(task, options, WorkRecord(), Deadline()).advise().cuts) == has_cuts


@pytest.mark.parametrize("maximise", [False, True])
def test_the_search_trails_once_the_solvers_bound_is_better(maximise, monkeypatch):
    seen, sign = [], -1 if maximise else 1
    monkeypatch.setattr(budget, "turn_seconds", lambda *known: seen.append(known[3]) or 0.02)
    search = turns.SearchInTurns(unfinishable(maximise), Deadline())
    while not np.isfinite(search.outcome.bound):
        search.take_turn()
    for lead, trails in ((-1, False), (0, False), (1, True)):
        search.solvers_bound = search.outcome.bound + sign * lead
        search.is_due()
        assert seen[-1].trails == trails


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_solutions_pass_both_ways(solver, monkeypatch):
    """The search stands still. It is given the optimum once the solver has given it a solution."""
    task, offers = assignment(3, 15, hard=True), []
    optimum, best = solved_by_scipy(task)

    class Still(Search):
        def offer(self, x):
            offers.append(task.objective.value_at(x))
            return super().offer(x) and super().offer(best)

        def run(self, seconds, **keywords):
            return dataclasses.replace(super().run(0), status="interrupted")

    monkeypatch.setattr(turns, "Search", Still)
    monkeypatch.setattr(budget, "turn_seconds", lambda *_: 1e-9)
    monkeypatch.setattr(budget, "REPORT_INTERVAL", 0)
    model, found = load(solver, task), []
    if solver == "highs":
        model.cbMipImprovingSolution.subscribe(
            lambda event: found.append(event.data_out.objective_function_value)
        )
    exactlift.attach(model, search=True, max_rounds=0)
    assert run(solver, model).objective == pytest.approx(optimum)
    # Left alone, a solver would have offered several solutions on its way down.
    assert len(offers) == 1
    assert offers[0] > optimum + 0.5
    assert len(found) <= 2


def test_a_solver_that_could_not_be_loaded_in_time_leaves_the_time_to_the_search(monkeypatch):
    monkeypatch.setattr(budget, "_SETUP_SECONDS_PER_ENTRY", 1e6)
    monkeypatch.setattr(budget, "turn_seconds", lambda *_: 0.0)
    task = assignment()
    answer = solve(task, SOLVERS["highs"], SolverSettings(), AttachOptions(), Deadline(600))
    assert (answer.proved_by, answer.used_solver) == ("search", False)
    assert answer.result.objective == solved_by_scipy(task)[0]
