from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Integers = NDArray[np.int64]
_Reals = NDArray[np.float64]
# weights, capacity, upper, group of each item
_Row = tuple[_Integers, int, _Integers | None, _Integers | None]
# items, coefficients, rhs, ones, order
_Seed = tuple[_Integers, _Integers | None, int | None, _Integers, _Integers | None]
# coefficients, rhs, maximal
_Inequality = tuple[_Integers, int, bool]
# item, direction, room, coefficient, rhs, states
_Step = tuple[int, int, int, int, int, list[tuple[int, int]]]

MAX_PACKED_ITEMS: int

class LimitError(ValueError): ...

def simd_path() -> str: ...
def lift(row: _Row, seed: _Seed, engine: int, reduction: int, blocked: int, /) -> _Inequality: ...
def trace(row: _Row, seed: _Seed, blocked: int, /) -> tuple[list[_Step], _Inequality]: ...
def verify(
    row: _Row, coefficients: _Integers, rhs: int, /
) -> tuple[bool, list[int] | None, bool | None, list[list[int]]]: ...
def to_integers(weights: _Reals, capacity: float, /) -> tuple[_Integers, int]: ...
def round_capacity(capacity: float, /) -> float: ...
def pack(
    sizes: _Reals,
    counts: _Integers,
    # capacities, cost, available
    types: list[tuple[list[float], float, int]],
    apart: _Integers,
    time_limit: float,
    gap: float,
    /,
) -> tuple[Any, str, list[list[int]], list[int], float | None, float]: ...
def read_osi(
    address: int, functions: dict[str, int], max_rows: int, /
) -> tuple[_Integers, _Integers, _Reals, _Reals, _Reals, _Reals, _Reals, NDArray[np.uint8]]: ...
def implied_rows(
    indptr: _Integers,
    indices: _Integers,
    data: _Reals,
    row_lower: _Reals,
    row_upper: _Reals,
    col_lower: _Reals,
    col_upper: _Reals,
    integer: NDArray[np.bool_],
    tolerance: float,
    time_limit: float,
    /,
) -> tuple[_Integers, NDArray[np.int32], _Reals, _Reals, NDArray[np.int32]]: ...

NO_SIMPLE_CAUSE: str

def find_cause(
    model: tuple[NDArray[Any], ...],
    tolerance: float,
    row_label: Callable[[int], str],
    column_label: Callable[[int], str],
    /,
) -> tuple[str, str, _Integers] | None: ...
def loads(
    model: tuple[NDArray[Any], ...], x: _Reals, /
) -> list[tuple[int, float, float, list[int], list[float]]]: ...

class Separator:
    def __init__(
        self,
        indptr: _Integers,
        indices: _Integers,
        data: _Reals,
        row_lower: _Reals,
        row_upper: _Reals,
        col_lower: _Reals,
        col_upper: _Reals,
        integer: NDArray[np.bool_],
        options: dict[str, Any],
        /,
    ) -> None: ...
    def separate(
        self, x: _Reals, reduced_costs: _Reals | None, max_cuts: int, time_limit: float, /
    ) -> list[tuple[NDArray[np.int32], _Reals, float, int, float, float]]: ...
    def stats(self) -> tuple[int, int, float, float, int, dict[str, int], int]: ...

class Search:
    def __init__(
        self,
        indptr: _Integers,
        indices: _Integers,
        # data, row_lower, row_upper, col_lower, col_upper, costs
        reals: list[_Reals],
        integer: NDArray[np.bool_],
        options: dict[str, Any],
        /,
    ) -> None: ...
    def run(
        self,
        seconds: float,
        should_stop: Callable[[float], object] | None,
        progress: Callable[[tuple[Any, ...]], None] | None,
        /,
    ) -> tuple[Any, ...]: ...
    def suitability(self) -> int: ...
    def offer(self, x: _Reals, /) -> bool: ...
    def fixings(self) -> tuple[_Integers, _Reals]: ...
    def lend(self) -> tuple[int, _Integers] | None: ...
    def work_on(self, parcel: _Integers, seconds: float, /) -> _Integers: ...
    def settle(self, loan: int, answer: _Integers, /) -> None: ...
    def recall(self, loan: int, /) -> None: ...
    def is_lent(self, loan: int, /) -> bool: ...
    def statistics(self) -> dict[str, int]: ...
