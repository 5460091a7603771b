"""The step k -> k + 1, as it acts on rational functions of k or of q^k."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from symcradle.numbers.ratfunc import RatFunc

FARTHEST = 80  # the greatest number of steps between two factors that are paired


def fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


class Space:
    """The polynomials in so many variables, each known by its slot."""

    def __init__(self, size: int):
        self.size, self.context = size, fmpq_mpoly_ctx.get(("v", size), "lex")
        self.gens = self.context.gens()

    def poly(self, number: int | Fraction) -> fmpq_mpoly:
        return self.context.constant(fmpq(number.numerator, number.denominator))


@dataclass(frozen=True, eq=False)
class Shift:
    """x -> x + 1 for the variable ``slot``, or x -> q x if there is a base q."""

    space: Space
    slot: int
    q: RatFunc | None = None

    @property
    def x(self) -> RatFunc:
        return RatFunc(self.space.gens[self.slot])

    def __call__(self, of: RatFunc | fmpq_mpoly, steps: int = 1) -> RatFunc:
        if isinstance(of, RatFunc) and self.q is None:  # this keeps a fraction in its normal form
            return RatFunc(self(of.num, steps).num, self(of.den, steps).num)
        if isinstance(of, RatFunc):
            return self(of.num, steps) / self(of.den, steps)
        if self.degree(of) < 1 or not steps:
            return RatFunc(of)
        if self.q is None:
            images = (x + steps if slot == self.slot else x for slot, x in enumerate(self.space.gens))
            return RatFunc(of.compose(*images))
        image = self.x * self.q**steps
        total, scale = self.space.poly(0), self.space.poly(1)
        for each in reversed(self.coefficients(of)):
            total, scale = total * image.num + each * scale, scale * image.den
        return RatFunc(total) / RatFunc(scale / image.den)

    def degree(self, poly: fmpq_mpoly) -> int:
        return int(poly.degrees()[self.slot])

    def order(self, poly: fmpq_mpoly) -> int:
        """The lowest power of x in it."""
        return min((int(powers[self.slot]) for powers in poly.monoms()), default=0)

    def moves(self, values: Iterable[RatFunc]) -> bool:
        return any(self.degree(poly) > 0 for each in values for poly in (each.num, each.den))

    def coefficients(self, poly: fmpq_mpoly, size: int = 0) -> list[fmpq_mpoly]:
        """The coefficients of the powers 0, 1, ... of x, at least ``size`` of them."""
        groups: list[dict[tuple[int, ...], object]] = [{} for _ in range(max(size, self.degree(poly) + 1))]
        for powers, each in poly.terms():
            others = list(powers)
            others[self.slot] = 0
            groups[powers[self.slot]][tuple(others)] = each
        return [self.space.context.from_dict(group) for group in groups]

    def factors(self, poly: fmpq_mpoly) -> list[tuple[fmpq_mpoly, int]]:
        """The irreducible factors that the shift takes to other ones."""
        found = ((factor, int(times)) for factor, times in poly.factor()[1] if self.degree(factor) > 0)
        return [(factor, times) for factor, times in found if self.q is None or len(factor) > 1]

    def distance(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> int | None:
        """The number of steps that take one irreducible factor, the bottom, to a multiple of the other."""
        if top.degrees() != bottom.degrees() if self.q is None else self.degree(top) != self.degree(bottom):
            return None
        p, r = (list(map(RatFunc, self.coefficients(each))) for each in (top, bottom))
        gap = self.count(p[-2] / p[-1] - r[-2] / r[-1] if self.q is None else p[-1] * r[0] / (p[0] * r[-1]))
        if gap is None or gap % (len(p) - 1):
            return None
        return None if self.moves([self(bottom, h := gap // (len(p) - 1)) / RatFunc(top)]) else h

    def count(self, of: RatFunc) -> int | None:
        """The small integer h for which this is h, or q^h."""
        if len(of.num) > 1 or len(of.den) > 1:
            return None
        if self.q is not None:
            degree, unit = (int(x.num.total_degree() - x.den.total_degree()) for x in (of, self.q))
            tried = [degree // unit] if unit else range(-FARTHEST, FARTHEST + 1)
            return next((h for h in tried if abs(h) <= FARTHEST and self.q**h == of), None)
        number = fraction(of.num.leading_coefficient()) if of else Fraction(0)
        is_whole = of.num.is_constant() and of.den.is_one() and number.denominator == 1
        return int(number) if is_whole and abs(number) <= FARTHEST else None

    def chains(self, top: fmpq_mpoly, bottom: fmpq_mpoly, least: int) -> list[tuple[fmpq_mpoly, int]]:
        """Pair factors of the top with those of the bottom that ``least`` or more steps take to them.

        This gives each such factor of the top with its number of steps: the nearest first if ``least`` is
        positive, and else the farthest.
        """
        tops, bottoms = (self.factors(each) for each in (top, bottom))
        left, right = ([times for _, times in each] for each in (tops, bottoms))
        pairs = (
            (self.distance(f, g), i, j) for i, (f, _) in enumerate(tops) for j, (g, _) in enumerate(bottoms)
        )
        found, apart = [], [(h, i, j) for h, i, j in pairs if h is not None and h >= least]
        for h, i, j in sorted(apart, reverse=not least):
            times = min(left[i], right[j])
            left[i], right[j] = left[i] - times, right[j] - times
            found += [(tops[i][0], h)] * times
        return found
