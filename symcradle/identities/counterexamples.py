"""Test a claim at points: all the small ones, and those to which a failed proof points."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice, pairwise

from sympy import Expr, Integer, Symbol

from symcradle.errors import InputError
from symcradle.identities.claim import NOTHING_MEETS
from symcradle.identities.evaluation import Evaluation, NoSuchLetter, Point, Side
from symcradle.identities.functions import Inconclusive, is_zero
from symcradle.identities.prover import Gap
from symcradle.identities.results import Assignment, Counterexample, Tested
from symcradle.identities.variables import Frame, Sample
from symcradle.language.linear_forms import Form
from symcradle.language.symbolic import name_of
from symcradle.numbers.text import brief
from symcradle.summation.cases import Case
from symcradle.summation.linear import Linear
from symcradle.summation.regions import NoCase, NotReal, Outside, Undefined
from symcradle.summation.terms import Value

_REACH = (0, 9, 5, 3, 2, 1, 1, 1, 1)  # how far past its first value an index goes, by how many have no end
_SHORT = 60  # a range no longer than this is taken whole
_USUAL_POINTS = 250
_MOST_POINTS = 5000
_SAMPLES = 3


class DoesNotExist(InputError):
    """The range takes a letter to where it is not defined."""


class Search:
    """The small points of a claim, and the comparison of its sides at any point."""

    def __init__(self, frame: Frame, is_quick: bool = False):
        """A quick search never leaves the parameters symbolic."""
        self.frame, self.claim, self.is_quick = frame, frame.claim, is_quick
        self.cases = [case for parity in frame.claim.parities for case in frame.cases(parity)]
        self.floors: dict[Symbol, int] = {}  # where the test of an index without a first value starts
        self.is_complete = True  # false once a point could not be decided at some sample
        self._compared: dict[object, Counterexample | bool] = {}
        self._least: Point | None = None  # of the counterexamples that ``is_lost`` has met

    @cached_property
    def samples(self) -> list[Sample]:
        if not self.claim.conditions:
            return self.frame.samples(_SAMPLES) + self.frame.special_samples()
        met = (
            each
            for each in (*self.frame.samples(200), *self.frame.special_samples())
            if any(self._meets(point, each) for point in self.points)
        )
        if not (usual := list(islice(met, _SAMPLES))):
            raise InputError(f"{NOTHING_MEETS}, among the first that were tried")
        return usual + [each for each in self.frame.special_samples() if each not in usual]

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
        if not (found := sorted(self._points(self.caps), key=self.size)):
            raise InputError(f"{NOTHING_MEETS}, among the first that were tried")
        return found

    def size(self, point: Point) -> tuple[int, ...]:
        values = [abs(int(point[name_of(index)])) for index in self.claim.indices]
        return (abs(int(point.get("N", 0))), sum(values), *values)

    def evaluation(self, point: Point, sample: Sample) -> Evaluation:
        return Evaluation(
            self.claim, {**point, **sample}, _letters(self.claim.glossary, self.claim.solved, *sample.items())
        )

    def on_edge(self, form: Form) -> list[Point]:
        """The small points at which a form is zero."""
        at, node = self.evaluation(self.points[0], self.samples[0]), form.node
        return [point for point in self.points if at.value(node, point) == 0]

    def has_value_where(self, form: Form) -> bool:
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
                    self.is_complete, found = False, True
                agreed |= found is True
                undefined += [found] if isinstance(found, Counterexample) else []
            if undefined and not agreed:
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
            for point in () if self.is_quick else self.points:
                if isinstance(self.compare(point, {}), Counterexample):
                    found = self.counterexample([point], self.frame.samples(200))
                    return found or (self.sampled_test() if self.claim.conditions else None)
            if not self.is_quick:
                return self._tested([{}], ())
        return self.sampled_test()

    def sampled_test(self) -> Tested | None:
        sound = [
            sample
            for sample in (self.samples if self.is_complete else ())
            if any(self._meets(point, sample) for point in self.points)
            and not any(isinstance(self.compare(point, sample), Counterexample) for point in self.points)
        ]
        return self._tested(sound, tuple(self._assignment({}, sample) for sample in sound if sample))

    def _tested(self, samples: Sequence[Sample], shown: tuple[Assignment, ...]) -> Tested | None:
        met = [point for point in self.points if any(self._meets(point, each) for each in samples)]
        lacking = [point for point in met if not any(self.compare(point, each) for each in samples)]
        floors = tuple((index, Integer(low)) for index, low in self.floors.items())
        found = Tested(
            self.caps, len(met) - len(lacking), shown, floors, tuple(self._assignment(p, {}) for p in lacking)
        )
        return found if found.points else None

    def compare(self, point: Point, sample: Sample) -> Counterexample | bool:
        """True if the sides agree, and False if the point is left out or does not meet the conditions."""
        if (key := (*point.items(), *sample.items())) not in self._compared:
            self._compared[key] = self._compare(point, sample)
        return self._compared[key]

    def _compare(self, point: Point, sample: Sample) -> Counterexample | bool:
        at = self._assignment(point, sample)
        try:
            sides = self.evaluation(point, sample).sides() if self._meets(point, sample) else []
        except Undefined as reason:
            return Counterexample(at, None, None, reason=f"a parameter {reason}")
        self._require_existing(sides, point)
        has_value = False
        for link, (left, right) in enumerate(pairwise(sides)):
            if left.is_missing and right.is_missing and not self.claim.is_strict:
                continue
            is_real = not (left.is_missing or right.is_missing)
            x, y = left.value, right.value
            agree = x is not None and y is not None and (x == y or is_zero(x - y))
            if agree and (is_real or not self.claim.is_strict):
                has_value |= is_real
                continue
            named = [(name, side) for name, side in (("left", left), ("right", right)) if side.flaw]
            flaws = [
                f"the {name} side {side.flaw}"
                for name, side in sorted(named, key=lambda each: not each[1].is_missing)
            ]
            first, second = (None if side.is_missing else side.value for side in (left, right))
            return Counterexample(at, first, second, link, flaws[0] if flaws else None)
        return has_value

    def _require_existing(self, sides: Sequence[Side], point: Point) -> None:
        for flaw in (side.flaw for side in sides if isinstance(side.flaw, Outside)):
            where = ", ".join(f"{symbol} = {value}" for symbol, value in self._assignment(point, {}))
            subject = (
                brief(self.claim.expression(flaw.letter))
                if isinstance(flaw, NoSuchLetter)
                else "the formula's value"
            )
            raise DoesNotExist(f"{subject} does not exist{f' for {where}' * bool(where)}; {flaw}")

    def _meets(self, point: Point, sample: Sample) -> bool:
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
            sides = self.evaluation(point, sample).sides()
            is_imaginary = any(side.value is not None and isinstance(side.flaw, NotReal) for side in sides)
            return all(
                not side.flaw or isinstance(side.flaw, NoCase) or (is_imaginary and side.value is not None)
                for side in sides
            )
        return False

    def _assignment(self, point: Point, sample: Sample) -> Assignment:
        values = {**point, **sample}
        symbols = (*self.claim.indices, *self.claim.reals)
        return tuple((symbol, values[name_of(symbol)]) for symbol in symbols if name_of(symbol) in values)

    def _caps(self, reach: int) -> Assignment:
        caps: list[tuple[Symbol, Expr]] = []
        self.floors = {}
        for index in self.claim.indices:
            regions = ((case, case.region.where(*self._capped(case, caps))) for case in self.cases)
            ends = [region.bounds(case.forms[index]) for case, region in regions if not region.is_empty]
            low, high = min(end[0] for end in ends), max(end[1] for end in ends)
            if isinstance(low, float):
                low = self.floors[index] = int(min(high, reach // 2 + 1)) - reach - 1
                caps.append((index, Integer(min(high, low + reach + 1))))
            elif isinstance(high, float) or high - low > (_SHORT if reach else 0):
                caps.append((index, Integer(int(low) + reach)))
        return tuple(caps)

    def _capped(self, case: Case, caps: Sequence[tuple[Symbol, Expr]]) -> list[Linear]:
        lows = [case.forms[index] - low for index, low in self.floors.items()]
        return [*lows, *(-case.forms[index] + int(cap) for index, cap in caps)]

    def _points(self, caps: Assignment) -> Iterator[Point]:
        for case in self.cases:
            for at in case.region.where(*self._capped(case, caps)).points(case.slots):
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
def _letters(*parameters: object) -> dict[object, Expr]:
    """The values of the letters that have been computed for these parameters."""
    return {}


def _vanishes(value: Value, at: dict[int, int]) -> bool:
    """Whether the coefficient of each term is zero at a point."""
    return all(
        each.num.subs(at).is_zero() and not each.den.subs(at).is_zero() for each in value.terms.values()
    )
