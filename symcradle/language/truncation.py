"""[f(t)]_N, the power series of f up to t^N, written out as a sum of products of coefficients."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from symcradle.errors import InputError
from symcradle.language.integers import powers_in
from symcradle.language.linear_forms import LinearForm, split_off
from symcradle.language.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Mul,
    Name,
    Node,
    Number,
    Pow,
    Series,
    SumOrProduct,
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
    varying = sorted((x for x in factors if t.name in x.names), key=lambda x: isinstance(x, Series))
    coefficients = []
    while varying:
        coefficients.append(_coefficient(varying.pop(), t, varying))
    m = fresh(function.names | last.names, "mkrs")
    term = _convolved(coefficients, m, function.names | last.names | m.names) * Pow(t, m)
    return Mul(
        (*(each for each in factors if t.name not in each.names), SumOrProduct("Sum", m, ZERO, last, term))
    )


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
    return SumOrProduct("Sum", k, ZERO, m, last(k) * _convolved(others, m - k, taken | k.names))


def _coefficient(factor: Node, t: Name, others: list[Node]) -> Coefficient:
    """That of t^k in (1 + ct)^a, in e^(ct), or in a hypergeometric series."""
    base, exponent = factor.parts if isinstance(factor, Pow) else (factor, ONE)
    if isinstance(base, Pow):
        base, exponent = base.parts[0], base.parts[1] * exponent
    if isinstance(factor, Call) and factor.function == "exp" and (rate := _slope(factor.parts[0], t, 0)):
        return lambda k: Pow(rate, k) / Call("factorial", (k,))
    if t.name not in exponent.names and (b := _slope(base, t, 1)):
        return lambda k: Call("rf", (-exponent, k)) * Pow(-b, k) / Call("factorial", (k,))
    if isinstance(factor, Series) and factor.last is None and (found := _composed(factor, t, others)):
        return found
    raise InputError(f"a truncated series is read only for powers of 1 + c{t.name} and hypergeometric series")


def _composed(series: Series, t: Name, others: list[Node]) -> Coefficient | None:
    """The coefficients of a series whose argument is c t, or c t (1 + bt)^a.

    A power of the same 1 + bt is taken out of the other factors, which saves a sum.
    """
    powers = powers_in(series.argument)
    if powers.pop(t, None) != LinearForm.of(ONE) or t.name in replace(series, argument=ZERO).names:
        return None
    c = Mul((ONE, *(Pow(base, e.node) for base, e in powers.items() if t.name not in base.names)))
    match [(base, e.node) for base, e in powers.items() if t.name in Add((base, e.node)).names]:
        case []:
            return lambda k: _series_term(series, k) * Pow(c, k)
        case [(base, Number() as a)]:
            sign = -1 if _slope(base, t, -1) else 1  # as in t/(t - 1)
            i = fresh(Add((series, *others)).names | frozenset("mkrs"), "iu")
            alike = [
                x
                for x in others
                if isinstance(x, Pow) and LinearForm.of(x.base) == LinearForm.of(base) * sign
            ]
            others[:] = [each for each in others if each not in alike]
            inner = _coefficient(Pow(base * sign, Add((a * i, *(x.exponent for x in alike)))), t, [])
            term = _series_term(series, i) * Pow(c * Pow(number(sign), a), i)
            return lambda k: SumOrProduct("Sum", i, ZERO, k, term * inner(k - i))
    return None


def _slope(node: Node, t: Name, constant: int) -> Node | None:
    """The c for which the node is constant + c t."""
    slope, rest = split_off(node, t) or (None, None)
    return slope if LinearForm.of(rest or ZERO).value == constant else None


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
