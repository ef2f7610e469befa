"""The solver-agnostic cut interface."""

import threading
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from exactlift import _core
from exactlift._base.arguments import (
    ENGINES,
    INT64_MAX,
    as_integer,
    as_number,
    as_reals,
    as_seconds,
    at_least,
    choose,
)
from exactlift._cuts.cut import Cut, Stats
from exactlift._model import Constraints, as_csr

Method = Literal["auto", "cover", "exact"]
METHODS = {"auto": 0, "cover": 1, "exact": 2}


class Separator:
    """Finds knapsack cuts for `row_lower <= matrix @ x <= row_upper`.

    Every cut holds at every point that satisfies the rows, bounds and integrality given here.
    A row that cannot be treated safely is skipped, and counted in `stats`.

    Args:
        matrix: A dense array, a SciPy sparse matrix, or a tuple (indptr, indices, data).
        row_lower, row_upper, col_lower, col_upper: Bounds; 1e20 or more in size means none.
        integer: For each column, whether it is an integer.
        method: "cover" lifts covers and similar seeds. "exact" finds a cut whenever the point is
            outside a row's hull. "auto" uses "exact" on the rows where "cover" finds little.
        threads: The threads that share the rows. The cuts do not depend on it.
        tolerance: The solver's feasibility tolerance, relative where a right-hand side is above 1.
        integers: Whether general-integer columns are lifted, or relaxed to a bound.
        groups: Whether set-packing and set-partitioning rows are used to strengthen the others.
        min_efficacy: The least distance from the point to a cut that is returned.
        max_coefficient: The largest size of a coefficient that is returned.
        work_limit: The work for one row in one call, in steps of roughly a nanosecond.
        engine: The lifting engine, as in `lift`.
        divide_by_gcd: Whether each row's weights are divided by their greatest common divisor.
        totals: Whether capacity rows that share demands are also summed, and the sum is cut.
    """

    def __init__(
        self,
        matrix: Any,
        row_lower: ArrayLike,
        row_upper: ArrayLike,
        col_lower: ArrayLike,
        col_upper: ArrayLike,
        integer: ArrayLike,
        *,
        method: Method = "auto",
        threads: int = 1,
        tolerance: float = 1e-6,
        integers: bool = True,
        groups: bool = False,
        min_efficacy: float = 1e-6,
        max_coefficient: int = 1_000_000,
        work_limit: int = 200_000_000,
        engine: Literal["auto", "list", "array", "table"] = "auto",
        divide_by_gcd: bool = True,
        totals: bool = False,
    ) -> None:
        bounds = [
            as_reals("row_lower", row_lower).copy(),
            as_reals("row_upper", row_upper).copy(),
            as_reals("col_lower", col_lower).copy(),
            as_reals("col_upper", col_upper).copy(),
        ]
        flags = as_reals("integer", integer)
        for at in np.flatnonzero((flags != 0) & (flags != 1))[:1]:
            raise ValueError(f"integer[{at}] is {flags[at]:g}; it must be True or False")
        options = {
            "method": choose("method", method, METHODS),
            "threads": min(at_least("threads", threads, 1), 2**31 - 1),
            "tolerance": float(as_number("tolerance", tolerance)),
            "integers": bool(integers),
            "groups": bool(groups),
            "min_efficacy": float(as_number("min_efficacy", min_efficacy)),
            "max_coefficient": as_integer("max_coefficient", max_coefficient),
            "work_limit": as_integer("work_limit", work_limit),
            "engine": choose("engine", engine, ENGINES),
            "divide_by_gcd": bool(divide_by_gcd),
            "totals": bool(totals),
        }
        csr = as_csr(matrix, len(bounds[0]), len(bounds[2]))
        self.__setstate__((*csr, *bounds, flags == 1, options))

    def __getstate__(self) -> tuple[Any, ...]:
        return self._arguments

    def __setstate__(self, arguments: tuple[Any, ...]) -> None:
        # A pickle may be older than an option.
        self._arguments: tuple[Any, ...] = (*arguments[:-1], {"totals": False, **arguments[-1]})
        self._core = _core.Separator(*self._arguments)
        self._lock = threading.Lock()

    def separate(
        self,
        x: ArrayLike,
        *,
        reduced_costs: ArrayLike | None = None,
        max_cuts: int | None = None,
        time_limit: float | None = None,
    ) -> list[Cut]:
        """Returns cuts that `x` violates, by falling efficacy.

        Args:
            x: One value per column. At a point that violates the rows some cuts may be missed.
            reduced_costs: The LP's, if known. They order the lifting, which saves rounds.
            max_cuts: Return no more than the best so many.
            time_limit: Begin no row after so many seconds.
        """
        point = as_reals("x", x)
        costs = None if reduced_costs is None else as_reals("reduced_costs", reduced_costs)
        most = INT64_MAX if max_cuts is None else at_least("max_cuts", max_cuts, 0)
        seconds = as_seconds("time_limit", time_limit)
        with self._lock:
            return [Cut(*cut) for cut in self._core.separate(point, costs, most, seconds)]

    @property
    def stats(self) -> Stats:
        """A snapshot. A pickled copy starts its counts again."""
        with self._lock:
            return Stats(*self._core.stats())


def separator_for(constraints: Constraints, **options: Any) -> Separator:
    return Separator(
        constraints.matrix,
        constraints.row_lower,
        constraints.row_upper,
        constraints.col_lower,
        constraints.col_upper,
        constraints.integer,
        **options,
    )
