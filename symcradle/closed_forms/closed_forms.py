"""A closed form for one parity: gather guesses, and keep the shortest that the checker accepts."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from sympy import Dummy, Expr, Product, S, Sum, Symbol

from symcradle.checker.regions import Undecided
from symcradle.checker.values import Unproved
from symcradle.closed_forms.first_order import GuessingSummation
from symcradle.closed_forms.from_certificates import Guesser
from symcradle.closed_forms.interpolation import fitted
from symcradle.closed_forms.piecewise import Covering, remembered
from symcradle.closed_forms.results import Form
from symcradle.closed_forms.simplification import shortest_first
from symcradle.errors import InputError
from symcradle.identities.claim import Claim
from symcradle.identities.counterexamples import Search
from symcradle.identities.generic_parameters import generalised, with_generic_family
from symcradle.identities.normal_form import Scope
from symcradle.identities.results import Check
from symcradle.identities.unfolding import unfolded
from symcradle.identities.variables import Frame
from symcradle.identities.verdict import judge
from symcradle.language.from_sympy import tree_of
from symcradle.language.linear_forms import Form as LinearForm
from symcradle.language.symbolic import name_of
from symcradle.language.tree import Big
from symcradle.notation import Quantity
from symcradle.numbers.special import TerminatingSeries
from symcradle.prover.direct import is_beyond_normal_form
from symcradle.summation.cases import Case
from symcradle.summation.regions import OutOfReach, Undefined
from symcradle.summation.terms import Value
from symcradle.symbols import N

_FAILURES = (OutOfReach, Undefined, ZeroDivisionError)


class ClosedForms:
    """The search on a claim of one parity whose two sides are both the expression."""

    def __init__(self, claim: Claim):
        self.claim, (self.parity,), self.subject = claim, claim.parities, claim.sides[0]
        self.unfolded = unfolded(self.subject, claim)
        self.reason = "no formula that was tried could be proved"
        self.nonzero: set[Expr] = set()
        self.guessed: list[Expr] = []  # the other parity may be glad of these

    def best(self) -> Form:
        """A form without sums, or else one in which only the chain's own series are left."""
        with suppress(InputError, OutOfReach):  # an index such as 4a needs the value of a
            if form := self._for_generic_family():
                return form
        for guesses in (self._from_certificates, self._reduced, self._with_series):
            self.guessed = list(guesses())
            if form := self.first_accepted(self.guessed):
                return form
        return Form(self.parity, reason=self.reason, unfolded=self.unfolded)

    def by_fitting(self) -> Form | None:
        """A form that was chosen for its values at small points."""
        known = filter(self.is_plausible, self._known_series())
        return self.first_accepted(known) or self.first_accepted(fitted(Frame(self.claim), self.parity))

    def is_plausible(self, guess: Expr) -> bool:
        search = Search(Frame(replace(self.claim, sides=(self.subject, self.claim.tree(guess)))))
        return search.counterexample(search.points[:12]) is None

    def first_accepted(self, guesses: Iterable[Expr]) -> Form | None:
        """The first guess that is proved, or failing that the first that is checked."""
        checked = None
        for guess in guesses:
            result = judge(replace(self.claim, sides=(self.subject, self.claim.tree(guess))))
            if result.verdict == "proved":
                return self._form(guess, result)
            if result.verdict == "checked" and checked is None:
                checked = guess, result
        return checked and self._form(*checked)

    def _form(self, guess: Expr, result: Check) -> Form:
        self.nonzero = set(result.assumptions.nonzero if result.assumptions else ())
        guess = self.claim.symbolic.with_signs(guess.xreplace(_unsigned(self.claim)))
        found = Form(self.parity, guess, result.verdict, result.reason, result.certificate, result.tested)
        return replace(found, unfolded=self.unfolded, series=self.letters_for(guess), replay=result.replay)

    def letters_for(self, expression: Expr) -> tuple[tuple[Expr, Expr], ...]:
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

    def _for_generic_family(self) -> Form | None:
        """The form with a symbol for one number, and then its value put in, which is much the faster way."""
        if (found := with_generic_family(self.claim)) is None or len(numbers := dict(found[1])) > 1:
            return None
        general = ClosedForms(found[0])
        form = general.best()
        if form.expression is None or form.verdict != "proved" or general.nonzero - set(numbers):
            return None
        special = form.expression.xreplace(numbers)
        if not self.is_plausible(special):
            return None
        return replace(form, expression=special, unfolded=self.unfolded, series=self.letters_for(special))

    def _reduced(self) -> Iterator[Expr]:
        general, back = generalised(self.claim)
        guesses = self._guesses(self.claim, self.unfolded)
        if back:  # guess for a symbol, and put the awkward value in afterwards
            guesses += [guess.xreplace(back) for guess in self._guesses(general, None)]
        yield from shortest_first(guesses)

    @cached_property
    def guesser(self) -> Guesser | None:
        """For what the normal form does not reach."""
        with suppress(Unproved, Undecided):
            if self.parity is None and is_beyond_normal_form(self.claim):
                return Guesser(self.claim)
        return None

    def _from_certificates(self) -> Iterator[Expr]:
        for guess in shortest_first(self.guesser.closed_forms() if self.guesser else ()):
            sides = (self.claim.tree(guess),) * 2
            yield from shortest_first([guess, *self._guesses(replace(self.claim, sides=sides), None)])

    def _known_series(self) -> Iterator[Expr]:
        """The closed forms of the letters that hold a series, up to a sign: a sum may be one of them."""
        indices = [each for each in self.claim.indices if each != N]
        index = indices[0] if indices else S.Zero
        ends = {LinearForm.of(tree_of(each)) for each in (index, N - index)}
        if not indices or (len(indices) == 1 and ends <= set(self.claim.ranges)):
            for form in map(self._unfolded, self.claim.family.likely_sums(index)):
                yield from dict.fromkeys((form, S.NegativeOne**index * form))

    def _with_series(self) -> Iterator[Expr]:
        """Simplify around the series, each of which is taken for one more positive parameter."""
        if not self.claim.family.letters or self.subject.find(Big):
            return
        stand_ins = {each: Dummy("F", positive=True) for each in self.unfolded.atoms(TerminatingSeries)}
        if stand_ins:
            plain, new = self.unfolded.xreplace(stand_ins), tuple(stand_ins.values())
            reals, admissible = (*self.claim.reals, *new), (*self.claim.admissible, *new)
            claim = replace(
                self.claim, sides=(self.claim.tree(plain),) * 2, reals=reals, admissible=admissible
            )
            back = {dummy: series for series, dummy in stand_ins.items()}
            yield from (guess.xreplace(back) for guess in self._guesses(claim, plain))

    def _guesses(self, claim: Claim, hint: Expr | None) -> list[Expr]:
        frame = Frame(claim)
        hints = () if hint is None or hint.has(Sum, Product, TerminatingSeries, Quantity) else (hint,)
        hopeless: set[object] = set()

        @remembered
        def target(case: Case) -> tuple[Scope, Value]:
            scope = frame.scope(case, GuessingSummation(frame.space, hopeless))
            return scope, scope.value(claim.sides[0])

        try:
            return shortest_first(
                [*Covering(frame, target, hints).candidates(frame.cases(self.parity)), *hints]
            )
        except _FAILURES as failure:
            self.reason = (
                str(failure) if isinstance(failure, OutOfReach) and not self.guesser else self.reason
            )
            return list(hints)


def _unsigned(claim: Claim) -> dict[Symbol, Symbol]:
    return {usual: plain for plain, usual in claim.symbolic.signed.items()}
