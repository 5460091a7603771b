"""The irreducible factors of a polynomial over any of the fields. A polynomial is a list, constant first."""

from collections.abc import Iterator, Sequence
from math import inf

from flint import fmpq_poly
from sympy import Add, Dummy, Mul, Poly, fraction

from symcradle.numbers.fields import RATIONALS, Element, Field, FunctionField, field_of

Coefficients = Sequence[Element]
_X = Dummy("x")


def irreducible_factors(
    field: Field, polynomial: Coefficients, most: float = inf
) -> list[tuple[Coefficients, int]]:
    """The monic factors whose degree is at most ``most``, each with its multiplicity.

    >>> from sympy import sqrt
    >>> field = field_of([sqrt(2)])
    >>> found = irreducible_factors(field, [field.constant(each) for each in (-2, 0, 1)])
    >>> sorted(field.to_sympy(factor[0]) for factor, _ in found)
    [-sqrt(2), sqrt(2)]
    """
    if field.extension is None:
        return [(each, power) for each, power in _norm_factors(field, polynomial) if len(each) <= most + 1]
    found = []
    for factor in _split(field, polynomial, most, 0):
        power = 0
        while not (parts := _divided(polynomial, factor))[1]:
            polynomial, power = parts[0], power + 1
        found.append((factor, power))
    return found


def _split(field: Field, polynomial: Coefficients, most: float, attempt: int) -> Iterator[Coefficients]:
    """Trager's method: a simple factor of the norm shares just one irreducible factor with the polynomial.

    Shifting the variable by multiples of the primitive element soon makes every factor of the norm simple.
    """
    assert field.extension is not None
    shift = field(field.extension.to_sympy(fmpq_poly([0, attempt])))
    moved = shifted(polynomial, shift) if attempt else polynomial
    for candidate, power in _norm_factors(field, moved):
        if len(candidate) - 1 > most * field.extension.modulus.degree():
            continue
        common = shifted(common_factor(field, moved, candidate), -shift)
        if power > 1 and len(common) > 2:
            yield from _split(field, common, most, attempt + 1)
        elif 1 < len(common) <= most + 1:
            yield common


def _norm_factors(field: Field, polynomial: Coefficients) -> list[tuple[Coefficients, int]]:
    """The factors of the product of all the conjugate polynomials, over the field without its radicals."""
    if field is RATIONALS:
        return [(_monic(each.coeffs()), power) for each, power in fmpq_poly(list(polynomial)).factor()[1]]
    larger = field_of([_X, *field.variables, *(field.extension.images if field.extension else ())])
    assert isinstance(larger, FunctionField)
    whole = Add(*(field.to_sympy(each) * _X**power for power, each in enumerate(polynomial)))
    numerator, _ = fraction(larger.to_sympy(larger.norm(larger(whole))))
    powers = (factor.as_base_exp() for factor in Mul.make_args(numerator) if factor.has(_X))
    return [
        (_monic([field(each) for each in Poly(base, _X).all_coeffs()[::-1]]), int(power))
        for base, power in powers
    ]


def _monic(polynomial: Coefficients) -> Coefficients:
    scale = 1 / polynomial[-1]
    return [each * scale for each in polynomial]


def _divided(polynomial: Coefficients, monic: Coefficients) -> tuple[Coefficients, Coefficients]:
    """The quotient and the remainder, which is empty if it is zero."""
    rest, quotient = list(polynomial), []
    while len(rest) >= len(monic):
        quotient.append(top := rest.pop())
        for place, each in enumerate(monic[:-1], len(rest) - len(monic) + 1):
            rest[place] -= top * each
    while rest and not rest[-1]:
        rest.pop()
    return quotient[::-1], rest


def common_factor(field: Field, polynomial: Coefficients, monic: Coefficients) -> Coefficients:
    """The monic gcd."""
    if field is RATIONALS:
        return fmpq_poly(list(polynomial)).gcd(fmpq_poly(list(monic))).coeffs()
    while rest := _divided(polynomial, monic)[1]:
        polynomial, monic = monic, _monic(rest)
    return monic


def shifted(polynomial: Coefficients, shift: Element) -> Coefficients:
    """p(x + shift)."""
    moved = list(polynomial)
    for stop in range(len(moved) - 1):
        for place in range(len(moved) - 2, stop - 1, -1):
            moved[place] += shift * moved[place + 1]
    return moved
