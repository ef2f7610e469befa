"""Time to a proven optimum in CBC, SCIP and HiGHS, with and without `exactlift.attach`."""

import argparse
import importlib
import time
from pathlib import Path
from typing import Any

from bench.common.data import RESULTS, read_public
from bench.common.runner import Job, run_all, stop_after
from bench.solve.lists import FRONTIER, HALVES, LISTS, SOLVERS, VARIANTS, models
from bench.solve.report import report
from exactlift._solvers.base import Settings
from exactlift._solvers.solve import solve

LIMIT = 60.0
FRONTIER_LIMIT = 600.0
SETTINGS: dict[str, dict[str, Any] | None] = {
    "off": None,
    "on": {},
    "integers=True": {"integers": True},
    "groups=True": {"groups": True},
}


def run(solver: str, name: str, seed: int, setting: str) -> dict[str, Any]:
    """One thread and no gap. The time runs from the loaded model to the answer."""
    model = read_public(name)
    if name in FRONTIER:
        settings = Settings(time_limit=FRONTIER_LIMIT, seed=seed)
    else:
        settings = Settings(seed=seed)
        stop_after(LIMIT + 1)
    solution = solve(model, solver, settings, SETTINGS[setting], clock=time.process_time)
    stats = solution.stats
    return {
        **vars(solution.outcome),
        "seconds": solution.seconds,
        "our_seconds": stats.seconds,
        "cuts": stats.cuts,
        "usable_rows": stats.usable_rows,
    }


def list_jobs(solvers: list[str], kinds: list[str], seeds: int) -> list[Job]:
    """The settings of one model follow each other, so that they meet the machine at one speed."""
    return [
        (solver, name, seed, setting)
        for seed in range(1, seeds + 1)
        for half in HALVES
        for kind in kinds
        for solver in solvers
        for name in models(solver, kind, half)
        for setting in SETTINGS
        if setting not in VARIANTS or name in VARIANTS[setting].split()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--lists", nargs="+", choices=LISTS, default=list(LISTS))
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--workers", type=int, default=1, help="solves at a time")
    parser.add_argument("--frontier", action="store_true", help="also three 10-minute models")
    parser.add_argument("--plots", type=Path, default=RESULTS, help="the folder for the plot")
    options = parser.parse_args()
    for solver in options.solvers:
        importlib.import_module(f"exactlift._solvers.{solver}.load")
        importlib.import_module(f"exactlift._solvers.{solver}.attachment")
    jobs = list_jobs(options.solvers, options.lists, options.seeds)
    if options.frontier:
        jobs += [("scip", name, 0, setting) for name in FRONTIER for setting in ("off", "on")]
    results = run_all(run, jobs, RESULTS / "solve.jsonl", options.workers)
    report({job: results[job] for job in jobs}, options.lists, LIMIT, options.plots)


if __name__ == "__main__":
    main()
