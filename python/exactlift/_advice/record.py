"""The record of our work on one model: cuts, time, the search's outcome, and what went wrong."""

import dataclasses
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial

from exactlift._advice.check import CutCheckError
from exactlift._advice.ending import concluded
from exactlift._advice.result import Result
from exactlift._advice.task import Task
from exactlift._cuts.cut import Cut, Stats
from exactlift._cuts.separator import Separator
from exactlift._model import Names
from exactlift._search import Outcome


class WorkRecord:
    """`stats` covers all solves, and the rest the last one."""

    def __init__(self) -> None:
        self.stats = Stats()
        self.names: Names | None = None
        """Those of a modelling tool that does not pass its names on to the solver."""
        self.begin_solve()

    def begin_solve(self) -> None:
        self.cuts: list[Cut] = []
        self.outcome: Outcome | None = None
        self.error: BaseException | None = None
        """What ended our work in this solve."""
        self.seconds = 0.0
        self._conclusion: Callable[[], Outcome] | None = None

    @property
    def final_outcome(self) -> Outcome | None:
        """What the user is shown. `outcome` is the search's own."""
        return self.outcome if self._conclusion is None else self._conclusion()

    def end_solve(self, task: Task, result: Result) -> None:
        """What follows from the result is worked out only if the user asks."""
        if self.outcome is not None:
            self._conclusion = cache(partial(concluded, task, self.outcome, result))

    def named(self, task: Task) -> Task:
        if self.names is None:
            return task
        row, column = self.names
        constraints = dataclasses.replace(task.constraints, row_name=row, column_name=column)
        return dataclasses.replace(task, constraints=constraints)

    @contextmanager
    def keeping_errors(self) -> Iterator[None]:
        """Keeps our errors from the solver, which cannot pass them on.

        The solve can do without us, so a failure is a warning. The rest wait for `raise_fatal`.
        """
        try:
            yield
        except BaseException as error:
            self.error = error
            if not self.is_fatal():
                message = f"exactlift failed, and the solve goes on without its help: {error!r}"
                warnings.warn(message, RuntimeWarning, stacklevel=1)

    @contextmanager
    def working(self) -> Iterator[None]:
        """Keeps the errors, and counts the time."""
        start = time.perf_counter()
        try:
            with self.keeping_errors():
                yield
        finally:
            seconds = time.perf_counter() - start
            self.seconds += seconds
            self._add(seconds=seconds)

    def is_fatal(self) -> bool:
        error = self.error
        return isinstance(error, CutCheckError) or not isinstance(error, Exception | None)

    def raise_fatal(self) -> None:
        if self.error is not None and self.is_fatal():
            raise self.error

    def count_rows(self, separator: Separator) -> None:
        stats = separator.stats
        self.stats = dataclasses.replace(
            self.stats, usable_rows=stats.usable_rows, skipped=stats.skipped
        )

    @contextmanager
    def counting_calls(self, separator: Separator) -> Iterator[None]:
        before = separator.stats
        try:
            yield
        finally:
            after = separator.stats
            names = "calls", "lifting_seconds", "limit_hits"
            self._add(**{name: getattr(after, name) - getattr(before, name) for name in names})

    def count_cuts(self, cuts: Sequence[Cut], listed: bool = True) -> None:
        self._add(cuts=len(cuts))
        if listed:
            self.cuts += cuts

    def _add(self, **amounts: float) -> None:
        totals = {name: getattr(self.stats, name) + amount for name, amount in amounts.items()}
        self.stats = dataclasses.replace(self.stats, **totals)
