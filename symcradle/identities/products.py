"""The normal form of products: Pochhammer symbols, binomials, powers, roots, and division by any of them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from symcradle.language import tree
from symcradle.language.linear_forms import Form
from symcradle.language.tree import Big, Call, Node, Pow, Reference, is_reciprocal_gamma
from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.hypergeometric import (
    ONE,
    factored,
    gamma_quotient,
    half_turns,
    power,
    reduced,
    rising,
    shifted_product,
)
from symcradle.summation.linear import Linear
from symcradle.summation.regions import NotReal, OutOfReach, Split, Undefined
from symcradle.summation.terms import Atom, Value, fraction
from symcradle.summation.zeilberger import FEW

if TYPE_CHECKING:
    from symcradle.identities.normal_form import Scope


def pochhammer(scope: "Scope", node: Call) -> Value:
    """(x)_k, which for k < 0 is 1/(x + k)_{-k}."""
    x, k = node.arguments
    length = scope.integer(k)
    if (start := scope.value(x).linear) is None:
        return _short_product(scope, node, scope.value(x), length)
    if start.is_real and not _never_zero(scope, start, length) and not scope.region.holds(length):
        _provided(scope, tree.ONE / node)
    return rising_on(scope, start, length)


def rising_on(scope: "Scope", x: Linear, length: Linear) -> Value:
    space, region = scope.space, scope.region
    if (not length.terms and 0 <= length.constant <= FEW) or not region.integral(x).is_integer:
        return rising(space, x, length)
    if region.holds(x - 1):
        if not region.holds(x + length - 1):
            raise Undefined("divides by zero")
        return rising(space, x, length)
    if region.holds(-x - length):
        return half_turns(space, length) * rising(space, ONE - x - length, length)
    return space.zero


def choose(scope: "Scope", node: Call) -> Value:
    """x (x - 1) ... (x - k + 1)/k! for any x, and 0 for k < 0."""
    top, k = scope.value(node.arguments[0]), scope.integer(node.arguments[1])
    if not scope.region.holds(k):
        return scope.space.zero
    first = top - scope.space.value(k - 1)
    above = (
        _short_product(scope, node, first, k) if first.linear is None else rising_on(scope, first.linear, k)
    )
    return above / rising(scope.space, ONE, k)


def gamma_function(scope: "Scope", node: Call, is_divisor: bool = False) -> Value:
    """As a divisor it may have poles, and the answer is then 0."""
    space = scope.space
    z = scope.region.integral(scope.linear(node.arguments[0]) + int(node.function == "factorial"))
    if z.is_integer and not scope.region.holds(z - 1):
        if is_divisor:
            return space.zero
        raise Undefined("has the factorial of a negative integer")
    if (
        z.is_real
        and not is_divisor
        and scope.unsplit.region.bounds(z)[0] < 0
        and not scope.unsplit.never_integer(z)
    ):
        _provided(scope, tree.ONE / node)
    x = reduced(z)
    if x == Linear.of(constant=Fraction(1, 2)):
        return gamma_quotient(space, z) * scope.facts.root(space.value(Linear.variable(-1)))
    unit = space.one if x == ONE else space.atom(Atom("gamma", x, frozenset(x.slots), x))
    return gamma_quotient(space, z) * unit


def raised(scope: "Scope", node: Pow) -> Value:
    base, exponent = node.base, node.exponent
    if scope.value(exponent).linear is None:
        return _tower(scope, base, exponent)
    form = scope.region.integral(scope.linear(exponent))
    if isinstance(base, Call) and is_reciprocal_gamma(node):
        found = gamma_function(scope, base, is_divisor=True)
        return found and found ** int(form.constant)
    if form.is_real or form.constant.denominator > 2:
        raise OutOfReach(f"the exponent {scope.brief(exponent)} is neither an integer nor half of one")
    value = scope.value(base)
    if form.constant.denominator == 2:
        value, form = value and _root(scope, base), form * 2
        if form.terms:
            return value * _power(scope, scope.value(base), (form - 1) / 2, base)
    if not form.terms:
        if form.constant < 0:
            require_divisor(scope, base)
        return value ** int(form.constant)
    return _power(scope, value, form, base) if value.rational is not None else _tower(scope, base, exponent)


def _tower(scope: "Scope", base: Node, exponent: Node) -> Value:
    """A power whose exponent is a polynomial in the indices, as in (x^n)^k or (-1)^{n(n - 1)/2}."""
    space, value, count = scope.space, scope.value(base), scope.value(exponent).rational
    if count is None or not count.den.is_one() or min(space.slots(count.num), default=0) < 0:
        raise OutOfReach(f"the exponent {scope.brief(exponent)} is not a polynomial in the indices")
    terms = [(space.context.from_dict({powers: 1}), fraction(k)) for powers, k in count.num.terms()]
    for monomial, k in terms:
        if k.denominator > 1 and (monomial.is_one() or k.denominator > 4):
            raise OutOfReach(f"the exponent {scope.brief(exponent)} is not always an integer")
        if k.denominator > 1:
            raise Split(Linear.variable(space.slots(monomial)[-1]), k.denominator)
    if value.rational is None and isinstance(base, tree.Mul):
        return scope.value(tree.Mul(tuple(Pow(factor, exponent) for factor in base.factors)))
    if value.rational is None and isinstance(base, Pow) and not is_reciprocal_gamma(base):
        scope.integer(base.exponent)
        return scope.value(Pow(base.base, base.exponent * exponent))
    if not value.rational:
        raise OutOfReach(f"a power of {scope.brief(base)} is not a hypergeometric term")
    require_divisor(scope, base)
    sign, factors = factored(space, value.rational)
    total = space.one
    for monomial, k in terms:
        slots = space.slots(monomial)
        if (form := space.linear(monomial)) is not None:
            total *= power(space, value.rational, form * k)
            continue
        if sign < 0 and k % 2 and len(slots) > 1:
            raise Split(Linear.variable(slots[-1]), 2)
        total *= half_turns(space, Linear.variable(slots[0]) * k * (sign < 0))
        for factor, times in factors:
            atom = Atom(
                "tower",
                (str(factor), str(monomial)),
                frozenset((*slots, *space.slots(factor))),
                (factor, monomial),
            )
            total *= space.atom(atom, int(k) * times)
    return total


def _power(scope: "Scope", value: Value, exponent: Linear, base: Node) -> Value:
    if not value:
        if scope.region.sign(exponent) < 0:
            raise Undefined("divides by zero")
        return scope.space.value(int(scope.region.is_zero(exponent)))
    if (fraction := value.rational) is None:
        raise OutOfReach(f"a power of {scope.brief(base)} is not a hypergeometric term")
    scope.facts.require_nonzero(fraction.num)
    if scope.region.bounds(exponent)[0] < 0 and not scope.unsplit.never_zero(fraction.num):
        _provided(scope, base)
    return power(scope.space, fraction, exponent)


def absolute(scope: "Scope", node: Node) -> Value:
    rest = scope.space.one
    if not scope.value(node):
        return scope.space.zero
    for inner, factor, times in leaves(scope, node):
        if times % 2 and not _is_positive_sum(inner, factor):
            rest *= inner.value(factor)
    return scope.value(node) * scope.facts.sign(one_term(rest))


def product(scope: "Scope", node: Big) -> Value:
    total = scope.space.one
    for factor, slot, last in scope.pieces(node, type(scope).value):
        total *= factor if last is None or not factor else _running_product(scope, factor, slot, last + 1)
    return total


def _running_product(scope: "Scope", factor: Value, slot: int, count: Linear) -> Value:
    """The product of a factor as its variable runs from 0 to count - 1."""
    space = scope.space
    monomial, coefficient = factor.term
    sign, parts = factored(space, coefficient)
    total = half_turns(space, count) if sign < 0 else space.one
    for atom, _ in monomial:
        if atom.kind != "root":
            raise OutOfReach("the factors of a product are not rational")
        total *= scope.facts.root(_running_product(scope, atom.data, slot, count))
    for poly, times in parts:
        form = space.linear(poly)
        if slot not in space.slots(poly):
            scope.facts.require_nonzero(poly)
            total *= power(space, RatFunc(poly), count) ** times
        elif form is not None:
            start = form / form[slot] - Linear.variable(slot)
            found = rising_on(scope, start, count) * power(space, RatFunc(space.poly(form[slot])), count)
            if times < 0:
                scope.facts.require_invertible(found)
            total *= found**times
        else:
            raise OutOfReach("the factors of a product are not linear in its index")
    return total


def require_divisor(scope: "Scope", node: Node) -> None:
    """Show that an expression is nowhere zero, and note it if that may fail for some parameter values."""
    for factor in node.factors if isinstance(node, tree.Mul) else (node,):
        if not _nonzero(scope, factor):
            _provided(scope, factor)


def one_term(value: Value) -> Value:
    """The same value, after splitting by parity if powers of -1 keep its terms apart."""
    if len(value.terms) > 1 and (signs := [min(atom.slots) for atom in value.atoms if atom.kind == "sign"]):
        raise Split(Linear.variable(max(signs)), 2)
    return value


def _provided(scope: "Scope", divisor: Node) -> None:
    if scope.written is not None:
        scope.shared.provisos.add(tree.substituted(divisor, scope.written))


def leaves(scope: "Scope", node: Node, times: int = 1) -> Iterator[tuple["Scope", Node, int]]:
    """An expression as a product of integer powers, looking inside letters and cases."""
    scope, node = scope.opened(node)
    if isinstance(node, tree.Mul):
        for factor in node.factors:
            yield from leaves(scope, factor, times)
    elif (
        isinstance(node, Pow)
        and (exponent := Form.of(node.exponent)).is_integral
        and exponent.value
        and not is_reciprocal_gamma(node)
    ):
        yield from leaves(scope, node.base, times * int(exponent.constant))
    else:
        yield scope, node, times


def _nonzero(scope: "Scope", node: Node) -> bool:
    """Show that an expression is nowhere zero for generic parameters. True if it is so for all of them."""
    if node not in scope.nonzero:
        if not scope.value(node):
            raise Undefined("divides by zero")
        found = [_nonzero_leaf(inner, factor) or times < 0 for inner, factor, times in leaves(scope, node)]
        scope.nonzero[node] = all(found)
    return scope.nonzero[node]


def _nonzero_leaf(scope: "Scope", node: Node) -> bool:
    if isinstance(node, Big) and node.operator == "Product":
        pieces = list(scope.pieces(node, _nonzero))  # every piece has to be shown non-zero
        return all(sure for sure, _, _ in pieces)
    if _is_positive_sum(scope, node):
        return True
    if not (value := scope.value(node)):
        raise Undefined("divides by zero")
    function = node.function if isinstance(node, Call) else ""
    if is_reciprocal_gamma(node):
        return not any(slot < 0 for slot in value.slots)
    if function == "Abs" or (isinstance(node, Pow) and scope.value(node.base)):
        return _nonzero(scope, node.parts[0])
    if function in ("factorial", "gamma"):
        return True
    scope.facts.require_invertible(one_term(value))
    if function in ("rf", "binomial") and (x := scope.value(node.parts[0]).linear) is not None:
        k = scope.integer(node.parts[1])
        return not x.is_real or _never_zero(scope, x - k + 1 if function == "binomial" else x, k)
    monomial, coefficient = value.above.term
    is_plain = all(min(atom.slots, default=0) >= 0 for atom, _ in monomial)
    return is_plain and scope.unsplit.never_zero(coefficient.num)


def _never_zero(scope: "Scope", x: Linear, length: Linear) -> bool:
    """Whether (x)_length is finite and not zero for all parameters."""
    lows, highs = zip(*map(scope.unsplit.region.bounds, (x, x + length)), strict=True)
    return min(lows) >= 0 or max(highs) <= 1 or length == Linear.of() or scope.unsplit.never_integer(x)


def _is_positive_sum(scope: "Scope", node: Node) -> bool:
    """Whether this is a sum whose first term is 1 and whose other terms are not negative, as in F_i."""
    if not isinstance(node, Big) or node.operator != "Sum":
        return False
    values = [scope.value(tree.Name(name)) for name in sorted(node.names)]
    if node.find(Reference):  # a letter may depend on others without naming them
        values += (*scope.names.values(), *scope.outer.values())
    key = (node, scope.region, *(each.key for each in values))
    if key not in scope.shared.positive:
        scope.shared.positive[key] = _has_positive_terms(scope, node)
    return scope.shared.positive[key]


def _has_positive_terms(scope: "Scope", node: Big) -> bool:
    with suppress(OutOfReach):
        first = replace(node, last=node.first)
        if scope.value(first).linear == ONE and scope.region.holds(scope.integer(node.last - node.first)):
            signs = scope.pieces(node, lambda inner, term: inner.facts.sign(inner.value(term)).linear)
            return all(sign in (ONE, Linear.of()) for sign, _, _ in signs)
    return False


def _root(scope: "Scope", node: Node) -> Value:
    outside, inside = scope.space.one, scope.space.one
    for inner, factor, times in leaves(scope, node):
        if times % 2 == 0 and _is_positive_sum(inner, factor):
            outside *= inner.value(factor) ** (times // 2)
        else:
            inside *= inner.value(factor) ** times
    return outside * scope.facts.root(one_term(inside))


def either_root(scope: "Scope", node: Node) -> Value:
    """A square root whose sign does not matter, so that of x^2 is x."""
    outside, inside = scope.space.one, scope.space.one
    for inner, factor, times in leaves(scope, node) if scope.value(node) else ():
        outside *= inner.value(factor) ** (times // 2)
        inside *= inner.value(factor) ** (times % 2)
    try:
        return scope.value(node) and outside * scope.facts.root(one_term(inside))
    except NotReal:
        raise OutOfReach("a square root is not real") from None


def _short_product(scope: "Scope", node: Node, start: Value, length: Linear) -> Value:
    if length.terms or length.constant < 0 or start.rational is None:
        raise OutOfReach(f"{scope.brief(node)} has an argument that is not linear")
    return scope.space.value(shifted_product(scope.space, start.rational, int(length.constant)))
