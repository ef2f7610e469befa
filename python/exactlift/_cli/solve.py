"""`exactlift solve`."""

import math
import signal
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from exactlift import simd_path
from exactlift._advice.advice import Progress
from exactlift._advice.options import AttachOptions
from exactlift._advice.task import Task
from exactlift._base.arguments import as_seconds
from exactlift._base.clock import Deadline
from exactlift._base.plot import plot_progress
from exactlift._cli import common
from exactlift._cli.progress import ProgressDisplay
from exactlift._cli.solution_output import check_solution_path, write_solution
from exactlift._cli.solve_report import json_fields, loads_table, plan_fields, report_lines
from exactlift._cli.start import read_start
from exactlift._cuts.separator import Method
from exactlift._files import read_arrays
from exactlift._solvers.backend import SolverError, SolverSettings
from exactlift._solvers.solve import solve as solve_task
from exactlift._solvers.table import SOLVERS, default_solver

if TYPE_CHECKING:
    SolverName = StrEnum
else:
    SolverName = StrEnum("SolverName", list(SOLVERS))


class Cuts(StrEnum):
    auto = "auto"
    cover = "cover"
    exact = "exact"
    off = "off"


class Search(StrEnum):
    auto = "auto"
    on = "on"
    off = "off"


_HELP = {
    "solver": "The solver that goes on where the search does not finish. By default cbc if "
    "python-mip is installed, else highs. scip needs PySCIPOpt.",
    "cuts": "The cuts that the solver gets. cover: the quick kind. exact: the strongest kind, at "
    "more cost. auto: cover, and exact where that finds little. off: none.",
    "search": "Our own search for a proof, which runs first and then shares the time with the "
    "solver. auto: on with --cuts auto and off otherwise, so --cuts off is the solver alone.",
    "threads": "The threads for the search and the solver.",
    "gap": "The distance between value and bound, as a share of the value, that counts as optimal.",
    "solution": "Write the best solution to this .sol, .csv or .json file.",
    "start": "Start from this solution: a file from --solution, or from CBC, HiGHS or SCIP.",
    "seed": "The solver's random seed.",
    "option": "Set an option of the solver, under the solver's own name. It may be repeated.",
    "log": "Show the solver's own log, on standard error.",
    "plot": "Draw the best value and the bound over time in this .png, .svg or .pdf file.",
    "loads": "Print a table of each capacity constraint, its load and its items.",
    "plot_loads": "Draw the loads in this .png, .svg or .pdf file.",
}


def solve(
    model: common.ModelPath,
    solver: Annotated[
        SolverName | None, typer.Option(case_sensitive=False, help=_HELP["solver"])
    ] = None,
    cuts: Annotated[Cuts, typer.Option(case_sensitive=False, help=_HELP["cuts"])] = Cuts.auto,
    search: Annotated[
        Search, typer.Option(case_sensitive=False, help=_HELP["search"])
    ] = Search.auto,
    time_limit: common.TimeLimit = None,
    threads: Annotated[int, typer.Option(min=1, max=1024, help=_HELP["threads"])] = 1,
    gap: Annotated[float, typer.Option(min=0, help=_HELP["gap"])] = 0,
    solution: Annotated[Path | None, typer.Option(metavar="FILE", help=_HELP["solution"])] = None,
    start: Annotated[Path | None, typer.Option(metavar="FILE", help=_HELP["start"])] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**31 - 1, help=_HELP["seed"])] = 0,
    option: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help=_HELP["option"])
    ] = None,
    log: Annotated[bool, typer.Option("--log", help=_HELP["log"])] = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help=_HELP["plot"])] = None,
    loads: Annotated[bool, typer.Option("--loads", help=_HELP["loads"])] = False,
    plot_loads: Annotated[
        Path | None, typer.Option(metavar="FILE", help=_HELP["plot_loads"])
    ] = None,
    as_json: common.AsJson = False,
) -> None:
    """Solve a model. Ctrl-C stops early, and reports the best solution so far."""
    chosen = SOLVERS[solver.value] if solver else default_solver()
    with common.plain_messages(), common.solver_output_to_stderr():
        simd_path()  # fails here on a bad EXACTLIFT_SIMD
        if math.isnan(gap):
            raise ValueError("--gap is nan; it must be a number")
        settings = SolverSettings(seed, log, dict(map(_name_and_value, option or [])))
        if solution is not None:
            check_solution_path(solution, model)
        common.check_plot(plot)
        common.check_plot(plot_loads, "--plot-loads")
        if plot and plot_loads and plot.resolve() == plot_loads.resolve():
            raise ValueError(f"--plot and --plot-loads are both {plot}; give each its own file")
        deadline = Deadline(as_seconds("--time-limit", time_limit))
        named = read_arrays(model)
        constraints, objective, names = named.constraints, named.objective, named.column_names
        x = None if start is None else read_start(start, named, deadline)
        task = Task(constraints, objective, gap=min(gap, 1e20), threads=threads, start=x)

        signal.signal(signal.SIGINT, lambda *_: deadline.interrupt.request())
        progress, reading_seconds = ProgressDisplay(deadline), deadline.elapsed()
        try:
            with progress.shown(wanted=not log):
                options = _options(cuts, search)
                answer = solve_task(task, chosen, settings, options, deadline, progress.watch)
        except SolverError as error:
            raise common.fail(error, 1) from None
        seconds, result = deadline.elapsed() - reading_seconds, answer.result
        progress.finish(Progress(result.objective, result.bound))

    fields = json_fields(answer, chosen, objective, seconds)
    try:
        with common.plain_messages():
            if solution is not None and answer.x is not None:
                write_solution(solution, list(names), answer.x, objective.value_at(answer.x))
            if plot is not None:
                common.save_plot(plot_progress(progress.history, model.name), plot)
            if plot_loads is not None and answer.x is not None:
                common.save_plot(answer.outcome.plot(), plot_loads)
    finally:  # a full disk must not cost the answer too
        if as_json:
            common.print_json(fields | plan_fields(answer))
        else:
            lines = {"model": model, **report_lines(fields, answer)}
            if solution is not None and answer.x is None:
                lines["solution"] = f"there is none, so {solution} was not written"
            if plot_loads is not None and answer.x is None:
                lines["picture"] = f"there is no solution, so {plot_loads} was not written"
            common.print_report(lines)
            if loads:
                print(f"\n{loads_table(answer)}")


def _options(cuts: Cuts, search: Search) -> AttachOptions:
    searches = cuts == Cuts.auto if search == Search.auto else search == Search.on
    if cuts == Cuts.off:
        return AttachOptions(max_rounds=0, search=searches)
    return AttachOptions(method=cast(Method, cuts.value), search=searches)


def _name_and_value(option: str) -> tuple[str, str]:
    name, equals, value = option.partition("=")
    if not (name.strip() and equals):
        raise ValueError(f"--option is {option!r}; write it as NAME=VALUE")
    return name.strip(), value.strip()
