"""``derive``: from what a user gives to a closed form, within the limits."""

import re
from collections.abc import Mapping
from dataclasses import replace

from sympy import Expr, Symbol

from symcradle.closed_forms.derivation import findings
from symcradle.closed_forms.results import Derivation, Form
from symcradle.errors import InputError, shorten
from symcradle.families.catalog import parities
from symcradle.families.family_file import merged_values
from symcradle.identities.entry import Texts, statement_of
from symcradle.language.reading import read_expression
from symcradle.language.tree import Is, Name
from symcradle.runtime.worker import within_limits
from symcradle.saving import CERTIFICATE, Target, require_room, write_certificates
from symcradle.spectra.letters import context_of
from symcradle.values import exact

_ARROW = re.compile(r"->|→|\\to(?![A-Za-z])|\\rightarrow")


def derive(
    expression: object,
    *,
    let: Texts = None,
    assume: Texts = None,
    family: object = None,
    values: Mapping[str, object] | None = None,
    parity: str | None = None,
    tends: str | None = None,
    a: object = None,
    c: object = None,
    alpha: object = None,
    omega: object = None,
    m0: object = None,
    out: Target = None,
    force: bool = False,
) -> Derivation:
    """The shortest closed form that is found for an expression, or with ``tends="c -> 1"`` for its limit.

    >>> derive("m_i/m_0", c="1/2").expression
    binomial(N, i)**2/binomial(2*N, 2*i)
    >>> derive("sum(binomial(n, k)^2, k, 0, n)").expression
    binomial(2*n, n)
    """
    if not isinstance(expression, str | Expr):
        raise InputError(f"the expression {shorten(repr(expression))} must be a string or a SymPy expression")
    require_room((out, CERTIFICATE), inputs=[family], force=force)
    given = merged_values(values, a=a, c=c, alpha=alpha, omega=omega, m0=m0)
    context, limit = context_of(let, assume, family, parity, given), _read_limit(tends)
    if (
        limit
        and (value := given.get(limit[0].name)) is not None
        and str(exact(value, limit[0].name)) != limit[0].name
    ):
        raise InputError(f"{limit[0]} cannot both be set and tend to a limit")
    if isinstance(expression, str):
        statement = read_expression(context.source(expression))
    else:
        statement, context = statement_of([expression], context)
    real = (Is(Name(limit[0].name), "real"),) if limit else ()
    formula = context.meaning(replace(statement, conditions=(*statement.conditions, *real)))
    blank = Derivation(formula.shown[0], tuple(map(Form, parities(parity))), limit)
    try:
        found, stopped = within_limits(findings, formula, limit)
    except InputError as error:
        raise InputError(f"{error}{context.family.limit_hint(str(error))}") from None
    result = found or blank
    write_certificates(out, [each.text for each in result.replays] if all(result.replays) else [])
    if stopped:
        forms = (replace(f, reason=stopped) if f.verdict == "undecided" else f for f in result.results)
        return replace(result, results=tuple(forms))
    return result


def _read_limit(tends: str | None) -> tuple[Symbol, Expr] | None:
    if tends is None:
        return None
    parts = _ARROW.split(tends) if isinstance(tends, str) else []
    if len(parts) != 2 or not (symbol := exact(parts[0], "the parameter that tends")).is_Symbol:
        raise InputError(f"the limit {shorten(repr(tends))} must be written like 'c -> 1'")
    return symbol, exact(parts[1], f"the limit of {symbol}")
