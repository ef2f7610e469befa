"""Proofs of validity and of facets."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from exactlift import _core
from exactlift._base.arguments import Indices, Number, Numbers, as_integer, as_list, as_number
from exactlift._lifting.row import as_row, common_denominator


@dataclass(frozen=True)
class Certificate:
    """What `verify` found, with the evidence."""

    valid: bool
    witness: list[int] | None
    """A point of the knapsack that violates the inequality, or None when it is valid."""
    facet: bool | None
    """None when undecided."""
    points: list[list[int]]
    """For a facet: as many affinely independent tight points as the hull has dimensions."""

    def __str__(self) -> str:
        if not self.valid:
            return f"not valid: violated by {self.witness}"
        if self.facet is None:
            return "valid; too large to decide whether it is a facet"
        if self.facet:
            return f"valid, and a facet: {len(self.points)} affinely independent tight points"
        return "valid, but not a facet"


def verify(
    weights: Numbers,
    capacity: Number,
    coefficients: Numbers,
    rhs: Number,
    *,
    upper: Numbers | None = None,
    groups: Iterable[Indices] | None = None,
) -> Certificate:
    """Decides whether `coefficients . x <= rhs` is valid for the row, and a facet of its hull.

    The row is read as in `lift`. A float in the inequality means the decimal that it prints as.

    Raises:
        ValueError, TypeError: An argument is bad; the message names it.
        LimitError: Validity cannot be decided within the documented limits.
    """
    row = as_row(weights, capacity, upper, groups)
    named = {f"coefficients[{at}]": c for at, c in enumerate(as_list("coefficients", coefficients))}
    exact = {name: _as_exact(name, number) for name, number in {**named, "rhs": rhs}.items()}
    scale = common_denominator(exact.values())
    *left, right = (as_integer(name, number * scale) for name, number in exact.items())
    return Certificate(*_core.verify(row, np.array(left, dtype=np.int64), right))


def _as_exact(name: str, given: object) -> int | Fraction:
    number = as_number(name, given)
    if isinstance(number, float):
        return int(number) if number.is_integer() else Fraction(repr(number))
    return number
