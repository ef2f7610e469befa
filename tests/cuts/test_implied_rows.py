"""Tightened big-M rows and the rows that they imply, as cuts."""

import itertools
import json
import subprocess
import sys

import highspy
import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import exactlift
from bench.common.data import read_task
from exactlift._cuts.implied_rows import ImpliedRows
from exactlift._model import Constraints, as_csr
from exactlift._solvers.backend import SolverSettings
from exactlift._solvers.table import SOLVERS
from public_data import needs_data
from solver_models import Cbc, Highs, Scip, problem

SITES = 3


def pool_of(matrix, *vectors, tolerance=1e-6, seconds=np.inf):
    *bounds, integer = (np.array(vector, dtype=float) for vector in vectors)
    matrix = np.array(matrix, dtype=float)
    constraints = Constraints(as_csr(matrix, *matrix.shape), *bounds, integer == 1)
    return ImpliedRows(constraints, tolerance, seconds)


def all_cuts(pool):
    return [pool._cut(at, 0.0) for at in range(len(pool))]


def spelled_network(seed):
    """Flows from sites to customers, in the spellings that people use. The first columns are the
    sites' binaries, and the next one may be an integer."""
    random = np.random.default_rng(seed)
    customers, digits = random.integers(1, 4), random.choice([0, 2, 15])
    size = SITES + SITES * customers
    flows = np.arange(SITES, size).reshape(SITES, customers)
    lower, upper = np.zeros(size), np.append(np.ones(SITES), np.full(flows.size, np.inf))
    integer, rows = np.arange(size) < SITES, []
    if random.random() < 0.3:
        integer[SITES], upper[SITES] = True, 3

    def number(low, high, count=None):
        return np.round(random.uniform(low, high, count), digits)

    def add(columns, values, low, high):
        row = np.zeros(size)
        row[columns] = values
        factor = random.choice([1, 1, -1, 0.1, -7, 1 / 3])
        rows.append((factor * row, *sorted([factor * low, factor * high])))

    for column in flows.T:
        demand = number(2, 9)
        add(column, 1, random.choice([demand, -np.inf]), demand)
    for site, served in enumerate(flows):
        weights = number(1, 3, customers) if random.random() < 0.5 else np.ones(customers)
        capacity, leak = number(8, 30), random.choice([0, 0, 0, 0.01, 2])
        big = random.choice([capacity, 100, 1e4])
        if random.random() < 0.7:
            add([*served, site], [*weights, -big], -np.inf, leak)
        else:
            add([*served, site], [*weights, big], -np.inf, big + leak)
        for _ in range(random.integers(3)):
            add(served, weights, -np.inf, capacity + number(0, 3))
    for column in flows.flat[1:]:
        kind = random.integers(8)
        if kind == 0:
            upper[column] = number(1, 6)
        elif kind == 1:
            add([column], 1, -np.inf, number(1, 6))
        elif kind == 2:
            lower[column] = -0.02
    matrix, row_lower, row_upper = map(np.array, zip(*rows, strict=True))
    flip = np.where(~integer & (random.random(size) < 0.2), -1, 1)
    lower, upper = np.sort([flip * lower, flip * upper], axis=0)
    return matrix * flip, row_lower, row_upper, lower, upper, integer


def worst_excess(model, cuts, tolerance):
    """Over all points within the tolerance. For each value of the integers, one LP holds a copy of
    the model for each cut."""
    matrix, row_lower, row_upper, lower, upper, integer = model

    def widened(bounds, sign):
        allowance = tolerance * np.clip(np.abs(bounds), 1, 1e20)
        return np.tile(bounds + sign * allowance, (len(cuts), 1))

    dense = np.zeros((len(cuts), len(lower)))
    for row, cut in zip(dense, cuts, strict=True):
        row[cut.indices] = cut.values
    copies = sparse.block_diag([matrix] * len(cuts))
    rows = LinearConstraint(copies, widened(row_lower, -1).ravel(), widened(row_upper, 1).ravel())
    low, high, worst = widened(lower, -1), widened(upper, 1), -np.inf
    for values in itertools.product(*(range(int(most) + 1) for most in upper[integer])):
        low[:, integer] = high[:, integer] = values
        result = milp(-dense.ravel(), constraints=rows, bounds=Bounds(low.ravel(), high.ravel()))
        assert result.status in (0, 2)
        if result.status == 0:
            reached = (dense * result.x.reshape(dense.shape)).sum(axis=1)
            worst = max(worst, (reached - [cut.rhs for cut in cuts]).max())
    return worst


@pytest.mark.parametrize("tolerance", [0, 1e-6, 1e-3])
def test_every_cut_holds_at_every_point_within_the_tolerance(tolerance):
    excesses = []
    for seed in range(40):
        model = spelled_network(seed)
        if cuts := all_cuts(pool_of(*model, tolerance=tolerance)):
            assert all((np.diff(cut.indices) > 0).all() for cut in cuts)
            assert all(model[0][cut.row, cut.indices].any() for cut in cuts)
            excesses.append(worst_excess(model, cuts, tolerance))
    assert max(excesses) <= 1e-9
    assert np.count_nonzero(np.array(excesses) > -1e-9) >= 30  # so they are no looser than needed


def two_flows(big_m_row, rhs=0, **options):
    """x0 <= 4 and x1 <= 9 by rows 0 and 1, a capacity of 10, and row 3 on the binary x2."""
    matrix = [[1, 0, 0], [0, 1, 0], [1, 1, 0], big_m_row]
    columns = [0] * 3, [np.inf, np.inf, 1], [0, 0, 1]
    return pool_of(matrix, [-np.inf] * 4, [4, 9, 10, rhs], *columns, tolerance=0, **options)


def test_a_capacity_is_merged_with_its_opening_row_which_then_bounds_each_flow():
    assert {str(cut) for cut in all_cuts(two_flows([1, 1, -1000]))} == {
        "x0 + x1 - 10 x2 <= 0",
        "x0 - 4 x2 <= 0",
        "x1 - 9 x2 <= 0",
    }
    assert {str(cut) for cut in all_cuts(two_flows([1, 1, 1000], 1000))} == {
        "x0 + x1 + 10 x2 <= 10",
        "x0 + 4 x2 <= 4",
        "x1 + 9 x2 <= 9",
    }


def test_only_violated_rows_leave_the_pool_and_each_names_its_row():
    (cut,) = two_flows([1, 1, -1000]).violated_by([4, 0, 0.5])
    assert (str(cut), cut.row, cut.violation) == ("x0 - 4 x2 <= 0", 3, 2)
    assert cut.efficacy == pytest.approx(2 / 17**0.5)


def test_a_big_m_shrinks_and_a_whole_row_stays_whole():
    (cut,) = all_cuts(pool_of([[2, 3, -99]], [-np.inf], [0], [0] * 3, [1] * 3, [1] * 3))
    assert str(cut) == "2 x0 + 3 x1 - 5 x2 <= 0"


def test_a_cut_prints_its_fractions():
    cut = exactlift.Cut(np.array([0, 1]), np.array([1, -2.5]), 0.25, 0, 0, 0)
    assert str(cut) == "x0 - 2.5 x1 <= 0.25"


def test_the_pool_is_empty_without_an_opening_row_or_without_time():
    plain = pool_of([[5, 6, 7]], [-np.inf], [12], [0] * 3, [1] * 3, [1] * 3)
    assert len(plain) == len(two_flows([1, 1, -1000], seconds=0)) == 0
    assert plain.violated_by([1, 1, 1]) == []


def warehouses(sites=6, customers=12):
    random = np.random.default_rng(0)
    demands = random.integers(5, 30, customers)
    loads = np.kron(np.eye(sites), np.ones(customers))
    matrix = np.block(
        [
            [-1e4 * np.eye(sites), loads],
            [np.zeros((sites, sites)), loads],
            [np.zeros((customers, sites)), -np.tile(np.eye(customers), sites)],
        ]
    )
    costs = np.append(random.integers(200, 300, sites), random.integers(1, 20, sites * customers))
    sides = np.concatenate([np.zeros(sites), random.integers(90, 150, sites), -demands])
    upper = np.append(np.ones(sites), np.tile(demands, sites))
    return problem(-costs, matrix, sides, upper, tuple(range(sites, len(costs))))


def flow_cuts(cuts):
    return [cut for cut in cuts if len(cut.indices) == 2 and cut.indices[1] >= 6]


@pytest.mark.filterwarnings("ignore:exactlift stopped SCIP")
@pytest.mark.parametrize("solver", [Highs, Scip])
def test_highs_and_scip_get_them_and_check_checks_them(solver):
    plain, driver = solver(warehouses()), solver(warehouses())
    optimum = plain.solve()
    attached = driver.attach(check=plain.values())
    assert driver.solve() == pytest.approx(optimum)
    assert flow_cuts(attached.cuts)

    flows_from_closed_sites = np.append(np.zeros(6), warehouses().upper[6:])
    attached = solver(warehouses()).attach(check=flows_from_closed_sites)
    with pytest.raises(exactlift.CutCheckError, match=r"a cut from row \d+ \(limit"):
        attached.solve()


def test_cbc_gets_none():
    optimum, driver = Cbc(warehouses()).solve(), Cbc(warehouses())
    attached = driver.attach(search=False)
    assert driver.solve() == pytest.approx(optimum)
    assert not flow_cuts(attached.cuts)


@needs_data
def test_cbc_keeps_the_optimum_that_its_preprocessing_would_lose_on_them():
    backend = SOLVERS["cbc"].module("load")
    model = backend.load(read_task("egout"), SolverSettings())
    exactlift.attach(model)
    assert backend.run(model, 60).objective == pytest.approx(568.1007)


@pytest.mark.parametrize("solver", [Highs, Scip])
@pytest.mark.parametrize("keywords", [{"method": "cover"}, {"max_rounds": 0}])
def test_they_stay_out_on_request(solver, keywords):
    driver = solver(warehouses())
    attached = driver.attach(**keywords)
    driver.solve()
    assert not flow_cuts(attached.cuts)


def test_they_stay_out_where_the_bound_hardly_moves():
    driver = Highs(warehouses().beside(problem([1e8], [[1]], [1])))
    attached = driver.attach()
    driver.solve()
    assert not flow_cuts(attached.cuts)


def test_strengthen_writes_them(tmp_path):
    plain, given, strong = Highs(warehouses()), tmp_path / "given.mps", tmp_path / "strong.mps"
    plain.model.writeModel(str(given))
    command = [sys.executable, "-m", "exactlift", "strengthen", given, "-o", strong, "--json"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    optimum = plain.solve()
    assert 0 <= report["bound"] - optimum < 0.2 * (report["lp_bound"] - optimum)

    model = highspy.Highs()
    model.silent()
    model.readModel(str(strong))
    assert model.getNumRow() == plain.model.getNumRow() + report["cuts"]
    for relaxed, value in (True, report["bound"]), (False, optimum):
        model.setOptionValue("solve_relaxation", relaxed)
        model.run()
        assert model.getObjectiveValue() == pytest.approx(value)
