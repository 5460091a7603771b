"""Recognise a polynomial, such as a derivative or a limit, as a multiple of a member of a family."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

from sympy import Expr

from symcradle.checker.cases import Case
from symcradle.checker.identities import MAX_STEPS
from symcradle.checker.terms import Term, parse
from symcradle.checker.values import Unproved, budget
from symcradle.closed_forms.guesses import Guesser
from symcradle.closed_forms.subject import Point
from symcradle.closed_forms.sums import Sums
from symcradle.identities.claim import Claim
from symcradle.identities.statement import Statement
from symcradle.language.tree import Add, Node, Reference

_SHIFTS = ("0", "1", "-1", "2")
_ARGUMENTS = ("x", "1 - 2*x", "2*x - 1")
_NUMBERS = ("0", "1/2")  # these serve as parameters too


def members(claim: Claim, families: Sequence[Node]) -> Iterator[Expr]:
    """``families`` has one value of each letter to try, beside those of the expression itself.

    The degree of a letter is its first argument, its variable the last, and its parameters are those between.
    """
    letters = [*claim.sides[0].find(Reference), *families]
    letters = [each for each in letters if isinstance(each, Reference) and len(each.arguments) > 1]
    try:
        guesser = _MultipleGuesser(Statement(replace(claim, sides=(claim.sides[0], Add(tuple(letters))))))
        with budget(MAX_STEPS):
            member = next(guesser.alike(), None) if letters else None
    except Unproved:
        return
    if member and (guess := guesser.multiple_of(member)) is not None:
        yield guess


class _MultipleGuesser(Guesser):
    def alike(self) -> Iterator[Term]:
        """The members whose quotient with the expression does not change with the variable, at one degree."""
        subject, claim = self.subject, self.subject.claim
        shapes = dict.fromkeys(
            (each.head, len(each.parts)) for each in _letters(claim.sides[1], claim.library)
        )
        point = dict(subject.points(max(subject.domain, key=subject.extent))[-1])
        point |= dict(zip(claim.integers, (5, 2), strict=False)) if len(claim.integers) < 3 else {}
        shifts = [
            *map(parse, _SHIFTS),
            *(x for name in claim.integers[1:] for x in (Term(name), -Term(name))),
        ]
        for (head, count), x, n in product(shapes, reversed(claim.reals), claim.integers[:1]):
            points = [tuple((point | {x: Fraction(point[x], times)}).items()) for times in (1, 2, 3)]
            others = [*(Term(each) for each in claim.reals if each != x), *map(parse, _NUMBERS)]
            values = [Term("+", each, shift) for shift in shifts for each in others]
            arguments = [parse(each).substitute({"x": Term(x)}) for each in _ARGUMENTS]
            for z, shift, *parameters in product(arguments, shifts, *[values] * (count - 2)):
                if self._is_multiple(
                    member := Term(head, Term("+", Term(n), -shift), *parameters, z), points
                ):
                    yield member

    def _is_multiple(self, member: Term, points: Sequence[Point]) -> bool:
        quotients, own = set[object](), self.subject.value
        for point in points:
            if not ((above := own(self.subject.term, point)) and (below := own(member, point))):
                return False
            if len(quotients := quotients | {(above / below).key}) > 1:
                return False
        return len({x.key for each in points if (x := own(member, each))}) > 1

    def multiple_of(self, member: Term) -> Expr | None:
        quotient = Sums(self.subject, self.subject.term * Term("/", member))

        def formulas(case: Case) -> list[Term]:
            if set(case.variables).isdisjoint(self.subject.claim.integers):
                return self.formulas(case, *self.sums.value(case))
            return [each * member for each in self.formulas(case, *quotient.fitted(case))]

        return self.covered(formulas)


def _letters(term: Term, library: Container[object]) -> Iterator[Term]:
    if term.head in library:
        yield term
    else:
        yield from (
            each
            for part in term.parts[: 1 if term.head == "if" else None]
            for each in _letters(part, library)
        )
