"""The verdicts on the equations of a file."""

from collections import Counter
from dataclasses import replace
from typing import Any

from symcradle import symbols
from symcradle.output.document import Block, Code, Column, Document, Heading, Line, Paragraph, Table
from symcradle.output.views import check, reasons
from symcradle.reasoning.checking.results import Check, FileCheck, Row, Setting

_UNREAD = "not read"
_HEADINGS = _HOLDING, _IN_A_SETTING, _WITH_LETTERS, _REFUTED, _UNDECIDED, _NOT_READ = (
    "Proved or checked",
    "Refuted in general, but proved in a special case",
    "Refuted if all letters are independent: perhaps definitions",
    "Refuted",
    "Undecided",
    "Not read",
)
_CAUTION = (
    "The prose is not read. Each equation was taken alone, as an identity in all its letters, so a "
    "definition, a condition, or a formula for one parity or parameter value comes out as refuted. That need "
    "not be a mistake in the file: give the setting with --parity, --a or --c."
)


def document(result: FileCheck, *, steps: bool = False, as_table: bool = False) -> Document:
    """A table of the verdicts and one of the equations not read; with ``steps``, each verdict in full."""
    read = [row for row in result.rows if isinstance(row.outcome, Check)]
    unread = [row for row in result.rows if isinstance(row.outcome, str)]
    counts = Counter(map(_verdict, (*read, *unread)))
    title = (Code(result.name), ": " + ", ".join(f"{count} {name}" for name, count in counts.items()))
    if as_table:
        return Document(title, (_table(list(result.rows)),))
    blocks: list[Block] = []
    for heading in _HEADINGS:
        if rows := [row for row in result.rows if _heading(row) == heading]:
            blocks += [Heading(f"{heading} ({len(rows)})"), _table(rows)]
    for row in read if steps else ():
        assert isinstance(row.outcome, Check)
        number = f"({row.number}), line" if row.number else "Line"
        blocks += [
            Heading(f"{number} {row.line}: {_verdict(row)}"),
            *check.document(row.outcome, steps=True).blocks,
        ]
    if counts["refuted"]:
        blocks.append(Paragraph((_CAUTION,)))
    return Document(title, tuple(blocks))


def data(result: FileCheck, **_: Any) -> dict[str, Any]:
    def place(row: Row) -> dict[str, Any]:
        return {"equation": row.number, "line": row.line, "text": row.text}

    read = [
        {**place(row), **check.data(row.outcome), "setting": _setting_data(row.setting)}
        for row in result.rows
        if isinstance(row.outcome, Check)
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


def _heading(row: Row) -> str:
    if isinstance(row.outcome, str):
        return _NOT_READ
    if row.outcome.verdict != "refuted":
        return _HOLDING if row.outcome else _UNDECIDED
    if row.setting and row.setting.factor is None:
        return _IN_A_SETTING
    assumed = row.outcome.assumptions
    assert assumed
    has_own = any(each.name not in symbols.__all__ for each in assumed.symbolic)
    return _WITH_LETTERS if has_own or (assumed.symbolic and not assumed.ranges) else _REFUTED


def _note(row: Row) -> Line | str:
    if isinstance(row.outcome, str):
        return row.outcome
    summary = check.summary(replace(row.outcome, holds_for=None))
    if (setting := row.setting) is None:
        return summary
    parity = [f"N {setting.parity}"] if setting.parity else []
    where = reasons.joined([*parity, *(reasons.assigned((each,)) for each in setting.values)], " and ")
    if setting.factor is None:
        return ("proved for ", *where, "; but ", *summary)
    return ("for ", *where, " ", *check.factor_line(setting.factor), " (proved); ", *summary)


def _setting_data(setting: Setting | None) -> dict[str, Any] | None:
    if setting is None:
        return None
    return {"parameters": reasons.named(setting.values), "parity": setting.parity, "factor": setting.factor}


def _table(rows: list[Row]) -> Table:
    cells = tuple(
        (
            row.number,
            str(row.line),
            _verdict(row),
            _note(row),
        )
        for row in rows
    )
    return Table(tuple(map(Column, ("equation", "line", "verdict", "note"))), cells)
