"""Cuts from CBC's callback."""

import threading
from ctypes import c_char, c_double, c_int, c_void_p
from typing import Any

import numpy as np
from mip import ConstrsGenerator

from exactlift._advice.options import CutOptions
from exactlift._advice.record import WorkRecord
from exactlift._cuts.cut import Cut, Stats
from exactlift._cuts.policy import CutFilter, RootProgress
from exactlift._model import Constraints
from exactlift._solvers.attach import with_keywords_of
from exactlift._solvers.cbc.library import (
    address_of,
    bind,
    cbc,
    copy_of,
    handle_of,
    pointer_to,
    readers,
)
from exactlift._solvers.cbc.read import read_rows, require_cbc

_READERS = readers("Osi_")
_get_values = bind("Osi_getColSolution", c_void_p, c_void_p)
_get_reduced_costs = bind("Osi_getReducedCost", c_void_p, c_void_p)
_add_local_cut = bind("OsiCuts_addRowCut", None, c_void_p, c_int, *[c_void_p] * 2, c_char, c_double)


class CutGenerator(ConstrsGenerator):  # type: ignore[misc]
    """Knapsack cuts from CBC's callback: `model.cuts_generator = CutGenerator(model)`.

    A generator that the model already has keeps being called. The keywords are those of `attach`,
    but `max_rounds` counts at each node, and `time_limit` over all solves.
    """

    def __init__(self, model: Any, **keywords: Any) -> None:
        require_cbc(model)
        self._record = WorkRecord()
        self._cuts = NodeCuts(model, CutOptions(**keywords), self._record)

    @property
    def stats(self) -> Stats:
        return self._record.stats

    def generate_constrs(self, model: Any, depth: int = 0, npass: int = 0) -> None:
        self._cuts.generate_constrs(model, depth, npass)


with_keywords_of(CutOptions)(CutGenerator.__init__)


class NodeCuts(ConstrsGenerator):  # type: ignore[misc]
    """The callback shows a preprocessed model with the bounds of the current node. Its columns
    cannot be matched to the user's, and `depth` is 0 at the root's children as well as at the root.
    So each call separates the model that it is shown, and adds cuts that hold below that node only.
    """

    def __init__(self, model: Any, options: CutOptions, record: WorkRecord) -> None:
        self._model = model
        self._options = options
        self._record = record
        self._earlier = model.cuts_generator
        self._lock = threading.Lock()
        self._rows: dict[int, int] = {}
        self._progress = RootProgress()
        self._filter: CutFilter | None = None

    def generate_constrs(self, model: Any, depth: int = 0, npass: int = 0) -> None:
        with self._lock:
            if self._record.error is None:
                with self._record.working():
                    if self._is_wanted(model, depth, npass):
                        self._separate(model, depth)
        if self._earlier is not None:
            self._earlier.generate_constrs(model, depth, npass)

    def _is_wanted(self, node: Any, depth: int, npass: int) -> bool:
        if npass == 0:
            self._progress, self._filter = RootProgress(), None
        self._progress.bounds.append(node.solver.get_objective_value())
        options = self._options
        return (
            not (options.root_only and depth > 0)
            and npass < options.most_rounds
            and self._record.seconds < options.most_seconds
            and self._progress.more_rounds_may_gain()
        )

    def _separate(self, node: Any, depth: int) -> None:
        constraints, osi = self._constraints(node), address_of(node.solver.osi)
        separator = self._options.separator(constraints, self._model.infeas_tol)
        if self._record.stats.calls == 0:
            self._record.count_rows(separator)
        x = copy_of(_get_values(osi), node.num_cols)
        reduced_costs = copy_of(_get_reduced_costs(osi), node.num_cols)
        with self._record.counting_calls(separator):
            cuts = separator.separate(x, reduced_costs=reduced_costs)
        self._filter = self._filter or CutFilter(constraints)
        cuts = self._filter.admit(cuts, in_tree=depth > 0)
        for cut in cuts:
            self._add(node, cut)
        self._record.count_cuts(cuts, listed=False)

    def _constraints(self, node: Any) -> Constraints:
        """Cuts are appended to the rows, and cutting them again is slow. Any part of the rows is
        safe to use, so the fewest seen with this many columns stands for the model's own."""
        seen = self._rows.get(node.num_cols) or cbc.getNumRows(handle_of(self._model))
        rows = self._rows[node.num_cols] = min(seen, node.num_rows)
        return read_rows(address_of(node.solver.osi), _READERS, rows)

    def _add(self, node: Any, cut: Cut) -> None:
        columns, values = pointer_to(cut.indices, np.int32), pointer_to(cut.values, np.float64)
        pool = address_of(node.solver.osi_cutsp)
        _add_local_cut(pool, len(cut.indices), columns, values, b"L", cut.rhs)
