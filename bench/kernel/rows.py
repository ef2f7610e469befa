"""The rows that the kernel benchmark lifts."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

from bench.common.data import RESULTS

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]

PAPER_ROWS = 1000
_AT_BOUND = 1e-7


@dataclass(frozen=True)
class Row:
    capacity: int
    weights: Integers
    seed: Integers
    coefficients: Integers
    ones: Integers
    order: Integers


def write_rows(rows: list[Row], path: Path) -> None:
    with path.open("w") as file:
        for row in rows:
            print(row.capacity, file=file)
            for part in (row.weights, row.seed, row.coefficients, row.ones, row.order):
                print(len(part), *part.tolist(), file=file)


def paper_model(n: int, b: int, ratio: float, m: int, instance: int = 0) -> tuple[Integers, Reals]:
    """Section 4.1 of the paper: max sum(x) over m random rows. Returns them and the LP optimum.

    `ratio` is the paper's lambda. The LP is solved once and kept, as it can take a minute.
    """
    random = np.random.default_rng([n, b, m, instance, round(1000 * ratio)])
    heaviest = int(2 * b / (ratio * n))
    matrix = np.minimum(random.integers(0, heaviest + 1, (m, n)), b)
    kept = RESULTS / "lp" / f"{n}-{b}-{ratio}-{m}-{instance}.npy"
    if not kept.exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        lp = linprog(
            -np.ones(n), matrix / b, np.ones(m), bounds=(0, 1), options={"presolve": False}
        )
        np.save(kept, lp.x)
    return matrix, np.load(kept)


def cover_row(weights: Integers, capacity: int, x: Reals) -> Row | None:
    """The seed and order of Kaparis and Letchford, as the paper uses them. None without a cover."""
    x = x[weights > 0]
    weights = weights[weights > 0]
    ranked = np.argsort(-x, kind="stable")
    length = int(np.searchsorted(np.cumsum(weights[ranked]), capacity, side="right")) + 1
    if length > len(weights):
        return None
    in_cover = np.zeros(len(weights), dtype=bool)
    in_cover[ranked[:length]] = True
    excess = int(weights[in_cover].sum()) - capacity
    for item in ranked[:length][::-1]:
        if weights[item] < excess:
            in_cover[item] = False
            excess -= int(weights[item])
    one, zero = x[ranked] > 1 - _AT_BOUND, x[ranked] < _AT_BOUND
    covered = in_cover[ranked]
    seed, ones = ranked[covered & ~one], ranked[covered & one]
    order = np.concatenate([ranked[~covered & ~zero], ones, ranked[~covered & zero]])
    return Row(capacity, weights, seed, np.ones_like(seed), ones, order)


def cover_rows(n: int, b: int, ratio: float, m: int, instances: int) -> list[Row]:
    rows = []
    for instance in range(instances):
        matrix, x = paper_model(n, b, ratio, m, instance)
        rows += [row for weights in matrix if (row := cover_row(weights, b, x)) is not None]
    return rows


def heavy_seed_rows(n: int, heaviest: int, largest: int, count: int) -> list[Row]:
    """Seeds like those of exact separation: up to 20 items, with coefficients up to `largest` that
    follow the weights to within 10%. A sixth of the items are ones, lifted before the zeros."""
    random = np.random.default_rng([n, heaviest, largest])
    rows = []
    for _ in range(count):
        weights = random.integers(1, heaviest + 1, n)
        seed, order = np.split(np.arange(n), [min(20, n // 2)])
        ones = order[: n // 6]
        values = weights[seed] * random.uniform(0.9, 1, len(seed)) * largest / heaviest
        capacity = int(weights[ones].sum() + weights[seed].sum() // 2)
        rows.append(Row(capacity, weights, seed, np.ceil(values).astype(np.int64), ones, order))
    return rows
