"""The infinite sum of a polynomial times the Poisson or the negative binomial weight, by its moments."""

from dataclasses import replace

from .calculus import NOUGHT, Opening, counted, degree_in, minus, summed
from .constants import is_null
from .integrals import HIGHEST_DEGREE, Divergent, Lasts, spread, throughout
from .regions import Form
from .sums import Scope, Sums
from .terms import Term, number_term, product_term, sum_term
from .values import ONE, ZERO, NoRule, Value, as_poly, as_value, factor_term, grouped, product

WEIGHED = "∑"  # of a weight, its variable, j, k and i: the i-th term of the moment of C(x, j) C(x, k)


def infinite_sum_term(opening: Opening, body: Term, x: str, first: Term) -> Term:
    """The sum over i goes outside the others, where it can. They then no longer depend on each other."""
    i, reaches = opening.fresh(), [NOUGHT]

    def moments(weight: Term, lows: list[Term], lasts: Lasts) -> Term:
        if len(lows) > 2:  # C(x, j) C(x, k) is the sum of C(j, t) C(j + k - t, j) C(x, j + k - t)
            (j, k, *others), t = lows, opening.fresh()
            both = minus(Term("+", j, k), t)
            times = Term("binomial", j, t) * Term("binomial", both, j)
            return counted(summed(times * moments(weight, [*others, both], {}), t, j), j)
        j, k = (*lows, NOUGHT, NOUGHT)[:2]
        if j in lasts and k in lasts and lasts[j].names.isdisjoint(map(str, lasts)):
            reaches.append(lasts[j])
            return Term(WEIGHED, weight, Term(x), j, k, i)
        t = opening.fresh()
        whole = counted(summed(Term(WEIGHED, weight, Term(x), j, k, t), t, k), k)
        return Term("if", whole, Term("==", i, NOUGHT), NOUGHT)

    def rule(factors: list[Term], lasts: Lasts) -> Term:
        fixed, lows, polys, weight = (list[Term]() for _ in range(4))
        for factor in factors:
            match factor:
                case Term("rf", (Term("-", (y,)), j)) if y is Term(x) and x not in j.names:
                    fixed += [number_term(-1) ** j, Term("factorial", j)]
                    lows.append(j)
                case Term("binomial", (y, j)) if y is Term(x) and x not in j.names:
                    lows.append(j)
                case _:
                    (weight if degree_in(factor, x) is None else polys).append(factor)
        if (degree := degree_in(poly := product_term(polys), x) or 0) > HIGHEST_DEGREE:
            raise NoRule("a polynomial has too high a degree")
        terms, values = [], [poly.substitute({x: Term(at)}) for at in range(degree + 1)]
        for order in range(degree + 1):  # Newton's formula
            own = [Term(order), *lows] if order else lows
            terms.append(values[0] * moments(product_term(weight), own, lasts))
            values = [minus(after, before) for before, after in zip(values, values[1:], strict=False)]
        return product_term([*fixed, sum_term(terms)])

    if first is not NOUGHT:
        body = counted(body.substitute({x: Term("+", Term(x), first)}), Term("abs", first))
    whole = spread(opening, [body], x, rule, {})
    return summed(whole, i, Term("max", *reaches) if reaches[1:] else NOUGHT)


def weight_of(reader: Sums, weight: Term, x: str, scope: Scope) -> tuple[Value, Value, Value]:
    """w(0), y and z, if w(x + 1) = w(x) (y + z x)/(x + 1) for all x >= 0."""
    inner, k = reader.over(Form(), Form())
    inner = replace(inner, rows=reader.with_rows(reader.row(k)))
    with throughout(str(k)):
        now, then = (inner.value(weight, scope | {x: at.value}) for at in (k, k + 1))
        start = reader.value(weight, scope | {x: ZERO})
        ratio = inner.factored(then * (k + 1).value / inner.nonzero(now))
    below = Value(1, {f: e for f, e in ratio.factors.items() if str(k) in factor_term(f).names})
    terms = grouped(as_poly(next(iter(below.factors), "")), [str(k)])
    y, z = (ratio / below * as_value(terms.get(each, {})) for each in ((), (str(k),)))
    if moves_with(y, k) or moves_with(z, k) or not is_null([ratio, -y, -z * k.value]):
        raise NoRule("an infinite sum is not of a polynomial times the Poisson or negative binomial weight")
    return start, y, z


def moves_with(value: Value, k: Form) -> bool:
    return any(str(k) in factor_term(factor).names for factor in value.factors)


def weighed(reader: Sums, weight: Term, x: Term, scope: Scope, j: Form, k: Form, i: Form) -> Value:
    start, y, z = weight_of(reader, weight, str(x), scope)
    if not (reader.holds(j) and reader.holds(k)):
        raise NoRule("a falling factorial of the variable of an infinite sum has a negative length")
    if z and any(reader.sign(each) <= 0 for each in (ONE - z, ONE + z)):
        raise Divergent("an infinite sum may diverge")
    reader.hints.assume("binomial_series")
    if not (reader.holds(j - i) and reader.holds(k - i)):
        return ZERO
    parts = [start, *(reader.reciprocal_gamma(each + 1) for each in (i, j - i, k - i))]
    if not z:
        return product([*parts, reader.exp(y), reader.power(y, j + k - i)])
    b = y / reader.nonzero(z)
    parts += [reader.rising(b, j), reader.rising(b, k), reader.nonzero(reader.rising(b, i)) ** -1]
    return product([*parts, reader.power(z, j + k - i), reader.real_power(ONE - z, -b - (j + k).value)])
