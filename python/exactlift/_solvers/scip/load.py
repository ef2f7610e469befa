"""SCIP, through PySCIPOpt."""

from typing import Any

import highspy
import numpy as np
import pyscipopt

from exactlift._solvers.base import Outcome, Settings, SolverError, finite
from exactlift._solvers.highs.read import read_highs

_STATUSES = {
    "optimal": "optimal",
    "gaplimit": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": "unbounded",
    "timelimit": "time_limit",
}


def load(model: highspy.Highs, settings: Settings) -> Any:
    """SCIP's tree search has one thread, whatever the settings say."""
    constraints, objective = read_highs(model)
    scip = pyscipopt.Model()
    sizes = np.abs(constraints.matrix[2])
    if (tiny := sizes[sizes <= scip.epsilon()]).size:
        raise ValueError(
            f"SCIP would drop the model's coefficient of size {tiny[0]:g}; "
            "scale its column, or use another solver"
        )
    scip.hideOutput()
    scip.setParam("limits/time", min(settings.time_limit, scip.infinity()))
    scip.setParam("limits/gap", settings.gap)
    scip.setParam("randomization/randomseedshift", settings.seed)
    columns = []
    for (lower, upper, whole), cost in zip(
        constraints.columns(), objective.costs.tolist(), strict=True
    ):
        kind = "C" if not whole else "B" if (lower, upper) == (0, 1) else "I"
        columns.append(scip.addVar(vtype=kind, lb=finite(lower), ub=finite(upper), obj=cost))
    scip.addObjoffset(objective.offset)
    if objective.maximise:
        scip.setMaximize()
    for lower, upper, indices, values in constraints.rows():
        if finite(lower) is not None or finite(upper) is not None:
            terms = (value * columns[at] for at, value in zip(indices, values, strict=True))
            scip.addCons(
                pyscipopt.ExprCons(pyscipopt.quicksum(terms), finite(lower), finite(upper))
            )
    return scip


def run(model: Any, _settings: Settings) -> Outcome:
    model.optimize()
    status = model.getStatus()
    if status == "userinterrupt":
        raise KeyboardInterrupt
    if status not in _STATUSES:
        raise SolverError(f"SCIP ended with: {status}")
    if _STATUSES[status] in ("infeasible", "unbounded"):
        return Outcome(_STATUSES[status])
    return Outcome(_STATUSES[status], finite(model.getPrimalbound()), finite(model.getDualbound()))
