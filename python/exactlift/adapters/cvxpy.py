"""CVXPY: `problem.solve(solver=exactlift.adapters.cvxpy.Solver())`."""

from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from exactlift._base.extras import require
from exactlift._search import Outcome
from exactlift._solvers.attach import attach
from exactlift.adapters._shared import checked_options, pass_model

require("cvxpy")

from cvxpy import settings  # noqa: E402
from cvxpy.error import SolverError  # noqa: E402
from cvxpy.reductions.solvers.conic_solvers.highs_conif import HIGHS  # noqa: E402
from cvxpy.reductions.solvers.conic_solvers.scip_conif import SCIP  # noqa: E402

__all__ = ["ScipSolver", "Solver"]


class Solver(HIGHS):  # type: ignore[misc]
    """CVXPY's "HIGHS" with the search and the cuts. Options go to `problem.solve`, as for that.

    Args:
        attach_options: Keywords for `exactlift.attach`.

    After a solve, `outcome` says what the search did. Its numbers are those of the model that
    CVXPY passes on, which always minimises and has no constant.
    """

    def __init__(self, *, attach_options: Mapping[str, Any] | None = None) -> None:
        super().__init__()
        self.outcome: Outcome | None = None
        self._attach_options = checked_options(attach_options)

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
            highs.writeModel(str(model_file))
        cache = {} if solver_cache is None else solver_cache
        if warm_start and self.name() in cache:
            highs.setSolution(cache[self.name()])

        attachment = attach(highs, **self._attach_options)
        try:
            highs.run()
            self.outcome = attachment.outcome
            results = _results(highs)
        finally:
            attachment.detach()
        if self.STATUS_MAP.get(results["model_status"]) in settings.SOLUTION_PRESENT:
            # CVXPY has no status for this, and would pass off a vector of zeros as a solution.
            if results["info"].primal_solution_status != highspy.kSolutionStatusFeasible:
                raise SolverError(f"no solution was found before the limit ({results['reason']})")
            cache[self.name()] = results["solution"]
        return results


class ScipSolver(SCIP):  # type: ignore[misc]
    """CVXPY's "SCIP" with the search and the cuts, and otherwise as `Solver`."""

    def __init__(self, *, attach_options: Mapping[str, Any] | None = None) -> None:
        require("pyscipopt")
        super().__init__()
        self.outcome: Outcome | None = None
        self._attach_options = checked_options(attach_options)

    def name(self) -> str:
        return "EXACTLIFT_SCIP"

    def _solve(self, model: Any, *arguments: Any) -> Any:
        attachment = attach(model, **self._attach_options)
        solution = super()._solve(model, *arguments)
        self.outcome = attachment.outcome
        return solution


def _load(data: dict[str, Any], options: Mapping[str, Any]) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in options.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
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


def _results(highs: Any) -> dict[str, Any]:
    """In the form that the inherited `invert` takes."""
    status = highs.getModelStatus()
    results = {
        "solution": highs.getSolution(),
        "info": highs.getInfo(),
        "model_status": status.name,
        "reason": highs.modelStatusToString(status),
        "run_time": highs.getRunTime(),
    }
    if status == highspy.HighsModelStatus.kInfeasible:
        results["dual_ray"] = highs.getDualRay()
    return results
