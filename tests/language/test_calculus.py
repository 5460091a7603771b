"""How derivatives, integrals, limits and infinite series are read, with the values in SymPy."""

import pytest
import sympy
from sympy import Derivative, E, I, Integral, Limit, Product, Subs, Sum, cos, exp, log, oo, pi, sin, sqrt

import symcradle as sc
from symcradle.errors import InputError
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import Statement
from symcradle.notation import Quantity
from symcradle.qseries import qrf
from symcradle.symbols import n
from tests import trees

a, q, s, t, x, y, z, theta = sympy.symbols("a q s t x y z theta")
k = sympy.Symbol("k", integer=True)
LET = ["G_n(x) = x^n", "w(x) = x^2", "v = x^3"]
G = Quantity("G", n, x)


READINGS = {
    r"\frac{d}{dx} G_n(x)": Derivative(G, x),
    r"\frac{\mathrm{d}^2 G_n(x)}{\mathrm{d}x^2}": Derivative(G, (x, 2)),
    "G_n''(x)": Derivative(G, (x, 2)),
    r"G^{\prime}_n(2y)": Subs(Derivative(G, x), x, 2 * y),
    r"{G_n}'(x) + (x^2)'' + D_t^n t": Derivative(G, x) + Derivative(x**2, (x, 2)) + Derivative(t, (t, n)),
    r"\int_{\mathbb{R}} e^{-x^2} dx": Integral(exp(-(x**2)), (x, -oo, oo)),
    "x v'": x * Derivative(x**3, x),
    r"2 \left(\frac{d}{dx}\right)^n (1-x)^a x": 2 * Derivative((1 - x) ** a * x, (x, n)),
    r"\frac{\partial^2}{\partial x \partial t} e^{xt}": Derivative(exp(x * t), t, x),
    r"\partial_t^n \sin t \Big|_{t=0}": Subs(Derivative(sin(t), (t, n)), t, 0),
    "d/dx x^a + diff(ln(x), x, 2)": Derivative(x**a, x) + Derivative(log(x), (x, 2)),
    r"\int_0^\infty t^{s-1} e^{-t} \, dt": Integral(t ** (s - 1) * exp(-t), (t, 0, oo)),
    r"\int_{-1}^1 \frac{x^2 dx}{\sqrt{1-x^2}}": Integral(x**2 / sqrt(1 - x**2), (x, -1, 1)),
    r"\int_0^1 \int_0^x xy \, dy \, dx \cdot a": a * Integral(x * y, (y, 0, x), (x, 0, 1)),
    r"\int_0^\pi d\theta \sin^{2n}\theta": Integral(sin(theta) ** (2 * n), (theta, 0, pi)),
    "integrate(x, (x, 0, a)) + limit(1/x, x, -oo)": Integral(x, (x, 0, a)) + Limit(1 / x, x, -oo),
    r"\lim_{x \to 0^+} x \log x + 1": Limit(x * log(x), x, 0, "+") + 1,
    r"\lim_{q \uparrow 1} q": Limit(q, q, 1, "-"),
    r"\lim_{x \rightarrow a} x": Limit(x, x, a, "+-"),
    r"\sum_{k=1}^\infty x^k/k - e": Sum(x**k / k, (k, 1, oo)) - E,
    r"\prod_{k=1}^\infty (1-q^k) (a;q)_\infty^{-k}": Product((1 - q**k) * qrf(a, q, oo) ** -k, (k, 1, oo)),
    r"{}_2F_1(\theta, -\theta; a; z)": sympy.hyper([theta, -theta], [a], z),
    r"e^{i\theta} - i \sin(n+1)\theta": exp(I * theta) - I * sin((n + 1) * theta),
    r"\frac{1}{R} + \cos nx, \quad R = \sqrt{1-t^2}": 1 / sqrt(1 - t**2) + cos(n * x),
}


@pytest.mark.parametrize(("text", "expected"), READINGS.items())
def test_reading(text, expected):
    (found,) = trees.expression(text, let=LET).shown
    (again,) = trees.context(let=LET).meaning(Statement((tree_of(expected),))).shown
    assert str(found) == str(expected) == str(again)


@pytest.mark.parametrize(
    ("text", "integers"),
    [
        (r"x^\alpha y^b z^r", "r"),
        (r"(-1)^a x^a", "a"),
        (r"\int_0^1 t^{s} x^m \, dt", "m"),
        (r"\sum_{k=0}^\infty \binom{s}{k} x^k", ""),
        (r"\frac{d^p}{dx^p} x^s", "p"),
    ],
)
def test_a_real_parameter_stays_real(text, integers):
    formula = trees.expression(text)
    assert formula.integers & formula.sides[0].names == set(integers)


def test_a_range_up_to_the_size_is_met_as_the_size_grows():
    let = r"K_n(x; p, N) = {}_2F_1(-n, -x; -N; 1/p), \quad n = 0, \dots, N"
    limit = r"\lim_{N \to \infty} K_n(x; a/N, N) = {}_2F_0(-n, -x; -; %s/a)"
    assert [sc.check(limit % sign, let=let).verdict for sign in ("-1", "1")] == ["proved", "refuted"]


def test_a_sum_with_no_written_end_may_make_an_integer_of_a():
    assert sc.check(r"\sum_k \binom{a}{k} = 2^a").verdict == "proved"


def test_e_is_a_symbol_among_the_parameters_of_a_series():
    assert not trees.expression(r"e^n {}_2F_1(a, b; e; x)").shown[0].has(exp, E)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"\frac{d}{dx} [x^2] x", "which factors"),
        (r"\frac{d}{dx} x \frac{d}{dx} x", "which factors"),
        (r"\frac{dy}{dx}", "no function of x"),
        (r"\frac{d^2}{dx^3} x", "one order above"),
        (r"(x \frac{d}{dx} + 1) x", "nothing to act on"),
        (r"\frac{d}{dx} x t |_{t=0}", "variable of the derivative"),
        ("e^x D^n e^{-x}", "D may be"),
        (r"\mathcal{D}_{q^{-1}} x^2", "q-derivative"),
        (r"\frac{\delta G_n(x)}{\delta x}", "central difference"),
        ("(z t)'", "in which letter"),
        ("u'(x)", "no definition"),
        (r"\int x \, dx", "two ends"),
        (r"\int_0^1 x + 1 \, dx", "no dx"),
        (r"\int_0^1 x \, dw(x)", "measure"),
        (r"\lim_{n \to \infty} n - \log n", "use parentheses"),
        (r"\lim x", "one letter and its point"),
        (r"1 + \infty", "not finite"),
        (r"\log(x)^2", "ambiguous"),
    ],
)
def test_what_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        trees.expression(text, let=LET)
