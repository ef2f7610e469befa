"""Spells a model in CPLEX LP format.

The writer in HiGHS splits and renames ranged rows, drops free ones, reorders columns, and replaces
names that it dislikes.
"""

import math
import re
from collections.abc import Iterable, Iterator

from exactlift._base.names import fresh_names

from .errors import Refusal, quote, quote_some
from .model import Column, NamedModel, Row
from .spelling import check_word, is_word, number, objective_name

_LINE_WIDTH = 100
# The last six are the minus and the comparisons as a word processor sets them.
_LETTER = r"[^\\:+\-*^<>=\[\]\u2212\u2013\u2014\u2264\u2265\u00d7]"
_NAME = re.compile(rf"(?![0-9./]|[,'][0-9]){_LETTER}+(?:\[[^\\:\[\]]*\]{_LETTER}*)*")
_RESERVED = {
    *("minimize", "minimise", "minimum", "min", "maximize", "maximise", "maximum", "max"),
    *("subject", "such", "st", "s.t.", "st.", "bounds", "bound", "free", "inf", "infinity", "nan"),
    *("general", "generals", "gen", "integer", "integers", "int", "ints"),
    *("binary", "binaries", "bin", "semi", "semis", "sos", "end"),
    *("lazy", "user", "pwl", "pwlobj", "gencons", "scenario"),
}
# Names that the format can hold but some readers cannot, and what those do.
_TROUBLE = {
    r"\[": "HiGHS, SCIP and GLPK refuse, and CBC replaces, names with brackets in an LP file",
    r"[^ -~]": "GLPK refuses, and CBC replaces, names with letters beyond ASCII in an LP file",
    r"(?i)^(inf|nan)": "HiGHS before 1.16 takes a name that starts with inf or nan for a number",
    r"[/|]|.{101}": "CBC replaces names that have / or | or over 100 letters in an LP file",
}


def lp_lines(model: NamedModel, remarks: list[str]) -> Iterator[str]:
    _check_names([*model.column_names, *model.row_names], remarks)
    if not model.row_names:
        remarks.append("GLPK refuses an LP file without constraints; for it, write an .mps file")
    names, columns = list(model.column_names), model.columns()
    if model.objective.offset:
        # Gurobi takes a bare number for a variable and GLPK refuses it. All read a fixed variable,
        # and Gurobi turns one of this name back into a constant.
        name = "Constant" if "Constant" not in names else fresh_names(names, 1, "Constant")[0]
        columns.append(Column(name, float(model.objective.offset), 1, 1, integer=False))

    yield "Maximize" if model.objective.maximise else "Minimize"
    # Readers number the columns as they meet them, so listing zero costs too keeps the order.
    costs = [f"{_signed(column.cost)} {column.name}" for column in columns]
    yield from _wrapped(f" {objective_name(model, _suits_all)}:", costs)
    yield "Subject To"
    for row, terms in zip(model.rows(), model.by_row(), strict=True):
        pieces = [f"{_signed(value)} {names[column]}" for column, value in terms or [(0, 0.0)]]
        yield from _wrapped(f" {row.name}:", [*pieces, _comparison(row)])
    yield "Bounds"
    yield from filter(None, map(_bound, columns))
    if integers := [column.name for column in columns if column.integer]:
        yield "General"
        yield from _wrapped("", integers)
    yield "End"


def _fits(name: str) -> bool:
    return is_word(name) and bool(_NAME.fullmatch(name)) and name.lower() not in _RESERVED


def _suits_all(name: str) -> bool:
    return _fits(name) and not any(re.search(pattern, name) for pattern in _TROUBLE)


def _check_names(names: list[str], remarks: list[str]) -> None:
    for name in names:
        check_word(name)
        if not _fits(name):
            raise Refusal(
                f"LP format cannot hold the name {quote(name)}, which is a keyword, starts like a "
                "number or has one of + - * ^ < > = [ ] : \\ outside a subscript; write an .mps "
                "file instead"
            )
    for pattern, trouble in _TROUBLE.items():
        if found := list(filter(re.compile(pattern).search, names)):
            remarks.append(f"{trouble} ({quote_some(found)}); for them, write an .mps file")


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
