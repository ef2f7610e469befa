"""Solves a model that was read from a file, with any of the three solvers."""

import dataclasses
import importlib
import importlib.util
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy

from exactlift._base.extras import require
from exactlift._cuts.cut import Stats
from exactlift._solvers.attach import attach
from exactlift._solvers.base import Backend, Outcome, Settings

_PACKAGES = {"cbc": "mip", "highs": "highspy", "scip": "pyscipopt"}


@dataclass(frozen=True)
class Solution:
    outcome: Outcome
    seconds: float
    """From the loaded model to the answer, our own time included."""
    stats: Stats


def default_solver() -> str:
    return "cbc" if importlib.util.find_spec("mip") else "highs"


def solve(
    model: highspy.Highs,
    solver: str,
    settings: Settings,
    cuts: dict[str, Any] | None,
    clock: Callable[[], float] = time.perf_counter,
) -> Solution:
    """`cuts` holds the keywords of `attach`, or is None for the solver alone. Uses the model up."""
    require(_PACKAGES[solver])
    if model.getNumCol() == 0:
        solver = "highs"  # the others refuse a model without columns
    backend: Backend = importlib.import_module(f"exactlift._solvers.{solver}.load")
    loaded = backend.load(model, settings)
    start = clock()
    attachment = None if cuts is None else attach(loaded, **cuts)
    outcome = backend.run(loaded, settings)
    if outcome.status == "unbounded":
        # Solvers say so of the LP, or leave it open. It holds only if some point is feasible.
        size = model.getNumCol()
        model.changeColsCost(size, list(range(size)), [0.0] * size)
        left = max(0, settings.time_limit - (clock() - start))
        settings = dataclasses.replace(settings, time_limit=left)
        status = backend.run(backend.load(model, settings), settings).status
        outcome = Outcome("unbounded" if status == "optimal" else status)
    seconds = clock() - start
    return Solution(outcome, seconds, Stats() if attachment is None else attachment.stats)
