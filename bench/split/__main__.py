"""Location with split demand: generated models against solvers, published ones, and a large one."""

import argparse
import csv
import math
import resource
import subprocess
import time
from typing import Any

import numpy as np

from bench.common.data import DATA, RESULTS, task_in
from bench.common.runner import run_all
from bench.common.solving import import_solvers, seconds_to_prove, timed_solve
from bench.common.tables import geometric_mean, print_table
from bench.split.models import (
    FURTHER_ROWS,
    SPELLINGS,
    Spelling,
    Table,
    draw_table,
    read_table,
    write,
)
from exactlift._advice.task import Task
from exactlift._search.resumable import Search

TITLES = {"highs": "HiGHS", "scip": "SCIP", "cbc": "CBC"}
WANTED_RATIO = 30


def race(
    name: str, size: str, seed: int, solver: str, setting: str, limit: float
) -> dict[str, Any]:
    sites, customers = map(int, size.split("x"))
    task = write(draw_table(sites, customers, seed), (SPELLINGS | FURTHER_ROWS)[name], seed)
    result = timed_solve(task, solver, 1, setting, limit)
    return {key: result[key] for key in ("status", "objective", "seconds")}


def times_of(job: tuple[Any, ...], rivals: list[tuple[str, str]], limit: float) -> list[Any]:
    """Our seconds, and each rival's. A rival is stopped at `limit`, or a little after it has taken
    the wanted ratio if `limit` is 0."""
    path, own = RESULTS / "split_models.jsonl", (*job, "highs", "solve", 60.0)
    ours = run_all(race, [own], path, 1)[own]
    seconds = seconds_to_prove(ours, 60)
    limit = limit or float(min(math.ceil(max(5.5, 1.1 * WANTED_RATIO * seconds)), 30))
    jobs = [(*job, *rival, limit) for rival in rivals]
    results = run_all(race, jobs, path, 1)
    line: list[Any] = [seconds]
    for theirs in map(results.get, jobs):
        if (
            theirs
            and ours
            and not math.isclose(theirs["objective"], ours["objective"], rel_tol=1e-6)
        ):
            print("Differing optima:", job, theirs, ours)
        ratio = seconds_to_prove(theirs, limit) / seconds
        line.append(f"{ratio:.3g}" if theirs else f"over {ratio:.3g}")
    return line


def spellings(options: argparse.Namespace) -> None:
    import_solvers(*options.solvers)
    rivals, size = [(solver, "alone") for solver in options.solvers], options.size or "80x200"
    lines = (
        [name, *times_of((name, size, options.seed + at), rivals, options.limit)]
        for at, name in enumerate(SPELLINGS)
    )
    header = ["Spelling", "exactlift solve, s", *(f"Against {TITLES[name]}" for name, _ in rivals)]
    print_table(f"{size} sites and customers, with a seed for each line", header, lines)


def further(options: argparse.Namespace) -> None:
    import_solvers("highs")
    rivals, size = [("highs", "alone"), ("highs", "search off")], options.size or "50x120"
    lines = (
        [name, *times_of((name, size, options.seed + at), rivals, options.limit or 10.0)]
        for at, name in enumerate(FURTHER_ROWS)
    )
    header = ["Model", "exactlift solve, s", "Against HiGHS", "Against --search off"]
    print_table(f"{size} sites and customers, with a seed for each line", header, lines)


def search(task: Task, limit: float) -> tuple[Any, float]:
    """The time runs from the arrays, so it includes finding the structure."""
    start = time.process_time()
    outcome = Search(task.constraints, task.objective).run(limit)
    return outcome, time.process_time() - start


def probe_seconds(program: str, table: Table, limit: float) -> float | None:
    """The program gets the numbers alone. It prints "optimal", and last its processor seconds.
    Where those round to 0, there is no ratio."""
    parts = table.costs.ravel(), table.demands, table.capacities, table.openings
    text = " ".join(map(str, [*table.costs.shape, *np.concatenate(parts).tolist()]))
    done = subprocess.run(
        [program, str(limit)], input=text, capture_output=True, text=True, check=True
    )
    words = done.stdout.split()
    return float(words[-1]) if words[0] == "optimal" else None


def published(options: argparse.Namespace) -> None:
    with (DATA / "tables" / "values.tsv").open() as file:
        known = {line["file"]: line["objective"] for line in csv.DictReader(file, delimiter="\t")}
    lines, ratios = [], []
    for path in sorted((DATA / "tables" / "split").iterdir()):
        table = read_table(path)
        outcome, seconds = search(write(table, Spelling()), 60)
        theirs = options.probe and probe_seconds(options.probe, table, options.limit or 5)
        ratios += [theirs / seconds] if theirs else []
        value = f"{outcome.objective:.3f}", known[f"split/{path.name}"]
        name = path.name.partition(".")[0]
        lines.append([name, outcome.status, *value, seconds, ratios[-1] if theirs else ""])
    for name in ("warehouse_flow", "warehouse_fraction"):
        result = timed_solve(task_in(DATA / "everyday" / f"{name}.mps.gz"), "highs", 1, "solve", 60)
        lines.append(
            [name, result["status"], f"{result['objective']:.3f}", "", result["seconds"], ""]
        )
    header = ["Model", "Status", "Value", "Known", "Seconds", "Against the probe"]
    print_table("As quantities, without the rows x <= y", header, lines)
    if ratios:
        print(f"\nAgainst the probe, in the geometric mean: {geometric_mean(ratios):.3g}")


def search_large(name: str, seed: int) -> dict[str, Any]:
    task = write(draw_table(1000, 1000, seed), SPELLINGS[name])
    start, gap, seconds = time.process_time(), math.inf, 0.0
    running = Search(task.constraints, task.objective)
    while gap > 0.01 and seconds < 30:
        outcome = running.run(0.25)
        gap = 1 - outcome.bound / outcome.objective if outcome.objective else math.inf
        seconds = time.process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {"line": [100 * gap, seconds, megabytes]}


def large(options: argparse.Namespace) -> None:
    jobs = [(name, options.seed) for name in ("quantities", "big M", "shares, x <= y")]
    results = run_all(search_large, jobs, RESULTS / "split_large.jsonl", 1, again=jobs)
    header = ["1000 sites, 1000 customers", "Gap, %", "Seconds", "MB in all"]
    lines = ([job[0], *(results[job] or {})["line"]] for job in jobs)
    print_table("Until the gap is 1%, or for 30 s", header, lines)


def main() -> None:
    experiments = {each.__name__: each for each in (spellings, published, large, further)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("experiment", choices=experiments)
    parser.add_argument("--seed", type=int, default=100, help="those below 100 are for tuning")
    parser.add_argument("--size", help="sites and customers, as 80x200")
    parser.add_argument("--solvers", nargs="*", choices=TITLES, default=list(TITLES))
    parser.add_argument("--limit", type=float, default=0, help="seconds for each rival")
    parser.add_argument("--probe", help="a special-purpose program to compare with")
    options = parser.parse_args()
    experiments[options.experiment](options)


if __name__ == "__main__":
    main()
