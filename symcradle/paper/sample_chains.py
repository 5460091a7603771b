"""One chain on which formulas are tried: its matrices, its deformation and its motion.

The closed forms give masses and springs, their characteristic polynomial gives the eigenvalues, and all the
rest is rebuilt from those.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import Any

from sympy import (
    Add,
    Expr,
    ImmutableMatrix,
    Integer,
    S,
    Symbol,
    ilcm,
    pi,
    sqrt,
)

from symcradle import symbols
from symcradle.chains.chain import Chain
from symcradle.chains.design import design
from symcradle.families.cradle import cradle
from symcradle.numbers.signs import sign
from symcradle.paper.letters import Letters, eigenvectors, entry, expanded
from symcradle.symbols import t

KICK = Integer(5)  # the p with a bar of (16)
STATE = "$Q_i = i^2 + 1$, $P_i = (-2)^i$"
_letters = cache(Letters)


@dataclass(frozen=True)
class SampleChain:
    """A member of the family, with what a section of the paper does to it."""

    N: int
    a: Expr
    c: Expr
    alpha: Expr = S.Half
    omega: Expr = S.One
    m0: Expr = S.One
    affine: tuple[Expr, Expr] | None = None  # Omega and Delta of (29)
    removed: tuple[int, ...] = ()
    kicked: bool = True  # it starts as in (16); otherwise in its ``state``

    @property
    def parameters(self) -> tuple[tuple[Symbol, Expr], ...]:
        """a and c, and the others where they do not have their defaults. A symbol is left out."""
        defaults = {"a": None, "c": symbols.c, "alpha": S.Half, "omega": 1, "m0": 1}
        names = (name for name, default in defaults.items() if getattr(self, name) != default)
        return tuple((getattr(symbols, name), getattr(self, name)) for name in names)

    @cached_property
    def given(self) -> Chain:
        """The masses and springs of the mirror-symmetric member, as any user's chain."""
        return self._chain(S.Half)

    def _chain(self, alpha: Expr) -> Chain:
        member = cradle(self.N, a=self.a, c=self.c, alpha=alpha, omega=self.omega, m0=self.m0)
        return Chain(member.masses, member.springs)

    @cached_property
    def transferring_ends(self) -> str | None:
        """The ends of the chain with the frequencies (32), (33), if they rise and give perfect transfer."""
        frequencies = [abs(n // 2 + (self.a, self.c)[n % 2]) for n in range(self.N + 1)]
        if any(low >= high for low, high in pairwise(frequencies)):
            return None
        chain = design(frequencies=frequencies)
        return chain.ends if chain.transfer.perfect else None

    @cached_property
    def plain(self) -> Letters:
        scale, shift = self.affine or (1, 0)
        return _letters(tuple(scale * (each + shift) for each in self.given.eigenvalues), self.m0, S.Half)

    @cached_property
    def accented(self) -> Letters:
        """The letters with a check: before the affine change, or after surgery. They follow alpha."""
        chain = self.given if self.alpha == S.Half else self._chain(self.alpha)
        return _letters(tuple(chain.eigenvalues[n] for n in self.kept), self.m0, self.alpha)

    @cached_property
    def kept(self) -> list[int]:
        return [n for n in range(self.N + 1) if n not in self.removed]

    @cached_property
    def deformed(self) -> Chain:
        return design(eigenvalues=self.plain.eigenvalues, alpha=self.alpha, m0=self.m0)

    @cached_property
    def angle(self) -> tuple[Expr, Expr]:
        """The sine and the cosine of theta, from (81) alone."""
        double = 1 - 2 * self.alpha
        cosine = sqrt((1 + sqrt(1 - double**2)) / 2)
        return double / (2 * cosine), cosine

    @cached_property
    def V(self) -> ImmutableMatrix:
        """(74) and (75)."""
        (sine, cosine), N = self.angle, self.N

        def element(i: Integer, k: Integer) -> Expr:
            if i == k:
                return S.One if 2 * i == N else sine if 2 * i < N else -sine
            return cosine * int(i + k == N)

        return ImmutableMatrix(N + 1, N + 1, element)

    @cached_property
    def conjugate(self) -> ImmutableMatrix:
        return expanded(self.V * self.plain.matrix * self.V)

    @cached_property
    def conjugate_modes(self) -> ImmutableMatrix:
        return eigenvectors(self.conjugate, self.plain.eigenvalues)

    @cached_property
    def state(self) -> tuple[list[Expr], list[Expr]]:
        """The ``STATE``, which has no symmetry."""
        places = range(self.N + 1)
        return [Integer(i * i + 1) for i in places], [Integer((-2) ** i) for i in places]

    @cached_property
    def energy(self) -> Expr:
        """(1), with the wall springs."""
        (Q, P), chain = self.state, self.plain.chain
        kinetic = (p**2 / m for p, m in zip(P, chain.masses, strict=True))
        stretched = zip(chain.springs, [0, *Q], [*Q, 0], strict=True)
        return Add(*kinetic, *(K * (left - right) ** 2 for K, left, right in stretched)) / 2

    @cached_property
    def vectors(self) -> dict[str, ImmutableMatrix]:
        """The state in the coordinates of (5), and as a combination of the eigenvectors."""
        (Q, P), roots, U = map(ImmutableMatrix, self.state), self.plain.roots, self.plain.modes
        q, p = roots * Q, roots.inv() * P
        modes = {"~q": expanded(U.T.LUsolve(q)), "~p": expanded(U.T.LUsolve(p))}
        return {"Q": Q, "P": P, "q": q, "p": p, **modes}

    @cached_property
    def start(self) -> dict[str, Any]:
        Q, P = ([0] * (self.N + 1), [KICK * sqrt(self.m0)] + [0] * self.N) if self.kicked else self.state
        return {"initial_displacements": Q, "initial_momenta": P}

    @cached_property
    def displacements(self) -> tuple[Expr, ...]:
        return self.deformed.displacements(t, **self.start)

    @cached_property
    def momenta(self) -> tuple[Expr, ...]:
        return self.deformed.momenta(t, **self.start)

    def momentum(self, i: Expr, time: Expr) -> Expr:
        return entry(self.momenta, i).xreplace({t: time})

    @cached_property
    def integers(self) -> dict[str, Expr]:
        """The least even Z that clears the fractions, mu, and the odd rho that is nearest to (c - a) Z."""
        Z = Integer(ilcm(2, self.a.q, self.c.q))
        return {"Z": Z, "mu": self.a * Z, "rho": (self.c - self.a) * Z // 2 * 2 + 1}

    @property
    def transfer_time(self) -> Expr:
        """t^* as the paper chooses it."""
        return pi * self.integers["Z"] / self.omega

    def revival_time(self, ell: Expr) -> Expr:
        return 2 * ell / self.integers["Z"] * self.transfer_time

    def both_ends_move(self) -> bool:
        """Whether they do at some tau_l. The motion repeats after l = Z."""
        times = map(self.revival_time, range(self.integers["Z"]))
        return any(all(sign(self.momentum(S(i), time)) for i in (0, self.N)) for time in times)
