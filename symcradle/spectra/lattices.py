"""Find a splitting u_n = A_{n-1} C_n in which the matrix acts triangularly on the powers of some mu(n).

For mu = n, n(n + kappa), q^-n, q^n or q^-n + kappa q^n, the denominators of A and C are differences of mu.
That leaves the factors of one polynomial of degree at most 8 to be shared out.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from itertools import product as choices
from math import prod

from flint import fmpq, fmpq_mat
from sympy import Expr, Mul, Poly, Pow, Rational, S, Tuple, cos, expand, pi, prime, sqrt

from symcradle.errors import InputError
from symcradle.numbers.rational import closed, factors, is_zero, moving, opened, simplified
from symcradle.spectra.generic import Generic, differs
from symcradle.symbols import j, n, s

_ROWS = (5, 6, 7, 8, 9)  # where a sharing is tried in numbers


@dataclass(frozen=True)
class Splitting:
    """L(g mu^k) is g times a polynomial in mu of degree k. ``lower`` has its lower terms for k = 1, 2."""

    mu: Expr
    A: Expr
    C: Expr
    lower: tuple[Expr, ...]
    g: Expr = S.One
    special_A: dict[Expr, Expr] = field(default_factory=dict)
    special_C: dict[Expr, Expr] = field(default_factory=dict)


@dataclass(frozen=True)
class Candidate:
    """Eigenvalues for s = 0 ... last, with a splitting or a uniform chain's constants for their proof."""

    eigenvalue: Expr
    last: Expr
    splitting: Splitting | None = None
    uniform: dict[str, Expr] | None = None

    @cached_property
    def start(self) -> Expr:
        return simplified(self.eigenvalue.xreplace({s: S.Zero}))


def at(value: Expr, row: Expr | int) -> Expr:
    return value.xreplace({n: S(row)})


def coefficients(value: Expr, mu: Expr, degree: int) -> list[Expr] | None:
    """Those of a polynomial in mu, from the highest down, if the value is one."""
    found = []
    for power in range(degree, -1, -1):
        top = value = simplified(value)
        for order in range(1, power + 1):
            top = simplified((at(top, n + 1) - top) / (at(mu, n + order) - mu))
        if top.has(n):
            return None
        found.append(top)
        value -= top * mu**power
    return found


def uniform_chains(matrix: Generic) -> Iterator[Candidate]:
    """A constant matrix, in which each corner may differ by the off-diagonal entry."""
    if matrix.b.has(n) or matrix.u.has(n) or matrix.u == 0 or (root := square_root(matrix.u)) is None:
        return
    gaps = [simplified((matrix.b - matrix.entry("b", row)) / root) for row in (S.Zero, matrix.size)]
    if set(gaps) <= {-1, 0, 1}:
        way = -1 if sum(gaps) < 0 and root.free_symbols else 1
        hop, (near, far) = way * root, (way * each for each in gaps)
        constants = {"middle": matrix.b, "hop": hop, "near": near, "far": far}
        value = matrix.b - 2 * hop * cos(uniform_angle(matrix.size, near, far))
        yield Candidate(value, matrix.size, uniform=constants)


def uniform_angle(size: Expr, near: Expr, far: Expr) -> Expr:
    top = 4 * s + 4 - near * (near + 1) - far * (far + 1)
    return pi * simplified(top / (4 * size + 8 - 2 * near**2 - 2 * far**2))


def square_root(square: Expr) -> Expr | None:
    """Either root, unless the square is plainly negative."""
    number, parts = factors(square)
    inside = Mul(*(closed(base) for base, exponent in parts if exponent % 2))
    outside = Mul(*(closed(base) ** (exponent // 2) for base, exponent in parts))
    if number < 0 and inside == 1:
        return None
    return outside * sqrt(abs(number)) * sqrt(expand(inside if number > 0 else -inside))


def with_roots_taken(value: Expr) -> Expr:
    """With J for sqrt(J^2), where the sign of a root does not matter."""
    roots = (each for each in value.atoms(Pow) if each.exp == S.Half)
    return value.xreplace({each: square_root(each.base) or each for each in roots})


@dataclass(frozen=True)
class Search:
    matrix: Generic
    may_square: bool = True  # whether q^2 is taken for the base of a matrix that is even in q^n

    @cached_property
    def _variables(self) -> dict[Expr, Expr]:
        return moving(opened(self.matrix.b), n) | moving(opened(self.matrix.u), n)

    @cached_property
    def base(self) -> Expr | None:
        """The q of a matrix that is rational in q^n."""
        (variable, meaning), *_ = self._variables.items()
        if variable == n:
            return None
        entries = map(opened, (self.matrix.b, self.matrix.u))
        is_even = self.may_square and all(
            simplified(closed(x - x.xreplace({variable: -variable}))) == 0 for x in entries
        )
        return meaning.base ** (1 + is_even)

    def candidates(self) -> Iterator[Candidate]:
        meanings = list(self._variables.values())
        is_rational = len(meanings) == 1 and (meanings[0] == n or meanings[0].args[1:] == (n,))
        if not is_rational or self.matrix.u == 0 or meanings[0] == (-1) ** n:
            return
        with suppress(InputError, ZeroDivisionError, TypeError):  # a pole or an irrational at the sample
            for mu in self._nodes():
                for A, C in self._sharings(mu):
                    for z in _scales(self.matrix.b, A, C):
                        with suppress(InputError):
                            yield from self._lattice(mu, simplified(z * A), simplified(C / z))

    @cached_property
    def _sample(self) -> dict[Expr, Expr]:
        symbols = sorted(Tuple(self.matrix.b, self.matrix.u, self.matrix.size).free_symbols, key=str)
        fractions = (Rational(prime(9 + k), prime(15 + 2 * k)) for k in range(len(symbols)))
        return {x: S(23) if x.is_integer else y for x, y in zip(symbols, fractions, strict=True)}

    def _number(self, value: Expr, row: int = 0) -> fmpq:
        """The value at one sample of all symbols, in which pi counts as one."""
        found = Rational(value.xreplace(self._sample | {n: S(row), pi: Rational(355, 113)}))
        return fmpq(found.p, found.q)

    @property
    def is_squared(self) -> bool:
        return len(self._variables) == 1 and self.base not in (
            None,
            *(x.base for x in self._variables.values() if x.is_Pow),
        )

    def _pieces(self, value: Expr) -> list[tuple[Expr, int, int]]:
        """The factors that have n, but for powers of q^n, each with its degree and its exponent."""
        (variable,) = self._variables
        step = 1 + self.is_squared
        found: Counter[Expr] = Counter()
        for factor, exponent in factors(value)[1]:
            if factor.has(variable) and (self.base is None or factor != variable):
                mirror = factor.xreplace({variable: -variable})
                is_half = step == 2 and mirror != factor
                found[expand(factor * mirror) if is_half else factor] += exponent * (1 if is_half else 2)
        return [(closed(x), Poly(x, variable).degree() // step, twice // 2) for x, twice in found.items()]

    def _nodes(self) -> Iterator[Expr]:
        """A quadratic mu is symmetric, and u with it."""
        q = self.base
        yield from (n,) if q is None else (q**-n, q**n)
        roots = []
        for piece, degree, _ in self._pieces(self.matrix.u):
            low, slope = at(piece, 0), at(piece, 1) - at(piece, 0)
            roots += [-low / slope if q is None else 1 - low * (q - 1) / slope] * (degree == 1)
        numbers = set(map(self._number, roots))
        for other in roots:
            both = roots[0] + other if q is None else roots[0] * other
            whole = self._number(both)
            if {whole - x if q is None else whole / x for x in numbers} == numbers:
                yield n * (n + simplified(1 - both)) if q is None else q**-n + simplified(q / both) * q**n

    def _sharings(self, mu: Expr) -> Iterator[tuple[Expr, Expr]]:
        """A and C, up to a constant, such that b is a combination of them and 1 at the sample."""
        u, wide = self.matrix.u, at(mu, n + 1) - at(mu, n - 1)
        below = wide * (at(mu, n + 1) - mu)
        pieces = self._pieces(at(u * wide * (mu - at(mu, n - 1)), n + 1) * below)
        if any(exponent < 0 for _, _, exponent in pieces) or sum(d * e for _, d, e in pieces) > 8:
            return
        parts = [*(piece for piece, _, _ in pieces), (self.base or S.One) ** n, below]
        table = [[self._number(each, row) for each in parts] for row in _ROWS]
        b, products = ([self._number(each, row) for row in _ROWS[1:]] for each in (self.matrix.b, u))
        for counts in choices(*(range(exponent + 1) for _, _, exponent in pieces)):
            degree = sum(count * piece[1] for count, piece in zip(counts, pieces, strict=True))
            for power in range(-2, 3 - degree) if self.base is not None else [0] * (degree < 5):
                exponents = (*counts, power, -1)
                A = [prod(x**e for x, e in zip(row, exponents, strict=True)) for row in table]
                rows = [[b[k], A[k + 1], products[k] / A[k], 1] for k in range(4)]
                if not fmpq_mat(rows).det():
                    forward = Mul(*(x**e for x, e in zip(parts, exponents, strict=True)))
                    if self.matrix.size in self.matrix.special or not differs(
                        S.Zero, simplified(forward), self.matrix.size
                    ):
                        yield forward, u / at(forward, n - 1)

    def _lattice(self, mu: Expr, A: Expr, C: Expr) -> Iterator[Candidate]:
        matrix, q = self.matrix, self.base
        images = []
        for degree in range(3):
            image = matrix.b * mu**degree - A * at(mu, n + 1) ** degree - C * at(mu, n - 1) ** degree
            if (found := coefficients(image, mu, degree)) is None:
                return
            images.append(found)
        first, second = (later[0] - earlier[0] for earlier, later in pairwise(images))
        if q is None:
            rise = first * s + (second - first) * s * (s - 1) / 2
        else:
            up = (second - first / q) / (q - 1 / q)
            rise = up * (q**s - 1) / (q - 1) + (first - up) * (q**-s - 1) / (1 / q - 1)
        splitting, last = Splitting(mu, A, C, (*images[1][1:], *images[2][1:])), matrix.size
        if simplified(at(mu, matrix.size - n) - mu) == 0:
            if matrix.parity is None:
                return
            last = j
            if matrix.parity == "even" and _has_pole(A, j):
                g, last = n - j if q is None else 1 - q ** (n - j), j - 1
                forward, backward = simplified(A * g / at(g, n + 1)), simplified(C * g / at(g, n - 1))
                splitting = replace(splitting, A=forward, C=backward, g=g)
        yield Candidate(_shortest(images[0][0] + rise), last, _mended(splitting, matrix, images[0][0]))


def _shortest(value: Expr) -> Expr:
    """In factors, unless it is a sum of powers of q that has only one."""
    found, sums = simplified(value), sum(e for x, e in factors(value)[1] if x.is_Add and moving(x, s))
    return found if found.is_polynomial(s) or sums > 1 else expand(found)


def _has_pole(value: Expr, row: Expr) -> bool:
    return any(e < 0 and simplified(at(closed(factor), row)) == 0 for factor, e in factors(value)[1])


def _scales(b: Expr, A: Expr, C: Expr) -> Sequence[Expr]:
    """The z for which b - z A - C/z may be constant."""
    (b1, b2), (A1, A2), (C1, C2) = ([at(x, row) - at(x, _ROWS[0]) for row in _ROWS[1:3]] for x in (b, A, C))
    if not is_zero(determinant := A1 * C2 - A2 * C1):
        return [z] if (z := simplified((b1 * C2 - b2 * C1) / determinant)) != 0 else []
    if simplified(A1) == 0:
        return [simplified(C1 / b1)] if simplified(b1) != 0 != simplified(C1) else []
    root = square_root(b1**2 - 4 * A1 * C1) if simplified(b1**2 - 4 * A1 * C1) != 0 else S.Zero
    found = [] if root is None else [simplified((b1 + way * root) / (2 * A1)) for way in (1, -1)]
    return [z for z in dict.fromkeys(found) if z != 0]


def _mended(splitting: Splitting, matrix: Generic, start: Expr) -> Splitting:
    """The splitting with its own values in the special rows, which L g = start g gives one after another."""
    A: dict[Expr, Expr] = {}
    C: dict[Expr, Expr] = {}
    near = {row + step for row in matrix.special for step in (-1, 0, 1)} - {-1, matrix.size + 1}
    for row in sorted(near, key=matrix.far):
        behind, here, ahead = (simplified(at(splitting.g, row + step)) for step in (-1, 0, 1))
        back = S.Zero if row == 0 else matrix.entry("u", row) / A.get(row - 1, at(splitting.A, row - 1))
        rest = (matrix.entry("b", row) - start) * here - back * behind
        forward = at(splitting.A, row) if ahead == 0 else rest / ahead
        for found, usual, actual in ((A, splitting.A, forward), (C, splitting.C, back)):
            if differs(actual, usual, row):
                found[row] = simplified(actual)
    return replace(splitting, special_A=A, special_C=C)
