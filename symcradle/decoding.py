"""The one place where a file's bytes become text."""

import os
import sys
from math import inf

from charset_normalizer import CharsetMatch, from_bytes

from symcradle.errors import InputError
from symcradle.runtime.limits import limit, require_within

# A table of numbers has too few words to tell code pages apart, so the likelier encoding goes first.
_ENCODINGS = ["ascii", "utf_8", "utf_16", "utf_32", "cp1252", "latin_1", "utf_16_le", "utf_16_be"]
_NOT_TEXT = {b"PK\x03\x04": "a workbook or an archive", b"\xd0\xcf\x11\xe0": "a workbook", b"%PDF": "a PDF"}


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, or of standard input for "-", with every line ended by a line feed."""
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
    readings = from_bytes(raw, threshold=inf, cp_isolation=_ENCODINGS, preemptive_behaviour=False)
    text = str(min(readings, key=_rank)).lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{path} is not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _rank(reading: CharsetMatch) -> tuple[bool, int]:
    """Equals keep the order that charset-normalizer gave them."""
    place = min(map(_ENCODINGS.index, reading.could_be_from_charset))
    return "\x00" in str(reading).rstrip("\x00"), min(place, _ENCODINGS.index("utf_16_le"))
