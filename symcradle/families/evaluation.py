"""The value of a tree at one point, straight from the meaning of each node."""

import operator
from collections.abc import Callable, Mapping

import sympy
from sympy import Expr, Rational, S

from symcradle.errors import InputError
from symcradle.language import arithmetic, tree
from symcradle.language.tree import Node
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief
from symcradle.qseries import FUNCTIONS as BASIC
from symcradle.qseries import stop_of
from symcradle.runtime.limits import require_within

Point = Mapping[str, Expr]
_RELATIONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_FUNCTIONS: dict[str, Callable[..., Expr]] = {
    "pi": lambda: S.Pi,
    "root": sympy.sqrt,
    "factorial": arithmetic.bounded_factorial,
    "gamma": arithmetic.bounded_gamma,
}


class NoValue(InputError):
    """The message says why, and its catcher says where."""


def value(node: Node, at: Point) -> Expr:
    """Only the case that applies is evaluated, and 0/0 has no value.

    >>> value(tree.Call("rf", (tree.Name("x"), tree.number(3))), {"x": S(2)})
    24
    """
    match node:
        case tree.Number():
            return Rational(node.value.numerator, node.value.denominator)
        case tree.Name():
            return at[node.name]
        case tree.Add():
            return sympy.Add(*(value(each, at) for each in node.terms))
        case tree.Mul():
            return sympy.Mul(*(value(each, at) for each in node.factors))
        case tree.Pow(base=tree.Call() as base) if tree.is_reciprocal_gamma(node) and _is_pole(base, at):
            return S.Zero
        case tree.Pow():
            return _power(value(node.base, at), value(node.exponent, at))
        case tree.Call():
            return _call(node.function, [value(each, at) for each in node.arguments])
        case tree.Big():
            first, last = (_integer(value(end, at)) for end in (node.first, node.last))
            terms = [value(node.term, {**at, node.variable.name: S(k)}) for k in _range(first, last + 1)]
            return sympy.Add(*terms) if node.operator == "Sum" else sympy.Mul(*terms)
        case tree.Series():
            return _series(node, at)
        case tree.Within() if all(holds(each, at) for each in node.conditions):
            return value(node.value, at)
        case tree.Within():
            raise NoValue(node.rule)
        case tree.Cases():
            for each, condition in zip(node.values, node.conditions, strict=True):
                if holds(condition, at):
                    return value(each, at)
    raise NoValue("no case applies")


def holds(condition: Node, at: Point) -> bool:
    match condition:
        case tree.Compare():
            return _RELATIONS[condition.relation](sign(value(condition.left - condition.right, at)) or 0, 0)
        case tree.Logic():
            return (all if condition.operator == "and" else any)(holds(x, at) for x in condition.conditions)
        case tree.Is(word=word) if word != "real":
            subject = value(condition.subject, at)
            return subject.is_Integer and word != ("even" if subject.p % 2 else "odd")
    return True


def _integer(number: Expr) -> int:
    if not number.is_Integer:
        raise NoValue(f"{brief(number)} is not an integer")
    return int(number)


def _range(first: int, end: int) -> range:
    require_within(
        "exact_n", (end - first) // 2, f"half the length of a product or sum of {end - first} terms"
    )
    return range(first, end)


def _is_pole(call: tree.Call, at: Point) -> bool:
    z = value(call.arguments[0], at) + int(call.function == "factorial")
    return z.is_Integer and z.p <= 0


def _power(base: Expr, exponent: Expr) -> Expr:
    if exponent.is_negative and sign(base) == 0:
        raise NoValue("it divides by zero")
    if not exponent.is_Integer and sign(base) == -1:
        raise NoValue("it has the root of a negative number")
    is_small = exponent.is_Integer and abs(exponent.p) < 3
    return base**exponent if is_small else arithmetic.power(base, exponent)


def _running(factor: Callable[[int], Expr], count: int) -> Expr:
    """The product from 0 to count - 1, which for a negative count is a reciprocal."""
    found = sympy.Mul(*map(factor, _range(min(count, 0), max(count, 0))))
    return found if count >= 0 else _power(found, S.NegativeOne)


def _call(name: str, values: list[Expr]) -> Expr:
    match name, values:
        case "rf", [x, count]:
            return _running(lambda k: x + k, _integer(count))
        case "qrf", [x, q, count]:
            return _running(lambda k: 1 - x * _power(q, S(k)), _integer(count))
        case "qbinomial" | "qnumber" | "qfactorial", [*counts, _]:
            _range(0, max(abs(_integer(each)) for each in counts))
        case "binomial", [x, count] if x.is_Integer or _integer(count) < 0:
            return arithmetic.choose(x, count) if _integer(count) >= 0 else S.Zero
        case "binomial", [x, count]:
            return _running(lambda k: (x - k) / (k + 1), int(count))
        case "Mod", [_, S.Zero]:
            raise NoValue("it divides by zero")
    found = (_FUNCTIONS.get(name) or BASIC.get(name) or getattr(sympy, name))(*values)
    found = found.doit() if name in BASIC else found
    if found.has(S.ComplexInfinity):
        raise NoValue("it has the factorial of a negative integer")
    return found


def _series(node: tree.Series, at: Point) -> Expr:
    upper, lower = ([value(each, at) for each in row] for row in (node.upper, node.lower))
    q, z = None if node.base is None else value(node.base, at), value(node.argument, at)
    stops = (
        [-x if x.is_Integer and x <= 0 else None for x in upper]
        if q is None
        else [stop_of(x, q) for x in upper]
    )
    ends = [_integer(value(node.last, at))] if node.last else [int(x) for x in stops if x is not None]
    if min(ends, default=-1) < 0:
        raise NoValue("it has a series that does not end")
    terms = [S.One]
    for k in _range(0, min(ends)):
        rows = (upper, (*lower, S.One if q is None else q))
        above, below = (sympy.Mul(*(x + k if q is None else 1 - x * q**k for x in row)) for row in rows)
        extra = 1 if q is None else (-(q**k)) ** (len(lower) + 1 - len(upper))
        terms.append(terms[-1] * z * extra * above * _power(below, S.NegativeOne))
    return sympy.Add(*terms)
