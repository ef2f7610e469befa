"""What CVXPY does not tell a solver: the user's own problem, and the names in it."""

import inspect
from collections.abc import Iterator
from typing import Any

import numpy as np
from cvxpy import Problem

from exactlift._model import Names, on_demand


def users_call() -> tuple[Any, object]:
    """The problem and the solver of the `solve` that is under way. Only its frame has them. Both
    are None where the user calls the solver through `get_problem_data`."""
    frame = inspect.currentframe()
    while frame is not None and frame.f_code is not Problem._solve.__code__:
        frame = frame.f_back
    arguments = {} if frame is None else frame.f_locals
    return arguments.get("self"), arguments.get("solver")


def names_of(compiled: Any, problem: Any) -> Names:
    """A constraint with no label is named by its place in `problem.constraints`. Compiling keeps
    the id of each constraint and variable, and adds some of its own."""

    def rows() -> list[str]:
        users = enumerate(problem.constraints if problem else [])
        stems = {row.id: row.label or f"constraints[{at}]" for at, row in users}
        return [name for row in compiled.constraints for name in _each(stems.get(row.id), row)]

    def columns() -> list[str]:
        users = {variable.id: variable for variable in problem.variables()} if problem else {}
        names: list[str] = []
        for variable in sorted(compiled.variables, key=lambda x: compiled.var_id_to_col[x.id]):
            own = users.get(variable.id, variable)
            names += _each((own if own.shape == variable.shape else variable).name(), variable)
        return names

    return Names(on_demand(rows), on_demand(columns))


def _each(stem: str | None, array: Any) -> Iterator[str]:
    """CVXPY lays an array out column by column."""
    for index in np.ndindex(array.shape[::-1]):
        place = ",".join(map(str, index[::-1]))
        yield "" if stem is None else f"{stem}[{place}]" if place else stem
