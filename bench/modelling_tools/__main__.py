"""What each modelling tool's one line costs beyond `exactlift.search`, on the examples' model.

Each example is run in two parts, and only the line that solves is timed. A figure is the least of
five runs in processor time. A tool that is not installed is left out, and so is gurobipy, of which
we publish no times. OR-Tools has a table of its own.
"""

import argparse
import ast
import importlib.util
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.linalg import block_diag

import exactlift
from bench.common.data import ROOT
from bench.common.tables import print_table
from bench.modelling_tools import or_tools

EXAMPLES = ROOT / "examples"
TOOLS = {"pulp": "PuLP", "pyomo": "Pyomo", "scipy": "SciPy", "cvxpy": "CVXPY"}
REPEATS = 5


def seconds_of(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def time_search() -> float:
    costs, loads, capacities = importlib.import_module("hard_assignment").generate()
    agents, jobs = costs.shape
    matrix = np.vstack([np.tile(np.eye(jobs), agents), block_diag(*loads)])
    sides = np.r_[np.ones(jobs), np.full(agents, -np.inf)], np.r_[np.ones(jobs), capacities]
    ones = np.ones(costs.size)

    def search() -> None:
        if (
            exactlift.search(costs.ravel(), matrix, *sides, 0 * ones, ones, ones).status
            != "optimal"
        ):
            raise SystemExit("the search does not prove the examples' model")

    return seconds_of(search)


def time_example(tool: str) -> float:
    """The line that solves is the last one that names exactlift."""
    statements = ast.parse((EXAMPLES / f"with_{tool}.py").read_text()).body
    line = max(at for at, part in enumerate(statements) if "exactlift" in ast.unparse(part))
    names: dict[str, Any] = {}
    exec(compile(ast.Module(statements[:line], []), tool, "exec"), names)
    return seconds_of(partial(exec, ast.unparse(statements[line]), names))


def compare() -> None:
    lines = []
    for tool, title in TOOLS.items():
        if importlib.util.find_spec(tool):
            runs = [(time_search(), time_example(tool)) for _ in range(REPEATS)]
            search, line = map(min, zip(*runs, strict=True))
            lines.append([title, line, search, line / search])
    header = ["Tool", "The line that solves, s", "exactlift.search, s", "Ratio"]
    print_table("100 jobs and 5 agents, to a proven optimum", header, lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only-ortools", action="store_true")
    parser.add_argument("--seed", type=int, default=1, help="of OR-Tools' packing models")
    parser.add_argument("--alone", type=float, default=0, help="seconds for OR-Tools by itself")
    options = parser.parse_args()
    sys.path.insert(0, str(EXAMPLES))
    if not options.only_ortools:
        compare()
    if importlib.util.find_spec("ortools"):
        or_tools.compare(options.seed, options.alone)


if __name__ == "__main__":
    main()
