"""What a search found."""

from dataclasses import KW_ONLY, InitVar, dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from exactlift._base.arguments import Reals
from exactlift._base.plot_loads import plot_loads
from exactlift._base.text import counted, format_number, html_table
from exactlift._search.plan import HEADER, Load, Plan, as_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Status = Literal["optimal", "infeasible", "time_limit", "interrupted", "declined"]

_ROWS_SHOWN, _ITEMS_SHOWN = 30, 8


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """The result of `exactlift.search`, or its state while it runs.

    `x` and `objective` are the best solution and its value, or None when there is none. No solution
    is better than `bound`, whatever the status. `reason` says why the model is infeasible, why the
    search declined, or that a solver ended the solve. `structure` says what it found in the model.
    """

    status: Status
    reason: str
    x: Reals | None
    objective: float | None
    bound: float
    nodes: int
    seconds: float
    structure: str
    _: KW_ONLY
    # As an InitVar it passes through `dataclasses.replace`, and stays out of `asdict`.
    _plan: InitVar[Plan | None] = None

    def __post_init__(self, plan: Plan | None) -> None:
        if plan is not None:
            object.__setattr__(self, "_plan", plan)

    @property
    def loads(self) -> list[Load]:
        """One for each capacity constraint, in the model's order. Without a solution, none."""
        plan: Plan | None = vars(self).get("_plan")
        return [] if plan is None else list(plan.loads)

    def plot(self) -> "Figure":
        """Draws each load as a stack of its items, inside an outline of its capacity."""
        value = "" if self.objective is None else f", objective {format_number(self.objective)}"
        return plot_loads(self.loads, self.status + value)

    def __repr__(self) -> str:
        lines = [
            f"status={self.status!r}, objective={self.objective}, bound={self.bound}, "
            f"nodes={self.nodes}, seconds={self.seconds:.3g}"
        ]
        if self.reason:
            lines.append(f"reason={self.reason!r}")
        if self.structure:
            lines.append(f"structure={self.structure!r}")
        if self.x is not None:
            lines.append(f"x=<{counted(len(self.x), 'value')}, {np.count_nonzero(self.x)} not 0>")
        return "Outcome(" + ",\n        ".join(lines) + ")"

    def _repr_html_(self) -> str:
        facts = {
            "status": self.status,
            "reason": self.reason,
            "objective": format_number(self.objective),
            "bound": format_number(self.bound if np.isfinite(self.bound) else None),
            "search": f"{counted(self.nodes, 'node')}, {self.seconds:.3g} s",
            "structure": self.structure,
        }
        summary = html_table((), [fact for fact in facts.items() if fact[1]])
        if not (loads := self.loads):
            return summary
        rows = as_rows(loads[:_ROWS_SHOWN], _ITEMS_SHOWN)
        return f"{summary}\n{html_table(HEADER, rows, len(loads) - len(rows))}"
