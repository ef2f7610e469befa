"""Runs CP-SAT under our advice, on copies of the user's model."""

import dataclasses
import math
import threading
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from ortools.sat.python import cp_model, cp_model_helper

from exactlift._advice.advice import Advice, Progress
from exactlift._advice.adviser import Adviser
from exactlift._advice.beside import SearchBeside
from exactlift._advice.result import Result
from exactlift._base.arguments import INT64_MAX, Reals
from exactlift._search import Outcome
from exactlift._solvers.ortools import cp_task
from exactlift._solvers.ortools.cp_call import Call, run_quietly
from exactlift._solvers.ortools.cp_read import LinearModel, listed

_WITH_A_SOLUTION = cp_model.OPTIMAL, cp_model.FEASIBLE
_UNFINISHED = cp_model.FEASIBLE, cp_model.UNKNOWN
_PROOFS = {cp_model.OPTIMAL: "optimal", cp_model.INFEASIBLE: "infeasible"}


class CpRunner:
    def __init__(self, model: Any, linear: LinearModel, call: Call) -> None:
        self._model = model
        self._linear = linear
        self._call = call
        self._task = cp_task.read_task(linear, model.proto, call.parameters, self._accepts)
        self.search = SearchBeside(self._task, call.deadline, vetted=self._vetted)
        self._listener = _Listener()
        self._own: Any = None
        """CP-SAT's response, once it has run on the whole model."""
        self._adopted: tuple[Reals | None, Any] = None, None
        """Our solution, or None for a proof of infeasibility, and the response that shows it."""
        self._checked: tuple[Reals, Any] | None = None
        self._told_bound: float | None = None
        self._bound_lock = threading.RLock()

    def solve(self, advice: Advice, adviser: Adviser) -> Result:
        def run() -> Result:
            proto = self._model.proto
            if advice.solution is not None:
                proto = self._hinted(dict(enumerate(listed(self._check(advice.solution).solution))))
            listener = self._listener if adviser.is_searching else None
            self._own = self._call.run(proto, self._hear_bound, listener)
            return self._result_of(self._own)

        def listen() -> Progress:
            self._tell_searchs_bound()
            with suppress(IndexError):
                response = self._listener.latest.pop()
                if adviser.wants_solution(response.objective_value):
                    adviser.offer(self._point_of(response))
            return self._listener.progress

        self._tell_searchs_bound()
        return self.search.run_solver(adviser, run, self._call.stop_run, listen)

    def adopt(self, advice: Advice, quietly: bool) -> Result:
        if advice.solution is None:
            self._adopted = None, self._infeasible_response()
            return Result("infeasible")
        response = self._check(advice.solution)
        self._adopted = advice.solution, response
        self._tell_searchs_bound()
        if self._call.solution_callback is not None:
            self._show_to_callback(response, advice.leaves_nothing_open)
        return self._result_of(response)

    def log(self, line: str) -> None:
        self._call.log(line)

    def response(self, result: Result) -> Any:
        """CP-SAT's own, with the solution, the bound and the status of the whole solve."""
        own, response = self._own, cp_model.CpSolverResponse()
        ours: Any = self._adopted[1] if result.x is self._adopted[0] else None
        if own is not None and ours is None and own.status not in _UNFINISHED:
            return own
        if result.status == "infeasible":
            response.copy_from(ours)
        else:
            response.copy_from(own or ours or response)
            if ours is not None:
                _take_solution(response, ours)
            if result.x is not None:
                is_proved = result.status == "optimal"
                response.status = cp_model.OPTIMAL if is_proved else cp_model.FEASIBLE
            if self._model.has_objective():
                self._put_bound(response)
        if own is None or ours is not None or response.status != own.status:
            response.wall_time = response.user_time = self._call.deadline.elapsed()
            self.log(cp_model_helper.CpSatHelper.solver_response_stats(response))
        return response

    def _vetted(self, outcome: Outcome) -> Outcome:
        is_whole = self._linear.has_whole_costs
        return cp_task.in_whole_numbers(self._task, outcome) if is_whole else outcome

    def _accepts(self, x: Reals) -> bool:
        return self._check(x).status in _WITH_A_SOLUTION

    def _check(self, x: Reals) -> Any:
        """CP-SAT's response to the model with all but the loose variables fixed at x."""
        checked = self._checked
        if checked is None or checked[0] is not x:
            values = x[: self._linear.variables].round().astype(np.int64).tolist()
            fixed = {at: v for at, v in enumerate(values) if at not in self._linear.loose}
            proto = self._hinted(fixed)
            checked = x, run_quietly(proto, fix_variables_to_their_hinted_value=True)
            self._checked = checked
        return checked[1]

    def _hinted(self, values: Mapping[int, int]) -> Any:
        proto = cp_model.CpModelProto()
        proto.copy_from(self._model.proto)
        proto.clear_solution_hint()
        proto.solution_hint.vars.extend(list(values))
        proto.solution_hint.values.extend(list(values.values()))
        return proto

    def _show_to_callback(self, response: Any, is_full_proof: bool) -> None:
        """Only CP-SAT can call a solution callback. With all variables fixed it gives the value as
        the bound, so short of a full proof it gets the solution as a hint, and stops there."""
        proto = self._hinted(dict(enumerate(listed(response.solution))))
        callback, bound = self._call.solution_callback, self._searchs_bound()
        if is_full_proof:
            run_quietly(proto, callback, fix_variables_to_their_hinted_value=True)
            return
        if proto.has_objective() and bound is not None:
            proto.objective.domain.extend([_inner_bound(proto.objective, bound), INT64_MAX])
        idle = {"cp_model_presolve": False, "symmetry_level": 0, "cp_model_probing_level": 0}
        run_quietly(proto, callback, stop_after_first_solution=True, **idle)

    def _infeasible_response(self) -> Any:
        """CP-SAT narrows down the assumptions at fault only in a model with no objective. There it
        gets the time to do so. All of them together are always an answer."""
        assumptions = listed(self._model.proto.assumptions)
        if assumptions and not self._model.has_objective():
            self._own = self._call.run(self._model.proto, None)
            if self._own.status == cp_model.INFEASIBLE:
                return self._own
        response = cp_model.CpSolverResponse()
        response.status, response.solution_info = cp_model.INFEASIBLE, "exactlift"
        response.sufficient_assumptions_for_infeasibility.extend(assumptions)
        return response

    def _result_of(self, response: Any) -> Result:
        """A response with no solution may have a bound of 0 that means nothing."""
        status = _PROOFS.get(response.status, "limit")
        if response.status not in _WITH_A_SOLUTION:
            return Result(status)
        x = self._point_of(response)
        return Result(status, response.objective_value, response.best_objective_bound, x=x)

    def _point_of(self, response: Any) -> Reals:
        return self._linear.extend(np.array(listed(response.solution), dtype=np.float64))

    def _searchs_bound(self) -> float | None:
        return self._task.objective.best_bound(self.search.outcome.bound)

    def _put_bound(self, response: Any) -> None:
        objective, own = self._task.objective, self._own
        bounds = [self._searchs_bound(), self._listener.progress.bound]
        if own is not None and own.status in _WITH_A_SOLUTION:
            bounds.append(own.best_objective_bound)
        bound = objective.best_bound(*bounds)
        if response.status in _WITH_A_SOLUTION:
            bound = -objective.sign * math.inf if bound is None else bound
            bound = objective.best_value(bound, response.objective_value)
        if bound is None:
            return
        response.best_objective_bound = bound
        if self._model.proto.has_objective():
            response.inner_objective_lower_bound = _inner_bound(self._model.proto.objective, bound)
        elif response.has_integer_objective():
            response.inner_objective_lower_bound = _inner_bound(response.integer_objective, bound)
        self._tell_bound(bound)

    def _hear_bound(self, bound: float) -> None:
        self._listener.progress = dataclasses.replace(self._listener.progress, bound=bound)
        self._tell_bound(bound)

    def _tell_searchs_bound(self) -> None:
        if self._call.bound_callback is not None and self._model.has_objective():
            self._tell_bound(self._searchs_bound())

    def _tell_bound(self, bound: float | None) -> None:
        """The user's callback hears of each better bound, whoever has it, and one at a time."""
        with self._bound_lock:
            best = self._task.objective.best_bound(self._told_bound, bound)
            if best is not None and best != self._told_bound:
                self._told_bound = best
                if self._call.bound_callback is not None:
                    self._call.bound_callback(best)


class _Listener(cp_model.CpSolverSolutionCallback):
    """Keeps how CP-SAT stands, for the search's thread."""

    def __init__(self) -> None:
        super().__init__()
        self.progress = Progress()
        self.latest: deque[Any] = deque(maxlen=1)
        """The response with CP-SAT's latest solution, until it is taken."""

    def on_solution_callback(self) -> None:
        self.latest.append(self.response_proto)
        self.progress = Progress(self.objective_value, self.best_objective_bound)


def _take_solution(response: Any, source: Any) -> None:
    response.solution.clear()
    response.solution.extend(listed(source.solution))
    response.objective_value, response.solution_info = source.objective_value, "exactlift"


def _inner_bound(objective: Any, bound: float) -> int:
    """CP-SAT minimises a whole sum, and shows it as scaling_factor * (sum + offset)."""
    inner = bound / (objective.scaling_factor or 1) - objective.offset
    return math.floor(min(max(inner, -(2.0**62)), 2.0**62))
