"""A constraint matrix, from any of its usual forms to compressed sparse rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from exactlift._base.arguments import Integers, Reals, as_indices, as_reals

Csr = tuple[Integers, Integers, Reals]


def as_csr(matrix: Any, rows: int, columns: int) -> Csr:
    """Copies a dense array, a SciPy sparse matrix, or a tuple (indptr, indices, data)."""
    if isinstance(matrix, tuple):
        if len(matrix) != 3:
            raise ValueError(
                "matrix is a tuple, so it must be (indptr, indices, data); dense rows go in a list"
            )
        indptr, indices, data = matrix
    elif hasattr(matrix, "tocsr"):
        _check_shape(matrix.shape, rows, columns)
        sparse = matrix.tocsr()
        indptr, indices, data = sparse.indptr, sparse.indices, sparse.data
    else:
        empty = rows == 0 and np.size(matrix) == 0
        dense = np.empty((0, columns)) if empty else as_reals("matrix", matrix, 2)
        _check_shape(dense.shape, rows, columns)
        row_of, indices = np.nonzero(dense)
        indptr, data = np.searchsorted(row_of, np.arange(rows + 1)), dense[row_of, indices]
    indptr = as_indices("matrix indptr", indptr)
    if len(indptr) != rows + 1:
        raise ValueError(f"matrix indptr has {len(indptr)} entries; row_lower has {rows} rows")
    return (
        indptr.astype(np.int64),
        as_indices("matrix indices", indices).astype(np.int64),
        as_reals("matrix data", data).copy(),
    )


def _check_shape(shape: tuple[int, ...], rows: int, columns: int) -> None:
    if shape != (rows, columns):
        raise ValueError(
            f"matrix has shape {shape}, but row_lower has {rows} entries and col_lower {columns}"
        )


def stack_rows(indices: Sequence[Any], values: Sequence[Any]) -> Csr:
    """Joins sparse rows, each a sequence of columns and one of values."""
    indptr: Integers = np.cumsum([0, *map(len, indices)])
    return (
        indptr,
        np.concatenate([np.empty(0), *indices]).astype(np.int64),
        np.concatenate([np.empty(0), *values]),
    )


def transposed(matrix: Csr, columns: int) -> Csr:
    """The same matrix by columns."""
    indptr, indices, data = matrix
    order = np.argsort(indices, kind="stable")
    rows = np.repeat(np.arange(len(indptr) - 1), np.diff(indptr))
    starts = np.append(0, np.cumsum(np.bincount(indices, minlength=columns)))
    return starts, rows[order], data[order]
