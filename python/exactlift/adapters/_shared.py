"""What the adapters for modelling tools share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactlift._advice.options import AttachOptions
from exactlift._base.arguments import Reals


def checked_options(attach_options: Mapping[str, Any] | None) -> dict[str, Any]:
    """Raises now what `attach` would raise only once the tool has built its model."""
    keywords = dict(attach_options or {})
    AttachOptions(**keywords)
    return keywords


def pass_model(
    highs: Any,
    costs: Reals,
    matrix: Any,
    sides: tuple[Reals, Reals],
    bounds: tuple[Reals, Reals],
    kinds: NDArray[np.uint8],
) -> bool:
    """Gives HiGHS a minimisation with a SciPy sparse matrix. False if it rejects the numbers."""
    import highspy

    by_column = matrix.tocsc(copy=True)
    by_column.sum_duplicates()
    rows, columns = by_column.shape
    status = highs.passModel(
        *(columns, rows, by_column.nnz),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(costs, *bounds, *sides),
        *(by_column.indptr, by_column.indices, by_column.data, kinds),
    )
    return bool(status != highspy.HighsStatus.kError)
