"""The quick printer writes what SymPy's own does."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Add, Dummy, Mul, Pow, Rational, Symbol, pi, sqrt, sstr, symbols
from sympy.printing.printer import Printer

from symcradle.numbers.monomials import ordered_terms
from symcradle.numbers.text import plain
from symcradle.output.spelling import readable

a, c = symbols("a c")
letters = st.sampled_from([a, c, Symbol("alpha", positive=True), Symbol("Z"), Symbol("m0"), Symbol("m10")])
others = st.sampled_from([pi, sqrt(2), Dummy("a"), sqrt(c), 1 / a, 2**c])
numbers = st.builds(Rational, st.integers(-9, 9), st.sampled_from([1, 1, 1, 2, 7]))


def sums(bases):
    powers = st.lists(st.builds(Pow, bases, st.integers(1, 11)), max_size=3)
    terms = st.builds(lambda number, factors: Mul(number, *factors), numbers, powers)
    return st.lists(terms, min_size=1, max_size=5).map(lambda each: Add(*each)).filter(bool)


totals = sums(letters) | sums(letters | others)


@st.composite
def products(draw):
    body = Mul(*draw(st.lists(st.builds(Pow, totals, st.integers(-3, 3)), max_size=5)))
    number = draw(numbers)
    return Mul(number, body, evaluate=not body.is_Add)


@settings(max_examples=max(100, settings().max_examples))
@given(products())
def test_a_product_is_written_as_sympy_writes_it(value):
    assert plain(value) == sstr(value)


@given(totals)
def test_terms_are_in_sympys_order(total):
    assert not total.is_Add or ordered_terms(total) == total.as_ordered_terms()


@given(products())
def test_the_terminal_spells_a_product_the_same_without_the_short_cut(value):
    quick = readable(value)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("symcradle.numbers.text.split", lambda _: None)
        patch.setattr("symcradle.numbers.text._polynomial_text", lambda *_: None)
        assert readable(value) == quick


@pytest.mark.parametrize(
    "value",
    [
        Mul(1, a, evaluate=False),
        Mul(0, a, evaluate=False),
        Mul(a, 2, c, evaluate=False),
        Mul(c, a, a, evaluate=False),
        Mul(-1, a + c, evaluate=False),
        Mul(a, Pow(c, 1, evaluate=False), Pow(a + 1, 0, evaluate=False), evaluate=False),
        Add(a, 2 * a, 0, c, evaluate=False),
        Add(Mul(a, a, c, evaluate=False), a * c**2, 1, evaluate=False),
        Add(a, Add(c, 1), evaluate=False),
        Symbol("B", commutative=False) * Symbol("A", commutative=False) * c,
    ],
)
def test_what_is_left_unevaluated_is_written_as_sympy_writes_it(value):
    assert plain(value) == sstr(value)


def test_an_order_set_for_all_printers_is_obeyed(monkeypatch):
    value = (a**2 + c**3 + 1) * (a + 2)
    usual = plain(value)
    monkeypatch.setitem(Printer._global_settings, "order", "rev-lex")
    assert usual != plain(value) == sstr(value)
