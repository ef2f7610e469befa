"""Linear rows on integer columns, in Python's exact integers."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from exactlift._base.arguments import Reals
from exactlift._model import Csr, stack_rows

Terms = dict[int, int]
"""The coefficient of each column. None is 0."""
Interval = tuple[int, int]

UNBOUNDED = 2**64
EXACT = 2**52
"""Doubles hold the whole numbers up to this, and the sum or difference of any two of them."""


class Row(NamedTuple):
    terms: Terms
    lower: int
    upper: int
    source: int
    """The number of the model's constraint that it stems from, or ~j for variable j's domain."""


def summed(pairs: Iterable[tuple[int, int]]) -> Terms:
    """From pairs of a column and a coefficient, in which a column may repeat."""
    terms: Terms = {}
    for column, coefficient in pairs:
        terms[column] = terms.get(column, 0) + coefficient
    return {column: coefficient for column, coefficient in terms.items() if coefficient}


def with_literals(terms: Terms, weights: Iterable[tuple[int, int]]) -> tuple[Terms, int]:
    """The terms plus the sum of weight * literal, as terms and a constant. As in CP-SAT, a literal
    is a 0-1 column j, or ~j for 1 - x_j."""
    pairs, constant = list(terms.items()), 0
    for literal, weight in weights:
        pairs.append((literal, weight) if literal >= 0 else (~literal, -weight))
        constant += weight if literal < 0 else 0
    return summed(pairs), constant


class IntegerRows:
    def __init__(self) -> None:
        self.bounds: list[Interval] = []
        self.rows: list[Row] = []
        self.source = 0
        """That of the rows that are added from now on."""

    def new_literal(self) -> int:
        self.bounds.append((0, 1))
        return len(self.bounds) - 1

    def reach(self, terms: Terms) -> Interval:
        """The least and the most that the terms can add up to."""
        least = most = 0
        for column, coefficient in terms.items():
            lower, upper = self.bounds[column]
            least += coefficient * (lower if coefficient > 0 else upper)
            most += coefficient * (upper if coefficient > 0 else lower)
        return least, most

    def add(self, terms: Terms, lower: int = -UNBOUNDED, upper: int = UNBOUNDED) -> None:
        if terms or not lower <= 0 <= upper:
            self.rows.append(Row(terms, lower, upper, self.source))

    def add_clause(self, literals: Iterable[int]) -> None:
        """At least one of the literals holds."""
        terms, constant = with_literals({}, ((literal, 1) for literal in literals))
        self.add(terms, lower=1 - constant)

    def matrix(self) -> Csr:
        terms = [row.terms for row in self.rows]
        return stack_rows(
            [list(row) for row in terms],
            [np.array(list(row.values()), dtype=np.float64) for row in terms],
        )

    def sides(self) -> tuple[Reals, Reals]:
        """For rows whose terms stay within `EXACT`. A side beyond that is never met, or always."""
        lower = np.array([row.lower for row in self.rows], dtype=np.float64)
        upper = np.array([row.upper for row in self.rows], dtype=np.float64)
        return (
            np.where(lower < -EXACT, -np.inf, np.minimum(lower, 2.0 * EXACT)),
            np.where(upper > EXACT, np.inf, np.maximum(upper, -2.0 * EXACT)),
        )
