"""From a Highs object to a file that is whole or absent."""

import gzip
import math
import os
from pathlib import Path
from typing import TYPE_CHECKING

from exactlift._base.output import write_whole

from .errors import Refusal, StrPath, quote_some, reporting_on
from .highs import from_highs
from .lp_output import lp_lines
from .mps_output import mps_lines
from .paths import check_output, format_of

if TYPE_CHECKING:
    import highspy

_WRITERS = {"mps": mps_lines, "lp": lp_lines}


def check_writable(highs: "highspy.Highs", path: StrPath) -> None:
    """Raises ModelFileError if the format cannot hold the model, ahead of any long work."""
    with reporting_on(path):
        _render(highs, path, [])


def _render(highs: "highspy.Highs", path: StrPath, remarks: list[str]) -> bytes:
    model = from_highs(highs)
    if free := [row.name for row in model.rows() if row.upper == -row.lower == math.inf]:
        remarks.append(
            f"constraints with no finite side ({quote_some(free)}) are written as <= 1e+30, which "
            "can lead GLPK to a wrong optimum; for it, remove them"
        )
    return ("\n".join(_WRITERS[format_of(path)](model, remarks)) + "\n").encode()


def write_model(highs: "highspy.Highs", path: StrPath) -> None:
    """Writes the model to exactly `path`, in the format that its extension names.

    Raises ModelFileError, and leaves `path` as it was, if the format cannot hold the model. A
    ModelFileWarning names each common reader that would not take the file as it is meant.
    """
    check_output(path)
    with reporting_on(path) as remarks:
        data = _render(highs, path, remarks)
        if os.fspath(path).lower().endswith(".gz"):
            # Without a time stamp, the same model gives the same bytes.
            data = gzip.compress(data, compresslevel=6, mtime=0)
        try:
            write_whole(Path(path), data)
        except OSError as error:
            raise Refusal(f"cannot be written: {error.strerror}") from None
