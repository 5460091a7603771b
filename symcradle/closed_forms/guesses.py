"""The formulas that are worth proving for an expression, as SymPy expressions. Nothing here is trusted."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import lcm

from sympy import And, Basic, Expr, Mod, Mul, Or, Piecewise, Rel, S, Symbol

from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.identities import MAX_STEPS, Json
from symcradle.checker.powers import has_atoms
from symcradle.checker.regions import Undecided, variable
from symcradle.checker.sums import BOUND
from symcradle.checker.terms import Term
from symcradle.checker.values import Unproved, Value, budget, factor_term, total
from symcradle.closed_forms.piecewise import Covering
from symcradle.closed_forms.products import Shortener
from symcradle.closed_forms.relations import Relation
from symcradle.closed_forms.results import Parts
from symcradle.closed_forms.subject import Subject
from symcradle.closed_forms.sums import Sums
from symcradle.closed_forms.writing import length
from symcradle.identities.statement import Statement
from symcradle.language.from_sympy import tree_of
from symcradle.language.held import Held
from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.elimination import denominator

Move = tuple[tuple[Symbol, Expr], ...]


class Guesser:
    """For a claim of one parity whose first side is the expression. ``reason`` says why it last found nothing."""  # noqa: E501

    def __init__(self, statement: Statement, head: Json | None = None):
        self.claim, self.statement, self.reason = statement.claim, statement, ""
        with budget(MAX_STEPS):
            self.subject = Subject(head or statement.head, statement.recurrences)
        self.sums, self.rivals = Sums(self.subject), list[Term]()
        self.generic: set[Expr] = set()  # where one of these is 0, a limit may be another
        self._parts: list[tuple[list[Term], Term]] = []

    def has_values(self) -> bool:
        """True if the expression has one at each of the first points."""
        try:
            with budget(MAX_STEPS):
                return bool(self.subject.domain) and self.subject.has_values()
        except Unproved:
            return False

    def is_empty(self) -> bool:
        with budget(MAX_STEPS):
            return not self.subject.domain

    def is_positive(self, rule: Expr) -> bool:
        """True only if it is so on the whole range."""
        condition = Term(">", self.statement.term(tree_of(rule)), Term(0))
        try:
            with budget(MAX_STEPS):
                readers = map(self.subject.claim.reader, self.subject.domain)
                return all(each.truth(condition, each.top) for each in readers if each.variables)
        except (Unproved, Undecided):
            return False

    def closed_form(self, is_thorough: bool = False) -> Expr | None:
        return self._covered(self.sums.value, is_thorough)

    def fitted(self) -> Expr | None:
        """A product that was chosen for its values at the first points."""
        return self._covered(self.sums.fitted)

    def _covered(
        self, value_of: Callable[[Case], tuple[Reader, Value]], is_thorough: bool = False
    ) -> Expr | None:
        def formulas(case: Case) -> list[Term]:
            self.subject.finder.generic.clear()
            reader, value = value_of(case)
            write = Shortener(self.subject.algebra, reader, case).formulas
            self.generic.update(self.expression(write(x)[0]) for x in self._may_vanish(reader))
            first, *others = list(map(write, self.sums.restated(reader, value))) or [write(value)]
            return sorted((x for each in (first, *others) for x in each), key=length) if others else first

        covering = Covering(self.subject, formulas)
        try:
            with budget(MAX_STEPS):
                branches = covering.branches(is_thorough)
                self._parts = [
                    (list(covering.conditions(x)), each) for each, own in covering.cases.items() for x in own
                ]
        except Unproved as fault:
            self.reason = str(fault)
            return None
        self.rivals = covering.rivals
        pairs = [(self.expression(formula), self._condition(condition)) for formula, condition in branches]
        return Piecewise(*pairs) if len(pairs) > 1 else pairs[0][0]

    def _may_vanish(self, reader: Reader) -> Iterator[Value]:
        """The factors of the leading terms of divisors that are 0 for some values of the parameters."""
        counted = replace(reader, rows=reader.with_rows(*(reader.row(variable(k)) for k in BOUND)))
        for value in list(self.subject.finder.generic):
            for factor, e in reader.factored(value).factors.items():
                one = Value(1, {factor: 1 if e > 0 else -1})
                if (e > 0 or has_atoms(factor)) and not factor_term(factor).names.isdisjoint(
                    self.subject.claim.reals
                ):
                    try:
                        counted.sign(one)
                    except (Unproved, Undecided):
                        yield one

    def parts(self) -> Parts:
        """The cases of the last closed form."""
        return tuple(
            (tuple(map(self._condition, conditions)), self.expression(x)) for conditions, x in self._parts
        )

    def expression(self, formula: Term) -> Expr:
        found = self.statement.expression(formula, {"oo": S.Infinity})
        if found.has(Held):  # SymPy's own functions, wherever it is safe to use them
            found = self.claim.symbolic(self.claim.tree(found))
        if formula.head in ("*", "-") and found.is_Add:  # SymPy has spread a number over a lone sum
            number, rest = found.primitive()
            return found if number == 1 else Mul(number, rest, evaluate=False)
        return found

    def _condition(self, condition: Term) -> Basic:
        match condition:
            case Term("and" | "or" as word, parts):
                return (And if word == "and" else Or)(*map(self._condition, parts))
            case Term("==", (Term("%", parts), remainder)):
                return Rel(Mod(*map(self.statement.expression, parts)), remainder.head, "==")
            case Term(str(relation), (left, right)):
                return Rel(self.statement.expression(left), self.statement.expression(right), relation)
        return S.true

    def recurrences(self) -> list[tuple[Move, tuple[Expr, ...], Expr]]:
        """A move of the indices, the coefficients of the expression after 0, 1, ... moves, and their sum."""
        try:
            with budget(MAX_STEPS):
                if not (case := max(self.subject.domain, key=self.subject.extent, default=None)):
                    return []
                found = sorted(self.sums.relations(case), key=lambda each: len(each[1].multipliers))
                return [self._forward(case, *each) for each in found]
        except (Unproved, Undecided):
            return []

    def _forward(self, case: Case, reader: Reader, relation: Relation) -> tuple[Move, tuple[Expr, ...], Expr]:
        algebra, name, order = self.subject.algebra, relation.name, len(relation.multipliers)
        coefficients = [*(-each for each in reversed(relation.multipliers)), relation.multipliers[0] ** 0]
        for shift in algebra.shifts(name):
            coefficients = [shift(each, order) for each in coefficients]
        scale = RatFunc(denominator(coefficients))
        scale *= lcm(*(algebra.value(each * scale).number.denominator for each in coefficients if each))
        later = {name: Term("+", Term(name), Term(order))}
        rest = (reader.formula(algebra.monomial(*each).substitute(later)) for each in relation.rest.items())
        values = [*(algebra.value(each * scale) for each in coefficients), total(rest) * algebra.value(scale)]
        *left, right = (
            self.expression(Shortener(algebra, reader, case).formulas(each)[0]) for each in values
        )
        slopes = (
            (self.statement.symbols[x], S(form.slopes.get(name, 0))) for x, form in case.letters.items()
        )
        return tuple(each for each in slopes if each[1]), tuple(left), right
