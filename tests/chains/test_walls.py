import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational as R

import symcradle as sc
from symcradle import strategies


def test_fixed_free():
    chain = sc.cradle(4, a="1/2", c=1, ends="fixed-free")
    assert (chain.masses[4], chain.springs[0], chain.springs[5]) == (R(3969, 37249), R(160, 193), 0)
    assert sc.cradle(4, a="1/2", c=1, wall="160/193") == chain


@given(strategies.fixed_fixed(max_N=7), strategies.alphas(), st.fractions(0, 1, max_denominator=6))
def test_every_wall_in_range_keeps_the_matrix(drawn, alpha, part):
    given = dict(zip(("N", "mu", "rho", "Z"), drawn, strict=True), alpha=alpha, m0=3)
    wall = sc.cradle(**given, ends="fixed-free").springs[0] * R(part)
    chain = sc.cradle(**given, wall=wall)
    assert chain.springs[0] == wall
    assert chain.ends == {0: "free-fixed", 1: "fixed-free"}.get(part, "fixed-fixed")
    assert sc.Chain(chain.masses, chain.springs).b == sc.cradle(**given).b
    assert sc.verify(chain)


def test_a_symbolic_wall():
    chain = sc.cradle(3, a="1/2", c=1, wall="k")
    assert chain.transfer.perfect is None and sc.verify(chain)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"wall": 1}, "wall = 1 is outside 0 <= wall <= 160/193"),
        ({"wall": "-1/8"}, "outside 0 <= wall <= 160/193"),
        ({"wall": "1/2", "ends": "fixed-free"}, "gives a fixed-fixed chain, not fixed-free"),
        ({"ends": "free-free"}, "needs the frequency 0"),
        ({"ends": "loose"}, "must be one of"),
        ({"a": 0, "c": "1/2", "ends": "fixed-free"}, "is free-free"),
        ({"a": 0, "c": "1/2", "wall": 1}, "must be 0"),
    ],
)
def test_impossible_walls_are_named(given, message):
    with pytest.raises(sc.InputError, match=message):
        sc.cradle(4, **{"a": "1/2", "c": 1} | given)
