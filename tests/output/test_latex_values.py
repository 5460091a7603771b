"""Printing never changes a value: what is printed is read back by the grammar and evaluated exactly."""

import re

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sympy import (
    Abs,
    Add,
    Eq,
    Integer,
    Mod,
    Mul,
    Piecewise,
    Rational,
    S,
    Sum,
    binomial,
    ff,
    nan,
    rf,
    sqrt,
    zoo,
)

import symcradle as sc
from symcradle.families.catalog import CATALOG
from symcradle.notation import Quantity
from symcradle.numbers.special import Pochhammer, TerminatingSeries
from symcradle.output.document import Equation
from symcradle.output.latex import prose
from symcradle.output.latex.equations import display
from symcradle.output.latex.printer import Printer
from symcradle.symbols import N, a, alpha, c, i, j, k, m0, n, omega
from tests import trees

POINT = {"a": Rational(1, 7), "c": Rational(5, 11), "alpha": Rational(2, 13), "omega": 3, "m0": 5, "x": 17}
SYMBOLIC = {"a": a, "alpha": alpha, "omega": omega, "m0": m0}


def value(expr, **integers):
    point = POINT | integers
    expr = expr.xreplace({q: Integer(POINT["m0"]) for q in expr.atoms(Quantity) if str(q) == "m_0"})
    return expr.xreplace({s: S(point[s.name]) for s in expr.free_symbols}).doit()


def read(tex):
    return trees.expression(tex, family="para-racah").shown[0]


rationals = st.builds(Rational, st.integers(-9, 9), st.sampled_from([1, 1, 1, 2, 3]))
letters = st.sampled_from([N, n, i, j, a, c, alpha, omega, m0])
linear = st.builds(
    lambda terms, number: Add(*terms, number),
    st.lists(
        st.builds(Mul, st.sampled_from([1, -1, 2, -2, Rational(1, 2)]), letters), min_size=1, max_size=4
    ),
    rationals,
)
lengths = st.sampled_from([i, j + 1, n - 1, N - n])
conditions = st.sampled_from([i <= j, j >= n, Eq(Mod(N, 2), 1), Eq(Mod(n, 2), 0), Eq(i, 0) | Eq(i, N - 5)])
leaves = st.one_of(
    rationals,
    letters,
    linear,
    st.integers(-(10**70), 10**70).map(Integer),
    st.builds(
        lambda f, x, length: f(x, length), st.sampled_from([rf, ff, Pochhammer, binomial]), linear, lengths
    ),
    st.builds(lambda x, y: TerminatingSeries([-n, x], [y + c / 3], n), linear, linear),
    st.builds(lambda x: Sum(rf(x, k) * (k - c) / (k + 1), (k, 0, i)), linear),
    st.builds(lambda base, length: base**length, st.sampled_from([-1, 4, Rational(-2, 3), -c]), lengths),
    st.builds(lambda x: sqrt(x**2), linear),
)
expressions = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.lists(inner, min_size=2, max_size=4).map(lambda terms: Add(*terms)),
        st.lists(inner, min_size=2, max_size=5).map(lambda factors: Mul(*factors)),
        st.builds(lambda x, y: -x / y, inner, inner),
        st.builds(pow, inner, st.sampled_from([2, 3, -1, -2])),
        st.builds(lambda x: Abs(x, evaluate=False), inner),
        st.builds(lambda x, when, y: Piecewise((x, when), (y, True)), inner, conditions, inner),
    ),
    max_leaves=10,
)


@pytest.mark.parametrize("width", [110, 328])
@given(expr=expressions, size=st.sampled_from([6, 7]))
def test_a_display_has_the_value_of_its_expression(width, expr, size):
    point = {"N": size, "j": 3, "i": size - 4, "n": size - 3}
    assume(not expr.has(zoo, nan))
    expected = value(expr, **point)
    assume(expected.is_Rational)
    assert value(read(display(Equation(None, expr), Printer(), width).formula()), **point) == expected


@given(top=st.lists(linear, min_size=1, max_size=9), bottom=st.lists(linear, max_size=9), scale=rationals)
def test_a_broken_cell_has_the_value_of_its_expression(top, bottom, scale):
    expr, point = scale * Mul(*top) / Mul(*bottom), {"N": 7, "j": 3, "i": 2, "n": 5}
    assume(value(expr, **point).is_Rational)
    tex = prose.in_text(prose.line_chunks(expr, Printer(), 84), 84)
    assert value(read(tex.strip("$")), **point) == value(expr, **point)


@pytest.mark.parametrize(("values", "columns"), [({}, 1), (SYMBOLIC, 2)])
@pytest.mark.parametrize("name", CATALOG)
def test_every_formula_reads_back(name, values, columns):
    expr = sc.formula(name, **values)
    back = read(sc.latex(expr, columns=columns))
    for size, index in ((4, 2), (5, 3)):
        point = {"N": size, "j": size // 2, "i": index, "n": index, "s": 1, "ell": 1}
        assert value(back, **point) == value(expr, **point)


def test_the_comparison_notices_a_wrong_sign():
    expr, point = sc.formula("mass", parity="odd"), {"N": 5, "j": 2, "i": 2}
    assert value(read(sc.latex(expr).replace("(c - j)", "(c + j)")), **point) != value(expr, **point)


def test_a_long_integer_keeps_every_digit():
    number = -(Integer(7) ** 6000)
    rows = re.findall(r"- ?(\d+)(?: \\cdot 10\^\{(\d+)\})?", sc.latex(number))
    assert -sum(int(row) * 10 ** int(place or 0) for row, place in rows) == number
