"""Builds a model from arrays of columns, for the generators."""

import math
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

Columns = NDArray[np.int64]


class Builder:
    def __init__(self) -> None:
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.silent()

    def columns(self, costs: ArrayLike, upper: float = 1, *, integer: bool = True) -> Columns:
        """Adds a column from 0 to `upper` for each cost, and returns them in the costs' shape."""
        values = np.asarray(costs, dtype=float)
        count = values.size
        added = self.highs.getNumCol() + np.arange(count)
        self.highs.addVars(count, np.zeros(count), np.full(count, upper))
        self.highs.changeColsCost(count, added, values.ravel())
        self.highs.changeColsIntegrality(count, added, np.full(count, int(integer), np.uint8))
        return added.reshape(values.shape)  # type: ignore[no-any-return]

    def row(
        self, *parts: tuple[ArrayLike, ArrayLike], lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        """Each part is some coefficients and their columns."""
        pairs = [np.broadcast_arrays(np.asarray(part[0]), np.asarray(part[1])) for part in parts]
        values = np.concatenate([pair[0].ravel() for pair in pairs])
        columns = np.concatenate([pair[1].ravel() for pair in pairs])
        self.highs.addRow(lower, upper, len(columns), columns, values.astype(float))

    def write(self, path: Path) -> None:
        self.highs.writeModel(str(path))
