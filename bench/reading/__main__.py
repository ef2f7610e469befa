"""Time and memory to read a model file beside highspy, and the start-up of `exactlift solve`.

Each figure is the least of three runs in a process of its own, in processor time. Needs Linux.
"""

import argparse
import importlib.util
import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from bench.common.data import DATA, known_values
from bench.common.tables import print_table
from bench.reading import models
from exactlift._files import NamedModel

REPEATS = 3
SHAPES: dict[str, Callable[[], NamedModel]] = {
    "location, 100 by 5000": lambda: models.location(100, 5000),
    "40,000 knapsacks of 50": lambda: models.knapsacks(40_000, 50),
    "dense, 200 by 10,000": lambda: models.dense(200, 10_000),
}
READERS = {
    "highspy": "h = highspy.Highs(); h.silent(); h.readModel(path); count = h.getNumNz()",
    "arrays": "count = len(read_arrays(path).constraints.matrix[2])",
    "into HiGHS": "count = read_model(path).getNumNz()",
}
# A child inherits its parent's ru_maxrss, but not its VmHWM.
PROBE = """
import sys, time, highspy
from exactlift._files import read_arrays, read_model
peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024
path, memory, start = sys.argv[1], peak(), time.process_time()
{}
print([time.process_time() - start, peak() - memory, count])
"""


def read_with(reader: str, path: Path) -> list[float]:
    """Seconds, megabytes and nonzeros."""
    command = [sys.executable, "-c", PROBE.format(READERS[reader]), str(path)]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(REPEATS)]
    return [min(figures) for figures in zip(*runs, strict=True)]


def process_seconds(*arguments: object) -> float:
    def once() -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.check_output([sys.executable, *map(str, arguments)])
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    return min(once() for _ in range(REPEATS))


def reading(folder: Path) -> None:
    lines = []
    for shape, build in SHAPES.items():
        paths = folder / "large.mps", folder / "large.lp"
        models.write(build(), *paths)
        for path in paths:
            theirs, *ours = (read_with(reader, path) for reader in READERS)
            if any(figures[2] != theirs[2] for figures in ours):
                raise SystemExit(f"the readers disagree on the size of {shape}")
            ratios = [figures[at] / theirs[at] for figures in ours for at in (0, 1)]
            lines.append([shape, path.suffix[1:].upper(), *theirs[:2], *ratios])
    header = ["Model", "Format", "highspy, s", "highspy, MB"]
    header += [f"{reader}, {what}" for reader in list(READERS)[1:] for what in ("time", "memory")]
    print_table("Two million nonzeros; ours are ratios to highspy's", header, lines)


def limit(folder: Path) -> None:
    path = folder / "location.mps"
    models.write(models.location(50, 5000), path)
    theirs = read_with("highspy", path)[0]
    solve = "-m", "exactlift", "solve", path, "--time-limit", 1, "--solver"
    lines = [
        [solver, process_seconds(*solve, solver), theirs]
        for solver, package in {"highs": "highspy", "cbc": "mip", "scip": "pyscipopt"}.items()
        if importlib.util.find_spec(package)
    ]
    header = ["Solver", "Whole command, s", "highspy's reading alone, s"]
    print_table("Location, 50 by 5000, with --time-limit 1", header, lines)


def startup(_folder: Path) -> None:
    solve = process_seconds("-m", "exactlift", "solve", DATA / known_values()["c05100"]["file"])
    lines = [
        ["exactlift solve c05100", solve],
        ["import numpy", process_seconds("-c", "import numpy")],
    ]
    print_table("A small model, as a whole process", ["Command", "Seconds"], lines)


def main() -> None:
    parts = {"reading": reading, "limit": limit, "startup": startup}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    with tempfile.TemporaryDirectory() as folder:
        for name in [only] if only else parts:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
