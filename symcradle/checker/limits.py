"""Limits, from leading terms. The variable is a point plus or minus SMALL, or it is plus or minus LARGE.

Let t be SMALL or 1/LARGE. A value has the order m and the coefficient c if it is t^m (c + o(1)) as t falls
to 0. If leading terms cancel then c may be 0, and such a value is no divisor.
"""

from contextlib import suppress
from fractions import Fraction
from math import ceil

from .constants import IMAGINARY, within
from .regions import LARGE, SMALL, Form, variable
from .signs import NoValue
from .sums import BOUND, Sums
from .terms import Term
from .values import (
    MINUS,
    ONE,
    ZERO,
    Atom,
    Factor,
    NoRule,
    Value,
    as_term,
    as_value,
    atom,
    factor_term,
    grouped,
    product,
    symbols_of,
    total,
)

INFINITY = atom("infinity", Term("oo()"))
DEEPEST_RULE = 8  # so often may l'Hôpital's rule be applied in a row
Leading = tuple[Form, Value]


def limit(near: Sums, value: Value) -> Value:
    """It may be plus or minus INFINITY."""
    order, coefficient = leading(near, value)
    if (sign := near.linear_sign(order)) >= 0:
        return ZERO if sign else coefficient
    if not (sign := near.sign(coefficient)):
        raise NoRule("the leading terms in a limit cancel")
    return INFINITY * Value(sign)


def finite(value: Value) -> Value:
    if value.factors == INFINITY.factors:
        raise NoRule("a part of it tends to infinity")
    return value


def is_moving(factor: Factor) -> bool:
    return not factor_term(factor).names.isdisjoint((SMALL, LARGE))


def has_sums(factor: Factor) -> bool:
    return "Sum" in factor_term(factor).names


def leading(near: Sums, value: Value, needed: int = 0, depth: int = 0) -> Leading:
    """The terms of a sum may have poles, so far as the other factors leave the order that is ``needed``."""
    order, parts = Form(), [Value(value.number)]
    for factor, exponent in sorted(
        value.factors.items(), key=lambda each: (has_sums(each[0]), each[1], str(factor_term(each[0])))
    ):
        own, coefficient = Form(), Value(1, {factor: 1})
        if is_moving(factor):
            left = ceil(needed - order.constant) if exponent == 1 and not order.slopes else 0
            own, coefficient = leading_of_factor(near, factor, left, depth)
            if exponent < 0:
                note_series(near, factor, own, coefficient)
                near.hints.generic.append(as_divisor(near, coefficient))
        order += own * exponent
        parts.append(coefficient**exponent)
    return order, product(parts)


def as_divisor(near: Sums, coefficient: Value) -> Value:
    try:
        return near.nonzero(coefficient)
    except NoValue:
        raise NoRule("the leading term of a divisor may be 0") from None


def note_series(near: Sums, factor: Factor, order: Form, coefficient: Value) -> None:
    """A series without negative terms is at least 1, and so is its limit."""
    if factor in near.positive:
        rest, times = leading(near, near.positive[factor] / Value(1, {factor: 1}))
        if not order + rest:
            near.note_positive(times * coefficient)


def leading_of_factor(near: Sums, factor: Factor, needed: int, depth: int) -> Leading:
    if isinstance(factor, Atom):
        return leading_of_atom(near, factor, min(needed, 0))
    if isinstance(factor, str):
        return Form() + (1 if factor == SMALL else -1), ONE
    terms = []
    for monomial, poly in sorted(grouped(dict(factor), set(filter(is_moving, symbols_of(factor)))).items()):
        order, coefficient = leading(near, as_value({monomial: 1}), needed)
        terms.append((order, coefficient * as_value(poly)))
    least = terms[0][0]
    for order, _ in terms:
        least = least if near.holds(order - least) else order
    first = total(coefficient for order, coefficient in terms if near.is_zero(order - least))
    if first or depth == DEEPEST_RULE or least.slopes or least.constant % 1:
        return least, first
    with suppress(NoRule):  # by l'Hôpital's rule, as the factor over t^least tends to 0
        t = small(near)
        order, coefficient = leading(near, slope(Value(1, {factor: 1}) / t**least.constant), 0, depth + 1)
        if not order.slopes and order.constant > -1:
            return least + order + 1, coefficient / (order + 1).value
    return least, first


def small(near: Sums) -> Value:
    return variable(SMALL).value if SMALL in near.variables else variable(LARGE).value ** -1


def slope(value: Value) -> Value:
    """The derivative with respect to t."""
    moving = ((Value(1, {f: 1}), f, e) for f, e in value.factors.items() if is_moving(f))
    return total(value / own * Value(e) * slope_of_factor(f) for own, f, e in moving)


def slope_of_factor(factor: Factor) -> Value:
    own = Value(1, {factor: 1})
    if not isinstance(factor, str):
        return total(slope(as_value({monomial: x})) for monomial, x in factor)
    if not isinstance(factor, Atom):
        return ONE if factor == SMALL else -(own**2)
    match factor.kind, factor.data:
        case "power", (base, monomial):
            return own * as_value({monomial: 1}) * slope(base) / base
        case "root" | "radical", radicand:
            return own * slope(radicand) / radicand / Value(factor.degree)
        case "exp_i" | "fine exp_i", _:
            return own * IMAGINARY * slope(within(factor) or ZERO)
    raise NoRule(f"the derivative of {factor[:60]} is not known")


def leading_of_atom(near: Sums, symbol: Atom, needed: int) -> Leading:
    match symbol.kind, symbol.data:
        case "gamma", z:
            order, coefficient = leading_of_gamma(near, z)
            near.hints.generic.append(coefficient**-1)
            return order, coefficient
        case "rf", (start, length, None):
            if times := (x := near.linear(start)).get((LARGE,)):
                return -length, near.power(Value(times), length)
            (top, above), (bottom, below) = leading_of_gamma(near, x + length), leading_of_gamma(near, x)
            return top - bottom, above / below
        case "power", (base, monomial):
            order, coefficient = leading(near, base)
            if not order or (len(monomial) == 1 and monomial[0].isidentifier() and not order.slopes):
                power = near.power(as_divisor(near, coefficient), {monomial: 1})
                return variable(monomial[0]) * order.constant, power
        case "root" | "radical", radicand:
            order, coefficient = leading(near, radicand)
            return order * Fraction(1, symbol.degree), near.root(coefficient, symbol.degree)
        case "exp_i" | "fine exp_i", _:
            return Form(), near.exp_i(finite(limit(near, within(symbol) or ZERO)))
        case "sum", (Value() as term, k, last) if str(k) == BOUND[near.depth]:
            summand = near.summand(as_term(term / small(near) ** needed))
            found = near.fold("Sum", lambda inner, at: finite(limit(inner, summand(inner, at))), last)
            return Form() + needed, found
    raise NoRule(f"the leading term of {symbol[:60]} is not known")


def leading_of_gamma(near: Sums, z: Form) -> Leading:
    """Near -m, Γ has the residue (-1)^m/m!."""
    if (LARGE,) in z:
        raise NoRule("the argument of a gamma function tends to infinity")
    point = z.at(SMALL, Form())
    if not near.integral(point) or near.holds(point - 1):
        return Form(), near.gamma_function(point)
    return Form() - 1, near.power(MINUS, point) / near.gamma_function(-point + 1) / Value(z[SMALL,])
