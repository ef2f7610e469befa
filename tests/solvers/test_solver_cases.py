"""Situations that have broken cut generators, in every solver."""

import signal
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import exactlift
from solver_models import (
    Cbc,
    CbcGenerator,
    Highs,
    Scip,
    each,
    every_route,
    every_solver,
    fail_on_second_call,
    holds_at,
    in_subprocess,
    knapsacks,
    model_b,
    problem,
)

BASE = knapsacks()
OPTIMUM = BASE.optimum()


def assert_solves_with_cuts(solver, case, optimum, names=None, **keywords):
    driver = solver(case, names)
    attached = driver.attach(**keywords)
    assert driver.solve() == optimum
    assert attached.stats.cuts > 0
    x = driver.values()
    assert case.profits @ x == pytest.approx(optimum)
    assert (case.matrix @ x <= case.capacities + 1e-5).all()
    return driver, attached


@every_route
def test_identical_columns(solver):
    columns = [*range(10), 0, 1, 2, 2, 3]
    case = problem(BASE.profits[columns], BASE.matrix[:, columns], BASE.capacities)
    assert_solves_with_cuts(solver, case, case.optimum())


@every_route
@pytest.mark.parametrize("name", ["same", ""])
def test_names_that_do_not_identify_columns(solver, name):
    assert_solves_with_cuts(solver, BASE, OPTIMUM, [name] * len(BASE.upper))


@every_route
def test_variables_that_presolve_fixes_or_substitutes(solver):
    case = knapsacks(0, items=16)
    for terms, value in [({0: 1}, 0), ({1: 1}, 1), ({2: 1, 3: 1}, 1), ({4: 1, 5: -1}, 0)]:
        case = case.with_row(terms, value).with_row({j: -a for j, a in terms.items()}, -value)
    assert_solves_with_cuts(solver, case, case.optimum())


@every_route
def test_model_b_keeps_no_cut_when_its_capacity_rises(solver):
    driver = solver(model_b())
    driver.attach()
    assert driver.solve() == 19
    driver.set_capacity(0, 15)
    assert driver.solve() == 27


@every_route
def test_a_larger_model_keeps_no_cut_when_its_capacities_rise(solver):
    driver, attached = assert_solves_with_cuts(solver, BASE, OPTIMUM)
    first = attached.stats.cuts
    wider = replace(BASE, capacities=BASE.capacities + 40)
    for row, capacity in enumerate(wider.capacities):
        driver.set_capacity(row, capacity)
    assert driver.solve() == wider.optimum()
    assert attached.stats.cuts > first


@every_route
def test_a_failing_separator_is_reported_once(solver, monkeypatch):
    calls = fail_on_second_call(monkeypatch, RuntimeError("out of order"))
    driver = solver(BASE)
    driver.attach()
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        assert driver.solve() == OPTIMUM
    assert len(calls) == 2
    assert len(heard) == 1
    assert "exactlift" in str(heard[0].message)
    assert "out of order" in str(heard[0].message)


def solve_on_two_threads(solver):
    case = knapsacks(1)
    driver = solver(case)
    driver.use_two_threads()
    attached = driver.attach()
    assert driver.solve() == case.optimum()
    assert attached.stats.cuts > 0


@each(Cbc, CbcGenerator, Highs)
def test_two_solver_threads(solver):
    in_subprocess(solve_on_two_threads, solver)


def solve_concurrently():
    driver = Scip(BASE)
    driver.attach()
    driver.model.setParam("parallel/maxnthreads", 2)
    driver.model.solveConcurrent()
    assert driver.model.getObjVal() == pytest.approx(OPTIMUM)


def test_two_scip_threads():
    pytest.importorskip("pyscipopt")
    in_subprocess(solve_concurrently)


def test_two_python_threads_with_a_separator_each():
    def separate(seed):
        case = knapsacks(seed, items=30)
        bounds = np.full(3, -np.inf), case.capacities, np.zeros(30), case.upper
        separator = exactlift.Separator(case.matrix, *bounds, np.ones(30, bool))
        points = (np.random.default_rng(seed).random((40, 30)) * 3 - 1.25).clip(0, 1)
        return [separator.separate(x) for x in points]

    serial = [separate(0), separate(1)]
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(separate, [0, 1])) == serial
    assert all(any(rounds) for rounds in serial)


WITHOUT_CUTS = {
    "integral": (problem([10, 9, 1, 1], [[5, 6, 7, 8]], [11]), 1),
    "infeasible": (model_b().with_row(dict.fromkeys(range(4), -1), -3), 1),
    "unbounded": (model_b().beside(problem([1], [[-1]], [0], [np.inf], (0,))), 1),
    "continuous": (replace(BASE, continuous=tuple(range(14))), 0),
}


@every_route
@pytest.mark.parametrize("name", WITHOUT_CUTS)
def test_an_lp_that_gives_nothing_to_cut(solver, name):
    case, least_usable = WITHOUT_CUTS[name]
    driver = solver(case)
    attached = driver.attach()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert driver.solve() == solver(case).solve()
    assert attached.stats.cuts == 0
    if solver in (Cbc, Highs):  # the other two are called only at a fractional LP solution
        assert attached.stats.usable_rows >= least_usable
        assert attached.stats.calls == (name == "integral")
        assert least_usable or sum(attached.stats.skipped.values()) == len(case.capacities)


@every_route
def test_a_model_that_only_its_integrality_makes_infeasible(solver):
    case = BASE.with_row(dict(enumerate(-BASE.profits)), -OPTIMUM - 1)
    driver = solver(case)
    attached = driver.attach()
    assert "infeasible" in driver.solve()
    assert attached.stats.cuts > 0


@every_solver
def test_a_solve_leaves_the_model_as_it_was(solver):
    driver = solver(BASE)
    attached = driver.attach()
    before = driver.state()
    assert driver.solve() == OPTIMUM
    assert attached.cuts
    assert driver.state() == before


@each(Cbc, Highs)
def test_a_root_loop_that_fails_leaves_the_model_as_it_was(solver, monkeypatch):
    fail_on_second_call(monkeypatch, MemoryError())
    driver = solver(BASE)
    before = driver.state()
    driver.attach()
    with pytest.warns(RuntimeWarning, match="MemoryError"):
        assert driver.solve() == OPTIMUM
    assert driver.state() == before


@each(Cbc, Highs)
def test_ctrl_c_in_the_separator_leaves_the_model_as_it_was(solver, monkeypatch):
    fail_on_second_call(monkeypatch, KeyboardInterrupt())
    driver = solver(BASE)
    before = driver.state()
    attached = driver.attach()
    with pytest.raises(KeyboardInterrupt):
        driver.solve()
    assert driver.state() == before
    assert driver.solve() == OPTIMUM
    assert attached.cuts


def interrupt_the_root_lp(solver):
    from exactlift._cuts import root_loop

    def relaxation(*arguments):
        lp = original(*arguments)
        lp.cbSimplexInterrupt.subscribe(lambda _event: signal.raise_signal(signal.SIGINT))
        return lp

    original, root_loop.relaxation = root_loop.relaxation, relaxation
    signal.signal(signal.SIGINT, signal.default_int_handler)
    driver = solver(BASE)
    before = driver.state()
    driver.attach()
    with pytest.raises(KeyboardInterrupt):
        driver.solve()
    assert driver.state() == before
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_in_the_root_lp_ends_the_solve():
    in_subprocess(interrupt_the_root_lp, Highs)


@every_route
@pytest.mark.parametrize("seed", range(2))
def test_general_integers_that_branching_narrows_to_one(solver, seed):
    """5 x + 2 z <= 6 allows (0, 3), though x + z <= 1 holds wherever z is at most 1."""
    rest = knapsacks(seed, items=9)
    rest = replace(rest, upper=np.array([3.0] * 4 + [1.0] * 5), capacities=2 * rest.capacities)
    case = problem([40, 15], [[5, 2]], [6], [1, 3]).beside(rest)
    case.matrix[1:, 1] = 3
    _, attached = assert_solves_with_cuts(solver, case, case.optimum(), integers=True)
    points = case.points()
    assert all(holds_at(cut, points) for cut in getattr(attached, "cuts", []))


@every_route
def test_the_facet_with_a_negative_coefficient_keeps_its_point(solver):
    """x1 + x2 - x3 <= 0 has no lower side, so (0, 0, 1) stays."""
    case = problem([73, 79, -27], [[6, 5, -4]], [4]).beside(knapsacks(items=11))
    case.matrix[1:, :3] = [58, 78, -29]
    points = case.points()
    assert (points[points @ case.profits == case.optimum(), :3] == [0, 0, 1]).all()
    driver = solver(case)
    if solver is Scip:  # or it finds the facet first
        driver.model.setPresolve(driver.scip.SCIP_PARAMSETTING.OFF)
    attached = driver.attach()
    assert driver.solve() == case.optimum()
    assert driver.values()[:3].round().tolist() == [0, 0, 1]
    assert attached.stats.cuts > 0
    if solver is not CbcGenerator:
        cuts = [(cut.indices.tolist(), cut.values.tolist(), cut.rhs) for cut in attached.cuts]
        assert ([0, 1, 2], [1, 1, -1], 0) in cuts
