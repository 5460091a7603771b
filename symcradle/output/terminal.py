"""Documents as plain text. This is the only format that abbreviates, and only inside tables."""

import re
import shutil
import textwrap
from collections.abc import Callable
from functools import lru_cache

from sympy import Basic, Rel

from symcradle.output.document import (
    Cell,
    Code,
    Document,
    Equation,
    Heading,
    Items,
    Markup,
    Paragraph,
    Reference,
    Simple,
    Table,
    flattened,
)
from symcradle.output.spelling import in_sympy_syntax, readable

_LONG_INTEGER = re.compile(r"(?<![.\d])\d{31,}(?![.\d])")
_WIDEST_VALUE = 160
_NO_BREAK = "\N{NO-BREAK SPACE}"


def line_text(line: Cell, spell: Callable[[Basic], str] = in_sympy_syntax) -> str:
    """One piece, or a line of pieces, in full."""
    if line is None:
        return ""
    if isinstance(line, tuple):
        return "".join(line_text(each, spell) for each in line)
    if isinstance(line, Reference):
        return line.number
    if isinstance(line, Markup | Code):
        return line.text
    if isinstance(line, Rel) and line.rel_op in ("==", "!="):
        return f"{spell(line.lhs)} {line.rel_op.replace('==', '=')} {spell(line.rhs)}"
    return line if isinstance(line, str) else spell(line)


def shown(line: Cell) -> str:
    """The same, as the terminal spells it."""
    return line_text(line, readable)


def terminal_text(document: Document) -> str:
    """The whole document."""
    width = min(shutil.get_terminal_size((100, 24)).columns, 120)
    parts = [_wrap(document.title, width)] if document.title else []
    blocks = list(flattened(document.blocks))
    for previous, block in zip((None, *blocks), blocks, strict=False):
        if isinstance(block, Paragraph) and isinstance(previous, Paragraph):
            parts[-1] += "\n" + _block(block, width)
        else:
            parts.append(_block(block, width))
    return "\n\n".join(parts)


def _block(block: Simple, width: int) -> str:
    if isinstance(block, Heading):
        return f"{block.text}\n{'-' * min(len(block.text), width)}"
    if isinstance(block, Paragraph):
        return _wrap(block.line, width)
    if isinstance(block, Items):
        marks = block.labels or "-" * len(block.lines)
        return "\n".join(
            _wrap(line, width, f"{mark} ") for mark, line in zip(marks, block.lines, strict=True)
        )
    if isinstance(block, Equation):
        sides = " = ".join(shown(side) for side in (block.left, block.right) if side is not None)
        return f"    {sides}" + (f"\n{_wrap(block.condition, width, ' ' * 8)}" if block.condition else "")
    return _table(block, width)


def _wrap(line: Cell, width: int, bullet: str = "") -> str:
    """Fill a line of text, keeping each formula in one piece."""
    pieces = line if isinstance(line, tuple) else (line,)
    text = "".join(p if isinstance(p, str) else shown(p).replace(" ", _NO_BREAK) for p in pieces)
    filled = textwrap.fill(
        text,
        width,
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return filled.replace(_NO_BREAK, " ")


def _abbreviate(text: str) -> str:
    text = _LONG_INTEGER.sub(lambda m: f"{m[0][:6]}...{m[0][-4:]}[{len(m[0])} digits]", text)
    if (
        len(text) > _WIDEST_VALUE
        and not text[-12:].replace("e", "").replace("-", "").replace("+", "").isdigit()
    ):
        return f"{text[:90]} ... {text[-40:]} [{len(text)} characters]"
    return text


def _cell(cell: Cell) -> tuple[str, bool]:
    """The text of a cell, and whether it is abbreviated."""
    full = shown(cell)
    text = _abbreviate(full) if isinstance(cell, Basic) else full
    return text, text != full


def _table(table: Table, width: int) -> str:
    write = lru_cache(None, typed=True)(_cell)  # a mirror-symmetric chain has each long value twice
    cells = [list(map(write, row)) for row in table.rows]
    rows = [[column.name for column in table.columns], *([text for text, _ in row] for row in cells)]
    abbreviated = any(cut for row in cells for _, cut in row)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    indent = sum(widths[:-1]) + 2 * (len(widths) - 1)
    if width - indent >= 30:  # a last column of sentences folds under itself
        widths[-1] = min(widths[-1], width - indent)
        for text, row in zip(rows[1:], table.rows, strict=True):
            if isinstance(row[-1], str | tuple):
                text[-1] = _wrap(row[-1], widths[-1]).replace("\n", "\n" + " " * indent)
    rows.insert(1, ["-" * each for each in widths])
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if abbreviated:
        lines.append("Long values are abbreviated here; --format json, csv and latex give them in full.")
    return "\n".join(lines)
