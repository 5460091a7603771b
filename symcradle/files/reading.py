"""Find the ``Sheet`` in a file: in JSON, a table, a bare list or a whole matrix."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import zip_longest
from typing import Any

from symcradle.decoding import read_text
from symcradle.errors import InputError, shorten
from symcradle.files.cells import Cell, cleaned, is_number
from symcradle.files.grids import from_latex, from_lines
from symcradle.files.headings import INDEX, column_name
from symcradle.files.lines import Line, is_prose, lines_of, spaced, split
from symcradle.files.market import from_market
from symcradle.files.sheets import BARE, Sheet
from symcradle.files.tables import Column, Enough, find_header, read_columns
from symcradle.files.units import SI
from symcradle.runtime.notes import note

Path = str | os.PathLike[str]
LATEST_FORMAT = 1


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
        if sheet.system:
            note(
                f"{source} is converted to SI, so results are in {SI}; a value without a unit is taken as SI"
            )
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
        return Sheet(source, grid=grid)
    if header := find_header(lines, enough):
        with suppress(InputError):
            if not bare and not header.rank[0] and (grid := from_lines(lines)) and grid.holds(header.line):
                return Sheet(source, grid=grid)
        columns, others = read_columns(lines, header)
        return Sheet(source, columns, True, header.delimiter == ";", remarks=_remarks(others))
    if bare:
        return _from_list(source, lines)
    return Sheet(source, grid=grid) if (grid := from_lines(lines)) else None


def _remarks(lines: Iterable[Line]) -> list[Cell]:
    return [Cell(f"line {line.number}", line.text) for line in lines]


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
        return Sheet(source, [Column("", "", BARE, _entries(BARE, body))])
    _require_known_format(body.get("format"))
    columns, facts = [], {}
    for key, each in body.items():
        name = column_name(key)
        if key == "eigenvectors" and isinstance(each, list) and all(isinstance(row, list) for row in each):
            named = {f"U_{i}": list(column) for i, column in enumerate(zip_longest(*each))}
            columns += [Column("", name, name, _entries(name, column)) for name, column in named.items()]
        elif (
            each is None
            or key in ("format", "N", "n")
            or ("format" in body and not name and _is_fact(key, each))
        ):
            facts[key] = each
        elif name and (isinstance(each, list) or key.lower() not in ("d", "e", "j", INDEX)):
            columns.append(Column("", key, name, _entries(key, each)))
        else:
            columns.append(Column("", key, None, [Cell(shorten(key), text) for text in _leaves(each)]))
    return Sheet(source, columns, are_rows, facts=facts)


def _is_fact(key: str, value: object) -> bool:
    """Whether symcradle may have written this beside the lists of a chain, from which it follows."""
    return not isinstance(value, list) or key in ("momenta", "conditions")


def _leaves(value: object) -> Iterator[str]:
    waiting = [value]
    while waiting:
        each = waiting.pop()
        if isinstance(each, str):
            yield each
        elif isinstance(each, list | dict):
            waiting += reversed(each.values() if isinstance(each, dict) else each)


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
    whole, lines = lines, [line for line in lines if not line.is_comment]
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
    with_symbols = [cell for cell in cells if re.search(r"(?<![\w.])(?!sqrt\(|pi\b)[^\W\d]", cell.text)]
    if not is_row and with_symbols == cells[:1]:
        raise lines[0].refused("may be a heading or a value; put the heading frequency or eigenvalue on top")
    remarks = _remarks(line for line in whole if line.is_comment or line.number < lines[0].number)
    semicolons = any(";" in line.text for line in lines)
    return Sheet(source, [Column("", "", BARE, cells)], semicolons=semicolons, remarks=remarks)


def _listed(line: Line) -> list[str]:
    text = line.text.strip().lstrip("[{").rstrip("]}").strip().rstrip(",;")
    line = Line(line.number, text, False)
    for delimiter in "\t;":
        if delimiter in text:
            return split(line, delimiter)
    if re.search(r"\d,\d", text) and re.search(r"\d,? +-?\d", text):
        raise line.refused("may have decimal commas; write points, or put semicolons between the values")
    return split(line, ",") if "," in text else [cleaned(cell[0]) for cell in spaced(text, wide=False)]
