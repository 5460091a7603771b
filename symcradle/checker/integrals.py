"""The integral of a polynomial times a weight, as a finite sum of Euler's integrals."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from .calculus import GUARDED, UNIT, Opening, degree_in, separated, summed
from .constants import IMAGINARY, within
from .limits import INFINITY
from .regions import INTEGRATED, Form, Undecided, variable
from .signs import NoValue
from .sums import Scope, Sums
from .terms import Term, parse, product_term, sum_term
from .values import (
    MINUS,
    ONE,
    ZERO,
    Atom,
    Factor,
    NoRule,
    Value,
    as_poly,
    as_value,
    expanded,
    factor_term,
    grouped,
    product,
    spend,
    symbols_of,
    total,
    written,
)

MOMENT = "∫"  # of a product without sums, its variable and the two ends
HIGHEST_DEGREE = 12  # of a polynomial that is multiplied out
Lasts = dict[Term, Term]  # the variables of the sums around a term, with their last indices
# Substitutions, in pieces that add up to the range from a to b. A piece has x, dx/du, and whether u runs from
# 0 to 1 or else to infinity. For an angle, x is given by its cosine and sine.
Chart = list[tuple[tuple[str, ...], str, bool]]
FINITE: list[Chart] = [
    [(("a + (b - a)*u",), "b - a", True)],
    [(("b*u",), "b", True), (("a*u",), "-a", True)],
    [(("b*sqrt(u)",), "b/2/sqrt(u)", True), (("a*sqrt(u)",), "-a/2/sqrt(u)", True)],
    [(("b*exp(-u)",), "b*exp(-u)", False), (("a*exp(-u)",), "-a*exp(-u)", False)],
]
RAY: list[Chart] = [  # from a, in the direction b, which is 1 or -1
    [(("a + b*u",), "b", False)],
    [(("a + b*sqrt(u)",), "b/2/sqrt(u)", False)],
    [(("a + b*u/(1 - u)",), "b/(1 - u)**2", True)],
    [(("a + b*sqrt(u/(1 - u))",), "b/2/sqrt(u*(1 - u)**3)", True)],
]
HALF_TURN: Chart = [(("1 - 2*u", "2*sqrt(u*(1 - u))"), "1/sqrt(u*(1 - u))", True)]
QUADRANTS: Chart = [
    ((f"{cos}sqrt(1 - u)", f"{sin}sqrt(u)"), "1/2/sqrt(u*(1 - u))", True)
    for cos, sin in (("", ""), ("-", ""), ("-", "-"), ("", "-"))
]


def spread(
    opening: Opening, factors: list[Term], x: str, rule: Callable[[list[Term], Lasts], Term], lasts: Lasts
) -> Term:
    """Multiply out the finite sums, and apply a linear rule to each product that is left."""
    spend(100)
    fixed, own = separated([part for each in factors for part in each.split("*")], x)
    for place, factor in enumerate(own):
        others, inner = [*own[:place], *own[place + 1 :]], lasts
        match factor:
            case Term("**", (base, Term(int(power)))) if "Sum" in base.names and 0 < power <= HIGHEST_DEGREE:
                return spread(opening, [*fixed, *others, *(base for _ in range(power))], x, rule, lasts)
            case Term(head, (guard, body)) if head == GUARDED and x in guard.names:
                if body is UNIT:
                    continue
                return spread(opening, [*fixed, *others, body, Term(GUARDED, guard, UNIT)], x, rule, lasts)
            case Term("Sum", (body, Term("()", (k, first, last)))):
                factor = summed(body.substitute({str(k): (new := opening.fresh())}), new, last, first)
                inner = lasts | {new: last}
            case Term("*", parts):
                return spread(opening, [*fixed, *others, *parts], x, rule, lasts)
            case Term("+") if "Sum" not in factor.names:
                continue

        def onward(part: Term, others: list[Term] = others, inner: Lasts = inner) -> Term:
            return spread(opening, [part, *others], x, rule, inner)

        if found := opening.termwise(factor, x, onward):
            return product_term([*fixed, found])
    return product_term([*fixed, rule(own, lasts)])


def integral_term(opening: Opening, body: Term, x: str, first: Term, last: Term) -> Term:
    return spread(
        opening, [body], x, lambda own, _: Term(MOMENT, product_term(own), Term(x), first, last), {}
    )


@contextmanager
def throughout(name: str) -> Iterator[None]:
    """No question may be left about the variable of an integral or of an infinite sum."""
    try:
        yield
    except Undecided as question:
        if name not in question.form.slopes:
            raise
        raise NoRule("it has no single formula on the range of an integral or an infinite sum") from None
    except NoValue as fault:
        raise NoRule(f"within an integral or an infinite sum, {fault}") from None


def charts(a: Value, b: Value, is_angle: bool, may_expand: bool) -> list[Chart]:
    """Those for a range with a finite start."""
    if b.factors == INFINITY.factors:
        return RAY
    ends = [each * Value(2) / variable("pi").value for each in (a, b)]
    if not is_angle or any(each.factors or each.number not in range(-4, 5) for each in ends):
        return FINITE
    quadrants = [QUADRANTS[k % 4] for k in range(ends[0].number, ends[1].number)]
    return (
        [*([HALF_TURN] if quadrants == QUADRANTS[:2] and not may_expand else []), quadrants, *FINITE]
        if quadrants
        else FINITE
    )


def moment(reader: Sums, body: Term, x: Term, scope: Scope, a: Value, b: Value) -> Value:
    """By the first substitution that fits, and one with the binomial theorem only if none does without it."""
    if a.factors == INFINITY.factors:
        if b.factors != INFINITY.factors:
            return -moment(reader, body, x, scope, b, a)
        middle = centre(reader, body, x, scope)
        return moment(reader, body, x, scope, middle, b) - moment(reader, body, x, scope, middle, a)
    if INTEGRATED in reader.variables:
        raise NoRule("an integral lies within another")
    waves = {Term("cos", x): Term("κ"), Term("sin", x): Term("ς")}
    is_angle = not waves.keys().isdisjoint(body.walk()) and x not in replaced(body, waves).walk()
    ends = {
        "a": a,
        "b": Value(b.number) if b.factors == INFINITY.factors else b,
        "u": variable(INTEGRATED).value,
    }
    faults = []
    for may_expand in (False, True):
        for chart in charts(a, b, is_angle, may_expand):
            try:
                parts = []
                for place, slope, is_bounded in chart:
                    piece = Stretch(reader, is_bounded, may_expand)
                    with throughout(INTEGRATED):
                        dx, *point = (piece.near.value(parse(each), ends) for each in (slope, *place))
                        names = dict(zip(("κ", "ς") if point[1:] else (str(x),), point, strict=True))
                        term = replaced(body, waves) if point[1:] else body
                        parts.append(dx and piece.integral(piece.near.value(term, scope | names) * dx))
                return total(parts)
            except NoRule as fault:
                spend(0)
                faults.append(fault)
    raise next((each for each in faults if isinstance(each, Divergent)), faults[0])


def centre(reader: Sums, body: Term, x: Term, scope: Scope) -> Value:
    """That of a Gaussian weight. Any real number would be right."""
    exponents = [f.parts[0] for f in body.split("*") if f.head == "exp" and degree_in(f.parts[0], str(x))]
    low, mid, high = (reader.value(sum_term(exponents), scope | {str(x): Value(at)}) for at in (-1, 0, 1))
    if not (bend := low + high - mid - mid) or re.search(r"I\(|cis\(|\[", written(high) + written(low)):
        return ZERO
    return (low - high) / reader.nonzero(bend) / Value(2)


def replaced(term: Term, new: dict[Term, Term]) -> Term:
    return new.get(term) or Term(term.head, *(replaced(each, new) for each in term.parts))


class Divergent(NoRule):
    """A term of an integral or of a series is not shown to converge."""


def is_inner(factor: Factor) -> bool:
    return INTEGRATED in factor_term(factor).names


class Stretch:
    """An integral over u from 0 to 1, or to infinity."""

    def __init__(self, reader: Sums, is_bounded: bool, may_expand: bool):
        self.reader, self.is_bounded, self.may_expand = reader, is_bounded, may_expand
        u = variable(INTEGRATED)
        self.bases = [u, -u + 1] if is_bounded else [u]
        rows = reader.with_rows(*map(reader.row, self.bases))
        self.near = replace(reader, rows=rows, variables=(*reader.variables, INTEGRATED), open=[], memo={})

    def is_basic(self, factor: Factor) -> bool:
        return isinstance(factor, Atom) or any(factor in each.value.factors for each in self.bases)

    def integral(self, value: Value) -> Value:
        """Term by term, each of which must converge."""
        value = self.near.factored(value)
        if self.may_expand and (found := self.by_binomial_theorem(value)) is not None:
            return found
        polys = Value(1, {f: e for f, e in value.factors.items() if is_inner(f) and not self.is_basic(f)})
        if min(polys.factors.values(), default=0) < 0:
            raise NoRule("an integrand is no polynomial times a classical weight")
        poly = expanded(polys)
        terms = sorted(grouped(poly, {x for monomial in poly for x in monomial if is_inner(x)}).items())
        return total(
            self.of_product(product([value / polys, as_value({m: 1}), as_value(x)])) for m, x in terms
        )

    def by_binomial_theorem(self, value: Value) -> Value | None:
        """If a factor is the n-th power of a sum of two terms, for an integer n >= 0."""
        powers = {f: f.data for f in value.factors if isinstance(f, Atom) and f.kind == "power"}
        bases = {g for x, _ in powers.values() for g in x.factors if is_inner(g) and not self.is_basic(g)}
        if not bases:
            return None
        base = min(bases, key=lambda each: str(factor_term(each)))
        terms = grouped(as_poly(base), set(filter(is_inner, symbols_of(base))))
        own = {f: m for f, (x, m) in powers.items() if x.key == Value(1, {base: 1}).key}
        if len(terms) != 2 or not all(len(m) == 1 and m[0].isidentifier() for m in own.values()):
            return None
        times = value.factors.get(base, 0)
        n = sum((variable(m[0]) * value.factors[f] for f, m in own.items()), Form() + times)
        rest = value / Value(1, {f: value.factors[f] for f in own}) / Value(1, {base: 1}) ** times
        c, d = (as_value({m: 1}) * as_value(x) for m, x in sorted(terms.items()))

        def term(region: Sums, k: Form) -> Value:
            part = Stretch(region, self.is_bounded, True)
            factors = [rest, region.binomial(n.value, k), part.power(c, n - k), part.power(d, k)]
            return part.integral(product(factors))

        if not own or not self.reader.holds(n):
            return None
        self.integral(rest)  # a substitution that does not fit must fail before it takes a step
        return self.reader.fold("Sum", term, n)

    def power(self, x: Value, n: Form) -> Value:
        if IMAGINARY.factors.keys() <= x.factors.keys():
            return self.power(x / IMAGINARY, n) * self.near.exp_i((n / 2).value * variable("pi").value)
        if self.near.is_integer(n / 2):  # a root may go
            return self.near.power(x**2, n / 2)
        return self.near.power(x, n)

    def of_product(self, value: Value) -> Value:
        """Its factors that hold u must come to u^p (1 - u)^q exp((r + i s) u), up to their sign."""
        near, u = self.near, variable(INTEGRATED).value
        own = {f: e for f, e in value.factors.items() if is_inner(f)}
        waves = {f: e for f, e in own.items() if isinstance(f, Atom) and "exp_i" in f.kind}
        real = Value(1, {f: e for f, e in own.items() if f not in waves})
        size = near.absolute(real)
        logs = [near.log(each.value) for each in self.bases]
        r, p, *q = self.coefficients(near.log(size), [u, *logs])
        (s,) = self.coefficients(total((within(f) or ZERO) * Value(e) for f, e in waves.items()), [u])
        return value / Value(1, own) * (real / size) * self.euler(p, total(q), r, s)

    def coefficients(self, value: Value, basis: list[Value]) -> list[Value]:
        own = Value(1, {f: e for f, e in value.factors.items() if is_inner(f)})
        if value and list(own.factors.values()) == [1]:
            poly = as_poly(factor := next(iter(own.factors)))
            terms = grouped(poly, set(filter(is_inner, symbols_of(factor))))
            found = [value / own * as_value(terms.pop(tuple(each.factors), {})) for each in basis]
            if not terms:
                return found
        if value:
            raise NoRule("an integrand is no polynomial times a classical weight")
        return [ZERO for _ in basis]

    def euler(self, p: Value, q: Value, r: Value, s: Value) -> Value:
        reader, rate = self.reader, r + s * IMAGINARY
        if "[" in written(s):  # a letter of a recurrence may hide the imaginary unit
            raise NoRule("an angle may not be real")
        if self.is_bounded and rate:  # by parts
            if q or p.factors or p.number not in range(HIGHEST_DEGREE):
                raise NoRule("an integrand is no polynomial times a classical weight")
            end = reader.exp(r) * reader.exp_i(s)
            found = (end - ONE) / reader.nonzero(rate)
            for k in range(1, int(p.number) + 1):
                found = (end - Value(k) * found) / rate
            return found
        if any(reader.sign(each) <= 0 for each in (p + ONE, q + ONE if self.is_bounded else -r)):
            raise Divergent("an integral may diverge")
        reader.hints.assume("euler_integrals")
        first = reader.linear(p) + 1
        if self.is_bounded:
            second = reader.linear(q) + 1
            if second == {(): 1} or first == {(): 1}:
                return (first + second - 1).value ** -1
            above = reader.gamma_function(first) * reader.gamma_function(second)
            return above / reader.gamma_function(first + second)
        if s or reader.is_integer(first):
            return reader.gamma_function(first) * reader.power(rate * MINUS, -reader.integer(first.value))
        return reader.gamma_function(first) * reader.real_power(-r, -first.value)
