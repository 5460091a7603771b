import mpmath
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, Symbol, cos, pi

from symcradle.numbers.cosines import Cosines
from symcradle.numbers.fields import RATIONALS

turns = st.fractions(-3, 3, max_denominator=30).map(Rational)


def combine(terms):
    return Cosines([angle for angle, _ in terms]).combine(
        RATIONALS, [RATIONALS.constant(x) for _, x in terms]
    )


@given(
    st.lists(st.tuples(turns, st.sampled_from([2, 3, 5, 7, 9]), st.integers(1, 5)), min_size=1, max_size=3)
)
def test_regular_polygons_cancel_and_nothing_else_does(polygons):
    terms = [
        (pi * (turn + Rational(2 * k, sides)), size) for turn, sides, size in polygons for k in range(sides)
    ]
    assert combine(terms) == 0
    assert combine([*terms, (pi / 11, 1)]) != 0


@given(st.lists(st.tuples(turns, st.integers(-2, 2)), min_size=1, max_size=8))
def test_the_value_is_that_of_the_sum(terms):
    with mpmath.workdps(40):
        expected = sum(size * mpmath.cospi(mpmath.mpf(turn.p) / turn.q) for turn, size in terms)
        assert (
            abs(mpmath.mpf(combine([(pi * turn, size) for turn, size in terms]).evalf(40)) - expected) < 1e-30
        )


def test_whole_turns_leave_a_symbolic_angle():
    c = Symbol("c")
    assert combine([(2 * pi * (c + 1), 1), (-2 * pi * (c + 5), 2), (pi * (2 * c + 1), 1)]) == 2 * cos(
        2 * pi * c
    )
