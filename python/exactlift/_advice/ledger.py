"""What an adapter records: its cuts, its work, and what went wrong."""

import dataclasses
import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from exactlift._base.arguments import Reals
from exactlift._cuts.cut import Cut, Stats
from exactlift._cuts.separator import Separator
from exactlift._model import Constraints


class CutCheckError(RuntimeError):
    """A cut removes the solution that was given as `check`."""


class Ledger:
    def __init__(self, solution: Reals | None) -> None:
        self.stats = Stats()
        self.cuts: list[Cut] = []
        self.error: BaseException | None = None
        """What ended the cutting in this solve."""
        self.solve_seconds = 0.0
        self._solution = solution

    def begin_solve(self) -> None:
        self.cuts = []
        self.error = None
        self.solve_seconds = 0.0

    @contextmanager
    def working(self) -> Iterator[None]:
        """Times our work, and keeps its errors from the solver, which cannot pass them on.

        The solve can do without cuts, so a failure is a warning. The rest wait for `raise_fatal`.
        """
        start = time.perf_counter()
        try:
            yield
        except BaseException as error:
            self.error = error
            if not self.is_fatal():
                message = f"exactlift failed, and the solve goes on without more cuts: {error!r}"
                warnings.warn(message, RuntimeWarning, stacklevel=1)
        finally:
            seconds = time.perf_counter() - start
            self.solve_seconds += seconds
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
    def counting(self, separator: Separator) -> Iterator[None]:
        before = separator.stats
        try:
            yield
        finally:
            after = separator.stats
            names = "calls", "lifting_seconds", "limit_hits"
            self._add(**{name: getattr(after, name) - getattr(before, name) for name in names})

    def record(self, cuts: Sequence[Cut], listed: bool = True) -> None:
        self._add(cuts=len(cuts))
        if listed:
            self.cuts += cuts

    def check(self, cuts: Iterable[Cut], constraints: Constraints) -> None:
        """Raises CutCheckError for the first cut that removes the known solution."""
        solution = self._solution
        if solution is None:
            return
        if len(solution) != len(constraints.col_lower):
            size = len(constraints.col_lower)
            raise CutCheckError(f"check has {len(solution)} values; the model has {size} variables")
        for cut in cuts:
            # A cut holds integer columns alone, and a solver's integers are only nearly whole.
            excess = cut.values @ solution[cut.indices].round() - cut.rhs
            if excess > 0:
                name = constraints.row_name(cut.row)
                raise CutCheckError(
                    f"a cut from row {cut.row}{f' ({name})' if name else ''} removes the solution "
                    f"given as check, by {excess:g}: {cut}"
                )

    def _add(self, **amounts: float) -> None:
        totals = {name: getattr(self.stats, name) + amount for name, amount in amounts.items()}
        self.stats = dataclasses.replace(self.stats, **totals)
