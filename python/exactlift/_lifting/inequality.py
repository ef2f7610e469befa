"""Inequalities, and how they print."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from exactlift._base.arguments import Integers


def format_inequality(terms: Iterable[tuple[str, object]], rhs: object) -> str:
    """Writes named terms as `x0 + 2 x3 - x4 <= 5`, without those that are zero."""
    text = ""
    for name, coefficient in terms:
        if coefficient == 0:
            continue
        number = str(coefficient)
        size = number.removeprefix("-")
        sign = "+" if size == number else "-"
        text += f" {sign} {name}" if size == "1" else f" {sign} {size} {name}"
    left = f"-{text[3:]}" if text.startswith(" -") else text[3:]
    return f"{left or 0} <= {rhs}"


@dataclass(slots=True, eq=False)
class Inequality:
    """`coefficients . x <= rhs`, with one integer coefficient per item."""

    coefficients: Integers
    rhs: int
    maximal: bool = True
    """False when an integer item's coefficient was rounded to the safe side to avoid overflow."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Inequality):
            return NotImplemented
        return self.rhs == other.rhs and np.array_equal(self.coefficients, other.coefficients)

    def __str__(self) -> str:
        terms = ((f"x{item}", value) for item, value in enumerate(self.coefficients.tolist()))
        return format_inequality(terms, self.rhs)
