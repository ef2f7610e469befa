"""Our part of Gurobi's callback: it passes solutions both ways, and adds cuts."""

from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from exactlift._advice import budget
from exactlift._advice.advice import Advice, Progress
from exactlift._advice.adviser import Adviser
from exactlift._advice.check import check_cuts
from exactlift._base.arguments import Reals
from exactlift._cuts.cut import Cut
from exactlift._cuts.policy import CutFilter
from exactlift._cuts.separator import Separator
from exactlift._solvers.backend import finite

_EVENT = GRB.Callback
Callback = Callable[[Any, int], object]


def only_at(wheres: Iterable[int], callback: Callback | None) -> Callback | None:
    """Our own work needs other events than the user asks for, so Gurobi cannot be told."""
    if callback is None:
        return None
    wanted = set(wheres)
    if not wanted or not all(isinstance(where, Integral) and 0 <= where < 32 for where in wanted):
        raise ValueError(f"wheres is {wheres!r}; it must hold codes such as GRB.Callback.MIPSOL")
    return lambda model, where: callback(model, where) if where in wanted else None


class Handover:
    """Gives Gurobi the advice's solution and cuts, each at the first chance.

    Gurobi takes them once it has solved its first LP. The solution is also a start, so this way is
    for when Gurobi drops that, and for the search's later solutions.
    """

    def __init__(self, model: Any, advice: Advice) -> None:
        self.variables = model.getVars()
        self.solution = advice.solution
        self._cuts = advice.cuts

    def __call__(self, model: Any, where: int) -> None:
        if self.solution is not None and where in (_EVENT.MIP, _EVENT.MIPNODE):
            model.cbSetSolution(self.variables, self.solution.tolist())
            model.cbUseSolution()
            self.solution = None
        if where == _EVENT.MIPNODE:
            self.add(model, self._cuts)
            self._cuts = []

    def add(self, model: Any, cuts: list[Cut]) -> None:
        for cut in cuts:
            variables = [self.variables[column] for column in cut.indices]
            model.cbCut(gurobipy.LinExpr(cut.values.tolist(), variables), GRB.LESS_EQUAL, cut.rhs)


class Sharing:
    """Gives the search its turns while Gurobi runs, and cuts the points of Gurobi's tree."""

    def __init__(self, model: Any, advice: Advice, adviser: Adviser) -> None:
        self._handover = Handover(model, advice)
        self._adviser = adviser
        self._cuts_in_tree = advice.cut_in_tree and not adviser.options.root_only
        self._separator: Separator | None = None
        self._filter: CutFilter | None = None
        self._cutting_seconds = 0.0
        self._given = advice.objective

    def __call__(self, model: Any, where: int) -> None:
        adviser = self._adviser
        if not adviser.record.error:
            with adviser.record.keeping_errors():
                self._attend(model, where)
        if adviser.solver_should_stop():
            model.terminate()

    def _attend(self, model: Any, where: int) -> None:
        adviser, variables = self._adviser, self._handover.variables
        if where == _EVENT.MIP and adviser.wants_reports:
            best, bound = (
                finite(model.cbGet(what)) for what in (_EVENT.MIP_OBJBST, _EVENT.MIP_OBJBND)
            )
            adviser.report(Progress(best, bound, int(model.cbGet(_EVENT.MIP_NODCNT))))
            objective = adviser.task.objective
            better = adviser.solution_better_than(objective.best_value(best, self._given))
            if better is not None:
                self._handover.solution, self._given = better, objective.value_at(better)
        if where == _EVENT.MIPSOL and adviser.wants_solution(model.cbGet(_EVENT.MIPSOL_OBJ)):
            adviser.offer(np.array(model.cbGetSolution(variables)))
        self._handover(model, where)
        if where == _EVENT.MIPNODE and self._may_cut(model):
            self._handover.add(model, self._separate(np.array(model.cbGetNodeRel(variables))))

    def _may_cut(self, model: Any) -> bool:
        adviser = self._adviser
        return (
            self._cuts_in_tree
            and model.cbGet(_EVENT.MIPNODE_STATUS) == GRB.OPTIMAL
            and self._cutting_seconds < budget.tree_seconds(adviser.deadline.elapsed())
            and adviser.record.seconds < adviser.options.most_seconds
        )

    def _separate(self, x: Reals) -> list[Cut]:
        """On the model's own rows and bounds, so the cuts hold in the whole tree."""
        task, options, record = self._adviser.task, self._adviser.options, self._adviser.record
        cuts, before = [], record.seconds
        with record.working():
            self._separator = self._separator or options.separator(task.constraints, task.tolerance)
            self._filter = self._filter or CutFilter(task.constraints)
            with record.counting_calls(self._separator):
                found = self._filter.admit(self._separator.separate(x), in_tree=True)
            check_cuts(options.known_solution, found, task.constraints)
            record.count_cuts(found)
            cuts = found
        self._cutting_seconds += record.seconds - before
        return cuts
