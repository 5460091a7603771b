"""The chain with a given spectrum."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise
from math import prod
from operator import add

from sympy import Expr, S

from symcradle.chains.inverse import matrix_from_weights, mirror_matrix, mirror_weights
from symcradle.chains.jacobi import Numbers, gap_products, normalised
from symcradle.chains.model import HALF, Model, Rewrite, require_symbolic_room
from symcradle.chains.ordering import increasing_order, presumed_sign, sign_of_lowest
from symcradle.chains.reconstructed import Reconstructed
from symcradle.chains.walls import Walls
from symcradle.errors import InputError
from symcradle.numbers.balls import BallField
from symcradle.numbers.feasibility import never_positive, never_zero_or_positive
from symcradle.numbers.fields import RATIONALS, Element
from symcradle.numbers.rationality import rational_value
from symcradle.numbers.roots import without_abs
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief, rational
from symcradle.runtime.limits import require_within
from symcradle.values import positive, proper_fraction

_IMPOSSIBLE = "no values of the symbols make the spectrum increase in this order with positive weights"


@contextmanager
def _possible() -> Iterator[None]:
    """Only data that are impossible for all values of their symbols can lead to a division by zero."""
    try:
        yield
    except ZeroDivisionError:
        raise InputError(_IMPOSSIBLE) from None


@dataclass(frozen=True)
class Spectral(Reconstructed):
    """A spectrum, as frequencies if ``squared`` and else as eigenvalues, with one of three extra data."""

    spectrum: tuple[Expr, ...]
    squared: bool
    deformation: Expr | None = None
    given_weights: tuple[Expr, ...] | None = None
    minor: tuple[Expr, ...] | None = None

    def validated(self) -> "Spectral":
        """This model with its lists sorted, or an error that names what is wrong with them."""
        word, count = "frequency" if self.squared else "eigenvalue", len(self.spectrum)
        if count < 2:
            raise InputError(
                f"a chain has at least 2 masses, so it needs 2 values in its spectrum, not {count}"
            )
        require_within("matrix_n", count - 1, f"N = {count - 1}")
        require_symbolic_room(self.shape, count - 1, "a design")
        positive(self.m0, "m0")
        if self.deformation is not None:
            proper_fraction(self.deformation, "alpha")
        for value in self.spectrum if self.squared else ():
            if never_zero_or_positive(value):
                raise InputError(f"the frequency {brief(value)} is negative; frequencies are >= 0")
        order = increasing_order(self.spectrum, self.squared)
        model = replace(
            self,
            spectrum=tuple(self.spectrum[index] for index in order),
            given_weights=self._sorted_weights(order),
            minor=self.minor and tuple(self.minor[index] for index in increasing_order(self.minor)),
        )
        for p, q in pairwise(range(count)) if model.is_numeric else combinations(range(count), 2):
            if model.eigenvalues[p] == model.eigenvalues[q]:
                raise InputError(
                    f"the {word} {brief(model.spectrum[p])} is repeated; those of a chain are distinct"
                )
        model._require_interlacing()
        model._require_possible_order()
        if model.ends is None and model.walls != Walls():
            raise InputError(
                f"the eigenvalue {brief(model.spectrum[0])} is negative, so there is no chain to give walls"
            )
        return model

    def _sorted_weights(self, order: Sequence[int]) -> tuple[Expr, ...] | None:
        if self.given_weights is None:
            return None
        if len(self.given_weights) != len(order):
            raise InputError(f"{len(self.given_weights)} weights were given; the spectrum needs {len(order)}")
        weights = tuple(positive(self.given_weights[index], f"weights[{index}]") for index in order)
        for p, q in combinations([weight for weight in weights if weight.free_symbols], 2):
            if (rational_value(p / q) or 0) < 0:
                raise InputError(f"one of the weights {brief(p)} and {brief(q)} is negative")
        return weights

    def _require_interlacing(self) -> None:
        if self.minor is None:
            return
        if len(self.minor) != self.N:
            raise InputError(
                f"the minor has {len(self.minor)} eigenvalues; it needs {self.N}, one fewer than the spectrum"
            )
        minor = list(map(self.field, self.minor))
        for value, (low, high) in zip(self.minor, pairwise(self.exact("eigenvalues")), strict=True):
            hits = [*self.eigenvalues, *minor].count(self.field(value)) > 1
            if hits or -1 in (presumed_sign(value - low), presumed_sign(high - value)):
                raise InputError(
                    f"the minor does not interlace: its eigenvalue {brief(value)} must lie strictly "
                    f"between the eigenvalues {brief(low)} and {brief(high)}"
                )

    def _require_possible_order(self) -> None:
        if any(value.free_symbols for value in self.shape) and never_positive(*self._order_margins()):
            raise InputError(_IMPOSSIBLE)

    def _order_margins(self) -> Iterator[Expr]:
        if self.squared and sign(self.spectrum[0]) != 0:
            yield self.spectrum[0]
        yield from (high - low for low, high in pairwise(self.spectrum))
        for value, (low, high) in zip(self.minor or (), pairwise(self._points), strict=False):
            yield from (value - low, high - value)
        yield from self.given_weights or ()

    def margins(self) -> Iterator[Expr]:
        yield from self._order_margins()
        if self.deformation is not None:
            yield from (self.deformation, 1 - self.deformation)
        yield from super().margins()

    @cached_property
    def _points(self) -> list[Expr]:
        return [without_abs(value) ** 2 if self.squared else value for value in self.spectrum]

    @property
    def values(self) -> Sequence[Expr]:
        extra = self.given_weights or self.minor or () if self.deformation is None else (self.deformation,)
        return (*self._points, *extra, self.m0, *self.walls.values)

    @property
    def shape(self) -> Sequence[Expr]:
        return (*self.spectrum, *(self.given_weights or self.minor or ()))

    def rewritten(self, rewrite: Rewrite) -> Model:
        def each(values: tuple[Expr, ...] | None) -> tuple[Expr, ...] | None:
            return values and tuple(map(rewrite, values))

        deformation = None if self.deformation is None else rewrite(self.deformation)
        lists = (
            tuple(map(rewrite, self.spectrum)),
            self.squared,
            deformation,
            each(self.given_weights),
            each(self.minor),
        )
        return Spectral(rewrite(self.m0), self.walls.rewritten(rewrite), *lists).validated()

    @cached_property
    def N(self) -> int:
        return len(self.spectrum) - 1

    @cached_property
    def eigenvalues(self) -> Numbers:
        return list(map(self.field, self._points))

    @property
    def _unit(self) -> Element:
        return self.eigenvalues[-1] or self.eigenvalues[0]

    @cached_property
    def _in_own_unit(self) -> "Spectral | None":
        """The same over ``_unit``, if that leaves only rationals, as it does with frequencies in hertz."""
        extra = self.given_weights or (self.deformation,)
        if self.field is RATIONALS or isinstance(self.field, BallField) or self.minor:
            return None
        ratios = [self.field.as_rational(each / self._unit) for each in self.eigenvalues]
        if any(each is None for each in ratios) or not all(each.is_Rational for each in extra):
            return None
        return replace(self, m0=S.One, walls=Walls(), spectrum=tuple(map(rational, ratios)), squared=False)

    @property
    def lowest_sign(self) -> int | None:
        return presumed_sign(self._points[0]) if self.squared else sign_of_lowest(self._points)

    def frequency(self, n: int) -> Expr:
        return self.spectrum[n] if self.squared else super().frequency(n)

    @cached_property
    @_possible()
    def proportions(self) -> Numbers:
        if (rescaled := self._in_own_unit) is not None:
            return list(map(self.field.constant, rescaled.proportions))
        if self.deformation is not None:
            return mirror_weights(self.eigenvalues, self.field(self.deformation))
        if self.given_weights is not None:
            return list(map(self.field, self.given_weights))
        minor = list(map(self.field, self.minor or ()))
        pairs = zip(self.eigenvalues, gap_products(self.eigenvalues), strict=True)
        return [1 / (gaps * prod(x - y for y in minor)) for x, gaps in pairs]

    @cached_property
    @_possible()
    def weights(self) -> Numbers:
        return normalised(self.proportions)

    @cached_property
    @_possible()
    def _stiffest(self) -> Element:
        return 1 / sum(w / x for w, x in zip(self.weights, self.eigenvalues, strict=True))

    @cached_property
    @_possible()
    def matrix(self) -> tuple[Numbers, Numbers]:
        if (rescaled := self._in_own_unit) is not None:
            unit, (b, u) = self._unit, rescaled.matrix
            return [unit * x for x in b], [unit * unit * x for x in u]
        if self.deformation is not None:
            return mirror_matrix(self.field, self.eigenvalues, self.field(self.deformation))
        return matrix_from_weights(self.field, self.eigenvalues, self.weights)

    @cached_property
    @_possible()
    def mechanics(self) -> tuple[Numbers, Numbers]:
        return self._from_matrix()

    @cached_property
    @_possible()
    def alpha(self) -> Expr | None:
        return self._alpha_of_weights() if self.deformation is None else self.deformation

    def known(self, name: str, index: int) -> Expr | None:
        """A persymmetric matrix with a symmetric spectrum has a constant diagonal, which is often 0."""
        if name == "b" and self.alpha is not None and (self.alpha == HALF or self.N % 2 == 0):
            first, *others = map(add, self.eigenvalues, self.eigenvalues[::-1])
            if all(each == first for each in others):
                return self.field.to_sympy(first / 2)
        return super().known(name, index)
