"""A result laid out as headings, sentences, equations and tables, before any format is chosen.

A ``str`` is always text and is escaped by each format. A SymPy value is always mathematics.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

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


@dataclass(frozen=True)
class Reference:
    """The number of the ``Theorem`` with this key. LaTeX counts; other formats write ``number``."""

    key: str  # ours, and fit for a label
    number: str


Inline: TypeAlias = str | Basic | Markup | Code | Reference
Line = tuple[Inline, ...]  # pieces joined with nothing between them
Cell: TypeAlias = Inline | Line | None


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
class Note(Paragraph):
    """A word to the author, such as where a formula comes from. In a LaTeX fragment it is a comment."""


@dataclass(frozen=True)
class Items:
    """A list, with bullets or with one of the ``labels`` before each line."""

    lines: tuple[Line, ...]
    labels: tuple[str, ...] = ()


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
    """Rows of cells; None is an empty cell. CSV holds a view's ``table``, or else its first."""

    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    caption: Line = ()  # with one it floats in LaTeX; a document's title captions a table that opens it
    printed: "Table | None" = None  # the same content in less room, which LaTeX takes instead
    exported: "Table | None" = None  # this table joined with later ones, which CSV takes instead

    @staticmethod
    def of(names: Iterable[str], rows: Iterable[Iterable[Cell]]) -> "Table":
        return Table(tuple(map(Column, names)), tuple(map(tuple, rows)))


@dataclass(frozen=True)
class Theorem:
    """A statement. It has a ``reference`` if the text cites it."""

    kind: Literal["Theorem", "Proposition", "Lemma"]
    blocks: tuple["Block", ...]
    title: str = ""
    reference: Reference | None = None


@dataclass(frozen=True)
class Proof:
    blocks: tuple["Block", ...]


@dataclass(frozen=True)
class Appendix:
    title: str
    blocks: tuple["Block", ...]


Simple = Heading | Paragraph | Items | Equation | Table
Block = Simple | Theorem | Proof | Appendix


def flattened(blocks: Iterable[Block]) -> Iterator[Simple]:
    """The blocks for a format that has no environments."""
    for block in blocks:
        if isinstance(block, Theorem):
            number = f" {block.reference.number}" if block.reference else ""
            yield Heading(block.kind + number + f" ({block.title})" * bool(block.title))
            yield from flattened(block.blocks)
        elif isinstance(block, Appendix):
            yield Heading(f"Appendix: {block.title}")
            yield from flattened(block.blocks)
        elif isinstance(block, Proof):
            parts = list(flattened(block.blocks))
            first = parts[0].line if parts and isinstance(parts[0], Paragraph) else ()
            parts[: bool(first)] = [Paragraph(("Proof. ", *first))]
            last = parts[-1].line if isinstance(parts[-1], Paragraph) else ()
            yield from (*parts[: len(parts) - bool(last)], Paragraph((*last, " " * bool(last) + "Q.E.D.")))
        else:
            yield block


@dataclass(frozen=True)
class Document:
    title: Line
    blocks: tuple[Block, ...]
