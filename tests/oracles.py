"""Right answers by enumeration and exact fractions. Nothing here uses exactlift."""

import itertools
import math
from fractions import Fraction


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def points(weights, capacity, upper=None, groups=None):
    """Every integer point of a knapsack."""
    bounds = [
        capacity // weight if bound == math.inf else bound
        for weight, bound in zip(weights, upper or [1] * len(weights), strict=True)
    ]
    return [
        point
        for point in itertools.product(*(range(bound + 1) for bound in bounds))
        if dot(weights, point) <= capacity
        and all(sum(point[item] for item in group) <= 1 for group in groups or ())
    ]


def lift_by_definition(feasible, seed, fixed, order, blocked="defer"):
    """Gives each item in turn the strongest coefficient that every point of its face allows.

    `fixed` holds each item's value in the seed, and None for the seed's own items.
    """
    fixed = list(fixed)
    coefficients = [Fraction(seed.get(item, 0)) for item in range(len(fixed))]

    def face(free=None):
        return [
            point
            for point in feasible
            if all(at == free or value in (None, point[at]) for at, value in enumerate(fixed))
        ]

    def moved(item):
        return [point for point in face(item) if point[item] != fixed[item]]

    rhs = max(dot(coefficients, point) for point in face())
    waiting = list(order)
    while ready := [item for item in waiting if blocked == "zero" or moved(item)]:
        item = ready[0]
        ratios = [(rhs - dot(coefficients, p)) / (p[item] - fixed[item]) for p in moved(item)]
        coefficients[item] = (max if fixed[item] else min)(ratios, default=Fraction(0))
        rhs += coefficients[item] * fixed[item]
        fixed[item] = None
        waiting.remove(item)
    for item in waiting:
        coefficients[item] = rhs
    return coefficients, rhs


def affine_rank(vectors):
    """How many of the vectors are affinely independent."""
    basis = []
    for vector in vectors:
        row = [*map(Fraction, vector), Fraction(1)]
        for pivot, other in basis:
            if factor := row[pivot]:
                row = [a - factor * b for a, b in zip(row, other, strict=True)]
        pivot = next((at for at, entry in enumerate(row) if entry), None)
        if pivot is not None:
            basis.append((pivot, [entry / row[pivot] for entry in row]))
    return len(basis)


def is_facet(feasible, coefficients, rhs):
    tight = [point for point in feasible if dot(coefficients, point) == rhs]
    return bool(tight) and affine_rank(tight) == affine_rank(feasible) - 1
