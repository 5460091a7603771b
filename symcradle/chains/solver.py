"""The spectrum of a given Jacobi matrix: in a field, or else in radicals, or else in balls."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise

from flint import arb, ctx
from sympy import Expr

from symcradle.chains.enclosing import Eigenvalues
from symcradle.chains.jacobi import Numbers, characteristic_polynomial
from symcradle.chains.model import Model
from symcradle.chains.ordering import order_of_distinct
from symcradle.errors import InputError
from symcradle.numbers.balls import ball
from symcradle.numbers.fields import Element, field_of, leaves_of, to_sympy_all
from symcradle.numbers.polynomials import with_roots
from symcradle.numbers.roots import rational_root, square_root, without_abs
from symcradle.numbers.surds import Surd, closed_roots, in_radicals, value_at
from symcradle.numbers.text import rational
from symcradle.runtime.limits import require_within


class Solver:
    """``hints`` are frequencies to try first. Symbolic eigenvalues are sorted at the point ``sample()``."""

    def __init__(self, model: Model, hints: Sequence[Expr], sample: Callable[[], dict[Expr, Expr]]):
        self.model, self.N, self.hints, self.sample = model, model.N, hints, sample
        self.field, self.b, self.u = model.entries

    @cached_property
    def _characteristic(self) -> tuple[Expr, ...]:
        field = self.field
        return to_sympy_all(field, self.model.characteristic(field, self.b, self.u, not self.hints))

    def _is_spectrum(self, points: Sequence[Expr]) -> bool:
        coefficients = self._characteristic
        if len(points) != self.N + 1:
            return False
        try:
            field = field_of([*self.model.values, *points])
        except InputError:  # outside the fields that can be built
            return False
        return with_roots(field, list(map(field, points))).coeffs() == list(map(field, coefficients))

    @cached_property
    def in_field(self) -> list[Expr] | None:
        """All the eigenvalues in increasing order, if a field that is quick to build holds them."""
        points = [without_abs(hint) ** 2 for hint in self.hints]
        if self._is_spectrum(points):
            return [points[n] for n in self._order(points)]
        points = [point for _, point in self.radicals]
        surds = (point for root, point in self.radicals if isinstance(root, Surd))
        leaves = (leaf for point in surds for leaf in leaves_of(point) if leaf not in self.field)
        is_plain = all(leaf.is_Pow and leaf.base.is_Integer for leaf in leaves)
        return points if is_plain and self._is_spectrum(points) else None

    def _order(self, points: Sequence[Expr]) -> list[int]:
        return order_of_distinct([point.xreplace(self.sample()) for point in points])

    @cached_property
    def _closed_roots(self) -> list[Element]:
        """The eigenvalues that have a closed form.

        If the frequencies or the gaps have rational ratios, no factor is past a quadratic, so all are found.
        """
        coefficients, field = self._characteristic, self.field
        require_within("matrix_n", self.N, f"the spectrum at N = {self.N}")
        return closed_roots(field, list(map(field, coefficients)))

    @cached_property
    def radicals(self) -> list[tuple[Element, Expr]]:
        """Each eigenvalue with its SymPy value, in increasing order; or none, if one has no closed form."""
        if len(roots := self._closed_roots) <= self.N:
            return []
        points = [in_radicals(self.field, root) for root in roots]
        return [(roots[n], points[n]) for n in self._order(points)]

    def weights_in_radicals(self) -> Numbers:
        """The residues of the first entry of 1/(x - A)."""
        field = self.field
        b, u = self.b, self.u
        minor = characteristic_polynomial(field, b[1:], u[1:]).coeffs()
        slope = [power * field(each) for power, each in enumerate(self._characteristic)][1:]
        return [value_at(minor, root) / value_at(slope, root) for root, _ in self.radicals]

    def gaps_in_radicals(self) -> tuple[Numbers, Expr] | None:
        """Gaps with rational ratios put the eigenvalues at their mean plus rational multiples of one surd.

        The conjugate of that surd is its negative, so the spectrum is symmetric about the mean.
        """
        field = self.field
        mean, squares = sum(self.b) / (self.N + 1), []
        for root, _ in self.radicals:
            is_surd = isinstance(root, Surd)
            if (is_surd and isinstance(root.d, Surd)) or (root.a if is_surd else root) != mean:
                return None
            squares.append(root.b**2 * root.d if is_surd else mean * 0)
        levels = []
        for n, square in enumerate(squares):
            if (size := rational_root(field.as_rational(square / squares[0]))) is None:
                return None
            levels.append(size if 2 * n > self.N else -size)
        gaps = [high - low for low, high in pairwise(levels)]
        return list(map(field.constant, gaps)), rational(gaps[0]) * square_root(field.to_sympy(squares[0]))

    # Eigenvalues without a closed form

    @cached_property
    def _numerical(self) -> Eigenvalues:
        return Eigenvalues(self.model.exact("b"), self.model.exact("u"), self._characteristic)

    @cached_property
    def rational_by_index(self) -> dict[int, Expr]:
        found = (self.field.as_rational(x) for x in self._closed_roots if not isinstance(x, Surd))
        roots = [rational(root) for root in found if root is not None]
        bits = 64
        while True:
            with ctx.workprec(bits := 2 * bits):
                balls, points = self._numerical.enclose(), list(map(ball, roots))
                places = [[n for n, each in enumerate(balls) if each.overlaps(point)] for point in points]
            if all(len(place) == 1 for place in places):
                return {n: root for (n,), root in zip(places, roots, strict=True)}

    def enclose(self) -> list[arb]:
        """The eigenvalues at FLINT's working precision. A rational one is as tight as that allows."""
        closed = self.rational_by_index
        return [ball(closed[n]) if n in closed else each for n, each in enumerate(self._numerical.enclose())]
