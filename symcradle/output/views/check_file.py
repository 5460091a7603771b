"""The report on a manuscript: what is wrong first, and then one line for each of the rest."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

from symcradle.manuscript import Passage
from symcradle.numbers.text import plain
from symcradle.output.document import (
    Block,
    Code,
    Column,
    Document,
    Equation,
    Heading,
    Items,
    Line,
    Paragraph,
    Table,
)
from symcradle.output.terminal import line_text, shown
from symcradle.output.views import assumptions, check
from symcradle.referee.results import ACCUSATIONS, UNREAD, FileCheck, Kind, Mend, Row, Setting

_HEADINGS = {
    "refuted": "Refuted",
    "true if": "True under a condition that is not given",
    "doubtful": "Doubtful: false as we read it, but we may have misread",
    "undecided": "Undecided",
    "proved": "Proved",
    "checked": "Checked at small points",
    "definition": "Definitions",
    "condition": "Conditions and other equations that are no identities",
    "outside our scope": "Outside our scope",
    "not read": "Not read",
    "skipped": "Skipped",
}
_COUNTED = {"true if": "true under a condition", "definition": "definition{s}", "condition": "condition{s}"}


def table(result: FileCheck) -> Table:
    cells = ((x.passage.number, str(x.at[0]), _verdict(x), _note(x), x.passage.file) for x in result.rows)
    return Table.of(("equation", "line", "verdict", "note", "file"), cells)


def document(result: FileCheck, *, steps: bool = False) -> Document:
    """With ``steps``, each verdict follows in full."""
    title = (Code(result.name), ", read ", _reading(result))
    counts = Counter(row.finding.kind for row in result.rows)
    kinds = [kind for kind in get_args(Kind) if counts[kind]]
    tally = (
        f"{counts[kind]} {_COUNTED.get(kind, kind).format(s='s' * (counts[kind] > 1))}" for kind in kinds
    )
    blocks: list[Block] = [Paragraph((", ".join(tally) or "It has no displayed equation", "."))]
    for kind in kinds:
        rows = [row for row in result.rows if row.finding.kind == kind]
        blocks.append(Heading(f"{_HEADINGS[kind]} ({len(rows)})"))
        if kind in ("refuted", "doubtful"):
            blocks += (block for row in rows for block in _refutation(row))
        else:
            notes = tuple((Code(_place(row)), row.passage.number, _note(row)) for row in rows)
            blocks.append(Table(tuple(map(Column, ("where", "equation", "note"))), notes))
    for row in result.rows if steps else ():
        if row.finding.check is not None and row.finding.kind != "doubtful":
            blocks.append(Heading(f"{_label(row)}: {row.finding.check.verdict}"))
            blocks += check.document(row.finding.check, steps=True).blocks
    return Document(title, tuple(blocks))


def data(result: FileCheck, **_: object) -> dict[str, object]:
    def place(passage: Passage) -> dict[str, object]:
        return {
            "equation": passage.number,
            "line": passage.line,
            "column": passage.column,
            "text": passage.text,
            "file": passage.file,
            "path": passage.path,
            "label": passage.label,
        }

    def judged(row: Row) -> dict[str, object]:
        finding, mend = row.finding, row.finding.mend
        assert finding.check is not None
        setting = finding.setting or (
            mend.setting if mend and mend.factor is not None and mend.setting.parity else None
        )
        return {
            **place(row.passage),
            **check.data(finding.check),
            **dict(zip(("line", "column"), row.at, strict=True)),
            "verdict": finding.verdict,
            "reason": finding.reason or finding.check.reason,
            "kind": finding.kind,
            "setting": setting
            and {
                "parameters": assumptions.named(setting.values),
                "parity": setting.parity,
                "factor": mend and mend.factor,
            },
            "true_if": finding.setting and _conditions(finding.setting),
            "comment": finding.setting and _comment(finding.setting),
            "mend": mend and line_text(_mend(mend, len(finding.check.sides))),
            "definitions": [place(each) for each in row.uses],
            "hypotheses": [place(each) for each in row.hypotheses],
        }

    rows = [(row, row.finding) for row in result.rows]
    results = [judged(row) for row, finding in rows if finding.check is not None]
    wrong = (each for kind in ("refuted", "true if") for each in results if each["kind"] == kind)
    return {
        "verdict": result.verdict,
        "counterexample": next((each["counterexample"] for each in wrong), None),
        "family": result.family,
        "results": results,
        "definitions": [
            place(row.passage) | ({"reason": finding.reason} if finding.reason else {})
            for row, finding in rows
            if finding.kind == "definition"
        ],
        "unread": [
            {**place(row.passage), "kind": finding.kind, "reason": line_text(_note(row))}
            for row, finding in rows
            if finding.check is None and finding.kind != "definition"
        ],
    }


def lines(result: FileCheck, github: bool) -> Iterator[str]:
    """A strict report also lists what was not read."""
    wanted = (*ACCUSATIONS, "doubtful", "undecided", *(UNREAD if result.is_strict else ()))
    for row in (each for each in result.rows if each.finding.kind in wanted):
        (line, column), kind, path = row.at, row.finding.kind, row.passage.path
        text = (f"({row.passage.number}) " if row.passage.number else "") + "; ".join(remarks(row))
        if github:
            level = "error" if kind in ACCUSATIONS else "warning"
            file = re.sub("[:,]", _escape, _escaped(path))
            yield f"::{level} file={file},line={line},col={column},title={kind}::{_escaped(text)}"
        else:
            said = f"{path}:{line}:{column}: {kind}: {text}"
            yield "".join(each if each.isprintable() else " " for each in said)


def _escape(found: re.Match[str]) -> str:
    return f"%{ord(found[0]):02X}"


def _escaped(text: str) -> str:
    """A runner also obeys ##[...] in the middle of a line."""
    return re.sub("[%\r\n]", _escape, text).replace("##[", "## [")


def remarks(row: Row) -> list[str]:
    """What there is to say of a row, in plain text."""
    said = _failure(row) if row.finding.kind in ("refuted", "doubtful") else [_note(row)]
    return [text for each in said if (text := shown(each))]


def _reading(result: FileCheck) -> str:
    if result.family not in (None, "para-racah"):
        return f"as about the family {result.family}"
    if result.is_chosen:
        return (
            "as about the cradle, as the options say" if result.family else "with its own letters, as asked"
        )
    if result.family:
        return "as about the cradle, whose equations it has (override: --family none)"
    return "with its own letters (for the cradle's: --family para-racah)"


def _verdict(row: Row) -> str:
    return row.finding.verdict or row.finding.kind


def _place(row: Row) -> str:
    return f"{row.passage.file}:{row.at[0]}"


def _label(row: Row) -> str:
    return _place(row) + (f" ({row.passage.number})" if row.passage.number else "")


def _uses(row: Row) -> Line:
    def name(each: Passage) -> str:
        if each.number:
            return f"({each.number})"
        return f"line {each.line}" if each.file == row.passage.file else f"{each.file}:{each.line}"

    names = dict.fromkeys(map(name, (*row.uses, *row.hypotheses)))
    return ("with ", *assumptions.joined(names)) if names else ()


def _conditions(setting: Setting) -> list[str]:
    """In the words that --assume reads."""
    values = [f"{symbol} = {plain(value)}" for symbol, value in setting.values]
    others = [
        line_text(assumptions.conditions_line([each])).replace(" an integer", " integer")
        for each in setting.conditions
    ]
    return [*[f"N {setting.parity}"] * bool(setting.parity), *values, *others]


def _comment(setting: Setting) -> str:
    return f"% symcradle: assume {', '.join(_conditions(setting))}"


def _in_words(setting: Setting) -> Line:
    parity = [f"N {setting.parity}"] * bool(setting.parity)
    return assumptions.joined(
        [
            *parity,
            *(assumptions.assigned((each,)) for each in setting.values),
            *(assumptions.conditions_line([each]) for each in setting.conditions),
        ],
        " and ",
    )


def _note(row: Row) -> Line:
    finding, notes = row.finding, list[Line]()
    if finding.kind == "doubtful":
        notes.append((f"doubtful: {finding.reason}",))
    elif finding.setting:
        notes += [
            ("true if ", *_in_words(finding.setting), f" ({finding.setting.verdict})"),
            ("paste ", Code(_comment(finding.setting))),
        ]
    elif finding.check is None:
        is_quoted = finding.kind in ("definition", "condition", "skipped")
        notes += [(Code(_start(row.passage.text)),)] * is_quoted + [(finding.reason,)] * bool(finding.reason)
    elif finding.kind == "proved":
        notes += [
            (finding.reason,) if finding.reason else assumptions.range_line(finding.check.assumptions),
            ("not replayed",) * (not finding.check.replayed),
        ]
    elif tested := finding.check.tested:
        count = len(tested.samples)
        few = f", for {count} choice{'s' * (count > 1)} of the parameters" * bool(count)
        notes.append((*assumptions.tested_line(replace(tested, samples=(), no_value=())), few))
    else:
        notes.append(check.headline(finding.check))
        notes += [(finding.check.reason or "",)] * (finding.kind == "undecided")
        notes += [_mend(finding.mend, len(finding.check.sides))] if finding.mend else []
    return tuple(piece for line in filter(None, (*notes, _uses(row))) for piece in ("; ", *line))[1:]


def _start(text: str) -> str:
    return text if len(text) <= 48 else f"{text[:45]}..."


def _mend(mend: Mend, sides: int) -> Line:
    where = ("for ", *words, " ") if (words := _in_words(mend.setting)) else ()
    if mend.factor is not None:
        return (*where, *check.factor_line(mend.factor), " (proved)")
    side = f"side {mend.side + 1}" if sides > 2 else f"the {('left', 'right')[mend.side]} side"
    assert mend.old is not None and mend.new is not None
    return (*where, "it is proved with ", mend.new, " in place of ", mend.old, f" in {side}")


def _refutation(row: Row) -> list[Block]:
    result = row.finding.check
    assert result is not None
    if (found := result.counterexample) is None:
        return [
            Paragraph((Code(_label(row)), " ", Code(_start(row.passage.text)))),
            Items(tuple(_failure(row))),
        ]
    equation = Equation(*result.sides[found.link : found.link + 2])
    return [Paragraph((Code(_label(row)),)), equation, Items(tuple(_failure(row)))]


def _failure(row: Row) -> list[Line]:
    result, mend = row.finding.check, row.finding.mend
    assert result is not None
    doubt: list[Line] = [(f"our doubt: {row.finding.reason}",)] if row.finding.kind == "doubtful" else []
    if result.counterexample is None:
        return doubt
    found, count = result.counterexample, len(result.sides)
    left, right = ("no value" if each is None else each for each in (found.left, found.right))
    lines: list[Line] = [(*check.headline(result), ": ", left, " against ", right)]
    lines += doubt
    if row.finding.setting:
        lines.append(("it is true if ", *_in_words(row.finding.setting)))
    if count > 2 or row.passage.continues:
        lines.append(
            (
                f"the step that fails is number {found.link + 1} of {count - 1}"
                if count > 2
                else "the step that fails is the one from the line above",
            )
        )
    if mend:
        lines.append(
            (
                "likely mend: ",
                *_mend(mend, count),
                *((", which is then ", mend.mended) if mend.mended is not None else ()),
            )
        )
    elif found.factor is not None:
        lines += check.remarks(result, found)
    lines += [("read ", *_uses(row))] * bool(row.uses)
    return lines
