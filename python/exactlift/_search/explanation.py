"""Puts what the search says into the terms of the user's model."""

import dataclasses
import re
from functools import partial
from typing import NamedTuple

from exactlift import _core
from exactlift._base.arguments import Integers
from exactlift._model import Constraints
from exactlift._model.names import label
from exactlift._search.outcome import Outcome
from exactlift._search.plan import Plan

_NUMBERED = re.compile(r"\b(constraint|variable) (\d+)\b")
"""How the search refers to a row or a column."""
_FORECAST = re.compile(r"; a proof is unlikely[^;]*")


class Cause(NamedTuple):
    text: str
    remedy: str
    rows: Integers
    """With the bounds of the variables, these alone have no solution."""

    @property
    def reason(self) -> str:
        return f"{self.text}. {self.remedy}"


def simple_cause(constraints: Constraints, tolerance: float = 1e-6) -> Cause | None:
    """Why the model is infeasible, if a person could check that by hand."""
    labels = partial(label, constraints.row_name), partial(label, constraints.column_name)
    found = _core.find_cause(constraints.arrays(), tolerance, *labels)
    return None if found is None else Cause(*found)


def explained(outcome: Outcome, constraints: Constraints, why_infeasible: str = "") -> Outcome:
    """For an outcome as `Search.run` returns it. A caller with a cutoff gives the cause."""
    reason = _with_names(outcome.reason, constraints)
    if outcome.status == "infeasible":
        cause = None if why_infeasible else simple_cause(constraints)
        reason = why_infeasible or (cause.reason if cause else _core.NO_SIMPLE_CAUSE)
    plan = None if outcome.x is None else Plan(constraints, outcome.x)
    return without_forecast(dataclasses.replace(outcome, reason=reason, _plan=plan))


def without_forecast(outcome: Outcome) -> Outcome:
    """Once there is a proof, it does not matter how likely one was."""
    if outcome.status not in ("optimal", "infeasible"):
        return outcome
    return dataclasses.replace(outcome, structure=_FORECAST.sub("", outcome.structure))


def _with_names(message: str, constraints: Constraints) -> str:
    name_of = {"constraint": constraints.row_name, "variable": constraints.column_name}
    return _NUMBERED.sub(lambda at: f"{at[1]} {label(name_of[at[1]], int(at[2]))}", message)
