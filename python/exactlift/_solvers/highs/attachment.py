"""HiGHS has no callback for cuts, so they are found before each solve and taken out after it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import highspy

from exactlift._cuts.lp import add_cuts
from exactlift._solvers.attachment import Attachment, Options
from exactlift._solvers.highs.read import option, read_highs
from exactlift._solvers.highs.results import GETTERS, KeptResults, set_solution

__all__: list[str] = []

_SOLVES = "run", "solve"
"""`optimize`, `minimize` and `maximize` all call `solve`."""
_FILE_OPTIONS = (
    *("read_solution_file", "read_basis_file", "solution_file"),
    *("write_model_file", "write_basis_file", "write_iis_model_file"),
)
"""HiGHS reads or writes these inside a solve, and our rows would be in the way."""


class _Attachment(Attachment):
    def __init__(self, model: highspy.Highs, options: Options) -> None:
        super().__init__(model, options)
        self._results: KeptResults | None = None
        for name in _SOLVES:
            self._replace_method(name, partial(self._run, getattr(model, name)))
        for name in (*GETTERS, "setSolution", "readSolution"):
            self._replace_method(name, partial(self._answer, name, getattr(model, name)))

    def solve(self) -> Any:
        return self._model.solve()

    def detach(self) -> None:
        if self._results:  # the other methods go on answering for the last solve
            self._replaced = {n: method for n, method in self._replaced.items() if n in _SOLVES}
        super().detach()

    def _run(self, run: Callable[[], Any]) -> Any:
        model, ledger = self._model, self._ledger
        rows = model.getNumRow()
        self._results = None
        ledger.begin_solve()
        # HiGHS would keep a start or a last solution as its first incumbent; new rows void it.
        start = model.getSolution()
        time_limit = option(model, "time_limit")
        try:
            with ledger.working():
                self._add_cuts(time_limit)
            ledger.raise_fatal()
            if start.value_valid and model.getNumRow() > rows:
                set_solution(model, start.col_value)
            model.setOptionValue("time_limit", max(0.0, time_limit - ledger.solve_seconds))
            return run()
        finally:
            model.setOptionValue("time_limit", time_limit)
            if model.getNumRow() > rows:
                self._results = KeptResults(model, rows)

    def _add_cuts(self, time_limit: float) -> None:
        model = self._model
        if any(option(model, name) for name in ("solve_relaxation", *_FILE_OPTIONS)):
            return
        tolerance = option(model, "mip_feasibility_tolerance")
        cuts, _ = self._cut_ahead(*read_highs(model), tolerance, time_limit)
        if cuts:
            add_cuts(model, cuts)
            self._ledger.record(cuts)

    def _answer(self, name: str, native: Callable[..., Any], *arguments: Any) -> Any:
        if self._results and not (name in GETTERS and self._results.are_current()):
            self._results = None
        return getattr(self._results, name, native)(*arguments)
