"""Time and memory to read a model file and separate it once, as the model grows tenfold."""

import resource
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from bench.common.runner import run_all
from bench.common.tables import print_table
from exactlift._cuts.separator import separator_for
from exactlift._files import read_model
from exactlift._solvers.highs.read import read_highs

LENGTH = 50


def weights_of(rows: int) -> Any:
    return np.random.default_rng(1).integers(1, 1000, (rows, LENGTH))


def write(path: Path, rows: int) -> None:
    """Separate knapsacks, each tight at the point that `run` separates."""
    with path.open("w") as file:
        file.write("NAME\nROWS\n N cost\n")
        file.writelines(f" L r{row}\n" for row in range(rows))
        file.write("COLUMNS\n M 'MARKER' 'INTORG'\n")
        for row, weights in enumerate(weights_of(rows)):
            file.writelines(f" x{row}_{at} r{row} {w}\n" for at, w in enumerate(weights.tolist()))
        file.write(" M 'MARKER' 'INTEND'\nRHS\n")
        capacities = np.ceil(weights_of(rows) @ point(1))
        file.writelines(f" rhs r{row} {capacity}\n" for row, capacity in enumerate(capacities))
        file.write("ENDATA\n")


def point(rows: int) -> Any:
    return np.tile(np.linspace(-6, 4, LENGTH).clip(0, 1), rows)


def run(path: str, rows: int) -> dict[str, Any]:
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    start = time.process_time()
    constraints, _ = read_highs(read_model(path))
    read = time.process_time()
    cuts = separator_for(constraints).separate(point(rows))
    return {
        "cuts": len(cuts),
        "read": read - start,
        "separate": time.process_time() - read,
        "megabytes": (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024,
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        jobs = [(f"{folder}/{rows}.mps", rows) for rows in (4000, 40_000)]
        for path, rows in jobs:
            write(Path(path), rows)
        results = run_all(run, jobs, Path(folder) / "results", 1)
    lines = [[f"{job[1] * LENGTH:,}", *(results[job] or {}).values()] for job in jobs]
    header = ["Nonzeros", "Cuts", "Read, s", "Set up and separate, s", "Peak memory, MB"]
    print_table("One model at two sizes", header, lines)


if __name__ == "__main__":
    main()
