"""Sets an option of CBC from its name and a text."""

import ctypes
import os
import re
import sys
import tempfile
from collections.abc import Callable
from typing import Any

import mip

from exactlift._solvers.cbc.library import cbc, handle_of

_PROPERTIES = {
    **dict.fromkeys(("cuts", "cut_passes", "clique", "preprocess", "pump_passes"), int),
    **dict.fromkeys(("max_nodes", "max_solutions", "sol_pool_size", "emphasis"), int),
    **dict.fromkeys(("max_mip_gap", "max_mip_gap_abs", "cutoff", "max_seconds"), float),
    **dict.fromkeys(("integer_tol", "infeas_tol", "opt_tol"), float),
}
"""The options that go by python-mip's names."""
_BAD_NAME = re.compile("Unrecognized parameter|Multiple matches|Short match")
_BAD_VALUE = re.compile("Illegal|valid range")


def set_option(model: Any, name: str, value: str) -> None:
    if name in _PROPERTIES:
        try:
            number = _PROPERTIES[name](value)
            setattr(model, name, mip.SearchEmphasis(number) if name == "emphasis" else number)
        except ValueError:
            pass  # CBC has options of the same names that take words
        else:
            return
    complaint = _printed_by(lambda: _try_out(name, value))
    has_bad_name = _BAD_NAME.search(complaint)
    if has_bad_name and name not in _PROPERTIES:
        raise ValueError(f"CBC has no option {name!r}")
    if has_bad_name or _BAD_VALUE.search(complaint) or not _store(model, name, value):
        raise ValueError(f"CBC does not take {value!r} for its option {name}")


def _store(model: Any, name: str, value: str) -> bool:
    return bool(cbc.setParam(handle_of(model), name.encode(), value.encode()) == 0)


def _try_out(name: str, value: str) -> None:
    """CBC reads its options only in a solve. It prints what is wrong with one, and then ignores the
    option or skips the solve."""
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    model.add_constr(model.add_var(var_type=mip.BINARY) <= 1)
    _store(model, name, value)
    model.optimize()


def _printed_by(call: Callable[[], None]) -> str:
    def flush() -> None:
        sys.stdout.flush()
        ctypes.CDLL(None if os.name == "posix" else "ucrtbase").fflush(None)

    with tempfile.TemporaryFile() as file:
        flush()
        saved = os.dup(1)
        os.dup2(file.fileno(), 1)
        try:
            call()
        finally:
            flush()
            os.dup2(saved, 1)
            os.close(saved)
        file.seek(0)
        return file.read().decode("latin-1")
