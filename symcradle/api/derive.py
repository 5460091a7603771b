"""``derive``: from what a user gives to a closed form."""

import re
from collections.abc import Iterable, Mapping, Sequence

from sympy import Expr, S, Symbol

from symcradle.api.options import question_of
from symcradle.api.sympy_input import Said
from symcradle.closed_forms.entry import derive_statement
from symcradle.closed_forms.results import Derivation, Path
from symcradle.errors import InputError, shorten
from symcradle.families.family_file import merged_values
from symcradle.saving import CERTIFICATE, Target, require_room, write_certificates
from symcradle.values import exact

_INFINITE = re.compile(r"\s*([+-]?)\s*(?:oo|inf|infinity|∞|\\infty)\s*", re.IGNORECASE)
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
    along: str | Iterable[str] | Mapping[object, object] | None = None,
    leading: bool = False,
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
    >>> derive("binomial(2n, n)", tends="n -> oo", leading=True).expression
    2**(2*n)/(sqrt(pi)*sqrt(n))
    """
    if not isinstance(expression, str | Expr):
        raise InputError(f"the expression {shorten(repr(expression))} must be a string or a SymPy expression")
    require_room((out, CERTIFICATE), inputs=[family], force=force)
    given = merged_values(
        values, a=a, c=c, alpha=alpha, omega=omega, m0=m0, ends=ends, wall=wall, remove=remove
    )
    question, limit = (
        question_of([expression], let, assume, family, parity, given),
        _read_path(tends, along, leading),
    )
    if (
        limit
        and (value := given.get(limit.symbol.name)) is not None
        and str(exact(value, limit.symbol.name)) != limit.symbol.name
    ):
        raise InputError(f"{limit.symbol} cannot both be set and tend to a limit")
    result = derive_statement(question.statement, question.context, limit, parity)
    write_certificates(out, [each.certificate for each in result.theorems])
    return question.answered(result)


def _read_path(tends: object, along: object, leading: bool) -> Path | None:
    if tends is None:
        if along or leading:
            raise InputError("along and leading need a limit, such as --as 'N->oo' or tends='N->oo'")
        return None
    parts = _ARROW.split(tends) if isinstance(tends, str) else tends if isinstance(tends, tuple) else ()
    symbol = _letter(parts, f"the limit {shorten(repr(tends))} must be written like 'c -> 1'")
    if infinite := _INFINITE.fullmatch(str(parts[1])):
        end = S.NegativeInfinity if infinite[1] == "-" else S.Infinity
    else:
        end = exact(parts[1], f"the limit of {symbol}")
    given = (
        along.items() if isinstance(along, Mapping) else along if isinstance(along, list | tuple) else [along]
    )
    moves: list[tuple[Symbol, Expr]] = []
    for each in (each for each in given if each is not None):
        pair = (
            each.split("=")
            if isinstance(each, str)
            else each
            if isinstance(each, tuple)
            else getattr(each, "args", ())
        )
        letter = _letter(pair, f"along = {shorten(repr(each))} must be written like 'i = x*N'")
        if letter in (symbol, *dict(moves)):
            raise InputError(f"along cannot give {letter}, which moves already")
        moves.append((letter, exact(pair[1], f"the value of {letter}")))
    return Path(symbol, end, tuple(moves), bool(leading))


def _letter(pair: Sequence[object], rule: str) -> Symbol:
    if len(pair) != 2 or not (symbol := exact(pair[0], "the letter that moves")).is_Symbol:
        raise InputError(rule)
    return Symbol(symbol.name)
