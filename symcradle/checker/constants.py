"""Constants that are built from π, roots, cosines and Γ: their signs, and whether an algebraic one is 0.

A constant is enclosed in a disc, in exact integer arithmetic. That gives its sign. It also shows that an
algebraic integer is 0, as one of degree d with conjugates of size at most M is else at least 1/M^(d - 1).
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count
from math import gcd, lcm, prod
from typing import NamedTuple

from .terms import Term
from .values import (
    MINUS,
    Atom,
    Factor,
    NoRule,
    Poly,
    Value,
    as_poly,
    as_value,
    atom,
    expanded,
    grouped,
    has_roots,
    product,
    remembered,
    spend,
    symbols_of,
    total,
)

IMAGINARY = atom("exp_i", Term("I()"), power=(2, MINUS))
PARTS = 12  # angles are counted in twelfths
ALGEBRAIC = ("root", "radical", "cosine")  # kinds of symbols
PRECISIONS = (64, 512, 4096)  # bits


class Disc(NamedTuple):
    """The centre and the radius, in units of 2^-bits."""

    real: int
    imaginary: int
    radius: int

    @property
    def size(self) -> int:
        return abs(self.real) + abs(self.imaginary) + self.radius

    @property
    def misses_zero(self) -> bool:
        return max(abs(self.real), abs(self.imaginary)) > self.radius

    def plus(self, other: "Disc") -> "Disc":
        return Disc(*(x + y for x, y in zip(self, other, strict=True)))

    def times(self, other: "Disc", bits: int) -> "Disc":
        spend(10 + (bits >> 8) ** 2 // 4)
        (a, b, r), (c, d, s) = self, other
        return Disc(
            a * c - b * d >> bits, a * d + b * c >> bits, (self.size * s + other.size * r >> bits) + 3
        )

    def scaled(self, number: Fraction | int) -> "Disc":
        top, bottom = number.numerator, number.denominator
        return Disc(
            self.real * top // bottom, self.imaginary * top // bottom, self.radius * abs(top) // bottom + 3
        )


@cache
def pi_disc(bits: int) -> Disc:
    """By Machin's formula. Each term is rounded by less than a unit."""
    found = 0
    for times, m in ((16, 5), (-4, 239)):
        power, k = (1 << bits) // m, 0
        while power:
            found += times * (-1) ** k * (power // (2 * k + 1))
            power, k = power // m**2, k + 1
    return Disc(found, 0, 20 * bits)


def exp_i_disc(angle: Disc, bits: int) -> Disc:
    """By Taylor's series. Once each term is at most half the one before, the rest is at most the last."""
    found = term = Disc(1 << bits, 0, 0)
    z = Disc(-angle.imaginary, angle.real, angle.radius)
    for k in count(1):
        found = found.plus(term := term.times(z, bits).scaled(Fraction(1, k)))
        if k << bits > 2 * z.size and term.size < 100:
            break
    return found.plus(Disc(0, 0, term.size))


def gamma_disc(x: Fraction, bits: int) -> Disc:
    """For 0 < x < 1, Γ(x) is m^x e^-m Σ m^k/(x)_(k+1), plus less than e^-m. Here m is the number of bits."""
    spend(bits**2 // 8 + bits * x.denominator)
    sums = []
    for start, first in ((x, 1 / x), (Fraction(0), Fraction(1))):
        found = term = Disc(1 << bits, 0, 0).scaled(first)
        for k in range(1, 6 * bits):
            found = found.plus(term := term.scaled(bits / (start + k)))
        sums.append(found.plus(Disc(0, 0, term.size)))
    (above, _, r), (below, _, s) = sums
    power = integer_root(bits**x.numerator << bits * x.denominator, x.denominator)
    low, high = power * (above - r) // (below + s), (power + 1) * (above + r) // (below - s) + 2
    return Disc(low, 0, high - low)


def integer_root(number: int, degree: int) -> int:
    """Rounded down, by Newton's method from above."""
    root = 1 << number.bit_length() // degree + 1
    while root and root**degree > number:
        spend(10 + (number.bit_length() >> 8) ** 2)
        root = ((degree - 1) * root + number // root ** (degree - 1)) // degree
    return root


def within(symbol: str) -> Value | None:
    """The radicand of a root, or the angle of exp(i angle)."""
    if not isinstance(symbol, Atom) or symbol.kind not in ("root", "radical", "exp_i", "fine exp_i"):
        return None
    return symbol.data * Value(Fraction(1, PARTS)) if symbol.kind == "exp_i" and symbol.data else symbol.data


def ingredients(factor: Factor) -> set[str]:
    """Its symbols, and those within them."""
    inner = (f for symbol in symbols_of(factor) if (value := within(symbol)) for f in value.factors)
    return symbols_of(factor).union(*map(ingredients, inner))


@lru_cache(maxsize=4096)
def is_constant(factor: Factor) -> bool:
    return all(
        x.kind in (*ALGEBRAIC, "exp_i", "fine exp_i") or (x.kind == "gamma" and not x.data.slopes)
        if isinstance(x, Atom)
        else x == "pi"
        for x in ingredients(factor)
    )


@lru_cache(maxsize=4096)
def is_algebraic(factor: Factor) -> bool:
    """Whether it is a polynomial in real roots and in the numbers 2 cos(rπ), and so an algebraic integer."""
    return all(isinstance(x, Atom) and x.kind in ALGEBRAIC for x in ingredients(factor))


def disc_of(value: Value, bits: int) -> Disc:
    """A divisor counts as its conjugate, which keeps the direction of the value but not its size."""
    found = Disc(1 << bits, 0, 0)
    for factor, exponent in value.factors.items():
        disc = remembered(("disc", factor, bits), factor_disc, factor, bits)
        for _ in range(abs(exponent)):
            found = found.times(disc if exponent > 0 else disc._replace(imaginary=-disc.imaginary), bits)
    return found.scaled(value.number)


def factor_disc(factor: Factor, bits: int) -> Disc:
    if not isinstance(factor, str):
        terms = [disc_of(as_value({monomial: x}), bits) for monomial, x in factor]
        return Disc(*map(sum, zip(*terms, strict=True)))
    if not isinstance(factor, Atom) or factor.kind == "cosine":
        spend(bits * (bits >> 8))
        if not isinstance(factor, Atom):
            return pi_disc(bits)
        return exp_i_disc(pi_disc(bits).scaled(factor.data), bits)._replace(imaginary=0).scaled(2)
    if factor.kind == "gamma":
        return gamma_disc(factor.data.constant, bits)
    if (inner := within(factor)) is None:
        return Disc(0, 1 << bits, 0)
    if not all(isinstance(f, Atom) and "exp_i" in f.kind for f, e in inner.factors.items() if e < 0):
        raise NoRule("an angle has an irrational divisor")
    disc = disc_of(inner, bits)
    if factor.kind not in ("root", "radical"):
        return exp_i_disc(disc, bits)
    spend(shift := bits * (factor.degree - 1))
    low, high = (
        integer_root(max(disc.real + way * disc.radius, 0) << shift, factor.degree) for way in (-1, 1)
    )
    return Disc(low, 0, high + 1 - low)


def conjugates_bound(factor: Factor) -> int:
    """No conjugate of an algebraic factor is larger. A radicand is an integer, or a factor up to its sign."""
    if not isinstance(factor, str):
        return sum(abs(x) * prod(map(conjugates_bound, monomial)) for monomial, x in factor)
    if not isinstance(factor, Atom) or (inner := within(factor)) is None:
        return 2
    return integer_root(abs(inner.number) * prod(map(conjugates_bound, inner.factors)), factor.degree) + 1


def vanishes(factor: Factor) -> bool:
    """True only if it is an algebraic integer that is 0."""
    if isinstance(factor, str) or not is_algebraic(factor):
        return False
    atoms = [each for each in ingredients(factor) if isinstance(each, Atom)]
    order = 2 * lcm(*(each.data.denominator for each in atoms if each.kind == "cosine"))
    spend(order)  # the cosines lie in the real field of the roots of unity of this order
    degree = sum(gcd(x, order) == 1 for x in range(order // 2 + 1)) * prod(each.degree for each in atoms)
    gap, bits = (degree - 1) * conjugates_bound(factor).bit_length(), PRECISIONS[0]
    while not (disc := disc_of(Value(1, {factor: 1}), bits)).misses_zero:
        if disc.size.bit_length() + gap < bits:
            return True
        spend(bits := max(2 * bits, gap + 200))
    return False


def is_apart_from_zero(factor: Factor) -> bool:
    return any(disc_of(Value(1, {factor: 1}), bits).misses_zero for bits in PRECISIONS)


def is_wave(factor: Factor) -> bool:
    """Whether it is a constant that need not be real."""
    return is_constant(factor) and any(isinstance(x, Atom) and "exp_i" in x.kind for x in symbols_of(factor))


def constant_sign(value: Value) -> int:
    value = Value((value.number > 0) - (value.number < 0), value.factors)
    if not value.factors or any(map(vanishes, value.factors)):
        return 0 if value.factors else value.number
    if any(map(is_wave, value.factors)) and not is_null([value, -conjugate(value)]):
        raise NoRule("the sign of a number that is not real is needed")
    for bits in PRECISIONS:
        if abs((disc := disc_of(value, bits)).real) > disc.radius:
            return 1 if disc.real > 0 else -1
    raise NoRule("a number is too near to 0 for its sign to be found")


def constant_floor(value: Value) -> int:
    """The quotient of the centres is a guess, which two signs confirm."""
    below = Value(1, {factor: -e for factor, e in value.factors.items() if e < 0})
    top, bottom = (disc_of(each, PRECISIONS[1]) for each in (value * below, below))
    square = bottom.real**2 + bottom.imaginary**2 or 1
    near = round(Fraction(top.real * bottom.real + top.imaginary * bottom.imaginary, square))
    low = near - (constant_sign(value - Value(near)) < 0)
    if constant_sign(value - Value(low)) < 0 or constant_sign(Value(low + 1) - value) <= 0:
        raise NoRule("the integer part of a number is not found")
    return low


def conjugate(value: Value) -> Value:
    """Of a constant. Each of its symbols is real or lies on the unit circle."""

    def mirrored(symbol: str) -> Value:
        return Value(1, {symbol: 1}) ** (-1 if isinstance(symbol, Atom) and "exp_i" in symbol.kind else 1)

    factors = (
        total(product([Value(x), *map(mirrored, monomial)]) for monomial, x in as_poly(factor).items()) ** e
        for factor, e in value.factors.items()
    )
    return product([Value(value.number), *factors])


def is_null(values: list[Value]) -> bool:
    """Whether they add up to 0. Open sums are unknowns, so each product of them must cancel alone."""
    groups: dict[tuple[str, ...], list[Value]] = {}
    for value in values:
        terms: list[tuple[tuple[str, ...], Value]] = [((), value)]
        for factor, exponent in value.factors.items():
            if not (unknowns := {x for x in symbols_of(factor) if isinstance(x, Atom) and x.kind == "sum"}):
                continue
            if exponent < 0:
                return cancel(values)
            parts = grouped(as_poly(factor), unknowns).items()
            shares = [(sums, as_value(poly) / Value(1, {factor: 1})) for sums, poly in parts]
            for _ in range(exponent):
                spend(len(terms) * len(shares))
                terms = [((*old, *new), term * share) for old, term in terms for new, share in shares]
        for sums, term in terms:
            groups.setdefault(tuple(sorted(sums)), []).append(term)
    return all(map(cancel, groups.values()))


def cancel(values: list[Value]) -> bool:
    """Factors with roots in them may have the product 0, as 1 + (-1)^n and 1 - (-1)^n do."""
    if not (rest := total(values)):
        return True
    symbols = {x for factor in rest.factors for x in symbols_of(factor)}
    others = {x for x in symbols if not is_algebraic(x)}
    own = {f: e for f, e in rest.factors.items() if e > 0 and (has_roots(f) or not symbols_of(f) <= others)}
    coefficients: Iterable[Poly] = grouped(expanded(Value(1, own)), others).values()
    return all(any(map(vanishes, as_value(each).factors)) for each in coefficients)
