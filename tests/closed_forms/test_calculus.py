"""Closed forms of derivatives, power series, integrals and limits."""

import json

import pytest

import symcradle as sc

WEIGHT = {"assume": "alpha > -1"}
FORMS = [
    (r"\frac{d}{dx} H_n(x)", {}, "2*n*H_{n - 1}(x)"),
    (r"\frac{d}{dx} P_n(x), n >= 1", {}, "C_{n - 1}^{(3/2)}(x)"),
    (
        r"\frac{d}{dx} L_n^{(\alpha)}(x)",
        WEIGHT,
        "Piecewise((0, Eq(n, 0)), (-L_{n - 1}^{(alpha + 1)}(x), True))",
    ),
    (r"\frac{d}{dx} (x^a e^{-x})", {"assume": "x > 0"}, "x**(a - 1)*(a - x)*exp(-x)"),
    (r"\int_{-1}^1 P_m(x) P_n(x) dx", {}, "Piecewise((2/(2*n + 1), Eq(m, n)), (0, True))"),
    (r"\int_0^1 t^{a-1} (1-t)^{b-1} dt", {"assume": ["a > 0", "b > 0"]}, "gamma(a)*gamma(b)/gamma(a + b)"),
    (r"\sum_{k=0}^\infty k^2 a^k/k!", {}, "a*(a + 1)*exp(a)"),
    (r"\lim_{n \to \infty} (1 + x/n)^n", {}, "exp(x)"),
    ("(1 - c)/(1 - q)", {"tends": "q->1", "along": "c = q^g"}, "g"),
]
SERIES = [
    (r"\sum_{n=0}^\infty L_n^{(\alpha)}(x) t^n", WEIGHT, "(1 - t)**(-alpha - 1)*exp(t*x/(t - 1))"),
    (r"\sum_{k=0}^\infty \binom{2k}{k} t^k", {}, "1/sqrt(1 - 4*t)"),
    (r"\sum_{k=0}^\infty F_k t^k", {"let": "F_0 = 0, F_1 = 1, F_{n+1} = F_n + F_{n-1}"}, "t/(-t**2 - t + 1)"),
    (
        r"\sum_{k=0}^\infty \frac{(a;q)_k}{(q;q)_k} z^k",
        {"assume": "0 < q < 1"},
        "qrf(a*z, q, oo)/qrf(z, q, oo)",
    ),
]


@pytest.mark.parametrize(("text", "options", "form"), FORMS + SERIES)
def test_the_form_is_the_usual_one_and_formal_only_for_a_series(text, options, form):
    result = sc.derive(text, **options)
    assert (str(result.expression), result.verdict) == (form, "proved")
    assert result.formal == ((text, options, form) in SERIES) == ("formal power series" in str(result))


@pytest.mark.parametrize("options", [("--format", "csv"), ("--format", "latex"), ("--steps",)])
def test_every_output_says_that_a_series_is_formal(run, options):
    assert "formal power series" in " ".join(run("derive", r"\sum_{k=0}^\infty k t^k", *options).out.split())


def test_json_says_that_a_series_is_formal(run):
    assert json.loads(run("derive", r"\sum_{k=0}^\infty k t^k", "--format", "json").out)["formal"] is True


@pytest.mark.parametrize("text", [r"\int_0^\infty 1/x dx", r"\sum_{k=0}^\infty t^k, t > 2"])
def test_what_diverges_has_no_closed_form(text):
    with pytest.raises(sc.InputError, match="diverges"):
        sc.derive(text)
