"""What a verdict covers: the range that was narrowed, the types of letters, and the bound on the search."""

import json

import pytest
import sympy as sp

import symcradle as sc

CHEBYSHEV = "U_0(x) = 1, (n + 2) U_{n+1}(x) = (2n + 2) x U_n(x) - n U_{n-1}(x)"


@pytest.mark.parametrize(
    ("text", "headline"),
    [
        ("(n^3 - k^3)/(n - k) = n^2 + n*k + k^2", "proved: true for n >= 0, k >= 0, except where k = n"),
        ("(n^2 - 16)/(n - 4) = n + 4", "proved: true for n >= 0, except where n = 4"),
        ("sqrt(x + 2)^2 = x + 2", "proved: true except where x < -2"),
        ("1/n - 1/(n + 2) = 2/(n^2 + 2n)", "proved: true for n >= 1"),
        ("(n - k + 1)! = (n - k + 1)*(n - k)!", "proved: true for n >= 0, 0 <= k <= n"),
        ("1/n - 1/(n + 2) = 2/(n^2 + 2n), n >= 1", "proved: true on the whole range below"),
        ("(n^2 - k^2)/(n - k) = n + min(k, n + 7)", "refuted: the sides differ at n = 0, k = 8"),
        ("(n^2 - k^2)/(n - k) = n + max(k, n - 30)", "refuted: the sides differ at n = 31, k = 0"),
    ],
)
def test_a_divisor_takes_out_its_zeros_and_the_first_line_says_so(text, headline):
    assert str(sc.check(text)).splitlines()[0] == headline


@pytest.mark.parametrize(
    ("text", "conditions", "verdict"),
    [
        ("Mod(n, 3) = 1", ["n = 3*r + 1", "3*r + 1 = n", "n - 1 = 3*r"], "proved"),
        ("Mod(n, 3) = 1", ["n = 3*y + 1", "3*y + 1 = n", "n - 1 = 3*y"], "refuted"),
        ("abs(y) = y", ["n = y + 2", "y + 2 = n", "y = n - 2"], "refuted"),
        ("abs(n) = n", ["n >= -3", "-3 <= n"], "refuted"),
        ("y^2 = 1/9", ["y = 1/3", "1/3 = y"], "proved"),
    ],
)
def test_a_letter_has_one_type_on_either_side_of_a_condition(text, conditions, verdict):
    assert {sc.check(text, assume=each).verdict for each in conditions} == {verdict}


@pytest.mark.parametrize(
    ("text", "let", "verdict"),
    [
        ("gamma(1/4) = 4", None, "refuted"),
        ("gamma(n + 1/5) = n!", None, "refuted"),
        ("abs(gamma(1/4) - 4) = 4 - gamma(1/4)", None, "proved"),
        ("abs(pi - 22/7) = pi - 22/7", None, "refuted"),
        ("U_n(1) = 1", CHEBYSHEV, "proved"),
        ("U_n(-1) = 1", CHEBYSHEV, "refuted"),
        (r"n \sum_k \binom{n-1}{k} = n 2^{n-1}", None, "proved"),
        ("lambda*abs(lambda - mu) = lambda^2 - lambda*mu, lambda > mu, mu > 0", None, "proved"),
    ],
)
def test_the_verdict(text, let, verdict):
    assert sc.check(text, let=let).verdict == verdict


def test_a_letter_cannot_be_a_condition_of_its_own_definition():
    with pytest.raises(sc.InputError, match="circular"):
        sc.check("f_n = 2", let="f_n = 2, f_n > 1")


def test_the_search_ends_after_counted_steps_and_names_the_limit():
    text = "sum(binomial(n, k)^2, k, 0, n) = binomial(2n, n)"
    with sc.limits(steps=5000):
        result = sc.check(text)
    assert (result.verdict, result.replayed) == ("checked", False) and "--limit steps=" in result.reason


def test_a_proof_is_a_theorem_about_the_statement_shown(run):
    result = sc.check("sqrt(x)^2*n = x*n")
    assert (result.theorem.head["where"], result.assumes) == ("n >= 0 and not (x < 0)", ())
    data = json.loads(run("check", "n + 1 = 1 + n", "--format", "json").out)
    assert (data["replayed"], data["assumes"]) == (True, [])


def test_the_steps_have_a_callers_symbols():
    n, k = sp.symbols("n k")
    result = sc.check((sp.Sum(sp.binomial(n, k), (k, 0, n)), 2**n))
    assert result.certificate[-1].telescopes[0].G.free_symbols == {n, k}
