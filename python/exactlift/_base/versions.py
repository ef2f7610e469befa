"""The oldest version of each solver and tool that we work with, as pyproject.toml declares it."""

import importlib.util
import re
import sys
from functools import cache
from pathlib import Path

FLOORS = {
    "cvxpy": "1.9",
    "gurobipy": "13",
    "highspy": "1.16.1",
    "matplotlib": "3.8",
    "mip": "2.0",
    "ortools": "9.15.6755",
    "pulp": "3.3.1",
    "pyomo": "6.11",
    "pyscipopt": "6.3",
    "scipy": "1.11.1",
}
_NUMBERS = r"\d+(?:\.\d+)*"


def outdated(package: str) -> str:
    """Says so if the installed version is too old. It does not import the package."""
    version = _recorded_version(package) or getattr(sys.modules.get(package), "__version__", "")
    found = re.match(_NUMBERS, str(version))
    if found is None or package not in FLOORS or _parts(found[0]) >= _parts(FLOORS[package]):
        return ""
    return (
        f"{package} {found[0]} is installed, but exactlift needs {FLOORS[package]} or later: "
        f'run pip install --upgrade "{package}>={FLOORS[package]}"'
    )


def is_usable(package: str) -> bool:
    return _location(package) is not None and not outdated(package)


@cache
def _recorded_version(package: str) -> str:
    """From the installer's record beside the package. `importlib.metadata` would find the same,
    but takes longer to import than the command takes to solve a small model."""
    if (location := _location(package)) is None:
        return ""
    record = re.compile(rf"{package}-({_NUMBERS}).*\.(dist|egg)-info", re.I)
    found = (record.fullmatch(path.name) for path in location.parent.glob("*-info"))
    return max((match[1] for match in found if match), key=_parts, default="")


def _location(package: str) -> Path | None:
    try:
        spec = importlib.util.find_spec(package)
    except ValueError:  # it is imported, and was made without a file
        return Path()
    if spec is None:
        return None
    return Path(next(iter(spec.submodule_search_locations or []), spec.origin or ""))


def _parts(version: str) -> tuple[int, ...]:
    return (*map(int, version.split(".")), 0, 0)[:3]
