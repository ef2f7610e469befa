"""Files that we write: whole or not at all, and never over what should be kept."""

import os
import secrets
import shutil
from pathlib import Path


def check_output_path(path: Path, source: Path | None = None) -> None:
    """Fails before the work, rather than after it."""
    if obstacle := obstacle_to_writing(path, source):
        raise ValueError(f"{path}: {obstacle}")


def obstacle_to_writing(
    path: str | os.PathLike[str], source: str | os.PathLike[str] | None
) -> str | None:
    """The reason, if any, not to write to `path` a result made from the file `source`."""
    try:
        target = Path(os.path.realpath(path))
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            return "is a directory; name a file in it"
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
        return None if os.access(target, os.W_OK) else "is read-only"
    except OSError as error:
        return f"cannot be written: {error.strerror}"


def write_whole(path: Path, data: bytes) -> None:
    target = path.resolve()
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
