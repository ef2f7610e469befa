"""How the time of a solve is shared among the search, the cuts and the solver."""

from exactlift._base.clock import Deadline
from exactlift._model import Constraints

_SEARCH_SHARE = 0.5
_SEARCH_SECONDS = 60.0
_HEAD_START = 0.9
_SHORTEST_TURN = 0.1
_LONGEST_TURN = 0.5

_CUT_SHARE = 0.1
_ROOT_SECONDS = 10.0
_FIRST_LP_SHARE = 0.3
_SETUP_SECONDS_PER_ENTRY = 1e-6


def search_seconds(deadline: Deadline, most_seconds: float) -> float:
    """All that the search may take in one solve."""
    return min(_SEARCH_SHARE * deadline.left(), _SEARCH_SECONDS, most_seconds)


def turn_seconds(searched: float, others: float) -> float:
    """How long the search may run now, given its time so far and that of everything else.

    After a head start it gets as much time as the others have had. So whichever of the two can
    finish the model does so within twice its own time, plus the head start. Turns are short,
    because a solver attends to its limits and to Ctrl-C only between them.
    """
    if searched == 0:
        return _HEAD_START
    owed = _HEAD_START + others - searched
    return min(owed, _LONGEST_TURN) if owed >= _SHORTEST_TURN else 0.0


def root_seconds(deadline: Deadline, most_seconds: float | None) -> float:
    """For the cuts ahead of the solver. A limit that the user gave still leaves the solver half."""
    if most_seconds is None:
        return min(_ROOT_SECONDS, _CUT_SHARE * deadline.left())
    return min(most_seconds, deadline.left() / 2)


def first_lp_seconds(root: Deadline) -> float:
    """A model whose LP alone takes longer than this is left to the solver."""
    return _FIRST_LP_SHARE * root.left()


def can_set_up(constraints: Constraints, deadline: Deadline) -> bool:
    """Converting a model cannot be stopped midway, so it is begun only if it should fit."""
    return _SETUP_SECONDS_PER_ENTRY * constraints.size() < deadline.left()


def tree_seconds(solving_seconds: float) -> float:
    """For the cuts in a solver's tree, so far."""
    return _CUT_SHARE * solving_seconds
