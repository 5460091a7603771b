import csv
import json
import re

import pytest
from sympy import Rational, S

import symcradle as sc
from symcradle.families.catalog import CATALOG, FORMULAS
from symcradle.language.tree import ZERO, Compare
from symcradle.notation import Quantity
from symcradle.numbers.text import plain
from tests import trees

DISPLAY = re.compile(r"\\begin\{(?:equation|align)\*\}(.*?)\\end\{(?:equation|align)\*\}", re.DOTALL)
FREE = {"c": Rational(3, 11)}
FIXED = {"a": Rational(1, 7), "c": Rational(5, 11), "alpha": Rational(2, 13), "omega": 3, "m0": 5}


def read(text):
    return trees.equation(text, family="para-racah")


def at(expr, point):
    return expr.xreplace({s: S(point[s.name]) for s in expr.free_symbols if s.name in point}).doit()


def key(letter):
    return letter if letter.letter == "K" else letter.args[0]


def unfolded(expr, definitions, point):
    """The value of a display, with each letter replaced by the definition that is shown below it."""

    def meaning(letter):
        index = at(letter.index, point)
        if (letter.letter, letter.index) == ("m", 0):
            return point["m0"]
        return unfolded(definitions[key(letter)], definitions, point | {"i": index})

    return at(expr.xreplace({letter: meaning(letter) for letter in expr.atoms(Quantity)}), point)


@pytest.mark.parametrize(("parity", "size", "columns"), [("odd", 3, 1), ("even", 4, 2)])
@pytest.mark.parametrize("values", [FREE, FIXED], ids=["free", "fixed"])
@pytest.mark.parametrize("name", ["b", "u", "frequency", "weight", "polynomial", "mass", "spring", "gamma"])
def test_what_is_displayed_is_the_formula(run, name, values, parity, size, columns):
    flags = [word for letter in values for word in (f"--{letter}", letter)]
    tex = run("formula", name, "--parity", parity, *flags, "--columns", columns).out
    shown = tex.partition("\nwhere")[0]
    sides = [each.shown for each in map(read, DISPLAY.findall(tex))]
    definitions = {key(left): right for left, right in sides}
    point = {"a": Rational(1, 9), "N": size, "j": size // 2, "x": 17} | values
    formula, index = sc.formula(name, parity=parity, **values), CATALOG[name].index.name
    covered = []
    for equation in map(read, DISPLAY.findall(shown)):
        bounds = [each.parts for each in equation.conditions if isinstance(each, Compare)] or [
            (ZERO, ZERO)
        ] * 2
        (letter, first), (_, last) = (map(equation.symbolic().expression, each) for each in bounds)
        for k in range(at(first, point), at(last, point) + 1):
            here = point | {str(letter): k}
            covered.append(at(equation.shown[0].index, here))
            assert unfolded(equation.shown[1], definitions, here) == at(formula, point | {index: covered[-1]})
    if name == "spring" and values is FREE:
        assert "K_{0} = K_{N + 1} = 0" in tex.replace("\n", " ")
        assert at(formula, point | {"i": 0}) == at(formula, point | {"i": size + 1}) == 0
        covered += [0, size + 1]
    assert sorted(covered) == list(range(at(CATALOG[name].last, point) + 1))


def test_every_display_can_be_read(run):
    tex = run("formula", *CATALOG, "--alpha", "alpha", "--omega", "omega", "--columns", 2).out
    displays = DISPLAY.findall(tex)
    assert len(displays) > len(CATALOG)
    assert all(len(read(each).shown) == 2 for each in displays)


def test_the_free_free_spring_reads_like_53(run):
    first = run("formula", "spring", "--parity", "odd", "--bare").out.split("\n\n")[0]
    assert first == r"K_{i} = \frac{i (N - i + c) (i - j - 1 + c)}{2 (2 i - N)} \, m_{i}"


def test_no_name_lists_the_catalogue(run):
    out = run("formula").out
    assert all(name in out and entry.meaning in " ".join(out.split()) for name, entry in CATALOG.items())
    assert [each["name"] for each in json.loads(run("formula", "--format", "json").out)["formulas"]] == [
        *FORMULAS
    ]


def test_sources(run):
    assert "(63)." in run("formula", "mass", "--parity", "even").out
    assert "(52), (91)." in run("formula", "mass", "--parity", "odd", "--alpha", "1/3").out
    assert "corrected" in run("formula", "b", "--alpha", "1/3").out
    assert "not in the paper" not in run("formula", "mass", "spring").out
    assert run("formula", "mass", "spring", "--a", "a").out.count("not in the paper") == 2


def test_parities_that_agree_share_one_equation(run):
    assert run("formula", "eigenvalue").out.count("lambda_n =") == 1
    assert run("formula", "mass").out.count("m_i =") == 2


def test_json_and_csv_give_the_whole_expression(run):
    expected = [plain(sc.formula("spring", parity=parity, a="a")) for parity in ("odd", "even")]
    results = json.loads(run("formula", "springs", "--a", "a", "--format", "json").out)["results"]
    rows = csv.DictReader(run("formula", "K", "--a", "a", "--format", "csv").out.splitlines())
    assert [each["expression"] for each in results] == [row["expression"] for row in rows] == expected


@pytest.mark.parametrize(
    "arguments",
    [
        ("weights_",),
        ("mass", "--c", "5/4"),
        ("--c", "5/4"),
        ("--bare",),
        ("mass", "--bare", "--standalone"),
        ("mass", "--bare", "--format", "json"),
        ("mass", "--label", "a}b"),
    ],
)
def test_bad_input(run, arguments):
    status, out, err = run("formula", *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
