"""Small models, and views of a model that compare equal when two readers agree on it."""

import importlib.util
import math
import shutil
from pathlib import Path
from typing import Any

import highspy
import pytest

from licences import needs_gurobi

# Optimum 19, LP bound 22.2.
MPS = """\
NAME          budget
OBJSENSE
    MAX
ROWS
 N  profit
 L  cap
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x1        profit    10             cap       5
    x2        profit    9              cap       5
    x3        profit    8              cap       5
    x4        profit    7              cap       5
    MARKER    'MARKER'                 'INTEND'
RHS
    rhs       cap       12
BOUNDS
 UP bnd       x1        1
 UP bnd       x2        1
 UP bnd       x3        1
 UP bnd       x4        1
ENDATA
"""
LP = """\
Maximize
 profit: 10 x1 + 9 x2 + 8 x3 + 7 x4
Subject To
 cap: 5 x1 + 5 x2 + 5 x3 + 5 x4 <= 12
Binary
 x1 x2 x3 x4
End
"""
SAMPLES = {"mps": MPS, "lp": LP}


def needs_tool(tool: str) -> None:
    if not (shutil.which("glpsol") if tool == "glpk" else importlib.util.find_spec(tool)):
        pytest.skip(f"{tool} is not installed")
    if tool == "gurobipy":
        needs_gurobi()


def edited(text: str, old: str, new: str) -> str:
    assert old in text
    return text.replace(old, new)


def save(folder: Path, name: str, content: str | bytes) -> Path:
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def optimum(highs: highspy.Highs) -> float:
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(highs.getObjectiveValue(), 6)


def highs_view(highs: highspy.Highs) -> dict[str, Any]:
    highs.ensureColwise()
    lp = highs.getLp()
    row_names, matrix = lp.row_names_, lp.a_matrix_
    start, index, value = matrix.start_, matrix.index_, matrix.value_
    terms: list[dict[str, float]] = [{} for _ in row_names]
    for column, name in enumerate(lp.col_names_):
        for entry in range(start[column], start[column + 1]):
            terms[index[entry]][name] = value[entry]
    integer = [kind == highspy.HighsVarType.kInteger for kind in lp.integrality_]
    columns = zip(
        lp.col_cost_, lp.col_lower_, lp.col_upper_, integer or [False] * lp.num_col_, strict=True
    )
    rows = zip(lp.row_lower_, lp.row_upper_, terms, strict=True)
    return {
        "maximise": lp.sense_ == highspy.ObjSense.kMaximize,
        "constant": lp.offset_,
        "columns": dict(zip(lp.col_names_, columns, strict=True)),
        "rows": dict(zip(row_names, rows, strict=True)),
    }


def scip_view(path: Path) -> dict[str, Any]:
    """Rows that the file leaves unnamed get the names that HiGHS gives them."""
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(path))

    def side(value: float) -> float:
        return math.copysign(math.inf, value) if abs(value) >= 1e20 else value

    return {
        "maximise": model.getObjectiveSense() == "maximize",
        "constant": model.getObjoffset(),
        "columns": {
            column.name: (
                column.getObj(),
                side(column.getLbOriginal()),
                side(column.getUbOriginal()),
                column.vtype() != "CONTINUOUS",
            )
            for column in model.getVars()
        },
        "rows": {
            row.name or f"HiGHS_R{index}": (
                side(model.getLhs(row)),
                side(model.getRhs(row)),
                {name: value for name, value in model.getValsLinear(row).items() if value},
            )
            for index, row in enumerate(model.getConss())
        },
    }
