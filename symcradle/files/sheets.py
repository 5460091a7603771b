"""A file as named lists of cells. Each cell is used, or is of a kind that carries no data."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product

from sympy import Expr, S

from symcradle.errors import InputError, shorten
from symcradle.files.cells import Cell, Numerals, has_words, may_be_value
from symcradle.files.grids import Grid
from symcradle.files.headings import INDEX, MODE, is_label, read_heading
from symcradle.files.precision import Entry
from symcradle.files.tables import Column
from symcradle.files.units import DIMENSIONS, ONE, Unit, fitting, mentioned, unit_of

BARE = "value"  # the name of a list that has no heading


@dataclass
class Sheet:
    """The columns of a table, all of one length, or the lists of a JSON object."""

    source: str
    found: Sequence[Column] = ()
    is_table: bool = False
    semicolons: bool = False
    grid: Grid | None = None  # a whole matrix, in place of columns
    remarks: Sequence[Cell] = ()  # titles and comments
    facts: Mapping[str, object] = field(default_factory=dict)  # what symcradle's JSON says beside its lists

    def __post_init__(self) -> None:
        self.named: dict[str, Column] = {}
        for column in sorted(self.found, key=lambda each: not each.heading):
            first = self.named.setdefault(column.name, column) if column.name else column
            if first is not column and column.name != INDEX:
                both = f"and {shorten(column.heading, 40)!r} both give the {column.name}"
                raise first.refused(f"{both}; remove or rename one")
        self.columns = {name: column.cells for name, column in self.named.items()}

    def has(self, name: str) -> bool:
        return any(cell.text for cell in self.columns.get(name, ()))

    @property
    def filled(self) -> list[str]:
        """The columns that hold something."""
        return list(filter(self.has, self.columns))

    def extent(self, name: str) -> range:
        """The rows from the first value of a column to its last. A gap between them is refused."""
        cells = self.columns.get(name, [])
        filled = [n for n, cell in enumerate(cells) if cell.text]
        rows = range(filled[0], filled[-1] + 1) if filled else range(0)
        for n in rows if self.is_table else range(len(cells)):
            if not cells[n].text:
                raise InputError(f"{cells[n].place} is empty, which leaves a gap; fill it in or remove it")
        return rows

    def values(self, name: str) -> tuple[Expr, ...]:
        """The exact values of a column, in SI if it has a unit."""
        values = self._numerals.values([self.columns[name][n] for n in self.extent(name)])
        factor = self.units.get(name, ONE).factor
        return values if factor == 1 else tuple(factor * value for value in values)

    def entries(self, name: str) -> list[Entry]:
        """The same with the digits that each value shows."""
        unit = self.units.get(name, ONE).factor
        return [self.entry(self.columns[name][n], unit) for n in self.extent(name)]

    def entry(self, cell: Cell, unit: Expr = S.One) -> Entry:
        return Entry(cell, unit * self._numerals.values([cell])[0], self._numerals.decimal(cell), unit)

    @cached_property
    def units(self) -> dict[str, Unit]:
        """Of the columns that state one."""
        found = {}
        for name in self.filled:
            text = read_heading(self.named[name].heading).unit
            if isinstance(unit := unit_of(text, name), str):
                raise self.named[name].refused(f"has {shorten(text, 30)!r}, which {unit}")
            if unit:
                found[name] = unit
        return found

    @property
    def system(self) -> str | None:
        """SI, if some column had to be converted."""
        return "SI" if any(unit.factor != 1 for unit in self.units.values()) else None

    def require_only(self, names: Collection[str]) -> None:
        """Refuse whatever may carry data, unless it is one of these columns."""
        others = [each for each in self.found if each.name not in (*names, INDEX)]
        for column in others:
            if cell := _datum(column):
                raise cell.refused(
                    "would not be used; remove that column, or put the word note in its heading to keep it"
                )
        labels = (Cell(x.place, f"{each.heading}: {x.text}") for each in others for x in each.cells if x.text)
        bare = [name for name in self.filled if name not in self.units and name in (*DIMENSIONS, BARE)]
        for remark in (*self.remarks, *labels):
            for word, name in product(mentioned(remark.text), bare):
                name = "frequency" if name == BARE else name
                if any(unit.factor != 1 for unit in fitting(word, name, any_case=False)):
                    remedy = f"put it in a heading, as in {name} ({word})"
                    raise InputError(f"{remark.place} speaks of the unit {word}; {remedy}")

    @cached_property
    def _numerals(self) -> Numerals:
        return Numerals(self.source, (c for cells in self.columns.values() for c in cells), self.semicolons)

    def sort_by_index(self) -> None:
        """Put the rows in the order of their index column, which must count without a gap."""
        if not self.is_table or not self.has(INDEX):
            return
        cells = self.columns[INDEX]
        rows = [n for n in range(len(cells)) if any(column[n].text for column in self.columns.values())]
        if not cells[rows[-1]].text:  # the last spring needs no number
            rows, last = rows[:-1], rows[-1:]
        else:
            last = []
        numbers = {}
        for n in rows:
            if (
                not (re.fullmatch(r"\d{1,9}([.,]\d{0,20})?([eE]\+?0?\d)?", text := cells[n].text))
                or (number := Fraction(text.replace(",", "."))) % 1
            ):
                raise cells[n].refused("is not a row number; number every row, or remove that column")
            numbers[n] = int(number)
        for before, n in pairwise(rows if not self.named[INDEX].heading else ()):
            if numbers[n] < numbers[before]:  # without a heading, the numbers may be left from an old order
                raise cells[n].refused("is out of order; head that column i to sort by it, or remove it")
        rows.sort(key=numbers.__getitem__)
        for expected, n in enumerate(rows, min(numbers[rows[0]], 1)):
            if numbers[n] != expected:
                fault = "is repeated" if numbers[n] < expected else f"comes with no row {expected} before it"
                raise cells[n].refused(f"{fault}; mend the rows, or remove that column")
        self.columns = {name: [column[n] for n in rows + last] for name, column in self.columns.items()}


def _datum(column: Column) -> Cell | None:
    """A cell that may be data. Words, dates, row numbers and labelled columns are none."""
    counts = [[str(first + n) for n in range(len(column.cells))] for first in (0, 1)]
    is_numbering = column.heading.lower() in ("", "j", "s") and column.texts in counts
    if is_label(column.heading) or is_numbering or MODE.fullmatch(column.heading):
        return None
    tag = r"[A-Z]\w?" if has_words(column.heading) and not column.name else "(?!)"  # such as A, or M1
    return next((x for x in column.cells if may_be_value(x.text) and not re.fullmatch(tag, x.text)), None)
