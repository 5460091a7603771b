"""``derive``: from what a user gives to a closed form, within the limits."""

import re
from dataclasses import replace
from typing import Any

from sympy import Expr, Symbol

from symcradle.errors import InputError, shorten
from symcradle.families.catalog import parities
from symcradle.language import read_expression
from symcradle.reasoning.checking.entry import read_given, statement_of
from symcradle.reasoning.checking.worker import within_limits
from symcradle.reasoning.deriving.derivation import findings
from symcradle.reasoning.deriving.results import Derivation, Form
from symcradle.values import exact

_ARROW = re.compile(r"->|→|\\to(?![A-Za-z])|\\rightarrow")


def derive(
    expression: Any,
    *,
    parity: str | None = None,
    tends: str | None = None,
    a: Any = None,
    c: Any = None,
    alpha: Any = None,
    omega: Any = None,
    m0: Any = None,
) -> Derivation:
    """The shortest closed form that is found for an expression, or with ``tends="c -> 1"`` for its limit.

    >>> derive("m_i/m_0", c="1/2").expression
    binomial(N, i)**2/binomial(2*N, 2*i)
    >>> derive("sum(binomial(n, k)^2, k, 0, n)").expression
    binomial(2*n, n)
    """
    if not isinstance(expression, str | Expr):
        raise InputError(f"the expression {shorten(repr(expression))} must be a string or a SymPy expression")
    statement = read_expression(expression) if isinstance(expression, str) else statement_of(expression)
    given, limit = read_given(a=a, c=c, alpha=alpha, omega=omega, m0=m0), _read_limit(tends)
    if limit and limit[0].name in given and str(given[limit[0].name]) != limit[0].name:
        raise InputError(f"{limit[0]} cannot both be set and tend to a limit")
    wanted = parities(parity)
    try:
        found, stopped = within_limits(findings, statement, parity, given, limit)
    except InputError as error:
        raise InputError(f"{error}{_hint(str(error), given)}") from None
    result = found or Derivation(statement.sides[0], tuple(map(Form, wanted)), limit)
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


def _hint(message: str, given: dict[str, Expr]) -> str:
    """Point from a value on the edge of the admissible region to the limit."""
    a = given.get("a", 0)
    edges = {"c": (a, -a, a + 1), "alpha": (0, 1), "a": (0,)}
    for name, values in edges.items():
        is_meant = message.startswith(f"{name} = ") or (name == "a" and "infinite at a = 0" in message)
        if is_meant and given.get(name) in values:
            return f"; for the limit use --as '{name}->{given[name]}' or tends='{name}->{given[name]}'"
    return ""
