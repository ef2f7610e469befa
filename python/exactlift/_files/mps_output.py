"""Spells a model in free MPS.

The writer in HiGHS rounds ranges, turns free rows into N rows that readers drop, and replaces
names that it dislikes.
"""

import math
from collections.abc import Iterator

from exactlift._base.names import fresh_names

from .errors import Refusal, quote
from .model import Column, NamedModel, Row
from .spelling import check_word, is_word, number, objective_name

# HiGHS takes any line that starts with one of these words for a section header.
_HEADER_WORDS = ("NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION")


def mps_lines(model: NamedModel, remarks: list[str]) -> Iterator[str]:
    _check_names(model)
    row_names, columns = model.row_names, model.columns()
    objective = objective_name(model, _fits)
    # Readers take a set name for a row or column if there is one of that name.
    taken = [objective, *model.column_names, *row_names]
    rhs_set, range_set, bound_set = (fresh_names(taken, 1, s)[0] for s in ("RHS", "RNG", "BND"))
    sides = [_sides(row) for row in model.rows()]
    ranged = any(width for _, _, width in sides)
    remarks += _trouble(model, ranged)

    # FREE tells CBC not to look for fields at fixed positions.
    yield f"NAME          {model.name if model.name and is_word(model.name) else 'model'} FREE"
    if model.objective.maximise:
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", f" N  {objective}")
    for name, (kind, _, _) in zip(row_names, sides, strict=True):
        yield f" {kind}  {name}"
    yield "COLUMNS"
    yield from _columns(model, columns, objective)
    yield "RHS"
    if model.objective.offset:
        yield _line("", rhs_set, objective, number(-model.objective.offset))
    for name, (_, rhs, _) in zip(row_names, sides, strict=True):
        if rhs:
            yield _line("", rhs_set, name, number(rhs))
    if ranged:
        yield "RANGES"
        for name, (_, _, width) in zip(row_names, sides, strict=True):
            if width:
                yield _line("", range_set, name, number(width))
    yield "BOUNDS"
    for column in columns:
        for kind, value in _bounds(column):
            yield _line(kind, bound_set, column.name, value)
    yield "ENDATA"


def _trouble(model: NamedModel, ranged: bool) -> Iterator[str]:
    """What is standard MPS, but not to every reader."""
    if model.objective.maximise:
        yield (
            "the model maximises, but the cbc command and PuLP's fromMPS minimise any MPS file, "
            "and GLPK refuses its OBJSENSE section; write an .lp file, or run cbc with -max and "
            "fromMPS with sense=LpMaximize"
        )
    if model.objective.offset:
        yield (
            "the objective has a constant, which in an MPS file GLPK negates, python-mip leaves "
            "out and PuLP's fromMPS refuses; for the first two, write an .lp file"
        )
    if ranged:
        yield "PuLP's fromMPS cannot read two-sided constraints; for it, split each in two"


def _fits(name: str) -> bool:
    return is_word(name) and not name.startswith("$") and name.upper() != "'MARKER'"


def _check_names(model: NamedModel) -> None:
    reserved = [name for name in model.column_names if name.upper() in _HEADER_WORDS]
    for name in [*model.column_names, *model.row_names]:
        check_word(name)
        if not _fits(name):
            reserved.append(name)
    if reserved:
        raise Refusal(
            f"MPS readers take the name {quote(reserved[0])} for a keyword or a comment; rename "
            "it, or write an .lp file"
        )


def _line(kind: str, first: str, second: str, value: str) -> str:
    return f" {kind:2} {_field(first)}  {_field(second)}  {value}".rstrip()


def _field(name: str) -> str:
    """SCIP guesses the format line by line from byte positions, so short names keep to them."""
    return name + " " * (8 - len(name.encode()))


def _columns(model: NamedModel, columns: list[Column], objective: str) -> Iterator[str]:
    row_fields = [_field(name) for name in model.row_names]
    integer = False
    for column, terms in zip(columns, model.by_column(), strict=True):
        if column.integer != integer:
            integer = column.integer
            yield _marker("INTORG" if integer else "INTEND")
        if column.cost or not terms:
            yield _line("", column.name, objective, number(column.cost))
        field = _field(column.name)
        for row, value in terms:
            yield f"    {field}  {row_fields[row]}  {number(value)}"
    if integer:
        yield _marker("INTEND")


def _marker(word: str) -> str:
    return f"    MARKER    'MARKER'                 '{word}'"


def _sides(row: Row) -> tuple[str, float, float]:
    """The row's type, right-hand side and range (0 for none)."""
    if row.lower == row.upper:
        return "E", row.upper, 0
    if row.lower == -math.inf:
        return "L", row.upper, 0
    if row.upper == math.inf:
        return "G", row.lower, 0
    if row.lower > row.upper:
        raise Refusal(f"row {quote(row.name)} has its lower side above its upper side")
    # A reader computes the other side in doubles, so the plain difference may miss it by a bit.
    difference = row.upper - row.lower
    for width in (difference, math.nextafter(difference, 0), math.nextafter(difference, math.inf)):
        if row.upper - width == row.lower:
            return "L", row.upper, width
        if row.lower + width == row.upper:
            return "G", row.lower, width
    raise Refusal(
        f"no MPS range gives row {quote(row.name)} exactly the sides {row.lower!r} and "
        f"{row.upper!r}; split it into two rows"
    )


def _bounds(column: Column) -> Iterator[tuple[str, str]]:
    if column.lower == column.upper:
        yield "FX", number(column.lower)
        return
    if column.lower == -math.inf and column.upper == math.inf:
        yield "FR", ""
        return
    # Readers differ on the default lower bound under a negative upper one, and on the default
    # upper bound of an integer column, so both are spelt out.
    if column.lower == -math.inf:
        yield "MI", ""
    elif column.lower or column.upper < 0:
        yield "LO", number(column.lower)
    if column.upper < math.inf:
        yield "UP", number(column.upper)
    elif column.integer:
        yield "PL", ""
