"""An attached highspy model gives what the plain one gives."""

import highspy
import numpy as np
import pytest

import exactlift
from assignment_models import assignment, load, solved_by_scipy, unfinishable
from exactlift._advice.adviser import Adviser
from exactlift._cuts.root_loop import RootLoop
from exactlift._solvers.attachment import search_outcome
from solver_models import Highs, model_b

G = assignment()
OPTIMUM, BEST = solved_by_scipy(G)
STATUS = highspy.HighsModelStatus

with_and_without_search = pytest.mark.parametrize("search", [None, False])


def twins(make, **keywords):
    plain, attached = make(), make()
    exactlift.attach(attached, **keywords)
    return plain, attached


def test_our_time_limit_never_outlasts_the_solvers(monkeypatch):
    allowed, rounds = [], RootLoop.rounds

    def recording(self, deadline, *arguments):
        allowed.append(deadline.left())
        return rounds(self, deadline, *arguments)

    monkeypatch.setattr(RootLoop, "rounds", recording)
    model = load("highs", unfinishable(), time_limit="0.3")
    exactlift.attach(model, time_limit=5, search=False)
    model.run()
    assert model.getModelStatus() == STATUS.kTimeLimit
    assert 0 < allowed[0] < 0.3


@with_and_without_search
@pytest.mark.parametrize("step", ["_take_turn", "_cut_root"])
def test_cancel_solve_during_our_work(search, step, monkeypatch):
    model, native = load("highs", unfinishable()), getattr(Adviser, step)
    model.HandleKeyboardInterrupt = True
    exactlift.attach(model, search=search, time_limit=0.3)
    with monkeypatch.context() as patch:
        patch.setattr(Adviser, step, lambda self: model.cancelSolve() or native(self))
        assert model.solve() == highspy.HighsStatus.kWarning
    assert model.getModelStatus() == STATUS.kInterrupt
    model.setOptionValue("time_limit", 0.05)
    model.solve()
    assert model.getModelStatus() == STATUS.kTimeLimit


def test_a_stop_of_ours_does_not_reach_the_next_solve(monkeypatch):
    model = load("highs", assignment(3, 15, hard=True))
    model.cbMipInterrupt.subscribe(lambda _event: None)
    model.HandleKeyboardInterrupt = True
    attachment = exactlift.attach(model, max_rounds=0)
    stops = [True]
    monkeypatch.setattr(Adviser, "solver_should_stop", lambda _self: bool(stops and stops.pop()))
    model.run()
    assert (stops, model.getModelStatus()) == ([], STATUS.kInterrupt)
    attachment.detach()
    model.run()
    assert model.getModelStatus() == STATUS.kOptimal


AFTERWARDS = {
    "offset": lambda model: model.changeObjectiveOffset(100),
    "relaxation": lambda model: model.feasibilityRelaxation(1, 1, 1),
    "clearSolver": lambda model: model.clearSolver(),
    "clearModel": lambda model: model.clearModel(),
    "minimise": lambda model: model.setMinimize(),
    "maximise": lambda model: model.setMaximize(),
    "new column": lambda model: model.addVar(0, 1),
    "presolve": lambda model: model.presolve(),
    "option": lambda model: model.setOptionValue("random_seed", 3),
}


@with_and_without_search
@pytest.mark.parametrize("call", AFTERWARDS)
@pytest.mark.parametrize("is_feasible", [True, False])
def test_results_after_a_later_call(search, call, is_feasible):
    case = model_b() if is_feasible else model_b().with_row(dict(enumerate([-10, -9, -8, -7])), -20)
    seen = []
    for model in twins(lambda: Highs(case).model, search=search):
        model.run()
        AFTERWARDS[call](model)
        info = model.getInfo()
        seen.append((model.getModelStatus(), info.valid, model.getObjectiveValue()))
    assert seen[1] == seen[0]


@pytest.mark.parametrize("style", range(5))
def test_a_written_solution_is_that_of_the_plain_solver(style, tmp_path):
    texts = []
    for model in twins(lambda: Highs(model_b()).model):
        model.run()
        model.writeSolution(str(path := tmp_path / "best.sol"), style)
        texts.append(path.read_text().replace("-0", " 0").split())
    assert texts[1] == texts[0]


def test_several_objectives():
    found = []
    for model in twins(lambda: load("highs", G, blend_multi_objectives="false")):
        for priority, costs in enumerate([G.objective.costs, np.repeat([1.0, 0, 0, 0], 24)]):
            objective = highspy.HighsLinearObjective()
            objective.weight, objective.priority, objective.coefficients = (
                1,
                priority,
                costs.tolist(),
            )
            objective.abs_tolerance = objective.rel_tolerance = 0
            model.addLinearObjective(objective)
        model.run()
        found.append(G.objective.costs @ np.round(model.getSolution().col_value))
    assert found[1] == found[0] > OPTIMUM


def test_saved_solutions_are_the_plain_solvers():
    saved = []
    for model in twins(lambda: load("highs", G, mip_improving_solution_save="true")):
        model.run()
        saved.append([solution.objective for solution in model.getSavedMipSolutions()])
    assert saved[1] == saved[0]


def test_the_users_callbacks_see_the_proved_solution_and_our_log_line(tmp_path):
    path, found, lines = tmp_path / "highs.log", [], []
    model = load("highs", G, log=True, log_to_console="false", log_file=str(path))
    model.cbMipImprovingSolution.subscribe(lambda event: found.append(event.val(range(96))))
    model.cbLogging.subscribe(lambda event: lines.append(event.message))
    exactlift.attach(model)
    model.run()
    assert {round(G.objective.costs @ x) for x in found} == {OPTIMUM}
    assert sum(line.startswith("exactlift:") for line in lines) == 1
    assert path.read_text().count("exactlift:") == 1


def test_a_raw_callback_can_still_interrupt():
    def interrupt(kind, _message, _output, answer, _data):
        if kind == highspy.cb.HighsCallbackType.kCallbackMipInterrupt:
            answer.user_interrupt = True

    model = load("highs", unfinishable())
    model.setCallback(interrupt, None)
    model.startCallback(highspy.cb.HighsCallbackType.kCallbackMipInterrupt)
    exactlift.attach(model, time_limit=0.2)
    for _ in range(2):
        model.run()
        assert model.getModelStatus() == STATUS.kInterrupt


def test_a_subclass_whose_solve_calls_run():
    class Mine(highspy.Highs):
        def solve(self):
            return self.run()

    model = Mine()
    model.silent()
    model.passModel(load("highs", G).getModel())
    attachment = exactlift.attach(model)
    model.solve()
    assert model.getModelStatus() == STATUS.kOptimal
    assert model.getObjectiveValue() == search_outcome(attachment).objective == OPTIMUM
