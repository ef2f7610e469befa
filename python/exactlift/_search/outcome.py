"""What a search found."""

from dataclasses import dataclass
from typing import Literal

from exactlift._base.arguments import Reals

Status = Literal["optimal", "infeasible", "time_limit", "interrupted", "declined"]


@dataclass(frozen=True, eq=False)
class Outcome:
    """The result of `exactlift.search`, or its state while it runs.

    `x` and `objective` are the best solution and its value, or None when there is none. No solution
    is better than `bound`, whatever the status. `reason` says why the search declined, and
    `structure` what it found in the model.
    """

    status: Status
    reason: str
    x: Reals | None
    objective: float | None
    bound: float
    nodes: int
    seconds: float
    structure: str
