"""CBC's C interface. python-mip's own classes cannot show all of a model, and are slow in bulk."""

import ctypes
import gc
from collections.abc import Callable
from ctypes import c_char, c_char_p, c_double, c_int, c_size_t, c_void_p
from types import SimpleNamespace
from typing import Any

import mip.cbc
import numpy as np

from exactlift._base.arguments import Reals

_MODEL = _ARRAY = c_void_p
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "addCutCallback": (None, _MODEL, c_void_p, c_char_p, c_void_p, c_int, c_char),
    "addRow": (None, _MODEL, c_char_p, c_int, _ARRAY, _ARRAY, c_char, c_double),
    "clone": (_MODEL, _MODEL),
    "deleteModel": (None, _MODEL),
    "deleteRows": (None, _MODEL, c_int, _ARRAY),
    "getColName": (None, _MODEL, c_int, c_char_p, c_size_t),
    "getColSolution": (_ARRAY, _MODEL),
    "getNodeCount": (c_int, _MODEL),
    "getNumRows": (c_int, _MODEL),
    "getObjCoefficients": (_ARRAY, _MODEL),
    "getRowLower": (_ARRAY, _MODEL),
    "getRowNameIndex": (c_int, _MODEL, c_char_p),
    "getRowUpper": (_ARRAY, _MODEL),
    "isProvenOptimal": (c_int, _MODEL),
    "loadProblem": (None, _MODEL, c_int, c_int, *[_ARRAY] * 8),
    "maxNameLength": (c_size_t, _MODEL),
    "numberSOS": (c_int, _MODEL),
    "setAllowableFractionGap": (None, _MODEL, c_double),
    "setAllowableGap": (None, _MODEL, c_double),
    "setColLower": (None, _MODEL, c_int, c_double),
    "setColName": (None, _MODEL, c_int, c_char_p),
    "setColUpper": (None, _MODEL, c_int, c_double),
    "setCutoff": (None, _MODEL, c_double),
    "setInteger": (None, _MODEL, c_int),
    "setLogLevel": (None, _MODEL, c_int),
    "setMIPStartI": (None, _MODEL, c_int, _ARRAY, _ARRAY),
    "setMaximumNodes": (None, _MODEL, c_int),
    "setMaximumSeconds": (None, _MODEL, c_double),
    "setMaximumSolutions": (None, _MODEL, c_int),
    "setObjCoeff": (None, _MODEL, c_int, c_double),
    "setObjSense": (None, _MODEL, c_double),
    "setParam": (c_int, _MODEL, c_char_p, c_char_p),
    "setParameter": (None, _MODEL, c_char_p, c_char_p),
    "solve": (c_int, _MODEL),
}
_READERS = (
    *("getNumRows", "getRowNz", "getRowIndices", "getRowCoeffs", "getRowRHS", "getRowSense"),
    *("getNumCols", "getColLower", "getColUpper", "isInteger"),
)


def _look_up_destructor() -> None:
    """cffi holds a lock while it parses a type or looks up a function. A garbage collection at that
    moment can destroy an old model, whose destructor then waits for the same lock to look up its
    own function, for ever. A function that has been looked up once needs no lock."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        _ = mip.cbc.cbclib.Cbc_deleteModel
    finally:
        if was_enabled:
            gc.enable()


_look_up_destructor()
_library = ctypes.CDLL(mip.cbc.libfile)


def bind(name: str, result: Any, *arguments: Any) -> Callable[..., Any]:
    """Raises AttributeError if this CBC lacks the function."""
    return ctypes.CFUNCTYPE(result, *arguments)((name, _library))


cbc = SimpleNamespace(**{name: bind(f"Cbc_{name}", *types) for name, types in _SIGNATURES.items()})


def readers(prefix: str) -> dict[str, int]:
    """For `_core.read_osi`. The prefix is Cbc_ for a user's model, and Osi_ for a callback's."""
    return {name: ctypes.cast(_library[prefix + name], c_void_p).value or 0 for name in _READERS}


def address_of(pointer: Any) -> int:
    """Of one of python-mip's cffi pointers."""
    return int(mip.cbc.ffi.cast("uintptr_t", pointer))


def handle_of(model: Any) -> int:
    return address_of(model.solver._model)


def copy_of(address: int | None, size: int) -> Reals:
    """Of an array of doubles that CBC owns."""
    if not (address and size):
        return np.zeros(size)
    return np.ctypeslib.as_array((c_double * size).from_address(address)).copy()


def pointer_to(values: Any, dtype: Any) -> Any:
    """It keeps its array alive."""
    return np.ascontiguousarray(values, dtype).ctypes.data_as(c_void_p)


def clear_start(handle: int) -> None:
    """Only an empty start is none. CBC completes any other with zeros, and if that is infeasible it
    may go on to report a fractional point, rounded, as optimal."""
    cbc.setMIPStartI(handle, 0, None, None)


def has_ever_been_called(name: str) -> bool:
    """Whether python-mip may have called a function of CBC in this process, on any model. cffi
    notes each function at its first use, as it has the destructor."""
    noted = vars(mip.cbc.cbclib)
    return name in noted or "Cbc_deleteModel" not in noted
