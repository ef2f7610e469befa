"""What a model file holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from exactlift._base.arguments import Integers
from exactlift._model import Constraints, Objective

Terms = list[tuple[int, float]]


class PackedNames(Sequence[str]):
    """Names as the lines of one string, which takes a fraction of a list's memory."""

    def __init__(self, lines: str) -> None:
        self._lines = lines

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[str]:
        return iter(self._lines.split("\n")[:-1])

    def __getitem__(self, at: Any) -> Any:
        return self._unpacked[at]

    @cached_property
    def _length(self) -> int:
        return self._lines.count("\n")

    @cached_property
    def _unpacked(self) -> list[str]:
        return list(self)


class Column(NamedTuple):
    name: str
    cost: float
    lower: float
    upper: float
    integer: bool


class Row(NamedTuple):
    name: str
    lower: float
    upper: float


@dataclass(frozen=True)
class NamedModel:
    """A model's arrays, and a distinct name for each row and each column."""

    constraints: Constraints
    objective: Objective
    column_names: Sequence[str]
    row_names: Sequence[str]
    name: str = ""
    objective_name: str = ""

    def columns(self) -> list[Column]:
        limits = self.constraints
        parts = self.objective.costs, limits.col_lower, limits.col_upper, limits.integer
        return list(map(Column, self.column_names, *(part.tolist() for part in parts)))

    def rows(self) -> list[Row]:
        sides = self.constraints.row_lower.tolist(), self.constraints.row_upper.tolist()
        return list(map(Row, self.row_names, *sides))

    def by_row(self) -> Iterator[Terms]:
        """Each row's columns and coefficients."""
        return self._grouped(self._entry_rows(), self.constraints.matrix[1], len(self.row_names))

    def by_column(self) -> Iterator[Terms]:
        """Each column's rows and coefficients."""
        return self._grouped(self.constraints.matrix[1], self._entry_rows(), len(self.column_names))

    def _entry_rows(self) -> Integers:
        return np.repeat(np.arange(len(self.row_names)), np.diff(self.constraints.matrix[0]))

    def _grouped(self, keys: Integers, others: Integers, count: int) -> Iterator[Terms]:
        order = np.argsort(keys, kind="stable")
        starts = np.searchsorted(keys[order], np.arange(count + 1)).tolist()
        indices, values = others[order].tolist(), self.constraints.matrix[2][order].tolist()
        for start, end in pairwise(starts):
            yield list(zip(indices[start:end], values[start:end], strict=True))
