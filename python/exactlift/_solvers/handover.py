"""One solve by a solver that takes its advice as changes to the model, as CBC and HiGHS do."""

import dataclasses
from typing import Protocol

from exactlift._advice.advice import Advice
from exactlift._advice.adviser import Adviser
from exactlift._advice.result import PROOFS, Result, confirms, merge


class Runner(Protocol):
    def solve(self, advice: Advice, adviser: Adviser) -> Result:
        """Applies the advice, solves within the adviser's deadline, and undoes the advice.
        The result has the solution, if there is one."""

    def adopt(self, advice: Advice, quietly: bool) -> Result:
        """Likewise, but with no limit: the advice leaves nothing to search."""

    def log(self, line: str) -> None:
        """Writes to the solver's log, if that is on."""


def hand_over(runner: Runner, adviser: Adviser) -> Result:
    """Leaves the best solution in the solver, and returns the status and bound to show."""
    while (result := _attempt(runner, adviser)) is None:
        adviser.withdraw()
    # CBC does not say which limit it has reached, and stops a little before that of the time.
    is_late = result.status == "limit" and adviser.deadline.left() < adviser.deadline.elapsed() / 9
    ending = dataclasses.replace(result, status="time_limit") if is_late else result
    adviser.record.end_solve(adviser.task, ending)
    return result


def _attempt(runner: Runner, adviser: Adviser) -> Result | None:
    """Returns None if the solver does not confirm our solution or proof."""
    task, interrupt = adviser.task, adviser.deadline.interrupt
    advice = adviser.advise()
    adviser.record.raise_fatal()
    if line := adviser.log_line():
        runner.log(line)

    solver = Result("interrupted")
    if not (advice.proof or interrupt.is_requested()):
        solver = runner.solve(advice, adviser)
    is_stopped_for_proof = solver.status == "interrupted" and adviser.solver_should_stop()
    found = adviser.findings()
    adviser.record.raise_fatal()
    if found.solution is None and not found.proof:
        if is_stopped_for_proof and not interrupt.is_requested():
            return None
        # If our work failed on the way, the solver's result still rests on our fixings.
        found = dataclasses.replace(advice, bound=found.bound, proof="")
    if found.proof and not advice.proof:
        runner.log(adviser.log_line())
    # Without our solution, a solver draws its conclusion from a part of the model.
    if solver.status in ("infeasible", "unbounded") and advice.solution is not None:
        return None

    merged = merge(task, solver, found.result)
    is_ours = merged.x is not None and merged.x is found.solution
    if is_ours or (merged.status == "infeasible" and solver.status != "infeasible"):
        proof = merged.status if merged.status in PROOFS else ""
        fixed = dataclasses.replace(found, proof=proof).fixed_to_solution()
        # With all variables fixed, a solver's log would give the value as the bound.
        adopted = runner.adopt(fixed, quietly=not found.leaves_nothing_open)
        if found.solution is None:
            return merged if adopted.status == "infeasible" else None
        return merged if confirms(task, adopted.x, found.solution) else None
    return merged
