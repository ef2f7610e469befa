"""Makes a solution of a start's values, or says why they are none."""

import dataclasses

import numpy as np

from exactlift._base.arguments import Reals
from exactlift._base.clock import Deadline
from exactlift._files import NamedModel
from exactlift._model import Constraints

_TOLERANCE = 1e-6
_LAST_DIGIT = 5e-6
"""The relative error of a value with six digits, the fewest that a solver writes."""
_NEARLY_WHOLE = 1e-4
"""How far from a whole number a solver's tolerances may leave an integer variable."""
_LEAST_SECONDS = 2.0
"""For completing a start. It is given even when no time is left, as reading the start is."""


def as_solution(x: Reals, model: NamedModel, deadline: Deadline) -> tuple[Reals | None, str]:
    """Returns a remark too, unless the values were right but for their last digits."""
    constraints = model.constraints
    whole = np.where(constraints.integer & (np.abs(x - x.round()) <= _NEARLY_WHOLE), x.round(), x)
    for candidate in (whole, x):
        if constraints.hold_at(candidate, _TOLERANCE):
            return candidate + 0.0, ""
    completed = _completed(whole, model, max(deadline.left(), _LEAST_SECONDS))
    errors = _LAST_DIGIT * np.abs(whole) + np.where(constraints.integer, 0, _TOLERANCE)
    violation = _violation(whole, model, _widened(constraints, errors))
    if completed is None:
        return None, f"is ignored: {violation or _violation(whole, model, constraints)}"
    return completed, violation and f"has its continuous variables worked out anew: {violation}"


def _completed(x: Reals, model: NamedModel, seconds: float) -> Reals | None:
    """The best solution whose integer variables have these values, in their first six digits."""
    constraints = model.constraints
    slack = np.where(constraints.integer, np.floor(_LAST_DIGIT * np.abs(x)), np.inf)
    lower = np.maximum(constraints.col_lower, x - slack)
    upper = np.minimum(constraints.col_upper, x + slack)
    if not slack.any() or (lower > upper).any() or (x != x.round())[constraints.integer].any():
        return None
    from exactlift._solvers.highs.completion import best_point

    rest = dataclasses.replace(constraints, col_lower=lower, col_upper=upper)
    point = best_point(rest, model.objective, seconds)
    return point if point is not None and constraints.hold_at(point, _TOLERANCE) else None


def _widened(constraints: Constraints, errors: Reals) -> Constraints:
    """With room for such an error in each variable."""
    indptr, indices, data = constraints.matrix
    sizes = dataclasses.replace(constraints, matrix=(indptr, indices, np.abs(data)))
    room = sizes.activities(errors)
    return dataclasses.replace(
        constraints,
        row_lower=constraints.row_lower - room,
        row_upper=constraints.row_upper + room,
        col_lower=constraints.col_lower - errors,
        col_upper=constraints.col_upper + errors,
    )


def _violation(x: Reals, model: NamedModel, judge: Constraints) -> str:
    """The first that the judge finds, in the model's own numbers."""

    def against(value: float, lower: float, upper: float) -> str:
        if lower <= value <= upper:
            return f"is {value:.12g}, but must be a whole number"
        limit = f"at least {lower:.12g}" if value < lower else f"at most {upper:.12g}"
        return f"is {value:.12g}, but must be {f'{lower:.12g}' if lower == upper else limit}"

    constraints = model.constraints
    for row in judge.violated_rows(x, _TOLERANCE)[:1].tolist():
        sides = constraints.row_lower[row], constraints.row_upper[row]
        detail = against(constraints.activities(x)[row], *sides)
        return f"it violates the constraint {model.row_names[row]!r}, whose sum {detail}"
    for column in judge.violated_columns(x, _TOLERANCE)[:1].tolist():
        bounds = constraints.col_lower[column], constraints.col_upper[column]
        return f"the variable {model.column_names[column]!r} {against(x[column], *bounds)}"
    return ""
