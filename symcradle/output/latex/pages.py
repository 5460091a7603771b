"""A document as the body of a manuscript, and the frame that makes a body stand alone."""

import re
import textwrap
from collections.abc import Iterator
from itertools import count

from symcradle.errors import InputError
from symcradle.output.document import Document, Equation, Heading, Items, Line, Paragraph, Table
from symcradle.output.latex import prose
from symcradle.output.latex.equations import NUMBER, case_by_case, display
from symcradle.output.latex.printer import Printer
from symcradle.output.latex.tables import table_tex

# In points of 10 pt type: the article class at its narrowest, which is 12 pt for one column.
WIDTHS = {1: 328.0, 2: 229.0}
_ITEM_INDENT = 26.0


def body(document: Document, printer: Printer, width: float, *, columns: int, label: str | None) -> str:
    """The title and the blocks. With a label the equations are numbered, and so is a table before them."""
    labels, title, mark = numbering(label), document.title, ""
    if label is not None:
        first = next((block for block in document.blocks if isinstance(block, Equation | Table)), None)
        if first is None:
            raise InputError(f"label = {label!r} has nothing to name: this result has no equation or table")
        if isinstance(first, Table):
            mark = rf"\refstepcounter{{table}}\label{{{next(labels)}}}\tablename~\thetable. "
    heading = mark + _line(title, printer, width / 1.2)
    text = rf"\smallskip\noindent{{\bfseries\boldmath {heading}}}\nopagebreak" if heading else ""
    for block in document.blocks:
        if isinstance(block, Equation):
            text += "\n" + displays(block, printer, width, labels, numbered=label is not None)
        elif isinstance(block, Heading):
            text += f"\n\n\\subsubsection*{{\\raggedright {_line(block.text, printer, width / 1.2)}}}"
        elif isinstance(block, Paragraph):
            text += "\n\n" + _paragraph(block.line, printer, width)
        elif isinstance(block, Items) and block.lines:
            items = "".join(f"\\item {_line(line, printer, width - _ITEM_INDENT)}\n" for line in block.lines)
            text += f"\n\n\\begin{{itemize}}\\raggedright\n{items}\\end{{itemize}}"
        elif isinstance(block, Table) and block.columns:
            text += "\n\n" + table_tex(block, printer, width, two_columns=columns == 2)
    # Formulas leave a line few places to break, and justified text would then run into the margin.
    return f"\\begingroup\\raggedright\n{text.strip()}\n\\par\\endgroup"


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
    needs = {"amsmath": "", "booktabs": r"\\toprule", "longtable": r"\\begin\{longtable\}"}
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
