"""For a sum without a closed form: its recurrence, proved on a stated range."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import lcm

from sympy import Expr, S, Symbol

from symcradle.closed_forms.results import Recurrence
from symcradle.closed_forms.simplification import Shaper
from symcradle.errors import InputError
from symcradle.identities.certificate import Step, step_of
from symcradle.identities.claim import Claim
from symcradle.identities.normal_form import Scope
from symcradle.identities.prover import HIGHEST_ORDER, dependency, has_sums
from symcradle.identities.ranges import shown
from symcradle.identities.variables import Frame
from symcradle.identities.verdict import divisors, judge
from symcradle.language.from_sympy import tree_of
from symcradle.language.symbolic import name_of
from symcradle.language.tree import ZERO, Add, Compare, Name, Node, Reference, substituted
from symcradle.numbers.ratfunc import RatFunc
from symcradle.prover.proofs import replayed
from symcradle.summation.cases import Case
from symcradle.summation.elimination import denominator
from symcradle.summation.linear import Number
from symcradle.summation.regions import OutOfReach, Undefined
from symcradle.summation.terms import Value
from symcradle.verdicts import Replay

_Values = Callable[[Case], tuple[Scope, list[Value]]]
_NOT_FOUND = (OutOfReach, Undefined, ZeroDivisionError)


def recurrence_of(frame: Frame, parity: str | None) -> Recurrence | None:
    """The first recurrence, by order and then by variable, that the normal form both finds and confirms."""
    whole, *others = frame.cases(parity)
    with suppress(*_NOT_FOUND):
        for _, value in whole.settle(lambda case: frame.scope(case).value(frame.claim.sides[0])):
            if any(atom.kind == "sum" and not atom.data.is_hypergeometric for atom in value.atoms):
                return None
    for order in range(1, 1 + (0 if others else HIGHEST_ORDER)):
        for slot in reversed(whole.slots):
            finder = _Finder(frame, parity, slot, order)
            inner = whole.where(*(row + row[slot] * order for row in whole.region.integers))
            with suppress(*_NOT_FOUND):
                for case in (each for each in inner if each.notes == whole.notes):
                    if found := finder.find(case):
                        replay = _replay_of(found, frame.claim)
                        return None if replay.outcome == "rejected" else replace(found, replay=replay)
    return None


def first_proved(guesses: Iterable[tuple[Symbol, tuple[Expr, ...], Expr]], claim: Claim) -> Recurrence | None:
    """Of recurrences in one index, the first that holds from the start of its range or just after."""
    opened = replace(claim, sides=(claim.glossary.opened(claim.sides[0]),))
    for (index, coefficients, right), later in product(guesses, range(3)):
        slopes = ((form, int(form.slope(name_of(index)))) for form in claim.ranges)
        ranges = tuple(form + x * (-later if x > 0 else len(coefficients) - 1) for form, x in slopes)
        guess = Recurrence(((index, S.One),), coefficients, right, (), ())
        with suppress(InputError):
            stated = _as_claim(guess, replace(opened, ranges=ranges))
            found = stated and judge(stated, thorough=False)
            if found and found.verdict == "proved" and found.certificate and found.assumptions:
                conditions = tuple(shown(claim, Compare(form.node, ">=", ZERO)) for form in ranges)
                proof = found.certificate, frozenset(found.assumptions.nonzero), found.replay
                return Recurrence(guess.move, coefficients, right, conditions, *proof)
    return None


def _moved(subject: Node, move: Mapping[Symbol, Number | Expr], times: int) -> Node:
    return substituted(
        subject, {name_of(x): Name(name_of(x)) + int(by) * times for x, by in move.items() if times}
    )


def _as_claim(recurrence: Recurrence, claim: Claim) -> Claim | None:
    subject, moves = claim.sides[0], [name_of(symbol) for symbol, _ in recurrence.move]
    if any(not claim.glossary.head(each.key).hidden.isdisjoint(moves) for each in subject.find(Reference)):
        return None
    terms = (
        claim.tree(k) * _moved(subject, dict(recurrence.move), t)
        for t, k in enumerate(recurrence.coefficients)
    )
    conditions = (*claim.conditions, *map(tree_of, recurrence.conditions))
    return replace(claim, sides=(Add(tuple(terms)), claim.tree(recurrence.right)), conditions=conditions)


def _replay_of(recurrence: Recurrence, claim: Claim) -> Replay:
    stated = _as_claim(recurrence, claim)
    return (
        replayed(stated)
        if stated
        else Replay("no rule", "its recurrence moves a letter on which a definition depends")
    )


class _Finder:
    def __init__(self, frame: Frame, parity: str | None, slot: int, order: int):
        self.frame, self.parity, self.slot, self.order = frame, parity, slot, order

    def find(self, whole: Case) -> Recurrence | None:
        move = {symbol: form[self.slot] for symbol, form in whole.forms.items() if form[self.slot]}

        def values(case: Case) -> tuple[Scope, list[Value]]:
            scope = self.frame.scope(case)
            moved = (
                {symbol: form + move.get(symbol, 0) * t for symbol, form in case.forms.items()}
                for t in range(self.order + 1)
            )
            cases = (Case(case.region, forms, case.meanings) for forms in moved)
            scopes = [replace(self.frame.scope(each), shared=scope.shared) for each in cases]
            return scope, [each.value(self.frame.claim.sides[0]) for each in scopes]

        for case, (_, found) in whole.settle(values):
            if case.notes == whole.notes and has_sums(found[-1]) and not any(each.below for each in found):
                for coefficients, right in self._relations(case, found):
                    for start in whole.where(), *(self._later(whole, by) for by in (1, 2)):
                        if start and (proof := self._confirm(start[0], values, coefficients, right, move)):
                            moves = tuple((symbol, S(by)) for symbol, by in move.items())
                            return Recurrence(moves, coefficients, right, start[0].conditions(), *proof)
                return None
        return None

    def _later(self, whole: Case, by: int) -> list[Case]:
        return whole.where(*(row - by for row in whole.region.integers if row[self.slot] > 0))

    def _relations(self, case: Case, values: list[Value]) -> Iterator[tuple[tuple[Expr, ...], Expr]]:
        """Polynomial coefficients that cancel the sums, and what is left on the right."""
        space = self.frame.space
        *earlier, last = (sum(filter(has_sums, value), space.zero) for value in values)
        if (multipliers := dependency(last, earlier)) is not None:
            common = RatFunc(denominator(multipliers))
            coefficients = [*(-each * common for each in multipliers), common]
            shaper = Shaper(self.frame, case)
            written = [shaper.fraction(each) for each in coefficients]
            scale = lcm(*(each.as_coeff_Mul()[0].q for each in written))
            right = sum((value * k for value, k in zip(values, coefficients, strict=True)), space.zero)
            for shape in shaper.shapes(right * scale)[:3]:
                yield tuple(shaper.fraction(each * scale) for each in coefficients), shape

    def _confirm(
        self,
        whole: Case,
        values: _Values,
        coefficients: tuple[Expr, ...],
        right: Expr,
        move: Mapping[Symbol, Number],
    ) -> tuple[tuple[Step, ...], frozenset[Expr]] | None:
        """The steps of a proof, and the divisors that it takes to differ from zero."""
        nonzero: set[Expr] = set()
        claim, subject = self.frame.claim, self.frame.claim.glossary.opened(self.frame.claim.sides[0])
        moved = replace(claim, sides=tuple(_moved(subject, move, t) for t in range(self.order + 1)))

        def step(case: Case) -> Step:
            scope, found = values(case)
            terms = (scope.value(claim.tree(k)) * value for k, value in zip(coefficients, found, strict=True))
            if sum(terms, scope.space.zero) - scope.value(claim.tree(right)):
                raise OutOfReach("the recurrence fails in one case")
            nonzero.update(divisors(moved, scope.shared.provisos))
            return step_of(
                self.frame, self.parity, 0, case, 0, scope.shared.summation, scope.value(claim.tree(right))
            )

        with suppress(*_NOT_FOUND):
            steps = tuple(found for _, found in whole.settle(step))
            return steps, frozenset(nonzero)
        return None
