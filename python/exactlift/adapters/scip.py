"""PySCIPOpt: a separator plugin, at the root and in the tree.

It separates the user's own constraints with their original bounds, and not the presolved LP. Every
solution of the presolved problem stands for a solution of the original one, so the cuts are global
whatever presolving, restarts and branching have done. SCIP itself translates each variable.
"""

import itertools
import warnings
from typing import Any

import numpy as np

from exactlift import _policy
from exactlift._cut import Cut
from exactlift._extras import require
from exactlift._problem import Constraints, stack_rows
from exactlift.adapters._attachment import Attachment, Options
from exactlift.adapters._ledger import Ledger

require("pyscipopt")

from pyscipopt import SCIP_RESULT, SCIP_STAGE, Sepa  # noqa: E402

__all__: list[str] = []

_LINEAR = {"linear", "knapsack", "setppc", "logicor", "varbound"}
_plugin_numbers = itertools.count()


def _read(model: Any, variables: list[Any]) -> Constraints:
    """Leaves out every constraint that a solution need not satisfy as it is written now."""
    columns = {variable.getIndex(): at for at, variable in enumerate(variables)}
    rows, indices, values, lower, upper = model.getConss(transformed=False), [], [], [], []
    for row in rows:
        terms: list[int | None] = [None]
        if row.getConshdlrName() in _LINEAR and row.isChecked() and not row.isModifiable():
            terms = [columns.get(variable.getIndex()) for variable in model.getConsVars(row)]
        usable = None not in terms
        indices.append(terms if usable else [])
        values.append(model.getConsVals(row) if usable else [])
        lower.append(model.getLhs(row) if usable else -np.inf)
        upper.append(model.getRhs(row) if usable else np.inf)
    return Constraints(
        stack_rows(indices, values),
        np.array(lower),
        np.array(upper),
        np.array([variable.getLbOriginal() for variable in variables]),
        np.array([variable.getUbOriginal() for variable in variables]),
        np.array([variable.vtype() in ("BINARY", "INTEGER") for variable in variables]),
        lambda row: str(rows[row].name),
    )


class _Plugin(Sepa):  # type: ignore[misc]
    def __init__(self, options: Options, ledger: Ledger) -> None:
        self.enabled = True
        self._options = options
        self._ledger = ledger
        self._constraints: Constraints | None = None

    def sepainit(self) -> None:
        """SCIP calls this once per solve, and not again after a restart."""
        self._ledger.begin_solve()
        self._constraints = None
        self._bounds: list[float] = []
        self._later_bounds: list[float] = []

    def sepaexeclp(self) -> dict[str, Any]:
        result = SCIP_RESULT.DIDNOTRUN
        ledger = self._ledger
        if self.enabled and ledger.error is None:
            with ledger.working():
                result = self._separate()
            if ledger.is_fatal():
                self.model.interruptSolve()
                warnings.warn(f"exactlift stopped SCIP: {ledger.error!r}", stacklevel=1)
        return {"result": result}

    def _prepare(self) -> Constraints:
        model = self.model
        originals = sorted(model.getVars(transformed=False), key=lambda v: v.getIndex())
        constraints = _read(model, originals)
        self._separator = self._options.separator(constraints, model.feastol())
        self._ledger.count_rows(self._separator)
        self._usable = self._ledger.stats.usable_rows > 0
        self._variables = [model.getTransformedVar(v) for v in originals if self._usable]
        return constraints

    def _is_wanted(self, at_root: bool) -> bool:
        model, options, spent = self.model, self._options, self._ledger.solve_seconds
        if not self._usable or spent >= options.time_limit:
            return False
        if at_root:
            bounds = self._bounds
            if self._later_bounds or model.getNRuns() > 1 or len(bounds) >= options.max_rounds:
                return False
            if _policy.has_stalled(bounds):
                return False
            bounds.append(model.getLPObjVal())
            return True
        return (
            _policy.has_moved(self._bounds)
            and model.getNSepaRounds() == 0
            and spent <= _policy.TIME_SHARE * model.getSolvingTime()
        )

    def _separate(self) -> Any:
        model = self.model
        if self._constraints is None:
            self._constraints = self._prepare()
        at_root = model.getDepth() == 0
        if not self._is_wanted(at_root):
            return self._watch_others() if at_root else SCIP_RESULT.DIDNOTRUN
        x = [variable.getLPSol() for variable in self._variables]
        reduced_costs = list(map(model.getVarRedcost, self._variables))
        with self._ledger.counting(self._separator):
            cuts = self._separator.separate(x, reduced_costs=reduced_costs)
        if not at_root:
            cuts = [cut for cut in cuts if cut.efficacy >= _policy.TREE_EFFICACY]
        self._ledger.check(cuts, self._constraints)
        self._ledger.record(cuts)
        infeasible = [self._add(cut, forced=at_root) for cut in cuts]
        if any(infeasible):
            return SCIP_RESULT.CUTOFF
        if not cuts:
            return self._watch_others() if at_root else SCIP_RESULT.DIDNOTFIND
        # A new round at once keeps SCIP's costlier separators for when ours has run dry.
        return SCIP_RESULT.NEWROUND if at_root else SCIP_RESULT.SEPARATED

    def _watch_others(self) -> Any:
        """SCIP's own root rounds are slow on rows that we have cut. Once they gain little, asking
        for a new round with no cut skips them, and so ends the root."""
        if not _policy.others_have_stalled(self._bounds, self._later_bounds):
            self._later_bounds.append(self.model.getLPObjVal())
        done = _policy.others_have_stalled(self._bounds, self._later_bounds)
        return SCIP_RESULT.NEWROUND if done else SCIP_RESULT.DIDNOTRUN

    def _add(self, cut: Cut, forced: bool) -> bool:
        """Returns whether the cut makes the node infeasible."""
        model = self.model
        row = model.createEmptyRowSepa(self, "exactlift", lhs=None, rhs=cut.rhs, local=False)
        try:
            model.cacheRowExtensions(row)
            for column, value in zip(cut.indices.tolist(), cut.values.tolist(), strict=True):
                model.addVarToRow(row, self._variables[column], value)
            model.flushRowExtensions(row)
            if model.addCut(row, forcecut=forced):
                return True
            if row.getNNonz() > 1:
                model.addPoolCut(row)
            return False
        finally:
            model.releaseRow(row)


class _Attachment(Attachment):
    def __init__(self, model: Any, options: Options) -> None:
        if model.getStage() > SCIP_STAGE.PROBLEM:
            raise ValueError("model is past its problem stage; call model.freeTransform() first")
        super().__init__(model, options)
        self._plugin = _Plugin(options, self._ledger)
        self._plugin.attachment = self  # the model keeps the plugin alive, and so this too
        model.includeSepa(
            self._plugin,
            f"exactlift{next(_plugin_numbers) or ''}",
            "exactly lifted knapsack cuts",
            priority=1000,
            freq=0 if options.root_only else 1,
        )

    def solve(self) -> None:
        self._model.optimize()
        self._ledger.raise_fatal()

    def detach(self) -> None:
        self._plugin.enabled = False
