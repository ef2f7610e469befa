import itertools
import math
import os
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import exactlift
import oracles
from random_rows import random_knapsack, random_seed

ENGINES = ["auto", "list", "array", "table"]
PAPER = {"seed": [0, 1, 2], "ones": [4, 6], "order": [3, 4, 5, 6]}
PAPER_WEIGHTS = [3, 4, 5, 4, 2, 3, 6]


def lifted(*arguments, **keywords):
    result = exactlift.lift(*arguments, **keywords)
    return result.coefficients.tolist(), result.rhs


@pytest.mark.parametrize("engine", ENGINES)
def test_the_papers_example(engine):
    assert lifted(PAPER_WEIGHTS, 18, **PAPER, engine=engine) == ([1, 1, 1, 1, 1, 0, 2], 5)


def test_a_cover_whose_lifting_ignores_the_order():
    for order in itertools.permutations([0, 1, 6]):
        result = lifted([11, 6, 6, 5, 5, 4, 1], 19, [2, 3, 4, 5], order=order)
        assert result == ([2, 1, 1, 1, 1, 1, 0], 3)


def test_only_the_first_of_three_equal_items_gets_a_coefficient():
    for order in itertools.permutations([4, 5, 6]):
        coefficients, _ = lifted([8, 7, 6, 4, 6, 6, 6], 22, [0, 1, 2, 3], order=order)
        assert [coefficients[item] for item in order] == [1, 0, 0]


@pytest.mark.parametrize("scale", [1, 0.1, 1e9, Fraction(1, 3), Decimal("0.1")])
@pytest.mark.parametrize(("weight", "coefficient"), [(3, 0), (4, 1), (8, 1), (9, 2), (13, 2)])
def test_the_steps_of_the_lifting_function(scale, weight, coefficient):
    weights = [w * scale for w in (5, 5, 5, weight)]
    assert lifted(weights, 13 * scale, [0, 1, 2]) == ([1, 1, 1, coefficient], 2)


@pytest.mark.parametrize("blocked", ["defer", "zero"])
def test_every_engine_equals_enumeration_at_every_scale(blocked):
    random = Random(1)
    for _ in range(120):
        row = random_knapsack(random)
        seed, ones, order, fixed = random_seed(random, row, random.choice([1, 1, 5, 500]))
        expected = oracles.lift_by_definition(oracles.points(**row), seed, fixed, order, blocked)
        for engine, reduce, scale in itertools.product(ENGINES, [True, False], [1, 0.07, 1e11]):
            weights = [weight * scale for weight in row["weights"]]
            options = {"engine": engine, "reduce": reduce, "blocked": blocked}
            got = lifted(weights, row["capacity"] * scale, seed, ones=ones, order=order, **options)
            assert got == expected, (row, seed, ones, order, options, scale)


@pytest.mark.parametrize("scale", [1, 0.07, 1e11])
def test_engines_agree_on_long_rows(scale):
    random = np.random.default_rng(2)
    for size in (300, 700, 1500):
        weights = random.integers(1, 60, size)
        capacity = int(weights[: size // 2].sum()) - 1
        keywords = {"seed": np.arange(size // 3, size // 2), "ones": np.arange(size // 3)}
        expected = lifted(weights, capacity, **keywords, engine="list", reduce=False)
        for engine, reduce in itertools.product(ENGINES, [True, False]):
            options = {"engine": engine, "reduce": reduce}
            assert lifted(weights * scale, capacity * scale, **keywords, **options) == expected


def test_thousands_of_items_lifted_up_before_the_ones():
    weights = np.random.default_rng(3).integers(1000, 1100, 4000)
    weights[2000:] += 100
    capacity = int(weights[:2000].sum()) - 1
    order = np.r_[2000:4000, 10:2000]
    keywords = {"seed": range(10), "ones": range(10, 2000), "order": order}
    coefficients, rhs = lifted(weights, capacity, **keywords)
    assert coefficients[2000:].count(1) > 600
    assert (coefficients, rhs) == lifted(weights, capacity, **keywords, engine="list", reduce=False)


@pytest.mark.parametrize("path", ["portable", "avx2", "avx512"])
def test_the_properties_hold_on_each_vector_path(path):
    script = (
        "import exactlift, test_lift as t; print(exactlift.simd_path());"
        "t.test_every_engine_equals_enumeration_at_every_scale('defer');"
        "[t.test_engines_agree_on_long_rows(scale) for scale in (1, 0.07, 1e11)]"
    )
    environment = {**os.environ, "EXACTLIFT_SIMD": path, "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    if b"this processor cannot run" in done.stderr:
        pytest.skip(f"this processor has no {path}")
    assert (done.returncode, done.stdout.strip().decode()) == (0, path), done.stderr


@pytest.mark.parametrize("kind", ["integer", "groups", "both"])
@pytest.mark.parametrize("blocked", ["defer", "zero"])
def test_integer_and_grouped_lifting_equal_enumeration(kind, blocked):
    random = Random(3)
    for _ in range(250):
        row = random_knapsack(random, kind)
        seed, ones, order, fixed = random_seed(random, row, random.choice([1, 4]))
        feasible = oracles.points(**row)
        coefficients, rhs = oracles.lift_by_definition(feasible, seed, fixed, order, blocked)
        for engine in ENGINES:
            options = {"engine": engine, "blocked": blocked}
            got, got_rhs = lifted(**row, seed=seed, ones=ones, order=order, **options)
            scale = next((Fraction(got[item], value) for item, value in seed.items()), 1)
            expected = [scale * value for value in coefficients], scale * rhs
            assert (got, got_rhs) == expected, (row, seed, ones, order, options)


@pytest.mark.parametrize("bound", [10**9, math.inf])
def test_a_bound_of_a_billion_is_lifted_from_a_few_states(bound):
    # The least ratio is 1 / t, at the largest t that leaves room for both seed items.
    up = exactlift.lift([4, 4, 2], 2 * 10**9, [0, 1], 3, upper=[1, 1, bound])
    assert (up.coefficients.tolist(), up.rhs) == ([10**9 - 4, 10**9 - 4, 1], 3 * (10**9 - 4))
    down = exactlift.lift([4, 4, 2], 2 * 10**9 + 5, [0, 1], ones=[2], upper=[1, 1, 10**9])
    assert (down.coefficients.tolist(), down.rhs) == ([2, 2, 1], 10**9 + 2)


def test_a_coefficient_is_rounded_safely_where_scaling_would_overflow():
    row = {"weights": [7, 7, 3], "capacity": 13, "upper": [1, 1, 4]}
    big = 2**52 + 1
    exact = exactlift.lift([5, 5, 3], 9, {0: 1, 1: 1}, 2, upper=[1, 1, 3])
    rounded = exactlift.lift(**row, seed={0: big, 1: big}, rhs=2 * big + 1)
    assert exact.maximal
    assert not rounded.maximal
    values = rounded.coefficients.tolist()
    assert values[2] > 0
    assert all(oracles.dot(values, point) <= rounded.rhs for point in oracles.points(**row))


def test_floats_keep_the_point_that_a_solver_accepts():
    assert 0.25 + 0.32 > 0.57
    assert lifted([0.25, 0.32, 0.40], 0.57, [0, 1]) == ([1, 1, 2], 2)
    assert lifted(np.float32([0.25, 0.32, 0.40]), np.float32(0.57), [0, 1]) == ([1, 1, 2], 2)
    assert lifted([3, 3, 4], 10 - 1e-10, [0, 1, 2])[1] == 3
    assert lifted([3, 3, 4], 9.9, [0, 1, 2])[1] == 2


def test_exact_types_get_no_tolerance():
    assert lifted([3, 3, 4], 10 - Fraction(1, 10**12), [0, 1, 2])[1] == 2
    assert lifted([4 * 10**18] * 3, 9 * 10**18, [0, 1, 2]) == ([1, 1, 1], 2)
    assert lifted([4 * 10**30] * 3, 9 * 10**30, [0, 1, 2]) == ([1, 1, 1], 2)


@pytest.mark.parametrize("dtype", ["int8", "uint16", "int64", "uint64", ">i4", "float32", "object"])
def test_arrays_of_any_type_and_stride(dtype):
    weights = np.repeat(np.array(PAPER_WEIGHTS[::-1], dtype=dtype), 2)[::-2]
    seed = {name: np.array(items, dtype=np.uint8) for name, items in PAPER.items()}
    assert lifted(weights, np.int16(18), **seed) == ([1, 1, 1, 1, 1, 0, 2], 5)


def test_an_inequality_prints_as_mathematics():
    text = str(exactlift.lift(PAPER_WEIGHTS, 18, **PAPER))
    assert text == "x0 + x1 + x2 + x3 + x4 + 2 x6 <= 5"


def test_the_trace_shows_each_step_in_the_rows_units():
    steps = exactlift.trace([w / 10 for w in PAPER_WEIGHTS], 1.8, **PAPER).steps
    assert [(s.item, s.direction, s.room, s.coefficient) for s in steps] == [
        (3, "up", 1.0, 1),
        (4, "down", 1.2, 1),
        (5, "up", 1.2, 0),
        (6, "down", 1.8, 2),
    ]
    assert steps[0].states == [(0, 0), (0.3, 1), (0.7, 2), (1.1, 3), (1.6, 4)]


def test_the_trace_plots_one_staircase_per_change():
    figure = exactlift.trace(PAPER_WEIGHTS, 18, **PAPER).plot()
    labels = [line.get_label() for line in figure.axes[0].lines]
    assert labels == ["after x3", "after x4", "after x6"]


GOOD = {"weights": [3, 4, 5, 6], "capacity": 10, "seed": [0, 1, 2]}


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"weights": [3, math.nan, 5, 6]}, ValueError, r"weights\[1\]"),
        ({"weights": np.array([3, 4, np.inf, 6])}, ValueError, r"weights\[2\]"),
        ({"weights": [3, 4, 5, -2]}, ValueError, r"weights\[3\] is -2"),
        ({"weights": np.array([3, 4, 5, -2])}, ValueError, r"weights\[3\] is -2"),
        ({"weights": [3, "4", 5, 6]}, TypeError, r"weights\[1\]"),
        ({"weights": np.ones((2, 2), dtype=int)}, ValueError, "weights has 2 dimensions"),
        ({"weights": None}, TypeError, "weights"),
        ({"capacity": -1}, ValueError, "capacity"),
        ({"capacity": math.nan}, ValueError, "capacity"),
        ({"seed": [0, 4]}, ValueError, r"seed\[1\] is 4"),
        ({"seed": [-1]}, ValueError, r"seed\[0\] is -1"),
        ({"seed": [2**32]}, ValueError, r"seed\[0\]"),
        ({"seed": [0, 0]}, ValueError, r"seed\[1\] is 0"),
        ({"seed": [0.5]}, TypeError, r"seed\[0\]"),
        ({"seed": {0: 0.5}}, ValueError, r"seed\[0\]"),
        ({"rhs": 1}, ValueError, "seed is not valid"),
        ({"ones": [0]}, ValueError, r"ones\[0\] is 0, which is already in the seed"),
        ({"seed": [0], "ones": [2, 3]}, ValueError, "ones exceed the capacity"),
        ({"seed": [0], "order": [1, 2]}, ValueError, "order misses item 3"),
        ({"seed": [0], "order": [1, 2, 2]}, ValueError, r"order\[2\] is 2, which is repeated"),
        ({"order": [3, 0]}, ValueError, r"order\[1\] is 0, which is already in the seed"),
        ({"upper": [1, 1]}, ValueError, "upper has 2 entries"),
        ({"upper": [1, 1, 1, -1]}, ValueError, r"upper\[3\]"),
        ({"groups": [[0, 1], [1, 2]]}, ValueError, r"groups\[1\] repeats item 1"),
        ({"groups": [[0, 9]]}, ValueError, r"groups\[0\] holds 9"),
        ({"engine": "fast"}, ValueError, "engine is 'fast'"),
        ({"blocked": None}, ValueError, "blocked"),
        ({"seed": {0: 2**61, 1: 2**61}}, exactlift.LimitError, "overflow"),
        ({"seed": {0: 2**70}}, exactlift.LimitError, r"seed\[0\] would overflow"),
        ({"capacity": 2**70, "weights": [2**69, 1, 1, 1]}, exactlift.LimitError, "overflow"),
        ({"capacity": 10**12, "engine": "array"}, exactlift.LimitError, "'array' cannot index"),
    ],
)
def test_bad_input_is_named(change, error, message):
    with pytest.raises(error, match=message):
        exactlift.lift(**{**GOOD, **change})
