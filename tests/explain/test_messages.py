"""What the user is told, through each way in."""

import gc
import json
import signal

import numpy as np
import pytest
from typer.testing import CliRunner

import exactlift
from assignment_models import each_solver, load, run
from exactlift._advice.infeasibility import why_infeasible
from exactlift._advice.task import Task
from exactlift._advice.turns import SearchInTurns
from exactlift._base.clock import Deadline
from exactlift._base.text import text_table
from exactlift._cli import app
from exactlift._model import Objective
from exactlift._search import Search
from exactlift._solvers.attachment import search_outcome
from exactlift._solvers.highs.read import read_task
from explain.named_models import INF, Model, assignment, workshop
from explain.test_loads import AWKWARD, solved


@pytest.fixture
def command(tmp_path):
    def solve(model, *options):
        path = model.write(tmp_path / "model.mps")
        result = CliRunner().invoke(app, ["solve", str(path), "--solver=highs", *map(str, options)])
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout) if "--json" in options else result.stdout

    handler = signal.getsignal(signal.SIGINT)
    yield solve
    signal.signal(signal.SIGINT, handler)


def as_task(model, **settings):
    return Task(model.constraints(), Objective(model.arrays()[0]), **settings)


def without_an_agent_for_a_job():
    model = workshop()
    for agent in range(3):
        model.columns[f"x_{agent}_4"][2] = 0
    return model


def three_that_must_stay_apart_in_two_bins():
    model = assignment(np.full((2, 3), 2), [9, 9])
    for agent, job in np.ndindex(2, 3):
        pair = f"x_{agent}_{job}", f"x_{agent}_{(job + 1) % 3}"
        model.row(f"apart_{agent}_{job}", dict.fromkeys(pair, 1), upper=1)
    return model


@pytest.mark.parametrize(
    ("model", "named", "numbered"),
    [
        (workshop([20] * 3), "constraint 'job_3' fits nowhere", "constraint 3 fits nowhere"),
        (without_an_agent_for_a_job(), "'x_0_4' is fixed at 0", "4 has no allowed place"),
        (workshop([26, 25, 25]), "'hours_2', which have room for only 76", "need at least 78"),
        (three_that_must_stay_apart_in_two_bins(), "no simple cause", "no simple cause"),
    ],
)
def test_an_infeasible_model_has_a_reason(model, named, numbered, command):
    assert numbered in model.search().reason
    reason = solved(model).reason
    assert named in reason
    assert f"status     infeasible\nreason     {reason}\n" in command(model)
    by_solver = command(model, "--cuts", "off", "--json")
    assert (by_solver["proved_by"], by_solver["reason"], by_solver["loads"]) == (
        "highs",
        reason,
        [],
    )


def with_flows(model):
    """The search declines this part."""
    flows = [model.variable(name, -1, 0, INF, False) for name in ("inflow", "outflow")]
    for name, weights in (("mix", (1, 2, 2)), ("blend", (3, -1, 2))):
        model.row(name, zip([*flows, "x_0_0"], weights, strict=True), upper=9)
    return model


@each_solver
def test_a_solvers_proof_of_infeasibility_gets_a_reason_too(solver):
    model = load(solver, as_task(workshop([26, 25, 25])))
    attachment = exactlift.attach(model, search=True, time_limit=0)
    assert run(solver, model).status == attachment.outcome.status == "infeasible"
    assert search_outcome(attachment).status != "infeasible"
    assert "which have room for only 76" in attachment.outcome.reason


@each_solver
def test_a_declined_model_has_the_loads_of_the_solvers_solution(solver):
    model = load(solver, as_task(with_flows(workshop())))
    attachment = exactlift.attach(model)
    run(solver, model)
    assert attachment.outcome.status == "declined"
    assert [load.used for load in attachment.outcome.loads[:3]] == pytest.approx([31, 30, 25])


def test_a_declined_model_is_told_of_by_name_and_with_a_remedy(command):
    words = "constraint 'mix' has several continuous variables; declare them integers"
    assert solved(with_flows(workshop())).reason.startswith(words)
    assert command(with_flows(workshop()), "--json")["reason"].startswith(words)
    model = Model()
    model.row("r", {model.variable("variable 1", -1, 0, INF): -2, model.variable("b"): 3}, upper=4)
    assert solved(model).reason == "variable 'variable 1' has no finite bounds; give it some"


@pytest.mark.parametrize(("solver", "hours"), [("cbc", 36), ("scip", 36), ("scip", 9)])
def test_a_cutoff_is_named_where_it_is_the_cause(solver, hours):
    model = load(solver, as_task(workshop([hours, 34, 30])))
    if solver == "cbc":
        model.cutoff = 100
    else:
        model.setObjlimit(100)
    attachment = exactlift.attach(model)
    assert run(solver, model).status == attachment.outcome.status == "infeasible"
    assert attachment.outcome.reason.startswith("no solution beats the cutoff of 100") == (
        hours > 9
    )


def test_a_cutoff_that_only_the_solver_applies_is_named_too():
    task = read_task(workshop().highs(objective_bound=100.0))
    assert why_infeasible(task).startswith("no solution beats the cutoff of 100; without it")


def test_a_cutoff_is_not_blamed_for_a_model_that_is_infeasible_without_it():
    search = SearchInTurns(as_task(three_that_must_stay_apart_in_two_bins(), cutoff=1), Deadline())
    search.take_turn()
    assert search.outcome.status == "infeasible"
    assert "cutoff" not in search.outcome.reason


@pytest.mark.parametrize("is_simple", [True, False])
def test_infinite_costs_are_named_where_they_are_the_cause(is_simple):
    model = workshop() if is_simple else three_that_must_stay_apart_in_two_bins()
    for name in ["x_0_1", "x_1_1", "x_2_1"] if is_simple else [model.variable("undone")]:
        model.columns[name][0] = 1e30
        model.rows["job_1"][0][name] = 1
    reason = solved(model).reason
    assert reason.startswith("every solution needs a variable whose cost is 1e30")
    assert ("'x_0_1'" if is_simple else "'undone'") in reason


def test_an_infinite_cost_is_not_blamed_for_another_cause():
    model = workshop([20] * 3)
    model.columns["x_0_3"][0] = 1e30
    assert solved(model).reason == solved(workshop([20] * 3)).reason


def test_a_proof_is_not_called_unlikely_once_it_is_there(command):
    model, random = Model(), np.random.default_rng(1)
    items = [model.variable(f"x{at}", -random.integers(10, 99)) for at in range(14)]
    for at in range(3):
        model.row(f"r{at}", zip(items, random.integers(10, 99, 14), strict=True), upper=300)
    assert "a proof is unlikely" in model.search(time_limit=0).structure
    outcome = model.search()
    assert (outcome.status, "unlikely" in outcome.structure) == ("optimal", False)
    assert "unlikely" not in command(model)


def structure(model):
    """As the search for blocks that are told apart sees it."""
    task = as_task(model)
    return Search(task.constraints, task.objective, off=["bins"]).run(0).structure


@pytest.mark.parametrize(("spelling", "opened"), [("plain", 0), ("opened", 3)])
def test_a_job_that_fills_a_capacity_is_no_opening_variable(spelling, opened):
    weights = np.random.default_rng(1).integers(20, 60, (3, 12))
    weights[:, 0] = 195
    model = assignment(weights, [200, 201, 202], spelling, costs=-weights)
    for job in range(12):
        model.rows[f"job_{job}"][1] = -INF
    gates = f" ({opened} with an opening variable)" if opened else ""
    assert structure(model).startswith(f"3 capacity constraints{gates}, linked by")


def test_a_second_resource_is_not_counted_as_a_link():
    weights = np.random.default_rng(1).integers(20, 60, (2, 3, 12))
    assert structure(assignment(weights, np.full((2, 3), 160))) == (
        "3 capacity constraints and 3 more on the same variables, linked by 12 other constraints"
    )


@pytest.mark.parametrize("most", [1, 3])
def test_jobs_that_need_several_places_are_still_jobs(most):
    weights = np.random.default_rng(1).integers(20, 60, (12, 6))
    model = assignment(weights, [200] * 12, "opened")
    for job in range(6):
        model.rows[f"job_{job}"][1:] = 7, INF
    for agent, job in np.ndindex(weights.shape):
        model.columns[f"x_{agent}_{job}"][2] = most
    assert structure(model).partition(", because ")[2] in (
        "",
        "its jobs each need several places or units",
    )


@each_solver
def test_a_solve_that_the_solver_finishes_has_not_reached_the_time_limit(solver, monkeypatch):
    real_run = Search.run
    monkeypatch.setattr(Search, "run", lambda search, *_, **__: real_run(search, 0))
    model = load(solver, as_task(workshop()))
    attachment = exactlift.attach(model)
    run(solver, model)
    outcome = attachment.outcome
    assert search_outcome(attachment).status == "time_limit"
    assert (outcome.status, outcome.reason) == ("optimal", "the proof is the solver's")
    assert [outcome.objective, outcome.bound] == pytest.approx([138, 138])
    assert [load.used for load in outcome.loads] == [31, 30, 25]


@pytest.mark.parametrize("solver", ["cbc", "highs", "scip"])
def test_names_and_loads_outlast_the_model(solver, tmp_path):
    path = str(with_flows(workshop()).write(tmp_path / "model.mps"))
    model = load(solver, as_task(workshop()))
    getattr(model, {"cbc": "read", "highs": "readModel", "scip": "readProblem"}[solver])(path)
    attachment = exactlift.attach(model)
    run(solver, model)
    getattr(model, {"cbc": "clear", "highs": "clearModel", "scip": "freeProb"}[solver])()
    del model
    gc.collect()
    first = attachment.outcome.loads[0]
    assert (first.name, first.items) == ("hours_0", ["x_0_0", "x_0_3"])


def test_no_name_is_read_until_the_loads_are():
    asked = []
    task = as_task(workshop())
    object.__setattr__(task.constraints, "row_name", lambda row: asked.append(row) or "")
    search = SearchInTurns(task, Deadline())
    search.take_turn()
    assert (search.outcome.status, "138" in repr(search.outcome), asked) == ("optimal", True, [])
    assert len(search.outcome.loads) == len(asked) == 3


def test_the_command_shows_the_loads(command, tmp_path):
    picture = tmp_path / "loads.svg"
    assert command(workshop(), "--loads", "--plot-loads", picture).endswith(
        "\nconstraint  used  capacity  items\n"
        "hours_0       31        36  x_0_0, x_0_3\n"
        "hours_1       30        34  x_1_1, x_1_4, x_1_6\n"
        "hours_2       25        30  x_2_2, x_2_5, x_2_7\n"
    )
    assert "31 of 36" in picture.read_text()
    for options in ([], ["--cuts", "off"]):
        loads = command(workshop(), "--json", *options)["loads"]
        assert (len(loads), loads[0]) == (3, {"name": "hours_0", "used": 31, "capacity": 36})


def test_the_command_says_why_there_are_no_loads(command, tmp_path):
    printed = command(workshop([9] * 3), "--loads", "--plot-loads", tmp_path / "loads.png")
    assert printed.endswith("was not written\n\nno loads, because there is no solution\n")
    assert not (tmp_path / "loads.png").exists()


def test_names_are_text_on_a_terminal():
    model = workshop([20] * 3)
    model.rows[AWKWARD] = model.rows.pop("hours_2")
    assert AWKWARD.replace("\x1b", r"\x1b") in solved(model).reason
    assert text_table(["name"], [[AWKWARD], ["a\nb\u202e"]]).splitlines()[1:] == [
        AWKWARD.replace("\x1b", r"\x1b"),
        r"a\nb\u202e",
    ]
