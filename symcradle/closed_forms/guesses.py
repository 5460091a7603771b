"""The formulas that are worth proving for an expression, as SymPy expressions. Nothing here is trusted."""

from collections.abc import Callable
from contextlib import suppress
from math import lcm

from sympy import Abs, And, Basic, Expr, Mod, Mul, Or, Piecewise, Rel, S, Symbol, exp, log, powsimp

from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.identities import MAX_STEPS, Json
from symcradle.checker.regions import Undecided
from symcradle.checker.terms import Term
from symcradle.checker.values import Unproved, Value, budget, total
from symcradle.closed_forms.piecewise import PiecewiseFit
from symcradle.closed_forms.products import Shortener
from symcradle.closed_forms.relations import Relation, shifted
from symcradle.closed_forms.subject import Subject
from symcradle.closed_forms.sums import Sums
from symcradle.closed_forms.writing import length
from symcradle.identities.statement import Statement
from symcradle.language.held import Held
from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.elimination import denominator

Move = tuple[tuple[Symbol, Expr], ...]


def _as_power(exponent: Expr) -> Expr:
    logs = [each for each in Mul.make_args(exponent) if isinstance(each, log)]
    return logs[0].args[0] ** (exponent / logs[0]) if len(logs) == 1 else exp(exponent)


class Guesser:
    """For the first side of a statement of one parity. ``reason`` says why it last found nothing."""

    def __init__(self, statement: Statement, head: Json | None = None):
        self.claim, self.statement, self.reason = statement.claim, statement, ""
        with budget(MAX_STEPS):
            self.subject = Subject(head or statement.head, statement.recurrences)
        self.sums = Sums(self.subject)
        self.covering = PiecewiseFit(self.subject, lambda _: ())  # the last one

    def closed_form(self, is_thorough: bool = False) -> Expr | None:
        return self.covered(lambda case: self.formulas(case, *self.sums.value(case)), is_thorough)

    def fitted(self) -> Expr | None:
        return self.covered(lambda case: self.formulas(case, *self.sums.fitted(case)))

    def covered(self, formulas: Callable[[Case], list[Term]], is_thorough: bool = False) -> Expr | None:
        self.covering = PiecewiseFit(self.subject, formulas)
        try:
            with budget(MAX_STEPS):
                branches = self.covering.branches(is_thorough)
        except Unproved as fault:
            self.reason = str(fault)
            return None
        pairs = [(self.expression(formula), self.condition(condition)) for formula, condition in branches]
        return Piecewise(*pairs) if len(pairs) > 1 else pairs[0][0]

    def formulas(self, case: Case, reader: Reader, value: Value) -> list[Term]:
        write = Shortener(self.subject.algebra, reader, case).formulas
        restated = [formula for each in self.sums.restated(reader, value) for formula in write(each)]
        return sorted(restated, key=length) or write(value)

    def expression(self, formula: Term) -> Expr:
        found = self.statement.expression(formula, {"oo": S.Infinity, "exp": exp, "log": log, "abs": Abs})
        if found.has(exp):  # x^a is held as exp(a log x)
            found = powsimp(found.replace(exp, _as_power), combine="exp")
        if found.has(Held):  # SymPy's own functions, wherever it is safe to use them
            found = self.claim.symbolic(self.claim.tree(found))
        if formula.head in ("*", "-") and found.is_Add:  # SymPy has spread a number over a lone sum
            number, rest = found.primitive()
            return found if number == 1 else Mul(number, rest, evaluate=False)
        return found

    def condition(self, condition: Term) -> Basic:
        match condition:
            case Term("and" | "or" as word, parts):
                return (And if word == "and" else Or)(*map(self.condition, parts))
            case Term("==", (Term("%", parts), remainder)):
                return Rel(Mod(*map(self.statement.expression, parts)), remainder.head, "==")
            case Term(str(relation), (left, right)):
                return Rel(self.statement.expression(left), self.statement.expression(right), relation)
        return S.true

    def recurrences(self) -> list[tuple[Move, tuple[Expr, ...], Expr]]:
        """A move of the indices, the coefficients of the expression after 0, 1, ... moves, and their sum."""
        with budget(MAX_STEPS), suppress(Unproved, Undecided):
            for case in sorted(self.subject.domain, key=self.subject.extent)[-1:]:
                found = sorted(self.sums.relations(case), key=lambda each: len(each[1].multipliers))
                return [self._forward(case, *each) for each in found]
        return []

    def _forward(self, case: Case, reader: Reader, relation: Relation) -> tuple[Move, tuple[Expr, ...], Expr]:
        algebra, name, order = self.subject.algebra, relation.name, len(relation.multipliers)
        coefficients = [*(-each for each in reversed(relation.multipliers)), relation.multipliers[0] ** 0]
        coefficients = [shifted(algebra, each, name, order) for each in coefficients]
        scale = RatFunc(denominator(coefficients))
        written = (
            self.expression(self.formulas(case, reader, algebra.value(x * scale))[0]) for x in coefficients
        )
        scale *= lcm(*(each.as_coeff_Mul()[0].q for each in written))
        later = {name: Term("+", Term(name), Term(order))}
        rest = (reader.formula(algebra.monomial(*each).substitute(later)) for each in relation.rest.items())
        values = [*(algebra.value(each * scale) for each in coefficients), total(rest) * algebra.value(scale)]
        *left, right = (self.expression(self.formulas(case, reader, each)[0]) for each in values)
        move = ((self.statement.symbols[x], S(form.slopes.get(name, 0))) for x, form in case.letters.items())
        return tuple(each for each in move if each[1]), tuple(left), right
