"""Limits and leading terms as an index grows, compared with the values themselves far out."""

import json
from fractions import Fraction
from math import comb

import pytest
import sympy as sp

import symcradle as sc
from symcradle.checker.theorem import replay
from symcradle.checker.values import Unproved
from symcradle.prover.certificates import find_certificate

C, SIZE = Fraction(2, 5), 2000


def masses(size):
    """For an even N, by the quotient of neighbours."""
    found, j = [1.0], size // 2
    for i in range(size):
        above, below = (size - i) * (C + i) * (C - i + j - 1), (i + 1) * (j - C - i) * (size + C - i - 1)
        found.append(found[-1] * float(above / below))
    return found


def number(expression, **point):
    return float(expression.subs({x: point[x.name] for x in expression.free_symbols}))


def test_the_far_masses_are_those_of_a_chain():
    assert masses(8) == pytest.approx([float(each) for each in sc.cradle(8, c=C).masses])


@pytest.mark.parametrize(
    ("text", "along", "point", "value"),
    [
        ("m_i", None, {"i": 3}, lambda m: m[3]),
        ("m_i", "i = x*N", {"x": 0.2}, lambda m: m[SIZE // 5]),
        ("m_i", ["i = x*N"], {"x": 0.75}, lambda m: m[3 * SIZE // 4]),
        ("m_i", "i = j", {}, lambda m: m[SIZE // 2]),
        ("sum(m_i, i, 0, N)", None, {}, sum),
    ],
)
def test_a_leading_term_is_near_the_value_of_a_long_chain(text, along, point, value):
    result = sc.derive(text, tends="N->oo", along=along, leading=True, parity="even")
    assert (result.verdict, result.assumes) == ("proved", ("stirling_formula",))
    assert number(result.expression, N=SIZE, c=C, **point) == pytest.approx(value(masses(SIZE)), rel=0.01)


@pytest.mark.parametrize(
    ("text", "tends", "limit"),
    [
        ("binomial(3N, N) (4/27)^N", "N->oo", "0"),
        ("prod(4k^2/(4k^2 - 1), k, 1, n)", r"n \to \infty", "pi/2"),
        ("sum(k/(k + 1)!, k, 1, n)", "n->oo", "1"),
        ("sum(x^k, k, 0, n), 0 < x < 1", "n->oo", "1/(1 - x)"),
        ("n*(-1/2)^n", "n->oo", "0"),
        ("n - 2^n", "n->oo", "-oo"),
        ("(x^2 + 1)/(2x^2 - y)", "x->-oo", "1/2"),
        ("(-1)^n", "n->oo", "None"),
        ("sum(x^k, k, 0, n)", "n->oo", "None"),
        ("sum(1/k, k, 1, n)", "n->oo", "None"),
    ],
)
def test_a_limit_is_given_only_if_there_is_one(text, tends, limit):
    result = sc.derive(text, tends=tends)
    assert (str(result.expression), result.replayed) == (limit, limit != "None")


def test_a_limit_has_cases_in_a_parameter():
    formula = sc.derive("m_j", tends="N->oo", parity="even").expression
    assert [formula.subs(sc.symbols.c, sp.S(each)) for each in ("1/2", "3/4")] == [0, sp.oo]


def test_the_command_names_the_range_and_saves_both_theorems(run, tmp_path):
    options = ("--as", "n->oo", "--along", "i = x*n", "--leading")
    out = run("derive", "binomial(n, i), i <= n", *options, "--out", tmp_path / "proof.json").out
    assert " ~ " in out and "x > 0" in out and "x < 1" in out
    assert [each.verdict for each in sc.replay(tmp_path / "proof.json").results] == ["proved"] * 2
    data = json.loads(run("derive", "binomial(n, i), i <= n", *options, "--format", "json").out)
    formula = sp.sympify(data["results"][0]["expression"])
    assert data["leading"] and number(formula, n=600, x=sp.Rational(1, 3)) == pytest.approx(
        comb(600, 200), rel=0.01
    )
    assert r"\sim" in run("derive", "binomial(2n, n)", "--as", "n->oo", "--leading", "--format", "latex").out


def test_a_leading_term_at_a_finite_point():
    assert str(sc.derive("(1 + x)^2 - 1 - 2x + x^3", tends="x->0", leading=True).expression) == "x**2"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"leading": True}, "need a limit"),
        ({"tends": "N->-oo"}, "can tend, to oo"),
        ({"tends": "N->oo", "along": "i"}, "must be written like"),
        ({"tends": "N->oo", "along": "c = 1/N"}, "must be another index"),
        ({"tends": "N->oo", "along": "i = 1/N"}, "must be linear"),
        ({"tends": "N->oo", "along": "i = N^2"}, "must be linear"),
        ({"tends": "c->oo"}, "cannot tend to"),
    ],
)
def test_a_bad_path_is_named(options, words):
    with pytest.raises(sc.InputError, match=words):
        sc.derive("m_i", **options)


@pytest.mark.parametrize(
    ("claim", "is_true"),
    [
        ("factorial(n) == sqrt(2*pi*n)*n**n*exp(-n)", True),
        ("factorial(n) == sqrt(pi*n)*n**n*exp(-n)", False),
        ("factorial(n) == sqrt(2*pi)*n**n*exp(-n)", False),
        ("(n + a)**n/n**n == exp(a)", True),
        ("(n + a)**n/n**n == 1", False),
        ("gamma(n + a)/gamma(n) == n**a", True),
        ("gamma(a - n)/gamma(-n + 1/2) == n**(a - 1/2)", False),
        ("(-1)**n == 1", False),
        ("(-2)**n == oo", False),
        ("a**n == 0", False),
        ("2**n + n - 2**n == 0", False),
        ("1/(2**n + 1/n - 2**n) == 0", False),
        ("(1/n if n < 50 else undefined) == 0", False),
    ],
)
def test_the_rule_of_growth_accepts_only_what_is_true(claim, is_true):
    head = {"format": 2, "claim": claim, "where": "a > 0", "integers": [], "reals": ["a"], "definitions": {}}
    try:
        is_proved = bool(replay(find_certificate(head | {"large": "n"})))
    except Unproved:
        is_proved = False
    assert is_proved == is_true
