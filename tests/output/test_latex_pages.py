"""Every kind of export compiles, with no overfull box."""

import string

import pytest
from sympy import Abs, Eq, Float, Integer, Mul, Rational, S, Symbol, cos, expand, pi, rf, sqrt

import symcradle as sc
from symcradle.families.catalog import CATALOG
from symcradle.numbers.text import plain
from symcradle.output.document import (
    Code,
    Column,
    Document,
    Equation,
    Heading,
    Items,
    Markup,
    Paragraph,
    Table,
)
from symcradle.output.latex import math_mode, measure
from symcradle.output.latex.printer import Printer
from symcradle.symbols import N, a, alpha, c, i, m0, omega

SYMBOLIC = {"a": a, "alpha": alpha, "omega": omega, "m0": m0}
FLAGS = [word for name in SYMBOLIC for word in (f"--{name}", name)]
AWKWARD = string.punctuation + " α − ≤ ω̃ é Ž ß ø ² 漢 \x00 \t \\input{x} [1] " + "W" * 120
SENTENCE = "The momentum of the first mass arrives whole at the last one, as the spectrum demands. " * 4
POLYNOMIAL = expand((a - 3 * c + alpha / 7 + 11) ** 9)
FACTORS = -Mul(*((c + a * k - k) ** (k % 3 + 1) / (2 * c + k) for k in range(1, 30)))
FRACTION = -(Integer(7) ** 5200) / Integer(11) ** 1000
SHORT_SUM = expand((a - c + 1) ** 5)
HARD = (
    POLYNOMIAL,
    FACTORS,
    FRACTION,
    sqrt(SHORT_SUM) * cos(SHORT_SUM) * rf(SHORT_SUM, i) / Abs(SHORT_SUM) / (SHORT_SUM + 1) ** 2,
    Rational(3**200, 2**300) * c + sqrt(2) * 5**200,
    pi.evalf(300),
    Float("1.5e-300"),
    Symbol("a b$") ** 2,
    Markup("", "0." + "1234567890" * 30 + r" \times 10^{-5}"),
)


@pytest.fixture(params=[1, 2])
def columns(request):
    return request.param


def hard_document():
    names = (Column("i", "i"), Column("value"), Column(AWKWARD[:40]))
    wide = tuple(Column(f"column {k}") for k in range(9))
    return Document(
        (SENTENCE, N),
        (
            Heading(AWKWARD),
            Paragraph((SENTENCE, AWKWARD, " ", Code(AWKWARD), *(p for e in HARD for p in (" (", e, "), ")))),
            Items(((AWKWARD,), (SENTENCE, FACTORS), ())),
            *(Equation(a, value, (SENTENCE,)) for value in HARD),
            Equation(SHORT_SUM, FACTORS, ("for odd ", N)),
            Equation(None, SHORT_SUM < SHORT_SUM**2),
            Table(names, tuple((S(k), e, (SENTENCE[:99], Code(AWKWARD))) for k, e in enumerate(HARD))),
            Table(wide, tuple((S(k), "[x]", None, *[Rational(7**k, 3**k)] * 6) for k in range(40))),
            Table(names, ()),
        ),
    )


@pytest.mark.parametrize("flags", [[], [*FLAGS, "--label", "eq:a_b"]])
def test_the_formula_command(run, pdflatex, columns, flags):
    pdflatex(run("formula", *CATALOG, *flags, "--standalone", "--columns", columns).out)


def test_the_list_of_formulas(run, pdflatex, columns):
    pdflatex(run("formula", "--columns", columns).out, columns)


@pytest.mark.parametrize("given", [{}, SYMBOLIC])
def test_every_formula_as_one_labelled_equation(pdflatex, columns, given):
    equations = (Eq(Symbol("y"), sc.formula(name, **given), evaluate=False) for name in CATALOG)
    pdflatex(
        "\n\n".join(sc.latex(e, label=f"e{k}x", columns=columns) for k, e in enumerate(equations)), columns
    )


def test_hard_tables_and_prose(pdflatex, columns):
    tex = sc.latex(hard_document(), columns=columns, label="hard")
    pdflatex(tex, columns)
    if columns == 1:
        pdflatex(tex, options="12pt")
    else:
        pdflatex(tex, columns, style="revtex4-2")


def test_a_table_gives_every_digit(columns):
    tex = sc.latex(Document((), (Table((Column("m"),), ((FRACTION,),)),)), columns=columns)
    shown = "".join(filter(str.isdigit, "".join(tex.split("$")[1::2])))
    assert shown == "".join(filter(str.isdigit, plain(FRACTION)))


def test_an_expression_stands_alone(pdflatex, columns):
    for mode in ("plain", "inline"):
        pdflatex(sc.latex(FACTORS, standalone=True, columns=columns, mode=mode))


def test_math_mode_compiles(pdflatex):
    tex = math_mode(hard_document(), None)
    assert "toprule" not in tex and "$" not in tex.replace(r"\$", "")
    pdflatex(f"\\setbox0=\\hbox{{${tex}$}} text")


def test_widths_are_not_underestimated(pdflatex):
    formulas = [Printer().tex(sc.formula(name, **given)) for name in CATALOG for given in ({}, SYMBOLIC)]
    box = r"\setbox0=\hbox to %.1fpt{\hbox{$\displaystyle %s$}\hfil}"
    pdflatex("\n".join(box % (measure.width(tex), tex) for tex in formulas) + " text")


def test_an_overfull_box_is_noticed(pdflatex, columns):
    with pytest.raises(AssertionError, match="Overfull"):
        pdflatex(sc.latex(SHORT_SUM, columns=None, mode="equation*"), columns)
