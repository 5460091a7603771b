"""What the package prints, it reads back."""

from itertools import product

import pytest
from sympy import Eq, Integer, Piecewise, Rational, S, Sum, factor, pi, sqrt

import symcradle as sc
from symcradle.families.catalog import CATALOG, left_side, parameters_for
from symcradle.language.tree import Compare
from symcradle.language.values import read_value
from symcradle.manuscript import equations_in
from symcradle.notation import Quantity
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import plain
from symcradle.symbols import N, a, alpha, c, ell, i, j, m0, n, omega, s, x
from tests import trees

GENERAL = {"a": "a", "alpha": "alpha", "omega": "omega", "m0": "m0"}
SIZES = {"odd": 3, "even": 4}
POINT = {a: Rational(2, 7), c: Rational(3, 5), alpha: Rational(4, 11), x: Rational(5, 13)}
POINT |= {omega: Integer(3), m0: Integer(2), Quantity("m", 0): Integer(2)}


def value_at(expression, point):
    """Substitute from the top down, so that a case which does not apply is never evaluated."""
    if expression in point:
        return point[expression]
    if isinstance(expression, Piecewise):
        return next(value_at(value, point) for value, test in expression.args if value_at(test, point))
    if isinstance(expression, TerminatingSeries):
        return value_at(expression.as_sum(), point)
    if isinstance(expression, Sum):
        ((k, *ends),) = expression.limits
        first, last = (value_at(end, point) for end in ends)
        return sum((value_at(expression.function, point | {k: S(r)}) for r in range(first, last + 1)), S.Zero)
    return (
        expression.func(*(value_at(arg, point) for arg in expression.args)) if expression.args else expression
    )


def assert_same_values(name, read, expected):
    for size in SIZES.values():
        point = POINT | {N: S(size), j: S(size // 2)}
        last = CATALOG[name].last
        for index in range(2 if last is None else last.xreplace(point) + 1):
            here = point | dict.fromkeys((i, n, s, ell), S(index))
            assert (value_at(read, here) - value_at(expected, here)).expand() == 0


@pytest.mark.parametrize(("name", "given"), list(product(CATALOG, [{}, GENERAL])))
def test_every_formula_reads_back_as_text_and_as_latex(name, given):
    right = sc.formula(name, **given)
    left = left_side(name, parameters_for(name, **given))
    equation = Eq(left, right, evaluate=False)
    texts = [f"{plain(left)} = {plain(right)}", sc.latex(equation, columns=None)]
    texts += [sc.latex(equation), sc.latex(equation, columns=2)]
    for text in dict.fromkeys(texts):
        sides = trees.equation(text, family="para-racah").shown
        assert sides[0] == left
        assert_same_values(name, sides[1], right)


@pytest.mark.parametrize(("name", "parity"), list(product(CATALOG, SIZES)))
def test_every_display_of_the_formula_command_reads_back_as_a_true_equation(run, name, parity):
    flags = [word for letter, value in GENERAL.items() for word in (f"--{letter}", value)]
    displays = equations_in(run("formula", name, "--parity", parity, *flags, "--format", "latex").out)
    assert displays
    point = POINT | {N: S(SIZES[parity]), j: S(SIZES[parity] // 2)}
    for display in displays:
        statement = trees.equation(display.text, family="para-racah")
        sides = [unfolded(side, name, parity) for side in statement.shown]
        bounds = [
            [statement.symbolic().expression(x) for x in each.parts]
            for each in statement.conditions
            if isinstance(each, Compare)
        ]
        (index, first), (_, last) = [*bounds, (i, S(5))][:2] if bounds else [(i, S.Zero)] * 2
        for value in range(value_at(first, point), min(value_at(last, point), 5) + 1):
            left, right = (value_at(side, point | {index: S(value)}) for side in sides)
            assert (left - right).expand() == 0


def unfolded(expression, name, parity):
    """Put the catalogue's formula in the place of each letter."""

    def formula_for(letter):
        if letter.letter == "M":  # by m_i = m_0 M_i (F_i/F_0)^2
            ratio = formula_for(Quantity("F", 0)) / formula_for(Quantity("F", i))
            return formula_for(Quantity("m", i)) / formula_for(Quantity("m", 0)) * ratio**2
        key = {"F": "F", "m": "mass", "K": "spring", "w": "weight", "gamma": "gamma"}.get(letter.letter, name)
        is_mirror = not letter.deformed and letter.letter == "m"
        form = sc.formula(key, parity=parity, **GENERAL | ({"alpha": "1/2"} if is_mirror else {}))
        return form if key.startswith("revival") else form.xreplace({CATALOG[key].index: letter.index})

    letters = {letter for letter in expression.atoms(Quantity) if letter.letter != "tau"}
    return expression.xreplace({letter: formula_for(letter) for letter in letters})


def test_the_comparison_tells_formulas_apart():
    with pytest.raises(AssertionError):
        assert_same_values("mass", sc.formula("mass", parity="odd"), sc.formula("mass"))


def test_a_series_keeps_its_end():
    series = TerminatingSeries([i - j, -n, a], [-j, c], j - i)
    assert trees.expression(series._repr_latex_()).shown == (series,)


@pytest.mark.parametrize(
    "value",
    [
        factor(c * (c + 2) / (2 * c**2 - 8 * a * c + 6) / (1 - alpha)),
        -(a + c) * (a - c + 1) ** 2 / (c - 1) ** 3 / 4,
        abs(a) * omega,
        4 * pi / omega,
        sqrt(2) / 2 + Integer(5) ** Rational(2, 3),
        sqrt(3 + sqrt(2)) / (1 + sqrt(5)),
        Rational(10**5000 + 1, 3**11000) * c + 1,
    ],
    ids=range(7),
)
def test_an_entry_of_a_chain_reads_back_unchanged(value):
    assert read_value(plain(value), "mass") == value


def test_a_saved_value_may_be_longer_than_a_formula():
    big = sum(Integer(7) ** (200 + p + q) * a**p * c**q for p in range(12) for q in range(12))
    value = big**2 / (a + c)
    assert len(plain(value)) > 20_000
    assert read_value(plain(value), "mass") == value
