"""Models on which the work once grew faster than their size."""

import numpy as np
from scipy import sparse

import exactlift


def test_one_continuous_column_with_a_variable_bound_for_each_of_its_many_rows():
    """The rows are y <= u z, and 7 a + 6 b - y <= 5. Each of the second kind takes the bound that
    is tightest at the point. To scan all the bounds for each would take 10^10 steps."""
    size = 100_000
    ones, slopes = np.ones((size, 1)), np.full(size, 8.0)
    slopes[size // 2] = 4
    eye = sparse.eye(size)
    matrix = sparse.bmat(
        [[ones, -sparse.diags(slopes), None, None], [-ones, None, 7 * eye, 6 * eye]]
    )
    columns = 1 + 3 * size
    separator = exactlift.Separator(
        matrix,
        np.full(2 * size, -np.inf),
        np.repeat([0, 5], size),
        np.zeros(columns),
        np.append(9, np.ones(3 * size)),
        np.arange(columns) > 0,
    )
    x = np.concatenate([[2], np.full(size, 0.5), np.zeros(2 * size)])
    x[1 + size] = 1
    assert str(separator.separate(x)[0]).count(f"x{1 + size // 2} ") == 1


def demand_separator(sites, **options):
    """One customer is served by x[i] <= y[i], with x continuous. The y come first."""
    eye = np.eye(sites)
    matrix = np.vstack([np.repeat([0, 1], sites), np.hstack([-eye, eye])])
    sides = np.append(1, np.full(sites, -np.inf)), np.append(1, np.zeros(sites))
    bounds = np.zeros(2 * sites), np.ones(2 * sites)
    return exactlift.Separator(matrix, *sides, *bounds, np.arange(2 * sites) < sites, **options)


def test_a_demand_row_that_is_its_own_hull_costs_no_search():
    separator = demand_separator(300, work_limit=1)
    assert separator.separate(np.repeat([2, 1], 300) / 300) == []
    assert separator.stats.limit_hits == 0


def test_a_demand_row_still_cuts_off_a_point_outside_its_hull():
    (cut,) = demand_separator(3).separate([0.2, 0.2, 0.2, 0.2, 0.2, 0.2])
    assert (cut.indices.tolist(), cut.values.tolist(), cut.rhs) == ([0, 1, 2], [-1, -1, -1], -1)
