"""Prove a claim on its whole range: split it into cases, compare normal forms, and use induction on sums."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice, pairwise
from math import inf, prod

from symcradle.identities.certificate import Step, step_of
from symcradle.identities.claim import Claim
from symcradle.identities.normal_form import Scope
from symcradle.identities.variables import Frame
from symcradle.language.tree import Add, Big, Call, Compare, Is, Node
from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.cases import Case
from symcradle.summation.elimination import combination
from symcradle.summation.linear import Linear
from symcradle.summation.regions import LARGEST_MODULUS, NotReal, OutOfReach, Outside, Split, Undefined
from symcradle.summation.terms import OPAQUE, Value

HIGHEST_ORDER = 4
_MOST_EVALUATIONS = 3000
_AFTER_A_GAP = 150
_FIRST_CASES = 6
_SWITCHES = ("KroneckerDelta", "floor", "Mod", "Min", "Max")
_NARROW = 64  # a range this short is taken one value at a time before giving up


@dataclass(frozen=True)
class Gap:
    """A case that was not proved. ``sides`` are the normal forms, if it came to that."""

    parity: str | None
    case: Case
    reason: str
    sides: tuple[Value, Value] | None = None


@dataclass
class Attempt:
    """It is a proof if it has no gaps."""

    claim: Claim | None = None
    steps: list[Callable[[], Step]] = field(default_factory=list)  # written out only if they are needed
    gaps: list[Gap] = field(default_factory=list)
    links: dict[int, int] = field(
        default_factory=dict
    )  # for a pair of sides, the most indices in a proved case
    provisos: set[Node] = field(default_factory=set)
    left_out: list[Gap] = field(default_factory=list)  # where no side has a value, or one has no real value

    def include(self, other: "Attempt") -> None:
        self.steps += other.steps
        self.gaps += other.gaps
        self.links |= {link: max(count, self.links.get(link, 0)) for link, count in other.links.items()}
        self.left_out += other.left_out
        self.provisos |= other.provisos


def attempt_proof(frame: Frame, is_lost: Callable[[Case], bool] = lambda case: False) -> Attempt:
    """Try to prove that each side equals the next. No work goes into a case for which ``is_lost`` is true."""
    attempt, budget = Attempt(frame.claim), _Budget()
    for parity in frame.claim.parities:
        for link, sides in enumerate(pairwise(frame.claim.sides)):
            prover = _Prover(frame, parity, sides, link, is_lost, budget)
            for case in frame.cases(parity):
                attempt.include(prover.prove(case, 0))
    return attempt


def shifted(case: Case, slot: int, by: int) -> Case:
    """The same region, with the user's symbols taken at the point that is ``by`` further along a variable."""
    moved = Linear.variable(slot) + by
    return replace(case, forms={symbol: form.subs(slot, moved) for symbol, form in case.forms.items()})


def dependency(target: Value, others: Sequence[Value]) -> list[RatFunc] | None:
    """Rational multipliers with which the others add up to the target, which is not zero."""
    values, one = [target, *others], target.space.one
    belows = {value.below.key: value.below for value in values if value.below}
    values = [
        prod((each for key, each in belows.items() if not value.below or key != value.below.key), start=one)
        * value.above
        for value in values
    ]
    monomials = list(dict.fromkeys(monomial for value in values for monomial in value.terms))
    zero = RatFunc(target.space.poly(0))
    first, *columns = ([value.terms.get(monomial, zero) for monomial in monomials] for value in values)
    return combination(columns, first)


def has_sums(value: Value) -> bool:
    return any(atom.kind in OPAQUE for atom in value.atoms)


def switch_gaps(frame: Frame) -> list[Gap]:
    """The first cases into which the comparisons of a claim divide its range, with nothing proved in them."""
    gaps: list[Gap] = []
    sides = frame.claim.sides
    for parity in frame.claim.parities if any(True for _ in switches(Add(tuple(sides)))) else ():
        for whole in frame.cases(parity):
            parts = whole.settle(lambda case: _decide_switches(frame.scope(case), sides))
            with suppress(OutOfReach):
                gaps.extend(Gap(parity, case, "") for case, _ in islice(parts, _FIRST_CASES))
    return gaps


def _decide_switches(scope: Scope, sides: Sequence[Node]) -> None:
    """Comparisons split a case cheaply, so they go first."""
    for switch in switches(Add(tuple(sides))):
        with suppress(OutOfReach, Undefined):
            (scope.holds if isinstance(switch, Compare | Is) else scope.value)(switch)


def switches(node: Node) -> Iterator[Node]:
    """The comparisons and integer parts outside any sum."""
    if not isinstance(node, Big):
        for part in node.parts:
            yield from switches(part)
        if isinstance(node, Compare | Is) or (isinstance(node, Call) and node.function in _SWITCHES):
            yield node


@dataclass
class _Budget:
    """How many more times the sides may be evaluated. It counts work, not time, so each run ends alike."""

    left: int = _MOST_EVALUATIONS

    def spend(self) -> None:
        if self.left <= 0:
            raise OutOfReach("it needs too many cases")
        self.left -= 1


@dataclass(frozen=True)
class _Prover:
    frame: Frame
    parity: str | None
    sides: Sequence[Node]
    link: int
    is_lost: Callable[[Case], bool]
    budget: _Budget

    def prove(self, whole: Case, depth: int) -> Attempt:
        attempt, with_sums = Attempt(), []
        try:
            for case, found in whole.settle(self._compare):
                if found is None:
                    attempt.left_out.append(Gap(self.parity, case, ""))
                elif isinstance(found, str):
                    attempt.gaps.append(Gap(self.parity, case, found))
                elif not (difference := found[1] - found[2]):
                    attempt.include(self._record(case, found[0], depth, common=found[1]))
                elif has_sums(difference):
                    with_sums.append(case)
                else:
                    attempt.gaps.append(Gap(self.parity, case, "its normal forms differ", found[1:]))
                if attempt.gaps and depth == 0:  # all that is left to find is a counterexample
                    self.budget.left = min(self.budget.left, _AFTER_A_GAP)
        except OutOfReach as reason:
            attempt.gaps.append(Gap(self.parity, whole, str(reason)))
        for case in with_sums:
            attempt.include(self._induct(case, depth))
        return attempt

    def _evaluate(self, scope: Scope) -> tuple[Value, Value]:
        self.budget.spend()
        left, right = map(scope.value, self.sides)
        return left, right

    def _is_left_out(self, scope: Scope) -> bool:
        """Whether neither side has a value anywhere in the case, or one has a root that is not real."""
        reasons = []
        for side in self.sides:
            try:
                scope.value(side)
            except Undefined as reason:
                reasons.append(reason)
            except (OutOfReach, ZeroDivisionError):
                return False
        if self.frame.claim.is_strict or any(isinstance(each, Outside) for each in reasons):
            return False
        return len(reasons) == 2 or isinstance(reasons[0], NotReal)

    def _compare(self, case: Case) -> tuple[Scope, Value, Value] | str | None:
        """Both normal forms, or the reason why there are none, or None if the case is left out."""
        if self.is_lost(case):
            return "it fails in one case"
        scope = self.frame.scope(case)
        if self.budget.left:
            _decide_switches(scope, self.sides)
        try:
            left, right = self._evaluate(scope)
            difference = left - right
        except Undefined as reason:
            return None if self._is_left_out(scope) else f"in some case the formula {reason}"
        except (OutOfReach, ZeroDivisionError) as reason:
            self._narrow(case, LARGEST_MODULUS if self.budget.left else 0)
            return str(reason)
        if any(atom.kind == "sum" and not atom.data.is_hypergeometric for atom in difference.atoms):
            if not any(case.region.bounds(Linear.variable(slot))[1] == inf for slot in case.slots):
                self._narrow(case, _NARROW)
            self.budget.left = 0
            return "it has a sum whose terms are not hypergeometric"
        for monomial in difference.terms:
            for atom, exponent in monomial:
                if atom.kind == "sign" and 1 < exponent.denominator <= LARGEST_MODULUS:
                    raise Split(Linear.variable(min(atom.slots)), exponent.denominator)
        if difference:
            self._narrow(case, HIGHEST_ORDER if has_sums(difference) else _NARROW)
        return scope, left, right

    def _narrow(self, case: Case, width: int) -> None:
        for form in (*map(Linear.variable, case.slots), *sorted(case.region.integers, key=repr)):
            case.region.pin(form, width)

    def _induct(self, case: Case, depth: int) -> Attempt:
        """Try each variable in turn, in each direction in which the case has an end to start from."""
        failed = Attempt(gaps=[Gap(self.parity, case, "no recurrence was found for its sums")])
        for slot in reversed(case.slots):
            for way in (1, -1):
                if not any(row[slot] * way > 0 for row in case.region.integers):
                    continue
                try:
                    parts = list(case.settle(lambda part, s=slot, w=way: self._step(part, case, s, w)))  # type: ignore[misc]
                except (OutOfReach, Undefined, ZeroDivisionError):
                    break
                attempt = Attempt(
                    steps=[
                        partial(step_of, self.frame, self.parity, self.link, case, depth, along=(slot, way))
                    ]
                )
                for part, found in parts:
                    if found is None:
                        attempt.include(self.prove(part, depth + 1))
                    else:
                        scope, multipliers = found
                        attempt.include(
                            self._record(part, scope, depth + 1, multipliers=multipliers, along=(slot, way))
                        )
                if not attempt.gaps:
                    return attempt
                failed.gaps = attempt.gaps + failed.gaps
                break
        return failed

    def _step(self, part: Case, whole: Case, slot: int, way: int) -> tuple[Scope, list[RatFunc]] | None:
        """Write the difference of the sides through its values at earlier points of the whole case.

        A part in other variables, such as a slice at the start, is left to be proved on its own.
        """
        if part.notes != whole.notes:
            return None
        scope = self.frame.scope(part)
        left, right = self._evaluate(scope)
        earlier: list[Value] = []
        for back in range(1, HIGHEST_ORDER + 1):
            for row in sorted(whole.region.integers, key=repr):
                if not part.region.holds(row - row[slot] * way * back):
                    part.region.pin(row, _NARROW)
                    raise OutOfReach("the induction has no room")
            there = self.frame.scope(shifted(part, slot, -way * back), scope.shared.summation)
            earlier.append(Value.__sub__(*self._evaluate(there)))
            if back > 1 and any(each.below for each in earlier):  # such quotients grow and never close
                break
            multipliers = dependency(left - right, earlier) if left - right else []
            if multipliers is not None:
                for multiplier in multipliers:
                    scope.facts.require_nonzero(multiplier.den)
                return scope, multipliers
        raise OutOfReach("no recurrence was found for its sums")

    def _record(
        self,
        case: Case,
        scope: Scope,
        depth: int,
        common: Value | None = None,
        multipliers: list[RatFunc] | None = None,
        along: tuple[int, int] | None = None,
    ) -> Attempt:
        summation = scope.shared.summation
        step = partial(
            step_of, self.frame, self.parity, self.link, case, depth, summation, common, multipliers, along
        )
        return Attempt(steps=[step], links={self.link: len(case.slots)}, provisos=set(scope.shared.provisos))
