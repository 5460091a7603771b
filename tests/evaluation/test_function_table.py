"""Each row of the table of functions beside mpmath."""

import mpmath
import pytest
import sympy
from flint import acb, arb, ctx
from sympy import Rational, S

from symcradle.evaluation.balls import BITS, enclosure
from symcradle.evaluation.calculus import Calculus
from symcradle.evaluation.flaws import NotReal, Undefined
from symcradle.evaluation.functions import call
from symcradle.language.functions import FUNCTIONS
from symcradle.language.tree import ONE, Call, Derivative, Name

mp = mpmath.mp.clone()
mp.dps = 70
ROWS = [name for name, row in FUNCTIONS.items() if row.ball]
POINTS = [Rational(2, 7), Rational(9, 10), Rational(-3, 5)]


def peer(name):
    return abs if name == "Abs" else getattr(mp, name)


def points(name):
    return [x for x in POINTS if x > 0 or name != "log"]


def is_near(value, expected):
    with ctx.workprec(BITS):
        return abs(enclosure(value) - arb(mp.nstr(expected, 60))) < 1e-40


@pytest.mark.parametrize("name", ROWS)
def test_the_ball_holds_the_value(name):
    for x in points(name):
        value, expected = getattr(sympy, name)(x, evaluate=False), peer(name)(mp.mpf(x.p) / x.q)
        assert is_near(value, expected) and is_near(call(name, x), expected)
        assert not is_near(value, expected + mp.mpf("1e-30"))


@pytest.mark.parametrize(
    "name", [name for name, row in FUNCTIONS.items() if row.is_elementary] + ["Abs", "gamma"]
)
def test_the_derivative(name):
    row, x = FUNCTIONS[name], Name("x")
    term = row.shorthand(x).parts[0] if row.shorthand else Call(name, (x,))
    for at in points(name):
        found = Calculus({"x": at}).side(Derivative(variable=x, order=ONE, point=x, term=term)).value
        assert abs(mp.mpf(str(found.evalf(50))) - mp.diff(peer(name), mp.mpf(at.p) / at.q)) < 1e-40


@pytest.mark.parametrize(("name", "cut"), [("log", -2), ("asin", 2), ("atan", 2j), ("Abs", 0)])
def test_an_integrand_has_no_ball_on_a_cut(name, cut):
    value = getattr(sympy, name)(x := sympy.Dummy(real=True))
    assert enclosure(value, {x: acb(cut)}).is_finite()
    assert not enclosure(value, {x: acb(cut)}, is_analytic=True).is_finite()
    assert enclosure(value, {x: acb(0.5, 0.25)}, is_analytic=True).is_finite()


def test_the_domains():
    assert call("asin", S.One) == S.Pi / 2
    for name, x, flaw in [("log", -1, NotReal), ("log", 0, Undefined), ("asin", -2, NotReal)]:
        with pytest.raises(Undefined) as raised:
            call(name, S(x))
        assert raised.type is flaw
