import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, sqrt
from sympy.abc import x, y

from symcradle.numbers.feasibility import never_positive

quadratics = st.tuples(*[st.integers(-4, 4)] * 3).map(lambda k: k[0] * x**2 + k[1] * x + k[2])


@pytest.mark.parametrize(
    "values", [(-(x**2),), (x, -x), (x**3 - 2, 1 - x), (x + 1 / x, 2 - x - 1 / x), (y, -(x**2) - y**2)]
)
def test_conditions_that_exclude_each_other(values):
    assert never_positive(*values)


@pytest.mark.parametrize("values", [(x, y), (x - y, y), (x - sqrt(2), 2 - x), (x**999 - 2, 2 - x)])
def test_conditions_that_can_be_met(values):
    assert not never_positive(*values)


def test_roots_that_no_float_tells_apart():
    gap = Rational(1, 10**25)
    assert not never_positive(x**2 - 2, 2 + gap - x**2)
    assert never_positive(x**2 - 2, 2 - gap - x**2)


@given(st.lists(st.tuples(quadratics, quadratics), min_size=1, max_size=3), st.integers(-30, 30))
def test_values_that_are_positive_at_one_point_are_never_refused(quotients, sevenths):
    point = Rational(sevenths, 7)
    values = [p / q * (p / q).subs(x, point) for p, q in quotients if (p * q).subs(x, point) != 0]
    assert not never_positive(*values)
