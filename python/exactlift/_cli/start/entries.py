"""A name with its value as a start file spells it, and the number that the spelling means."""

import math
import re
import unicodedata
from collections.abc import Container, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

Names = Container[str]

_TRUTHS = {"true": 1.0, "false": 0.0}
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ '\u2019.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
"""Digits in groups of three, such as 1,234,567.5 or 1 234,5. It captures the separator."""
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
"""1,235 is a thousand times more in one country than in the next."""
_DEBIT = re.compile(r"\(([\d., ]+)\)|([\d., ]+)-")
"""Accountants write a negative number in brackets, or with the sign behind it."""
_USUAL_MARKS = {" ": ".", ",": ".", "\t": ".", "|": ".", ";": ","}
"""The decimal mark that goes with each delimiter."""


class Entry(NamedTuple):
    name: str
    value: object
    line: int = 0
    """It is 0 in a format that has no lines."""

    def error(self, cause: str) -> ValueError:
        return ValueError(f"{at_line(self.line)}the value of {self.name!r} {cause}")


def at_line(line: int) -> str:
    return f"line {line}: " if line else ""


@lru_cache
def is_number(text: str) -> bool:
    return _as_number(text, ".") is not None


def as_numbers(entries: Sequence[Entry], delimiter: str) -> list[float]:
    """A value that can be read in two ways has the decimal mark of the file's other values, or
    else the one that goes with the delimiter. Only the other values can show it to be thousands."""
    texts = {entry.value for entry in entries if isinstance(entry.value, str)}
    doubts = {text: _EITHER_WAY.fullmatch(_plain(text)) for text in texts}
    shown = {_decimal_mark(_plain(text)) for text in texts if not doubts[text]} - {""}
    mark = next(iter(shown)) if len(shown) == 1 else _USUAL_MARKS[delimiter]
    meanings = {text: _as_number(text, mark) for text in texts}
    numbers = []
    for entry in entries:
        value = entry.value
        doubt = doubts[value] if isinstance(value, str) else None
        if doubt and doubt[1] != mark and len(shown) != 1:
            large, small = doubt[0].replace(doubt[1], ""), doubt[0].replace(doubt[1], mark)
            raise entry.error(f"is {value!r}, which is ambiguous; write {large} or {small}")
        if value in ("", None):
            raise entry.error("is missing; give it a finite number, or leave it out")
        number = meanings[value] if isinstance(value, str) else _as_number(value, mark)
        if number is None or not math.isfinite(number):
            raise entry.error(f"is {value!r:.60}; it must be a finite number")
        numbers.append(number)
    return numbers


def _plain(text: str) -> str:
    """A spreadsheet puts an apostrophe before a number that it holds as text."""
    text = unicodedata.normalize("NFKC", text) if not text.isascii() else text
    text = text.strip().removeprefix("'").replace("\u2212", "-")
    debit = _DEBIT.fullmatch(text)
    return f"-{debit[1] or debit[2]}" if debit else text


def _decimal_mark(text: str) -> str:
    """The mark that the text's own form shows, if any."""
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] in ".,":
        return ".,".replace(grouped[1], "")
    return next((mark for mark in ".," if mark in text), "")


def _as_number(value: object, mark: str) -> float | None:
    if isinstance(value, str):
        text = _plain(value)
        if text.lower() in _TRUTHS:
            return _TRUTHS[text.lower()]
        grouped = _GROUPED.fullmatch(text)
        if grouped and not (grouped[1] == mark and _EITHER_WAY.fullmatch(text)):
            text = text.replace(grouped[1], "")
        value = text.replace(",", ".")
    if isinstance(value, str | int | float):
        with suppress(ValueError, OverflowError):
            return float(value)
    return None
