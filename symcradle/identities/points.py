"""Test a claim at points: all the small ones, and those to which a failed proof points."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice, pairwise

from sympy import Expr, Integer, S, Symbol

from symcradle.checker.regions import Form as Row
from symcradle.errors import InputError
from symcradle.evaluation.balls import agreeing_digits, as_shown
from symcradle.evaluation.flaws import (
    Diverges,
    Inconclusive,
    NoCase,
    NoSuchLetter,
    NotReal,
    Outside,
    Undefined,
)
from symcradle.evaluation.functions import is_zero
from symcradle.evaluation.points import Allowance, Evaluation, Point, Side, value
from symcradle.identities.claim import NOTHING_MEETS, Claim
from symcradle.identities.parts import Part, parts_of
from symcradle.identities.results import Agreement, Assignment, Counterexample, Tested
from symcradle.identities.samples import Sample, samples_of, small_samples, special_samples
from symcradle.language.linear_forms import LinearForm
from symcradle.language.symbolic import name_of
from symcradle.language.tree import Node, Number
from symcradle.numbers.text import brief

_REACH = (0, 9, 5, 3, 2, 1, 1, 1, 1)  # how far past its first value an index goes, by how many have no end
_CALCULUS_REACH = (0, 4, 2, 1, 1, 1, 1, 1, 1)  # its values cost more
_LEAST_DIGITS = 4  # that count as agreement
_SHORT = 60  # a range no longer than this is taken whole
_USUAL_POINTS = 250
_MOST_POINTS = 5000
_SAMPLES = 3
_FARTHEST, _NEAR_LANDMARKS = 2000, 40  # the largest number that is a landmark, and the points tried near them


class DoesNotExist(InputError):
    """The range takes a letter to where it is not defined."""


class Points:
    """The small points of a claim, and the comparison of its sides at any point."""

    def __init__(self, claim: Claim, is_quick: bool = False):
        """A quick test never leaves the parameters symbolic."""
        self.claim, self.is_quick, self.parts = claim, is_quick or claim.has_calculus, parts_of(claim)
        self._digits: list[int] = []  # to which the sides agree, wherever they are not known to be equal
        self.floors: dict[Symbol, int] = {}  # where the test of an index without a first value starts
        self._compared: dict[object, Counterexample | bool | None] = {}
        self._allowance = Allowance()

    @cached_property
    def samples(self) -> list[Sample]:
        special = special_samples(self.claim)
        first, *others = samples_of(self.claim, 200 if self.claim.conditions else _SAMPLES)
        tried = (first, *small_samples(self.claim), *others)
        if not self.claim.conditions:
            return [*tried[:_SAMPLES], *special]
        met = (each for each in (*tried, *special) if any(self.meets(point, each) for point in self.points))
        if not (usual := list(islice(met, _SAMPLES))):
            raise InputError(f"{NOTHING_MEETS}, among the first that were tried")
        return usual + [each for each in special if each not in usual]

    @cached_property
    def caps(self) -> Assignment:
        """Bounds on the indices that leave finitely many points."""
        count = len(self._caps(1))
        reaches = _CALCULUS_REACH if self.claim.has_calculus else _REACH
        for reach in range(reaches[count] if count < len(_REACH) else 0, -1, -1):
            caps = self._caps(reach)
            most = _USUAL_POINTS if reach > 2 else _MOST_POINTS
            if not any(True for _ in islice(self._points(caps), most, None)):
                return caps
        raise InputError(f"the ranges of the indices hold more than {_MOST_POINTS} points for the least N")

    @cached_property
    def points(self) -> list[Point]:
        """All points under the caps, the smallest first."""
        if not (found := sorted(self._points(self.caps), key=self.size)):
            raise InputError(f"{NOTHING_MEETS}, among the first that were tried")
        return found

    def size(self, point: Point) -> tuple[int, ...]:
        values = [abs(int(point[name_of(index)])) for index in self.claim.indices]
        return (abs(int(point.get("N", 0))), sum(values), *values)

    def evaluation(self, point: Point, sample: Sample) -> Evaluation:
        letters = _letters(self.claim.glossary, self.claim.solved, *sample.items())
        return self.claim.at({**point, **sample}, letters, self._allowance)

    def sides(self, point: Point, sample: Sample) -> list[Side]:
        return list(map(self.evaluation(point, sample).side, self.claim.sides))

    def on_edge(self, form: LinearForm) -> list[Point]:
        """The small points at which a form is zero."""
        at, node = self.evaluation(self.points[0], self.samples[0]), form.node
        return [point for point in self.points if at.value(node, point) == 0]

    def has_value_where(self, form: LinearForm) -> bool:
        """Whether the formula has a value at some small point at which the form is zero, if there is one."""
        edge = self.on_edge(form)
        for point in edge:
            for sample in self.samples:
                try:
                    found = self.compare(point, sample)
                except Inconclusive:
                    return True
                except DoesNotExist:
                    continue
                if found is True or (found and found.reason is None):
                    return True
        return not edge

    def counterexample(
        self, points: Sequence[Point], samples: Sequence[Sample] = ()
    ) -> Counterexample | None:
        """The first point at which the sides differ, no case applies, or one side never has a value."""
        samples = [*self.samples, *samples]
        for point in points:
            undefined, agreed = [], False
            for sample in samples:
                try:
                    found = self.compare(point, sample)
                    if isinstance(found, Counterexample) and (
                        found.reason is None or self._is_final(point, sample)
                    ):
                        return found
                except Inconclusive:
                    found = True
                agreed |= found is True
                undefined += [found] if isinstance(found, Counterexample) else []
            if undefined and not agreed and not self._may_converge(point):
                return undefined[0]
        return None

    def _may_converge(self, point: Point) -> bool:
        """Whether what diverges at the first sample does not at some other one."""
        if not self.claim.has_calculus or not self.diverges(point, self.samples[:1]):
            return False
        return not self.diverges(point, samples_of(self.claim, 20))

    def diverges(self, point: Point, samples: Sequence[Sample]) -> bool:
        """Whether one side is known to diverge at all these samples."""
        for side in self.claim.sides:
            with suppress(Inconclusive):
                if all(isinstance(self.evaluation(point, x).side(side).flaw, Diverges) for x in samples):
                    return True
        return False

    def screened(self, points: Sequence[Point], samples: Sequence[Sample] = ()) -> Counterexample | None:
        """The same, but of the usual samples the first alone must show it. That is enough before a proof."""
        few = [self.samples[0], *self.samples[_SAMPLES:], *samples]
        for place, point in enumerate(points):
            if any(self._is_suspect(point, each) for each in few) and self.counterexample([point], samples):
                return self.counterexample(points[: place + 1], samples)
        return None

    def _is_suspect(self, point: Point, sample: Sample) -> bool:
        try:
            return isinstance(self.compare(point, sample), Counterexample)
        except Inconclusive:
            return False

    def landmark_counterexample(self, nodes: Iterable[Node]) -> Counterexample | None:
        """The smallest one at which an index is near a large number in these nodes."""
        return self._first_of(self._near_landmarks(nodes), [])

    def far_counterexample(self, parts: Sequence[Part], each: int = 12) -> Counterexample | None:
        """The smallest one near the ends of these parts, or near the large numbers in the formula."""
        near = [x for part in parts for x in islice(filter(self._is_inside, part.near_points(2)), each)]
        halves = dict.fromkeys(part.reals for part in parts)
        samples = [x for half in halves for x in samples_of(self.claim, 1, half) if x not in self.samples]
        return self._first_of([*near, *self._near_landmarks(self.claim.sides)], samples)

    def _near_landmarks(self, nodes: Iterable[Node]) -> list[Point]:
        numbers = (
            x.value for node in nodes for x in self.claim.glossary.reach(node) if isinstance(x, Number)
        )
        sizes = {abs(x) for number in numbers for x in (number.numerator, number.denominator)}
        marks = sorted(x for x in sizes if min(dict(self.caps).values(), default=x) < x <= _FARTHEST)[-4:]
        near = (x for part in self.parts if marks for x in islice(part.near_points(1, marks), _MOST_POINTS))

        def rank(point: Point) -> tuple[int, ...]:
            """A point with more indices at landmarks comes first."""
            misses = sorted(min(abs(abs(x.p) - mark) for mark in marks) for x in point.values())
            return (*(min(each, 2) // 2 for each in misses), *self.size(point))

        far = (x for x in near if any(x[name_of(index)] > cap for index, cap in self.caps))
        return sorted(far, key=rank)[:_NEAR_LANDMARKS]

    def _first_of(self, near: Sequence[Point], samples: Sequence[Sample]) -> Counterexample | None:
        if not near:
            return None
        points = {tuple(point.items()): point for point in near}
        tested = {tuple(point.items()) for point in self.points}
        fresh = (point for key, point in points.items() if samples or key not in tested)
        return self.screened(sorted(fresh, key=self.size), samples)

    def _is_inside(self, point: Point) -> bool:
        """The search may have stopped in a case before it had cut that down to the range."""
        claim = self.claim
        if claim.is_tied and point["N"] - 2 * point["j"] not in (int(x == "odd") for x in claim.parities):
            return False
        return all(value(form.node, point) >= 0 for form in claim.ranges)

    def symbolic_test(self) -> Tested | Counterexample | None:
        """Compare the sides with the parameters left symbolic, or say at which samples they agreed."""
        with suppress(Inconclusive):
            for point in () if self.is_quick else self.points:
                if isinstance(self.compare(point, {}), Counterexample):
                    found = self.counterexample([point], samples_of(self.claim, 200))
                    return found or (self.sampled_test() if self.claim.conditions else None)
            if not self.is_quick:
                return self._tested([{}], ())
        return self.sampled_test()

    def sampled_test(self, count: int | None = None) -> Tested | None:
        """At which samples, of the first so many, the sides agree at all the points."""
        sound = []
        for sample in self.samples[:count]:
            with suppress(Inconclusive):
                found = [self.compare(point, sample) for point in self.points]
                if True in found and not any(isinstance(each, Counterexample) for each in found):
                    sound.append(sample)
        return self._tested(sound, tuple(self.assignment({}, sample) for sample in sound if sample))

    def _tested(self, samples: Sequence[Sample], shown: tuple[Assignment, ...]) -> Tested | None:
        met = [point for point in self.points if any(self.meets(point, each) for each in samples)]
        lacking = [point for point in met if not any(self.compare(point, each) for each in samples)]
        floors = tuple((index, Integer(low)) for index, low in self.floors.items())
        found = Tested(
            self.caps, len(met) - len(lacking), shown, floors, tuple(self.assignment(p, {}) for p in lacking)
        )
        return found if found.points else None

    def compare(self, point: Point, sample: Sample) -> Counterexample | bool:
        """True if the sides agree, and False if the point is left out or does not meet the conditions."""
        if (key := (*point.items(), *sample.items())) not in self._compared:
            try:
                self._compared[key] = self._compare(point, sample)
            except Inconclusive:
                self._compared[key] = None
        if (found := self._compared[key]) is None:
            raise Inconclusive
        return found

    def _compare(self, point: Point, sample: Sample) -> Counterexample | bool:
        at = self.assignment(point, sample)
        try:
            sides = self.sides(point, sample) if self.meets(point, sample) else []
        except Undefined as reason:
            return Counterexample(at, None, None, reason=f"a parameter {reason}")
        self._require_existing(sides, point)
        has_value = False
        for link, (left, right) in enumerate(pairwise(sides)):
            if self._is_spared(left, right):
                continue
            is_real = not (left.is_missing or right.is_missing)
            x, y = left.value, right.value
            agree = x is not None and y is not None and self._are_equal(x, y)
            if agree and (is_real or not self.claim.is_strict):
                has_value |= is_real
                continue
            named = [(name, side) for name, side in (("left", left), ("right", right)) if side.flaw]
            flaws = [
                f"the {name} side {side.flaw}"
                for name, side in sorted(named, key=lambda each: not each[1].is_missing)
            ]
            first, second = (None if side.is_missing else as_shown(side.value) for side in (left, right))
            return Counterexample(at, first, second, link, flaws[0] if flaws else None)
        return has_value

    def _are_equal(self, left: Expr, right: Expr) -> bool:
        if left == right:
            return True
        if any(each.has(S.Infinity, S.NegativeInfinity, S.NaN) for each in (left, right)):
            if all(x in (S.Infinity, S.NegativeInfinity) or x.is_finite for x in (left, right)):
                return False
            raise Inconclusive
        try:
            return is_zero(left - right)
        except Inconclusive:
            if not (left - right).free_symbols and (digits := agreeing_digits(left, right)) >= _LEAST_DIGITS:
                self._digits.append(digits)
            raise

    @property
    def agreement(self) -> Agreement | None:
        """What is known of the points that were compared in balls alone."""
        return Agreement(min(self._digits), len(self._digits)) if self._digits else None

    def _is_spared(self, *sides: Side) -> bool:
        """Whether a point is left out for want of a value."""
        if self.claim.is_lenient and any(x.value is None and not isinstance(x.flaw, NoCase) for x in sides):
            return True
        return not self.claim.is_strict and all(each.is_missing for each in sides)

    def _require_existing(self, sides: Sequence[Side], point: Point) -> None:
        for flaw in (side.flaw for side in sides if isinstance(side.flaw, Outside)):
            where = ", ".join(f"{symbol} = {value}" for symbol, value in self.assignment(point, {}))
            subject = (
                brief(self.claim.expression(flaw.letter))
                if isinstance(flaw, NoSuchLetter)
                else "the formula's value"
            )
            raise DoesNotExist(f"{subject} does not exist{f' for {where}' * bool(where)}; {flaw}")

    def meets(self, point: Point, sample: Sample) -> bool:
        """With symbolic parameters, a condition that depends on them is taken to hold."""
        for condition in self.claim.conditions:
            try:
                evaluation = self.evaluation(point, sample)
                if not evaluation.holds(condition, evaluation.point):
                    return False
            except Undefined:
                return False
            except Inconclusive:
                if sample or not self.claim.reals:
                    return False
        return True

    def _is_final(self, point: Point, sample: Sample) -> bool:
        """Whether one value of the parameters is enough to refute: it annuls no divisor."""
        with suppress(Undefined):
            sides = self.sides(point, sample)
            is_imaginary = any(side.value is not None and isinstance(side.flaw, NotReal) for side in sides)
            bounded = {x for rule in self.claim.admissible for x in rule.free_symbols}
            if bounded >= set(self.claim.reals) and sum(isinstance(x.flaw, Diverges) for x in sides) == 1:
                return True  # within the range that the user gave to every letter
            return all(
                not side.flaw or isinstance(side.flaw, NoCase) or (is_imaginary and side.value is not None)
                for side in sides
            )
        return False

    def assignment(self, point: Point, sample: Sample) -> Assignment:
        values = {**point, **sample}
        symbols = (*self.claim.indices, *self.claim.reals)
        return tuple((symbol, values[name_of(symbol)]) for symbol in symbols if name_of(symbol) in values)

    def _caps(self, reach: int) -> Assignment:
        caps: list[tuple[Symbol, Expr]] = []
        self.floors = {}
        for index in self.claim.indices:
            cut = ((part, part.integers.where(*self._capped(part, caps))) for part in self.parts)
            ends = [rest.bounds(part.letters[name_of(index)]) for part, rest in cut if not rest.is_empty]
            low, high = min(end[0] for end in ends), max(end[1] for end in ends)
            if isinstance(low, float):
                low = self.floors[index] = int(min(high, reach // 2 + 1)) - reach - 1
                caps.append((index, Integer(min(high, low + reach + 1))))
            elif isinstance(high, float) or high - low > (_SHORT if reach else 0):
                caps.append((index, Integer(int(low) + reach)))
        return tuple(caps)

    def _capped(self, part: Part, caps: Sequence[tuple[Symbol, Expr]]) -> list[Row]:
        lows = [part.letters[name_of(index)] - low for index, low in self.floors.items()]
        return [*lows, *(-part.letters[name_of(index)] + int(cap) for index, cap in caps)]

    def _points(self, caps: Assignment) -> Iterator[Point]:
        for part in self.parts:
            yield from map(part.point, part.integers.where(*self._capped(part, caps)).points(part.variables))


@lru_cache(maxsize=16)
def _letters(*parameters: object) -> dict[object, Expr]:
    """The values of the letters that have been computed for these parameters."""
    return {}
