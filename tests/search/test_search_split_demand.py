"""Location with split demand, in each of its spellings, against HiGHS."""

import dataclasses
import math

import numpy as np
import pytest

from bench.common.data import DATA
from bench.common.linear_model import LinearModel, Row
from bench.solver_soak import routes
from bench.split.models import FURTHER_ROWS, SPELLINGS, Spelling, draw_table, read_table, write
from exactlift._advice import budget
from exactlift._search.resumable import Search, Suitability
from exactlift._solvers.backend import SolverSettings
from exactlift._solvers.highs import load

WAYS = SPELLINGS | FURTHER_ROWS


def search_of(task, **options):
    return Search(task.constraints, task.objective, **options)


def by_highs(task):
    result = load.run(load.load(task, SolverSettings()), math.inf)
    return result.status, result.objective


def check(task, outcome, optimum):
    assert outcome.status == "optimal", outcome.reason
    assert outcome.objective == outcome.bound == pytest.approx(optimum, rel=1e-9)
    assert LinearModel.of(task).holds_at(outcome.x.tolist(), 1e-9, 1e-14)
    whole = outcome.x[task.constraints.integer]
    assert (whole == whole.round()).all()


@pytest.mark.parametrize("name", WAYS)
def test_each_spelling_has_the_optimum_of_highs(name):
    task = write(draw_table(10, 20, 1), WAYS[name])
    status, optimum = by_highs(task)
    assert status == "optimal"
    for off in ([], ["repairs"]):
        search = search_of(task, off=off)
        check(task, search.run(30), optimum)
        assert search.suitability in (Suitability.SUITED, Suitability.FAR_AHEAD)
        assert search.statistics()["site nodes"] > 0


@pytest.mark.parametrize(
    ("how", "structure"),
    [
        (Spelling(big_m=True), "10 sites (10 with an opening variable) that share 20 demands"),
        (Spelling(limit=True), "that share 20 demands, and 1 other constraint"),
    ],
)
def test_the_structure_is_told_in_a_modellers_words(how, structure):
    assert search_of(write(draw_table(10, 20, 1), how)).run().structure.endswith(structure)


@pytest.mark.parametrize("how", [Spelling(), Spelling(missing=True), Spelling(plants=2)])
def test_too_little_capacity_is_infeasible(how):
    task = write(draw_table(10, 20, 1, spare=0.99), how)
    assert search_of(task).run().status == "infeasible"


def test_decimal_demands_may_fill_the_capacities_exactly():
    table = draw_table(3, 30, 1)
    table = dataclasses.replace(
        table, demands=np.full(30, 0.1), capacities=np.array([0.3, 1.1, 1.6])
    )
    task = write(table, Spelling())
    outcome = search_of(task).run()
    check(task, outcome, by_highs(task)[1])
    assert set(outcome.x[3:]) == {0, 0.1}


@pytest.mark.parametrize("how", [Spelling(), Spelling(shares=True, whole=0.3)])
def test_threads_and_slices_reach_the_same_optimum(how):
    task = write(draw_table(40, 80, 2), how)
    optimum = search_of(task).run().objective
    check(task, search_of(task, threads=3, off=["repairs"]).run(), optimum)
    for threads in (1, 3):
        search, bounds = search_of(task, threads=threads), []
        while (outcome := search.run(0.001)).status == "time_limit":
            bounds.append(outcome.bound)
        check(task, outcome, optimum)
        assert [*bounds, optimum] == sorted([*bounds, optimum])


def test_rows_that_were_scaled_and_printed_to_12_digits_are_proved():
    table = draw_table(10, 30, 3)
    large = dataclasses.replace(
        table, demands=1e5 * table.demands, capacities=1e5 * table.capacities
    )
    for each in (table, large):
        plain = write(each, Spelling(shares=True))
        model = LinearModel.of(plain)
        for at, row in enumerate(model.rows[30:]):
            row.terms = {column: float(f"{a / (at + 3):.12g}") for column, a in row.terms.items()}
        check(model.task(), search_of(model.task()).run(), search_of(plain).run().objective)


@pytest.mark.parametrize("how", [Spelling(integer=True), Spelling(integer=True, least_load=True)])
def test_integer_quantities_with_decimal_capacities_and_demands(how):
    model = LinearModel.of(write(draw_table(10, 20, 1), how))
    for row in model.rows[:20]:
        row.lower, row.upper = row.lower - 0.3, row.upper + 0.4
    for gate, row in enumerate(model.rows[20:30]):
        row.terms[gate] -= 0.5
    search = search_of(model.task())
    check(model.task(), search.run(30), by_highs(model.task())[1])
    assert 0 < search.statistics()["site nodes"] < 100


@pytest.mark.parametrize("plants", [0, 2])
@pytest.mark.parametrize(
    ("solver", "package"), [("highs", "highspy"), ("scip", "pyscipopt"), ("cbc", "mip")]
)
def test_solvers_and_the_command_return_flows_that_satisfy_the_rows(solver, package, plants):
    pytest.importorskip(package)
    task = write(draw_table(5, 20, 1), Spelling(big_m=True, decimal=True, plants=plants))
    question, optimum = routes.Question(LinearModel.of(task)), by_highs(task)[1]
    for answer in (routes.SOLVERS[solver](question, True), routes.by_command(question, solver)):
        assert answer.status == "optimal"
        assert answer.by_search or plants  # with LPs to solve, the solver may finish first
        assert question.model.holds_at(answer.x, 1e-9, 1e-14)
        assert float(question.model.value_at(answer.x)) == pytest.approx(optimum, rel=1e-9)


def test_only_a_network_gets_the_long_head_start():
    table = draw_table(10, 20, 1)
    assert search_of(write(table, Spelling())).suitability is Suitability.FAR_AHEAD
    assert search_of(write(table, Spelling(plants=2))).suitability is Suitability.SUITED
    ahead, ordinary = budget.Prospects(is_far_ahead=True), budget.Prospects()
    assert 0.5 + budget.turn_seconds(0.5, 0, 1000, ahead, budget.Remaining()) == pytest.approx(
        0.903
    )
    assert budget.turn_seconds(0.5, 0, 3 * 10**6, ahead, budget.Remaining()) > 9
    assert budget.turn_seconds(0.5, 0, 3 * 10**6, ordinary, budget.Remaining()) == 0


def test_sites_that_are_alike_are_not_told_apart():
    table = draw_table(24, 40, 1)
    parts = {
        name: np.repeat(getattr(table, name)[:4], 6, 0)
        for name in ("costs", "capacities", "openings")
    }
    task = write(dataclasses.replace(table, **parts), Spelling())
    outcome = search_of(task).run(30)
    check(task, outcome, by_highs(task)[1])
    assert outcome.nodes < 100


def test_a_model_in_which_every_site_must_open_is_not_declined():
    table = draw_table(8, 60, 1)
    table = dataclasses.replace(table, capacities=np.full(8, np.ceil(table.demands.sum() / 7.9)))
    model = LinearModel.of(write(table, Spelling(least_load=True)))
    model.rows.append(Row(dict.fromkeys(range(8), 1), lower=8))
    check(model.task(), search_of(model.task()).run(30), by_highs(model.task())[1])


def test_fixings_hold_in_the_optimum():
    task = write(draw_table(40, 80, 2), Spelling())
    search = search_of(task)
    best = search.run()
    columns, values = search.fixings()
    assert len(columns) > 0
    assert (best.x[columns] == values).all()
    model = LinearModel.of(task)
    for at, value in zip(columns, values, strict=True):
        model.columns[at].lower = model.columns[at].upper = 1 - value
        assert search_of(model.task(), cutoff=best.objective).run().status == "infeasible"
        model.columns[at].lower, model.columns[at].upper = 0, 1


@pytest.mark.skipif(not DATA.is_dir(), reason="the public models are absent")
@pytest.mark.parametrize(
    ("name", "optimum"),
    [("cap41", 1040444.375), ("cap124", 946051.325), ("capa_8000", 19240822.449)],
)
def test_published_optima(name, optimum):
    task = write(read_table(DATA / "tables" / "split" / f"{name}.txt.gz"), Spelling(shares=True))
    outcome = search_of(task).run(60)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum, abs=1e-3))
