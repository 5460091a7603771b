"""A document as the body of a manuscript, and the frame that makes a body stand alone."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from math import inf

from symcradle.errors import InputError
from symcradle.output.document import (
    Appendix,
    Block,
    Document,
    Equation,
    Heading,
    Items,
    Line,
    Note,
    Paragraph,
    Proof,
    Table,
    Theorem,
    flattened,
    separated,
)
from symcradle.output.latex import escape, measure, prose
from symcradle.output.latex.chunks import Chunk, length, unbreakable
from symcradle.output.latex.equations import NUMBER, case_by_case, display
from symcradle.output.latex.printer import Printer
from symcradle.output.latex.shortening import shortened
from symcradle.output.latex.tables import table_tex

# In points of 10 pt type: the article class at its narrowest, which is 12 pt for one column.
WIDTHS = {1: 328.0, 2: 229.0}
_INDENT, _ITEM_INDENT, _MARK = 16.0, 26.0, 3.0
_CASES_IN_TEXT, _CASES_ALONE = 5, 14  # the most lines beside one brace
_RIGID = 90.0  # the widest piece before which a line can still be justified
_LONGEST_CAPTION = 1000.0
# A manuscript's own environments are used where it has them.
_ENVIRONMENTS = {
    name: rf"\ifdefined\{name}\else\newtheorem{{{name}}}{{{name.title()}}}\fi"
    for name in ("theorem", "proposition", "lemma")
} | {
    "proof": r"\ifdefined\proof\else\newenvironment{proof}{\par\noindent\textit{Proof.} \ignorespaces}"
    r"{\unskip\nobreak\hfill\fbox{}\par\medskip}\fi"
}
# A display is followed by a comma if the sentence goes on with one of these.
_CLAUSE = re.compile(r"(and|or|but|so|where|with|which|whose|while|whence|since|because|for|as|that is)\b")


def body(
    document: Document, printer: Printer, width: float, *, columns: int, label: str | None, alone: bool
) -> str:
    """The title and the blocks. With a label the equations are numbered, and so is a table before them.

    Only a body that stands ``alone`` has headings. In a fragment they are the first words of a paragraph.
    """
    title, blocks = document.title, list(document.blocks)
    first: Block | None = next(
        (each for each in flattened(blocks) if isinstance(each, Equation | Table)), None
    )
    if label is not None and first is None:
        raise InputError(f"label = {label!r} has nothing to name: this result has no equation or table")
    if blocks and isinstance(blocks[0], Table):
        table = blocks[0].printed or blocks[0]
        blocks = [each for each in blocks if each != Note(table.caption)]  # other formats show no caption
        if length(prose.line_chunks(title, printer, inf)) <= _LONGEST_CAPTION:
            title, table = (
                (),
                replace(table, caption=separated(filter(None, (_sentence(title), table.caption)), " ")),
            )
        blocks[:1] = first, *_ = shortened(table, printer, width)
    writer = _Writer(printer, width, columns, numbering(label), label is not None, alone, first)
    if title and alone:
        text = f"\\section*{{\\raggedright\\boldmath\\large {writer.line(_capital(title), 1.5)}}}"
    else:
        text = writer.paragraph(_sentence(title))
    text = (text + writer.blocks(blocks)).strip()
    text = "".join(f"{line}\n" for name, line in _ENVIRONMENTS.items() if rf"\begin{{{name}}}" in text) + text
    # Formulas leave a line few places to break, and it is better loose than in the margin.
    return f"\\begingroup\\sloppy\\hbadness=9999\n{text}\n\\par\\endgroup"


def _capital(line: Line) -> Line:
    """With a capital, if it starts with a word."""
    if line and isinstance(line[0], str) and re.match("[a-z]{2}", line[0]):
        return (line[0][0].upper() + line[0][1:], *line[1:])
    return line


def _sentence(line: Line) -> Line:
    is_closed = not line or (isinstance(line[-1], str) and line[-1].endswith((".", ":", "?")))
    return _capital(line) + (".",) * (not is_closed)


def _goes_on(block: Block | None) -> str:
    """The opening words of a paragraph that continues a sentence, as "where" does; else nothing."""
    first = block.line[0] if isinstance(block, Paragraph) and block.line else None
    return first if isinstance(first, str) and first[:1].islower() else ""


def _mark(following: Block | None) -> str:
    """The punctuation of a display."""
    if isinstance(following, Equation):
        return ","
    return "," * bool(_CLAUSE.match(words)) if (words := _goes_on(following)) else "."


@dataclass(frozen=True)
class _Writer:
    printer: Printer
    width: float
    columns: int
    labels: Iterator[str | None]
    numbered: bool
    alone: bool
    first: Block | None = None  # the equation or table that takes the first label

    def blocks(self, blocks: Sequence[Block]) -> str:
        text = ""
        for before, block, after in zip((None, *blocks), blocks, (*blocks[1:], None), strict=False):
            is_attached = isinstance(block, Equation | Items | Note) and not (
                self.alone and isinstance(block, Note)
            )
            is_attached |= isinstance(before, Equation) and bool(_goes_on(block))
            is_attached |= isinstance(before, Heading) and isinstance(block, Paragraph)
            text += ("\n" if is_attached else "\n\n") + self._block(block, after)
        return text

    def _block(self, block: Block, following: Block | None) -> str:
        match block:
            case Equation():
                return self.displays(block, _mark(following))
            case Heading(text):
                return self._heading(text, "subsubsection")
            case Note(line) if not self.alone:
                return "% " + self.line(line).replace("\n", "\n% ") + "\n"
            case Paragraph(line):
                return self.paragraph(line)
            case Items(lines, labels) if lines:
                marks = [f"[{escape.text(each)}]" for each in labels] or [""] * len(lines)
                texts = (self.paragraph(line, _ITEM_INDENT) for line in lines)
                items = "".join(f"\\item{mark} {text}\n" for mark, text in zip(marks, texts, strict=True))
                return f"\\begin{{itemize}}\n{items}\\end{{itemize}}"
            case Table(columns) if columns:
                return self._table(block)
            case Theorem() | Proof() | Appendix():
                return self._environment(block, self.blocks(block.blocks).strip())
        return ""

    def _heading(self, text: str, level: str) -> str:
        if self.alone:
            return f"\\{level}*{{\\raggedright {self.line((text,), 1.7 if level == 'section' else 1.2)}}}"
        return f"\\medskip\\noindent\\emph{{{self.line(_sentence((text,)), 1.1)}}}\\nopagebreak{{}}"

    def _table(self, table: Table) -> str:
        caption = ""
        if table.caption or (self.numbered and table is self.first):
            mark = f"\\label{{{next(self.labels)}}}" if self.numbered else ""
            caption = f"\\caption{{{self.line(table.caption, 1.2)}}}{mark}"
        return table_tex(table, self.printer, self.width, two_columns=self.columns == 2, caption=caption)

    def _environment(self, block: Theorem | Proof | Appendix, inner: str) -> str:
        if isinstance(block, Appendix):  # \appendix would renumber the rest of the manuscript
            return f"{self._heading(f'Appendix: {block.title}', 'section')}\n{inner}"
        if isinstance(block, Proof):
            return f"\\begin{{proof}}\n{inner}\n\\end{{proof}}"
        title = f"[{{{escape.text(block.title)}}}]" if block.title else ""
        mark = f"\\label{{{block.reference.key}}}" if block.reference else ""
        return f"\\begin{{{block.kind.lower()}}}{title}{mark}\n{inner}\n\\end{{{block.kind.lower()}}}"

    def displays(self, equation: Equation, mark: str) -> str:
        """An equation with its condition, and the punctuation ``mark`` after all of it."""
        parts, room = [], self.width - NUMBER * self.numbered - _MARK * bool(mark and not equation.condition)
        cases = case_by_case(equation, self.printer, room, _CASES_IN_TEXT if mark else _CASES_ALONE)
        for each in cases:
            shown, end = display(each, self.printer, room), mark if each is cases[-1] else ","
            is_apart = bool(each.condition) and not shown.has_condition
            shown = shown.ending_in("," if is_apart else end)
            parts.append(shown.environment(next(self.labels), numbered=self.numbered))
            if is_apart:
                parts.append(self.paragraph((*each.condition, end)))
        return "\n".join(parts)

    def line(self, line: Line, scale: float = 1.0) -> str:
        """For type that is wider than the text by this ``scale``."""
        return _filled(prose.line_chunks(line, self.printer, self.width / scale), self.width / scale)

    def paragraph(self, line: Line, indent: float = _INDENT) -> str:
        """Justified, unless it holds something too wide for that."""
        chunks = prose.line_chunks(line, self.printer, width := self.width - indent)
        text = _filled(chunks, width)
        is_ragged = length(chunks) > width and any(map(_is_rigid, chunks))
        return f"{{\\advance\\rightskip by 0pt plus 1fil\\relax\n{text}\\par}}" if is_ragged else text


def _is_rigid(chunk: Chunk) -> bool:
    """Whether it has a part so wide that no spaces could fill the line before it."""
    parts = unbreakable(chunk.tex) if chunk.math else ()
    return chunk.width > _RIGID and max(map(measure.width, parts), default=inf) > _RIGID


def _filled(chunks: list[Chunk], width: float) -> str:
    return textwrap.fill(prose.in_text(chunks, width), 100, break_long_words=False, break_on_hyphens=False)


def numbering(label: str | None) -> Iterator[str | None]:
    """The labels of successive equations: ``label``, ``label-2``, ``label-3`` and so on."""
    return (label if label is None or number == 1 else f"{label}-{number}" for number in count(1))


def displays(equation: Equation, printer: Printer, width: float, label: str | None, *, numbered: bool) -> str:
    """One equation for text mode. It has no punctuation, since its sentence is not known."""
    return _Writer(printer, width, 1, numbering(label), numbered, False).displays(equation, "")


def packages(text: str) -> str:
    """The line of the preamble that a body needs."""
    needs = {
        "amsmath": "",
        "amssymb": r"\\varkappa|\\digamma",
        "amsthm": r"\\begin\{proof\}",
        "booktabs": r"\\toprule",
        "longtable": r"\\begin\{longtable\}",
    }
    return rf"\usepackage{{{','.join(name for name, sign in needs.items() if re.search(sign, text))}}}"


def standalone_document(text: str, columns: int) -> str:
    """A whole document around a body."""
    return "\n".join(
        (
            rf"\documentclass{'[twocolumn]' if columns == 2 else ''}{{article}}",
            packages(text),
            r"\raggedbottom",
            r"\begin{document}",
            text,
            r"\end{document}",
        )
    )
