"""The normal form of sums of hypergeometric terms, with exact boundary terms.

A sum that telescopes is replaced by its value. A sum that telescopes after subtracting multiples of sums
met before is replaced by that combination, which is how Zeilberger's recurrences and the contiguous
relations of a series arise. Any other sum becomes an atom.
"""

from dataclasses import dataclass

from symcradle.summation.hypergeometric import step, substitute
from symcradle.summation.linear import Linear
from symcradle.summation.regions import OutOfReach, Region, Split
from symcradle.summation.shifts import Shift
from symcradle.summation.signs_and_poles import Facts
from symcradle.summation.telescoping import telescope
from symcradle.summation.terms import OPAQUE, Atom, Monomial, Space, Value

FEW = 8  # a sum of at most this many terms is written out
_TRIMS = ((0, 0), (0, 1), (1, 0), (1, 1), (0, 2), (2, 0), (2, 2))


@dataclass(frozen=True)
class OpenSum:
    """The sum of ``term`` as the variable ``slot`` runs from 0 to ``last``, where last >= 0."""

    term: Value
    slot: int
    last: Linear

    @property
    def value(self) -> Value:
        slots = self.term.slots - {self.slot} | set(self.last.slots)
        return self.term.space.atom(Atom("sum", (self.term.key, self.slot, self.last), slots, self))

    @property
    def is_hypergeometric(self) -> bool:
        return self.term.is_term and step(self.term.space, self.part(True), self.slot) is not None

    def part(self, moving: bool) -> Monomial:
        """The atoms of the term that depend on the variable of summation, or the others."""
        return frozenset(each for each in self.term.term[0] if (self.slot in each[0].slots) == moving)

    def at(self, k: Linear) -> Value:
        return substitute(self.term, self.slot, k)

    def outside(self, low: int, high: Linear) -> Value:
        """The few terms before ``low`` and after ``high``."""
        places = [Linear.of(constant=k) for k in range(low)]
        places += [high + k + 1 for k in range(int((self.last - high).constant))]
        return sum(map(self.at, places), self.term.space.zero)


@dataclass(frozen=True)
class Telescoping:
    """A certificate: ``term`` = G(k + 1) - G(k) for k = low ... high - 1, and G is finite up to ``high``."""

    term: Value
    G: Value
    slot: int
    low: int
    high: Linear


class Summation:
    """The sums of one case. It remembers those left open, and the certificates that it has used."""

    def __init__(self, space: Space):
        self.space = space
        self.open: dict[Region, list[OpenSum]] = {}
        self.certificates: list[Telescoping] = []
        self._done: dict[object, Value] = {}

    def total(self, summand: Value, slot: int, last: Linear, region: Region) -> Value:
        """The sum from 0 to last >= 0 of a value that is analytic at each point of that range."""
        if summand.below:
            return OpenSum(summand, slot, last).value
        total = self.space.zero
        for term in summand:
            key = (term.key, slot, last, region)
            if key not in self._done:
                self._done[key] = self._reduce(OpenSum(term, slot, last), region)
            total += self._done[key]
        return total

    def _reduce(self, new: OpenSum, region: Region) -> Value:
        if not new.is_hypergeometric:
            return new.value
        known = self.open.setdefault(region, [])
        backwards = OpenSum(new.at(new.last - Linear.variable(new.slot)), new.slot, new.last)
        for version in (new, backwards):
            like = [old for old in known if _alike(old, version)]
            if (like or version is new) and (found := self._relate(version, like, region)) is not None:
                return found
        known.append(new)
        return new.value

    def _relate(self, new: OpenSum, like: list[OpenSum], region: Region) -> Value | None:
        space, slot, moving = self.space, new.slot, new.part(True)
        ratio = step(space, moving, slot)
        assert ratio is not None
        found = telescope(Shift(space, slot), ratio, new.term.term[1], [old.term.term[1] for old in like])
        if found is None:
            return None
        G = space.value(found[1], new.term.term[0])
        used = [
            (space.value(c, new.part(False)) / space.value(1, old.part(False)), old)
            for c, old in zip(found[0], like, strict=True)
            if c
        ]
        term = sum((-multiplier * old.term for multiplier, old in used), new.term)
        last = min((new.last, *(old.last for _, old in used)), key=lambda each: each.constant)
        try:
            low, high = self._range(G, [multiplier for multiplier, _ in used], slot, last, region)
            total = substitute(G + term, slot, high) - substitute(G, slot, Linear.of(constant=low))
            total += new.outside(low, high)
            for multiplier, old in used:
                total += multiplier * (old.value - old.outside(low, high))
        except OutOfReach:
            return None
        if substitute(G, slot, Linear.variable(slot) + 1) - G - term:
            raise ArithmeticError("a certificate does not telescope")
        if G:
            self.certificates.append(Telescoping(term, G, slot, low, high))
        return total

    def _range(
        self, G: Value, multipliers: list[Value], slot: int, last: Linear, region: Region
    ) -> tuple[int, Linear]:
        """The range, less a few terms at its ends, on which neither G nor a multiplier has a pole."""
        for multiplier in multipliers:
            Facts(self.space, region).require_finite(multiplier)
        k = Linear.variable(slot)
        for low, cut in _TRIMS:
            if not region.holds(last - cut - low):
                break
            try:
                Facts(self.space, region.where(k - low, last - cut - k)).require_finite(G)
            except Split as split:
                if not split.form[slot]:
                    raise
            except OutOfReach:
                continue
            else:
                return low, last - cut
        raise OutOfReach("the certificate of a sum has a pole in its range")


def _alike(old: OpenSum, new: OpenSum) -> bool:
    gap = old.last - new.last
    if (
        old.slot != new.slot
        or gap.terms
        or not -FEW <= gap.constant <= FEW
        or old.part(True) != new.part(True)
    ):
        return False
    return not any(atom.kind in OPAQUE for atom, _ in old.part(False) - new.part(False))
