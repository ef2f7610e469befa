"""From a Highs object to a file that is whole or absent."""

import gzip
import os
import secrets
import shutil
from pathlib import Path

import highspy

from .errors import ModelFileError, Refusal
from .lp_output import lp_lines
from .mps_output import mps_lines
from .paths import StrPath, check_output, format_of
from .snapshot import take_snapshot

_WRITERS = {"mps": mps_lines, "lp": lp_lines}


def check_writable(highs: highspy.Highs, path: StrPath) -> None:
    """Raises ModelFileError if the format cannot hold the model, ahead of any long work."""
    try:
        _render(highs, path)
    except Refusal as refusal:
        raise ModelFileError(f"{os.fspath(path)}: {refusal}") from None


def _render(highs: highspy.Highs, path: StrPath) -> bytes:
    return ("\n".join(_WRITERS[format_of(path)](take_snapshot(highs))) + "\n").encode()


def write_model(highs: highspy.Highs, path: StrPath) -> None:
    """Writes the model to exactly `path`, in the format that its extension names.

    Raises ModelFileError, and leaves `path` as it was, if the format cannot hold the model.
    """
    check_output(path)
    try:
        data = _render(highs, path)
        if os.fspath(path).lower().endswith(".gz"):
            # Without a time stamp, the same model gives the same bytes.
            data = gzip.compress(data, compresslevel=6, mtime=0)
        _replace(Path(path).resolve(), data)
    except Refusal as refusal:
        raise ModelFileError(f"{os.fspath(path)}: {refusal}") from None
    except OSError as error:
        raise ModelFileError(f"{os.fspath(path)}: cannot be written: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    # A file from the tempfile module would be readable by its owner alone.
    partial = target.with_name(f".exactlift-{secrets.token_hex(8)}.part")
    try:
        with partial.open("xb") as file:
            if target.exists():
                shutil.copymode(target, partial)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
