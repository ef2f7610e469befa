"""A mixed-integer model as arrays: what every adapter translates its solver's model into."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactlift._base.arguments import Integers, Reals
from exactlift._model.matrix import Csr
from exactlift._model.names import NameOf, no_name

_VALUE_NOISE = 1e-9
"""The relative error of a value that comes from an LP."""
_VARIABLE_NOISE = 1e-6
"""The error of a variable in a solver's solution. It decides where the costs cancel out."""


class Forbidden(NamedTuple):
    """Columns that are fixed at 0 only for their infinite costs, and the bounds that they had."""

    columns: Integers
    lower: Reals
    upper: Reals


@dataclass(frozen=True)
class Constraints:
    """Rows, bounds and integrality, in the order that `Separator` takes them."""

    matrix: Csr
    row_lower: Reals
    row_upper: Reals
    col_lower: Reals
    col_upper: Reals
    integer: NDArray[np.bool_]
    row_name: NameOf = no_name
    column_name: NameOf = no_name
    forbidden: Forbidden | None = None

    def arrays(self) -> tuple[NDArray[Any], ...]:
        sides = self.row_lower, self.row_upper, self.col_lower, self.col_upper
        return *self.matrix, *sides, self.integer

    def activities(self, x: Reals) -> Reals:
        """The value of each row at `x`."""
        indptr, indices, data = self.matrix
        rows = np.repeat(np.arange(len(self.row_lower)), np.diff(indptr))
        return np.bincount(rows, data * x[indices], len(self.row_lower)).astype(np.float64)

    def violated_rows(self, x: Reals, tolerance: float) -> Integers:
        activities = self.activities(x)
        excess = np.maximum(self.row_lower - activities, activities - self.row_upper)
        return np.flatnonzero(excess > tolerance)

    def violated_columns(self, x: Reals, tolerance: float) -> Integers:
        """Those outside their bounds, or fractional though they are integers."""
        excess = np.maximum(self.col_lower - x, x - self.col_upper)
        fraction = np.where(self.integer, np.abs(x - x.round()), 0)
        return np.flatnonzero(np.maximum(excess, fraction) > tolerance)

    def hold_at(self, x: Reals, tolerance: float) -> bool:
        return not (
            self.violated_rows(x, tolerance).size or self.violated_columns(x, tolerance).size
        )

    def size(self) -> int:
        """Rows, columns and nonzeros together: what a pass over the model costs."""
        return len(self.row_lower) + len(self.col_lower) + len(self.matrix[1])


@dataclass(frozen=True)
class Objective:
    costs: Reals
    offset: float = 0.0
    maximise: bool = False

    @property
    def sign(self) -> int:
        """The factor that makes it a minimisation."""
        return -1 if self.maximise else 1

    def value_at(self, x: Reals) -> float:
        return math.fsum([*(self.costs * x).tolist(), self.offset])

    def is_better(self, value: float | None, other: float | None) -> bool:
        """For choosing between two values. It is strict, because any tolerance is larger than the
        costs of some model. None stands for no solution, which any solution beats."""
        if value is None or other is None:
            return value is not None
        return self.sign * value < self.sign * other

    def is_clearly_better(self, value: float | None, other: float | None) -> bool:
        """For checking a value against one that was worked out in another way. Never for choosing.

        The margin scales with the costs, and the constant enters only by its last digits.
        """
        if value is None or other is None or not self.is_better(value, other):
            return self.is_better(value, other)
        margin = _VALUE_NOISE * abs(value - self.offset) + _VARIABLE_NOISE * self._smallest_cost
        return not abs(value - other) <= margin + self.last_digits(value) < math.inf

    def last_digits(self, value: float) -> float:
        """What adding the constant and taking it off again, a few times, can do to a value."""
        return 4 * math.ulp(max(abs(value), abs(self.offset)))

    def worsens(self, step: Reals) -> bool:
        """Whether adding the step to a solution makes it worse, beyond the costs' own rounding.
        The constant and all that the step leaves alone drop out."""
        changes = (self.sign * self.costs * step)[step != 0]
        return math.fsum(changes.tolist()) > math.ulp(1.0) * float(np.abs(changes).sum())

    @cached_property
    def _smallest_cost(self) -> float:
        sizes = np.abs(self.costs[self.costs != 0])
        return float(sizes.min()) if sizes.size else 0.0

    def best_value(self, *values: float | None) -> float | None:
        known = (value for value in values if value is not None)
        return min(known, key=lambda value: self.sign * value, default=None)

    def best_bound(self, *bounds: float | None) -> float | None:
        """The tightest. None, or an infinity, stands for no bound."""
        known = (bound for bound in bounds if bound is not None and math.isfinite(bound))
        return max(known, key=lambda bound: self.sign * bound, default=None)
