"""Exactly lifted knapsack cuts for mixed-integer solvers."""

from pathlib import Path as _Path

from exactlift import _core, adapters
from exactlift._core import LimitError
from exactlift._cut import Cut, Stats
from exactlift._inequality import Inequality
from exactlift._lift import lift
from exactlift._separator import Separator
from exactlift._trace import Step, Trace, trace
from exactlift._verify import Certificate, verify

def simd_path() -> str:
    """The vector instructions in use: "avx512", "avx2" or "portable"."""
    return _core.simd_path()
