"""What the benchmark drivers share."""

import csv
import math
import os
import subprocess
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import highspy

from exactlift._files import read_model

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "bench" / "results"
DATA = Path(os.environ.get("EXACTLIFT_DATA") or ROOT.parent / "shared" / "data")


@cache
def known_values() -> dict[str, dict[str, str]]:
    """The lines of values.tsv, by model name."""
    path = DATA / "values.tsv"
    if not path.is_file():
        raise SystemExit(f"no public data at {DATA}; set EXACTLIFT_DATA to its folder")
    with path.open() as file:
        lines = csv.DictReader(file, delimiter="\t")
        return {Path(line["file"]).name.removesuffix(".mps.gz"): line for line in lines}


def is_optimum(name: str, objective: float) -> bool:
    return math.isclose(
        objective, float(known_values()[name]["objective"]), rel_tol=1e-6, abs_tol=1e-6
    )


def read_public(name: str) -> highspy.Highs:
    return read_model(DATA / known_values()[name]["file"])


def build(program: str) -> Path:
    """Builds one of the C++ benchmarks with CMake's release flags."""
    folder = ROOT / "build" / "bench"
    options = ["-DEXACTLIFT_BENCH=ON", "-DCMAKE_BUILD_TYPE=Release"]
    for arguments in (["-S", ROOT, "-B", folder, *options], ["--build", folder, "-t", program]):
        subprocess.run(["cmake", *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    return folder / "bench" / program


def geometric_mean(numbers: Iterable[float], shift: float = 0) -> float:
    logs = [math.log(number + shift) for number in numbers]
    return math.exp(sum(logs) / len(logs)) - shift


def print_table(title: str, header: Sequence[str], lines: Iterable[Sequence[object]]) -> None:
    """Markdown, with three significant digits."""

    def show(cell: object) -> str:
        if not isinstance(cell, float):
            return str(cell)
        return f"{cell:,.0f}" if abs(cell) >= 100 else f"{cell:.3g}"

    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for line in lines:
        print(f"| {' | '.join(map(show, line))} |", flush=True)
