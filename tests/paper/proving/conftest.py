"""A plain evaluator of the theorems' formulas, which shares no arithmetic with the checker."""

import operator
from math import prod

import pytest
import sympy
from sympy import Rational, S

from symcradle.checker.terms import parse
from symcradle.paper.proving.theorems import definition


def rf(x, k):
    return prod((x + t for t in range(k)), start=S.One) if k >= 0 else 1 / rf(x + k, -k)


def hyper(upper, lower, z, last):
    terms = (prod(rf(x, k) for x in upper) / prod(rf(x, k) for x in (*lower, 1)) for k in range(last + 1))
    return sum(z**k * term for k, term in enumerate(terms))


FUNCTIONS = {
    **{name: getattr(sympy, name) for name in ("sqrt", "cos", "sin", "floor", "binomial", "factorial")},
    "+": sympy.Add,
    "*": sympy.Mul,
    "-": operator.neg,
    "/": lambda x: 1 / x,
    "**": pow,
    "%": operator.mod,
    "rf": rf,
    "hyper": hyper,
    "abs": abs,
    "min": min,
    "[]": lambda *each: each,
    "pi": lambda: sympy.pi,
}
SIGNS = {"==": "0", "!=": "+-", "<": "-", "<=": "-0", ">": "+", ">=": "+0"}


def sign(x):
    x = x if x.is_Rational else x.evalf(40, chop=1e-30, maxn=60)
    assert x.is_finite and x.is_real
    return "0" if abs(x) < 1e-30 else "+" if x > 0 else "-"


def value(term, top, local):
    def at(part, **more):
        return value(part, top, local | more)

    head, parts = term.head, term.parts
    if isinstance(head, int):
        return S(head)
    if head in (known := top | local):
        return S(known[head])
    if term.relations:
        sides = list(map(at, parts))
        return all(sign(sides[k] - sides[k + 1]) in SIGNS[x] for k, x in enumerate(term.relations))
    if head in ("and", "or"):
        return (all if head == "and" else any)(map(at, parts))
    if head == "if":
        return at(parts[0] if at(parts[1]) else parts[2])
    if head in ("Sum", "Product"):
        k, first, last = parts[1].parts
        terms = (at(parts[0], **{k.head: each}) for each in range(at(first), at(last) + 1))
        return (sympy.Add if head == "Sum" else sympy.Mul)(*terms)
    if head == "Derivative":
        body, x = at(parts[0], **{parts[1].head: sympy.Symbol("x")}), sympy.Symbol("x")
        return body.diff(x, at(parts[2])).subs(x, at(parts[3]))
    if head in FUNCTIONS:
        return FUNCTIONS[head](*map(at, parts))
    left, right = definition(head)
    if right.head == "arbitrary":
        return Rational(pow(ord(head), int(at(parts[0])) + 9, 1009), 7)
    return value(right, top, {name.head: at(x) for name, x in zip(left.parts, parts, strict=True)})


@pytest.fixture(scope="session")
def evaluate():
    return lambda text, **point: value(parse(text), point | {"j": point["N"] // 2}, {})
