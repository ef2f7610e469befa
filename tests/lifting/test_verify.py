import math
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import exactlift
import oracles
from random_rows import random_knapsack, random_seed


@pytest.mark.parametrize("kind", ["binary", "integer", "groups", "both"])
def test_verdicts_match_enumeration_and_a_rank_test(kind):
    random = Random(1)
    verdicts = set()
    for trial in range(300):
        row = random_knapsack(random, kind)
        feasible = oracles.points(**row)
        if trial % 2:
            coefficients = [random.choice([-1, 0, 0, 1, 1, 2]) for _ in row["weights"]]
        else:
            seed, ones, order, _ = random_seed(random, row, 1)
            lifted = exactlift.lift(**row, seed=seed, ones=ones, order=order)
            coefficients = lifted.coefficients.tolist()
        best = max(oracles.dot(coefficients, point) for point in feasible)
        rhs = best + random.choice([-1, 0, 0, 0, 1])

        result = exactlift.verify(**row, coefficients=coefficients, rhs=rhs)
        case = row, coefficients, rhs
        verdicts.add((result.valid, result.facet))
        assert result.valid == (best <= rhs), case
        if not result.valid:
            assert tuple(result.witness) in feasible, case
            assert oracles.dot(coefficients, result.witness) > rhs, case
            continue
        assert result.witness is None
        assert result.facet == oracles.is_facet(feasible, coefficients, rhs), case
        if result.facet:
            assert all(tuple(point) in feasible for point in result.points), case
            assert all(oracles.dot(coefficients, point) == rhs for point in result.points), case
            dimension = oracles.affine_rank(feasible) - 1
            assert oracles.affine_rank(result.points) == len(result.points) == dimension, case
    assert verdicts == {(False, False), (True, False), (True, True)}


def minimal_cover_case(random, size, heaviest):
    """A row whose items each fit, with ones, and a minimal cover of the room that they leave."""
    while True:
        weights = [random.randint(1, heaviest) for _ in range(size)]
        length = random.randint(2, max(2, size // 2))
        cover, rest = list(range(length)), list(range(length, size))
        ones = [item for item in rest if random.random() < 0.4]
        excess = random.randint(1, min(weights[:length]))
        capacity = sum(weights[item] for item in cover + ones) - excess
        if max(weights) <= capacity:
            return weights, capacity, cover, ones, random.sample(rest, len(rest))


@pytest.mark.parametrize(("size", "count"), [(4, 300), (9, 300), (30, 50), (200, 3)])
def test_a_lifted_minimal_cover_is_always_certified_a_facet(size, count):
    random = Random(size)
    for _ in range(count):
        heaviest = random.choice([6, 100, 10**9])
        weights, capacity, cover, ones, order = minimal_cover_case(random, size, heaviest)
        lifted = exactlift.lift(weights, capacity, cover, ones=ones, order=order)
        result = exactlift.verify(weights, capacity, lifted.coefficients, lifted.rhs)
        assert result.facet is True, (weights, capacity, cover, ones, order)
        tight = np.array(result.points)
        assert (tight @ weights <= capacity).all()
        assert (tight @ lifted.coefficients == lifted.rhs).all()
        assert np.linalg.matrix_rank(tight) == size


def test_a_blocked_item_set_to_zero_can_lose_the_facet():
    row, keywords = ([2, 2, 4, 4], 7), {"ones": [3], "order": [2, 3]}
    for blocked, facet in [("defer", True), ("zero", False)]:
        lifted = exactlift.lift(*row, [0, 1], **keywords, blocked=blocked)
        assert exactlift.verify(*row, lifted.coefficients, lifted.rhs).facet is facet


def test_the_complemented_row_has_its_known_facet():
    # 6 x1 + 5 x2 - 4 x3 <= 4 and x1 + x2 - x3 <= 0, with 1 - x3 in place of x3.
    assert exactlift.verify([6, 5, 4], 8, [1, 1, 1], 1).facet is True


def test_fractions_and_decimals_are_exact():
    assert exactlift.verify([5, 5, 5], 12, [0.1, 0.1, 0.1], 0.2).facet is True
    assert not exactlift.verify([5, 5, 5], 12, [1, 1, 1], 2 - Fraction(1, 10**15)).valid


def test_an_item_without_weight_or_bound_breaks_any_positive_coefficient():
    result = exactlift.verify([0, 1], 1, [1, 0], 7, upper=[math.inf, 1])
    assert (result.valid, result.witness) == (False, [8, 0])


def test_past_the_limit_the_facet_is_undecided_and_validity_is_not():
    result = exactlift.verify([2] * 3000, 21, [1] * 3000, 10)
    assert (result.valid, result.facet, result.points) == (True, None, [])


def test_lengths_must_agree():
    with pytest.raises(ValueError, match="coefficients has 1 entries"):
        exactlift.verify([1, 2], 2, [1], 1)
