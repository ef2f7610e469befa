"""What is particular to python-mip and CBC."""

from dataclasses import replace

import numpy as np
import pytest

import exactlift
from solver_models import Cbc, CbcGenerator, each, in_subprocess, knapsacks

mip = pytest.importorskip("mip")

from mip.cbc import cbc_set_parameter, ffi  # noqa: E402

from exactlift._solvers.cbc.generator import NodeCuts  # noqa: E402

BASE = knapsacks()
POINTS = BASE.points()
OPTIMUM = BASE.optimum()
BEST = POINTS[np.argmax(POINTS @ BASE.profits)]
CHOSEN = np.flatnonzero(BEST)[:3].tolist()
ONE_OF_CHOSEN = BASE.with_row(dict.fromkeys(CHOSEN, 1), 1).optimum()

both_ways = each(Cbc, CbcGenerator)


class OneOfChosen(mip.ConstrsGenerator):
    def __init__(self, variables):
        self.variables, self.calls = [variables[at] for at in CHOSEN], 0

    def generate_constrs(self, model, depth=0, npass=0):
        self.calls += 1
        model += mip.xsum(model.translate(self.variables)) <= 1


class Counter(mip.ConstrsGenerator):
    calls = 0

    def generate_constrs(self, model, depth=0, npass=0):
        self.calls += 1


def branch_early(model, passes):
    """Without heuristics, a cut that reaches a wrong node soon shows in the optimum."""
    model.preprocess, model.cut_passes = 0, passes
    cbc_set_parameter(model.solver, "heur", "off")


@both_ways
def test_an_earlier_generator_keeps_being_called(solver):
    driver = solver(BASE)
    driver.model.cuts_generator = earlier = Counter()
    attached = driver.attach()
    assert driver.solve() == OPTIMUM
    assert earlier.calls > 0
    assert attached.stats.cuts > 0
    assert driver.model.cuts_generator is (earlier if solver is Cbc else attached)


@both_ways
def test_a_lazy_generator_keeps_working(solver):
    driver = solver(BASE)
    driver.model.lazy_constrs_generator = lazy = OneOfChosen(driver.x)
    attached = driver.attach()
    for _ in range(2):
        assert driver.solve() == ONE_OF_CHOSEN < OPTIMUM
    assert lazy.calls > 0
    assert attached.stats.cuts > 0


@both_ways
def test_a_stored_lazy_constraint_keeps_working(solver):
    driver = solver(BASE)
    driver.model.add_lazy_constr(mip.xsum(driver.x[at] for at in CHOSEN) <= 1)
    attached = driver.attach()
    for _ in range(2):
        assert driver.solve() == ONE_OF_CHOSEN
    assert attached.stats.cuts > 0


def test_a_special_ordered_set_keeps_working():
    driver = Cbc(BASE)
    driver.model.add_sos([(driver.x[at], at + 1) for at in CHOSEN], 1)
    attached = driver.attach()
    assert driver.solve() == ONE_OF_CHOSEN
    assert attached.cuts


def test_a_start_is_used():
    driver = Cbc(BASE)
    driver.model.start = list(zip(driver.x, BEST.tolist(), strict=True))
    branch_early(driver.model, 1)
    attached = driver.attach()
    driver.model.optimize(max_nodes=0)
    assert driver.model.objective_value == pytest.approx(OPTIMUM)
    assert attached.cuts


def test_results_outlast_the_removal_of_the_cuts():
    driver = Cbc(BASE)
    model, attached = driver.model, driver.attach()
    assert driver.solve() == OPTIMUM
    assert attached.cuts
    assert model.status == mip.OptimizationStatus.OPTIMAL
    assert model.objective_bound == pytest.approx(OPTIMUM)
    slack = BASE.capacities - BASE.matrix @ driver.values()
    assert [row.slack for row in model.constrs] == pytest.approx(slack)
    assert BASE.profits @ [x.xi(0) for x in driver.x] == pytest.approx(OPTIMUM)
    assert model.copy().num_rows == 3


def test_the_relaxation_has_no_cuts():
    plain, driver = Cbc(BASE), Cbc(BASE)
    attached = driver.attach()
    driver.solve()
    assert attached.cuts
    plain.model.optimize(relax=True)
    driver.model.optimize(relax=True)
    assert driver.model.objective_value == pytest.approx(plain.model.objective_value)


def test_max_seconds_stays_as_python_mip_leaves_it():
    plain, driver = Cbc(BASE), Cbc(BASE)
    driver.attach(root_only=True)
    plain.model.optimize(max_seconds=300)
    driver.model.optimize(max_seconds=300)
    assert driver.model.max_seconds == plain.model.max_seconds


def solve_again_without_a_generator():
    """CBC must not keep the address of a callback, since the next one that is made takes it."""
    driver, strays = Cbc(BASE), []
    attached = driver.attach()
    driver.solve()
    attached.detach()
    unrelated = [ffi.callback("void(void *)", strays.append) for _ in range(8)]
    assert driver.solve() == OPTIMUM
    assert not strays, f"CBC made {len(strays)} calls to one of {len(unrelated)} other callbacks"


def test_a_later_solve_calls_no_freed_callback():
    in_subprocess(solve_again_without_a_generator)


def test_cuts_stay_below_the_node_that_made_them(monkeypatch):
    """Each cut gets terms that are 0 at its node, and remove every point that is not below it."""
    add, in_tree = NodeCuts._add, []

    def add_fenced(self, node, cut):
        box = self._constraints(node)
        fence = np.where(box.col_lower == box.col_upper, 100 - 200 * box.col_lower, 0)
        values = fence.copy()
        values[cut.indices] += cut.values
        indices = np.flatnonzero(values).astype(np.int32)
        rhs = cut.rhs + fence @ box.col_lower
        add(self, node, replace(cut, indices=indices, values=values[indices], rhs=rhs))
        in_tree.append(fence.any())

    monkeypatch.setattr(NodeCuts, "_add", add_fenced)
    for seed in range(3, 8):
        case = knapsacks(seed, items=16)
        driver = CbcGenerator(case)
        branch_early(driver.model, 3)
        driver.attach()
        assert driver.solve() == case.optimum()
    assert any(in_tree)


def test_an_empty_row_is_passed_over():
    driver = Cbc(BASE.with_row({}, 1))
    driver.model.preprocess = 0
    attached = driver.attach()
    assert driver.solve() == OPTIMUM
    assert attached.stats.cuts > 0


@both_ways
def test_a_child_is_not_taken_for_the_root(solver):
    """With no cut pass at the root, the first call has depth 0 and pass 0, and a child's bounds."""
    for seed in (6, 11):
        case = knapsacks(seed)
        driver = solver(case)
        branch_early(driver.model, 0)
        driver.attach()
        assert driver.solve() == case.optimum()


def test_a_generator_refuses_other_models():
    with pytest.raises(TypeError, match=r"mip\.Model"):
        exactlift.adapters.mip.CutGenerator("model.mps")
