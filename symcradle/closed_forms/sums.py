"""Guess the value of an expression with sums in it, by solving its recurrence."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import TypeVar

from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.regions import Form, Undecided, variable
from symcradle.checker.terms import Term, sum_term
from symcradle.checker.values import (
    ONE,
    Atom,
    NoRule,
    Unproved,
    Value,
    as_term,
    as_value,
    expanded,
    product,
    total,
)
from symcradle.closed_forms.relations import (
    Relation,
    fitted_relation,
    relation_without_ends,
    shortest_relation,
)
from symcradle.closed_forms.subject import Subject, meanings
from symcradle.numbers.ratfunc import RatFunc
from symcradle.prover.algebra import atoms_in
from symcradle.prover.trees import HIGHEST_ORDER
from symcradle.summation.elimination import combination
from symcradle.summation.gosper import gosper_form
from symcradle.summation.shifts import Shift
from symcradle.summation.zeilberger import telescope

T = TypeVar("T")
_BINDERS = ("Sum", "Product", "hyper", "qhyper", "Integral", "Derivative")
_MARGIN = 3  # sums are read at least so far from the ends of a case
_NEAR = 3  # and further out by less than this, if a sign asks for it
_MOST_MOVES = 12
_LONGEST_STRIDE = 4  # S(v) may be a multiple of S(v - s) up to this s, or with parameters up to 2
_LONGEST_CYCLE = 6  # 1 + x + x^2 is read as (1 - x^3)/(1 - x), and so on up to this power
_OPEN = "a sum in it does not reduce to hypergeometric terms by the methods tried"


class Sums:
    """What a case leaves open is raised as ``Undecided``. A value comes with the reader that gave it."""

    def __init__(self, subject: Subject, term: Term | None = None):
        self.subject, self.term = subject, term or subject.term
        self.claim, self.algebra = subject.claim, subject.algebra
        names = self.term.names.union(*(body.names for _, body in self.claim.library.values()))
        self.has_sums = not names.isdisjoint({*_BINDERS, *subject.finder.recurrences})

    def value(self, case: Case) -> tuple[Reader, Value]:
        """One without open sums, which may fail near the ends of the case."""
        if self.has_sums:
            return self._far_out(case, partial(self._closed, self.term, case))
        return (reader := self.claim.reader(case)), total(reader.side(self.term, reader.top))

    def fitted(self, case: Case) -> tuple[Reader, Value]:
        """The last resort: a product that was chosen for its first values."""
        if not (names := self._indices(case)):
            return self.value(case)
        if len(names) == 1 and (relation := fitted_relation(self.subject, self.term, names[0], case)):
            reader, found = self._far_out(case, partial(self._solved, self.term, relation, case))
            if found is not None:
                return reader, found
        raise NoRule(_OPEN)

    def relations(self, case: Case) -> Iterator[tuple[Reader, Relation]]:
        """For each index in turn, the shortest recurrence of the expression."""
        for name in self._indices(case) if self.has_sums else ():
            with suppress(Unproved, Undecided):
                task = partial(shortest_relation, self.subject, self.term, name, HIGHEST_ORDER)
                reader, found = self._far_out(case, task, inf)
                yield from [(reader, found)] if found else []

    def _indices(self, case: Case) -> list[str]:
        return [name for name in reversed(case.variables) if name in self.claim.integers]

    def _far_out(self, case: Case, task: Callable[[Case], T], near: float = _NEAR) -> tuple[Reader, T]:
        """Run a task away from the ends of the case. An index with a short range goes past its last value."""
        lasts = {((name, -1),) for name in self._indices(case) if ((name, 1),) in case.rows}
        stated = {row for each in self.subject.domain for row in each.rows.items() if row[0] in lasts}
        case = replace(case, rows=dict(row for row in case.rows.items() if row not in stated))
        ends = [form for form in self.subject.bounds(case) if self.claim.reader(case).least(-form) == -inf]
        far = replace(self.claim.within(case, *(form - _MARGIN for form in ends)), is_entire=True)
        for _ in range(_MOST_MOVES):
            reader = self.claim.reader(far)
            try:
                return reader, task(far)
            except Undecided as question:
                if not (form := question.form).slopes.keys() <= {*far.variables, "pi"}:
                    far = replace(far, is_entire=False)  # so that the range of a sum is cut
                    continue
                sides = [x for x in (form, -form - 1) if reader.least(x) > -near and reader.least(-x) == -inf]
                if question.modulus or reader.is_real(form) or not sides:
                    raise
                far = self.claim.within(far, sides[0])
        raise NoRule(_OPEN)

    def _closed(self, term: Term, case: Case, far: Case) -> Value:
        reader = self.claim.reader(far)
        value = total(reader.side(term, reader.top))
        if not (sums := [each for each in atoms_in(value) if each.kind == "sum"]):
            return value
        is_elementary = all(map(self._is_elementary, sums))
        degrees = {sum(abs(e) for x, e in key if x.kind == "sum") for key in self.algebra.terms(value) or ()}
        is_long = not is_elementary and max(degrees, default=2) < 2
        highest, later = (2 if self.claim.reals else _LONGEST_STRIDE) if is_long else 1, []
        lasts = {name for each in sums if isinstance(each.data[0], Value) for name in each.data[2].slopes}
        names = sorted(self._indices(case), key=lambda each: each not in lasts)
        quick = relation_without_ends(self.subject, value, names[0]) if len(names) == 1 else None
        is_plain = quick and not self._has_pole(reader, quick.multipliers[0])
        if quick and is_plain and (found := self._solved(term, quick, case, far, is_sure=False)) is not None:
            return found
        for name in names:
            if not (relation := shortest_relation(self.subject, term, name, highest, far, is_ratio=True)):
                continue
            if len(relation.multipliers) > 1 or self._has_pole(reader, relation.multipliers[0]):
                later.append(relation)
            elif (found := self._solved(term, relation, case, far)) is not None:
                return found
        for relation in later:
            if len(relation.multipliers) > 1:
                raise Undecided(variable(relation.name), len(relation.multipliers))
            with suppress(Unproved):  # this asks for the side of each pole, after which the solution starts
                reader.nonzero(self.algebra.value(RatFunc(relation.multipliers[0].den)))
            if (found := self._solved(term, relation, case, far)) is not None:
                return found
        if is_elementary:
            return value
        if len(sums) == 1 or "Sum" not in term.names:
            raise NoRule(_OPEN)
        apart = {x: self._closed(self._in_letters(Value(1, {x: 1}), far), case, far) for x in sums}
        return self._with(value, apart)

    def _in_letters(self, value: Value, case: Case) -> Term:
        return self.algebra.term(value).substitute({x: form.term for x, form in meanings(case).items()})

    def _with(self, value: Value, new: Mapping[Atom, Value]) -> Value:
        if (terms := self.algebra.terms(value)) is None:
            raise NoRule(_OPEN)
        parts = ([(new.get(f, Value(1, {f: 1})), e) for f, e in atoms] for atoms in terms)
        return total(
            product([self.algebra.value(x), *(y**e for y, e in own)])
            for x, own in zip(terms.values(), parts, strict=True)
        )

    def _has_pole(self, reader: Reader, ratio: RatFunc) -> bool:
        try:
            return not reader.nonzero(self.algebra.value(RatFunc(ratio.den)))
        except (Undecided, Unproved):
            return True

    def _is_elementary(self, atom: Atom) -> bool:
        """A letter may stay in a closed form, and so may a harmonic number that was within another sum."""
        if isinstance(term := atom.data[0], str):
            return True
        return self.subject.finder.is_stuck and all(map(self.algebra.is_rational, term.factors))

    def _solved(
        self, term: Term, relation: Relation, case: Case, far: Case, is_sure: bool = True
    ) -> Value | None:
        """The solution of S(v) = ratio S(v - 1) + rest, from the first start that gives true values."""
        if (particular := self._particular(relation)) is None:
            return None
        name, reader, subject = relation.name, self.claim.reader(far), self.subject
        scope = {each: variable(each).value for each in far.variables}
        others = replace(far, rows={key: x for key, x in far.rows.items() if name not in dict(key)})
        tests = subject.points(far)[:1] if is_sure else subject.points(case)[2:]
        near, further = (
            sorted((variable(name) - x for x in subject.bounds(each) if x.slopes.get(name) == 1), key=len)
            for each in (case, far)
        )
        starts = [low + later for later in range(_MARGIN + 1 if is_sure else 2) for low in near]
        for start in starts + [low - 1 for low in further if is_sure and low - 1 not in starts]:
            with suppress(Unproved, ZeroDivisionError):
                first = self._closed(
                    term, *(self.claim.changed(each, name, start) for each in (case, others))
                )
                first -= reader.value(particular, scope | {name: start.value})
                running = reader.value(self._product(relation, start), scope) if first else ONE
                found = reader.value(particular, scope) + first * running
                formula = self._in_letters(found, far)
                if not any(subject.misses(formula, point, term) for point in tests):
                    return found
        return None

    def _particular(self, relation: Relation) -> Term | None:
        """One solution, by Gosper's algorithm for each term of the rest over the solution without a rest."""
        algebra, name, (ratio,), found = self.algebra, relation.name, relation.multipliers, []
        for atoms, coefficient in relation.rest.items():
            own = algebra.ratio(atoms, name)
            shift = own and algebra.shift_for(name, [own, coefficient, ratio])
            if not (own and shift and (solution := telescope(shift, own / shift(ratio), coefficient))):
                return None
            found.append(algebra.term(algebra.value(solution[1] + coefficient) * Value(1, dict(atoms))))
        return sum_term(found)

    def _product(self, relation: Relation, start: Form) -> Term:
        """That of the ratio, from after the start up to v. What telescopes is taken out first."""
        algebra, v = self.algebra, Term(relation.name)
        if (shift := algebra.shift_for(relation.name, relation.multipliers)) is None:
            raise NoRule(_OPEN)
        A, B, above = gosper_form(shift, relation.multipliers[0])
        B, A, below = gosper_form(shift, B / A)
        ends, factors = algebra.term(algebra.value(shift(above / below))), algebra.value(A / B)
        for factor, e in factors.factors.items():
            factors *= self._as_binomials(shift, Value(1, {factor: 1})) ** e * Value(1, {factor: -e})
        running = Term("Product", as_term(factors), Term("()", v, (start + 1).term, v))
        return running * ends * Term("/", ends.substitute({relation.name: start.term}))

    def _as_binomials(self, shift: Shift, factor: Value) -> Value:
        """A polynomial in q^v as a quotient of two with two terms each, if that is needed and easy."""
        lowest, *others = map(RatFunc, shift.coefficients(self.algebra.rational(factor).num))
        if shift.q is None or sum(map(bool, others)) < 2 or not others[0] or len(others) >= _LONGEST_CYCLE:
            return factor
        below = self.algebra.value(RatFunc((1 - others[0] / lowest * shift.x).num))
        return as_value(expanded(factor * below)) / below

    def restated(self, reader: Reader, value: Value) -> Iterator[Value]:
        """The value in other neighbours, such as F_n and F_{n+1}, of each letter with a recurrence."""
        letters = [x for x in atoms_in(value) if x.kind == "sum" and isinstance(x.data[0], str)]
        for first in (0, 1, 2, -1) if letters else ():
            with suppress(Unproved, Undecided):
                yield self._with(value, {each: self._in_others(reader, each, first) for each in letters})

    def _in_others(self, reader: Reader, letter: Atom, first: int) -> Value:
        name, values = letter.data
        recurrence = self.subject.finder.recurrences[name]
        place, index = recurrence.place, reader.integer(values[recurrence.place])
        indices = (index - index.constant + first + step for step in range(recurrence.order))
        arguments = [[*values[:place], each.value, *values[place + 1 :]] for each in indices]
        known = [Value(1, {letter: 1}), ONE, *(reader.letter(name, each, reader.top) for each in arguments)]
        target, *columns = self.algebra.columns([self.algebra.terms(each) or {} for each in known])
        if (found := combination(columns, target)) is None:
            raise NoRule("its recurrence cannot be run backwards")
        symbols = [ONE, *(reader.symbol(name, each) for each in arguments)]
        return total(self.algebra.value(x) * each for x, each in zip(found, symbols, strict=True) if x)
