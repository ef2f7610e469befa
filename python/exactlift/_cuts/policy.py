"""Which cuts to keep, and when to stop. Each costs the solver time at every node, and must earn it.

The numbers were chosen on the tuning halves of bench/solve. `bounds` is always the LP bound
before any cut, and after each round.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from exactlift._cuts.cut import Cut
from exactlift._model import Constraints

TIME_SHARE = 0.1
"""The share of the solver's time limit, or of its time so far, that cutting may take."""
ROOT_SECONDS = 10.0
"""The most for a root loop ahead of the solver, unless the user gives a limit."""
FIRST_LP_SHARE = 0.3
"""A model whose LP alone takes more than this share of that is left to the solver."""
ROOT_EFFICACY = 1e-4

_TREE_EFFICACY = 1e-2
_NOISE = 1e-9
_STALL_ROUNDS = 5
_STALL_SHARE = 0.01
_PAYING_ROUNDS = 3
_OTHERS_SHARE = 0.1
_SHORT_CUT, _LONG_CUT = 30, 500
_DENSE_SHARE = 0.1


def has_moved(bounds: Sequence[float]) -> bool:
    return len(bounds) > 1 and not math.isclose(
        bounds[0], bounds[-1], rel_tol=_NOISE, abs_tol=_NOISE
    )


def has_stalled(bounds: Sequence[float]) -> bool:
    """Whether the last rounds brought no more than a small share of all that the bound gained."""
    if len(bounds) <= _STALL_ROUNDS:
        return False
    recent, total = abs(bounds[-1] - bounds[-1 - _STALL_ROUNDS]), abs(bounds[-1] - bounds[0])
    return recent <= _STALL_SHARE * total or not has_moved(bounds)


def should_stop(bounds: Sequence[float]) -> bool:
    """Where cuts shorten a solve, their first round moves the bound."""
    return has_stalled(bounds) or (len(bounds) > 1 and not has_moved(bounds))


def has_paid_off(bounds: Sequence[float]) -> bool:
    """Whether the root went well enough to go on cutting in the tree."""
    first = bounds[: _PAYING_ROUNDS + 1]
    return len(first) > _PAYING_ROUNDS and all(map(has_moved, pairwise(first)))


def others_have_stalled(bounds: Sequence[float], later: Sequence[float]) -> bool:
    """Whether the last round of the solver's own cuts brought a small share of what ours did."""
    if len(later) < 2 or not has_paid_off(bounds):
        return False
    return abs(later[-1] - later[-2]) <= _OTHERS_SHARE * abs(bounds[-1] - bounds[0])


class CutFilter:
    """Keeps weak cuts out of the tree, and lets dense ones add only a small share to the matrix."""

    def __init__(self, constraints: Constraints) -> None:
        self._longest = min(max(_SHORT_CUT, len(constraints.col_lower) // 2), _LONG_CUT)
        self._allowance = _DENSE_SHARE * len(constraints.matrix[1])

    def is_dense(self, cut: Cut) -> bool:
        return len(cut.indices) > self._longest

    def admit(self, cuts: Sequence[Cut], in_tree: bool = False) -> list[Cut]:
        admitted = []
        for cut in cuts:
            if in_tree and cut.efficacy < _TREE_EFFICACY:
                continue
            if self.is_dense(cut):
                if self._allowance <= 0:
                    continue
                self._allowance -= len(cut.indices)
            admitted.append(cut)
        return admitted
