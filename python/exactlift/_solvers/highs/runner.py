"""Runs HiGHS under our advice, and then shows the result on the user's own model."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from exactlift._advice.advice import Advice, Progress
from exactlift._advice.adviser import Adviser
from exactlift._advice.result import Result
from exactlift._advice.task import Task
from exactlift._base.arguments import Reals
from exactlift._solvers.backend import finite
from exactlift._solvers.highs.changes import advice_applied, changes_the_model, options_set
from exactlift._solvers.highs.read import option, read_result
from exactlift._solvers.highs.results import ShownResult, reinstate

_STATUS = highspy.HighsModelStatus
_OUR_STATUSES = {
    "optimal": _STATUS.kOptimal,
    "infeasible": _STATUS.kInfeasible,
    "interrupted": _STATUS.kInterrupt,
}
_COUNTS = "mip_node_count", "simplex_iteration_count", "ipm_iteration_count", "primal_dual_integral"


class HighsRunner:
    def __init__(self, model: highspy.Highs, native_run: Callable[[], Any], task: Task) -> None:
        self._model = model
        self._native_run = native_run
        self._task = task
        self._solution: Reals | None = None
        self._holds_result = False
        """Whether HiGHS still has the results of its last run."""
        self._own = Result("")
        """Of the last run in which HiGHS searched, as are the next three."""
        self._status = _STATUS.kNotset
        self._returned = highspy.HighsStatus.kOk
        self._counts: dict[str, Any] = {}

    def solve(self, advice: Advice, adviser: Adviser) -> Result:
        model = self._model
        with self._applied(advice), _reporting(model, adviser):
            with options_set(model, time_limit=adviser.deadline.left()):
                self._returned = self._native_run()
            self._status, info = model.getModelStatus(), model.getInfo()
            self._counts = {name: getattr(info, name) for name in _COUNTS}
            self._own = self._read()
        return self._own

    def adopt(self, advice: Advice, quietly: bool) -> Result:
        model = self._model
        quiet = options_set(model, output_flag=False) if quietly else nullcontext()
        with quiet, self._applied(advice), options_set(model, time_limit=math.inf):
            self._native_run()
            return self._read()

    def log(self, line: str) -> None:
        log(self._model, line)

    def show(self, result: Result) -> Any:
        """Returns what `run` would."""
        model = self._model
        if self._returned == highspy.HighsStatus.kError or (
            self._holds_result and result == self._own
        ):
            return self._returned
        if not self._holds_result:
            reinstate(model, self._solution)
        is_own = result.status == self._own.status
        status = self._status if is_own else _OUR_STATUSES[result.status]
        ShownResult(model, status, {**self._counts, **self._bound_and_gap(result)})
        if is_own:
            return self._returned
        is_interrupted = status == _STATUS.kInterrupt
        return highspy.HighsStatus.kWarning if is_interrupted else highspy.HighsStatus.kOk

    @contextmanager
    def _applied(self, advice: Advice) -> Iterator[None]:
        self._holds_result = not changes_the_model(advice)
        # A user who switches starts off means those from earlier runs, and ours replaces them.
        starts = {} if advice.solution is None else {"use_warm_start": True}
        with (
            options_set(self._model, **starts),
            advice_applied(self._model, advice, self._task.start),
        ):
            yield

    def _read(self) -> Result:
        result = read_result(self._model)
        has_solution = result.objective is not None
        self._solution = np.array(self._model.getSolution().col_value) if has_solution else None
        return dataclasses.replace(result, x=self._solution)

    def _bound_and_gap(self, result: Result) -> dict[str, float]:
        if result.bound is None or result.status in ("infeasible", "unbounded"):
            return {}
        gap = Progress(result.objective, result.bound).gap
        return {"mip_dual_bound": result.bound, "mip_gap": math.inf if gap is None else gap}


def log(model: highspy.Highs, line: str) -> None:
    """highspy has no call for this, so the line goes to each place that HiGHS's own lines go."""
    if not option(model, "output_flag"):
        return
    if option(model, "log_to_console"):
        print(line, flush=True)
    if path := option(model, "log_file"):
        with Path(path).open("a", encoding="utf-8") as file:
            print(line, file=file)
    output: Any = highspy.cb.HighsCallbackOutput()
    output.log_type = highspy.HighsLogType.kInfo
    model.cbLogging.fire(model.cbLogging.callback_type, f"{line}\n", output, None)  # type: ignore[arg-type]


@contextmanager
def _reporting(model: highspy.Highs, adviser: Adviser) -> Iterator[None]:
    """Gives the search its turns during the run, and passes solutions both ways."""
    if not (adviser.wants_reports or model.HandleKeyboardInterrupt):
        yield
        return
    is_heard = has_stopped = False

    def stop(event: Any) -> None:
        nonlocal has_stopped
        has_stopped = True
        event.interrupt()

    def report(event: Any) -> None:
        nonlocal is_heard
        is_heard = True
        if not (has_stopped or adviser.is_report_due()):
            return
        if not has_stopped:
            output = event.data_out
            value, bound = finite(output.mip_primal_bound), finite(output.mip_dual_bound)
            adviser.report(Progress(value, bound, max(output.mip_node_count, 0)))
        if adviser.solver_should_stop():
            stop(event)

    def take(event: Any) -> None:
        if adviser.wants_solution(event.data_out.objective_function_value):
            adviser.offer(np.array(event.data_out.mip_solution))

    def give(event: Any) -> None:
        better = adviser.solution_better_than(finite(event.data_out.mip_primal_bound))
        if better is not None:
            event.data_in.setSolution(better)

    def stop_lp(event: Any) -> None:
        if adviser.deadline.interrupt.is_requested():
            stop(event)

    hooks = [(model.cbMipInterrupt, report)]
    if adviser.is_searching:
        hooks += [(model.cbMipImprovingSolution, take), (model.cbMipUserSolution, give)]
    if not adviser.task.constraints.integer.any():
        hooks += [(model.cbSimplexInterrupt, stop_lp), (model.cbIpmInterrupt, stop_lp)]
    for callback, hook in hooks:
        # This fails if the user has disabled all callbacks.
        if model.startCallback(callback.callback_type) == highspy.HighsStatus.kOk:
            callback.subscribe(hook)
    try:
        yield
    finally:
        for callback, hook in hooks:
            if is_heard:
                callback.unsubscribe(hook)
            elif hook in callback.callbacks:
                # The user may have replaced highspy's dispatcher with `setCallback`. Unsubscribing
                # would then switch off events that they asked for.
                callback.callbacks.remove(hook)
                del callback.user_callback_data[hook]
        if has_stopped:
            # HiGHS keeps a request to stop for later runs, until its callbacks are set anew.
            model.enableCallbacks()  # type: ignore[no-untyped-call]
