"""What the commands share: options, errors and output."""

import ctypes
import json
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from exactlift._base.extras import MissingExtraError, require
from exactlift._base.output import obstacle_to_writing
from exactlift._base.text import format_number as format_number
from exactlift._base.text import printable
from exactlift._cuts.cut import Stats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BAD_INPUT = 2
INTERRUPTED = 130

ModelPath = Annotated[
    Path, typer.Argument(metavar="MODEL", help="An MPS or LP file, or a .gz of one.")
]
TimeLimit = Annotated[float | None, typer.Option(metavar="S", help="Stop after so many seconds.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]

_SKIP_REASONS = {
    "redundant": "that can never bind",
    "continuous": "without a free integer variable",
    "unbounded_column": "with an unbounded variable",
    "integral": "that cannot be strengthened",
    "infeasible": "that nothing satisfies",
    "too_large": "with numbers that are too large",
}


def fail(error: object, code: int) -> typer.Exit:
    print(f"error: {error}", file=sys.stderr)
    return typer.Exit(code)


@contextmanager
def plain_messages() -> Iterator[None]:
    """Turns warnings and bad input into one line each on standard error."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)
        try:
            yield
        except (ValueError, OSError, MissingExtraError) as error:
            raise fail(error, BAD_INPUT) from None
        except MemoryError:
            raise fail("out of memory", 1) from None
        except KeyboardInterrupt:
            raise fail("interrupted", INTERRUPTED) from None


@contextmanager
def solver_output_to_stderr() -> Iterator[None]:
    """Solvers print from C even when told not to, which would spoil our own output."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


def check_plot(path: Path | None, flag: str = "--plot") -> None:
    """Fails before the work, rather than after it."""
    if path is None:
        return
    require("matplotlib")
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"{flag} is {path}; it must end in .png, .svg or .pdf")
    if obstacle := obstacle_to_writing(path, None):
        raise ValueError(f"{flag} {path}: {obstacle}")


def save_plot(figure: "Figure", path: Path) -> None:
    figure.savefig(path, dpi=150)


def print_json(fields: Mapping[str, object]) -> None:
    print(json.dumps(fields, allow_nan=False))


def format_gap(gap: float | None) -> str:
    return "none" if gap is None else f"{100 * gap:.0f}%" if gap >= 1 else f"{100 * gap:.3g}%"


def print_report(lines: Mapping[str, object]) -> None:
    width = max(map(len, lines)) + 2
    for label, value in lines.items():
        text = format_number(value) if isinstance(value, float | None) else printable(str(value))
        print(f"{label:{width}}{text}")


def describe_rows(stats: Stats) -> str:
    text = f"{stats.usable_rows} usable"
    if stats.skipped:
        reasons = (f"{count} {_SKIP_REASONS[reason]}" for reason, count in stats.skipped.items())
        text += f"; skipped {', '.join(reasons)}"
    if stats.limit_hits:
        text += f"; the work limit stopped a constraint {stats.limit_hits} times"
    return text
