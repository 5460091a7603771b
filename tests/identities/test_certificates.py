"""The formulas in a certificate are right at the points of their case, the ends included."""

from itertools import product

import pytest
from sympy import Rational, S, factorial

import symcradle as sc

IDENTITIES = [
    "binomial(n, i)*(n - i) = n*binomial(n, i) - i*binomial(n, i)",
    "sum(k*binomial(n, k), k, 0, n) = n*2^(n - 1)",
    "sum(k*(k - 1)*binomial(n, k), k, 0, n) = n*(n - 1)*2^(n - 2)",
    "sum(binomial(n, k)^2, k, 0, n) = binomial(2*n, n)",
    "sum((-1)^k*binomial(n, k), k, 0, i) = (-1)^i*binomial(n - 1, i)",
    "sum(rf(x, k)/k!, k, 0, n) = rf(x + 1, n)/n!",
    "sum(binomial(x, k)*binomial(y, n - k), k, 0, n) = binomial(x + y, n)",
]


def at(expression, **point):
    values = {"x": Rational(1, 3), "y": Rational(2, 7), **point}
    return S(expression).xreplace({s: S(values[s.name]) for s in S(expression).free_symbols})


def value(expression, **point):
    for each in expression.atoms(factorial):
        if {s.name for s in each.free_symbols} <= set(point):
            assert at(each.args[0], **point) >= 0, (each, point)
    found = at(expression, **point).doit()
    assert found.is_Rational
    return found


@pytest.mark.parametrize("identity", IDENTITIES)
def test_normal_forms_and_telescopes_hold_on_their_whole_case(identity):
    result, compared = sc.check(identity), 0
    for step, n, i in product(result.certificate, range(5), range(5)):
        if not all(at(condition, n=n, i=i) for condition in step.conditions):
            continue
        if step.common is not None:
            assert value(step.common, n=n, i=i) == at(result.sides[1], n=n, i=i).doit()
            compared += 1
        for each in step.telescopes:
            name = each.variable.name
            for k in range(at(each.low, n=n, i=i), at(each.high, n=n, i=i)):
                here, after = ({"n": n, "i": i, name: place} for place in (k, k + 1))
                assert value(each.G, **after) - value(each.G, **here) == value(each.term, **here)
    assert compared
