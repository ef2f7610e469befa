import math

import numpy as np
import pytest

import exactlift
from search.search_models import assignment, bin_packing, from_parts

MODEL = assignment(3, 10)
COLUMNS = len(MODEL.costs)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("objective", np.ones(COLUMNS - 1)),
        ("objective", np.full(COLUMNS, math.nan)),
        ("objective", np.full(COLUMNS, math.inf)),
        ("objective", "costs"),
        ("matrix", np.ones((2, 2))),
        ("row_upper", np.ones(2)),
        ("row_lower", np.full(13, math.nan)),
        ("col_upper", np.ones(COLUMNS + 1)),
        ("integer", np.full(COLUMNS, 2)),
        ("maximize", "yes"),
        ("start", np.ones(3)),
        ("start", np.full(COLUMNS, math.nan)),
        ("time_limit", -1),
        ("time_limit", math.nan),
        ("gap", -0.1),
        ("gap", "tight"),
        ("threads", 0),
        ("threads", 1.5),
        ("executor", 4),
        ("progress", True),
        ("offset", math.inf),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        MODEL.search(**{name: value})


def declined(outcome):
    assert (outcome.status, outcome.x, outcome.bound, outcome.nodes) == (
        "declined",
        None,
        -math.inf,
        0,
    )
    return outcome.reason


def test_a_model_without_capacities_is_declined():
    covers = np.random.default_rng(1).random((30, 60)) < 0.2
    outcome = from_parts(np.arange(60), (1.0 * covers, 1, np.inf)).search()
    assert declined(outcome).startswith("no constraint is a capacity")


def test_jobs_that_may_be_split_are_declined():
    outcome = MODEL.search(integer=np.zeros(COLUMNS))
    assert declined(outcome).startswith("constraint 0 has several continuous variables; declare")


def test_an_unbounded_variable_is_declined():
    outcome = exactlift.search([-1, 0], [[-2, 3]], [-np.inf], [4], [0, 0], [np.inf, 1], [1, 1])
    assert declined(outcome) == "variable 0 has no finite bounds; give it some"


def test_a_model_past_the_limit_is_declined_before_it_is_expanded():
    count = 1_500_000
    row = [0, count], np.arange(count), np.ones(count)
    upper, ones = np.full(count, 2.0**23), np.ones(count)
    outcome = exactlift.search(-ones, row, [0], [0], -upper, upper, ones)
    assert declined(outcome).endswith(f"the limit is {2**25}")


def test_the_structure_says_when_a_proof_is_unlikely():
    weights = np.random.default_rng(1).integers(1, 1000, (5, 60))
    knapsacks = from_parts(-weights.sum(axis=0), (weights, -np.inf, weights.sum(axis=1) // 2))
    reasons = [
        model.search(time_limit=0).structure.partition("; a proof is unlikely, because ")[2]
        for model in (MODEL, knapsacks, bin_packing(12, 20), bin_packing(12, 20, odd_bins=2))
    ]
    assert reasons == [
        "",
        "the model does not mainly give jobs to capacities",
        "",
        "most capacities are interchangeable",
    ]
