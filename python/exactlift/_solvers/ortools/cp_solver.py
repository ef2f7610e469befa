"""The class that takes the place of `cp_model.CpSolver`."""

import dataclasses
import math
from typing import Any

from ortools.sat.python import cp_model

from exactlift._advice import budget
from exactlift._advice.turns import describe, without_search
from exactlift._search import Outcome
from exactlift._solvers.handover import hand_over
from exactlift._solvers.ortools.cp_call import Call
from exactlift._solvers.ortools.cp_read import UnreadableError, read_model
from exactlift._solvers.ortools.cp_runner import CpRunner
from exactlift._solvers.ortools.cp_task import reason_to_stand_aside


class CpSolver(cp_model.CpSolver):
    """A `cp_model.CpSolver` that runs exactlift's search first, and then beside CP-SAT.

    Parameters, callbacks and getters are those of CP-SAT. `outcome` holds what the search did in
    the last solve, and `outcome.reason` says why, if it did not take the model on.
    """

    def __init__(self) -> None:
        super().__init__()
        self.outcome: Outcome | None = None
        self._call: Call | None = None

    def solve(
        self,
        model: cp_model.CpModel,
        solution_callback: cp_model.CpSolverSolutionCallback | None = None,
    ) -> cp_model.CpSolverStatus:
        """Solves the model, and passes each better solution to the callback, if there is one."""
        if not isinstance(model, cp_model.CpModel):
            raise TypeError(f"model is a {type(model).__name__}; it must be a cp_model.CpModel")
        call = self._call = Call(self, solution_callback)
        try:
            raises = not call.parameters.catch_sigint_signal
            with call.deadline.interrupt.on_ctrl_c(raise_afterwards=raises):
                response = self._respond(model, call)
        finally:
            self._call = None
        response.wall_time = response.user_time = call.deadline.elapsed()
        response.solve_log = call.kept_log
        self._hold(response)
        status: cp_model.CpSolverStatus = response.status
        return status

    def stop_search(self) -> None:
        """Stops the search and CP-SAT. It may be called from a callback or from another thread."""
        if (call := self._call) is not None:
            call.deadline.interrupt.request()
            call.stop_run()

    def _respond(self, model: Any, call: Call) -> Any:
        try:
            if reason := reason_to_stand_aside(model, call.parameters):
                raise UnreadableError(reason)
            time = call.deadline.within(budget.search_seconds(call.deadline, math.inf))
            runner = CpRunner(model, read_model(model.proto, time), call)
        except UnreadableError as error:
            self.outcome = without_search(str(error), _maximises(model.proto))
        else:
            adviser = runner.search.new_adviser()
            result = hand_over(runner, adviser)
            self.outcome = _without_selectors(adviser.record.final_outcome, model)
            return runner.response(result)
        call.log(describe(self.outcome))
        return call.run(model.proto, call.bound_callback)

    def _hold(self, response: Any) -> None:
        """The getters read a private response, which only the stock `solve` makes. So that solves
        an empty model, in silence, and its response is then overwritten."""
        users = self.parameters, self.log_callback, self.best_bound_callback
        self.parameters = cp_model.SatParameters()
        self.parameters.num_workers, self.parameters.catch_sigint_signal = 1, False
        self.log_callback = self.best_bound_callback = None
        try:
            super().solve(cp_model.CpModel())
        finally:
            self.parameters, self.log_callback, self.best_bound_callback = users
        self.response_proto.copy_from(response)


def _without_selectors(outcome: Outcome | None, model: Any) -> Outcome | None:
    if outcome is None or outcome.x is None:
        return outcome
    return dataclasses.replace(outcome, x=outcome.x[: len(model.proto.variables)])


def _maximises(proto: Any) -> bool:
    if proto.has_floating_point_objective():
        return bool(proto.floating_point_objective.maximize)
    return bool(proto.has_objective() and proto.objective.scaling_factor < 0)
