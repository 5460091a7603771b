from decimal import Context, Decimal

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, pi, sqrt

from symcradle.numbers.balls import ball
from symcradle.numbers.decimals import decimal_text, round_all, rounded, to_float


@given(st.fractions(max_denominator=2000), st.integers(1, 8))
def test_balls_round_as_exact_division_does(fraction, digits):
    value = Rational(fraction)
    expected = Context(prec=digits).divide(value.p, value.q)
    assert round_all(lambda: [ball(value)], lambda _: value, digits, 500) == (expected,)


@pytest.mark.parametrize(
    ("value", "expected"),
    [("0.15", "0.2"), ("0.25", "0.2"), ("-0.35", "-0.4"), ("0.95", "1"), ("9.5e-40", "1e-39")],
)
def test_a_tie_goes_to_the_even_digit_with_or_without_the_exact_value(value, expected):
    for exact in (Rational(value), None):
        found = round_all(lambda: [ball(Rational(value))], lambda _, exact=exact: exact, 1, 500)
        assert found == (Decimal(expected),)


@pytest.mark.parametrize(("side", "expected"), [(1, "0.3"), (-1, "0.2")])
def test_a_near_tie_is_not_taken_for_a_tie(side, expected):
    assert rounded(Rational(1, 4) + side * sqrt(2) / 10**400, 1) == Decimal(expected)


def test_zero_in_disguise_is_zero():
    assert decimal_text(rounded(sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6)), 5), 5) == "0"


def test_many_digits_agree_with_mpmath():
    with mpmath.workdps(5100):
        assert decimal_text(rounded(pi, 5000), 5000) == mpmath.nstr(mpmath.pi, 5000, strip_zeros=False)


def test_text_keeps_every_significant_digit():
    texts = [decimal_text(Decimal(text), 4) for text in ("1", "0.001", "1e-7", "12340", "1234")]
    assert texts == ["1.000", "0.001000", "1.000e-7", "1.234e+4", "1234"]
    assert str(to_float(Decimal("-1.234e-400"), 4)) == "-1.234e-400"
