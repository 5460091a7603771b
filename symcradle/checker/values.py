"""Exact values, each a rational number times integer powers of symbols and polynomials."""

from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import cache, lru_cache
from itertools import filterfalse, groupby
from math import gcd, lcm
from operator import attrgetter
from typing import Any, TypeVar

from .terms import Term, Unproved, number_term, parse, product_term, sum_term

T = TypeVar("T")
Rational = int | Fraction
Poly = dict[tuple[str, ...], Any]  # a sorted tuple of symbols -> its nonzero rational coefficient
Factor = str | frozenset  # a symbol, or the items of a Poly with coprime integer coefficients
MAX_BITS, MAX_NAME = 400_000, 100_000
NUMERATOR, DENOMINATOR = attrgetter("numerator"), attrgetter("denominator")
_WORK: ContextVar[list[Any]] = ContextVar("work")  # the steps that remain, and the values found so far


class NoRule(Unproved):
    """The checker has no rule for this, or it is past a limit. That says nothing against the proof."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Unproved(fault)


@contextmanager
def budget(steps: int) -> Iterator[None]:
    """Work is counted and not timed, so that a certificate fares alike on every machine."""
    token = _WORK.set([steps, {}])
    try:
        yield
    except RecursionError:
        raise NoRule("it is nested too deeply") from None
    finally:
        _WORK.reset(token)


def spend(steps: int) -> None:
    left = _WORK.get()
    left[0] = rest = left[0] - steps if steps > 0 else left[0]
    if rest < 0:
        raise NoRule("it takes too many steps")


def remembered(key: Any, compute: Callable[..., T], *arguments: Any) -> T:
    """For a value that the key alone determines, whatever the case."""
    known = _WORK.get()[1]
    return found if (found := known.get(key)) is not None else known.setdefault(key, compute(*arguments))


class Atom(str):
    """A symbol that stands for a factorial, a power, a sum or the like.

    Its term determines its value. It hashes and sorts as the text of that term does, which is fast.
    """

    term: Term
    kind: str
    data: Any
    degree: int  # if it is more than 1, that power of the symbol is ``power``
    power: "Value"


class Value:
    """Every factor has a value wherever this is used, and one with a negative exponent is not 0 there."""

    __slots__ = ("_key", "factors", "number")

    def __init__(self, number: Any, factors: dict[Any, int] | None = None):
        self.number, self.factors = number, (number and factors) or {}
        self._key: tuple[Any, frozenset] | None = None

    def __bool__(self) -> bool:
        return bool(self.number)

    def __add__(self, other: "Value") -> "Value":
        return total((self, other))

    def __neg__(self) -> "Value":
        return Value(-self.number, self.factors)

    def __sub__(self, other: "Value") -> "Value":
        return total((self, -other))

    def __mul__(self, other: "Value") -> "Value":
        return product((self, other))

    def __truediv__(self, other: "Value") -> "Value":
        number = other.number if other.number in (1, -1) else Fraction(1, other.number)
        return product((self, Value(number, {factor: -e for factor, e in other.factors.items()})))

    def __pow__(self, power: int) -> "Value":
        if power == 1:
            return self
        if (number := self.number) != 1:
            if (size(number) - 1) * abs(power) > MAX_BITS:
                raise NoRule("a number is too large")
            number = (number if power >= 0 or number == -1 else Fraction(1, number)) ** abs(power)
        return product([Value(number, {factor: e * power for factor, e in self.factors.items()})])

    @property
    def key(self) -> tuple[Any, frozenset]:
        if self._key is None:
            self._key = (self.number, frozenset(self.factors.items()))
        return self._key


ZERO, ONE, MINUS = Value(0), Value(1), Value(-1)


def size(number: Rational) -> int:
    return (abs(number.numerator) | number.denominator).bit_length()


def atom(kind: str, term: Term, data: Any = None, power: tuple[int, Value] | None = None) -> Value:
    if len(symbol := Atom(term)) > MAX_NAME:
        raise NoRule("a formula is too large")
    symbol.term, symbol.kind, symbol.data = term, kind, data
    symbol.degree, symbol.power = power or (1, ZERO)
    return Value(1, {symbol: 1})


def product(values: Iterable[Value]) -> Value:
    number: Rational = 1
    factors: dict[Factor, int] = {}
    for value in values:
        if value.number != 1:
            number *= value.number
            if (bits := (abs(number.numerator) | number.denominator).bit_length()) > 255:
                spend((bits >> 8) ** 2)
        if not factors:
            factors.update(value.factors)
            continue
        for factor, exponent in value.factors.items():
            factors[factor] = factors.get(factor, 0) + exponent
    spend(10 + 2 * len(factors))
    number = number.numerator if number.denominator == 1 else number
    for factor, exponent in factors.items():
        if type(factor) is Atom and factor.degree > 1 and not 0 <= exponent < factor.degree:
            whole, rest = divmod(exponent, factor.degree)
            return Value(number, factors | {factor: rest}) * factor.power**whole
    return Value(number, {f: e for f, e in factors.items() if e} if 0 in factors.values() else factors)


def total(values: Iterable[Value]) -> Value:
    """Take out the common factors and multiply out what is left, with each atom as an unknown."""
    terms = [value for value in values if value.number]
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    return remembered(("total", *[term.key for term in terms]), added, terms)


def added(terms: list[Value]) -> Value:
    if all(list(term.factors.values()) in ([], [1]) for term in terms):
        return as_value(combine(*[(term.number, as_poly(next(iter(term.factors), ""))) for term in terms]))
    factors = {factor: 0 for term in terms for factor in term.factors}
    spend(len(factors) * len(terms))
    common = {factor: min(term.factors.get(factor, 0) for term in terms) for factor in factors}
    rests = [
        Value(x.number, {f: x.factors.get(f, 0) - e for f, e in common.items() if x.factors.get(f, 0) > e})
        for x in terms
    ]
    return as_value(expanded(*rests)) * Value(1, common)


def grouped(poly: Poly, unknowns: Container[str]) -> dict[tuple[str, ...], Poly]:
    """The coefficient of each product of the unknowns."""
    groups: dict[tuple[str, ...], Poly] = {}
    for monomial, x in poly.items():
        own, rest = (tuple(choose(unknowns.__contains__, monomial)) for choose in (filter, filterfalse))
        groups.setdefault(own, {})[rest] = x
    return groups


def expanded(*terms: Value) -> Poly:
    """The sum of values without denominators. For speed, the exponents of a monomial share one integer."""
    terms = tuple(map(roots_first, terms))
    polys = {factor: as_poly(factor) for term in terms for factor in term.factors}
    require(all(e > 0 for term in terms for e in term.factors.values()), "a polynomial is expected")
    degrees = {factor: max(map(len, poly)) for factor, poly in polys.items()}
    degree = max(sum(degrees[factor] * e for factor, e in term.factors.items()) for term in terms)
    spend(degree)
    symbols, width = sorted({x for poly in polys.values() for m in poly for x in m}), degree.bit_length()
    unit = {symbol: 1 << width * place for place, symbol in enumerate(symbols)}
    packed = {f: [(sum(map(unit.__getitem__, m)), k) for m, k in poly.items()] for f, poly in polys.items()}
    scale, whole = lcm(*(term.number.denominator for term in terms)), dict[int, int]()
    for term in terms:
        part = {0: int(term.number * scale)}
        for factor in sorted(term.factors, key=lambda each: len(packed[each])):
            for _ in range(term.factors[factor]):
                spend(len(part) * len(packed[factor]) * (1 + (size(next(iter(part.values()))) >> 10)))
                old, part = part, {}
                for first, x in packed[factor]:
                    for second, y in old.items():
                        part[first + second] = part.get(first + second, 0) + x * y
        for monomial, x in part.items():
            whole[monomial] = whole.get(monomial, 0) + x

    @cache
    def unpacked(monomial: int) -> tuple[str, ...]:
        if not monomial:
            return ()
        symbol = symbols[(monomial.bit_length() - 1) // width]
        exponent, rest = divmod(monomial, unit[symbol])
        return unpacked(rest) + (symbol,) * exponent

    spend(len(whole) * (len(symbols) + degree))
    poly = {unpacked(m): x if scale == 1 else Fraction(x, scale) for m, x in whole.items() if x}
    if any(m.count(x) >= x.degree for x in symbols if isinstance(x, Atom) and x.degree > 1 for m in poly):
        return expanded(*(product([as_value({m: x})]) for m, x in poly.items()))
    return poly


def roots_first(term: Value) -> Value:
    """With the factors that hold roots multiplied out, since conjugate ones leave none."""
    own = {f: e for f, e in term.factors.items() if not isinstance(f, str) and has_roots(f)}
    if not 1 < len(own) < len(term.factors) or min(own.values()) < 0:
        return term
    return Value(term.number, {f: e for f, e in term.factors.items() if f not in own}) * as_value(
        expanded(Value(1, own))
    )


def symbols_of(factor: Factor) -> set[str]:
    return {factor} if isinstance(factor, str) else {x for monomial, _ in factor for x in monomial}


def has_roots(factor: Factor) -> bool:
    return any(isinstance(each, Atom) and each.degree > 1 for each in symbols_of(factor))


def combine(*multiples: tuple[Rational, Poly]) -> Poly:
    """The sum of number * poly over the pairs."""
    found: Poly = {}
    for number, poly in multiples:
        spend((5 + len(poly)) * (1 if number == 1 else 1 + (size(number) >> 8)) ** 2)
        for monomial, x in poly.items():
            found[monomial] = found.get(monomial, 0) + number * x
    return {monomial: x.numerator if x.denominator == 1 else x for monomial, x in found.items() if x}


def as_poly(factor: Factor) -> Poly:
    return {(factor,) if factor else (): 1} if isinstance(factor, str) else dict(factor)


def as_value(poly: Poly) -> Value:
    """Take out the content and the common symbols, so that proportional polynomials become one factor."""
    first = next(iter(poly), ())
    if len(poly) < 2:
        return Value(poly.get(first, 0), {x: first.count(x) for x in first})
    shared = () if () in poly else [x for x in dict.fromkeys(first) if all(x in m for m in poly)]
    common = {x: min(monomial.count(x) for monomial in poly) for x in shared}
    spend(sum([(size(x) >> 8) ** 2 for x in poly.values() if type(x) is not int or x.bit_length() > 255]))
    for symbol, e in common.items():
        poly = {m[: m.index(symbol)] + m[m.index(symbol) + e :]: x for m, x in poly.items()}
    top = gcd(*map(NUMERATOR, poly.values())) * (1 if poly[max(poly)] > 0 else -1)
    bottom = lcm(*map(DENOMINATOR, poly.values()))
    if top != 1 or Fraction in map(type, poly.values()):
        poly = {m: x.numerator * bottom // x.denominator // top for m, x in poly.items()}
    return Value(top if bottom == 1 else Fraction(top, bottom), {**common, frozenset(poly.items()): 1})


def symbol_term(symbol: str) -> Term:
    return symbol.term if isinstance(symbol, Atom) else parse(symbol)


def poly_term(poly: Poly) -> Term:
    terms = []
    for monomial, x in sorted(poly.items(), key=lambda term: (-len(term[0]), term[0])):
        powers = [symbol_term(symbol) ** len(list(same)) for symbol, same in groupby(monomial)]
        term = product_term([number_term(abs(x)), *powers])
        terms.append(-term if x < 0 else term)
    return sum_term(terms)


@lru_cache(maxsize=4096)
def factor_term(factor: Factor) -> Term:
    return symbol_term(factor) if isinstance(factor, str) else poly_term(dict(factor))


def as_term(value: Value) -> Term:
    """Values that are built differently have different terms."""
    powers = [(factor_term(factor), e) for factor, e in value.factors.items()]
    powers.sort(key=lambda each: (each[1] < 0, str(each[0])))
    term = product_term([number_term(abs(value.number)), *(base**e for base, e in powers)])
    return -term if value.number < 0 else term


def written(value: Value) -> str:
    return str(as_term(value))
