"""What a solution puts into each capacity of a model."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from exactlift import _core
from exactlift._base.arguments import Reals
from exactlift._base.text import Cell, listed
from exactlift._model import Constraints

HEADER = "constraint", "used", "capacity", "items"


@dataclass(frozen=True)
class Load:
    """One capacity constraint in a solution.

    `capacity` is what the solution makes it: 0 for a closed site, or the makespan. `items` has the
    variables that use it, by name or else by position, and `amounts` has what each one uses.
    """

    name: str
    used: float
    capacity: float
    items: list[str | int]
    amounts: list[float] = field(repr=False)


class Plan:
    """Works the loads out when they are first asked for. A pickle holds them and not the model."""

    def __init__(self, constraints: Constraints, x: Reals) -> None:
        self._constraints = constraints
        self._x = x.copy()

    @cached_property
    def loads(self) -> list[Load]:
        model = self._constraints
        return [
            Load(
                model.row_name(row) or f"constraint {row}",
                used,
                capacity,
                [model.column_name(column) or column for column in columns],
                amounts,
            )
            for row, used, capacity, columns, amounts in _core.loads(model.arrays(), self._x)
        ]

    def __getstate__(self) -> dict[str, Any]:
        return {"loads": self.loads}


def as_rows(loads: Sequence[Load], most_items: int) -> list[list[Cell]]:
    """For a table with `HEADER`."""
    return [[load.name, load.used, load.capacity, listed(load.items, most_items)] for load in loads]
