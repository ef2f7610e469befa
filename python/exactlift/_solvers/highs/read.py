"""Reads a highspy model into arrays."""

from typing import Any

import highspy
import numpy as np

from exactlift._model import Constraints, Objective, stack_rows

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
