"""A model's own names. They are read only when a message or the loads need them."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from exactlift._base.text import printable

NameOf = Callable[[int], str]
"""The name of a row or a column, or "" if it has none. It may be called long after the solve, when
the user has changed the model."""


def no_name(_at: int) -> str:
    return ""


def on_demand(read: Callable[[], Sequence[str]]) -> NameOf:
    """Calls `read` once, when the first name is asked for. The list may be too short."""
    names = cache(read)
    return lambda at: names()[at] if at < len(names()) else ""


def label(name_of: NameOf, at: int) -> str:
    """For a message: the name in quotes, or else the number."""
    name = name_of(at)
    return f"'{printable(name)}'" if name else str(at)


class Names(NamedTuple):
    row: NameOf = no_name
    column: NameOf = no_name
