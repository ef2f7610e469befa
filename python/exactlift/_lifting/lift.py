"""Exact sequential lifting of one row."""

from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np

from exactlift import _core
from exactlift._base.arguments import (
    ENGINES,
    Indices,
    Integers,
    Number,
    Numbers,
    as_indices,
    as_integer,
    choose,
)
from exactlift._lifting.inequality import Inequality
from exactlift._lifting.row import as_row

Seed = Indices | Mapping[int, Number]

BLOCKED = {"defer": 0, "zero": 1}
_NO_REDUCTION, _PAPER_REDUCTION, _WINDOW = range(3)


def as_seed(
    seed: Seed, rhs: Number | None, ones: Indices, order: Indices | None
) -> tuple[Integers, Integers | None, int | None, Integers, Integers | None]:
    coefficients = None
    if not isinstance(seed, np.ndarray) and isinstance(seed, Mapping):
        values = [as_integer(f"seed[{item!r}]", value) for item, value in seed.items()]
        coefficients = np.array(values, dtype=np.int64)
        seed = list(seed)
    return (
        as_indices("seed", seed),
        coefficients,
        None if rhs is None else as_integer("rhs", rhs),
        as_indices("ones", ones),
        None if order is None else as_indices("order", order),
    )


def lift(
    weights: Numbers,
    capacity: Number,
    seed: Seed,
    rhs: Number | None = None,
    *,
    ones: Indices = (),
    order: Indices | None = None,
    upper: Numbers | None = None,
    groups: Iterable[Indices] | None = None,
    engine: Literal["auto", "list", "array", "table"] = "auto",
    reduce: bool = True,
    blocked: Literal["defer", "zero"] = "defer",
) -> Inequality:
    """Lifts a seed inequality exactly, to one that is valid for `weights . x <= capacity`.

    Args:
        weights: One number >= 0 per item. Integers, `Fraction` and `Decimal` are exact; with
            floats, a point may exceed the capacity by a relative 1e-9.
        capacity: The right-hand side of the row.
        seed: Item indices, each with coefficient 1, or a mapping from index to an integer.
        rhs: The seed's right-hand side. None means the least valid one.
        ones: The items that are fixed at their upper bound in the seed; the rest are fixed at 0.
        order: Every item outside the seed, once. The default is the ones, then the rest by index.
        upper: Each item's upper bound, `math.inf` allowed. None means that all are binary.
        groups: Disjoint lists of items, of which at most one each is 1.
        engine: How the profile is stored. The result does not depend on it.
        reduce: Whether to drop the part of the profile that no later step needs.
        blocked: For an item that does not fit beside the fixed ones: lift it as soon as it does
            ("defer"), or give it 0 ("zero").

    Raises:
        ValueError, TypeError: An argument is bad; the message names it.
        LimitError: The work or a number would pass a documented limit.
    """
    engine_number = choose("engine", engine, ENGINES)
    reduction = _WINDOW if engine == "auto" else _PAPER_REDUCTION
    lifted = _core.lift(
        as_row(weights, capacity, upper, groups),
        as_seed(seed, rhs, ones, order),
        engine_number,
        reduction if reduce else _NO_REDUCTION,
        choose("blocked", blocked, BLOCKED),
    )
    return Inequality(*lifted)
