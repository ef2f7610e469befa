"""OR-Tools: `solve(solver)` in place of pywraplp's `solver.Solve()`, and `CpSolver()` in place of
`cp_model.CpSolver()`."""

from typing import TYPE_CHECKING, Any

from exactlift._base.arguments import as_number, as_seconds
from exactlift._base.clock import Deadline
from exactlift._base.extras import require

require("ortools")

if TYPE_CHECKING:
    from exactlift._solvers.ortools.cp_solver import CpSolver

__all__ = ["CpSolver", "solve"]


def solve(solver: Any, *, time_limit: float | None = None, gap: float | None = None) -> int:
    """Solves a `pywraplp.Solver`'s model with the search and that solver, and returns the status.

    The solution, its value and the bound are then read as after `solver.Solve()`, and
    `solver.outcome` holds what the search did.

    Args:
        solver: It keeps its model, its hint and its own parameters.
        time_limit: Seconds for the whole solve. OR-Tools does not reveal a limit that was given to
            `SetTimeLimit`, so that one counts from the solver's own start. If the solver runs under
            `time_limit`, it is left with no limit afterwards.
        gap: The relative gap that counts as optimal. By default the solver has its own, and the
            search leaves none.
    """
    from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

    from exactlift._solvers.ortools import mp_runner

    deadline = Deadline(as_seconds("time_limit", time_limit))
    if not isinstance(solver, pywraplp.Solver):
        raise TypeError(
            f"solver is a {type(solver).__name__}; it must be a pywraplp.Solver "
            "(a CpModel is solved by exactlift.adapters.ortools.CpSolver)"
        )
    if gap is not None and (gap := float(as_number("gap", gap))) < 0:
        raise ValueError(f"gap is {gap}; it must be >= 0")
    status, outcome = mp_runner.solve(solver, deadline, gap)
    vars(solver)["outcome"] = outcome
    return status


def __getattr__(name: str) -> Any:
    """CP-SAT brings pandas, whose import takes longer than many a solve with pywraplp."""
    if name == "CpSolver":
        from exactlift._solvers.ortools.cp_solver import CpSolver

        return CpSolver
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
