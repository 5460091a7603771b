"""A result laid out as headings, sentences, equations and tables, before any format is chosen.

A ``str`` is always text and is escaped by each format. A SymPy value is always mathematics.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from sympy import Basic


@dataclass(frozen=True)
class Markup:
    """Notation of our own that has no SymPy form, in both spellings. Never built from a user's text."""

    text: str
    tex: str  # for math mode


@dataclass(frozen=True)
class Code:
    """Text to be shown letter for letter, such as a user's input or an option."""

    text: str


Inline: TypeAlias = str | Basic | Markup | Code
Line = tuple[Inline, ...]  # pieces joined with nothing between them


def separated(lines: Iterable[Line], gap: str) -> Line:
    """Several lines as one, with ``gap`` between them."""
    return tuple(piece for line in lines for piece in (gap, *line))[1:]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    line: Line


@dataclass(frozen=True)
class Items:
    """A bulleted list."""

    lines: tuple[Line, ...]


@dataclass(frozen=True)
class Equation:
    """A displayed left = right, or ``right`` alone, with a condition such as the range of its index."""

    left: Basic | Markup | None
    right: Basic | Markup
    condition: Line = ()


@dataclass(frozen=True)
class Column:
    name: str  # its heading in the terminal and in CSV
    tex: str | None = None  # its heading in LaTeX, for math mode; the name if None


@dataclass(frozen=True)
class Table:
    """Rows of cells; None is an empty cell. CSV holds a document's first table."""

    columns: tuple[Column, ...]
    rows: tuple[tuple[Inline | Line | None, ...], ...]


Block = Heading | Paragraph | Items | Equation | Table


@dataclass(frozen=True)
class Document:
    title: Line
    blocks: tuple[Block, ...]
