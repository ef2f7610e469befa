"""An attached PySCIPOpt model gives what the plain one gives."""

import numpy as np
import pytest

import exactlift
from assignment_models import assignment, at_most, load, solved_by_scipy
from exactlift._advice import budget
from exactlift._cuts.policy import RootProgress
from exactlift._solvers.attachment import search_outcome
from solver_models import Scip, knapsacks
from twins import include_conflict_handler

scip = pytest.importorskip("pyscipopt")

G = assignment()
OPTIMUM, BEST = solved_by_scipy(G)
PAIR = np.flatnonzero(BEST)[:2].tolist()
WITH_ONE_OF_PAIR = solved_by_scipy(G, at_most(1, PAIR, G))[0]


def variables(model):
    return sorted(model.getVars(), key=lambda variable: variable.getIndex())


def optimum(model):
    model.optimize()
    assert model.getStatus() == "optimal"
    return round(model.getObjVal(), 5)


HIDDEN = {
    "sos": lambda model, first, second: model.addConsSOS1([first, second]),
    "indicator": lambda model, first, second: model.addConsIndicator(second <= 0, first),
    "product": lambda model, first, second: model.addCons(first * second <= 0),
    "cardinality": lambda model, first, second: model.addConsCardinality([first, second], 1),
    "handler": lambda model, first, second: include_conflict_handler(model, "mine", first, second),
}


@pytest.mark.parametrize("kind", HIDDEN)
def test_a_constraint_that_we_cannot_read_removes_our_solution(kind):
    model = load("scip", G)
    HIDDEN[kind](model, *(variables(model)[at] for at in PAIR))
    exactlift.attach(model)
    assert optimum(model) == WITH_ONE_OF_PAIR > OPTIMUM


def test_a_proof_stands_where_such_a_constraint_allows_our_solution():
    model = load("scip", G)
    model.addConsSOS1([variables(model)[at] for at in np.flatnonzero(BEST == 0)[:2]])
    exactlift.attach(model)
    assert (optimum(model), model.getNLPIterations()) == (OPTIMUM, 0)


def test_a_proof_with_presolving_off():
    model = load("scip", G)
    exactlift.attach(model)
    model.setPresolve(scip.SCIP_PARAMSETTING.OFF)
    assert (optimum(model), model.getDualbound(), model.getNLPIterations()) == (OPTIMUM, OPTIMUM, 0)


def test_a_pricer_keeps_the_search_out():
    class Bonus(scip.Pricer):
        variable = None

        def pricerredcost(self):
            if self.variable is None:
                self.variable = self.model.addVar(ub=1, obj=-5, pricedVar=True)
            return {"result": scip.SCIP_RESULT.SUCCESS}

    model = load("scip", G)
    model.includePricer(Bonus(), "bonus", "adds a variable that is in no constraint")
    attachment = exactlift.attach(model)
    assert optimum(model) == OPTIMUM - 5
    assert "pricer" in attachment.outcome.reason


def test_counting_finds_every_solution():
    case = knapsacks(items=10)
    model = Scip(case).model
    attachment = exactlift.attach(model)
    model.setParamsCountsols()
    model.count()
    assert model.getNCountedSols() == len(case.points())
    assert attachment.outcome is None or "counted" in attachment.outcome.reason


@pytest.mark.parametrize(("above", "status"), [(-0.5, "infeasible"), (0.5, "optimal")])
def test_an_objective_limit(above, status):
    model = load("scip", G)
    model.setObjlimit(OPTIMUM + above)
    attachment = exactlift.attach(model)
    model.optimize()
    assert model.getStatus() == search_outcome(attachment).status == status


def test_a_users_separator_is_called_in_every_round():
    class Counter(scip.Sepa):
        calls = 0

        def sepaexeclp(self):
            self.calls += 1
            return {"result": scip.SCIP_RESULT.DIDNOTFIND}

    model = load("scip", assignment(5, 40, hard=True), **{"limits/nodes": "1"})
    model.includeSepa(counter := Counter(), "mine", "counts its calls", priority=0, freq=1)
    attachment = exactlift.attach(model)
    model.optimize()
    assert counter.calls >= attachment.stats.calls > 5
    assert "search=True" in attachment.outcome.reason


def test_we_separate_at_every_depth(monkeypatch):
    driver, depths, separate = Scip(knapsacks(1, items=25)), set(), exactlift.Separator.separate

    def recording(self, *arguments, **keywords):
        depths.add(driver.model.getDepth())
        return separate(self, *arguments, **keywords)

    monkeypatch.setattr(exactlift.Separator, "separate", recording)
    monkeypatch.setattr(budget, "tree_seconds", lambda _seconds: np.inf)
    monkeypatch.setattr(RootProgress, "tree_is_worth_cutting", lambda _self: True)
    driver.attach()
    driver.solve()
    assert depths >= set(range(6))


@pytest.mark.parametrize(("kind", "has_cuts"), [("sos", True), ("product", False)])
def test_a_nonlinear_constraint_keeps_our_cuts_out(kind, has_cuts):
    model = load("scip", G)
    HIDDEN[kind](model, *(variables(model)[column] for column in PAIR))
    attachment = exactlift.attach(model, search=False)
    assert (optimum(model), bool(attachment.cuts)) == (WITH_ONE_OF_PAIR, has_cuts)
