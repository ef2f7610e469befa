"""Interchangeable bins: published instances, generated models against solvers, and large inputs."""

import argparse
import math
import re
import resource
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

import exactlift
from bench.common.data import DATA, RESULTS, task_in
from bench.common.runner import run_all
from bench.common.solving import import_solvers, seconds_to_prove, timed_solve
from bench.common.tables import geometric_mean, print_table
from bench.packing import resources
from bench.packing.instances import SETS, Instance, instances, solve
from bench.packing.models import KINDS, generate
from bench.solve.cp_sat import timed_cp_sat

SIDES = "HiGHS", "CP-SAT", "exactlift"
TICK = 0.004
"""While a limit on the processor time is set, its clock moves in steps of so many seconds."""
EVERYDAY = "vm_seed2", "vm_seed3"
LARGE = {
    "100 sizes, 5% to 60% of a bin": (100, 0.05, 0.6),
    "100 sizes, 20% to 45%": (100, 0.2, 0.45),
    "all different, up to 100%": (10_000, 0, 1),
    "all different, 10% to 70%": (10_000, 0.1, 0.7),
    "all different, 20% to 45%": (10_000, 0.2, 0.45),
    "all different, 1% to 20%": (10_000, 0.01, 0.2),
}


def family_of(instance: Instance) -> str:
    folder, name = instance.file.split("/")
    if folder != "bins":
        return f"`{folder}`"
    return re.split(r"_" if name[0] in "AH" else r"[_\d]|(?<=Irnich)", name)[0]


def contradicts(instance: Instance, result: dict[str, Any]) -> bool:
    if instance.optimum is None:
        return result["status"] not in ("optimal", "time_limit")
    return (
        result["status"] == "wrong"
        or not result["bound"] <= instance.optimum <= result["objective"]
    )


def published(options: argparse.Namespace) -> None:
    cases = [(at % 2 == 1, one) for name in SETS for at, one in enumerate(instances(name))]
    jobs = [(one.file, options.limit or 60.0) for _, one in cases]
    results = run_all(solve, jobs, RESULTS / "packing_published.jsonl", 1)
    families = defaultdict(list)
    for (is_unseen, one), job in zip(cases, jobs, strict=True):
        result = results[job] or {}
        families[family_of(one)].append((is_unseen, one, result))
        if contradicts(one, result) or result["status"] != "optimal":
            print("Wrong:" if contradicts(one, result) else "Unproved:", one.file, result)
    lines = []
    for family, runs in families.items():
        unseen = [(one, result) for is_unseen, one, result in runs if is_unseen]
        ours = [result["seconds"] for _, result in unseen]
        theirs = [one.published_seconds for one, _ in unseen if one.published_seconds is not None]
        proved = f"{sum(result['status'] == 'optimal' for *_, result in runs)} of {len(runs)}"
        lines.append(
            [
                family,
                proved,
                float(np.mean(ours)),
                max(ours),
                float(np.mean(theirs)) if theirs else "",
            ]
        )
    header = ["Instances", "Proved", "Mean, s", "Longest, s", "Published mean, s"]
    print_table("Times are of the half that was not tuned on", header, lines)


def vectors(options: argparse.Namespace) -> None:
    cases = instances("vectors")
    jobs = [(one.file, options.limit or 60.0) for one in cases]
    results = run_all(solve, jobs, RESULTS / "packing_vectors.jsonl", 1)
    lines = []
    for one, job in zip(cases, jobs, strict=True):
        result = results[job] or {}
        status = "wrong" if contradicts(one, result) or result["status"] == "wrong" else None
        answer = [result[key] for key in ("objective", "bound", "seconds")]
        lines.append([one.file, status or result["status"], one.best_listed, *answer])
    proved = sum(line[1] == "optimal" for line in lines)
    header = ["Instance", "Status", "Best listed", "Bins", "Bound", "Seconds"]
    print_table(f"{proved} of {len(lines)} are proved", header, lines)


def race(kind: str, seed: int, side: str, limit: float) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mps")
        if kind in EVERYDAY:
            path = DATA / "everyday" / f"{kind}.mps.gz"
        else:
            (generate if kind in KINDS else resources.generate)(kind, seed).write(path)
        if side == "CP-SAT":
            return timed_cp_sat(path, 1, limit)
        task = task_in(path)
    result = timed_solve(task, "highs", 1, "alone" if side == "HiGHS" else "solve", limit)
    result["seconds"] = max(result["seconds"], TICK)
    return {key: result[key] for key in ("status", "objective", "seconds")}


def models(options: argparse.Namespace) -> None:
    compare(list(KINDS), SIDES, options)


def several_resources(options: argparse.Namespace) -> None:
    compare([*EVERYDAY, *resources.KINDS], ("HiGHS", "exactlift"), options)


def compare(kinds: list[str], sides: tuple[str, ...], options: argparse.Namespace) -> None:
    """The last side is ours."""
    limit = options.limit or 10.0
    import_solvers("highs")
    jobs = [(kind, seed, side, limit) for kind in kinds for seed in options.seeds for side in sides]
    ours = [job for job in jobs if job[2] == "exactlift"]
    results = run_all(race, jobs, RESULTS / "packing_models.jsonl", 1, again=ours)
    lines = []
    for kind in kinds:
        runs = [[results[kind, seed, side, limit] for seed in options.seeds] for side in sides]
        times = [geometric_mean(seconds_to_prove(run, limit) for run in side) for side in runs]
        lines.append([kind, *times, *(seconds / times[-1] for seconds in times[:-1])])
        for answers in zip(*runs, strict=True):
            values = [answer["objective"] for answer in answers if answer]
            if not all(math.isclose(value, values[0], abs_tol=1e-5) for value in values):
                print("Differing optima:", kind, values)
    header = [
        "Model",
        *(f"{side}, s" for side in sides),
        *(f"Against {side}" for side in sides[:-1]),
    ]
    print_table(f"A run that was stopped counts as {limit:g} s", header, lines)


def pack_large(name: str, seed: int) -> dict[str, Any]:
    kinds, least, most = LARGE[name]
    random, capacity = np.random.default_rng(seed), 1_000_000
    choices = random.choice(
        np.arange(int(least * capacity) + 1, int(most * capacity)), kinds, replace=False
    )
    sizes = choices if kinds == 10_000 else random.choice(choices, 10_000)
    packing = exactlift.pack(sizes, capacity, time_limit=5)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {"line": [packing.status, packing.cost, packing.bound, packing.seconds, megabytes]}


def large(options: argparse.Namespace) -> None:
    jobs = [(name, seed) for name in LARGE for seed in options.seeds]
    results = run_all(pack_large, jobs, RESULTS / "packing_large.jsonl", 1, again=jobs)
    header = ["10,000 items", "Status", "Bins", "Bound", "Seconds", "MB in all"]
    print_table(
        "With a limit of 5 s", header, ([job[0], *(results[job] or {})["line"]] for job in jobs)
    )


def main() -> None:
    experiments = {
        "published": published,
        "models": models,
        "large": large,
        "vectors": vectors,
        "resources": several_resources,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("experiment", choices=experiments)
    parser.add_argument("--seeds", type=int, nargs="+", default=[3], help="0 to 2 are for tuning")
    parser.add_argument("--limit", type=float, help="seconds for each run")
    options = parser.parse_args()
    experiments[options.experiment](options)


if __name__ == "__main__":
    main()
