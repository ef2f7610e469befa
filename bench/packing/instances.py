"""The published instances in the data's `tables` folder."""

import csv
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

import exactlift
from bench.common.data import DATA

SETS = "bins", "sizes", "makespan", "sacks"


@dataclass(frozen=True)
class Instance:
    file: str
    optimum: float | None
    published_seconds: float | None
    best_listed: float | None


def instances(name: str) -> list[Instance]:
    """In the order of their names. Those at even positions were used for tuning."""
    with (DATA / "tables" / "values.tsv").open() as file:
        lines = [
            line for line in csv.DictReader(file, delimiter="\t") if line["file"].startswith(name)
        ]
    return [
        Instance(
            line["file"],
            float(line["objective"]) if line["status"] == "optimal" else None,
            float(line["published_seconds"]) if line["published_seconds"] else None,
            float(line["objective"]) if line["objective"] else None,
        )
        for line in sorted(lines, key=lambda line: line["file"])
    ]


def numbers_in(file: str) -> list[int]:
    return [int(word) for word in (DATA / "tables" / file).read_text().split()]


def solve(file: str, limit: float) -> dict[str, Any]:
    """`pack` where it can say the task, and `search` on a model otherwise."""
    numbers = numbers_in(file)
    kind = file.partition("/")[0]
    if kind in ("makespan", "sacks"):
        model = _machines(numbers) if kind == "makespan" else _sacks(numbers)
        outcome = exactlift.search(*model, maximize=kind == "sacks", time_limit=limit)
        return {key: getattr(outcome, key) for key in ("status", "objective", "bound", "seconds")}
    types: list[tuple[Any, int, int]]
    if kind == "bins":
        sizes, counts, types = numbers[2:], [1] * numbers[0], [(numbers[1], numbers[0], 1)]
    elif kind == "vectors":
        resources = numbers[0]
        table = np.reshape(numbers[resources + 2 :], (-1, resources + 1))
        sizes, counts = table[:, :-1].tolist(), table[:, -1].tolist()
        types = [(numbers[1 : resources + 1], sum(counts), 1)]
    else:
        end = 1 + 3 * numbers[0]
        sizes, counts = numbers[end + 1 :: 2], numbers[end + 2 :: 2]
        types = [(numbers[at], numbers[at + 1], numbers[at + 2]) for at in range(1, end, 3)]
    capacities, available, costs = zip(*types, strict=True)
    packing = exactlift.pack(
        sizes, capacities, counts=counts, costs=costs, available=available, time_limit=limit
    )
    packed = Counter(item for items in packing.bins for item in items)
    loads = [np.sum([sizes[item] for item in items], axis=0) for items in packing.bins]
    fits = all(
        np.all(load <= capacities[at]) for load, at in zip(loads, packing.types, strict=True)
    )
    status = packing.status if fits and packed == dict(enumerate(counts)) else "wrong"
    return {
        "status": status,
        "objective": packing.cost,
        "bound": packing.bound,
        "seconds": packing.seconds,
    }


def _table(weights: list[int], bins: int, *, has_makespan: bool) -> tuple[Any, Any, Any]:
    """A row for each item and then for each bin, as indptr, indices and data."""
    x = np.arange(bins * len(weights)).reshape(bins, -1)
    extra = [x.size] if has_makespan else []
    rows = [(cells.tolist(), [1] * bins) for cells in x.T]
    rows += [(cells.tolist() + extra, weights + [-1] * len(extra)) for cells in x]
    indices, data = zip(*rows, strict=True)
    return np.cumsum([0, *map(len, indices)]), np.concatenate(indices), np.concatenate(data)


def _machines(numbers: list[int]) -> tuple[Any, ...]:
    jobs, machines, *times = numbers
    cells = jobs * machines
    sides = [1] * jobs + [-np.inf] * machines, [1] * jobs + [0] * machines
    columns = [0] * (cells + 1), [1] * cells + [np.inf], [True] * cells + [False]
    return [0] * cells + [1], _table(times, machines, has_makespan=True), *sides, *columns


def _sacks(numbers: list[int]) -> tuple[Any, ...]:
    sacks, items, *rest = numbers
    weights, profits, cells = rest[sacks::2], rest[sacks + 1 :: 2], sacks * items
    sides = [-np.inf] * (items + sacks), [1] * items + rest[:sacks]
    columns = [0] * cells, [1] * cells, [True] * cells
    return profits * sacks, _table(weights, sacks, has_makespan=False), *sides, *columns
