"""Reads and writes MPS and LP files without changing the model. See docs/model-files.md."""

from .errors import ModelFileError, ModelFileWarning
from .paths import check_output
from .read import read_model
from .unpack import MAX_UNPACKED_BYTES
from .write import check_writable, write_model

__all__ = [
    "MAX_UNPACKED_BYTES",
    "ModelFileError",
    "ModelFileWarning",
    "check_output",
    "check_writable",
    "read_model",
    "write_model",
]
