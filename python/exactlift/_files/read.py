"""From a path to arrays that hold exactly the file's model. No solver is loaded."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from exactlift._base.names import fresh_names, repeats
from exactlift._model import Constraints, Objective, without_forbidden
from exactlift._parser import parse

from .decode import decode
from .errors import Refusal, StrPath, quote_some, reporting_on
from .model import NamedModel, PackedNames
from .paths import format_of
from .unpack import read_bytes


def read_arrays(path: StrPath) -> NamedModel:
    """Reads an MPS or LP file.

    Raises ModelFileError rather than drop or guess any part of the model. Remarks on a file that
    was read are issued as ModelFileWarning.
    """
    with reporting_on(path) as remarks:
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an unreadable folder)
            raise Refusal("is a directory; name a model file")
        file_format = format_of(path)
        try:
            parts = parse(lambda: decode(read_bytes(Path(path)), remarks), file_format)
        except ValueError as error:
            raise Refusal(error) from None
        remarks += parts["remarks"]
        row_names: Sequence[str] = PackedNames(parts["row_lines"])
        if parts["repeats_a_row_name"]:
            row_names = _distinct(list(row_names), remarks)
        column_names = PackedNames(parts["column_lines"])
        constraints = Constraints(
            parts["matrix"],
            parts["row_lower"],
            parts["row_upper"],
            parts["col_lower"],
            parts["col_upper"],
            parts["integer"],
            row_names.__getitem__,
            column_names.__getitem__,
        )
        objective = Objective(parts["costs"], parts["constant"], parts["maximise"])
        if np.isinf(objective.costs).any():
            constraints, objective = without_forbidden(constraints, objective)
        for column in np.flatnonzero(np.isinf(objective.costs))[:1].tolist():
            raise Refusal(
                f"the objective coefficient of {quote_some([column_names[column]])} is infinite, "
                "as is any from 1e20 up, and does not keep that variable at 0; rescale the costs"
            )
    return NamedModel(
        constraints,
        objective,
        column_names,
        row_names,
        parts["name"],
        parts["objective_name"],
    )


def _distinct(names: list[str], remarks: list[str]) -> list[str]:
    """Nothing in an LP file refers to a row by name, but an MPS file written later does."""
    repeated = repeats(names)
    shown = quote_some(list(dict.fromkeys(names[row] for row in repeated)))
    new_names = fresh_names(names, len(repeated), "row")
    for row, name in zip(repeated, new_names, strict=True):
        names[row] = name
    remarks.append(f"rows that repeat a name ({shown}) are renamed {quote_some(new_names)}")
    return names
