"""`target == max(e_1, ..., e_n)` as linear rows. A minimum is the maximum of the negated terms.

The rows `target >= e_i` are a makespan as the search knows it. The other half, that the target
equals one of the e_i, needs a selector for each and would hide that. So it is left out wherever the
target can sink to the maximum at no loss. Leaving it out only loosens the model, so bounds and
proofs hold even if that judgement is wrong: CP-SAT then turns down the solution.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from exactlift._solvers.ortools.conditions import Conditions, Option
from exactlift._solvers.ortools.integer_rows import EXACT, UNBOUNDED, IntegerRows, Terms, summed


class Affine(NamedTuple):
    terms: Terms
    constant: int

    def minus(self, *others: "Affine") -> "Affine":
        negated = [(column, -value) for other in others for column, value in other.terms.items()]
        constant = self.constant - sum(other.constant for other in others)
        return Affine(summed([*self.terms.items(), *negated]), constant)


class _Maximum(NamedTuple):
    target: Affine
    parts: Sequence[Affine]
    source: int


class Maxima:
    def __init__(self, rows: IntegerRows, conditions: Conditions) -> None:
        self._rows = rows
        self._conditions = conditions
        self._open: list[_Maximum] = []
        """Those whose other half is left out so far."""

    def require(self, target: Affine, parts: Sequence[Affine], condition: Sequence[int]) -> None:
        for terms, constant in map(target.minus, parts):
            self._conditions.require(terms, [(-constant, UNBOUNDED)], condition)
        maximum = _Maximum(target, parts, self._rows.source)
        is_variable = [abs(value) for value in target.terms.values()] == [1]
        is_apart = all(target.terms.keys().isdisjoint(part.terms) for part in parts)
        if is_variable and is_apart and parts and not condition:
            self._open.append(maximum)
        else:
            self._close(maximum, condition)

    def finish(self, costs: Mapping[int, float]) -> set[int]:
        """Adds the other half where it is needed, given the costs of a minimisation. Returns the
        columns whose values the rows then leave loose, and which follow from all the others."""
        while self._open:
            self._conditions.flush()
            moves = _Moves(self._rows, costs, {min(m.target.terms) for m in self._open})
            verdicts = [(maximum, moves.can_sink(maximum)) for maximum in self._open]
            self._open = [maximum for maximum, can_sink in verdicts if can_sink]
            if len(self._open) == len(verdicts):
                return moves.targets | moves.followers
            for maximum, can_sink in verdicts:
                if not can_sink:
                    self._close(maximum, ())
        return set()

    def _close(self, maximum: _Maximum, condition: Sequence[int]) -> None:
        target, parts, self._rows.source = maximum
        if all(map(self._is_zero_or_one, (target, *parts))):
            terms, constant = target.minus(*parts)
            self._conditions.require(terms, [(-UNBOUNDED, -constant)], condition)
        else:
            gaps = map(target.minus, parts)
            options = [Option(terms, (-UNBOUNDED, -constant)) for terms, constant in gaps]
            self._conditions.require_any(options, condition)

    def _is_zero_or_one(self, affine: Affine) -> bool:
        least, most = self._rows.reach(affine.terms)
        return least + affine.constant >= 0 and most + affine.constant <= 1


class _Moves:
    """What moving one of the targets would cost, and how many rows stand in its way.

    An equation does not, if it defines a *follower*: a variable that is in no other row, such as
    the spread in `spread == most - least`. The follower's cost then counts as the target's.
    """

    def __init__(self, rows: IntegerRows, costs: Mapping[int, float], targets: set[int]) -> None:
        self.targets = targets
        self.followers: set[int] = set()
        self._costs = {column: costs.get(column, 0) for column in targets}
        self._locks: Counter[tuple[int, bool]] = Counter()
        """For a column, and whether it is to fall."""
        uses = Counter(column for row in rows.rows for column in row.terms)
        for terms, lower, upper, _ in rows.rows:
            moved = terms.keys() & targets
            free = (c for c in terms if uses[c] == 1 and abs(terms[c]) == 1)
            follower = next(free, None) if moved and lower == upper else None
            for column in moved:
                if follower is None:
                    self._locks[column, terms[column] > 0] += lower >= -EXACT
                    self._locks[column, terms[column] < 0] += upper <= EXACT
                else:
                    self.followers.add(follower)
                    self._costs[column] -= costs.get(follower, 0) * terms[follower] * terms[column]

    def can_sink(self, maximum: _Maximum) -> bool:
        [(column, sign)] = maximum.target.terms.items()
        is_held_by_own_rows_alone = self._locks[column, sign > 0] == len(maximum.parts)
        return is_held_by_own_rows_alone and sign * self._costs[column] >= 0
