"""Real algebraic numbers, as polynomials in one primitive element."""

from collections.abc import Sequence
from math import lcm, prod

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly
from sympy import (
    Add,
    AlgebraicNumber,
    Dummy,
    Expr,
    Mul,
    Pow,
    Rational,
    S,
    cos,
    expand,
    pi,
    primitive_element,
    sin,
    to_number_field,
)

from symcradle.numbers.ratfunc import Arithmetic, Operand
from symcradle.numbers.text import brief, rational
from symcradle.runtime.limits import require_within


class Algebraic(Arithmetic):
    """A polynomial in a root of the irreducible ``modulus``. It mixes with ``int`` and ``fmpq``."""

    __slots__ = ("modulus", "poly")

    def __init__(self, poly: fmpq_poly, modulus: fmpq_poly):
        """``poly`` has a lower degree than ``modulus``."""
        self.poly, self.modulus = poly, modulus

    def __add__(self, other: Operand) -> "Algebraic":
        return Algebraic(self.poly + (other.poly if isinstance(other, Algebraic) else other), self.modulus)

    def __mul__(self, other: Operand) -> "Algebraic":
        if isinstance(other, Algebraic):
            return Algebraic(self.poly * other.poly % self.modulus, self.modulus)
        return Algebraic(self.poly * other, self.modulus)

    def __sub__(self, other: Operand) -> "Algebraic":
        return Algebraic(self.poly - (other.poly if isinstance(other, Algebraic) else other), self.modulus)

    def inverse(self) -> "Algebraic":
        if not self:
            raise ZeroDivisionError("division by an algebraic number that is zero")
        return Algebraic(self.poly.xgcd(self.modulus)[1], self.modulus)

    def __pow__(self, power: int) -> "Algebraic":
        if power < 0:
            return self.inverse() ** -power
        if power == 0:
            return self * 0 + 1
        half = self ** (power // 2)
        return half * half * (self if power % 2 else 1)

    def __bool__(self) -> bool:
        return not self.poly.is_zero()


class Extension:
    """The rationals with some algebraic numbers adjoined."""

    def __init__(self, generators: Sequence[Expr]):
        names = ", ".join(map(brief, generators[:4]))
        require_within("degree", _degree_bound(generators), f"the degree of the field of {names}")
        # SymPy is slow with many generators, and all the cosines are polynomials in one of them.
        turns = {each: _turn(each) for each in generators if isinstance(each, cos | sin)}
        parts = lcm(*(turn.q for turn in turns.values()))
        if len(turns) > 1:
            generators = [cos(pi / parts), *(each for each in generators if each not in turns)]
        minimal, multiples, images = primitive_element(generators, Dummy(), ex=True, polys=True)
        self.modulus = _flint_poly(minimal.all_coeffs())
        self.images = {
            generator: self.reduced(_flint_poly(image))
            for generator, image in zip(generators, images, strict=True)
        }
        for wave, turn in turns.items() if len(turns) > 1 else ():
            chebyshev = fmpq_poly(fmpz_poly.chebyshev_t(int(turn * parts) % (2 * parts)))
            self.images[wave] = self.reduced(chebyshev(_flint_poly(images[0])))
        root = Add(*(multiple * generator for multiple, generator in zip(multiples, generators, strict=True)))
        self._root = AlgebraicNumber((minimal, root))
        self._products: dict[Expr, Algebraic] = {}
        self._powers = [S.One]
        for _ in range(1, self.modulus.degree()):
            self._powers.append(expand(self._powers[-1] * root))

    def reduced(self, poly: fmpq_poly) -> Algebraic:
        return Algebraic(poly % self.modulus, self.modulus)

    def element(self, radicals: Sequence[Expr]) -> Algebraic:
        """A product of radicals. SymPy may have regrouped the generators, as sqrt(2) sqrt(3) into sqrt(6)."""
        if all(radical in self.images for radical in radicals):
            return prod(self.images[radical] for radical in radicals)  # type: ignore[return-value]
        product = Mul(*radicals)
        if product not in self._products:
            coefficients = to_number_field(product, self._root).coeffs()
            self._products[product] = self.reduced(_flint_poly(coefficients))
        return self._products[product]

    def to_sympy(self, poly: fmpq_poly) -> Expr:
        """A polynomial in the primitive element, as a sum of multiples of radicals."""
        terms = zip((poly % self.modulus).coeffs(), self._powers, strict=False)
        return Add(*(rational(coefficient) * power for coefficient, power in terms))


def _flint_poly(highest_first: Sequence[Rational]) -> fmpq_poly:
    return fmpq_poly([fmpq(int(each.numerator), int(each.denominator)) for each in reversed(highest_first)])


def _turn(wave: Expr) -> Expr:
    """The r for which a cosine or a sine is cos(pi r)."""
    return wave.args[0] / pi - (S.Half if isinstance(wave, sin) else 0)


def _degree_bound(generators: Sequence[Expr]) -> int:
    """A quick upper bound on the degree of the field, which is exact for square roots of integers."""
    roots = {(node.base, node.exp.q) for g in generators for node in g.atoms(Pow) if node.exp.is_Rational}
    waves = {node for g in generators for node in g.atoms(cos, sin)}
    order = 2 * lcm(*(_turn(node).q for node in waves))
    independent: list[int] = [1]  # the square roots of integers found so far, with all their products
    bound = max(1, int(fmpz(order).euler_phi()) // 2) if order < 2**32 else order  # that of cos(2 pi/order)
    for base, index in roots:
        if index != 2 or not base.is_Integer:
            bound *= index
        elif len(independent) < 2**12 and not any(fmpz(base.p * each).is_square() for each in independent):
            independent += [base.p * each for each in independent]
    return bound * len(independent)
