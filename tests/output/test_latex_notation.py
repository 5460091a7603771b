import pytest
import sympy
from sympy import Eq, Float, I, Mod, Piecewise, Rational, Symbol, ff, pi, rf, sin, sqrt

import symcradle as sc
from symcradle.errors import InputError
from symcradle.families.parameters import Parameters
from symcradle.numbers.special import Pochhammer, TerminatingSeries
from symcradle.output.document import Code, Column, Document, Equation, Items, Markup, Paragraph, Table
from symcradle.output.latex import markdown
from symcradle.output.views.formulas import Formulas
from symcradle.symbols import N, a, alpha, c, ell, i, j, m0, n, omega, x

MASS = Formulas((("mass", Parameters.read()),), ("odd",))


@pytest.mark.parametrize(
    ("expr", "tex"),
    [
        (rf(a, n), "(a)_{n}"),
        (Pochhammer(a, j + 1) ** 2, "(a)_{j + 1}^{2}"),
        (ff(a, n), "(a - n + 1)_{n}"),
        (omega**2 * m0 * ell, r"\tilde{\omega}^{2} m_{0} \ell"),
        (c - n + N, "N - n + c"),
        (-N + 2 * n, "2 n - N"),
        (c - j + n - 1, "n - j - 1 + c"),
        (-c * (c - 1), "c (1 - c)"),
        (-a / (2 * c), r"-\frac{a}{2 c}"),
        (n / 2 - Rational(1, 2) + c, r"\frac{n - 1}{2} + c"),
        (2 * 3**n, r"2 \cdot 3^{n}"),
        (sqrt(2) / 2, r"\frac{\sqrt{2}}{2}"),
        (sin(pi * c * ell) ** 2, r"\sin^{2}(\pi c \ell)"),
        (I * i, r"\mathrm{i} i"),
        (Float("1.5e-30") ** x, r"(1.5 \cdot 10^{-30})^{x}"),
        (Eq(a, c), "a = c"),
        (Symbol("xabs") * Symbol("α"), r"\mathit{xabs} \alpha"),
        (Symbol(r"\input{x}"), r"{{\backslash}\text{input}{\lbrace}\text{x}{\rbrace}}"),
        (
            TerminatingSeries([-n, a], [c], n),
            r"{}_{2}F_{1}\left(\begin{matrix} -n, a \\ c \end{matrix}; 1\right)_{k \le n}",
        ),
        (
            Piecewise((a, Eq(Mod(N, 2), 1)), (c, True)),
            r"\begin{cases} a & N \text{ odd} \\ c & N \text{ even} \end{cases}",
        ),
        (
            Piecewise((1, j >= i), (alpha, True)) * rf(c, i),
            r"(c)_{i} \times \begin{cases} 1 & \text{if } i \le j \\ \alpha & \text{otherwise} \end{cases}",
        ),
    ],
)
def test_notation(expr, tex):
    assert sc.latex(expr) == tex


def test_sympy_is_left_alone():
    sc.latex(rf(a, n) * omega)
    assert sympy.latex(rf(a, n) * omega) == r"\omega {a}^{\left(n\right)}"


def test_settings_of_sympy_pass_through():
    assert sc.latex(a * c, symbol_names={c: r"\kappa"}, mul_symbol="dot") == r"a \cdot \kappa"
    assert sc.latex(a / 2, mode="inline") == "$a/2$"
    assert sc.latex(a, mode="equation*") == "\\begin{equation*}\na\n\\end{equation*}"
    assert sc.latex(sqrt(a), root_notation=False) == "a^{1/2}"
    assert sc.latex(pi, digits=5) == "3.1416"
    assert r"(\kappa)_{i}" in sc.latex(MASS, symbol_names={c: r"\kappa"})
    assert r"(\kappa)_{i}" in sympy.latex(MASS, symbol_names={c: r"\kappa"})


def test_labels():
    assert sc.latex(Eq(a, c), label="eq:m_i") == "\\begin{equation}\na = c\n\\label{eq:m_i}\n\\end{equation}"
    tex = sc.latex(Document((), (Equation(a, c), Equation(c, a))), label="eq")
    assert tex.count(r"\label{eq}") == tex.count(r"\label{eq-2}") == 1


@pytest.mark.parametrize(
    "options",
    [
        {"label": r"x}\input{y"},
        {"label": ""},
        {"label": "a\n"},
        {"label": 3},
        {"label": "a", "mode": "inline"},
        {"columns": 3},
        {"columns": True},
        {"symbol_name": {}},
        {"symbol_names": ["c"]},
        {"mode": "display"},
        {"digits": 0},
        {"mul_symbol": 3},
        {"order": "backwards"},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        sc.latex(a * c + a**2, **options)


@pytest.mark.parametrize("obj", ["a + c", ["a"], None, object()])
def test_text_is_not_taken_for_an_expression(obj):
    with pytest.raises(InputError, match="SymPy expression"):
        sc.latex(obj)


def test_digits_are_refused_where_they_mean_nothing():
    with pytest.raises(InputError, match="digits"):
        sc.latex(MASS, digits=5)


def test_text_stays_text():
    tex = sc.latex(Document((), (Paragraph((r"50% \input{x} α − é ", Code("--a_b"))),)))
    assert r"50\% \ensuremath{\backslash}input" in tex
    assert r"\ensuremath{\alpha} \ensuremath{-} \'{e}" in tex.replace("\n", " ")
    assert r"\texttt{--a\symbol{95}b}" in tex


def test_neighbouring_formulas_are_one():
    document = Document((), (Paragraph((Markup("t = ", "t = "), pi, " and ", a)),))
    assert markdown(document) == r"$t = \pi$ and $a$"
    assert "$$" not in sc.latex(document)


def test_a_label_names_a_table_or_is_refused():
    assert r"\caption{}\label{t}" in sc.latex(Document((), (Table((Column("m"),), ((a,),)),)), label="t")
    with pytest.raises(InputError, match="nothing to name"):
        sc.latex(Document(("words",), ()), label="t")


def test_markdown():
    table = Table((Column("i", "i"), Column("a|b")), ((sympy.Abs(a), Code("x|`y")), (None, "<b>*$")))
    blocks = (Paragraph(("1. is ", a < c, ".")), Items((("one",),)), Equation(a, rf(c, n)), table)
    assert markdown(Document(("Title",), blocks), level=1).split("\n\n") == [
        "# Title",
        r"1\. is $a \lt c$.",
        "- one",
        "$$\na = (c) _ {n}\n$$",
        "| $i$ | a\\|b |\n| --- | --- |\n"
        "| $\\left\\vert {a}\\right\\vert$ | `` x\\|`y `` |\n|  | \\<b\\>\\*\\$ |",
    ]
