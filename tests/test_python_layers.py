"""Each layer of the Python package imports only those before it, and each solver has one home."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "python" / "exactlift"
LAYERS = [
    *("_core", "_base", "_lifting", "_model", "_cuts", "_search", "_advice", "_solvers"),
    *("_parser", "_files", "adapters", "_cli"),
]
HOMES = {
    "mip": ["_solvers/cbc"],
    "pyscipopt": ["_solvers/scip"],
    "ortools": ["_solvers/ortools", "adapters/ortools.py"],
    # HiGHS also solves the root loop's LPs, holds the models that are written to files, and is the
    # solver behind the adapters for modelling tools.
    "highspy": ["_solvers/highs", "_cuts", "_files", "adapters", "_milp.py"],
}


def imports(path):
    """The dotted names that a file imports, at its top or inside a function."""
    package = ["exactlift", *path.relative_to(PACKAGE).parent.parts]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else []
            module = ".".join([*base, *filter(None, [node.module])])
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_every_module_belongs_to_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/*.py")} <= set(LAYERS)
    above_the_layers = {"__init__", "__main__", "_milp", "_pickles"}
    assert {path.stem for path in PACKAGE.glob("*.py")} <= above_the_layers


@pytest.mark.parametrize("layer", LAYERS[1:-1])
def test_a_layer_imports_only_those_before_it(layer):
    allowed = [f"exactlift.{name}." for name in LAYERS[: LAYERS.index(layer) + 1]]
    upward = [
        (path.name, name)
        for path in (PACKAGE / layer).rglob("*.py")
        for name in imports(path)
        if f"{name}.".startswith("exactlift.") and not f"{name}.".startswith(tuple(allowed))
    ]
    assert upward == []


@pytest.mark.parametrize("package", HOMES)
def test_a_solvers_package_is_imported_only_in_its_home(package):
    strays = [
        path
        for path in PACKAGE.rglob("*.py")
        if any(name.partition(".")[0] == package for name in imports(path))
        and not any(path.is_relative_to(PACKAGE / home) for home in HOMES[package])
    ]
    assert strays == []
