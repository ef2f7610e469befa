"""Cuts from the sum of capacity rows that share demands."""

import itertools
import math
import pickle
from dataclasses import dataclass, field

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import exactlift

INF = math.inf


@dataclass
class Location:
    """The first columns open the sites, and the others say which site serves which customer."""

    sites: int
    customers: int
    rows: list = field(default_factory=list)

    def __post_init__(self):
        size = self.sites * (1 + self.customers)
        self.x = np.arange(self.sites, size).reshape(self.sites, self.customers)
        self.lower, self.upper, self.integer = np.zeros(size), np.ones(size), np.ones(size)

    def add(self, columns, values, lower=-INF, upper=INF):
        self.rows.append((list(columns), list(values), lower, upper))

    def add_demands(self):
        for columns in self.x.T:
            self.add(columns, [1] * self.sites, 1, 1)
        return self

    def add_capacities(self, loads, capacities):
        for site, row in enumerate(np.broadcast_to(loads, self.x.shape)):
            self.add([*self.x[site], site], [*row, -capacities[site]], upper=0)
        return self

    def separator(self, **options):
        columns, values, lower, upper = zip(*self.rows, strict=True)
        indptr = np.cumsum([0, *map(len, columns)])
        matrix = indptr, np.concatenate(columns), np.concatenate(values).astype(float)
        bounds = lower, upper, self.lower, self.upper, self.integer
        return exactlift.Separator(matrix, *bounds, **{"totals": True, **options})

    def site_cuts(self, opened, **options):
        """The cuts on the sites alone, at a point that spreads the customers evenly."""
        point = np.append(opened, np.full(self.x.size, 1 / self.sites))
        cuts = self.separator(**options).separate(point)
        return [cut for cut in cuts if cut.indices.max() < self.sites]

    def dense(self):
        matrix = np.zeros((len(self.rows), len(self.lower)))
        for at, (columns, values, _, _) in enumerate(self.rows):
            np.add.at(matrix[at], columns, values)
        return LinearConstraint(matrix, *zip(*(row[2:] for row in self.rows), strict=True))


def three_sites(loads=(4, 4, 4), capacity=10):
    return Location(3, len(loads)).add_demands().add_capacities(loads, [capacity] * 3)


TWO_SITES = ["-x0 - x1 - x2 <= -2"]


@pytest.mark.parametrize("method", ["auto", "cover", "exact"])
@pytest.mark.parametrize("whole", [True, False], ids=["single source", "split demand"])
def test_the_open_sites_must_cover_the_total_demand(method, whole):
    model = three_sites()
    model.integer[3:] = whole
    [cut] = model.site_cuts([0.4] * 3, method=method)
    assert ([str(cut)], cut.row) == (TWO_SITES, 3)
    assert model.site_cuts([0.4] * 3, method=method, totals=False) == []


def test_the_rows_of_a_total_count_as_usable():
    model = three_sites()
    model.integer[3:] = False
    assert model.separator(totals=False).stats.usable_rows == 0
    stats = model.separator().stats
    assert (stats.usable_rows, stats.skipped) == (3, {"continuous": 3})


def test_each_resource_has_its_own_total_whatever_the_order_of_the_rows():
    model = three_sites(loads=(1, 1, 2)).add_capacities([4, 4, 4], [10] * 3)
    model.add(model.x[0, :2], [1, 2], upper=2)
    model.rows = [model.rows[at] for at in (9, 3, 6, 0, 4, 7, 1, 5, 8, 2)]
    assert list(map(str, model.site_cuts([0.4] * 3))) == TWO_SITES


def test_sites_that_share_no_demand_are_summed_apart():
    model = Location(4, 2)
    for sites in ([0, 1], [2, 3]):
        for columns in model.x[sites].T:
            model.add(columns, [1, 1], 1)
    model.add_capacities([3, 4], [10] * 4)
    cuts = model.site_cuts([0.35] * 4)
    assert sorted(map(str, cuts)) == ["-x0 - x1 <= -1", "-x2 - x3 <= -1"]


@pytest.mark.parametrize("tolerance", [0, 1e-6])
def test_a_decimal_demand_that_just_fits_one_site_needs_one(tolerance):
    model = Location(3, 2).add_demands().add_capacities([0.25, 0.32], [0.57, 0.57, 0.9])
    cuts = model.site_cuts([0.2] * 3, tolerance=tolerance)
    assert list(map(str, cuts)) == ["-x0 - x1 - x2 <= -1"]


def test_the_tolerance_of_every_summed_row_counts():
    # With a tolerance of 0.01, one site serves 0.99 of each customer and is accepted.
    model = three_sites(loads=(500, 505), capacity=1000)
    model.integer[3:] = False
    assert list(map(str, model.site_cuts([0.4] * 3))) == TWO_SITES
    assert model.site_cuts([0.4] * 3, tolerance=0.01) == []


def test_the_tolerance_of_a_variable_bound_counts():
    # 1000.0005 a <= 1000 z and z <= y hold within 1e-6 at a = y = 1.
    matrix = [[1000.0005, 1, -1000, 0], [0, 0, 1, -1]]
    model = matrix, [-INF] * 2, [0, 0], [0] * 4, [1, 1, 2, 1], [1, 1, 0, 1]
    for tolerance, kept in ((1e-9, False), (1e-6, True)):
        cuts = exactlift.Separator(*model, tolerance=tolerance).separate([0.5, 0, 0.6, 0.6])
        solution = np.array([1, 0, 1, 1])
        assert all(cut.values @ solution[cut.indices] <= cut.rhs for cut in cuts) == kept


def test_a_coefficient_that_rounds_away_on_an_unbounded_column_stops_the_total():
    # The last two columns at 1e9 give the second site room for everyone.
    model = three_sites()
    model.lower, model.upper = np.append(model.lower, [0, 0]), np.append(model.upper, [INF] * 2)
    model.integer = np.append(model.integer, [0, 0])
    for row, added in zip(model.rows[3:], ([1e9, -1e9], [-1e-8] * 2, [-1e9, 1e9]), strict=True):
        row[0].extend([12, 13])
        row[1].extend(added)
    assert model.separator().separate([0.4] * 3 + [1 / 3] * 9 + [0, 0]) == []


def test_columns_may_close_the_sites():
    model = Location(3, 3).add_demands()
    for site, columns in enumerate(model.x):
        model.add([*columns, site], [4, 4, 4, 10], upper=10)
    assert list(map(str, model.site_cuts([0.6] * 3))) == ["x0 + x1 + x2 <= 1"]


def test_rows_that_only_count_are_not_summed():
    model = Location(3, 2).add_demands().add_capacities([1, 1], [1] * 3)
    assert model.separator().stats.usable_rows == 0


def spoil(model, random):
    """One change after which the plain total may no longer hold."""
    column = int(random.choice(model.x.ravel()))
    columns, values, lower, upper = model.rows[at := random.integers(len(model.rows))]
    term = random.integers(len(columns))
    match random.integers(8):
        case 0:
            model.lower[column] = -2
        case 1:
            values[term] *= random.choice([-1, 0, 0.5, 3])
        case 2:
            columns.append(columns[term])
            values.append(values[term] * random.choice([-1, 1]))
        case 3:
            columns.append(column)
            values.append(values[term])
        case 4:
            model.rows.append((list(columns), list(values), lower, upper))
        case 5:
            model.rows[at] = columns, [-0.3 * v for v in values], -0.3 * upper, -0.3 * lower
        case 6:
            model.rows[at] = columns, values, lower - 1, upper + 3
        case 7:
            model.upper[: model.sites] = 2


def test_no_cut_removes_a_solution_of_a_random_model():
    random = np.random.default_rng(1)
    checked = 0
    for whole, _ in itertools.product([True, False], range(150)):
        model = Location(int(random.integers(2, 5)), int(random.integers(2, 5))).add_demands()
        model.integer[model.sites :] = whole
        for _ in range(random.integers(1, 3)):
            loads = random.integers(2, 9, model.customers) + random.integers(0, 2, model.x.shape)
            model.add_capacities(loads, random.integers(6, 18, model.sites))
        for _ in range(random.integers(4)):
            spoil(model, random)
        opened = random.uniform(0.1, 0.8, model.sites)
        for cut in model.site_cuts(opened, groups=bool(random.integers(2))):
            costs = np.zeros(len(model.lower))
            costs[cut.indices] = -cut.values
            bounds = Bounds(model.lower, model.upper)
            best = milp(costs, integrality=model.integer, bounds=bounds, constraints=model.dense())
            if best.status != 2:  # infeasible
                assert -best.fun <= cut.rhs + 1e-4, (model, cut)
                checked += 1
    assert checked > 100


def test_a_pickle_keeps_totals_and_one_without_the_option_still_opens():
    separator = three_sites().separator()
    point = [0.4] * 3 + [1 / 3] * 9
    assert pickle.loads(pickle.dumps(separator)).separate(point) == separator.separate(point)
    del separator.__getstate__()[-1]["totals"]
    plain = three_sites().separator(totals=False).separate(point)
    assert pickle.loads(pickle.dumps(separator)).separate(point) == plain
    assert plain != separator.separate(point)
