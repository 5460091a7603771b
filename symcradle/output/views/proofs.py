"""Verdicts on theorems as a table, and their proofs written out."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace

from symcradle.errors import shorten
from symcradle.output.document import (
    Block,
    Code,
    Document,
    Heading,
    Items,
    Line,
    Paragraph,
    Table,
)
from symcradle.output.views.theorems import ProofWriter, notation_in_statement, title_of, written_out
from symcradle.paper.proving.results import Proofs
from symcradle.paper.proving.theorems import THEOREMS

_MOST_STATEMENTS = 5  # under the table; more theorems get a line each


def paper(result: Proofs, *, out: str | None = None) -> Document:
    """The proofs written out, if there are any."""
    if result.is_replay or result.verdict != "proved":
        return document(result, out=out)
    return Document((), tuple(written_out([each.name for each in result.results])))


def document(result: Proofs, *, out: str | None = None) -> Document:
    if result.is_replay:
        theorems = replace(result, results=tuple(each for each in result.results if not each.is_identity))
        blocks = (table(theorems), *_remarks(theorems), *_absent(result)) if theorems.results else ()
        return Document(("Certificates replayed",), (*blocks, *_identities(result)))
    title = ("Theorems for every N and all admissible parameters",)
    said = "Certificates and check.py are in " if result.verdict == "proved" else "Nothing was written to "
    saved = () if out is None else (Paragraph((said, Code(shorten(out, 200)), ".")),)
    return Document(title, (table(result), *_statements(result), *_remarks(result), *saved))


def data(result: Proofs, **_: object) -> dict[str, object]:
    return {
        "verdict": result.verdict,
        "results": [asdict(each) for each in result.results],
        "supporting": [asdict(each) for each in result.supporting],
    } | ({"not_replayed": _left_out(result)} if result.is_replay else {})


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


def table(result: Proofs) -> Table:
    rows = tuple(
        (
            Code(x.name),
            x.verdict,
            str(x.obligations or ""),
            "" if x.reason else ", ".join(x.assumes) or "nothing",
        )
        for x in result.results
    )
    return Table.of(("theorem", "verdict", "obligations", "assumes"), rows)


def _statements(result: Proofs) -> Iterator[Block]:
    if len(result.results) > _MOST_STATEMENTS:
        yield Items(tuple((Code(each.name), f": {title_of(each.name)}") for each in result.results))
        return
    writer = ProofWriter()
    for each in result.results:
        yield Heading(title_of(each.name))
        yield from writer.statement(each.name)
        if each.verdict == "proved":
            yield from writer.comparison(each.name)
        if each.uses:
            yield Paragraph(("Uses: ", *_names(each.uses), "."))
    yield Heading("Notation")
    yield from writer.notation(key for each in result.results for key in notation_in_statement(each.name))


def _names(names: Iterable[str]) -> Line:
    return tuple(piece for name in names for piece in (", ", Code(name)))[1:]


def _remarks(result: Proofs) -> Iterator[Block]:
    words = (
        ("The certificate ", " is rejected: ") if result.is_replay else ("The theorem ", " is not proved: ")
    )
    failed = [each for each in (*result.supporting, *result.results) if each.reason and not each.is_identity]
    if failed:
        yield Items(tuple((words[0], Code(each.name), f"{words[1]}{each.reason}.") for each in failed))
    if not failed or not result.is_replay:
        yield Paragraph(
            (
                "The checker decides the obligations. The textbook facts that are assumed, and the steps "
                "from both to each statement, are in ",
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
