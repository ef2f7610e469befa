"""How the time of a solve is shared among the search, the cuts and the solver."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from exactlift._base.clock import Deadline
from exactlift._model import Constraints

# An entry is a row, a column or a nonzero. A ratio is the search's time over everything else's.

REPORT_INTERVAL = 0.01
"""Seconds. A solver can call back thousands of times a second, and hearing each would slow it."""

_SEARCH_SHARE = 0.5
"""Of a time limit. The solver keeps the other half, in case the search is the wrong tool."""
_TRIAL = 0.1
"""Seconds for the first turn, which proves most small models before a solver is loaded."""
_TRIAL_PER_ENTRY = 3e-6
"""Further seconds for the first turn, since a larger model needs longer for a first bound."""
_HEAD_START = 0.5
"""The most seconds that the search has for free, which a person hardly notices."""
_LONG_HEAD_START = 0.9
"""The same where it is many times as fast as a solver, so that most such models load none."""
_LONG_HEAD_START_PER_ENTRY = 3e-6
"""Further seconds there. A solver takes longer than this to load a model and to solve its LP."""
_NEAR_GAP = 0.02
"""The relative gap at which a proof is near enough to deserve the whole head start."""
_LEADING_RATIO = 1.0
"""Equal time, so that the better of the two takes at most twice as long as it would alone."""
_DOUBTFUL_RATIO = 0.3
"""Where a proof is far off, the search still improves the solution and the bound."""
_TRAILING_RATIO = 0.05
"""Too little to slow the solver, but a search that was misjudged can still catch up."""
_GLANCE = 0.005
"""Seconds for the first turn on an unsuited model, in which the very small ones are proved."""
_UNSUITED_RATIO = 0.01
"""Below the noise of timing a solver."""
_UNSUITED_WAIT = 10.0
"""Seconds after which the solver has shown that an unsuited model is hard for it too."""
_SHORTEST_TURN = 0.05
"""Seconds. In a shorter turn, stopping and resuming would cost too much of it."""
_LONGEST_TURN = 0.5
"""Seconds. A solver attends to its limits and to Ctrl-C only between turns."""
_SILENCE_GROWTH = 4.0
"""A solver's next stretch without a callback may be so many times its longest one so far. Its LPs
grow with its cuts, and its heuristics solve whole smaller models."""
_SILENCE_PER_ENTRY = 5e-6
"""Seconds that a solver is taken to be silent for at least, in its presolve and its first LP."""
_LEAST_HORIZON = 60.0
"""Seconds. A search that expects to finish its round within this is promising."""
_HORIZON_FACTOR = 10.0
"""So is one that needs no more than so many times its time so far: the solver is slow as well."""

_CUT_SHARE = 0.1
"""Of the time, for cuts and fixings. Where they gain nothing, this is all that they lose."""
_ROOT_SECONDS = 10.0
"""The most for the cuts ahead of the solver, where the user has set no limit."""
_ROOT_SHARE_ON_REQUEST = 0.5
"""Of the time, where the user has given the cuts a limit. The solver still needs the rest."""
_FIRST_LP_SHARE = 0.3
"""Of the root loop's time. After a slower first LP, too few rounds would fit to pay."""

# Steps that cannot be stopped midway are begun only if they should fit, at these speeds.
_SETUP_SECONDS_PER_ENTRY = 1e-6
"""Converting a model for the cuts or for a solver."""
_SEARCH_SETUP_SECONDS_PER_ENTRY = 2e-7
"""Preparing a model for the search."""
_FIXING_SECONDS_PER_ENTRY = 1e-6
"""Working out the fixings and applying them."""
_CBC_SETUP_SECONDS_PER_ENTRY = 1e-5
"""Twice what CBC needs to take a start, to set up, and to adopt our solution afterwards."""


@dataclass(frozen=True)
class Prospects:
    """How the search stands, which decides its share of the time."""

    gap: float | None = None
    has_branched: bool = False
    trails: bool = False
    """Whether the solver's bound is better than the search's."""
    is_promising: bool = True
    """Whether the growth of its trees lets it finish within the horizon."""
    is_suited: bool = True
    """Whether the model has the structure on which the search is strong."""
    has_best_solution: bool = False
    """Whether no solution of the solver's own is as good as the search's."""
    is_far_ahead: bool = False
    """Whether the model has a structure on which the search is many times as fast as a solver."""


@dataclass(frozen=True)
class Remaining:
    """What lies ahead, in seconds."""

    solve: float = math.inf
    share: float = math.inf
    """What the search may still take of that."""
    silence: float = 0.0
    """The longest that the solver has gone without calling back."""


class TurnEnd(Enum):
    """Why a turn of the search ended."""

    FINISHED = auto()
    """It has a proof, or has declined."""
    INTERRUPTED = auto()
    USERS_LIMIT = auto()
    """On nodes or solutions, or a value that is good enough."""
    SHARE_SPENT = auto()
    TURN_SPENT = auto()
    UNPROMISING = auto()

    @property
    def is_final(self) -> bool:
        return self not in (TurnEnd.TURN_SPENT, TurnEnd.UNPROMISING)


@dataclass(frozen=True)
class Turn:
    """One run of the search. This alone decides whether the search goes on."""

    time: Deadline
    share: Deadline
    """What is left of all the search's time in this solve."""
    searched: float
    """The seconds of its earlier turns."""
    may_give_up: bool
    is_suited: bool

    def end(self, seconds_needed: float, is_at_users_limit: bool) -> TurnEnd | None:
        """Why the turn ends now, if it does. The search forecasts the seconds that it needs."""
        if self.time.interrupt.is_requested():
            return TurnEnd.INTERRUPTED
        if is_at_users_limit:
            return TurnEnd.USERS_LIMIT
        if self.share.is_over():
            return TurnEnd.SHARE_SPENT
        if self.may_give_up and not self._is_promising(seconds_needed):
            return TurnEnd.UNPROMISING
        return TurnEnd.TURN_SPENT if self.time.is_over() else None

    def _is_promising(self, seconds_needed: float) -> bool:
        if not self.is_suited and self.searched + self.time.elapsed() >= _GLANCE:
            return False
        horizon = max(_LEAST_HORIZON, _HORIZON_FACTOR * self.searched)
        return seconds_needed < min(horizon, self.share.left())


def search_seconds(deadline: Deadline, most_seconds: float) -> float:
    """All that the search may take in one solve."""
    return min(_SEARCH_SHARE * deadline.left(), most_seconds)


def turn_seconds(
    searched: float, others: float, size: int, prospects: Prospects, remaining: Remaining
) -> float:
    """How long the search may run now, given its time so far and that of everything else.

    It is owed a head start, and a ratio of the others' time. The ratio is at most 1, so the solver
    finishes within twice its own time plus the head start, unless a time limit is near. Turns are
    short, but one that follows a long silence of the solver makes up for it.

    On a model that does not suit it, the search's first turn ends after a glance. It then gets next
    to nothing until the solver has shown that it is slow as well.
    """
    head_start = min(_TRIAL + _TRIAL_PER_ENTRY * size, _HEAD_START)
    if searched == 0:
        return head_start
    ratio, longest = _ratio(prospects), max(_LONGEST_TURN, remaining.silence)
    if ratio == _LEADING_RATIO and prospects.gap is not None and prospects.gap <= _NEAR_GAP:
        head_start = _HEAD_START
    if prospects.is_far_ahead:
        head_start = _LONG_HEAD_START + _LONG_HEAD_START_PER_ENTRY * size
        longest = max(longest, head_start - searched)
    if not prospects.is_suited:
        owed = max(_UNSUITED_RATIO * others, ratio * (others - _UNSUITED_WAIT)) - searched
    else:
        owed = head_start + ratio * others - searched
        next_silence = _SILENCE_GROWTH * max(remaining.silence, _SILENCE_PER_ENTRY * size)
        by_the_end = _owed_by_the_end(searched, others, prospects, remaining)
        # The solver may not call back again in time, so the search is paid ahead.
        if remaining.solve <= by_the_end + next_silence:
            owed, longest = max(owed, by_the_end), max(longest, next_silence)
    return min(owed, longest) if owed >= _SHORTEST_TURN else 0.0


def _ratio(prospects: Prospects) -> float:
    if prospects.trails:
        # Until it branches, the search's bound is still on its way up.
        return _TRAILING_RATIO if prospects.has_branched else _DOUBTFUL_RATIO
    return _LEADING_RATIO if prospects.is_promising and prospects.is_suited else _DOUBTFUL_RATIO


def _owed_by_the_end(
    searched: float, others: float, prospects: Prospects, remaining: Remaining
) -> float:
    """What the search is still due before a time limit. One that leads in both the bound and the
    solution gets equal time even with no proof in sight, since those two are all the user gets."""
    if math.isinf(remaining.solve):
        return 0.0
    leads = prospects.has_best_solution and not prospects.trails
    ratio = _LEADING_RATIO if leads else _ratio(prospects)
    whole = searched + others + remaining.solve
    return min(whole * ratio / (1 + ratio) - searched, remaining.share)


def root_seconds(deadline: Deadline, most_seconds: float | None) -> float:
    """For the cuts ahead of the solver. A limit that the user gave still leaves the solver half."""
    if most_seconds is None:
        return min(_ROOT_SECONDS, _CUT_SHARE * deadline.left())
    return min(most_seconds, _ROOT_SHARE_ON_REQUEST * deadline.left())


def first_lp_seconds(root: Deadline) -> float:
    """A model whose LP alone takes longer than this is left to the solver."""
    return _FIRST_LP_SHARE * root.left()


def can_set_up(constraints: Constraints, deadline: Deadline) -> bool:
    return _SETUP_SECONDS_PER_ENTRY * constraints.size() < deadline.left()


def can_set_up_search(constraints: Constraints, deadline: Deadline) -> bool:
    return _SEARCH_SETUP_SECONDS_PER_ENTRY * constraints.size() < deadline.left()


def can_set_up_cbc(constraints: Constraints, deadline: Deadline) -> bool:
    """CBC looks at no clock while it sets up. If that would take half of the time, the search can
    do more with it."""
    return _CBC_SETUP_SECONDS_PER_ENTRY * constraints.size() <= deadline.left()


def can_fix(constraints: Constraints, deadline: Deadline) -> bool:
    """Fixings pay only if most of the time is left to the solver afterwards."""
    return _FIXING_SECONDS_PER_ENTRY * constraints.size() < _CUT_SHARE * deadline.left()


def tree_seconds(solving_seconds: float) -> float:
    """For the cuts in a solver's tree, so far."""
    return _CUT_SHARE * solving_seconds
