"""The limit of an expression as one parameter tends to a value, from each side that is admissible."""

from dataclasses import replace

from sympy import Expr, S, Symbol

from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.identities import MAX_STEPS, Json
from symcradle.checker.terms import Term, number_term
from symcradle.checker.theorem import Theorem, replay
from symcradle.checker.values import NoRule, Unproved, Value, budget, require
from symcradle.closed_forms.closed_forms import ClosedForms
from symcradle.closed_forms.guesses import Guesser
from symcradle.closed_forms.products import Shortener
from symcradle.closed_forms.results import Form, Limit, Parts, Path
from symcradle.errors import InputError
from symcradle.identities.claim import Claim, is_linear
from symcradle.identities.exclusions import exclusions, may_vanish
from symcradle.identities.statement import Statement
from symcradle.identities.unfolding import by_name, unfolded
from symcradle.identities.written_proof import doubtful_factors
from symcradle.language.from_sympy import tree_of
from symcradle.language.symbolic import name_of
from symcradle.language.tree import ZERO
from symcradle.notation import Quantity
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief
from symcradle.prover.certificates import find_certificate
from symcradle.runtime.limits import limit

_ORDERS = 7


def term_of(statement: Statement, formula: Expr) -> Term:
    """A formula that may be infinite, or be so in some of its cases."""
    plain = formula.xreplace({S.Infinity: (infinity := Symbol("infinity_")), S.NegativeInfinity: -infinity})
    return statement.term(tree_of(plain)).substitute({statement.name(infinity.name): Term("oo")})


def theorem_of(head: Json, statement: Statement) -> Theorem:
    theorem = replay(find_certificate(head, statement.recurrences, limit("steps")))
    require(theorem.head == head, "the certificate proves another statement")
    return theorem


class _LimitGuesser(Guesser):
    """Where one of ``generic`` is 0, a divisor has another leading term, and the limit may be another."""

    def __init__(self, statement: Statement, head: Json):
        super().__init__(statement, head)
        self.generic: set[Expr] = set()

    def formulas(self, case: Case, reader: Reader, value: Value) -> list[Term]:
        noted, write = self.subject.finder.generic, Shortener(self.subject.algebra, reader, case).formulas
        for each in doubtful_factors(reader, noted, self.subject.claim.reals):
            self.generic.add(self.expression(write(each)[0]))
        noted.clear()
        return super().formulas(case, reader, value)

    def parts(self) -> Parts:
        """Each case by what sets it apart from the whole range."""
        covering, found = self.covering, []
        with budget(MAX_STEPS):
            usual = set.intersection(*(set(self.subject.conditions(each)) for each in self.subject.domain))
            for formula, case in ((formula, x) for formula, own in covering.cases.items() for x in own):
                conditions = (
                    self.condition(each) for each in self.subject.conditions(case) if each not in usual
                )
                found.append((tuple(conditions), self.expression(formula)))
        return tuple(found)


class Approach:
    """``ways`` has 1 for a limit from above and -1 for one from below. ``rules`` are positive at the limit.

    With c = 1, a can tend to 0 from above, but that limit need not be the one for c < 1. So the rules that
    change on the way are strict.
    """

    def __init__(self, claim: Claim, path: Path):
        name, end = path.symbol.name, path.end
        reals = {each.name: each for each in claim.reals}
        if name not in reals:
            raise InputError(f"{name} must be a symbolic parameter of the expression to tend to {brief(end)}")
        if not (end.is_infinite or is_linear(end)) or not {each.name for each in end.free_symbols} <= set(
            reals
        ) - {name}:
            raise InputError(
                f"{name} must tend to a rational number, to oo, or to a linear form in the other parameters"
            )
        self.is_leading = path.is_leading
        self.symbol, self.end = reals[name], by_name(end, reals)
        self.ways, self.rules = [-1 if end > 0 else 1] if end.is_infinite else [1, -1], list[Expr]()
        for rule in (each for each in claim.admissible if each.has(self.symbol)):
            at_end = rule.xreplace({self.symbol: self.end}).expand()
            if end.is_infinite:
                self.ways = self.ways if (rule.expand().coeff(self.symbol) * end) is S.Infinity else []
            elif at_end == 0 and is_linear(rule):
                self.ways = [way for way in self.ways if way * rule.expand().coeff(self.symbol) > 0]
            elif at_end.free_symbols and not at_end.has(S.NaN, S.ComplexInfinity):
                self.rules.append(at_end)
            elif at_end.is_finite and (not at_end.is_real or sign(at_end) == -1):
                self.ways = []
        if not self.ways:
            raise self._out_of_bounds()

    def _out_of_bounds(self) -> InputError:
        return InputError(
            f"{self.symbol.name} cannot tend to {brief(self.end)} within the range of the parameters"
        )

    def narrower(self, claim: Claim) -> tuple[Expr, ...]:
        """The rules that do not hold for all admissible parameters anyway."""
        return tuple(x for x in dict.fromkeys(self.rules) if may_vanish(tree_of(x), claim))

    def limit(self, search: ClosedForms) -> Form:
        """A leading term is sought among the first powers of the distance."""
        gauge, order = 1 / self.symbol if self.end.is_infinite else self.symbol - self.end, 0
        for _ in range(_ORDERS if self.is_leading else 1):
            scaled = search.subject * search.claim.tree(gauge**-order) if order else search.subject
            found = self._limit(search, replace(search.claim, sides=(scaled,)))
            if not self.is_leading or (formula := found.expression) is None:
                return found
            values = {each for each, _ in formula.args} if formula.is_Piecewise else {formula}
            if values.isdisjoint((S.Zero, S.Infinity, S.NegativeInfinity)):
                return replace(found, expression=formula * gauge**order)
            order += 1 if S.Zero in values else -1
        return Form(search.parity, reason="no one power of the distance leads in all its cases")

    def _limit(self, search: ClosedForms, claim: Claim) -> Form:
        failed = Form(search.parity, unfolded=search.unfolded)
        try:
            statement = self._statement(claim)
            guesser = _LimitGuesser(statement, self._head(statement, Term(0)))
            with budget(MAX_STEPS):
                if not guesser.subject.domain:
                    raise self._out_of_bounds()
            if (formula := guesser.closed_form(is_thorough=True)) is None:
                return replace(failed, reason=guesser.reason)
            theorem = self._theorem(statement, formula)
        except Unproved as fault:
            is_two_sided = len(self.ways) == 2 and str(fault) == "the sides differ"
            return replace(
                failed, reason="its limits from the two sides differ" if is_two_sided else str(fault)
            )
        found = Limit(
            (theorem,),
            guesser.parts(),
            frozenset(guesser.generic | self._divisors(search.claim, statement.claim, formula)),
        )
        return replace(failed, expression=search.shown(formula), limit=found)

    def _statement(self, claim: Claim) -> Statement:
        """The expression, on the range that the other letters have at the limit."""
        if any(name_of(self.symbol) in each.names | claim.glossary.hidden(each) for each in claim.conditions):
            raise NoRule(f"one of its conditions depends on {self.symbol.name}")
        side = claim.tree(unfolded(claim.sides[0], claim)) if claim.solved else claim.sides[0]
        admissible = (*(each for each in claim.admissible if not each.has(self.symbol)), *self.rules)
        return Statement(
            replace(
                claim, sides=(side, ZERO), solved=(), admissible=admissible, weak=claim.weak - {*self.rules}
            )
        )

    def _head(self, statement: Statement, formula: Term) -> Json:
        """The formula stands between the limits from the two sides, if there are two."""
        name, body = (
            statement.name(name_of(self.symbol)),
            statement.term(statement.claim.sides[0], frozenset()),
        )
        first, *others = (
            Term("Limit", body, Term(name), term_of(statement, self.end), number_term(way))
            for way in self.ways
        )
        equation = Term(" ".join("==" for _ in self.ways), first, formula, *others)
        return statement.head | {
            "claim": str(equation),
            "reals": [x for x in statement.head["reals"] if x != name],
        }

    def _theorem(self, statement: Statement, formula: Expr) -> Theorem:
        """The formula is read back from the very expression that will be shown."""
        head = self._head(statement, term_of(statement, formula))
        return theorem_of(head, statement)

    def _divisors(self, claim: Claim, at_end: Claim, formula: Expr) -> set[Expr]:
        """Those of the limit, and those of the expression that ask something of the other parameters."""
        finite = formula.xreplace({S.Infinity: S.One, S.NegativeInfinity: S.One})
        found = exclusions(claim) | exclusions(replace(at_end, sides=(claim.tree(finite),)))
        others = {*claim.reals} - {self.symbol}
        return {each for each in found if each.free_symbols & others or (others and each.has(Quantity))}
