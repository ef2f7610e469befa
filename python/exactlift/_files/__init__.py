"""Reads and writes MPS and LP files without changing the model. See docs/model-files.md.

`read_arrays` loads no solver, and neither does importing this package.
"""

from .errors import ModelFileError, ModelFileWarning
from .highs import read_model, to_highs
from .model import NamedModel
from .paths import check_output
from .read import read_arrays
from .unpack import MAX_UNPACKED_BYTES
from .write import check_writable, write_model

__all__ = [
    "MAX_UNPACKED_BYTES",
    "ModelFileError",
    "ModelFileWarning",
    "NamedModel",
    "check_output",
    "check_writable",
    "read_arrays",
    "read_model",
    "to_highs",
    "write_model",
]
