"""Time to a proven optimum in CBC, SCIP and HiGHS, alone and with exactlift, and in CP-SAT."""

import argparse
from pathlib import Path
from typing import Any

from bench.common.data import RESULTS, path_of, read_task
from bench.common.runner import Job, run_all
from bench.common.solving import import_solvers, timed_solve
from bench.solve.cp_sat import timed_cp_sat
from bench.solve.lists import CP_SAT, HALVES, LISTS, SETTINGS, VARIANTS, models
from bench.solve.report import report
from exactlift._solvers.table import SOLVERS

LIMIT = 60.0


def run(solver: str, name: str, seed: int, setting: str) -> dict[str, Any]:
    if solver == CP_SAT:
        return timed_cp_sat(path_of(name), seed, LIMIT)
    return timed_solve(read_task(name), solver, seed, setting, LIMIT)


def list_jobs(solvers: list[str], kinds: list[str], seeds: int, settings: list[str]) -> list[Job]:
    """The settings of one model follow each other, so that they meet the machine at one speed."""
    return [
        (solver, name, seed, setting)
        for seed in range(1, seeds + 1)
        for half in HALVES
        for kind in kinds
        for solver in solvers
        for name in models(solver, kind, half)
        for setting in settings
        if solver != CP_SAT or setting == "alone"
        if setting not in VARIANTS or name in VARIANTS[setting].split()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    solvers = [*SOLVERS, CP_SAT]
    parser.add_argument("--solvers", nargs="+", choices=solvers, default=solvers)
    parser.add_argument("--lists", nargs="+", choices=LISTS, default=list(LISTS))
    every = [*SETTINGS, *VARIANTS]
    parser.add_argument("--settings", nargs="+", choices=every, default=list(SETTINGS))
    parser.add_argument("--again", nargs="+", choices=every, default=[], help="forget their times")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--workers", type=int, default=1, help="solves at a time")
    parser.add_argument("--results", type=Path, default=RESULTS, help="the folder for the results")
    parser.add_argument("--plots", type=Path, help="the folder for the plot; by default the same")
    options = parser.parse_args()
    import_solvers(*(solver for solver in options.solvers if solver != CP_SAT))
    jobs = list_jobs(options.solvers, options.lists, options.seeds, options.settings)
    stale = [job for job in jobs if job[3] in options.again]
    results = run_all(run, jobs, options.results / "solve.jsonl", options.workers, again=stale)
    plots = options.plots or options.results
    report({job: results[job] for job in jobs}, options.lists, LIMIT, plots)


if __name__ == "__main__":
    main()
