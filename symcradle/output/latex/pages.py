"""A document as the body of a manuscript, and the frame that makes a body stand alone."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from itertools import count

from symcradle.errors import InputError
from symcradle.output.document import (
    Appendix,
    Block,
    Document,
    Equation,
    Heading,
    Items,
    Line,
    Paragraph,
    Proof,
    Table,
    Theorem,
    flattened,
)
from symcradle.output.latex import escape, prose
from symcradle.output.latex.equations import NUMBER, case_by_case, display
from symcradle.output.latex.printer import Printer
from symcradle.output.latex.tables import table_tex

# In points of 10 pt type: the article class at its narrowest, which is 12 pt for one column.
WIDTHS = {1: 328.0, 2: 229.0}
_ITEM_INDENT = 26.0
# A manuscript's own environments are used where it has them.
_ENVIRONMENTS = {
    name: rf"\ifdefined\{name}\else\newtheorem{{{name}}}{{{name.title()}}}\fi"
    for name in ("theorem", "proposition", "lemma")
} | {
    "proof": r"\ifdefined\proof\else\newenvironment{proof}{\par\noindent\textit{Proof.} \ignorespaces}"
    r"{\unskip\nobreak\hfill\fbox{}\par\medskip}\fi"
}


def body(document: Document, printer: Printer, width: float, *, columns: int, label: str | None) -> str:
    """The title and the blocks. With a label the equations are numbered, and so is a table before them."""
    labels, title, mark = numbering(label), document.title, ""
    if label is not None:
        first = next(
            (block for block in flattened(document.blocks) if isinstance(block, Equation | Table)), None
        )
        if first is None:
            raise InputError(f"label = {label!r} has nothing to name: this result has no equation or table")
        if isinstance(first, Table):
            mark = rf"\refstepcounter{{table}}\label{{{next(labels)}}}\tablename~\thetable. "
    heading = mark + _line(title, printer, width / 1.2)
    text = rf"\smallskip\noindent{{\bfseries\boldmath {heading}}}\nopagebreak" if heading else ""
    text += _blocks(document.blocks, printer, width, labels, columns=columns, numbered=label is not None)
    text = "".join(f"{line}\n" for name, line in _ENVIRONMENTS.items() if rf"\begin{{{name}}}" in text) + text
    # Formulas leave a line few places to break, and justified text would then run into the margin.
    return f"\\begingroup\\raggedright\n{text.strip()}\n\\par\\endgroup"


def _blocks(
    blocks: Iterable[Block],
    printer: Printer,
    width: float,
    labels: Iterator[str | None],
    *,
    columns: int,
    numbered: bool,
) -> str:
    text = ""
    for block in blocks:
        if isinstance(block, Equation):
            text += "\n" + displays(block, printer, width, labels, numbered=numbered)
        elif isinstance(block, Heading):
            text += f"\n\n\\subsubsection*{{\\raggedright {_line(block.text, printer, width / 1.2)}}}"
        elif isinstance(block, Paragraph):
            text += "\n\n" + _paragraph(block.line, printer, width)
        elif isinstance(block, Items) and block.lines:
            marks = [f"[{escape.text(each)}]" for each in block.labels] or [""] * len(block.lines)
            lines = (_line(line, printer, width - _ITEM_INDENT) for line in block.lines)
            items = "".join(f"\\item{mark} {line}\n" for mark, line in zip(marks, lines, strict=True))
            text += f"\n\n\\begin{{itemize}}\\raggedright\n{items}\\end{{itemize}}"
        elif isinstance(block, Table) and block.columns:
            text += "\n\n" + table_tex(block, printer, width, two_columns=columns == 2)
        elif isinstance(block, Theorem | Proof | Appendix):
            inner = _blocks(block.blocks, printer, width, labels, columns=columns, numbered=numbered)
            text += "\n\n" + _environment(block, inner.strip().removeprefix(r"\smallskip\noindent "))
    return text


def _environment(block: Theorem | Proof | Appendix, inner: str) -> str:
    if isinstance(block, Appendix):  # \appendix would renumber the rest of the manuscript
        return f"\\section*{{Appendix: {escape.text(block.title)}}}\n{inner}"
    if isinstance(block, Proof):
        return f"\\begin{{proof}}\n{inner}\n\\end{{proof}}"
    title = f"[{{{escape.text(block.title)}}}]" if block.title else ""
    mark = f"\\label{{{block.reference.key}}}" if block.reference else ""
    return f"\\begin{{{block.kind.lower()}}}{title}{mark}\n{inner}\n\\end{{{block.kind.lower()}}}"


def numbering(label: str | None) -> Iterator[str | None]:
    """The labels of successive equations: ``label``, ``label-2``, ``label-3`` and so on."""
    return (label if label is None or number == 1 else f"{label}-{number}" for number in count(1))


def displays(
    equation: Equation, printer: Printer, width: float, labels: Iterator[str | None], *, numbered: bool
) -> str:
    """An equation for text mode, with its condition."""
    parts, room = [], width - NUMBER * numbered
    for each in case_by_case(equation, printer, room):
        shown = display(each, printer, room)
        parts.append(shown.environment(next(labels), numbered=numbered))
        if each.condition and not shown.has_condition:
            parts.append(_paragraph(each.condition, printer, width))
    return "\n".join(parts)


def _line(line: Line | str, printer: Printer, width: float) -> str:
    tex = prose.in_text(prose.line_chunks(line, printer, width), width)
    return textwrap.fill(tex, 100, break_long_words=False, break_on_hyphens=False)


def _paragraph(line: Line, printer: Printer, width: float) -> str:
    return rf"\smallskip\noindent {_line(line, printer, width)}"


def packages(text: str) -> str:
    """The line of the preamble that a body needs."""
    needs = {
        "amsmath": "",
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
