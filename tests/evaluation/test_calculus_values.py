"""The evaluator's integrals, series and limits beside mpmath's."""

import mpmath
import pytest
from flint import ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import S

from symcradle.evaluation.balls import BITS, enclosure
from tests import trees

mp = mpmath.mp.clone()
mp.dps = 30
CASES = {
    r"\int_1^3 (x-1)^a (3-x)^b (x^2+1) dx": lambda a, b: mp.quad(
        lambda x: (x - 1) ** a * (3 - x) ** b * (x**2 + 1), [1, 3]
    ),
    r"\int_1^4 \sqrt{x} \log(x+a) \cos(b x) dx": lambda a, b: mp.quad(
        lambda x: mp.sqrt(x) * mp.log(x + a) * mp.cos(b * x), [1, 4]
    ),
    r"\int_{-\infty}^\infty x^2 e^{-a x^2 + b x} dx": lambda a, b: (
        mp.sqrt(mp.pi / a) * mp.exp(b**2 / 4 / a) * (2 * a + b**2) / 4 / a**2
    ),
    r"\int_1^\infty x (x-1)^a e^{-b x} dx": lambda a, b: mp.quad(
        lambda x: x * (x - 1) ** a * mp.exp(-b * x), [1, 9, mp.inf]
    ),
    r"\sum_{k=2}^\infty \frac{(a)_k (k^2-b)}{k! (-3)^k}": lambda a, b: mp.nsum(
        lambda k: mp.rf(a, k) * (k**2 - b) / mp.fac(k) / (-3) ** k, [2, mp.inf]
    ),
    r"\sum_{k=1}^\infty \frac{1}{(k+a)^2 (k+b)}": lambda a, b: mp.nsum(
        lambda k: 1 / (k + a) ** 2 / (k + b), [1, mp.inf]
    ),
    r"(a; 1/3)_\infty + {}_1\phi_1(a; -b; 1/2, b)": lambda a, b: (
        mp.qp(a, mp.mpf(1) / 3) + mp.qhyper([a], [-b], 0.5, b)
    ),
    r"\lim_{x\to\infty} (1 + a/x)^{b x} \frac{\Gamma(x+a)}{\Gamma(x) x^a}": lambda a, b: mp.exp(a * b),
    r"\lim_{x\to 0} \frac{(1+x)^a - 1 - a x}{1 - \cos(b x)}": lambda a, b: a * (a - 1) / b**2,
    r"\frac{d^2}{db^2} (b^a \sin b)": lambda a, b: mp.diff(lambda x: x**a * mp.sin(x), b, 2),
}


@pytest.mark.parametrize("text", CASES)
@settings(max_examples=4)
@given(st.integers(1, 6), st.integers(2, 9))
def test_a_ball_holds_the_value_that_mpmath_finds(text, p, q):
    claim = trees.claim(f"{text} = a b")
    side = claim.at({"a": S(p) / 7, "b": S(q) / 5}).side(claim.sides[0])
    with ctx.workprec(BITS):
        ball = enclosure(side.value).real
    expected = float(CASES[text](mp.mpf(p) / 7, mp.mpf(q) / 5))
    assert float(ball.rad()) < 1e-6
    assert abs(float(ball.mid()) - expected) <= float(ball.rad()) + 1e-11 * (1 + abs(expected))
