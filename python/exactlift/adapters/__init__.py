"""The solver adapters. Each is imported on first use, and with it its solver."""

import importlib as _importlib
from types import ModuleType as _ModuleType


def __getattr__(name: str) -> _ModuleType:
    if name in ("cvxpy", "gurobi", "highs", "mip", "ortools", "pulp", "pyomo", "scip"):
        return _importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
