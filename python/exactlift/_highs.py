"""Translates between a highspy model and arrays."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import highspy
import numpy as np

from exactlift._arguments import Reals
from exactlift._cut import Cut
from exactlift._matrix import Csr
from exactlift._problem import Constraints, Objective, stack_rows

_TYPE = highspy.HighsVarType
_INTEGER_TYPES = [int(_TYPE.kInteger), int(_TYPE.kSemiInteger)]
_SEMI_TYPES = [int(_TYPE.kSemiContinuous), int(_TYPE.kSemiInteger)]


def require_highs(model: object) -> highspy.Highs:
    if not isinstance(model, highspy.Highs):
        raise TypeError(f"model is a {type(model).__name__}; it must be a highspy.Highs")
    return model


def option(highs: highspy.Highs, name: str) -> Any:
    return highs.getOptionValue(name)[1]


def read_highs(highs: highspy.Highs) -> tuple[Constraints, Objective]:
    """A semi-continuous or semi-integer column is given bounds that include its 0."""
    lp = highs.getLp()
    kinds = np.fromiter(map(int, lp.integrality_ or [_TYPE.kContinuous] * lp.num_col_), int)
    semi = np.isin(kinds, _SEMI_TYPES)
    lower, upper = np.array(lp.col_lower_), np.array(lp.col_upper_)
    matrix = stack_rows([], [])
    if lp.num_row_ > 0:
        _, starts, indices, data = highs.getRowsEntries(
            lp.num_row_, np.arange(lp.num_row_, dtype=np.int32)
        )
        size = highs.getNumNz()  # highspy pads empty arrays to one entry
        matrix = np.append(starts, size), indices[:size].astype(np.int64), data[:size]
    constraints = Constraints(
        matrix,
        np.array(lp.row_lower_),
        np.array(lp.row_upper_),
        np.where(semi, np.minimum(lower, 0), lower),
        np.where(semi, np.maximum(upper, 0), upper),
        np.isin(kinds, _INTEGER_TYPES),
        lambda row: lp.row_names_[row] if row < len(lp.row_names_) else "",
    )
    maximise = lp.sense_ == highspy.ObjSense.kMaximize
    return constraints, Objective(np.array(lp.col_cost_), lp.offset_, maximise)


def relaxation(constraints: Constraints, objective: Objective) -> highspy.Highs:
    """A new, silent model that holds the LP relaxation."""
    lp: highspy.Highs = highspy.Highs()  # type: ignore[no-untyped-call]
    lp.setOptionValue("output_flag", False)
    lp.setOptionValue("small_matrix_value", 1e-12)
    lp.setOptionValue("large_matrix_value", highspy.kHighsInf)
    size = len(objective.costs)
    lp.addVars(size, constraints.col_lower, constraints.col_upper)
    lp.changeColsCost(size, np.arange(size, dtype=np.int32), objective.costs)
    lp.changeObjectiveOffset(objective.offset)
    if objective.maximise:
        lp.changeObjectiveSense(highspy.ObjSense.kMaximize)
    _add_rows(lp, constraints.row_lower, constraints.row_upper, constraints.matrix)
    return lp


@contextmanager
def borrowed_scheduler(lp: highspy.Highs) -> Iterator[None]:
    """HiGHS fixes a thread's number of workers at its first run, and then refuses any model that
    asks for another number. So our runs use the workers that exist, or leave none behind."""
    if lp.getThreadSchedulerNumThreads() > 0:
        yield
        return
    lp.setOptionValue("threads", 1)
    try:
        yield
    finally:
        lp.setOptionValue("threads", 0)
        lp.resetThreadScheduler(True)


def add_cuts(highs: highspy.Highs, cuts: Sequence[Cut]) -> None:
    matrix = stack_rows([cut.indices for cut in cuts], [cut.values for cut in cuts])
    _add_rows(highs, np.full(len(cuts), -np.inf), np.array([cut.rhs for cut in cuts]), matrix)


def _add_rows(highs: highspy.Highs, lower: Reals, upper: Reals, matrix: Csr) -> None:
    indptr, indices, data = matrix
    starts, columns = indptr[:-1].astype(np.int32), indices.astype(np.int32)
    status = highs.addRows(len(lower), lower, upper, len(data), starts, columns, data)
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS rejects the rows' bounds or coefficients")
