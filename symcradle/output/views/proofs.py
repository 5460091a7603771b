"""Verdicts on theorems as a table, and their proofs written out."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from typing import Any

from symcradle.checker.format1.certificates import required
from symcradle.checker.format1.claims import PARITIES
from symcradle.checker.format1.theorems import PLACES, THEOREMS
from symcradle.errors import shorten
from symcradle.output import obligations
from symcradle.output.document import (
    Block,
    Code,
    Column,
    Document,
    Equation,
    Heading,
    Items,
    Line,
    Markup,
    Paragraph,
    Table,
)
from symcradle.reasoning.proving.forms import expression
from symcradle.reasoning.proving.prose import prose, without_tex
from symcradle.reasoning.proving.results import Proof, Proofs
from symcradle.reasoning.proving.supports import with_supports
from symcradle.symbols import N

_MOST_STATEMENTS = 5  # under the table; more theorems get a line each
_SPELLED_OUT = ("polynomial(n)", "weight(n)")  # long forms that an obligation gives in a shorter way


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
    return Document(title, (_table(result), *_written_out(result)))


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
    theorems = prose()["theorems"]
    if len(result.results) > _MOST_STATEMENTS:
        yield Items(tuple((Code(each.name), f": {theorems[each.name]['title']}") for each in result.results))
        return
    for each in result.results:
        yield Heading(each.name)
        yield from _paragraphs(theorems[each.name]["statement"])
        yield from _references(each)
    yield Heading("Notation")
    yield from _paragraphs(prose()["setting"]["short"])


def _references(proof: Proof) -> Iterator[Block]:
    said = [
        f"{_numbers(numbers)} {how}"
        for numbers, how in (
            (proof.equations, "as printed"),
            (proof.equations_from_2, "for N >= 2"),
            (proof.corrected, "as corrected"),
        )
        if numbers
    ]
    if said:
        yield Paragraph((f"In arXiv:2108.09386: {'; '.join(said)}.",))
    yield from _paragraphs(prose()["theorems"][proof.name]["machine"], "By machine: ")
    if proof.uses:
        yield Paragraph(("Uses: ", *_names(proof.uses), "."))


def _numbers(numbers: Iterable[str]) -> str:
    return ", ".join(f"({number})" for number in numbers)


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


def _paragraphs(text: str, lead: str = "") -> Iterator[Paragraph]:
    for paragraph in (lead + text).split("\n\n"):
        pieces = re.split(r"(\$[^$]*\$|`[^`]*`)", " ".join(paragraph.split()))
        yield Paragraph(tuple(_inline(piece) for piece in pieces if piece))


def _inline(piece: str) -> str | Markup | Code:
    if piece[0] == "$":
        return Markup(without_tex(piece), piece[1:-1])
    return Code(piece[1:-1]) if piece[0] == "`" else piece


def _written_out(result: Proofs) -> Iterator[Block]:
    words, proofs = prose(), {each.name: each for each in (*result.results, *result.supporting)}
    yield Heading("Setting")
    yield from _paragraphs(words["setting"]["notation"])
    yield from _paragraphs(words["setting"]["division"])
    for name, lemma in words["lemmas"].items():
        if any(name in each.lemmas for each in proofs.values()):
            yield Heading(f"Lemma {name}")
            yield from _paragraphs(lemma["statement"])
            yield from _paragraphs(lemma["proof"], "Proof. ")
    for name in (name for name in THEOREMS if name in proofs):
        yield Heading(f"Theorem {name}")
        yield from _paragraphs(words["theorems"][name]["statement"])
        yield from _references(proofs[name])
        yield from _formulas(name)
        yield Paragraph(("Obligations, decided by the program:",))
        yield Items(tuple(_obligations(name)))
        yield from _paragraphs(words["theorems"][name]["proof"], "Proof. ")


def _formulas(name: str) -> Iterator[Block]:
    """The closed forms and the abbreviations, but for those of the theorems that this one uses."""
    *earlier, certificate = map(required, with_supports([name]))
    shown = {head for each in earlier for head in (*each["forms"], *each["definitions"])}
    if heads := [head for head in certificate["forms"] if head not in (*shown, *_SPELLED_OUT)]:
        yield Paragraph(("Closed forms, from the catalogue:",))
    for head in heads:
        odd, even = (expression(head.partition("(")[0], parity) for parity in PARITIES)
        yield Equation(obligations.value(head), odd, () if odd == even else (N, " odd"))
        if odd != even:
            yield Equation(obligations.value(head), even, (N, " even"))
    defined = {
        head: text
        for head, text in certificate["definitions"].items()
        if head not in shown and not text.startswith("arbitrary") and not head.startswith("binomial")
    }
    if defined:
        yield Paragraph(("Abbreviations:",))
    for head, text in defined.items():
        yield Equation(obligations.value(head), obligations.value(text))


def _obligations(name: str) -> Iterator[Line]:
    """An obligation that is decided place by place is written once."""
    first, *others = (f" ({place})" for place in PLACES)
    for label, claim, where in THEOREMS[name].obligations:
        if label.endswith(tuple(others)):
            continue
        apart = ""
        if label.endswith(first):
            label, where = label.removesuffix(first), where.rpartition(" and ")[0]
            apart = " (five obligations: N = 1, N = 2, the ends, the centre, elsewhere)"
        scope = () if where == "N >= 1" else (", for ", *obligations.sentence(where))
        yield (f"{label[0].upper()}{label[1:]}: ", *obligations.sentence(claim), *scope, f"{apart}.")
    if identity := prose()["theorems"][name].get("identity"):
        yield next(_paragraphs(identity["statement"])).line
