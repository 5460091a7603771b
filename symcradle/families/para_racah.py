"""The closed forms of the para-Racah chains (Scherer, Vinet and Zhedanov, arXiv:2108.09386).

Each method is written once and serves twice: with SymPy symbols it returns the formula for general N,
and with integers and field elements it returns a number of one chain. Numbers in brackets are the
paper's equations. The weights, the polynomials, F_i and the wall spring are not in the paper.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sympy import Basic, Eq, Expr, Min, Piecewise, S, sqrt

from symcradle.numbers.products import PochhammerRatio
from symcradle.numbers.special import Pochhammer, TerminatingSeries


def cases(*branches: tuple[Any, Any], otherwise: Any) -> Any:
    """The first value whose condition holds, or a ``Piecewise`` while the conditions are symbolic."""
    for value, condition in branches:
        if isinstance(condition, Basic):
            return Piecewise(*branches, (otherwise, True))
        if condition:
            return value
    return otherwise


def equal(left: Any, right: Any) -> Any:
    """The condition left = right, for ``cases``."""
    return Eq(left, right) if isinstance(left - right, Basic) else left == right


@dataclass(frozen=True)
class Lattice:
    """The points (s + a)^2 for s = 0 ... j, which interlace with h points (s + c)^2.

    Their weights add up to 1: weight(s) = head.at(j) * T_s * tail.at(s).
    """

    a: Any
    c: Any
    j: Any
    h: Any

    @property
    def head(self) -> PochhammerRatio:
        a, c, h = self.a, self.c, self.h
        return PochhammerRatio((a + c + h, a - c + 1), (2 * a + 1, h))

    @cached_property
    def tail(self) -> PochhammerRatio:
        a, c, j, h = self.a, self.c, self.j, self.h
        return PochhammerRatio((-j, a - c - h + 1, a + c), (1, 2 * a + j + 1, a - c + 1, a + c + h))

    def weight(self, s: Expr) -> Expr:
        # T_s is (2a)_s (a + s)/a, arranged so that a = 0 may be substituted.
        T = cases((1, equal(s, 0)), otherwise=Pochhammer(2 * self.a + 1, s - 1) * (self.a + s) * 2)
        return self.head.at(self.j) * T * self.tail.at(s)

    def weight_step(self, s: int) -> Any:
        """weight(s + 1) / weight(s)."""
        a = self.a
        return self.tail.step(s) * (a + s + 1) * ((2 * a + s) / (a + s) if s else 2)


@dataclass(frozen=True)
class ParaRacah:
    """The chain of N + 1 masses, with j = floor(N/2), and e = 1 for N even and 0 for N odd.

    ``scale`` is the square of the paper's frequency unit. The deformation by ``alpha`` enters as a
    separate factor or term, so each mirror-symmetric form can be read on its own.
    """

    N: Any
    j: Any
    e: int
    a: Any
    c: Any
    alpha: Any
    scale: Any
    m0: Any

    @property
    def h(self) -> Any:
        """N - j, the number of modes with an odd index."""
        return self.j + 1 - self.e

    # The matrix

    def mirror_A(self, n: Any) -> Any:
        """(47), (62)"""
        N, j, e, a, c = self.N, self.j, self.e, self.a, self.c
        return self.scale * (N - n) * (n + a + c) * (n + a - c - j + e) / (2 * n + e - N) / 2

    def mirror_C(self, n: Any) -> Any:
        """(48)"""
        N, j, e, a, c = self.N, self.j, self.e, self.a, self.c
        return self.scale * n * (N - n + a + c) * (n - j - 1 + c - a) / (2 * n - e - N) / 2

    def A(self, n: Any) -> Any:
        """(90)"""
        return self.mirror_A(n) * cases((2 * self.alpha, equal(n, self.j)), otherwise=1)

    def C(self, n: Any) -> Any:
        return self.mirror_C(n) * cases((2 - 2 * self.alpha, equal(n, self.h)), otherwise=1)

    def b(self, n: Any) -> Any:
        """(117), (119), and (86), (87) with their signs corrected"""
        N, j, a, c = self.N, self.j, self.a, self.c
        if self.e:
            return self.mirror_A(n) + self.mirror_C(n) + self.scale * a * a
        shift = self.scale * (2 * self.alpha - 1) * (j + 1) * (j + a + c) * (c - a) / 2
        deformation = cases((shift, equal(n, j)), (-shift, equal(n, j + 1)), otherwise=0)
        return self.scale * (a * (a + j) + c * (c + j) + n * (N - n)) / 2 + deformation

    def u(self, n: Any) -> Any:
        """(46), (85), (88), (89)"""
        j, alpha = self.j, self.alpha
        if self.e:
            factor = cases((2 - 2 * alpha, equal(n, j)), (2 * alpha, equal(n, j + 1)), otherwise=1)
        else:
            factor = cases((4 * alpha * (1 - alpha), equal(n, j + 1)), otherwise=1)
        return self.mirror_A(n - 1) * self.mirror_C(n) * factor

    # The spectrum

    def lattice(self, odd: int) -> Lattice:
        """The modes 2s, or for ``odd`` = 1 the modes 2s + 1."""
        if odd:
            return Lattice(self.c, self.a, self.h - 1, self.j + 1)
        return Lattice(self.a, self.c, self.j, self.h)

    def share(self, odd: int) -> Any:
        """The total weight of a lattice."""
        return self.alpha if odd else 1 - self.alpha

    def eigenvalue(self, s: Any, odd: int) -> Any:
        """(27), (28)"""
        return self.scale * (s + (self.c if odd else self.a)) ** 2

    @property
    def forward_product(self) -> PochhammerRatio:
        """Term n is (-4)^n A_0 ... A_{n-1}, at scale 1 and before any deformation."""
        N, j, e, a, c = self.N, self.j, self.e, self.a, self.c
        return PochhammerRatio((-N, a + c, a - c - j + e), ((e - N) / 2,))

    def polynomial(self, n: Expr, x: Expr) -> Expr:
        """The monic P_n at the point scale * x^2, for n = 0 ... N."""
        N, j, h, e, a, c = self.N, self.j, self.h, self.e, self.a, self.c
        pi = self.forward_product.at(n) / 4**n
        low = pi * TerminatingSeries((-n, n - N, a - x, a + x), (-j, a + c, a - c - h + 1), Min(n, N - n))
        m, lower = n - j - 1, (j + 2, a + c + j + 1, a - c + 1 + e)
        series = TerminatingSeries((-m, m + 1 + e, a + j + 1 - x, a + j + 1 + x), lower, m)
        roots = S.NegativeOne ** (j + 1) * PochhammerRatio((a - x, a + x), ()).at(j + 1)
        high = 2 * self.alpha * low + roots * PochhammerRatio(lower, (m + 1 + e,)).at(m) * series
        return self.scale**n * cases((low, n <= j), otherwise=high)

    # The modes, which are not in the paper

    @property
    def odd_product(self) -> PochhammerRatio:
        return PochhammerRatio((self.c - self.a - self.j,), (self.a - self.c - self.h + 1,))

    def g(self, i: Expr) -> Expr:
        """The lowest odd mode, which is a factor of all the others."""
        deformation = cases((1, i <= self.j), otherwise=(1 - self.alpha) / self.alpha)
        return self.odd_product.at(i) * ((self.j - i) / self.j if self.e else 1) * deformation

    def mode_parameters(self, i: Any, s: Any, odd: int) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        own = self.lattice(odd)
        return (-i, i - self.N, -s, s + 2 * own.a), (-own.j, own.a + own.c, own.a - own.c - own.h + 1)

    def mode(self, i: Expr, s: Expr, odd: int) -> Expr:
        """R_i(2s + odd), the eigenvector with R_0 = 1 and without the factor sqrt(M_i)."""
        return (self.g(i) if odd else 1) * TerminatingSeries(*self.mode_parameters(i, s, odd), s)

    @property
    def loads(self) -> tuple[Expr, Expr]:
        """The multiples of the even and the odd ``response`` that make up the shape at rest."""
        return S.One, S.Zero

    def Phi(self, i: Expr) -> Expr:
        """The shape at rest, up to a factor."""
        return sum(load * self.response(i, odd) for odd, load in enumerate(self.loads) if load != 0)

    def response(self, i: Expr | int, odd: int) -> Expr:
        """The sum of R_i(n)/lambda_n over one lattice, with weights that add up to 1."""
        own, i = self.lattice(odd), S(i)
        a, c, j, h = own.a, own.c, own.j, own.h
        unit = PochhammerRatio((1, a + c + h, a - c + 1), (h,)).at(j) / Pochhammer(a, j + 1) ** 2 / self.scale
        last = j - (0 if i in (0, self.N) else Min(i, self.N - i))
        series = TerminatingSeries((i - j, h - i, a, a), (-j, a + c + h, a - c + 1), last)
        if not odd or i == 0:
            return unit * series
        if i == self.N:
            return -unit * series * (1 - self.alpha) / self.alpha
        return unit * (
            cases((0, equal(i, self.j)), otherwise=self.g(i) * series) if self.e else self.g(i) * series
        )

    # Masses and springs

    @cached_property
    def mass_product(self) -> PochhammerRatio:
        N, j, e, a, c = self.N, self.j, self.e, self.a, self.c
        return PochhammerRatio((-N, a + c, a - c - j + e), (1, 1 - N - a - c, c - a - j))

    def _taper(self, i: Any) -> Any:
        return 1 if self.e else self.N - 2 * i

    def M(self, i: Expr) -> Expr:
        """At a = 0 this is m_i/m_0: (52), (63)"""
        return self.mass_product.at(i) * self._taper(i) / self._taper(0)

    def M_step(self, i: int) -> Any:
        """M(i + 1) / M(i)."""
        return self.mass_product.step(i) * self._taper(i + 1) / self._taper(i)

    def F(self, i: Any) -> Expr:
        """The balanced series to which the sum (129) reduces. It is 1 at a = 0."""
        N, j, h, a, c = self.N, self.j, self.h, self.a, self.c
        return TerminatingSeries((i - j, h - i, a, a), (-j, a + c + h, a - c + 1), j - Min(i, N - i))

    def mass_deformation(self, i: Any) -> Any:
        """(91), (93)"""
        j, alpha = self.j, self.alpha
        if self.e:
            return cases((1, i < j), (1 / (1 - alpha) / 2, equal(i, j)), otherwise=alpha / (1 - alpha))
        return cases((1, i <= j), otherwise=alpha / (1 - alpha))

    def spring_deformation(self, i: Any) -> Any:
        """(92), (94)"""
        j, alpha = self.j, self.alpha
        centre = () if self.e else ((2 * alpha, equal(i, j + 1)),)
        return cases((1, i <= j), *centre, otherwise=alpha / (1 - alpha))

    def mass(self, i: Expr) -> Expr:
        """(126), for i = 0 ... N"""
        return self.m0 * self.M(i) * (self.F(i) / self.F(0)) ** 2 * self.mass_deformation(i)

    def wall(self) -> Expr:
        """K_0, (128)"""
        j, h, a, c = self.j, self.h, self.a, self.c
        product = PochhammerRatio((h,), (1, a + c + h, a - c + 1)).at(j)
        return self.scale * self.m0 * Pochhammer(a, j + 1) ** 2 * product / self.F(0)

    def spring(self, i: Expr) -> Expr:
        """(53), (64), (127), for i = 0 ... N + 1"""
        spring = self.m0 * self.mirror_C(i) * self.M(i) * self.F(i) * self.F(i - 1) / self.F(0) ** 2
        if self.a != 0:  # without walls the same product vanishes at both ends
            spring = cases((self.wall(), equal(i, 0) | equal(i, self.N + 1)), otherwise=spring)
        return spring * self.spring_deformation(i)

    def last_wall(self) -> Expr:
        """K_{N+1}"""
        return self.wall() * self.alpha / (1 - self.alpha)

    def shape(self, i: Expr) -> Expr:
        """The square root of m_i/(m_0 M_i), for the M_i of the deformed chain."""
        return self.F(i) / self.F(0)

    def compliance(self) -> Expr:
        """The sum of 1/K_i over the springs that are there. Between walls it follows from det A."""
        if self.a == 0:
            return self.response(0, 1) / (self.alpha * self.m0)
        N, a, c = self.N, self.a, self.c
        forward = (-1) ** (1 - self.e) * self.forward_product.at(N) / 4**N  # A_0 ... A_{N-1}
        determinant = self.scale * (Pochhammer(a, self.j + 1) * Pochhammer(c, self.h)) ** 2
        walls = self.wall() * self.last_wall()
        return self.m0 * determinant * self.shape(N) / (2 * (1 - self.alpha) * walls * forward)

    def gamma_ratio(self, i: Expr) -> Expr:
        """gamma_i / gamma_0"""
        return sqrt(self.M(i)) * self.F(i) / self.F(0) * sqrt(self.mass_deformation(i))

    def gamma(self, i: Expr) -> Expr:
        """(122), for a != 0"""
        return (1 - self.alpha) * self.gamma_ratio(i) / replace(self, m0=1).wall()
