from decimal import Context

import pytest
from hypothesis import given
from sympy import Rational as R
from sympy import Symbol, pi, sqrt

import symcradle as sc
from symcradle import strategies
from symcradle.chains.model import LISTS
from symcradle.chains.rounding import decimals
from symcradle.numbers.signs import sign

c = Symbol("c")


def numbers(text):
    return tuple(map(R, text.split()))


@pytest.mark.parametrize(
    ("size", "given", "masses", "springs"),
    [
        (5, {"c": "1/4"}, "1 27/119 150/1547 150/1547 27/119 1", "0 9/32 225/952 2025/24752 225/952 9/32 0"),
        (4, {"a": "1/2", "c": 1}, "1 3/4 7/10 3/4 1", "5/8 9/8 21/16 21/16 9/8 5/8"),
        (4, {"mu": 1, "rho": 1, "Z": 2}, "1 3/4 7/10 3/4 1", "5/8 9/8 21/16 21/16 9/8 5/8"),
        (5, {"c": "1/4", "alpha": "1/3"}, "1 27/119 150/1547 75/1547 27/238 1/2", None),
        (5, {"c": "1/2", "m0": 252}, "252 140 120 120 140 252", None),
    ],
)
def test_known_chains(size, given, masses, springs):
    chain = sc.cradle(size, **given)
    assert chain.masses == numbers(masses)
    assert springs is None or chain.springs == numbers(springs)


@pytest.mark.parametrize(
    ("size", "given", "perfect", "time", "direction"),
    [
        (5, {"c": "1/4"}, True, 4 * pi, 1),
        (5, {"rho": 2, "Z": 8, "omega": 2}, True, 2 * pi, 1),
        (4, {"a": "1/2", "c": 1}, True, 2 * pi, -1),
        (4, {"a": "-1/8", "c": "1/4"}, True, 8 * pi, -1),
        (4, {"a": "-1/4", "c": "5/8"}, True, 8 * pi, 1),
        (3, {"c": "1/2", "omega": "2*pi/3"}, True, 3, 1),
        (1, {}, True, pi / c, 1),
        (1, {"c": "1/3"}, True, 3 * pi, 1),
        (1, {"c": "sqrt(2)/2"}, True, sqrt(2) * pi, 1),
        (1, {"a": "1/3", "c": "2/3"}, True, 3 * pi, -1),
        (2, {"a": "1/3", "c": "2/3"}, False, None, None),
        (2, {"c": "1/3"}, False, None, None),
        (2, {"c": "2/3"}, False, None, None),
        (5, {"a": "1/4", "c": "3/4"}, False, None, None),
        (5, {"c": "sqrt(2)/2"}, False, None, None),
        (5, {"c": "1/4", "alpha": "1/3"}, False, None, None),
        (5, {"alpha": "1/3"}, False, None, None),
        (4, {"a": "1/2", "c": 1, "wall": "1/2"}, False, None, None),
        (4, {"a": "1/2", "c": 1, "wall": "5/8"}, True, 2 * pi, -1),
        (5, {}, None, None, None),
        (5, {"c": "1/4", "alpha": "alpha"}, None, None, None),
    ],
)
def test_transfer(size, given, perfect, time, direction):
    chain = sc.cradle(size, **given)
    assert (chain.transfer.perfect, chain.transfer_time, chain.transfer.sign) == (perfect, time, direction)
    assert sc.verify(chain)


@given(strategies.cradles(max_N=8))
def test_a_revival_is_what_the_motion_gives(chain):
    revival, momenta = chain.revival(3), chain.momenta(6 * pi)
    assert momenta[1:-1] == (0,) * (chain.N - 1)
    assert abs((momenta[0] - revival.first).evalf(30)) + abs((momenta[-1] - revival.last).evalf(30)) < 1e-25


def test_symbolic_entries_are_factored_and_specialise():
    assert sc.cradle(3).masses[1] == c * (c + 1) / ((1 - c) * (c + 2))
    general, special = sc.cradle(6, a="a", alpha="alpha"), sc.cradle(6, c="1/4", alpha="1/3")
    assert general.subs(a=0, c="1/4", alpha="1/3") == special
    values = {Symbol("a"): 0, c: R(1, 4), Symbol("alpha"): R(1, 3)}
    for name in LISTS:
        assert tuple(each.subs(values) for each in getattr(general, name)) == getattr(special, name)


@pytest.mark.parametrize("a", [0, "a"])
def test_algebraic_parameters_agree_with_symbolic_ones(a):
    pairs = zip(sc.cradle(4, a=a, c="sqrt(2)/2").masses, sc.cradle(4, a=a).masses, strict=True)
    assert [sign(p - q.subs(c, sqrt(2) / 2)) for p, q in pairs] == [0] * 5


@pytest.mark.parametrize("walls", [{}, {"ends": "fixed-free"}, {"ends": "free-fixed"}, {"wall": "1/100"}])
@pytest.mark.parametrize("size", [1, 2, 60, 61])
def test_decimals_are_the_exact_values_correctly_rounded(size, walls):
    chain = sc.cradle(size, a="-1/8", c="3/8", alpha="2/5", m0=7, **walls)
    for name in LISTS:
        expected = tuple(Context(prec=4).divide(each.p, each.q) for each in getattr(chain, name))
        assert decimals(chain._model, name, 4) == expected


def test_a_long_chain_has_decimals_but_no_exact_masses():
    chain = sc.cradle(30_001, c="1/2")
    masses = chain.evalf(20).masses
    assert abs(masses[1] - R(30_001, 60_001)) < 1e-20 and masses[15_000] == masses[15_001]
    assert chain.transfer_time == 2 * pi
    with pytest.raises(sc.InputError, match="limit exact_n"):
        _ = chain.masses


@pytest.mark.parametrize(
    ("size", "given", "message"),
    [
        (0, {}, "N = 0 must be an integer with N >= 1"),
        ("5/2", {}, "N = 5/2 must be an integer"),
        (10**9, {"c": "1/2"}, "limit decimal_n"),
        (3, {"c": "5/4"}, "c = 5/4 is outside 0 < c < 1"),
        (3, {"a": "a", "c": "a+5/4"}, "outside"),
        (3, {"a": "a", "c": -1}, "outside"),
        (3, {"c": "x^2+1"}, "outside 0 < c < 1"),
        (3, {"a": "x", "c": "2x+2"}, "outside"),
        (3, {"alpha": "x+1/x"}, "outside 0 < alpha < 1"),
        (3, {"m0": "-x^2"}, "must be positive"),
        (3, {"a": "-1/2"}, "outside a > -1/2"),
        (3, {"a": "-1/4", "c": "1/4"}, "outside 1/4 < c < 3/4"),
        (3, {"alpha": 0}, "alpha = 0 is outside 0 < alpha < 1"),
        (3, {"omega": -1}, "omega = -1 must be positive"),
        (3, {"m0": 0}, "m0 = 0 must be positive"),
        (3, {"rho": 1}, "together"),
        (3, {"rho": 1, "Z": 2, "c": "1/2"}, "not both"),
    ],
)
def test_inadmissible_parameters_are_named(size, given, message):
    with pytest.raises(sc.InputError, match=message):
        sc.cradle(size, **given)


@pytest.mark.parametrize("size", [1, 4, 5])
@pytest.mark.parametrize(
    "given",
    [
        {},
        {"a": "a", "alpha": "alpha", "omega": "omega", "m0": "m+1"},
        {"a": "a", "c": "a+1/2"},
        {"a": "pi/8", "c": 1, "wall": "k"},
        {"a": "a", "ends": "fixed-free"},
    ],
)
def test_factoring_each_step_gives_what_factoring_each_entry_does(size, given):
    model = sc.cradle(size, **given)._model
    for name in ("masses", "springs", "weights"):
        assert model.exact(name) == tuple(map(model.field.to_sympy, model.elements(name)))
