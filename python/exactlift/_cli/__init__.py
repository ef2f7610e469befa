"""The `exactlift` command."""

import io
import os
import sys
from contextlib import suppress
from typing import Annotated

import typer

from exactlift import __version__, simd_path
from exactlift._cli import lift, solve, strengthen

app = typer.Typer(
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(solve.solve)
app.command()(strengthen.strengthen)
app.command()(lift.lift)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"exactlift {__version__} ({simd_path()})")
        raise typer.Exit


@app.callback()
def _options(
    _version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, help="Show the version and the vector path."
        ),
    ] = False,
) -> None:
    """Solves and strengthens mixed-integer models that have knapsack constraints."""


def main() -> None:
    _open_closed_streams()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            app(prog_name="exactlift")
        finally:
            sys.stdout.flush()
    except OSError as error:
        # Whoever closes a pipe has read enough, and needs no message.
        if not isinstance(error, BrokenPipeError):
            with suppress(OSError):
                print(f"error: the output cannot be written: {error.strerror}", file=sys.stderr)
        # Python would try the same output again as it exits.
        for descriptor in (1, 2):
            _discard(descriptor)
        sys.exit(1)


def _open_closed_streams() -> None:
    """Otherwise the next file to be opened would get their output."""
    for descriptor, name in ((1, "stdout"), (2, "stderr")):
        if getattr(sys, name) is None:
            _discard(descriptor)
            setattr(sys, name, os.fdopen(descriptor, "w"))


def _discard(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
