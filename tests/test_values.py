from decimal import Decimal
from fractions import Fraction

import pytest
from sympy import Float, I, Rational, Symbol, cos, oo, pi, sqrt

import symcradle as sc
from symcradle.values import exact


@pytest.mark.parametrize(
    "value",
    ["3/8", " 3 / 8 ", "0.375", ".375", "375e-3", 0.375, Fraction(3, 8), Decimal("0.375"), Float(0.375)],
)
def test_every_spelling_is_exact(value):
    assert exact(value, "c") == Rational(3, 8)


def test_other_values():
    assert exact("\N{MINUS SIGN}1/8", "a") == Rational(-1, 8)
    assert exact("sqrt(2)/2", "c") == sqrt(2) / 2
    assert exact("1/" + "9" * 5000, "c") == Rational(1, 10**5000 - 1)


def test_a_rounded_float_is_refused_with_the_remedy():
    with pytest.raises(sc.InputError, match="looks rounded.*'1/3'"):
        exact(1 / 3, "c")


@pytest.mark.parametrize("value", [None, True, [1], "", "1/0", "1e999999999", float("nan"), I, oo, 2j])
def test_what_is_not_a_real_number_is_refused(value):
    with pytest.raises(sc.InputError, match="^c "):
        exact(value, "c")


def test_text_is_never_run(tmp_path):
    with pytest.raises(sc.InputError):
        exact(f"open({str(tmp_path / 'made')!r}, 'w')", "c")
    assert not list(tmp_path.iterdir())


def test_the_callers_symbols_are_kept_and_matched_by_name():
    a = Symbol("a", positive=True)
    chain = sc.cradle(2, a=a, c="a+1/2")
    assert chain.free_symbols == {a}
    assert chain.frequencies == (a, a + Rational(1, 2), a + 1)


@pytest.mark.parametrize("name", ["k", "n", "s", "ell"])
def test_a_parameter_named_like_an_index_is_not_an_integer(name):
    chain, value = sc.cradle(2, c=name), Symbol(name)
    assert chain.momenta("2*pi")[0] == chain.revival(1).first == (1 + cos(2 * pi * value)) / 2
    assert len(chain.revival().first.free_symbols) == 2


def test_n_in_a_parameter_is_the_size_of_the_chain():
    assert sc.cradle(4, c="1/N", omega="2*pi/N") == sc.cradle(4, c="1/4", omega="pi/2")
    with pytest.raises(sc.InputError, match="finite"):
        sc.cradle(4, c="1/(N-4)")
