"""One call of `CpSolver.solve`: the user's parameters and callbacks, and CP-SAT's runs in it."""

import threading
from collections.abc import Callable, Iterable
from typing import Any

from ortools.sat.python import cp_model, cp_model_helper

from exactlift._base.clock import Deadline


class Call:
    """Each run has a copy of the parameters, so the user's never change."""

    def __init__(self, solver: Any, solution_callback: Any) -> None:
        self.parameters = cp_model.SatParameters()
        self.parameters.copy_from(solver.parameters)
        self.deadline = Deadline(self.parameters.max_time_in_seconds)
        self.solution_callback = solution_callback
        self.bound_callback: Callable[[float], None] | None = solver.best_bound_callback
        self.kept_log = ""
        """For `log_to_response`."""
        self._log_callback = solver.log_callback
        self._running: Any = None
        self._lock = threading.Lock()

    def run(
        self,
        proto: Any,
        on_bound: Callable[[float], None] | None,
        on_solution: Any = None,
    ) -> Any:
        """As the user has asked for it, in the time that is left. Returns CP-SAT's response."""
        run = cp_model_helper.SolveWrapper()
        with self._lock:
            self._running = run
        if self._log_callback is not None:
            run.add_log_callback(self._log_callback)
        if on_bound is not None:
            run.add_best_bound_callback(on_bound)
        parameters = cp_model.SatParameters()
        parameters.copy_from(self.parameters)
        # An invalid limit stays as it is, for CP-SAT to report.
        parameters.max_time_in_seconds = min(parameters.max_time_in_seconds, self.deadline.left())
        response = _solve(run, proto, parameters, [on_solution, self.solution_callback])
        self.kept_log += response.solve_log
        return response

    def stop_run(self) -> None:
        with self._lock:
            if self._running is not None:
                self._running.stop_search()

    def log(self, text: str) -> None:
        """To wherever CP-SAT's own log goes."""
        if not self.parameters.log_search_progress:
            return
        if self.parameters.log_to_stdout:
            print(text, flush=True)
        if self.parameters.log_to_response:
            self.kept_log += f"{text}\n"
        if self._log_callback is not None:
            self._log_callback(text)


def run_quietly(proto: Any, solution_callback: Any = None, **settings: object) -> Any:
    """A run that has next to nothing to search. It has no log and no limit."""
    parameters = cp_model.SatParameters()
    for name, value in {"num_workers": 1, "catch_sigint_signal": False, **settings}.items():
        setattr(parameters, name, value)
    return _solve(cp_model_helper.SolveWrapper(), proto, parameters, [solution_callback])


def _solve(run: Any, proto: Any, parameters: Any, solution_callbacks: Iterable[Any]) -> Any:
    callbacks = [callback for callback in solution_callbacks if callback is not None]
    run.set_parameters(parameters)
    for callback in callbacks:
        run.add_solution_callback(callback)
    try:
        return run.solve(proto)
    finally:
        for callback in callbacks:
            run.clear_solution_callback(callback)
