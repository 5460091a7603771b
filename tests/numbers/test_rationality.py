import pytest
from sympy import Rational, Symbol, cos, pi, sin, sqrt

from symcradle.numbers.fields import field_of
from symcradle.numbers.rationality import rational_value

x = Symbol("x")
ZERO = sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6))


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (ZERO, 0),
        (ZERO + Rational(10**40 + 1, 10**41), Rational(10**40 + 1, 10**41)),
        (cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7), Rational(1, 2)),
        ((2 * sqrt(pi) - 2) / (3 * sqrt(pi) - 3), Rational(2, 3)),
        ((2 - 2 * x) / (1 - x), 2),
        (sqrt(10**80 + 1) - 10**40, None),
        (sum(sqrt(p + sqrt(p)) for p in (2, 3, 5, 7, 11)), None),  # its field is past the limit
        (x / (x + 1), None),
        (pi, None),
    ],
)
def test_rational_value(value, expected):
    assert rational_value(value) == expected


def test_many_cosines_share_one_small_field():
    waves = [wave(k * pi / 14) for wave in (cos, sin) for k in range(-3, 7)]
    field = field_of(waves)
    assert field.extension.modulus.degree() == 6
    for wave in waves:
        assert abs((field.to_sympy(field(wave)) - wave).evalf(30, maxn=60)) < 1e-25
