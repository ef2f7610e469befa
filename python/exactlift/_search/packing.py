"""`exactlift.pack`: bin packing from sizes, with no model."""

from collections.abc import Iterable, Sized
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from exactlift import _core
from exactlift._base.arguments import (
    INT64_MAX,
    Indices,
    Integers,
    Number,
    Numbers,
    Reals,
    as_indices,
    as_integer,
    as_list,
    as_number,
    as_reals,
    as_seconds,
    is_integer_array,
)
from exactlift._base.clock import Deadline
from exactlift._base.plot import plot_bins
from exactlift._base.text import Cell, counted, format_number, html_table, listed, text_table
from exactlift._search.outcome import Status

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_COLUMNS = 4
"""Resources that a table of bins shows side by side."""


@dataclass(frozen=True, eq=False, repr=False)
class Packing:
    """The result of `exactlift.pack`.

    `bins` has a list of item numbers for each bin used, with an entry for each copy, and `types`
    has each bin's type. `cost` is None when there is no packing, and `reason` may then say why.
    No packing costs less than `bound`, whatever the status.
    """

    status: Status
    reason: str
    bins: list[list[int]]
    types: list[int]
    cost: float | None
    bound: float
    seconds: float
    _sizes: Reals  # a row for each item
    _capacities: Reals  # a row for each type

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Older pickles hold one resource, and no rows."""
        for name in "_sizes", "_capacities":
            numbers = np.asarray(state[name])
            state[name] = numbers if numbers.ndim == 2 else numbers[:, None]
        self.__dict__.update(state)

    def __repr__(self) -> str:
        header, rows, more = self._table(3, 6)
        return self._summary() + (f"\n{text_table(header, rows, more)}" if rows else "")

    def _repr_html_(self) -> str:
        return html_table(*self._table(30, 20), caption=self._summary())

    def plot(self) -> "Figure":
        """Draws each bin as a stack of its items, inside an outline of its capacity.

        Each resource has a panel. With more than six, one map shows how full the bins are in each.
        """
        return plot_bins([self._sizes[items] for items in self.bins], self._capacities[self.types])

    def _summary(self) -> str:
        cost = "None" if self.cost is None else format_number(self.cost)
        reason = f", reason={self.reason!r}" if self.reason else ""
        return (
            f"Packing(status={self.status!r}, cost={cost}, bound={format_number(self.bound)}, "
            f"{counted(len(self.bins), 'bin')}, seconds={self.seconds:.2g}{reason})"
        )

    def _table(self, most_bins: int, most_items: int) -> tuple[list[str], list[list[Cell]], int]:
        """Of many resources, it shows only the one of which each bin has least to spare."""
        resources = self._capacities.shape[1]
        names = ["load"] if resources == 1 else [f"resource {at}" for at in range(resources)]
        rows: list[list[Cell]] = []
        for at, (items, kind) in enumerate(zip(self.bins[:most_bins], self.types, strict=False)):
            loads, rooms = self._sizes[items].sum(axis=0), self._capacities[kind]
            cells = [
                f"{format_number(load, 10)} of {format_number(room, 10)}"
                for load, room in zip(loads, rooms, strict=True)
            ]
            if resources > _MOST_COLUMNS:
                fullest = int(np.argmax(loads / np.where(rooms > 0, rooms, 1)))
                cells = [f"{fullest}: {cells[fullest]}"]
            rows.append([at, kind, *cells, listed(items, most_items)])
        header = names if resources <= _MOST_COLUMNS else ["fullest resource"]
        return ["bin", "type", *header, "items"], rows, len(self.bins) - len(rows)


def pack(
    sizes: Numbers | Iterable[Numbers],
    capacity: Number | Numbers | Iterable[Numbers],
    *,
    counts: Numbers | None = None,
    costs: Number | Numbers | None = None,
    available: Number | Iterable[Number | None] | None = None,
    apart: Iterable[Indices] = (),
    time_limit: float | None = None,
    gap: float = 0.0,
) -> Packing:
    """Packs items of the given `sizes` into bins, at the least cost.

    `sizes` has a number for each item, or a row with a number for each resource, such as weight and
    volume. `capacity` is one bin, written as an item's size is, or a list with one for each type of
    bin. So `[32, 128]` is two types where items have one resource, and one bin where they have two.

    `costs` and `available` say what a bin of each type costs and how many there are; by default it
    costs 1, and there are enough. `counts` says how many there are of each item. `apart` lists
    pairs of items that may not share a bin. The search stops once the bound is within `gap` times
    the cost. Ctrl-C returns the best packing so far, with the status "interrupted".
    """
    deadline = Deadline(as_seconds("time_limit", time_limit))
    item_sizes = _as_rows("sizes", sizes)
    capacities = _as_capacities(capacity, item_sizes)
    prices = _for_each_type("costs", costs, capacities)
    supplies = _for_each_type("available", available, capacities)
    types = [
        (
            room,
            1.0 if costs is None else _as_float(f"costs[{at}]", prices[at]),
            _as_supply(f"available[{at}]", supplies[at]),
        )
        for at, room in enumerate(capacities.tolist())
    ]
    status, reason, bins, used, cost, bound = _core.pack(
        item_sizes.ravel(),
        _as_counts(counts, len(item_sizes)),
        types,
        _as_pairs(apart, len(item_sizes)),
        deadline.left(),
        _as_float("gap", gap),
    )
    seconds = deadline.elapsed()
    return Packing(status, reason, bins, used, cost, bound, seconds, item_sizes, capacities)


def _as_float(name: str, given: object) -> float:
    try:
        return float(as_number(name, given))
    except OverflowError:
        raise _core.LimitError(f"{name} would overflow a float") from None


def _is_list(given: object) -> bool:
    is_scalar_array = isinstance(given, np.ndarray) and given.ndim == 0
    return isinstance(given, Iterable) and not is_scalar_array and not isinstance(given, str)


def _entries(name: str, given: object) -> Any:
    """An array as it is, and anything else as a list. A long one is refused before it is copied."""
    limit = _core.MAX_PACKED_ITEMS
    if isinstance(given, Sized) and _is_list(given) and len(given) > limit:
        raise _core.LimitError(f"{name} has {len(given)} entries; the limit is {limit}")
    return given if isinstance(given, np.ndarray) and given.ndim > 0 else as_list(name, given)


def _as_row(name: str, given: object) -> list[float]:
    if not _is_list(given):
        return [_as_float(name, given)]
    return [
        float(size) if _is_plain(size) else _as_float(f"{name}[{at}]", size)
        for at, size in enumerate(as_list(name, given))
    ]


def _is_plain(number: object) -> bool:
    return type(number) is float or (type(number) is int and abs(number) < INT64_MAX)


def _as_rows(name: str, given: object) -> Reals:
    """A row for each entry, with a column for each resource."""
    is_table = getattr(given, "ndim", 0) == 2  # a data frame would give the names of its columns
    entries = _entries(name, np.asarray(given) if is_table else given)
    if isinstance(entries, np.ndarray) and entries.ndim > 2:
        raise ValueError(f"{name} has {entries.ndim} dimensions; it needs 1 or 2")
    if isinstance(entries, np.ndarray) and entries.dtype.kind in "iuf":
        rows = as_reals(name, entries if is_table else entries[:, None], 2).copy()
    elif all(map(_is_plain, entries)):
        rows = np.array(entries, dtype=np.float64).reshape(-1, 1)
    else:
        lists = [_as_row(f"{name}[{at}]", entry) for at, entry in enumerate(entries)]
        for at, row in enumerate(lists):
            if len(row) != len(lists[0]):
                found = counted(len(row), "resource")
                raise ValueError(f"{name}[{at}] has {found}; {name}[0] has {len(lists[0])}")
        rows = np.array(lists)
    if rows.shape[1] == 0:
        raise ValueError(f"{name} has empty rows; each needs a number for each resource")
    return rows


def _as_capacities(capacity: Any, sizes: Reals) -> Reals:
    """A row for each type. Beside rows of several sizes, a flat list is one bin."""
    items, resources = sizes.shape
    if _is_list(capacity):
        entries = capacity if hasattr(capacity, "ndim") else _entries("capacity", capacity)
        rows = _as_rows("capacity", entries)
        is_flat = getattr(entries, "ndim", 1) == 1 and not any(map(_is_list, entries))
        if is_flat and resources > 1 and len(rows) > 0:
            rows = rows.T
    else:
        rows = np.array([[_as_float("capacity", np.asarray(capacity, dtype=object).item())]])
    if rows.shape[1] == resources or items == 0 or len(rows) == 0:
        return rows
    found = counted(rows.shape[1], "number")
    raise ValueError(
        f"capacity has {found} for a bin, and sizes has {resources} for an item; "
        "give one row like an item's, or a list with such a row for each type of bin"
    )


def _for_each_type(name: str, given: object, capacities: Reals) -> list[Any]:
    types, resources = capacities.shape
    entries = list(_entries(name, given)) if _is_list(given) else [given] * types
    if len(entries) != types:
        found = f"{counted(types, 'type')} of bin, with {counted(resources, 'resource')}"
        raise ValueError(f"{name} has {len(entries)} entries; capacity has {found}")
    return entries


def _as_supply(name: str, given: object) -> int:
    return INT64_MAX if given is None or given == np.inf else as_integer(name, given)


def _as_counts(counts: object, items: int) -> Integers:
    if counts is None:
        return np.ones(items, dtype=np.int64)
    entries = _entries("counts", counts)
    if len(entries) != items:
        raise ValueError(f"counts has {len(entries)} entries; sizes has {items}")
    if not is_integer_array(entries):
        entries = [as_integer(f"counts[{at}]", count) for at, count in enumerate(entries)]
    return np.asarray(entries, dtype=np.int64)


def _as_pairs(apart: object, items: int) -> Integers:
    ends = []
    for at, given in enumerate(_entries("apart", apart)):
        pair = as_indices(f"apart[{at}]", given).tolist()
        if len(pair) != 2:
            raise ValueError(f"apart[{at}] has {len(pair)} entries; it must be a pair of items")
        for item in pair:
            if not 0 <= item < items:
                raise ValueError(f"apart[{at}] names item {item}; there are {items} items")
        ends += pair
    return np.array(ends, dtype=np.int64)
