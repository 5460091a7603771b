"""The roots of quadratics and biquadratics, and exact arithmetic with them."""

from collections.abc import Sequence
from functools import lru_cache

from sympy import Expr, I, S, factor_terms, together

from symcradle.numbers.factoring import Coefficients, irreducible_factors, shifted
from symcradle.numbers.fields import RATIONALS, Element, Field
from symcradle.numbers.ratfunc import Arithmetic
from symcradle.numbers.roots import square_root, without_abs
from symcradle.numbers.signs import sign


class Surd(Arithmetic):
    """a + b sqrt(d), with a, b and d in a field or all surds themselves.

    It mixes with a surd of the very same d, and with anything simpler that stands on its right.
    """

    __slots__ = ("a", "b", "d")

    def __init__(self, a: Element, b: Element, d: Element):
        self.a, self.b, self.d = a, b, d

    def _is_like(self, other: Element) -> bool:
        return isinstance(other, Surd) and other.d is self.d

    def __add__(self, other: Element) -> "Surd":
        if self._is_like(other):
            return Surd(self.a + other.a, self.b + other.b, self.d)
        return Surd(self.a + other, self.b, self.d)

    def __mul__(self, other: Element) -> "Surd":
        a, b, d = self.a, self.b, self.d
        if self._is_like(other):
            return Surd(a * other.a + b * other.b * d, a * other.b + b * other.a, d)
        return Surd(a * other, b * other, d)

    def inverse(self) -> "Surd":
        return Surd(self.a, -self.b, self.d) * (1 / (self.a * self.a - self.b * self.b * self.d))


def roots_of(factor: Coefficients) -> list[Element]:
    """The roots of a monic polynomial that is linear, quadratic, or biquadratic about their mean."""
    degree, one = len(factor) - 1, factor[-1]
    if degree not in (1, 2, 4):
        return []
    mean = -factor[-2] / degree
    if degree == 1:
        return [mean]
    centred = shifted(factor, mean)
    if degree == 2:
        return [Surd(mean, side * one, -centred[0]) for side in (-1, 1)]
    squares = [] if centred[1] else roots_of(centred[::2])
    return [Surd(z * 0 + mean, z * 0 + side, z) for z in squares for side in (-1, 1)]


def closed_roots(field: Field, polynomial: Coefficients) -> list[Element]:
    """Those roots of a monic polynomial without repeated ones that ``roots_of`` finds in its factors."""
    degree, unit = len(polynomial) - 1, field.constant(1)
    trace = -polynomial[-2]
    if trace and field.as_rational(trace) is None:  # a mere unit is divided out, which spares slow factoring
        scaled = [field.as_rational(x / trace ** (degree - power)) for power, x in enumerate(polynomial)]
        if all(each is not None for each in scaled):
            factors = [[unit * x for x in each] for each, _ in irreducible_factors(RATIONALS, scaled, 4)]
            return [root * trace for each in factors for root in roots_of(each)]
    return [root for each, _ in irreducible_factors(field, polynomial, 4) for root in roots_of(each)]


def value_at(polynomial: Sequence[Element], point: Element) -> Element:
    """By Horner's rule, at a field element or a surd."""
    value = point * 0
    for each in reversed(polynomial):
        value = value * point + each
    return value


def in_radicals(field: Field, value: Element) -> Expr:
    """A field element or a surd as a SymPy value. One d is always given the same square root."""
    found = _written(field, value)
    return factor_terms(together(found)) if isinstance(value, Surd) and found.free_symbols else found


def _written(field: Field, value: Element) -> Expr:
    if not isinstance(value, Surd):
        return field.to_sympy(value)
    return _written(field, value.a) + _written(field, value.b) * _either_root(_written(field, value.d))


@lru_cache(maxsize=64)
def _either_root(value: Expr) -> Expr:
    """One of the two square roots. That of a number has radicals of positive numbers only."""
    if value.free_symbols:
        return without_abs(square_root(value))
    real, imaginary = parts_of(value)
    if imaginary == 0:
        return I * square_root(-real) if sign(real) == -1 else square_root(value)
    size = square_root((real**2 + imaginary**2).expand())
    return square_root((size + real) / 2) + I * sign(imaginary) * square_root((size - real) / 2)


def parts_of(value: Expr) -> tuple[Expr, Expr]:
    """The real and the imaginary part of a number from ``in_radicals``."""
    real = value.xreplace({I: S.Zero})
    return real, value.xreplace({I: S.One}) - real
