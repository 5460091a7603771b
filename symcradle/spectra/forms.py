"""Propose the closed forms that follow from the lattices. docs/family-proofs.md derives each."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import product as pairs

from sympy import Eq, Expr, Mod, Mul, Piecewise, S, Sum, Symbol, binomial, cos, pi

from symcradle import symbols
from symcradle.errors import InputError
from symcradle.language.held import HeldSum
from symcradle.notation import Quantity
from symcradle.numbers.rational import simplified, tidy
from symcradle.spectra.generic import Generic, piecewise
from symcradle.spectra.lattices import Candidate, Splitting, at, uniform_angle
from symcradle.spectra.products import RUNNING as r
from symcradle.spectra.products import first_value, merged, product_of, restepped, with_exceptions
from symcradle.spectra.results import Display
from symcradle.symbols import N, i, j, n, s


@dataclass(frozen=True)
class Proposal:
    """Letters that stand or fall together, and the formulas with which the checker may prove them."""

    letters: Mapping[str, Expr]
    displays: Mapping[str, tuple[Display, ...]]
    part: str | None = None
    formulas: Mapping[str, Expr] = field(default_factory=dict)


def unused(symbol: Symbol, taken: Sequence[str]) -> Symbol:
    """The symbol, or another if a parameter has its name."""
    name = next(each for each in (symbol.name, *"yzvtl", "xi", "zeta") if each not in taken)
    return Symbol(name, **symbol.assumptions0) if name != symbol.name else symbol


def by_mode(values: Sequence[Expr], index: Symbol = s) -> Expr:
    """One formula in n, from one in ``index`` for each lattice."""
    if len(values) == 1:
        return values[0].xreplace({index: n})
    even, odd = (each.xreplace({index: (n - place) / 2}) for place, each in enumerate(values))
    return Piecewise((even, Eq(Mod(n, 2), 0)), (odd, True))


@dataclass(frozen=True)
class Forms:
    matrix: Generic
    lattices: Sequence[Candidate]
    taken: Sequence[str]

    @cached_property
    def x(self) -> Symbol:
        return unused(symbols.x, self.taken)

    @cached_property
    def k(self) -> Symbol:
        return unused(symbols.k, (*self.taken, self.x.name))

    def _tidy(self, value: Expr) -> Expr:
        return tidy(merged(value), self.matrix.parity)

    def _on_lattices(self, letter: str, values: Sequence[Expr], part: str | None = None) -> Proposal:
        values, step = list(map(self._tidy, values)), len(values)
        displays = tuple(
            Display(Quantity(letter, step * s + place), each, s, self._tidy(self.lattices[place].last))
            for place, each in enumerate(values)
        )
        formulas = {f"{letter}{place}(s)": each for place, each in enumerate(values, 1)}
        return Proposal({letter: by_mode(values)}, {letter: displays}, part, formulas)

    def eigenvalues(self) -> Proposal:
        return self._on_lattices("lambda", [each.eigenvalue for each in self.lattices])

    def others(self, group: str) -> Iterator[Proposal]:
        first = self.lattices[0]
        if first.uniform and group != "A":
            yield from self._uniform(group, **first.uniform)
        elif first.splitting:
            make = {"A": self._factors, "w": self._weights, "P": self._polynomials, "m": self._chain}
            yield from make[group](first.splitting)

    def _plain(self, index: Symbol, values: Mapping[str, Expr], **proof: object) -> Proposal:
        lefts = {x: Quantity(x, index, *[self.x] * (x == "P")) for x in values}
        displays = {x: (Display(lefts[x], each, index, N + int(x == "K")),) for x, each in values.items()}
        return Proposal(values, displays, **proof)  # type: ignore[arg-type]

    def _factors(self, split: Splitting) -> Iterator[Proposal]:
        pairs = {"A": (split.A, split.special_A), "C": (split.C, split.special_C)}
        yield self._plain(n, {x: self._tidy(piecewise(*each)) for x, each in pairs.items()}, part="spectrum")

    def _changes(self, usual: Expr, special: Mapping[Expr, Expr], shift: int = 0) -> dict[Expr, Expr]:
        return {row + shift: simplified(each / at(usual, row)) for row, each in special.items()}

    def _weights(self, first: Splitting) -> Iterator[Proposal]:
        size, found, changed = self.matrix.size, [], []
        if not self.lattices[0].eigenvalue.has(s):
            return
        for lattice in self.lattices:
            split, value, ranges = lattice.splitting, lattice.eigenvalue, (size - 1, lattice.last - s)
            assert split
            spans = [(lattice, 0, s), (lattice, s + 1, lattice.last - s)]
            spans += [(other, 0, other.last + 1) for other in self.lattices if other is not lattice]
            gaps = Mul(*(product_of(value - x.eigenvalue.xreplace({s: r}), *span) for x, *span in spans))
            mu, g = split.mu, split.g
            ends = (at(mu, s) - at(mu, r)) / (at(mu, size - s) - at(mu, size - r))
            weight = Mul(
                S.NegativeOne**size * simplified(at(g, s) / at(g, size - s)) / gaps,
                product_of(at(split.A, r) * ends, 0, s),
                product_of(at(split.C, r), 1, size - s),
            )
            changes = Mul(
                with_exceptions(self._changes(split.A, split.special_A), S.Zero, s, ranges),
                with_exceptions(self._changes(split.C, split.special_C), S.One, size - s + 1, ranges),
            )
            found.append(weight)
            changed.append(changes)
        for shorten in (partial(self._shorter, first=0), partial(self._shorter, first=1), S):
            with suppress(InputError):
                weights = (self._tidy(shorten(x)) * y for x, y in zip(found, changed, strict=True))
                proposal = self._on_lattices("w", list(weights), "weights")
                yield replace(proposal, formulas={**proposal.formulas, **self._differences(first.mu)})

    def _differences(self, mu: Expr) -> dict[str, Expr]:
        """Those of mu and of the eigenvalues, in factors."""
        values = [each.eigenvalue for each in self.lattices]
        found = {f"dmu(s, {self.k})": at(mu, s) - at(mu, self.k)}
        for (one, high), (other, low) in pairs(enumerate(values, 1), repeat=2):
            found[f"gap{one}{other}(s, {self.k})"] = high - low.xreplace({s: self.k})
        return {head: simplified(each) for head, each in found.items()}

    def _shorter(self, weight: Expr, first: int) -> Expr:
        """A weight as a product over s times one over the size. Its first step may be unlike the rest."""
        start, (size,) = first_value(weight, s, 0), self.matrix.size.free_symbols
        steps = restepped(weight, s) / start
        jump = simplified(first_value(weight / steps / start, s, 1))
        return restepped(start, size, first) * steps * Piecewise((1, Eq(s, 0)), (jump, True))

    def _basis(self, split: Splitting, row: Expr, count: Expr, first: Expr) -> Expr:
        """The product of mu(row) - mu(r) over ``count`` nodes from the first on."""
        return product_of(at(split.mu, row) - at(split.mu, r), first, count)

    def _series(self, split: Splitting, first: Expr, factor: Expr) -> Expr:
        """The k-th term of a solution. L is bidiagonal in the basis with nodes from ``first`` on."""
        k = self.k
        growth = self._basis(split, first + k + 1, k + 1, first) / self._basis(split, first + k, k, first)
        lowering = simplified(-at(split.A, first + k) * growth).xreplace({k: r})
        return product_of(factor * (split.mu - at(split.mu, first + r)) / lowering, 0, k)

    def _polynomials(self, split: Splitting) -> Iterator[Proposal]:
        k, size = self.k, self.matrix.size
        if len(self.lattices) == 1 and not split.special_A:
            term = product_of(-at(split.A, r), 0, n) * self._series(split, S.Zero, S.One)
        else:
            growth = simplified(self._basis(split, n + 1, k, S.Zero) / self._basis(split, n, k, S.Zero))
            changes = with_exceptions(self._changes(split.A, split.special_A), k, n, (n - k, size - n))
            term = product_of(at(-split.A * growth, r), k, n - k) * changes
        newton = product_of(self.x - self.lattices[0].eigenvalue.xreplace({s: r}), 0, k)
        body = self._tidy(term * newton)
        whole = (HeldSum if body.has(Piecewise) else Sum)(body, (k, 0, n))
        yield self._plain(n, {"P": whole}, part="polynomials", formulas={f"T(n, {k})": self._tidy(term)})

    def _chain(self, split: Splitting) -> Iterator[Proposal]:
        """Free ends if 0 is the first eigenvalue, and equal walls if mu is mirror-symmetric."""
        first, k, size = self.lattices[0], self.k, self.matrix.size
        forward, backward = (
            self._changes(split.A, split.special_A),
            self._changes(split.C, split.special_C, -1),
        )
        ratios = {x: simplified(forward.get(x, S.One) / backward.get(x, S.One)) for x in forward | backward}
        M = self._tidy(product_of(at(split.A, r) / at(split.C, r + 1), 0, i))
        M *= with_exceptions(ratios, S.Zero, i, (size - 1, size - i))
        C = self._tidy(piecewise(split.C, split.special_C)).xreplace({n: i})
        term, last, F, walls, series = S.One, S.Zero, [S.One] * 3, (S.Zero, S.Zero), {}
        if first.start != 0:
            if len(self.lattices) == 1:
                return
            term, last = self._tidy(self._series(split, size - j, -first.eigenvalue.xreplace({s: r}))), j
            F = [Quantity("F", each) for each in (i, i - 1, 0)]
            wall = self._tidy(first.eigenvalue.xreplace({s: j}) * at(term, 0).xreplace({k: j})) / F[2]
            walls = wall, wall * with_exceptions(ratios, S.Zero, size, (size - 1,))
            series = {each: Sum(at(term, each.index), (k, 0, j)) for each in F}
        mass, inner = M * (F[0] / F[2]) ** 2, C * M * F[0] * F[1] / F[2] ** 2
        spring = Piecewise((walls[0], Eq(i, 0)), (walls[1], Eq(i, N + 1)), (inner, True))
        letters = {"m": mass, "K": spring} | ({"F": F[0]} if series else {})
        letters = {letter: each.xreplace(series) for letter, each in letters.items()}
        springs = (
            Display(Quantity("K", i), C * Quantity("m", i) * F[1] / F[0], i, N, first=1),
            *(Display(Quantity("K", end), each) for end, each in zip((0, N + 1), walls, strict=True)),
        )
        displays = {**self._plain(i, letters | {"m": mass}).displays, "K": springs}
        yield Proposal(letters, displays, "masses", {"M(i)": M, f"f(n, {k})": term, "terms": last})

    def _uniform(self, group: str, middle: Expr, hop: Expr, near: Expr, far: Expr) -> Iterator[Proposal]:
        if group == "m" and simplified(middle - 2 * hop) == 0:
            walls = ((1 - near) * hop, Eq(i, 0)), ((1 - far) * hop, Eq(i, N + 1))
            yield self._plain(i, {"m": S.One, "K": Piecewise(*walls, (hop, True))})
        if group == "w":
            angle = uniform_angle(self.matrix.size, near, far)
            share = 1 + near * cos(angle) if near else 2 * (1 - cos(angle) ** 2)
            edge = Eq(angle / pi, (1 - near) / 2) if near == far != 0 else S.false
            width = self.matrix.size + 2 - (near**2 + far**2) / 2
            yield self._on_lattices("w", [Piecewise((1 / width, edge), (share / width, True))])
        if group == "P":
            k = self.k
            count = binomial(n + k + 1, 2 * k + 1) + near * binomial(n + k, 2 * k + 1)
            yield self._plain(
                n, {"P": Sum(count * hop ** (n - k) * (self.x - middle - 2 * hop) ** k, (k, 0, n))}
            )
