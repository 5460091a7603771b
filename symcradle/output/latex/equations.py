"""Displayed equations, broken to fit the column."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from sympy import Basic, Eq, Expr, Mul, Piecewise, Rel, S, to_nnf

from symcradle.numbers.special import TerminatingSeries
from symcradle.output.document import Equation, Markup
from symcradle.output.latex import conditions, measure, prose
from symcradle.output.latex.breaking import Breaker, aligned, rows
from symcradle.output.latex.chunks import OPERATOR, Chunk, formula, length, pack, split
from symcradle.output.latex.printer import RELATIONS, Printer

NUMBER = 34.0  # the room for an equation's number
_INDENT = 12.0  # \quad, and what `aligned` adds
_MOST_ROWS = 10  # in a display that cannot break across pages


class Display(NamedTuple):
    rows: list[str]  # with alignment points, if there are several
    has_condition: bool  # the condition found room in the rows

    def formula(self, separator: str = "\n") -> str:
        """For any place in math mode."""
        return self.rows[0] if len(self.rows) == 1 else aligned(self.rows, separator)

    def ending_in(self, mark: str) -> "Display":
        """With a comma or a full stop."""
        return self._replace(rows=[*self.rows[:-1], self.rows[-1] + mark])

    def environment(self, label: str | None = None, *, numbered: bool = False) -> str:
        """For text mode."""
        star = "" if numbered or label is not None else "*"
        mark = "" if label is None else f"\n\\label{{{label}}}"
        if len(self.rows) == 1 or _height(self.rows) <= _MOST_ROWS:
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
    room = width - _INDENT - 3 * fits
    if measure.width(whole) + 8 * fits <= width:
        lines = [whole]
    else:
        layouts = [_flush(left, relation, right, printer, room)]
        indent = measure.width(head) + 1
        if head and indent <= room / 4 and (not fits or measure.width(condition) + _INDENT + indent <= room):
            layouts.insert(0, _hanging(head, relation, right, printer, room - indent))
        lines = min(layouts, key=_height)
    if not fits:
        return Display(lines, False)
    return Display([*lines[:-1], f"{'&' * (len(lines) == 1)}{lines[-1]},", rf"&\qquad {condition}"], True)


def _tex(side: Basic | Markup, printer: Printer) -> str:
    return side.tex if isinstance(side, Markup) else printer.tex(side)


def _chunks(side: Basic | Markup, printer: Printer, room: float) -> list[Chunk]:
    if isinstance(side, Markup):
        return split(side.tex, room)
    chunks = Breaker(printer, room).chunks(side)
    if isinstance(side, TerminatingSeries) and chunks[1:]:  # a sum that is a whole side needs no brackets
        return Breaker(printer, room).chunks(side.as_sum())
    return chunks


def _height(lines: list[str]) -> int:
    """In lines of type, roughly."""
    return sum(1 + line.count(r"\\") for line in lines)


def _hanging(head: str, relation: str, right: Basic | Markup, printer: Printer, room: float) -> list[str]:
    """Rows that hang from the relation."""
    first, *others = _chunks(right, printer, room - 3)
    first = first._replace(tex=relation + first.tex, width=first.width + 3)  # it has no indent
    return rows(pack([first, *others], room), head)


def _flush(
    left: Basic | Markup | None, relation: str, right: Basic | Markup, printer: Printer, room: float
) -> list[str]:
    """Rows that start under the left side."""
    if left is None:
        return rows(pack(_chunks(right, printer, room), room))
    head = _chunks(left, printer, room)
    first, *others = _chunks(right, printer, room)
    first = formula(relation + first.tex)._replace(fresh=len(head) > 1 or length(head) > room / 3)
    if first.width > room:
        first, *others = _chunks(right, printer, room - OPERATOR - 1)
        first = formula(relation + first.tex)._replace(fresh=True)
    return rows(pack([*head, first, *others], room))


def case_by_case(equation: Equation, printer: Printer, width: float, tallest: int) -> list[Equation]:
    """The equation, or one for each of its cases if a brace around them all would have too many lines."""
    left, right = equation.left, equation.right
    if left is None and isinstance(right, Eq):
        left, right = right.args

    breaker = Breaker(printer, width - 2 * _INDENT - OPERATOR)

    def branches(value: Basic, given: Basic) -> Iterator[tuple[Basic, Basic]]:
        choices = (part for part in Mul.make_args(value) if isinstance(part, Piecewise))
        choice = next((each for each in choices if _height([breaker.chunks(each)[0].tex]) > tallest), None)
        if choice is None:
            yield value, given
            return
        for branch, condition in choice.args:
            yield from branches(value.xreplace({choice: branch}), given & condition)
            given &= to_nnf(~condition, simplify=False)

    def with_condition(value: Basic, given: Basic) -> Equation:
        when = Markup("", " ".join(conditions.in_words(given, printer.tex)))
        return Equation(left, value, (when, ", ", *equation.condition) if equation.condition else (when,))

    found = list(branches(right, S.true)) if isinstance(right, Expr) else []
    return [with_condition(*each) for each in found] if len(found) > 1 else [equation]
