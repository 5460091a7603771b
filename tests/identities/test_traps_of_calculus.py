"""Formulas of calculus that are nearly true, and random ones beside mpmath."""

import mpmath as mp
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import symcradle as sc


@pytest.mark.parametrize(
    ("text", "excluded"),
    [
        (r"\lim_{x\to\infty} \frac{a x + 1}{a x + 3} = 1", {"a"}),
        (r"\lim_{x\to\infty} \frac{a x + 1}{a x + 3} = 1, a > 0", set()),
        (r"\lim_{x\to 0} \frac{x}{(a - 1)^2 + x} = 0", {"(a - 1)**2"}),
        (r"\lim_{x\to 0} \frac{x \lfloor n/2 \rfloor}{a + n + x} = 0", {"a + n"}),
        (r"\lim_{x\to 0} x \Gamma(a + x) = 0", {"a", "1/gamma(a + 1)"}),
    ],
)
def test_a_limit_names_the_values_at_which_it_may_be_another(text, excluded):
    result = sc.check(text)
    assert result.verdict == "proved"
    assert set(map(str, result.assumptions.nonzero)) == excluded


def test_a_limit_for_almost_all_values_is_not_taken_for_one_of_the_others():
    assert sc.check(r"\lim_{x\to 0} \frac{x}{a^2 - 3 + x} = 0", a="sqrt(3)").verdict == "refuted"


@pytest.mark.parametrize("text", ["(a*n + 1)/(a*n + 3)", "n/(a*n^2 + n)", "1/(a*2^n + 1)"])
def test_so_does_a_limit_in_an_index(text):
    result = sc.derive(text, tends="n -> oo")
    assert result.verdict == "proved" and "a" in map(str, result.assumptions.nonzero)


def test_leading_terms_that_cancel_give_no_limit():
    assert sc.derive("sqrt(n^2 + n) - n", tends="n -> oo").verdict == "undecided"


def test_a_divisor_that_is_a_sum_has_the_sign_of_all_its_parts():
    assert sc.check("sum(i*m_i, i, 0, N)/sum(m_i, i, 0, N) = N/2").verdict == "proved"
    changing = "sum((2*k - n)*binomial(n, k)^3, k, 0, n)"  # it is 0
    assert sc.check(f"{changing}/{changing} = 1, n >= 1").verdict == "refuted"


def test_a_logarithm_leaves_out_its_zero():
    result = sc.check("log(x*y) = log(x) + log(y)")
    assert result.verdict == "proved"
    assert {"(x < 0,)", "(Eq(x, 0),)"} <= set(map(str, result.assumptions.no_value))


def test_a_formal_proof_disowns_the_range_of_its_variable():
    """The integral diverges from t = 1 on."""
    result = sc.check(r"\int_0^1 \frac{dx}{1 - t x} = \sum_{k=0}^\infty \frac{t^k}{k + 1}, t > 0")
    assert result.verdict == "refuted" or "range of t plays no part" in str(result)


FACTORS = ["x^n", "(1 - x)^n", "(x - 1)^n", "(1 + x)^2", "x^3", "sqrt(x^2)", "(2*x - 1)^n", "(1 - x^2)^n"]


@settings(max_examples=12, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(FACTORS), min_size=1, max_size=2), st.sampled_from([(0, 1), (-1, 1), (1, -1)])
)
def test_an_integral_that_is_derived_is_that_of_mpmath(factors, ends):
    term = "*".join(factors)
    found = sc.derive(f"integrate({term}, (x, {ends[0]}, {ends[1]}))").expression
    for n in range(4) if found is not None else ():
        f = sp.lambdify("x", sp.sympify(term).subs("n", n), "mpmath")
        value = found.subs(dict.fromkeys(found.free_symbols, n)).doit()
        assert float(value) == pytest.approx(float(mp.quad(f, [ends[0], 0, ends[1]])), abs=1e-10)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (r"\lim_{x\to 0^-} 1/x = -\infty", "proved"),
        (r"\lim_{x\to 0^-} 1/x = \infty", "refuted"),
        (r"\lim_{x\to 0} 1/x = \infty", "refuted"),
        (r"\lim_{x\to\infty} x^a = \infty, a > 0", "proved"),
        (r"\lim_{x\to\infty} x^a = \infty, a \ge 0", "refuted"),
    ],
)
def test_a_limit_may_be_infinite(text, verdict):
    assert sc.check(text).verdict == verdict


def test_an_infinite_limit_is_derived_case_by_case():
    found = sc.derive(r"\lim_{x\to 0^+} \frac{\sin x}{x^n}").expression
    assert [found.subs(*found.free_symbols, n) for n in range(4)] == [0, 1, sp.oo, sp.oo]
