"""OR-Tools cannot share a process with python-mip's CBC, which other tests load. So its cases are
in files that pytest collects only by name, and those run in processes of their own."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "ortools_cases"
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
LINES = "pywraplp", "cp_sat"

needs_ortools = pytest.mark.skipif(not importlib.util.find_spec("ortools"), reason="no OR-Tools")


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@needs_ortools
@pytest.mark.parametrize("line", LINES)
def test_cases(line):
    files = sorted(CASES.glob(f"{line}*_cases.py"))
    assert files
    python("-m", "pytest", "--quiet", "-p", "no:cacheprovider", *files)


@needs_ortools
@pytest.mark.parametrize("line", LINES)
def test_each_example_proves_its_hard_models(line):
    """28 bins is the weights' sum, rounded up. Gurobi alone proves 6322. Only the search has
    proved 17697; one knapsack with all the capacity would hold 17717."""
    done = python(EXAMPLES / f"ortools_{line}.py")
    assert done.stdout.splitlines() == [
        "bin_packing: optimum 28, search: optimal",
        "multiple_knapsack: optimum 17697, search: optimal",
        "assignment: optimum 6322, search: optimal",
    ]
    assert done.stderr == ""


@needs_ortools
def test_only_the_adapter_loads_or_tools_and_it_loads_no_cbc():
    program = """
import sys, exactlift
assert "ortools" not in sys.modules
from ortools.linear_solver import pywraplp
solver = pywraplp.Solver.CreateSolver("SCIP")
solver.Maximize(solver.IntVar(0, 3, "x"))
assert exactlift.adapters.ortools.solve(solver) == solver.OPTIMAL
assert "pandas" not in sys.modules
exactlift.adapters.ortools.CpSolver()
assert "mip" not in sys.modules
"""
    python("-c", program)
