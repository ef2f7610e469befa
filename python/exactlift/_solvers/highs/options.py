"""What a modelling tool's options mean to HiGHS."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike, fspath
from typing import Any

import highspy
import numpy as np

_TYPE = highspy.HighsOptionType
_LARGEST_COUNT = 2**31 - 1


def set_option(highs: Any, name: str, value: object) -> bool:
    """Returns whether HiGHS takes it. highspy goes by the value's Python type, so by itself it
    takes a NumPy number for a truth value, and refuses 100.0 nodes."""
    if isinstance(value, np.generic | np.ndarray) and value.size == 1:
        value = value.item()
    kind = highs.getOptionType(name)[1]
    if kind == _TYPE.kString and isinstance(value, bool):
        value = "on" if value else "off"
    elif kind == _TYPE.kString and isinstance(value, PathLike):
        value = fspath(value)
    elif kind == _TYPE.kBool and value in (0, 1):
        value = bool(value)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        is_count = kind == _TYPE.kInt and (value > _LARGEST_COUNT or float(value).is_integer())
        value = int(min(value, _LARGEST_COUNT)) if is_count else float(value)
    if not isinstance(value, str | int | float) or value != value:  # HiGHS would take NaN
        return False
    return bool(highs.setOptionValue(name, value) != highspy.HighsStatus.kError)


@contextmanager
def own_workers(highs: Any, threads: object = None) -> Iterator[None]:
    """HiGHS keeps the workers of a thread's first run, and then refuses, without a word, any run
    that asks for another number. The block gets the number that it asks for, and makes none that
    would bind a later run."""
    wanted = highs.getOptionValue("threads")[1] if threads is None else threads
    running = highs.getThreadSchedulerNumThreads()
    if running > 0 and wanted in (0, running):
        yield
        return
    highs.resetThreadScheduler(True)
    try:
        yield
    finally:
        highs.resetThreadScheduler(True)
