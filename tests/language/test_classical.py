"""The classical polynomials have SymPy's values, and give way to any other meaning of their letters."""

import pytest
import sympy

import symcradle as sc
from symcradle.errors import InputError
from symcradle.language.classical import POLYNOMIALS
from symcradle.symbols import n

a, b, x = sympy.symbols("a b x")


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_the_normalisation_is_that_of_sympy(name):
    data = POLYNOMIALS[name]
    parameters = [sympy.Rational(2, 7), sympy.Rational(-1, 3)][: len(data.parameters)]
    letter = data.letter + (f"^{{({', '.join(map(str, parameters))})}}" if parameters else "")
    expected = sympy.expand(getattr(sympy, name)(5, *parameters, x))
    assert sc.check(f"{letter}_{{5}}(x) = {expected}").verdict == "proved"
    assert sc.check(f"{letter}_{{5}}(x) = {expected} + x").verdict == "refuted"


def test_the_result_says_which_meaning_was_taken():
    result = sc.check("P_n(-x) = (-1)^n P_n(x)")
    assert result.verdict == "proved" and "Legendre" in str(result)


def test_they_come_from_sympy_and_go_back():
    result = sc.check((sympy.jacobi(n, a, b, x), sympy.jacobi(n, b, a, -x) * (-1) ** n))
    assert result.verdict == "proved" and result.sides[0].has(sympy.jacobi)
    assert sc.check("chebyshevu(n, x) = gegenbauer(n, 1, x)").verdict == "proved"


def test_a_definition_or_a_sign_of_the_cradle_comes_first():
    assert sc.check("H_n(1) = 1", let="H_n(x) = x^n").verdict == "proved"
    assert sc.check("P_1(x) = x").verdict == "proved"
    assert sc.check("P_1(x^2) = x^2 - b_0").verdict == "proved"
    assert sc.check("P_1(x^2) = x^2", family="para-racah").verdict == "refuted"


def test_a_number_on_laguerres_letter_may_be_a_parameter():
    with pytest.raises(InputError, match="no definition"):
        sc.check("L_n^1(0) = n + 1")
