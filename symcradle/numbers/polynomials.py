"""Polynomials in one variable over any of the fields, with the interface of FLINT's ``fmpq_poly``."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from flint import arb_poly, fmpq_poly

from symcradle.numbers.balls import BallField
from symcradle.numbers.fields import RATIONALS, Element, Field

Polynomial = Any


class _Dense:
    """A list of coefficients, the constant first."""

    __hash__ = None  # type: ignore[assignment]

    def __init__(self, coefficients: Sequence[Element]):
        self._coefficients = list(coefficients)
        while len(self._coefficients) > 1 and not self._coefficients[-1]:
            self._coefficients.pop()

    def coeffs(self) -> list[Element]:
        return self._coefficients

    def degree(self) -> int:
        return len(self._coefficients) - 1

    def __getitem__(self, power: int) -> Element:
        return self._coefficients[power] if 0 <= power <= self.degree() else self._coefficients[0] * 0

    def __add__(self, other: "_Dense") -> "_Dense":
        return _Dense([p + q for p, q in zip_longest(self.coeffs(), other.coeffs(), fillvalue=0)])

    def __sub__(self, other: "_Dense") -> "_Dense":
        return _Dense([p - q for p, q in zip_longest(self.coeffs(), other.coeffs(), fillvalue=0)])

    def __mul__(self, other: Any) -> "_Dense":
        if not isinstance(other, _Dense):
            return _Dense([p * other for p in self.coeffs()])
        product: list[Element] = [None] * (self.degree() + other.degree() + 1)
        for shift, q in enumerate(other.coeffs()):
            for power, p in enumerate(self.coeffs(), shift):
                product[power] = p * q if product[power] is None else product[power] + p * q
        return _Dense(product)

    def __eq__(self, other: Any) -> bool:
        return self.coeffs() == other.coeffs()


def polynomial(field: Field, *coefficients: Any) -> Polynomial:
    """The polynomial with these coefficients, the constant first."""
    if field is RATIONALS:
        return fmpq_poly(list(coefficients))
    if isinstance(field, BallField):
        return arb_poly(list(coefficients))
    return _Dense([field.constant(each) if isinstance(each, int) else each for each in coefficients])


def with_roots(field: Field, roots: Sequence[Element]) -> Polynomial:
    """The product of x - root."""
    if field is RATIONALS and len(roots) > 8:  # FLINT multiplies balanced halves in nearly linear time
        half = len(roots) // 2
        return with_roots(field, roots[:half]) * with_roots(field, roots[half:])
    product = polynomial(field, 1)
    for root in roots:
        product *= polynomial(field, -root, 1)
    return product
