"""Models whose interchangeable bins have several resources."""

from collections.abc import Callable
from functools import partial

import numpy as np

from bench.kinds.builder import Builder, Columns
from bench.packing.models import Random, break_symmetry, open_bins


def _place_each(model: Builder, bins: int, items: int) -> Columns:
    x = model.columns(np.zeros((bins, items)))
    for cells in x.T:
        model.row((1, cells), lower=1, upper=1)
    return x


def _packing(sizes: Columns, capacities: Columns, costs: Columns, link: str, order: str) -> Builder:
    """`sizes` has a row for each item, and `capacities` one for each bin."""
    model = Builder()
    x, y = _place_each(model, len(costs), len(sizes)), model.columns(costs)
    for resource in range(sizes.shape[1]):
        own_link = link if resource == 0 or link == "capacity" else "none"
        open_bins(model, x, y, (sizes[:, resource], capacities[:, resource]), own_link)
    for cost in np.unique(costs):
        break_symmetry(model, x[costs == cost], y[costs == cost], sizes[:, 0], order)
    return model


def _virtual_machines(random: Random, items: int) -> Columns:
    cores = random.choice(
        [1, 2, 4, 6, 8, 12, 16], items, p=[0.1, 0.25, 0.28, 0.06, 0.2, 0.05, 0.06]
    )
    return np.column_stack([cores, np.minimum(cores * random.choice([2, 4, 8], items), 64)])


SERVERS = np.array([[30, 120], [46, 250], [94, 380]])
SERVER_COSTS = np.array([410, 590, 1020])


def servers(
    random: Random, *, items: int = 150, link: str = "capacity", order: str = "", gpus: bool = False
) -> Builder:
    """With `gpus`, some machines need one, and only the largest servers have any."""
    sizes, types = _virtual_machines(random, items), SERVERS
    if gpus:
        sizes = np.column_stack([sizes, np.arange(items) < max(items // 12, 2)])
        types = np.column_stack([types, [0, 0, 4]])
    counts = [items // 14 + 1, items // 18 + 1, items // 36 + 1]
    return _packing(sizes, types.repeat(counts, axis=0), SERVER_COSTS.repeat(counts), link, order)


def chosen_servers(random: Random, *, items: int = 100) -> Builder:
    model, sizes = Builder(), _virtual_machines(random, items)
    x = _place_each(model, items // 5, items)
    for cells, types in zip(x, model.columns(np.tile(SERVER_COSTS, (len(x), 1))), strict=True):
        model.row((1, types), upper=1)
        for needs, capacities in zip(sizes.T, SERVERS.T, strict=True):
            model.row((needs, cells), (-capacities, types), upper=0)
    return model


def _shipments(random: Random, items: int) -> Columns:
    """Kilograms, and cubic metres with one decimal."""
    return np.column_stack(
        [random.integers(1500, 11000, items), random.integers(50, 380, items) / 10]
    )


def trucks(random: Random, *, items: int = 70, order: str = "", stops: int = 0) -> Builder:
    sizes, capacity, bins = _shipments(random, items), [24000, 82], items // 3 + 2
    if stops:
        sizes, capacity = np.column_stack([sizes, np.ones(items)]), [*capacity, stops]
    return _packing(sizes, np.tile(capacity, (bins, 1)), np.ones(bins, int), "capacity", order)


def mixed_fleet(random: Random, *, items: int = 50) -> Builder:
    capacities, each = np.array([[24000, 82], [12000, 50], [7500, 35]]), items // 4 + 1
    costs = np.repeat([900, 560, 380], each)
    return _packing(
        _shipments(random, items), capacities.repeat(each, axis=0), costs, "capacity", ""
    )


def cooled_trucks(random: Random, *, items: int = 70) -> Builder:
    """Every third load is frozen, and only every second truck can take it."""
    model = trucks(random, items=items)
    for cell in np.arange((items // 3 + 2) * items).reshape(-1, items)[::2, ::3].ravel():
        model.highs.changeColBounds(cell, 0, 0)
    return model


def too_few_trucks(random: Random, *, items: int = 40) -> Builder:
    model, sizes = Builder(), _shipments(random, items)
    profits = (sizes @ [0.02, 6] * random.uniform(0.8, 1.2, items)).round()
    x = model.columns(np.tile(-profits, (max(items // 6, 2), 1)))
    for cells in x.T:
        model.row((1, cells), upper=1)
    for cells in x:
        for needs, capacity in zip(sizes.T, (24000, 82), strict=True):
            model.row((needs, cells), upper=capacity)
    return model


def timed_jobs(random: Random, *, items: int = 80, periods: int = 40) -> Builder:
    """A machine has a row for each period, with the jobs that run in it."""
    starts, loads = random.integers(0, periods, items), random.integers(10, 60, items)
    ends, times = starts + random.integers(5, 25, items), np.arange(periods)[:, None]
    sizes, bins = (loads * ((starts <= times) & (times < ends))).T, items // 4 + 2
    return _packing(sizes, np.full((bins, periods), 100), np.ones(bins, int), "capacity", "")


def machines_with_memory(random: Random, *, items: int = 40) -> Builder:
    model, times, memory = Builder(), *random.integers(20, 200, (2, items))
    x, makespan = _place_each(model, items // 4, items), model.columns([1], times.sum())
    for cells in x:
        model.row((memory, cells), upper=int(1.1 * memory.sum() / len(x)))
        model.row((times, cells), (-1, makespan), upper=0)
    return model


KINDS: dict[str, Callable[..., Builder]] = {
    "servers of three types": servers,
    "servers, with `x <= y`": partial(servers, link="each"),
    "servers, with ordered `y`": partial(servers, order="openers"),
    "servers, some with GPUs": partial(servers, gpus=True),
    "a type chosen for each server": chosen_servers,
    "trucks with weight and volume": trucks,
    "trucks, with ordered loads": partial(trucks, order="loads"),
    "trucks, item i in the first i": partial(trucks, order="triangle"),
    "trucks with at most 4 stops": partial(trucks, stops=4),
    "trucks of three types": mixed_fleet,
    "trucks, half of them cooled": cooled_trucks,
    "too few trucks": too_few_trucks,
    "jobs with a start and an end": timed_jobs,
    "identical machines with memory": machines_with_memory,
}


def generate(kind: str, seed: int, **size: int) -> Builder:
    return KINDS[kind](np.random.default_rng(seed), **size)
