"""The verdicts on the equations of a file."""

from collections import Counter
from typing import Any

from symcradle.output.document import Block, Code, Column, Document, Heading, Table
from symcradle.output.views import check
from symcradle.reasoning.checking.results import Check, FileCheck, Row

_UNREAD = "not read"


def document(result: FileCheck, *, steps: bool = False, as_table: bool = False) -> Document:
    """A table of the verdicts and one of the equations not read; with ``steps``, each verdict in full."""
    read = [row for row in result.rows if isinstance(row.outcome, Check)]
    unread = [row for row in result.rows if isinstance(row.outcome, str)]
    counts = Counter(map(_verdict, (*read, *unread)))
    title = (Code(result.name), ": " + ", ".join(f"{count} {name}" for name, count in counts.items()))
    blocks: list[Block] = [_table(list(result.rows) if as_table else read)]
    if unread:
        blocks += [Heading("Not read"), _table(unread)]
    for row in read if steps else ():
        assert isinstance(row.outcome, Check)
        number = f"({row.number}), line" if row.number else "Line"
        blocks += [
            Heading(f"{number} {row.line}: {_verdict(row)}"),
            *check.document(row.outcome, steps=True).blocks,
        ]
    return Document(title, tuple(blocks))


def data(result: FileCheck, **_: Any) -> dict[str, Any]:
    def place(row: Row) -> dict[str, Any]:
        return {"equation": row.number, "line": row.line, "text": row.text}

    read = [
        {**place(row), **check.data(row.outcome)} for row in result.rows if isinstance(row.outcome, Check)
    ]
    return {
        "verdict": result.verdict,
        "counterexample": next((each["counterexample"] for each in read if each["counterexample"]), None),
        "results": read,
        "unread": [
            {**place(row), "reason": row.outcome} for row in result.rows if isinstance(row.outcome, str)
        ],
    }


def _verdict(row: Row) -> str:
    return row.outcome.verdict if isinstance(row.outcome, Check) else _UNREAD


def _table(rows: list[Row]) -> Table:
    cells = tuple(
        (
            row.number,
            str(row.line),
            _verdict(row),
            check.summary(row.outcome) if isinstance(row.outcome, Check) else row.outcome,
        )
        for row in rows
    )
    return Table(tuple(map(Column, ("equation", "line", "verdict", "note"))), cells)
