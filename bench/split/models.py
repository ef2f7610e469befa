"""Location with split demand, from a table of numbers to a model in one of many spellings."""

import gzip
import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from exactlift._advice.task import Task
from exactlift._model import Constraints, Objective


@dataclass(frozen=True)
class Table:
    costs: np.ndarray
    """For one unit, by site and customer."""
    demands: np.ndarray
    capacities: np.ndarray
    openings: np.ndarray


def read_table(path: Path) -> Table:
    numbers = np.array(gzip.decompress(path.read_bytes()).split(), float)
    customers, sites = int(numbers[0]), int(numbers[1])
    demands, capacities, openings, costs = np.split(
        numbers[2:], np.cumsum([customers, sites, sites])
    )
    return Table(costs.reshape(sites, customers), demands, capacities, openings)


def draw_table(sites: int, customers: int, seed: int, spare: float = 4) -> Table:
    """Points in a square, after Cornuéjols, Sridharan and Thizy. All sites together have `spare`
    times the capacity that is needed."""
    random = np.random.default_rng([seed, sites, customers])
    offsets = random.random((sites, 1, 2)) - random.random((1, customers, 2))
    demands = random.integers(5, 36, customers).astype(float)
    sizes = random.uniform(10, 160, sites)
    capacities = np.round(sizes * spare * demands.sum() / sizes.sum())
    openings = random.uniform(0, 90, sites) + random.uniform(100, 110, sites) * np.sqrt(sizes)
    costs = np.round(10 * np.linalg.norm(offsets, axis=2), 2)
    return Table(costs, demands, capacities, np.round(openings))


@dataclass(frozen=True)
class Spelling:
    shares: bool = False
    integer: bool = False
    links: bool = False
    """Whether it has the rows `x <= y`."""
    big_m: bool = False
    at_least: bool = False
    decimal: bool = False
    shortage: bool = False
    limit: bool = False
    budget: bool = False
    sizes: bool = False
    missing: bool = False
    capacities: bool = True
    profit: bool = False
    always_open: bool = False
    whole: float = 0
    """The share of the customers that may not be split."""
    scaled: bool = False
    total: bool = False
    """Whether the objective is a variable that a row defines."""
    products: int = 1
    product_capacities: bool = False
    plants: int = 0
    least_load: bool = False


SPELLINGS = {
    "quantities": Spelling(),
    "quantities, x <= y": Spelling(links=True),
    "shares": Spelling(shares=True),
    "shares, x <= y": Spelling(shares=True, links=True),
    "integer quantities": Spelling(integer=True),
    "big M": Spelling(big_m=True),
    "demands as >=, decimal": Spelling(at_least=True, decimal=True),
    "shortage": Spelling(shortage=True),
    "limit on sites": Spelling(limit=True),
    "budget": Spelling(budget=True),
    "three sizes": Spelling(sizes=True),
    "missing lanes": Spelling(missing=True),
    "no capacities, big M": Spelling(capacities=False, big_m=True),
    "profit": Spelling(profit=True),
    "sites always open": Spelling(always_open=True),
    "a fifth not split": Spelling(shares=True, whole=0.2),
    "scaled rows, total cost": Spelling(scaled=True, total=True),
}
FURTHER_ROWS = {
    "three products": Spelling(products=3),
    "three products, a capacity for each": Spelling(products=3, product_capacities=True),
    "two levels": Spelling(plants=5),
    "two levels, three products": Spelling(plants=5, products=3),
    "least loads": Spelling(least_load=True),
}


class Arrays:
    """Collects columns and rows in bulk."""

    def __init__(self) -> None:
        self.columns: list[np.ndarray] = []
        self.rows: list[tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]] = []
        self.count = 0

    def add(
        self, cost: ArrayLike, upper: ArrayLike = math.inf, integer: ArrayLike = 0
    ) -> np.ndarray:
        """Returns their numbers, in the shape of the costs."""
        parts = np.broadcast_arrays(cost, 0.0, upper, integer)
        self.columns.append(np.array([part.ravel() for part in parts], float))
        self.count += parts[0].size
        return np.arange(self.count - parts[0].size, self.count).reshape(parts[0].shape)

    def constrain(
        self,
        *terms: tuple[np.ndarray, ArrayLike],
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
    ) -> None:
        """One row for each first index of the terms' columns. A column of -1 is left out."""
        count = len(terms[0][0])
        columns = np.hstack([own.reshape(count, -1) for own, _ in terms])
        values = np.hstack([np.broadcast_to(a, own.shape).reshape(count, -1) for own, a in terms])
        sides = np.broadcast_to(lower, count), np.broadcast_to(upper, count)
        self.rows.append((columns, values.astype(float), *sides))

    def scale_rows(self, random: np.random.Generator) -> None:
        for at, (columns, values, lower, upper) in enumerate(self.rows):
            factors = random.choice([-2, -1, 0.1, 1, 3], len(columns))
            sides = np.sort([lower * factors, upper * factors], axis=0)
            self.rows[at] = columns, values * factors[:, None], sides[0], sides[1]

    def define_total(self) -> None:
        costs = np.hstack(self.columns)[0]
        for part in self.columns:
            part[0] = 0
        paid = np.flatnonzero(costs)
        self.constrain((paid[None], costs[paid]), (self.add([1.0]), -1), lower=0, upper=0)

    def task(self, maximise: bool) -> Task:
        costs, lower, upper, integer = np.hstack(self.columns)
        lengths = np.concatenate([(columns >= 0).sum(axis=1) for columns, *_ in self.rows])
        matrix = (
            np.r_[0, np.cumsum(lengths)],
            np.concatenate([columns[columns >= 0] for columns, *_ in self.rows]),
            np.concatenate([values[columns >= 0] for columns, values, *_ in self.rows]),
        )
        least, most = (np.concatenate([row[at] for row in self.rows], dtype=float) for at in (2, 3))
        constraints = Constraints(matrix, least, most, lower, upper, integer == 1)
        return Task(constraints, Objective(-costs if maximise else costs, 0.0, maximise))


class Writer:
    """Writes one table in one spelling. Products lie side by side, like further customers."""

    def __init__(self, table: Table, how: Spelling, seed: int) -> None:
        self.how, self.random, self.model = how, np.random.default_rng(seed), Arrays()
        self.table = self._with_products(table)
        self.sites, self.customers = self.table.costs.shape
        self.per_lane = self.table.demands if how.shares else np.ones(self.customers)
        """The quantity in one unit of each customer's lanes."""
        self.needed = self.table.demands.sum() / self.table.capacities.mean()
        """About how many sites must open."""
        self.sizes = np.array([0.6, 1, 1.6] if how.sizes else [1])
        self.opening_costs = self.table.openings[:, None] * np.round(self.sizes**0.8, 2)
        if how.limit or how.budget:
            self.opening_costs /= 5  # so that more sites would open than may
        self.gates = self.model.add(self.opening_costs, 1, 1)
        if how.always_open:
            self.model.columns[0][1, : max(1, round(self.needed / 5)) * len(self.sizes)] = 1
        self.lanes = self._add_lanes()

    def _with_products(self, table: Table) -> Table:
        count, demands = self.how.products, table.demands
        if count > 1:
            parts = self.random.uniform(0.3, 1.7, (count, len(demands))) / count
            rates = np.repeat(1 + 0.25 * np.arange(count), len(demands))
            demands = np.round(demands * parts).clip(1).ravel()
            table = replace(table, costs=np.tile(table.costs, count) * rates)
        if self.how.decimal:
            demands = np.round(demands + self.random.uniform(-0.5, 0.5, len(demands)), 2)
        return replace(table, demands=demands)

    def _add_lanes(self) -> np.ndarray:
        how, costs = self.how, self.table.costs
        if how.profit:
            costs = costs - np.round(self.random.uniform(8, 30, self.customers), 1)
        exists = np.ones(costs.shape, bool)
        if how.missing:
            exists = (self.random.random(costs.shape) < 0.6) & (costs < np.median(costs) * 1.3)
            np.put_along_axis(exists, np.argsort(costs, axis=0)[:3], True, axis=0)
        integer = (self.random.random(self.customers) < how.whole) | how.integer
        lanes = np.full(costs.shape, -1)
        lanes[exists] = self.model.add(
            (costs * self.per_lane)[exists],
            1 if how.shares else math.inf,
            np.broadcast_to(integer, costs.shape)[exists],
        )
        return lanes

    def write(self) -> Task:
        self._add_demands()
        self._add_sites()
        self._add_rows_on_gates()
        if self.how.plants:
            self._add_plants()
        if self.how.total:
            self.model.define_total()
        if self.how.scaled:
            self.model.scale_rows(self.random)
        return self.model.task(self.how.profit)

    def _add_demands(self) -> None:
        how, side = self.how, self.table.demands / self.per_lane
        terms = [(self.lanes.T, 1)]
        if how.shortage:
            terms.append((self.model.add(100 * self.per_lane), 1))
        lower, upper = -math.inf if how.profit else side, math.inf if how.at_least else side
        self.model.constrain(*terms, lower=lower, upper=upper)

    def _add_sites(self) -> None:
        how, model, load = self.how, self.model, (self.lanes, self.per_lane)
        capacities = np.round(self.table.capacities[:, None] * self.sizes)
        if how.big_m:
            model.constrain(load, (self.gates, -math.ceil(self.table.demands.sum())), upper=0)
        if how.big_m and how.capacities:
            model.constrain(load, upper=self.table.capacities)
        elif how.capacities:
            model.constrain(load, (self.gates, -capacities), upper=0)
        if how.least_load:
            model.constrain(load, (self.gates, -np.round(0.8 * capacities)), lower=0)
        if how.product_capacities:
            for own in np.split(np.arange(self.customers), how.products):
                room = (self.gates, -np.round(capacities * 1.2 / how.products))
                model.constrain((self.lanes[:, own], self.per_lane[own]), room, upper=0)
        if how.links:
            sites, customers = np.nonzero(self.lanes >= 0)
            most = (self.table.demands / self.per_lane)[customers, None]
            model.constrain((self.lanes[sites, customers], 1), (self.gates[sites], -most), upper=0)

    def _add_rows_on_gates(self) -> None:
        how, gates = self.how, self.gates.reshape(1, -1)
        if how.sizes:
            self.model.constrain((self.gates, 1), upper=1)
        # Both are a little above the least that covers the demand, so that they tend to bind.
        order = np.argsort(-self.table.capacities)
        fewest = np.searchsorted(np.cumsum(self.table.capacities[order]), self.table.demands.sum())
        if how.limit:
            self.model.constrain((gates, 1), upper=fewest + 2)
        if how.budget:
            most = round(1.05 * self.opening_costs[order[: fewest + 1]].mean(axis=1).sum())
            self.model.constrain((gates, self.opening_costs.ravel()), upper=most)

    def _add_plants(self) -> None:
        count = self.how.plants
        distances = np.round(self.random.uniform(1, 6, (count, self.sites)), 2)
        for own in np.split(np.arange(self.customers), self.how.products):
            inflow = self.model.add(distances)
            outflow = (self.lanes[:, own], -self.per_lane[own])
            self.model.constrain((inflow.T, 1), outflow, lower=0, upper=0)
            shares = self.random.uniform(1, 1.6, count) / count
            self.model.constrain(
                (inflow, 1), upper=np.round(shares * self.table.demands[own].sum())
            )


def write(table: Table, how: Spelling, seed: int = 0) -> Task:
    return Writer(table, how, seed).write()
