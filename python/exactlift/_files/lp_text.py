"""Checks and cleans LP text for the parser, keeping its line numbers."""

import re

from .errors import Refusal, line_at, quote, unsupported
from .stand_ins import CLOSE_BRACKET, GUARD, OPEN_BRACKET

NAME_CHARACTER = r"[^\s\\:+\-*^<>=\[\]]"
LOOKALIKES = "\u2212\u2013\u2014\u2264\u2265\u00d7"

_SECTIONS = {
    "objective": "minimize minimise minimum min maximize maximise maximum max",
    "constraints": "st s.t. st.",
    "bounds": "bounds bound",
    "general": "general generals gen integer integers",
    "binary": "binary binaries bin",
    "other": "semi semis sos end",
}
SECTION_WORDS = {word: kind for kind, words in _SECTIONS.items() for word in words.split()}

_HEADER = re.compile(
    rf"\n *+(?=[A-Za-z])(?i:subject +to|such +that|({'|'.join(map(re.escape, SECTION_WORDS))}))"
    rf"(?!{NAME_CHARACTER}| *:)"
)
_COMMENT = re.compile(r"\\.*")
_SUBSCRIPTS = re.compile(
    rf"\[(?<={NAME_CHARACTER}\[){NAME_CHARACTER}*+\](?:\[{NAME_CHARACTER}*+\])*"
)
_HIDE_BRACKETS = str.maketrans("[]", OPEN_BRACKET + CLOSE_BRACKET)
_UNSUPPORTED_SECTION = re.compile(
    r"\n *+(?=[A-Za-z])"
    r"(?i:(lazy +constraints)|(user +cuts)|(general +constraints|gencons)|(pwlobj|pwl)"
    r"|(m(?:ax|in)\w* +multi-objectives)|(scenario(?: +\w+)?)|(semi-integers?)) *\n"
)
_SECTION_FEATURES = (
    "lazy constraints",
    "user cuts",
    "general constraints",
    "piecewise-linear terms",
    "multiple objectives",
    "scenarios",
    "semi-integer columns",
)
_UNSUPPORTED_SIGNS = {
    "::": "SOS constraints",
    "->": "indicator constraints",
    "^": "quadratic terms",
}
_EMPTY_SOS = re.compile(r"\n *+(?i:sos)(?=\s++(?i:end)\s*+\Z)")
_SHORT_INTEGERS = re.compile(r"\n(?i:ints?)(?= *\n)")
_CONSTANT = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?+[0-9]++)?+"
_RIGHT_HAND_SIDE = re.compile(rf"[<>=][-+\s]*+{_CONSTANT}")
_LEFT_CONSTANT = re.compile(rf"[-+:\s]({_CONSTANT})\s*+[-+<>=]")


def clean_lp(text: str) -> str:
    # The leading newline lets patterns find a line's start by a plain character, which is fast.
    text = "\n" + _COMMENT.sub("", text)
    _check_whole(text)
    text = _SUBSCRIPTS.sub(lambda found: found[0].translate(_HIDE_BRACKETS), text)
    _check_linear(text)
    for lookalike in LOOKALIKES:
        if lookalike in text:
            raise Refusal(
                f"{quote(lookalike)} would be taken for part of a name; type -, <=, >= or * "
                "in ASCII",
                _line(text, text.index(lookalike)),
            )
    _check_no_left_constant(text)
    text = _EMPTY_SOS.sub("\n", text)
    # HiGHS forgets all row names if one looks like those it gives to unnamed rows.
    return text[1:].replace("HiGHS_R", GUARD + "HiGHS_R")


def section_text(text: str, *kinds: str) -> str:
    """The bodies of the sections of those kinds, which are keys of `_SECTIONS`."""
    parts = _HEADER.split("\n" + text)
    return "\n".join(
        body
        for word, body in zip(parts[1::2], parts[2::2], strict=True)
        if SECTION_WORDS[(word or "st").lower()] in kinds
    )


def _line(text: str, position: int) -> int:
    return line_at(text, position) - 1


def _check_whole(text: str) -> None:
    if text.isspace():
        raise Refusal("the file is empty but for comments")
    start = len(text) - len(text.lstrip())
    if not _HEADER.match(text, text.rindex("\n", 0, start)):
        first_line = text[start : text.index("\n", start)]
        raise Refusal(
            f"{quote(first_line)} is not Minimize or Maximize, so this is not a model in CPLEX LP "
            "format (comments start with \\, and MPS needs the extension .mps)",
            _line(text, start),
        )
    if not re.search(r"\n *+(?i:end)\s", text):
        raise Refusal("has no End line, so it may be truncated; if it is whole, add that line")


def _check_linear(text: str) -> None:
    if found := _UNSUPPORTED_SECTION.search(text):
        feature = _SECTION_FEATURES[(found.lastindex or 1) - 1]
        raise unsupported(feature, _line(text, found.start() + 1))
    for sign, feature in _UNSUPPORTED_SIGNS.items():
        if sign in text:
            raise unsupported(feature, _line(text, text.index(sign)))
    if "[" in text:
        position = text.index("[")
        if re.match(NAME_CHARACTER, text[position - 1]):
            raise Refusal(
                "a name has a blank or an operator between its brackets; rename it, or use MPS",
                _line(text, position),
            )
        raise unsupported("quadratic terms", _line(text, position))
    if found := _SHORT_INTEGERS.search(text):
        raise Refusal(
            f"{quote(found[0])} would be taken for a column; the section is called General",
            _line(text, found.start() + 1),
        )


def _check_no_left_constant(text: str) -> None:
    """HiGHS drops such a constant, and its warning can be crowded out by ten harmless ones."""
    rows = _RIGHT_HAND_SIDE.sub("=", section_text(text, "constraints"))
    for found in _LEFT_CONSTANT.finditer(rows):
        if float(found[1]) != 0:
            start = rows.rfind("\n", 0, found.start(1)) + 1
            raise Refusal(
                f"the constant {found[1]} stands left of a comparison, in "
                f"{quote(rows[start : found.end()])}; move it to the right-hand side, and write "
                "a two-sided row as two rows or in MPS"
            )
