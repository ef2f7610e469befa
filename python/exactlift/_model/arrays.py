"""A mixed-integer model as arrays: what every adapter translates its solver's model into."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from exactlift._base.arguments import Integers, Reals
from exactlift._model.matrix import Csr


@dataclass(frozen=True)
class Constraints:
    """Rows, bounds and integrality, in the order that `Separator` takes them."""

    matrix: Csr
    row_lower: Reals
    row_upper: Reals
    col_lower: Reals
    col_upper: Reals
    integer: NDArray[np.bool_]
    row_name: Callable[[int], str] = lambda _row: ""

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
        return math.fsum((self.costs * x).tolist()) + self.offset

    def is_better(self, value: float | None, other: float | None) -> bool:
        """By more than rounding. None stands for no solution, which any solution beats."""
        if value is None or other is None:
            return value is not None
        is_close = math.isclose(value, other, rel_tol=1e-9, abs_tol=1e-6)
        return self.sign * value < self.sign * other and not is_close

    def best_value(self, *values: float | None) -> float | None:
        known = (value for value in values if value is not None)
        return min(known, key=lambda value: self.sign * value, default=None)

    def best_bound(self, *bounds: float | None) -> float | None:
        """The tightest. None, or an infinity, stands for no bound."""
        known = (bound for bound in bounds if bound is not None and math.isfinite(bound))
        return max(known, key=lambda bound: self.sign * bound, default=None)
