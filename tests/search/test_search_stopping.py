import signal
import threading

import numpy as np
import pytest

import exactlift
from search.search_models import assignment, unfinishable


def interrupt_once_solved(outcome):
    if outcome.x is not None:
        signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_returns_the_solution_and_the_bound_so_far(threads):
    model = unfinishable()
    outcome = model.search(progress=interrupt_once_solved, threads=threads, time_limit=60)
    assert outcome.status == "interrupted"
    model.check_solution(outcome)
    assert outcome.bound < outcome.objective


def test_ctrl_c_is_seen_without_a_callback_and_other_threads_run_meanwhile():
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    model = unfinishable()
    timer.start()
    assert model.search(time_limit=60).status == "interrupted"


def test_progress_only_ever_improves():
    reports = []

    def keep(outcome):
        reports.append(outcome)
        if len(reports) >= 4:
            interrupt_once_solved(outcome)

    reports.append(unfinishable().search(progress=keep, time_limit=60))
    objectives = [report.objective for report in reports if report.x is not None]
    bounds = [report.bound for report in reports]
    assert (objectives, bounds) == (sorted(objectives, reverse=True), sorted(bounds))


@pytest.mark.parametrize("threads", [1, 2])
def test_an_error_in_progress_reaches_the_caller(threads):
    with pytest.raises(ZeroDivisionError):
        unfinishable().search(progress=lambda _outcome: 1 / 0, threads=threads, time_limit=60)


def test_a_time_limit_of_any_length_leaves_a_true_bound():
    model = assignment(6, 60)
    optimum = model.search().objective
    outcomes = [model.search(time_limit=limit) for limit in (0, 0.001, 0.003, 0.01)]
    assert outcomes[0].status == "time_limit"
    assert all(outcome.bound <= optimum for outcome in outcomes)


def test_a_gap_ends_a_search_that_could_not_finish():
    outcome = unfinishable().search(gap=0.05, time_limit=60)
    assert outcome.status == "optimal"
    assert 0 < outcome.objective - outcome.bound <= 0.05 * outcome.objective


@pytest.mark.parametrize("seed", range(4))
def test_a_full_proof_that_is_a_moment_away_is_finished_whatever_the_gap(seed):
    model = assignment(3, 16, seed)
    outcome = model.search(gap=0.2)
    assert outcome.objective == outcome.bound == pytest.approx(model.optimum())
    model.check_solution(outcome)


def test_a_start_is_kept_if_it_satisfies_the_model_and_ignored_if_not():
    model = assignment(4, 20)
    best = model.search()
    assert model.search(start=best.x, time_limit=0).objective == best.objective
    assert model.search(start=np.zeros_like(best.x), time_limit=0).x is None
    assert model.search(start=np.zeros_like(best.x)).objective == best.objective


def test_a_continuous_variable_keeps_no_slack_that_costs():
    rows, lower, upper = [[3, 4, -1], [1, 1, 0]], [-np.inf, 1], [0, 2]
    model = [0, 0, 1], rows, lower, upper, [0, 0, 0], [1, 1, 9], [1, 1, 0]
    outcome = exactlift.search(*model, start=[0, 1, 7], time_limit=0)
    assert (outcome.x.tolist(), outcome.objective) == ([0, 1, 4], 4)
