"""A SymPy expression as a tree, just as SymPy holds it."""

from fractions import Fraction
from functools import lru_cache

import sympy
from sympy import AppliedPredicate, Basic, Contains, Expr, Max, Piecewise, Product, S, Sum, Tuple
from sympy.core.function import AppliedUndef

from symcradle.errors import InputError
from symcradle.language import held
from symcradle.language.classical import POLYNOMIALS
from symcradle.language.functions import FUNCTIONS
from symcradle.language.symbolic import name_of
from symcradle.language.tree import (
    ALWAYS,
    BASIC,
    EULER,
    IMAGINARY,
    INFINITY,
    NEVER,
    ONE,
    PI,
    ZERO,
    Add,
    Call,
    Cases,
    Compare,
    Derivative,
    Integral,
    Is,
    Letter,
    Limit,
    Logic,
    Mul,
    Name,
    Node,
    Number,
    Relation,
    Series,
    SumOrProduct,
    power,
    substituted,
)
from symcradle.notation import Quantity
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import brief
from symcradle.qseries import qhyper

_CONSTANTS = {S.ImaginaryUnit: IMAGINARY, S.Exp1: EULER, S.Infinity: INFINITY, S.NegativeInfinity: -INFINITY}
_SIGNS: dict[str, Relation] = {
    "positive": ">",
    "nonnegative": ">=",
    "negative": "<",
    "nonpositive": "<=",
    "nonzero": "!=",
}


@lru_cache(maxsize=20_000, typed=True)
def tree_of(value: Basic) -> Node:
    """
    >>> tree_of(sympy.Symbol("x") ** 2)
    Pow(base=Name(name='x'), exponent=Number(value=Fraction(2, 1)))
    """
    if value.is_Rational:
        return Number(Fraction(value.p, value.q))
    if value.is_Symbol:
        return Name(name_of(value))
    if value in (S.Pi, S.true, S.false):
        return PI if value is S.Pi else ALWAYS if value is S.true else NEVER
    if value in _CONSTANTS:
        return _CONSTANTS[value]
    if isinstance(value, sympy.Integral | sympy.Limit | sympy.Derivative | sympy.Subs):
        return _calculus(value)
    if isinstance(value, Quantity):
        rows = value.index if isinstance(value.index, Tuple) else ((value.index,), ())
        return Letter(value.args[0].name, _trees(*rows[0]), _trees(*rows[1]), _trees(*value.arguments))
    if isinstance(value, TerminatingSeries):
        last = None if value.last is S.Infinity else tree_of(value.last)
        base = tree_of(value.base) if isinstance(value, qhyper) else None
        return Series(_trees(*value.upper), _trees(*value.lower), tree_of(value.argument), last, base)
    if isinstance(value, sympy.hyper):
        return Series(_trees(*value.ap), _trees(*value.bq), tree_of(value.argument))
    if isinstance(value, Piecewise):
        return Cases(*(_trees(*column) for column in zip(*value.args, strict=True)))
    if isinstance(value, Sum | Product):
        node = tree_of(value.function)
        for k, first, last in value.limits:
            node = _ranged(isinstance(value, Sum), Name(name_of(k)), first, last, node)
        return node
    if isinstance(value, AppliedPredicate | Contains):
        return _property(value)
    if isinstance(value, sympy.Not | sympy.ITE | sympy.Xor | sympy.Implies):
        return tree_of(value.to_nnf(simplify=False))
    return _applied(value, _trees(*value.args))


def _ranged(is_sum: bool, k: Name, first: Expr, last: Expr, term: Node) -> Node:
    """A range that runs backwards is empty."""
    if isinstance(last, Max) and first - 1 in last.args:
        last = Max(*(each for each in last.args if each != first - 1))
    return SumOrProduct("Sum" if is_sum else "Product", k, tree_of(first), tree_of(last), term)


def _calculus(value: Basic) -> Node:
    node = tree_of(value.args[0])
    if isinstance(value, sympy.Limit):
        _, x, point, side = value.args
        is_one_sided = str(side) != "+-" and not point.is_infinite
        return Limit(Name(name_of(x)), tree_of(point), node, str(side) if is_one_sided else "")
    if isinstance(value, sympy.Subs):
        return substituted(node, dict(zip(map(name_of, value.variables), _trees(*value.point), strict=True)))
    for x, *rest in value.args[1:]:
        if not x.is_Symbol or (isinstance(value, sympy.Integral) and len(rest) != 2):
            raise InputError(f"{brief(value)} needs a symbol for its variable, and an integral its two ends")
        variable, outer = Name(name_of(x)), _trees(*rest)
        if isinstance(value, sympy.Integral):
            node = Integral(variable, outer[0], outer[1], node)
        else:
            node = Derivative(variable, outer[0], variable, node)
    return node


def _property(said: AppliedPredicate | Contains) -> Node:
    """Q.even(n), Q.positive(x), or that something lies in the integers or in an interval."""
    if isinstance(said, Contains):
        subject, where = said.args
        return (
            Is(tree_of(subject), "integer") if where is S.Integers else tree_of(where.as_relational(subject))
        )
    word, subject = str(said.function.name), tree_of(said.arguments[0])
    if word in _SIGNS:
        return Compare(subject, _SIGNS[word], ZERO)
    if word not in ("odd", "even", "integer", "real"):
        raise InputError(f"{brief(said)} cannot be assumed; give a sign, a parity, Q.integer or Q.real")
    return Is(subject, word)  # type: ignore[arg-type]


def _trees(*values: Basic) -> tuple[Node, ...]:
    return tuple(map(tree_of, values))


def _applied(value: Basic, parts: tuple[Node, ...]) -> Node:
    name = type(value).__name__
    if value.is_Add or value.is_Mul:
        return Add(parts) if value.is_Add else Mul(parts)
    if value.is_Pow or isinstance(value, held.power):
        return power(*parts)
    if value.is_Relational:
        return Compare(parts[0], "=" if value.rel_op == "==" else value.rel_op, parts[1])
    if isinstance(value, sympy.And | sympy.Or):
        return Logic("and" if name == "And" else "or", parts)
    if BASIC.get(name) == len(parts):
        return Call(name, parts)
    if name in POLYNOMIALS and not isinstance(value, AppliedUndef):
        return Letter(name, parts[:1], parts[1:-1], parts[-1:])
    if isinstance(value, AppliedUndef):
        return Letter(name, arguments=parts)
    if isinstance(value, sympy.RisingFactorial):
        return Call("rf", parts)
    if name in held.FUNCTIONS and (name != "KroneckerDelta" or len(parts) == 2):
        return Call(name, parts)
    match name, parts:
        case "Id", (x,):
            return x
        case "FallingFactorial", (x, k):
            return Call("rf", (x - k + ONE, k))
        case _, (x,) if name in FUNCTIONS and FUNCTIONS[name].arity == 1:
            shorthand = FUNCTIONS[name].shorthand
            return shorthand(x) if shorthand else Call(name, parts)
    raise InputError(f"{brief(value)} is not a kind of expression that can be checked")
