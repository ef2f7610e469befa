"""Spells a model in CPLEX LP format.

The writer in HiGHS splits and renames ranged rows, drops free ones, reorders columns, and replaces
names that it dislikes.
"""

import math
import re
from collections.abc import Iterable, Iterator

from exactlift._base.names import fresh_names

from .errors import Refusal, quote
from .lp_text import LOOKALIKES, NAME_CHARACTER, SECTION_WORDS
from .snapshot import Column, Row, Snapshot
from .spelling import check_word, is_word, number

_LINE_WIDTH = 100
_NAME = re.compile(rf"(?![0-9./]|[,'][0-9])(?:(?![{LOOKALIKES}]){NAME_CHARACTER})+")
_RESERVED = {*SECTION_WORDS, "subject", "such", "free", "inf", "infinity", "nan", "int", "ints"}
_RESERVED |= {"lazy", "user", "pwl", "pwlobj", "gencons", "scenario"}


def lp_lines(model: Snapshot) -> Iterator[str]:
    _check_names(model)
    names = [column.name for column in model.columns]
    objective = model.objective_name
    if not _fits(objective):
        (objective,) = fresh_names((row.name for row in model.rows), 1, "obj")

    yield "Maximize" if model.maximise else "Minimize"
    # Readers number the columns as they meet them, so listing zero costs too keeps the order.
    costs = [f"{_signed(column.cost)} {column.name}" for column in model.columns]
    constant = [_signed(model.constant)] if model.constant else []
    yield from _wrapped(f" {objective}:", costs + constant)
    yield "Subject To"
    for row, terms in zip(model.rows, model.by_row(), strict=True):
        pieces = [f"{_signed(value)} {names[column]}" for column, value in terms or [(0, 0.0)]]
        yield from _wrapped(f" {row.name}:", [*pieces, _comparison(row)])
    yield "Bounds"
    yield from filter(None, map(_bound, model.columns))
    if integers := [column.name for column in model.columns if column.integer]:
        yield "General"
        yield from _wrapped("", integers)
    yield "End"


def _fits(name: str) -> bool:
    return is_word(name) and bool(_NAME.fullmatch(name)) and name.lower() not in _RESERVED


def _check_names(model: Snapshot) -> None:
    for name in model.names():
        check_word(name)
        if not _fits(name):
            raise Refusal(
                f"LP format cannot hold the name {quote(name)}, which is a keyword, starts like a "
                "number or has one of + - * ^ < > = [ ] : \\ in it; write an .mps file instead"
            )


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {number(abs(value))}"


def _wrapped(line: str, pieces: Iterable[str]) -> Iterator[str]:
    for piece in pieces:
        if line and len(line) + len(piece) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += " " + piece
    yield line


def _comparison(row: Row) -> str:
    if row.lower == row.upper:
        return f"= {number(row.upper)}"
    if row.lower == -math.inf:
        return f"<= {number(row.upper)}"
    if row.upper == math.inf:
        return f">= {number(row.lower)}"
    raise Refusal(
        f"row {quote(row.name)} is ranged, and solvers share no LP notation for that; write an "
        ".mps file instead"
    )


def _bound(column: Column) -> str | None:
    if column.lower == column.upper:
        return f" {column.name} = {number(column.lower)}"
    if column.upper < math.inf:
        lower = "-inf" if column.lower == -math.inf else number(column.lower)
        return f" {lower} <= {column.name} <= {number(column.upper)}"
    if column.lower == -math.inf:
        return f" {column.name} free"
    return f" {column.name} >= {number(column.lower)}" if column.lower else None
