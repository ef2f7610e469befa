"""An LP that the search solves again and again, each time within other bounds."""

from enum import IntEnum

import highspy
import numpy as np

from exactlift._base.arguments import Integers, Reals
from exactlift._cuts.lp import borrowed_scheduler, relaxation
from exactlift._model import Constraints, Objective

_OPTIONS: dict[str, str | float] = {
    "presolve": "off",
    "solver": "simplex",
    # A proof needs a point and prices that agree in nearly all digits.
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    # It pauses this often, so that the search can look at its clock.
    "simplex_iteration_limit": 500,
}


class LpStatus(IntEnum):
    """The numbers are those of the enum in C++."""

    OPTIMAL = 0
    INFEASIBLE = 1
    TOO_DEAR = 2
    UNFINISHED = 3
    FAILED = 4


_STATUSES = {
    highspy.HighsModelStatus.kOptimal: LpStatus.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: LpStatus.INFEASIBLE,
    highspy.HighsModelStatus.kObjectiveBound: LpStatus.TOO_DEAR,
    highspy.HighsModelStatus.kIterationLimit: LpStatus.UNFINISHED,
}


class BoxedLp:
    """HiGHS minimises from its last basis. The search checks all that it answers."""

    def __init__(
        self,
        indptr: Integers,
        indices: Integers,
        data: Reals,
        lower: Reals,
        upper: Reals,
        costs: Reals,
    ) -> None:
        self._lower, self._upper = np.zeros(len(costs)), np.zeros(len(costs))
        matrix, integer = (indptr, indices, data), np.zeros(len(costs), bool)
        rows = Constraints(matrix, lower, upper, self._lower, self._upper, integer)
        try:
            self._lp: highspy.Highs | None = relaxation(rows, Objective(costs, 0.0, False))
        except ValueError:
            self._lp = None
            return
        for name, value in _OPTIONS.items():
            self._lp.setOptionValue(name, value)

    def solve(self, lower: Reals, upper: Reals, cutoff: float) -> tuple[int, Reals, Reals]:
        """The status, a point, and the rows' prices or else a ray of them."""
        lp, nothing = self._lp, np.zeros(0)
        if lp is None:
            return LpStatus.FAILED, nothing, nothing
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        lp.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
        self._lower, self._upper = lower, upper
        lp.setOptionValue("objective_bound", cutoff)
        with borrowed_scheduler(lp):
            lp.run()
            status = _STATUSES.get(lp.getModelStatus(), LpStatus.FAILED)
            if status is LpStatus.INFEASIBLE:
                return status, nothing, np.array(lp.getDualRay()[2])  # type: ignore[attr-defined]
        if status is not LpStatus.OPTIMAL:
            return status, nothing, nothing
        solution = lp.getSolution()
        return status, np.array(solution.col_value), np.array(solution.row_dual)
