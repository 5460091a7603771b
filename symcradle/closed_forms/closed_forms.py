"""A closed form for one parity: gather guesses, and keep the shortest that the checker accepts."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from sympy import Dummy, Expr, Product, S, Sum

from symcradle.checker.values import Unproved
from symcradle.closed_forms.generating_functions import generating_functions
from symcradle.closed_forms.guesses import Guesser
from symcradle.closed_forms.members import members
from symcradle.closed_forms.results import Form
from symcradle.closed_forms.writing import printed_length
from symcradle.errors import InputError
from symcradle.identities.claim import Claim
from symcradle.identities.generic_parameters import generalised, with_generic_family
from symcradle.identities.points import Points
from symcradle.identities.results import Check
from symcradle.identities.statement import Statement
from symcradle.identities.unfolding import unfolded
from symcradle.identities.verdict import judge, proved
from symcradle.language.from_sympy import tree_of
from symcradle.language.linear_forms import LinearForm
from symcradle.language.symbolic import name_of
from symcradle.language.tree import ZERO, Node, SumOrProduct
from symcradle.notation import Quantity
from symcradle.numbers.special import Pochhammer, TerminatingSeries
from symcradle.numbers.text import plain
from symcradle.qseries import qhyper
from symcradle.symbols import N

_TRIED = 12  # points at which a guess from elsewhere is tested before it is worth proving


def length_of(expression: Expr) -> int:
    """What "shortest" means: characters in print, with a price on Pochhammer symbols of unlike lengths."""
    lengths = {each.args[1] for each in expression.atoms(Pochhammer)}
    return printed_length(plain(expression)) + 6 * max(len(lengths) - 1, 0)


def shortest_first(expressions: Iterable[Expr]) -> list[Expr]:
    found = list(dict.fromkeys(expressions))
    return sorted(found, key=length_of) if len(found) > 1 else found


def guesser_of(claim: Claim) -> Guesser | None:
    """None if certificates lack one of its functions."""
    try:
        return Guesser(Statement(replace(claim, sides=(claim.sides[0], ZERO))))
    except Unproved:
        return None


class ClosedForms:
    """The search on a claim of one parity whose two sides are both the expression."""

    def __init__(self, claim: Claim, families: Sequence[Node] = ()):
        self.families = families
        self.claim, (self.parity,), self.subject = claim, claim.parities, claim.sides[0]
        self.unfolded, self.guesser = unfolded(self.subject, claim), guesser_of(claim)
        self.unproved: list[Expr] = []

    def best(self) -> Form:
        """A form without sums, or else one in which only the chain's own series are left."""
        is_closed = not (
            self.claim.has_calculus or self.unfolded.has(Sum, Product, TerminatingSeries, qhyper, Quantity)
        )
        has_sums = bool(self.subject.find(SumOrProduct))
        is_deep = has_sums and self.unfolded.has(TerminatingSeries)  # its recurrence would take long to find
        if is_deep and (form := self._checked(self._known_series())):
            return form
        for guess in self._guesses():
            is_alike = is_closed or (guess.has(TerminatingSeries) and not has_sums)
            if form := self.first_proved(shortest_first([guess, self.unfolded] if is_alike else [guess])):
                return form
        found = self.first_proved([self.unfolded] if is_closed else []) or self._checked(self.unproved)
        found = found or self._checked([] if is_deep else self._known_series())
        reason = (self.guesser and self.guesser.reason) or "no formula that was tried could be proved"
        return found or Form(self.parity, reason=reason, unfolded=self.unfolded)

    def by_fitting(self) -> Form | None:
        """A product that was chosen for its values at small points."""
        guess = self.guesser.fitted() if self.guesser else None
        return self._checked([] if guess is None else [guess])

    def rivals(self) -> list[Expr]:
        """Further formulas, of which the other parity may be glad."""
        return list(map(self.guesser.expression, self.guesser.covering.rivals)) if self.guesser else []

    def _equation(self, guess: Expr) -> Claim:
        return replace(self.claim, sides=(self.subject, self.claim.tree(guess)))

    def is_plausible(self, guess: Expr) -> bool:
        points = Points(self._equation(guess))
        return points.counterexample(points.points[:_TRIED]) is None

    def first_proved(self, guesses: Iterable[Expr]) -> Form | None:
        for guess in (each for each in guesses if each not in self.unproved):
            if result := proved(self._equation(guess)):
                return self._form(guess, result)
            self.unproved.append(guess)
        return None

    def _checked(self, guesses: Iterable[Expr]) -> Form | None:
        """The first that is proved or holds at all the small points."""
        results = ((guess, judge(self._equation(guess))) for guess in guesses if self.is_plausible(guess))
        return next((self._form(guess, result) for guess, result in results if result), None)

    def _form(self, guess: Expr, result: Check) -> Form:
        guess = self.shown(guess)
        return Form(self.parity, guess, result.reason, result, None, self.unfolded, self._letters_for(guess))

    def shown(self, guess: Expr) -> Expr:
        """With the usual symbols for N and j."""
        symbolic = self.claim.symbolic
        return symbolic.with_signs(guess.xreplace({usual: each for each, usual in symbolic.signed.items()}))

    def _guesses(self) -> Iterator[Expr]:
        """An awkward number may be guessed for as a symbol, and put in afterwards."""
        with suppress(InputError):  # an index such as 4a needs the value of a
            if (found := with_generic_family(self.claim)) and len(numbers := dict(found[1])) == 1:
                general = (each.xreplace(numbers) for each in ClosedForms(found[0])._guesses())
                yield from filter(self.is_plausible, general)
        if self.guesser and (guess := self.guesser.closed_form()) is not None:
            yield guess
            if (other := self.guesser.closed_form(is_thorough=True)) is not None:
                yield other
        if self.guesser and self.claim.is_endless:
            yield from generating_functions(self.guesser.statement)
        if self.guesser and self.claim.has_calculus:
            yield from members(self.claim, self.families)
        for claim, back in (generalised(self.claim), self._with_symbols_for_series):
            if back and (guesser := guesser_of(claim)) and (guess := guesser.closed_form()) is not None:
                yield guess.xreplace(back)
        if self._with_symbols_for_series[1]:
            yield self.unfolded

    @cached_property
    def _with_symbols_for_series(self) -> tuple[Claim, dict[Expr, Expr]]:
        """Each of a chain's series is taken for one more positive parameter."""
        if not self.claim.family.letters or self.subject.find(SumOrProduct):
            return self.claim, {}
        stand_ins = {each: Dummy("F", positive=True) for each in self.unfolded.atoms(TerminatingSeries)}
        side, new = self.claim.tree(self.unfolded.xreplace(stand_ins)), tuple(stand_ins.values())
        symbolic = replace(
            self.claim.symbolic, symbols={**self.claim.symbolic.symbols, **{name_of(x): x for x in new}}
        )
        reals, admissible = (*self.claim.reals, *new), (*self.claim.admissible, *new)
        claim = replace(self.claim, sides=(side,), reals=reals, admissible=admissible, symbolic=symbolic)
        return claim, {dummy: series for series, dummy in stand_ins.items()}

    def _known_series(self) -> Iterator[Expr]:
        """The closed forms of the letters that hold a series, up to a sign: a sum may be one of them."""
        indices = [each for each in self.claim.indices if each != N]
        index = indices[0] if indices else S.Zero
        ends = {LinearForm.of(tree_of(each)) for each in (index, N - index)}
        if not indices or (len(indices) == 1 and ends <= set(self.claim.ranges)):
            for form in map(self._unfolded, self.claim.family.likely_sums(index)):
                yield from dict.fromkeys((form, S.NegativeOne**index * form))

    def _letters_for(self, expression: Expr) -> tuple[tuple[Expr, Expr], ...]:
        """F_i and its definition, and then each of its values that occurs."""
        pairs = [(letter, self._unfolded(letter)) for letter in self.claim.family.series_letters(expression)]
        occurring = [pair for pair in pairs[1:] if pair[1] in expression.atoms(TerminatingSeries)]
        return (pairs[0], *occurring) if occurring else ()

    def _unfolded(self, letter: Expr) -> Expr:
        table = {name_of(each): each for each in letter.free_symbols} | dict(self.claim.symbolic.symbols)
        reader = replace(
            self.claim,
            glossary=replace(self.claim.glossary, own=()),
            symbolic=replace(self.claim.symbolic, symbols=table),
        )
        return unfolded(reader.tree(letter), reader)
