"""The verdict on one equation."""

from itertools import pairwise
from typing import Any

from sympy import Expr

from symcradle.identities.results import Check, Counterexample
from symcradle.output.document import (
    Block,
    Code,
    Column,
    Document,
    Equation,
    Line,
    Paragraph,
    Proof,
    Table,
    separated,
)
from symcradle.output.views import propositions, reasons
from symcradle.symbols import N


def table(result: Check) -> Table:
    equation = separated(((side,) for side in result.sides), " = ")
    return Table.of(("verdict", "equation", "note"), ((result.verdict, equation, summary(result)),))


def document(result: Check, *, steps: bool = False) -> Document:
    """The verdict, the reading and the assumptions; with ``steps`` a proposition and its proof."""
    equations = [Equation(*each) for each in pairwise(result.sides)]
    if steps and result.certificate is not None:
        argument = propositions.Argument(
            result.certificate, result.assumptions, result.sides, dict(result.unfolded)
        )
        proof = Proof(propositions.run_on(argument.blocks()))
        return Document(
            (),
            (
                propositions.proposition(result.assumptions, equations),
                proof,
                propositions.credit(result.assumes),
            ),
        )
    blocks: list[Block] = [
        *reasons.reading_blocks(result.assumptions),
        Paragraph(("Read as:",)),
        *equations,
    ]
    blocks += reasons.assumption_blocks(result.assumptions)
    if found := result.counterexample:
        blocks += _counterexample_blocks(result, found)
    elif result.theorem is None:
        blocks.append(Paragraph((_capital(_why(result)), ".")))
    else:
        blocks.append(reasons.replayed(result.assumes))
    return Document((f"{result.verdict}: ", *headline(result)), tuple(blocks))


def data(result: Check, **_: Any) -> dict[str, Any]:
    found = result.counterexample
    return {
        "verdict": result.verdict,
        "counterexample": found
        and {
            "at": reasons.named(found.at),
            "left": found.left,
            "right": found.right,
            "link": found.link,
            "reason": found.reason,
            "factor": found.factor,
            "factor_verdict": found.factor_verdict,
            "factor_parity": found.factor_parity,
        },
        "holds_for": result.holds_for,
        "holds_if": {"conditions": result.holds_if, "verdict": result.holds_if_verdict}
        if result.holds_if
        else None,
        "sides": result.sides,
        "assumptions": reasons.assumption_data(result.assumptions),
        "tested": reasons.tested_data(result.tested),
        "reason": result.reason,
        "replayed": result.replayed,
        "assumes": result.assumes,
        "certificate": reasons.proof_data(result.certificate),
    }


def summary(result: Check) -> Line:
    """The finding in one line, for a table."""
    if found := result.counterexample:
        notes = [headline(result), *remarks(result, found)]
    elif result.verdict == "proved" and result.assumptions:
        notes = [
            line
            for line in reasons.assumption_lines(result.assumptions)
            if not str(line[0]).startswith("plain")
        ]
    else:
        notes = [headline(result), (_why(result),)]
    return separated(notes, "; ")


def factor_line(factor: Expr) -> Line:
    return ("the right side is ", *(("(", factor, ")") if factor.is_Add else (factor,)), " times the left")


def headline(result: Check) -> Line:
    if found := result.counterexample:
        where = (" at ", *reasons.assigned(found.at)) if found.at else ()
        return (found.reason or "the sides differ", *where)
    if result.tested:
        narrowed = reasons.narrowed_line(result.assumptions)
        return (
            "exactly true ",
            *reasons.tested_line(result.tested),
            *((" (", *narrowed, ")") if narrowed else ()),
        )
    if result.verdict == "undecided" or result.assumptions is None:
        return ("neither proved nor refuted",)
    if narrowed := reasons.narrowed_line(result.assumptions):
        return ("true ", *narrowed)
    if any(index == N for index, _, _ in result.assumptions.ranges):
        parities = result.assumptions.parities
        return (f"true for every {parities[0] + ' ' if len(parities) == 1 else ''}", N, " in the range below")
    return ("true on the whole range below",) if result.assumptions.ranges else ("true identically",)


def _why(result: Check) -> str:
    has_size = result.assumptions and any(index == N for index, _, _ in result.assumptions.ranges)
    lacking = "verdict" if not result.tested else "proof for every N" if has_size else "general proof"
    return f"there is no {lacking}, since {result.reason}"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _counterexample_blocks(result: Check, found: Counterexample) -> list[Block]:
    names = (
        ("left", "right") if len(result.sides) == 2 else (f"side {found.link + 1}", f"side {found.link + 2}")
    )
    rows = tuple(
        (name, "no value" if value is None else value)
        for name, value in zip(names, (found.left, found.right), strict=True)
    )
    notes = [Paragraph((_capital(str(line[0])), *line[1:], ".")) for line in remarks(result, found)]
    if result.assumptions and result.assumptions.letters:
        letter = result.assumptions.letters[0]
        example = Code(f"--let '{letter}_n{'(x)' * (letter in 'pP')} = ...'")
        notes.append(Paragraph(("If a letter is your own, define it, as in ", example, ".")))
    return [Table((Column("side"), Column("value there")), rows), *notes]


def remarks(result: Check, found: Counterexample) -> list[Line]:
    lines: list[Line] = []
    if found.factor is not None:
        parity = (" for ", N, f" {found.factor_parity}") if found.factor_parity else ()
        how = "proved" if found.factor_verdict == "proved" else "at the points tested"
        lines.append((*factor_line(found.factor), *parity, f" ({how})"))
    if result.holds_for:
        lines.append(("the equation is proved for ", N, f" {result.holds_for}"))
    if result.holds_if:
        lines.append(
            (f"the equation is {result.holds_if_verdict} for ", *reasons.conditions_line(result.holds_if))
        )
    return lines
