"""Equations of formal power series: the true ones are replayed, and no false twin or trap is."""

import pytest

from symcradle.checker.terms import parse
from symcradle.checker.theorem import replay
from symcradle.checker.values import Unproved
from symcradle.prover.certificates import find_certificate
from symcradle.prover.series import formal_heads

LAGUERRE = "Sum(rf(a + k + 1, n - k)*(-x)**k/factorial(n - k)/factorial(k), (k, 0, n))"
GAUSS = "hyper([a, b], [c], t)"
Q = "0 < q and q < 1"
# A true equation, a part of it, what a misprint has in its place, and the range.
TWINS = [
    ("(1 - t)**(-a - 1)*exp(x*t/(t - 1)) == Sum(L(n)*t**n, (n, 0, oo))", "(t - 1)", "(t + 1)", "True"),
    (
        "1/sqrt(1 - 2*x*t + t**2) == Sum(hyper([-n, n + 1], [1], (1 - x)/2)*t**n, (n, 0, oo))",
        "+ t**2",
        "- t**2",
        "-1 < t and t < 1",
    ),
    (f"{GAUSS} == (1 - t)**(-a)*hyper([a, c - b], [c], t/(t - 1))", "c - b", "c + b", "True"),
    ("hyper([a], [b], t) == exp(t)*hyper([b - a], [b], -t)", "b - a", "a - b", "True"),
    (
        f"Derivative(t**(a + n - 1)*{GAUSS}, t, n, t) == rf(a, n)*t**(a - 1)*hyper([a + n, b], [c], t)",
        "t**(a - 1)",
        "t**(b - 1)",
        "n >= 0 and t > 0",
    ),
    ("qhyper([a], [], q, t) == qrf(a*t, q, oo)/qrf(t, q, oo)", "a*t", "a*q*t", Q),
    ("(1 - sqrt(1 - 4*t))/(2*t) == Sum(binomial(2*k, k)/(k + 1)*t**k, (k, 0, oo))", "1 - s", "2 - s", "True"),
    ("-log(1 - t)/(1 - t) == Sum(Sum(1/k, (k, 1, m))*t**m, (m, 1, oo))", "(m, 1", "(m, 2", "True"),
    ("sin(t) == t*hyper([], [3/2], -t**2/4)", "sin(t)", "sin(t) + t**40", "True"),
    ("Derivative(exp(x*t), x, 1, x) == t*hyper([], [], x*t)", "t*hyper", "x*hyper", "True"),
    ("Integral(1/(1 + y**2), (y, 0, t)) == atan(t)", "atan", "asin", "True"),
    ("Sum(t**k, (k, 0, oo))*(1 - t**(n + 1)) == Sum(t**k, (k, 0, n))", "(k, 0, n)", "(k, 1, n)", "n >= 0"),
]
TRAPS = [
    ("sqrt(t**2)*hyper([], [], t) == t*exp(t)", "True"),  # false for t < 0
    ("Sum(t**k, (k, 0, oo)) == 1/(1 - t)", "t > 2"),
    ("Sum(t**k, (k, 0, oo)) == 1/(1 - t)", "t**2 > t and t > 0"),
    ("Sum(t**(-k), (k, 0, oo)) == t/(t - 1)", "True"),
    ("Sum((1 - t)**k, (k, 0, oo)) == 1/t", "True"),  # no power series in t
    ("exp(t) + t**a == exp(t)", "t > 0"),
    ("exp(t) + sqrt(t) == exp(t) + t**(3/2)/t + 1/t", "t > 0"),
    ("Sum((-1)**k*t**(a*k), (k, 0, 1)) == 0", "t > 0"),
    ("Integral(1/y, (y, 0, t)) == log(t)", "t > 0"),
    ("qhyper([0], [], q, t) == 1/qrf(t, q, oo)", "q > 1"),
    ("exp(x*t + t**2) == exp(x*t)", "x == 0"),
]


def head(claim, where):
    names = parse(claim).names | ({"a", "x"} if "L(" in claim else set())
    letters = {"integers": ["n"] if "n" in parse(where).names else [], "reals": sorted(names & set("abcqtx"))}
    definitions = {"L(n)": LAGUERRE} if "L(" in claim else {}
    return {"format": 2, "claim": claim, "where": where, **letters, "definitions": definitions}


def in_t(claim, where):
    return [each for each in formal_heads(head(claim, where)) if each["formal"] == "t"]


@pytest.mark.parametrize(("claim", "part", "misprint", "where"), TWINS)
def test_a_series_is_proved_and_its_twin_is_not(claim, part, misprint, where):
    (true,) = in_t(claim, where)
    certificate = find_certificate(true, is_entire=True)
    theorem = replay(certificate)
    assert theorem.formal == "t" and "as formal power series in t" in str(theorem)
    assert theorem.assumes == (("euler_products",) if "oo)/" in claim else ())
    false = {"claim": claim.replace(part, misprint)}
    with pytest.raises(Unproved):
        replay(certificate | false)
    with pytest.raises(Unproved):
        replay(find_certificate(true | false, steps=1_000_000, is_entire=True))


@pytest.mark.parametrize(("claim", "where"), TRAPS)
def test_no_trap_is_proved(claim, where):
    for each in in_t(claim, where):
        with pytest.raises(Unproved):
            replay(find_certificate(each, steps=1_000_000))


def test_a_formal_series_keeps_its_word_and_its_facts():
    (true,) = in_t("qhyper([0], [], q, t) == 1/qrf(t, q, oo)", Q)
    certificate = find_certificate(true)
    for key in ("formal", "cites"):
        with pytest.raises(Unproved):
            replay({name: each for name, each in certificate.items() if name != key})
    with pytest.raises(Unproved, match="cannot be cited"):
        find_certificate(head("x == x", "True") | {"cites": [true]})
