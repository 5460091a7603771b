"""[f(t)]_N, the power series of f up to t^N, written out as a sum of products of coefficients."""

from collections.abc import Callable, Iterator

from symcradle.errors import InputError
from symcradle.language.linear_forms import Form, split_off
from symcradle.language.tree import (
    ONE,
    ZERO,
    Add,
    Big,
    Call,
    Mul,
    Name,
    Node,
    Pow,
    Series,
    fresh,
    number,
    power,
)

Coefficient = Callable[[Node], Node]
_VARIABLES = ("t", "z", "w", "x")


def truncated(function: Node, last: Node) -> Node:
    """The variable is t, or else the only one of z, w and x that the function has."""
    names = [name for name in _VARIABLES if name in function.names]
    if not names or (len(names) > 1 and names[0] != "t"):
        raise InputError(
            "[f]_N is read as a power series in t that is cut after t^N; it is unclear what t is"
        )
    t, factors = Name(names[0]), list(_factors(function))
    coefficients = [_coefficient(each, t) for each in factors if t.name in each.names]
    m = fresh(function.names | last.names, "mkrs")
    term = _convolved(coefficients, m, function.names | last.names | m.names) * Pow(t, m)
    return Mul((*(each for each in factors if t.name not in each.names), Big("Sum", m, ZERO, last, term)))


def _factors(node: Node) -> Iterator[Node]:
    if isinstance(node, Mul):
        for each in node.factors:
            yield from _factors(each)
    else:
        yield node


def _convolved(coefficients: list[Coefficient], m: Node, taken: frozenset[str]) -> Node:
    *others, last = coefficients
    if not others:
        return last(m)
    k = fresh(taken)
    return Big("Sum", k, ZERO, m, last(k) * _convolved(others, m - k, taken | k.names))


def _coefficient(factor: Node, t: Name) -> Coefficient:
    """That of t^k in (1 + ct)^a, in e^(ct), or in a hypergeometric series in ct."""
    base, exponent = factor.parts if isinstance(factor, Pow) else (factor, ONE)
    if isinstance(base, Pow):
        base, exponent = base.parts[0], base.parts[1] * exponent
    if base == Name("e") and (rate := _slope(exponent, t, 0)):
        return lambda k: Pow(rate, k) / Call("factorial", (k,))
    if t.name not in exponent.names and (b := _slope(base, t, 1)):
        return lambda k: Call("rf", (-exponent, k)) * Pow(-b, k) / Call("factorial", (k,))
    if isinstance(factor, Series) and factor.last is None and (c := _slope(factor.argument, t, 0)):
        parameters = Add((*factor.upper, *factor.lower, factor.base or ZERO))
        if t.name not in parameters.names:
            return lambda k: _series_term(factor, k) * Pow(c, k)
    raise InputError(f"a truncated series is read only for factors (1 + c{t.name})^a and series in c{t.name}")


def _slope(node: Node, t: Name, constant: int) -> Node | None:
    """The c for which the node is constant + c t."""
    slope, rest = split_off(node, t) or (None, None)
    return slope if Form.of(rest or ZERO).value == constant else None


def _series_term(series: Series, k: Node) -> Node:
    q = series.base
    above, below = (
        Mul(tuple(Call("qrf", (x, q, k)) if q else Call("rf", (x, k)) for x in row))
        for row in ((*series.upper,), (*series.lower, q or ONE))
    )
    term = above / below if series.upper else power(below, number(-1))
    if q and (excess := 1 + len(series.lower) - len(series.upper)):
        term *= Pow(number(-1), k * excess) * Pow(q, Call("binomial", (k, number(2))) * excess)
    return term
