"""PuLP: `problem.solve(exactlift.adapters.pulp.Solver())`."""

import copy
import dataclasses
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Self

import numpy as np

from exactlift._base.extras import require
from exactlift._base.versions import is_usable
from exactlift._model import Names, on_demand
from exactlift._search import Outcome
from exactlift._solvers.attach import attach
from exactlift._solvers.attachment import Attachment, use_names
from exactlift.adapters._shared import checked_options

require("pulp")
require("highspy")

import pulp  # noqa: E402

from exactlift._solvers.highs.options import own_workers, set_option  # noqa: E402

__all__ = ["ScipSolver", "Solver"]

_HIGHS_NAMES = {
    "gapAbs": "mip_abs_gap",
    "gapRel": "mip_rel_gap",
    "maxNodes": "mip_max_nodes",
    "threads": "threads",
}
_WITHOUT_A_MEANING = "cuts", "keepFiles", "maxMemory", "path", "strong", "timeMode"
"""Keywords of PuLP's other solvers, for which HiGHS has no option."""
_FURTHER_LIMITS = "kSolutionLimit", "kMemoryLimit", "kHighsInterrupt", "primallimit", "duallimit"
"""Endings of HiGHS and of SCIP that PuLP does not know."""


class _Common:
    """Every setting survives `copy` and `toDict`, and `resolve` solves afresh."""

    outcome: Outcome | None = None
    optionsDict: dict[str, Any]
    _attach_options: dict[str, Any]
    _SETTINGS: tuple[str, ...] = ("timeLimit",)

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.optionsDict, twin.outcome = dict(self.optionsDict), None
        return twin

    def toDict(self) -> dict[str, Any]:
        settings = {name: getattr(self, name) for name in self._SETTINGS}
        settings["attach_options"] = self._attach_options or None
        given = {name: value for name, value in settings.items() if value is not None}
        data: dict[str, Any] = _plain(pulp.LpSolver.toDict(self) | given)
        return data

    to_dict = toDict

    def actualResolve(self, lp: Any, **_keywords: Any) -> Any:
        return lp.solve(self)

    def _attach(self, lp: Any) -> Attachment:
        attachment = attach(lp.solverModel, **self._attach_options)
        columns, rows = _variables(lp), _constraint_names(lp)
        column_names = on_demand(lambda: [variable.name for variable in columns])
        use_names(attachment, Names(on_demand(lambda: rows), column_names))
        return attachment


class Solver(_Common, pulp.HiGHS):  # type: ignore[misc]
    """`pulp.HiGHS` with the search and the cuts. It takes the same arguments, those of PuLP's other
    solvers, such as `maxNodes` and `options`, and these:

    Args:
        warmStart: Whether to start from the variables' current values.
        logPath: A file for the log.
        attach_options: Keywords for `exactlift.attach`.

    After a solve, `outcome` says what the search did.
    """

    name = "exactlift"
    _SETTINGS = "timeLimit", "gapAbs", "gapRel", "threads", "warmStart", "logPath"

    def __init__(
        self,
        *arguments: Any,
        warmStart: bool = False,
        logPath: str | os.PathLike[str] | None = None,
        attach_options: Mapping[str, Any] | None = None,
        **keywords: Any,
    ) -> None:
        super().__init__(*arguments, **keywords)
        self.warmStart = warmStart or self.optionsDict.pop("warmStart", False)
        self.logPath = logPath or self.optionsDict.pop("logPath", None)
        self.optionsDict.pop("warmStart", None)
        self._attach_options = checked_options(attach_options)

    def createAndConfigureSolver(self, lp: Any) -> None:
        # PuLP would pass these on under names or in types that HiGHS does not take.
        bare = self.copy()
        bare.optionsDict, bare.gapAbs, bare.gapRel, bare.threads = {}, None, None, None
        pulp.HiGHS.createAndConfigureSolver(bare, lp)
        options = {name: getattr(self, name, None) for name in (*_HIGHS_NAMES, "logPath")}
        options |= self.optionsDict | dict(_listed(self.options))
        if (path := options.pop("logPath")) is not None:
            log = {"log_to_console": bool(self.msg), "output_flag": True, "log_file": path}
            options = log | options
        for name, value in options.items():
            if value is not None and name not in (*_WITHOUT_A_MEANING, "warmStart"):
                set_option(lp.solverModel, _HIGHS_NAMES.get(name, name), value)

    def callSolver(self, lp: Any) -> None:
        if self.optionsDict.get("warmStart", self.warmStart):
            _set_start(lp)
        attachment = self._attach(lp)
        try:
            with own_workers(lp.solverModel):
                super().callSolver(lp)
        finally:
            attachment.detach()
        # PuLP gives HiGHS a minimisation, and keeps the constant to itself.
        self.outcome = _converted(attachment.outcome, lp.sense == pulp.LpMaximize, lp)

    def findSolutionValues(self, lp: Any) -> Any:
        status = lp.solverModel.getModelStatus()
        if status.name in _FURTHER_LIMITS:
            status = type(status).kIterationLimit
        with _showing(lp, "getModelStatus", status):
            return super().findSolutionValues(lp)


class ScipSolver(_Common, pulp.SCIP_PY):  # type: ignore[misc]
    """`pulp.SCIP_PY` with the search and the cuts, and otherwise as `Solver`."""

    name = "exactlift_scip"

    def __init__(
        self, *arguments: Any, attach_options: Mapping[str, Any] | None = None, **keywords: Any
    ) -> None:
        require("pyscipopt")
        others = {name: keywords.pop(name, None) for name in (*_WITHOUT_A_MEANING, "presolve")}
        super().__init__(*arguments, **keywords)
        self.optionsDict |= {name: value for name, value in others.items() if value is not None}
        if "logPath" in self.optionsDict:
            self.optionsDict["logPath"] = os.fspath(self.optionsDict["logPath"])
        self._attach_options = checked_options(attach_options)

    def callSolver(self, lp: Any) -> None:
        model, options = lp.solverModel, self.optionsDict
        off = require("pyscipopt").SCIP_PARAMSETTING.OFF
        if not options.get("presolve", True):
            model.setPresolve(off)
        if not options.get("cuts", True):
            model.setSeparating(off)
        if "maxMemory" in options:
            model.setParam("limits/memory", options["maxMemory"])
        if options.get("timeMode") == "cpu":
            model.setParam("timing/clocktype", 1)
        attachment = self._attach(lp)
        attachment.solve()
        self.outcome = _converted(attachment.outcome, False, lp)

    def findSolutionValues(self, lp: Any, *handles: Any) -> Any:
        status = lp.solverModel.getStatus()
        with _showing(lp, "getStatus", "nodelimit" if status in _FURTHER_LIMITS else status):
            return super().findSolutionValues(lp, *handles)


class _WithAnswer:
    def __init__(self, model: Any, getter: str, answer: object) -> None:
        self._model = model
        setattr(self, getter, lambda: answer)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._model, name)


@contextmanager
def _showing(lp: Any, getter: str, status: object) -> Iterator[None]:
    """PuLP raises KeyError for some limits. So it is shown one that it knows in their place."""
    model = lp.solverModel
    lp.solverModel = _WithAnswer(model, getter, status)
    try:
        yield
    finally:
        lp.solverModel = model


def _listed(options: Sequence[str]) -> Iterator[tuple[str, str]]:
    """PuLP's solvers take "name=value", "name value", and a name followed by its value."""
    items = iter(options)
    for item in items:
        words = item.split("=", 1) if "=" in item else item.split(maxsplit=1)
        value = words[1] if len(words) == 2 else next(items, "")
        yield words[0].strip().lstrip("-"), str(value).strip()


def _plain(value: Any) -> Any:
    """As JSON can hold it."""
    if isinstance(value, dict):
        return {name: _plain(member) for name, member in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _variables(lp: Any) -> list[Any]:
    """PuLP 4 leaves the variables that nothing uses out of the solver's model."""
    return list(getattr(lp, "exported_variables", lp.variables)())


def _constraint_names(lp: Any) -> list[str]:
    by_name = vars(lp).get("_constraints")  # until PuLP 4
    return list(by_name) if isinstance(by_name, dict) else [row.name for row in lp.constraints()]


def _set_start(lp: Any) -> None:
    values = np.array([variable.varValue for variable in _variables(lp)], dtype=float)
    if (given := np.flatnonzero(~np.isnan(values)).astype(np.int32)).size:
        lp.solverModel.setSolution(given.size, given, values[given])


def _converted(outcome: Outcome | None, negated: bool, lp: Any) -> Outcome | None:
    """From the solver's objective to the user's."""
    if outcome is None:
        return None
    sign, constant = -1 if negated else 1, lp.objective.constant
    value = None if outcome.objective is None else sign * outcome.objective + constant
    return dataclasses.replace(outcome, objective=value, bound=sign * outcome.bound + constant)


# `getSolver` and `getSolverFromDict` look here. `listSolvers` makes each solver in the list.
pulp.apis._all_solvers += [Solver, ScipSolver] if is_usable("pyscipopt") else [Solver]
