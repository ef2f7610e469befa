"""Deleting rows voids HiGHS's results. This keeps them, for as long as HiGHS itself would have."""

from pathlib import Path
from typing import Any

import highspy
import numpy as np

from exactlift._cuts.lp import borrowed_scheduler

GETTERS = "getModelStatus", "getInfo", "getInfoValue", "getObjectiveValue", "writeSolution"


def set_solution(model: highspy.Highs, values: list[float]) -> None:
    solution = highspy.HighsSolution()
    solution.col_value = values
    highspy.Highs.setSolution(model, solution)


def _fingerprint(model: highspy.Highs) -> int:
    lp = model.getLp()
    matrix = lp.a_matrix_
    bounds = lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_
    parts: Any = *bounds, lp.col_cost_, lp.integrality_, matrix.start_, matrix.index_, matrix.value_
    return hash(tuple(map(tuple, parts)))


class KeptResults:
    """Has one method for each name in GETTERS."""

    def __init__(self, model: highspy.Highs, rows: int) -> None:
        """Deletes all but the first rows of a solved model, and puts its solution back."""
        self._model = model
        self._status, self._info = model.getModelStatus(), model.getInfo()
        solution = model.getSolution()
        ours = np.arange(rows, model.getNumRow(), dtype=np.int32)
        model.deleteRows(len(ours), ours)
        # HiGHS drops a solution when the model changes. Without one, we must notice that.
        self._fingerprint = None if solution.value_valid else _fingerprint(model)
        if solution.value_valid:
            set_solution(model, solution.col_value)

    def are_current(self) -> bool:
        model = self._model
        if highspy.Highs.getModelStatus(model) != highspy.HighsModelStatus.kNotset:
            return False
        if self._fingerprint is None:
            return model.getSolution().value_valid
        return self._fingerprint == _fingerprint(model)

    def getModelStatus(self) -> highspy.HighsModelStatus:
        return self._status

    def getInfo(self) -> highspy.HighsInfo:
        return self._info

    def getInfoValue(self, name: str) -> tuple[highspy.HighsStatus, Any]:
        if hasattr(self._info, name):
            return highspy.HighsStatus.kOk, getattr(self._info, name)
        return highspy.HighsStatus.kError, 0

    def getObjectiveValue(self) -> float:
        return self._info.objective_function_value

    def writeSolution(self, path: str, style: int) -> highspy.HighsStatus:
        """HiGHS writes only what it has solved, so a copy is solved with every column fixed."""
        model = self._model
        if self._fingerprint is not None:
            return highspy.Highs.writeSolution(model, path, style)
        copy: highspy.Highs = highspy.Highs()  # type: ignore[no-untyped-call]
        copy.silent()
        copy.passModel(model.getModel())
        x = np.array(model.getSolution().col_value)
        copy.changeColsBounds(len(x), np.arange(len(x), dtype=np.int32), x, x)
        with borrowed_scheduler(copy):
            copy.run()
        written = copy.writeSolution(path, style)
        if path and written != highspy.HighsStatus.kError:
            status = model.modelStatusToString(self._status).encode()
            Path(path).write_bytes(Path(path).read_bytes().replace(b"Optimal", status, 1))
        return written
