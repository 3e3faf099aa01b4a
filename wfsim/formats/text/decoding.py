"""Bytes to text, in the encoding that they mark or most likely have."""

import codecs
import re
from contextlib import suppress

from wfsim.support.errors import WfsimError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", re.IGNORECASE)
# Undefined in Windows-1252, or a double-byte letter whose second half reads as a backslash.
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\x9f]\\")


def decode(data: bytes, path: object, strict: bool) -> str:
    encoding = _marked_encoding(data)
    try:
        return data.decode(encoding)
    except LookupError:
        raise WfsimError(f"line 1: unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if encoding.lower().startswith(("utf-16", "utf-32")) or b"\0" in data:
        raise WfsimError("this is not a text file, or it is cut short")
    if strict:
        raise WfsimError(f"line {line} is not {encoding.upper()}; save the file as UTF-8")
    # Every code page that people use agrees on ASCII, so only letters in names are at stake.
    text, guess = _decode_legacy(data)
    warn(f"{path}: line {line} is not {encoding.upper()}; read as {guess}")
    return text


def roughly_decoded(data: bytes) -> str:
    """With no refusal and no warning."""
    with suppress(LookupError):
        return data.decode(_marked_encoding(data), errors="replace")
    return ""


def _decode_legacy(data: bytes) -> tuple[str, str]:
    if _NOT_WESTERN.search(data):
        with suppress(UnicodeError):
            return data.decode("cp932"), "Shift JIS"
    # The five bytes that it leaves undefined must stay distinct, and printable.
    text = data.decode("cp1252", errors="surrogateescape")
    return text.translate({0xDC00 + byte: 0x100 + byte for byte in range(128, 256)}), "Windows-1252"


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    declared = _DECLARATION.match(data[:200])
    name = declared[1].decode().lower() if declared else "utf-8"
    # A declaration that reads as ASCII is not UTF-16, and editors add UTF-8 to "ASCII" files.
    return "utf-8" if name.startswith(("utf", "us-ascii", "ascii")) else name
