"""A document for a notebook or a web page: all in math mode, or as Markdown."""

import re
from math import inf

from symcradle.output.document import (
    Cell,
    Code,
    Document,
    Equation,
    Heading,
    Items,
    Line,
    Markup,
    Paragraph,
    Reference,
    Table,
    flattened,
)
from symcradle.output.latex import prose
from symcradle.output.latex.chunks import pack
from symcradle.output.latex.equations import display
from symcradle.output.latex.printer import Printer
from symcradle.output.latex.tables import heading_row

_WIDTH = 440.0
_CELL = 220.0
# Markdown would take these for its own, before the formula reaches MathJax.
_SAFE_MATH = {
    r"\\": r"\cr ",
    r"\,": r"\thinspace ",
    r"\;": r"\enspace ",
    r"\{": r"\lbrace ",
    r"\}": r"\rbrace ",
    r"\|": r"\Vert ",
    "|": r"\vert ",
    "<": r"\lt ",
    ">": r"\gt ",
    "*": r"\ast ",
    "\n": " ",
}


def math_document(document: Document, printer: Printer) -> str:
    """One ``array``, with a row for each line."""
    rows = _wrapped(document.title, printer, _WIDTH) if document.title else []
    for block in flattened(document.blocks):
        if isinstance(block, Heading):
            rows += [rf"\underline{{{row}}}" for row in _wrapped(block.text, printer, _WIDTH)]
        elif isinstance(block, Paragraph):
            rows += _wrapped(block.line, printer, _WIDTH)
        elif isinstance(block, Items):
            for line in _labelled(block):
                first, *others = _wrapped(line, printer, _WIDTH - 10)
                rows += [r"\bullet\; " * (not block.labels) + first, *(rf"\quad {row}" for row in others)]
        elif isinstance(block, Equation):
            shown = display(block, printer, _WIDTH - 10)
            rows.append(rf"\quad {shown.formula(' ')}")
            if block.condition and not shown.has_condition:
                rows += _wrapped(block.condition, printer, _WIDTH)
        elif block.columns:
            rows.append(_math_table(block, printer))
    return _array("l", rows)


def _labelled(items: Items) -> list[Line]:
    return [(f"{a} ", *b) for a, b in zip(items.labels, items.lines, strict=False)] or list(items.lines)


def _array(columns: str, rows: list[str]) -> str:
    body = "".join(row + (r" \\[1ex] " if r"\frac" in row else r" \\ ") for row in rows[:-1]) + "".join(
        rows[-1:]
    )
    return rf"\begin{{array}}{{{columns}}} {body} \end{{array}}"


def _wrapped(line: Cell, printer: Printer, width: float) -> list[str]:
    lines = map(prose.in_math, pack(prose.line_chunks(line, printer, width, in_math=True), width))
    return [rf"\displaystyle {tex}" if r"\frac" in tex else f"{{}}{tex}" for tex in lines]


def _math_table(table: Table, printer: Printer) -> str:
    rows = []
    for row in (heading_row(table), *table.rows):
        cells = (_wrapped(cell, printer, _CELL) for cell in row)
        rows.append(" & ".join(lines[0] if len(lines) == 1 else _array("l", lines) for lines in cells))
    rows[1:2] = [rf"\hline {row}" for row in rows[1:2]]
    return _array("l" * len(table.columns), rows)


def markdown_document(document: Document, printer: Printer, level: int) -> str:
    """GitHub's Markdown, with the title as a heading of this level."""
    parts = [f"{'#' * level} {_markdown_line(document.title, printer)}"] if document.title else []
    for block in flattened(document.blocks):
        if isinstance(block, Heading):
            parts.append(f"{'#' * (level + 1)} {_markdown_line(block.text, printer)}")
        elif isinstance(block, Paragraph):
            parts.append(_markdown_line(block.line, printer))
        elif isinstance(block, Items):
            parts.append("\n".join(f"- {_markdown_line(line, printer)}" for line in _labelled(block)))
        elif isinstance(block, Equation):
            shown = display(block, printer, _WIDTH)
            parts.append(f"$$\n{_safe_math(shown.formula())}\n$$")
            if block.condition and not shown.has_condition:
                parts.append(_markdown_line(block.condition, printer))
        elif block.columns:
            rows = [
                [_markdown_line(cell, printer, in_table=True) for cell in row]
                for row in (heading_row(block), *block.rows)
            ]
            rows.insert(1, ["---"] * len(block.columns))
            parts.append("\n".join(f"| {' | '.join(row)} |" for row in rows))
    return "\n\n".join(filter(None, parts))


def _safe_math(tex: str) -> str:
    tex = re.sub(r"\\.|.", lambda match: _SAFE_MATH.get(match[0], match[0]), tex, flags=re.DOTALL)
    tex = re.sub(r"(?<=[^\w\\])_", " _ ", tex)  # after a bracket it would open emphasis
    return re.sub(" +", " ", tex).strip()


def _markdown_line(line: Cell, printer: Printer, *, in_table: bool = False) -> str:
    text, in_formula = "", False
    for piece in prose.pieces(line):
        if isinstance(piece, str):
            text += re.sub(r"[\\`*_\[\]<>|$&~#]", r"\\\g<0>", re.sub(r"\s+", " ", piece))
        elif isinstance(piece, Reference):
            text += piece.number
        elif isinstance(piece, Code):
            text += _code_span(piece.text.replace("|", r"\|") if in_table else piece.text)
        else:
            # A browser can wrap only between formulas, so a long one is given as several.
            width = inf if isinstance(piece, Markup) and not in_table else _CELL if in_table else _WIDTH
            lines = pack(prose.line_chunks(piece, printer, width, in_math=True), width)
            formulas = " ".join(f"${_safe_math(tex)}$" for tex in map(prose.in_math, lines) if tex)
            text = f"{text[:-1]} {formulas[1:]}" if in_formula and formulas else text + formulas
        in_formula = text.endswith("$") and not isinstance(piece, str | Code)
    # What starts a list, or underlines a heading, at the start of a line.
    return re.sub(r"^(\d*)((?<=\d)[.)](?= )|(?<!\d)[-+=])", r"\1\\\2", text.strip())


def _code_span(text: str) -> str:
    text = re.sub(r"\s+", " ", text)
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    pad = " " * (len(fence) > 1)
    return f"{fence}{pad}{text}{pad}{fence}" if text else ""
