"""Shows the result of an advised solve through HiGHS's own getters.

Taking our rows and fixings out voids HiGHS's results. So HiGHS runs once more on the user's own
model, from the best solution and with no time. It then holds that solution and its value as after
any solve, and decides itself which later calls void or adjust them. Only the status, the bound and
the counts have to come from us, and they last exactly as long as HiGHS's own results.
"""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from exactlift._base.arguments import Reals
from exactlift._cuts.lp import borrowed_scheduler
from exactlift._solvers.highs.changes import options_set, set_solution, unobserved
from exactlift._solvers.highs.read import option

_STATUS = highspy.HighsModelStatus
_NO_WORK: dict[str, Any] = {"presolve": "off", "mip_heuristic_run_feasibility_jump": False}


def reinstate(model: highspy.Highs, solution: Reals | None) -> None:
    with unobserved(model), options_set(model, time_limit=0.0, **_NO_WORK):
        model.clearSolver()
        if solution is not None:
            set_solution(model, solution)
        with borrowed_scheduler(model):
            highspy.Highs.run(model)


class ShownResult:
    """Stands in front of four getters, from the end of a solve until HiGHS's results change."""

    _GETTERS = "getModelStatus", "getInfo", "getInfoValue", "writeSolution"

    def __init__(
        self, model: highspy.Highs, status: highspy.HighsModelStatus, info: dict[str, Any]
    ) -> None:
        self._model = model
        self._status = status
        self._info = info
        self._mark = self._state()
        self._earlier = {name: vars(model).get(name) for name in self._GETTERS}
        for name in self._GETTERS:
            setattr(model, name, _Getter(self, partial(self._answer, name, getattr(model, name))))

    @staticmethod
    def remove_from(model: highspy.Highs) -> None:
        getter = vars(model).get("getModelStatus")
        if isinstance(getter, _Getter):
            for name, earlier in getter.owner._earlier.items():
                delattr(model, name) if earlier is None else setattr(model, name, earlier)

    def _state(self) -> tuple[object, ...]:
        """A change to the model resets the first two, and any run moves the clock."""
        model, native = self._model, highspy.Highs
        return native.getModelStatus(model), native.getInfo(model).valid, model.getRunTime()

    def _answer(self, name: str, native: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
        answer = native(*arguments, **named)
        if self._state() != self._mark:
            return answer
        if name == "getModelStatus":
            return self._status
        if name == "getInfo":
            for field, value in self._info.items():
                setattr(answer, field, value)
        elif name == "getInfoValue":
            return answer[0], self._info.get(arguments[0], answer[1])
        elif answer != highspy.HighsStatus.kError and arguments[0]:
            self._correct_file(*arguments)
        return answer

    def _correct_file(self, path: str, style: int) -> None:
        """HiGHS has written the status of its last run. Not every style spells out "Optimal", so
        for that one a copy writes the file, having been told that any gap will do."""
        model = self._model
        written = highspy.Highs.getModelStatus(model)
        if self._status == written:
            return
        if self._status != _STATUS.kOptimal:
            wrong, right = (model.modelStatusToString(s).encode() for s in (written, self._status))
            Path(path).write_bytes(Path(path).read_bytes().replace(wrong, right, 1))
            return
        copy: highspy.Highs = highspy.Highs()  # type: ignore[no-untyped-call]
        copy.silent()
        copy.passModel(model.getModel())
        set_solution(copy, np.array(model.getSolution().col_value))
        kept = {
            n: option(model, n) for n in ("glpsol_cost_row_location", "mip_feasibility_tolerance")
        }
        with options_set(copy, mip_abs_gap=math.inf, **kept, **_NO_WORK), borrowed_scheduler(copy):
            copy.run()
        copy.writeSolution(path, style)


class _Getter:
    def __init__(self, owner: ShownResult, call: Callable[..., Any]) -> None:
        self.owner = owner
        self._call = call

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._call(*arguments, **named)
