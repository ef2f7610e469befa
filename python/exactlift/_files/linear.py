"""Checks that a model is a mixed-integer linear one with usable numbers."""

import highspy
import numpy as np

from .errors import Refusal, quote, unsupported

_SEMI = {
    highspy.HighsVarType.kSemiContinuous: "semi-continuous columns",
    highspy.HighsVarType.kSemiInteger: "semi-integer columns",
}


def check_linear(model: highspy.HighsLp) -> None:
    if model.num_col_ == 0:
        raise Refusal("the model is empty: it has no columns")
    for column, kind in enumerate(model.integrality_):
        if kind in _SEMI:
            raise unsupported(f"{_SEMI[kind]} ({_label(model, column)})")
    infinite = np.flatnonzero(~np.isfinite(model.col_cost_))
    if infinite.size:
        raise Refusal(
            f"the objective coefficient of {_label(model, infinite[0])} is infinite, as is any "
            "from 1e20 up; rescale the objective"
        )
    if not np.isfinite(model.offset_):
        raise Refusal("the objective constant is not finite")


def _label(model: highspy.HighsLp, column: int) -> str:
    names = model.col_names_
    return quote(names[column]) if names else f"column {column}"
