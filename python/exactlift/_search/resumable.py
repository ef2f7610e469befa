"""A search that runs in slices, so that it can share the time with a solver."""

import math
from collections.abc import Callable, Iterable
from enum import Enum
from typing import Any

from numpy.typing import ArrayLike

from exactlift import _core
from exactlift._base.arguments import Integers, Reals, as_reals
from exactlift._model import Constraints, Objective
from exactlift._search.outcome import Outcome

MAX_THREADS = 1024


class Suitability(Enum):
    """How well a model suits the search. The numbers are those of the enum in C++."""

    SUITED = 0
    NOT_LINKED_BY_JOBS = 1
    INTERCHANGEABLE_BLOCKS = 2
    FAR_AHEAD = 3


def _new_lp(*arrays: Any) -> object:
    """Few models need one, so HiGHS is imported only now."""
    from exactlift._cuts.boxed_lp import BoxedLp

    return BoxedLp(*arrays)


class Search:
    """With a `cutoff`, the status "infeasible" means that no solution is as good as the cutoff.

    The presolve stops after `setup_seconds`.
    `off` names heuristics and presolve steps to leave out, as `statistics` names them.
    """

    def __init__(
        self,
        constraints: Constraints,
        objective: Objective,
        *,
        tolerance: float = 1e-6,
        gap: float = 0.0,
        absolute_gap: float = 0.0,
        cutoff: float | None = None,
        threads: int = 1,
        setup_seconds: float = math.inf,
        off: Iterable[str] = (),
    ) -> None:
        indptr, indices, data = constraints.matrix
        bounds = [constraints.row_lower, constraints.row_upper]
        bounds += [constraints.col_lower, constraints.col_upper]
        options = {
            "offset": objective.offset,
            "maximize": bool(objective.maximise),
            "tolerance": tolerance,
            "gap": gap,
            "absolute_gap": absolute_gap,
            "cutoff": cutoff,
            "threads": min(threads, MAX_THREADS),
            "time_limit": setup_seconds,
            "off": set(off),
            "lp": _new_lp,
        }
        reals = [data, *bounds, objective.costs]
        self._core = _core.Search(indptr, indices, reals, constraints.integer, options)

    @property
    def suitability(self) -> Suitability:
        return Suitability(self._core.suitability())

    def offer(self, x: ArrayLike) -> bool:
        """Keeps x if it satisfies the model and is better than the best solution so far."""
        return self._core.offer(as_reals("start", x))

    def run(
        self,
        seconds: float = math.inf,
        *,
        should_stop: Callable[[float], object] | None = None,
        progress: Callable[[Outcome], object] | None = None,
    ) -> Outcome:
        """Goes on from where the last call stopped. Nodes and seconds count from the start.

        Ctrl-C, or a true answer from `should_stop`, gives the status "interrupted". `should_stop`
        is told the seconds that the round at hand still needs, as the growth of the trees says.
        """

        def report(fields: tuple[Any, ...]) -> None:
            if progress is not None:
                progress(Outcome(*fields))

        listener = None if progress is None else report
        return Outcome(*self._core.run(seconds, should_stop, listener))

    def fixings(self) -> tuple[Integers, Reals]:
        """The columns on which the best solution and all better ones agree, and their values."""
        return self._core.fixings()

    def lend(self) -> tuple[int, Integers] | None:
        """The number of a loan and its nodes, if the tree has any to spare. The search takes them
        back when it runs out of others."""
        return self._core.lend()

    def work_on(self, parcel: Integers, seconds: float) -> Integers:
        """Explores nodes that a search of the same model has lent, and gives the answer."""
        return self._core.work_on(parcel, seconds)

    def settle(self, loan: int, answer: Integers) -> None:
        """Raises ValueError for an unsound answer, and then the loan stays open."""
        self._core.settle(loan, answer)

    def recall(self, loan: int) -> None:
        self._core.recall(loan)

    def is_lent(self, loan: int) -> bool:
        return self._core.is_lent(loan)

    def statistics(self) -> dict[str, int]:
        """What each part of the search has done so far."""
        return self._core.statistics()
