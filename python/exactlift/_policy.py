"""When to stop cutting. Every cut costs the solver time at each node, so it has to earn that."""

import math
from collections.abc import Sequence

_NOISE = 1e-9

TIME_SHARE = 0.1
"""The share of the solver's time limit, or of its time so far, that cutting may take."""
ROOT_SECONDS = 10.0
"""The most for a root loop ahead of the solver, unless the user gives a limit."""
FIRST_LP_SHARE = 0.1
"""A model whose LP alone takes more than this share of that is left to the solver."""
ROOT_EFFICACY = 1e-4
TREE_EFFICACY = 1e-2
STALL_ROUNDS = 5
STALL_SHARE = 0.01
OTHERS_ROUNDS = 2
OTHERS_SHARE = 0.05
KEEP_ALL = False


def has_moved(bounds: Sequence[float]) -> bool:
    return len(bounds) > 1 and not math.isclose(
        bounds[0], bounds[-1], rel_tol=_NOISE, abs_tol=_NOISE
    )


def has_stalled(bounds: Sequence[float]) -> bool:
    """Whether the last rounds brought no more than a small share of all that the bound gained."""
    if len(bounds) <= STALL_ROUNDS:
        return False
    recent, total = abs(bounds[-1] - bounds[-1 - STALL_ROUNDS]), abs(bounds[-1] - bounds[0])
    return recent <= STALL_SHARE * total or not has_moved(bounds)


def others_have_stalled(ours: Sequence[float], theirs: Sequence[float]) -> bool:
    """Whether the solver's own last rounds brought only a small share of what our rounds did."""
    if len(theirs) <= OTHERS_ROUNDS or not has_moved(ours):
        return False
    return abs(theirs[-1] - theirs[-1 - OTHERS_ROUNDS]) <= OTHERS_SHARE * abs(ours[-1] - ours[0])
