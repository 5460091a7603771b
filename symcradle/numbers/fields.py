"""Exact fields on FLINT: the rationals, number fields, and rational functions of symbols and pi.

``field(value)`` takes a SymPy value in and ``field.to_sympy`` takes an element out. Elements have the
usual operators, mix with ``int``, and are false exactly when they are zero.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz
from flint.utils.flint_exceptions import DomainError
from sympy import Add, Expr, Mul, Rational, S, cos, default_sort_key, sin

from symcradle.errors import InputError
from symcradle.numbers.numberfield import Algebraic, Extension
from symcradle.numbers.ratfunc import RatFunc
from symcradle.numbers.text import brief, rational
from symcradle.runtime.progress import track

Element = Any


class Field:
    """The rationals, and the base of the larger fields."""

    variables: tuple[Expr, ...] = ()
    extension: Extension | None = None

    def __call__(self, value: Expr) -> Element:
        if value.is_Rational:
            return self.constant(fmpq(value.p, value.q))
        if value.is_Add:
            return sum(map(self, value.args))
        if radicals := [each for each in Mul.make_args(value) if self.extension and _is_radical(each)]:
            rest = (each for each in Mul.make_args(value) if each not in radicals)
            return prod(map(self, rest), start=self.embed(self.extension.element(radicals)))  # type: ignore[union-attr]
        if value.is_Mul:
            return prod(map(self, value.args))
        if value.is_Pow and value.exp.is_Integer:
            base = self(value.base)
            if value.exp < 0 and not base:
                raise InputError(f"{brief(value)} divides by zero")
            return base ** int(value.exp)
        return self.generator(value)

    def __contains__(self, value: Expr) -> bool:
        extra = self.extension.images if self.extension else ()
        return all(leaf in self.variables or leaf in extra for leaf in leaves_of(value))

    def constant(self, value: fmpq | int) -> Element:
        return fmpq(value)

    def embed(self, number: Algebraic) -> Element:
        return number

    def generator(self, value: Expr) -> Element:
        raise KeyError(value)

    def to_sympy(self, element: Element) -> Expr:
        return rational(element)

    def as_rational(self, element: Element) -> fmpq | None:
        """The element, if it is a rational number."""
        return element


class NumberField(Field):
    """A real number field."""

    extension: Extension

    def __init__(self, extension: Extension):
        self.extension = extension

    def constant(self, value: fmpq | int) -> Algebraic:
        return Algebraic(fmpq_poly([value]), self.extension.modulus)

    def to_sympy(self, element: Algebraic) -> Expr:
        return self.extension.to_sympy(element.poly)

    def as_rational(self, element: Algebraic) -> fmpq | None:
        return element.poly[0] if element.poly.degree() < 1 else None


class FunctionField(Field):
    """Rational functions of ``variables``, with rational or algebraic coefficients.

    FLINT's variables are the primitive element and then ``variables``.
    """

    def __init__(self, variables: Sequence[Expr], extension: Extension | None = None):
        self.variables, self.extension = tuple(variables), extension
        self.context = fmpq_mpoly_ctx.get(("v", len(variables) + 1), "lex")
        self._modulus = self._in_root(extension.modulus) if extension else None
        # Factors are written to be positive here, which prefers 1 - c to c - 1, and c - a to a - c.
        self._sample = [fmpq(place, len(variables) + 1) for place in range(len(variables) + 1)]
        self._probe = [fmpq(10**9 + 7 * 31**place) for place in range(len(variables) + 1)]
        self._written: dict[str, Expr] = {}
        self._recent: dict[str, tuple[fmpq_mpoly, fmpz]] = {}

    def _in_root(self, poly: fmpq_poly) -> fmpq_mpoly:
        root = self.context.gen(0)
        return sum((each * root**power for power, each in enumerate(poly.coeffs())), self.context.constant(0))

    def wrap(self, poly: fmpq_mpoly) -> RatFunc:
        return RatFunc(poly, None, self._modulus)

    def embed(self, number: Algebraic) -> RatFunc:
        return self.wrap(self._in_root(number.poly))

    def constant(self, value: fmpq | int) -> RatFunc:
        return self.wrap(self.context.constant(value))

    def generator(self, value: Expr) -> RatFunc:
        return self.wrap(self.context.gen(self.variables.index(value) + 1))

    def as_rational(self, element: RatFunc) -> fmpq | None:
        num, den = self._reduced(element.num), self._reduced(element.den)
        if num.is_zero():
            return fmpq(0)
        ratio = num.leading_coefficient() / den.leading_coefficient()
        return ratio if num == den * ratio else None

    def to_sympy(self, element: RatFunc) -> Expr:
        """The element as a product of powers of its factors."""
        if (number := self.as_rational(element)) is not None:
            return rational(number)
        constant, algebraic, powers = self.factors(element)
        if self.extension and algebraic is not None:
            return product(self.extension.to_sympy(algebraic.poly * constant), powers)
        return product(rational(constant), powers)

    def factors(self, element: RatFunc) -> tuple[fmpq, Algebraic | None, list[tuple[Expr, int]]]:
        """A rational, an algebraic number if the field has any, and the other factors with their powers."""
        constant, factors = fmpq(1), []
        algebraic = NumberField(self.extension).constant(1) if self.extension else None
        for poly, direction in ((element.num, 1), (element.den, -1)):
            content, found = self._factor(poly)
            constant *= content**direction
            for factor, power in found:
                if algebraic is not None and not any(factor.degrees()[1:]):
                    (number,) = self._coefficients(factor).values()
                    algebraic *= Algebraic(number % algebraic.modulus, algebraic.modulus) ** (
                        int(power) * direction
                    )
                    continue
                if factor(*self._sample) < 0:
                    factor, constant = -factor, constant * (-1) ** int(power)
                factors.append((self._expression(factor), int(power) * direction))
        return constant, algebraic, factors

    def _factor(self, poly: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        """``poly.factor()``, after dividing by the factors met lately.

        Neighbouring entries of a chain share most of their factors, and FLINT is slow to find many.
        """
        found = []
        if len(poly) > 12:
            size = poly(*self._probe).p
            for factor, its_size in list(self._recent.values()):
                power = 0
                while size % its_size == 0 and (rest := _quotient(poly, factor)) is not None:
                    poly, size, power = rest, size // its_size, power + 1
                found += [(factor, power)] * (power > 0)
        content, new = _factor_long(poly) if len(poly) > 40 else poly.factor()
        for factor, _ in new:
            self._recent[str(factor)] = factor, factor(*self._probe).p or 1
        while len(self._recent) > 2000:
            del self._recent[next(iter(self._recent))]
        return content, found + new

    def norm(self, element: RatFunc) -> RatFunc:
        """The product of the conjugates of the element's numerator."""
        return self.wrap(element.num if self._modulus is None else self._modulus.resultant(element.num, 0))

    def at_zero(self, element: RatFunc, variable: Expr) -> RatFunc:
        """The limit as a variable tends to 0. A pole there raises ``ZeroDivisionError``."""
        point = {self.variables.index(variable) + 1: 0}
        return self.wrap(element.num.subs(point)) / self.wrap(element.den.subs(point))

    def _reduced(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        return poly if self._modulus is None else poly % self._modulus

    def _coefficients(self, poly: fmpq_mpoly) -> dict[tuple[int, ...], fmpq_poly]:
        """For each monomial in the variables, its coefficient as a polynomial in the primitive element."""
        found: dict[tuple[int, ...], fmpq_poly] = {}
        for (root_power, *powers), coefficient in poly.terms():
            found.setdefault(tuple(map(int, powers)), fmpq_poly())[int(root_power)] = coefficient
        return found

    def _expression(self, poly: fmpq_mpoly) -> Expr:
        key = str(poly)
        if key not in self._written:
            number = self.extension.to_sympy if self.extension else lambda each: rational(each[0])
            terms = self._coefficients(poly).items()
            if len(self._written) > 2000:
                self._written.clear()
            self._written[key] = Add(
                *(Mul(number(x), *map(pow, self.variables, powers)) for powers, x in terms)
            )
        return self._written[key]


def _factor_long(poly: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """``poly.factor()``, which can take minutes to find that a long factor is irreducible.

    It is so if its restriction to some line is irreducible and has the same degree.
    """
    context, found = poly.context(), []
    line = [context.gen(0) * (2 + 3**k) + 101**k for k in range(1, context.nvars() + 1)]
    content, parts = poly.factor_squarefree()
    for part, power in parts:
        if any(each.total_degree() == part.total_degree() for each, _ in part.compose(*line).factor()[1]):
            found.append((part, power))
        else:
            unit, factors = part.factor()
            content *= unit**power
            found += [(factor, power) for factor, _ in factors]
    return content, found


def _quotient(poly: fmpq_mpoly, factor: fmpq_mpoly) -> fmpq_mpoly | None:
    """The exact quotient, if there is one. A remainder would cost far more to find."""
    try:
        return poly / factor
    except DomainError:
        return None


def product(constant: Expr, powers: Iterable[tuple[Expr, int]]) -> Expr:
    """Multiply without letting SymPy spread a rational over a lone sum."""
    body = Mul(*(base**power for base, power in powers))
    if body.is_Add and isinstance(constant, Rational) and abs(constant) != 1:
        return Mul(constant, body, evaluate=False)
    return constant * body


RATIONALS = Field()


def to_sympy_all(field: Field, elements: Sequence[Element]) -> tuple[Expr, ...]:
    return tuple(map(field.to_sympy, track(elements, "exact values")))


def leaves_of(value: Expr) -> Iterator[Expr]:
    """What the value is built from by rationals and field operations."""
    if value.is_Add or value.is_Mul:
        for part in value.args:
            yield from leaves_of(part)
    elif value.is_Pow and value.exp.is_Integer:
        yield from leaves_of(value.base)
    elif not value.is_Rational:
        yield value


def _is_variable(leaf: Expr) -> bool:
    return leaf.is_Symbol or leaf is S.Pi


def _is_algebraic(leaf: Expr) -> bool:
    if isinstance(leaf, cos | sin):
        return (leaf.args[0] / S.Pi).is_Rational
    return leaf.is_Pow and leaf.exp.is_Rational and all(map(_is_algebraic, leaves_of(leaf.base)))


def _is_radical(factor: Expr) -> bool:
    return not (factor.is_Pow and factor.exp.is_Integer) and _is_algebraic(factor)


def is_field_value(value: Expr) -> bool:
    """Whether some field here contains the value."""
    return all(_is_variable(leaf) or _is_algebraic(leaf) for leaf in leaves_of(value))


def field_of(values: Iterable[Expr]) -> Field:
    """A field that contains the values.

    >>> from sympy import sqrt
    >>> field = field_of([sqrt(2)])
    >>> field.to_sympy(1 / field(1 + sqrt(2)))
    -1 + sqrt(2)
    """
    leaves = sorted({leaf for value in values for leaf in leaves_of(value)}, key=default_sort_key)
    for leaf in leaves:
        if not is_field_value(leaf):
            raise InputError(
                f"{brief(leaf)} is not supported: a value is a rational function of symbols and pi "
                "with real algebraic coefficients"
            )
    return _field(tuple(leaves))


def normal_form(value: Expr) -> Expr:
    """A value in lowest terms, so that a rational shows as one. What no field contains is left alone."""
    if value.is_Rational or not is_field_value(value):
        return value
    field = field_of([value])
    return field.to_sympy(field(value))


@lru_cache(maxsize=64)
def _field(leaves: tuple[Expr, ...]) -> Field:
    variables = [leaf for leaf in leaves if _is_variable(leaf)]
    numbers = [leaf for leaf in leaves if not _is_variable(leaf)]
    extension = Extension(numbers) if numbers else None
    if variables:
        return FunctionField(variables, extension)
    return NumberField(extension) if extension else RATIONALS
