"""Optional dependencies."""

import importlib
from types import ModuleType

from exactlift._base.versions import outdated

_EXTRAS = {
    **{package: package for package in ("mip", "pulp", "pyomo", "cvxpy", "scipy", "ortools")},
    **{"pyscipopt": "scip", "gurobipy": "gurobi", "matplotlib": "plot"},
}


class MissingExtraError(ImportError):
    """An optional dependency is not installed, or is too old."""


def require(module: str) -> ModuleType:
    """Imports an optional dependency, or says which extra brings it, or which version we need."""
    package = module.partition(".")[0]
    _check_version(package)
    try:
        imported = importlib.import_module(module)
    except ImportError as error:
        if package not in _EXTRAS:
            raise
        extra = _EXTRAS[package]
        raise MissingExtraError(
            f"{package} is not installed; it comes with the '{extra}' extra: "
            f'run pip install ".[{extra}]" in a checkout of exactlift'
        ) from error
    _check_version(package)  # without an installer's record, only the package itself tells
    return imported


def _check_version(package: str) -> None:
    if message := outdated(package):
        raise MissingExtraError(message)
