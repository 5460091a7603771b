"""A fragment says everything once, keeps its values, and fits into someone else's text."""

import re

import pytest
from sympy import Integer, Mul, Rational, Symbol, expand, symbols

import symcradle as sc
from symcradle.families.catalog import CATALOG
from symcradle.notation import Quantity
from symcradle.output.document import Column, Document, Equation, Heading, Note, Paragraph, Table
from symcradle.qseries import qhyper, qrf
from symcradle.symbols import N, a, c
from tests import trees

DISPLAY = re.compile(r"\\begin\{(?:equation|align)\*\}(.*?)\\end\{(?:equation|align)\*\}", re.DOTALL)
POINT = {"a": Rational(1, 7), "c": Rational(5, 11), "alpha": Rational(2, 13), "b": 3, "q": 2, "n": 3}
LISTS = {"m": "masses", "K": "springs", "b": "b", "u": "u", "w": "weights"}
LISTS |= {r"\lambda": "eigenvalues", r"\omega": "frequencies"}


def at(value):
    return value.xreplace({each: POINT[each.name] for each in value.free_symbols}) * Integer(1)


def read(tex):
    return trees.expression(tex, family="none").shown[0]


def lists_in(tex):
    """The chain at POINT, as a reader would work it out from the table, its caption and the text."""
    for name, definition in re.findall(r"(G_\{\d+\}) &?= (.*?)[.,]\n", tex, re.DOTALL):
        tex = tex.replace(name, "({})".format(re.sub(r"\\\\|&|\\quad|\n", "", definition)))
    found = {}
    for row in re.findall(r"(?m)^\$.* & .*", re.sub(r"\\makebox\[.*?\]\[l\]\{(\$.*?\$|)\}", r"\1", tex)):
        first, *cells = (each.strip("$") for each in re.findall(r"(?:^|& )(\$.*?\$|)(?= &| \\\\)", row))
        if first == "i":
            head = [each.split("_") for each in cells]
            continue
        for (letter, index), cell in zip(head, cells, strict=True):
            k = {"i": int(first), "{2i}": 2 * int(first), "{2i+1}": 2 * int(first) + 1}[index]
            if cell:
                found.setdefault(LISTS[letter], {})[k] = at(read(cell)).doit()
    return found


def mirrored(found, tex, size):
    for letter, more in re.findall(r"([mKbu])_\{N(\+1)?-i\} = \1_i", " ".join(tex.split())):
        half = found[LISTS[letter]]
        half |= {size + bool(more) - k: value for k, value in half.items() if k or letter != "u"}
    return {name: [values[k] for k in range(len(values))] for name, values in found.items()}


@pytest.mark.parametrize(
    ("size", "given", "show", "columns"),
    [(7, "a", "b", 1), (6, "a", "u", 2), (4, "c", "all", 1), (5, "alpha", "b", 2)],
)
def test_a_shortened_table_has_the_values_of_the_chain(run, size, given, show, columns):
    tex = run("chain", size, f"--{given}", given, "--show", show, "--columns", columns).out
    chain = sc.cradle(size, **{name: POINT[name] for name in (given, "c")})
    found = mirrored(lists_in(tex), tex, size)
    assert {"masses", "springs", "frequencies"} < set(found)
    assert found == {name: list(getattr(chain, name)) for name in found}


def test_the_reading_notices_a_wrong_length_or_definition():
    tex = sc.latex(sc.cradle(7, a="a"))
    found = lists_in(tex)
    for right, wrong in (("(a + c)_{7}", "(a + c)_{6}"), ("35 a^{6}", "36 a^{6}")):
        assert lists_in(tex.replace(right, wrong)) != found


@pytest.mark.parametrize(("columns", "style"), [(1, "article"), (2, "revtex4-2")])
def test_a_symbolic_chain_takes_two_pages_at_most(pdflatex, columns, style):
    tex = sc.latex(sc.cradle(7, a="a"), columns=columns)
    assert tex.count("35 a^{6}") == tex.count(r"\begin{table}") == tex.count(r"\caption") == 1
    assert r"\big/" not in tex
    log = pdflatex(tex, columns, style=style).with_suffix(".log").read_text(errors="replace")
    assert re.search(r"\([12] pages?,", log.replace("\n", "")) and "Underfull" not in log


def test_a_name_is_not_one_of_the_users():
    long = expand((Symbol("G_1") + c + 1) ** 4)
    table = Table((Column("x"),), ((a / long,), (c / long,)))
    assert "H_{1} " in DISPLAY.search(sc.latex(Document((), (table,))))[1]


def test_only_exact_symmetry_halves_a_table():
    assert "other half" in sc.latex(sc.cradle(5, c="1/4"), digits=3)
    assert "other half" not in sc.latex(sc.cradle(5, c="1/4", alpha="0.5000001"), digits=3)


@pytest.mark.parametrize("columns", [1, 2])
def test_results_compile_in_revtex_with_one_number_for_each_table(run, pdflatex, columns):
    commands = (
        ("chain", 40, "--c", "0.123"),
        ("verify", 3, "--a", "1/8", "--c", "1/3"),
        ("formula", "mass", "spring", "--a", "a"),
        ("evolve", 3, "--c", "1/4", "--time", "t"),
    )
    tex = "".join(
        run(*command, "--columns", columns, "--label", f"r{k}").out for k, command in enumerate(commands)
    )
    text = re.sub(r"(?m)^%.*", "", tex)
    assert not re.search(r"section|bfseries|Source", text)
    assert not re.search(r"(?<![\w}])\(\d+\)(?!\s+of\s+arXiv)", re.sub(r"(?s)\$.*?\$", "", text))
    aux = pdflatex(tex, columns, style="revtex4-2").with_suffix(".aux").read_text()
    assert dict(re.findall(r"newlabel\{r([013])\}\{\{(\w+)", aux)) == {"0": "I", "1": "II", "3": "III"}


def test_no_equation_is_printed_twice(run):
    for flags in (("--a", "a", "--alpha", "alpha"), ()):
        tex = run("formula", *reversed(CATALOG), *flags, "--format", "latex").out
        displays = [re.sub(r"[\s.,]", "", each) for each in DISPLAY.findall(tex)]
        assert len(CATALOG) < len(displays) == len(set(displays))


def test_the_masses_are_written_through_their_letters(run):
    first, *others = run("formula", "mass", "--a", "a", "--bare").out.split("\n\n")
    assert first == r"m_{i} = M_{i} \left(\frac{F_{i}}{F_{0}}\right)^{2}"
    assert [re.search("[MF]_", each)[0] for each in others] == ["M_", "F_"] * 2


def test_a_display_is_punctuated_by_what_follows():
    shown = Equation(Quantity("m", N), c)
    following = (
        shown,
        Paragraph(("where",)),
        Paragraph(("is small",)),
        Paragraph(("Next.",)),
        Heading("Next"),
    )
    marks = [DISPLAY.search(sc.latex(Document((), (shown, each))))[1].strip()[-1] for each in following]
    assert marks == [",", ",", "c", ".", "."]


def test_only_a_whole_document_has_headings_and_notes():
    document = Document(("proved: so it is",), (Heading("Part"), Note(("From afar. " * 20,))))
    fragment, whole = sc.latex(document), sc.latex(document, standalone=True)
    assert "Proved: so it is." in fragment and r"\emph{Part.}" in fragment and "section" not in fragment
    assert all(line.startswith("%") for line in fragment.splitlines() if "afar" in line)
    assert whole.count("section*") == 2 and "%" not in whole


def test_like_q_symbols_share_a_bracket_and_long_ones_break(pdflatex):
    b, q = symbols("b q")
    n = Symbol("n", integer=True)
    short = qrf(a, q, n) * qrf(c / b, q, n) * qrf(b, q**2, n) / qrf(a / (c * b * q**n), q, n) ** 2
    assert sc.latex(short) == r"\frac{(a, c/b; q)_{n} (b; q^{2})_{n}}{(a q^{-n}/(b c); q)_{n}^{2}}"
    many = Mul(*(qrf(-a * q**k / (c * b**k), q, n) ** (-1) ** k for k in range(1, 16)))
    series = qhyper([q**-n, a * q / c], [1 / (b * c)], q, c * q**n / b)
    for value in (short, many, series, qrf(expand((a + c + q) ** 4), q, n)):
        assert at(read(sc.latex(value, columns=2))).doit() == at(value).doit()
    long = (sc.latex(x, columns=2, mode="equation*") for x in (many, qrf(expand((a + c + q) ** 4), q, n)))
    pdflatex("\n".join(long), 2)


def test_what_both_parities_of_a_family_share_stands_once(run):
    tex = run(
        "formula", "eigenvalue", "--family", "q-para-racah", "--columns", 1, "--limit", "seconds=600"
    ).out
    assert [tex.count(rf"\lambda_{{{index}}} =") for index in ("2 s", "2 s + 1")] == [1, 2]
