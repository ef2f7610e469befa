"""Tables and the plot of the end-to-end benchmark."""

import itertools
from pathlib import Path

from matplotlib.figure import Figure

from bench.common.data import is_optimum, known_values
from bench.common.runner import Job, Results
from bench.common.tables import geometric_mean, print_table
from bench.solve.lists import FRONTIER, HALVES, SOLVERS, VARIANTS, models

Seconds = dict[Job, float]

_NAMES = {"cbc": "CBC", "scip": "SCIP", "highs": "HiGHS"}


def report(results: Results, kinds: list[str], limit: float, plots: Path) -> None:
    seconds = {
        job: min(limit, result["seconds"]) if result and result["status"] == "optimal" else limit
        for job, result in results.items()
    }
    solvers = [solver for solver in SOLVERS if any(job[0] == solver for job in results)]
    for kind in kinds:
        _print_speed_ups(seconds, solvers, kind, limit)
    if "other" in kinds:
        _print_variants(seconds, solvers)
    if "assignment" in kinds:
        _plot(seconds, solvers, limit).savefig(plots / "solved.png", dpi=90)
    _print_details(results)


def _select(
    seconds: Seconds, solver: str, kind: str, halves: tuple[str, ...], setting: str
) -> list[float]:
    names = {name for half in halves for name in models(solver, kind, half)}
    return [
        t for job, t in seconds.items() if (job[0], job[3]) == (solver, setting) and job[1] in names
    ]


def _print_speed_ups(seconds: Seconds, solvers: list[str], kind: str, limit: float) -> None:
    lines = []
    for solver, halves in itertools.product(solvers, (*((half,) for half in HALVES), HALVES)):
        both = [_select(seconds, solver, kind, halves, setting) for setting in ("off", "on")]
        off, on = (geometric_mean(runs, 1) for runs in both)
        solved = " / ".join(str(sum(time < limit for time in runs)) for runs in both)
        label = halves[0] if len(halves) == 1 else "both"
        lines.append([_NAMES[solver], label, len(both[0]), solved, off, on, off / on])
    header = ["Solver", "Half", "Runs", "Solved without / with", "Without, s", "With, s"]
    print_table(f"The {kind} list", [*header, "Speed-up"], lines)


def _print_variants(seconds: Seconds, solvers: list[str]) -> None:
    lines = []
    for variant, solver in itertools.product(VARIANTS, solvers):
        cases = [job[:3] for job in seconds if (job[0], job[3]) == (solver, variant)]
        settings = "off", "on", variant
        means = [geometric_mean((seconds[*case, s] for case in cases), 1) for s in settings]
        lines.append([f"`{variant}`", _NAMES[solver], len(cases), *means])
    print_table("Seconds", ["Variant", "Solver", "Runs", "No cuts", "Default", "Variant"], lines)


def _plot(seconds: Seconds, solvers: list[str], limit: float) -> Figure:
    figure = Figure(figsize=(11, 3.5), layout="constrained")
    for axes, solver in zip(figure.subplots(1, 3, sharey=True), solvers, strict=False):
        for setting, label in (("off", "the solver alone"), ("on", "with exactlift")):
            runs = _select(seconds, solver, "assignment", HALVES, setting)
            done = sorted(time for time in runs if time < limit)
            counts = [*range(len(done) + 1), len(done)]
            axes.step([0, *done, limit], counts, where="post", label=label)
        axes.set(title=_NAMES[solver], xlabel="seconds")
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("assignment and location runs solved")
    figure.axes[0].legend(loc="lower right")
    return figure


def _print_details(results: Results) -> None:
    finished = {job: result for job, result in results.items() if result}
    frontier = [
        [job[1], job[3], known_values()[job[1]]["objective"]]
        + [result[key] for key in ("status", "objective", "bound", "seconds")]
        for job, result in finished.items()
        if job[1] in FRONTIER
    ]
    if frontier:
        header = ["Model", "Cuts", "Best known", "Status", "Objective", "Bound", "Seconds"]
        print_table("SCIP at 10 minutes", header, frontier)
    wrong = [
        job
        for job, result in finished.items()
        if result["status"] != "time_limit"
        and not (result["status"] == "optimal" and is_optimum(job[1], result["objective"]))
    ]
    print(f"\nRuns that ended with another result than the known optimum: {wrong or 'none'}")
