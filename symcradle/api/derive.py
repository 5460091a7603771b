"""``derive``: from what a user gives to a closed form."""

import re
from collections.abc import Mapping

from sympy import Expr, Symbol

from symcradle.api.options import question_of
from symcradle.api.sympy_input import Said
from symcradle.closed_forms.entry import derive_statement
from symcradle.closed_forms.results import Derivation
from symcradle.errors import InputError, shorten
from symcradle.families.family_file import merged_values
from symcradle.saving import CERTIFICATE, Target, require_room, write_certificates
from symcradle.values import exact

_ARROW = re.compile(r"->|→|\\to(?![A-Za-z])|\\rightarrow")


def derive(
    expression: object,
    *,
    let: Said = None,
    assume: Said = None,
    family: object = None,
    values: Mapping[str, object] | None = None,
    parity: str | None = None,
    tends: str | tuple[object, object] | None = None,
    a: object = None,
    c: object = None,
    alpha: object = None,
    omega: object = None,
    m0: object = None,
    ends: str | None = None,
    wall: object = None,
    remove: object = None,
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
    given = merged_values(
        values, a=a, c=c, alpha=alpha, omega=omega, m0=m0, ends=ends, wall=wall, remove=remove
    )
    question, limit = question_of([expression], let, assume, family, parity, given), _read_limit(tends)
    if (
        limit
        and (value := given.get(limit[0].name)) is not None
        and str(exact(value, limit[0].name)) != limit[0].name
    ):
        raise InputError(f"{limit[0]} cannot both be set and tend to a limit")
    result = derive_statement(question.statement, question.context, limit, parity)
    write_certificates(out, [each.certificate for each in result.theorems])
    return question.answered(result)


def _read_limit(tends: object) -> tuple[Symbol, Expr] | None:
    if tends is None:
        return None
    parts = _ARROW.split(tends) if isinstance(tends, str) else tends if isinstance(tends, tuple) else ()
    if len(parts) != 2 or not (symbol := exact(parts[0], "the parameter that tends")).is_Symbol:
        raise InputError(f"the limit {shorten(repr(tends))} must be written like 'c -> 1'")
    return Symbol(symbol.name), exact(parts[1], f"the limit of {symbol}")
