"""CVXPY: `problem.solve(solver=exactlift.adapters.cvxpy.Solver())`."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import numpy as np

from exactlift._base.extras import require
from exactlift._model import Names, on_demand
from exactlift._search import Outcome
from exactlift._solvers.attach import attach
from exactlift._solvers.attachment import use_names
from exactlift.adapters._shared import checked_options, pass_model

require("cvxpy")
require("highspy")

import highspy  # noqa: E402
from cvxpy import settings  # noqa: E402
from cvxpy.error import SolverError  # noqa: E402
from cvxpy.reductions.solvers.conic_solvers import highs_conif  # noqa: E402
from cvxpy.reductions.solvers.conic_solvers.scip_conif import SCIP  # noqa: E402

from exactlift._solvers.highs.options import own_workers, set_option  # noqa: E402
from exactlift.adapters._cvxpy_call import names_of, users_call  # noqa: E402

__all__ = ["ScipSolver", "Solver"]


_COUNTS = [f"{method}_iteration_count" for method in ("simplex", "ipm", "crossover", "pdlp", "qp")]


class _Interchangeable:
    """CVXPY keeps a compiled problem and its last solution while the solver stays equal. So ours
    are equal if their options are, and each solve may name a new one."""

    def __init__(self, *, attach_options: Mapping[str, Any] | None = None) -> None:
        super().__init__()
        self.outcome: Outcome | None = None
        self._attach_options = checked_options(attach_options)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Interchangeable) or type(other) is not type(self):
            return NotImplemented
        ours, theirs = self._attach_options, other._attach_options
        return ours.keys() == theirs.keys() and all(
            np.array_equal(ours[k], theirs[k]) for k in ours
        )

    def __hash__(self) -> int:
        return hash(type(self))

    @contextmanager
    def _attached(
        self, model: Any, data: Mapping[str, Any], rows: Sequence[int] | None = None
    ) -> Iterator[None]:
        """`rows` are those of CVXPY's that the model has, if it does not have them all."""
        problem, solver = users_call()
        # CVXPY calls the solver that it kept, but the user will ask the one that they named.
        named = solver if isinstance(solver, _Interchangeable) else self
        attachment = attach(model, **self._attach_options)
        names = names_of(data[settings.PARAM_PROB], problem)
        row_name = names.row if rows is None else on_demand(lambda: [*map(names.row, rows)])
        use_names(attachment, Names(row_name, names.column))
        try:
            yield
        finally:
            named.outcome = attachment.outcome
            attachment.detach()


class Solver(_Interchangeable, highs_conif.HIGHS):  # type: ignore[misc]
    """CVXPY's "HIGHS" with the search and the cuts. Options go to `problem.solve`, as for that.

    Args:
        attach_options: Keywords for `exactlift.attach`.

    After a solve, `outcome` says what the search did. Its numbers are those of the model that
    CVXPY passes on, which always minimises and has no constant.
    """

    def name(self) -> str:
        return "EXACTLIFT"

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: Mapping[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> dict[str, Any]:
        options = {"log_to_console": verbose, **solver_opts}
        options |= options.pop("highs_options", {})
        model_file = options.pop("write_model_file", None)
        highs = _load(data, options)
        if model_file:
            _write(highs, data, str(model_file))
        cache = {} if solver_cache is None else solver_cache
        if warm_start and self.name() in cache:
            highs.setSolution(cache[self.name()])

        start = time.perf_counter()
        with self._attached(highs, data), own_workers(highs):
            highs.run()
            results = _results(highs, time.perf_counter() - start)
        if self.STATUS_MAP.get(results["model_status"]) in settings.SOLUTION_PRESENT:
            # CVXPY has no status for this, and would pass off a vector of zeros as a solution.
            if results["info"].primal_solution_status != highspy.kSolutionStatusFeasible:
                raise SolverError(f"no solution was found before the limit ({results['reason']})")
            cache[self.name()] = results["solution"]
        return results


class ScipSolver(_Interchangeable, SCIP):  # type: ignore[misc]
    """CVXPY's "SCIP" with the search and the cuts, and otherwise as `Solver`."""

    def __init__(self, *, attach_options: Mapping[str, Any] | None = None) -> None:
        require("pyscipopt")
        super().__init__(attach_options=attach_options)

    def name(self) -> str:
        return "EXACTLIFT_SCIP"

    def _solve(self, model: Any, variables: Any, rows: Any, data: Any, *arguments: Any) -> Any:
        # CVXPY gives SCIP no empty row.
        kept = [at for at, row in enumerate(rows) if row is not None]
        with self._attached(model, data, kept):
            return super()._solve(model, variables, rows, data, *arguments)


def _load(data: dict[str, Any], options: Mapping[str, Any]) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in options.items():
        if not set_option(highs, name, value):
            raise ValueError(f"HiGHS has no option {name!r}, or does not take {value!r} for it")
    costs, row_upper = data[settings.C], data[settings.B]
    # The equations come first, and the other rows are all of the form <=.
    row_lower = np.where(np.arange(len(row_upper)) < data[settings.DIMS].zero, row_upper, -np.inf)
    lower, upper = (
        np.full(len(costs), default) if data[key] is None else np.array(data[key], dtype=float)
        for key, default in ((settings.LOWER_BOUNDS, -np.inf), (settings.UPPER_BOUNDS, np.inf))
    )
    boolean = data[settings.BOOL_IDX]
    lower[boolean], upper[boolean] = np.maximum(lower[boolean], 0), np.minimum(upper[boolean], 1)
    kinds = np.zeros(len(costs), np.uint8)
    kinds[[*boolean, *data[settings.INT_IDX]]] = 1
    if not pass_model(
        highs, costs, data[settings.A], (row_lower, row_upper), (lower, upper), kinds
    ):
        raise SolverError("HiGHS rejects the problem's bounds or coefficients")
    return highs


def _write(highs: Any, data: Mapping[str, Any], path: str) -> None:
    """With the names that CVXPY's "HIGHS" gives the columns."""
    named = SimpleNamespace()
    highs_conif.set_column_names_from_variables(named, data[settings.PARAM_PROB].variables)
    for column, name in enumerate(named.col_names_):
        highs.passColName(column, name)
    highs.writeModel(path)


def _results(highs: Any, seconds: float) -> dict[str, Any]:
    """In the form that the inherited `invert` takes."""
    status, info = highs.getModelStatus(), highs.getInfo()
    # HiGHS gives -1 for a method that it did not use, and CVXPY adds them all up.
    for count in _COUNTS:
        setattr(info, count, max(getattr(info, count), 0))
    results = {
        "solution": highs.getSolution(),
        "basis": highs.getBasis(),
        "info": info,
        "model_status": status.name,
        "reason": highs.modelStatusToString(status),
        "run_time": seconds,
    }
    if status == highspy.HighsModelStatus.kInfeasible:
        results["dual_ray"] = highs.getDualRay()
    return results
