"""A proof of a wider, a rescaled or a generic claim counts only if it carries over to the claim itself."""

import pytest
import sympy as sp

import symcradle as sc
from symcradle.notation import Quantity

FAR = "binomial(n, 50)*(n - 50)"


@pytest.mark.parametrize(
    ("text", "given"),
    [
        (f"{FAR}*sum(x, omega, -1, 1)*P_0(x^2)*omega = 0", {}),
        (f"{FAR}*sum(x, y, -1, 1)*P_0(x^2) = 0", {"omega": "y"}),
    ],
)
def test_x_is_not_rescaled_by_the_variable_of_a_sum(text, given):
    assert sc.check(text, **given).verdict == "refuted"


def test_every_symbol_called_x_is_rescaled():
    n, omega = sp.Symbol("n", integer=True), sp.Symbol("omega")
    one, other = sp.Symbol("x"), sp.Symbol("x", real=True)
    far = sp.binomial(n, 50) * (n - 50) * Quantity("P", 0, one**2)
    for left, right in ((one, other), (other, one)):
        assert sc.check((far * left, far * omega * right)).verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "c", "verdict"),
    [
        ("c*m_i = c*m_{N-i}", "2^(1/3)/2", "proved"),
        ("rf(c, n + 1) = c*rf(c + 1, n)", "2^(1/3)", "proved"),
        ("rf(c, n + 1) = c*rf(c + 1, n)", "y^2", "proved"),
        ("rf(c, n + 1) = c*rf(c + 1, n)", "1/y", "checked"),
    ],
)
def test_a_parameter_is_generalised_only_if_it_is_known_to_be_real(text, c, verdict):
    assert sc.check(text, c=c).verdict == verdict


@pytest.mark.parametrize(
    ("text", "c", "place"),
    [
        ("c*(Abs(sqrt(y)) - sqrt(y))*(Abs(sqrt(y)) + sqrt(y)) = 0", "sqrt(y)", "y < 0"),
        ("c = c", "1/(Abs(y) - y)", "y > 0"),
    ],
)
def test_a_proof_leaves_out_where_a_parameter_has_no_real_value(text, c, place):
    result = sc.check(text, c=c)
    assert (result.verdict, str(result.assumptions.no_value)) == ("proved", f"(({place},),)")


@pytest.mark.parametrize(
    ("sign", "weak", "strict"), [(1, "nonnegative", "positive"), (-1, "nonpositive", "negative")]
)
def test_a_symbol_that_may_be_zero_is_not_taken_to_have_a_strict_sign(sign, weak, strict):
    x, y = sp.Symbol("x", **{weak: True}), sp.Symbol("y", **{strict: True})
    assert sc.check((sp.Piecewise((1, sign * x > 0), (0, True)), 1)).verdict != "proved"
    assert sc.check(((x**2 + x) / x, x + 1)).assumptions.nonzero == (x,)
    assert sc.check(((y**2 + y) / y, y + 1)).assumptions.nonzero == ()
