"""The outcome that a user is shown, once the search and the solver have both had their say."""

import dataclasses
import math

from exactlift._advice.infeasibility import why_infeasible
from exactlift._advice.result import Result
from exactlift._advice.task import Task
from exactlift._search import Outcome
from exactlift._search.explanation import simple_cause, without_forecast
from exactlift._search.outcome import Status
from exactlift._search.plan import Plan

_NO_TURN = "it had no turn before the solver finished"
_SOLVERS_ENDINGS: dict[str, tuple[Status, str]] = {
    "optimal": ("optimal", "the proof is the solver's"),
    "unbounded": ("interrupted", "the solver found that the objective has no limit"),
    "limit": ("interrupted", "the solve has reached a limit other than the time"),
    "interrupted": ("interrupted", ""),
    "time_limit": ("time_limit", ""),
}


def concluded(task: Task, search: Outcome, result: Result) -> Outcome:
    """`result` is that of the whole solve. The nodes, seconds and structure stay the search's.

    A model that the search declined keeps that status unless it is infeasible, and gets the loads
    of the solver's solution.
    """
    if search.status == "infeasible" and result.x is None:
        return search
    # What bars the search can also change the meaning of "infeasible", as when SCIP counts.
    if result.status == "infeasible" and (not task.obstacle or simple_cause(task.constraints)):
        bound = task.objective.sign * math.inf
        outcome = dataclasses.replace(search, x=None, objective=None, bound=bound, _plan=None)
        outcome = dataclasses.replace(outcome, status="infeasible", reason=why_infeasible(task))
        return without_forecast(outcome)

    outcome = search
    if result.x is not None:
        outcome = dataclasses.replace(outcome, _plan=Plan(task.constraints, result.x))
    if search.status == "declined":
        return outcome
    if not search.structure and result.status == "optimal":
        return dataclasses.replace(outcome, status="declined", reason=_NO_TURN)
    if result.x is not None:
        bound = -task.objective.sign * math.inf if result.bound is None else result.bound
        outcome = dataclasses.replace(outcome, x=result.x, objective=result.objective, bound=bound)
    is_own_proof = search.status == "optimal" and not task.objective.is_clearly_better(
        search.objective, result.objective
    )
    if not is_own_proof and result.status in _SOLVERS_ENDINGS:
        status, reason = _SOLVERS_ENDINGS[result.status]
        outcome = dataclasses.replace(outcome, status=status, reason=reason)
    return without_forecast(outcome)
