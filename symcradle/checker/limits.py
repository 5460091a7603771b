"""Limits, from leading terms. The variable is a point plus or minus SMALL, or it is plus or minus LARGE.

Let t be SMALL or 1/LARGE. A value has the order m and the coefficient c if it is t^m (c + o(1)) as t falls
to 0. If leading terms cancel then c may be 0, and such a value is no divisor.
"""

from contextlib import suppress
from fractions import Fraction
from math import ceil

from .constants import IMAGINARY, within
from .regions import LARGE, SMALL, Form, Undecided, variable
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
    as_poly,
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
VERY_SMALL = 100  # the order that exp(-1/t) is given; log t has the order -1/100; both have the coefficient 0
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


def is_kind(factor: Factor, *kinds: str) -> bool:
    return isinstance(factor, Atom) and factor.kind in kinds


def with_symbols(value: Value, new: dict[str, Value]) -> Value:
    """With values in place of symbols. They may be 0 only if no divisor holds them."""

    def changed(factor: Factor) -> Value:
        if new.keys().isdisjoint(symbols_of(factor)):
            return Value(1, {factor: 1})
        terms = as_poly(factor).items()
        return total(product([Value(x), *(new.get(y, Value(1, {y: 1})) for y in m)]) for m, x in terms)

    return product([Value(value.number), *(changed(factor) ** e for factor, e in value.factors.items())])


def with_tame_logs(near: Sums, value: Value) -> Value:
    """Each log f is m log t + log(f/t^m), where f has the order m. The latter is a symbol with a limit."""
    t, new = small(near), dict[str, Value]()
    for symbol in sorted({x for f in value.factors for x in symbols_of(f) if isinstance(x, Atom)}):
        if symbol.kind == "log" and is_moving(symbol) and symbol not in near.log(t).factors:
            order, _ = leading(near, symbol.data)
            if order and not order.slopes:
                rest = symbol.data / near.power(t, order)
                new[symbol] = near.log(t) * order.value + atom("log", Term("log", as_term(rest)), rest)
    return with_symbols(value, new) if new else value


def stirling(near: Sums, z: Form) -> Value:
    """It differs from log Γ(z) by o(1)."""
    if z[LARGE,] < 0:
        raise NoRule("the argument of a gamma function tends to minus infinity")
    near.hints.assume("stirling_formula")
    half = Value(Fraction(1, 2))
    return (z.value - half) * near.log(z.value) - z.value + half * near.log(Value(2, {"pi": 1}))


def leading_of_exp(near: Sums, exponent: Value, depth: int) -> Leading:
    """The exponent is m log t, plus something that has a limit or falls like a power of 1/t."""
    if not exponent:
        return Form(), ONE
    exponent, log_t = with_tame_logs(near, exponent), near.log(small(near))
    (symbol,) = log_t.factors
    if any(symbol in symbols_of(f) for f, e in exponent.factors.items() if e < 0):
        raise NoRule("an exponent is divided by a logarithm")
    order = (exponent - with_symbols(exponent, {symbol: ZERO})) / log_t
    order = ZERO if any(map(is_moving, order.factors)) else order
    growth, first = leading(near, exponent - order * log_t, None, depth)
    if (sign := near.linear_sign(growth)) >= 0:
        return near.linear(order), ONE if sign else near.exp(first)
    if near.sign(first) >= 0:
        raise NoRule("an exponential may grow without bound")
    return Form() + VERY_SMALL, ZERO


def leading(near: Sums, value: Value, needed: Form | None = None, depth: int = 0) -> Leading:
    """The terms of a sum may have poles, so far as the other factors leave the order that is ``needed``."""
    exps = {f: e for f, e in value.factors.items() if is_kind(f, "exp", "fine exp") and is_moving(f)}
    gammas = {f: e for f, e in value.factors.items() if is_kind(f, "gamma") and (LARGE,) in f.data}
    logs = [f.data * Value(e) for f, e in exps.items()]
    logs += [stirling(near, f.data) * Value(e) for f, e in gammas.items()]
    order, first = leading_of_exp(near, total(logs), depth)
    value, parts = value / Value(1, exps | gammas), [Value(value.number), first]
    for factor, exponent in sorted(
        value.factors.items(), key=lambda each: (has_sums(each[0]), each[1], str(factor_term(each[0])))
    ):
        own, coefficient = Form(), Value(1, {factor: 1})
        if is_moving(factor):
            left = (needed or Form()) - order if exponent == 1 else Form()
            left = left if left.slopes else Form() + ceil(left.constant)
            own, coefficient = leading_of_factor(near, factor, left, depth)
            if exponent < 0:
                note_series(near, factor, own, coefficient)
                near.hints.generic.append(as_divisor(near, coefficient))
        order += own * exponent
        parts.append(coefficient**exponent)
    return order, without_squared_roots(near, product(parts))


def without_squared_roots(near: Sums, value: Value) -> Value:
    """The square of i^k is (-1)^k, and that of sqrt(x)^k is x^k."""
    for factor, exponent in value.factors.items():
        if is_kind(factor, "power") and not is_moving(factor):
            base, monomial = factor.data
            if any(isinstance(x, Atom) and x.degree == 2 for x in base.factors) and (pairs := exponent // 2):
                value *= near.power(base**2, {monomial: pairs}) / Value(1, {factor: 2 * pairs})
    return value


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


def leading_of_factor(near: Sums, factor: Factor, needed: Form, depth: int) -> Leading:
    if (tame := with_tame_logs(near, Value(1, {factor: 1}))).key != Value(1, {factor: 1}).key:
        return leading(near, tame, needed, depth)
    if isinstance(factor, Atom):
        return leading_of_atom(near, factor, needed if needed.slopes or needed.constant < 0 else Form())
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
        order, coefficient = leading(near, slope(Value(1, {factor: 1}) / t**least.constant), None, depth + 1)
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
        case "exp" | "fine exp", exponent:
            return own * slope(exponent)
        case "log", x:
            return slope(x) / x
        case "exp_i" | "fine exp_i", _:
            return own * IMAGINARY * slope(within(factor) or ZERO)
    raise NoRule(f"the derivative of {factor[:60]} is not known")


def leading_of_atom(near: Sums, symbol: Atom, needed: Form) -> Leading:
    match symbol.kind, symbol.data:
        case "gamma", z:
            order, coefficient = leading_of_gamma(near, z)
            near.hints.generic.append(coefficient**-1)
            return order, coefficient
        case "rf", (start, length, q) if near.form(start) is None or q:
            if q and any(map(is_moving, q.factors)):
                raise NoRule("the base of a q-symbol tends to 0 or to infinity")
            order, coefficient = leading(near, start)
            if (sign := near.linear_sign(order)) >= 0:
                return Form(), near.rising(ZERO if sign else coefficient, length, q)
            if not order.slopes:
                near.hints.generic.append(as_divisor(near, coefficient))
                first = near.reflection(coefficient, length, q) if q else near.power(coefficient, length)
                return length * order.constant, first
        case "qrf", (start, length, q):
            return leading_of_q_symbol(near, start, length, q)
        case "log", x:
            order, coefficient = leading(near, x)
            near.hints.generic.append(as_divisor(near, coefficient))
            if order:
                return Form() - Fraction(1, VERY_SMALL), ZERO
            return leading(near, x - ONE) if coefficient.key == ONE.key else (Form(), near.log(coefficient))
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
            summand = near.summand(as_term(term / near.real_power(small(near), needed.value)))
            found = near.fold("Sum", lambda inner, at: finite(limit(inner, summand(inner, at))), last)
            return needed, found
    raise NoRule(f"the leading term of {symbol[:60]} is not known")


def leading_of_q_symbol(near: Sums, start: Value, length: Form, q: Value) -> Leading:
    """Its factors have one order, and their coefficients are a linear function of their place."""
    j = variable("_j")
    try:
        order, first = leading(near, ONE - near.moved(start, j, q))
    except Undecided as question:
        if "_j" not in question.form.slopes:
            raise
        raise NoRule("the factors of a q-symbol have different orders") from None
    own = Value(1, {f: e for f, e in first.factors.items() if "_j" in factor_term(f).names})
    form = near.form(own)
    if order.slopes or form is None:
        raise NoRule("the leading term of a q-symbol is not known")
    if slope := form.get(("_j",)):
        rest = near.power(first / own * Value(slope), length)
        return length * order.constant, rest * near.rising((form / slope - j).value, length)
    return length * order.constant, near.power(first, length)


def leading_of_gamma(near: Sums, z: Form) -> Leading:
    """Near -m, Γ has the residue (-1)^m/m!."""
    point = z.at(SMALL, Form())
    if not near.integral(point) or near.holds(point - 1):
        return Form(), near.gamma_function(point)
    return Form() - 1, near.power(MINUS, point) / near.gamma_function(-point + 1) / Value(z[SMALL,])
