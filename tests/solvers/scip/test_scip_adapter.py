"""What is particular to SCIP."""

import gc
import weakref

import numpy as np
import pytest

import exactlift
from solver_models import Scip, holds_at, in_subprocess, knapsacks

scip = pytest.importorskip("pyscipopt")

BASE = knapsacks()
POINTS = BASE.points()
OPTIMUM = BASE.optimum()


def tight_row(driver):
    """It removes every optimum."""
    return scip.quicksum((7 + at) * x for at, x in enumerate(driver.x)) <= 45


def test_a_constraint_that_need_not_hold_gives_no_cut():
    driver = Scip(BASE)
    off = dict.fromkeys(["initial", "separate", "enforce", "check", "propagate"], False)
    driver.model.addCons(tight_row(driver), **off)
    attached = driver.attach()
    assert driver.solve() == OPTIMUM
    assert attached.cuts
    assert all(holds_at(cut, POINTS) for cut in attached.cuts)


def test_the_row_of_an_indicator_that_is_off_gives_no_cut():
    driver = Scip(BASE)
    driver.model.addConsIndicator(tight_row(driver), driver.model.addVar(vtype="B", obj=3))
    attached = driver.attach()
    assert driver.solve() == OPTIMUM
    assert attached.cuts


def test_a_lazy_constraint_keeps_working():
    driver = Scip(BASE)
    driver.model.addCons(tight_row(driver), initial=False, separate=False)
    attached = driver.attach()
    assert driver.solve() == BASE.with_row({at: 7 + at for at in range(14)}, 45).optimum() < OPTIMUM
    assert attached.cuts


def test_a_row_that_a_pricer_widens_gives_no_cut():
    class Overtime(scip.Pricer):
        variable = None

        def pricerredcost(self):
            if self.variable is None:
                self.variable = self.model.addVar(ub=30, obj=0.1, pricedVar=True)
                self.model.addConsCoeff(self.model.getTransformedCons(self.row), self.variable, -1)
            return {"result": scip.SCIP_RESULT.SUCCESS}

    plain, driver = Scip(BASE), Scip(BASE)
    for one in (plain, driver):
        pricer = Overtime()
        pricer.row = one.rows[2]
        one.model.setModifiable(pricer.row, True)
        one.model.includePricer(pricer, "overtime", "widens the last row")
        one.model.setPresolve(scip.SCIP_PARAMSETTING.OFF)
    attached = driver.attach()
    assert driver.solve() == plain.solve() > OPTIMUM
    assert {cut.row for cut in attached.cuts} == {0, 1}


def test_variables_that_presolve_aggregates():
    plain, driver = Scip(BASE), Scip(BASE)
    for model, x in ((plain.model, plain.x), (driver.model, driver.x)):
        count = model.addVar("count", vtype="I", lb=-5, ub=20)
        model.addCons(count == x[3] + x[4] + x[5])
        model.addCons(x[6] + x[7] == 1)
        model.addCons(7 * count + 5 * x[6] + 3 * x[8] + 4 * x[9] <= 19)
    attached = driver.attach()
    assert driver.solve() == plain.solve()
    assert attached.cuts
    assert driver.model.getTransformedVar(count).getStatus() == "MULTAGGR"


def test_reoptimization():
    model = scip.Model()
    model.hideOutput()
    model.enableReoptimization()
    x = [model.addVar(vtype="B") for _ in range(14)]
    for terms, capacity in BASE.rows(x):
        model.addCons(scip.quicksum(terms) <= capacity)
    model.setObjective(scip.quicksum(BASE.terms(x)), "maximize")
    attached = exactlift.attach(model)
    model.optimize()
    assert model.getObjVal() == pytest.approx(OPTIMUM)
    assert attached.cuts
    model.freeReoptSolve()
    model.chgReoptObjective(scip.quicksum(BASE.terms(x[::-1])), "maximize")
    model.optimize()
    assert model.getObjVal() == pytest.approx(np.max(POINTS @ BASE.profits[::-1]))


def test_a_copy_is_solved_without_the_plugin():
    driver = Scip(BASE)
    attached = driver.attach()
    copy = scip.Model(sourceModel=driver.model, origcopy=True)
    copy.hideOutput()
    copy.optimize()
    assert copy.getObjVal() == pytest.approx(OPTIMUM)
    assert attached.stats.calls == 0


def test_a_solved_model_is_refused_with_the_remedy():
    driver = Scip(BASE)
    driver.solve()
    with pytest.raises(ValueError, match="freeTransform"):
        driver.attach()


def drop_a_model_in_mid_solve():
    driver = Scip(BASE)
    attached = weakref.ref(driver.attach())
    driver.model.setParam("limits/nodes", 1)
    driver.solve()
    gc.collect()
    assert attached().cuts
    del driver
    gc.collect()
    assert attached() is None


def test_a_dropped_model_is_collected():
    in_subprocess(drop_a_model_in_mid_solve)
