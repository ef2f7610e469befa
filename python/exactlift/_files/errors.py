"""What this package raises and warns with."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

StrPath = str | os.PathLike[str]


class ModelFileError(ValueError):
    """A model file cannot be read or written. The message names the file and the cause."""


class ModelFileWarning(UserWarning):
    """A model file was read or written, but another program may take it in another sense."""


class Refusal(Exception):
    """The cause of a ModelFileError, raised by code that does not know the file's name."""


@contextmanager
def reporting_on(path: StrPath) -> Iterator[list[str]]:
    """Turns a Refusal into a ModelFileError, or else the list's remarks into warnings."""
    remarks: list[str] = []
    try:
        yield remarks
    except Refusal as refusal:
        raise ModelFileError(f"{os.fspath(path)}: {refusal}") from None
    for remark in remarks:
        warnings.warn(f"{os.fspath(path)}: {remark}", ModelFileWarning, stacklevel=4)


def quote(text: str) -> str:
    """Quotes a name, short enough for a message."""
    text = " ".join(text[:400].split())
    return f"'{text}'" if len(text) <= 70 else f"'{text[:67]}...'"


def quote_some(names: list[str]) -> str:
    shown = ", ".join(map(quote, names[:3]))
    return shown if len(names) <= 3 else f"{shown} and {len(names) - 3} more"
