"""`exactlift solve`."""

import signal
from enum import StrEnum
from typing import Annotated

import typer

from exactlift import simd_path
from exactlift._base.arguments import as_seconds
from exactlift._cli import common
from exactlift._files import read_model
from exactlift._solvers.base import Settings, SolverError
from exactlift._solvers.solve import default_solver
from exactlift._solvers.solve import solve as solve_model


class Solver(StrEnum):
    cbc = "cbc"
    highs = "highs"
    scip = "scip"


class Cuts(StrEnum):
    auto = "auto"
    cover = "cover"
    exact = "exact"
    off = "off"


def solve(
    model: common.ModelPath,
    solver: Annotated[
        Solver | None,
        typer.Option(case_sensitive=False, help="By default cbc if it is installed, else highs."),
    ] = None,
    cuts: Annotated[Cuts, typer.Option(case_sensitive=False, help="The cuts to add.")] = Cuts.auto,
    time_limit: common.TimeLimit = None,
    threads: Annotated[int, typer.Option(min=1, max=1024, help="The solver's threads.")] = 1,
    gap: Annotated[float, typer.Option(min=0, help="The relative gap that counts as optimal.")] = 0,
    as_json: common.AsJson = False,
) -> None:
    """Solve a model with knapsack cuts."""
    name = solver.value if solver else default_solver()
    # Nothing is lost by ending at once, and Python cannot interrupt a solver.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with common.plain_messages(), common.solver_output_to_stderr():
        path = simd_path()
        settings = Settings(as_seconds("--time-limit", time_limit), threads, gap)
        keywords = None if cuts == Cuts.off else {"method": cuts.value}
        try:
            solution = solve_model(read_model(model), name, settings, keywords)
        except SolverError as error:
            raise common.fail(error, 1) from None

    outcome, stats = solution.outcome, solution.stats
    fields = {
        "status": outcome.status,
        "solver": name,
        "objective": outcome.objective,
        "bound": outcome.bound,
        "cuts": stats.cuts,
        "seconds": solution.seconds,
    }
    if as_json:
        common.print_json({**fields, "separation_seconds": stats.seconds, "simd": path})
        return
    report = {"model": model, **fields, "seconds": f"{solution.seconds:.2f}"}
    if cuts != Cuts.off:
        report["cuts"] = f"{stats.cuts}, in {stats.seconds:.2f} s on the {path} path"
        report["rows"] = common.describe_rows(stats)
    common.print_report(report)
