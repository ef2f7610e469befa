"""Splits MPS text into its sections, and refuses those that go beyond a linear model."""

import re
from dataclasses import dataclass

from .errors import Refusal, line_at, quote, unsupported

_UNSUPPORTED = {
    **dict.fromkeys(["SOS", "SETS"], "SOS constraints"),
    **dict.fromkeys(["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"], "quadratic terms"),
    **dict.fromkeys(["LAZYCONS", "DELAYEDROWS"], "lazy constraints"),
    **dict.fromkeys(["USERCUTS", "MODELCUTS"], "user cuts"),
    **dict.fromkeys(["PWLOBJ", "PWLNAM", "PWLCON"], "piecewise-linear terms"),
    "CSECTION": "conic constraints",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "SCENARIOS": "scenarios",
}
_DATA = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_SETTINGS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
_KEYWORDS = "|".join([*_DATA, *_SETTINGS, *_UNSUPPORTED])

# Free MPS lets data start in the first column, and keywords are legal names. A header is
# therefore told by its length: a keyword alone, or with one argument where that is allowed.
_HEADER = re.compile(
    rf"\n *+(?=[A-Za-z]{{3}})(?i:({_KEYWORDS})(?= *\n)"
    r"|(OBJSENSE?|OBJNAME|QSECTION|QCMATRIX)(?= +\S+ *\n)"
    r"|(?<=\n)(CSECTION)(?= ))"
)
_NAME_LINE = re.compile(r"^ *NAME\b(.*)", re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r"\n(?:\*| *[*$](?= |\n)).*")
_CONTENT = re.compile(r"\S.*")


@dataclass(frozen=True)
class Section:
    """`body` starts right after the keyword, which is on line `line`, and ends in a newline."""

    keyword: str
    body: str
    line: int

    def line_at(self, position: int) -> int:
        return self.line + line_at(self.body, position) - 1


def split_sections(text: str, remarks: list[str]) -> dict[str, Section]:
    text = _COMMENT.sub("\n", "\n" + text)
    headers = list(_HEADER.finditer(text))
    keywords = [header[0].strip().upper() for header in headers]
    if "ROWS" not in keywords:
        raise Refusal(
            "has no ROWS section, so it is truncated or not an MPS model (a model in LP format "
            "needs the extension .lp)"
        )
    if "ENDATA" not in keywords:
        raise Refusal("has no ENDATA line, so it may be truncated; if it is whole, add that line")
    # The text of a NAME line is free, so that line is only looked for ahead of ROWS.
    rows_start = headers[keywords.index("ROWS")].start()
    sections: dict[str, Section] = {}
    if name := _NAME_LINE.search(text, 0, rows_start):
        _add(Section("NAME", name[1] + "\n", line_at(text, name.start()) - 1), sections)
        text = text[: name.start()] + " " * len(name[0]) + text[name.end() :]
    if stray := _CONTENT.search(text, 0, headers[0].start()):
        raise Refusal(
            f"{quote(stray[0])} is in no MPS section; start a comment with *",
            line_at(text, stray.start()) - 1,
        )

    line = line_at(text, headers[0].start())
    ends = [header.start() + 1 for header in headers[1:]] + [len(text)]
    for keyword, header, end in zip(keywords, headers, ends, strict=True):
        body = text[header.end() : end]
        section = Section("OBJSENSE" if keyword == "OBJSENS" else keyword, body, line)
        line += body.count("\n")
        _add(section, sections)
    _check_complete(sections, remarks)
    return sections


def _add(section: Section, sections: dict[str, Section]) -> None:
    keyword = section.keyword
    if keyword in (*_UNSUPPORTED, "NAME") and section.body.isspace():
        return
    if keyword in _UNSUPPORTED:
        raise unsupported(f"{_UNSUPPORTED[keyword]} (section {keyword})", section.line)
    if keyword in sections:
        raise Refusal(f"a second {keyword} section; a file holds one of each", section.line)
    if "ENDATA" in sections:
        raise Refusal(f"the {keyword} section comes after ENDATA", section.line)
    sections[keyword] = section


def _check_complete(sections: dict[str, Section], remarks: list[str]) -> None:
    if "COLUMNS" not in sections:
        raise Refusal("has no COLUMNS section")
    end = sections["ENDATA"]
    if rest := _CONTENT.search(end.body):
        line = end.line_at(rest.start())
        remarks.append(f"line {line}: the text after ENDATA, from {quote(rest[0])}, is ignored")
