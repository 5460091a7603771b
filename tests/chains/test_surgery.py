from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational as R

import symcradle as sc
from symcradle import strategies


def test_a_pair_goes_where_the_papers_formula_divides_by_zero():
    chain = sc.cradle(6, c="1/2")
    P3 = sc.formula("polynomial", c="1/2").subs({sc.symbols.N: 6, sc.symbols.j: 3, sc.symbols.n: 3}).doit()
    assert P3.subs(sc.symbols.x, chain.frequencies[1]) == 0
    assert chain.remove(1, 2).masses == (1, R(300, 77), R(1450, 231), R(300, 77), 1)


@given(strategies.cradles(max_N=10).filter(lambda chain: chain.N > 3), st.data())
def test_christoffel_formulas_agree_with_design_on_what_is_left(chain, data):
    alpha = sum(chain.weights[1::2])
    while chain.N > 2:
        k = data.draw(st.integers(0, chain.N - 1))
        removed = data.draw(st.sampled_from([(0,), (chain.N,), (k, k + 1), (0, chain.N)]))
        left = [each for n, each in enumerate(chain.frequencies) if n not in removed]
        alpha = 1 - alpha if 0 in removed and 1 not in removed else alpha
        chain, designed = chain.remove(*removed), sc.design(frequencies=left, alpha=alpha)
        for name in ("b", "u", "weights", "masses", "springs", "frequencies", "transfer_time"):
            assert getattr(chain, name) == getattr(designed, name)
        assert sc.verify(chain)


def test_exactly_the_removals_that_keep_the_weights_of_one_sign_are_allowed():
    chain = sc.design(eigenvalues=[1, 2, 4, 7, 11, 12], weights=[3, 1, 4, 1, 5, 9])
    for removed in (each for size in range(1, 5) for each in combinations(range(6), size)):
        signs = {sum(k > n for k in removed) % 2 for n in range(6) if n not in removed}
        if len(signs) == 1:
            assert sc.verify(chain.remove(*removed))
        else:
            with pytest.raises(sc.InputError, match="makes some weights negative"):
                chain.remove(*removed)


def test_removing_an_end_stays_in_the_family():
    chain = sc.cradle(4, a="a", alpha="alpha")
    assert chain.remove(4) == sc.cradle(3, a="a", alpha="alpha")
    assert chain.remove(0) == sc.cradle(3, a="c", c="a+1", alpha="1-alpha")


def test_ends_are_kept_or_replaced():
    assert sc.cradle(5, a="1/2", c=1, ends="fixed-free").remove(1, 2).ends == "fixed-free"
    assert sc.cradle(5, c="1/2", ends="free-free").remove(0).ends == "fixed-fixed"
    assert sc.cradle(5, c="1/2").remove(0, ends="free-fixed").springs[0] == 0
    assert sc.design(eigenvalues=[-1, 0, 1, 4]).remove(0).masses == sc.design(eigenvalues=[0, 1, 4]).masses


@pytest.mark.parametrize(
    ("removed", "message"),
    [((9,), "indices are 0 ... 3"), ((1, 1), "twice"), ((0, 1, 2), "fewer than 2"), ((), "at least")],
)
def test_bad_removals_are_named(removed, message):
    with pytest.raises(sc.InputError, match=message):
        sc.cradle(3, c="1/2").remove(*removed)


@pytest.mark.parametrize("spring", [1, "k"])
def test_surgery_on_a_given_chain_with_surds_in_its_spectrum(spring):
    parent = sc.Chain([1, 1, 1], [spring] * 4)
    chain = parent.remove(2)
    assert chain.eigenvalues == parent.eigenvalues[:2] and sc.verify(chain)


def test_values_given_after_surgery_may_bring_new_surds():
    chain = sc.Chain([1, 1, 1], ["k"] * 4).remove(2).subs(k="sqrt(3)")
    assert chain == sc.Chain([1, 1, 1], ["sqrt(3)"] * 4).remove(2)


def test_what_is_left_of_a_chain_is_a_chain_whatever_the_signs_of_its_symbols():
    chain = sc.Chain([1, 2, 1], ["-k"] * 4).remove(2)
    assert chain.ends == "fixed-fixed"
    assert chain.subs(k=-1) == sc.Chain([1, 2, 1], [1] * 4).remove(2)


def test_an_eigenvalue_below_zero_is_still_negative_after_surgery():
    assert sc.design(eigenvalues=["x - 5", "x - 1", 0, 1]).remove(0).masses is None
