"""Optional dependencies."""

import importlib
from types import ModuleType

_EXTRAS = {
    **{package: package for package in ("mip", "pulp", "pyomo", "cvxpy", "scipy", "ortools")},
    **{"pyscipopt": "scip", "gurobipy": "gurobi", "matplotlib": "plot"},
}


class MissingExtraError(ImportError):
    """An optional dependency is not installed."""


def require(module: str) -> ModuleType:
    """Imports an optional dependency, or says which extra brings it."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        if package not in _EXTRAS:
            raise
        extra = _EXTRAS[package]
        raise MissingExtraError(
            f"{package} is not installed; it comes with the '{extra}' extra: "
            f'run pip install ".[{extra}]" in a checkout of exactlift'
        ) from error
