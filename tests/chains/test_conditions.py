import json
from itertools import product

import pytest
from sympy import Rational, Symbol

import symcradle as sc
from symcradle.output.render import render

CASES = [
    (lambda: sc.design(frequencies="0,x,y"), "0 < x < y"),
    (lambda: sc.design(frequencies="1,x,3", weights="p,1-p,2"), "1 < x < 3, 0 < p < 1"),
    (lambda: sc.design(eigenvalues="x,y", minor="p"), "0 < x < p < y"),
    (lambda: sc.design(frequencies="0,1,2", alpha="p", m0="m"), "0 < p < 1, 0 < m"),
    (lambda: sc.cradle(6).remove(0), "0 < c < 1"),
    (lambda: sc.cradle(3, a="a"), "a < c < a + 1, 0 < a + c, a != 0"),
    (lambda: sc.cradle(2, a="1/2", c=1, wall="k"), "0 < k < 6/11"),
    (lambda: sc.cradle(5, family="dual-hahn"), "-1 < gamma, -1 < delta"),
    (lambda: sc.Chain(["m", "M - m"], ["1/k"]), "0 < m < M, 0 < k"),
    (lambda: sc.Chain.from_matrix([[0, "J"], ["J", "B"]]), "J != 0"),
]


@pytest.mark.parametrize(("make", "words"), CASES)
def test_a_symbolic_chain_names_its_conditions(make, words):
    chain = make()
    assert f"This assumes {words}." in str(chain)
    assert json.loads(render(chain, "json"))["conditions"] == list(map(str, chain.conditions))


@pytest.mark.parametrize(("make", "words"), CASES[:-1])
def test_the_formulas_hold_wherever_the_conditions_do(make, words):
    chain, met = make(), 0
    symbols = sorted(chain.free_symbols, key=str)
    for point in product([Rational(k, 7) for k in (-9, -2, 3, 5, 11)], repeat=len(symbols)):
        values = dict(zip(symbols, point, strict=True))
        if all(each.subs(values) for each in chain.conditions):
            met += 1
            assert tuple(each.subs(values) for each in chain.masses) == chain.subs(values).masses
    assert met


def test_numbers_and_the_callers_assumptions_need_no_conditions():
    assert sc.cradle(3, c="1/2").conditions == ()
    assert sc.design(frequencies=[0, Symbol("w", positive=True)]).conditions == ()


def test_a_verification_has_the_conditions_of_its_chain():
    assert "This assumes 0 < c < 1." in str(sc.verify(sc.cradle(2)))


def test_a_result_that_says_no_is_false():
    assert sc.cradle(3, c="1/2").transfer
    assert not sc.cradle(3, c="1/3").transfer
    assert sc.design(eigenvalues=[-1, 0, 1]).state_transfer
    assert not sc.design(eigenvalues=[-1, 0, 2]).state_transfer
    report = sc.verify(sc.Chain([1, 2, 3, 4], [1, 1, 1]))
    assert not report
    assert not report.results[0]


@pytest.mark.parametrize("name", ["transfer", "state_transfer"])
def test_truth_that_depends_on_symbols_raises(name):
    with pytest.raises(TypeError, match="depends on the symbols"):
        bool(getattr(sc.cradle(3), name))
