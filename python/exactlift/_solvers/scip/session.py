"""One solve by SCIP: what we read, and what we hand over from inside its callbacks."""

import dataclasses
from functools import cached_property
from typing import Any

import numpy as np
from pyscipopt import SCIP_STAGE

from exactlift._advice.advice import Advice, Progress
from exactlift._advice.adviser import Adviser, WarmState
from exactlift._advice.options import AttachOptions
from exactlift._advice.record import WorkRecord
from exactlift._advice.result import Result, confirms, merge
from exactlift._base.arguments import Reals
from exactlift._base.clock import Deadline
from exactlift._model import Constraints, Objective
from exactlift._solvers.backend import finite
from exactlift._solvers.scip.log import log
from exactlift._solvers.scip.read import (
    UsersPlugins,
    original_variables,
    read_result,
    read_scip,
    read_task,
)


class Session:
    """Each part is read when it is first needed, so a solve that never needs it pays nothing."""

    def __init__(
        self, model: Any, options: AttachOptions, record: WorkRecord, warm: WarmState | None
    ):
        self.model = model
        self.options = options
        self.record = record
        self._warm = warm
        self._adviser: Adviser | None = None
        self._logged = False
        self._ending: Result | None = None
        self.advice = Advice()
        """The search's findings, as far as SCIP holds a solution that confirms them."""

    @cached_property
    def variables(self) -> list[Any]:
        return original_variables(self.model)

    @cached_property
    def arrays(self) -> tuple[Constraints, Objective]:
        if self._warm is not None:
            return self._warm.task.constraints, self._warm.task.objective
        return read_scip(self.model, self.variables)

    @cached_property
    def users_plugins(self) -> UsersPlugins:
        return UsersPlugins(self.model)

    @cached_property
    def may_cut(self) -> bool:
        """Our cuts make SCIP restart more often. At a restart, SCIP 10 can rewrite a product of
        binaries by a clique that only that very constraint implies, and so lose the constraint."""
        rows = self.model.getConss(transformed=False)
        return self.options.most_rounds > 0 and not any(row.isNonlinear() for row in rows)

    def seconds_left(self) -> float:
        return max(0.0, self.model.getParam("limits/time") - self.model.getSolvingTime())

    def wants_calls(self) -> bool:
        if self.record.error:
            return False
        if self._adviser is None:
            return self.options.may_search or self._warm is not None
        return self._adviser.wants_reports and self._adviser.is_report_due()

    def exchange(self) -> bool:
        """Lets the search take a turn if one is due, and passes solutions both ways. Returns
        whether there is new advice."""
        if self._adviser is None:
            with self.record.working():
                self._adviser = self._new_adviser()
        if (adviser := self._adviser) is None:
            return False
        searched = self.record.outcome
        best = self._best_value()
        if adviser.is_turn_due() and adviser.wants_solution(best):
            adviser.offer(self._best_solution())
        adviser.report(self._progress(best))
        if adviser.deadline.interrupt.is_requested():
            self.model.interruptSolve()
        if self.record.outcome is searched:
            return False
        self.advice = self._hand_over(adviser)
        if (self.advice.proof or not self._logged) and (line := adviser.log_line()):
            log(self.model, line)
            self._logged = True
        return True

    def conclude(self) -> None:
        """Notes SCIP's ending, if it has come to one. A stopped solve may still be resumed."""
        if self._adviser is None or self.model.getStatus() == "unknown":
            return
        solver = read_result(self.model)
        if solver == self._ending:
            return
        self._ending = solver
        if self.is_settled() and self.advice.proof == solver.status:
            solver = Result("")  # reading SCIP's solution would tell nothing new
        elif solver.objective is not None:
            solver = dataclasses.replace(solver, x=self._best_solution())
        task = self._adviser.task
        self.record.end_solve(task, merge(task, solver, self.advice.result))

    def is_settled(self) -> bool:
        """Whether nothing is left to search. A proof within a gap is not enough: SCIP would take
        the solution's value for the bound."""
        return self.advice.leaves_nothing_open

    def transformed_bound(self) -> float | None:
        """Presolving and restarts shift and scale the objective. SCIP does that to the value of any
        point that it is shown, so we show it one whose value is our bound. The constant goes on and
        off on the way, so the bound is first loosened by what that can add to it."""
        objective, bound = self.arrays[1], self.advice.bound
        if bound is None or not objective.costs.any():
            return None
        column = int(np.argmax(np.abs(objective.costs)))
        point = self.model.createOrigSol()
        try:
            loosened = bound - objective.offset - objective.sign * objective.last_digits(bound)
            value = loosened / objective.costs[column]
            self.model.setSolVal(point, self.variables[column], value)
            return finite(self.model.getSolObjVal(point, original=False))
        finally:
            self.model.freeSol(point)

    def _new_adviser(self) -> Adviser:
        model, options = self.model, self.options
        # SCIP's clock stands still while a stopped solve waits to be resumed.
        deadline = Deadline(self.seconds_left(), clock=model.getSolvingTime)
        obstacle = self.users_plugins.obstacle(bool(options.search)) if options.may_search else ""
        task = read_task(model, self.arrays, self._accepts, obstacle, self._held().x)
        if self._warm is not None:
            deadline = self._warm.deadline.within(deadline.left())
        return Adviser(task, options, self.record, deadline, self._warm)

    def _hand_over(self, adviser: Adviser) -> Advice:
        can_fix = self.model.getStage() == SCIP_STAGE.PRESOLVING
        advice, task = adviser.for_the_solver(with_fixings=can_fix), adviser.task
        if advice.solution is None or advice.solution is self.advice.solution:
            return advice
        if merge(task, self._held(), advice.result).x is advice.solution:
            self.model.trySol(self._point(advice.solution), printreason=False)
            if not confirms(task, self._held().x, advice.solution):
                adviser.withdraw()
                return adviser.findings()
        return advice

    def _held(self) -> Result:
        value = self._best_value()
        return Result("", value, x=None if value is None else self._best_solution())

    def _accepts(self, x: Reals) -> bool:
        point = self._point(x)
        try:
            return bool(self.model.checkSol(point, printreason=False, original=True))
        finally:
            self.model.freeSol(point)

    def _point(self, x: Reals) -> Any:
        point = self.model.createOrigSol()
        for column in np.flatnonzero(x).tolist():
            self.model.setSolVal(point, self.variables[column], x[column])
        return point

    def _best_value(self) -> float | None:
        model = self.model
        return float(model.getSolObjVal(model.getBestSol())) if model.getNSols() > 0 else None

    def _best_solution(self) -> Reals:
        best = self.model.getBestSol()
        return np.array([self.model.getSolVal(best, variable) for variable in self.variables])

    def _progress(self, best: float | None) -> Progress:
        model = self.model
        if model.getStage() != SCIP_STAGE.SOLVING:
            return Progress(best)
        return Progress(best, finite(model.getDualbound()), model.getNTotalNodes())
