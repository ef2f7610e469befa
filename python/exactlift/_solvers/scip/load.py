"""Loads a model from arrays into SCIP, and solves it."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pyscipopt

from exactlift._advice.result import Result
from exactlift._advice.task import Task
from exactlift._base.arguments import Reals
from exactlift._solvers.backend import SolverError, SolverSettings
from exactlift._solvers.scip.mps import as_mps
from exactlift._solvers.scip.read import STATUSES, original_variables, read_result

_TRUTHS = {"true": True, "false": False, "1": True, "0": False}


def load(task: Task, settings: SolverSettings) -> Any:
    """Through a file, which is PySCIPOpt's only way to take a model in bulk. SCIP's tree search has
    one thread, whatever the task says."""
    model = pyscipopt.Model()
    sizes = np.abs(task.constraints.matrix[2])
    if (tiny := sizes[sizes <= model.epsilon()]).size:
        raise ValueError(
            f"SCIP would drop the model's coefficient of size {tiny[0]:g}; "
            "scale its column, or use another solver"
        )
    model.hideOutput()
    # These are what PySCIPOpt gives a constraint; SCIP's readers would let the rows age.
    model.setParam("reading/dynamicconss", False)
    with tempfile.TemporaryDirectory(prefix="exactlift-") as folder:
        path = Path(folder, "model.mps")
        path.write_text(as_mps(task.constraints, task.objective))
        model.readProblem(str(path))
    model.setParam("limits/gap", task.gap)
    model.setParam("randomization/randomseedshift", settings.seed)
    for name, value in settings.native.items():
        _set_option(model, name, value)
    if task.start is not None:
        start = model.createSol()
        for variable, value in zip(original_variables(model), task.start.tolist(), strict=True):
            model.setSolVal(start, variable, value)
        model.addSol(start)
    model.hideOutput(not settings.log)
    return model


def _set_option(model: Any, name: str, value: str) -> None:
    if name not in (parameters := model.getParams()):
        raise ValueError(f"SCIP has no option {name!r}")
    try:
        is_flag = isinstance(parameters[name], bool)
        model.setParam(name, _TRUTHS[value.lower()] if is_flag else value)
    except (KeyError, OverflowError, TypeError, ValueError):
        raise ValueError(f"SCIP does not take {value!r} for its option {name}") from None


def run(model: Any, seconds: float) -> Result:
    model.setParam("limits/time", min(seconds, model.getParam("limits/time")))
    model.optimizeNogil()
    ending = model.getStatus()
    if ending not in STATUSES and not ending.endswith("limit"):
        raise SolverError(f"SCIP ended with: {ending}")
    return read_result(model)


def values(model: Any) -> Reals:
    best = model.getBestSol()
    return np.array([model.getSolVal(best, variable) for variable in original_variables(model)])
