"""The search beside a solver that never calls back to give it a turn, as those of OR-Tools."""

import dataclasses
import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from exactlift._advice import budget
from exactlift._advice.advice import Progress
from exactlift._advice.adviser import Adviser, WarmState
from exactlift._advice.options import AttachOptions
from exactlift._advice.record import WorkRecord
from exactlift._advice.result import PROOFS, Result
from exactlift._advice.task import Task
from exactlift._advice.turns import SearchInTurns
from exactlift._base.clock import Deadline
from exactlift._base.interrupt import Interrupt
from exactlift._search import Outcome

_TURN_BESIDE = 0.5
"""Seconds. The search takes the solver's solutions only between its turns."""
_TURN_AHEAD = 10.0
"""The most seconds ahead of a solver that cannot be stopped, where we know of no time limit. The
solver may hold one that we cannot read, and this is what it is overrun by."""


class SearchBeside(SearchInTurns):
    """It has its first turn alone, and the others in a second thread while the solver runs.

    Those do not hold the solver up, so a search with a proof in sight goes on without a pause.
    Where the solver cannot be stopped, a later proof would be of little use, and CBC would count
    the search's time as its own. There the search goes first, for as long as a proof is in sight.

    Each outcome passes through `vetted`, which may weaken its bound or take back its proof.
    """

    def __init__(
        self,
        task: Task,
        deadline: Deadline,
        *,
        can_stop_solver: bool = True,
        vetted: Callable[[Outcome], Outcome] = lambda outcome: outcome,
    ) -> None:
        ended = self._solver_has_ended = threading.Event()
        interrupt = Interrupt(lambda: ended.is_set() or deadline.interrupt.is_requested())
        super().__init__(task, Deadline(deadline.left(), interrupt))
        self._whole = deadline
        self._vetted = vetted
        self._solvers_result: Result | None = None
        self._can_stop_solver = can_stop_solver
        ahead = _TURN_AHEAD if math.isinf(deadline.left()) else self._share
        self._promising_turn = 0.0 if can_stop_solver else ahead

    def new_adviser(self) -> Adviser:
        """One that makes no cuts, since these solvers cannot be rid of a row again."""
        options, warm = AttachOptions(max_rounds=0), WarmState(self._task, self._whole, self)
        return Adviser(self._task, options, WorkRecord(), self._whole, warm)

    def run_solver(
        self,
        adviser: Adviser,
        solve: Callable[[], Result],
        stop: Callable[[], object],
        listen: Callable[[], Progress] = Progress,
    ) -> Result:
        """Calls `solve` in this thread. The other calls `listen` before each turn, and `stop` once
        the search has a proof.

        Our advice to these solvers is only a hint. So a result still holds when the advice is
        withdrawn, and a solver that has ended by itself is not run again.
        """
        if self._solvers_result is not None:
            return self._solvers_result
        was_stopped = False
        if adviser.is_searching and self._can_stop_solver:
            self._share, self._promising_turn = math.inf, _TURN_BESIDE
            with ThreadPoolExecutor(1, "exactlift") as pool:
                beside = pool.submit(self._accompany, adviser, stop, listen)
                try:
                    result = solve()
                finally:
                    self._solver_has_ended.set()
            was_stopped, self.wants_turns = beside.result(), False
        else:
            result = solve()
        if was_stopped and result.status not in PROOFS:
            return dataclasses.replace(result, status="interrupted")
        self._solvers_result = result
        return result

    def _accompany(
        self, adviser: Adviser, stop: Callable[[], object], listen: Callable[[], Progress]
    ) -> bool:
        """Returns whether it has stopped the solver, which it also does before it raises."""
        ended, must_stop = self._solver_has_ended, True
        try:
            while adviser.is_searching and not ended.wait(budget.REPORT_INTERVAL):
                adviser.report(listen())
            if self.has_proof:
                adviser.findings()  # a solution that the solver turns down is withdrawn here
            must_stop = adviser.solver_should_stop() and not ended.is_set()
        finally:
            # A solver forgets a request that comes before it has started.
            while must_stop and not ended.is_set():
                stop()
                ended.wait(budget.REPORT_INTERVAL)
        return must_stop

    def _note(self, outcome: Outcome) -> None:
        super()._note(self._vetted(outcome))

    def _turn_seconds(self) -> float:
        has_proof_in_sight = self.seconds > 0 and self._is_promising and self.is_suited
        return max(super()._turn_seconds(), self._promising_turn if has_proof_in_sight else 0.0)
