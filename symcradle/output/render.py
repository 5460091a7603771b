"""Choose a result's view and write it in one of the formats."""

import json
from functools import lru_cache
from importlib import import_module
from typing import Any

from sympy import Basic

from symcradle.display import Displayable
from symcradle.errors import InputError
from symcradle.numbers.text import plain
from symcradle.output.document import Code, Document, Table
from symcradle.output.terminal import line_text, terminal_text

FORMAT_VERSION = 1


def document(result: Displayable, **options: Any) -> Document:
    """The layout of a result. The options are those of its view."""
    return _view(result).document(result, **options)


def render(result: Displayable, format: str, **options: Any) -> str:
    """A result as "table", "json" or "csv". LaTeX has options of its own: see ``output.latex``."""
    if format == "json":
        body = _view(result).data(result, **options)
        return json.dumps(
            {"format": FORMAT_VERSION, **body}, indent=2, default=lru_cache(None, typed=True)(plain)
        )
    laid_out = document(result, **options)
    return _csv(laid_out) if format == "csv" else terminal_text(laid_out)


def _view(result: Displayable) -> Any:
    return import_module(f"symcradle.output.views.{result._view}")


def _csv(laid_out: Document) -> str:
    table = next((block for block in laid_out.blocks if isinstance(block, Table)), None)
    if table is None:
        raise InputError("this result has no table to write as CSV; use --format json")
    write = lru_cache(None, typed=True)(_csv_cell)  # a mirror-symmetric chain has each long value twice
    rows = ([column.name for column in table.columns], *table.rows)
    return "\n".join(",".join(map(write, row)) for row in rows)


def _csv_cell(cell: Any) -> str:
    """One field. The csv module would take most of a long chain's time to find that it needs no quotes."""
    text = plain(cell) if isinstance(cell, Basic) else line_text(cell)
    if isinstance(cell, str | Code | tuple) and text.lstrip().startswith(("=", "+", "-", "@")):
        text = f"'{text}"  # a spreadsheet would run it as a formula
    return '"{}"'.format(text.replace('"', '""')) if any(mark in text for mark in ',"\r\n') else text
