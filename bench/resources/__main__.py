"""`exactlift solve` against HiGHS, CP-SAT and the probe, where agents have several rows each."""

import argparse
import math
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from bench.common.data import DATA, RESULTS, task_in
from bench.common.runner import Results, run_all
from bench.common.solving import import_solvers, timed_solve
from bench.common.tables import geometric_mean, print_table
from bench.resources.generators import ASSIGNMENTS, OTHERS, Assignment, assignment
from bench.solve.cp_sat import timed_cp_sat

PROBE_SOURCE = DATA.parent / "probe" / "resources.cpp"
PROBE = RESULTS / "resources_probe"
RIVALS = "HiGHS", "CP-SAT", "probe"


def random_for(family: str, seed: int) -> np.random.Generator:
    return np.random.default_rng([seed, *family.encode()])


def numbers_of(family: str, seed: int) -> Assignment:
    return assignment(random_for(family, seed), *ASSIGNMENTS[family])


def build_probe() -> None:
    if not PROBE_SOURCE.is_file():
        raise SystemExit(f"no probe at {PROBE_SOURCE}; leave it out with --rivals HiGHS CP-SAT")
    if not PROBE.exists():
        PROBE.parent.mkdir(exist_ok=True)
        flags = "-std=c++20", "-O3", "-mavx2", "-ffast-math"
        subprocess.run(["c++", *flags, PROBE_SOURCE, "-o", PROBE], check=True)


def timed_probe(model: Assignment, limit: float) -> dict[str, Any]:
    """It prints its result and its processor time. Its root does not look at the clock."""
    resources, agents, jobs = model.weights.shape
    parts = [agents, jobs, resources], model.costs, model.weights, model.capacities
    text = " ".join(str(number) for part in parts for number in np.ravel(part))
    command = ["prlimit", f"--cpu={math.ceil(limit) + 1}", str(PROBE), str(limit)]
    words = subprocess.run(command, input=text, capture_output=True, text=True, check=False).stdout
    if "optimal" not in (fields := words.split()):
        return {"status": "time_limit"}
    return {"status": "optimal", "objective": float(fields[-4]), "seconds": float(fields[-1])}


def run(family: str, seed: int, side: str, limit: float) -> dict[str, Any]:
    if side == "probe":
        return timed_probe(numbers_of(family, seed), limit)
    is_other = family in OTHERS
    model = (
        OTHERS[family](random_for(family, seed)) if is_other else numbers_of(family, seed).build()
    )
    with tempfile.TemporaryDirectory() as folder:
        model.write(path := Path(folder, "model.mps"))
        if side == "CP-SAT":
            return timed_cp_sat(path, 1, limit)
        task = task_in(path)
    return timed_solve(task, "highs", 1, "alone" if side == "HiGHS" else "solve", limit)


def report(results: Results, cases: list[tuple[str, int]], rivals: list[str], limit: float) -> None:
    """A run that was stopped counts as the limit, so a ratio that rests on one says "at least"."""

    def proof(case: tuple[str, int], side: str) -> dict[str, Any] | None:
        result = results[*case, side, limit]
        return result if result and result["status"] in ("optimal", "infeasible") else None

    def seconds(case: tuple[str, int], side: str) -> float:
        return max(result["seconds"], 0.01) if (result := proof(case, side)) else limit

    def ratio(some: list[tuple[str, int]], side: str) -> str:
        mean = geometric_mean(seconds(case, side) / seconds(case, "solve") for case in some)
        theirs, ours = (all(proof(case, each) for case in some) for each in (side, "solve"))
        return f"{'' if theirs == ours else '>= ' if ours else '<= '}{mean:.3g}"

    sides = ["solve", *rivals]
    groups = {f"{family}, seed {seed}": [(family, seed)] for family, seed in cases} | {"all": cases}
    if "HiGHS" in rivals:
        groups["HiGHS over 5 s"] = [case for case in cases if seconds(case, "HiGHS") > 5]
    print_table(
        f"Processor seconds, at most {limit:g}, and how many times as fast we are",
        ["Models", *(f"{side}, s" for side in sides), *rivals],
        (
            [
                title,
                *(geometric_mean(seconds(case, side) for case in some) for side in sides),
                *(ratio(some, side) for side in rivals),
            ]
            for title, some in groups.items()
            if some
        ),
    )
    optima = {case: [proof(case, side) for side in sides] for case in cases}
    differing = [
        case
        for case, runs in optima.items()
        if len({round(run["objective"]) for run in runs if run and run["status"] == "optimal"}) > 1
    ]
    print("\nDiffering optima:", differing or "none")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[3], help="0 to 2 are for tuning")
    parser.add_argument("--limit", type=float, default=20.0, help="seconds for each run")
    parser.add_argument("--rivals", nargs="*", choices=RIVALS, default=RIVALS)
    parser.add_argument("--others", action="store_true", help="periods and sites instead")
    parser.add_argument("--again", action="store_true", help="forget the times of exactlift")
    options = parser.parse_args()
    rivals = [side for side in options.rivals if side != "probe" or not options.others]
    if "probe" in rivals:
        build_probe()
    families = OTHERS if options.others else ASSIGNMENTS
    cases = [(family, seed) for family in families for seed in options.seeds]
    import_solvers("highs")
    jobs = [(*case, side, options.limit) for case in cases for side in ("solve", *rivals)]
    stale = [job for job in jobs if options.again and job[2] == "solve"]
    results = run_all(run, jobs, RESULTS / "resources.jsonl", 1, again=stale)
    report(results, cases, rivals, options.limit)


if __name__ == "__main__":
    main()
