"""A chain, or a bare Jacobi matrix, whose entries are given and whose spectrum is to be found."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import arb, ctx
from sympy import Expr, S

from symcradle.chains.improper import Improper
from symcradle.chains.jacobi import Numbers, matrix_of, weights_of
from symcradle.chains.model import SPECTRAL, Model, Rewrite
from symcradle.chains.ordering import positive_point
from symcradle.chains.solver import Solver
from symcradle.chains.walls import masses_and_springs
from symcradle.errors import InputError
from symcradle.numbers.feasibility import never_positive, never_zero_or_positive
from symcradle.numbers.fields import Element, Field, field_of, to_sympy_all
from symcradle.numbers.roots import square_root, without_abs
from symcradle.numbers.signs import sign
from symcradle.numbers.surds import in_radicals
from symcradle.numbers.text import brief
from symcradle.runtime.limits import require_within
from symcradle.values import positive


@dataclass(frozen=True)
class Given(Model):
    """Masses and springs or, if not ``mechanical``, b and u, whose chain starts with m_0 = 1 and K_0 = 0.

    ``hints`` are frequencies that a file claims. They are used only if they prove to be right.
    """

    first: tuple[Expr, ...]
    second: tuple[Expr, ...]
    mechanical: bool = True
    hints: tuple[Expr, ...] = ()

    def validated(self) -> "Given":
        count = len(self.first)
        if count < 2:
            whole, parts = ("chain", "masses") if self.mechanical else ("matrix", "rows")
            raise InputError(f"a {whole} needs at least 2 {parts}, not {count}")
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
        if self.mechanical or len(first) < 2 or not never_positive(*second[1:]):
            return Given(first, second, self.mechanical, hints).validated()
        return Improper(first, second).validated()

    @property
    def values(self) -> Sequence[Expr]:
        return (*self.first, *self.second)

    @property
    def given_as(self) -> str:
        return "masses" if self.mechanical else "matrix"

    @cached_property
    def N(self) -> int:
        return len(self.first) - 1

    @cached_property
    def ends(self) -> str | None:
        if self._lists is None:
            return None
        _, springs = self._lists
        return "-".join("free" if sign(wall) == 0 else "fixed" for wall in (springs[0], springs[-1]))

    @cached_property
    def _lists(self) -> tuple[tuple[Expr, ...], tuple[Expr, ...]] | None:
        """The masses and the springs. A matrix has them just when no eigenvalue is negative."""
        if self.mechanical:
            return self.first, self.second
        field = self._entry_field
        with suppress(ZeroDivisionError):
            masses, springs = masses_and_springs(*self._matrix_in(field), field(S.One), field(S.Zero))
            if all(sign(field.to_sympy(each)) == 1 for each in springs[1:-1]):
                is_chain = sign(field.to_sympy(springs[-1])) in (0, 1)
                return (to_sympy_all(field, masses), to_sympy_all(field, springs)) if is_chain else None
        return None

    # The entries lie in a field that is known at once; the eigenvalues may need a larger one.

    @cached_property
    def _entry_field(self) -> Field:
        return field_of(self.values)

    def _matrix_in(self, field: Field) -> tuple[Numbers, Numbers]:
        lists = list(map(field, self.first)), list(map(field, self.second))
        return matrix_of(*lists) if self.mechanical else lists

    @cached_property
    def entries(self) -> tuple[Field, Numbers, Numbers]:
        return self._entry_field, *self._matrix_in(self._entry_field)

    @cached_property
    def _entries(self) -> dict[str, tuple[Expr, ...]]:
        field, b, u = self.entries
        return {"b": to_sympy_all(field, b), "u": to_sympy_all(field, u)}

    def exact(self, name: str) -> tuple[Expr, ...]:
        if name in ("masses", "springs") and self._lists:
            return self._lists[name == "springs"]
        return super().exact(name) if name in SPECTRAL else self._entries[name]

    @property
    def generators(self) -> Sequence[Expr]:
        return (*self.values, *(self._solver.in_field or ()))

    @cached_property
    def matrix(self) -> tuple[Numbers, Numbers]:
        return self._matrix_in(self.field)

    @cached_property
    def mechanics(self) -> tuple[Numbers, Numbers]:
        return list(map(self.field, self.exact("masses"))), list(map(self.field, self.exact("springs")))

    @property
    def solved(self) -> bool:
        return self._solver.in_field is not None

    @property
    def closed(self) -> bool:
        return self.solved or bool(self._solver.radicals)

    def _convert(self, name: str) -> tuple[Expr, ...]:
        if self.solved or not self.closed:
            return super()._convert(name)
        if name == "weights":
            return tuple(in_radicals(self._entry_field, each) for each in self._solver.weights_in_radicals())
        return tuple(square_root(x) if name == "frequencies" else x for _, x in self._solver.radicals)

    @cached_property
    def eigenvalues(self) -> Numbers:
        if self._solver.in_field is None:
            raise InputError("the eigenvalues of this chain have no closed form; give its symbols values")
        return list(map(self.field, self._solver.in_field))

    @cached_property
    def weights(self) -> Numbers:
        return weights_of(*self.matrix, self.eigenvalues)

    def frequency(self, n: int) -> Expr:
        if self.closed and not self.solved:
            return self.exact("frequencies")[n]
        square = self.eigenvalues[n]
        for hint in self.hints[n : n + 1]:
            if (
                (point := without_abs(hint) ** 2) in self.field
                and self.field(point) == square
                and sign(hint.xreplace(self._sample)) != -1
            ):
                return hint
        return super().frequency(n)

    def closed_spectrum(self) -> tuple[Numbers, Numbers]:
        if self.solved or not self.closed:
            return super().closed_spectrum()
        return [root for root, _ in self._solver.radicals], self._solver.weights_in_radicals()

    def written(self, value: Element) -> Expr:
        return in_radicals(self.field, value)

    def margins(self) -> Iterator[Expr]:
        yield from self.values if self.mechanical else self.second
        if self.ordered_at():
            yield from (high - low for low, high in pairwise(self.exact("eigenvalues")))
        if self.hints and self.solved and self.ends:
            yield from (hint for hint in self.hints if hint in self.exact("frequencies"))

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self, self.hints, lambda: self._sample)

    @cached_property
    def _sample(self) -> dict[Expr, Expr]:
        """Values of the symbols that give a real chain, and fix the order of the eigenvalues around them."""
        entries = [value for value in (self.values if self.mechanical else self.second) if sign(value) != 0]
        entries += [] if self.mechanical else [1 + value**2 for value in self.first if value.free_symbols]
        sample = positive_point({symbol for value in self.values for symbol in value.free_symbols}, entries)
        if sample is None:
            raise InputError(
                "the eigenvalues cannot be put in order, since no values of the symbols were found "
                f"that make every {'mass and spring' if self.mechanical else 'u'} positive; "
                "write those with positive symbols"
            )
        return sample

    def ordered_at(self) -> dict[Expr, Expr]:
        """Eigenvalues never cross, but the values that give a real chain may form separate regions."""
        if self.is_numeric:
            return {}
        bounding = self.values if self.mechanical else self.second
        if all(value.is_polynomial() for value in self.values) and all(map(_is_linear, bounding)):
            return {}  # the region is convex
        if not self.solved:
            return self._sample if self.closed else {}
        unit = sum(self.eigenvalues) if self.ends else 1  # the trace of a chain is positive
        gaps = (high - low for low, high in pairwise(self.eigenvalues))
        known = all(any(sign(self.field.to_sympy(x)) == 1 for x in (gap, gap / unit)) for gap in gaps)
        return {} if known else self._sample

    @property
    def gaps(self) -> tuple[Numbers, Expr] | None:
        if not self.solved:
            return self._solver.gaps_in_radicals() if self.closed else None
        gaps = [high - low for low, high in pairwise(self.eigenvalues)]
        first = self.field.to_sympy(gaps[0])
        return gaps, square_root(first**2) if self.ordered_at() else first

    def known(self, name: str, index: int) -> Expr | None:
        if name not in SPECTRAL or self.closed:
            return super().known(name, index)
        root = self._solver.rational_by_index.get(index)
        if root is None or name == "weights":
            return None
        return root if name == "eigenvalues" else square_root(root)

    def enclosures(self, name: str) -> Sequence[arb]:
        if name not in SPECTRAL or self.closed:
            return super().enclosures(name)
        if name == "weights":
            with ctx.workprec(ctx.prec + 6 * self.N):  # the recurrence loses about that many
                return weights_of(self.enclosures("b"), self.enclosures("u"), self._solver.enclose())
        points = self._solver.enclose()
        return points if name == "eigenvalues" else [point.sqrt() for point in points]


def _is_linear(value: Expr) -> bool:
    """For a polynomial in its symbols."""
    return not any(value.diff(symbol).free_symbols for symbol in value.free_symbols)
