"""Exact values, each a rational number times integer powers of symbols and polynomials."""

from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple

Poly = dict[tuple[str, ...], Any]  # a sorted tuple of symbols -> its nonzero rational coefficient
Factor = str | frozenset  # a symbol, or the items of a Poly with coprime integer coefficients
MAX_POWER, MAX_BITS, MAX_NAME = 64, 500, 4000


class Unproved(Exception):
    """A step cannot be justified. The message says which."""


class Atom(str):
    """A symbol that stands for a Pochhammer symbol, a series or the like. Its name determines its value."""

    kind: str
    data: Any
    square: Any  # the Value of its square, or None


def atom(kind: str, name: Any, data: Any = None, square: Any = None) -> "Value":
    symbol = Atom(f"{kind}{name}")
    if len(symbol) > MAX_NAME:
        raise Unproved("a formula is too deep or too large")
    symbol.kind, symbol.data, symbol.square = kind, data, square
    return Value(1, {symbol: 1})


class Value(NamedTuple):
    number: Any  # an int or a Fraction
    factors: dict[Any, int]


ZERO, ONE = Value(0, {}), Value(1, {})


def require_small(*numbers: Any) -> None:
    """Steps are counted as if all cost the same, which they do only while numbers are short."""
    if any((abs(x.numerator) | x.denominator) >> MAX_BITS for x in numbers):
        raise Unproved("a number is too large")


def product(*powers: tuple[Value, int]) -> Value:
    """The product of value**power over the pairs. The caller answers for negative powers."""
    number: Any = 1
    factors: dict[Any, int] = {}
    for value, power in powers:
        if abs(power) > MAX_POWER:
            raise Unproved("an exponent is too large")
        if value.number != 1:
            number *= value.number**power if power >= 0 else Fraction(value.number) ** power
            require_small(number)
        for factor, exponent in value.factors.items():
            factors[factor] = factors.get(factor, 0) + exponent * power
    for factor, exponent in factors.items():
        if abs(exponent) > MAX_POWER:
            raise Unproved("an exponent is too large")
        if exponent not in (0, 1) and isinstance(factor, Atom) and factor.square:
            return product(
                (Value(number, factors | {factor: exponent % 2}), 1), (factor.square, exponent // 2)
            )
    return Value(number, {f: e for f, e in factors.items() if e}) if number else ZERO


def combine(*multiples: tuple[Any, Poly]) -> Poly:
    """The sum of number * poly over the pairs."""
    total: Poly = {}
    for number, poly in multiples:
        for monomial, coefficient in poly.items():
            total[monomial] = total.get(monomial, 0) + number * coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def plus(poly: Poly, number: Any) -> Poly:
    return combine((1, poly), (number, {(): 1}))


def times(left: Poly, right: Poly) -> Poly:
    total: Poly = {}
    for first, x in left.items():
        for second, y in right.items():
            monomial = tuple(sorted(first + second))
            total[monomial] = total.get(monomial, 0) + x * y
    return total


def as_poly(factor: Factor) -> Poly:
    return {(factor,): 1} if isinstance(factor, str) else dict(factor)


def as_value(poly: Poly) -> Value:
    """Take out the numerical content, so that proportional polynomials become the same factor."""
    if len(poly) < 2:
        monomial, number = next(iter(poly.items()), ((), 0))
        return Value(number, {symbol: monomial.count(symbol) for symbol in monomial})
    require_small(*poly.values())
    top = gcd(*(x.numerator for x in poly.values())) * (1 if poly[max(poly)] > 0 else -1)
    bottom = lcm(*(x.denominator for x in poly.values()))
    primitive = frozenset((m, x.numerator * bottom // x.denominator // top) for m, x in poly.items())
    return Value(top if bottom == 1 else Fraction(top, bottom), {primitive: 1})


def spelled(poly: Poly) -> str:
    """A polynomial as text. Different polynomials are spelled differently."""
    terms = ("*".join(m if m and x == 1 else (str(x), *m)) for m, x in sorted(poly.items(), reverse=True))
    return " + ".join(terms).replace("+ -", "- ").replace(" 1*", " ") or "0"
