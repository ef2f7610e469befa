"""From bytes to text whose only white space is the blank and the newline."""

import codecs
import contextlib
import re

from .errors import Refusal, line_at

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED_ENCODING = re.compile(rb"[\\*] ?ENCODING=([\w-]+)")
_OTHER_SPACE = re.compile(r"[^\S \n]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
# U+FDD0 to U+FDEF are not characters, which frees them for use as stand-ins.
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x1f\x7f\ufdd0-\ufdef]")


def decode(data: bytes, remarks: list[str]) -> str:
    """The result ends in a newline, and its lines are numbered as in the file."""
    # DOS tools end a file with Ctrl-Z.
    text = _characters(data, remarks).removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if found := _NOT_TEXT.search(text):
        raise Refusal(
            f"holds the control character U+{ord(found[0]):04X}, so this is binary data and "
            "not a model",
            line_at(text, found.start()),
        )
    for space in "\t\v\f":
        text = text.replace(space, " ")
    if not text.isascii():
        text = _OTHER_SPACE.sub(" ", _INVISIBLE.sub("", text))
    if not text or text.isspace():
        raise Refusal("the file is empty")
    return text if text.endswith("\n") else text + "\n"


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
