"""Reads a start: our own solution files, and those of solvers, pandas and spreadsheets."""

import csv
import unicodedata
import warnings
from pathlib import Path

import numpy as np

from exactlift._base.arguments import Reals
from exactlift._base.clock import Deadline
from exactlift._cli.start.entries import Entry, as_numbers
from exactlift._cli.start.feasibility import as_solution
from exactlift._cli.start.json_forms import from_json, is_json
from exactlift._cli.start.solver_files import from_solver
from exactlift._cli.start.tables import from_delimited, is_delimited
from exactlift._files import NamedModel
from exactlift._files.decode import as_text
from exactlift._files.errors import Refusal
from exactlift._files.unpack import read_bytes

_WORKBOOKS = ".xlsx", ".xlsm", ".xls", ".ods", ".numbers"


def read_start(path: Path, model: NamedModel, deadline: Deadline) -> Reals | None:
    """A variable that the file leaves out is 0. An infeasible start gives a warning and None."""
    remarks: list[str] = []
    try:
        x = _read_values(path, model, remarks)
    except OSError as error:
        raise ValueError(f"--start {path}: cannot be read: {error.strerror}") from None
    except (ValueError, Refusal, csv.Error, RecursionError) as error:
        raise ValueError(f"--start {path}: {error}") from None
    for remark in remarks:
        warnings.warn(f"--start {path}: {remark}", stacklevel=2)
    solution, remark = as_solution(x, model, deadline)
    if remark:
        warnings.warn(f"--start {path} {remark}", stacklevel=2)
    return solution


def _read_values(path: Path, model: NamedModel, remarks: list[str]) -> Reals:
    columns = _columns_by_name(model)
    text, suffix = _read_text(path), Path(path.name.lower().removesuffix(".gz")).suffix
    delimiter = " "
    if suffix == ".json" or is_json(text):
        entries = from_json(text, columns)
    elif suffix in (".csv", ".tsv") or is_delimited(text):
        entries, delimiter = from_delimited(text, columns)
    else:
        entries = from_solver(text, columns, model)

    known = [entry for entry in entries if entry.name in columns]
    unknown = [entry.name[:60] for entry in entries if entry.name not in columns]
    if unknown and not known:
        raise ValueError(f"none of its names, such as {unknown[0]!r}, is a variable of the model")
    if unknown:
        remarks.append(f"{len(unknown)} of its names, such as {unknown[0]!r}, are not in the model")

    x = np.zeros(len(model.column_names))
    earlier: dict[int, Entry] = {}
    for entry, number in zip(known, as_numbers(known, delimiter), strict=True):
        column = columns[entry.name]
        first = earlier.setdefault(column, entry)
        if first is not entry and number != x[column]:
            raise entry.error(f"is given twice, as {first.value} and as {entry.value}; keep one")
        x[column] = number
    return x


def _columns_by_name(model: NamedModel) -> dict[str, int]:
    """An accent may be saved as a part of its letter, or as a character of its own."""
    columns = {name: column for column, name in enumerate(model.column_names)}
    for name in [name for name in columns if not name.isascii()]:
        for form in ("NFC", "NFD"):
            columns.setdefault(unicodedata.normalize(form, name), columns[name])
    return columns


def _read_text(path: Path) -> str:
    if path.suffix.lower() in _WORKBOOKS:
        raise ValueError("it is a workbook; save the sheet as CSV")
    # A start may also come through a pipe.
    text = as_text(read_bytes(path) if path.is_file() else path.read_bytes(), [])
    text = text.removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise ValueError("it holds binary data, and not names and values")
    if not text.strip():
        raise ValueError("the file is empty")
    return text
