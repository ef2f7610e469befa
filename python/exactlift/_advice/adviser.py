"""Works out the advice for one solve."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

from exactlift._advice import budget
from exactlift._advice.advice import Advice, Fixings, Progress
from exactlift._advice.check import check_cuts, check_search
from exactlift._advice.options import AttachOptions
from exactlift._advice.record import WorkRecord
from exactlift._advice.result import Result, merge, result_of
from exactlift._advice.start import solver_may_complete
from exactlift._advice.task import Task
from exactlift._advice.turns import SearchInTurns, describe
from exactlift._base.arguments import Reals
from exactlift._base.clock import Deadline
from exactlift._cuts.policy import CutFilter

Watch = Callable[[Progress], None]


@dataclass(frozen=True)
class WarmState:
    """What a caller that has the arrays did before it loaded the solver, for the solve to go on."""

    task: Task
    deadline: Deadline
    search: SearchInTurns | None = None
    watch: Watch | None = None
    """Told how the search and the solver stand together, whenever either reports."""


class Adviser:
    """No method raises. A failure ends our work, and is kept in the record."""

    def __init__(
        self,
        task: Task,
        options: AttachOptions,
        record: WorkRecord,
        deadline: Deadline,
        warm: WarmState | None = None,
    ) -> None:
        self.task = task = record.named(task)
        self.deadline = deadline
        self.options = options
        self.record = record
        self._watch = warm.watch if warm else None
        self._search = warm.search if warm else None
        if self._search is None and options.may_search:
            self._search = SearchInTurns(task, deadline, options.most_seconds)
        self._solver = Progress()
        self._root: Advice | None = None
        self._found = Advice()
        self._is_withdrawn = False
        self._next_report = 0.0

    @property
    def is_searching(self) -> bool:
        return self._search is not None and self._search.wants_turns and not self.record.error

    @property
    def wants_reports(self) -> bool:
        """Whether the solver should call `report` as it goes."""
        return self.is_searching or self._watch is not None

    def is_report_due(self) -> bool:
        """Quick enough to ask in every callback."""
        return self.deadline.elapsed() >= self._next_report

    def is_turn_due(self) -> bool:
        return self._search is not None and self._search.is_due()

    def solver_should_stop(self) -> bool:
        has_proof = self._search is not None and self._search.has_proof and not self._is_withdrawn
        return (
            (has_proof and not self.record.error)
            or self.record.is_fatal()
            or self.deadline.interrupt.is_requested()
        )

    def advise(self) -> Advice:
        """For a solver that takes its cuts before it starts. The search has the first turn."""
        self.report(self._solver)
        if self._root is None and not self.findings().proof:
            self._root = Advice()
            if not self.record.error and self._cuts_may_pay():
                with self.record.working():
                    self._root = self._cut_root()
            self.record.count_cuts(self._root.cuts)
        root = self._root or Advice()
        found = self.for_the_solver(with_fixings=True)
        if not found.proof and solver_may_complete(self.task):
            # Ours would take the place of the user's start, so it waits until the solver runs.
            found = Advice(bound=found.bound)
        return dataclasses.replace(found, cuts=root.cuts, cut_in_tree=root.cut_in_tree)

    def report(self, solver: Progress) -> None:
        """The solver says how it stands. The search takes a turn, if one is due."""
        self._solver = solver
        if not self.record.error:
            with self.record.working():
                self._take_turn()
        self._next_report = self.deadline.elapsed() + budget.REPORT_INTERVAL

    def search_on(self) -> bool:
        """Gives the search all the time that is left. Returns False if it may not have that."""
        if self._search is None or math.isfinite(self.options.most_seconds):
            return False
        with self.record.working():
            self._search.take_the_rest(self._tell_watch)
            self.record.outcome = self._search.outcome
        return not self.record.error

    def wants_solution(self, objective: float | None) -> bool:
        """Whether a solution of that value is worth an `offer`."""
        if self._search is None or not self.is_searching:
            return False
        return self.task.objective.is_better(objective, self._search.outcome.objective)

    def offer(self, x: Reals) -> None:
        if self._search is not None:
            with self.record.working():
                self._search.offer(x)

    def solution_better_than(self, objective: float | None) -> Reals | None:
        """The search's. Quick enough to ask in every callback."""
        ours = (
            None if self._search is None or self._is_withdrawn else self._search.outcome.objective
        )
        if not self.task.objective.is_better(ours, objective):
            return None
        return self.for_the_solver().solution

    def for_the_solver(self, with_fixings: bool = False) -> Advice:
        """The findings that a solver is to work with.

        A solution sends the solver down another path, which by chance can be a much longer one. One
        from a glance at a model that does not suit the search is not worth that risk.
        """
        if self._search is not None and self._search.has_only_glanced:
            return Advice(bound=self.findings().bound)
        return self.findings(with_fixings)

    def findings(self, with_fixings: bool = False) -> Advice:
        """The bound, and as much of the search's other results as the solver accepts. Fixings take
        a pass over the whole model, so they are worked out only on request, and if time allows."""
        with_fixings = with_fixings and budget.can_fix(self.task.constraints, self.deadline)
        if self._search is not None and not self.record.error:
            with self.record.working():
                self._found = self._examine(self._search, with_fixings)
        found = Advice() if self.record.error else self._found
        root_bound = self._root.bound if self._root else None
        bound = self.task.objective.best_bound(found.bound, root_bound)
        return dataclasses.replace(found, bound=bound)

    def withdraw(self) -> None:
        """The solver does not confirm our solution. So the model holds more than we can see, and
        only cuts and bounds are of use."""
        self._is_withdrawn = True
        if self._search is not None:
            self._search.wants_turns = False

    def log_line(self) -> str:
        if self._search is None:
            return ""
        rejection = "; the solver rejects that solution" if self._is_withdrawn else ""
        return describe(self._search.outcome) + rejection

    def _take_turn(self) -> None:
        if self._search is not None:
            self._search.hear(self._solver)
            self._search.take_turn(self._tell_watch)
            self.record.outcome = self._search.outcome
        self._tell_watch()

    def _tell_watch(self) -> None:
        if self._watch is not None:
            self._watch(together(self.task, self._solver, self._search))

    def _examine(self, search: SearchInTurns, with_fixings: bool) -> Advice:
        outcome = search.outcome
        bound = self.task.objective.best_bound(outcome.bound)
        is_judged = self._is_withdrawn or outcome.x is self._found.solution
        if outcome.x is not None and not is_judged and not self.task.accepts(outcome.x):
            self.withdraw()
        found = Advice(bound=bound)
        if not self._is_withdrawn:
            found = dataclasses.replace(found, proof=outcome.status if search.has_proof else "")
            if outcome.x is not None:
                fixings = search.fixings() if with_fixings and not search.has_proof else Fixings()
                found = dataclasses.replace(
                    found, solution=outcome.x, objective=outcome.objective, fixings=fixings
                )
        check_search(self.options.known_solution, found, self.task)
        return found

    def _cuts_may_pay(self) -> bool:
        """Cuts ahead of the solver gain on the same structure as the search. On other models they
        cost an LP and change the solver's path, so there they are made only on request."""
        options = self.options
        is_requested = options.method != "auto" or options.max_rounds is not None
        return is_requested or self._search is None or self._search.is_suited

    def _cut_root(self) -> Advice:
        """Runs the root loop, and keeps the cuts that are worth adding."""
        constraints, options, record = self.task.constraints, self.options, self.record
        most = (
            options.most_seconds - record.seconds if math.isfinite(options.most_seconds) else None
        )
        deadline = self.deadline.within(budget.root_seconds(self.deadline, most))
        if options.most_rounds == 0 or not budget.can_set_up(constraints, deadline):
            return Advice()
        separator = options.separator(constraints, self.task.tolerance)
        record.count_rows(separator)
        implied = None
        if self.task.takes_implied_rows:
            implied = options.implied_rows(constraints, self.task.tolerance, deadline.left())
        if separator.stats.usable_rows == 0 and not implied:
            return Advice()
        from exactlift._cuts.root_loop import RootLoop

        cut_filter = CutFilter(constraints)
        loop = RootLoop(constraints, self.task.objective, separator, implied, cut_filter.admit)
        progress = loop.progress
        with record.counting_calls(separator):
            for number, cuts in enumerate(loop.rounds(deadline, budget.first_lp_seconds(deadline))):
                check_cuts(options.known_solution, cuts, constraints)
                self._solver = Progress(bound=progress.bounds[-1])
                self._take_turn()
                if self.solver_should_stop():
                    return Advice(bound=progress.bounds[-1])
                if (
                    number >= options.most_rounds
                    or not progress.more_rounds_may_shorten_the_solve()
                ):
                    break
        binding = loop.binding
        if not progress.implied_rows_are_worth_adding(self.task.objective):
            binding = [cut for cut in binding if cut not in loop.implied_cuts]
        # The few dense cuts that are admitted do nothing alone but change the solver's path.
        are_useful = (
            progress.cuts_are_worth_adding()
            and not all(map(cut_filter.is_dense, binding))
            and (
                options.method != "auto"
                or progress.gain_survives_rounding(constraints, self.task.objective)
            )
        )
        cuts = loop.binding if loop.outcome == "infeasible" else binding if are_useful else []
        bound = progress.bounds[-1] if progress.bounds else None
        # The tree gets knapsack cuts only, and the gain may be that of the implied rows alone.
        in_tree = bool(cuts) and separator.stats.cuts > 0 and progress.tree_is_worth_cutting()
        return Advice(cuts, in_tree, bound)


def together(task: Task, solver: Progress, search: SearchInTurns | None) -> Progress:
    """How the solve stands as a whole."""
    ours = [] if search is None else [result_of(search.outcome)]
    both = merge(task, Result("", solver.objective, solver.bound, solver.nodes), *ours)
    return Progress(both.objective, both.bound, both.nodes)
