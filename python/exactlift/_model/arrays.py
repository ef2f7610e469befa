"""A mixed-integer model as arrays: what every adapter translates its solver's model into."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from exactlift._base.arguments import Reals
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

    def columns(self) -> Iterator[tuple[float, float, bool]]:
        """Each column's lower bound, upper bound, and whether it is an integer."""
        parts = self.col_lower.tolist(), self.col_upper.tolist(), self.integer.tolist()
        return zip(*parts, strict=True)

    def rows(self) -> Iterator[tuple[float, float, list[int], list[float]]]:
        """Each row's lower bound, upper bound, columns and values."""
        indptr, indices, data = (part.tolist() for part in self.matrix)
        sides = zip(self.row_lower.tolist(), self.row_upper.tolist(), strict=True)
        for (lower, upper), (start, end) in zip(sides, pairwise(indptr), strict=True):
            yield lower, upper, indices[start:end], data[start:end]


@dataclass(frozen=True)
class Objective:
    costs: Reals
    offset: float = 0.0
    maximise: bool = False
