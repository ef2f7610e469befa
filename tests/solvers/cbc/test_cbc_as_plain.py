"""An attached python-mip model gives what the plain one gives."""

import dataclasses
import gc
import signal
import sys

import numpy as np
import pytest

import exactlift
from assignment_models import assignment, at_most, load, solved_by_scipy, unfinishable
from exactlift._advice.advice import Advice
from exactlift._advice.adviser import Adviser
from exactlift._model import Objective
from exactlift._solvers.attachment import search_outcome
from solver_models import in_subprocess

mip = pytest.importorskip("mip")

G = assignment()
OPTIMUM, BEST = solved_by_scipy(G)
PAIR = np.flatnonzero(BEST)[:2].tolist()
WITH_ONE_OF_PAIR = solved_by_scipy(G, at_most(1, PAIR, G))[0]

with_and_without_search = pytest.mark.parametrize("search", [None, False])


def optimum(model):
    assert model.optimize() == mip.OptimizationStatus.OPTIMAL
    return round(model.objective_value, 5)


def total(model, columns):
    return mip.xsum(model.vars[at] for at in columns)


@with_and_without_search
def test_a_row_from_add_cut_stays_and_none_of_ours_does(search):
    model = load("cbc", G)
    model.add_cut(total(model, range(24)) <= 4)
    attachment = exactlift.attach(model, search=search)
    expected = solved_by_scipy(G, at_most(4, range(24), G))[0]
    assert [optimum(model), optimum(model)] == [expected] * 2
    assert expected > OPTIMUM
    assert (model.num_rows, model.solver.num_rows()) == (28, 29)
    assert attachment.cuts if search is False else search_outcome(attachment).objective == expected


def attach_while_an_old_model_is_collected():
    """The collection comes at the worst moment: whenever cffi takes its lock."""
    import mip.cbc

    class CollectingLock:
        def __enter__(self):
            assert lock.acquire(timeout=5), "cffi's lock is already held by this thread"
            if gc.isenabled() and attaching:
                gc.collect()

        def __exit__(self, *_):
            lock.release()

        def acquire(self, blocking):
            return lock.acquire(blocking)

    failures, attaching = [], False
    sys.unraisablehook = failures.append
    gc.set_threshold(10**9)
    old, model = mip.Model(solver_name=mip.CBC), mip.Model(solver_name=mip.CBC)
    model.verbose, model.objective = 0, -model.add_var(var_type="B")
    lock, mip.cbc.ffi._lock = mip.cbc.ffi._lock, CollectingLock()
    del old
    attaching = True
    exactlift.attach(model)
    assert (optimum(model), failures) == (-1, [])


def test_collecting_an_old_model_during_the_first_attach_does_not_hang():
    in_subprocess(attach_while_an_old_model_is_collected)


@pytest.mark.parametrize("seconds", [0.02, 0.1, 0.3])
def test_the_bound_after_a_time_limit_is_true(seconds):
    """The LP's optimum is at least the model's, and no bound of so short a run is far below."""
    task = assignment(10, 400, hard=True, maximise=True)
    model = load("cbc", task)
    model.optimize(relax=True)
    relaxed = model.objective_value
    exactlift.attach(model, search=False, max_rounds=0)
    model.optimize(max_seconds=seconds)
    assert model.status.name in ("FEASIBLE", "NO_SOLUTION_FOUND")
    assert model.objective_bound > relaxed - 20


@with_and_without_search
def test_ctrl_c_during_cbcs_search_ends_it(search, monkeypatch):
    report = Adviser.report

    def interrupting(self, standing):
        if standing.objective is not None:
            signal.raise_signal(signal.SIGINT)
        report(self, standing)

    monkeypatch.setattr(Adviser, "report", interrupting)
    model, handler = load("cbc", unfinishable()), signal.getsignal(signal.SIGINT)
    exactlift.attach(model, search=search, time_limit=0.2)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            model.optimize()
    finally:
        signal.signal(signal.SIGINT, handler)
    assert model.status == mip.OptimizationStatus.FEASIBLE
    assert model.objective_bound < model.objective_value


class Apart(mip.ConstrsGenerator):
    """No agent takes two neighbouring jobs."""

    def __init__(self, model, jobs):
        self.pairs = [model.vars[at : at + 2] for at in range(model.num_cols) if (at + 1) % jobs]

    def generate_constrs(self, model, depth=0, npass=0):
        for first, second in map(model.translate, self.pairs):
            if first.x + second.x > 1.5:
                model += first + second <= 1


@pytest.mark.parametrize("as_generator", [False, True])
def test_lazy_constraints_do_not_make_us_cut_our_own_cuts(as_generator, monkeypatch):
    task, rows, initialise = assignment(4, 14), [], exactlift.Separator.__init__

    def recording(self, matrix, row_lower, *arguments, **keywords):
        rows.append(len(row_lower))
        initialise(self, matrix, row_lower, *arguments, **keywords)

    monkeypatch.setattr(exactlift.Separator, "__init__", recording)
    model = load("cbc", task)
    model.lazy_constrs_generator = lazy = Apart(model, 14)
    if as_generator:
        model.cuts_generator = exactlift.adapters.mip.CutGenerator(model)
    else:
        attachment = exactlift.attach(model)
    conflicts = [at_most(1, [x.idx for x in pair], task) for pair in lazy.pairs]
    assert optimum(model) == solved_by_scipy(task, *conflicts)[0]
    assert set(rows) == {18}
    assert as_generator or "lazy" in attachment.outcome.reason


@pytest.mark.parametrize("binds", [False, True])
def test_a_stored_lazy_constraint_is_honoured_though_it_cannot_be_seen(binds):
    model = load("cbc", G)
    model.add_lazy_constr(total(model, PAIR) <= (1 if binds else 2))
    attachment = exactlift.attach(model)
    assert [optimum(model), optimum(model)] == [WITH_ONE_OF_PAIR if binds else OPTIMUM] * 2
    assert bool(attachment.cuts) == binds


@pytest.mark.parametrize("has_lazy_row", [False, True])
def test_no_start_of_ours_is_left_for_a_later_solve(has_lazy_row, capfd):
    """A start that has become infeasible can make CBC call an infeasible point optimal."""
    model = load("cbc", G, log=True)
    if has_lazy_row:
        model.add_lazy_constr(total(model, PAIR) <= 2)
    attachment = exactlift.attach(model)
    assert optimum(model) == search_outcome(attachment).objective
    attachment.detach()
    model += total(model, PAIR) <= 1
    capfd.readouterr()
    assert optimum(model) == WITH_ONE_OF_PAIR
    assert "MIPStart" not in capfd.readouterr().out
    model.start = [(variable, variable.x) for variable in model.vars]
    optimum(model)
    assert "MIPStart" in capfd.readouterr().out


def test_infeasibility_beside_a_lazy_row_is_confirmed_without_the_start(monkeypatch):
    """With both, CBC can lose its best solution and call a feasible model infeasible."""
    model = load("cbc", dataclasses.replace(assignment(2, 4), start=np.zeros(8)))
    model.add_lazy_constr(total(model, [0, 1]) <= 1)
    model += 2 * total(model, range(4)) == 3
    calls, solver = [], model.solver
    for name in ("optimize", "set_start"):
        step = getattr(solver, name)
        monkeypatch.setattr(solver, name, lambda *a, n=name, f=step: calls.append(n) or f(*a))
    exactlift.attach(model, max_rounds=0)
    assert model.optimize() == mip.OptimizationStatus.INFEASIBLE
    assert calls[-3:] == ["optimize", "optimize", "set_start"]


@pytest.mark.parametrize("source", ["search", "user", "user, with a set"])
def test_a_start_of_negative_value_is_not_taken_for_the_maximum(source, monkeypatch):
    task = assignment(3, 12, hard=True)
    task = dataclasses.replace(task, objective=Objective(-task.objective.costs, 0.0, True))
    pair = at_most(1, [0, 13], task)
    best = solved_by_scipy(task, pair)[0]
    value, worse = solved_by_scipy(task, pair, (task.objective.costs, -np.inf, best - 3))
    model = load("cbc", dataclasses.replace(task, start=None if source == "search" else worse))
    if source == "search":
        monkeypatch.setattr(Adviser, "advise", lambda _: Advice(solution=worse, objective=value))
    if source == "user, with a set":
        model.add_sos([(model.vars[0], 1), (model.vars[13], 2)], 1)
    else:
        model += total(model, [0, 13]) <= 1
        model.preprocess = 0
    exactlift.attach(model, search=False)
    assert optimum(model) == best


def solve_with_a_set_and_a_fixed_variable():
    task, pair = assignment(3, 8, seed=0, maximise=True), [19, 15]
    model = load("cbc", task)
    model.add_sos([(model.vars[column], at + 1) for at, column in enumerate(pair)], 1)
    model.vars[6].lb = 1
    exactlift.attach(model)
    assert optimum(model) == solved_by_scipy(task, at_most(1, pair, task), (np.eye(24)[6], 1, 1))[0]


def test_cbcs_preprocessing_does_not_crash_on_a_special_ordered_set():
    in_subprocess(solve_with_a_set_and_a_fixed_variable)


def test_a_special_ordered_set_keeps_the_search_out():
    model = load("cbc", G)
    model.add_sos([(model.vars[at], at + 1) for at in PAIR], 1)
    attachment = exactlift.attach(model)
    assert optimum(model) == WITH_ONE_OF_PAIR
    assert "ordered sets" in attachment.outcome.reason


def test_a_pool_keeps_the_search_out():
    model = load("cbc", G)
    model.sol_pool_size = 50
    attachment = exactlift.attach(model)
    assert optimum(model) == OPTIMUM
    assert "pool" in attachment.outcome.reason


@pytest.mark.parametrize(("search", "status"), [(None, "declined"), (True, "optimal")])
def test_a_users_cut_generator_keeps_the_search_out_by_default(search, status):
    model = load("cbc", G)
    model.cuts_generator = Apart(model, 1)
    attachment = exactlift.attach(model, search=search)
    assert (optimum(model), search_outcome(attachment).status) == (OPTIMUM, status)


@pytest.mark.parametrize(("above", "status"), [(-1e-3, "INFEASIBLE"), (1e-3, "OPTIMAL")])
def test_a_cutoff_leaves_out_the_constant(above, status):
    """At the optimum itself, the plain solver's answer depends on its path."""
    for attaches in (False, True):
        model = load("cbc", G)
        model.objective += 100
        model.cutoff = OPTIMUM + above
        if attaches:
            exactlift.attach(model)
        assert model.optimize().name == status


def test_the_attachment_outlasts_reading_a_file_with_a_range(tmp_path):
    path = tmp_path / "ranged.mps"
    columns = "".join(f"    x{at}        cost      {at + 3}   row       5\n" for at in range(4))
    bounds = "".join(f" BV bnd       x{at}\n" for at in range(4))
    path.write_text(
        f"NAME          ranged\nROWS\n N  cost\n L  row\nCOLUMNS\n{columns}"
        "RHS\n    rhs       row       12\n"
        f"RANGES\n    rng       row       5\nBOUNDS\n{bounds}ENDATA\n"
    )
    model = load("cbc", G)
    attachment = exactlift.attach(model)
    model.read(str(path))
    assert optimum(model) == 7
    assert search_outcome(attachment).objective in (None, 7)


def test_with_no_time_to_start_cbc_the_searchs_solution_and_bound_are_shown(monkeypatch):
    monkeypatch.setattr("exactlift._advice.budget._CBC_SETUP_SECONDS_PER_ENTRY", 1e6)
    monkeypatch.setattr("exactlift._solvers.cbc.runner.CbcRunner._solve", None)
    task = unfinishable()
    columns = task.constraints.col_lower, task.constraints.col_upper, task.constraints.integer
    rows = task.constraints.matrix, task.constraints.row_lower, task.constraints.row_upper
    start = exactlift.search(task.objective.costs, *rows, *columns, gap=0.2).x
    model = load("cbc", dataclasses.replace(task, start=start))
    attachment = exactlift.attach(model, max_rounds=0, search=True)
    assert model.optimize(max_seconds=0.5) == mip.OptimizationStatus.FEASIBLE
    outcome = search_outcome(attachment)
    assert (model.objective_value, model.objective_bound) == (outcome.objective, outcome.bound)
    assert [variable.x for variable in model.vars] == pytest.approx(outcome.x)
