"""The shape of MPS data lines. HiGHS reads a missing number as 0, so each line is checked."""

import re
from dataclasses import replace

from .errors import Refusal, quote, unsupported
from .mps_sections import Section
from .stand_ins import BLANK

_FINITE = r"[-+]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eEdD][-+]?+[0-9]++)?+"
_NUMBER = rf"(?:{_FINITE}|[-+]?(?i:inf(?:inity)?))"
_SIDES = rf"(?:\S++ ++)?\S++ ++{_NUMBER}(?: ++\S++ ++{_NUMBER})?"
_PAIRS = "one or two pairs of a row and a number"

# For each section: the pattern of a line, and the same in words.
_SHAPES = {
    "ROWS": (r"[NLGEnlge] ++\S++", "N, L, G or E and a name"),
    "COLUMNS": (
        rf"\S++ ++(?:\S++ ++{_FINITE}(?: ++\S++ ++{_FINITE})?|(?i:'MARKER' ++'INT(?:ORG|END)'))",
        f"a column, then {_PAIRS} (finite, written like 1234.5)",
    ),
    "RHS": (_SIDES, f"a set name, then {_PAIRS} (written like 1234.5)"),
    "RANGES": (_SIDES, f"a set name, then {_PAIRS} (written like 1234.5)"),
    "BOUNDS": (
        rf"(?i:UP|LO|FX|LI|UI) ++(?:\S++ ++)?\S++ ++{_NUMBER}"
        rf"|(?i:FR|MI|PL|BV) ++\S++(?: ++\S++(?: ++{_NUMBER})?)?",
        "UP, LO, FX, LI, UI, FR, MI, PL or BV, a set name, a column and a number "
        "(written like 1234.5)",
    ),
}
_MISSHAPEN = {
    keyword: re.compile(rf"\n(?! *+(?:{shape})? *+\n)(.+)")
    for keyword, (shape, _) in _SHAPES.items()
}
_COMMENT = re.compile(r"^\$.*|(?<=\S) ++(?:\$|\* ?[A-Za-z]).*")
_SEMI = {"SC": "semi-continuous columns", "SI": "semi-integer columns"}
_FIXED_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")
_FIXED_WIDTH = 61


def checked_lines(sections: dict[str, Section]) -> dict[str, Section]:
    """The data sections, with every line well formed in free format."""
    data = [sections.get(keyword, Section(keyword, "\n", 0)) for keyword in _SHAPES]
    try:
        return {section.keyword: _checked(section) for section in data}
    except Refusal as as_free:
        # Only blanks inside names make fixed format differ from free format.
        try:
            return {section.keyword: _checked(_from_fixed(section)) for section in data}
        except Refusal as as_fixed:
            raise (as_fixed if as_fixed.line > as_free.line else as_free) from None


def _checked(section: Section) -> Section:
    misshapen = _MISSHAPEN[section.keyword]

    # Names may start with $ or *, so a comment is looked for only where a line is not data.
    def without_comment(found: re.Match[str]) -> str:
        line = "\n" + _COMMENT.sub("", found[1])
        if misshapen.match(line + "\n"):
            raise _refusal(section.keyword, found[1], section.line_at(found.start(1)))
        return line

    return replace(section, body=misshapen.sub(without_comment, section.body))


def _refusal(keyword: str, text: str, line: int) -> Refusal:
    words = text.upper().split()
    if keyword == "BOUNDS" and words[0] in _SEMI:
        return unsupported(f"{_SEMI[words[0]]} ({quote(text)})", line)
    if "'SOSORG'" in words:
        return unsupported("SOS constraints", line)
    if len(words) == 1 and not text.startswith(" "):
        return Refusal(f"{quote(text)} is not a known MPS section", line)
    return Refusal(f"{quote(text)} is not a {keyword} line: expected {_SHAPES[keyword][1]}", line)


def _from_fixed(section: Section) -> Section:
    lines = section.body.split("\n")
    for index, line in enumerate(lines):
        if not line.strip() or "'MARKER'" in line.upper():
            continue
        fields = _FIXED_FIELDS.fullmatch(line.ljust(_FIXED_WIDTH))
        if not fields:
            raise Refusal(f"{quote(line)} does not fit the fields of fixed MPS")
        lines[index] = " " + " ".join(
            field.strip().replace(" ", BLANK) for field in fields.groups()
        )
    return replace(section, body="\n".join(lines))
