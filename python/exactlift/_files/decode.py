"""From a file's bytes to UTF-8 whose only white space is the blank and the newline."""

import codecs
import contextlib
import re

from .errors import Refusal

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED_ENCODING = re.compile(rb"[\\*] ?ENCODING=([\w-]+)")
_WIDE_SPACE = re.compile("[\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
_PLAIN = b"\n" + bytes(range(0x20, 0x7F)) + bytes(range(0x80, 0x100))
_SPACES = bytes.maketrans(b"\r\t\v\f", b"\n   ")


def decode(data: bytes, remarks: list[str]) -> bytes:
    """The lines of the result are numbered as in the file. A plain file is not copied."""
    if not data.isascii() or _unicode_encoding(data):
        data = as_text(data, remarks).encode()
    # DOS tools end a file with Ctrl-Z.
    data = data.removesuffix(b"\x1a")
    if _controls(data):
        data = data.replace(b"\r\n", b"\n").translate(_SPACES)
        if controls := _controls(data):
            line = data.count(b"\n", 0, data.index(controls[0])) + 1
            raise Refusal(
                f"line {line}: holds the control character U+{controls[0]:04X}, so this is binary "
                "data and not a model"
            )
    if not data or data.isspace():
        raise Refusal("the file is empty")
    return data


def as_text(data: bytes, remarks: list[str]) -> str:
    """From any usual encoding, with blanks for wide spaces and without invisible marks."""
    return _WIDE_SPACE.sub(" ", _INVISIBLE.sub("", _characters(data, remarks)))


def _controls(data: bytes) -> bytes:
    return data.translate(None, _PLAIN)


def _characters(data: bytes, remarks: list[str]) -> str:
    if encoding := _unicode_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            raise Refusal(
                f"starts as {encoding.upper()} text but is truncated or corrupt at byte "
                f"{error.start}"
            ) from None
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if declared := _DECLARED_ENCODING.match(data):
        with contextlib.suppress(UnicodeError, LookupError):
            return data.decode(declared[1].decode())
    remarks.append(
        "is not UTF-8 and was read as Western European text; if names look wrong, save it as UTF-8"
    )
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode("cp1252")
    return data.decode("latin-1")


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # A model starts in ASCII, so without a mark UTF-16 shows as alternating zero bytes.
    zeros = [byte == 0 for byte in data[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    if zeros == [True, False, True, False]:
        return "utf-16-be"
    return None
