"""PuLP: `problem.solve(exactlift.adapters.pulp.Solver())`."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from exactlift._base.extras import require
from exactlift._search import Outcome
from exactlift._solvers.attach import attach
from exactlift.adapters._shared import checked_options

require("pulp")

import pulp  # noqa: E402

__all__ = ["ScipSolver", "Solver"]


class Solver(pulp.HiGHS):  # type: ignore[misc]
    """`pulp.HiGHS` with the search and the cuts. It takes the same arguments, and these:

    Args:
        warmStart: Whether to start from the variables' current values.
        logPath: A file for the log.
        attach_options: Keywords for `exactlift.attach`.

    After a solve, `outcome` says what the search did.
    """

    name = "exactlift"

    def __init__(
        self,
        *arguments: Any,
        warmStart: bool = False,
        logPath: str | None = None,
        attach_options: Mapping[str, Any] | None = None,
        **keywords: Any,
    ) -> None:
        super().__init__(*arguments, **keywords)
        self.warmStart = warmStart
        self.logPath = logPath
        self.outcome: Outcome | None = None
        self._attach_options = checked_options(attach_options)

    def callSolver(self, lp: Any) -> None:
        highs = lp.solverModel
        if self.logPath is not None:
            highs.setOptionValue("log_to_console", bool(self.msg))
            highs.setOptionValue("output_flag", True)
            highs.setOptionValue("log_file", str(self.logPath))
        if self.warmStart:
            _set_start(lp)
        attachment = attach(highs, **self._attach_options)
        try:
            super().callSolver(lp)
        finally:
            attachment.detach()
        # PuLP gives HiGHS a minimisation, and keeps the constant to itself.
        self.outcome = _converted(attachment.outcome, lp.sense == pulp.LpMaximize, lp)


class ScipSolver(pulp.SCIP_PY):  # type: ignore[misc]
    """`pulp.SCIP_PY` with the search and the cuts. `attach_options` and `outcome` are as above."""

    name = "exactlift_scip"

    def __init__(
        self, *arguments: Any, attach_options: Mapping[str, Any] | None = None, **keywords: Any
    ) -> None:
        require("pyscipopt")
        super().__init__(*arguments, **keywords)
        self.outcome: Outcome | None = None
        self._attach_options = checked_options(attach_options)

    def callSolver(self, lp: Any) -> None:
        attachment = attach(lp.solverModel, **self._attach_options)
        attachment.solve()
        self.outcome = _converted(attachment.outcome, False, lp)


def _set_start(lp: Any) -> None:
    # PuLP 4 leaves the variables that nothing uses out of the solver's model.
    variables = getattr(lp, "exported_variables", lp.variables)()
    values = np.array([variable.varValue for variable in variables], dtype=float)
    if (given := np.flatnonzero(~np.isnan(values)).astype(np.int32)).size:
        lp.solverModel.setSolution(given.size, given, values[given])


def _converted(outcome: Outcome | None, negated: bool, lp: Any) -> Outcome | None:
    """From the solver's objective to the user's."""
    if outcome is None:
        return None
    sign, constant = -1 if negated else 1, lp.objective.constant
    value = None if outcome.objective is None else sign * outcome.objective + constant
    return dataclasses.replace(outcome, objective=value, bound=sign * outcome.bound + constant)
