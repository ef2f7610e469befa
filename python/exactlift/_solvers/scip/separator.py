"""The plugin that gives SCIP our cuts, at the root and in the tree.

It separates the user's own constraints with their original bounds, and not the presolved LP. Every
solution of the presolved problem stands for a solution of the original one, so the cuts are global
whatever presolving, restarts and branching have done. SCIP itself translates each variable.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from pyscipopt import SCIP_RESULT, Sepa

from exactlift._advice import budget
from exactlift._advice.check import check_cuts
from exactlift._base.clock import Deadline
from exactlift._cuts.cut import Cut
from exactlift._cuts.policy import CutFilter, RootProgress
from exactlift._solvers.scip.search_plugins import Guarded
from exactlift._solvers.scip.session import Session


class CutSeparator(Sepa):  # type: ignore[misc]
    def __init__(
        self, guarded: Guarded, begin_solve: Callable[[], None], end_solve: Callable[[], None]
    ) -> None:
        self._guarded = guarded
        self._begin_solve = begin_solve
        self._end_solve = end_solve
        self._rounds: _Rounds | None = None

    def sepainit(self) -> None:
        """SCIP calls this once per solve, before presolving, and not again after a restart."""
        self._rounds = None
        self._begin_solve()

    def sepaexit(self) -> None:
        """SCIP calls this when it frees the results of a solve."""
        # At the end of a model's life, the garbage collector may have emptied our objects.
        with suppress(AttributeError):
            self._end_solve()

    def sepaexeclp(self) -> dict[str, Any]:
        return {"result": self._guarded(self._run) or SCIP_RESULT.DIDNOTRUN}

    def _run(self, session: Session) -> Any:
        # The root can take long, and the relaxator is called only before it.
        if self.model.getDepth() == 0 and session.wants_calls():
            session.exchange()
        if session.is_settled():
            return SCIP_RESULT.CUTOFF
        if not session.may_cut:
            return None
        with session.record.working():
            if self._rounds is None:
                if not budget.can_set_up(session.arrays[0], Deadline(session.seconds_left())):
                    return None
                self._rounds = _Rounds(self, session)
            return self._rounds.run()
        return None


class _Rounds:
    """Our rounds of cuts in one solve."""

    def __init__(self, plugin: CutSeparator, session: Session) -> None:
        self._plugin = plugin
        self._session = session
        self._model = model = session.model
        self._constraints = session.arrays[0]
        self._separator = session.options.separator(self._constraints, model.feastol())
        self._filter = CutFilter(self._constraints)
        self._progress = RootProgress()
        self._their_bounds: list[float] = []
        """By round of SCIP's own cuts, which begin when ours have stalled."""
        session.record.count_rows(self._separator)
        self._implied = session.options.implied_rows(
            self._constraints, model.feastol(), self._seconds_left()
        )
        self._implied_progress = RootProgress()
        """Kept apart, since the gain of implied rows is no reason to skip SCIP's own cuts."""
        self._implied_rounds = 0
        self._has_rows = self._separator.stats.usable_rows > 0
        if self._has_rows or self._implied:
            self._variables = list(map(model.getTransformedVar, session.variables))

    def run(self) -> Any:
        """Asking for a new round keeps SCIP's other separators out of this one. They are slow on
        rows that we have cut, so they wait until ours stall, and stop once they gain little. It
        would keep out a separator of the user's as well, so with one of those we never ask."""
        at_root = self._model.getDepth() == 0
        cuts = self._implied_round() if at_root else []
        if not cuts:
            if not self._has_rows:
                return None
            wanted = self._wants_root_round() if at_root else self._wants_node()
            cuts = self._separate(at_root) if wanted else []
        if any(self._add(cut, forced=at_root) for cut in cuts):
            return SCIP_RESULT.CUTOFF
        if at_root and not cuts and not self._skips_theirs():
            self._their_bounds.append(self._model.getLPObjVal())
        wants_new_round = (at_root and cuts) or self._skips_theirs()
        if wants_new_round and not self._session.users_plugins.has_separator:
            return SCIP_RESULT.NEWROUND
        return SCIP_RESULT.SEPARATED if cuts else None

    def _skips_theirs(self) -> bool:
        return self._progress.solvers_cuts_can_be_skipped(self._their_bounds)

    def _seconds_left(self) -> float:
        session = self._session
        return min(session.options.most_seconds - session.record.seconds, session.seconds_left())

    def _implied_round(self) -> list[Cut]:
        """These rounds come first, and end for good with the first that adds nothing."""
        if not self._implied:
            return []
        self._implied_progress.bounds.append(self._model.getLPObjVal())
        cuts = []
        if self._may_go_on(self._implied_progress, self._implied_rounds):
            cuts = self._implied.violated_by([variable.getLPSol() for variable in self._variables])
        if cuts:
            self._implied_rounds += 1
        else:
            self._implied = None
        return self._checked(cuts)

    def _wants_root_round(self) -> bool:
        if self._their_bounds or self._model.getNRuns() > 1:
            return False
        self._progress.bounds.append(self._model.getLPObjVal())
        return self._may_go_on(
            self._progress, self._implied_rounds + len(self._progress.bounds) - 1
        )

    def _may_go_on(self, progress: RootProgress, rounds: int) -> bool:
        return (
            rounds < self._session.options.most_rounds
            and self._seconds_left() > 0
            and progress.more_rounds_may_shorten_the_solve()
        )

    def _wants_node(self) -> bool:
        model, record = self._model, self._session.record
        searched = record.outcome.seconds if record.outcome else 0.0
        return (
            model.getNSepaRounds() == 0
            and self._progress.tree_is_worth_cutting()
            and record.seconds - searched < budget.tree_seconds(model.getSolvingTime() - searched)
            and self._seconds_left() > 0
        )

    def _separate(self, at_root: bool) -> list[Cut]:
        record = self._session.record
        x = [variable.getLPSol() for variable in self._variables]
        reduced_costs = list(map(self._model.getVarRedcost, self._variables))
        seconds = max(0.0, self._seconds_left())
        with record.counting_calls(self._separator):
            cuts = self._separator.separate(x, reduced_costs=reduced_costs, time_limit=seconds)
        return self._checked(self._filter.admit(cuts, in_tree=not at_root))

    def _checked(self, cuts: list[Cut]) -> list[Cut]:
        check_cuts(self._session.options.known_solution, cuts, self._constraints)
        self._session.record.count_cuts(cuts)
        return cuts

    def _add(self, cut: Cut, forced: bool) -> bool:
        """Returns whether the cut makes the node infeasible."""
        model = self._model
        row = model.createEmptyRowSepa(
            self._plugin, "exactlift", lhs=None, rhs=cut.rhs, local=False
        )
        try:
            model.cacheRowExtensions(row)
            for column, value in zip(cut.indices.tolist(), cut.values.tolist(), strict=True):
                model.addVarToRow(row, self._variables[column], value)
            model.flushRowExtensions(row)
            if model.addCut(row, forcecut=forced):
                return True
            if row.getNNonz() > 1:
                model.addPoolCut(row)
            return False
        finally:
            model.releaseRow(row)
