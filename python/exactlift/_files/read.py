"""From a path to a Highs object that holds exactly the file's model."""

import os
import warnings
from pathlib import Path

import highspy
import numpy as np

from .decode import decode
from .errors import ModelFileError, ModelFileWarning, Refusal
from .linear import check_linear
from .lp_input import read_lp
from .mps_input import read_mps
from .parse import SMALLEST_COEFFICIENT
from .paths import StrPath, format_of
from .unpack import read_bytes

_READERS = {"mps": read_mps, "lp": read_lp}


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
        highs = _load(model)
    except Refusal as refusal:
        raise ModelFileError(f"{os.fspath(path)}: {refusal}") from None
    for remark in remarks:
        warnings.warn(f"{os.fspath(path)}: {remark}", ModelFileWarning, stacklevel=2)
    return highs


def _load(model: highspy.HighsLp) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    # These limits also steer the solver, so they move only for a model that needs it.
    defaults = highs.getOptions()
    sizes = np.abs(model.a_matrix_.value_)
    if (sizes <= defaults.small_matrix_value).any():
        highs.setOptionValue("small_matrix_value", SMALLEST_COEFFICIENT)
    if (sizes >= defaults.large_matrix_value).any():
        highs.setOptionValue("large_matrix_value", highspy.kHighsInf)
    if highs.passModel(model) == highspy.HighsStatus.kError:
        raise Refusal("HiGHS rejects the model's bounds or coefficients")
    return highs
