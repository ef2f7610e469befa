"""Puts what the search says into the terms of the user's model."""

import dataclasses
import re

from exactlift._model import Constraints
from exactlift._model.names import label
from exactlift._search.outcome import Outcome

_NUMBERED = re.compile(r"\b(constraint|variable) (\d+)\b")
"""How the search refers to a row or a column."""


def explained(outcome: Outcome, constraints: Constraints) -> Outcome:
    """For an outcome as `Search.run` returns it."""
    return dataclasses.replace(outcome, reason=_with_names(outcome.reason, constraints))


def _with_names(message: str, constraints: Constraints) -> str:
    name_of = {"constraint": constraints.row_name, "variable": constraints.column_name}
    return _NUMBERED.sub(lambda at: f"{at[1]} {label(name_of[at[1]], int(at[2]))}", message)
