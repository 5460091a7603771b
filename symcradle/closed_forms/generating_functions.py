"""Guess the sum of a power series from a first-order equation that its first coefficients obey."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from sympy import Add, Expr, Mul, S, Symbol, apart, cancel, div, exp, factor, factor_list, fraction
from sympy.integrals.rationaltools import ratint_ratpart

from symcradle.checker.identities import MAX_STEPS
from symcradle.checker.regions import Form, Undecided
from symcradle.checker.terms import parse
from symcradle.checker.values import NoRule, Unproved, Value, budget, total
from symcradle.closed_forms.guesses import Guesser
from symcradle.identities.statement import Statement
from symcradle.numbers.ratfunc import RatFunc
from symcradle.prover.series import formal_heads
from symcradle.qseries import qrf
from symcradle.summation.recurrences import combination

_HIGHEST_DEGREE = 3  # of the coefficients of the equation
_LATEST = 4  # the highest power with which a series may start
_SPARE = 2  # coefficients beyond those that determine the equation


def generating_functions(statement: Statement) -> Iterator[Expr]:
    """Products of powers and an exponential, or of infinite q-products."""
    for head in formal_heads(statement.head):
        found = None
        with suppress(Unproved, Undecided):
            series = _Series(Guesser(statement, head), statement.symbols[head["formal"]])
            with budget(MAX_STEPS):
                found = series.closed_form()
        yield from [] if found is None else [found]


class _Series:
    def __init__(self, guesser: Guesser, t: Symbol):
        self.guesser, self.t, self.subject, self.known = guesser, t, guesser.subject, list[Value]()

    def coefficient(self, place: int) -> Value:
        claim = self.subject.claim
        while len(self.known) <= place:
            case = max(self.subject.domain, key=self.subject.extent)
            reader = claim.reader(claim.changed(case, claim.integers[-1], Form() + len(self.known)))
            self.known.append(total(reader.side(self.subject.term, reader.top)))
        return self.known[place]

    def closed_form(self) -> Expr | None:
        algebra = self.subject.algebra
        if (low := next((x for x in range(_LATEST + 1) if self.coefficient(x)), None)) is None:
            return None
        is_basic = not self.subject.term.names.isdisjoint(("qrf", "qbinomial"))
        first = self.guesser.expression(algebra.term(self.coefficient(low))) * self.t**low
        for degree in range(1, _HIGHEST_DEGREE + 1):
            values = [
                self.coefficient(low + x) / self.coefficient(low) for x in range(2 * degree + 3 + _SPARE)
            ]
            if not all(algebra.is_rational(each) for value in values for each in value.factors):
                raise NoRule("its coefficients are not rational")
            f = list(map(algebra.rational, values))
            if ratio := self._ratio([x * place for place, x in enumerate(f)][1:], f, degree):
                return _hyperexponential(ratio, self.t, first)
            for name in self.subject.claim.reals if is_basic else ():
                q = algebra.rational(Value(1, {name: 1}))
                if ratio := self._ratio(f, [x * q**place for place, x in enumerate(f)], degree):
                    return _q_product(ratio, self.t, self.guesser.expression(parse(name)), first)
        return None

    def _ratio(self, g: Sequence[RatFunc], f: Sequence[RatFunc], degree: int) -> Expr | None:
        """g/f as a quotient of polynomials of at most that degree, if the coefficients allow it."""
        zero, algebra = f[0] * 0, self.subject.algebra
        above, below = ([[*[zero] * d, *row][: len(g)] for d in range(degree + 1)] for row in (f, g))
        if (found := combination([*above, *below[1:]], below[0])) is None:
            return None
        k = [self.guesser.expression(algebra.term(algebra.value(x))) if x else S.Zero for x in found]
        top, bottom = (
            Add(*(x * self.t**d for d, x in enumerate(row))) for row in (k[: degree + 1], k[degree + 1 :])
        )
        return cancel(top / (1 - self.t * bottom))


def _hyperexponential(ratio: Expr, t: Symbol, first: Expr) -> Expr | None:
    """The solution of f' = ratio f, if it needs no roots."""
    top, bottom = fraction(ratio)
    whole, rest = div(top, bottom, t, field=True)
    exponent, simple = ratint_ratpart(rest, bottom, t) if rest else (S.Zero, S.Zero)
    exponent += whole.integrate(t)
    found = first * exp(factor(exponent - exponent.subs(t, 0)))
    for part in Add.make_args(apart(cancel(simple), t)) if simple else ():
        base = fraction(cancel(part))[1]
        if (power := cancel(part * base / base.diff(t))).has(t):
            return None
        found *= (base / base.subs(t, 0)).expand() ** power
    return found


def _q_product(ratio: Expr, t: Symbol, q: Expr, first: Expr) -> Expr | None:
    """The solution of f(t) = ratio f(q t), if the factors are linear."""
    _, above, below = factor_list(ratio, frac=True)
    parts = [(x, e * way) for own, way in ((above, 1), (below, -1)) for x, e in own if x.has(t)]
    if any(x.diff(t, 2) for x, _ in parts):
        return None
    return first * Mul(*(qrf(cancel(1 - x / x.subs(t, 0)), q, S.Infinity) ** e for x, e in parts))
