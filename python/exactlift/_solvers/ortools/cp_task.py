"""What CP-SAT's parameters ask of a solve, and how far the search's word holds in whole numbers."""

import dataclasses
import math
import os
from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from exactlift._advice.task import Task
from exactlift._base.arguments import Reals
from exactlift._search import Outcome
from exactlift._solvers.ortools.cp_read import LinearModel, listed

_CP_SATS_OWN = (
    # These ask for more than one solution, or for something else than a solution.
    *("enumerate_all_solutions", "fill_additional_solutions_in_response"),
    *("fill_tightened_domains_in_response", "stop_after_presolve", "stop_after_root_propagation"),
    *("fix_variables_to_their_hinted_value", "debug_crash_on_bad_hint"),
    *("check_lrat_proof", "output_lrat_proof", "check_drat_proof", "output_drat_proof"),
    # These make a solve repeatable, by counting in units of CP-SAT's own work.
    *("max_deterministic_time", "max_num_deterministic_batches", "max_number_of_conflicts"),
    "interleave_search",
)
_RESOLUTION = 2e-10
"""Twice the share of the objective's terms that the search may put down to rounding."""
_TOO_MANY_DIGITS = (
    "the objective has too many digits for the search to prove the last one; "
    "use a coarser unit, or allow a gap"
)


def reason_to_stand_aside(model: Any, parameters: Any) -> str:
    """Why this solve must be CP-SAT's alone, whatever its constraints are."""
    defaults = cp_model.SatParameters()
    for name in _CP_SATS_OWN:
        if getattr(parameters, name) != getattr(defaults, name):
            return f"the parameter {name} is set"
    if len(model.proto.search_strategy) > 0 and not model.has_objective():
        return "the model has no objective, so its decision strategy picks the solution"
    if model.validate() or not _are_valid(parameters):
        return "CP-SAT finds the model or the parameters invalid"
    return ""


def _are_valid(parameters: Any) -> bool:
    solver = cp_model.CpSolver()
    solver.parameters.copy_from(parameters)
    solver.parameters.log_search_progress = solver.parameters.catch_sigint_signal = False
    solver.parameters.stop_after_presolve = True
    return solver.solve(cp_model.CpModel()) != cp_model.MODEL_INVALID


def read_task(
    linear: LinearModel, proto: Any, parameters: Any, accepts: Callable[[Reals], bool]
) -> Task:
    hinted = np.full(linear.variables, np.nan)
    if proto.has_solution_hint():
        references = np.array(listed(proto.solution_hint.vars), dtype=np.int64)
        values = np.array(listed(proto.solution_hint.values), dtype=np.float64)
        hinted[np.maximum(references, ~references)] = np.where(references < 0, -values, values)
    workers = parameters.num_workers or parameters.num_search_workers
    return Task(
        linear.constraints,
        linear.objective,
        gap=parameters.relative_gap_limit,
        absolute_gap=parameters.absolute_gap_limit,
        solution_limit=1 if parameters.stop_after_first_solution else math.inf,
        threads=min(max(workers, 1), os.cpu_count() or 1),
        start=linear.extend(hinted) if np.isfinite(hinted).any() else None,
        accepts=accepts,
    )


def in_whole_numbers(task: Task, outcome: Outcome) -> Outcome:
    """The search allows for rounding in a proof, and CP-SAT does not if the costs are whole. So the
    bound loses that allowance, and rises to the next value that can occur. Only with very large
    values does this leave a gap, and then the proof does not count."""
    objective, x = task.objective, outcome.x
    if not math.isfinite(outcome.bound):
        return outcome
    sizes = 0 if x is None else np.maximum(np.abs(x), x - task.constraints.col_lower)
    rounding = _RESOLUTION * float((np.abs(objective.costs) * sizes).sum())
    step = int(np.gcd.reduce(objective.costs.astype(np.int64), initial=0)) or 1
    inner = objective.sign * (outcome.bound - objective.offset)
    bound = objective.sign * step * math.ceil((inner - rounding) / step - 1e-6) + objective.offset
    outcome = dataclasses.replace(outcome, bound=bound)
    if outcome.status == "optimal" and outcome.objective is not None and 2 * rounding >= step:
        allowed = max(task.absolute_gap, task.gap * abs(outcome.objective))
        if abs(outcome.objective - bound) > allowed:
            return dataclasses.replace(outcome, status="declined", reason=_TOO_MANY_DIGITS)
    return outcome
