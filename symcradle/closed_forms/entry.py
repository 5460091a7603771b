"""From an expression that has been read to its closed form, within the limits."""

from dataclasses import replace

from sympy import Expr, Symbol

from symcradle.closed_forms.derivation import findings
from symcradle.closed_forms.results import Derivation, Form
from symcradle.errors import InputError
from symcradle.families.catalog import parities
from symcradle.language.context import Context
from symcradle.language.tree import Is, Name, Statement
from symcradle.runtime.worker import within_limits


def derive_statement(
    statement: Statement, context: Context, limit: tuple[Symbol, Expr] | None, parity: str | None
) -> Derivation:
    real = (Is(Name(limit[0].name), "real"),) if limit else ()
    formula = context.meaning(replace(statement, conditions=(*statement.conditions, *real)))
    blank = Derivation(formula.shown[0], tuple(map(Form, parities(parity))), limit)
    try:
        found, stopped = within_limits(findings, formula, limit)
    except InputError as error:
        raise InputError(f"{error}{context.family.limit_hint(str(error))}") from None
    result = blank if found is None else found
    if stopped:
        forms = (replace(f, reason=stopped) if f.verdict == "undecided" else f for f in result.results)
        return replace(result, results=tuple(forms))
    return result
