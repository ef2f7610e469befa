"""`exactlift.milp`: SciPy's `milp`, with the search and the cuts."""

import contextlib
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from exactlift._base.extras import require
from exactlift._solvers.attach import attach
from exactlift.adapters._shared import pass_model

_HIGHS_NAMES = {
    "disp": "log_to_console",
    "node_limit": "mip_max_nodes",
    "presolve": "presolve",
    "time_limit": "time_limit",
    "mip_rel_gap": "mip_rel_gap",
}
_ENDINGS = {
    "kOptimal": (0, "Optimization terminated successfully."),
    "kTimeLimit": (1, "Time limit reached."),
    "kIterationLimit": (1, "Iteration limit reached."),
    "kSolutionLimit": (1, "Node or solution limit reached."),
    "kInfeasible": (2, "The problem is infeasible."),
    "kModelError": (2, "HiGHS rejects the problem's bounds or coefficients."),
    "kUnbounded": (3, "The problem is unbounded."),
    "kUnboundedOrInfeasible": (4, "The problem is unbounded or infeasible."),
}
_MIP_FIELDS = "mip_node_count", "mip_dual_bound", "mip_gap"


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> Any:
    """Minimises `c @ x`, with the arguments and the result of `scipy.optimize.milp`.

    The result has one more field, `outcome`, which says what the search did.
    """
    optimize = require("scipy.optimize")
    highspy = require("highspy")
    from exactlift._solvers.highs.options import own_workers

    try:
        arrays = _as_arrays(c, integrality, bounds, constraints)
    except (ValueError, TypeError):
        # A caller may rely on SciPy's own error for this mistake.
        arguments = {"integrality": integrality, "bounds": bounds, "constraints": constraints}
        optimize.milp(c, **arguments, options={"time_limit": 0})
        raise
    highs: Any = highspy.Highs()
    _set_options(highs, options or {})
    result = optimize.OptimizeResult(dict.fromkeys(["x", "fun", *_MIP_FIELDS, "outcome"]))
    status = highspy.HighsModelStatus.kModelError
    if pass_model(highs, *arrays):
        attachment = attach(highs)
        with own_workers(highs):
            highs.run()
        status, info, result.outcome = highs.getModelStatus(), highs.getInfo(), attachment.outcome
        is_mip, is_optimal = arrays[-1].any(), status == highspy.HighsModelStatus.kOptimal
        is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
        if is_optimal or (is_mip and is_feasible and _ending(status)[0] == 1):
            result.update(
                x=np.array(highs.getSolution().col_value), fun=info.objective_function_value
            )
            result.update({field: getattr(info, field) for field in _MIP_FIELDS if is_mip})
        attachment.detach()
    code, words = _ending(status)
    message = f"{words} (HiGHS Status {int(status)}: {highs.modelStatusToString(status)})"
    result.update(status=code, success=code == 0, message=message)
    return result


def _ending(status: Any) -> tuple[int, str]:
    return _ENDINGS.get(status.name, (4, "The solver ended without an answer."))


def _as_arrays(c: Any, integrality: Any, bounds: Any, constraints: Any) -> tuple[Any, ...]:
    """The arguments of `pass_model`."""
    from scipy import optimize, sparse

    costs = np.atleast_1d(np.asarray(c, dtype=float))
    if costs.ndim != 1 or costs.size == 0 or not np.isfinite(costs).all():
        raise ValueError("c must be a vector of finite numbers")

    def each(values: Any, dtype: type) -> Any:
        return np.broadcast_to(values, costs.shape).astype(dtype)

    kinds = each(0 if integrality is None else integrality, np.uint8)
    if kinds.max() > 3:
        raise ValueError("integrality must hold 0, 1, 2 or 3")
    if not isinstance(bounds, optimize.Bounds):
        bounds = optimize.Bounds(*((0, np.inf) if bounds is None else bounds))
    parts = _as_linear_constraints(constraints) if constraints else []
    no_rows = sparse.csr_array((0, costs.size))
    matrix = sparse.vstack([no_rows, *(sparse.csr_array(part.A) for part in parts)])
    lower = np.concatenate([np.empty(0), *(part.lb for part in parts)])
    upper = np.concatenate([np.empty(0), *(part.ub for part in parts)])
    if not matrix.shape[0] == len(lower) == len(upper):
        raise ValueError("each row of A needs a lower and an upper limit")
    return costs, matrix, (lower, upper), (each(bounds.lb, float), each(bounds.ub, float)), kinds


def _as_linear_constraints(constraints: Any) -> list[Any]:
    """Three items may be the parts of one constraint, or three constraints."""
    from scipy.optimize import LinearConstraint

    if isinstance(constraints, LinearConstraint):
        return [constraints]
    if len(constraints) == 3:
        with contextlib.suppress(TypeError, ValueError):
            return [LinearConstraint(*constraints)]
    return [
        part if isinstance(part, LinearConstraint) else LinearConstraint(*part)
        for part in constraints
    ]


def _set_options(highs: Any, options: Mapping[str, Any]) -> None:
    """As in SciPy, an unknown option or a bad value earns a warning and not an error."""
    from scipy.optimize import OptimizeWarning

    from exactlift._solvers.highs.options import set_option

    if unknown := set(options) - set(_HIGHS_NAMES):
        message = f"Unrecognized options detected: {unknown}. They go to HiGHS as they are."
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    highs.setOptionValue("log_to_console", False)
    for name, value in options.items():
        if value is not None and not set_option(highs, _HIGHS_NAMES.get(name, name), value):
            message = f"HiGHS does not take {value!r} for the option {name!r}, so it is ignored."
            warnings.warn(message, OptimizeWarning, stacklevel=3)
