"""From a path to the file's bytes, with gzip undone and the size bounded."""

import gzip
import os
import stat
import zlib
from pathlib import Path

from .errors import Refusal

MAX_UNPACKED_BYTES = 2 * 1024**3

_HELD_BYTES = 32 * 1024**2
_CHUNK_BYTES = 1024**2
_GZIP = b"\x1f\x8b"
_OTHER_ARCHIVES = {
    b"PK\x03\x04": "zip",
    b"BZh9": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    _GZIP: "nested gzip",
}


def read_bytes(path: Path) -> bytes:
    """Detects gzip by content, since browsers unpack downloads without renaming them."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise Refusal("is a directory" if path.is_dir() else "is not a regular file")
        _check_size(status.st_size)
        with path.open("rb") as file:
            packed = file.read(len(_GZIP)) == _GZIP
        data = _gunzip(path) if packed else path.read_bytes()
    except FileNotFoundError:
        raise Refusal("no such file") from None
    except EOFError:
        raise Refusal("the gzip data is truncated; copy or download the file again") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise Refusal(f"the gzip data is corrupt ({error})") from None
    except OSError as error:
        raise Refusal(f"cannot be read: {error.strerror}") from None
    for magic, kind in _OTHER_ARCHIVES.items():
        if data.startswith(magic):
            raise Refusal(f"is a {kind} archive; unpack it first")
    return data


def _gunzip(path: Path) -> bytes:
    with gzip.open(path) as file:
        head = file.read(_HELD_BYTES)
        size = len(head)
        _check_size(size)
        if size == _HELD_BYTES:
            _check_trailer(path)
        # The size in the trailer wraps at 4 GiB and covers one member only, so a large file
        # that passes is still measured, by a pass that keeps nothing.
        while chunk := file.read(_CHUNK_BYTES):
            size += len(chunk)
            _check_size(size)
        if size == len(head):
            return head
        file.seek(0)
        return file.read(size)


def _check_trailer(path: Path) -> None:
    with path.open("rb") as file:
        file.seek(-4, os.SEEK_END)
        stated = int.from_bytes(file.read(4), "little")
    if stated > MAX_UNPACKED_BYTES:
        raise Refusal(f"{_too_large()}, going by its gzip trailer, or else it is truncated")


def _too_large() -> str:
    return f"is larger than the limit of {MAX_UNPACKED_BYTES / 1024**3:g} GiB unpacked"


def _check_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise Refusal(_too_large())
