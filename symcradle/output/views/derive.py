"""A derived closed form, or the recurrence of a sum that has none."""

from dataclasses import replace
from typing import Any

from sympy import Eq, Expr, Function, Symbol

from symcradle.numbers.text import plain
from symcradle.output.document import (
    Block,
    Column,
    Document,
    Equation,
    Heading,
    Line,
    Markup,
    Paragraph,
    Table,
    separated,
)
from symcradle.output.latex.printer import Printer
from symcradle.output.views import reasons
from symcradle.reasoning.deriving.results import Derivation, Form, Recurrence
from symcradle.symbols import N, j

_HEADLINES = {
    "proved": "the closed form holds on the whole range below",
    "checked": "the closed form is not proved for the whole range",
    "undecided": "no closed form was found",
}


def document(result: Derivation, *, steps: bool = False, as_table: bool = False) -> Document:
    """The closed forms and the assumptions; with ``steps`` the derivation too."""
    if as_table:
        rows = tuple(
            (form.parity, form.expression, form.verdict, _note(result, form)) for form in result.results
        )
        return Document((), (Table(tuple(map(Column, ("parity", "expression", "verdict", "note"))), rows),))
    forms = result.results
    is_one = result.verdict == "proved" and len({(form.expression, form.series) for form in forms}) == 1
    blocks = reasons.reading_blocks(result.assumptions)
    for form in forms[:1] if is_one else forms:
        if form.parity and not is_one:
            blocks.append(Paragraph(("For ", _size(form), ":")))
        blocks += _form_blocks(result, form)
    blocks += reasons.assumption_blocks(result.assumptions)
    blocks += reasons.replay_blocks(result.replays)
    for form in forms if steps else ():
        blocks += [
            Heading(f"Derivation for N {form.parity}" if form.parity else "Derivation"),
            *_steps(result, form),
        ]
    return Document((f"{result.verdict}: {_HEADLINES[result.verdict]}",), tuple(blocks))


def data(result: Derivation, **_: Any) -> dict[str, Any]:
    return {
        "verdict": result.verdict,
        "replayed": result.replayed,
        "results": [
            {
                "parity": form.parity,
                "expression": form.expression,
                "verdict": form.verdict,
                "replayed": bool(form.replay),
                "reason": form.reason,
                "unfolded": form.unfolded,
                "before_limit": form.before_limit,
                "limits": [{"conditions": conditions, "limit": limit} for conditions, limit in form.limits],
                "recurrence": form.recurrence and _recurrence_data(form.recurrence),
                "tested": reasons.tested_data(form.tested),
                "certificate": reasons.proof_data(form.certificate),
            }
            for form in result.results
        ],
        "subject": result.subject,
        "tends": result.tends and reasons.named((result.tends,)),
        "assumptions": reasons.assumption_data(result.assumptions),
    }


def _note(result: Derivation, form: Form) -> Line:
    """Where one form holds, or why there is none."""
    if form.expression is None or result.assumptions is None:
        return (form.reason or "",)
    assumed = replace(result.assumptions, parities=(form.parity,) if form.parity else ())
    tested = [("exactly true ", *reasons.tested_line(form.tested))] if form.tested else []
    return separated([*tested, *reasons.assumption_lines(assumed)], "; ")


def _recurrence_data(recurrence: Recurrence) -> dict[str, Any]:
    return {
        "move": reasons.named(recurrence.move),
        "coefficients": recurrence.coefficients,
        "right": recurrence.right,
        "conditions": recurrence.conditions,
        "replayed": bool(recurrence.replay),
        "certificate": reasons.proof_data(recurrence.certificate),
    }


def _size(form: Form) -> Expr:
    return Eq(N, 2 * j + int(form.parity == "odd"), evaluate=False)


def _left(result: Derivation) -> Expr | Markup:
    if result.tends is None:
        return result.subject
    (symbol, value), subject, tex = result.tends, result.subject, Printer().tex
    body = rf"\left({tex(subject)}\right)" if subject.is_Add else tex(subject)
    return Markup(
        f"lim({plain(subject)}, {symbol} -> {plain(value)})",
        rf"\lim_{{{tex(symbol)} \to {tex(value)}}} {body}",
    )


def _short(expression: Expr, form: Form) -> Expr:
    return expression.xreplace({series: letter for letter, series in form.series})


def _form_blocks(result: Derivation, form: Form) -> list[Block]:
    if form.expression is not None:
        blocks: list[Block] = [Equation(_left(result), _short(form.expression, form))]
        if form.series:
            blocks += [
                Paragraph(("where, with no form found that is free of this series,",)),
                Equation(*form.series[0]),
            ]
        if form.tested:
            where = reasons.tested_line(form.tested)
            blocks.append(
                Paragraph(("This is exactly true ", *where, f". There is no proof, since {form.reason}."))
            )
        return blocks
    blocks = [Equation(Symbol("S"), _left(result)), Paragraph((f"There is no result, since {form.reason}.",))]
    if recurrence := form.recurrence:
        (index, by), S = recurrence.move[0], Function("S")
        terms = [(k, S(index + by * t)) for t, k in enumerate(recurrence.coefficients)]
        where = reasons.joined(recurrence.conditions)
        blocks[-1] = Paragraph(("It obeys this recurrence, which is proved for ", *where, ":"))
        blocks.append(Equation(sum(k * each for k, each in terms), recurrence.right))
    return blocks


def _steps(result: Derivation, form: Form) -> list[Block]:
    blocks: list[Block] = []
    if form.unfolded is not None and form.unfolded != result.subject:
        words = ("With the closed forms of the letters and the values of the parameters put in,",)
        blocks += reasons.shown(words, Equation(result.subject, _short(form.unfolded, form)))
    if form.before_limit is not None:
        blocks += [Paragraph(("Before the limit,",)), Equation(result.subject, form.before_limit)]
    if form.certificate:
        blocks.append(Paragraph(("The expression and its closed form agree in every case.",)))
        blocks += reasons.proof_blocks(form.certificate)
    if form.limits:
        blocks.append(
            Paragraph(("The limit is the value where there is one, and else that of the leading term.",))
        )
    for conditions, limit in form.limits:
        blocks += reasons.shown(
            ("For ", *(reasons.joined(conditions) or ("all values",)), ":"), Equation(None, limit)
        )
    if form.recurrence:
        blocks.append(Paragraph(("The two sides of the recurrence agree in every case.",)))
        blocks += reasons.proof_blocks(form.recurrence.certificate)
    return blocks or [Paragraph(("There are no steps to show.",))]
