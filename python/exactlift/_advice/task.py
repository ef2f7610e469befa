"""What a solver has been asked to do, in terms that belong to no solver."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from exactlift._base.arguments import Reals
from exactlift._model import Constraints, Objective


@dataclass(frozen=True)
class Task:
    constraints: Constraints
    """They may leave out some of the solver's constraints, but never add to them."""
    objective: Objective
    tolerance: float = 1e-6
    gap: float = 0.0
    """The relative gap that counts as optimal, as a share of the solution's value."""
    absolute_gap: float = 0.0
    cutoff: float | None = None
    solvers_cutoff: float | None = None
    """One that only the solver applies. It serves to explain why there is no solution."""
    target: float | None = None
    """A value that is good enough to stop at."""
    node_limit: float = math.inf
    solution_limit: float = math.inf
    threads: int = 1
    start: Reals | None = None
    """A value that is not finite is left for the solver to find."""
    obstacle: str = ""
    """Why the search must not run, if it must not, in a modeller's words."""
    accepts: Callable[[Reals], bool] = lambda _x: True
    """Asks the solver whether a point is feasible, also in the constraints that we cannot see."""
    takes_implied_rows: bool = True
    """Whether the solver is safe with rows whose numbers are widened by its own tolerance."""


OWN_CUTS = (
    "the model has a cut generator of its own, which a proof would leave uncalled; "
    "pass search=True to search all the same"
)
