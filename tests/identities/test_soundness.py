"""The search and the checker against brute force, with no test at small points to mask them."""

from fractions import Fraction
from itertools import product
from math import factorial, prod

import pytest
from hypothesis import event, example, given
from hypothesis import strategies as st
from sympy import Sum

import symcradle as sc
from symcradle.checker.values import Unproved, as_term
from symcradle.errors import InputError
from symcradle.identities.parts import divided
from symcradle.identities.proving import Attempt
from symcradle.identities.statement import Statement
from tests import trees


def rf(x, k):
    return prod((x + t for t in range(k)), start=Fraction(1)) if k >= 0 else 1 / rf(x + k, -k)


def binomial(x, k):
    return rf(x - k + 1, k) / factorial(k) if k >= 0 else Fraction(0)


class Formula:
    """A text, and the same formula as a function of Python's fractions."""

    def __init__(self, text, at):
        self.text, self.at = text, at

    def __repr__(self):
        return self.text

    def value(self, **point):
        try:
            return Fraction(self.at(point))
        except (ZeroDivisionError, ValueError):
            return None


def form(constant=0, **slopes):
    text = " + ".join([f"({constant})", *(f"({slope})*{name}" for name, slope in slopes.items())])
    return Formula(f"({text})", lambda p: constant + sum(slope * p[name] for name, slope in slopes.items()))


FUNCTIONS = {
    "rf({}, {})": rf,
    "binomial({}, {})": binomial,
    "rf({} + 1/2, {})": lambda x, k: rf(x + Fraction(1, 2), k),
    "binomial({} + 1/3, {})": lambda x, k: binomial(x + Fraction(1, 3), k),
    "Min({}, {})": min,
    "KroneckerDelta({}, {})": lambda x, y: int(x == y),
    "(-2)^{}*(-1)^{}": lambda x, y: Fraction(-2) ** x * Fraction(-1) ** y,
    "Abs({})*floor({}/2)": lambda x, y: abs(x) * (y // 2),
    "{}*{}": lambda x, y: x * y,
    "({})/({})": Fraction,
    "({})*({})": lambda x, y: x * y,
    "({}) + ({})": lambda x, y: x + y,
}


def call(template, x, y):
    return Formula(f"({template.format(x, y)})", lambda p: FUNCTIONS[template](x.at(p), y.at(p)))


def times(*factors):
    return Formula("*".join(map(str, factors)), lambda p: prod(each.at(p) for each in factors))


def over(name, term, low, high):
    def at(p):
        return (sum if name == "sum" else prod)(
            term.at(p | {"k": k}) for k in range(low.at(p), high.at(p) + 1)
        )

    return Formula(f"{name}({term}, k, {low}, {high})", at)


def forms(*names):
    slopes = {name: st.sampled_from([0, 1, 1, -1, 2, -2][: 6 if name != "k" else 5]) for name in names}
    return st.builds(form, st.integers(-3, 3), **slopes)


def terms(*names):
    factor = st.builds(call, st.sampled_from(list(FUNCTIONS)[:9]), forms(*names), forms(*names))
    return factor | st.builds(call, st.sampled_from(["({})/({})", "({})*({})"]), factor, factor)


SUMS = st.builds(over, st.just("sum"), terms("n", "k"), forms("n"), forms("n"))
PRODUCTS = st.builds(over, st.just("prod"), forms("n", "k"), forms("n"), forms("n"))
EXPRESSIONS = terms("n", "i") | SUMS | PRODUCTS | st.builds(call, st.just("({}) + ({})"), SUMS, SUMS)


def at_point(expression, point):
    """A sum that runs backwards is empty."""
    found = expression.xreplace({each: point[each.name] for each in expression.free_symbols})
    return found.replace(lambda x: isinstance(x, Sum) and x.limits[0][2] < x.limits[0][1], lambda _: 0).doit()


@given(EXPRESSIONS)
def test_the_parts_cover_the_range_and_the_checker_has_the_right_value_in_each(formula):
    def value(reader, sides):
        try:
            return as_term(reader.value(sides[0], reader.top))
        except Unproved:
            return None

    try:
        parts = list(divided(claim := trees.claim(f"{formula} = n*i"), value))
    except (InputError, Unproved):
        return event("refused, or too many cases")
    seen = []
    for part, term in parts:
        box = part.integers.where(*(-part.letters[name] + 6 for name in "ni"))
        found = term and Statement(claim).expression(term, part.meanings)
        for point in map(part.point, box.points(part.variables)):
            seen.append((point["n"], point["i"]))
            expected = formula.value(**{name: int(x) for name, x in point.items()})
            if found is not None and expected is not None:
                assert at_point(found, point) == expected, point
    assert sorted(seen) == list(product(range(7), repeat=2))
    return event("compared")


def vandermonde(d):
    term = times(
        call("binomial({}, {})", form(d[0], n=1), form(d[1], k=1)),
        call("binomial({}, {})", form(d[2], i=1), form(d[3], n=1, k=-1)),
    )
    return over("sum", term, form(d[4]), form(d[5], n=1)), call(
        "binomial({}, {})", form(d[6], n=1, i=1), form(d[7], n=1)
    )


def hockey_stick(d):
    term = call("binomial({}, {})", form(d[0], k=1), form(d[1], i=1))
    right = call("binomial({}, {})", form(1 + d[4], n=1), form(1 + d[5], i=1))
    return over("sum", term, form(d[2]), form(d[3], n=1)), right


def alternating(d):
    sign = call("(-2)^{}*(-1)^{}", form(), form(d[0], k=1))
    term = times(sign, call("binomial({}, {})", form(d[1], n=1), form(d[2], k=1)))
    right = call("binomial({}, {})", form(d[5], i=1, n=-1), form(d[6], i=1))
    return over("sum", term, form(d[3]), form(d[4], i=1)), right


def splitting(d):
    first = call("rf({}, {})", form(d[0], n=-1), form(d[1], i=1))
    second = call("rf({}, {})", form(d[2], n=-1, i=1), form(d[3], i=1))
    return times(first, second), call("rf({}, {})", form(d[4], n=-1), form(d[5], i=2))


IDENTITIES = (vandermonde, hockey_stick, alternating, splitting)
SHIFTS = st.dictionaries(st.integers(0, 7), st.sampled_from([-2, -1, 1, 2]), max_size=3)
FAR = st.none() | st.tuples(
    st.sampled_from(["KroneckerDelta({}, {})", "binomial({}, {})"]), st.integers(11, 14)
)


@given(st.sampled_from(IDENTITIES), SHIFTS, FAR)
@example(vandermonde, {}, None)
@example(hockey_stick, {}, None)
@example(alternating, {}, None)
@example(splitting, {}, None)
def test_the_verdict_on_a_mutated_identity_is_that_of_exact_evaluation(identity, shifts, far):
    left, right = identity([shifts.get(place, 0) for place in range(8)])
    if far:
        right = call("({}) + ({})", right, call(far[0], form(n=1), form(far[1])))
    values = {(n, i): (left.value(n=n, i=i), right.value(n=n, i=i)) for n in range(16) for i in range(9)}
    is_true = all(x is not None and x == y for x, y in values.values())
    result = sc.check(f"{left} = {right}")
    assert result.verdict == ("proved" if is_true else "refuted")
    if not is_true:
        assert Attempt.on(trees.claim(f"{left} = {right}")).proof is None
        point = {symbol.name: int(value) for symbol, value in result.counterexample.at}
        x, y = left.value(**point), right.value(**point)
        assert x is None or y is None or (result.counterexample.left == x != y == result.counterexample.right)


@pytest.mark.parametrize(
    "text",
    [
        "sum((-1)^k*binomial(n, k), k, 0, n) = 0",  # the certificate has a pole at n = 0
        "sum((-1)^k*k^2*binomial(n, k), k, 0, n) = 0, n = 2, 3, ...",
        "sum((k - 5)*binomial(n, k), k, 0, n) = (n - 10)*2^(n - 1) + KroneckerDelta(n, 10)",
        "sum(k, k, 5, n) = n*(n + 1)/2 - 10",  # an empty sum
        "sum(1/((k - 41)*(k - 42)), k, 0, n) = 1/(41 - n) - 1/42",
        "sum(binomial(2, k)*k^2, k, 0, n) = 6",
        "rf(-n, i + 1) = rf(-n, i)",
        "binomial(n - 1, i) = binomial(n - 1, n - 1 - i)",
        "rf(-n, i)*rf(-n, n - i) = 0",
        "0^n = 0",
        "n/n = 1",
        "sqrt((n - i)^2) = n - i",
        "sqrt(m_i^2)*(-1)^i = m_i",
        "omega_0 = a",
        "P_i(lambda_0)/sqrt(prod(u_k, k, 1, i)) = sqrt(m_i)",
        "K_i = C_i*m_i*F_{i-1}/F_i*(1 + KroneckerDelta(i, j))",
        "F_i = F_{N-i} + KroneckerDelta(N, 1)",
        "cos(2*pi*ell*c) = 1",
        "Abs(a)*0 + Piecewise((1, a > 0), (1, a < 0), (2, True)) = 1",
    ],
)
def test_the_prover_alone_accepts_no_classic_trap(text):
    assert Attempt.on(trees.claim(text)).proof is None
