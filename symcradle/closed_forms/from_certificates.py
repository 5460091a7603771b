"""Guess closed forms and recurrences for q-series and nested sums, with the search for certificates.

The expression is evaluated far from the ends of its range. Nothing here is trusted.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from typing import TypeVar

from sympy import Eq, Expr, Mod, Piecewise, S, Symbol

from symcradle.checker.cases import Case
from symcradle.checker.identities import MAX_STEPS
from symcradle.checker.regions import Form, Undecided, form_of, variable
from symcradle.checker.terms import sum_term
from symcradle.checker.values import Atom, Unproved, Value, budget, total
from symcradle.closed_forms.interpolation import fitted_ratio
from symcradle.closed_forms.q_products import product_over, shapes
from symcradle.identities.claim import Claim
from symcradle.numbers.ratfunc import RatFunc
from symcradle.prover.algebra import Terms, atoms_in
from symcradle.prover.proofs import Certifier
from symcradle.prover.statement import Statement
from symcradle.prover.trees import HIGHEST_ORDER, splitting
from symcradle.summation.elimination import combination, denominator

T = TypeVar("T")
_MOST_SPLITS = 40
_FITTED = 8  # values to which a ratio is fitted


@dataclass(frozen=True)
class Relation:
    """S(v) is ``rest`` plus multipliers[t] S(v - 1 - t), for the variable v of this name."""

    name: str
    multipliers: list[RatFunc]
    rest: Terms


class Guesser:
    """For a claim whose first side is the expression."""

    def __init__(self, claim: Claim):
        self.certifier = Certifier(Statement(replace(claim, sides=(claim.sides[0], claim.tree(S.Zero)))))
        with budget(MAX_STEPS):
            (self.claim,) = self.certifier.claims()
            self.algebra, self.whole = self.certifier.finder.algebra, self.claim.everywhere()
            for each in self.claim.conditions:
                if each.relations in ([">"], [">="]):
                    reader = self.claim.reader(self.whole)
                    left, right = (reader.value(side, reader.top) for side in each.parts)
                    self.whole = self.claim.within(self.whole, reader.linear(left - right))
        self.whole = replace(self.whole, is_entire=True)
        self._found: dict[object, Relation | None] = {}

    def closed_forms(self) -> list[Expr]:
        found: list[Expr] = []
        with budget(MAX_STEPS), suppress(Unproved, Undecided):
            for each in self._forms(self.whole):
                found += shapes(each)
        return found

    def recurrences(self) -> list[tuple[Symbol, tuple[Expr, ...], Expr]]:
        """An index, polynomial coefficients of the expression at it and further on, and their sum."""
        with budget(MAX_STEPS), suppress(Unproved, Undecided):
            found = sorted(self._relations(self.whole), key=lambda each: len(each.multipliers))
            return list(map(self._forward, found))
        return []

    def _forward(self, relation: Relation) -> tuple[Symbol, tuple[Expr, ...], Expr]:
        index, order = self.certifier.statement.symbols[relation.name], len(relation.multipliers)
        coefficients = [*(-each for each in reversed(relation.multipliers)), relation.multipliers[0] ** 0]
        for shift in self.algebra.shifts(relation.name):
            coefficients = [shift(each, order) for each in coefficients]
        scale = RatFunc(denominator(coefficients))
        right = self._expression(relation.rest).xreplace({index: index + order}) * self._rational(scale)
        *left, right = (
            shapes(each)[0] for each in (*(self._rational(x * scale) for x in coefficients), right)
        )
        return index, tuple(left), right

    def _expression(self, terms: Terms) -> Expr:
        texts = (self.algebra.monomial(*each) for each in terms.items() if each[1])
        return self.certifier.account.expression(sum_term(texts))

    def _far_out(self, case: Case, task: Callable[[Case], T]) -> T:
        """Run a task on a part of the case that has no more ends than it must."""
        for _ in range(_MOST_SPLITS):
            try:
                return task(case)
            except Undecided as question:
                if question.modulus:
                    raise
                below, *_, above = self.claim.branches(
                    case, splitting(self.claim.reader(case), question, False)
                )
                case = above if self.claim.reader(case).least(-question.form) == -inf else below
        raise Unproved("it has too many cases")

    def _value(self, case: Case) -> Value:
        return total(self.claim.difference(self.claim.reader(case)))

    def _forms(self, case: Case) -> Iterator[Expr]:
        value = self._far_out(case, self._value)
        terms = self.algebra.terms(value)
        if terms is not None and all(map(self._is_elementary, atoms_in(value))):
            yield (form := self._expression(terms))
            for name, start in self._starts(case):
                for first in self._forms(self.claim.changed(case, name, start)):
                    yield Piecewise((first, Eq(self._form(variable(name)), self._form(start))), (form, True))
                    break
            return
        starts, is_solved = dict(self._starts(case)), False
        for relation in self._relations(case):
            *others, ratio = relation.multipliers
            if relation.name in starts and not relation.rest and not any(others):
                is_solved = True
                yield from self._products(case, relation.name, starts[relation.name], len(others) + 1, ratio)
        for name, start in starts.items() if len(starts) == 1 and not is_solved else ():
            if fitted := self._fitted_ratio(case, name, start):
                yield from self._products(case, name, start, 1, fitted)

    def _fitted_ratio(self, case: Case, name: str, start: Form) -> RatFunc | None:
        """A recurrence need not be the shortest, so S(v)/S(v - 1) is also fitted to the first values."""
        *_, shift = self.algebra.shifts(name)
        if shift.q is None or start.slopes:
            return None
        places, values = range(start.constant, start.constant + _FITTED), []
        for place in places:
            terms = self.algebra.terms(self._value(self.claim.changed(case, name, Form() + place))) or {}
            if list(terms) != [frozenset()]:
                return None
            values.append(terms[frozenset()])
        points = [shift.q ** (place + 1) for place in places]
        found = (fitted_ratio(shift.x, degree, points, values) for degree in range(1, _FITTED // 2 - 1))
        return next(filter(None, found), None)

    def _is_elementary(self, atom: Atom) -> bool:
        """Of the sums, only harmonic numbers and their like may stay in a closed form."""
        if atom.kind != "sum" or isinstance(term := atom.data[0], str):
            return True
        is_nested = "Sum" in self.certifier.statement.head["claim"] and self.certifier.finder.is_stuck
        return is_nested and all(map(self.algebra.is_rational, term.factors))

    def _products(self, case: Case, name: str, start: Form, stride: int, ratio: RatFunc) -> Iterator[Expr]:
        """The solution of S(v) = ratio S(v - stride), for each remainder of v."""
        if (shift := self.algebra.shift_for(name, [ratio])) is None:
            return
        index, pieces = self._form(variable(name)), []
        for first in (start + r for r in range(stride)):
            count = (index - self._form(first)) / stride
            value = next(self._forms(self.claim.changed(case, name, first)), None)
            rest = product_over(shift, ratio, self._form(first), stride, count, self._rational)
            if value is None or rest is None:
                return
            pieces.append((value * rest, Eq(Mod(index - self._form(first), stride), 0)))
        yield Piecewise(*pieces[:-1], (pieces[-1][0], True))

    def _rational(self, of: RatFunc) -> Expr:
        return self._expression({frozenset(): of})

    def _form(self, form: Form) -> Expr:
        return self.certifier.account.expression(str(form))

    def _starts(self, case: Case) -> Iterator[tuple[str, Form]]:
        """Each variable that has one lower bound, with that bound."""
        for name in (name for name in case.variables if name in self.claim.integers):
            rows = [form for form in map(form_of, case.rows.items()) if form.slopes.get(name, 0) > 0]
            if len(rows) == 1 and rows[0].slopes[name] == 1:
                yield name, variable(name) - rows[0]

    def _relations(self, case: Case) -> Iterator[Relation]:
        for name in (name for name in reversed(case.variables) if name in self.claim.integers):
            if (key := (name, *map(str, case.letters.values()))) not in self._found:
                self._found[key] = None
                with suppress(Unproved):
                    self._found[key] = self._far_out(
                        replace(case, hypothesis=(case.rows, name, 1)), self._relation
                    )
            yield from filter(None, [self._found[key]])

    def _relation(self, case: Case) -> Relation | None:
        """The shortest relation that cancels the sums."""
        assert case.hypothesis
        reader = self.claim.reader(case)
        values = [self.algebra.total(self.claim.difference(reader)) or {}]
        for back in range(1, HIGHEST_ORDER + 1):
            values.append(self.algebra.total(self.claim.earlier(reader, case, back)) or {})
            sums = [
                {key: x for key, x in each.items() if any(a.kind == "sum" for a, _ in key)} for each in values
            ]
            target, *columns = self.algebra.columns(sums)
            if sums[0] and (found := combination(columns, target)) is not None:
                rest = dict(values[0])
                for times, value in zip(found, values[1:], strict=True):
                    rest |= {key: -times * x + rest.get(key, 0) for key, x in value.items()}
                return Relation(case.hypothesis[1], found, {key: x for key, x in rest.items() if x})
        return None
