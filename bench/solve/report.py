"""Tables and the plot of the end-to-end benchmark."""

import itertools
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bench.common.data import is_optimum
from bench.common.runner import Job, Results
from bench.common.solving import seconds_to_prove
from bench.common.tables import geometric_mean, print_table
from bench.solve.lists import CP_SAT, HALVES, SETTINGS, VARIANTS, models
from exactlift._solvers.table import SOLVERS

Seconds = dict[Job, float]


def report(results: Results, kinds: list[str], limit: float, plots: Path) -> None:
    seconds = {job: seconds_to_prove(result, limit) for job, result in results.items()}
    solvers = [solver for solver in SOLVERS if any(job[0] == solver for job in results)]
    for kind in kinds:
        _print_speed_ups(seconds, solvers, kind, limit)
    if "other" in kinds:
        _print_variants(seconds, solvers)
        _print_cost_of_search(results, solvers)
    if "assignment" in kinds:
        _print_solved_over_time(seconds, solvers, limit)
        _plot(seconds, solvers, limit).savefig(plots / "solved.png", dpi=90)
    _print_wrong_results(results)
    _print_slow_runs(seconds)


def _select(
    seconds: Seconds, solver: str, kind: str, halves: tuple[str, ...], setting: str
) -> list[float]:
    names = {name for half in halves for name in models(solver, kind, half)}
    return [
        t for job, t in seconds.items() if (job[0], job[3]) == (solver, setting) and job[1] in names
    ]


def _print_speed_ups(seconds: Seconds, solvers: list[str], kind: str, limit: float) -> None:
    """Means are geometric, with a shift of 1 s. A run that was stopped counts as the limit."""
    lines = []
    for solver, halves in itertools.product(solvers, (*((half,) for half in HALVES), HALVES)):
        runs = {setting: _select(seconds, solver, kind, halves, setting) for setting in SETTINGS}
        means = {setting: geometric_mean(times, 1) for setting, times in runs.items() if times}
        label = halves[0] if len(halves) == 1 else "both"
        for setting, mean in means.items():
            solved = f"{sum(time < limit for time in runs[setting])} of {len(runs[setting])}"
            speed_up = means["alone"] / mean if "alone" in means else ""
            lines.append([SOLVERS[solver].title, label, SETTINGS[setting], solved, mean, speed_up])
    header = ["Solver", "Half", "Setting", "Solved", "Seconds", "Speed-up"]
    print_table(f"The {kind} list", header, lines)


def _print_solved_over_time(seconds: Seconds, solvers: list[str], limit: float) -> None:
    marks = 0.1, 1, 10, limit
    titles = {solver: SOLVERS[solver].title for solver in solvers} | {CP_SAT: "CP-SAT"}
    lines = [
        [
            title,
            label,
            *(sum(time < mark for time in runs) for mark in marks),
            geometric_mean(runs, 1),
        ]
        for setting, label in SETTINGS.items()
        for solver, title in titles.items()
        if (runs := _select(seconds, solver, "assignment", HALVES, setting))
    ]
    header = ["Solver", "Setting", *(f"{mark:g} s" for mark in marks), "Seconds"]
    print_table("Runs of the assignment list that are proved within", header, lines)


def _print_cost_of_search(results: Results, solvers: list[str]) -> None:
    """Chance in the solver's path would drown so small a difference between two runs. So this
    compares each run with itself, less the search's time."""
    finished = {job: result for job, result in results.items() if result}
    whole = {job: result["seconds"] for job, result in finished.items()}
    rest = {job: whole[job] - result.get("search_seconds", 0) for job, result in finished.items()}
    for solver in solvers:
        runs = [_select(seconds, solver, "other", HALVES, "attach") for seconds in (whole, rest)]
        if runs[0]:
            cost = geometric_mean(runs[0], 1) / geometric_mean(runs[1], 1) - 1
            print(f"In {SOLVERS[solver].title} the search adds {cost:.1%} on the other list.")


def _print_variants(seconds: Seconds, solvers: list[str]) -> None:
    lines = []
    for variant, solver in itertools.product(VARIANTS, solvers):
        cases = [job[:3] for job in seconds if (job[0], job[3]) == (solver, variant)]
        settings = "alone", "cuts", variant
        if cases and all((*cases[0], setting) in seconds for setting in settings):
            means = [geometric_mean((seconds[*case, s] for case in cases), 1) for s in settings]
            lines.append([f"`{variant}`", SOLVERS[solver].title, len(cases), *means])
    if lines:
        print_table(
            "Seconds", ["Variant", "Solver", "Runs", "No cuts", "Default", "Variant"], lines
        )


def _plot(seconds: Seconds, solvers: list[str], limit: float) -> Figure:
    figure = Figure(figsize=(11, 3.5), layout="constrained")
    for axes, solver in zip(figure.subplots(1, 3, sharey=True), solvers, strict=False):
        curves = [(solver, setting, label, "-") for setting, label in SETTINGS.items()]
        for who, setting, label, style in [*curves, (CP_SAT, "alone", "CP-SAT alone", "k:")]:
            if not (runs := _select(seconds, who, "assignment", HALVES, setting)):
                continue
            done = sorted(time for time in runs if time < limit)
            counts = [*range(len(done) + 1), len(done)]
            axes.step([0, *done, limit], counts, style, where="post", label=label)
        axes.set(title=SOLVERS[solver].title, xlabel="seconds")
        axes.set_xscale("symlog", linthresh=0.1)
        axes.set_xticks([0, 0.1, 1, 10, limit], ["0", "0.1", "1", "10", f"{limit:g}"])
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("runs proved optimal")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _print_wrong_results(results: Results) -> None:
    wrong = [
        job
        for job, result in results.items()
        if result
        and not (result["status"] == "optimal" and is_optimum(job[1], result["objective"]))
    ]
    print(f"\nRuns that ended with another result than the known optimum: {wrong or 'none'}")


def _print_slow_runs(seconds: Seconds) -> None:
    slow = [
        job
        for job, time in seconds.items()
        if job[3] in ("attach", "solve") and time > 2 * seconds.get((*job[:3], "cuts"), time) + 1
    ]
    print(f"Runs that took over twice their time with the cuts alone, plus 1 s: {slow or 'none'}")
