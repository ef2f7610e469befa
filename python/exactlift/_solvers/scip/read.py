"""Reads a PySCIPOpt model into arrays, and its parameters into a task."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pyscipopt

from exactlift._advice.result import Result
from exactlift._advice.task import OWN_CUTS, Task
from exactlift._base.arguments import Reals
from exactlift._model import Constraints, Objective
from exactlift._solvers.backend import finite

_LINEAR = {"linear", "knapsack", "setppc", "logicor", "varbound"}
_WIDEST_GAP = 1e20
STATUSES = {
    "optimal": "optimal",
    "gaplimit": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": "unbounded",
    "timelimit": "time_limit",
    "userinterrupt": "interrupted",
}


def original_variables(model: Any) -> list[Any]:
    """In the order they were made."""
    return sorted(model.getVars(transformed=False), key=lambda variable: variable.getIndex())


def read_scip(model: Any, variables: list[Any]) -> tuple[Constraints, Objective]:
    """Leaves out every constraint that a solution need not satisfy as it is written now."""
    columns = {variable.getIndex(): at for at, variable in enumerate(variables)}
    rows = model.getConss(transformed=False)
    lengths, lower, upper = [], [], []
    indices: list[int | None] = []
    values: list[float] = []
    for row in rows:
        terms: list[int | None] = [None]
        if row.getConshdlrName() in _LINEAR and row.isChecked() and not row.isModifiable():
            terms = [columns.get(variable.getIndex()) for variable in model.getConsVars(row)]
        is_usable = None not in terms
        if is_usable:
            indices += terms
            values += model.getConsVals(row)
        lengths.append(len(terms) if is_usable else 0)
        lower.append(model.getLhs(row) if is_usable else -math.inf)
        upper.append(model.getRhs(row) if is_usable else math.inf)

    def bounds(numbers: list[float]) -> Reals:
        array = np.array(numbers, dtype=np.float64)
        return np.where(np.abs(array) < model.infinity(), array, np.copysign(np.inf, array))

    constraints = Constraints(
        (np.cumsum([0, *lengths]), np.array(indices, np.int64), np.array(values, np.float64)),
        bounds(lower),
        bounds(upper),
        bounds([variable.getLbOriginal() for variable in variables]),
        bounds([variable.getUbOriginal() for variable in variables]),
        np.array([variable.vtype() in ("BINARY", "INTEGER") for variable in variables], np.bool_),
        # These cannot wait until they are needed: after `freeProb`, reading a name would crash.
        [row.name for row in rows].__getitem__,
        [variable.name for variable in variables].__getitem__,
    )
    costs = np.array([variable.getObj() for variable in variables], np.float64)
    maximise = model.getObjectiveSense() == "maximize"
    return constraints, Objective(costs, model.getObjoffset(), maximise)


def read_task(
    model: Any,
    arrays: tuple[Constraints, Objective],
    accepts: Callable[[Reals], bool],
    obstacle: str,
    start: Reals | None,
) -> Task:
    def limit(*names: str) -> float:
        given = (model.getParam(f"limits/{name}") for name in names)
        return float(min((count for count in given if count >= 0), default=math.inf))

    gap = min(model.getParam("limits/gap"), _WIDEST_GAP)
    return Task(
        *arrays,
        model.feastol(),
        gap=gap / (1 + gap),  # SCIP divides by the smaller of the value and the bound
        absolute_gap=min(model.getParam("limits/absgap"), _WIDEST_GAP),
        cutoff=finite(model.getObjlimit()),
        target=finite(model.getParam("limits/primal")),
        node_limit=limit("nodes", "totalnodes"),
        solution_limit=limit("solutions", "bestsol"),
        start=start,
        obstacle=obstacle,
        accepts=accepts,
    )


def read_result(model: Any) -> Result:
    """A status that has no name of ours is "limit"."""
    status, nodes = STATUSES.get(model.getStatus(), "limit"), model.getNTotalNodes()
    if status in ("infeasible", "unbounded"):
        return Result(status, nodes=nodes)
    objective = model.getSolObjVal(model.getBestSol()) if model.getNSols() > 0 else None
    return Result(status, objective, finite(model.getDualbound()), nodes)


class UsersPlugins:
    """A plugin shows only in the parameters that SCIP makes for it."""

    def __init__(self, model: Any) -> None:
        self._model = model
        added = (name.split("/") for name in model.getParams().keys() - _stock_parameters())
        self._kinds = {path[0] for path in added if not path[1].startswith("exactlift")}

    @property
    def has_separator(self) -> bool:
        return "separating" in self._kinds

    def obstacle(self, insists_on_search: bool) -> str:
        """Constraints that we cannot read are none, since SCIP checks our solution against them."""
        model = self._model
        rows = model.getConss(transformed=False)
        if "pricers" in self._kinds or any(row.isModifiable() for row in rows):
            return "a pricer may add variables to the model"
        if "benders" in self._kinds or model.getParam("constraints/benders/active"):
            return "the model is a part of a Benders decomposition"
        if model.getNVars(transformed=True) > model.getNVars(transformed=False):
            return "a plugin has added variables to the model"
        if model.getParam("constraints/countsols/active"):
            return "solutions are being counted"
        if model.isReoptEnabled():
            return "reoptimization keeps the tree for other objectives"
        if not all(model.getParam(f"misc/allow{kind}dualreds") for kind in ("weak", "strong")):
            return "dual reductions are switched off, so more than one optimum may be wanted"
        return OWN_CUTS if self.has_separator and not insists_on_search else ""


@cache
def _stock_parameters() -> frozenset[str]:
    return frozenset(pyscipopt.Model().getParams())
