"""Spectral surgery, (106)-(111): the chain that is left when eigenvalues are removed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from math import prod

from sympy import Expr

from symcradle.chains.jacobi import Numbers, normalised, polynomial_rows
from symcradle.chains.model import FromMatrix, Model, Rewrite, require_symbolic_room
from symcradle.chains.ordering import sign_of_lowest
from symcradle.chains.reconstructed import Reconstructed
from symcradle.errors import InputError
from symcradle.numbers.balls import BallField
from symcradle.numbers.fields import Element
from symcradle.numbers.signs import sign
from symcradle.numbers.text import words
from symcradle.runtime.limits import require_within


def remove_end(b: Numbers, u: Numbers, eigenvalue: Element) -> tuple[Numbers, Numbers]:
    """Christoffel's transform (108)-(110) at the lowest or the highest eigenvalue."""
    E = [eigenvalue - b[0]]
    for n in range(1, len(b)):
        E.append(eigenvalue - b[n] - u[n] / E[-1])
    size = len(b) - 1
    return [b[n + 1] + E[n + 1] - E[n] for n in range(size)], [
        u[0],
        *(u[n] * E[n] / E[n - 1] for n in range(1, size)),
    ]


def remove_pair(b: Numbers, u: Numbers, pair: Numbers) -> tuple[Numbers, Numbers]:
    """The transform (111) at two neighbouring eigenvalues, in one step.

    Two single steps divide by P_n(lambda_k), which can vanish. The Casorati determinants D_n of the
    polynomials at the two points cannot, since their ratios are the norms for a positive weight.
    """
    P = list(polynomial_rows(b, u, pair))
    size = len(b) - 2

    def casorati(n: int, gap: int) -> Element:
        return P[n][0] * P[n + gap][1] - P[n + gap][0] * P[n][1]

    D = [casorati(n, 1) for n in range(size + 1)]
    shift = [casorati(n, 2) / D[n] for n in range(size + 1)]
    new_b = [b[n + 2] + shift[n + 1] - shift[n] for n in range(size)]
    return new_b, [u[0], *(u[n] * (D[n + 1] / D[n]) * (D[n - 1] / D[n]) for n in range(1, size))]


def _runs(indices: Sequence[int]) -> list[list[int]]:
    """Increasing indices, grouped into runs of neighbours."""
    return [[index for _, index in run] for _, run in groupby(enumerate(indices), lambda p: p[1] - p[0])]


@dataclass(frozen=True)
class Remainder(Reconstructed):
    """``parent`` without the eigenvalues at the increasing indices ``removed``."""

    parent: Model
    removed: tuple[int, ...]

    def validated(self) -> "Remainder":
        N = self.parent.N
        require_within("polynomial_n", N, f"surgery at N = {N}")
        require_symbolic_room(self.parent.shape, N, "surgery")
        if self.parent.obstacle:
            raise InputError(f"surgery needs a Jacobi matrix, and {words(self.parent.obstacle)}")
        if not self.parent.solved:
            fault = "are radicals too deep to compute with" if self.parent.closed else "have no closed form"
            raise InputError(f"surgery needs exact eigenvalues, and this chain's {fault}")
        for index in self.removed:
            if not 0 <= index <= N:
                raise InputError(f"cannot remove eigenvalue {index}: the indices are 0 ... {N}")
            if self.removed.count(index) > 1:
                raise InputError(f"eigenvalue {index} is named twice in one removal")
        if self.N < 1:
            raise InputError(f"removing {len(self.removed)} of {N + 1} eigenvalues leaves fewer than 2")
        for run in _runs(self.removed):
            if run[0] > 0 and run[-1] < N and len(run) % 2:
                raise InputError(
                    f"removing eigenvalue {', '.join(map(str, run))} makes some weights negative: "
                    f"except for 0 and {N} they go in neighbouring pairs, such as {run[-1]},{run[-1] + 1}"
                )
        _ = self.ends
        return self

    @property
    def values(self) -> Sequence[Expr]:
        return (*self.parent.values, self.m0, *self.walls.values)

    @property
    def generators(self) -> Sequence[Expr]:
        return (*self.parent.generators, self.m0, *self.walls.values)

    @property
    def shape(self) -> Sequence[Expr]:
        return (*self.parent.shape, *self.walls.values)

    def rewritten(self, rewrite: Rewrite) -> Model:
        parent = self.parent.rewritten(rewrite)
        # New values can reorder a designed spectrum, and the same eigenvalues must still be the ones to go.
        gone = (rewrite(self.parent.field.to_sympy(self.parent.eigenvalues[k])) for k in self.removed)
        points = parent.exact("eigenvalues")
        removed = tuple(
            sorted(next(n for n, x in enumerate(points) if sign(x - value) == 0) for value in gone)
        )
        return Remainder(rewrite(self.m0), self.walls.rewritten(rewrite), parent, removed).validated()

    @property
    def surgery(self) -> tuple[Model, tuple[int, ...]]:
        return self.parent, self.removed

    def ordered_at(self) -> dict[Expr, Expr]:
        return self.parent.ordered_at()

    def margins(self) -> Iterator[Expr]:
        yield from self.parent.margins()
        yield from super().margins()

    def _inherited(self, name: str) -> Numbers:
        if isinstance(self.field, BallField):
            return self.parent.enclosures(name)
        if self.field is self.parent.field:
            return self.parent.elements(name)
        return list(map(self.field, self.parent.exact(name)))

    @cached_property
    def N(self) -> int:
        return self.parent.N - len(self.removed)

    @cached_property
    def _kept(self) -> list[int]:
        return sorted(set(range(self.parent.N + 1)) - set(self.removed))

    @cached_property
    def eigenvalues(self) -> Numbers:
        eigenvalues = self._inherited("eigenvalues")
        return [eigenvalues[n] for n in self._kept]

    @property
    def lowest_sign(self) -> int | None:
        if self.parent.ends:
            return int(self._kept[0] > 0 or self.parent.ends != "free-free")
        if self._kept[0] == 0 and isinstance(self.parent, FromMatrix):
            return -1
        return sign_of_lowest(self.exact("eigenvalues"))

    def frequency(self, n: int) -> Expr:
        return self.parent.frequency(self._kept[n])

    @cached_property
    def proportions(self) -> Numbers:
        points, weights = self._inherited("eigenvalues"), self._inherited("weights")
        return [weights[n] * prod(points[n] - points[k] for k in self.removed) for n in self._kept]

    @cached_property
    def weights(self) -> Numbers:
        return normalised(self.proportions)

    @cached_property
    def matrix(self) -> tuple[Numbers, Numbers]:
        points, matrix = self._inherited("eigenvalues"), (self._inherited("b"), self._inherited("u"))
        for run in _runs(self.removed):
            if run[0] == 0 or run[-1] == self.parent.N:
                for index in run if run[0] == 0 else run[::-1]:
                    matrix = remove_end(*matrix, points[index])
            else:
                for index in run[::2]:
                    matrix = remove_pair(*matrix, points[index : index + 2])
        return matrix

    @cached_property
    def alpha(self) -> Expr | None:
        if self.parent.alpha is None:
            return self._alpha_of_weights()
        return 1 - self.parent.alpha if self._kept[0] % 2 else self.parent.alpha

    @property
    def revival_period(self) -> Expr | None:
        return self.parent.revival_period
