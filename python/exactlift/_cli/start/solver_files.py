"""The solution files of solvers: MIPLIB's, which Gurobi and SCIP follow, CBC's, and HiGHS's."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from exactlift._cli.start.entries import Entry, Names, is_number
from exactlift._files import NamedModel

_NO_SOLUTION = "it holds no solution"
_REMARK = re.compile(
    r"#|=obj=\s|solution status:|objective value:|all other var|name\s|endata$", re.I
)
_DENIAL = re.compile(r"=infeas=|no solution available", re.I)
_SCIP_COST = re.compile(r"\s+\(obj:[^()]*\)$")
_CBC_HEADING = re.compile(r"[^#].* [-\u2013] objective (value )?\s*\S+", re.I)
_HIGHS_COLUMNS = re.compile(r"# Columns (-?\d+)\b")
_OLD_HIGHS_HEADING = re.compile(r"\d+ \d+ : Number of columns and rows")
_GLPK_STATUSES = "*", "B", "NL", "NU", "NF", "NS"


class _Line(NamedTuple):
    text: str
    number: int

    def is_not(self, what: str) -> ValueError:
        return ValueError(f"line {self.number}: {self.text[:60]!r} is not {what}")


def from_solver(text: str, names: Names, model: NamedModel) -> list[Entry]:
    stripped = (line.strip() for line in text.split("\n"))
    lines = [_Line(line, number) for number, line in enumerate(stripped, 1) if line]
    head = [line.text for line in lines[:2]]
    if head[0] == "Model status" or any(map(_HIGHS_COLUMNS.match, head)):
        return list(_from_highs(lines))
    if head[0] == "Columns":
        return list(_from_highs_table(lines))
    if _OLD_HIGHS_HEADING.match(head[0]):
        values = _until("Rows", _after("Columns", lines))
        return _in_order([(line.text.split()[0], line) for line in values], model.column_names)
    if head[0].startswith("c Problem:"):
        return _in_order(list(_glpk_values(lines)), model.column_names)
    if head[0].startswith("Problem:") and head[-1].startswith("Rows:"):
        return list(_from_glpk_table(lines))
    if _CBC_HEADING.fullmatch(head[0]):
        return _from_cbc(lines[1:], model.row_names)
    return list(_from_miplib(lines[head[0].startswith("=obj= ") :], names))


def _from_miplib(lines: list[_Line], names: Names) -> Iterator[Entry]:
    """A line that would be a comment or a heading is a variable's if the model has that name."""
    for line in lines:
        words = _SCIP_COST.sub("", line.text).rsplit(maxsplit=1)
        if len(words) == 2 and words[0] in names and is_number(words[1]):
            yield Entry(words[0], words[1], line.number)
        elif _DENIAL.match(line.text):
            raise ValueError(_NO_SOLUTION)
        elif not _REMARK.match(line.text):
            yield _pair(line)


def _pair(line: _Line, trailing_words: int = 0) -> Entry:
    """A name may hold blanks."""
    words = line.text.rsplit(maxsplit=1 + trailing_words)
    if len(words) != 2 + trailing_words:
        raise line.is_not("a name and a value")
    return Entry(words[0], words[1], line.number)


def _from_cbc(lines: list[_Line], row_names: Sequence[str]) -> list[Entry]:
    """A number, the name, the value and the reduced cost. CBC marks a violation with **."""
    entries, indices = [], []
    for line in lines:
        if len(words := line.text.removeprefix("**").split()) < 3 or not words[0].isdecimal():
            raise line.is_not("a number, a name and a value")
        indices.append(int(words[0]))
        entries.append(Entry(words[1], words[2], line.number))
    # On request CBC lists the constraints first, and then counts from 0 again.
    rows = len(row_names)
    has_rows = [entry.name for entry in entries[:rows]] == list(row_names)
    return entries[rows:] if has_rows and min(indices[rows:], default=rows) < rows else entries


def _from_highs(lines: list[_Line]) -> Iterator[Entry]:
    """A file of improving solutions ends with the best."""
    primal = list(_until("# Dual solution values", lines))
    starts = [(at, m) for at, line in enumerate(primal) if (m := _HIGHS_COLUMNS.match(line.text))]
    if not starts:
        raise ValueError(_NO_SOLUTION)
    at, count = starts[-1][0] + 1, int(starts[-1][1][1])
    if len(values := primal[at : at + abs(count)]) < abs(count):
        raise ValueError(f"it is cut short, after {len(values)} of its {abs(count)} values")
    for line in values:
        # A negative count marks the sparse style, whose lines end in the column's number.
        yield _pair(line, trailing_words=count < 0)


def _from_highs_table(lines: list[_Line]) -> Iterator[Entry]:
    """The index, the status, the bounds, the value, its dual, the type and the name."""
    for line in _until("Rows", lines[2:]):
        *words, name = line.text.split()
        numbers = [word for word in words[1:] if is_number(word)]
        if len(numbers) < 3:
            raise ValueError(_NO_SOLUTION)
        yield Entry(name, numbers[2], line.number)


def _glpk_values(lines: list[_Line]) -> Iterator[tuple[str, _Line]]:
    """The letter j, the column's number, its status if there is a basis, and the value."""
    for line in lines:
        if line.text.startswith("j "):
            yield next(filter(is_number, line.text.split()[2:]), ""), line


def _from_glpk_table(lines: list[_Line]) -> Iterator[Entry]:
    """The number, the name, a status and the value. A long name has a line to itself."""
    start = next((at for at, line in enumerate(lines) if "Column name" in line.text), None)
    if start is None:
        raise ValueError(_NO_SOLUTION)
    rest = iter(lines[start + 2 :])
    for line in takewhile(lambda line: line.text.split()[0].isdecimal(), rest):
        if len(words := line.text.split()) == 2:
            words += next(rest, _Line("", 0)).text.split()
        if not (values := [word for word in words[2:] if word not in _GLPK_STATUSES]):
            raise line.is_not("a number, a name and a value")
        yield Entry(words[1], values[0], line.number)


def _in_order(values: list[tuple[str, _Line]], columns: Sequence[str]) -> list[Entry]:
    """For the formats without names."""
    if not values:
        raise ValueError(_NO_SOLUTION)
    if len(values) != len(columns):
        raise ValueError(
            f"it has {len(values)} values and no names, but the model has {len(columns)} variables"
        )
    pairs = zip(columns, values, strict=True)
    return [Entry(name, value, line.number) for name, (value, line) in pairs]


def _until(text: str, lines: Iterable[_Line]) -> Iterator[_Line]:
    return takewhile(lambda line: line.text != text, lines)


def _after(text: str, lines: list[_Line]) -> list[_Line]:
    return lines[len(list(_until(text, lines))) + 1 :]
