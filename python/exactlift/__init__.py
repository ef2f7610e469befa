"""Exactly lifted knapsack cuts for mixed-integer solvers."""

from pathlib import Path as _Path

from exactlift import _core, adapters
from exactlift._attach import attach
from exactlift._core import LimitError
from exactlift._cut import Cut, Stats
from exactlift._inequality import Inequality
from exactlift._lift import lift
from exactlift._separator import Separator
from exactlift._strengthen import Strengthening, strengthen
from exactlift._trace import Step, Trace, trace
from exactlift._verify import Certificate, verify
from exactlift.adapters._attachment import Attachment
from exactlift.adapters._ledger import CutCheckError

__all__ = [
    "Attachment",
    "Certificate",
    "Cut",
    "CutCheckError",
    "Inequality",
    "LimitError",
    "Separator",
    "Stats",
    "Step",
    "Strengthening",
    "Trace",
    "adapters",
    "attach",
    "get_include",
    "lift",
    "simd_path",
    "strengthen",
    "trace",
    "verify",
]


def simd_path() -> str:
    """The vector instructions in use: "avx512", "avx2" or "portable"."""
    return _core.simd_path()


def get_include() -> str:
    """The folder to give a C++ compiler for `#include <exactlift/exactlift.hpp>`."""
    return str(_Path(_core.__file__).parent / "include")
