"""The result of `strengthen`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from exactlift._base.plot import plot_bounds
from exactlift._cuts.cut import Cut, Stats

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Strengthening:
    """What `strengthen` did."""

    bounds: list[float]
    """The LP bound before any cut, and after each round. Empty when the LP had no optimum."""
    cuts: list[Cut]
    """The cuts that were added to the model."""
    outcome: str
    """Why the loop ended: "converged", "stalled", "rounds", "time_limit", "interrupted",
    "infeasible", "unbounded" or "lp_failed"."""
    seconds: float
    lp_seconds: float
    stats: Stats
    """The Separator's."""

    @property
    def rounds(self) -> int:
        return max(0, len(self.bounds) - 1)

    def plot(self, title: str = "") -> "Figure":
        """Draws the bound by round. Needs the `plot` extra."""
        return plot_bounds(self.bounds, title)
