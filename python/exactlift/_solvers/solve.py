"""Solves a model that is given as arrays: with the search first, and then with any solver."""

import dataclasses
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from exactlift._advice import budget
from exactlift._advice.advice import Progress
from exactlift._advice.adviser import WarmState, Watch, together
from exactlift._advice.ending import concluded
from exactlift._advice.options import AttachOptions
from exactlift._advice.result import PROOFS, Result, merge, result_of
from exactlift._advice.task import Task
from exactlift._advice.turns import SearchInTurns, without_search
from exactlift._base.arguments import Reals
from exactlift._base.clock import Deadline
from exactlift._base.extras import require
from exactlift._cuts.cut import Stats
from exactlift._model import Objective
from exactlift._search import Outcome
from exactlift._solvers.attachment import search_outcome
from exactlift._solvers.backend import Backend, SolverSettings
from exactlift._solvers.scaling import scale_for, scaled, unscaled
from exactlift._solvers.table import Solver


@dataclass(frozen=True)
class Answer:
    task: Task
    result: Result
    proved_by: str | None = None
    """Either "search" or the solver's name, when the status is a proof."""
    search: Outcome | None = None
    stats: Stats = field(default_factory=Stats)
    """Of the cuts alone."""
    used_solver: bool = False

    @property
    def x(self) -> Reals | None:
        return self.result.x

    @cached_property
    def outcome(self) -> Outcome:
        """What the user is shown. `search` is the search's own."""
        search = self.search or without_search("", self.task.objective.maximise)
        return concluded(self.task, search, self.result)


def solve(
    task: Task,
    solver: Solver,
    settings: SolverSettings,
    options: AttachOptions,
    deadline: Deadline,
    watch: Watch = lambda _progress: None,
) -> Answer:
    """A model that the search proves in its first turn loads no solver, unless the solver's log or
    options are asked for. Ctrl-C counts if it makes a request of the deadline's interrupt."""
    if not solver.is_installed():
        require(solver.package)
    # The solver's own options can hold values of the objective.
    factor = 1.0 if settings.native else scale_for(task.objective)
    if factor == 1:
        return _solve(task, solver, settings, options, deadline, watch)
    if settings.log:
        print(f"exactlift: the values in this log are the model's times {factor:.17g}", flush=True)

    def watch_unscaled(progress: Progress) -> None:
        watch(unscaled(progress, factor))

    answer = _solve(scaled(task, factor), solver, settings, options, deadline, watch_unscaled)
    search = answer.search and unscaled(answer.search, factor)
    result = unscaled(answer.result, factor)
    return dataclasses.replace(answer, task=task, result=result, search=search)


def _solve(
    task: Task,
    solver: Solver,
    settings: SolverSettings,
    options: AttachOptions,
    deadline: Deadline,
    watch: Watch,
) -> Answer:
    search: SearchInTurns | None = None

    def show_search() -> None:
        watch(together(task, Progress(), search))

    # The solver's own options can change the task.
    if options.may_search and not settings.native:
        search = SearchInTurns(task, deadline)
        search.take_turn(show_search)
    can_load = budget.can_set_up(task.constraints, deadline)
    if search and not can_load:
        search.take_the_rest(show_search)
    if (search and search.has_proof and not settings.log) or not can_load:
        answer = Answer(task, Result("time_limit"), search=search.outcome if search else None)
    else:
        answer = _solve_attached(
            solver, settings, options, WarmState(task, deadline, search, watch)
        )
    answer = _with_start_and_search(answer, task)
    if answer.result.status == "unbounded":
        answer = _confirm_unbounded(answer, task, solver, settings, deadline)
    if answer.proved_by is None and deadline.interrupt.is_requested():
        result = dataclasses.replace(answer.result, status="interrupted")
        return dataclasses.replace(answer, result=result)
    return answer


def _solve_attached(
    solver: Solver, settings: SolverSettings, options: AttachOptions, warm: WarmState
) -> Answer:
    backend: Backend = solver.module("load")
    model = backend.load(warm.task, settings)
    if warm.deadline.is_over():
        search = warm.search.outcome if warm.search else None
        return Answer(warm.task, Result("time_limit"), search=search)
    searched = warm.search.seconds if warm.search else 0.0
    attachment = solver.module("attachment").attach(model, options, warm)
    result = backend.run(model, warm.deadline.left())
    if result.objective is not None:
        result = _with_whole_solution(result, backend.values(model), warm.task)
    search = warm.search.outcome if warm.search else search_outcome(attachment)
    cutting = attachment.stats.seconds - (search.seconds - searched if search else 0.0)
    return Answer(
        warm.task,
        result,
        solver.name if result.status in PROOFS else None,
        search,
        dataclasses.replace(attachment.stats, seconds=max(cutting, 0.0)),
        used_solver=True,
    )


def _with_start_and_search(answer: Answer, task: Task) -> Answer:
    start, search = task.start, answer.search
    ours = [] if start is None else [Result("", task.objective.value_at(start), x=start)]
    ours += [] if search is None else [result_of(search)]
    result = merge(task, answer.result, *ours)
    is_searchs = search is not None and result.status in PROOFS and result.status == search.status
    proved_by = "search" if is_searchs else answer.proved_by
    return dataclasses.replace(answer, result=result, proved_by=proved_by)


def _with_whole_solution(result: Result, x: Reals, task: Task) -> Result:
    """A solver's integers are only nearly whole. They are rounded, unless that breaks a row. Where
    the solver had closed its gap, the bound moves along with the value."""
    rounded = np.where(task.constraints.integer, x.round(), x) + 0.0
    x = rounded if task.constraints.hold_at(rounded, task.tolerance) else x
    value, bound = task.objective.value_at(x), result.bound
    if result.status == "optimal" and not task.objective.is_clearly_better(bound, result.objective):
        bound = value
    return Result(result.status, value, bound, result.nodes, x)


def _confirm_unbounded(
    answer: Answer, task: Task, solver: Solver, settings: SolverSettings, deadline: Deadline
) -> Answer:
    """Solvers say so of the LP, or leave it open. It holds only if some point is feasible."""
    backend: Backend = solver.module("load")
    no_costs = Objective(np.zeros_like(task.objective.costs))
    model = backend.load(dataclasses.replace(task, objective=no_costs), settings)
    status = backend.run(model, deadline.left()).status
    if status == "optimal":
        return answer
    proved_by = solver.name if status == "infeasible" else None
    return dataclasses.replace(answer, result=Result(status), proved_by=proved_by)
