"""Writes to SCIP's log. PySCIPOpt has no call for that, and cannot tell whether the log is on."""

import ctypes
from typing import Any

import pyscipopt.scip

_NORMAL_VERBOSITY = 3


def log(model: Any, line: str) -> None:
    """Writes nothing where SCIP's own function cannot be reached through PySCIPOpt's library."""
    try:
        # As a PyDLL it keeps the GIL, which a redirected log needs.
        write = ctypes.PyDLL(pyscipopt.scip.__file__).SCIPverbMessage
    except (AttributeError, OSError):
        return
    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    scip = unwrap(model.to_ptr(give_ownership=False), b"scip")
    text = line.replace("%", "%%") + "\n"
    write(ctypes.c_void_p(scip), _NORMAL_VERBOSITY, None, text.encode())
