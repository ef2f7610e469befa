import re
import warnings

import numpy as np
import pytest
from scipy import optimize, sparse
from tool_problems import (
    FINISHED,
    PROVED_BY_SEARCH,
    assignment,
    highs_runs_with,
    market_split,
    no_workers,
    restated,
    with_forbidden_pairs,
)

import exactlift

FIELDS = "x", "fun", "mip_node_count", "mip_dual_bound", "mip_gap"


def arguments_of(problem):
    lower = np.where(problem.is_equation, problem.rhs, -np.inf)
    return {
        "c": -problem.costs if problem.maximise else problem.costs,
        "integrality": problem.integer,
        "bounds": optimize.Bounds(0, problem.upper),
        "constraints": optimize.LinearConstraint(problem.matrix, lower, problem.rhs),
    }


def both(arguments, **options):
    """Our result, once it is seen to have the status and the fields of SciPy's."""
    ours, theirs = (f(**arguments, options=dict(options)) for f in (exactlift.milp, optimize.milp))
    assert isinstance(ours, optimize.OptimizeResult)
    assert set(ours) == {*theirs, "outcome"}
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    assert [ours[f] is None for f in FIELDS] == [theirs[f] is None for f in FIELDS]
    if theirs.success:
        assert ours.fun == pytest.approx(theirs.fun, abs=1e-5)
        assert ours.message.startswith("Optimization terminated successfully.")
    return ours


@pytest.mark.parametrize("case", FINISHED)
def test_ends_as_scipy(case):
    problem = FINISHED[case]
    result = both(arguments_of(problem))
    if result.success:
        assert abs(problem.value_at(result.x) - problem.constant) == pytest.approx(abs(result.fun))
    if case in PROVED_BY_SEARCH:
        assert (result.outcome.status, result.mip_gap) == ("optimal", 0)
        assert result.outcome.reason == ""  # so the proof is the search's
        assert result.mip_dual_bound == result.fun


@pytest.mark.parametrize("has_solution", [True, False])
def test_a_time_limit_ends_as_in_scipy(has_solution):
    problem = market_split(slack=has_solution)
    result = both(arguments_of(problem), time_limit=0.2)
    assert (result.status, result.x is not None) == (1, has_solution)
    if has_solution:
        assert result.mip_dual_bound < problem.value_at(result.x) == pytest.approx(result.fun)


def test_a_node_limit_is_a_limit():
    assert exactlift.milp(**arguments_of(market_split(True)), options={"node_limit": 1}).status == 1


def test_random_problems_in_every_form_of_argument():
    statuses = set()
    for seed in range(150):
        draw = np.random.default_rng(seed)
        size, rows = draw.integers(1, 13), draw.integers(1, 5)
        matrix = draw.integers(-2, 12, (rows, size)) * (draw.random((rows, size)) < 0.6)
        upper = matrix.sum(axis=1) // 2
        lower = np.where(draw.random(rows) < 0.3, upper - draw.integers(0, 4, rows), -np.inf)
        forms = [
            (matrix, lower, upper),
            [(sparse.coo_array(matrix), lower, upper)],
            [optimize.LinearConstraint(*row) for row in zip(matrix, lower, upper, strict=True)],
            optimize.LinearConstraint(sparse.csc_matrix(matrix), ub=upper),
            None,
        ]
        integrality, bounds = [
            (1, (0, 1)),
            (np.ones(size), optimize.Bounds(0, draw.integers(1, 4, size))),
            (draw.integers(0, 2, size), (-1, 2.0)),
            (draw.integers(0, 4, size), (1, 3)),
            (None, None),
            (True, (0, 1)),
        ][seed % 6]
        arguments = {"integrality": integrality, "bounds": bounds, "constraints": forms[seed % 5]}
        costs = draw.integers(-20, 8, size) * draw.choice([1, 0.37])
        statuses.add(both({"c": costs.tolist(), **arguments}, mip_rel_gap=0).status)
    assert statuses >= {0, 2, 3}


@pytest.mark.parametrize(
    "mistake",
    [
        *(
            {"c": c}
            for c in ([], [[1, 2]], [1, np.inf], [1, None], "ab", sparse.csr_array([[1, 2]]))
        ),
        *(
            {"integrality": v}
            for v in ([1, 1, 1], [1, 4], [-1, 0], "a", sparse.csr_array([[1, 0]]))
        ),
        *(
            {"bounds": b}
            for b in (10, ([0, 0, 0], 1), ("a", 1), (0, 1, 0, 0), ([1, 2], [3, set()]))
        ),
        {"constraints": 10},
        {"constraints": [10]},
        {"constraints": ([[1, 2, 3]], 0, 1)},
        {"constraints": ([[1, 2]], [0, 0], [1, 1, 1])},
        {"constraints": [([[1, 2]], 0, 1), ([[1, 2, 3]], 0, 1)]},
        {"constraints": np.ones((2, 2))},
    ],
    ids=str,
)
def test_a_bad_argument_raises_scipys_error(mistake):
    arguments = {"c": [1, 2], **mistake}
    with pytest.raises((ValueError, TypeError)) as theirs:
        optimize.milp(**arguments)
    with pytest.raises(theirs.type, match=re.escape(str(theirs.value))):
        exactlift.milp(**arguments)


@pytest.mark.parametrize(
    "oddity",
    [
        {"bounds": (2, 1)},
        {"bounds": (np.inf, np.inf)},
        {"constraints": ([[1, 1]], 3, 1)},
        {"constraints": ([[1, np.inf]], 0, 1)},
        {"constraints": []},
        {"c": 3},
    ],
    ids=str,
)
def test_odd_numbers_get_scipys_status(oddity):
    assert both({"c": [1, 2], "integrality": 1, **oddity}).status in (0, 2)


@pytest.mark.parametrize(
    "options",
    [
        {"speed": 1},
        {"random_seed": 3},
        {"time_limit": -1},
        {"presolve": False},
    ],
    ids=str,
)
def test_options_warn_as_in_scipy(options):
    def warned(function):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            assert function([1, 2], integrality=1, options=dict(options)).fun == 0
        return {warning.category for warning in caught}

    assert warned(exactlift.milp) == warned(optimize.milp)


def test_only_disp_prints_and_the_options_stay_as_given(capfd):
    exactlift.milp(**arguments_of(assignment()))
    assert capfd.readouterr() == ("", "")
    options = {"disp": True}
    exactlift.milp(**arguments_of(assignment()), options=options)
    assert "exactlift: the search proved" in capfd.readouterr().out
    assert options == {"disp": True}


@pytest.mark.filterwarnings("error")
def test_a_forbidden_pair_is_left_out():
    result = both(arguments_of(with_forbidden_pairs()))
    assert (result.outcome.status, result.outcome.objective) == ("optimal", result.fun)
    assert result.outcome.reason == ""  # so the proof is the search's


@pytest.mark.filterwarnings("ignore:Unrecognized options")
def test_tiny_costs_have_the_same_best_solution():
    options = {"mip_rel_gap": 0, "mip_abs_gap": 0.0}
    result = exactlift.milp(**arguments_of(restated(1e-8, 0)), options=options)
    assert assignment().value_at(result.x) == both(arguments_of(assignment())).fun


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [np.float32, np.float64, np.int8, np.int64, np.array, float])
def test_numpy_numbers_are_options(kind):
    easy, hard = arguments_of(assignment()), arguments_of(market_split(slack=True))
    assert exactlift.milp(**easy, options={"time_limit": kind(0)}).status == 1
    assert exactlift.milp(**hard, options={"mip_rel_gap": kind(9), "time_limit": 20}).status == 0
    stopped = exactlift.milp(**hard, options={"node_limit": kind(0), "time_limit": 20})
    assert "Node or solution limit" in stopped.message


def test_numpy_truth_values_are_options(capfd):
    exactlift.milp([1], integrality=1, options={"disp": np.True_, "presolve": np.False_})
    assert "Presolve is switched off" in capfd.readouterr().out


@pytest.mark.parametrize("value", [np.nan, [1, 2], "soon"])
def test_a_value_that_is_no_number_is_ignored_with_a_warning(value):
    with pytest.warns(optimize.OptimizeWarning, match="time_limit"):
        assert exactlift.milp(**arguments_of(assignment()), options={"time_limit": value}).success


@pytest.mark.filterwarnings("ignore:Unrecognized options")
@pytest.mark.parametrize("case", ["optimal", "plain LP"])
def test_the_threads_of_one_solve_do_not_bind_the_next(case):
    def solve(**options):
        assert exactlift.milp(**arguments_of(FINISHED[case]), options=options).success

    with no_workers():
        solve()
        assert highs_runs_with(3)
        solve(threads=2)
        assert highs_runs_with(4)
