"""A closed form for one parity: gather guesses, and keep the shortest that the checker accepts."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Dummy, Expr, Product, S, Sum

from symcradle.errors import InputError
from symcradle.notation import Quantity
from symcradle.numbers.special import TerminatingSeries
from symcradle.reasoning.checking.claim import Claim
from symcradle.reasoning.checking.counterexamples import Search
from symcradle.reasoning.checking.generic_parameters import generalised, with_symbolic_walls
from symcradle.reasoning.checking.normal_form import Scope
from symcradle.reasoning.checking.results import Check
from symcradle.reasoning.checking.variables import Frame
from symcradle.reasoning.checking.verdict import judge
from symcradle.reasoning.deriving.first_order import GuessingSummation
from symcradle.reasoning.deriving.interpolation import fitted
from symcradle.reasoning.deriving.piecewise import Covering, remembered
from symcradle.reasoning.deriving.results import Form
from symcradle.reasoning.deriving.simplification import shortest_first
from symcradle.reasoning.deriving.unfolding import unfolded
from symcradle.summation.cases import Case
from symcradle.summation.regions import OutOfReach, Undefined
from symcradle.summation.terms import Value
from symcradle.symbols import N, a, i, j

_FAILURES = (OutOfReach, Undefined, ZeroDivisionError)


class Closing:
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
            if form := self._for_all_walls():
                return form
        for guesses in (self._reduced, self._with_series):
            self.guessed = list(guesses())
            if form := self.first_accepted(self.guessed):
                return form
        return Form(self.parity, reason=self.reason, unfolded=self.unfolded)

    def by_fitting(self) -> Form | None:
        """A form that was chosen for its values at small points."""
        known = filter(self.is_plausible, self._known_series())
        return self.first_accepted(known) or self.first_accepted(fitted(Frame(self.claim), self.parity))

    def is_plausible(self, guess: Expr) -> bool:
        search = Search(Frame(replace(self.claim, sides=(self.subject, guess))))
        return search.counterexample(search.points[:12]) is None

    def first_accepted(self, guesses: Iterable[Expr]) -> Form | None:
        """The first guess that is proved, or failing that the first that is checked."""
        checked = None
        for guess in guesses:
            result = judge(replace(self.claim, sides=(self.subject, guess)))
            if result.verdict == "proved":
                return self._form(guess, result)
            if result.verdict == "checked" and checked is None:
                checked = guess, result
        return checked and self._form(*checked)

    def _form(self, guess: Expr, result: Check) -> Form:
        self.nonzero = set(result.assumptions.nonzero if result.assumptions else ())
        found = Form(self.parity, guess, result.verdict, result.reason, result.certificate, result.tested)
        return replace(found, unfolded=self.unfolded, series=self.letters_for(guess))

    def letters_for(self, expression: Expr) -> tuple[tuple[Expr, Expr], ...]:
        """F_i and its definition, and then each of its values that occurs."""
        if not self.claim.quantities:
            return ()
        letters = (Quantity("F", each.upper[0] + j) for each in expression.atoms(TerminatingSeries))
        pairs = [(letter, unfolded(letter, self.claim)) for letter in sorted(letters, key=str)]
        pairs = [pair for pair in pairs if pair[1] in expression.atoms(TerminatingSeries)]
        return ((Quantity("F", i), unfolded(Quantity("F", i), self.claim)), *pairs) if pairs else ()

    def _for_all_walls(self) -> Form | None:
        """The form for general a, with its value put in. With c symbolic, that is much the faster way."""
        p, wider = self.claim.parameters, with_symbolic_walls(self.claim)
        if wider is None or p.c.is_number:
            return None
        general = Closing(wider)
        form = general.best()
        if form.expression is None or form.verdict != "proved" or general.nonzero - {a}:
            return None
        special = form.expression.xreplace({a: p.a})
        if not self.is_plausible(special):
            return None
        return replace(form, expression=special, unfolded=self.unfolded, series=self.letters_for(special))

    def _reduced(self) -> Iterator[Expr]:
        general, back = generalised(self.claim)
        guesses = self._guesses(self.claim, self.unfolded)
        if back:  # guess for a symbol, and put the awkward value in afterwards
            guesses += [guess.xreplace(back) for guess in self._guesses(general, None)]
        yield from shortest_first(guesses)

    def _known_series(self) -> Iterator[Expr]:
        """The closed forms of the letters that hold a series, up to a sign: a sum may be one of them."""
        indices = [each for each in self.claim.indices if each != N]
        if self.claim.quantities and self.claim.parameters.a != 0 and len(indices) < 2:
            index = indices[0] if indices else S.Zero
            if not indices or {index, N - index} <= set(self.claim.conditions):
                for letter in ("gamma", "F", "~gamma"):
                    form = unfolded(Quantity(letter, index), self.claim)
                    yield from dict.fromkeys((form, S.NegativeOne**index * form))

    def _with_series(self) -> Iterator[Expr]:
        """Simplify around the series, each of which is taken for one more positive parameter."""
        if not self.claim.quantities or self.subject.has(Sum, Product):
            return
        stand_ins = {each: Dummy("F", positive=True) for each in self.unfolded.atoms(TerminatingSeries)}
        if stand_ins:
            plain, new = self.unfolded.xreplace(stand_ins), tuple(stand_ins.values())
            reals, admissible = (*self.claim.reals, *new), (*self.claim.admissible, *new)
            claim = replace(self.claim, sides=(plain, plain), reals=reals, admissible=admissible)
            back = {dummy: series for series, dummy in stand_ins.items()}
            yield from (guess.xreplace(back) for guess in self._guesses(claim, plain))

    def _guesses(self, claim: Claim, hint: Expr | None) -> list[Expr]:
        frame = Frame(claim)
        hints = () if hint is None or hint.has(Sum, Product, TerminatingSeries) else (hint,)
        hopeless: set[object] = set()

        @remembered
        def target(case: Case) -> tuple[Scope, Value]:
            scope = frame.scope(case, self.parity, GuessingSummation(frame.space, hopeless))
            return scope, scope.value(claim.sides[0])

        try:
            return shortest_first(
                [*Covering(frame, target, hints).candidates(frame.cases(self.parity)), *hints]
            )
        except _FAILURES as failure:
            self.reason = str(failure) if isinstance(failure, OutOfReach) else self.reason
            return list(hints)
