"""Capacity models with names, in the spellings that people use, and SciPy's verdict on them."""

import math
from dataclasses import dataclass, field

import highspy
import numpy as np
from scipy.optimize import milp

import exactlift
from exactlift._model import Constraints, as_csr

INF = math.inf
LOAD_SPELLINGS = (
    *("plain", "negated", "scaled", "slack", "load_row", "load_bound", "load_above", "share"),
    *("opened", "links", "count_link", "big_m", "switch", "closing", "load_opened", "sizes"),
)


@dataclass
class Model:
    columns: dict = field(default_factory=dict)
    """For each name, the cost, the bounds, and whether it is an integer."""
    rows: dict = field(default_factory=dict)
    """For each name, the coefficients by name, and the sides."""
    loads: dict = field(default_factory=dict)
    """For each capacity constraint, its items' weights, and its capacity as a function."""

    def variable(self, name, cost=0.0, lower=0, upper=1, integer=True):
        self.columns[name] = [cost, lower, upper, integer]
        return name

    def row(self, name, terms, lower=-INF, upper=INF):
        self.rows[name] = [dict(terms), lower, upper]

    def capacity(self, name, weights, size, spelling="plain"):
        """Adds sum weights <= size. The row with this name is the capacity constraint."""
        y, load, most = f"y_{name}", f"load_{name}", 1e6
        weights, size = {item: float(w) for item, w in weights.items()}, float(size)
        self.loads[name] = weights, lambda _x: size
        if spelling in ("opened", "links", "count_link", "big_m", "switch", "load_opened"):
            self.variable(y, cost=7)
        if spelling in ("opened", "load_opened"):
            self.loads[name] = weights, lambda x: size * x[y]
        if spelling in ("plain", "links", "count_link", "big_m"):
            self.row(name, weights, upper=size)
        match spelling:
            case "negated":
                self.row(name, {item: -w for item, w in weights.items()}, lower=-size)
            case "scaled":
                scaled = {item: w / 7 for item, w in weights.items()}
                self.row(name, scaled, upper=size / 7)
                self.loads[name] = scaled, lambda _x: size / 7
            case "slack":
                self.row(name, weights | {self.variable(load, 0, 0, INF, False): 1}, size, size)
            case "load_row" | "load_above" | "load_opened":
                self.variable(load, 0, 0, INF, False)
                lower = -INF if spelling == "load_above" else 0
                self.row(f"def_{name}", weights | {load: -1}, lower, 0)
                is_opened = spelling == "load_opened"
                self.row(
                    name,
                    {load: 1} | ({y: -size} if is_opened else {}),
                    -INF,
                    size * (not is_opened),
                )
            case "load_bound":
                self.row(name, weights | {self.variable(load, 0, 0, size, False): -1}, 0, 0)
            case "share":
                self.row(name, weights | {self.variable(load, 0, 0, 1, False): -size}, 0, 0)
            case "opened":
                self.row(name, weights | {y: -size}, upper=0)
            case "links":
                for item in weights:
                    self.row(f"link_{name}_{item}", {item: 1, y: -self.columns[item][2]}, upper=0)
            case "count_link":
                count = sum(self.columns[item][2] for item in weights)
                self.row(f"link_{name}", dict.fromkeys(weights, 1) | {y: -count}, upper=0)
            case "big_m":
                self.row(f"link_{name}", weights | {y: -2 * size}, upper=0)
            case "switch":
                self.row(name, weights | {y: most}, upper=size + most)
                self.row(f"link_{name}", weights | {y: -most}, upper=0)
            case "closing":
                self.row(name, weights | {self.variable(y, cost=-7): size}, upper=size)
                self.loads[name] = weights, lambda x: size * (1 - x[y])
            case "sizes":
                small, large = self.variable(f"{y}_small", 4), self.variable(f"{y}_large", 7)
                self.row(name, weights | {small: -size / 2, large: -size}, upper=0)
                self.row(f"one_size_{name}", {small: 1, large: 1}, upper=1)
                self.loads[name] = weights, lambda x: size * (x[small] / 2 + x[large])

    def shuffled(self, random):
        def mixed(entries):
            return {name: entries[name] for name in random.permutation(list(entries)).tolist()}

        return Model(mixed(self.columns), mixed(self.rows), self.loads)

    def arrays(self):
        """The arguments of `exactlift.search`."""
        place = {name: at for at, name in enumerate(self.columns)}
        matrix = np.zeros((len(self.rows), len(place)))
        for at, (terms, _, _) in enumerate(self.rows.values()):
            matrix[at, [place[name] for name in terms]] = list(terms.values())
        costs, *columns = np.array(list(self.columns.values()), float).T
        sides = np.array([row[1:] for row in self.rows.values()], float).T
        return costs, matrix, *sides, *columns

    def constraints(self):
        _, matrix, *bounds, integer = self.arrays()
        names = list(self.rows).__getitem__, list(self.columns).__getitem__
        return Constraints(as_csr(matrix, *matrix.shape), *bounds, integer == 1, *names)

    def search(self, **options):
        return exactlift.search(*self.arrays(), **options)

    def solution(self, rows=slice(None), gap=1e9):
        """SciPy's, for these rows alone. None if they have none."""
        costs, matrix, row_lower, row_upper, lower, upper, integer = self.arrays()
        result = milp(
            costs,
            integrality=integer,
            bounds=(lower, upper),
            constraints=(matrix[rows], row_lower[rows], row_upper[rows]),
            options={"mip_rel_gap": gap},
        )
        assert result.status in (0, 2), result.message
        return result.x

    def highs(self, **options):
        highs = highspy.Highs()
        highs.silent()
        for name, value in options.items():
            highs.setOptionValue(name, value)
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        place = {
            name: highs.addVariable(lower, upper, cost, kinds[integer], name).index
            for name, (cost, lower, upper, integer) in self.columns.items()
        }
        for at, (name, (terms, lower, upper)) in enumerate(self.rows.items()):
            highs.addRow(lower, upper, len(terms), [*map(place.get, terms)], [*terms.values()])
            highs.passRowName(at, name)
        return highs

    def write(self, path):
        self.highs().writeModel(str(path))
        return path


def assignment(weights, sizes, spelling="plain", jobs="binary", allowed=None, costs=None):
    """`weights` is by resource, agent and job, and `sizes` by resource and agent. With the `jobs`
    "quantity", a job's first weight is its demand, and each unit weighs 1."""
    weights, sizes = np.array(weights, float, ndmin=3), np.array(sizes, float, ndmin=2)
    _, agents, count = weights.shape
    allowed = np.ones((agents, count), bool) if allowed is None else allowed
    model = Model()
    for job in range(count):
        demand = weights[0, 0, job] if jobs == "quantity" else 1
        options = [
            model.variable(
                f"x_{agent}_{job}",
                (3 * agent + 5 * job) % 7 if costs is None else costs[agent][job],
                upper=demand,
                integer=jobs in ("binary", "at_least"),
            )
            for agent in np.flatnonzero(allowed[:, job])
        ]
        upper = INF if jobs == "at_least" else demand
        model.row(f"job_{job}", dict.fromkeys(options, 1), demand, upper)
    for resource, agent in np.ndindex(sizes.shape):
        own = {
            f"x_{agent}_{job}": 1 if jobs == "quantity" else weights[resource, agent, job]
            for job in np.flatnonzero(allowed[agent])
        }
        name = f"{('hours', 'memory', 'disk')[resource]}_{agent}"
        model.capacity(name, own, sizes[resource, agent], spelling)
    return model


def workshop(hours=(36, 34, 30)):
    """The tutorial's model, whose optimum is 138."""
    costs = [
        [17, 21, 22, 18, 24, 15, 20, 18],
        [23, 16, 21, 16, 17, 16, 19, 25],
        [16, 20, 16, 25, 24, 16, 17, 19],
    ]
    weights = [
        [8, 15, 14, 23, 8, 16, 8, 25],
        [15, 7, 23, 22, 11, 11, 12, 10],
        [21, 20, 6, 22, 24, 10, 24, 9],
    ]
    return assignment(weights, hours, costs=costs)
