"""What the three adapters share."""

import math
import time
import weakref
from abc import ABC, abstractmethod
from collections.abc import MutableMapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from exactlift._advice.ledger import Ledger
from exactlift._base.arguments import Reals, as_reals, as_seconds, at_least, choose
from exactlift._cuts import policy
from exactlift._cuts.cut import Cut, Stats
from exactlift._cuts.separator import METHODS, Method, Separator, separator_for
from exactlift._model import Constraints, Objective


@dataclass(frozen=True)
class Options:
    """The keywords of `attach`."""

    method: Method
    root_only: bool
    max_rounds: float
    time_limit: float
    groups: bool
    integers: bool
    totals: bool
    check: Reals | None

    @classmethod
    def checked(
        cls,
        method: Method,
        *,
        root_only: bool,
        max_rounds: int | None,
        time_limit: float | None,
        groups: bool,
        integers: bool,
        totals: bool,
        check: object = None,
    ) -> Self:
        choose("method", method, METHODS)
        solution = None if check is None else as_reals("check", check).copy()
        if solution is not None and not np.isfinite(solution).all():
            raise ValueError(f"check[{np.argmin(np.isfinite(solution))}] is not a finite number")
        rounds = math.inf if max_rounds is None else at_least("max_rounds", max_rounds, 0)
        seconds = as_seconds("time_limit", time_limit)
        return cls(method, root_only, rounds, seconds, groups, integers, totals, solution)

    def separator(self, constraints: Constraints, tolerance: float) -> Separator:
        return separator_for(
            constraints,
            method=self.method,
            groups=self.groups,
            integers=self.integers,
            totals=self.totals,
            tolerance=min(max(tolerance, 1e-6), 0.49),
            min_efficacy=policy.ROOT_EFFICACY,
        )


class Attachment(ABC):
    """Knapsack cuts attached to one model. A second `attach` to the model replaces the first."""

    _by_model: ClassVar[MutableMapping[int, "Attachment"]] = weakref.WeakValueDictionary()

    def __init__(self, model: Any, options: Options) -> None:
        if (earlier := self._by_model.get(id(model))) is not None:
            earlier.detach()
        self._by_model[id(model)] = self
        self._model = model
        self._options = options
        self._ledger = Ledger(options.check)
        self._replaced: dict[str, Any] = {}

    @property
    def stats(self) -> Stats:
        """Totals over all solves. `cuts` counts those given to the solver, and `seconds` is all our
        time, the root loop's LPs included."""
        return self._ledger.stats

    @property
    def cuts(self) -> list[Cut]:
        """The cuts of the last solve, on the model's variables in the order they were made."""
        return list(self._ledger.cuts)

    @abstractmethod
    def solve(self) -> Any:
        """Runs the solver, and raises `CutCheckError` also where the solver's own call cannot."""

    def detach(self) -> None:
        """Later solves get no cuts."""
        for name, earlier in self._replaced.items():
            if earlier is None:
                delattr(self._model, name)
            else:
                setattr(self._model, name, earlier)
        self._replaced = {}

    def _replace_method(self, name: str, method: object) -> None:
        """On this model alone, never on its class."""
        self._replaced[name] = vars(self._model).get(name)
        setattr(self._model, name, method)

    def _cut_ahead(
        self, constraints: Constraints, objective: Objective, tolerance: float, solver_limit: float
    ) -> tuple[list[Cut], list[float]]:
        """Runs the root loop. Returns the cuts that are worth adding, and the bound by round."""
        options, ledger = self._options, self._ledger
        separator = options.separator(constraints, tolerance)
        ledger.count_rows(separator)
        if separator.stats.usable_rows == 0:
            return [], []
        from exactlift._cuts.root_loop import RootLoop

        seconds = options.time_limit
        if math.isinf(seconds):
            seconds = min(policy.ROOT_SECONDS, policy.TIME_SHARE * solver_limit)
        start = time.monotonic()
        cut_filter = policy.CutFilter(constraints)
        loop = RootLoop(constraints, objective, separator, cut_filter.admit)
        with ledger.counting(separator):
            rounds = loop.rounds(start + seconds, start + policy.FIRST_LP_SHARE * seconds)
            for number, cuts in enumerate(rounds):
                ledger.check(cuts, constraints)
                if number >= options.max_rounds or policy.should_stop(loop.bounds):
                    break
        # The few dense cuts that are admitted do nothing alone but change the solver's path.
        useful = policy.has_moved(loop.bounds) and not all(map(cut_filter.is_dense, loop.binding))
        return loop.binding if useful or loop.outcome == "infeasible" else [], loop.bounds
