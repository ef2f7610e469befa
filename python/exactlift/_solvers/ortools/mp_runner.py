"""Runs a pywraplp solver under our advice, and leaves its model and its hint as they were."""

import dataclasses
import math
import time
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp  # type: ignore[import-untyped]

from exactlift._advice.advice import Advice
from exactlift._advice.adviser import Adviser
from exactlift._advice.beside import SearchBeside
from exactlift._advice.result import Result
from exactlift._advice.turns import without_search
from exactlift._base.arguments import Integers, Reals
from exactlift._base.clock import Deadline
from exactlift._search import Outcome
from exactlift._solvers.handover import hand_over
from exactlift._solvers.ortools import mp_read

_TAKE_HINTS = "SCIP", "CP-SAT", "Gurobi"
"""How their versions begin. CBC ignores a hint, and HiGHS in OR-Tools 9.15 crashes on one."""
_LONGEST_LIMIT = 1e9
"""Seconds. OR-Tools takes milliseconds in 64 bits, and some of its solvers count nanoseconds."""


def solve(solver: Any, deadline: Deadline, gap: float | None) -> tuple[int, Outcome | None]:
    """The status in pywraplp's terms, and what the search did."""
    model = mp_read.read_model(solver)
    if reason := mp_read.reason_to_stand_aside(solver, model):
        return _run(solver, deadline.left(), gap), without_search(reason, model.maximize)
    # The solver's own gap cannot be read, so by default the search leaves none.
    task = mp_read.read_task(model, gap or 0.0)
    # With no solve under way, this only tells whether the solver can be stopped. Those that can
    # also end on Ctrl-C with their best solution, and the others raise afterwards.
    can_stop = solver.InterruptSolve()
    search = SearchBeside(task, deadline, can_stop_solver=can_stop)
    runner = MpRunner(solver, model, gap, search)
    with deadline.interrupt.on_ctrl_c(raise_afterwards=not can_stop):
        adviser = search.new_adviser()
        return runner.show(hand_over(runner, adviser)), adviser.record.final_outcome


class MpRunner:
    def __init__(self, solver: Any, model: Any, gap: float | None, search: SearchBeside) -> None:
        self._solver = solver
        self._model = model
        self._gap = gap
        self._search = search
        self._variables = solver.variables()
        self._status: int = pywraplp.Solver.NOT_SOLVED
        self._best = Result("")
        """What the solver has last shown as a solution."""

    def solve(self, advice: Advice, adviser: Adviser) -> Result:
        def run() -> Result:
            hint = self._best.x if advice.solution is None else advice.solution
            self._status = self._run_from(hint, adviser.deadline.left())
            result = mp_read.read_result(self._solver, self._status)
            self._best = self._best if result.x is None else result
            return result

        result = self._search.run_solver(adviser, run, self._solver.InterruptSolve)
        return dataclasses.replace(self._best, status=result.status)

    def adopt(self, advice: Advice, quietly: bool) -> Result:
        """Solves with every integer fixed. After a proof of infeasibility any values will do."""
        fields = "lower_bound", "upper_bound", "is_integer"
        lower, upper, kinds = mp_read.fields_of(self._model.variable, *fields)
        values = np.clip(0 if advice.solution is None else advice.solution.round(), lower, upper)
        columns = np.flatnonzero(kinds)
        try:
            self._set_bounds(columns, values, values)
            return mp_read.read_result(self._solver, self._run_from(advice.solution, math.inf))
        finally:
            self._set_bounds(columns, lower, upper)

    def log(self, line: str) -> None:
        """pywraplp does not tell whether its log is on."""

    def show(self, result: Result) -> int:
        """Puts the result behind the solver's getters, and returns its status."""
        if result.x is None or result.objective is None:
            return mp_read.STATUSES.get(result.status, self._status)
        status: int = mp_read.STATUSES.get(result.status, pywraplp.Solver.FEASIBLE)
        no_bound = math.inf if self._model.maximize else -math.inf
        response = linear_solver_pb2.MPSolutionResponse(
            status=linear_solver_pb2.MPSolverResponseStatus.Name(status),
            objective_value=result.objective,
            best_objective_bound=no_bound if result.bound is None else result.bound,
            variable_value=result.x.tolist(),
        )
        # The solver has accepted the solution, by tolerances that may be wider than this check's.
        self._solver.LoadSolutionFromProto(response, math.inf)
        return status

    def _set_bounds(self, columns: Integers, lower: Reals, upper: Reals) -> None:
        bounds = columns.tolist(), lower[columns].tolist(), upper[columns].tolist()
        for at, least, most in zip(*bounds, strict=True):
            self._variables[at].SetBounds(least, most)

    def _run_from(self, hint: Reals | None, seconds: float) -> int:
        """With no hint of ours, the solver keeps the user's."""
        users = self._model.solution_hint
        try:
            if hint is not None and self._solver.SolverVersion().startswith(_TAKE_HINTS):
                self._solver.SetHint(self._variables, hint.tolist())
            # SCIP fails if it is given a hint for a model that it has solved already.
            afresh = hint is not None or len(users.var_index) > 0
            return _run(self._solver, seconds, self._gap, afresh)
        finally:
            variables = [self._variables[at] for at in users.var_index]
            self._solver.SetHint(variables, users.var_value[:])


def _run(solver: Any, seconds: float, gap: float | None, afresh: bool = False) -> int:
    """The solver's own time limit cannot be read, so ours leaves it with none."""
    parameters: Any = pywraplp.MPSolverParameters()
    if gap is not None:
        parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, gap)
    if afresh:
        parameters.SetIntegerParam(parameters.INCREMENTALITY, parameters.INCREMENTALITY_OFF)
    if math.isinf(seconds):
        return int(solver.Solve(parameters))
    # A limit of 0 would mean none.
    milliseconds = max(1, round(1000 * min(seconds, _LONGEST_LIMIT)))
    limits = [Deadline(milliseconds / 1000, clock=c) for c in (time.monotonic, time.process_time)]
    solver.SetTimeLimit(milliseconds)
    try:
        status = int(solver.Solve(parameters))
    finally:
        solver.SetTimeLimit(0)
    # CBC calls a model infeasible if its time runs out in the preprocessing.
    is_doubtful = solver.SolverVersion().startswith("Cbc") and any(map(Deadline.is_over, limits))
    return int(solver.NOT_SOLVED) if is_doubtful and status == solver.INFEASIBLE else status
