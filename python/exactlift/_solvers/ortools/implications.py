"""What single rows say of a literal. One that takes all the slack of a row holds each of the row's
other terms at its least."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from exactlift._solvers.ortools.integer_rows import IntegerRows, Terms


class Choice(NamedTuple):
    """Literals of which at most one holds."""

    literals: frozenset[int]
    is_required: bool
    """Whether one does hold."""


class _Side(NamedTuple):
    """One side of a row, as `terms <= least + slack` with a slack above 0."""

    terms: Terms
    takers: frozenset[int]
    """The literals that take all the slack."""
    is_equation: bool


def choices_of(rows: IntegerRows, literals: set[int]) -> dict[int, list[Choice]]:
    """The choices that each of the literals belongs to."""
    choices = defaultdict(list)
    for terms, takers, is_equation in _sides_with(rows, literals):
        for literal in takers & literals:
            choices[literal].append(Choice(takers, is_equation and len(takers) == len(terms)))
    return choices


def zeros_under(rows: IntegerRows, literals: set[int]) -> dict[int, set[int]]:
    """The columns that are 0 when a literal holds."""
    zeros: dict[int, set[int]] = {literal: set() for literal in literals}
    for terms, takers, _ in _sides_with(rows, literals):
        for literal in takers & literals:
            zeros[literal].update(
                column
                for column, coefficient in terms.items()
                if column not in (literal, ~literal) and rows.bounds[column][coefficient < 0] == 0
            )
    return zeros


def _sides_with(rows: IntegerRows, literals: set[int]) -> Iterator[_Side]:
    columns = {max(literal, ~literal) for literal in literals}
    for terms, lower, upper, _ in rows.rows if columns else ():
        if columns.isdisjoint(terms):
            continue
        least, most = rows.reach(terms)
        for sign, slack in (1, upper - least), (-1, most - lower):
            if 0 < slack < most - least:
                signed = {column: sign * coefficient for column, coefficient in terms.items()}
                takers = frozenset(
                    column if coefficient > 0 else ~column
                    for column, coefficient in signed.items()
                    if abs(coefficient) == slack and rows.bounds[column] == (0, 1)
                )
                yield _Side(signed, takers, lower == upper)
