"""Finds which row of an MPS file is the objective, and its sense."""

import re

from .errors import Refusal, quote, quote_some
from .mps_sections import Section
from .stand_ins import BLANK, restore

_SENSE = re.compile(r"(MAX|MIN)(?:IMI[SZ]E|IMUM)?", re.IGNORECASE)
_SENSE_COMMENT = re.compile(rf"\n\* *SENSE *: *{_SENSE.pattern}\b", re.IGNORECASE)


def objective_sense(text: str, section: Section | None, remarks: list[str]) -> str:
    """MAX or MIN, from the OBJSENSE section or else from the comment that PuLP writes."""
    comment = _SENSE_COMMENT.search("\n" + text)
    if section is None:
        if comment is None or comment[1].upper() == "MIN":
            return "MIN"
        remarks.append(
            f"maximising because of the comment {quote(comment[0])}, which most solvers ignore; "
            "an OBJSENSE section says the same to all"
        )
        return "MAX"
    stated = _SENSE.fullmatch(section.body.strip())
    if stated is None:
        raise Refusal(f"OBJSENSE is {quote(section.body)}; write MAX or MIN", section.line)
    sense = stated[1].upper()
    if comment and comment[1].upper() != sense:
        remarks.append(f"OBJSENSE {sense} overrides the comment {quote(comment[0])}")
    return sense


def objective_row(free_rows: list[str], section: Section | None, remarks: list[str]) -> str | None:
    """The N row that OBJNAME names, or else the first."""
    chosen = free_rows[0] if free_rows else None
    if section is not None:
        chosen = section.body.strip().replace(" ", BLANK)
        if chosen not in free_rows:
            raise Refusal(f"OBJNAME {quote(section.body)} is not an N row", section.line)
    if others := [restore(name) for name in free_rows if name != chosen]:
        remarks.append(f"N rows other than the objective are left out: {quote_some(others)}")
    return chosen
