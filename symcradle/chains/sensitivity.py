"""How the eigenvalues and the transfer respond to small errors in the masses and springs.

By first-order perturbation theory, with Q_i = U[n, i]/sqrt(m_i) and Q = 0 at the walls,

    d lambda_n/d ln m_i = -lambda_n m_i Q_i^2,        d lambda_n/d ln K_i = K_i (Q_i - Q_{i-1})^2.
"""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from operator import mul

from flint import arb, arb_mat
from sympy import Expr

from symcradle.chains.jacobi import Numbers, mode_factors
from symcradle.chains.model import Model
from symcradle.chains.modes import Modes, ModeTable
from symcradle.chains.transfer import transfer_of
from symcradle.errors import InputError
from symcradle.numbers.balls import ball
from symcradle.numbers.decimals import require_numbers, round_all
from symcradle.numbers.polynomials import Polynomial, polynomial
from symcradle.numbers.vectors import Vector
from symcradle.runtime.progress import track


class _Table(ModeTable):
    """Mode n displaces mass i by ``shapes[i][n]`` times sqrt(w_n/m_0)."""

    @cached_property
    def factors(self) -> Numbers:
        return mode_factors(*self.model.mechanics)

    @cached_property
    def shapes(self) -> list[Numbers]:
        return [[p * g for p in row] for row, g in zip(self.modes.values, self.factors, strict=True)]


class MassSensitivity(_Table):
    def entry(self, n: int, i: int) -> Expr:
        (points, weights), (masses, _), x = self.modes.spectrum, self.model.mechanics, self.shapes[i][n]
        return self.model.written(x * x * points[n] * weights[n] * (-masses[i] / masses[0]))

    def enclose(self) -> list[list[arb]]:
        pairs = zip(self.model.enclosures("eigenvalues"), self.modes.balls(), strict=True)
        return [[-point * x * x for x in row] for point, row in pairs]

    def vanishing(self, i: int) -> Polynomial:
        return self.modes.polynomials[i] * polynomial(self.model.field, 0, 1)


class SpringSensitivity(_Table):
    @property
    def width(self) -> int:
        return self.model.N + 2

    def entry(self, n: int, i: int) -> Expr:
        (_, weights), (masses, springs) = self.modes.spectrum, self.model.mechanics
        if 0 < i <= self.model.N:
            stretch = self.shapes[i][n] - self.shapes[i - 1][n]
        else:
            stretch = self.shapes[min(i, self.model.N)][n]
        return self.model.written(stretch * stretch * weights[n] * (springs[i] / masses[0]))

    def enclose(self) -> list[list[arb]]:
        model, springs = self.model, self.model.enclosures("springs")
        units, rows = [mass.rsqrt() for mass in model.enclosures("masses")], []
        for row in self.modes.balls():
            stretches = [q - p for p, q in pairwise([0, *map(mul, row, units), 0])]
            rows.append([spring * x * x for spring, x in zip(springs, stretches, strict=True)])
        if model.ends == "free-free":  # the lowest mode stretches no spring
            rows[0] = [arb(0)] * self.width
        if model.N % 2 and self.modes.is_mirrored:  # nor does an even one the middle spring
            for row in rows[::2]:
                row[self.width // 2] = arb(0)
        return rows

    def vanishing(self, i: int) -> Polynomial:
        P, g = self.modes.polynomials, self.factors
        return P[i] * g[i] - P[i - 1] * g[i - 1] if 0 < i <= self.model.N else P[min(i, self.model.N)]


TABLES = {"mass_sensitivity": MassSensitivity, "spring_sensitivity": SpringSensitivity}


def modes_of_masses(model: Model) -> Modes:
    if model.ends is None:
        raise InputError("a matrix with a negative eigenvalue, or with a u <= 0, has no masses to vary")
    return Modes(model)


class TransferLoss:
    """L_i, where the mass m_i (1 + e) leaves the fraction 1 - L_i e^2 + O(e^3) of the weighted amplitude.

    Each mode arrives a little out of step, and mixes with those of the other parity:

        L_i = T^2/8 sum_n w_n lambda_n U[n, i]^4 + 1/2 sum_n U[n, i]^2 S[n, i]^2,
        S[n, i] = the sum over odd k - n of U[k, 0] U[k, i] (lambda_k + lambda_n)/(lambda_n - lambda_k).

    The chain is mirror-symmetric, and so is this list.
    """

    def __init__(self, modes: Modes, time: Expr):
        self.modes, self.model, self.time = modes, modes.model, time
        self._left = range(self.model.N // 2 + 1)

    @classmethod
    def of(cls, model: Model, modes: Modes | None = None) -> "TransferLoss | None":
        """None without perfect transfer."""
        time = transfer_of(model).time
        return None if time is None else cls(modes or Modes(model), time)

    def values(self, digits: int | None) -> Sequence[Expr | Decimal]:
        if digits is None:
            left: Sequence[Expr | Decimal] = self._exact()
        else:
            require_numbers(self.model.values)
            left = round_all(self._enclose, lambda _: None, digits, float("inf"))  # with pi^2 there is no tie
        return [left[min(i, self.model.N - i)] for i in range(self.model.N + 1)]

    @staticmethod
    def _mixing(points: Numbers) -> list[Numbers]:
        """Row n holds the factors in S[n, i] of the modes of the other parity."""
        return [[(x + y) / (x - y) for y in points[1 - n % 2 :: 2]] for n, x in enumerate(points)]

    def _exact(self) -> list[Expr]:
        field, (points, weights), (masses, _) = self.model.field, self.modes.spectrum, self.model.mechanics
        mixing = [Vector.of(field, row) for row in self._mixing(points)]
        shapes, losses = _Table(self.modes).shapes, []
        for i in track(self._left, "transfer loss"):
            shares = list(map(mul, weights, shapes[i]))
            halves = [Vector.of(field, shares[odd::2]) for odd in (1, 0)]
            sums = [x.bare_dot(halves[n % 2]) * x.scale * halves[n % 2].scale for n, x in enumerate(mixing)]
            squares, unit = list(map(mul, shares, shapes[i])), (masses[i] / masses[0]) ** 2
            late = sum(w * point * x * x for w, point, x in zip(weights, points, squares, strict=True))
            mixed = sum(x * total * total for x, total in zip(squares, sums, strict=True))
            losses.append(self.time**2 * field.to_sympy(unit * late / 8) + field.to_sympy(unit * mixed / 2))
        return losses

    def _enclose(self) -> list[arb]:
        U, points = self.modes.balls(), self.model.enclosures("eigenvalues")
        mixing, delay = self._mixing(points), ball(self.time**2 / 8)
        losses = [arb(0) for _ in self._left]
        for odd in (0, 1):
            shares = arb_mat([[row[0] * row[i] for i in self._left] for row in U[1 - odd :: 2]])
            sums = (arb_mat(mixing[odd::2]) * shares).tolist()
            for row, point, totals in zip(U[odd::2], points[odd::2], sums, strict=True):
                late = delay * point * row[0] * row[0]
                for i, total in enumerate(totals):
                    square = row[i] * row[i]
                    losses[i] += square * (late * square + total * total / 2)
        return losses
