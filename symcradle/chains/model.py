"""What stands behind a ``Chain``: the data that define it, and its numbers, computed when first needed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise

from flint import arb
from sympy import Expr, Rational, S, Symbol

from symcradle.chains.inverse import mirror_weights
from symcradle.chains.jacobi import Numbers, characteristic_polynomial, mirror_pairs
from symcradle.chains.walls import Walls, masses_and_springs, stiffest_wall
from symcradle.numbers.balls import ball
from symcradle.numbers.fields import Element, Field, field_of, to_sympy_all
from symcradle.numbers.roots import square_root
from symcradle.numbers.text import Phrase
from symcradle.runtime.limits import require_within

HALF = Rational(1, 2)
SPECTRAL = ("eigenvalues", "frequencies", "weights")
LISTS = ("masses", "springs", "b", "u", *SPECTRAL)
Rewrite = Callable[[Expr], Expr]


def require_symbolic_room(values: Sequence[Expr], N: int, work: str) -> None:
    """Refuse work on all the modes at once, whose cost climbs steeply with N and with each symbol."""
    count = len({symbol for value in values for symbol in value.free_symbols})
    require_within("symbolic_work", N * count, f"{work} with N = {N} times {count} symbol{'s' * (count > 1)}")


@dataclass(frozen=True)
class Model:
    """A subclass adds its defining SymPy values as fields, and computes its lists in ``field``."""

    def __getstate__(self) -> dict[str, object]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def values(self) -> Sequence[Expr]:
        """The values from which every entry follows by field operations."""
        raise NotImplementedError

    @property
    def shape(self) -> Sequence[Expr]:
        """Those of ``values`` whose symbols make the entries long, unlike a mere unit."""
        return self.values

    def rewritten(self, rewrite: Rewrite) -> "Model":
        """The model with each defining value rewritten, validated afresh."""
        raise NotImplementedError

    @cached_property
    def N(self) -> int:
        return len(self.matrix[0]) - 1

    @property
    def generators(self) -> Sequence[Expr]:
        """``values``, and whatever else ``field`` needs to hold the eigenvalues."""
        return self.values

    @cached_property
    def field(self) -> Field:
        return field_of(self.generators)

    @cached_property
    def matrix(self) -> tuple[Numbers, Numbers]:
        """b and u."""
        raise NotImplementedError

    @property
    def entries(self) -> tuple[Field, Numbers, Numbers]:
        """b and u, after a field that holds them and need not hold the eigenvalues."""
        return self.field, *self.matrix

    @cached_property
    def ends(self) -> str | None:
        """One of ``walls.ENDS``, or None for a matrix that has no chain."""
        raise NotImplementedError

    @cached_property
    def mechanics(self) -> tuple[Numbers, Numbers]:
        """The masses and the springs, unless ``ends`` is None."""
        raise NotImplementedError

    @property
    def solved(self) -> bool:
        """Whether ``field`` holds all the eigenvalues, and so the weights."""
        return True

    @property
    def closed(self) -> bool:
        """Whether ``exact`` can give the spectrum, if only in radicals that ``field`` does not hold."""
        return self.solved

    @property
    def obstacle(self) -> Phrase:
        """Why the matrix is not that of a chain of masses or of spins, if some u_n is not positive."""
        return ()

    def characteristic(self, field: Field, b: Numbers, u: Numbers, to_solve: bool = True) -> Numbers:
        """The coefficients of det(x - A), if the limits allow them and, ``to_solve``, their factors."""
        require_within("matrix_n" if to_solve else "polynomial_n", self.N, f"the spectrum at N = {self.N}")
        if field.variables:
            require_within("symbolic_n", self.N, f"the spectrum at N = {self.N} with symbols or pi")
        if to_solve:
            require_symbolic_room((*self.exact("b"), *self.exact("u")), self.N, "the spectrum")
        return characteristic_polynomial(field, b, u).coeffs()

    @cached_property
    def eigenvalues(self) -> Numbers:
        raise NotImplementedError

    @cached_property
    def weights(self) -> Numbers:
        raise NotImplementedError

    def frequency(self, n: int) -> Expr:
        return square_root(self.field.to_sympy(self.eigenvalues[n]))

    def closed_spectrum(self) -> tuple[Numbers, Numbers]:
        """The eigenvalues and the weights, in a form that mixes with ``field`` and that ``written`` takes."""
        return self.eigenvalues, self.weights

    def written(self, value: Element) -> Expr:
        return self.field.to_sympy(value)

    def margins(self) -> Iterator[Expr]:
        """The values that the construction takes to be positive."""
        yield from ()

    @cached_property
    def alpha(self) -> Expr | None:
        """The deformation that leads here from a persymmetric matrix, if one does."""
        b, u = self.matrix
        if not any(mirror_pairs(b)) and not any(mirror_pairs(u, 1)):
            return HALF
        if not self.solved:
            return None
        alpha = sum(self.weights[1::2])
        return self.field.to_sympy(alpha) if mirror_weights(self.eigenvalues, alpha) == self.weights else None

    @cached_property
    def end_ratio(self) -> Expr:
        """m_N / m_0."""
        masses, _ = self.mechanics
        return self.field.to_sympy(masses[-1] / masses[0])

    @cached_property
    def deciding_eigenvalues(self) -> Numbers:
        """As many of the lowest eigenvalues as it takes to decide the rules for both kinds of transfer."""
        return self.eigenvalues

    @property
    def frequency_condition(self) -> Phrase:
        """When the frequencies allow perfect transfer, if a theorem says so for all values of the symbols."""
        return ()

    @property
    def gaps(self) -> tuple[Numbers, Expr] | None:
        """The deciding lambda_{n+1} - lambda_n up to a common factor, and the true size of the first.

        None is for a spectrum whose gaps are known not to have rational ratios.
        """
        gaps = [high - low for low, high in pairwise(self.deciding_eigenvalues)]
        return gaps, self.field.to_sympy(gaps[0])

    @property
    def has_symbols(self) -> bool:
        """Whether the matrix has any."""
        return not self.is_numeric and any(x.free_symbols for x in (*self.exact("b"), *self.exact("u")))

    @cached_property
    def is_numeric(self) -> bool:
        """Whether none of ``values`` has a symbol."""
        return not any(value.free_symbols for value in self.values)

    @property
    def given_as(self) -> str | None:
        """The word "masses" or "matrix" if its entries were given, and None if they are constructed."""
        return None

    @property
    def settings(self) -> dict[Symbol, Expr]:
        """The parameters of its family that were set."""
        return {}

    @property
    def family_name(self) -> str:
        """Empty for the cradle, and outside any family."""
        return ""

    @property
    def surgery(self) -> "tuple[Model, tuple[int, ...]] | None":
        """The model that this was cut from, and the modes that were removed."""
        return None

    def ordered_at(self) -> dict[Expr, Expr]:
        """The values at which the eigenvalues were sorted, or none if their order cannot depend on those."""
        return {}

    def with_lowest(self, a: Expr) -> "Model | None":
        """For a cradle, the one with this a, the same c - a and the paper's walls."""
        return None

    @property
    def revival_period(self) -> Expr | None:
        """tau_1, where the construction gives it."""
        return None

    @property
    def has_no_earlier_revival(self) -> bool:
        """Whether it is known that an inner mass moves at every time between 0 and tau_1."""
        return False

    @property
    def has_quick_end_ratio(self) -> bool:
        """Whether the exact ``end_ratio`` is short enough to find when only decimals are wanted."""
        return True

    def elements(self, name: str) -> Numbers:
        """One of ``LISTS``, other than the frequencies, in ``field``."""
        if name in ("masses", "springs"):
            return self.mechanics[name == "springs"]
        return self.matrix[name == "u"] if name in ("b", "u") else getattr(self, name)

    @cached_property
    def _converted(self) -> dict[str, tuple[Expr, ...]]:
        return {}

    def exact(self, name: str) -> tuple[Expr, ...]:
        """One of ``LISTS`` as SymPy values."""
        if name not in self._converted:
            self._converted[name] = self._convert(name)
        return self._converted[name]

    def _convert(self, name: str) -> tuple[Expr, ...]:
        if name == "frequencies":
            return tuple(map(self.frequency, range(self.N + 1)))
        return to_sympy_all(self.field, self.elements(name))

    def known(self, name: str, index: int) -> Expr | None:
        """One entry, if its exact value is within reach."""
        return self.exact(name)[index]

    def enclosures(self, name: str) -> Sequence[arb]:
        """One of ``LISTS`` as balls, at FLINT's working precision."""
        return list(map(ball, self.exact(name)))


@dataclass(frozen=True)
class FromMatrix(Model):
    """A model that knows its matrix and its spectrum first, and finds its masses from them."""

    m0: Expr
    walls: Walls

    @property
    def lowest_sign(self) -> int | None:
        """The sign of the lowest eigenvalue."""
        raise NotImplementedError

    @cached_property
    def ends(self) -> str | None:
        if self.lowest_sign == -1:
            return None
        if self.lowest_sign == 0:
            return self.walls.floating_ends()
        stiffest = None if self.walls.wall is None else self.field(self.m0) * self._stiffest
        return self.walls.anchored_ends(self.field, stiffest)

    @property
    def has_paper_walls(self) -> bool:
        return self.ends == "free-free" or (self.ends == "fixed-fixed" and self.walls.wall is None)

    @cached_property
    def mechanics(self) -> tuple[Numbers, Numbers]:
        return self._from_matrix()

    def margins(self) -> Iterator[Expr]:
        yield self.m0
        if self.lowest_sign != 0:
            yield self.field.to_sympy(self.deciding_eigenvalues[0] * (self.lowest_sign or 1))
            for wall in self.walls.values:
                room = self.field.to_sympy(self.field(self.m0) * self._stiffest - self.field(wall))
                yield from (wall, room)

    @property
    def _stiffest(self) -> Element:
        """The K_0/m_0 that leaves the far end free."""
        return stiffest_wall(*self.matrix)

    def _from_matrix(self) -> tuple[Numbers, Numbers]:
        masses, springs = masses_and_springs(*self.matrix, self.field(self.m0), self._first_wall())
        if isinstance(springs[-1], arb) and str(self.ends).endswith("-free"):
            springs[-1] = arb(0)  # a ball cannot cancel exactly
        return masses, springs

    def _first_wall(self) -> Element:
        """K_0/m_0."""
        if str(self.ends).startswith("free-"):
            return self.field(S.Zero)
        if self.walls.wall is not None:
            return self.field(self.walls.wall) / self.field(self.m0)
        if self.ends == "fixed-free":
            return self._stiffest
        if self.alpha is None:  # the paper makes no choice here, so take the middle of the range
            return self._stiffest / 2
        even = list(zip(self.weights[::2], self.eigenvalues[::2], strict=True))
        return sum(w for w, _ in even) / sum(w / x for w, x in even)  # (128)
