"""How good the early answers are on the models that the search does not finish."""

import argparse
import math
import time
from typing import Any

from bench.common.data import RESULTS, known_values, read_task
from bench.common.runner import run_all
from bench.common.tables import print_table
from bench.search.timed import known, timed_search
from exactlift._solvers.backend import SolverSettings
from exactlift._solvers.highs import load

FOLDERS = "gap/", "cpmp/", "sscflp/", "mkap/"
# In seconds:
EARLY = 5.0
TYPE_D = 10.0
WHOLE = 60.0


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, default=1, help="runs at a time")


def highs_alone(name: str, limit: float) -> dict[str, Any]:
    """One thread, interrupted at its first look after so much processor time."""
    model = load.load(read_task(name), SolverSettings(seed=1))
    start = time.process_time()
    model.cbMipInterrupt.subscribe(
        lambda event: event.interrupt(time.process_time() - start >= limit)
    )
    model.run()
    info = model.getInfo()
    return {
        "objective": info.objective_function_value if info.primal_solution_status == 2 else None,
        "bound": info.mip_dual_bound,
        "seconds": time.process_time() - start,
    }


def gap(result: dict[str, Any]) -> float:
    found = result["objective"]
    return math.inf if found is None else float((found - result["bound"]) / abs(found))


def models_in(*folders: str) -> list[str]:
    return [name for name, line in known_values().items() if line["file"].startswith(folders)]


def main(options: argparse.Namespace) -> None:
    def search(names: list[str], limit: float) -> dict[str, dict[str, Any]]:
        jobs = [(name, limit, 1) for name in names]
        results = run_all(timed_search, jobs, RESULTS / "search.jsonl", options.workers)
        return {job[0]: results[job] or {} for job in jobs}

    whole = search(models_in(*FOLDERS), WHOLE)
    unfinished = [name for name, result in whole.items() if result["status"] != "optimal"]
    jobs = [(name, WHOLE) for name in unfinished]
    highs = run_all(highs_alone, jobs, RESULTS / "highs_gaps.jsonl", options.workers)
    print_table(
        f"The gap on the models that the search does not finish in {WHOLE:g} s",
        ["Model", f"The search after {EARLY:g} s", f"HiGHS after {WHOLE:g} s"],
        (
            [name, f"{gap(result):.3%}", f"{gap(highs[name, WHOLE] or {}):.3%}"]
            for name, result in search(unfinished, EARLY).items()
        ),
    )
    print_table(
        f"Type D after {TYPE_D:g} s",
        ["Model", "Our solution above the best known"],
        (
            [name, f"{result['objective'] / known(name) - 1:.3%}"]
            for name, result in search(models_in("gap/d"), TYPE_D).items()
        ),
    )
