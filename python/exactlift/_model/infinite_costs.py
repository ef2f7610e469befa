"""An infinite cost is how many modellers forbid a choice. HiGHS gives it that meaning."""

import dataclasses

import numpy as np

from exactlift._model.arrays import Constraints, Forbidden, Objective


def without_forbidden(
    constraints: Constraints, objective: Objective
) -> tuple[Constraints, Objective]:
    """A variable of infinite cost lies at the bound that the objective prefers. Where that is 0,
    it is fixed there and loses its cost. Any other infinite cost stays, since it makes the
    objective's value infinite."""
    lower, upper, costs = constraints.col_lower, constraints.col_upper, objective.costs
    is_rising = objective.sign * costs > 0
    preferred = np.where(is_rising, lower, upper)
    whole = np.where(is_rising, np.ceil(lower), np.floor(upper))
    is_at_zero = np.where(constraints.integer, whole, preferred) == 0
    is_forbidden = np.isinf(costs) & is_at_zero & (lower <= 0) & (upper >= 0)
    columns = np.flatnonzero(is_forbidden)
    forbidden = Forbidden(columns, lower[columns], upper[columns]) if columns.size else None
    lower, upper, costs = (np.where(is_forbidden, 0.0, part) for part in (lower, upper, costs))
    return (
        dataclasses.replace(constraints, col_lower=lower, col_upper=upper, forbidden=forbidden),
        dataclasses.replace(objective, costs=costs),
    )


def with_forbidden(constraints: Constraints) -> Constraints:
    """With the bounds that `without_forbidden` was given."""
    if (forbidden := constraints.forbidden) is None:
        return constraints
    lower, upper = constraints.col_lower.copy(), constraints.col_upper.copy()
    lower[forbidden.columns], upper[forbidden.columns] = forbidden.lower, forbidden.upper
    return dataclasses.replace(constraints, col_lower=lower, col_upper=upper, forbidden=None)
