"""PySCIPOpt: a separator plugin, at the root and in the tree.

It separates the user's own constraints with their original bounds, and not the presolved LP. Every
solution of the presolved problem stands for a solution of the original one, so the cuts are global
whatever presolving, restarts and branching have done. SCIP itself translates each variable.
"""

import itertools
import warnings
from typing import Any

import numpy as np

from exactlift._advice.ledger import Ledger
from exactlift._base.extras import require
from exactlift._cuts import policy
from exactlift._cuts.cut import Cut
from exactlift._model import Constraints, stack_rows
from exactlift._solvers.attachment import Attachment, Options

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
        self._later_bounds: list[float] = []  # by round of SCIP's own cuts

    def sepaexeclp(self) -> dict[str, Any]:
        result = SCIP_RESULT.DIDNOTRUN
        ledger = self._ledger
        if self.enabled and ledger.error is None:
            with ledger.working():
                result = self._run()
            if ledger.is_fatal():
                self.model.interruptSolve()
                warnings.warn(f"exactlift stopped SCIP: {ledger.error!r}", stacklevel=1)
        return {"result": result}

    def _run(self) -> Any:
        """Asking for a new round keeps SCIP's other separators out of this one. They are slow on
        rows that we have cut, so they wait until ours stall, and stop once they gain little."""
        model = self.model
        if self._constraints is None:
            self._constraints = self._prepare()
        if self._ledger.stats.usable_rows == 0:
            return SCIP_RESULT.DIDNOTRUN
        at_root = model.getDepth() == 0
        wanted = self._wants_root_round() if at_root else self._wants_node()
        cuts = self._separate(self._constraints, at_root) if wanted else []
        if any(self._add(cut, forced=at_root) for cut in cuts):
            return SCIP_RESULT.CUTOFF
        if at_root and not cuts and not self._others_have_stalled():
            self._later_bounds.append(model.getLPObjVal())
        if (at_root and cuts) or self._others_have_stalled():
            return SCIP_RESULT.NEWROUND
        return SCIP_RESULT.SEPARATED if cuts else SCIP_RESULT.DIDNOTRUN

    def _prepare(self) -> Constraints:
        model = self.model
        originals = sorted(model.getVars(transformed=False), key=lambda v: v.getIndex())
        constraints = _read(model, originals)
        self._separator = self._options.separator(constraints, model.feastol())
        self._filter = policy.CutFilter(constraints)
        self._ledger.count_rows(self._separator)
        if self._ledger.stats.usable_rows > 0:
            self._variables = list(map(model.getTransformedVar, originals))
        return constraints

    def _others_have_stalled(self) -> bool:
        return policy.others_have_stalled(self._bounds, self._later_bounds)

    def _wants_root_round(self) -> bool:
        if self._later_bounds or self.model.getNRuns() > 1:
            return False
        self._bounds.append(self.model.getLPObjVal())
        return (
            len(self._bounds) <= self._options.max_rounds
            and self._ledger.solve_seconds < self._options.time_limit
            and not policy.should_stop(self._bounds)
        )

    def _wants_node(self) -> bool:
        model = self.model
        budget = min(self._options.time_limit, policy.TIME_SHARE * model.getSolvingTime())
        return (
            model.getNSepaRounds() == 0
            and self._ledger.solve_seconds < budget
            and policy.has_paid_off(self._bounds)
        )

    def _separate(self, constraints: Constraints, at_root: bool) -> list[Cut]:
        x = [variable.getLPSol() for variable in self._variables]
        reduced_costs = list(map(self.model.getVarRedcost, self._variables))
        with self._ledger.counting(self._separator):
            cuts = self._separator.separate(x, reduced_costs=reduced_costs)
        cuts = self._filter.admit(cuts, in_tree=not at_root)
        self._ledger.check(cuts, constraints)
        self._ledger.record(cuts)
        return cuts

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
