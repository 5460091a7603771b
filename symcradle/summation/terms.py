"""Sums of terms, each a rational function times a product of atoms such as (x)_n or 2^n.

A ``Value`` is a formal expression, and is zero only if its terms cancel one by one. Whoever builds one for
a region keeps this promise: near each point of the region every term is analytic in the indices, and at
the point the terms add up to the quantity meant. Formal zero then means zero at every point, even where
the formal parts of a term, such as n * (n - 1)! at n = 0, make no sense one at a time.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from math import comb
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.linear import Linear, Number
from symcradle.summation.regions import OutOfReach

MOST_TERMS = 300_000
OPAQUE = ("sum", "sequence")  # the kinds of atom that may be zero anywhere


@dataclass(frozen=True)
class Atom:
    """A factor that is not a rational function. Atoms of one ``kind`` and ``key`` have one value.

    If ``period`` is set, the atom to that power is the value ``wrap``, or 1 if there is none.
    """

    kind: str
    key: Hashable
    slots: frozenset[int] = field(compare=False)  # the variables on which it depends
    data: Any = field(default=None, compare=False)
    period: int = field(default=0, compare=False)
    wrap: "Value | None" = field(default=None, compare=False)


Monomial = frozenset[tuple[Atom, Number]]
UNIT: Monomial = frozenset()


class Space:
    """The variables: slots 0 ... integers - 1 for indices, and -1 ... -reals for parameters."""

    def __init__(self, integers: int, reals: int):
        self.integers, self.size = integers, integers + reals
        self.context = fmpq_mpoly_ctx.get(("v", self.size), "lex")
        self.gens = self.context.gens()
        self.zero, self.one = self.value(0), self.value(1)
        self._unit = self.one.terms[UNIT]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Space) and (self.integers, self.size) == (other.integers, other.size)

    def __hash__(self) -> int:
        return hash((self.integers, self.size))

    @lru_cache(maxsize=5000)  # noqa: B019
    def poly(self, form: Linear | Number) -> fmpq_mpoly:
        if not isinstance(form, Linear):
            return self.context.constant(fmpq(form.numerator, form.denominator))
        return sum((self.gens[slot] * self.poly(k) for slot, k in form.terms), self.poly(form.constant))

    def value(self, of: Linear | Number | RatFunc | fmpq_mpoly, monomial: Monomial = UNIT) -> "Value":
        if not isinstance(of, RatFunc):
            of = RatFunc(of if isinstance(of, fmpq_mpoly) else self.poly(of), self.poly(1))
        return Value(self, {monomial: of} if of else {})

    def atom(self, atom: Atom, exponent: Number = 1) -> "Value":
        return self.product({atom: exponent}, self._unit)

    def product(self, exponents: dict[Atom, Number], coefficient: RatFunc) -> "Value":
        """One term, with each periodic atom reduced."""
        kept, wraps = [], []
        for atom, exponent in exponents.items():
            if atom.period:
                turns, exponent = divmod(exponent, atom.period)
                if turns and atom.wrap is not None:
                    wraps.append(atom.wrap**turns)
            if exponent:
                kept.append((atom, exponent))
        term = self.value(coefficient, frozenset(kept))
        for wrap in wraps:
            term *= wrap
        return term

    def slots(self, poly: fmpq_mpoly) -> list[int]:
        """The variables that occur in a polynomial."""
        return [self._slot(place) for place, degree in enumerate(poly.degrees()) if degree > 0]

    def linear(self, poly: fmpq_mpoly) -> Linear | None:
        """A polynomial of degree at most 1, as a form."""
        if poly.total_degree() > 1:
            return None
        terms = {(self._slot(p.index(1)) if any(p) else None): _number(k) for p, k in poly.terms()}
        return Linear.of({slot: k for slot, k in terms.items() if slot is not None}, terms.get(None, 0))

    def subs(self, poly: fmpq_mpoly, slot: int, form: Linear) -> fmpq_mpoly:
        if poly.degrees()[slot] < 1:
            return poly
        images = list(self.gens)
        images[slot] = self.poly(form)
        return poly.compose(*images)

    def subs_fraction(self, of: RatFunc, slot: int, form: Linear) -> RatFunc:
        return RatFunc(self.subs(of.num, slot, form)) / RatFunc(self.subs(of.den, slot, form))

    def require_small(self, poly: fmpq_mpoly, power: int) -> None:
        """Refuse to expand a product of ``power`` factors like ``poly`` if it would be huge."""
        degree, variables = int(poly.total_degree()) * power, len(self.slots(poly))
        bits = max((int(each.height_bits()) for each in poly.coeffs()), default=1)
        if degree > 5000 or bits * power > 10**7 or comb(max(degree, 0) + variables, variables) > MOST_TERMS:
            raise OutOfReach("a polynomial in it is too large to expand")

    def _slot(self, place: int) -> int:
        return place if place < self.integers else place - self.size


def fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def _number(number: fmpq) -> Number:
    return int(number) if number.q == 1 else fraction(number)


class Value:
    """A sum of terms, over a second sum ``below`` in the rare case that a sum of several is a divisor."""

    __slots__ = ("_linear", "below", "space", "terms")

    def __init__(self, space: Space, terms: dict[Monomial, RatFunc], below: "Value | None" = None):
        self.space, self.terms, self.below = space, terms, below if terms else None

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __iter__(self) -> Iterator["Value"]:
        """The terms of the numerator."""
        return (Value(self.space, {monomial: each}) for monomial, each in self.terms.items())

    @property
    def above(self) -> "Value":
        return Value(self.space, self.terms)

    @property
    def key(self) -> Hashable:
        terms = frozenset((monomial, str(k.num), str(k.den)) for monomial, k in self.terms.items())
        return terms, self.below and self.below.key

    @property
    def atoms(self) -> set[Atom]:
        found = {atom for monomial in self.terms for atom, _ in monomial}
        return found | self.below.atoms if self.below else found

    @property
    def slots(self) -> frozenset[int]:
        found = {slot for k in self.terms.values() for p in (k.num, k.den) for slot in self.space.slots(p)}
        return frozenset(found.union(*(a.slots for a in self.atoms), self.below.slots if self.below else ()))

    @property
    def is_term(self) -> bool:
        return len(self.terms) == 1 and self.below is None

    @property
    def term(self) -> tuple[Monomial, RatFunc]:
        """The atoms and the coefficient of a value that is one term."""
        if not self.is_term:
            raise OutOfReach("a sum of unlike terms stands where a product is needed")
        return next(iter(self.terms.items()))

    @property
    def rational(self) -> RatFunc | None:
        """The value, if it has no atoms."""
        if not self:
            return RatFunc(self.space.poly(0))
        return self.terms.get(UNIT) if self.is_term else None

    @property
    def linear(self) -> Linear | None:
        """The value, if it is a linear form."""
        if not hasattr(self, "_linear"):
            found = self.rational
            self._linear = self.space.linear(found.num) if found is not None and found.den.is_one() else None
        return self._linear

    def __add__(self, other: "Value") -> "Value":
        if self.below or other.below:
            mine, theirs = self.below or self.space.one, other.below or self.space.one
            if mine.key == theirs.key:
                return Value(self.space, (self.above + other.above).terms, mine)
            return (self.above * theirs + other.above * mine) / (mine * theirs)
        terms = dict(self.terms)
        for monomial, coefficient in other.terms.items():
            total = terms.pop(monomial) + coefficient if monomial in terms else coefficient
            if total:
                terms[monomial] = total
        return Value(self.space, terms)

    def __mul__(self, other: "Value | RatFunc | int") -> "Value":
        if self is self.space.one and isinstance(other, Value):
            return other
        if not isinstance(other, Value):
            terms = {monomial: k * other for monomial, k in self.terms.items()} if other else {}
            return Value(self.space, terms, self.below)
        if self.below or other.below:
            below = (self.below or self.space.one) * (other.below or self.space.one)
            return self.above * other.above / below
        if len(self.terms) * len(other.terms) > 5000:
            raise OutOfReach("it has too many unlike terms")
        total = Value(self.space, {})
        for mine, p in self.terms.items():
            for theirs, q in other.terms.items():
                exponents = dict(mine)
                for atom, exponent in theirs:
                    exponents[atom] = exponents.get(atom, 0) + exponent
                term = self.space.product(exponents, p * q)
                total = total + term if total else term
        return total

    def __neg__(self) -> "Value":
        return self * -1

    def __sub__(self, other: "Value") -> "Value":
        return self + -other

    def __truediv__(self, other: "Value") -> "Value":
        if not other:
            raise ZeroDivisionError("division by a value that is zero")
        top = self * other.below if other.below else self
        if len(other.terms) > 1:
            return Value(self.space, top.terms, other.above * top.below if top.below else other.above)
        ((monomial, coefficient),) = other.terms.items()
        return top * self.space.product({atom: -k for atom, k in monomial}, coefficient.inverse())

    def __pow__(self, power: int) -> "Value":
        if power < 0:
            return (self.space.one / self) ** -power
        if power < 2 or not self:
            return self if power else self.space.one
        if not self.is_term:
            half = self ** (power // 2)
            return half * half * self if power % 2 else half * half
        monomial, coefficient = self.term
        for poly in (coefficient.num, coefficient.den):
            self.space.require_small(poly, power)
        return self.space.product({atom: k * power for atom, k in monomial}, coefficient**power)
