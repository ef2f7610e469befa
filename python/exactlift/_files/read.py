"""From a path to a Highs object that holds exactly the file's model."""

import os
import warnings
from pathlib import Path

import highspy

from .decode import decode
from .errors import ModelFileError, ModelFileWarning, Refusal
from .linear import check_linear
from .lp_input import read_lp
from .mps_input import read_mps
from .paths import StrPath, format_of
from .silent import highs_holding
from .unpack import read_bytes

_READERS = {"mps": read_mps, "lp": read_lp}
_MAX_REMARKS = 20


def read_model(path: StrPath) -> highspy.Highs:
    """Reads an MPS or LP file into a silent Highs object.

    Raises ModelFileError rather than drop or guess any part of the model. Remarks on a file that
    was read are issued as ModelFileWarning.
    """
    remarks: list[str] = []
    try:
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an unreadable folder)
            raise Refusal("is a directory; name a model file")
        reader = _READERS[format_of(path)]
        model = reader(decode(read_bytes(Path(path)), remarks), remarks)
        check_linear(model)
        highs = highs_holding(model)
    except Refusal as refusal:
        raise ModelFileError(f"{os.fspath(path)}: {refusal}") from None
    if len(remarks) > _MAX_REMARKS:
        remarks[_MAX_REMARKS:] = [f"{len(remarks) - _MAX_REMARKS} more remarks are not shown"]
    for remark in remarks:
        warnings.warn(f"{os.fspath(path)}: {remark}", ModelFileWarning, stacklevel=2)
    return highs
