"""One solve by a solver that takes its advice as changes to the model, as CBC and HiGHS do."""

from typing import Protocol

from exactlift._advice.advice import Advice
from exactlift._advice.adviser import Adviser
from exactlift._solvers.backend import Result

_CONCLUSIVE = "optimal", "infeasible", "unbounded"


class Runner(Protocol):
    def solve(self, advice: Advice, adviser: Adviser) -> Result:
        """Applies the advice, solves within the adviser's deadline, and undoes the advice."""

    def adopt(self, advice: Advice, quietly: bool) -> Result:
        """Likewise, but with no limit: the advice leaves nothing to search."""

    def log(self, line: str) -> None:
        """Writes to the solver's log, if that is on."""


def hand_over(runner: Runner, adviser: Adviser) -> Result:
    """Leaves the best solution in the solver, and returns the status and bound to show."""
    while (result := _attempt(runner, adviser)) is None:
        adviser.withdraw()
    return result


def _attempt(runner: Runner, adviser: Adviser) -> Result | None:
    """Returns None if the solver does not bear out our solution or proof."""
    objective, interrupt = adviser.task.objective, adviser.deadline.interrupt

    def bears_out(result: Result, advice: Advice) -> bool:
        if advice.proof == "infeasible":
            return result.status == "infeasible"
        return not objective.is_better(advice.objective, result.objective)

    advice = adviser.advise()
    adviser.record.raise_fatal()
    if line := adviser.log_line():
        runner.log(line)

    result, best = Result("interrupted"), advice
    if interrupt.is_requested():
        best = adviser.findings()
    elif not advice.proof:
        result = runner.solve(advice, adviser)
        is_stopped_for_proof = result.status == "interrupted" and adviser.solver_should_stop()
        if result.status in _CONCLUSIVE:
            adviser.record.raise_fatal()
            # Without our solution, a solver draws its conclusion from a part of the model.
            if not bears_out(result, advice):
                return None
        else:
            best = adviser.findings()
            adviser.record.raise_fatal()
            if best.proof:
                runner.log(adviser.log_line())
            elif is_stopped_for_proof and not interrupt.is_requested():
                return None

    status, value = best.proof or result.status, result.objective
    if best.proof == "infeasible" or objective.is_better(best.objective, value):
        adopted = runner.adopt(best.as_foregone(), quietly=not best.proof)
        if not bears_out(adopted, best):
            return None
        value = adopted.objective
    bound = objective.best_bound(result.bound, best.bound)
    if bound is not None:
        # The solver's bound leaves out what the fixings removed, which is no better than this.
        bound = objective.best_value(bound, value, advice.objective)
    return Result(status, value, bound, result.nodes)
