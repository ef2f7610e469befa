"""The keywords of `attach`, and what it returns."""

import highspy
import numpy as np
import pytest

import exactlift
from solver_models import (
    Cbc,
    Highs,
    Scip,
    each,
    every_route,
    every_solver,
    holds_at,
    knapsacks,
    location,
)

BASE = knapsacks()
POINTS = BASE.points()
OPTIMUM = BASE.optimum()
BEST = POINTS[np.argmax(POINTS @ BASE.profits)]


def solved(solver, case=BASE, **keywords):
    driver = solver(case)
    attached = driver.attach(**keywords)
    assert driver.solve() == case.optimum()
    return attached


@pytest.fixture
def separators(monkeypatch):
    """The keywords of each `Separator` that is made."""
    made, initialise = [], exactlift.Separator.__init__

    def recording(self, *arguments, **keywords):
        made.append(keywords)
        initialise(self, *arguments, **keywords)

    monkeypatch.setattr(exactlift.Separator, "__init__", recording)
    return made


@every_route
@pytest.mark.parametrize("method", ["cover", "exact"])
def test_method_reaches_every_separator(solver, method, separators):
    attached = solved(solver, method=method)
    assert attached.stats.cuts > 0
    assert {keywords["method"] for keywords in separators} == {method}
    assert all(holds_at(cut, POINTS) for cut in getattr(attached, "cuts", []))


@every_route
def test_groups_give_valid_cuts(solver, separators):
    case = knapsacks(2, items=16)
    for first in range(0, 16, 2):
        case = case.with_row({first: 1, first + 1: 1}, 1)
    attached = solved(solver, case, groups=True)
    assert attached.stats.cuts > 0
    assert {keywords["groups"] for keywords in separators} == {True}
    points = case.points()
    assert all(holds_at(cut, points) for cut in getattr(attached, "cuts", []))


@every_route
@pytest.mark.parametrize("keywords", [{}, {"totals": False}], ids=["default", "off"])
def test_totals_reach_every_separator(solver, keywords, separators):
    solved(solver, **keywords)
    assert {made["totals"] for made in separators} == {not keywords}


@each(Cbc, Highs)
def test_a_total_gives_valid_cuts_on_the_sites_alone(solver):
    case = location()
    cuts = solved(solver, case).cuts
    assert any(cut.indices.max() < 4 and len(cut.indices) > 1 for cut in cuts)
    points = case.points()
    assert all(holds_at(cut, points) for cut in cuts)


@each(Cbc, Highs)
def test_dense_cuts_alone_are_not_added(solver):
    case = knapsacks(items=100, rows=1)
    plain, driver = solver(case), solver(case)
    attached = driver.attach()
    assert driver.solve() == plain.solve()
    assert attached.stats.calls > 0
    assert attached.stats.cuts == 0


@every_route
@pytest.mark.parametrize("keyword", ["max_rounds", "time_limit"])
def test_a_limit_of_zero_means_no_cuts(solver, keyword):
    stats = solved(solver, **{keyword: 0}).stats
    assert (stats.calls, stats.cuts) == (0, 0)


@every_solver
def test_max_rounds_counts_the_rounds_at_the_root(solver):
    stats = solved(solver, max_rounds=2, root_only=True).stats
    assert stats.calls == 2
    assert stats.cuts > 0


@every_route
def test_root_only_still_cuts(solver):
    assert solved(solver, root_only=True, time_limit=60).stats.cuts > 0


def test_root_only_keeps_scip_from_separating_in_the_tree(monkeypatch):
    driver, depths = Scip(knapsacks(1, items=25)), set()
    separate = exactlift.Separator.separate

    def recording(self, *arguments, **keywords):
        depths.add(driver.model.getDepth())
        return separate(self, *arguments, **keywords)

    monkeypatch.setattr(exactlift.Separator, "separate", recording)
    driver.attach(root_only=True)
    driver.solve()
    assert driver.model.getNTotalNodes() > 10
    assert depths == {0}


@every_solver
def test_cuts_are_valid_and_belong_to_the_last_solve(solver):
    driver = solver(BASE)
    attached = driver.attach()
    assert (attached.cuts, attached.stats) == ([], exactlift.Stats())
    driver.solve()
    cuts, stats = attached.cuts, attached.stats
    assert 0 < len(cuts) <= stats.cuts
    assert stats.calls > 0
    assert stats.usable_rows == 3
    assert all(holds_at(cut, POINTS) and cut.row in range(3) for cut in cuts)
    for row in range(3):
        driver.set_capacity(row, BASE.matrix[row].sum())
    assert driver.solve() == BASE.profits.sum()
    assert attached.cuts == []
    assert attached.stats.cuts == stats.cuts


@every_solver
def test_detach_ends_the_cutting(solver):
    driver = solver(BASE)
    attached = driver.attach(root_only=True)
    driver.solve()
    attached.detach()
    attached.detach()
    stats = attached.stats
    assert stats.cuts > 0
    assert driver.solve() == OPTIMUM
    assert attached.stats == stats


@every_solver
def test_a_second_attach_replaces_the_first(solver):
    driver = solver(BASE)
    first, second = driver.attach(), driver.attach()
    first.detach()
    assert driver.solve() == OPTIMUM
    assert first.stats.calls == 0
    assert second.stats.cuts > 0


@every_solver
def test_attaching_twice_cuts_once(solver):
    driver = solver(BASE)
    first, second = driver.attach(), driver.attach()
    assert driver.solve() == OPTIMUM
    assert first.stats.calls == 0 < second.stats.calls


@each(Cbc, Highs)
def test_detach_gives_the_methods_back(solver):
    driver = solver(BASE)
    before = set(vars(driver.model))
    driver.attach()
    driver.attach().detach()
    assert set(vars(driver.model)) == before


@every_solver
def test_check_accepts_a_feasible_solution(solver):
    assert solved(solver, check=BEST + 1e-7).cuts


@every_solver
@pytest.mark.filterwarnings("ignore:exactlift stopped SCIP")
def test_check_names_the_row_whose_cut_removes_the_solution(solver):
    driver = solver(BASE)
    attached = driver.attach(check=np.ones(14))
    before = driver.state()
    with pytest.raises(exactlift.CutCheckError, match=r"row (\d) \(limit\1\)"):
        attached.solve()
    assert driver.state() == before


def test_check_stops_scips_own_optimize():
    driver = Scip(BASE)
    driver.attach(check=np.ones(14))
    with pytest.warns(UserWarning, match=r"limit\d"):
        assert driver.solve() == "userinterrupt"


@every_solver
@pytest.mark.filterwarnings("ignore:exactlift stopped SCIP")
def test_check_of_the_wrong_length(solver):
    attached = solver(BASE).attach(check=[0, 1])
    with pytest.raises(exactlift.CutCheckError, match="2 values; the model has 14"):
        attached.solve()


@pytest.mark.parametrize("model", [None, "model.mps", highspy.Highs, highspy.HighsLp()])
def test_a_wrong_model_type(model):
    with pytest.raises(TypeError, match=r"mip\.Model.*highspy\.Highs.*pyscipopt\.Model"):
        exactlift.attach(model)


@pytest.mark.parametrize(
    ("keyword", "value"),
    [("method", "best"), ("max_rounds", -1), ("time_limit", -1), ("check", [0, np.nan])],
)
def test_a_bad_keyword_is_named_and_keeps_the_earlier_attachment(keyword, value):
    driver = Highs(BASE)
    attached = driver.attach()
    with pytest.raises(ValueError, match=keyword):
        driver.attach(**{keyword: value})
    driver.solve()
    assert attached.cuts
