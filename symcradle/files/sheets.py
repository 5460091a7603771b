"""A file as named lists of cells, whether it is JSON, a table or a bare list; or as a whole matrix."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from sympy import Expr

from symcradle.decoding import read_text
from symcradle.errors import InputError, shorten
from symcradle.files.cells import Cell, Numerals, cleaned, is_number
from symcradle.files.grids import Grid, from_latex, from_lines
from symcradle.files.headings import INDEX, column_name, foreign_unit
from symcradle.files.lines import Line, is_prose, lines_of, spaced, split
from symcradle.files.market import from_market
from symcradle.files.tables import Enough, find_header, read_columns
from symcradle.runtime.notes import note

Path = str | os.PathLike[str]
BARE = "value"  # the name of a list that has no heading
LATEST_FORMAT = 1


@dataclass
class Sheet:
    """The columns of a table, all of one length, or the lists of a JSON object."""

    source: str
    columns: dict[str, list[Cell]]
    is_table: bool = False
    headings: dict[str, str] = field(default_factory=dict)
    semicolons: bool = False
    grid: Grid | None = None  # a whole matrix, in place of columns
    unknown: Sequence[str] = ()  # the headings or keys of the columns that have no meaning here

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
        """The exact values of a column."""
        if foreign_unit(heading := self.headings.pop(name, "")):
            angular = "; frequencies are angular, 2*pi times those in Hz" * (name == "frequency")
            note(f"{self.source}: the unit in {shorten(heading)!r} is not converted{angular}")
        return self._numerals.values([self.columns[name][n] for n in self.extent(name)])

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
        for before, n in pairwise(rows if not self.headings.get(INDEX) else ()):
            if numbers[n] < numbers[before]:  # without a heading, the numbers may be left from an old order
                raise cells[n].refused("is out of order; head that column i to sort by it, or remove it")
        rows.sort(key=numbers.__getitem__)
        for expected, n in enumerate(rows, min(numbers[rows[0]], 1)):
            if numbers[n] != expected:
                fault = "is repeated" if numbers[n] < expected else f"comes with no row {expected} before it"
                raise cells[n].refused(f"{fault}; mend the rows, or remove that column")
        self.columns = {name: [column[n] for n in rows + last] for name, column in self.columns.items()}


@contextmanager
def opened(path: Path, enough: Enough, needs: str, bare: bool = False) -> Iterator[Sheet]:
    """Read a file that has ``enough`` columns. Every refusal inside the block gets the file's name."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{shorten(repr(path))} must be the path of a file")
    text, source = read_text(path), "standard input" if path == "-" else shorten(os.fspath(path), 200)
    try:
        sheet = _sheet(source, text, enough, bare)
        if sheet is None or not (sheet.grid or enough(sheet.filled) or (bare and sheet.has(BARE))):
            empty = [name for name in sheet.columns if not sheet.has(name)] if sheet else []
            fault = (
                f"the column {empty[0]} is empty; "
                if empty
                else ""
                if text.strip()
                else "the file is empty; "
            )
            raise InputError(f"{fault}expected {needs}")
        yield sheet
    except InputError as error:
        joint = "," if str(error).startswith("line ") else ":"
        raise InputError(f"{source}{joint} {error}") from None


def _sheet(source: str, text: str, enough: Enough, bare: bool) -> Sheet | None:
    unfenced = re.sub(r"(?m)^[ \t]*(```|//|#).*", "", text)
    if re.match(r"""\s*(\{\s*["'}/]|\[\s*[{"])""", unfenced):
        return _from_json(source, unfenced)
    lines = [line for line in lines_of(text) if not re.match(r'"?sep=.', line.text, re.IGNORECASE)]
    if not bare and (grid := from_market(lines) or from_latex(text)):
        return Sheet(source, {}, grid=grid)
    if header := find_header(lines, enough):
        with suppress(InputError):
            if not bare and not header.rank[0] and (grid := from_lines(lines)) and grid.holds(header.line):
                return Sheet(source, {}, grid=grid)
        columns, headings = read_columns(lines, header)
        unknown = [each for each in header.headings if each and not column_name(each)]
        return Sheet(source, columns, True, headings, header.delimiter == ";", unknown=unknown)
    if bare:
        return _from_list(source, [line for line in lines if not line.is_comment])
    return Sheet(source, {}, grid=grid) if (grid := from_lines(lines)) else None


def _from_json(source: str, text: str) -> Sheet:
    """The lists of an object, or the columns of a list of rows."""
    try:  # numbers stay text, so that 0.1 is 1/10 and an integer may have any length
        body = json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    are_rows = isinstance(body, list) and all(isinstance(row, dict) for row in body)
    if are_rows:
        body = {key: [row.get(key) for row in body] for key in {key: 0 for row in body for key in row}}
    elif isinstance(body, list):
        return Sheet(source, {BARE: _entries(BARE, body)})
    _require_known_format(body.get("format"))
    lists = {key: each for key, each in body.items() if column_name(key) and each is not None}
    lists = {key: x for key, x in lists.items() if isinstance(x, list) or key.lower() not in ("d", "e", "j")}
    columns = {
        str(column_name(key)): _entries(key, each)
        for key, each in lists.items()
        if are_rows or column_name(key) != INDEX
    }
    unknown = [key for key, each in body.items() if isinstance(each, list) and not column_name(key)]
    return Sheet(source, columns, are_rows, unknown=unknown)


def _object(pairs: Sequence[tuple[str, Any]]) -> dict[str, Any]:
    body, seen = {}, set()
    for key, value in pairs:
        key = "format" if key.strip().lower() == "format" else key
        name = key if column_name(key) in (None, INDEX) else column_name(key)
        if name in seen:
            raise InputError(f"the key {shorten(repr(key))} repeats an earlier one; keep one of them")
        seen.add(name)
        body[key] = value
    return body


def _require_known_format(number: Any) -> None:
    if number is None or re.fullmatch(rf"\s*{LATEST_FORMAT}(\.0*)?\s*", str(number)):
        return
    later = re.fullmatch(r"[1-9][0-9.]*", str(number))
    fix = "upgrade symcradle to read it" if later else "the format must be a number"
    raise InputError(f"format = {shorten(str(number))}, but this release reads format {LATEST_FORMAT}; {fix}")


def _entries(key: str, entries: Any) -> list[Cell]:
    if not isinstance(entries, list):
        raise InputError(f"{key} = {shorten(str(entries))} must be a list")
    for n, entry in enumerate(entries):
        if not isinstance(entry, str | None):
            raise InputError(f"{key}[{n}] = {shorten(json.dumps(entry))} must be a number or a string")
    return [Cell(f"{key}[{n}]", cleaned(entry or "")) for n, entry in enumerate(entries)]


def _from_list(source: str, lines: Sequence[Line]) -> Sheet | None:
    """Values without a heading: one to a line, or in one row that may be folded after its commas."""
    while (
        lines and is_prose(lines[0].text) and not re.search(r"[=:][\s\[]*-?[\d.]+[,; ]+-?\d", lines[0].text)
    ):
        if re.search("eigenvalue", lines[0].text, re.IGNORECASE):
            raise lines[0].refused("is a title; put the heading eigenvalue or frequency above the values")
        lines = lines[1:]
    if not lines or not any(re.search(r"\d", line.text) for line in lines):
        return None
    in_brackets = lines[0].text.lstrip().startswith(("[", "{"))
    is_row = in_brackets or all(line.text.rstrip().endswith((",", ";")) for line in lines[:-1])
    cells = []
    for line in lines:
        texts = _listed(line)
        if len(texts) > 1 and not is_row:
            if not any(map(is_number, texts)):
                return None
            raise line.refused(
                "may be one value or several; put a heading such as frequency above each column"
            )
        cells += [Cell(f"line {line.number}: {BARE}", text) for text in texts]
    return Sheet(source, {BARE: cells}, semicolons=any(";" in line.text for line in lines))


def _listed(line: Line) -> list[str]:
    text = line.text.strip().lstrip("[{").rstrip("]}").strip().rstrip(",;")
    line = Line(line.number, text, False)
    for delimiter in "\t;":
        if delimiter in text:
            return split(line, delimiter)
    if re.search(r"\d,\d", text) and re.search(r"\d,? +-?\d", text):
        raise line.refused("may have decimal commas; write points, or put semicolons between the values")
    return split(line, ",") if "," in text else [cleaned(cell[0]) for cell in spaced(text, wide=False)]
