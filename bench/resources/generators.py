"""Models whose agents have several rows each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from bench.kinds.builder import Builder

Random = np.random.Generator


@dataclass
class Assignment:
    """Every job goes to one agent. The shapes are those of costs[agent, job],
    weights[resource, agent, job] and capacities[resource, agent]."""

    costs: NDArray[np.int64]
    weights: NDArray[np.int64]
    capacities: NDArray[np.int64]

    def build(self) -> Builder:
        model = Builder()
        x = model.columns(self.costs)
        for options in x.T:
            model.row((1, options), lower=1, upper=1)
        for weights, capacities in zip(self.weights, self.capacities, strict=True):
            for agent, capacity in enumerate(capacities):
                model.row((weights[agent], x[agent]), upper=capacity)
        return model


def assignment(random: Random, kind: str, agents: int, jobs: int, resources: int) -> Assignment:
    """Types C and D are Chu and Beasley's, with resources drawn independently. In type D light jobs
    cost more. Type Y is D with resources that go together."""
    shape = resources, agents, jobs
    weights = random.integers(5, 26, shape) if kind == "C" else random.integers(1, 101, shape)
    if kind == "Y":
        weights[1:] = np.ceil(weights[0] * random.uniform(0.75, 1.25, shape)[1:])
    if kind == "C":
        costs = random.integers(10, 51, shape[1:])
    else:
        costs = 111 - weights.sum(axis=0) // resources + random.integers(-10, 11, shape[1:])
    return Assignment(costs, weights, (0.8 * weights.sum(axis=2) / agents).astype(np.int64))


def periods(random: Random, shape: tuple[int, int, int, int], *, optional: bool) -> Builder:
    """A job loads its machine from its start to its end, and there is a row for each machine and
    each start. Optional jobs earn about their load times their length. The others must be done."""
    machines, jobs, horizon, longest = shape
    starts = random.integers(0, horizon, jobs)
    lengths = random.integers(longest // 5, longest, jobs)
    loads = random.integers(10, 61, (machines, jobs))
    is_running = [(starts <= time) & (time < starts + lengths) for time in np.unique(starts)]
    peak = max(loads.mean(axis=0)[running].sum() for running in is_running)
    if optional:
        costs = -(loads * lengths * 2 // longest + random.integers(1, 21, loads.shape))
    else:
        costs = 80 - loads + random.integers(-10, 11, loads.shape)
    model = Builder()
    x = model.columns(costs)
    for options in x.T:
        model.row((1, options), lower=0 if optional else 1, upper=1)
    for machine in range(machines):
        capacity = int((0.55 if optional else 0.75) * peak / machines)
        for running in is_running:
            model.row((loads[machine, running], x[machine, running]), upper=capacity)
    return model


def sites(random: Random, count: int, customers: int, resources: int) -> Builder:
    """Sites that cost something to open, and customers with a demand for each resource."""
    demands = random.integers(5, 36, (resources, customers))
    sizes = random.integers(40, 161, count) * random.uniform(0.7, 1.3, (resources, count))
    capacities = np.round(3 * sizes * (demands.sum(axis=1) / sizes.sum(axis=1))[:, None])
    offsets = random.random((count, 1, 2)) - random.random((1, customers, 2))
    model = Builder()
    x = model.columns(np.round(10 * np.linalg.norm(offsets, axis=2) * demands.mean(axis=0)))
    y = model.columns(np.round(random.integers(30, 41, count) * sizes.mean(axis=0) ** 0.5))
    for options in x.T:
        model.row((1, options), lower=1, upper=1)
    for site in range(count):
        for demand, capacity in zip(demands, capacities[:, site], strict=True):
            model.row((demand, x[site]), (-capacity, y[site]), upper=0)
    return model


ASSIGNMENTS: dict[str, tuple[str, int, int, int]] = {
    "{}, {} by {}, {} resources".format(*shape): shape
    for shape in [
        ("C", 10, 100, 2),
        ("C", 10, 60, 3),
        ("C", 8, 40, 4),
        ("D", 6, 40, 2),
        ("D", 5, 30, 3),
        ("Y", 6, 50, 3),
    ]
}

_PERIODS = {
    "long jobs, 4 by 40": (4, 40, 40, 20),
    "short jobs, 4 by 150": (4, 150, 200, 15),
    "long jobs, 8 by 100": (8, 100, 60, 30),
}

OTHERS: dict[str, Callable[[Random], Builder]] = {
    "optional " * optional + name: partial(periods, shape=shape, optional=optional)
    for name, shape in _PERIODS.items()
    for optional in (False, True)
}
OTHERS["sites, 20 by 50, 2 resources"] = partial(sites, count=20, customers=50, resources=2)
