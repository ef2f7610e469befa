"""Writes a solution as names and values: in the MIPLIB format, as CSV, or as JSON."""

import csv
import io
import json
import re
from collections.abc import Mapping
from pathlib import Path

from exactlift._base.arguments import Reals
from exactlift._base.output import check_output_path, write_whole

_Values = Mapping[str, int | float]

_PLAIN_TEXT = re.compile(r"[^\W\d]")
_CONVERTED = re.compile(
    r"true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/. ]*\d[-/\d]*", re.I
)
"""Spreadsheets turn these into truth values and dates, and what starts with no letter into formulas
and numbers."""
_SKIPPED_BY_SCIP = re.compile("name|endata|=obj=", re.I)
"""SCIP takes a line that starts with one of these for a heading."""


def check_solution_path(path: Path, model: Path) -> None:
    """Fails before the work, rather than after it."""
    if path.suffix.lower() not in _FORMATS:
        raise ValueError(f"--solution is {path}; it must end in .sol, .csv or .json")
    check_output_path(path, model)


def write_solution(path: Path, names: list[str], x: Reals, objective: float) -> None:
    values = dict(zip(names, map(_plain, x.tolist()), strict=True))
    write_whole(path, _FORMATS[path.suffix.lower()](values, objective).encode())


def as_cell(name: str) -> str:
    """The name as a spreadsheet must get it, to leave it as it is."""
    return name if _PLAIN_TEXT.match(name) and not _CONVERTED.fullmatch(name) else f"'{name}"


def _plain(number: float) -> int | float:
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _as_sol(values: _Values, objective: float) -> str:
    lines = (f"{' ' * bool(_SKIPPED_BY_SCIP.match(n))}{n} {value}\n" for n, value in values.items())
    return f"=obj= {_plain(objective)}\n{''.join(lines)}"


def _as_csv(values: _Values, _objective: float) -> str:
    output = io.StringIO()
    csv.writer(output).writerows([("name", "value"), *((as_cell(n), v) for n, v in values.items())])
    text = output.getvalue()
    # Without the mark, Excel does not take the file for UTF-8.
    return text if text.isascii() else f"\ufeff{text}"


def _as_json(values: _Values, _objective: float) -> str:
    return json.dumps(values, indent=1, ensure_ascii=False) + "\n"


_FORMATS = {".sol": _as_sol, ".csv": _as_csv, ".json": _as_json}
