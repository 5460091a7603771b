"""Tables in booktabs style that fit the column: floats, or if they are too tall, across pages."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import inf
from typing import NamedTuple

from sympy import Basic, Expr, Rational

from symcradle.numbers.text import digits
from symcradle.output.document import Inline, Line, Markup, Table
from symcradle.output.latex import prose
from symcradle.output.latex.breaking import Breaker, rows
from symcradle.output.latex.chunks import digit_rows, length, pack
from symcradle.output.latex.printer import Printer

Cell = Inline | Line | None

# In points of 10 pt type.
_GAP = 12.0  # between columns
_SPACING = r"\setlength{\tabcolsep}{0.6em}"  # half of that; REVTeX's own is 2 pt
_NARROWEST = 84.0  # of a column of words
_ROOMY = 135.0  # of a column of numbers that are longer than the line
_LINE, _FRACTION, _RULES = 12.0, 26.0, 20.0  # heights
_TALLEST = 360.0  # of an entry that is kept on one page
_FLOAT = {False: 390.0, True: 490.0}  # of the rows of a float, by whether the page has two columns
_ROWS_TOGETHER = 3  # on a two-column page


class _Entry(NamedTuple):
    tex: str
    height: float


def heading_row(table: Table) -> tuple[Cell, ...]:
    """The headings, as cells."""
    return tuple(c.name if c.tex is None else Markup(c.name, c.tex) for c in table.columns)


def table_tex(table: Table, printer: Printer, width: float, *, two_columns: bool, caption: str = "") -> str:
    r"""A table under its ``\caption``. Without one it stays where it is in the text."""
    panels = list(_panels(table, printer, width))
    if caption and sum(panel.height for panel in panels) <= _FLOAT[two_columns]:
        inner = "\n\n\\medskip\n".join(panel.tabular() for panel in panels)
        return f"\\begin{{table}}[htbp]\n{caption}\n\\smallskip\\centering{_SPACING}\n{inner}\n\\end{{table}}"
    write = _Panel.stacked if two_columns else _Panel.longtable
    inner = "\n\n".join(write(panel, "" if place else caption) for place, panel in enumerate(panels))
    return f"\\begingroup{_SPACING}\n{inner}\n\\endgroup"


def _panels(table: Table, printer: Printer, width: float) -> Iterator["_Panel"]:
    """One panel, or several with the same first column if the columns cannot stand side by side."""
    cells = [heading_row(table), *table.rows]
    columns = list(zip(*cells, strict=True))
    natural = [max(length(prose.line_chunks(x, printer, inf)) for x in column) + 1 for column in columns]
    room = width - min(natural[0], _NARROWEST) - _GAP
    least = [_least(need, column[1:], room) for need, column in zip(natural, columns, strict=True)]
    for chosen in _side_by_side(least, [column.name for column in table.columns], width):
        free = width - _GAP * (len(chosen) - 1) - sum(least[k] for k in chosen)
        extra = _shared([natural[k] - least[k] for k in chosen], free)
        kept = (
            row for row in cells if len(chosen) == len(row) or any(row[k] is not None for k in chosen[1:])
        )
        widths = [least[k] + more for k, more in zip(chosen, extra, strict=True)]
        yield _Panel([[row[k] for k in chosen] for row in kept], printer, widths, width)


def _least(need: float, column: Sequence[Cell], room: float) -> float:
    """The narrowest that a column may become. Words are folded, but a value only if it fills the line."""
    if not all(isinstance(cell, Basic | Markup | None) for cell in column):
        return min(need, _NARROWEST)
    has_formulas = any(isinstance(cell, Basic) and not cell.is_Number for cell in column)
    return min(need, room) if has_formulas or need <= room else min(_ROOMY, room)


def _side_by_side(least: list[float], names: list[str], width: float) -> Iterator[list[int]]:
    """The columns of each panel. Neighbours with one name stay together if they can."""

    def fit(columns: list[int]) -> bool:
        return sum(least[each] + _GAP for each in columns) - _GAP <= width

    chosen = [0]
    for _, group in groupby(range(1, len(least)), names.__getitem__):
        alike = list(group)
        for more in [alike] if fit([0, *alike]) else [[each] for each in alike]:
            if len(chosen) > 1 and not fit(chosen + more):
                yield chosen
                chosen = [0]
            chosen += more
    yield chosen


def _shared(needs: list[float], room: float) -> list[float]:
    """Narrow columns get what they need, and the others share the rest equally."""
    widths = list(needs)
    for done, column in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        widths[column] = min(needs[column], room / (len(needs) - done))
        room -= widths[column]
    return widths


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _height(tex: str) -> float:
    return _FRACTION if r"\frac" in tex else _LINE


def _stack(lines: list[str], environment: str, options: str) -> str:
    return rf"\begin{{{environment}}}{options} " + r" \\ ".join(lines) + rf" \end{{{environment}}}"


class _Panel:
    """Columns that stand side by side. Their widths are written as fractions of the line."""

    def __init__(self, cells: list[list[Cell]], printer: Printer, widths: list[float], line: float):
        self.printer, self.widths, self.line = printer, widths, line
        self.columns = f"{{@{{}}{'l' * len(widths)}@{{}}}}"
        self.height, self.space = _RULES, 0  # the space between rows, which grows with their height
        self.head, *self.body = map(self._rows, cells)
        self.height += self.space * len(self.body)

    def _size(self, column: int) -> str:
        return rf"{self.widths[column] / self.line - 0.0005:.3f}\linewidth"

    def _padded(self, row: list[str]) -> list[str]:
        """Cells at their full width. One such row fixes the columns, already in the first run of LaTeX."""
        if self.line == inf:
            return row
        return [rf"\makebox[{self._size(column)}][l]{{{cell}}}" for column, cell in enumerate(row)]

    def _rows(self, cells: list[Cell]) -> list[list[str]]:
        """One row of the table. It is several rows of LaTeX only if no page would hold it."""
        entries = [self._entry(cell, column) for column, cell in enumerate(cells)]
        height = max(sum(part.height for part in entry) for entry in entries)
        self.height += height
        self.space = max(self.space, 0 if height <= _LINE else 5 if height <= 3 * _LINE else 9)
        count = max(map(len, entries))
        return [[entry[k].tex if k < len(entry) else "" for entry in entries] for k in range(count)]

    def _entry(self, cell: Cell, column: int) -> list[_Entry]:
        width = self.widths[column] - 0.5
        lines = pack(prose.line_chunks(cell, self.printer, width), width)
        is_broken = sum(map(len, lines)) > 1
        if is_broken and isinstance(cell, Expr) and (whole := self._fractions(cell, width)):
            return [whole]
        parts = [_Entry(tex := prose.in_text(x, width, display=True), _height(tex)) for x in lines]
        height = sum(part.height for part in parts)
        if len(parts) == 1 or height > _TALLEST:
            return parts
        tex = prose.in_text([chunk for line in lines for chunk in line], width, display=True)
        return [_Entry(rf"\parbox[t]{{{self._size(column)}}}{{\raggedright\strut {tex}\strut}}", height)]

    def _fractions(self, value: Expr, width: float) -> _Entry | None:
        """A wide value with its fraction bars, as in a display, unless that is too tall."""
        if isinstance(value, Rational) and value.q > 1:
            sides = [digit_rows(digits(abs(side)), width - 16) for side in (value.p, value.q)]
            top, bottom = (_stack(side, "array", "{@{}l@{}}") for side in sides)
            tex, height = rf"{'-' * (value.p < 0)}\frac{{{top}}}{{{bottom}}}", _LINE * sum(map(len, sides))
        elif value.is_Number:
            return None
        else:
            lines = rows(pack(Breaker(self.printer, width - _GAP).chunks(value), width - _GAP))
            tex = _stack(lines, "aligned", "[t]") if lines[1:] else lines[0]
            height = sum(_height(line) + 3 for line in lines)
        return _Entry(rf"$\displaystyle {tex}$", height) if height <= _TALLEST else None

    def _body(self) -> str:
        between = f"\n\\addlinespace[{self.space}pt]\n" if self.space else "\n"
        return between.join("\n".join(map(_row, each)) for each in self.body)

    def tabular(self) -> str:
        lines = (r"\toprule", *map(_row, self.head), r"\midrule", self._body(), r"\bottomrule")
        return "\n".join((rf"\begin{{tabular}}{self.columns}", *filter(None, lines), r"\end{tabular}"))

    def longtable(self, caption: str) -> str:
        head = (r"\toprule", *map(_row, map(self._padded, self.head)), r"\midrule")
        return "\n".join(
            (
                rf"\begin{{longtable}}{self.columns}",
                *((_row([caption]), *head, r"\endfirsthead") if caption else ()),
                *(*head, r"\endhead", r"\bottomrule", r"\endfoot"),
                self._body(),
                # It takes a number even without a caption.
                r"\end{longtable}" + r"\addtocounter{table}{-1}" * (not caption),
            )
        )

    def stacked(self, caption: str) -> str:
        """longtable refuses a two-column page, so stack short tabulars, between which a column may end."""
        body = [(row, self.space > 0 and row is each[-1]) for each in self.body for row in each]
        together = 1 if self.space else _ROWS_TOGETHER
        blocks = []
        for start in range(0, max(len(body), 1), together):
            lines = [r"\toprule", *map(_row, self.head), r"\midrule"] if start == 0 else []
            for place, (row, spaced) in enumerate(body[start : start + together]):
                row = self._padded(row) if place == 0 else row
                is_spaced = spaced and start + place + 1 < len(body)
                lines.append(_row(row) + rf" \addlinespace[{self.space}pt]" * is_spaced)
            lines += [r"\bottomrule"] * (start + together >= len(body))
            blocks.append("\n".join((rf"\begin{{tabular}}{self.columns}", *lines, r"\end{tabular}")))
        stack = "\\par\\nointerlineskip\n".join(blocks)
        if caption:  # outside a float, \caption must be told what it counts
            kind = r"\expandafter\def\csname @captype\endcsname{table}"
            stack = f"\\parbox{{\\linewidth}}{{{kind}{caption}}}\\par\\nopagebreak\\smallskip\n{stack}"
        return f"\\begin{{center}}\\setlength{{\\parskip}}{{0pt}}\n{stack}\n\\end{{center}}"
