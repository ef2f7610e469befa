"""Turns what callers pass into arrays and numbers, with errors that name the argument."""

import math
import numbers
import operator
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from exactlift._core import LimitError

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]
Number = int | float | Fraction | Decimal | np.integer[Any] | np.floating[Any]
Numbers = Iterable[Number] | NDArray[Any]
Indices = Iterable[int] | NDArray[np.integer[Any]]

INT64_MAX = 2**63 - 1
MAX_ITEMS = 2**26
ENGINES = {"auto": 0, "list": 1, "array": 2, "table": 3}

_T = TypeVar("_T")


def choose(name: str, given: object, choices: Mapping[str, _T]) -> _T:
    if isinstance(given, str) and given in choices:
        return choices[given]
    raise ValueError(f"{name} is {given!r}; use one of {', '.join(map(repr, choices))}")


def check_size(name: str, given: object) -> None:
    """Before any copy is made."""
    size = operator.length_hint(given)
    if size > MAX_ITEMS:
        raise LimitError(f"{name} has {size} entries; the limit is {MAX_ITEMS}")


def as_list(name: str, given: object) -> list[Any]:
    if isinstance(given, np.ndarray):
        if given.ndim != 1:
            raise ValueError(f"{name} has {given.ndim} dimensions; it needs 1")
        check_size(name, given)
        return list(given) if given.dtype.kind == "f" else given.tolist()
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise TypeError(f"{name} is a {type(given).__name__}; it must be a list or an array")
    check_size(name, given)
    return list(given)


def is_integer_array(given: object) -> bool:
    """Whether it is a vector that converts to int64 without loss."""
    if not isinstance(given, np.ndarray) or given.ndim != 1:
        return False
    dtype: np.dtype[np.generic] = given.dtype
    return dtype.kind == "i" or (dtype.kind == "u" and dtype.itemsize < 8)


def as_number(name: str, given: object) -> int | Fraction | float:
    """A finite number: exact, unless it was a float."""
    if isinstance(given, numbers.Integral | np.bool_):
        return int(given)
    if isinstance(given, Fraction):
        return given
    if isinstance(given, Decimal):
        if given.is_finite():
            if abs(given.adjusted()) > 1000:
                raise LimitError(f"{name} is {given}; its exponent would overflow")
            return Fraction(given)
    elif not isinstance(given, numbers.Real):
        raise TypeError(f"{name} is {given!r}; it must be a number")
    elif math.isfinite(given):
        return _widen(given)
    raise ValueError(f"{name} is {given}; it must be finite")


def _widen(number: numbers.Real) -> float:
    """A narrow float means the decimal that it prints as: float32(0.57) is not 0.56999999."""
    value = float(number)
    narrow = isinstance(number, np.floating) and number.itemsize < 8
    return float(str(number)) if narrow and not value.is_integer() else value


def as_integer(name: str, given: object) -> int:
    number = given if type(given) is int else as_number(name, given)
    if number != int(number):
        raise ValueError(f"{name} is {given}; it must be an integer")
    if not -INT64_MAX <= number <= INT64_MAX:
        raise LimitError(f"{name} would overflow a 64-bit integer")
    return int(number)


def as_indices(name: str, given: Any) -> Integers:
    if is_integer_array(given):
        return given  # type: ignore[no-any-return]
    entries = as_list(name, given)
    for at, entry in enumerate(entries):
        if type(entry) is not int and not isinstance(entry, np.integer):
            raise TypeError(f"{name}[{at}] is {entry!r}; an index must be an integer")
        if abs(int(entry)) > INT64_MAX:
            raise ValueError(f"{name}[{at}] is out of range")
    return np.array(entries, dtype=np.int64)


def as_reals(name: str, given: Any, dimensions: int = 1) -> Reals:
    try:
        array = np.asarray(given)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"found {array.dtype}")
        if array.dtype.kind == "f" and array.dtype.itemsize < 8:
            values, positions = np.unique(array, return_inverse=True)
            array = np.array([_widen(value) for value in values])[positions].reshape(array.shape)
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must be an array of numbers ({error})") from None
    except OverflowError:
        raise LimitError(f"{name} holds a number that would overflow a float") from None
    if array.ndim != dimensions:
        raise ValueError(f"{name} has {array.ndim} dimensions; it needs {dimensions}")
    return array


def at_least(name: str, given: object, least: int) -> int:
    number = as_integer(name, given)
    if number < least:
        raise ValueError(f"{name} is {number}; it must be >= {least}")
    return number


def as_seconds(name: str, given: object) -> float:
    """A time limit; None means there is none."""
    if given is None or given == math.inf:
        return math.inf
    seconds = float(as_number(name, given))
    if seconds < 0:
        raise ValueError(f"{name} is {seconds}; it must be >= 0")
    return seconds
