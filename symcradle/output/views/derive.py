"""A derived closed form, or the recurrence of a sum that has none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sympy import Expr, Function, Symbol

from symcradle.closed_forms.results import Derivation, Form, Recurrence
from symcradle.numbers.text import equation, plain
from symcradle.output.document import (
    Block,
    Document,
    Equation,
    Line,
    Markup,
    Paragraph,
    Proof,
    Table,
    separated,
)
from symcradle.output.latex.printer import Printer
from symcradle.output.views import assumptions, propositions
from symcradle.symbols import N

_S = Function("S")
_HEADLINES = {
    "proved": "the closed form holds on the whole range below",
    "checked": "the closed form is not proved for the whole range",
    "undecided": "no closed form was found",
}


def table(result: Derivation) -> Table:
    rows = ((form.parity, form.expression, form.verdict, _note(result, form)) for form in result.results)
    return Table.of(("parity", "expression", "verdict", "note"), rows)


def document(result: Derivation, *, steps: bool = False) -> Document:
    """The closed forms and the assumptions; with ``steps`` a proposition and its proof."""
    forms = result.results
    is_one = result.verdict == "proved" and len({(form.expression, form.series) for form in forms}) == 1
    if steps and all(form.verdict == "proved" or form.recurrence for form in forms):
        groups = [forms] if result.verdict == "proved" else [(form,) for form in forms]
        proved = (block for group in groups for block in _proposition(result, group))
        return Document((), (*proved, propositions.credit(result.assumes)))
    blocks = assumptions.reading_blocks(result.assumptions)
    for form in forms[:1] if is_one else forms:
        if form.parity and not is_one:
            blocks.append(Paragraph(("For ", assumptions.size(form.parity), ":")))
        blocks += _form_blocks(result, form)
    blocks += assumptions.assumption_blocks(result.assumptions)
    if result.theorems:
        blocks.append(assumptions.replayed(result.assumes))
    for form in forms if steps else ():
        if form.verdict == "proved" or form.recurrence:
            blocks += _proposition(result, (form,))
        else:
            blocks += _unfolding(result, form)
    headline = _formality(result) or (_HEADLINES[result.verdict],)
    if result.tends and result.verdict == "proved":
        headline = (f"the {'leading term' if result.is_leading else 'limit'} holds on the whole range below",)
    return Document((f"{result.verdict}: ", *headline), tuple(blocks))


def _formality(result: Derivation) -> Line:
    """Nothing, unless the proof compares coefficients."""
    variables = (x.check.proof.claim.formal for x in result.results if x.check and x.check.proof)
    return next((("true as formal power series in ", each) for each in variables if each is not None), ())


def data(result: Derivation, **_: object) -> dict[str, object]:
    return {
        "verdict": result.verdict,
        "replayed": result.replayed,
        "assumes": result.assumes,
        "results": [
            {
                "parity": form.parity,
                "expression": form.expression,
                "verdict": form.verdict,
                "replayed": form.replayed,
                "assumes": form.assumes,
                "reason": form.reason,
                "unfolded": form.unfolded,
                "before_limit": None,  # a limit is proved of the expression itself
                "limits": [{"conditions": conditions, "limit": limit} for conditions, limit in form.limits],
                "recurrence": form.recurrence and _recurrence_data(form.recurrence),
                "tested": assumptions.tested_data(form.tested),
                "certificate": assumptions.proof_data(form.certificate),
            }
            for form in result.results
        ],
        "subject": result.subject,
        "tends": result.tends and assumptions.named((result.tends,)),
        "formal": result.formal,
        "along": assumptions.named(result.along),
        "leading": result.is_leading,
        "assumptions": assumptions.assumption_data(result.assumptions),
    }


def _note(result: Derivation, form: Form) -> Line:
    """Where one form holds, or why there is none."""
    if form.expression is None or result.assumptions is None:
        return (form.reason or "",)
    assumed = replace(result.assumptions, parities=(form.parity,) if form.parity else ())
    tested = [("exactly true ", *assumptions.tested_line(form.tested))] if form.tested else []
    return separated(
        [*tested, *filter(None, [_formality(result)]), *assumptions.assumption_lines(assumed)], "; "
    )


def _recurrence_data(recurrence: Recurrence) -> dict[str, object]:
    return {
        "move": assumptions.named(recurrence.move),
        "coefficients": recurrence.coefficients,
        "right": recurrence.right,
        "conditions": recurrence.conditions,
        "replayed": recurrence.replayed,
        "assumes": recurrence.assumes,
        "certificate": assumptions.proof_data(recurrence.certificate),
    }


def _left(result: Derivation) -> Expr | Markup:
    if result.tends is None:
        return result.subject
    (symbol, value), subject, tex = result.tends, result.subject, Printer().tex
    body = rf"\left({tex(subject)}\right)" if subject.is_Add else tex(subject)
    return Markup(
        f"lim({plain(subject)}, {symbol} -> {plain(value)})".replace("**", "^"),
        rf"\lim_{{{tex(symbol)} \to {tex(value)}}} {body}",
    )


def _result(result: Derivation, form: Form, when: Line = ()) -> Equation:
    """A closed form, a limit or a leading term."""
    assert form.expression is not None
    right, tex = _short(form.expression, form), Printer().tex
    moving = [equation(*each) for each in result.along]
    when = separated([*filter(None, [when]), *((each,) for each in moving)], ", ")
    if not (result.is_leading and result.tends):
        return Equation(_left(result), right, when)
    (symbol, value), left = result.tends, result.subject
    arrow = Markup(f"{symbol} -> {plain(value)}", rf"{tex(symbol)} \to {tex(value)}")
    whole = Markup(f"{plain(left)} ~ {plain(right)}".replace("**", "^"), rf"{tex(left)} \sim {tex(right)}")
    return Equation(None, whole, separated([(arrow,), *filter(None, [when])], ", "))


def _short(expression: Expr, form: Form) -> Expr:
    return expression.xreplace({series: letter for letter, series in form.series})


def _recurrence(recurrence: Recurrence) -> Equation:
    index, by = recurrence.move[0]
    terms = [(k, _S(index + by * t)) for t, k in enumerate(recurrence.coefficients) if k]
    return Equation(propositions.combination(reversed(terms)), recurrence.right)


def _form_blocks(result: Derivation, form: Form) -> list[Block]:
    if form.expression is not None:
        blocks: list[Block] = [_result(result, form)]
        if form.series:
            blocks += [
                Paragraph(("where, with no form found that is free of this series,",)),
                Equation(*form.series[0]),
            ]
        if form.tested:
            where = assumptions.tested_line(form.tested)
            blocks.append(
                Paragraph(("This is exactly true ", *where, f". There is no proof, since {form.reason}."))
            )
        return blocks
    blocks = [Equation(Symbol("S"), _left(result)), Paragraph((f"There is no result, since {form.reason}.",))]
    if recurrence := form.recurrence:
        where = assumptions.joined(recurrence.conditions)
        blocks[-1] = Paragraph(("It obeys this recurrence, which is proved for ", *where, ":"))
        blocks.append(_recurrence(recurrence))
    return blocks


def _proposition(result: Derivation, forms: Sequence[Form]) -> list[Block]:
    """The closed forms for these parities, or one recurrence."""
    first, assumed = forms[0], result.assumptions
    if assumed and first.parity:
        assumed = replace(assumed, parities=tuple(form.parity for form in forms if form.parity))
    proviso: Line = ()
    claim: list[Block] = []
    if first.expression is not None:
        is_one = len({(form.expression, form.series) for form in forms}) == 1
        for form in forms[:1] if is_one else forms:
            when = () if is_one else (N, f" {form.parity}")
            claim.append(_result(result, form, when))
            claim += [Paragraph(("where",)), *(Equation(*each) for each in form.series)] * bool(form.series)
    else:
        assert first.recurrence
        (index, _), proviso = first.recurrence.move[0], assumptions.joined(first.recurrence.conditions)
        claim = [_recurrence(first.recurrence), Paragraph(("where",)), Equation(_S(index), _left(result))]
    if formal := _formality(result):
        claim.append(Paragraph(("which is ", *formal, ".")))
    proof: list[Block] = []
    for form in forms:
        if len(forms) > 1:
            proof.append(Paragraph(("Case ", assumptions.size(form.parity), ".")))
        proof += [*_unfolding(result, form), *_argument(result, form), *_limits(result, form)]
    return [propositions.proposition(assumed, claim, proviso), Proof(propositions.run_on(proof))]


def _unfolding(result: Derivation, form: Form) -> Iterator[Block]:
    if form.unfolded is not None and form.unfolded != result.subject:
        yield Paragraph(("Inserting the definitions gives",))
        yield Equation(result.subject, _short(form.unfolded, form))


def _argument(result: Derivation, form: Form) -> Iterator[Block]:
    left = result.subject if form.unfolded is None else form.unfolded
    steps, shifts = form.certificate or (), None
    if form.expression is None and form.recurrence:
        steps, shifts = (
            form.recurrence.certificate,
            (form.recurrence.move, dict(enumerate(form.recurrence.coefficients))),
        )
    shown = [each for each in (result.subject, form.expression) if each is not None]
    return propositions.Argument(steps, result.assumptions, shown, {form.parity: (left,)}, shifts).blocks()


def _limits(result: Derivation, form: Form) -> Iterator[Block]:
    if form.limit and len(form.limit.theorems) > 1:
        yield Paragraph(("In each case we write it in gamma functions, and apply Stirling's formula.",))
    elif form.limits:
        yield Paragraph(
            ("The limit is the value where there is one, and otherwise that of the leading term.",)
        )
    for conditions, limit in form.limits:
        where = assumptions.joined(assumptions.spans(conditions), " and ")
        yield from propositions.stated(("For ", *where, " it is") if where else ("It is",), limit)
