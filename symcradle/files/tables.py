"""Find the table in a text, and cut it into named columns."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from symcradle.errors import InputError, shorten
from symcradle.files.cells import Cell, cleaned, is_number, may_be_value
from symcradle.files.headings import INDEX, column_name, is_spelled_out, read_heading
from symcradle.files.lines import DELIMITERS, SPACES, Line, is_prose, spaced, split
from symcradle.files.units import DIMENSIONS, fitting

Enough = Callable[[Collection[str | None]], bool]
_TOTALS = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A column of a table, or a list of JSON."""

    place: str  # where its heading stands
    heading: str
    name: str | None
    cells: list[Cell]

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells if cell.text]

    def refused(self, reason: str) -> InputError:
        return InputError(f"{self.place}{': ' * bool(self.place)}{shorten(self.heading, 40)!r} {reason}")


@dataclass(frozen=True)
class Header:
    line: Line
    delimiter: str
    headings: tuple[str, ...]
    spans: tuple[tuple[int, int], ...] = ()

    @property
    def names(self) -> list[str | None]:
        return list(map(column_name, self.headings))

    @property
    def rank(self) -> tuple[bool, bool]:
        """Words beat letters, which may be symbols, and a plain line beats a comment."""
        return any(map(is_spelled_out, self.headings)), not self.line.is_comment


def find_header(lines: Sequence[Line], enough: Enough) -> Header | None:
    """The line that names ``enough`` columns. Of a title and a header that both do, the later one."""
    found = [header for line in lines if (header := _header(line, enough))]
    # A closing sentence may have a line that reads like a header, but no values follow it.
    following = {line.number: after for line, after in pairwise(lines)}
    found[1:] = [each for each in found[1:] if _heads_values(each, following.get(each.line.number))]
    if not found:
        return None
    best = max(header.rank for header in found)
    first, *others = (header for header in found if header.rank == best)
    for other in others if best[0] else ():
        between = (each for each in lines if first.line.number < each.number < other.line.number)
        if not any(_is_numeric(each, first) for each in between):
            first = other
        elif not other.line.is_comment:
            raise other.line.refused("starts a second table; keep one table in a file")
    return first


def _heads_values(header: Header, below: Line | None) -> bool:
    if below is None or header.line.text.rstrip().endswith("."):
        return False
    return below.is_comment or not _is_remark(below, header)


def _header(line: Line, enough: Enough) -> Header | None:
    if len(line.text) > 100_000 or not re.search(r"[^\W\d_]", line.text):
        return None
    if line.is_comment:
        marker = re.match(r"\s*(#+|%+|//)(?!\s*[,;\t|])", line.text)
        line = replace(line, text=" " * marker.end() + line.text[marker.end() :]) if marker else line
    options = [Header(line, each, tuple(split(line, each))) for each in DELIMITERS if each in line.text]
    for wide in (True, False):
        cells = spaced(line.text, wide)
        header = Header(line, SPACES, tuple(each[0] for each in cells), tuple(each.span() for each in cells))
        if wide or all(header.names):
            options.append(header)
    fitting = [each for each in options if not any(map(is_number, each.headings)) and enough(each.names)]
    return max(fitting, key=lambda header: sum(map(bool, header.names)), default=None)


def _cells(line: Line, header: Header) -> list[str]:
    if header.delimiter != SPACES:
        return split(line, header.delimiter)
    return [cleaned(cell[0]) for cell in _spaced_cells(line, header)]


def _spaced_cells(line: Line, header: Header) -> list[re.Match[str]]:
    wide = spaced(line.text, wide=True)
    if len(wide) >= len(header.headings) or any(is_prose(cell[0]) or "..." in cell[0] for cell in wide):
        return wide
    return spaced(line.text, wide=False)


def _is_numeric(line: Line, header: Header) -> bool:
    """Whether the line is beyond doubt a row of the table."""
    cells = [] if line.is_comment else list(filter(None, _cells(line, header)))
    return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells) and not is_prose(cells[-1])


def _is_remark(line: Line, header: Header) -> bool:
    """Whether the line is a sentence or an equation, with no cell that could belong to a row."""
    first, *others = list(filter(None, _cells(line, header))) or [""]
    is_entry = is_number if header.delimiter == SPACES else _is_entry
    return is_prose(first) and not any(map(is_entry, others))


def _is_entry(text: str) -> bool:
    return may_be_value(text) and not is_prose(text)


def _may_be_row(line: Line, header: Header) -> bool:
    cells = [] if line.is_comment else _cells(line, header)
    filled = list(filter(None, cells))
    if any(map(is_prose, filled)) or (header.delimiter == SPACES and line.text.rstrip().endswith((".", ","))):
        return False
    is_wide = len(cells) >= (max(2, len(header.headings)) if header.delimiter == SPACES else 2)
    return _is_numeric(line, header) or (is_wide and all(map(_is_entry, filled)) and any(filled))


def _body(lines: Sequence[Line], header: Header) -> list[Line]:
    """The rows: all that follows the header, down to any closing remarks. No row may stand elsewhere."""
    for line in lines:
        is_above = line.number < header.line.number and _may_be_row(line, header)
        if is_above and sum(map(is_number, _cells(line, header))) >= min(2, len(header.headings)):
            raise line.refused("has values above the header; move it, or start it with #")
    body = [line for line in lines if line.number > header.line.number and not line.is_comment]
    end = next((n for n, line in enumerate(body) if _is_remark(line, header)), len(body))
    if any(_may_be_row(line, header) for line in body[end + 1 :]):
        raise body[end].refused("interrupts the table; remove it, or start it with #")
    return body[:end]


def _has_unheaded_index(body: Sequence[Line], header: Header) -> bool:
    """Whether each row starts with a number to the left of all the headings, as pandas prints them."""
    starts = (re.match(r"\d+ ", line.text[: header.spans[0][0]]) for line in body)
    return all(starts) and any(len(_spaced_cells(line, header)) > len(header.spans) for line in body)


def _aligned(body: Sequence[Line], header: Header) -> Iterator[list[str]]:
    """The cells of a table without delimiters. In a short row, only their positions tell their columns."""
    count, rows = len(header.spans), [_spaced_cells(line, header) for line in body]

    def places(row: Sequence[re.Match[str]]) -> list[int]:
        spans = list(enumerate(header.spans))
        return [n for cell in row for n, (start, end) in spans if cell.start() < end and start < cell.end()]

    is_aligned = all(places(row) == list(range(count)) for row in rows if len(row) == count)
    for line, row in zip(body, rows, strict=True):
        texts = [cleaned(cell[0]) for cell in row]
        if len(row) < count:
            if not is_aligned or not all(len(places([cell])) == 1 for cell in row):
                raise line.refused(
                    f"fills {len(row)} of {count} columns, and it is not clear which; "
                    "put - in each empty place, or separate the values by commas"
                )
            if len(by_place := dict(zip(places(row), texts, strict=True))) < len(row):
                raise line.refused("has two values under one heading; separate the values by commas")
            texts = [by_place.get(n, "") for n in range(count)]
        yield texts


def _has_units(rows: Sequence[Sequence[str]], names: Sequence[str | None]) -> bool:
    """Whether the first row gives units. One in brackets may be unknown, and g above symbols is a symbol."""
    pairs = [(text, name) for text, name in zip(rows[0], names, strict=False) if text and name in DIMENSIONS]
    if any(len(text) > 1 and fitting(text, name, any_case=False) for text, name in pairs):
        return not any(is_number(text) for text, _ in pairs)
    if pairs and all(re.fullmatch(r"\[.*\]|\([^\W\d][^-+*()]+\)", text) for text, _ in pairs):
        return True
    if not pairs or not all(fitting(text.strip("()[]"), name) for text, name in pairs):
        return False
    return not any(text in row for text, _ in pairs for row in rows[1:])


def read_columns(lines: Sequence[Line], header: Header) -> tuple[list[Column], list[Line]]:
    """Every column, with its blank cells, and the lines that are no part of the table."""
    body, headings = _body(lines, header), list(header.headings)
    if header.spans and _has_unheaded_index(body, header):
        header = replace(header, headings=("", *headings), spans=((0, 1), *header.spans))
        headings.insert(0, "")
    rows = list(_aligned(body, header)) if header.spans else [_cells(line, header) for line in body]
    inside = {header.line.number, *(line.number for line in body)}
    if rows and _has_units(rows, header.names):
        units = [unit.strip("()[]") for unit in rows[0]]
        headings = [
            f"{name} ({unit})" if name and unit and unit != read_heading(name).unit else name
            for name, unit in zip_longest(headings, units, fillvalue="")
        ]
        body, rows = body[1:], rows[1:]
    if not rows:
        raise header.line.refused("has no rows of values under it")
    width = max(n for n, heading in enumerate(headings) if heading) + 1
    for line, row in zip(body, rows, strict=True):
        if any(re.match(r"[-+.]?\d", text) and not is_prose(text) for text in row[width:]):
            cause = (
                "a decimal comma needs semicolons between the columns" if "," in line.text else "name each"
            )
            raise line.refused(f"has more values than the header has columns; {cause}")
        if any(map(_TOTALS.fullmatch, row)):
            raise line.refused("is a summary of the other rows; remove it, or start it with #")
    columns = []
    for n, (heading, *texts) in enumerate(zip_longest(headings, *rows, fillvalue="")):
        name = INDEX if not n and not heading and all(map(str.isdecimal, texts)) else column_name(heading)
        shown = name or shorten(heading, 30) or f"column {n + 1}"
        cells = [Cell(f"line {line.number}: {shown}", text) for line, text in zip(body, texts, strict=True)]
        columns.append(Column(f"line {header.line.number}", heading, name, cells))
    return columns, [line for line in lines if line.number not in inside]
