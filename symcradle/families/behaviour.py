"""What the cradle does, for general N: its modes, its motion and its sensitivities. None is in the paper.

The eigenvectors are U_{ni} = sqrt(w_n M_i) R_i(n), and mode n displaces mass i by R_i(n)/shape(i).
"""

from sympy import Eq, Expr, S, binomial, cos, sin, sqrt

from symcradle.families.para_racah import ParaRacah, cases, equal
from symcradle.families.parameters import HALF
from symcradle.numbers.special import HeldSum
from symcradle.symbols import s


class Behaviour:
    """Mode 2s + odd is named by s and odd. Each method takes what it needs from the first seven."""

    def __init__(self, family: ParaRacah, omega: Expr):
        self.f, self.omega = family, omega

    def M(self, i: Expr) -> Expr:
        return self.f.M(i) * self.f.mass_deformation(i)

    def R(self, i: Expr, s: Expr, odd: int) -> Expr:
        return self.f.mode(i, s, odd)

    def shape(self, i: Expr) -> Expr:
        return self.f.shape(i)

    def spring(self, i: Expr) -> Expr:
        return self.f.spring(i)

    def weight(self, s: Expr, odd: int) -> Expr:
        return self.f.share(odd) * self.f.lattice(odd).weight(s)

    def eigenvalue(self, s: Expr, odd: int) -> Expr:
        return self.f.eigenvalue(s, odd)

    def frequency(self, s: Expr, odd: int) -> Expr:
        """Up to its sign, which no cosine minds."""
        return self.omega * (s + self.f.lattice(odd).a)

    def component(self, i: Expr, s: Expr, odd: int) -> Expr:
        """U_{ni}"""
        return sqrt(self.weight(s, odd) * self.M(i), evaluate=False) * self.R(i, s, odd)

    def momentum(self, i: Expr, t: Expr) -> Expr:
        """P_i(t) after a unit kick to mass 0."""
        if self._is_binomial:
            N, angle = self.f.N, self.omega * t / 4
            return binomial(N, i) * sin(angle) ** (2 * i) * cos(angle) ** (2 * N - 2 * i)
        return self.M(i) * self.shape(i) * self._waves(i, t)

    def weighted_momentum(self, i: Expr, t: Expr) -> Expr:
        """p_i(t), which is the same for all walls."""
        root = sqrt(self.M(i), evaluate=False)
        return self.momentum(i, t) / root if self._is_binomial else root * self._waves(i, t)

    @property
    def _is_binomial(self) -> bool:
        return (self.f.a, self.f.c, self.f.alpha) == (0, HALF, HALF)

    def over_lattice(self, term: Expr, odd: int) -> Expr:
        """The sum over s. Its first term stands apart, or SymPy would move its case out of the sum."""
        later = term.xreplace({Eq(s, 0): S.false})
        return term.xreplace({s: S.Zero}) + HeldSum(later, (s, 1, self.f.lattice(odd).j))

    def _waves(self, i: Expr, t: Expr) -> Expr:
        terms = (self.weight(s, odd) * self.R(i, s, odd) * cos(self.frequency(s, odd) * t) for odd in (0, 1))
        return sum(self.over_lattice(term, odd) for odd, term in enumerate(terms))

    def mass_sensitivity(self, i: Expr, s: Expr, odd: int) -> Expr:
        return -self.eigenvalue(s, odd) * self.weight(s, odd) * self.M(i) * self.R(i, s, odd) ** 2

    def spring_sensitivity(self, i: Expr, s: Expr, odd: int) -> Expr:
        def moved(at: Expr) -> Expr:
            return self.R(at, s, odd) / self.shape(at)

        N, unit = self.f.N, self.weight(s, odd) / self.f.m0
        first, last = (self.spring(at) * moved(end) ** 2 for at, end in ((S.Zero, S.Zero), (N + 1, N)))
        first, last = (S.Zero, S.Zero) if self.f.a == 0 else (first, last)
        inner = self.spring(i) * (moved(i) - moved(i - 1)) ** 2
        return unit * cases((first, equal(i, 0)), (last, equal(i, N + 1)), otherwise=inner)

    def total_mass(self) -> Expr:
        """The shape at rest is a sum over the modes, and these are orthogonal."""
        f = self.f
        if f.a == 0:
            return f.m0 / ((1 - f.alpha) * f.lattice(0).head.at(f.j))
        sums = (
            self.over_lattice(self.weight(s, odd) / self.eigenvalue(s, odd) ** 2, odd)
            * (load / f.share(odd)) ** 2
            for odd, load in enumerate(f.loads)
        )
        return f.m0 * sum(sums) / f.Phi(S.Zero) ** 2
