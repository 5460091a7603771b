"""Short ways to write a normal form, in Pochhammer symbols, factorials and binomials."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from itertools import islice, zip_longest
from math import inf

from flint import fmpq_mpoly
from sympy import Add, Expr, Mul, S, binomial, factorial, sqrt

from symcradle.closed_forms.pochhammer_products import Rising, Structure, shifted, structures, value_of
from symcradle.identities.variables import Frame
from symcradle.numbers.ratfunc import RatFunc
from symcradle.numbers.special import Pochhammer
from symcradle.numbers.text import plain
from symcradle.summation.cases import Case
from symcradle.summation.expressions import Writer, product
from symcradle.summation.hypergeometric import ONE, half_turns
from symcradle.summation.linear import Linear
from symcradle.summation.regions import OutOfReach
from symcradle.summation.terms import Value
from symcradle.symbols import N

MOST_SHAPES = 12


@lru_cache(maxsize=10_000)
def length_of(expression: Expr) -> int:
    """What "shortest" means: characters in print, with a price on Pochhammer symbols of unlike lengths."""
    text = plain(expression).replace(" ", "").replace("**", "^")
    lengths = {each.args[1] for each in expression.atoms(Pochhammer)}
    short = text.replace("factorial", "!").replace("binomial", "bin").replace("rf", "poc")
    return len(short) + 6 * max(len(lengths) - 1, 0)


def shortest_first(expressions: Iterable[Expr]) -> list[Expr]:
    return sorted(dict.fromkeys(expressions), key=length_of)


class Shaper(Writer):
    """Writes the values of one case, with N in place of j wherever that is no longer."""

    def __init__(self, frame: Frame, case: Case):
        super().__init__(frame.space, frame.writer(case).meanings, case.region)
        self.case, self.in_N = case, frame.writer(case, in_terms_of_N=True)
        self.has_half = frame.claim.parities != (None,)
        self.form = cache(self._form)  # type: ignore[method-assign]
        self._polys: dict[str, Expr] = {}
        self.cost = cache(lambda form: length_of(self.form(form / form.content)) // 2)

    def _form(self, form: Linear) -> Expr:
        in_N = self.in_N.form(form)
        return in_N if in_N.coeff(N).is_Integer else super().form(form)

    def poly(self, poly: fmpq_mpoly) -> Expr:
        if (key := str(poly)) not in self._polys:
            both = (self.in_N.poly(poly), super().poly(poly))
            self._polys[key] = min(both, key=lambda each: length_of(each.primitive()[1]))
        return self._polys[key]

    def shapes(self, value: Value) -> list[Expr]:
        """Expressions that are formally equal to the value, the shortest first. Some fail at an end."""
        if any(atom.kind in ("wave", "unit") for atom in value.atoms):
            return []
        if value.below:
            pairs = zip(self.shapes(value.above), self.shapes(value.below), strict=False)
            return [top / bottom for top, bottom in pairs]
        options = [shortest_first(self._term_shapes(term))[:MOST_SHAPES] for term in value]
        if not all(options):
            return []
        rows = zip_longest(*options) if options else [()]
        sums = [Add(*(each or best[0] for each, best in zip(row, options, strict=True))) for row in rows]
        return shortest_first([*sums, *(each.together() for each in sums[:2] if len(options) > 1)])

    def _term_shapes(self, term: Value) -> Iterator[Expr]:
        space, region = self.space, self.case.region
        if roots := [atom for atom, _ in term.term[0] if atom.kind == "root"]:
            outside, inside = term, space.one
            for atom in roots:
                outside, inside = outside / space.atom(atom), inside * atom.data
            for first, second in zip(self.shapes(outside), self.shapes(inside)[:3], strict=False):
                yield first * sqrt(second)
            # Everything under one root. The sign is for the proof to choose.
            signs = [S.One, *(S.NegativeOne ** self.meanings[slot] for slot in self.case.slots[-1:])]
            for square in self.shapes(term * term)[:2] if inside.slots and outside.rational else ():
                yield from (sign * each * sqrt(square) for sign in (1, -1) for each in signs)
            return
        found = structures(term, region, self.case.slots)
        ranked: dict[Structure, tuple[int, int]] = {}
        for start in dict.fromkeys([*found, *map(self._with_whole_N, found)]):
            with suppress(OutOfReach, ZeroDivisionError):
                for place, (cost, each) in enumerate(shifted(term, region, start, self.cost)):
                    ranked[each] = min(ranked.get(each, (place, cost)), (min(place, 1), cost))
        for each in sorted(ranked, key=ranked.__getitem__)[:MOST_SHAPES]:
            with suppress(OutOfReach, ZeroDivisionError):
                yield from self._written(term / value_of(space, region, each), each)

    def _with_whole_N(self, structure: Structure) -> Structure:
        """Lengths such as 4j moved on to 2N, which single moves may not reach."""
        if not self.has_half:
            return structure
        return tuple(((x, k - int(self.form(k).coeff(N, 0).as_coeff_Add()[0])), t) for (x, k), t in structure)

    def _written(self, rest: Value, structure: Structure) -> Iterator[Expr]:
        powers = Counter(dict(structure))
        elementary = cache(lambda sign: self._elementary(rest * half_turns(self.space, sign)))
        groupings = {frozenset(each[0]): each for each in islice(self._groupings(powers), 40)}
        for binomials, left, sign in groupings.values():
            symbols = (self._symbol(symbol) ** times for symbol, times in left.items())
            yield product(elementary(sign), *binomials, *symbols)

    def _symbol(self, symbol: Rising) -> Expr:
        x, length = symbol
        return factorial(self.form(length)) if x == ONE else Pochhammer(self.form(x), self.form(length))

    def _groupings(
        self, powers: Counter[Rising], after: int = 0
    ) -> Iterator[tuple[list[Expr], Counter[Rising], Linear]]:
        """Ways to take binomials out: them, what is left, and the power of -1 that they need."""
        yield [], powers, Linear.of()
        options = []
        for (x, length), times in powers.items():
            for (y, k), others in powers.items():
                if y != ONE or times * others >= 0:
                    continue
                way, both = (1 if times > 0 else -1), [((x, length), 1), ((ONE, k), -1)]
                if x == ONE and powers[ONE, length - k] * way <= (-2 if length == k * 2 else -1):
                    if length_of(self.form(k)) <= length_of(self.form(length - k)):
                        options.append((length, k, way, [*both, ((ONE, length - k), -1)], Linear.of()))
                elif x != ONE and length == k and (x.terms or x.is_integer):
                    tops = ((x + k - 1, Linear.of()), (-x, k))
                    options += [(top, k, way, both, sign) for top, sign in tops if self._is_natural(top)]
        for top, k, way, used, sign in options if after < 6 else ():
            left = powers.copy()
            times = way * min(abs(left[symbol]) // used.count((symbol, each)) for symbol, each in used)
            for symbol, each in used:
                left[symbol] -= each * times
            for more, rest, signs in islice(self._groupings(left, after + 1), 8):
                yield [binomial(self.form(top), self.form(k)) ** times, *more], rest, signs + sign * times

    def _is_natural(self, top: Linear) -> bool:
        """Whether a reader would put this in a binomial: a count, or a parameter that ranges freely."""
        low = self.case.region.bounds(top)[0]
        if top.is_integer:
            return low >= -1
        return top.is_real and self.case.region.bounds(top.rest)[0] == -inf and top.terms[0][1] > 0

    def _elementary(self, rest: Value) -> Expr:
        """A rational function times powers, with one power for each base."""
        space, (monomial, coefficient) = self.space, rest.term
        exponents: dict[str, tuple[fmpq_mpoly, Linear]] = {}
        others = []
        for atom, times in monomial:
            if atom.kind == "power" or (atom.kind == "sign" and times == 1):
                base, slot = atom.data or (space.poly(-1), min(atom.slots))
                exponent = exponents.get(str(base), (base, Linear.of()))[1]
                exponents[str(base)] = base, exponent + Linear.variable(slot) * times
            else:
                others.append((atom, times))
        if any(atom.kind in ("rising", "sign") for atom, _ in others):
            raise OutOfReach("a Pochhammer symbol is left over")
        powers = [self.atom(atom) ** times for atom, times in others]
        for _, (base, exponent) in sorted(exponents.items()):
            choices = (
                (
                    self._power(self.poly(base), self.form(exponent + shift)),
                    coefficient / RatFunc(base) ** shift,
                )
                for shift in ((0,) if base == -1 else (0, 1, -1, 2, -2))
            )
            # Brackets round an exponent cost nothing in print.
            best, coefficient = min(
                choices,
                key=lambda c: (
                    length_of(product(c[0], self.fraction(c[1]))) - 3 * c[0].as_base_exp()[1].is_Add
                ),
            )
            powers.append(best)
        return product(self.fraction(coefficient), Mul(*powers))

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        multiple, rest = exponent.primitive()
        forms = [base**exponent, 1 / base**-exponent]
        return min([*forms, (base**multiple) ** rest] if base.is_positive else forms, key=length_of)
