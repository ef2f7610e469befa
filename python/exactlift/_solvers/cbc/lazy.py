"""Asks CBC about the rows from `add_lazy_constr`, which no function of its interface shows.

Offering the point as a start does not tell: with every column fixed, CBC takes a start that breaks
a lazy row, or aborts. But a clone of the model inherits the lazy rows. So the clone loses its other
rows and is asked for the solution nearest to the point, which is the point itself if it is allowed.
"""

import sys

import numpy as np

from exactlift._base.arguments import Reals
from exactlift._model import Constraints
from exactlift._solvers.cbc.library import (
    cbc,
    clear_start,
    copy_of,
    has_ever_been_called,
    pointer_to,
)

_MOST_NODES = 10
_MOST_SECONDS = 5.0


def lazy_rows_may_exist() -> bool:
    return has_ever_been_called("Cbc_addLazyConstraint")


def satisfies_lazy_rows(handle: int, constraints: Constraints, x: Reals) -> bool:
    if not lazy_rows_may_exist():
        return True
    at_lower, at_upper = x <= constraints.col_lower, x >= constraints.col_upper
    if (at_lower == at_upper).all():
        return False  # every column would be fixed
    clone = cbc.clone(handle)
    try:
        _reset_settings(clone)
        rows = np.arange(1, cbc.getNumRows(clone))  # CBC needs one
        cbc.deleteRows(clone, len(rows), pointer_to(rows, np.int32))
        for column, cost in enumerate((at_lower.astype(float) - at_upper).tolist()):
            cbc.setObjCoeff(clone, column, cost)
        for column in np.flatnonzero(~at_lower & ~at_upper).tolist():
            cbc.setColLower(clone, column, x[column])
            cbc.setColUpper(clone, column, x[column])
        cbc.solve(clone)
        if not cbc.isProvenOptimal(clone):
            return False
        return bool(np.allclose(copy_of(cbc.getColSolution(clone), len(x)), x, rtol=0, atol=1e-6))
    finally:
        cbc.deleteModel(clone)


def _reset_settings(clone: int) -> None:
    cbc.setLogLevel(clone, 0)
    cbc.addCutCallback(clone, None, b"", None, 1, b"\0")
    clear_start(clone)
    cbc.setObjSense(clone, 1.0)
    cbc.setCutoff(clone, sys.float_info.max)
    cbc.setAllowableGap(clone, 0.0)
    cbc.setAllowableFractionGap(clone, 0.0)
    cbc.setMaximumNodes(clone, _MOST_NODES)
    cbc.setMaximumSolutions(clone, 2**30 - 1)
    cbc.setMaximumSeconds(clone, _MOST_SECONDS)
    for name in (b"preprocess", b"heur"):
        cbc.setParameter(clone, name, b"off")
