"""Time to a proven optimum in CBC, SCIP and HiGHS, alone and with exactlift."""

import argparse
import time
from pathlib import Path
from typing import Any

import exactlift
from bench.common.data import RESULTS, read_task
from bench.common.runner import Job, run_all, stop_after
from bench.solve.lists import FRONTIER, HALVES, LISTS, SETTINGS, VARIANTS, models
from bench.solve.report import report
from exactlift._advice.options import AttachOptions
from exactlift._base.clock import Deadline
from exactlift._solvers.backend import Backend, SolverSettings
from exactlift._solvers.solve import solve
from exactlift._solvers.table import SOLVERS

LIMIT = 60.0
FRONTIER_LIMIT = 600.0
KEYWORDS: dict[str, dict[str, Any]] = {
    "cuts": {"search": False},
    "attach": {},
    "integers=True": {"search": False, "integers": True},
    "groups=True": {"search": False, "groups": True},
}


def run(solver: str, name: str, seed: int, setting: str) -> dict[str, Any]:
    """One thread and no gap. The processor time runs from the loaded model to the answer. For
    "solve" it runs from the arrays, so it includes loading the solver where that is needed."""
    task, settings = read_task(name), SolverSettings(seed=seed)
    backend: Backend = SOLVERS[solver].module("load")
    model = None if setting == "solve" else backend.load(task, settings)
    if name not in FRONTIER:
        stop_after(LIMIT + 1)
    deadline = Deadline(FRONTIER_LIMIT) if name in FRONTIER else Deadline()
    start, stats = time.process_time(), exactlift.Stats()
    if setting == "solve":
        answer = solve(task, SOLVERS[solver], settings, AttachOptions(), deadline)
        result, stats = answer.result, answer.stats
    elif setting == "alone":
        result = backend.run(model, deadline.left())
    else:
        attachment = exactlift.attach(model, **KEYWORDS[setting])
        result = backend.run(model, deadline.left())
        stats = attachment.stats
    return {
        **vars(result),
        "seconds": time.process_time() - start,
        "our_seconds": stats.seconds,
        "cuts": stats.cuts,
        "usable_rows": stats.usable_rows,
    }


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
        if setting not in VARIANTS or name in VARIANTS[setting].split()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--lists", nargs="+", choices=LISTS, default=list(LISTS))
    every = [*SETTINGS, *VARIANTS]
    parser.add_argument("--settings", nargs="+", choices=every, default=list(SETTINGS))
    parser.add_argument("--again", nargs="+", choices=every, default=[], help="forget their times")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--workers", type=int, default=1, help="solves at a time")
    parser.add_argument("--frontier", action="store_true", help="also three 10-minute models")
    parser.add_argument("--results", type=Path, default=RESULTS, help="the folder for the results")
    parser.add_argument("--plots", type=Path, help="the folder for the plot; by default the same")
    options = parser.parse_args()
    for solver in options.solvers:
        for module in ("load", "attachment"):
            SOLVERS[solver].module(module)
    jobs = list_jobs(options.solvers, options.lists, options.seeds, options.settings)
    if options.frontier:
        jobs += [("scip", name, 0, each) for name in FRONTIER for each in ("alone", "attach")]
    stale = [job for job in jobs if job[3] in options.again]
    results = run_all(run, jobs, options.results / "solve.jsonl", options.workers, again=stale)
    plots = options.plots or options.results
    report({job: results[job] for job in jobs}, options.lists, LIMIT, plots)


if __name__ == "__main__":
    main()
