"""Verdicts on theorems as a table, and their proofs written out."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from typing import Any

from symcradle.checker.format1.theorems import THEOREMS
from symcradle.errors import shorten
from symcradle.output.document import (
    Block,
    Code,
    Column,
    Document,
    Heading,
    Items,
    Line,
    Paragraph,
    Table,
)
from symcradle.output.views.theorems import Writer, title_of, written_out
from symcradle.paper.proving.prose import prose
from symcradle.paper.proving.results import Proofs

_MOST_STATEMENTS = 5  # under the table; more theorems get a line each


def document(
    result: Proofs, *, brief: bool = False, out: str | None = None, as_table: bool = False
) -> Document:
    if as_table:
        return Document((), (_table(result),))
    if result.replayed:
        theorems = replace(result, results=tuple(each for each in result.results if not each.is_identity))
        blocks = (_table(theorems), *_remarks(theorems), *_absent(result)) if theorems.results else ()
        return Document(("Certificates replayed",), (*blocks, *_identities(result)))
    title = ("Theorems for every N and all admissible parameters",)
    if brief or result._brief or result.verdict != "proved":
        said = (
            "Certificates and check.py are in " if result.verdict == "proved" else "Nothing was written to "
        )
        saved = () if out is None else (Paragraph((said, Code(shorten(out, 200)), ".")),)
        return Document(title, (_table(result), *_statements(result), *_remarks(result), *saved))
    return Document((), tuple(written_out([each.name for each in result.results])))


def data(result: Proofs, **_: Any) -> dict[str, Any]:
    return {
        "verdict": result.verdict,
        "results": [asdict(each) for each in result.results],
        "supporting": [asdict(each) for each in result.supporting],
    } | ({"not_replayed": _left_out(result)} if result.replayed else {})


def _identities(result: Proofs) -> Iterator[Block]:
    for each in (each for each in (*result.results, *result.supporting) if each.is_identity):
        if each.reason:
            yield Paragraph((Code(each.name), f" is rejected: {each.reason}."))
            continue
        lines = each.statement.splitlines()
        said = " is accepted. It proves:"
        if each in result.supporting:
            lines = [line for line in lines if not line.startswith("where ")]
            said = " is accepted. With the definitions that a replay of this file alone shows, it proves:"
        yield Paragraph((Code(each.name), said))
        yield Items(tuple((Code(line),) for line in lines))


def _table(result: Proofs) -> Table:
    rows = tuple(
        (Code(each.name), each.verdict, str(each.obligations or ""), ", ".join(each.lemmas) or "none")
        for each in result.results
    )
    return Table(tuple(map(Column, ("theorem", "verdict", "obligations", "lemmas"))), rows)


def _statements(result: Proofs) -> Iterator[Block]:
    if len(result.results) > _MOST_STATEMENTS:
        yield Items(tuple((Code(each.name), f": {title_of(each.name)}") for each in result.results))
        return
    writer = Writer(list(THEOREMS), list(prose()["lemmas"]))
    for each in result.results:
        yield Heading(title_of(each.name))
        yield from writer.statement(each.name)
        if each.verdict == "proved":
            yield from writer.comparison(each.name, with_remark=False)
        if each.uses:
            yield Paragraph(("Uses: ", *_names(each.uses), "."))
    yield Heading("Notation")
    yield from writer.paragraphs(prose()["setting"]["short"])


def _names(names: Iterable[str]) -> Line:
    return tuple(piece for name in names for piece in (", ", Code(name)))[1:]


def _remarks(result: Proofs) -> Iterator[Block]:
    words = (
        ("The certificate ", " is rejected: ") if result.replayed else ("The theorem ", " is not proved: ")
    )
    failed = [each for each in (*result.supporting, *result.results) if each.reason and not each.is_identity]
    if failed:
        yield Items(tuple((words[0], Code(each.name), f"{words[1]}{each.reason}.") for each in failed))
    if not failed or not result.replayed:
        yield Paragraph(
            (
                "The program decides the obligations. The lemmas, and the steps from the obligations to each "
                "statement, are proved in prose: see ",
                Code("symcradle prove --format latex"),
                ".",
            )
        )


def _left_out(result: Proofs) -> list[str]:
    present = {each.name for each in (*result.results, *result.supporting)}
    return [name for name in THEOREMS if name not in present and present & set(THEOREMS)]


def _absent(result: Proofs) -> Iterator[Block]:
    if absent := _left_out(result):
        yield Paragraph(("Not replayed: ", *_names(absent), "."))
