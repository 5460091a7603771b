"""Parameters and the entries of lists."""

import pytest
from sympy import Integer, Mul, Rational, Symbol, cos, pi, sqrt

from symcradle import symbols
from symcradle.errors import InputError
from symcradle.language.values import read_value
from symcradle.runtime.limits import limits
from symcradle.symbols import a, alpha, c

NAMES = ["kappa", "x1", "w_1", "m_0", "mass", "lambda", "S", "E", "I", "gamma", "ac", "l", "odd"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sqrt(2)/2", sqrt(2) / 2),
        ("√2/2", sqrt(2) / 2),
        ("a+1/2", a + Rational(1, 2)),
        ("2*pi + 2pi + 2π", 6 * pi),
        ("3pi/2", 3 * pi / 2),
        ("α(1 - alpha)", alpha * (1 - alpha)),
        ("2^(1/3)", Integer(2) ** Rational(1, 3)),
        ("cos(pi/7)", cos(pi / 7)),
        (r"\frac{1}{4}", Rational(1, 4)),
        ("−1.5e−3 c", -3 * c / 2000),
        (r"\kappa_{1}", Symbol("kappa_1")),
        ("*".join(NAMES), Mul(*map(Symbol, NAMES))),
        *((name, Symbol(name)) for name in symbols.__all__),
    ],
)
def test_reading(text, expected):
    assert read_value(text, "c") == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1/0", "divides by zero"),
        ("0/0", "divides by zero"),
        ("0^-a", "divides by zero"),
        ("1/((1+sqrt(2))^2 - 3 - 2sqrt(2))", "divides by zero"),
        ("1,5", "point"),
        ("1,5*a", "point"),
        ("1/2pi", "ambiguous"),
        ("1 1/2", "two numbers"),
        ("0x10", "base ten"),
        ("inf", "not finite"),
        ("exp(1)", "cannot hold exp"),
        ("__import__('os')", "cannot stand"),
        ("a=1", "a value is needed"),
        ("sum(k, k, 0, 10^9)", "cannot hold a sum"),
        *(
            (text, "limit digits")
            for text in [
                "9**9**9",
                "(10^9)!",
                "gamma(10^9 + 1/2)",
                "binomial(10^9, 10^8)",
                "rf(c,10^9)",
                "rf(c,-10^9)",
                "(a+c)^(10^9)",
                "a^(10^9)",
                "2^(10^9*a)",
                "((a+1)^900)^900",
                "(1+sqrt(2))^(10^9)",
                "pi^(pi^(pi^pi))",
                "1e999999999",
                "1e-99999999999999999999999",
                "10^99999*10^99999",
                "1/7^99999 + 1/5^99999",
                "sqrt(10^9999+1)",
                "12^(-1/10^9)",
                "12^(1/97)*12^(1/89)*12^(1/83)",
            ]
        ),
    ],
)
def test_refusal(text, words):
    with pytest.raises(InputError) as error:
        read_value(text, "c")
    message = str(error.value)
    assert message.startswith(f"c = {text}") and words in message and "\n" not in message


@pytest.mark.parametrize(
    "text", ["(" * 10_000 + "1" + ")" * 10_000, "sqrt(2-" * 30 + "1/3" + ")" * 30], ids=len
)
def test_deep_nesting_is_refused(text):
    with pytest.raises(InputError, match="limit nesting"):
        read_value(text, "c")


def test_the_limit_can_be_raised():
    with limits(digits=300_000):
        assert read_value("10^200000", "c") == Integer(10) ** 200_000
