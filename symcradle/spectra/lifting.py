"""From the closed forms of the smaller matrix of a ``Reduction`` to those of the family's own.

Each eigenvalue y of the smaller one gives two, centre +- sqrt(y + swing^2). They are numbered from the
lowest up, as they lie if every u_n is positive. docs/family-proofs.md derives the formulas.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from sympy import (
    Basic,
    Eq,
    Expr,
    Mul,
    Piecewise,
    Pow,
    Product,
    S,
    Symbol,
    count_ops,
    denom,
    expand,
    floor,
    sqrt,
)

from symcradle.families.samples import Sample
from symcradle.language.held import HeldSum
from symcradle.notation import Quantity
from symcradle.numbers.rational import is_zero, simplified, tidy
from symcradle.numbers.signs import sign
from symcradle.numbers.special import Pochhammer
from symcradle.spectra.case import ParityCase
from symcradle.spectra.forms import by_mode, unused
from symcradle.spectra.lattices import at, square_root
from symcradle.spectra.products import RUNNING as r
from symcradle.spectra.products import first_value, merged, product_of
from symcradle.spectra.results import Display
from symcradle.spectra.squaring import Reduction
from symcradle.spectra.vanishing import Solution
from symcradle.symbols import N, j, n, s

Sides = dict[int, list[Expr]]  # below and above the centre, a formula in s for each lattice
Lifted = tuple[Expr, list[Display]]  # a formula in n, and the same for a reader


@dataclass(frozen=True)
class Lift:
    reduction: Reduction
    core: ParityCase  # the smaller matrix, solved
    sample: Sample
    known: Solution = field(default_factory=dict)  # values that are put into its formulas

    @cached_property
    def size(self) -> Expr:
        """The N of the smaller matrix."""
        return j - self.reduction.excess // 2

    @cached_property
    def j_remainder(self) -> int | None:
        """By 2, unless it serves both."""
        parity = self.core.matrix.parity
        return None if parity is None else ((parity == "odd") + self.reduction.excess // 2) % 2

    def outer(self, value: Basic) -> Basic:
        """A formula in the family's own N and j."""
        return value.xreplace(self.known).xreplace({N: self.size, j: floor(self.size / 2)})

    def _tidy(self, value: Expr) -> Expr:
        return tidy(self.outer(value), "odd" if self.reduction.excess % 2 else "even")

    def _in_N(self, value: Expr) -> Expr:
        """A formula of the smaller matrix, without its j."""
        return value.xreplace({j: (N - int(self.core.matrix.parity == "odd")) / 2})

    @cached_property
    def roots(self) -> list[Expr]:
        """For each lattice, the distance of an eigenvalue from the centre."""
        found = []
        for lattice in self.core.lattices:
            square = simplified(
                (self._in_N(lattice.eigenvalue) + self.reduction.swing**2).xreplace(self.known)
            )
            root = square_root(square) if square != 0 else S.Zero
            if root is None or any(each.has(s, N) and not each.exp.is_Integer for each in root.atoms(Pow)):
                root = sqrt(tidy(square))
            found.append(-root if sign(root.xreplace(self.sample | {s: S(2), N: S(6)})) == -1 else root)
        return found

    @cached_property
    def places(self) -> dict[int, Expr]:
        """The numbers of the first pair of modes, below and above the centre."""
        step, inner = self.reduction.step, self.reduction.inner
        below = self.size + int(step is not None and step.is_lowest) - int(inner == 0)
        return {-1: below, 1: below + (1 if inner == 1 else 2)}

    def _paired(self, values: Sequence[Expr]) -> list[Expr]:
        """Formulas on the lattices, without the eigenvalue 0 of the even sites, which has no partner."""
        return [*values] if self.reduction.inner else [*values[1:], values[0].xreplace({s: s + 1})]

    def _singles(self, middle: Expr, lone: Expr | None) -> list[tuple[Expr, Expr]]:
        """The modes that are no half of a pair, each with its number."""
        found = [(self.places[-1] + 1, middle)] if self.reduction.inner != 1 else []
        if step := self.reduction.step:
            found.append((S.Zero if step.is_lowest else N, lone))
        return [(place, self._tidy(each)) for place, each in found]

    def _whole(self, sides: Sides, singles: Sequence[tuple[Expr, Expr]]) -> Expr:
        down, up = (at(by_mode(sides[way]), way * (n - self.places[way])) for way in (-1, 1))
        cases = ((each, Eq(n, place)) for place, each in singles)
        return Piecewise(*cases, (down, n <= self.places[-1]), (up, True))

    def _displays(self, letter: str, sides: Sides) -> Iterator[Display]:
        last = self.size - int(self.reduction.inner == 0)
        for way, values in sides.items():
            for place, each in enumerate(values):
                index = expand(self.places[way] + way * (len(values) * s + place))
                yield Display(Quantity(letter, index), each, s, floor((last - place) / len(values)))

    def eigenvalues(self) -> Lifted:
        """Two lattices of polynomials are joined by (-1)^s, and a single mode joins one that it continues."""
        c, step, roots = self.reduction.centre, self.reduction.step, self._paired(self.roots)
        if len(roots) == 2 and all(each.is_polynomial(s) for each in roots):
            even, odd = (each.xreplace({s: (s - place) / 2}) for place, each in enumerate(roots))
            roots = [expand((even + odd) / 2) + (-1) ** s * simplified((even - odd) / 2)]
        sides = {way: [self._tidy(_sum(c, way * each)) for each in roots] for way in (-1, 1)}
        singles = self._singles(expand(c + self.reduction.swing), step and step.lone)
        shown = list(self._displays("lambda", sides))
        for place, value in singles:
            shown = self._continued(shown, expand(place), value)
        return self._whole(sides, singles), shown

    def _continued(self, shown: list[Display], place: Expr, value: Expr) -> list[Display]:
        """The displays with one more mode, as a further point of a lattice if it is one."""
        half = j if self.j_remainder is None else 2 * j + self.j_remainder
        sizes = {N: 2 * half + self.reduction.excess % 2, j: half}
        for number, each in enumerate(shown):
            if each.last is None:
                continue
            for row, shift in ((S.NegativeOne, -1), (each.last + 1, 0)):
                gaps = (each.left.index - place, each.right - value)
                if all(is_zero(gap.xreplace({s: row}).xreplace(sizes)) for gap in gaps):
                    left, right = (part.xreplace({s: s + shift}) for part in (each.left, each.right))
                    longer = Display(left, tidy(right), s, each.last + 1)
                    return [*shown[:number], longer, *shown[number + 1 :]]
        return [*shown, Display(Quantity("lambda", place), value)]

    def weights(self) -> Lifted:
        c, swing, step = self.reduction.centre, self.reduction.swing, self.reduction.step
        own = [each.right for each in self.core.proposals["w"].displays["w"]]

        def divided(value: Expr) -> Expr:
            return at(step.A[0], 0) / (value - step.lone) if step else S.One

        def weight(root: Expr, own: Expr) -> Expr:
            share = (root + swing) / (2 * root) * divided(c + root)
            return self._tidy(
                _cancelled((simplified(share) if root.is_rational_function(s) else share) * own)
            )

        pairs = list(zip(self._paired(self.roots), self._paired(own), strict=True))
        sides = {way: [weight(way * root, each) for root, each in pairs] for way in (-1, 1)}
        middle = S.Zero if self.reduction.inner else divided(c + swing) * first_value(own[0], s, 0)
        singles = self._singles(merged(middle), self.lone_weight.get("w0"))
        shown = [Display(Quantity("w", place), each) for place, each in singles]
        return self._whole(sides, singles), [*self._displays("w", sides), *shown]

    @cached_property
    def lone_weight(self) -> dict[str, Expr]:
        """C_1 ... C_N over the distances to the other eigenvalues, with the letters of its proof."""
        c, swing, step = self.reduction.centre, self.reduction.swing, self.reduction.step
        if step is None:
            return {}
        size, (even, odd) = self.core.matrix.size, (x.xreplace({N: self.core.matrix.size}) for x in step.C)
        place = ((step.lone - c) ** 2 - swing**2).xreplace({N: size})
        away = [simplified(place - each.eigenvalue) for each in self.core.lattices]
        spans = zip(away, self.core.lattices, strict=True)
        gaps = Mul(*(product_of(gap.xreplace({s: r}), 0, each.last + 1) for gap, each in spans))
        last = at(even, size + 1) if self.reduction.inner else (c - swing - step.lone).xreplace({N: size})
        whole = product_of(at(odd, r) * at(even, r + 1), 0, size) * simplified(at(odd, size) * last) / gaps
        letters = {f"away{i}(s)": each for i, each in enumerate(away, 1)}
        return letters | {"w0": tidy(merged(whole), self.core.matrix.parity)}

    def polynomials(self) -> Lifted:
        """Q is the polynomial of the smaller matrix. Its kernel polynomials give the odd degrees."""
        c, swing, step, x = (
            self.reduction.centre,
            self.reduction.swing,
            self.reduction.step,
            self.core.forms.x,
        )
        term, first = self.core.forms.k, self.core.lattices[0].eigenvalue
        gap = (x - c) ** 2 - tidy(simplified(first + swing**2), self.core.matrix.parity).xreplace({s: r})
        newton = product_of(gap.xreplace({N: self.core.matrix.size}), 0, term)
        for each in newton.atoms(Product):  # its factors are shorter as they were
            newton = Product(gap.xreplace({r: each.variables[0]}), *each.limits)
        (coefficient,) = self.core.proposals["P"].formulas.values()
        own = HeldSum(self._tidy(coefficient * newton), (term, 0, n))
        k = unused(Symbol("l", integer=True), [*self.core.taken, *map(str, own.atoms(Symbol))])
        factor = self._tidy(product_of(-at(self.reduction.products, r), k + 1, s - k))
        start = self._tidy(expand(x - c - swing))

        def rows(Q: Callable[[Expr], Expr]) -> tuple[Expr, Expr]:
            odd = start * HeldSum(factor * Q(k), (k, 0, s))
            if step is None:
                return Q(s), odd
            C = [self._tidy(at(each, s)) for each in step.C]
            return Q(s) + C[0] * odd.xreplace({s: s - 1}), odd + C[1] * Q(s)

        letter = "Q" if step else "P"
        named = rows(lambda row: Quantity(letter, row if step else 2 * row, x))
        shown = [Display(Quantity("Q", s, x), at(own, s), s, self.size)] if step else []
        for odd, each in enumerate(named if step else (at(own, s), named[1])):
            last = j - odd * (1 - self.reduction.excess % 2)
            shown.append(Display(Quantity("P", 2 * s + odd, x), each, s, last))
        return by_mode(rows(lambda row: at(own, row))), shown


def _cancelled(weight: Expr) -> Expr:
    """With (x + 1)_s for (x)_{s+1}/x, which has a value at x = 0."""
    for each in weight.atoms(Pochhammer):
        start, count = each.args
        if count.as_coeff_Add()[0] == 1 and start.free_symbols:
            shorter = merged(weight.xreplace({each: start * Pochhammer(start + 1, count - 1)}))
            weight = shorter if count_ops(denom(shorter)) < count_ops(denom(merged(weight))) else weight
    return weight


def _sum(centre: Expr, root: Expr) -> Expr:
    return expand(centre + root) if centre != 0 and root.is_polynomial(s) else centre + root
