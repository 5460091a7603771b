"""The verdict on one equation."""

from dataclasses import asdict
from itertools import pairwise
from typing import Any

from sympy import Derivative, Expr, Integral, Limit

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
from symcradle.output.views import assumptions, propositions
from symcradle.symbols import N

_REDUCTIONS = {
    Derivative: "We differentiate term by term.",
    Integral: "We integrate term by term, by the moments of the weight.",
    Limit: "We pass to the limit in each of the finitely many terms, by its leading power.",
}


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
        proof = Proof(propositions.run_on([*_reductions(result), *argument.blocks()]))
        return Document(
            (),
            (
                propositions.proposition(result.assumptions, [*equations, *_formality(result)]),
                proof,
                propositions.credit(result.assumes),
            ),
        )
    blocks: list[Block] = [
        *assumptions.reading_blocks(result.assumptions),
        Paragraph(("Read as:",)),
        *equations,
    ]
    blocks += assumptions.assumption_blocks(result.assumptions)
    if found := result.counterexample:
        blocks += _counterexample_blocks(result, found)
    elif result.theorem is None:
        blocks.append(Paragraph((_capital(_why(result)), ".")))
    else:
        blocks.append(assumptions.replayed(result.assumes))
        if result.formal:
            blocks.append(Paragraph(("It compares coefficients, and says nothing of convergence.",)))
            blocks += _unused_range(result)
    return Document((f"{result.verdict}: ", *headline(result)), tuple(blocks))


def _unused_range(result: Check) -> list[Block]:
    assert result.proof
    claim = result.proof.claim
    is_bounded = any(each.has(claim.formal) for each in claim.admissible)
    words = ("The range of ", claim.formal, " plays no part in it; values away from 0 may differ.")
    return [Paragraph(words)] if is_bounded and claim.formal is not None else []


def _formality(result: Check) -> list[Block]:
    variable = result.proof and result.proof.claim.formal
    return [] if variable is None else [Paragraph(("as formal power series in ", variable, "."))]


def _reductions(result: Check) -> list[Block]:
    """How the operations of calculus come down to the finite sums that the steps are about."""
    lines: list[Line] = [
        (words,) for kind, words in _REDUCTIONS.items() if any(x.has(kind) for x in result.sides)
    ]
    if result.proof and result.proof.power is not None:
        lines.append(
            (
                "From here on, the sides are the coefficients of ",
                result.proof.power,
                ", counted from the lowest power.",
            )
        )
    return list(map(Paragraph, lines))


def data(result: Check, **_: Any) -> dict[str, Any]:
    found = result.counterexample
    return {
        "verdict": result.verdict,
        "counterexample": found
        and {
            "at": assumptions.named(found.at),
            "left": found.left,
            "right": found.right,
            "link": found.link,
            "power": found.power,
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
        "assumptions": assumptions.assumption_data(result.assumptions),
        "tested": (tested := assumptions.tested_data(result.tested))
        and tested | {"below": result.tested and result.tested.below},
        "reason": result.reason,
        "replayed": result.replayed,
        "formal": result.formal,
        "agreement": result.agreement and asdict(result.agreement),
        "assumes": result.assumes,
        "certificate": assumptions.proof_data(result.certificate),
    }


def summary(result: Check) -> Line:
    """The finding in one line, for a table."""
    if found := result.counterexample:
        notes = [headline(result), *remarks(result, found)]
    elif result.verdict == "proved" and result.assumptions:
        notes = [
            line
            for line in assumptions.assumption_lines(result.assumptions)
            if not str(line[0]).startswith("plain")
        ]
    else:
        notes = [headline(result), (_why(result),)]
    return separated(notes, "; ")


def factor_line(factor: Expr) -> Line:
    return ("the right side is ", *(("(", factor, ")") if factor.is_Add else (factor,)), " times the left")


def headline(result: Check) -> Line:
    if found := result.counterexample:
        where = (" at ", *assumptions.assigned(found.at)) if found.at else ()
        if found.power is not None:
            return ("the coefficients of ", found.power, " differ", *where)
        return (found.reason or "the sides differ", *where)
    if result.tested and result.tested.below is not None:
        return (
            "the coefficients below ",
            result.tested.below,
            " are equal ",
            *assumptions.tested_line(result.tested),
        )
    if agreed := result.agreement:
        points = "one point" if agreed.points == 1 else f"{agreed.points} points"
        return (f"the sides agree to {agreed.digits} digits at {points}, which is no proof",)
    if result.proof and (variable := result.proof.claim.formal) is not None:
        narrowed = assumptions.narrowed_line(result.assumptions)
        return ("true as formal power series in ", variable, *((", ", *narrowed) if narrowed else ()))
    if result.tested:
        narrowed = assumptions.narrowed_line(result.assumptions)
        return (
            "exactly true ",
            *assumptions.tested_line(result.tested),
            *((" (", *narrowed, ")") if narrowed else ()),
        )
    if result.verdict == "undecided" or result.assumptions is None:
        return ("neither proved nor refuted",)
    if narrowed := assumptions.narrowed_line(result.assumptions):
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
    return [
        Table((Column("side"), Column("value there" if found.power is None else "coefficient")), rows),
        *notes,
    ]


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
            (f"the equation is {result.holds_if_verdict} for ", *assumptions.conditions_line(result.holds_if))
        )
    return lines
