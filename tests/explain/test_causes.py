"""Each stated cause is checked by SciPy: its rows alone, with the bounds, have no solution."""

import re

import numpy as np
import pytest

from exactlift._search.explanation import simple_cause
from explain.named_models import INF, LOAD_SPELLINGS, Model, assignment, workshop


def checked(model):
    """The cause, and the names of its rows."""
    cause = simple_cause(model.constraints())
    assert cause is not None
    assert model.solution(cause.rows) is None, cause.text
    names = {list(model.rows)[row] for row in cause.rows}
    mentioned = set(re.findall(r"'(.*?)'", cause.text)) - set(model.columns)
    assert mentioned <= names
    assert mentioned == names or " more" in cause.text
    return cause.text, names


def too_large(random, spelling):
    weights = random.integers(5, 20, (3, 8))
    weights[:, 5] = random.integers(91, 99, 3)
    return assignment(weights, [90, 80, 70], spelling), "the job of constraint 'job_5'"


def too_little_in_all(random, spelling):
    weights = random.uniform(20, 30, (4, 12)).round(2)
    return assignment(weights, [59, 58, 60, 57], spelling), "the 12 jobs of"


def a_crowded_corner(random, spelling):
    weights, allowed = random.integers(21, 30, (5, 14)), np.ones((5, 14), bool)
    allowed[2:, 3:8] = False
    model = assignment(weights, [50, 52, 200, 200, 200], spelling, allowed=allowed)
    return model, "the 5 jobs of"


def bins_too_few(random, spelling):
    weights = np.tile(random.integers(30, 45, 11), (3, 1))
    return assignment(weights, [100] * 3, spelling, "at_least"), "room for only"


def large_items(random, spelling):
    weights = np.tile([*random.integers(51, 60, 5), 3, 4], (4, 1))
    return assignment(weights, [100] * 4, spelling), "need 5 places of over 1/2 of a capacity"


def one_of_three_resources(random, spelling):
    weights = random.integers(10, 20, (3, 1, 9)).repeat(3, axis=1)
    return assignment(weights, [[90] * 3, [29] * 3, [80] * 3], spelling), "'memory_0'"


def split_quantities(random, spelling):
    demands = np.tile(random.integers(40, 90, 7), (3, 1))
    sizes = np.array([0.5, 0.3, 0.19]) * demands[0].sum()
    return assignment(demands, sizes, spelling, "quantity"), f"need {demands[0].sum()} in"


def split_shares_on_few_lanes(random, spelling):
    allowed = np.ones((4, 9), bool)
    allowed[1:, :3] = False
    demands = np.tile(random.integers(40, 60, 9), (4, 1))
    model = assignment(demands, [110, 400, 400, 400], spelling, "share", allowed)
    return model, "the 3 jobs of"


KINDS = [
    *(too_large, too_little_in_all, a_crowded_corner, bins_too_few, large_items),
    *(one_of_three_resources, split_quantities, split_shares_on_few_lanes),
]


@pytest.mark.parametrize("kind", KINDS)
def test_the_cause_is_found_in_every_spelling_and_is_infeasible_by_itself(kind):
    # A switch that may be off leaves its row no limit, so only several rows together show a cause.
    for seed, spelling in enumerate(s for s in LOAD_SPELLINGS if s != "switch"):
        random = np.random.default_rng(seed)
        model, words = kind(random, spelling)
        text, _ = checked(model.shuffled(random))
        assert words in text or (spelling == "scaled" and kind is split_quantities), spelling


def test_a_job_that_fits_nowhere_shows_its_nearest_misses():
    text, rows = checked(workshop([20, 21, 19]))
    assert text == (
        "the job of constraint 'job_3' fits nowhere: "
        "variable 'x_1_3' needs 22 in constraint 'hours_1', which has room for only 21; "
        "variable 'x_0_3' needs 23 in constraint 'hours_0', which has room for only 20; "
        "variable 'x_2_3' needs 22 in constraint 'hours_2', which has room for only 19"
    )
    assert rows == {"job_3", "hours_0", "hours_1", "hours_2"}


def test_a_shortage_names_only_the_jobs_and_capacities_that_make_it():
    allowed = np.array([[1, 1, 1, 0], [1, 1, 1, 1], [0, 0, 0, 1]], bool)
    model = assignment([[6, 6, 7, 1], [7, 6, 8, 1], [1, 1, 1, 1]], [9, 9, 50], allowed=allowed)
    assert checked(model)[0] == (
        "the 3 jobs of constraints 'job_0', 'job_1' and 'job_2' need at least 19 in "
        "constraints 'hours_0' and 'hours_1', which have room for only 18"
    )


@pytest.mark.parametrize("how", ["no variable", "bounds", "rows", "one row", "closed sites"])
def test_a_job_with_no_allowed_place(how):
    allowed = np.ones((3, 4), bool)
    allowed[:, 2] = how != "no variable"
    allowed[0, 2] = False
    model = assignment(np.full((3, 4), 5), [30] * 3, "links", allowed=allowed)
    for agent in (1, 2):
        if how == "bounds":
            model.columns[f"x_{agent}_2"][2] = 0
        elif how == "rows":
            model.row(f"not_{agent}", {f"x_{agent}_2": 1}, 0, 0)
        elif how == "closed sites":
            model.row(f"shut_{agent}", {f"y_hours_{agent}": 1}, upper=0)
    if how == "one row":
        model.row("never", {"x_1_2": 1, "x_2_2": 1}, upper=0)
    assert checked(model)[0].startswith("the job of constraint 'job_2' has no allowed place")


@pytest.mark.parametrize(("prices", "most", "room"), [([1] * 4, 2, 90), ([5, 4, 3, 2], 5, 62.5)])
def test_a_limit_on_the_sites_is_a_part_of_the_cause(prices, most, room):
    model = assignment(np.full((4, 10), 10), [50, 40, 37.5, 25], "opened")
    model.row("sites", {f"y_hours_{at}": price for at, price in enumerate(prices)}, upper=most)
    assert checked(model)[0].endswith(f"room for only {room} under constraint 'sites'")


def test_jobs_that_are_fixed_use_up_room():
    model = assignment([[6, 6, 1], [6, 6, 1]], [10, 10])
    model.row("first", {"x_0_0": 1}, 1, 1)
    model.row("second", {"x_0_1": 1}, lower=1)
    assert checked(model)[1] == {"first", "second", "hours_0"}


def test_a_deadline_on_the_makespan_is_a_part_of_the_cause():
    model = assignment(np.full((2, 5), 4), [0, 0])
    for agent in range(2):
        model.rows[f"hours_{agent}"][0][model.variable("end", 1, 0, INF, False)] = -1
    model.row("deadline", {"end": 1}, upper=9)
    assert checked(model)[0].endswith("only 18. This also rests on constraint 'deadline'")


def test_slow_and_fast_agents_are_compared_by_their_average_jobs():
    model = assignment([[1] * 7, [10] * 7], [3, 35], jobs="share")
    assert checked(model)[0].endswith(
        "need 7 places of average size in constraints 'hours_0' and "
        "'hours_1', which have room for only 6.5"
    )


def test_papers_that_need_several_reviewers():
    model = assignment(np.ones((3, 4)), [2, 2, 9])
    for job in range(4):
        model.rows[f"job_{job}"][1:] = 3, 3
    assert (
        "need 8 in constraints 'hours_0' and 'hours_1', which have room for only 4"
        in checked(model)[0]
    )


def test_bounds_and_single_rows_that_cannot_hold():
    model = Model()
    model.row("few", {model.variable("a"): 2, model.variable("b"): 3}, lower=6)
    assert checked(model)[0] == (
        "constraint 'few' cannot hold: its sum must be at least 6, and is at most 5"
    )
    model.rows["few"][1:] = 4, 4
    assert checked(model)[0].endswith("its sum is always too small or too large")
    model.variable("n", 0, 0.2, 0.8)
    assert simple_cause(model.constraints()).text == (
        "the integer variable 'n' must be at least 0.2 and at most 0.8"
    )


def random_capacities(random):
    """Near the edge of feasibility, and often exactly on it."""
    resources, agents, count = random.integers([1, 2, 3], [3, 5, 8])
    jobs = random.choice(["binary", "at_least", "share", "quantity"])
    weights = random.integers(1, 12, (resources, agents, count)) * random.choice([1, 0.1, 1e4 / 3])
    if jobs == "quantity" or random.random() < 0.5:
        weights[:] = weights[:, :1]
    plan = np.eye(agents)[random.integers(agents, size=count)].T
    used = (weights[:1] if jobs == "quantity" else weights) * plan
    sizes = np.maximum(used.sum(axis=2), weights.min()) * random.choice([1, 1, 0.9, 0.7])
    allowed = (plan == 1) | (random.random(plan.shape) < random.choice([0.4, 1]))
    model = assignment(weights, sizes, random.choice(LOAD_SPELLINGS), jobs, allowed)
    for name in random.choice(list(model.columns), random.integers(3)):
        model.row(f"fix_{name}", {name: 1}, *[(0, 0), (1, INF)][random.integers(2)])
    if gates := {name: random.integers(1, 3) for name in model.columns if name.startswith("y_")}:
        model.row("budget", gates, upper=random.integers(len(gates), 2 * len(gates)))
    return model.shuffled(random)


def random_rows(random):
    model = Model()
    for at in range(6):
        lower, upper = [(0, 1), (0, 1), (0, 4), (-2, 3), (0, INF), (1, 2)][random.integers(6)]
        model.variable(f"v{at}", 0, lower, upper, bool(random.random() < 0.6))
    for at in range(random.integers(2, 7)):
        names = random.choice(list(model.columns), random.integers(1, 5), replace=False).tolist()
        values = random.choice(
            [[1, 1, 1], [1, 2.5, 4], [-3, -1, 1]][random.integers(3)], len(names)
        )
        side = random.integers(0, 6)
        sides = [(side, side), (-INF, side), (-INF, side), (side, INF)][random.integers(4)]
        model.row(f"r{at}", zip(names, values, strict=True), *sides)
    return model


@pytest.mark.parametrize("draw", [random_capacities, random_rows])
def test_no_cause_is_ever_untrue(draw):
    seeds = range(400)
    models = (draw(np.random.default_rng(seed)) for seed in seeds)
    causes = [checked(model) for model in models if simple_cause(model.constraints())]
    assert len(seeds) / 5 < len(causes) < len(seeds) * 4 / 5
