"""`attach(check=...)`: nothing that we tell a solver may exclude a known solution."""

from collections.abc import Iterable
from typing import NoReturn

import numpy as np

from exactlift._advice.advice import Advice
from exactlift._advice.task import Task
from exactlift._base.arguments import Reals
from exactlift._base.text import printable
from exactlift._cuts.cut import Cut
from exactlift._model import Constraints
from exactlift._model.names import label


class CutCheckError(RuntimeError):
    """A cut, a bound or a fixing removes the solution that was given as `check`."""


def check_cuts(known: Reals | None, cuts: Iterable[Cut], constraints: Constraints) -> None:
    if known is None:
        return
    x = _rounded(known, constraints)
    for cut in cuts:
        if (excess := cut.values @ x[cut.indices] - cut.rhs) > 0:
            raise CutCheckError(
                f"a cut from {_describe_row(cut.row, constraints)} removes the solution given as "
                f"check, by {excess:g}: {cut}"
            )


def check_search(known: Reals | None, advice: Advice, task: Task) -> None:
    if known is None:
        return
    constraints, objective = task.constraints, task.objective
    x = _rounded(known, constraints)
    value = objective.value_at(x)

    def fail(culprit: str) -> NoReturn:
        message = f"{culprit} removes the solution given as check, whose value is {value:.12g}"
        for row in constraints.violated_rows(x, task.tolerance)[:1]:
            message += f"; that solution violates {_describe_row(int(row), constraints)}"
        raise CutCheckError(message)

    if objective.is_better(task.cutoff, value):
        return  # the user has ruled it out
    if advice.proof == "infeasible":
        fail("the search's proof of infeasibility")
    if advice.bound is not None and objective.is_clearly_better(value, advice.bound):
        fail(f"the search's bound of {advice.bound:.12g}")
    if objective.is_clearly_better(value, advice.objective):
        columns, values = advice.fixings.columns, advice.fixings.values
        for at in np.flatnonzero(np.abs(x[columns] - values) > task.tolerance)[:1]:
            name = label(constraints.column_name, int(columns[at]))
            fail(f"fixing variable {name} at {values[at]:g}")


def _rounded(known: Reals, constraints: Constraints) -> Reals:
    """A solver's integers are only nearly whole."""
    if len(known) != (size := len(constraints.col_lower)):
        raise CutCheckError(f"check has {len(known)} values; the model has {size} variables")
    return np.where(constraints.integer, known.round(), known)


def _describe_row(row: int, constraints: Constraints) -> str:
    name = printable(constraints.row_name(row))
    return f"row {row} ({name})" if name else f"row {row}"
