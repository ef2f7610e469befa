"""The LP relaxation that the root loop cuts. HiGHS solves it, whichever solver has the model."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import highspy
import numpy as np

from exactlift._base.arguments import Reals
from exactlift._cuts.cut import Cut
from exactlift._model import Constraints, Objective, stack_rows
from exactlift._model.matrix import Csr


def relaxation(constraints: Constraints, objective: Objective) -> highspy.Highs:
    """A new, silent model that holds the LP relaxation."""
    lp: highspy.Highs = highspy.Highs()  # type: ignore[no-untyped-call]
    lp.setOptionValue("output_flag", False)
    lp.setOptionValue("small_matrix_value", 1e-12)
    lp.setOptionValue("large_matrix_value", highspy.kHighsInf)
    size = len(objective.costs)
    lp.addVars(size, constraints.col_lower, constraints.col_upper)
    lp.changeColsCost(size, np.arange(size, dtype=np.int32), objective.costs)
    lp.changeObjectiveOffset(objective.offset)
    if objective.maximise:
        lp.changeObjectiveSense(highspy.ObjSense.kMaximize)
    _add_rows(lp, constraints.row_lower, constraints.row_upper, constraints.matrix)
    return lp


@contextmanager
def borrowed_scheduler(lp: highspy.Highs) -> Iterator[None]:
    """HiGHS fixes a thread's number of workers at its first run, and then refuses any model that
    asks for another number. So our runs use the workers that exist, or leave none behind."""
    if _has_workers(lp):
        yield
        return
    threads = lp.getOptionValue("threads")[1]
    lp.setOptionValue("threads", 1)
    try:
        yield
    finally:
        lp.setOptionValue("threads", threads)
        getattr(lp, "resetThreadScheduler", lp.resetGlobalScheduler)(True)


def _has_workers(lp: highspy.Highs) -> bool:
    if hasattr(lp, "getThreadSchedulerNumThreads"):
        return lp.getThreadSchedulerNumThreads() > 0
    # Before 1.16 HiGHS cannot be asked. A single worker is as cheap to make again as none.
    probe: highspy.Highs = highspy.Highs()  # type: ignore[no-untyped-call]
    probe.setOptionValue("output_flag", False)
    probe.setOptionValue("threads", 1)
    return probe.run() == highspy.HighsStatus.kError


def add_cuts(highs: highspy.Highs, cuts: Sequence[Cut]) -> None:
    matrix = stack_rows([cut.indices for cut in cuts], [cut.values for cut in cuts])
    _add_rows(highs, np.full(len(cuts), -np.inf), np.array([cut.rhs for cut in cuts]), matrix)


def _add_rows(highs: highspy.Highs, lower: Reals, upper: Reals, matrix: Csr) -> None:
    indptr, indices, data = matrix
    starts, columns = indptr[:-1].astype(np.int32), indices.astype(np.int32)
    status = highs.addRows(len(lower), lower, upper, len(data), starts, columns, data)
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS rejects the rows' bounds or coefficients")
