"""A tridiagonal matrix with some u_n <= 0. It has no chain, and its eigenvalues may repeat or be complex."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TypeAlias

from sympy import Expr, Rational, default_sort_key

from symcradle.chains.jacobi import Numbers
from symcradle.chains.model import Model, Rewrite
from symcradle.chains.ordering import increasing_order
from symcradle.errors import InputError
from symcradle.notation import Quantity
from symcradle.numbers.complex_roots import ComplexDecimal, rounded_roots
from symcradle.numbers.decimals import rounded
from symcradle.numbers.factoring import Coefficients, irreducible_factors
from symcradle.numbers.feasibility import never_positive
from symcradle.numbers.surds import in_radicals, parts_of, roots_of
from symcradle.numbers.text import Phrase, equation, is_long

Root: TypeAlias = Expr | Decimal | ComplexDecimal


@dataclass(frozen=True)
class Improper(Model):
    b: tuple[Expr, ...]
    u: tuple[Expr, ...]

    @property
    def values(self) -> Sequence[Expr]:
        return (*self.b, *self.u)

    def rewritten(self, rewrite: Rewrite) -> Model:
        return Improper(tuple(map(rewrite, self.b)), tuple(map(rewrite, self.u))).validated()

    def validated(self) -> "Improper":
        _ = self.matrix
        return self

    @cached_property
    def matrix(self) -> tuple[Numbers, Numbers]:
        return list(map(self.field, self.b)), list(map(self.field, self.u))

    @cached_property
    def ends(self) -> None:
        return None

    @cached_property
    def alpha(self) -> None:
        return None

    @property
    def obstacle(self) -> Phrase:
        for n, value in enumerate(self.u):
            if n and never_positive(value):
                name = Quantity("u", n)
                return name if is_long(value) else equation(name, value), " is not positive"
        return ("no values of the symbols make every u positive",)

    @property
    def solved(self) -> bool:
        return False

    @cached_property
    def _factors(self) -> list[tuple[Coefficients, int]]:
        return irreducible_factors(self.field, self.characteristic(self.field, *self.matrix))

    @property
    def closed(self) -> bool:
        return all(roots_of(factor) for factor, _ in self._factors)

    def _convert(self, name: str) -> tuple[Expr, ...]:
        if name != "eigenvalues":
            return super()._convert(name)
        if not self.closed:
            raise InputError("the eigenvalues of this matrix have no closed form; give its symbols values")
        return self.spectrum(1)

    def spectrum(self, digits: int, keep_exact: bool = True) -> tuple[Root, ...]:
        """Each eigenvalue as often as it occurs, by real and then imaginary part unless there are symbols."""
        exact: list[Expr] = []
        others: list[ComplexDecimal] = []
        for factor, power in self._factors:
            exact += (roots := [in_radicals(self.field, root) for root in roots_of(factor)]) * power
            others += [] if roots else rounded_roots(self.field, factor, digits) * power
        if self.has_symbols:
            return tuple(sorted(exact, key=default_sort_key))
        parts = [*map(parts_of, exact), *([Rational(*x.as_integer_ratio()) for x in z] for z in others)]
        if not keep_exact:
            exact = [ComplexDecimal(*(rounded(x, digits) for x in each)) for each in parts[: len(exact)]]
        found = [z.real if isinstance(z, ComplexDecimal) and not z.imaginary else z for z in exact + others]
        order = increasing_order([imaginary for _, imaginary in parts])
        return tuple(found[order[n]] for n in increasing_order([parts[n][0] for n in order]))
