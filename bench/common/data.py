"""The public models and their known values."""

import csv
import math
import os
from functools import cache
from pathlib import Path

import highspy

from exactlift._advice.task import Task
from exactlift._files import read_arrays, read_model

ROOT = Path(__file__).resolve().parents[2]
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


def read_task(name: str) -> Task:
    model = read_arrays(DATA / known_values()[name]["file"])
    return Task(model.constraints, model.objective)
