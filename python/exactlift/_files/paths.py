"""What a path says about a model file, and whether one can be written there."""

import os
from pathlib import Path
from typing import Literal

from exactlift._base.output import obstacle_to_writing

from .errors import ModelFileError, StrPath

Format = Literal["mps", "lp"]


def format_of(path: StrPath) -> Format:
    name = Path(path).name.lower().removesuffix(".gz")
    if name.endswith(".mps"):
        return "mps"
    if name.endswith(".lp"):
        return "lp"
    raise ModelFileError(
        f"{os.fspath(path)}: unknown extension; a model file ends in .mps, .lp, .mps.gz or .lp.gz"
    )


def check_output(path: StrPath, source: StrPath | None = None) -> None:
    """Raises ModelFileError if a model read from `source` should not be written to `path`."""
    if obstacle := obstacle_to_writing(path, source):
        raise ModelFileError(f"{os.fspath(path)}: {obstacle}")
    format_of(path)
