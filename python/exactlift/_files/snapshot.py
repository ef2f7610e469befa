"""A Highs object's model as plain Python values, with a name for everything."""

import itertools
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np
from numpy.typing import NDArray

from exactlift._base.names import fresh_names, repeats

from .errors import Refusal, quote, unsupported
from .linear import check_linear
from .silent import highs_holding
from .stand_ins import restore

Terms = list[tuple[int, float]]


@dataclass(frozen=True)
class Column:
    name: str
    cost: float
    lower: float
    upper: float
    integer: bool


@dataclass(frozen=True)
class Row:
    name: str
    lower: float
    upper: float


@dataclass(frozen=True)
class Snapshot:
    name: str
    objective_name: str
    maximise: bool
    constant: float
    columns: list[Column]
    rows: list[Row]
    entry_rows: NDArray[np.intp]
    entry_columns: NDArray[np.intp]
    entry_values: NDArray[np.float64]

    def names(self) -> list[str]:
        return [column.name for column in self.columns] + [row.name for row in self.rows]

    def by_column(self) -> Iterator[Terms]:
        return self._grouped(self.entry_columns, self.entry_rows, len(self.columns))

    def by_row(self) -> Iterator[Terms]:
        return self._grouped(self.entry_rows, self.entry_columns, len(self.rows))

    def _grouped(
        self, keys: NDArray[np.intp], others: NDArray[np.intp], count: int
    ) -> Iterator[Terms]:
        order = np.argsort(keys, kind="stable")
        starts = np.searchsorted(keys[order], np.arange(count + 1)).tolist()
        indices, values = others[order].tolist(), self.entry_values[order].tolist()
        for start, end in itertools.pairwise(starts):
            yield list(zip(indices[start:end], values[start:end], strict=True))


def take_snapshot(highs: highspy.Highs) -> Snapshot:
    if highs.getHessianNumNz():
        raise unsupported("quadratic terms")
    model = highs.getLp()
    check_linear(model)
    column_names = _named(model.col_names_, model.num_col_, "column")
    row_names = _named(model.row_names_, model.num_row_, "row")
    objective_name = _objective_name(model)
    if objective_name in row_names:
        (objective_name,) = fresh_names(row_names, 1, objective_name)

    integer = [kind == highspy.HighsVarType.kInteger for kind in model.integrality_]
    columns = map(
        Column,
        column_names,
        map(float, model.col_cost_),
        model.col_lower_,
        model.col_upper_,
        integer or [False] * model.num_col_,
    )
    matrix = model.a_matrix_
    lengths = np.diff(matrix.start_)
    outer = np.repeat(np.arange(len(lengths)), lengths)
    inner = np.array(matrix.index_[: len(outer)], dtype=np.intp)
    by_column = matrix.format_ == highspy.MatrixFormat.kColwise
    return Snapshot(
        name=model.model_name_,
        objective_name=objective_name,
        maximise=model.sense_ == highspy.ObjSense.kMaximize,
        constant=model.offset_,
        columns=list(columns),
        rows=list(map(Row, row_names, model.row_lower_, model.row_upper_)),
        entry_rows=inner if by_column else outer,
        entry_columns=outer if by_column else inner,
        entry_values=np.array(matrix.value_[: len(outer)], dtype=np.float64),
    )


def _named(names: list[str], count: int, kind: str) -> list[str]:
    names = names + [""] * (count - len(names))
    spare = iter(fresh_names(names, names.count(""), kind))
    names = [name or next(spare) for name in names]
    if repeated := repeats(names):
        raise Refusal(f"two {kind}s are named {quote(names[repeated[0]])}; give each its own name")
    return names


def _objective_name(model: highspy.HighsLp) -> str:
    """highspy has no accessor for this name, but shows it when it writes an emptied copy."""
    copy = highs_holding(model)
    copy.deleteRows(model.num_row_, np.arange(model.num_row_, dtype=np.int32))
    copy.deleteCols(model.num_col_ - 1, np.arange(1, model.num_col_, dtype=np.int32))
    with tempfile.TemporaryDirectory(prefix="exactlift-") as folder:
        path = Path(folder, "objective.mps")
        copy.writeModel(str(path))
        found = re.search(r"\n N +(\S+)", path.read_text("utf-8", "replace"))
    return restore(found[1]) if found else "obj"
