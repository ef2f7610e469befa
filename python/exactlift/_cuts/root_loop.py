"""The root cut loop: solve the LP, separate, add, and again."""

import math
import time
from collections.abc import Callable, Iterator

import highspy
import numpy as np

from exactlift._cuts.cut import Cut
from exactlift._cuts.interrupts import Interrupts
from exactlift._cuts.lp import add_cuts, borrowed_scheduler, relaxation
from exactlift._cuts.separator import Separator
from exactlift._model import Constraints, Objective

_STATUS = highspy.HighsModelStatus
_LP_OUTCOMES = {
    _STATUS.kInfeasible: "infeasible",
    _STATUS.kUnbounded: "unbounded",
    _STATUS.kUnboundedOrInfeasible: "unbounded",
    _STATUS.kTimeLimit: "time_limit",
    _STATUS.kModelEmpty: "converged",
}
_SLACK_ROUNDS = 3
"""A cut leaves the LP once it has been slack for so many rounds on end."""


class RootLoop:
    """Works on its own copy of the LP, so the user's model is safe whatever stops it."""

    def __init__(
        self,
        constraints: Constraints,
        objective: Objective,
        separator: Separator,
        admit: Callable[[list[Cut]], list[Cut]] = list,
    ) -> None:
        self.bounds: list[float] = []
        """The LP bound before any cut, and after each round."""
        self.binding: list[Cut] = []
        """The cuts that give the last bound."""
        self.outcome = ""
        """Why the loop ended."""
        self.lp_seconds = 0.0
        self._separator = separator
        self._admit = admit
        self._lp = relaxation(constraints, objective)
        self._interrupts = Interrupts(self._lp)
        self._rows = len(constraints.row_lower)
        self._cuts: list[Cut] = []
        self._slack_for = np.zeros(0, dtype=int)
        self._bound_at_purge = math.nan

    def rounds(self, deadline: float, first_deadline: float = math.inf) -> Iterator[list[Cut]]:
        """Yields after each LP solve, with the cuts that were added for it.

        The deadlines are on `time.monotonic`; the second is for the LP without cuts.
        """
        cuts: list[Cut] = []
        while self._solve(deadline if self.bounds else min(deadline, first_deadline)):
            solution = self._lp.getSolution()
            slack = np.abs(solution.row_dual[self._rows :]) == 0
            self._slack_for = np.where(slack, self._slack_for + 1, 0)
            self.binding = [self._cuts[at] for at in np.flatnonzero(~slack)]
            self.bounds.append(self._lp.getObjectiveValue())
            yield cuts
            found = self._separator.separate(
                solution.col_value,
                reduced_costs=solution.col_dual,
                time_limit=max(0, deadline - time.monotonic()),
            )
            if not (cuts := self._admit(found)):
                self.outcome = "converged" if time.monotonic() < deadline else "time_limit"
                return
            self._purge(solution.row_value[self._rows :])
            add_cuts(self._lp, cuts)
            self._cuts += cuts
            self._slack_for = np.append(self._slack_for, np.zeros(len(cuts), dtype=int))

    def _solve(self, deadline: float) -> bool:
        start = time.monotonic()
        # HiGHS counts its limit over all the runs of one model.
        self._lp.setOptionValue("time_limit", self._lp.getRunTime() + max(0, deadline - start))
        with self._interrupts.held_back(), borrowed_scheduler(self._lp):
            self._lp.run()
        self.lp_seconds += time.monotonic() - start
        status = self._lp.getModelStatus()
        if status == _STATUS.kOptimal:
            return True
        self.outcome = _LP_OUTCOMES.get(status, "lp_failed")
        if self.outcome == "infeasible":
            self.binding = list(self._cuts)
        return False

    def _purge(self, activities: list[float]) -> None:
        """Drops cuts only after the bound has moved, since dropping at a standstill can cycle."""
        if math.isclose(self.bounds[-1], self._bound_at_purge, rel_tol=1e-10):
            return
        self._bound_at_purge = self.bounds[-1]
        loose = np.array([cut.rhs for cut in self._cuts]) - activities > 1e-6
        stale = loose & (self._slack_for >= _SLACK_ROUNDS)
        if stale.any():
            rows = (self._rows + np.flatnonzero(stale)).astype(np.int32)
            self._lp.deleteRows(len(rows), rows)
            self._cuts = [self._cuts[at] for at in np.flatnonzero(~stale)]
            self._slack_for = self._slack_for[~stale]
