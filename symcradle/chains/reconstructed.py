"""A chain that is built from its eigenvalues and weights, whose exact entries can be very long."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod
from typing import Self

from flint import arb, ctx
from sympy import Expr

from symcradle.chains.jacobi import Numbers
from symcradle.chains.model import SPECTRAL, FromMatrix
from symcradle.numbers.balls import BallField, ball
from symcradle.numbers.fields import Element

_SHORT = 60  # the largest N at which exact sums over the modes take no time to speak of
_FIXED = "fixed-fixed"


@dataclass(frozen=True)
class Reconstructed(FromMatrix):
    """Its decimals come from the same steps in balls, and its symmetry is read off the spectral data."""

    @property
    def proportions(self) -> Numbers:
        """The weights up to a common factor."""
        raise NotImplementedError

    def _alpha_of_weights(self) -> Expr | None:
        """In a deformed chain w_n P'_{N+1}(lambda_n) is a constant times 1 - alpha and -alpha by turns."""
        shares: list[Element] = []
        for n, (x, weight) in enumerate(zip(self.eigenvalues, self.proportions, strict=True)):
            shares.append(weight * prod(x - y for k, y in enumerate(self.eigenvalues) if k != n))
            if shares[n] != shares[n % 2]:
                return None
        return self.field.to_sympy(shares[1] / (shares[1] - shares[0]))

    @cached_property
    def end_ratio(self) -> Expr:
        if self.alpha is None:
            return super().end_ratio
        ratio = self.field(self.alpha) / (1 - self.field(self.alpha))
        if not self.has_paper_walls:  # from the corners of the inverse matrix, which give the shape at rest
            pairs = list(zip(self.weights, self.eigenvalues, strict=True))
            even, odd = (sum(w / x for w, x in pairs[start::2]) for start in (0, 1))
            far = ratio**2 * even + odd - self._first_wall() * even * odd * (1 + ratio) ** 2
            ratio = (far / (ratio * even - odd)) ** 2 / ratio
        return self.field.to_sympy(ratio)

    @property
    def has_quick_end_ratio(self) -> bool:
        return self.has_paper_walls or self.N <= _SHORT

    @cached_property
    def ends(self) -> str | None:
        """Balls can tell that a wall is well inside its range, whose exact end is a very long number."""
        wall = self.walls.wall
        if (
            wall is not None
            and self.is_numeric
            and self.lowest_sign == 1
            and self.walls.ends in (None, _FIXED)
        ):
            twin = replace(self)
            twin.__dict__["field"] = BallField()
            if 0 < ball(wall / self.m0) < twin._stiffest:
                return _FIXED
        return super().ends

    def _twin(self) -> Self:
        """The same model in balls, with the exact decisions that balls cannot repeat."""
        twin = replace(self)
        twin.__dict__.update(field=BallField(), ends=self.ends, alpha=self.alpha)
        return twin

    @cached_property
    def _twins(self) -> dict[int, Self]:
        """The twins so far, each under its number of good bits."""
        return {}

    def enclosures(self, name: str) -> Sequence[arb]:
        if name in SPECTRAL:
            return self._twin().weights if name == "weights" else super().enclosures(name)
        bits = ctx.prec + 8 * self.N  # Euclid's algorithm loses about that many
        while max(self._twins, default=0) < ctx.prec:
            with ctx.workprec(bits):
                twin = self._twin()
                positive = [*twin.matrix[1][1:], *(twin.mechanics[0] if self.ends else ())]
            accuracy = min(bits, *(each.rel_accuracy_bits() for each in positive))
            self._twins[accuracy], bits = twin, 2 * bits
        return self._twins[max(self._twins)].elements(name)
