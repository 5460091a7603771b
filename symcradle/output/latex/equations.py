"""Displayed equations, broken to fit the column."""

from math import inf
from typing import NamedTuple

from sympy import Basic, Rel

from symcradle.output.document import Equation, Markup
from symcradle.output.latex import measure, prose
from symcradle.output.latex.breaking import Breaker, aligned, rows
from symcradle.output.latex.chunks import OPERATOR, Chunk, formula, joined, length, pack, split
from symcradle.output.latex.printer import RELATIONS, Printer

NUMBER = 34.0  # the room for an equation's number
_INDENT = 16.0  # \quad, and what `aligned` adds
_MOST_ROWS = 8  # in a display that cannot break across pages


class Display(NamedTuple):
    rows: list[str]  # with alignment points, if there are several
    has_condition: bool  # the condition found room in the rows

    def formula(self, separator: str = "\n") -> str:
        """For any place in math mode."""
        return self.rows[0] if len(self.rows) == 1 else aligned(self.rows, separator)

    def environment(self, label: str | None = None, *, numbered: bool = False) -> str:
        """For text mode."""
        star = "" if numbered or label is not None else "*"
        mark = "" if label is None else f"\n\\label{{{label}}}"
        if len(self.rows) <= _MOST_ROWS:
            return f"\\begin{{equation{star}}}\n{self.formula()}{mark}\n\\end{{equation{star}}}"
        body = (" \\\\\n" if star else " \\nonumber \\\\\n").join(self.rows)
        align = f"\\begin{{align{star}}}\n{body}{mark}\n\\end{{align{star}}}"
        return f"\\begingroup\\allowdisplaybreaks\n{align}\n\\endgroup"


def display(equation: Equation, printer: Printer, width: float) -> Display:
    """Lay out an equation and, if it is short enough, its condition."""
    left, sign, right = equation.left, "=", equation.right
    if left is None and isinstance(right, Rel):
        left, sign, right = right.lhs, RELATIONS[right.rel_op], right.rhs
    head = "" if left is None else _tex(left, printer)
    relation = "" if left is None else f"{sign} "
    condition = prose.in_math(prose.line_chunks(equation.condition, printer, inf, in_math=True))
    whole = f"{head} {relation}{_tex(right, printer)}".strip()
    if condition and measure.width(tail := rf"{whole}, \qquad {condition}") <= width:
        return Display([tail], True)
    fits = bool(condition) and measure.width(condition) + 2 * _INDENT <= width
    if measure.width(whole) + 8 * fits <= width:
        return Display([f"&{whole},", rf"&\qquad {condition}"] if fits else [whole], fits)
    room = width - _INDENT - 3 * fits
    lines = _broken(
        left, relation, right, printer, room, hang=not fits or measure.width(condition) < room / 2
    )
    return Display([*lines[:-1], f"{lines[-1]},", rf"&\qquad {condition}"] if fits else lines, fits)


def _tex(side: Basic | Markup, printer: Printer) -> str:
    return side.tex if isinstance(side, Markup) else printer.tex(side)


def _chunks(side: Basic | Markup, printer: Printer, room: float) -> list[Chunk]:
    return split(side.tex, room) if isinstance(side, Markup) else Breaker(printer, room).chunks(side)


def _broken(
    left: Basic | Markup | None,
    relation: str,
    right: Basic | Markup,
    printer: Printer,
    room: float,
    hang: bool,
) -> list[str]:
    """Rows that hang from the relation if the left side is short, and start under it otherwise."""
    if left is None:
        return rows(pack(_chunks(right, printer, room), room))
    head = _chunks(left, printer, room)
    if hang and length(head) <= room / 8:
        room -= length(head)
        first, *others = _chunks(right, printer, room - 3)
        first = first._replace(tex=relation + first.tex, width=first.width + 3)  # it has no indent
        return rows(pack([first, *others], room), joined(head))
    first, *others = _chunks(right, printer, room - OPERATOR)
    first = formula(relation + first.tex)._replace(fresh=len(head) > 1 or length(head) > room / 3)
    return rows(pack([*head, first, *others], room))
