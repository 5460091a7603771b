"""The one place where a file's bytes become text."""

import codecs
import os
import sys

from symcradle.errors import InputError
from symcradle.runtime.limits import limit, require_within

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {b"PK\x03\x04": "a workbook or an archive", b"\xd0\xcf\x11\xe0": "a workbook", b"%PDF": "a PDF"}


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, or of standard input for "-", with every line ended by a line feed.

    UTF-8, UTF-16 and UTF-32 are recognised. In any other encoding a byte outside ASCII becomes U+FFFD:
    harmless in a title or a comment, and refused by whatever reads a value or a formula.
    """
    most = limit("file_mb") * 10**6
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
            require_within("file_mb", os.fstat(file.fileno()).st_size / 10**6, f"the size of {path}")
            raw = file.read(most + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    require_within("file_mb", len(raw) / 10**6, f"the size of {path}")
    if kind := _NOT_TEXT.get(raw[:4]):
        raise InputError(f"{path} is {kind}, not text; save it as CSV or plain text")
    text = raw.decode(_encoding(raw), errors="replace").lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{path} is not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(raw: bytes) -> str:
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    head = raw[:400]
    if 4 * head.count(0) > len(head):  # UTF-16 without a mark: every other byte of ASCII text is zero
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"
