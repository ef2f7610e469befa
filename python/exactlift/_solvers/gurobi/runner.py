"""Runs Gurobi under our advice, and leaves the model and its parameters as the user had them."""

import dataclasses
import math
import re
from typing import Any

import numpy as np
from gurobipy import GRB

from exactlift._advice.advice import Advice
from exactlift._advice.adviser import Adviser
from exactlift._advice.result import Result
from exactlift._solvers.gurobi.callback import Callback, Handover, Sharing
from exactlift._solvers.gurobi.parameters import parameters_set
from exactlift._solvers.gurobi.read import last_solution, read_result

_NO_LIMITS = {"TimeLimit": GRB.INFINITY, "NodeLimit": GRB.INFINITY, "SolutionLimit": GRB.MAXINT}
# A run that only takes our solution needs none of this work.
_NO_WORK = {"Presolve": 0, "Heuristics": 0, "Symmetry": 0} | {
    # These heuristics run for as long as the user has asked, whatever Heuristics says.
    name: 0
    for name in dir(GRB.Param)
    if re.fullmatch(r"(NoRel|PDHGMIP)\w*Heur\w*|PumpPasses|ZeroObjNodes|MinRelNodes", name)
}


class GurobiRunner:
    def __init__(self, model: Any, users_callback: Callback | None) -> None:
        self._model = model
        self._users_callback = users_callback
        self._has_run = False

    def solve(self, advice: Advice, adviser: Adviser) -> Result:
        if self._has_run:
            self._model.reset()  # else Gurobi would go on with a tree that rejected advice shaped
        self._start_from(advice)
        settings: dict[str, float] = {"TimeLimit": min(adviser.deadline.left(), GRB.INFINITY)}
        if advice.cuts:
            settings["PreCrush"] = 1
        return self._run(settings, Sharing(self._model, advice, adviser), self._users_callback)

    def adopt(self, advice: Advice, quietly: bool) -> Result:
        model = self._model
        was_out_of_time = model.Status == GRB.TIME_LIMIT
        model.reset()
        self._start_from(advice)
        settings = {**_NO_LIMITS, **_NO_WORK, **self._cutoff(advice), "PreCrush": 1}
        if advice.proof:
            # The first solution within the cutoff is optimal, so any gap will do.
            settings["MIPGapAbs"] = GRB.INFINITY
            return self._run(settings, Handover(model, advice), self._users_callback)

        def stop(model: Any, where: int) -> None:
            if where == GRB.Callback.MIP and model.cbGet(GRB.Callback.MIP_SOLCNT) > 0:
                model.cbSetParam("TimeLimit", 0) if was_out_of_time else model.terminate()

        return self._run(
            {**settings, "NodeLimit": 1, "OutputFlag": 0}, stop, Handover(model, advice)
        )

    def log(self, line: str) -> None:
        self._model.message(line)

    def _cutoff(self, advice: Advice) -> dict[str, float]:
        """Lets no solution count that is worse than the advice's. The slack is what adding up the
        same n terms in another order can change: n times the last digit of their sizes' sum."""
        if advice.objective is None or advice.solution is None:
            return {}
        model = self._model
        terms = np.array(model.getAttr("Obj", model.getVars())) * advice.solution
        slack = (np.count_nonzero(terms) + 4) * math.ulp(np.abs(terms).sum() + abs(model.ObjCon))
        return {"Cutoff": advice.objective + self._model.ModelSense * slack}

    def _start_from(self, advice: Advice) -> None:
        """Makes our solution a start for the next run, and leaves the user's starts as they are.

        Removing a start after that run would erase its results. So a silent run takes the start
        first, and Gurobi then carries its last solution over by itself.
        """
        if advice.solution is None:
            return
        model, count = self._model, self._model.NumStart
        settings = {**_NO_LIMITS, **_NO_WORK, **self._cutoff(advice), "OutputFlag": 0}
        settings |= {"SolutionLimit": 1, "IterationLimit": 0, "StartNumber": count}
        model.NumStart = count + 1
        try:
            with parameters_set(model, settings):
                model.update()
                model.setAttr("Start", model.getVars(), advice.solution.tolist())
                model.optimize()
        finally:
            model.NumStart = count
            model.update()

    def _run(self, settings: dict[str, float], *callbacks: Callback | None) -> Result:
        def each(model: Any, where: int) -> None:
            for callback in filter(None, callbacks):
                callback(model, where)

        self._has_run = True
        with parameters_set(self._model, settings):
            self._model.optimize(each)
        return dataclasses.replace(read_result(self._model), x=last_solution(self._model))
