"""PySCIPOpt's `optimize` cannot be replaced, so the advice reaches SCIP through plugins. They
change only the transformed problem, and there is nothing to undo."""

import itertools
import warnings
from collections.abc import Callable
from typing import Any

from pyscipopt import SCIP_STAGE

from exactlift._advice.adviser import WarmState
from exactlift._advice.options import AttachOptions
from exactlift._search import Outcome
from exactlift._solvers.attachment import Attachment
from exactlift._solvers.scip.search_plugins import SearchPresolver, SearchRelaxator
from exactlift._solvers.scip.separator import CutSeparator
from exactlift._solvers.scip.session import Session

_FIRST = 2**28
"""A priority above that of any plugin of SCIP's own."""
_plugin_numbers = itertools.count()


class ScipAttachment(Attachment):
    def __init__(self, model: Any, options: AttachOptions, warm: WarmState | None = None) -> None:
        if model.getStage() > SCIP_STAGE.PROBLEM:
            raise ValueError("model is past its problem stage; call model.freeTransform() first")
        super().__init__(model, options, warm)
        self._is_attached = True
        self._session: Session | None = None
        # The model keeps its plugins alive, and they keep this.
        name = f"exactlift{next(_plugin_numbers) or ''}"
        separator = CutSeparator(self._guarded, self._begin_solve, self._end_solve)
        frequency = 0 if options.root_only else 1
        model.includeSepa(separator, name, "exactly lifted knapsack cuts", 1000, frequency)
        model.setParam(f"separating/{name}/expbackoff", 1)  # or only at depths 0, 1, 4, 16, ...
        if options.may_search or warm is not None:
            about = "the search on knapsack tables"
            model.includePresol(SearchPresolver(self._guarded), name, about, _FIRST, 1)
            model.includeRelax(SearchRelaxator(self._guarded), name, about, _FIRST, 1)

    @property
    def outcome(self) -> Outcome | None:
        """No plugin hears of the end of a solve, so it is looked up here."""
        self._guarded(Session.conclude)
        return super().outcome

    def solve(self) -> None:
        self._model.optimize()
        self._record.raise_fatal()

    def detach(self) -> None:
        self._end_solve()
        self._is_attached = False

    def _begin_solve(self) -> None:
        # SCIP's exact mode takes no result that was worked out in floating point.
        is_exact = hasattr(self._model, "isExact") and self._model.isExact()
        if self._is_attached and not is_exact:
            self._record.begin_solve()
            self._session = Session(self._model, self._options, self._record, self._warm)

    def _end_solve(self) -> None:
        self._guarded(Session.conclude)
        self._session = None

    def _guarded(self, step: Callable[[Session], Any]) -> Any:
        record, answer = self._record, None
        if self._session is None or record.error is not None:
            return None
        with record.keeping_errors():
            answer = step(self._session)
        if record.is_fatal():
            self._model.interruptSolve()
            warnings.warn(f"exactlift stopped SCIP: {record.error!r}", stacklevel=1)
        return None if record.error else answer


attach = ScipAttachment
