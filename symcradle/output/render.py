"""Choose a result's view and write it in one of the formats."""

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from importlib import import_module
from inspect import signature
from itertools import groupby
from types import ModuleType
from typing import TypeAlias

from sympy import Basic, Rational

from symcradle.display import Displayable
from symcradle.errors import InputError
from symcradle.language.sympy_output import Ranges, as_found, portable, ranges_of
from symcradle.numbers.text import plain
from symcradle.output.document import Block, Code, Document, Table
from symcradle.output.terminal import line_text, terminal_text

FORMAT_VERSION = 1
_LONG_BITS = 4000
Piece: TypeAlias = str | Rational


def document(result: Displayable, **options: object) -> Document:
    """The layout of a result for a manuscript. The options are those of its view."""
    view = _view(result)
    return getattr(view, "paper", view.document)(as_found(result), **options)


def on_screen(result: Displayable, **options: object) -> Document:
    """The layout for the terminal and for a notebook."""
    return _view(result).document(as_found(result), **options)


def options_of(result: Displayable) -> list[str]:
    """The names of the options that a result's view has."""
    return list(signature(_view(result).document).parameters)[1:]


def view_options(result: Displayable, given: Mapping[str, object]) -> dict[str, object]:
    """Those of a caller's options that are for the view, as it takes them."""
    options = {name: given[name] for name in options_of(result) if name in given}
    if isinstance(show := options.get("show"), str):
        options["show"] = show.replace(",", " ").split()
    if not isinstance(options.get("state"), Displayable | None):
        raise InputError("state must be a result of evolve")
    return options


def render(result: Displayable, format: str, **options: object) -> str:
    """A result as "table", "json" or "csv". LaTeX has options of its own: see ``output.latex``."""
    return "".join(stream(result, format, **options))


def stream(result: Displayable, format: str, **options: object) -> Iterator[str]:
    """The same text in pieces. All that can fail is done before this returns.

    Only the digits of long rationals are left for later, since they take far more room than the numbers.
    """
    pieces: Iterable[Piece]
    if format == "json":
        found, has_formulas = as_found(result), result._view not in ("chain", "state")
        pieces = _json(
            {"format": FORMAT_VERSION, **_view(found).data(found, **options)}, ranges_of(found), has_formulas
        )
    elif format == "csv" and hasattr(view := _view(result), "table"):
        pieces = _csv([view.table(as_found(result))])
    else:
        laid_out = on_screen(result, **options)
        pieces = _csv(laid_out.blocks) if format == "csv" else [terminal_text(laid_out)]
    runs = groupby(pieces, lambda piece: isinstance(piece, str))
    ready = [piece for is_text, run in runs for piece in (["".join(run)] if is_text else run)]
    return (piece if isinstance(piece, str) else plain(piece) for piece in ready)


def _waits(value: object) -> bool:
    return isinstance(value, Rational) and value.p.bit_length() + value.q.bit_length() > _LONG_BITS


def _view(result: Displayable) -> ModuleType:
    return import_module(f"symcradle.output.views.{result._view}")


def _json(body: dict[str, object], ranges: Ranges, has_formulas: bool) -> Iterator[Piece]:
    waiting: list[Rational] = []

    @lru_cache(None, typed=True)  # a mirror-symmetric chain has each value twice
    def write(value: Basic) -> str:
        return plain(portable(value, ranges) if has_formulas and isinstance(value, Basic) else value)

    def spell(value: Basic) -> str:
        if not _waits(value):
            return write(value)
        waiting.append(value)
        return ""  # the encoder yields this next, and the number takes its place

    for text in json.JSONEncoder(indent=2, default=spell).iterencode(body):
        yield from (text[:-1], waiting.pop(), '"') if waiting else (text,)


def _csv(blocks: Iterable[Block]) -> Iterator[Piece]:
    table = next((block for block in blocks if isinstance(block, Table)), None)
    if table is None:
        raise InputError("this result has no table to write as CSV; use --format json")
    table = table.exported or table
    write = lru_cache(None, typed=True)(_csv_cell)
    yield ",".join(write(column.name) for column in table.columns)
    for row in table.rows:
        for place, cell in enumerate(row):
            yield "," if place else "\n"
            yield cell if _waits(cell) else write(cell)


def _csv_cell(cell: object) -> str:
    """One field. The csv module would take most of a long chain's time to find that it needs no quotes."""
    text = plain(cell) if isinstance(cell, Basic) else line_text(cell)
    if isinstance(cell, str | Code | tuple) and text.lstrip().startswith(("=", "+", "-", "@")):
        text = f"'{text}"  # a spreadsheet would run it as a formula
    return '"{}"'.format(text.replace('"', '""')) if any(mark in text for mark in ',"\r\n') else text
