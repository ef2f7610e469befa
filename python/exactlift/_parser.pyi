from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

class Parts(TypedDict):
    name: str
    objective_name: str
    maximise: bool
    constant: float
    costs: NDArray[np.float64]
    matrix: tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    col_lower: NDArray[np.float64]
    col_upper: NDArray[np.float64]
    integer: NDArray[np.bool_]
    row_names: list[str]
    column_names: list[str]
    remarks: list[str]

def parse(text: bytes, file_format: str, /) -> Parts: ...
