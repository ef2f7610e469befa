"""The search, run in turns so that it can share the time with a solver."""

import dataclasses
import math
from collections.abc import Callable

from exactlift._advice import budget
from exactlift._advice.advice import Fixings, Progress
from exactlift._advice.budget import TurnEnd
from exactlift._advice.infeasibility import why_infeasible
from exactlift._advice.options import safe_tolerance
from exactlift._advice.start import filled_in
from exactlift._advice.task import Task
from exactlift._base.arguments import Reals
from exactlift._base.clock import Deadline
from exactlift._search import Outcome, Search, Suitability
from exactlift._search.explanation import explained
from exactlift._search.outcome import Status


class SearchInTurns:
    def __init__(self, task: Task, deadline: Deadline, most_seconds: float = math.inf) -> None:
        self._task = task
        self._deadline = deadline
        self._since_start = deadline.within(math.inf)
        self._share = budget.search_seconds(deadline, most_seconds)
        self._search: Search | None = None
        self._solutions = 0
        self._turns = 0
        self._is_promising = True
        self._silence = self._last_heard = 0.0
        self._solvers_own_best: float | None = None
        self.solvers_bound: float | None = None
        self.seconds = 0.0
        self.wants_turns = not task.obstacle
        self.outcome = without_search(task.obstacle, task.objective.maximise)

    @property
    def has_proof(self) -> bool:
        return self.outcome.status in ("optimal", "infeasible")

    @property
    def is_suited(self) -> bool:
        return self._suitability() in (Suitability.SUITED, Suitability.FAR_AHEAD)

    @property
    def has_only_glanced(self) -> bool:
        """Whether the model does not suit it, and its short first turn is all that it has had."""
        return not (self.has_proof or self.is_suited or self._turns > 1)

    def is_due(self) -> bool:
        return self.wants_turns and self._turn_seconds() > 0

    def take_turn(self, on_progress: Callable[[], None] = lambda: None) -> None:
        """Searches for as long as is due, which may be not at all."""
        self._silence, is_first = self._longest_silence(), self.seconds == 0
        if self.is_due():
            self._search_for(self._turn_seconds(), on_progress)
            # The very first turn shows whether the search deserves the rest of its head start. One
            # that ends for lack of promise leaves a smaller due, and the next callback may be far.
            if (is_first or not self._is_promising) and self.is_due():
                self._search_for(self._turn_seconds(), on_progress)
        self._last_heard = self._since_start.elapsed()

    def hear(self, solver: Progress) -> None:
        """The latest bound counts, and not the best: while it completes a start, a solver bounds
        only a part of the model."""
        if solver.bound is not None:
            self.solvers_bound = solver.bound
        if self._task.objective.is_clearly_better(solver.objective, self.outcome.objective):
            self._solvers_own_best = solver.objective

    def take_the_rest(self, on_progress: Callable[[], None]) -> None:
        """Searches until the deadline, where no solver is left to share the time with."""
        if not (self.has_proof or self.outcome.status == "declined" or self._deadline.is_over()):
            self._share, self._is_promising = math.inf, False
            self._search_for(math.inf, on_progress)

    def offer(self, x: Reals) -> None:
        """A solution from elsewhere. It counts from the next turn on."""
        if self._search is not None and self.wants_turns:
            self._search.offer(x)

    def fixings(self) -> Fixings:
        return Fixings() if self._search is None else Fixings(*self._search.fixings())

    def _suitability(self) -> Suitability:
        return Suitability.SUITED if self._search is None else self._search.suitability

    def _turn_seconds(self) -> float:
        outcome, task = self.outcome, self._task
        bound = task.objective.best_bound(outcome.bound)
        trails = self.solvers_bound is not None and (
            bound is None or task.objective.is_clearly_better(bound, self.solvers_bound)
        )
        gap = Progress(outcome.objective, bound).gap
        has_best = task.objective.is_clearly_better(outcome.objective, self._solvers_own_best)
        is_far_ahead = self._suitability() is Suitability.FAR_AHEAD
        prospects = budget.Prospects(
            gap,
            outcome.nodes > 1,
            trails,
            self._is_promising,
            self.is_suited,
            has_best,
            is_far_ahead,
        )
        remaining = budget.Remaining(
            self._deadline.left(), self._rest().left(), self._longest_silence()
        )
        others, size = self._since_start.elapsed() - self.seconds, task.constraints.size()
        return budget.turn_seconds(self.seconds, others, size, prospects, remaining)

    def _longest_silence(self) -> float:
        return max(self._silence, self._since_start.elapsed() - self._last_heard)

    def _rest(self) -> Deadline:
        return self._deadline.within(self._share - self.seconds)

    def _search_for(self, seconds: float, on_progress: Callable[[], None]) -> None:
        turn, constraints = self._deadline.within(seconds), self._task.constraints
        self.wants_turns = False  # also if the search raises
        try:
            if self._search is not None or budget.can_set_up_search(constraints, self._rest()):
                self._run(turn, on_progress)
        finally:
            self._turns += 1
            self.seconds += turn.elapsed()
            self._last_heard = self._since_start.elapsed()
            self.outcome = dataclasses.replace(self.outcome, seconds=self.seconds)

    def _run(self, time: Deadline, on_progress: Callable[[], None]) -> None:
        # A search that has ended a turn for lack of promise runs its next one to the end.
        share, may_give_up = self._rest(), self._is_promising and self.is_suited
        self._search = self._search or self._new_search()
        turn = budget.Turn(time, share, self.seconds, may_give_up, self.is_suited)
        end = self._run_until_its_end(self._search, turn, on_progress)
        self._is_promising = end is not TurnEnd.UNPROMISING
        self.wants_turns = not end.is_final
        if end is TurnEnd.INTERRUPTED:
            time.interrupt.request()
        if end is not TurnEnd.FINISHED:
            status: Status = "interrupted" if end is TurnEnd.INTERRUPTED else "time_limit"
            self.outcome = dataclasses.replace(self.outcome, status=status)

    def _run_until_its_end(
        self, search: Search, turn: budget.Turn, on_progress: Callable[[], None]
    ) -> TurnEnd:
        forecast = 0.0

        def should_stop(seconds_needed: float) -> bool:
            nonlocal forecast
            forecast = seconds_needed
            return turn.end(forecast, self._is_at_a_limit()) is not None

        def is_over_for_good(seconds_needed: float) -> bool:
            end = turn.end(seconds_needed, self._is_at_a_limit())
            return end is not None and end.is_final

        def progress(outcome: Outcome) -> None:
            self._note(outcome)
            on_progress()

        self._note(search.run(turn.share.left(), should_stop=should_stop, progress=progress))
        if self.outcome.status == "optimal" and self.outcome.bound != self.outcome.objective:
            # The allowed gap is met. The moment for a full proof does not end with the turn.
            self._note(search.run(turn.share.left(), should_stop=is_over_for_good))
        if self.outcome.status not in ("interrupted", "time_limit"):
            return TurnEnd.FINISHED
        if end := turn.end(forecast, self._is_at_a_limit()):
            return end
        # It stopped unasked: it has seen Ctrl-C itself, or its own clock has run out.
        return TurnEnd.INTERRUPTED if self.outcome.status == "interrupted" else TurnEnd.TURN_SPENT

    def _new_search(self) -> Search:
        task = self._task
        search = Search(
            task.constraints,
            task.objective,
            tolerance=safe_tolerance(task.tolerance),
            gap=task.gap,
            absolute_gap=task.absolute_gap,
            cutoff=task.cutoff,
            threads=task.threads,
            setup_seconds=self._deadline.left(),
        )
        if task.start is not None:
            search.offer(filled_in(task.start, task.constraints))
        return search

    def _note(self, outcome: Outcome) -> None:
        """A solution stays the same object while it is the best, and so is checked once."""
        last = self.outcome.x
        if outcome.x is not None and last is not None and (outcome.x == last).all():
            outcome = dataclasses.replace(outcome, x=last)
        self._solutions += outcome.x is not None and outcome.x is not last
        is_infeasible = outcome.status == "infeasible"
        reason = why_infeasible(self._task, self._deadline.left()) if is_infeasible else ""
        self.outcome = explained(outcome, self._task.constraints, reason)

    def _is_at_a_limit(self) -> bool:
        task, found = self._task, self.outcome.objective
        has_met_target = task.target is not None and not task.objective.is_clearly_better(
            task.target, found
        )
        return (
            has_met_target
            or self.outcome.nodes >= task.node_limit
            or self._solutions >= task.solution_limit
        )


def without_search(reason: str, maximise: bool) -> Outcome:
    """The outcome of a search that was declined for a reason, or else has had no time yet."""
    return Outcome(
        status="declined" if reason else "time_limit",
        reason=reason,
        x=None,
        objective=None,
        bound=math.inf if maximise else -math.inf,
        nodes=0,
        seconds=0.0,
        structure="",
    )


def describe(outcome: Outcome) -> str:
    """What the search did, as a line for a solver's log."""
    if outcome.status == "declined":
        return f"exactlift: no search, because {outcome.reason}"
    work = f"{outcome.nodes} nodes, {outcome.seconds:.2f} s"
    if outcome.status == "infeasible":
        return f"exactlift: the search proved the model infeasible ({work}): {outcome.reason}"
    found = "no solution" if outcome.objective is None else f"the value {outcome.objective:.12g}"
    bound = f"the bound {outcome.bound:.12g}" if math.isfinite(outcome.bound) else "no bound"
    if outcome.status == "optimal":
        return f"exactlift: the search proved {found} optimal, with {bound} ({work})"
    return f"exactlift: the search has {found} and {bound} so far ({work})"
