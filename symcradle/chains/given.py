"""A chain, or a bare Jacobi matrix, whose entries are given and whose spectrum is to be found."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import arb, ctx
from sympy import Expr, S

from symcradle.bounds import require_within
from symcradle.chains.enclosing import Eigenvalues
from symcradle.chains.jacobi import Numbers, characteristic_polynomial, matrix_of, polynomial_rows, weights_of
from symcradle.chains.model import SPECTRAL, Model, Rewrite, require_symbolic_room
from symcradle.chains.ordering import increasing_order, positive_point
from symcradle.errors import InputError
from symcradle.numbers.balls import ball
from symcradle.numbers.feasibility import never_zero_or_positive
from symcradle.numbers.fields import Field, field_of, to_sympy_all
from symcradle.numbers.polynomials import with_roots
from symcradle.numbers.rationality import rational_value
from symcradle.numbers.roots import simple_roots, square_root, without_abs
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief
from symcradle.values import positive


@dataclass(frozen=True)
class Given(Model):
    """Masses and springs or, if not ``mechanical``, b and u.

    ``hints`` are frequencies that a file claims. They are used only if they prove to be right.
    """

    first: tuple[Expr, ...]
    second: tuple[Expr, ...]
    mechanical: bool = True
    hints: tuple[Expr, ...] = ()

    def validated(self) -> "Given":
        count = len(self.first)
        if count < 2:
            raise InputError(f"a chain needs at least 2 masses, not {count}")
        require_within("exact_n", count - 1, f"N = {count - 1}")
        _ = self._entry_field
        if not self.mechanical:
            if len(self.second) != count or self.second[0] != 0:
                raise InputError(f"u must have {count} entries, as b has, and start with u_0 = 0")
            for n in range(1, count):
                positive(self.second[n], f"u_{n}")
            return self
        if len(self.second) == count - 1:
            return Given(self.first, (S.Zero, *self.second, S.Zero), True, self.hints).validated()
        if len(self.second) != count + 1:
            raise InputError(
                f"{len(self.second)} springs do not fit {count} masses: give {count + 1} "
                f"(K_0 ... K_{count}, with 0 for a free end), or {count - 1} for a free-free chain"
            )
        for i, mass in enumerate(self.first):
            positive(mass, f"the mass m_{i}")
        for i, spring in enumerate(self.second):
            if 0 < i < count:
                positive(spring, f"the spring K_{i}")
            elif never_zero_or_positive(spring):
                raise InputError(
                    f"the wall spring K_{i} = {brief(spring)} must be positive, or 0 for a free end"
                )
        return self

    def rewritten(self, rewrite: Rewrite) -> Model:
        first, second, hints = (tuple(map(rewrite, each)) for each in (self.first, self.second, self.hints))
        return Given(first, second, self.mechanical, hints).validated()

    @property
    def values(self) -> Sequence[Expr]:
        return (*self.first, *self.second)

    @cached_property
    def N(self) -> int:
        return len(self.first) - 1

    @cached_property
    def ends(self) -> str | None:
        walls = (self.second[0], self.second[-1])
        return "-".join("free" if sign(wall) == 0 else "fixed" for wall in walls) if self.mechanical else None

    # The entries lie in a field that is known at once; the eigenvalues may need a larger one.

    @cached_property
    def _entry_field(self) -> Field:
        return field_of(self.values)

    def _matrix_in(self, field: Field) -> tuple[Numbers, Numbers]:
        lists = list(map(field, self.first)), list(map(field, self.second))
        return matrix_of(*lists) if self.mechanical else lists

    @cached_property
    def _entries(self) -> dict[str, tuple[Expr, ...]]:
        b, u = (to_sympy_all(self._entry_field, each) for each in self._matrix_in(self._entry_field))
        return {"b": b, "u": u}

    def exact(self, name: str) -> tuple[Expr, ...]:
        if name in ("masses", "springs"):
            return self.second if name == "springs" else self.first
        return super().exact(name) if name in SPECTRAL else self._entries[name]

    @property
    def generators(self) -> Sequence[Expr]:
        return (*self.values, *(self._spectrum or ()))

    @cached_property
    def matrix(self) -> tuple[Numbers, Numbers]:
        return self._matrix_in(self.field)

    @cached_property
    def mechanics(self) -> tuple[Numbers, Numbers]:
        return list(map(self.field, self.first)), list(map(self.field, self.second))

    @property
    def solved(self) -> bool:
        return self._spectrum is not None

    @cached_property
    def eigenvalues(self) -> Numbers:
        if self._spectrum is None:
            raise InputError("the eigenvalues of this chain have no closed form; give its symbols values")
        return list(map(self.field, self._spectrum))

    @cached_property
    def weights(self) -> Numbers:
        return weights_of(*self.matrix, self.eigenvalues)

    def frequency(self, n: int) -> Expr:
        square = self.eigenvalues[n]
        for hint in self.hints[n : n + 1]:
            if (
                (point := without_abs(hint) ** 2) in self.field
                and self.field(point) == square
                and self._at_sample(hint) != -1
            ):
                return hint
        return super().frequency(n)

    # Finding the spectrum

    @cached_property
    def _characteristic(self) -> tuple[Expr, ...]:
        require_within("polynomial_n" if self.hints else "matrix_n", self.N, f"the spectrum at N = {self.N}")
        field = self._entry_field
        if field.variables:
            require_within("symbolic_n", self.N, f"the spectrum at N = {self.N} with symbols or pi")
        if not self.hints:
            require_symbolic_room((*self.exact("b"), *self.exact("u")), self.N, "the spectrum")
        return to_sympy_all(field, characteristic_polynomial(field, *self._matrix_in(field)).coeffs())

    def _is_spectrum(self, points: Sequence[Expr]) -> bool:
        coefficients = self._characteristic
        if len(points) != self.N + 1:
            return False
        try:
            field = field_of([*self.values, *points])
        except InputError:  # outside the fields that can be built
            return False
        return with_roots(field, list(map(field, points))).coeffs() == list(map(field, coefficients))

    @cached_property
    def _spectrum(self) -> list[Expr] | None:
        """All the eigenvalues in increasing order, if they all have a closed form."""
        points = [without_abs(hint) ** 2 for hint in self.hints]
        if not self._is_spectrum(points) and not self._is_spectrum(points := self._closed_roots):
            return None
        return [points[n] for n in increasing_order([point.xreplace(self._sample) for point in points])]

    @cached_property
    def _closed_roots(self) -> list[Expr]:
        """The eigenvalues that have a closed form.

        Eigenvalues with rational ratios are rational multiples of the trace, so those are always found.
        """
        coefficients, field = self._characteristic, self._entry_field
        require_within("matrix_n", self.N, f"the spectrum at N = {self.N}")
        trace = -field(coefficients[-2])
        if trace and field.as_rational(trace) is None:
            scaled = [field(each) / trace ** (self.N + 1 - power) for power, each in enumerate(coefficients)]
            if all(field.as_rational(each) is not None for each in scaled):
                return [root * field.to_sympy(trace) for root in simple_roots(to_sympy_all(field, scaled))]
        roots = simple_roots(coefficients)
        return list(filter(self._is_root, roots)) if field.extension else roots

    def _is_root(self, point: Expr) -> bool:
        field = field_of([*self.values, point])
        *_, (value,) = polynomial_rows(*self._matrix_in(field), [field(point)])
        return not value

    @cached_property
    def _sample(self) -> dict[Expr, Expr]:
        """Values of the symbols that give a real chain, and fix the order of the eigenvalues around them."""
        entries = [value for value in (self.values if self.mechanical else self.second) if sign(value) != 0]
        sample = positive_point({symbol for value in self.values for symbol in value.free_symbols}, entries)
        if sample is None:
            raise InputError(
                "the eigenvalues cannot be put in order, since no values of the symbols were found "
                "that make every mass and spring positive; write those with positive symbols"
            )
        return sample

    def ordered_at(self) -> dict[Expr, Expr]:
        """The values at which the eigenvalues were sorted, or none if their order cannot depend on those.

        Eigenvalues never cross, but the values that give a real chain may form several separate regions.
        """
        if not any(value.free_symbols for value in self.values) or not self.solved:
            return {}
        unit = sum(self.eigenvalues) if self.mechanical else 1  # the trace of a chain is positive
        gaps = (high - low for low, high in pairwise(self.eigenvalues))
        known = all(any(sign(self.field.to_sympy(x)) == 1 for x in (gap, gap / unit)) for gap in gaps)
        return {} if known else self._sample

    @property
    def gaps(self) -> tuple[Numbers, Expr] | None:
        if not self.solved or (found := super().gaps) is None:
            return None
        gaps, first = found
        return gaps, square_root(first**2) if self.ordered_at() else first

    def _at_sample(self, value: Expr) -> int | None:
        return sign(value.xreplace(self._sample))

    # Eigenvalues without a closed form

    @cached_property
    def _numerical(self) -> Eigenvalues:
        return Eigenvalues(self.exact("b"), self.exact("u"), self._characteristic)

    @cached_property
    def _rational_by_index(self) -> dict[int, Expr]:
        roots = [root for root in map(rational_value, self._closed_roots) if root is not None]
        bits = 64
        while True:
            with ctx.workprec(bits := 2 * bits):
                balls, points = self._numerical.enclose(), list(map(ball, roots))
                places = [[n for n, each in enumerate(balls) if each.overlaps(point)] for point in points]
            if all(len(place) == 1 for place in places):
                return {n: root for (n,), root in zip(places, roots, strict=True)}

    def known(self, name: str, index: int) -> Expr | None:
        if name not in SPECTRAL or self.solved:
            return super().known(name, index)
        root = self._rational_by_index.get(index)
        if root is None or name == "weights":
            return None
        return root if name == "eigenvalues" else square_root(root)

    def enclosures(self, name: str) -> Sequence[arb]:
        if name not in SPECTRAL or self.solved:
            return super().enclosures(name)
        closed = self._rational_by_index
        points = [
            ball(closed[n]) if n in closed else each for n, each in enumerate(self._numerical.enclose())
        ]
        if name == "weights":
            return weights_of(self.enclosures("b"), self.enclosures("u"), points)
        return points if name == "eigenvalues" else [point.sqrt() for point in points]
