"""The lines of a table, and the cells of a line."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sympy.core.alphabets import greeks

from symcradle.errors import InputError, shorten
from symcradle.files.cells import cleaned

SPACES = " "
DELIMITERS = ("\t", ";", "|", ",")
_COMMENT = re.compile(r"""\s*"?(?!#(N/A|[A-Z/0]+[!?]|#+\s*([,;\t]|\s[-\d.,]+\s*$)))(#+|%+|//)""")
_RULE = re.compile(r"(?=.*[-=─━═]{3})[-=+|:\s─━═┼╪│]*|\s*\|([\s:]*-+[\s:]*\|)+\s*|\s*```\w*\s*")
_PROSE = re.compile(r".*?([^\W\d_]{2}[:,.]? [^\W\d_]+\b|[^\W\d_]{2}:|\S ?=)")
_GREEK = re.compile(rf"\b({'|'.join(greeks)}|hbar)\b", re.IGNORECASE)
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*$')


@dataclass(frozen=True)
class Line:
    number: int
    text: str
    is_comment: bool

    def refused(self, reason: str) -> InputError:
        return InputError(f"line {self.number} ({shorten(self.text.strip(), 40)}) {reason}")


def lines_of(text: str) -> list[Line]:
    """The lines that hold something, with plain spaces and without a comment at their end."""
    text = re.sub("[\u200b-\u200f\u2060\ufeff]", "", text)
    text = re.sub("[\u2000-\u200a\u202f\u3000]", "\u00a0", text).replace("“", '"').replace("”", '"')
    text = re.sub(r"\u00a0(?!(?<=\d\u00a0)\d{3}(?!\d))", " ", text)  # one between thousands stays
    lines = []
    for number, line in _joined(text.split("\n")):
        if line.strip(' \t,;|"') and not _RULE.fullmatch(line):
            comment = _COMMENT.match(line)
            if not comment and '"' not in line:
                line = re.sub(r"(?<=[ ,;]) ?(#|//) [^,;\t|]*$| #[a-z].*", "", line)
            lines.append(Line(number, line, bool(comment)))
    return lines


def _joined(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Number the lines, and put together those of a quoted cell with line breaks in it."""
    start = 0
    while start < len(lines):
        end = start + 1
        if lines[start].count('"') % 2 and _OPEN_QUOTE.search(lines[start]):
            closing = (n + 1 for n in range(end, min(end + 20, len(lines))) if lines[n].count('"') % 2)
            end = next(closing, end)
        yield start + 1, " ".join(lines[start:end])
        start = end


def is_prose(text: str) -> bool:
    """Whether the text is a sentence or an equation, which no value is."""
    return bool(_PROSE.match(_GREEK.sub("x", text[:300])))


def split(line: Line, delimiter: str) -> list[str]:
    """The cells between the delimiters."""
    text = line.text.strip().removeprefix("|") if delimiter == "|" else line.text
    usual = csv.field_size_limit(
        max(len(text), csv.field_size_limit())
    )  # an exact value may be longer than the usual limit
    try:
        (cells,) = csv.reader([text or " "], delimiter=delimiter, skipinitialspace=True)
    finally:
        csv.field_size_limit(usual)
    return list(map(cleaned, cells))


def spaced(text: str, wide: bool) -> list[re.Match[str]]:
    """The cells between spaces, with their positions. A ``wide`` gap has two spaces or more.

    At narrow gaps, an operator holds its two sides together, and a unit in brackets stays with its heading.
    """
    word = r"(?:\"[^\"]*\"|[^ \t])+"
    joint = " " if wide else r" [-+*/] | (?=[(\[][^\W\d])"
    return list(re.finditer(f"{word}(?:(?:{joint}){word})*", text.expandtabs()))
