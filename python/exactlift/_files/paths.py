"""What a path says about a model file, and whether one can be written there."""

import os
from pathlib import Path
from typing import Literal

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
    try:
        obstacle = _obstacle(path, source)
    except OSError as error:
        obstacle = f"cannot be written: {error.strerror}"
    if obstacle:
        raise ModelFileError(f"{os.fspath(path)}: {obstacle}")
    format_of(path)


def _obstacle(path: StrPath, source: StrPath | None) -> str | None:
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        return "is a directory; name a file in it, such as out.mps"
    if not target.parent.is_dir():
        return f"the folder {target.parent} does not exist; create it first"
    if not os.access(target.parent, os.W_OK | os.X_OK):
        return f"the folder {target.parent} is not writable"
    if not target.exists():
        return None
    if source is not None and Path(source).exists() and target.samefile(source):
        return f"is the same file as the input {os.fspath(source)}; choose another name"
    # Renaming over the target would succeed in both cases, and replace what was protected.
    if not target.is_file():
        return "is not a regular file"
    if not os.access(target, os.W_OK):
        return "is read-only"
    return None
