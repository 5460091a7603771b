"""Tables in booktabs style that fit the column and break across pages."""

from collections.abc import Iterator
from math import inf
from typing import Any

from sympy import Basic

from symcradle.output.document import Markup, Table
from symcradle.output.latex import prose
from symcradle.output.latex.chunks import Chunk, length, pack
from symcradle.output.latex.printer import Printer

_GAP = 12.0  # between columns
_NARROWEST = 84.0  # of a column whose cells are broken
_ROOMY = 135.0
_TALLEST = 8  # lines in a cell; TeX cannot break a page inside one, so a taller cell takes several rows
_ROWS_TOGETHER = 3  # on a two-column page


def heading_row(table: Table) -> tuple[Any, ...]:
    """The headings, as cells."""
    return tuple(c.name if c.tex is None else Markup(c.name, c.tex) for c in table.columns)


def table_tex(table: Table, printer: Printer, width: float, *, two_columns: bool) -> str:
    """One table, or several with the same first column if the columns cannot stand side by side."""
    cells = [heading_row(table), *table.rows]
    natural = [
        max(length(prose.line_chunks(cell, printer, inf)) for cell in column) + 1
        for column in zip(*cells, strict=True)
    ]
    least = [_least(need, column) for need, column in zip(natural, zip(*cells, strict=True), strict=True)]
    parts = []
    for chosen in _side_by_side(least, width):
        layout = _Layout(
            printer, _shared([natural[k] for k in chosen], width - _GAP * (len(chosen) - 1)), width
        )
        kept = [
            row for row in cells if len(chosen) == len(row) or any(row[k] is not None for k in chosen[1:])
        ]
        head, *body = (layout.rows([row[k] for k in chosen]) for row in kept)
        parts.append((_stacked if two_columns else _long)(layout, head, body))
    return "\n\n".join(parts)


def _least(need: float, column: tuple[Any, ...]) -> float:
    """The narrowest that a column may become. Very long formulas get more than words and numbers do."""
    has_formulas = any(isinstance(cell, Basic) and not cell.is_Number for cell in column)
    return min(need, _ROOMY if has_formulas and need > 3 * _ROOMY else _NARROWEST)


def _side_by_side(least: list[float], width: float) -> Iterator[list[int]]:
    chosen = [0]
    for column in range(1, len(least)):
        if len(chosen) > 1 and sum(least[each] + _GAP for each in chosen) + least[column] > width:
            yield chosen
            chosen = [0]
        chosen.append(column)
    yield chosen


def _shared(needs: list[float], room: float) -> list[float]:
    """Narrow columns get what they need, and the others share the rest equally."""
    widths = list(needs)
    for done, column in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        widths[column] = min(needs[column], room / (len(needs) - done))
        room -= widths[column]
    return widths


class _Layout:
    """The columns of one table. Their widths are written as fractions of the line."""

    def __init__(self, printer: Printer, widths: list[float], line: float):
        self.printer, self.widths, self.line = printer, widths, line
        self.columns = f"{{@{{}}{'l' * len(widths)}@{{}}}}"
        self.is_tall = False

    def size(self, column: int) -> str:
        return rf"{self.widths[column] / self.line - 0.0005:.3f}\linewidth"

    def padded(self, row: list[str]) -> list[str]:
        """Cells at their full width. One such row fixes the columns, already in the first run of LaTeX."""
        return [rf"\makebox[{self.size(column)}][l]{{{cell}}}" for column, cell in enumerate(row)]

    def rows(self, cells: list[Any]) -> list[list[str]]:
        """One row of the table as one or more rows of LaTeX."""
        lines = [
            pack(prose.line_chunks(cell, self.printer, width - 0.5), width - 0.5)
            for cell, width in zip(cells, self.widths, strict=True)
        ]
        height = max(map(len, lines))
        self.is_tall |= height > 1 or any(r"\frac" in chunk.tex for cell in lines for chunk in cell[0])
        if height <= _TALLEST:
            return [[self._cell(cell, column) for column, cell in enumerate(lines)]]
        return [
            [self._cell(cell[row : row + 1], column) for column, cell in enumerate(lines)]
            for row in range(height)
        ]

    def _cell(self, lines: list[list[Chunk]], column: int) -> str:
        tex = prose.in_text([chunk for line in lines for chunk in line], self.widths[column], display=True)
        if len(lines) <= 1:
            return tex
        return rf"\parbox[t]{{{self.size(column)}}}{{\raggedright\strut {tex}\strut}}"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _long(layout: _Layout, head: list[list[str]], body: list[list[list[str]]]) -> str:
    between = "\n\\addlinespace\n" if layout.is_tall else "\n"
    return "\n".join(
        (
            rf"\begin{{longtable}}{layout.columns}",
            *(
                r"\toprule",
                *map(_row, map(layout.padded, head)),
                r"\midrule",
                r"\endhead",
                r"\bottomrule",
                r"\endfoot",
            ),
            between.join("\n".join(map(_row, rows)) for rows in body),
            r"\end{longtable}\addtocounter{table}{-1}",  # it takes a number even without a caption
        )
    )


def _stacked(layout: _Layout, head: list[list[str]], body: list[list[list[str]]]) -> str:
    """longtable refuses a two-column page, so stack short tabulars, between which a column may end."""
    rows = [(row, layout.is_tall and row is each[-1]) for each in body for row in each]
    blocks = []
    for start in range(0, max(len(rows), 1), _ROWS_TOGETHER):
        lines = [r"\toprule", *map(_row, head), r"\midrule"] if start == 0 else []
        for place, (row, spaced) in enumerate(rows[start : start + _ROWS_TOGETHER]):
            row = layout.padded(row) if place == 0 else row
            lines.append(_row(row) + r" \addlinespace" * (spaced and start + place + 1 < len(rows)))
        lines += [r"\bottomrule"] * (start + _ROWS_TOGETHER >= len(rows))
        blocks.append("\n".join((rf"\begin{{tabular}}{layout.columns}", *lines, r"\end{tabular}")))
    stack = "\\par\\nointerlineskip\n".join(blocks)
    return f"\\begin{{center}}\\setlength{{\\parskip}}{{0pt}}\n{stack}\n\\end{{center}}"
