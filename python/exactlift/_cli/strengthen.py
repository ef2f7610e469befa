"""`exactlift strengthen`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import exactlift
from exactlift._base.arguments import as_seconds
from exactlift._cli import common
from exactlift._files import check_output, check_writable, read_model, write_model

_ENDINGS = {
    "converged": "no cut is left",
    "stalled": "the bound has stalled",
    "rounds": "the round limit is reached",
    "time_limit": "the time limit is reached",
    "interrupted": "interrupted",
    "infeasible": "the model is infeasible",
    "unbounded": "the LP is unbounded or infeasible",
    "lp_failed": "HiGHS could not solve the LP",
}


class Cuts(StrEnum):
    auto = "auto"
    cover = "cover"
    exact = "exact"


def strengthen(
    model: common.ModelPath,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="The MPS or LP file to write. Without it, only the bound is reported.",
        ),
    ] = None,
    cuts: Annotated[
        Cuts,
        typer.Option(
            case_sensitive=False,
            help="cover: the quick kind, until none is left. exact: the strongest kind, until none "
            "is left. auto: both kinds, totals and tightened big Ms, until the bound stalls.",
        ),
    ] = Cuts.auto,
    rounds: Annotated[int | None, typer.Option(min=0, help="Stop after so many rounds.")] = None,
    time_limit: common.TimeLimit = None,
    groups: Annotated[
        bool, typer.Option("--groups", help="Use constraints of the form 'at most one of' as well.")
    ] = False,
    totals: Annotated[
        bool | None,
        typer.Option(
            "--totals/--no-totals",
            help="Also cut sums of capacity constraints, as in location models. By default with "
            "--cuts auto alone.",
        ),
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the bound by round in this file.")] = None,
    as_json: common.AsJson = False,
) -> None:
    """Write the model plus its binding cuts, for any solver to read."""
    from rich.console import Console

    with common.plain_messages(), common.solver_output_to_stderr():
        seconds = as_seconds("--time-limit", time_limit)
        if output is not None:
            check_output(output, model)
        common.check_plot(plot)
        highs = read_model(model)
        if output is not None:
            check_writable(highs, output)
        with Console(stderr=True).status("solving the LP") as status:
            result = exactlift.strengthen(
                highs,
                method=cuts.value,
                max_rounds=rounds,
                time_limit=seconds,
                progress=lambda number, bound, count: status.update(
                    f"round {number}   bound {bound:.10g}   cuts {count}"
                ),
                groups=groups,
                totals=cuts == Cuts.auto if totals is None else totals,
            )
        if output is not None:
            write_model(highs, output)
        if plot is not None:
            common.save_plot(result.plot(model.name), plot)

    first, last = (result.bounds[0], result.bounds[-1]) if result.bounds else (None, None)
    if as_json:
        common.print_json(
            {
                "lp_bound": first,
                "bound": last,
                "rounds": result.rounds,
                "cuts": len(result.cuts),
                "converged": result.outcome == "converged",
                "seconds": result.seconds,
                "separation_seconds": result.stats.seconds,
                "lp_seconds": result.lp_seconds,
                "outcome": result.outcome,
                "usable_rows": result.stats.usable_rows,
                "skipped_rows": result.stats.skipped,
                "limit_hits": result.stats.limit_hits,
            }
        )
        return
    common.print_report(
        {
            "model": model,
            "constraints": common.describe_rows(result.stats),
            "LP bound": first,
            "bound": last,
            "rounds": f"{result.rounds}; {_ENDINGS[result.outcome]}",
            "seconds": f"{result.seconds:.2f}, of which {result.stats.seconds:.2f} in separation",
            "cuts": len(result.cuts),
            "written": output or "nothing; name a file with -o",
        }
    )
