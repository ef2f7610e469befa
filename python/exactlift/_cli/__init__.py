"""The `exactlift` command."""

import io
import sys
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
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="exactlift")
