"""Models with interchangeable bins, generated in the spellings that people use."""

from collections.abc import Callable
from functools import partial

import numpy as np

from bench.kinds.builder import Builder, Columns

Random = np.random.Generator


def open_bins(
    model: Builder, x: Columns, y: Columns, load: tuple[Columns, Columns], link: str
) -> None:
    """`x` has a row for each bin, and `load` holds the weights and the capacities."""
    weights, capacities = load
    for cells, opener, capacity in zip(x, y, capacities, strict=True):
        if link == "capacity":
            model.row((weights, cells), (-capacity, opener), upper=0)
            continue
        model.row((weights, cells), upper=capacity)
        if link == "none":
            continue
        for group in cells if link == "each" else [cells]:
            model.row((1, group), (-np.size(group), opener), upper=0)


def break_symmetry(model: Builder, x: Columns, y: Columns, weights: Columns, how: str) -> None:
    for at in range(1, len(x)):
        if how == "openers":
            model.row((1, y[at - 1]), (-1, y[at]), lower=0)
        if how == "loads":
            model.row((weights, x[at - 1]), (-weights, x[at]), lower=0)
        if how == "triangle":
            model.row((1, x[at, :at]), upper=0)
    if how == "first":
        model.row((1, x[0, 0]), lower=1, upper=1)


def bin_packing(
    random: Random,
    *,
    items: int = 70,
    link: str = "capacity",
    symmetry: str = "",
    bins: int = 36,
    at_least: bool = False,
    pairs: int = 0,
) -> Builder:
    model, weights = Builder(), random.integers(220, 560, items)
    x, y = model.columns(np.zeros((bins, items))), model.columns(np.ones(bins))
    for cells in x.T:
        model.row((1, cells), lower=1, upper=np.inf if at_least else 1)
    open_bins(model, x, y, (weights, np.full(bins, 1000)), link)
    break_symmetry(model, x, y, weights, symmetry)
    for pair in [random.choice(items, 2, replace=False) for _ in range(pairs)]:
        for cells in x:
            model.row((1, cells[pair]), upper=1)
    return model


def no_openers(random: Random, *, bins: int = 20) -> Builder:
    """Whether the items fit: each bin was cut into three."""
    model, pieces = Builder(), random.integers(250, 375, (2, bins))
    weights = random.permutation(np.concatenate([*pieces, 1000 - pieces.sum(axis=0)]))
    x = model.columns(np.zeros((bins, len(weights))))
    for cells in x.T:
        model.row((1, cells), lower=1, upper=1)
    for cells in x:
        model.row((weights, cells), upper=1000)
    return model


def cutting_stock(random: Random, *, lengths: int = 14, at_least: bool = True) -> Builder:
    model = Builder()
    weights, demands = random.integers(900, 3400, lengths), random.integers(5, 16, lengths)
    bars = int(1.3 * (weights @ demands) / 6000)
    x, y = model.columns(np.zeros((bars, lengths)), np.inf), model.columns(np.ones(bars))
    for cells, demand in zip(x.T, demands, strict=True):
        model.row((1, cells), lower=demand, upper=np.inf if at_least else demand)
    open_bins(model, x, y, (weights, np.full(bars, 6000)), "capacity")
    return model


def bin_sizes(random: Random, *, items: int = 50, chosen: bool = False) -> Builder:
    """Either there are bins of each size, or a size is `chosen` for each bin."""
    model, weights = Builder(), random.integers(150, 600, items)
    capacities, costs, each = np.array([700, 1000, 1300]), np.array([80, 105, 130]), items // 3
    x = model.columns(np.zeros((2 * each if chosen else 3 * each, items)))
    for cells in x.T:
        model.row((1, cells), lower=1, upper=1)
    if not chosen:
        y = model.columns(costs.repeat(each))
        open_bins(model, x, y, (weights, capacities.repeat(each)), "capacity")
        return model
    for cells, sizes in zip(x, model.columns(np.tile(costs, (len(x), 1))), strict=True):
        model.row((weights, cells), (-capacities, sizes), upper=0)
        model.row((1, sizes), upper=1)
    return model


def identical_machines(random: Random, *, jobs: int = 45, symmetry: str = "") -> Builder:
    model, times = Builder(), random.integers(100, 1000, jobs)
    x = model.columns(np.zeros((jobs // 4, jobs)))
    makespan = model.columns([1], times.sum())
    for cells in x.T:
        model.row((1, cells), lower=1, upper=1)
    for cells in x:
        model.row((times, cells), (-1, makespan), upper=0)
    break_symmetry(model, x, makespan, times, symmetry)
    return model


def multiple_knapsack(random: Random, *, items: int = 60, alike: bool = False) -> Builder:
    model, weights, sacks = Builder(), random.integers(10, 1000, items), items // 5
    profits = np.maximum(weights + random.integers(-100, 101, items), 1)
    shares = np.ones(sacks) if alike else random.uniform(0.8, 1.2, sacks)
    x = model.columns(np.tile(-profits, (sacks, 1)))
    for cells in x.T:
        model.row((1, cells), upper=1)
    for cells, share in zip(x, shares, strict=True):
        model.row((weights, cells), upper=int(share * weights.sum() / 2 / sacks))
    return model


KINDS: dict[str, Callable[..., Builder]] = {
    "bin packing, `load <= capacity * y`": bin_packing,
    "with `x <= y`": partial(bin_packing, link="each"),
    "with `sum(x) <= M * y`": partial(bin_packing, link="sum"),
    "with demands as `>=`": partial(bin_packing, at_least=True),
    "with a bin for every item": partial(bin_packing, bins=70),
    "with ordered `y`": partial(bin_packing, symmetry="openers"),
    "with ordered loads": partial(bin_packing, symmetry="loads"),
    "with item 1 in bin 1": partial(bin_packing, symmetry="first"),
    "with item i in the first i bins": partial(bin_packing, symmetry="triangle"),
    "with pairs that stay apart": partial(bin_packing, pairs=60),
    "with no `y`: do they fit?": no_openers,
    "cutting stock": cutting_stock,
    "cutting stock, demands as `=`": partial(cutting_stock, at_least=False),
    "bins of three sizes": bin_sizes,
    "a size chosen for each bin": partial(bin_sizes, chosen=True),
    "identical machines": identical_machines,
    "identical machines, ordered loads": partial(identical_machines, symmetry="loads"),
    "multiple knapsack": multiple_knapsack,
    "multiple knapsack, all alike": partial(multiple_knapsack, alike=True),
}


def generate(kind: str, seed: int, **size: int) -> Builder:
    return KINDS[kind](np.random.default_rng(seed), **size)
