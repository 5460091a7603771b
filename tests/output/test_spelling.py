"""What the terminal shows is read back by ``check`` as the same formula."""

import json

import pytest
import sympy
from sympy import Eq, Mod, Piecewise, factorial, rf

import symcradle as sc
from symcradle.families.catalog import CATALOG
from symcradle.families.letters import CradleLetters
from symcradle.families.parameters import Parameters
from symcradle.output.render import render
from symcradle.output.spelling import readable
from symcradle.qseries import qrf
from symcradle.symbols import N, c, i, n
from tests import trees

q, x_1 = sympy.symbols("q x_1")


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (rf(c, i) ** 2 / factorial(i), "(c)_i^2/i!"),
        (rf(c + 1, N - i) * factorial(2 * i) ** 2, "(c + 1)_{N - i}*(2*i)!^2"),
        (2 ** factorial(i) + c**12, "2^(i!) + c^12"),
        ((-1) ** i * c ** (-i) * (c**i + 1) ** sympy.Rational(1, 3), "(-1)^i*(c^i + 1)^(1/3)/c^i"),
        (x_1**n / factorial(n**2), "x_1^n/(n^2)!"),
        (qrf(c * q, q**2, n) ** 2, "(c*q; q^2)_n^2"),
        (qrf(c, q, n) * rf(c, n), "rf(c, n)*(c; q)_n"),
        (
            Piecewise((c, Eq(Mod(n, 2), 0)), (2, Eq(n, i)), (1, True)),
            "Piecewise((c, n even), (2, i = n), (1, True))",
        ),
    ],
)
def test_a_formula_is_spelled_as_people_write_it(formula, text):
    assert readable(formula) == text
    assert str(trees.expression(text, family="none").shown[0]) == str(formula).replace(
        "RisingFactorial", "rf"
    )


@pytest.mark.parametrize("name", CATALOG)
def test_each_closed_form_reads_back(name):
    form = sc.formula(name, parity="odd", a="a", alpha="alpha")
    text, read = readable(form), trees.expression(str(form)).shown
    assert "**" not in text and "rf(" not in text
    assert [str(each) for each in trees.expression(text).shown] == [
        str(each).replace("(Mod(n, 2))", "Mod(n, 2)") for each in read
    ]


def test_a_line_of_the_terminal_can_be_checked_and_json_keeps_sympys_syntax():
    result = sc.derive(r"\tilde{m}_i/m_0", parity="odd")
    (line,) = (each for each in str(result).splitlines() if each.startswith("    ~m_i"))
    assert "!" in line and sc.check(line, parity="odd").verdict == "proved"
    assert "factorial(i)" in json.loads(render(result, "json"))["results"][0]["expression"]


@pytest.mark.parametrize(
    "key", ["m", "~K", "w", "F", "M", "b", "lambda", "gamma", "tau", "P(tau)", "p(tau)", "P"]
)
def test_a_parameter_that_is_not_shown_changes_nothing(key):
    def body(**values):
        p = Parameters.read(a="a", **values)
        return CradleLetters(p=p).definition(key).body

    idle = CradleLetters(keys=frozenset({key})).idle
    assert body(**dict.fromkeys(idle, "1/3")) == body()


def test_only_the_assumptions_that_bear_on_a_formula_are_shown():
    text = str(sc.check("lambda_0 = 0"))
    assert "a = 0, omega = 1" in text and not any(word in text for word in ("alpha", "m0", "floor"))
    assert "j = floor(N/2)" in str(sc.check("m_j = m_{N-j}"))


@pytest.mark.parametrize(
    ("value", "is_perfect"), [("1/2", True), ("3/8", True), ("1/3", False), ("2/5", False)]
)
def test_the_condition_on_c_is_the_one_that_chains_obey(value, is_perfect):
    assert "c is an odd integer over an even one" in sc.cradle(4).transfer.reason
    assert sc.cradle(4, c=value).transfer.perfect is is_perfect
