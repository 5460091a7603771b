import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Integer, Rational, S, cancel, cbrt, cos, exp, pi, sqrt, symbols

from symcradle import InputError
from symcradle.numbers.fields import _factor_long, field_of, normal_form
from symcradle.numbers.signs import sign
from symcradle.numbers.text import plain

a, c = symbols("a c")
small = st.integers(-4, 4)
polynomials = st.builds(lambda p, q, r, s: p * a * c + q * a + r * c + s, small, small, small, small)


@given(polynomials, polynomials.filter(bool), polynomials, polynomials.filter(bool))
def test_fractions_agree_with_sympy(p, q, r, s):
    field = field_of([a, c])
    x, y = field(p) / field(q), field(r) / field(s)
    assert cancel(field.to_sympy(x * y - x + 3) - (p / q * r / s - p / q + 3)) == 0
    assert (x == y) == (cancel(p / q - r / s) == 0)


def test_results_come_factored_with_natural_signs():
    assert plain(normal_form((c**2 + c) / (2 - c - c**2))) == "c*(c + 1)/((1 - c)*(c + 2))"
    assert plain(normal_form(2 * c + 2)) == "2*(c + 1)"


def test_relations_between_algebraic_numbers_are_used():
    assert normal_form((a + sqrt(2)) * (a - sqrt(2)) - a**2) == -2
    assert normal_form(1 / (sqrt(2) + sqrt(3))) == sqrt(3) - sqrt(2)
    assert normal_form(cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7)) == S.Half


def test_a_hidden_division_by_zero_is_refused():
    with pytest.raises(InputError, match="divides by zero"):
        normal_form(1 / ((a + sqrt(2)) * (a - sqrt(2)) - a**2 + 2))


@pytest.mark.parametrize("value", [exp(1), sqrt(a), 2**a, cos(1)])
def test_values_outside_every_field_are_refused(value):
    with pytest.raises(InputError, match="not supported"):
        field_of([value])


def test_a_field_of_huge_degree_is_refused():
    with pytest.raises(InputError, match="limit degree"):
        field_of([Integer(2) ** Rational(1, 1000)])


def test_signs_are_exact_however_small_the_number():
    tiny = Rational(1, 10**500)
    zero = sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6))
    assert [sign(zero - tiny), sign(zero), sign(zero + tiny), sign(a)] == [-1, 0, 1, None]


@pytest.mark.parametrize("radicals", [(sqrt(2), sqrt(3)), (sqrt(2), cbrt(6)), (cbrt(4),), (cos(pi / 7), a)])
def test_a_field_reads_back_what_it_writes(radicals):
    field = field_of(radicals)
    element = 1 / (sum(map(field, radicals)) + 1) ** 2
    assert field(field.to_sympy(element)) == element


@given(st.lists(st.tuples(polynomials.filter(bool), st.integers(1, 3)), max_size=4), polynomials, small)
def test_the_short_cut_for_long_polynomials_finds_flints_own_factors(powers, shift, number):
    field = field_of([a, c])
    poly = field((a - c + shift) ** 3 * Rational(2 * number + 1, 6) + number * c + 2).num
    for base, power in powers:
        poly *= field(base).num ** power
    (content, found), (its_content, its_own) = _factor_long(poly), poly.factor()
    assert (content, sorted(map(str, found))) == (its_content, sorted(map(str, its_own)))
