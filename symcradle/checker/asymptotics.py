"""Products of powers and gamma functions as a variable N grows, by Stirling's formula.

A formula has the growth (a, b, p, c) if it is N^(a N) b^N N^p (c + o(1)), with b >= 0. An equation between
two formulas is replaced by conditions on their growths, in which N does not occur.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

from .calculus import NOUGHT, UNIT
from .cases import Claim
from .formulas import is_polynomial
from .series import rational
from .terms import Term, parse, sum_term
from .values import NoRule, Poly, combine, expanded, poly_term

STIRLING = "stirling_formula"
_AS_GAMMA = {
    "factorial": "gamma(x + 1)",
    "rf": "gamma(x + k)/gamma(x)",
    "binomial": "gamma(x + 1)/gamma(k + 1)/gamma(x - k + 1)",
    "sqrt": "x**(1/2)",
}


class Growth(NamedTuple):
    a: Term = NOUGHT
    b: Term = UNIT
    p: Term = NOUGHT
    c: Term = UNIT
    needs: tuple[Term, ...] = ()  # conditions without which it has not this growth


def _put(formula: str, **values: Term) -> Term:
    return parse(formula).substitute(values)


def _growth(formulas: Sequence[str], needs: tuple[Term, ...], **values: Term) -> Growth:
    a, b, p, c = (_put(each, **values) for each in formulas)
    return Growth(a, b, p, c, (*needs, Term("==", c, c)))


def is_slower(x: Growth, y: Growth) -> Term:
    return _put("a < A or a == A and (b < B or b == B and p < P)", a=x.a, b=x.b, p=x.p, A=y.a, B=y.b, P=y.p)


@dataclass(frozen=True)
class Asymptotics:
    """``choose`` gives the first of two terms if a condition holds, and else the second."""

    n: str
    choose: Callable[[Term, Term, Term], Term] = lambda condition, x, y: Term("if", x, condition, y)

    def powers(self, term: Term) -> list[Term] | None:
        """The coefficients of 1, N, N^2, ... if it is a polynomial."""
        value = rational(term)
        if value is None or min(value.factors.values(), default=0) < 0:
            return None
        poly: Poly = combine((1, expanded(value))) if value else {}
        parts: list[Poly] = [{} for _ in range(1 + max((m.count(self.n) for m in poly), default=0))]
        for monomial, x in poly.items():
            parts[monomial.count(self.n)][tuple(name for name in monomial if name != self.n)] = x
        return list(map(poly_term, parts))

    def line(self, term: Term) -> tuple[Term, Term]:
        """Its slope, and its value at N = 0."""
        if self.n not in term.names:
            return NOUGHT, term
        if (found := self.powers(term)) is None or len(found) > 2:
            raise NoRule(f"{str(term)[:60]} is not linear in {self.n}")
        return found[1] if found[1:] else NOUGHT, found[0]

    def eventually(self, condition: Term) -> Term:
        """The condition for all large N."""
        if self.n not in condition.names:
            return condition
        if condition.head == "and":
            return Term("and", *map(self.eventually, condition.parts))
        if len(condition.relations) != 1:
            raise NoRule(f"a condition on {self.n} is no comparison")
        slope, start = self.line(Term("+", condition.parts[0], -condition.parts[1]))
        level, sloping = (Term(condition.head, each, NOUGHT) for each in (start, slope))
        return parse("s == 0 and x or s != 0 and y").substitute({"s": slope, "x": level, "y": sloping})

    def growth(self, term: Term) -> Growth:
        if term is NOUGHT:
            return Growth(b=NOUGHT, c=NOUGHT)
        if self.n not in term.names:
            return Growth(c=term, needs=(Term("==", term, term),))
        if powers := self.powers(term):
            return Growth(
                p=Term(len(powers) - 1), c=powers[-1], needs=tuple(Term("==", x, x) for x in powers)
            )
        match term:
            case Term("if", (then, condition, Term("undefined"))):
                found = self.growth(then)
                return found._replace(needs=(self.eventually(condition), *found.needs))
            case Term("+", parts):
                return reduce(self.added, map(self.growth, parts))
            case Term("*", parts):
                a, b, p, c, needs = zip(*map(self.growth, parts), strict=True)
                return Growth(sum_term(a), Term("*", *b), sum_term(p), Term("*", *c), sum(needs, ()))
            case Term("-", (x,)):
                return self.growth(Term("*", -UNIT, x))
            case Term("/", (x,)):
                return self.growth(Term("**", x, -UNIT))
            case Term(str(name), parts) if name in _AS_GAMMA:
                return self.growth(_put(_AS_GAMMA[name], **dict(zip("xk", parts, strict=False))))
            case Term("gamma", (z,)):
                s, start = self.line(z)
                if s is NOUGHT:
                    return self.growth(Term("gamma", start))
                stirling = ("s", "s**s*exp(-s)", "z - 1/2", "sqrt(2*pi)*s**(z - 1/2)")
                return _growth(stirling, (Term(">", s, NOUGHT), Term("==", start, start)), s=s, z=start)
            case Term("exp", (e,)):
                return self.growth(Term("**", Term("exp", UNIT), e))
            case Term("**", (x, e)):
                return self.raised(x, *self.line(e))
        raise NoRule(f"the growth of {str(term)[:60]} is not known")

    def raised(self, x: Term, slope: Term, start: Term) -> Growth:
        """A fixed negative base gives a size and no coefficient. That of a moving base must not be 0."""
        if self.n not in x.names:
            b = _put("abs(x)**s", x=x, s=slope)
            c = self.choose(Term(">=", x, NOUGHT), x**start, Term("undefined"))
            return Growth(b=b, c=c, needs=(Term("==", x**start, x**start), Term("==", b, b)))
        base = self.growth(x)
        if slope is NOUGHT:
            needs = (*base.needs, Term("==", Term("/", base.c), Term("/", base.c)))
            needs += (Term("==", base.c**start, base.c**start),)
            return Growth(base.a * start, base.b**start, base.p * start, base.c**start, needs)
        s, z = self.line(x)  # (s N + z)^(u N + v) is (s N)^(u N + v) (exp(u z/s) + o(1))
        needs = (*base.needs, Term(">", s, NOUGHT))
        return _growth(("u", "s**u", "v", "s**v*exp(u*z/s)"), needs, s=s, z=z, u=slope, v=start)

    def added(self, x: Growth, y: Growth) -> Growth:
        """With b = 0 a formula is 0 from some N on, and is no match for another, whatever its a."""
        a, b, p = (self.choose(is_slower(x, y), v, u) for u, v in zip(x[:3], y[:3], strict=True))
        c = self.choose(is_slower(x, y), y.c, self.choose(is_slower(y, x), x.c, Term("+", x.c, y.c)))
        return Growth(
            a, b, p, c, (*x.needs, *y.needs, _put("a == A or b > 0 and B > 0", a=x.a, A=y.a, b=x.b, B=y.b))
        )


def by_growth(claims: Sequence[Claim], n: str, assume: Callable[[str], None]) -> list[Claim]:
    """The left side tends to 0 or to infinity if the right is that, and else their quotient tends to 1."""
    (claim,), rules = claims, Asymptotics(n)
    left, right = claim.sides
    if claim.library or n in (*claim.integers, *claim.reals) or any(n in x.names for x in claim.conditions):
        raise NoRule("the variable that grows has a range, or there are definitions")
    if not (left.names | right.names).isdisjoint(("gamma", "factorial", "rf", "binomial")):
        assume(STIRLING)
    facts: tuple[Term, ...]
    if right is NOUGHT:
        x = rules.growth(left)
        facts = (is_slower(x, Growth()),)
    elif right in (Term("oo"), -Term("oo")):
        x = rules.growth(left)
        facts = (
            is_slower(Growth(), x),
            Term(">", x.b, NOUGHT),
            Term("<" if right.parts else ">", x.c, NOUGHT),
        )
    else:
        x = rules.growth(Term("*", left, Term("/", right)))
        facts = tuple(Term("==", u, v) for u, v in zip(x[:4], Growth()[:4], strict=True))
    found = []
    needs = (each for each in x.needs if not (len({*each.parts}) == 1 and is_polynomial(each.parts[0])))
    for fact in dict.fromkeys((*needs, *facts)):
        sides = fact.parts if fact.head == "==" else (Term("if", UNIT, fact, NOUGHT), UNIT)
        found.append(replace(claim, sides=sides))
    return found
