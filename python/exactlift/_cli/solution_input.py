"""Reads a start: our own solution files, and those of CBC, HiGHS and SCIP."""

import codecs
import csv
import io
import json
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

import numpy as np

from exactlift._base.arguments import Reals
from exactlift._model import Constraints

_Entry = tuple[str, object]
_TOLERANCE = 1e-6
_HEADING = re.compile(r"#\s|=obj=\s|=infeas=|solution status:|objective value:|all other var", re.I)
_CBC_HEADING = re.compile(r".* - objective (value )?\s*\S+\s*", re.I)
_SCIP_REMARK = re.compile(r"\s+\(obj:[^()]*\)\s*$")


def read_start(path: Path, names: list[str], constraints: Constraints) -> Reals | None:
    """A variable that the file leaves out is 0. An infeasible start gives a warning and None."""
    columns = {name: column for column, name in enumerate(names)}
    x, unknown, known = np.zeros(len(names)), [], set()
    try:
        for written, value in _entries(path):
            # In CSV, an apostrophe keeps a name from becoming a formula or a number.
            is_marked = path.suffix.lower() == ".csv" and written[:1] == "'"
            name = written[1:] if is_marked and written[1:] in columns else written
            if name in columns:
                x[columns[name]] = _number(name, value)
                known.add(name)
            else:
                unknown.append(name)
        if unknown and not known:
            raise ValueError(
                f"none of its names, such as {unknown[0]!r}, is a variable of the model"
            )
    except OSError as error:
        raise ValueError(f"--start {path}: cannot be read: {error.strerror}") from None
    except (ValueError, csv.Error, RecursionError) as error:
        raise ValueError(f"--start {path}: {error}") from None
    if unknown:
        message = f"{len(unknown)} of its names, such as {unknown[0]!r}, are not in the model"
        warnings.warn(f"--start {path}: {message}", stacklevel=2)

    rounded = np.where(constraints.integer & (np.abs(x - x.round()) <= _TOLERANCE), x.round(), x)
    for candidate in (rounded, x):
        if constraints.hold_at(candidate, _TOLERANCE):
            return candidate + 0.0
    warnings.warn(f"--start {path} is ignored: {_violation(x, names, constraints)}", stacklevel=2)
    return None


def _violation(x: Reals, names: list[str], constraints: Constraints) -> str:
    def against(value: float, lower: float, upper: float) -> str:
        if lower <= value <= upper:
            return f"is {value:.12g}, but must be a whole number"
        limit = f"at least {lower:.12g}" if value < lower else f"at most {upper:.12g}"
        return f"is {value:.12g}, but must be {f'{lower:.12g}' if lower == upper else limit}"

    for row in constraints.violated_rows(x, _TOLERANCE)[:1].tolist():
        sides = constraints.row_lower[row], constraints.row_upper[row]
        detail = against(constraints.activities(x)[row], *sides)
        return f"it violates the constraint {constraints.row_name(row)!r}, whose sum {detail}"
    column = constraints.violated_columns(x, _TOLERANCE)[0]
    bounds = constraints.col_lower[column], constraints.col_upper[column]
    return f"the variable {names[column]!r} {against(x[column], *bounds)}"


def _number(name: str, value: object) -> float:
    if isinstance(value, str | int | float):
        with suppress(ValueError, OverflowError):
            if math.isfinite(number := float(value)):
                return number
    raise ValueError(f"the value of {name!r} is {value!r}; it must be a finite number")


def _entries(path: Path) -> list[_Entry]:
    text = _decoded(path.read_bytes())
    if not text.strip():
        raise ValueError("the file is empty")
    if path.suffix.lower() == ".json":
        values = json.loads(text)
        if not isinstance(values, dict):
            raise ValueError("it must hold one object, from names to values")
        return list(values.items())
    if path.suffix.lower() == ".csv":
        return list(_from_csv(text))
    lines = [line for line in map(str.strip, text.splitlines()) if line]
    if lines[0] in ("Model status", "Columns"):
        return list(_from_highs(lines))
    if _CBC_HEADING.fullmatch(lines[0]) and not lines[0].startswith("#"):
        return [_from_cbc(line) for line in lines[1:]]
    return [_pair(_SCIP_REMARK.sub("", line)) for line in lines if not _HEADING.match(line)]


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _pair(line: str) -> _Entry:
    """A name may hold spaces."""
    if len(parts := line.rsplit(maxsplit=1)) != 2:
        raise ValueError(f"the line {line[:60]!r} is not a name and a value")
    return parts[0], parts[1]


def _from_csv(text: str) -> Iterator[_Entry]:
    """Where the decimal mark is a comma, spreadsheets put semicolons between the cells."""
    first = text.lstrip().splitlines()[0]
    if first.lower().startswith("sep=") and len(first) == 5:
        delimiter, text = first[4], text.lstrip()[5:]
    else:
        delimiter = next((mark for mark in ";\t" if mark in first), ",")
    table = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = ([cell.strip() for cell in row] for row in table)
    for at, row in enumerate(filter(any, rows)):
        if len(row) < 2:
            raise ValueError(f"the line {row[0][:60]!r} is not a name and a value")
        is_heading = at == 0 and row[1][:1].isalpha()
        if not is_heading:
            yield row[0], row[1] if delimiter == "," else row[1].replace(",", ".")


def _from_cbc(line: str) -> _Entry:
    """A number, the name, the value and the reduced cost. CBC marks a violation with **."""
    if len(parts := line.removeprefix("**").split()) < 3:
        raise ValueError(f"the line {line[:60]!r} is not a number, a name and a value")
    return parts[1], parts[2]


def _from_highs(lines: list[str]) -> Iterator[_Entry]:
    if lines[0] == "Columns":  # a table: index, status, bounds, primal, dual, type, name
        for line in takewhile(lambda line: line != "Rows", lines[2:]):
            fields = line.split()
            numbers = [field for field in fields[1:-1] if field[-1].isdigit() or "inf" in field]
            if len(numbers) < 3:
                raise ValueError("it holds no solution")
            yield fields[-1], numbers[2]
        return
    start = next((at for at, line in enumerate(lines) if line.startswith("# Columns ")), None)
    if start is None:
        raise ValueError("it holds no solution")
    count = int(lines[start].split()[2])
    for line in lines[start + 1 : start + 1 + abs(count)]:
        # A negative count marks the sparse style, whose lines end in the column's number.
        yield _pair(line if count > 0 else _pair(line)[0])
