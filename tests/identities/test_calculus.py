"""Formulas with calculus: what refutes them, and what is said where there is no proof."""

import json

import pytest
import sympy as sp

import symcradle as sc

# A true formula, the part to misprint, the misprint, and the assumptions.
PAIRS = [
    (r"U_n'(1) = n(n+1)(n+2)/3", "/3", "/6", ""),
    (r"\frac{d^n}{dx^n} \frac{1}{1+x} = \frac{(-1)^n n!}{(1+x)^{n+1}}", "(-1)^n", "", "x > 0"),
    (r"\sum_{n=0}^\infty U_n(x) t^n = \frac{1}{1-2xt+t^2}", "+t^2", "-t^2", "-1 < t < 1"),
    (r"\sum_{n=0}^\infty \frac{z^n}{(q;q)_n} = \frac{1}{(z;q)_\infty}", "(z;", "(qz;", "0 < q < 1"),
    (r"\lim_{N\to\infty} \binom{N}{k} N^{-k} = \frac{1}{k!}", "{k!}", "{(k+1)!}", ""),
    (r"\int_0^\infty x^n e^{-2x} dx = \frac{n!}{2^{n+1}}", "{n+1}", "n", ""),
]


@pytest.mark.parametrize(("text", "old", "new", "assume"), PAIRS)
def test_a_formula_holds_and_its_misprint_is_refuted(text, old, new, assume):
    assert sc.check(text, assume=assume or None).verdict in ("proved", "checked")
    assert sc.check(text.replace(old, new), assume=assume or None).verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "assume", "words"),
    [
        (r"\sum_{n=0}^\infty x^n = \frac{1}{1-x}", "x > 3", "series that diverges"),
        (r"\sum_{n=0}^\infty x^n = \frac{1}{1-x}", "x > 0", "series that diverges"),
        (r"\sum_{n=1}^\infty \frac{1}{2n-1} = 2", None, "series that diverges"),
        (r"\sum_{n=0}^\infty (-1)^n (n+1) = 1/4", None, "series that diverges"),
        (r"\int_0^1 x^{-3} dx = -1/2", None, "integral that diverges"),
        (r"\int_1^\infty \frac{dx}{x} = 0", None, "integral that diverges"),
        (r"\lim_{x\to 1} \frac{|x-1|}{x-1} = 1", None, "limit that does not exist"),
        (r"\frac{d}{dx} |x-2| = 1", "x >= 2", "derivative at a kink"),
    ],
)
def test_what_has_no_value_is_told(text, assume, words):
    assert words in sc.check(text, assume=assume).counterexample.reason


def test_a_proof_by_coefficients_says_that_it_is_formal():
    result = sc.check(r"\sum_{n=0}^\infty (n+1) t^n = (1-t)^{-2}")
    assert (result.verdict, result.formal, sc.check("n = n").formal) == ("proved", True, False)
    assert str(result).startswith("proved: true as formal power series in t")
    assert "the coefficients of" in sc.latex(result, steps=True)


def test_a_series_is_not_accused_for_diverging_where_no_range_is_given():
    assert sc.check(r"\sum_{n=0}^\infty 9^n x^n = \frac{1}{1-9x}").formal


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (r"{}_2F_1(a,b;c;1) = \frac{\Gamma(c) \Gamma(c-a-b)}{\Gamma(c-a) \Gamma(c-b)}", "undecided"),
        (r"\sum_{n=0}^\infty n! t^n = 1 + t \sum_{n=0}^\infty (n+1)! t^n", "undecided"),
        (r"\lim_{x\to 1} \sqrt{1-x} = 0", "proved"),
        (r"\sum_{k=0}^\infty (1-x) x^k = 1, 0 \le x \le 1", "refuted"),
        (r"\int_0^2 \lfloor x \rfloor dx = 1", "undecided"),
        (r"\frac{d}{dx} (1-x^2)^a = -2 a x (1-x^2)^{a-1}", "proved"),
    ],
)
def test_the_verdict_where_no_range_is_given(text, verdict):
    assert sc.check(text).verdict == verdict


def test_a_letter_in_a_limit_need_only_exist_in_the_end():
    let = "f_n(N) = binomial(N, n)/N^n, n = 0..N"
    assert sc.check(r"\lim_{N\to\infty} f_n(N) = 1/n!", let=let).verdict == "proved"
    assert sc.check(r"\lim_{N\to\infty} f_n(N) = 1", let=let).verdict == "refuted"


def test_a_polynomial_brings_no_divisor_and_its_proof_is_written():
    result = sc.check(r"\int_{-\infty}^\infty e^{-x^2} H_n(x) H_m(x) dx = \sqrt{\pi} 2^m m! \delta_{mn}")
    assert "moments of the weight" in sc.latex(result, steps=True) and "euler_integrals" in result.assumes
    assert sc.check("H_n(-x) = (-1)^n H_n(x)").assumptions.nonzero == ()


def test_sympys_operations_may_reach_infinity():
    x, n = sp.Symbol("x", real=True), sp.Symbol("n", integer=True)
    for left, right in (
        (sp.Integral(sp.exp(-(x**2)), (x, -sp.oo, sp.oo)), sp.sqrt(sp.pi)),
        (sp.Limit(sp.rf(x, n) / x**n, x, sp.oo), 1),
        (sp.Sum(x**n / sp.factorial(n), (n, 0, sp.oo)), sp.exp(x)),
    ):
        assert (sc.check((left, right)).verdict, sc.check((left, 2 * right)).verdict) == ("proved", "refuted")


def test_coefficients_refute_only_where_the_range_reaches_the_point_of_expansion():
    found = sc.check(r"\sum_{n=0}^\infty T_n(x) t^n = \frac{1}{1-2xt+t^2}").counterexample
    assert (str(found.power), str(found.left), str(found.right)) == ("t", "1/5", "2/5")
    assert sc.check(r"\sqrt{(1-t)^2} \sum_{n=0}^\infty t^{-n} = t", assume="t > 1").verdict != "refuted"


def test_agreement_in_balls_is_no_verdict(run):
    status, out, _ = run(
        "check", r"\int_0^1 \frac{dx}{1+x^3} = \log(2)/3 + \pi/\sqrt{27}", "--format", "json"
    )
    data = json.loads(out)
    assert (status, data["verdict"], data["formal"]) == (3, "undecided", False)
    assert data["agreement"]["digits"] > 12 and data["agreement"]["points"] == 1
    assert sc.check(r"\int_0^1 \frac{dx}{1+x^3} = 0.8356488482").verdict == "refuted"
