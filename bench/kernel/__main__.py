"""The lifting kernel against two baselines, on the paper's experiment and two more families."""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import exactlift
from bench.common.build import build
from bench.common.data import RESULTS
from bench.kernel.report import Result, print_fit, report
from bench.kernel.rows import PAPER_ROWS, Row, cover_rows, heavy_seed_rows, write_rows


@dataclass(frozen=True)
class Cell:
    family: str
    n: int
    b: int
    """The capacity; in the "heavy" family the heaviest weight."""
    parameter: float
    """Lambda; in the "heavy" family the largest seed coefficient."""
    rows: Callable[[], list[Row]]


def cells(m: int, instances: int) -> Iterator[Cell]:
    capacities = [10**power for power in range(3, 7)]
    grid = [(n, b, 0.6) for n in (100, 200, 500, 1000, 2000, 3000, 4000, 5000) for b in capacities]
    ratios = (0.005, 0.01, 0.05, 0.1, 0.2, 0.4, 0.8)
    grid += [(3000, b, ratio) for ratio in ratios for b in (100, *capacities)]
    for n, b, ratio in grid:
        if ratio <= 2 * b / n:  # the paper's condition for weights of at least 1
            yield Cell("paper", n, b, ratio, partial(cover_rows, n, b, ratio, m, instances))
    for n in (10, 20, 50, 100, 200):
        for b in (1000, 10**6):
            # Many small models, so that the branch predictor cannot learn the rows.
            yield Cell("short", n, b, 0.3, partial(cover_rows, n, b, 0.3, 10, 50))
    for n in (20, 100, 500):
        for heaviest in (100, 10**4, 10**9):
            for largest in (100, 10**4):
                rows = partial(heavy_seed_rows, n, heaviest, largest, 4000 // n)
                yield Cell("heavy", n, heaviest, largest, rows)


def time_python(rows: list[Row]) -> float:
    """Microseconds per row through `exactlift.lift`, for seeds whose coefficients are 1."""
    passes = []
    for _ in range(15):
        start = time.perf_counter()
        for row in rows:
            exactlift.lift(
                row.weights, row.capacity, row.seed, ones=row.ones, order=row.order, blocked="zero"
            )
        passes.append(time.perf_counter() - start)
    return 1e6 * min(passes) / len(rows)


def measure(cell: Cell, program: Path, budget: float) -> Result:
    rows = cell.rows()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "rows.txt"
        write_rows(rows, path)
        output = subprocess.check_output([program, path, str(budget)], text=True)
    lines = [line.split("\t") for line in output.splitlines()]
    times = {name: float(microseconds) for name, microseconds, _ in lines}
    if cell.family != "heavy":
        times["python"] = time_python(rows)
    sampled = {name: int(count) for name, _, count in lines if int(count) < len(rows)}
    return Result(cell.family, cell.n, cell.b, cell.parameter, len(rows), times, sampled)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="five models of 1000 rows per cell")
    parser.add_argument("--resume", action="store_true", help="keep the cells measured before")
    parser.add_argument("--plots", type=Path, default=RESULTS, help="the folder for the plots")
    parser.add_argument("--fit", action="store_true", help="only fit the cost model")
    options = parser.parse_args()
    m, instances, budget = (PAPER_ROWS, 5, 5.0) if options.full else (100, 1, 0.03)

    program = build("kernel")
    RESULTS.mkdir(exist_ok=True)
    if options.fit:
        heavy = [cell for cell in cells(m, instances) if cell.family == "heavy"]
        print_fit([measure(cell, program, budget) for cell in heavy])
        return
    kept = RESULTS / f"kernel-{m}.json"
    earlier = json.loads(kept.read_text()) if options.resume and kept.exists() else []
    results = [Result(**fields) for fields in earlier]
    for cell in list(cells(m, instances))[len(results) :]:
        results.append(measure(cell, program, budget))
        kept.write_text(json.dumps([vars(result) for result in results]))
    print(f"Vector path: {exactlift.simd_path()}. Rows per model: {m}.")
    report(results, options.plots)
    print("\nOne row of 50,000 items\n", flush=True)
    subprocess.run([build("scaling")], check=True)
    print(flush=True)
    subprocess.run([build("threads")], check=True)


if __name__ == "__main__":
    main()
