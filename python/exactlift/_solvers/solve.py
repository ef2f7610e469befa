"""Solves a model that is given as arrays: with the search first, and then with any solver."""

import dataclasses
from dataclasses import dataclass, field

import numpy as np

from exactlift._advice import budget
from exactlift._advice.advice import Standing
from exactlift._advice.adviser import Head, Watch, combine
from exactlift._advice.options import AttachOptions
from exactlift._advice.task import Task
from exactlift._advice.turns import SearchInTurns
from exactlift._base.arguments import Reals
from exactlift._base.clock import Deadline
from exactlift._base.extras import require
from exactlift._cuts.cut import Stats
from exactlift._model import Objective
from exactlift._search import Outcome
from exactlift._solvers.backend import Backend, Result, SolverSettings
from exactlift._solvers.table import Solver


@dataclass(frozen=True)
class Answer:
    result: Result
    x: Reals | None = None
    proved_by: str | None = None
    """Either "search" or the solver's name, when the status is a proof."""
    search: Outcome | None = None
    stats: Stats = field(default_factory=Stats)
    """Of the cuts alone."""
    used_solver: bool = False


def solve(
    task: Task,
    solver: Solver,
    settings: SolverSettings,
    options: AttachOptions,
    deadline: Deadline,
    watch: Watch = lambda _standing: None,
) -> Answer:
    """A model that the search proves in its first turn loads no solver, unless the solver's log or
    options are asked for. Ctrl-C counts if it makes a request of the deadline's interrupt."""
    if not solver.is_installed():
        require(solver.package)
    search: SearchInTurns | None = None

    def show_search() -> None:
        watch(combine(task, Standing(), search))

    # The solver's own options can change the task.
    if options.may_search and not settings.native:
        search = SearchInTurns(task, deadline)
        search.take_turn(show_search)
    can_load = budget.can_set_up(task.constraints, deadline)
    if search and not can_load:
        search.take_the_rest(show_search)
    if (search and search.has_proof and not settings.log) or not can_load:
        answer = Answer(Result("time_limit"), search=search.outcome if search else None)
    else:
        answer = _solve_attached(solver, settings, options, Head(task, deadline, search, watch))
    answer = _with_the_best_known(answer, task)
    if answer.result.status == "unbounded":
        answer = _confirm_unbounded(answer, task, solver, settings, deadline)
    if answer.proved_by is None and deadline.interrupt.is_requested():
        result = dataclasses.replace(answer.result, status="interrupted")
        return dataclasses.replace(answer, result=result)
    return answer


def _solve_attached(
    solver: Solver, settings: SolverSettings, options: AttachOptions, head: Head
) -> Answer:
    backend: Backend = solver.module("load")
    model = backend.load(head.task, settings)
    if head.deadline.is_over():
        return Answer(Result("time_limit"), search=head.search.outcome if head.search else None)
    searched = head.search.seconds if head.search else 0.0
    attachment = solver.module("attachment").attach(model, options, head)
    result = backend.run(model, head.deadline.left())
    search = head.search.outcome if head.search else attachment.outcome
    cutting = attachment.stats.seconds - (search.seconds - searched if search else 0.0)
    return Answer(
        result,
        None if result.objective is None else backend.values(model),
        solver.name if result.status in ("optimal", "infeasible", "unbounded") else None,
        search,
        dataclasses.replace(attachment.stats, seconds=max(cutting, 0.0)),
        used_solver=True,
    )


def _with_the_best_known(answer: Answer, task: Task) -> Answer:
    """The better solution and the better bound, of the solver's, the search's and the start."""
    result, search, objective = answer.result, answer.search, task.objective
    status, proved_by, bound, nodes = result.status, answer.proved_by, result.bound, result.nodes
    x = None if answer.x is None else _whole(answer.x, task)
    if status in ("infeasible", "unbounded") and not (search and search.status == status):
        return answer
    for other in (task.start, search.x if search else None):
        if other is not None and objective.is_better(
            objective.value_at(other), _value(x, objective)
        ):
            x = other
    value = _value(x, objective)
    if status == "optimal" and not objective.is_better(bound, result.objective):
        bound = value
    if search is not None:
        bound, nodes = objective.best_bound(bound, search.bound), nodes + search.nodes
        if search.status in ("optimal", "infeasible"):
            status, proved_by = search.status, "search"
    if status == "infeasible":
        x = value = bound = None
    elif bound is not None:
        bound = objective.best_value(bound, value)
    result = Result(status, value, bound, nodes)
    return dataclasses.replace(answer, result=result, x=x, proved_by=proved_by)


def _value(x: Reals | None, objective: Objective) -> float | None:
    return None if x is None else objective.value_at(x)


def _whole(x: Reals, task: Task) -> Reals:
    """A solver's integers are only nearly whole. They are rounded, unless that breaks a row."""
    rounded = np.where(task.constraints.integer, x.round(), x) + 0.0
    return rounded if task.constraints.hold_at(rounded, task.tolerance) else x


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
