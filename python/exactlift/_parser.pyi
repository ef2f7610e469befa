from collections.abc import Callable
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
    row_lines: str
    column_lines: str
    repeats_a_row_name: bool
    remarks: list[str]

def parse(load: Callable[[], bytes], file_format: str, /) -> Parts: ...
