"""`exactlift.pack`. The C++ soak compares its optima with enumeration."""

import _thread
import pickle
import threading
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import exactlift

# Too many sizes for a proof, so a search of these never ends by itself.
ENDLESS = np.random.default_rng(1).integers(200_000, 450_000, 5000)
ROWS = [[1, 2], [3, 4]]


def check(packing, sizes, capacities, counts=None):
    packed = Counter(item for items in packing.bins for item in items)
    assert [packed[item] for item in range(len(sizes))] == list(counts or [1] * len(sizes))
    for items, kind in zip(packing.bins, packing.types, strict=True):
        assert items
        assert np.all(np.sum([sizes[item] for item in items], axis=0) <= capacities[kind])


def test_it_beats_first_fit_decreasing():
    sizes = [51] * 6 + [27] * 6 + [26] * 6 + [23] * 12
    packing = exactlift.pack(sizes, 100)
    check(packing, sizes, [100])
    assert (packing.status, packing.cost, packing.bound) == ("optimal", 9, 9)


def test_counts_are_copies():
    sizes, counts = [51, 27, 26, 23, 5], [600, 600, 600, 1200, 0]
    packing = exactlift.pack(sizes, 100, counts=counts)
    check(packing, sizes, [100], counts)
    assert (packing.status, packing.cost) == ("optimal", 900)


def test_bin_types_have_costs_and_limits():
    sizes = [6, 6, 6, 6]
    plenty = exactlift.pack(sizes, [6, 12], costs=[0.7, 1.1])
    scarce = exactlift.pack(sizes, [6, 12], costs=[0.7, 1.1], available=[None, 1])
    check(scarce, sizes, [6, 12])
    assert (plenty.types, plenty.cost, plenty.bound) == ([1, 1], 2.2, 2.2)
    assert (sorted(scarce.types), scarce.cost, scarce.bound) == ([0, 0, 1], 2.5, 2.5)


def test_every_resource_counts():
    # Each resource alone, and each sum of them, would allow two bins.
    sizes = [[6, 6, 0], [6, 0, 6], [0, 6, 6]]
    packing = exactlift.pack(sizes, [10, 10, 10])
    assert (packing.status, packing.cost, packing.bound) == ("optimal", 3, 3)


def test_a_flat_capacity_is_one_bin_only_beside_rows():
    assert exactlift.pack([4, 4], [4, 8]).types == [1]
    assert exactlift.pack([[4], [4]], [4, 8]).types == [1]
    assert exactlift.pack([[4, 4], [4, 4]], [4, 8]).types == [0, 0]


def test_types_of_bin_have_several_resources():
    sizes, counts, servers = [[8, 8], [1, 32]], [8, 4], [[32, 32], [4, 128], [36, 160]]
    packing = exactlift.pack(sizes, servers, counts=counts, costs=[5, 4, 8], available=[9, 9, 1])
    check(packing, sizes, servers, counts)
    assert (packing.status, packing.cost, sorted(packing.types)) == ("optimal", 13, [0, 2])


def test_a_data_frame_gives_its_rows():
    frame = pytest.importorskip("pandas").DataFrame({"kg": [6, 4, 4], "m3": [0.5, 0.6, 0.5]})
    assert sorted(exactlift.pack(frame, [10, 1]).bins) == [[0, 2], [1]]


def test_pairs_stay_apart():
    ring = [(item, (item + 1) % 5) for item in range(5)]
    packing = exactlift.pack([1] * 5, 10, apart=ring)
    assert (packing.status, packing.cost) == ("optimal", 3)
    assert not any(a in items and b in items for a, b in ring for items in packing.bins)
    assert exactlift.pack([1], 10, counts=[4], apart=[(0, 0)]).bins == [[0]] * 4


@pytest.mark.parametrize(
    ("sizes", "capacity", "bins"),
    [
        ([0.1, 0.2], 0.3, 1),
        ([0.1, 0.200001], 0.3, 2),
        (np.array([0.25, 0.32], dtype=np.float32), np.float32(0.57), 1),
        ([Fraction(1, 3)] * 6, 1, 2),
        ([Decimal("0.7"), Decimal("0.3")], Decimal(1), 1),
        ([5 * 10**9, 5 * 10**9 + 1], 10**10, 2),
        ([3, 4], 1e30, 1),
        ([[3], [4]], [7], 1),
        ((size for size in (3, 4)), np.array(6), 2),
        ([0, 0, 0], 0, 1),
        ([0, 5, 0, 5], 5, 2),
        ([], 5, 0),
        ([[0.1, 2], [0.2, 1]], [0.3, 3], 1),
        ([[0.1, 2], [0.2, 1.000001]], [[0.3, 3]], 2),
        (np.array([[0.25, 1], [0.32, 1]], dtype=np.float32), (0.57, 2), 1),
        ([(Fraction(1, 3), Decimal("0.5"))] * 6, np.array([1, 1]), 3),
        ([[1, 5 * 10**9], [1, 5 * 10**9 + 1]], [2, 10**10], 2),
        ([[5, 0], [0, 5], [0, 0], [5, 0]], [5, 5], 2),
        ([[0, 0], [0, 0]], [0, 0], 1),
        ([[3, 1], [4, 1]], [1e30, 1e30], 1),
        (zip((3, 4), (1, 2), strict=True), [7, 2], 2),
        ([], [[5, 5]], 0),
        (np.zeros((0, 2)), [5, 5], 0),
    ],
)
def test_numbers_mean_what_was_written(sizes, capacity, bins):
    packing = exactlift.pack(sizes, capacity)
    assert (packing.status, len(packing.bins), packing.cost) == ("optimal", bins, bins)


def test_an_item_that_fits_no_bin_is_named():
    packing = exactlift.pack([3, 12, 4], [10, 20], available=[5, 0])
    assert (packing.status, packing.bins, packing.cost) == ("infeasible", [], None)
    assert packing.reason == "sizes[1] is 12, which fits no bin; the largest holds 10"


def test_a_row_that_fits_no_bin_is_named():
    reason = exactlift.pack([[3, 1], [3, 12]], [10, 10]).reason
    assert reason == "sizes[1][1] is 12, which fits no bin; the largest holds 10"
    packing = exactlift.pack([[1, 1], [8, 8]], [[10, 5], [5, 10]])
    assert (packing.status, packing.reason[:20]) == ("infeasible", "sizes[1] fits no bin")


def test_too_few_bins_are_infeasible():
    packing = exactlift.pack([6, 6, 6], 10, available=2)
    assert (packing.status, packing.bound) == ("infeasible", np.inf)
    assert "available" in packing.reason


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"sizes": [1, -2]}, ValueError, r"sizes\[1\] is -2"),
        ({"sizes": [1, np.nan]}, ValueError, r"sizes\[1\] is"),
        ({"sizes": [1, "2"]}, TypeError, r"sizes\[1\] is '2'"),
        ({"sizes": 5}, TypeError, "sizes is a int"),
        ({"sizes": ROWS}, ValueError, "capacity has 1 number for a bin, and sizes has 2"),
        ({"sizes": ROWS, "capacity": [5, 5, 5]}, ValueError, "capacity has 3 numbers for a bin"),
        ({"sizes": ROWS, "capacity": [[5], [5]]}, ValueError, "capacity has 1 number for a bin"),
        ({"capacity": [[5, 5]]}, ValueError, "capacity has 2 numbers for a bin, and sizes has 1"),
        ({"sizes": [[1, 2], [3]]}, ValueError, r"sizes\[1\] has 1 resource; sizes\[0\] has 2"),
        ({"sizes": ROWS, "capacity": [[5, 5], 5]}, ValueError, r"capacity\[1\] has 1 resource;"),
        ({"sizes": [[1, 2], [3, -4]], "capacity": [5, 5]}, ValueError, r"sizes\[1\]\[1\] is -4"),
        ({"sizes": [[1, None]], "capacity": [5, 5]}, TypeError, r"sizes\[0\]\[1\] is None"),
        ({"sizes": ROWS, "capacity": [5, -5]}, ValueError, r"capacity\[1\] is -5"),
        ({"sizes": ROWS, "capacity": [[5, 5], [-5, 5]]}, ValueError, r"capacity\[1\]\[0\] is -5"),
        ({"sizes": ROWS, "capacity": [5, 9], "costs": [1, 2]}, ValueError, "1 type of bin, with 2"),
        ({"sizes": ROWS, "capacity": []}, ValueError, "capacity is empty"),
        ({"sizes": [[], []]}, ValueError, "sizes has empty rows"),
        ({"sizes": np.ones((2, 2, 2))}, ValueError, "sizes has 3 dimensions"),
        ({"sizes": np.ones((1, 1001)), "capacity": [1] * 1001}, exactlift.LimitError, "1001 res"),
        ({"capacity": -1}, ValueError, "capacity is -1"),
        ({"capacity": None}, TypeError, "capacity is None"),
        ({"capacity": []}, ValueError, "capacity is empty"),
        ({"counts": [1]}, ValueError, "counts has 1 entries; sizes has 2"),
        ({"counts": [1, 1.5]}, ValueError, r"counts\[1\] is 1.5"),
        ({"counts": [1, -1]}, ValueError, r"counts\[1\] is -1"),
        ({"costs": [1, 2]}, ValueError, "costs has 2 entries; capacity has 1"),
        ({"costs": -1}, ValueError, r"costs\[0\] is -1"),
        ({"available": -1}, ValueError, r"available\[0\] is -1"),
        ({"apart": [(0, 2)]}, ValueError, r"apart\[0\] names item 2"),
        ({"apart": [(0, 1, 1)]}, ValueError, r"apart\[0\] has 3 entries"),
        ({"apart": (0, 1)}, TypeError, r"apart\[0\] is a int"),
        ({"gap": -1}, ValueError, "gap is -1"),
        ({"time_limit": -1}, ValueError, "time_limit is -1"),
        ({"sizes": range(10**12)}, exactlift.LimitError, "sizes has .* the limit is 1000000"),
        ({"counts": [10**12, 1]}, exactlift.LimitError, "counts add up to more than 1000000"),
        ({"capacity": range(1, 2000)}, exactlift.LimitError, "1999 bin types; the limit is 1000"),
    ],
)
def test_a_bad_argument_is_named(arguments, error, words):
    with pytest.raises(error, match=words):
        exactlift.pack(**{"sizes": [1, 2], "capacity": 5, **arguments})


def test_no_time_still_gives_a_packing_and_a_bound():
    packing = exactlift.pack(ENDLESS, 10**6, time_limit=0)
    check(packing, ENDLESS, [10**6])
    assert packing.status == "time_limit"
    assert ENDLESS.sum() / 10**6 <= packing.bound < packing.cost


def test_a_gap_ends_the_search():
    packing = exactlift.pack(ENDLESS, 10**6, gap=0.02)
    check(packing, ENDLESS, [10**6])
    assert packing.status == "optimal"
    assert 0.98 * packing.cost <= packing.bound < packing.cost


def test_ctrl_c_gives_the_packing_so_far():
    timer = threading.Timer(0.3, _thread.interrupt_main)
    timer.start()
    packing = exactlift.pack(ENDLESS, 10**6, time_limit=30)
    timer.cancel()
    check(packing, ENDLESS, [10**6])
    assert packing.status == "interrupted"


def hard_rows(resources):
    """Hundreds of small items that just fill their bins, so no pricing problem is finished."""
    sizes = np.random.default_rng(2).integers(1, 10**6, (300, resources))
    return sizes, sizes.sum(axis=0) // 20 + 1


@pytest.mark.parametrize("resources", [3, 50])
def test_a_time_limit_ends_a_hard_search_with_a_safe_bound(resources):
    sizes, capacity = hard_rows(resources)
    packing = exactlift.pack(sizes, capacity, time_limit=0.3)
    check(packing, sizes, [capacity])
    assert packing.status == "time_limit"
    assert 20 <= packing.bound < packing.cost


@pytest.mark.parametrize("resources", [3, 50])
def test_ctrl_c_ends_a_hard_search(resources):
    sizes, capacity = hard_rows(resources)
    timer = threading.Timer(0.3, _thread.interrupt_main)
    timer.start()
    packing = exactlift.pack(sizes, capacity, time_limit=30)
    timer.cancel()
    check(packing, sizes, [capacity])
    assert packing.status == "interrupted"


def test_a_packing_prints_in_a_few_lines():
    lines = repr(exactlift.pack([[1, 0.1]], [10, 1.5], counts=[3000])).splitlines()
    assert lines[0].startswith("Packing(status='optimal', cost=300, bound=300, 300 bins, seconds=")
    assert lines[1].split() == ["bin", "type", "resource", "0", "resource", "1", "items"]
    assert " ".join(lines[2].split()) == "0 0 10 of 10 1 of 1.5 0, 0, 0, 0, 0, 0 and 4 more"
    assert lines[5:] == ["and 297 more"]
    assert "reason='sizes[0] is 3, which fits no bin" in repr(exactlift.pack([3], 2))
    assert "7: 7 of 9" in repr(exactlift.pack([range(8)], [9] * 8))


def test_a_notebook_shows_a_table_of_the_first_bins():
    page = exactlift.pack([6], 10, counts=[300])._repr_html_()
    assert (page.count("<tr>"), page.count(">6 of 10<")) == (31, 30)
    assert "and 270 more" in page
    assert "<table" not in exactlift.pack([3], 2)._repr_html_()


def test_a_pickle_from_before_rows_still_prints():
    packing = exactlift.pack([4, 5], 10)
    shown = repr(packing)
    packing.__dict__.update(_sizes=np.array([4.0, 5.0]), _capacities=[10.0])
    assert repr(pickle.loads(pickle.dumps(packing))) == shown


def test_the_plot_shows_every_resource():
    pytest.importorskip("matplotlib")
    panels = exactlift.pack([[4, 1], [5, 2]], [10, 7]).plot().axes
    boxes = [[path for part in axes.collections for path in part.get_paths()] for axes in panels]
    heights = [[np.ptp(path.vertices[:, 1]) for path in paths] for paths in boxes]
    assert heights == [[4, 5, 10], [1, 2, 7]]
    shares = exactlift.pack([range(8)], [8] * 8).plot().axes[0].images[0].get_array()
    assert shares.tolist() == [[at / 8] for at in range(8)]
    assert len(exactlift.pack([[3, 3]], [2, 2]).plot().axes) == 2


def test_the_plot_has_a_box_for_each_item_and_bin():
    pytest.importorskip("matplotlib")
    items, bins = exactlift.pack([4, 5, 6], 10).plot().axes[0].collections
    heights = [np.ptp(path.vertices[:, 1]) for path in (*items.get_paths(), *bins.get_paths())]
    assert sorted(heights) == [4, 5, 6, 10, 10]


def test_a_bin_can_hold_very_many_sizes():
    sizes = list(range(1, 20_001))
    packing = exactlift.pack(sizes, sum(sizes) // 2, apart=[(0, 1)])
    check(packing, sizes, [sum(sizes) // 2])
    assert (packing.status, packing.cost) == ("optimal", 2)
    assert not any(0 in items and 1 in items for items in packing.bins)
