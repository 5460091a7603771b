"""Choose a result's view and write it in one of the formats."""

import csv
import io
import json
from importlib import import_module
from typing import Any

from sympy import Basic

from symcradle.algebra.text import plain
from symcradle.display import Displayable
from symcradle.errors import InputError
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
        return json.dumps({"format": FORMAT_VERSION, **body}, indent=2, default=plain)
    laid_out = document(result, **options)
    return _csv(laid_out) if format == "csv" else terminal_text(laid_out)


def _view(result: Displayable) -> Any:
    return import_module(f"symcradle.output.views.{result._view}")


def _csv(laid_out: Document) -> str:
    table = next((block for block in laid_out.blocks if isinstance(block, Table)), None)
    if table is None:
        raise InputError("this result has no table to write as CSV; use --format json")
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(column.name for column in table.columns)
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    return out.getvalue().removesuffix("\n")


def _csv_cell(cell: Any) -> str:
    if isinstance(cell, Basic):
        return plain(cell)
    text = line_text(cell)
    is_text = isinstance(cell, str | Code | tuple)
    # A spreadsheet would run such text as a formula.
    return f"'{text}" if is_text and text.lstrip().startswith(("=", "+", "-", "@")) else text
