"""A rational function that is built up by multiplication and is never expanded."""

from collections.abc import Mapping
from dataclasses import dataclass

from flint import fmpq
from sympy import Expr

from symcradle.numbers.fields import Element, FunctionField, product
from symcradle.numbers.text import rational


@dataclass(frozen=True)
class Factored:
    """``constant`` times powers of irreducible polynomials. The field must have no radicals.

    Only each multiplier is factored, which costs far less than to factor their product.

    >>> from symcradle.numbers.fields import field_of
    >>> from symcradle.symbols import c
    >>> field = field_of([c])
    >>> (Factored(field, fmpq(3), {}) * field(c**2 - 1) / field(c + 1)).to_sympy()
    -3*(1 - c)
    """

    field: FunctionField
    constant: fmpq
    powers: Mapping[Expr, int]

    def __mul__(self, other: Element) -> "Factored":
        return self._times(other, 1)

    def __truediv__(self, other: Element) -> "Factored":
        return self._times(other, -1)

    def times_square(self, root: Element) -> "Factored":
        return self._times(root, 2)

    def _times(self, other: Element, exponent: int) -> "Factored":
        constant, _, factors = self.field.factors(self.field.constant(0) + other)
        powers = dict(self.powers)
        for base, power in factors:
            powers[base] = powers.get(base, 0) + power * exponent
        kept = {base: power for base, power in powers.items() if power}
        return Factored(self.field, self.constant * constant**exponent, kept)

    def to_sympy(self) -> Expr:
        """What the field's ``to_sympy`` gives for the same value."""
        return product(rational(self.constant), self.powers.items() if self.constant else ())
