"""One chain, and the value that each letter and symbol of the paper has for it.

The closed forms give a chain, its characteristic polynomial gives the eigenvalues, and the other letters are
rebuilt from those. Only A_n and C_n are closed forms; (45) and (46) hold them against the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from operator import mul
from typing import Any

from sympy import (
    Add,
    Expr,
    ImmutableMatrix,
    Integer,
    Poly,
    Rational,
    S,
    Symbol,
    diag,
    eye,
    gcd,
    ilcm,
    pi,
    sqrt,
)

from symcradle import symbols
from symcradle.algebra.regions import Undefined
from symcradle.chains.chain import Chain
from symcradle.chains.design import design
from symcradle.family.cradle import cradle
from symcradle.family.para_racah import ParaRacah
from symcradle.paper.letters import Letters, eigenvectors, entry, expanded
from symcradle.paper.reading import FACTOR
from symcradle.symbols import t, x

KICK, TIME, POINT = Integer(5), S.One, Rational(5, 7)  # the values of p with a bar, t and x
_letters = cache(Letters)


@dataclass(frozen=True)
class Specimen:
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
        member = cradle(self.N, a=self.a, c=self.c, omega=self.omega, m0=self.m0)
        return Chain(member.masses, member.springs)

    @cached_property
    def plain(self) -> Letters:
        scale, shift = self.affine or (1, 0)
        return _letters(tuple(scale * (each + shift) for each in self.given.eigenvalues), self.m0)

    @cached_property
    def accented(self) -> Letters:
        """The letters with a check: before the affine change, or after surgery."""
        return _letters(tuple(self.given.eigenvalues[n] for n in self.kept), self.m0)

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
        """Displacements and momenta without any symmetry."""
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

    def product(self, text: str) -> Any:
        """A product of matrices and vectors, from its LaTeX."""
        own, size = self.plain, self.N + 1
        known: dict[str, Callable[[], ImmutableMatrix]] = {
            "A": lambda: own.matrix,
            "~A": lambda: self.conjugate,
            "D": lambda: diag(*own.eigenvalues),
            "I": lambda: eye(size),
            "K": lambda: own.stiffness,
            "M": lambda: own.roots**2,
            "R": lambda: eye(size)[::-1, :],
            "U": lambda: own.modes,
            "V": lambda: self.V,
        }
        factors = []
        for letter, power in FACTOR.findall(text):
            name = letter.replace(r"\tilde{", "~").rstrip("}")
            factor = known[name]() if name in known else self.vectors[name]
            factors.append(
                factor.T if power == "T" else factor ** int(power.strip("{}")) if power else factor
            )
        result = reduce(lambda left, right: expanded(left * right), factors[1:], expanded(factors[0]))
        return result[0] if result.shape == (1, 1) else result

    @cached_property
    def start(self) -> dict[str, list[Expr]]:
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
        return any(all(self.momentum(S(i), time).expand() != 0 for i in (0, self.N)) for time in times)

    def symbol(self, name: str, at: dict[str, Expr]) -> Expr:
        """The value of a letter without an index."""
        match name:
            case "N" | "a" | "c" | "alpha" | "omega" | "m0":
                return S(getattr(self, name))
            case "j":
                return Integer(self.N // 2)
            case "Z" | "mu" | "rho":
                return self.integers[name]
            case "Omega" | "Delta" if self.affine:
                return self.affine[name == "Delta"]
            case "t^*":
                return self.transfer_time
            case r"\omega":
                return pi / self.given.transfer_time
            case r"\mathcal{H}":
                return self.energy
            case "C":
                lam, w = self.plain.eigenvalues, self.plain.chain.weights
                return 1 / Add(
                    *(reduce(mul, (lam[s] - lam[k] for k in self.removed), w[s]) for s in self.kept)
                )
            case r"\text{(even integer)}":  # the nearest one that could do
                return (at["n"] - self.letter("omega", at["n"]) * self.transfer_time / pi + 1) // 2 * 2
            case r"[\text{perfect transfer}]":
                return Integer(self.given.transfer.perfect is True)
            case r"[\text{parity rule}]":
                return Integer(self.integers["rho"] == (self.c - self.a) * self.integers["Z"])
            case r"[\text{both ends move at a revival}]":
                return Integer(self.both_ends_move())
            case r"[2(c + a) \text{ is not an integer}]":
                return Integer(not (2 * (self.c + self.a)).is_Integer)
        return {r"\bar{p}": KICK, "t": TIME, "x": POINT}[name]

    def letter(self, name: str, index: Expr, *more: Expr) -> Expr:
        """The value of a letter with an index, which may have a second index or an argument."""
        own = self.accented if name.startswith("check ") else self.plain
        match name.removeprefix("check "):
            case "w" if own is not self.plain:  # (106) numbers the weights that remain as before
                return entry(own.chain.weights, S(self.kept.index(index))) if index in self.kept else S.Zero
            case "m" | "K" | "b" | "u" | "w" | "omega" as letter:
                lists = {"m": "masses", "K": "springs", "w": "weights", "omega": "frequencies"}
                return entry(getattr(own.chain, lists.get(letter, letter)), index)
            case "lambda":
                return entry(own.eigenvalues, index)
            case "a":
                return sqrt(entry((*own.chain.u, S.Zero), index))
            case "P":
                return own.polynomial(index, *more)
            case "gamma":
                return entry(own.gamma, index)
            case "y":
                return self.letter("K", index + 1) / self.letter("m", index)
            case "k":
                return self.letter("omega", index) / gcd(own.chain.frequencies)
            case "tau":
                return self.revival_time(index)
            case "A" | "C" | "~A" | "~C":
                return self._factor(name, entry(tuple(map(Integer, range(self.N + 1))), index))
            case "~m" | "~K":
                return entry(self.deformed.masses if name == "~m" else self.deformed.springs, index)
            case "~b":
                return _element(self.conjugate, index, index)
            case "~u":
                return _element(self.conjugate, index - 1, index) ** 2
            case "~q" | "~p":
                return entry(list(self.vectors[name]), index)
            case "U" | "~U":
                return _element(own.modes if name == "U" else self.conjugate_modes, index, *more)
            case "matrix" | "inverse matrix":
                return _element(own.matrix if name == "matrix" else own.inverse, index, *more)
            case "bar p":
                return entry(list(self.vectors["p"]), index)
            case "p":
                return self.momentum(index, *more) / sqrt(entry(self.deformed.masses, index))
            case "true p":
                return self.momentum(index, *more)
            case "q" | "rate of q":
                q = entry(self.displacements, index) * sqrt(entry(self.deformed.masses, index))
                return q.diff(t, int(name != "q")).xreplace({t: more[0]})
        return self._surgery(name, index, *more)

    def _factor(self, name: str, n: Expr) -> Expr:
        alpha = self.alpha if name.startswith("~") else S.Half
        family = ParaRacah(self.N, self.N // 2, 1 - self.N % 2, self.a, self.c, alpha, self.omega**2, self.m0)
        return S(getattr(family, name[-1])(int(n)))

    def _surgery(self, name: str, n: Expr, *more: Expr) -> Expr:
        P, points = self.plain.polynomial, [self.plain.eigenvalues[k] for k in self.removed]
        if name == "E":
            return P(n + 1, points[0]) / P(n, points[0])
        if name == "W":
            return P(n, points[0]) * P(*more, points[1]) - P(*more, points[0]) * P(n, points[1])
        if name != "hat P":
            raise KeyError(name)
        return self._transformed(n, points).eval(*more)

    def _transformed(self, n: Expr, points: list[Expr]) -> Poly:
        """P_n after (107) has been applied at each point in turn."""
        if not points:
            return entry(self.plain.polynomials, n)
        *earlier, last = points
        low, high = self._transformed(n, earlier), self._transformed(n + 1, earlier)
        if low.eval(last) == 0:
            raise Undefined("divides by zero")
        return (high - low * (high.eval(last) / low.eval(last))).exquo(Poly(x - last, x))


def _element(matrix: ImmutableMatrix, row: Expr, column: Expr) -> Expr:
    places = range(matrix.rows)
    return matrix[entry(places, row), entry(places, column)]
