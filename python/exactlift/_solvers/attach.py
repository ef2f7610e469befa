"""One entry point for every solver."""

import inspect
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar

from exactlift._advice.options import CUTS_ALONE, AttachOptions
from exactlift._solvers.attachment import Attachment
from exactlift._solvers.table import SOLVERS

_OTHER_TOOLS = {
    "pulp": ("PuLP", "problem.solve(exactlift.adapters.pulp.Solver())"),
    "pyomo": ("Pyomo", 'import exactlift.adapters.pyomo; SolverFactory("exactlift").solve(model)'),
    "cvxpy": ("CVXPY", "problem.solve(solver=exactlift.adapters.cvxpy.Solver())"),
    "gurobipy": ("gurobipy", "exactlift.adapters.gurobi.optimize(model)"),
    "ortools": (
        "OR-Tools",
        "exactlift.adapters.ortools.solve(solver) or "
        "exactlift.adapters.ortools.CpSolver().solve(model)",
    ),
}

_P = ParamSpec("_P")
_R = TypeVar("_R")


def with_keywords_of(
    options: Callable[_P, object],
) -> Callable[[Callable[..., _R]], Callable[Concatenate[Any, _P], _R]]:
    """Shows a function's `**keywords` to `help` and to type checkers as the fields of `options`."""

    def decorate(function: Any) -> Any:
        signature = inspect.signature(function)
        own = list(signature.parameters.values())[:-1]
        keywords = inspect.signature(options).parameters.values()
        function.__signature__ = signature.replace(parameters=[*own, *keywords])
        return function

    return decorate


@with_keywords_of(AttachOptions)
def attach(model: Any, **keywords: Any) -> Attachment:
    """Makes every later solve of the model use the search and the cuts. Solve it as you did before.

    Each solve starts afresh, so the model may change in between.

    Args:
        model: A `mip.Model` on CBC, a `pyscipopt.Model` or a `highspy.Highs`.
        method, groups, integers, totals: As for `Separator`, but with the defaults that shortened
            whole solves.
        root_only: Whether to add no cuts in the solver's tree.
        max_rounds: The most rounds of cuts at the root. They also end when the bound stalls.
        time_limit: The most seconds to spend on the search and the cuts in one solve.
        check: A feasible solution, one value per variable in the order they were made. A cut, a
            bound or a fixing that removes it raises `CutCheckError`.
        search: Whether to search for a proof. By default it does, unless `method`, `root_only` or
            `max_rounds` is given, or the model has a cut generator of its own.
    """
    options = AttachOptions(**keywords)
    if options.search is None and any(keywords.get(name) is not None for name in CUTS_ALONE):
        options.search = False
    for solver in SOLVERS.values():
        if solver.made(model):
            attachment: Attachment = solver.module("attachment").attach(model, options)
            return attachment
    for kind in type(model).__mro__:
        if (package := kind.__module__.partition(".")[0]) in _OTHER_TOOLS:
            tool, line = _OTHER_TOOLS[package]
            raise TypeError(f"model is from {tool}, which needs no attach; solve it with: {line}")
    kinds = ", a ".join(f"{solver.package}.{solver.model_class}" for solver in SOLVERS.values())
    raise TypeError(
        f"model is a {type(model).__name__}; attach needs one of: a {kinds} "
        "(for other tools, see `exactlift strengthen` and `Separator`)"
    )
