import itertools
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import linprog

import exactlift
import oracles

INF = math.inf
METHODS = ["auto", "cover", "exact"]
every_method = pytest.mark.parametrize("method", METHODS)


def one_row(weights, lower, upper, columns=None, **options):
    """`columns` maps an index to (lower, upper, integer); the others are binary."""
    bounds = [(columns or {}).get(at, (0, 1, True)) for at in range(len(weights))]
    return exactlift.Separator([weights], [lower], [upper], *zip(*bounds, strict=True), **options)


def dense(cut, size):
    values = np.zeros(size)
    values[cut.indices] = cut.values
    return values.tolist(), cut.rhs


def cuts_on_a_grid(separator, highest):
    grid = itertools.product(*([0, 0.4 * top, 0.9 * top, top] for top in highest))
    return {cut for x in grid for cut in separator.separate(x)}


def many_rows(rows=60, columns=40):
    random = np.random.default_rng(1)
    matrix = random.integers(0, 50, (rows, columns)).astype(float)
    x = random.uniform(-0.7, 1.7, columns).clip(0, 1)
    bounds = np.zeros(columns), np.ones(columns), np.ones(columns, dtype=bool)
    return (matrix, np.full(rows, -INF), matrix @ x, *bounds), x


@every_method
@pytest.mark.parametrize(
    ("row", "x", "expected"),
    [
        (([9, 7, 7, 5], -INF, 13), [0.1, 0.8, 0.7, 0.3], ([1, 1, 1, 0], 1)),
        (([6, 5, -4], -INF, 4), [0.5, 0.6, 0.5], ([1, 1, -1], 0)),
        (([5, 5, 5], 7, INF), [0.5, 0.5, 0.4], ([-1, -1, -1], -2)),
        (([5, 5, 5], 7, 12), [0.5, 0.5, 0.4], ([-1, -1, -1], -2)),
        (([5, 5, 5], 7, 12), [0.8, 0.8, 0.8], ([1, 1, 1], 2)),
        (([6, 6, -1], -INF, 8, {2: (0, 3, False)}), [1, 0.8, 3], ([1, 1, 0], 1)),
        (([6, 6, 3], -INF, 14, {2: (1, 1, True)}), [1, 0.8, 1], ([1, 1, 0], 1)),
        (([3, 3, 4], -INF, 9.9), [1, 1, 0.975], ([1, 1, 1], 2)),
        (([4e18, 4e18, 4e18], -INF, 9e18), [1, 1, 0.25], ([1, 1, 1], 2)),
        (([0, 5, 5], -INF, 7), [0.5, 1, 0.4], ([0, 1, 1], 1)),
        (([20, 1, 1], -INF, 7), [0.3, 0, 0], ([1, 0, 0], 0)),
    ],
)
def test_known_answers(row, x, expected, method):
    cuts = one_row(*row, method=method).separate(x)
    assert expected in [dense(cut, len(x)) for cut in cuts]


@every_method
@pytest.mark.parametrize("integers", [True, False])
@pytest.mark.parametrize(
    ("row", "point"),
    [
        (([0.25, 0.32, 0.40], -INF, 0.57), [1, 1, 0]),
        (([3, 3, 4, 9], -INF, 10 - 1e-10), [1, 1, 1, 0]),
        (([3, 4, 5, 7], 12, 12), [1, 1, 1, 0]),
        (([3, 4, 5, 7], 12, 12), [0, 0, 1, 1]),
        (([6, 5, -4], -INF, 4), [0, 0, 1]),
        (([6, 6, -1, 7], -INF, 8, {2: (0, 4, False)}), [1, 1, 4, 0]),
        (([5, 5, -1e-10, 7], -INF, 9.5, {2: (0, 1e10, False)}), [1, 1, 1e10, 0]),
        (([5, 2, 4], -INF, 6, {1: (0, 3, True)}), [0, 3, 0]),
        (([7, 4, 4, 4], -INF, 14), [0, 1, 1, 1]),
    ],
)
def test_points_that_must_survive(row, point, method, integers):
    # Some rows have one item more than they need, so that there are cuts to survive.
    separator = one_row(*row, method=method, integers=integers)
    cuts = cuts_on_a_grid(separator, [max(1, value) for value in point])
    assert cuts
    assert all(cut.values @ np.array(point)[cut.indices] <= cut.rhs for cut in cuts)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (([6, 6, -1], -INF, 8, {2: (0, INF, False)}), "unbounded_column"),
        (([6, 6, -1], -INF, 8, {2: (0, 4, False)}), "redundant"),
        (([5, 5, -1e-10], -INF, 9.5, {2: (0, 1e10, False)}), "redundant"),
        (([3, 3, 4], -INF, 10 - 1e-10), "redundant"),
        (([0, 0, 0], -INF, 1), "continuous"),
        (([5, 5, 5], -INF, 12, dict.fromkeys(range(3), (0, 0, True))), "continuous"),
        (([1, 2, 3], -INF, 6), "redundant"),
        (([1, 2, 3], -INF, INF), "redundant"),
        (([1, 2, 3], -INF, -1), "infeasible"),
        (([1, 1, 1], 1, 1), "integral"),
    ],
)
def test_a_row_without_cuts_is_counted_by_reason(row, reason):
    separator = one_row(*row)
    assert not cuts_on_a_grid(separator, [1, 1, 1])
    assert (separator.stats.usable_rows, separator.stats.skipped) == (0, {reason: 1})


def test_no_rows_and_no_columns():
    assert exactlift.Separator([], [], [], [0], [1], [True]).separate([0.5]) == []
    assert exactlift.Separator([], [], [], [], [], []).separate([]) == []


def test_empty_rows_ahead_keep_the_numbering_and_a_repeated_column_is_summed():
    matrix = [0, 0, 1, 5], [0, 0, 1, 2, 0], [0.0, 9, 5, 5, -4]
    separator = exactlift.Separator(matrix, [-INF] * 3, [1, 1, 12], [0] * 3, [1] * 3, [True] * 3)
    [cut] = separator.separate([1, 1, 0.4])
    assert (cut.row, str(cut)) == (2, "x0 + x1 + x2 <= 2")
    assert cut.violation == pytest.approx(0.4)


def test_a_variable_bound_stands_in_for_its_continuous_column():
    # 6 a + 6 b <= y <= 10 z
    matrix = [[6, 6, -1, 0], [0, 0, 1, -10]]
    separator = exactlift.Separator(
        matrix, [-INF] * 2, [0, 0], [0] * 4, [1, 1, INF, 1], [1, 1, 0, 1]
    )
    cuts = separator.separate([0.5, 0.5, 6, 0.6])
    assert ([1, 1, 0, -1], 0) in [dense(cut, 4) for cut in cuts]


def test_groups_cut_off_a_point_of_the_plain_hull():
    # x is in the hull of the first row only thanks to the packing {0, 1}, which the second bars.
    model = [[3, 3, 4, 4, 1], [1, 1, 0, 0, 0]], [-INF] * 2, [6, 1], [0] * 5, [1] * 5, [1] * 5
    x = [0.5, 0.5, 0.25, 0.25, 0.5]
    assert exactlift.Separator(*model, method="exact").separate(x) == []
    cuts = exactlift.Separator(*model, method="exact", groups=True).separate(x)
    assert ([1, 1, 1, 1, 0], 1) in [dense(cut, 5) for cut in cuts]


@pytest.mark.parametrize("kind", ["binary", "decimal", "huge", "integer", "groups"])
def test_exact_finds_a_cut_exactly_when_the_point_is_outside_the_hull(kind):
    random = np.random.default_rng(2)
    outcomes = []
    for _ in range(80):
        size = int(random.integers(3, 6 if kind == "integer" else 9))
        weights = random.integers(1, 30, size)
        upper = random.integers(1, 4, size) if kind == "integer" else np.ones(size, dtype=int)
        x = random.uniform(-0.3, 1.2, size).clip(0, 1) * upper
        groups = [[0, 1, 2]] if kind == "groups" else []
        if groups:
            x[:3] /= max(1, x[:3].sum())
        capacity = math.ceil(weights @ x) + int(random.integers(0, 12))
        feasible = np.array(oracles.points(weights.tolist(), capacity, upper.tolist(), groups))
        # The least total weight of packings that cover x is at most 1 exactly inside the hull.
        hull = linprog(np.ones(len(feasible)), -feasible.T, -x)
        if hull.status == 0 and 1 + 1e-9 < hull.fun < 1 + 1e-4:
            continue
        scale = {"decimal": 0.07, "huge": 1e13 + 1}.get(kind, 1)
        matrix = [weights * scale, np.arange(size) < 3 * len(groups)]
        separator = exactlift.Separator(
            matrix, [-INF] * 2, [capacity * scale, 1], np.zeros(size), upper, np.ones(size),
            method="exact", groups=bool(groups),
        )  # fmt: skip
        cuts = separator.separate(x)
        outcomes.append(bool(cuts))
        assert bool(cuts) == (hull.status != 0 or hull.fun > 1 + 1e-9), (weights, capacity, x)
        for cut in cuts:
            assert (feasible[:, cut.indices] @ cut.values <= cut.rhs).all()
            assert cut.violation == pytest.approx(cut.values @ x[cut.indices] - cut.rhs)
    assert 15 < sum(outcomes) < len(outcomes) - 15


def test_every_form_of_matrix_a_copy_and_threads_give_the_same_cuts():
    (matrix, *rest), x = many_rows()
    separator = exactlift.Separator(matrix, *rest)
    expected = separator.separate(x)
    csr = scipy.sparse.csr_array(matrix)
    others = [
        *(exactlift.Separator(form, *rest) for form in (csr, csr.tocoo(), matrix.tolist())),
        exactlift.Separator((csr.indptr, csr.indices, csr.data), *rest),
        exactlift.Separator(matrix, *rest, threads=3),
        pickle.loads(pickle.dumps(separator)),
        separator,
        separator,
    ]
    assert len(expected) > 30
    with ThreadPoolExecutor(2) as pool:
        assert all(cuts == expected for cuts in pool.map(lambda s: s.separate(x), others))
    assert (separator.stats.calls, separator.stats.cuts) == (3, 3 * len(expected))


def test_cuts_come_best_first_without_repeats_and_within_the_limits():
    (matrix, lower, upper, *columns), x = many_rows()
    doubled = np.vstack([matrix, matrix]), np.tile(lower, 2), np.tile(upper, 2), *columns
    separator = exactlift.Separator(*doubled, max_coefficient=50)
    cuts = separator.separate(x)
    efficacies = [cut.efficacy for cut in cuts]
    assert efficacies == sorted(efficacies, reverse=True)
    assert len(set(map(str, cuts))) == len(cuts) > 3
    assert max(abs(cut.values).max() for cut in cuts) <= 50
    assert separator.separate(x, max_cuts=3) == cuts[:3]
    assert separator.separate(x, time_limit=0) == []


GOOD = {
    "matrix": [[5, 5]],
    "row_lower": [-INF],
    "row_upper": [7],
    "col_lower": [0, 0],
    "col_upper": [1, 1],
    "integer": [True, True],
}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"matrix": [[5, math.nan]]}, r"matrix data\[1\]"),
        ({"matrix": [[5, 5, 5]]}, "matrix has shape"),
        ({"matrix": [["a", "b"]]}, "matrix must be an array of numbers"),
        ({"matrix": ([0, 2], [0, 2], [5, 5])}, r"matrix indices\[1\] is 2"),
        ({"matrix": ([0, 3], [0, 1], [5, 5])}, "matrix indptr"),
        ({"row_upper": [math.nan]}, r"row_upper\[0\] is NaN"),
        ({"row_upper": [7, 7]}, "row_upper has 2 entries"),
        ({"col_upper": [1]}, "col_upper has 1 entries"),
        ({"integer": [0, 2]}, r"integer\[1\]"),
        ({"method": "best"}, "method is 'best'"),
        ({"threads": 0}, "threads is 0"),
        ({"tolerance": -1}, "tolerance"),
    ],
)
def test_a_bad_model_is_named(change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        exactlift.Separator(**{**GOOD, **change})


@pytest.mark.parametrize(("x", "message"), [([1], "x has 1 entries"), ([1, math.nan], r"x\[1\]")])
def test_a_bad_point_is_named(x, message):
    with pytest.raises(ValueError, match=message):
        exactlift.Separator(**GOOD).separate(x)
