"""Runs Gurobi under our advice. Only parameters change, since a change to the model, or its
undoing, erases Gurobi's results."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gurobipy import GRB

from exactlift._advice.advice import Advice
from exactlift._advice.adviser import Adviser
from exactlift._solvers.backend import Result
from exactlift._solvers.gurobi.callback import Callback, Handover, Sharing
from exactlift._solvers.gurobi.read import read_result

_NO_LIMITS = {"TimeLimit": GRB.INFINITY, "NodeLimit": GRB.INFINITY, "SolutionLimit": GRB.MAXINT}
# Presolve may remove the very solution that is to be handed over.
_NO_WORK = {"Presolve": 0, "Heuristics": 0, "Symmetry": 0}


class GurobiRunner:
    def __init__(self, model: Any, users_callback: Callback | None) -> None:
        self._model = model
        self._users_callback = users_callback
        self._has_run = False

    def solve(self, advice: Advice, adviser: Adviser) -> Result:
        settings: dict[str, float] = {"TimeLimit": min(adviser.deadline.left(), GRB.INFINITY)}
        if advice.cuts:
            settings["PreCrush"] = 1
        if self._has_run:
            self._model.reset()  # else Gurobi would go on with a tree that rejected advice shaped
        return self._run(Sharing(self._model, advice, adviser), settings)

    def adopt(self, advice: Advice, quietly: bool) -> Result:
        model = self._model
        settings = {**_NO_LIMITS, **_NO_WORK, "PreCrush": 1}
        handover = Handover(model, advice)
        if advice.objective is not None:
            # No worse solution counts, so the first that Gurobi holds is as good as ours.
            slack = 1e-9 * max(1, abs(advice.objective))
            settings["Cutoff"] = advice.objective + model.ModelSense * slack
        was_out_of_time = model.Status == GRB.TIME_LIMIT
        model.reset()
        if advice.proof:
            return self._run(handover, {**settings, "MIPGapAbs": GRB.INFINITY})

        def hand_over_and_stop(model: Any, where: int) -> None:
            handover(model, where)
            if handover.solution is None:
                model.cbSetParam("TimeLimit", 0) if was_out_of_time else model.terminate()

        return self._run(hand_over_and_stop, {**settings, "OutputFlag": 0})

    def log(self, line: str) -> None:
        self._model.message(line)

    def _run(self, ours: Callback, settings: dict[str, float]) -> Result:
        model, theirs = self._model, self._users_callback

        def both(model: Any, where: int) -> None:
            ours(model, where)
            if theirs is not None:
                theirs(model, where)

        self._has_run = True
        with _parameters_set(model, settings):
            model.optimize(both)
        return read_result(model)


@contextmanager
def _parameters_set(model: Any, settings: dict[str, float]) -> Iterator[None]:
    def apply(values: dict[str, float]) -> None:
        # Gurobi logs each change of a parameter, but for those made while its log is off.
        output = values.get("OutputFlag", model.Params.OutputFlag)
        model.setParam("OutputFlag", 0)
        for name in values.keys() - {"OutputFlag"}:
            model.setParam(name, values[name])
        model.setParam("OutputFlag", output)

    earlier = {name: model.getParamInfo(name)[2] for name in settings}
    try:
        apply(settings)
        yield
    finally:
        apply(earlier)
