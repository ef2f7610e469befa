"""What `attach` returns, whichever the solver."""

import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, MutableMapping
from contextlib import contextmanager
from typing import Any, ClassVar

from exactlift._advice.adviser import WarmState
from exactlift._advice.options import AttachOptions
from exactlift._advice.record import WorkRecord
from exactlift._base.clock import Deadline
from exactlift._base.interrupt import Interrupt
from exactlift._base.replacing import replace_attribute
from exactlift._cuts.cut import Cut, Stats
from exactlift._model import Names
from exactlift._search import Outcome


class Attachment(ABC):
    """The search and the cuts, attached to one model. A second `attach` replaces the first."""

    _by_model: ClassVar[MutableMapping[int, "Attachment"]] = weakref.WeakValueDictionary()

    def __init__(self, model: Any, options: AttachOptions, warm: WarmState | None = None) -> None:
        if (earlier := self._by_model.get(id(model))) is not None:
            earlier.detach()
        self._by_model[id(model)] = self
        self._model = model
        self._options = options
        self._warm = warm
        self._record = WorkRecord()
        self._is_solving = False
        self._restorers: list[Callable[[], None]] = []

    @property
    def stats(self) -> Stats:
        """Totals over all solves. `cuts` counts those given to the solver, and `seconds` is all our
        time, the search and the root loop's LPs included."""
        return self._record.stats

    @property
    def cuts(self) -> list[Cut]:
        """The cuts of the last solve, on the model's variables in the order they were made."""
        return list(self._record.cuts)

    @property
    def outcome(self) -> Outcome | None:
        """How the last solve ended, and what the search did. None if it was not asked."""
        return self._record.final_outcome

    @abstractmethod
    def solve(self) -> Any:
        """Runs the solver, and raises `CutCheckError` also where the solver's own call cannot."""

    def detach(self) -> None:
        """Later solves are the solver's alone."""
        while self._restorers:
            self._restorers.pop()()

    def _replace_method(self, name: str, method: object) -> None:
        self._restorers.append(replace_attribute(self._model, name, method))

    def _deadline(self, solvers_limit: float, interrupt: Interrupt | None = None) -> Deadline:
        if self._warm is not None:
            return self._warm.deadline.within(solvers_limit)
        return Deadline(solvers_limit, interrupt)

    @contextmanager
    def _solving(self) -> Iterator[None]:
        self._is_solving = True
        try:
            yield
        finally:
            self._is_solving = False


def search_outcome(attachment: Attachment) -> Outcome | None:
    """How far the search itself has come, whatever the solver has done."""
    return attachment._record.outcome


def use_names(attachment: Attachment, names: Names) -> None:
    """For a modelling tool that does not pass its names on to the solver."""
    attachment._record.names = names
