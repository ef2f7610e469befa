"""HiGHS has no callback for cuts, so they are found before each solve and taken out after it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import highspy
import numpy as np

from exactlift._highs import add_cuts, option, read_highs
from exactlift.adapters._attachment import Attachment, Options

__all__: list[str] = []


class _Attachment(Attachment):
    def __init__(self, model: highspy.Highs, options: Options) -> None:
        super().__init__(model, options)
        self._results: dict[str, Callable[..., Any]] = {}
        self._had_solution = False
        # `optimize`, `minimize` and `maximize` all call `solve`.
        for name in ("run", "solve"):
            self._replace_method(name, partial(self._run, getattr(model, name)))
        for name in ("getModelStatus", "getInfo", "getInfoValue", "getObjectiveValue"):
            self._replace_method(name, partial(self._report, name, getattr(model, name)))

    def solve(self) -> Any:
        return self._model.solve()

    def _run(self, run: Callable[[], Any]) -> Any:
        model, ledger = self._model, self._ledger
        rows = model.getNumRow()
        self._results = {}
        ledger.begin_solve()
        # HiGHS would keep a start or a last solution as its first incumbent; new rows void it.
        start = model.getSolution()
        time_limit = option(model, "time_limit")
        try:
            with ledger.working():
                self._add_cuts(time_limit)
            ledger.raise_fatal()
            if start.value_valid and model.getNumRow() > rows:
                self._set_solution(start.col_value)
            model.setOptionValue("time_limit", max(0.0, time_limit - ledger.solve_seconds))
            return run()
        finally:
            model.setOptionValue("time_limit", time_limit)
            if model.getNumRow() > rows:
                self._withdraw(rows)

    def _add_cuts(self, time_limit: float) -> None:
        model = self._model
        if option(model, "solve_relaxation"):
            return
        tolerance = option(model, "mip_feasibility_tolerance")
        cuts = self._cut_ahead(*read_highs(model), tolerance, time_limit)
        if cuts:
            add_cuts(model, cuts)
            self._ledger.record(cuts)

    def _withdraw(self, rows: int) -> None:
        """Deleting rows voids the solver's results, so they are put back or kept here."""
        model = self._model
        status, info, solution = model.getModelStatus(), model.getInfo(), model.getSolution()
        model.deleteRows(
            model.getNumRow() - rows, np.arange(rows, model.getNumRow(), dtype=np.int32)
        )
        self._had_solution = solution.value_valid
        if solution.value_valid:
            self._set_solution(solution.col_value)
        ok = highspy.HighsStatus.kOk
        self._results = {
            "getModelStatus": lambda: status,
            "getInfo": lambda: info,
            "getInfoValue": lambda name: (ok, getattr(info, name)),
            "getObjectiveValue": lambda: info.objective_function_value,
        }

    def _set_solution(self, values: list[float]) -> None:
        solution = highspy.HighsSolution()
        solution.col_value = values
        self._model.setSolution(solution)

    def _report(self, name: str, native: Callable[..., Any], *arguments: Any) -> Any:
        """Answers for the last solve, until HiGHS has results of its own or the model changes."""
        if self._results and (
            highspy.Highs.getModelStatus(self._model) != highspy.HighsModelStatus.kNotset
            or self._model.getSolution().value_valid != self._had_solution
        ):
            self._results = {}
        return self._results.get(name, native)(*arguments)
