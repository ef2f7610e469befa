"""A model as the plainest MPS text, for SCIP's reader alone. Numbers keep their last bit."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactlift._base.arguments import Reals
from exactlift._model import Constraints, Objective, transposed

_Texts = NDArray[np.object_]
_INDENT = " " * 14
"""SCIP takes a line that starts within the fixed format's first fields for one in that format."""


def as_mps(constraints: Constraints, objective: Objective) -> str:
    """The columns keep their order. A row with two sides becomes two rows, because a range is a
    difference and would be rounded."""
    lower, upper = constraints.row_lower, constraints.row_upper
    is_equation = lower == upper
    sides = {
        "E": (is_equation, upper),
        "L": (~is_equation & (upper < 1e20), upper),
        "G": (~is_equation & (lower > -1e20), lower),
    }
    size = len(objective.costs)
    columns = _numbered("x", np.arange(size))
    starts, rows, data = transposed(constraints.matrix, size)
    owners = np.repeat(np.arange(size), np.diff(starts))

    declared, rhs = [_texts([" N cost\n"])], [_texts([f"rhs cost {-objective.offset!r}\n"])]
    entries, entry_owners = [columns + "cost " + _numbers(objective.costs)], [np.arange(size)]
    for kind, (has_side, bounds) in sides.items():
        names = np.empty(len(lower), dtype=object)
        names[has_side] = _numbered(kind, np.flatnonzero(has_side))
        declared.append(f" {kind} " + names[has_side] + "\n")
        rhs.append(
            "rhs " + names[has_side & (bounds != 0)] + _numbers(bounds[has_side & (bounds != 0)])
        )
        kept = has_side[rows]
        entries.append(columns[owners[kept]] + names[rows[kept]] + _numbers(data[kept]))
        entry_owners.append(owners[kept])
    by_column = np.argsort(np.concatenate(entry_owners), kind="stable")
    return "".join(
        [
            f"NAME model\nOBJSENSE\n {'MAX' if objective.maximise else 'MIN'}\nROWS\n",
            *np.concatenate(declared).tolist(),
            "COLUMNS\n",
            _indented(np.concatenate(entries)[by_column]),
            "RHS\n",
            _indented(np.concatenate(rhs)),
            "BOUNDS\n",
            _indented(_bounds(constraints, columns)),
            "ENDATA\n",
        ]
    )


def _bounds(constraints: Constraints, columns: _Texts) -> _Texts:
    """The kinds BV, LI and UI also make a column an integer."""
    lower = np.clip(constraints.col_lower, -1e20, 1e20)
    upper = np.clip(constraints.col_upper, -1e20, 1e20)
    is_binary = constraints.integer & (lower == 0) & (upper == 1)
    lines = ["BV bound " + columns[is_binary] + "\n"]
    for chosen, kinds in (
        (constraints.integer & ~is_binary, "LI UI"),
        (~constraints.integer, "LO UP"),
    ):
        for kind, bounds in zip(kinds.split(), (lower, upper), strict=True):
            lines.append(f"{kind} bound " + columns[chosen] + _numbers(bounds[chosen]))
    return np.concatenate(lines)


def _texts(strings: list[str]) -> _Texts:
    return np.array(strings, dtype=object)


def _numbered(stem: str, numbers: NDArray[Any]) -> _Texts:
    return _texts([f"{stem}{number} " for number in numbers.tolist()])


def _numbers(numbers: Reals) -> _Texts:
    """Each ends its line. Models repeat their numbers, so each is spelt once."""
    distinct, positions = np.unique(numbers, return_inverse=True)
    return _texts([f"{number!r}\n" for number in distinct.tolist()])[positions]


def _indented(lines: _Texts) -> str:
    return _INDENT.join(["", *lines.tolist()])
