"""How formulas are read, and which are refused. The expected values are written in SymPy."""

import pickle
from itertools import product

import pytest
from sympy import (
    Abs,
    Eq,
    KroneckerDelta,
    Min,
    Mod,
    Piecewise,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    binomial,
    cos,
    factorial,
    floor,
    gamma,
    oo,
    pi,
    sin,
    sqrt,
)

from symcradle.errors import InputError
from symcradle.language import tree
from symcradle.language.reading import read_equation, read_expression
from symcradle.notation import Quantity as Q
from symcradle.numbers.special import Pochhammer as rf
from symcradle.numbers.special import TerminatingSeries
from symcradle.runtime.limits import limits
from symcradle.symbols import N, a, alpha, c, ell, i, j, k, m0, n, omega, s, t, x
from tests import trees

y, theta, r = Symbol("y"), Symbol("theta"), Symbol("r", integer=True)
m = Q("m", i)

READINGS = {
    # Precedence
    "-a^2": -(a**2),
    "a - -c": a + c,
    "a/c/x": a / (c * x),
    "a/c*x": a * x / c,
    "2c/3": 2 * c / 3,
    "x^1/2": x / 2,
    "2^-n": 2**-n,
    "2**3**2": 512,
    "a**m_i": a**m,
    "2n!": 2 * factorial(n),
    "i!^2": factorial(i) ** 2,
    "2^i i!": 2**i * factorial(i),
    "0.125 + 1e-3": Rational(63, 500),
    # Products and letters
    "c(c+j)": c * (c + j),
    "ac + 2j + Nn": a * c + 2 * j + N * n,
    "m(m+1)": Symbol("m") * (Symbol("m") + 1),
    "m_i(N-i)": m * (N - i),
    "x^23 m_10": x**23 * Q("m", 10),
    r"\alpha^2c": alpha**2 * c,
    r"\lambda_nm_im_j": Q("lambda", n) * m * Q("m", j),
    "a a_n": a * Q("a", n),
    "m0/m_0": m0 / Q("m", 0),
    "x_1": Symbol("x_1"),
    "ℓ + ell": 2 * ell,
    "l + ℓ": ell + Symbol("l"),
    "α² mᵢ₊₁ − π": alpha**2 * Q("m", i + 1) - pi,
    r"\tilde{\omega} \tilde\omega \tilde{\omega^2} ω̃ omega": omega**6,
    r"\tilde{m}_i \tilde m_i \tilde{m_i} m̃_i": Q("~m", i) ** 4,
    "~m_i ũ_n": Q("~m", i) * Q("~u", n),
    "ω_n gamma_i lambda_{2s}": Q("omega", n) * Q("gamma", i) * Q("lambda", 2 * s),
    "m^2_i + m_i^2": 2 * m**2,
    "1/P_n(x^2)^2": Q("P", n, x**2) ** -2,
    r"\frac{p_i(\tau_\ell)}{\bar{p}}": Q("p", i, Q("tau", ell)),
    # Functions
    "(a)_k^2 (c, -N)_{i+1}": rf(a, k) ** 2 * rf(c, i + 1) * rf(-N, i + 1),
    "rf(c, 3) + rf(c, -1)": c * (c + 1) * (c + 2) + 1 / (c - 1),
    r"\binom{N}{i}^{-1} {N \choose j} \binom42": 6 * binomial(N, j) / binomial(N, i),
    r"\frac12 \frac a3 \frac{1}{c}": a / (6 * c),
    r"\sqrt{a} + \sqrt[3]{c} + \sqrt2": sqrt(a) + c ** Rational(1, 3) + sqrt(2),
    r"\sin^2(x) + \cos 2\theta": sin(x) ** 2 + cos(2 * theta),
    r"\sin\theta \cos\theta": sin(theta) * cos(theta),
    "sin(x)^2": sin(x) ** 2,
    r"\Gamma(c) gamma(a)": gamma(c) * gamma(a),
    r"|a| + ||c| - x| + \abs{t}^3": Abs(a) + Abs(Abs(c) - x) + Abs(t) ** 3,
    r"\left\lfloor N/2 \right\rfloor + \min\{i, N-i\}": floor(N / 2) + Min(i, N - i),
    r"\delta_{i0} \delta_{i,N-k}": KroneckerDelta(i, 0) * KroneckerDelta(i, N - k),
    r"N \bmod 2": Mod(N, 2),
    # Sums, products and series
    "sum(m_i, i, 0, N)": Sum(m, (i, 0, N)),
    "Sum(k*r, (k, 0, r), (r, 0, N))": Sum(k * r, (k, 0, r), (r, 0, N)),
    r"2\sum_{k=0}^n k x^k + 1": 2 * Sum(k * x**k, (k, 0, n)) + 1,
    r"a - 2\sum_{k=0}^n -c k + 1": a - 2 * Sum(-c * k, (k, 0, n)) + 1,
    r"\sum_{0 \le r < N} r": Sum(r, (r, 0, N - 1)),
    r"1/\prod_{k=1}^{n} 2k": 1 / Product(2 * k, (k, 1, n)),
    r"2 u_1 \dots u_i": 2 * Product(Q("u", k), (k, 1, i)),
    r"A_{k-1} A_{k-2} \cdots A_0": Product(Q("A", r), (r, 0, k - 1)),
    r"x \cdot (N-i+1) \cdots (N-1) N": x * rf(N - i + 1, i),
    r"{}_2F_1(-n, a; c; 1)": TerminatingSeries([-n, a], [c], n),
    r"{}_2F_1\left(\begin{matrix} -n & a \\ -N \end{matrix} \middle| 1\right)": TerminatingSeries(
        [-n, a], [-N], n
    ),
    # Layout
    r"\left[ a \right. \nonumber\\ & \left. {} + c \bigr] \vdot \qty(x + 1) \label{eq:a_1},": (a + c)
    * (x + 1),
    "\\[ a % + c\n + x. \\]": a + x,
    r"\begin{cases} a, & \text{if } i = 0 \text{ or } i > j, \\ c & \text{otherwise} \end{cases}": Piecewise(
        (a, Eq(i, 0) | (i > j)), (c, True)
    ),
    r"\begin{cases} a \qq{if} 0 < i \leq j\\ -c \\ \hfill \qq{if} N \text{ odd} \end{cases}": Piecewise(
        (a, (i > 0) & (i <= j)), (-c, Eq(Mod(N, 2), 1))
    ),
    "Piecewise((a, (i > 0) & (i != N) | Eq(j, 0)), (c, True))": Piecewise(
        (a, (i > 0) & ~Eq(i, N) | Eq(j, 0)), (c, True)
    ),
}


@pytest.mark.parametrize(("text", "expected"), READINGS.items())
def test_reading(text, expected):
    assert trees.expression(text, family="para-racah").shown == (expected,)


@pytest.mark.parametrize(
    ("text", "character", "words"),
    [
        ("1/2c", 4, "a/(b*c)"),
        ("a/x c", 5, "a/(b*c)"),
        ("1/i!(N-i)!", 5, "a/(b*c)"),
        (r"\alpha^23", 8, "one digit"),
        (r"\tilde m_10", 10, "one digit"),
        (r"\frac{1}23", 9, "one digit"),
        ("2^2n", 4, "where ^ ends"),
        ("2**2n", 5, "where ** ends"),
        ("m_2s", 4, "where _ ends"),
        (r"\lambda_2s", 10, "where _ ends"),
        ("2^i!", 4, "a^(b!)"),
        ("2**i!", 4, "a^(b!)"),
        ("a^x^c", 4, "a^(b^c)"),
        ("a**x^c", 4, "a^(b^c)"),
        ("a^m_i", 4, "whose subscript"),
        ("n!!!", 4, "n!!!"),
        ("n!=1", 2, "factorial"),
        ("1 000", 3, "two numbers"),
        (r"2\frac{1}{2}", 2, "mixed number"),
        ("0.1(6)", 4, "repeating"),
        (r"2e-3\pi", 1, "power of ten"),
        ("m1", 1, "m_1"),
        ("f(x+1)", 1, "a function or a product"),
        ("a(n)", 1, "a function or a product"),
        ("K_i(t)", 1, "K_i*(...)"),
        ("P_n + 1", 1, "defined only as"),
        ("binom(N,i)", 1, "not a function"),
        ("foo(x)", 1, "not a function"),
        ("erf x", 1, "not a word"),
        ("tan x", 1, "not a word"),
        ("mass", 1, "not a word"),
        ("y_i", 1, "no definition"),
        ("A_{ik}", 4, "two indices"),
        (r"\tilde{a}", 1, "tilde"),
        (r"\alpha~m_i", 7, r"\tilde{m}"),
        (r"2\omega m_i", 2, r"\tilde{\omega}"),
        (r"\check{b}_n", 1, "no definition"),
        (r"\cos \omega_n t", 1, "where the argument"),
        (r"\sin \pi/2", 1, "where the argument"),
        (r"\sin^{-1}(x)", 5, "positive whole power"),
        (r"\sin(x)^2", 8, r"\sin^2(x)"),
        (r"\sum_{k=0}^n k + k^2", 18, "index of the sum"),
        (r"\prod_{k=1}^n k c", 1, "which factors"),
        (r"\sum_k k", 1, "its range"),
        ("cos 2*pi", 1, "where the argument"),
        (r"\cos{2}\theta", 1, "where the argument"),
        (r"\sum{0 \le k < N} k", 1, "its range"),
        (r"\sum_{k=0}^{[N/2]} k", 13, "floor"),
        (r"\Gamma'(1)", 7, "prime"),
        (r"P_i(t)/\bar{p}", 8, "true kick"),
        ("2 at i", 3, "not a word"),
        ("|2|a|-1|", 5, "two ways"),
        ("2{a+c}", 2, "braces"),
        ("{a+c}^2", 6, "how much"),
        (r"\frac{a}{c}^2", 12, "how much"),
        ("[a, c]_k", 8, "Pochhammer"),
        (r"{\left(a\right)}_{k}", 18, "Pochhammer"),  # SymPy's falling factorial
        (r"{a}^{\left(k\right)}", 10, "rising factorial"),  # and its rising one
        (r"w_0 \dots w_{2s}", 1, "guessed"),
        (r"2 \cdot 4 \cdots 2^n", 1, "guessed"),
        (r"1 + 4 + 8 + \dots + n^2", 1, r"\sum"),
        (r"{}_2F_1(-x, -y; c; 1)", 1, "which parameter ends"),
        (r"{}_3F_2(-n, a; c; 1)", 1, "3 upper"),
        (r"\begin{cases} a \\ c & i > 0 \end{cases}", 20, "no condition"),
        ("a \N{EN DASH} c", 3, "dash"),
        ("a\N{SOFT HYPHEN}c", 2, "U+00AD"),
        ("a \ufffd c", 3, "lost in copying"),
        ("(a + c]", 7, "does not match"),
        ("2 (a + c", 3, "never closed"),
        ("a +", 3, "must follow"),
        ("a + 1/(2 - 2)", 8, "divides by zero"),
        ("sqrt(-1)", 1, "not real"),
        ("rf(a)", 1, "2 arguments"),
    ],
)
def test_refusal_points_at_its_cause(text, character, words):
    with pytest.raises(InputError) as error:
        trees.expression(text).shown  # noqa: B018
    assert f"at character {character}:" in str(error.value) or f"at character {character} (" in str(
        error.value
    )
    assert words in str(error.value)


def test_a_refusal_in_several_lines_gives_the_line():
    with pytest.raises(InputError, match=r"^'a \\\\ \+ \\foo', at line 2, column 4: \\foo"):
        trees.expression("a \\\\\n + \\foo")


@pytest.mark.parametrize(
    ("trailer", "ranges", "parity"),
    [
        (".", (), None),
        (r", \quad i = 0,\dots,N,", ((i, 0, N),), None),
        (r" \qquad i = 1, 2, \ldots, N-1, N", ((i, 1, N),), None),
        (" for all 0 <= i <= N, N is odd", ((i, 0, N),), "odd"),
        (" for i = 0..N", ((i, 0, N),), None),
        (r", \quad 0 \le i \le N", ((i, 0, N),), None),
        (", N even and 0 < i < j", ((i, 1, j - 1),), "even"),
        (r" \quad (N \text{ odd})", (), "odd"),
        (r" \text{ for odd $N$}, \; (i = 0, \dots, j)", ((i, 0, j),), "odd"),
        (r", \quad \ell = 0, 1, 2, \dots", ((ell, 0, oo),), None),
    ],
)
def test_what_follows_an_equation(trailer, ranges, parity):
    formula = trees.equation("m_i = m_{N-i}" + trailer)
    stated = [formula.symbolic().expression(each) for each in formula.conditions]
    assert formula.shown == (m, Q("m", N - i))
    for size, half, index in product(range(1, 5), range(3), range(-1, 6)):
        point = {N: size, j: half, i: index, ell: index}
        inside = all(S(low).subs(point) <= index <= S(high).subs(point) for _, low, high in ranges)
        expected = inside and parity in (None, ("even", "odd")[size % 2])
        assert all(each.subs(point) for each in stated) == expected


def test_a_letter_with_a_range_is_an_integer():
    assert trees.equation("x r = 1, i = 0..r, r = 0..N").shown[0] == x * r


@pytest.mark.parametrize(
    "text",
    [
        "a",
        "a < c",
        "a = c, x = y",
        r"a = c \\ x = y",
        r"a = c \\ -x = y",
        "a = c\nx = y",
        r"a &= c & x &= y",
        r"a = c \quad x = y",
        r"a = c, \quad i = 0, 2, 3, \dots, N",
        "a = c, a^2 = c^2",
        "a = c, 1",
    ],
)
def test_what_is_not_one_equation(text):
    with pytest.raises(InputError, match="at (character|line)"):
        trees.equation(text)


def test_sides():
    assert trees.equation(r"a &= c \\ &= x \\ &\quad - y").shown == (a, c, x - y)
    with pytest.raises(InputError, match="an expression is needed"):
        trees.expression("a = c")


def test_the_tree_is_the_text_with_nothing_evaluated():
    statement = read_equation("x/x + 0*9^{9^9} = 1")
    (total, _), nine = statement.sides, tree.number(9)
    assert total == tree.Add(
        (
            tree.Row((tree.Name("x"), tree.Name("x")), ("", "/")),
            tree.Row((tree.ZERO, tree.Pow(nine, tree.Pow(nine, nine))), ("", "*")),
        )
    )
    assert [each.at for each in total.walk() if not each.parts] == [0, 2, 6, 8, 11, 13]
    assert pickle.loads(pickle.dumps(statement)) in {statement}


def test_the_grammar_knows_no_letter():
    assert read_expression("m_i(x)").sides[0] == tree.replaced(
        read_expression("y_i(x)").sides[0],
        {tree.Letter("y", (tree.Name("i"),)): tree.Letter("m", (tree.Name("i"),))},
    )


def test_a_bound_j_may_be_negative():
    (total,) = trees.expression("sum(|j|, j, -2, 2)").shown
    assert total.doit() == 6


def test_the_length_of_a_formula_is_limited():
    text = "+".join(["a"] * 5001)
    with pytest.raises(InputError, match="formula_length"):
        trees.expression(text).shown  # noqa: B018
    with limits(formula_length=20_000):
        assert trees.expression(text, family="para-racah").shown == (5001 * a,)


@pytest.mark.parametrize("text", [r"\sum_{k=0}^n " * 60 + "k", "x**" * 60 + "x", "{" * 60 + "x" + "}" * 60])
def test_nesting_is_limited_with_and_without_brackets(text):
    with pytest.raises(InputError, match="limit nesting"):
        trees.expression(text).shown  # noqa: B018


@pytest.mark.parametrize(
    ("printed", "left", "right"),
    [
        (  # (40)
            r"u_n = \tilde{\omega}^4 \frac{n(N+1-n)(N-n+c)(n-1+c)}{4(N-2n)(N-2n+2)} \nonumber\\"
            r"\hfill \vdot \qty((n-j-1)^2-c^2).",
            Q("u", n),
            (omega**4 * n * (N + 1 - n) * (N - n + c) * (n - 1 + c) * ((n - j - 1) ** 2 - c**2))
            / (N - 2 * n)
            / (N - 2 * n + 2)
            / 4,
        ),
        (  # (63)
            r"\frac{m_i}{m_0} &= \frac{(-N)_i (c)_i (-j-c+1)_i}{i! (-N+1-c)_i (-j+c)_i}, \\",
            m / Q("m", 0),
            rf(-N, i) * rf(c, i) * rf(1 - j - c, i) / (factorial(i) * rf(1 - N - c, i) * rf(c - j, i)),
        ),
        (  # (73)
            r"\frac{p_i(\tau_l)}{\bar{p}} = \delta_{i0} \cos^2(lc\pi) + \delta_{iN} \sin^2(lc\pi).",
            Q("p", i, Q("tau", ell)),
            KroneckerDelta(i, 0) * cos(ell * c * pi) ** 2 + KroneckerDelta(i, N) * sin(ell * c * pi) ** 2,
        ),
    ],
)
def test_equations_of_arxiv_2108_09386(printed, left, right):
    assert trees.equation(printed).shown == (left, right)
