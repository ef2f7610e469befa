"""Reads models from python-mip and hands cuts to its callback, by two routes.

The raw route goes through CBC's C interface, which python-mip does not promise to keep. The public
route is slow, and serves where the raw one is not found.
"""

import math
from collections.abc import Sequence
from typing import Any

import mip
import numpy as np

from exactlift import _core
from exactlift._base.arguments import Reals
from exactlift._cuts.cut import Cut
from exactlift._model import Constraints, Objective, stack_rows

_READERS = (
    *("getNumRows", "getRowNz", "getRowIndices", "getRowCoeffs", "getRowRHS", "getRowSense"),
    *("getNumCols", "getColLower", "getColUpper", "isInteger"),
)


def as_expression(model: Any, cut: Cut) -> Any:
    variables = [model.vars[column] for column in cut.indices.tolist()]
    return mip.LinExpr(variables, cut.values.tolist(), -cut.rhs, "<")


class PublicRoute:
    """Reads the user's model. It cannot serve a callback: python-mip's own `add_cut` is global, and
    a child of the root cannot be told from the root."""

    def constraints(self, model: Any, rows: int) -> Constraints:
        """Reads the first `rows` rows. python-mip cannot show a ranged row, so that one is free."""
        indices: list[list[int]] = []
        values: list[list[float]] = []
        lower, upper = np.full(rows, -math.inf), np.full(rows, math.inf)
        for row in range(rows):
            try:
                expression = model.constrs[row].expr
            except (ValueError, mip.ParameterNotAvailable):
                expression = mip.LinExpr()
            indices.append([variable.idx for variable in expression.expr])
            values.append(list(expression.expr.values()))
            if expression.sense in ("<", "="):
                upper[row] = -expression.const
            if expression.sense in (">", "="):
                lower[row] = -expression.const
        variables = [model.vars[column] for column in range(model.num_cols)]
        return Constraints(
            stack_rows(indices, values),
            lower,
            upper,
            np.array([variable.lb for variable in variables]),
            np.array([variable.ub for variable in variables]),
            np.array([variable.var_type != mip.CONTINUOUS for variable in variables]),
            lambda row: str(model.constrs[row].name),
        )

    def objective(self, model: Any) -> Objective:
        costs = np.array([variable.obj for variable in model.vars])
        return Objective(costs, maximise=model.sense == mip.MAXIMIZE)


class RawRoute(PublicRoute):
    def __init__(self, model: Any) -> None:
        """Raises AttributeError or ImportError when this python-mip is built in another way."""
        from mip.cbc import cbclib, ffi

        self._library, self._ffi = cbclib, ffi
        self._handle(model)
        # The user's model is read through Cbc_..., and a callback's through Osi_...
        self._readers = {
            prefix: {name: self._address(getattr(cbclib, prefix + name)) for name in _READERS}
            for prefix in ("Cbc_", "Osi_")
        }
        self._add_row_cut = cbclib.OsiCuts_addRowCut

    def constraints(self, model: Any, rows: int) -> Constraints:
        prefix, handle = self._handle(model)
        indptr, indices, data, lower, upper, col_lower, col_upper, integer = _core.read_osi(
            self._address(handle), self._readers[prefix], rows
        )
        return Constraints(
            (indptr, indices, data),
            lower,
            upper,
            col_lower,
            col_upper,
            integer != 0,
            lambda row: str(model.constrs[row].name),
        )

    def objective(self, model: Any) -> Objective:
        costs = self._copy(self._library.Cbc_getObjCoefficients(model.solver._model), model)
        return Objective(costs, maximise=model.sense == mip.MAXIMIZE)

    def solution(self, node: Any) -> tuple[Reals, Reals]:
        """The LP's values and reduced costs."""
        osi = node.solver.osi
        values = self._copy(self._library.Osi_getColSolution(osi), node)
        return values, self._copy(self._library.Osi_getReducedCost(osi), node)

    def add_cuts(self, node: Any, cuts: Sequence[Cut]) -> None:
        """They hold below this node only."""
        for cut in cuts:
            indices = self._ffi.from_buffer("int[]", cut.indices)
            values = self._ffi.from_buffer("double[]", cut.values)
            self._add_row_cut(node.solver.osi_cutsp, len(indices), indices, values, b"L", cut.rhs)

    def forget_callback(self, model: Any) -> None:
        """python-mip frees its callback after a solve, and CBC would call it in the next one."""
        null = self._ffi.NULL
        self._library.Cbc_addCutCallback(model.solver._model, null, b"", null, 1, b"\0")

    def _handle(self, model: Any) -> tuple[str, Any]:
        solver = model.solver
        return ("Osi_", solver.osi) if hasattr(solver, "osi") else ("Cbc_", solver._model)

    def _address(self, pointer: Any) -> int:
        return int(self._ffi.cast("uintptr_t", pointer))

    def _copy(self, pointer: Any, model: Any) -> Reals:
        return np.frombuffer(self._ffi.buffer(pointer, 8 * model.num_cols)).copy()


def choose_route(model: Any) -> PublicRoute:
    if not isinstance(model, mip.Model):
        raise TypeError(f"model is a {type(model).__name__}; it must be a mip.Model")
    if model.solver_name.upper() != "CBC":
        raise ValueError(
            f"model uses python-mip's {model.solver_name} back end; make it with "
            "solver_name=mip.CBC, or give `exactlift.attach` a highspy.Highs"
        )
    try:
        return RawRoute(model)
    except (AttributeError, ImportError):
        return PublicRoute()
