"""Starts in tables. The model's own names show where the table is, and which way it runs."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from exactlift._cli.solution_output import as_cell
from exactlift._cli.start.entries import Entry, Names, at_line, is_number

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;]*\n', re.I)
_SAMPLE_ROWS = 1000
_NAME_HEADING = re.compile(r"(var(iable)?[ _]?)?names?|var(iable)?s?", re.I)
_VALUE_HEADING = re.compile(r"(var[ _]?)?val(ues?)?|x|solution|start|level|primal|activity", re.I)
_HEADING = re.compile(f"{_NAME_HEADING.pattern}|values?", re.I)
_INDEX_HEADING = re.compile(r"|Unnamed: \d+|index|level_0")


class Row(NamedTuple):
    cells: list[str]
    line: int = 0

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def is_delimited(text: str) -> bool:
    """Whether a file with another extension begins as a table, and not as a solver's file."""
    first = text.lstrip().partition("\n")[0].strip()
    words = first.rsplit(maxsplit=1)
    is_pair = len(words) == 2 and is_number(words[1]) and words[0][-1] not in _DELIMITERS
    return not (is_pair or first.startswith("#")) and any(mark in first for mark in _DELIMITERS)


def from_delimited(text: str, names: Names) -> tuple[list[Entry], str]:
    """Returns the delimiter too, which is the one that brings out most of the model's names."""

    def score(delimiter: str) -> tuple[int, int]:
        rows = [row for row in islice(_split(text, delimiter, names), _SAMPLE_ROWS) if row.cell(1)]
        return sum(_count_names(row.cells, names) for row in rows), len(rows)

    if (declared := _DECLARED.match(text)) and declared[1] in _DELIMITERS:
        delimiter, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=score)
    return from_rows(list(_split(text, delimiter, names)), names), delimiter


def from_rows(rows: list[Row], names: Names) -> list[Entry]:
    """One column holds the names and another the values. Or else two rows do."""
    if not rows:
        raise ValueError("it holds no names and values")
    columns = list(zip_longest(*(row.cells for row in rows), fillvalue=""))
    counts = [_count_names(column, names) for column in columns]
    if max(_count_names(_words(row), names) for row in rows[:_SAMPLE_ROWS]) > max(counts):
        return from_rows([Row(list(column)) for column in columns], names)
    # Numbers can be names too. An index then comes before the names, and the values come last.
    at = max(range(len(columns)), key=lambda at: (counts[at], at < len(columns) - 1, at))
    if counts[at] == 0:
        return [Entry(_first_word(rows), None)]

    first = next((n for n, row in enumerate(rows) if _begins_the_data(row, at, names)), None)
    if first is None:
        raise ValueError("it holds a heading, but no values")
    while first > 0 and _holds_a_value(rows[first - 1], at):
        first -= 1
    heading = rows[first - 1] if first > 0 else Row([])
    body = [row for row in rows[first:] if row.cells != heading.cells]
    known = [row for row in body if _name(row.cell(at), names) in names]
    value_at = _value_column(heading, known, at)
    return [Entry(_name(row.cell(at), names), row.cell(value_at), row.line) for row in body]


def _split(text: str, delimiter: str, names: Names) -> Iterable[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        if len(cells) > 2 and cells[0] not in names:
            # A line such as x[1,2],1 was written without the quotes that its name needs.
            name = delimiter.join(cells[:-1])
            cells = [name, cells[-1]] if name in names else cells
        if any(stripped := [cell.strip() for cell in cells]):
            yield Row(stripped, reader.line_num)


def _name(cell: str, names: Names) -> str:
    """An apostrophe keeps a name from becoming a formula or a number."""
    is_marked = cell.startswith("'") and cell[1:] in names
    return cell[1:] if is_marked and (cell not in names or as_cell(cell[1:]) == cell) else cell


def _count_names(cells: Sequence[str], names: Names) -> int:
    return sum(_name(cell, names) in names for cell in set(cells))


def _words(row: Row) -> list[str]:
    """The cells that are no number and no usual heading."""
    return [
        cell for cell in row.cells if cell and not (is_number(cell) or _HEADING.fullmatch(cell))
    ]


def _first_word(rows: list[Row]) -> str:
    """Something that was meant as a name, for a message."""
    with_values = [row for row in rows if any(map(is_number, row.cells))] or rows
    words = (word for row in with_values for word in _words(row))
    if word := next(words, ""):
        return word
    raise ValueError("it holds no name of a variable; it needs a column of names and one of values")


def _begins_the_data(row: Row, at: int, names: Names) -> bool:
    """A variable may be called "name", as the heading is."""
    is_heading = _NAME_HEADING.fullmatch(row.cell(at)) and not any(map(is_number, row.cells))
    return _name(row.cell(at), names) in names and not is_heading


def _holds_a_value(row: Row, at: int) -> bool:
    """pandas heads columns that have no names with 0, 1 and so on."""
    numbers = [cell for cell in row.cells if is_number(cell)]
    is_numbering = row.cell(at) in numbers and numbers == [*map(str, range(len(numbers)))]
    return bool(numbers) and not (is_numbering or _INDEX_HEADING.fullmatch(row.cell(at)))


def _value_column(heading: Row, rows: list[Row], name_at: int) -> int:
    others = [at for at in range(max(len(row.cells) for row in rows)) if at != name_at]
    if not others:
        raise ValueError(
            f"{at_line(rows[0].line)}{rows[0].cells[0][:60]!r} is not a name and a value"
        )
    numeric = [at for at in others if any(is_number(row.cell(at)) for row in rows)]
    candidates = (
        [at for at in others if heading.cell(at).lower() == "value"]
        or [at for at in others if _VALUE_HEADING.fullmatch(heading.cell(at))]
        or [at for at in numeric if at > name_at or not _is_index(heading, rows, at, numeric)]
    )
    value_at = candidates[0] if candidates else min(others, key=lambda at: at < name_at)
    _check_no_value_is_split(heading, rows, name_at, value_at)
    if len(candidates) > 1:
        shown = " or ".join(repr(heading.cell(at) or f"column {at + 1}") for at in candidates[:3])
        raise ValueError(f"the values may be those of {shown}; head one column alone with 'value'")
    return value_at


def _is_index(heading: Row, rows: list[Row], at: int, numeric: list[int]) -> bool:
    """Whether the column only numbers the rows."""
    cells = [row.cell(at) for row in rows]
    is_numbering = all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells) > 2
    return at != numeric[-1] and (is_numbering or bool(_INDEX_HEADING.fullmatch(heading.cell(at))))


def _check_no_value_is_split(heading: Row, rows: list[Row], name_at: int, value_at: int) -> None:
    """In over,1235,5 the comma has cut one number into two cells."""
    width, after_at = max(len(heading.cells), min(len(row.cells) for row in rows)), value_at + 1
    for row in rows:
        is_beyond = len(row.cells) > width or not heading.cell(after_at)
        after = row.cell(after_at) if after_at != name_at else ""
        if is_beyond and after[:1].isdecimal() and is_number(row.cell(value_at)):
            name, parts = row.cell(name_at), f"{row.cell(value_at)} and {after}"
            raise ValueError(
                f"{at_line(row.line)}{name!r} has two values, {parts}; if they are one number, "
                "write it with a decimal point and no comma"
            )
