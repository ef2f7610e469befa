"""The ways in which a user solves a model: a solver with or without `attach`, `search`, and the
command. Each solver's model is built with that solver's own interface."""

import json
import math
import signal
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
from typer.testing import CliRunner

import exactlift
from bench.common.linear_model import LinearModel
from exactlift._cli import app
from exactlift._solvers.attachment import search_outcome

SECONDS = 5.0
"""For one solve. What a route has by then is checked all the same."""


@dataclass(frozen=True)
class Question:
    model: LinearModel
    start: list[float] | None = None
    cutoff: float | None = None
    threads: int = 1
    seed: int = 0


@dataclass(frozen=True)
class Answer:
    status: str
    """Either "optimal", "infeasible", "refused", or any word for an unfinished solve."""
    x: list[float] | None = None
    objective: float | None = None
    bound: float | None = None
    by_search: bool = False
    """Whether the search proved it."""
    used_solver: bool = True
    failure: str = ""
    """The message of a command that failed, other than by refusing its input."""


def by_search(question: Question) -> Answer:
    task = question.model.task()
    given, objective = task.constraints, task.objective
    outcome = exactlift.search(
        *(objective.costs, given.matrix, given.row_lower, given.row_upper),
        *(given.col_lower, given.col_upper, given.integer),
        maximize=objective.maximise,
        offset=objective.offset,
        start=question.start,
        threads=question.threads,
        time_limit=SECONDS,
    )
    x = None if outcome.x is None else outcome.x.tolist()
    return Answer(
        outcome.status, x, outcome.objective, outcome.bound, by_search=True, used_solver=False
    )


def _solve(solver: Any, run: Callable[[], object], attached: bool) -> bool:
    """Returns whether the search had a proof."""
    attachment = exactlift.attach(solver) if attached else None
    run()
    outcome = search_outcome(attachment) if attachment else None
    return outcome is not None and outcome.status in ("optimal", "infeasible")


def by_highs(question: Question, attached: bool) -> Answer:
    model = question.model
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    highs.resetGlobalScheduler(True)  # an earlier run has fixed the number of threads
    options = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "time_limit": SECONDS}
    for name, value in (
        options | {"threads": question.threads, "random_seed": question.seed}
    ).items():
        highs.setOptionValue(name, value)
    for at, column in enumerate(model.columns):
        highs.addCol(column.cost, column.lower, column.upper, 0, [], [])
        highs.changeColIntegrality(at, highspy.HighsVarType(int(column.integer)))
    for row in model.rows:
        highs.addRow(row.lower, row.upper, len(row.terms), [*row.terms], [*row.terms.values()])
    highs.changeObjectiveOffset(model.constant)
    highs.changeObjectiveSense(highspy.ObjSense(model.sign))
    if question.cutoff is not None:
        highs.setOptionValue("objective_bound", model.sign * question.cutoff)
    if question.start is not None:
        highs.setSolution(len(question.start), [*range(len(question.start))], question.start)
    is_proved = _solve(highs, lambda: highs.run(), attached)
    status, info = highs.getModelStatus().name[1:].lower(), highs.getInfo()
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Answer(status, by_search=is_proved)
    x = list(highs.getSolution().col_value)
    return Answer(status, x, info.objective_function_value, info.mip_dual_bound, is_proved)


def by_scip(question: Question, attached: bool) -> Answer:
    import pyscipopt

    model, scip = question.model, pyscipopt.Model()
    if any(abs(column.cost) >= scip.infinity() for column in model.columns):
        return Answer("refused")
    scip.hideOutput()
    scip.setParams({"limits/time": SECONDS, "randomization/randomseedshift": question.seed})
    x = [scip.addVar("", "CI"[c.integer], c.lower, c.upper, c.cost) for c in model.columns]
    for row in model.rows:
        total = pyscipopt.quicksum(a * x[at] for at, a in row.terms.items())
        lower, upper = (side if math.isfinite(side) else None for side in (row.lower, row.upper))
        scip.addCons(pyscipopt.ExprCons(total, lower, upper))
    scip.addObjoffset(model.constant)
    if model.maximize:
        scip.setMaximize()
    if question.cutoff is not None:
        scip.setObjlimit(question.cutoff)
    if question.start is not None:
        start = scip.createSol()
        for variable, value in zip(x, question.start, strict=True):
            start[variable] = value
        scip.addSol(start)
    is_proved = _solve(scip, lambda: scip.optimize(), attached)
    if scip.getStatus() == "infeasible" or not scip.getNSols():
        return Answer(scip.getStatus(), by_search=is_proved)
    values = [scip.getVal(variable) for variable in x]
    return Answer(scip.getStatus(), values, scip.getObjVal(), scip.getDualbound(), is_proved)


def _aborts_cbc(model: LinearModel) -> bool:
    """CBC ends the whole process on such a cost."""
    return any(abs(column.cost) >= 1e25 for column in model.columns)


def by_cbc(question: Question, attached: bool) -> Answer:
    import mip

    model = question.model
    if _aborts_cbc(model):
        return Answer("refused")
    cbc = mip.Model(solver_name=mip.CBC)
    cbc.verbose, cbc.max_mip_gap, cbc.max_mip_gap_abs = 0, 0, 0
    cbc.seed, cbc.max_seconds = question.seed, SECONDS
    x = [cbc.add_var(lb=c.lower, ub=c.upper, var_type="CI"[c.integer]) for c in model.columns]
    for row in model.rows:
        total = mip.xsum(a * x[at] for at, a in row.terms.items())
        if row.lower == row.upper:
            cbc.add_constr(total == row.upper)
        else:
            cbc.add_constr(total <= row.upper)
    costs = mip.xsum(c.cost * variable for c, variable in zip(model.columns, x, strict=True))
    cbc.objective = (mip.maximize if model.maximize else mip.minimize)(costs + model.constant)
    if question.cutoff is not None:
        cbc.cutoff = question.cutoff - model.constant
    if question.start is not None:
        cbc.start = list(zip(x, question.start, strict=True))
    is_proved = _solve(cbc, lambda: cbc.optimize(), attached)
    status = cbc.status.name.lower().removeprefix("int_")
    if status not in ("optimal", "feasible"):
        return Answer(status, by_search=is_proved)
    values = [variable.x for variable in x]
    return Answer(status, values, cbc.objective_value, cbc.objective_bound, is_proved)


SOLVERS = {"highs": by_highs, "scip": by_scip, "cbc": by_cbc}


def _lp_lines(model: LinearModel) -> Iterator[str]:
    """With all digits. Each row is an equation or has only an upper side."""
    yield "maximize" if model.maximize else "minimize"
    yield from (f"{column.cost:+} x{at}" for at, column in enumerate(model.columns))
    yield f"{model.constant:+}"
    yield "subject to"
    for row in model.rows:
        yield from (f"{a:+} x{at}" for at, a in row.terms.items())
        yield f"{'=' if row.lower == row.upper else '<='} {row.upper}"
    yield "bounds"
    yield from (f"{c.lower} <= x{at} <= {c.upper}" for at, c in enumerate(model.columns))
    yield "general"
    yield from (f"x{at}" for at, column in enumerate(model.columns) if column.integer)
    yield "end"


def by_command(question: Question, solver: str) -> Answer:
    """Only HiGHS has an option for a cutoff that counts the objective's constant."""
    model = question.model
    if solver == "cbc" and _aborts_cbc(model):
        return Answer("refused")
    with tempfile.TemporaryDirectory() as folder:
        path, start, solution = (Path(folder, name) for name in ("m.lp", "start.json", "x.json"))
        path.write_text("\n".join(_lp_lines(model)))
        options = {"solver": solver, "solution": solution, "time-limit": SECONDS}
        options |= {"threads": question.threads, "seed": question.seed}
        if question.start is not None:
            start.write_text(json.dumps({f"x{at}": v for at, v in enumerate(question.start)}))
            options["start"] = start
        if question.cutoff is not None:
            options["option"] = f"objective_bound={model.sign * question.cutoff}"
        arguments = [f"--{name}={value}" for name, value in options.items()]
        ctrl_c = signal.getsignal(signal.SIGINT)
        try:
            run = CliRunner().invoke(
                app, ["solve", str(path), "--json", *arguments], catch_exceptions=False
            )
        finally:
            signal.signal(signal.SIGINT, ctrl_c)
        if run.exit_code:
            return Answer("refused", failure=run.stderr if run.exit_code != 2 else "")
        x = list(json.loads(solution.read_text()).values()) if solution.exists() else None
    fields = json.loads(run.stdout)
    is_proved = fields["proved_by"] == "search"
    return Answer(
        fields["status"],
        x,
        fields["objective"],
        fields["bound"],
        is_proved,
        not is_proved or "option" in options,
    )
