"""Recognise conditions on symbols that no real values meet."""

from functools import lru_cache
from itertools import pairwise
from math import prod

from flint import fmpq, fmpq_poly
from sympy import Dummy, Expr, Poly, Symbol

from symcradle.numbers.signs import sign

# Past this degree, or these bits in a coefficient, the roots may take long to separate.
_DEGREE, _BITS = 12, 200


def never_positive(*values: Expr) -> bool:
    """Whether it is known that no real values of the symbols make all of these positive.

    It is known for rational functions of one symbol with low degree and short rational coefficients.

    >>> from sympy.abc import x
    >>> never_positive(x, 1 - x), never_positive(x, 1 - x - 1/x)
    (False, True)
    """
    return any(sign(value) in (0, -1) for value in values) or _exclude_each_other(
        tuple(value for value in values if value.free_symbols)
    )


def never_zero_or_positive(*values: Expr) -> bool:
    """Like ``never_positive``, for values that may also be exactly zero, as a wall spring may."""
    return never_positive(*(value for value in values if sign(value) != 0))


@lru_cache(maxsize=256)
def _exclude_each_other(values: tuple[Expr, ...]) -> bool:
    real = {symbol: Dummy(real=True) for value in values for symbol in value.free_symbols}
    if any(value.xreplace(real).is_nonpositive for value in values):
        return True
    for symbol in real:
        found = (_of_same_sign(value, symbol) for value in values if value.free_symbols == {symbol})
        rules = [rule for rule in found if rule is not None]
        if rules and not any(all(rule(point) > 0 for rule in rules) for point in _between_roots(prod(rules))):
            return True
    return False


def _of_same_sign(value: Expr, symbol: Symbol) -> fmpq_poly | None:
    """The numerator times the denominator, if that is a small polynomial over the rationals."""
    if not value.is_rational_function(symbol) or _degree(value) > _DEGREE:
        return None
    coefficients = Poly(prod(value.as_numer_denom()), symbol).all_coeffs()[::-1]
    if all(k.is_Rational and (k.p * k.q).bit_length() <= _BITS for k in coefficients):
        return fmpq_poly([fmpq(k.p, k.q) for k in coefficients])
    return None


def _between_roots(polynomial: fmpq_poly) -> list[fmpq]:
    """A point in each interval that the real roots leave. FLINT encloses these in disjoint balls."""
    roots = (root.real for root, _ in polynomial.numer().complex_roots() if root.imag.is_zero())
    ends = sorted(root.mid().fmpq() + side * root.rad().fmpq() for root in roots for side in (-1, 1))
    if not ends:
        return [fmpq(0)]
    return [ends[0] - 1, *((low + high) / 2 for low, high in pairwise(ends)), ends[-1] + 1]


def _degree(value: Expr) -> int:
    """A bound on the degrees of the numerator and the denominator, found without multiplying out."""
    if value.is_Pow and value.exp.is_Integer:
        return abs(int(value.exp)) * _degree(value.base)
    return sum(map(_degree, value.args), int(value.is_Symbol))
