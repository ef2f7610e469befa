"""The loads of a solution, and how an outcome is shown and stored."""

import copy
import dataclasses
import io
import pickle
from html.parser import HTMLParser

import numpy as np
import pytest

import exactlift
from exactlift._search.plan import Plan
from explain.named_models import INF, LOAD_SPELLINGS, assignment, workshop

AWKWARD = "$x^$_<b>&\x1b[31m[red]$"


def check_loads(model, x=None):
    x = model.solution() if x is None else x
    values = dict(zip(model.columns, x, strict=True))
    loads = Plan(model.constraints(), x).loads
    assert [load.name for load in loads] == [name for name in model.rows if name in model.loads]
    for load in loads:
        weights, capacity = model.loads[load.name]
        amounts = {item: w * values[item] for item, w in weights.items() if values[item] > 1e-9}
        assert dict(zip(load.items, load.amounts, strict=True)) == pytest.approx(amounts)
        assert load.used == pytest.approx(sum(amounts.values()))
        assert load.capacity == pytest.approx(capacity(values), abs=1e-6)


@pytest.mark.parametrize("spelling", LOAD_SPELLINGS)
def test_each_capacity_has_one_true_load_in_every_spelling(spelling):
    for seed, (resources, jobs) in enumerate(
        [(1, "binary"), (3, "at_least"), (1, "quantity"), (2, "share")]
    ):
        random = np.random.default_rng(seed)
        weights = random.integers(5, 30, (resources, 4, 9))
        model = assignment(weights, random.integers(80, 100, (resources, 4)), spelling, jobs)
        check_loads(model.shuffled(random))


@pytest.mark.parametrize("spelling", ["plain", "load_row"])
def test_a_makespan_is_the_capacity_of_each_machine(spelling):
    model = assignment([[4, 5, 6, 7], [3, 8, 2, 9]], [0, 0], spelling)
    for name, (weights, _) in model.loads.items():
        model.rows[name][0][model.variable("end", 100, 0, INF, False)] = -1
        model.loads[name] = weights, lambda x: x["end"]
    check_loads(model)


def test_overtime_and_whole_trucks_add_to_a_capacity():
    model = assignment([[4, 5, 6, 7], [3, 8, 2, 9]], [5, 0])
    model.rows["hours_0"][0][model.variable("over", 1, 0, INF, False)] = -1
    model.rows["hours_1"][0][model.variable("trucks", 1, 0, INF)] = -6
    model.loads["hours_0"] = model.loads["hours_0"][0], lambda x: 5 + x["over"]
    model.loads["hours_1"] = model.loads["hours_1"][0], lambda x: 6 * x["trucks"]
    check_loads(model)


@pytest.mark.parametrize("jobs", ["binary", "quantity"])
@pytest.mark.parametrize("are_optional", [False, True])
def test_other_rows_are_no_capacities(jobs, are_optional):
    model = assignment(np.tile([14, 15, 16, 17, 13], (3, 1)), [45] * 3, "opened", jobs)
    first, second = (model.loads[f"hours_{agent}"][0] for agent in (0, 1))
    for job in range(5 * are_optional):
        model.rows[f"job_{job}"][1] = -INF
    costs = {name: column[0] + 1 for name, column in model.columns.items()}
    model.row("total", costs | {model.variable("cost", 1, -INF, INF, False): -1}, 0, 0)
    model.row("sites", {f"y_hours_{agent}": 1 for agent in range(3)}, upper=2)
    model.row("budget", {f"y_hours_{agent}": 5 + agent for agent in range(3)}, upper=13)
    model.row("order", {"y_hours_1": 1, "y_hours_0": -1}, upper=0)
    model.row("fuller", second | {item: -w for item, w in first.items()}, upper=0)
    model.row("least", first | {"y_hours_0": -10}, lower=0)
    model.row("never", {"x_2_0": 1}, upper=0)
    if jobs == "binary":
        model.row("apart", {"x_0_0": 1, "x_0_1": 1}, upper=1)
    check_loads(model)


def test_a_count_and_a_capacity_that_cannot_bind_are_capacities():
    model = assignment([[4, 5, 6, 7], [3, 8, 2, 9]], [500, 12])
    model.capacity("count", dict.fromkeys(model.loads["hours_0"][0], 1), 3)
    check_loads(model)


def test_without_names_a_load_has_positions():
    outcome = workshop().search()
    assert [(load.name, load.used, load.capacity, load.items) for load in outcome.loads] == [
        ("constraint 8", 31, 36, [0, 9]),
        ("constraint 9", 30, 34, [4, 13, 19]),
        ("constraint 10", 25, 30, [8, 17, 23]),
    ]


def test_the_loads_outlast_changes_to_the_arrays():
    arrays = [np.ascontiguousarray(part) for part in workshop().arrays()]
    outcome = exactlift.search(*arrays)
    for array in arrays:
        array[:] = 0
    assert [load.capacity for load in outcome.loads] == [36, 34, 30]


def solved(model):
    highs = model.highs()
    attachment = exactlift.attach(highs)
    highs.run()
    return attachment.outcome


def with_awkward_name():
    model = workshop()
    model.rows[AWKWARD] = model.rows.pop("hours_2")
    return solved(model)


def test_an_outcome_prints_in_a_few_lines():
    lines = repr(assignment(np.tile([2, 3], (3, 100)), [200] * 3).search()).splitlines()
    assert len(lines) == 3
    assert lines[0].startswith("Outcome(status='optimal', objective=")
    assert lines[2].strip() == "x=<600 values, 200 not 0>)"


def test_names_are_text_in_a_notebook():
    texts, tags, parser = [], set(), HTMLParser()
    parser.handle_data, parser.handle_starttag = texts.append, lambda tag, _: tags.add(tag)
    parser.feed(with_awkward_name()._repr_html_())
    assert AWKWARD.replace("\x1b", r"\x1b") in "".join(texts)
    assert tags == {"div", "table", "thead", "tbody", "tr", "th", "td", "span"}
    assert max(text.count("$") for text in texts) == 1


def test_names_are_text_in_a_picture():
    figure = with_awkward_name().plot()
    figure.savefig(io.BytesIO())  # as a formula, the name would raise an error here
    axes = figure.axes[0]
    assert axes.get_yticklabels()[2].get_text() == AWKWARD.replace("\x1b", r"\x1b")
    assert [bar.get_width() for bar in axes.patches] == [36, 34, 30]
    assert [text.get_text() for text in axes.texts] == ["31 of 36", "30 of 34", "25 of 30"]


def test_300_capacities_make_a_short_table_and_a_picture_with_few_names():
    allowed = np.eye(300, dtype=bool).repeat(2, axis=1)
    outcome = assignment(np.tile([3, 4], (300, 300)), range(7, 307), allowed=allowed).search()
    assert len(outcome.loads) == 300
    assert "and 270 more" in outcome._repr_html_()
    axes = outcome.plot().axes[0]
    assert len(axes.get_xticklabels()) == 30
    assert axes.patches[0].get_data().values == pytest.approx(700 / np.arange(7, 307))


def test_without_a_solution_there_are_no_loads():
    outcome = workshop([9, 9, 9]).search()
    assert outcome.loads == []
    assert "fits nowhere" in repr(outcome)
    assert "fits nowhere" in outcome._repr_html_()
    assert "no solution" in outcome.plot().axes[0].texts[0].get_text()


@pytest.mark.parametrize(
    "again",
    [lambda outcome: pickle.loads(pickle.dumps(outcome)), copy.deepcopy, dataclasses.replace],
)
def test_a_copy_has_the_loads(again):
    outcome = solved(workshop())
    twin = again(again(outcome))
    assert (twin.objective, twin.loads) == (138, outcome.loads)
    assert twin.loads[0].items == ["x_0_0", "x_0_3"]


def test_an_outcome_is_still_its_eight_fields():
    fields = "optimal", "", None, 1.0, 1.0, 0, 0.5, "none"
    assert dataclasses.astuple(exactlift.Outcome(*fields)) == fields
    assert exactlift.Outcome(*fields).loads == []
    assert len(dataclasses.asdict(solved(workshop()))) == len(fields)
