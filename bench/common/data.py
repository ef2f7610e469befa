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
_FILE_STARTS = {
    "assignment, type C": "gap/c",
    "assignment, type D": "gap/d",
    "assignment, type E": "gap/e",
    "Osman and Christofides": "cpmp/cpmp",
    "Ceselli and Righini": "cpmp/p",
    "Holmberg": "sscflp/holmberg",
    "Díaz and Fernández": "sscflp/diaz",
    "Yang": "sscflp/yang",
    "multiple knapsack assignment": "mkap/",
    "written by others": "written/",
}


@cache
def known_values() -> dict[str, dict[str, str]]:
    """The lines of values.tsv, by model name."""
    path = DATA / "values.tsv"
    if not path.is_file():
        raise SystemExit(f"no public data at {DATA}; set EXACTLIFT_DATA to its folder")
    with path.open() as file:
        lines = csv.DictReader(file, delimiter="\t")
        return {Path(line["file"]).name.partition(".")[0]: line for line in lines}


def is_optimum(name: str, objective: float) -> bool:
    return math.isclose(
        objective, float(known_values()[name]["objective"]), rel_tol=1e-6, abs_tol=1e-6
    )


def path_of(name: str) -> Path:
    return DATA / known_values()[name]["file"]


def read_public(name: str) -> highspy.Highs:
    return read_model(path_of(name))


def task_in(path: Path) -> Task:
    model = read_arrays(path)
    return Task(model.constraints, model.objective)


def read_task(name: str) -> Task:
    return task_in(path_of(name))


def families() -> dict[str, list[str]]:
    """The names of the public models that give jobs to capacities."""
    return {
        family: [name for name, line in known_values().items() if line["file"].startswith(start)]
        for family, start in _FILE_STARTS.items()
    }
