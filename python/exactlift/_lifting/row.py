"""One knapsack row, from Python's kinds of number to the core's 64-bit integers."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from exactlift import _core
from exactlift._base.arguments import (
    INT64_MAX,
    MAX_ITEMS,
    Indices,
    Integers,
    Number,
    Numbers,
    as_indices,
    as_integer,
    as_list,
    as_number,
    as_reals,
    check_size,
    is_integer_array,
)

Row = tuple[Integers, int, Integers | None, Integers | None]


def as_row(
    weights: Numbers, capacity: Number, upper: Numbers | None, groups: Iterable[Indices] | None
) -> Row:
    integers, room = _as_integers(weights, capacity)
    return (
        integers,
        room,
        None if upper is None else _as_bounds(upper, len(integers)),
        None if groups is None else _as_group_numbers(groups, len(integers)),
    )


def common_denominator(numbers: Iterable[int | Fraction]) -> int:
    return math.lcm(*(number.denominator for number in numbers))


def _as_integers(weights: Any, capacity: object) -> tuple[Integers, int]:
    room = capacity if type(capacity) is int else as_number("capacity", capacity)
    if room < 0:
        raise ValueError(f"capacity is {capacity}; it must be >= 0")
    if isinstance(weights, np.ndarray) and weights.size > MAX_ITEMS:
        check_size("weights", weights)
    if is_integer_array(weights):
        if type(room) is int and room <= INT64_MAX:
            return weights, room
    elif isinstance(weights, np.ndarray) and weights.dtype.kind == "f":
        return _core.to_integers(as_reals("weights", weights), float(as_reals("capacity", room, 0)))

    entries = [
        weight if type(weight) is int else as_number(f"weights[{at}]", weight)
        for at, weight in enumerate(as_list("weights", weights))
    ]
    exact = [weight for weight in entries if not isinstance(weight, float)]
    if len(exact) == len(entries):
        if not isinstance(room, float):
            return _scale_exactly(exact, room)
        if common_denominator(exact) == 1:
            return _scale_exactly(exact, int(_core.round_capacity(room)))
    return _core.to_integers(as_reals("weights", entries), float(as_reals("capacity", room, 0)))


def _scale_exactly(
    weights: Sequence[int | Fraction], capacity: int | Fraction
) -> tuple[Integers, int]:
    for at, weight in enumerate(weights):
        if weight < 0:
            raise ValueError(
                f"weights[{at}] is {weight}; weights must be >= 0 "
                "(a Separator complements negative ones)"
            )
    fitting = [weight for weight in weights if weight <= capacity]
    scale: int | Fraction = common_denominator(fitting)
    if capacity * scale >= INT64_MAX:
        divisor = math.gcd(*(int(weight * scale) for weight in fitting))
        scale = Fraction(scale, divisor) if divisor else 0
    room = math.floor(capacity * scale)
    if room + (len(fitting) < len(weights)) > INT64_MAX:
        raise _core.LimitError(
            "weights and capacity overflow 64-bit integers on their common scale; "
            "pass them as floats to have them rounded safely"
        )
    scaled = [int(weight * scale) if weight <= capacity else room + 1 for weight in weights]
    return np.array(scaled, dtype=np.int64), room


def _as_bounds(upper: Numbers, size: int) -> Integers:
    bounds = as_list("upper", upper)
    if len(bounds) != size:
        raise ValueError(f"upper has {len(bounds)} entries; weights has {size}")
    return np.array(
        [
            INT64_MAX if bound == math.inf else as_integer(f"upper[{at}]", bound)
            for at, bound in enumerate(bounds)
        ],
        dtype=np.int64,
    )


def _as_group_numbers(groups: Iterable[Indices], size: int) -> Integers:
    """Numbers each group after its first item."""
    numbers = np.full(size, -1, dtype=np.int64)
    for at, group in enumerate(as_list("groups", groups)):
        items = as_indices(f"groups[{at}]", group).tolist()
        for item in items:
            if not 0 <= item < size:
                raise ValueError(f"groups[{at}] holds {item}; items lie in [0, {size})")
            if numbers[item] >= 0:
                raise ValueError(f"groups[{at}] repeats item {item}; groups must be disjoint")
            numbers[item] = items[0]
    return numbers
