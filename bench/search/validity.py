"""Checks every answer against the known values, and the first bound against the closure."""

import argparse
import math
from collections import Counter
from typing import Any

from bench.common.data import RESULTS, families, is_optimum, known_values, read_task
from bench.common.runner import run_all
from bench.search.timed import known, timed_search
from exactlift._search import Search


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, default=1, help="searches at a time")
    parser.add_argument("--limit", type=float, default=5.0, help="seconds for each search")


def bound_before_branching(name: str) -> dict[str, Any]:
    """The search runs in the shortest slices there are, until it has explored a node."""
    task = read_task(name)
    search = Search(task.constraints, task.objective)
    bound = -math.inf
    while (outcome := search.run(1e-5)).nodes == 0:
        bound = outcome.bound
        if outcome.status != "time_limit":
            break
    return {"bound": bound}


def contradicts(name: str, result: dict[str, Any]) -> bool:
    value, is_proven = known(name), known_values()[name]["status"] == "optimal"
    slack = 1e-6 * max(1, abs(value))
    found = math.inf if result["objective"] is None else result["objective"]
    return (
        not result["holds"]
        or result["bound"] > value + slack
        or (is_proven and found < value - slack)
        or (is_proven and result["status"] == "optimal" and not is_optimum(name, found))
    )


def shortfall(name: str, bound: float) -> float:
    """How far the bound lies below the closure's, as a share of the gap between LP and optimum."""
    gap = known(name) - known(name, "lp_bound")
    return max(known(name, "closure_bound") - bound, 0) / max(gap, 1e-6)


def main(options: argparse.Namespace) -> None:
    jobs = [(name, options.limit) for name in known_values()]
    results = run_all(timed_search, jobs, RESULTS / "search.jsonl", options.workers)
    answers = {job[0]: results[job] or {} for job in jobs}
    print(dict(Counter(answer["status"] for answer in answers.values())))
    wrong = [name for name, answer in answers.items() if contradicts(name, answer)]
    print("Answers that contradict a known value:", wrong or "none")

    names = [
        n for names in families().values() for n in names if known_values()[n]["closure_bound"]
    ]
    path = RESULTS / "search_roots.jsonl"
    roots = run_all(bound_before_branching, [(name,) for name in names], path, options.workers)
    shares = {name: shortfall(name, (roots[name,] or {})["bound"]) for name in names}
    worst = max(shares, key=shares.__getitem__)
    print(
        f"Before branching, {sum(share == 0 for share in shares.values())} of {len(names)} bounds "
        f"reach the closure's. The worst, of {worst}, lacks {shares[worst]:.2%} of the gap."
    )
