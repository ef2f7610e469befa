"""Reads MPS text, by way of the one dialect that HiGHS is sure to take as meant."""

import functools
import re

import highspy

from exactlift._base.names import repeats

from .errors import Refusal, quote, quote_some
from .mps_lines import checked_lines
from .mps_objective import objective_row, objective_sense
from .mps_sections import Section, split_sections
from .parse import absent_columns, parse
from .stand_ins import GUARD, restore

# HiGHS takes any line that starts with one of these words for a section header.
HEADER_WORDS = ("NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION")

_HEADER_COLUMN = re.compile(rf"\n *+((?i:{'|'.join(HEADER_WORDS)})) ")
_FIRST_WORD = re.compile(r"\n *+(\S+)")
_MARKER = re.compile(r"'(?i:MARKER' +'INT(?:ORG|END)')")
_VALUED_BOUNDS = frozenset(["UP", "LO", "FX", "LI", "UI"])
# HiGHS guesses that a set name is absent when a row or column has that name. This one is unique.
_SET = GUARD + "SET"


def read_mps(text: str, remarks: list[str]) -> highspy.HighsLp:
    sections = split_sections(text, remarks)
    data = checked_lines(sections)
    columns = _MARKER.sub(lambda marker: marker[0].upper(), data["COLUMNS"].body)
    # The order is fixed because HiGHS applies a range to the right-hand side it has so far.
    clean = "".join(
        [
            f"OBJSENSE\n {objective_sense(text, sections.get('OBJSENSE'), remarks)}\n",
            "ROWS\n",
            *_rows(data["ROWS"], sections.get("OBJNAME"), remarks),
            "COLUMNS",
            _HEADER_COLUMN.sub(rf"\n {GUARD}\1 ", columns),
            "RHS\n",
            *_sides(data["RHS"]),
            "RANGES\n",
            *_sides(data["RANGES"]),
            "BOUNDS\n",
            *_bounds(data["BOUNDS"], columns),
            "ENDATA\n",
        ]
    )
    model = parse(clean, "mps", remarks)
    if "NAME" in sections:
        model.model_name_ = sections["NAME"].body.split()[0]
    # HiGHS makes a new column of a misspelt name in BOUNDS, and the bound meant is lost.
    if unknown := absent_columns(model, columns, r"\S+"):
        remarks.append(f"BOUNDS names columns that are not in COLUMNS: {quote_some(unknown)}")
    return model


def _rows(section: Section, objname: Section | None, remarks: list[str]) -> list[str]:
    words = section.body.split()
    kinds, names = [kind.upper() for kind in words[::2]], words[1::2]
    if repeated := repeats(names):
        name = quote(restore(names[repeated[0]]))
        raise Refusal(f"two rows are named {name}; give each its own name")
    rows = list(zip(kinds, names, strict=True))
    objective = objective_row([name for kind, name in rows if kind == "N"], objname, remarks)
    # HiGHS ignores OBJNAME and takes the first N row.
    first = [f" N {objective}\n"] if objective else []
    return first + [f" {kind} {name}\n" for kind, name in rows if name != objective]


def _sides(section: Section) -> list[str]:
    lines, sets = [], set()
    for words in filter(None, map(str.split, section.body.split("\n"))):
        if len(words) % 2:
            sets.add(words.pop(0))
        lines.append(f" {_SET} {' '.join(words)}\n")
    _check_one_set(section, sets)
    return lines


def _bounds(section: Section, columns: str) -> list[str]:
    declared = functools.cache(lambda: set(_FIRST_WORD.findall(columns)))
    lines, sets = [], set()
    negative_upper, with_lower = [], set()
    for kind, *words in filter(None, map(str.split, section.body.split("\n"))):
        kind = kind.upper()
        value = words.pop() if kind in _VALUED_BOUNDS else ""
        # "BV x 1" is a column and a needless value, unless there is a column named 1.
        if not value and words[1:] in (["0"], ["1"], ["1.0"]) and words[1] not in declared():
            words.pop()
        if len(words) > 1:
            sets.add(words.pop(0))
        column = words[0]
        if kind not in ("UP", "UI", "PL"):
            with_lower.add(column)
        elif value.startswith("-") and float(value.lower().replace("d", "e")) < 0:
            negative_upper.append(column)
        guard = GUARD if column.upper() in HEADER_WORDS else ""
        lines.append(f" {kind} {_SET} {guard}{column} {value}\n")
    _check_one_set(section, sets)
    for column in negative_upper:
        if column not in with_lower:
            raise Refusal(
                f"column {quote(restore(column))} has a negative upper bound and no lower bound, "
                "which some solvers take as 0 and others as -infinity; add an MI or LO bound"
            )
    return lines


def _check_one_set(section: Section, sets: set[str]) -> None:
    if len(sets) > 1:
        first, second = (quote(restore(name)) for name in sorted(sets)[:2])
        raise Refusal(
            f"{section.keyword} holds several sets ({first}, {second}), which some solvers merge "
            "and others choose from; keep one, or give them one name",
            section.line,
        )
