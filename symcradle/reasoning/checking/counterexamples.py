"""Test a claim at points: all the small ones, and those to which a failed proof points."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice, pairwise
from typing import Any

from sympy import Expr, Integer, Symbol

from symcradle.errors import InputError
from symcradle.reasoning.checking.claim import name_of
from symcradle.reasoning.checking.evaluation import Evaluation, Inconclusive, Point, is_zero
from symcradle.reasoning.checking.prover import Gap
from symcradle.reasoning.checking.results import Assignment, Counterexample, Tested
from symcradle.reasoning.checking.variables import Frame, Sample
from symcradle.summation.cases import Case
from symcradle.summation.linear import Linear
from symcradle.summation.regions import Undefined
from symcradle.summation.terms import Value

_REACH = (0, 9, 5, 3, 2, 1, 1, 1, 1)  # how far past its first value an index goes, by how many have no end
_SHORT = 60  # a range no longer than this is taken whole
_USUAL_POINTS = 250
_MOST_POINTS = 5000
_SAMPLES = 3


class Search:
    """The small points of a claim, and the comparison of its sides at any point."""

    def __init__(self, frame: Frame):
        self.frame, self.claim = frame, frame.claim
        self.cases = [case for parity in frame.claim.parities for case in frame.cases(parity)]
        self.samples = frame.samples(_SAMPLES) + frame.special_samples()
        self.is_complete = True  # false once a point could not be decided at some sample
        self._least: Point | None = None  # of the counterexamples that ``is_lost`` has met

    @cached_property
    def caps(self) -> Assignment:
        """Bounds on the indices that leave finitely many points."""
        count = len(self._caps(1))
        for reach in range(_REACH[count] if count < len(_REACH) else 0, -1, -1):
            caps = self._caps(reach)
            most = _USUAL_POINTS if reach > 2 else _MOST_POINTS
            if not any(True for _ in islice(self._points(caps), most, None)):
                return caps
        raise InputError(f"the ranges of the indices hold more than {_MOST_POINTS} points for the least N")

    @cached_property
    def points(self) -> list[Point]:
        """All points under the caps, the smallest first."""
        return sorted(self._points(self.caps), key=self.size)

    def size(self, point: Point) -> tuple[int, ...]:
        values = [abs(int(point[name_of(index)])) for index in self.claim.indices]
        return (int(point.get("N", 0)), sum(values), *values)

    def evaluation(self, point: Point, sample: Sample) -> Evaluation:
        return Evaluation(self.claim, {**point, **sample}, _letters(self.claim.parameters, *sample.items()))

    def has_value_where(self, form: Expr) -> bool:
        """Whether the formula has a value at some small point at which the form is zero, if there is one."""
        edge = [p for p in self.points if self.evaluation(p, self.samples[0]).value(form, p) == 0]
        for point in edge:
            for sample in self.samples:
                try:
                    found = self._compare(point, sample)
                except Inconclusive:
                    return True
                if found is None or found.reason is None:
                    return True
        return not edge

    def counterexample(
        self, points: Sequence[Point], samples: Sequence[Sample] = ()
    ) -> Counterexample | None:
        """The first point at which the sides differ, no case applies, or a side has a value for no sample."""
        samples = [*self.samples, *samples]
        for point in points:
            undefined = []
            for sample in samples:
                try:
                    found = self._compare(point, sample)
                    if found is not None and (found.reason is None or self._lacks_a_case(point, sample)):
                        return found
                except Inconclusive:
                    self.is_complete = False
                    continue
                undefined += [found] if found else []
            if len(undefined) == len(samples):
                return undefined[0]
        return None

    def is_lost(self, case: Case) -> bool:
        """Whether a case past the small points fails at its first points, or begins past one that fails."""
        near = case.region.points(case.slots, dict.fromkeys(case.slots, 0))
        points = sorted((self.frame.point(case, at) for at in islice(near, 3)), key=self.size)
        if not points or all(points[0][name_of(index)] <= cap for index, cap in self.caps):
            return False
        if self._least is not None and self.size(points[0]) >= self.size(self._least):
            return True
        was_complete, found = self.is_complete, self.counterexample(points[:2])
        self.is_complete = was_complete
        if found is not None:
            size = self.size({name_of(symbol): value for symbol, value in found.at})
            if self._least is None or size < self.size(self._least):
                self._least = next(point for point in points if self.size(point) == size)
        return found is not None

    def far_counterexample(self, gaps: Sequence[Gap], each: int = 12) -> Counterexample | None:
        """The smallest counterexample near the ends of the cases that were not proved."""
        points = {tuple(point.items()): point for gap in gaps for point in islice(self._suspects(gap), each)}
        points |= {tuple(self._least.items()): self._least} if self._least else {}
        tested = {tuple(point.items()) for point in self.points}
        halves = {gap.case.region.reals: gap.case.region for gap in gaps}
        samples = [sample for region in halves.values() for sample in self.frame.samples(1, region)]
        samples = [sample for sample in samples if sample not in self.samples]
        was_complete = self.is_complete
        fresh = (point for key, point in points.items() if samples or key not in tested)
        found = self.counterexample(sorted(fresh, key=self.size), samples)
        self.is_complete = was_complete
        return found

    def symbolic_test(self) -> Tested | Counterexample | None:
        """Compare the sides with the parameters left symbolic, or say at which samples they agreed."""
        with suppress(Inconclusive):
            wrong = next((point for point in self.points if self._compare(point, {})), None)
            if wrong is None:
                return Tested(self.caps, len(self.points), ())
            return self.counterexample([wrong], self.frame.samples(200))
        sound = [
            s for s in self.samples if self.is_complete and not any(self._compare(p, s) for p in self.points)
        ]
        shown = tuple(self._assignment({}, sample) for sample in sound)
        return Tested(self.caps, len(self.points), shown) if sound else None

    def _compare(self, point: Point, sample: Sample) -> Counterexample | None:
        at = self._assignment(point, sample)
        try:
            evaluation = self.evaluation(point, sample)
        except Undefined as reason:
            return Counterexample(at, None, None, reason=f"a parameter {reason}")
        for link, (left, right) in enumerate(pairwise(evaluation.sides())):
            for name, side in (("left", left), ("right", right)):
                if isinstance(side, Undefined):
                    first, second = (None if isinstance(each, Undefined) else each for each in (left, right))
                    return Counterexample(at, first, second, link, f"the {name} side {side}")
            if not is_zero(left - right):  # type: ignore[operator]
                return Counterexample(at, left, right, link)
        for fault in evaluation.faults():
            return Counterexample(at, None, None, reason=f"the formula {fault}")
        return None

    def _lacks_a_case(self, point: Point, sample: Sample) -> bool:
        with suppress(Undefined):
            return self.evaluation(point, sample).lacks_only_a_case()
        return False

    def _assignment(self, point: Point, sample: Sample) -> Assignment:
        values = {**point, **sample}
        symbols = (*self.claim.indices, *self.claim.reals)
        return tuple((symbol, values[name_of(symbol)]) for symbol in symbols if name_of(symbol) in values)

    def _caps(self, reach: int) -> Assignment:
        caps: list[tuple[Symbol, Expr]] = []
        for index in self.claim.indices:
            regions = ((case, case.region.where(*_capped(case, caps))) for case in self.cases)
            ends = [region.bounds(case.forms[index]) for case, region in regions if not region.is_empty]
            low, high = min(end[0] for end in ends), max(end[1] for end in ends)
            if isinstance(low, float):
                raise InputError(f"the range of {index} has no first value")
            if isinstance(high, float) or high - low > (_SHORT if reach else 0):
                caps.append((index, Integer(int(low) + reach)))
        return tuple(caps)

    def _points(self, caps: Assignment) -> Iterator[Point]:
        for case in self.cases:
            for at in case.region.where(*_capped(case, caps)).points(case.slots):
                yield self.frame.point(case, at)

    def _suspects(self, gap: Gap) -> Iterator[Point]:
        """A few points of the case, past the zeros of the difference of its sides if that is known."""
        difference = gap.sides[0] - gap.sides[1] if gap.sides else None
        polys = [each.num for each in difference.terms.values()] if difference else []
        slots = gap.case.slots
        reach = {slot: 2 + max((int(poly.degrees()[slot]) for poly in polys), default=0) for slot in slots}
        near = islice(gap.case.region.points(slots, reach), 4 * _MOST_POINTS)
        suspects = (at for at in near if not difference or not _vanishes(difference, at))
        return (self.frame.point(gap.case, at) for at in suspects)


@lru_cache(maxsize=16)
def _letters(*parameters: Any) -> dict[Any, Expr]:
    """The values of the chain's letters that have been computed for these parameters."""
    return {}


def _capped(case: Case, caps: Sequence[tuple[Symbol, Expr]]) -> list[Linear]:
    return [-case.forms[index] + int(cap) for index, cap in caps]


def _vanishes(value: Value, at: dict[int, int]) -> bool:
    """Whether the coefficient of each term is zero at a point."""
    return all(
        each.num.subs(at).is_zero() and not each.den.subs(at).is_zero() for each in value.terms.values()
    )
