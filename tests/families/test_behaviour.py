"""Closed forms of what the cradle does, against chains that are rebuilt from their spectra alone."""

import hypothesis
import pytest
from hypothesis.strategies import sampled_from
from sympy import Rational, simplify

import symcradle as sc
from symcradle import strategies
from symcradle.families.catalog import closed_form, parameters_for
from symcradle.symbols import N, i, j, n, t

FREE, FIXED = {"c": "2/7"}, {"a": "1/5", "c": "4/7"}
DEFORMED = {"alpha": "1/3", "omega": 2, "m0": 3}
ENDS = ["fixed-fixed", "fixed-free", "free-fixed"]
SETTINGS = [
    FREE,
    {"c": "1/2", "omega": 2},
    FREE | DEFORMED,
    FIXED | DEFORMED,
    FIXED | {"ends": "fixed-free"},
    FIXED | DEFORMED | {"ends": "fixed-free"},
    FIXED | DEFORMED | {"ends": "free-fixed", "a": "-1/5"},
    FIXED | DEFORMED | {"wall": "1/100"},
]
SURGERY = [
    FREE | {"remove": "1,2"},
    {"c": "1/2", "remove": "2,3"},
    FREE | DEFORMED | {"remove": "1,2"},
    FREE | DEFORMED | {"remove": "3,4"},
    FREE | DEFORMED | {"remove": "0"},
    FIXED | DEFORMED | {"remove": "0,1", "ends": "fixed-free"},
]


def rebuilt(size, remove="", ends=None, wall=None, **given):
    cradle = sc.cradle(size, **given)
    chain = sc.design(
        frequencies=cradle.frequencies,
        alpha=given.get("alpha"),
        m0=given.get("m0", 1),
        **({} if remove else {"ends": ends, "wall": wall}),
    )
    return chain.remove(*map(int, remove.split(",")), ends=ends, wall=wall) if remove else chain


def values(name, size, given, index=None, count=1, **at):
    form = closed_form(name, "odd" if size % 2 else "even", parameters_for(name, **given))
    form = form.subs({N: size, j: size // 2} | {{"n": n, "t": t}[key]: value for key, value in at.items()})
    return tuple(form.subs(index or i, k).doit() for k in range(count))


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("given", SETTINGS, ids=str)
def test_any_walls_and_the_motion(given, size):
    compare(given, size)


@hypothesis.settings(max_examples=10)
@hypothesis.given(strategies.fixed_fixed(max_N=7, max_Z=6), strategies.alphas(), sampled_from(ENDS))
def test_drawn_chains_between_walls(drawn, alpha, ends):
    size, mu, rho, Z = drawn
    compare({"a": Rational(mu, Z), "c": Rational(mu + rho, Z), "alpha": alpha, "ends": ends}, size)


@hypothesis.settings(max_examples=10)
@hypothesis.given(strategies.free_free(max_N=7, transfer=False), strategies.alphas())
def test_drawn_free_chains(drawn, alpha):
    size, rho, Z = drawn
    compare({"c": Rational(rho, Z), "alpha": alpha}, size)


def compare(given, size):
    chain = rebuilt(size, **given)
    assert values("mass", size, given, i, size + 1) == chain.masses
    assert values("spring", size, given, i, size + 2) == chain.springs
    assert values("total_mass", size, given) == (sum(chain.masses),)
    assert values("compliance", size, given) == (sum(1 / each for each in chain.springs if each),)
    time = Rational(7, 5)
    pairs = zip(values("momentum", size, given, i, size + 1, t=time), chain.momenta(time), strict=True)
    assert all(abs((p - q).evalf(30)) < 1e-25 for p, q in pairs)
    for mode in (size - 1, size):
        assert values("mass_sensitivity", size, given, i, size + 1, n=mode) == chain.mass_sensitivity[mode]
        assert (
            values("spring_sensitivity", size, given, i, size + 2, n=mode) == chain.spring_sensitivity[mode]
        )


@pytest.mark.parametrize("extra", [0, 1, 2])
@pytest.mark.parametrize("given", SURGERY, ids=str)
def test_surgery(given, extra):
    size = max(3, int(given["remove"][-1])) + extra
    chain = rebuilt(size, **given)
    lists = {
        "mass": "masses",
        "spring": "springs",
        "b": "b",
        "u": "u",
        "frequency": "frequencies",
        "weight": "weights",
    }
    for name, member in lists.items():
        expected = getattr(chain, member)
        assert values(name, size, given, i if name in ("mass", "spring") else n, len(expected)) == expected, (
            name
        )
    assert values("total_mass", size, given) == (sum(chain.masses),)


@pytest.mark.parametrize(
    ("equation", "options", "verdict"),
    [
        ("P_N(t) = sin(t/4)^(2N)", {"c": "1/2"}, "proved"),
        ("P_N(t) = sin(t/4)^(2N+2)", {"c": "1/2"}, "refuted"),
        ("P_0(2t) = cos(t/2)^(2N)", {"c": "1/2"}, "proved"),
        ("P_1(x^2) = x^2 - b_0", {}, "proved"),
        ("U_{n,0}^2 = w_n", {}, "proved"),
        ("U_{n,N} = U_{n,0}", {}, "refuted"),
        ("U_{n,0}^2 = w_n", {"family": "krawtchouk"}, "proved"),
        ("P_N(t) = 0", {"family": "krawtchouk"}, "refuted"),
        ("m_i = m_{N-2-i}", {"remove": "1,2"}, "proved"),
        ("m_i = m_{N-i}", {"remove": [1, 2]}, "refuted"),
        ("K_{N+1} = 0", {"ends": "fixed-free"}, "proved"),
        ("m_i = m_{N-i}", {"ends": "fixed-free"}, "refuted"),
    ],
)
def test_the_letters_follow_the_walls_and_the_surgery(equation, options, verdict):
    assert sc.check(equation, **options).verdict == verdict


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("mass", {"remove": "1,3"}, "one neighbouring pair"),
        ("mass", {"remove": "1,2", "a": "a"}, "with walls, no closed form"),
        ("polynomial", {"remove": "1,2"}, "after surgery there is no closed form"),
        ("mass", {"ends": "fixed-free", "a": 0}, "is free-free"),
        ("mass", {"wall": -1}, "must be positive"),
        ("mass", {"remove": "0", "family": "krawtchouk"}, "only for the para-Racah family"),
    ],
)
def test_what_has_no_closed_form_is_refused(name, options, words):
    with pytest.raises(sc.InputError, match=words):
        sc.formula(name, **options)


def test_a_formula_after_surgery_brings_its_range_back():
    mass = sc.formula("mass", remove="1,2")
    assert sc.check((mass, mass.subs(i, N - 2 - i))).verdict == "proved"
    assert sc.check((mass, mass.subs(i, N - 3 - i))).verdict == "refuted"


def test_the_momentum_survives_simplify():
    momentum = simplify(sc.formula("momentum", N=4, c="1/4").subs(i, 2))
    assert abs(momentum.subs(t, 1).doit() - sc.cradle(4, c="1/4").momenta(1)[2]).evalf() < 1e-12


def test_derive_takes_surgery():
    found = sc.derive("m_1/m_0", remove="1,2", parity="odd").expression
    assert found.subs({N: 7, j: 3}).subs("c", Rational(1, 4)) == sc.cradle(7, c="1/4").remove(1, 2).masses[1]


@pytest.mark.parametrize(
    ("family", "given"), [("krawtchouk", {"p": "1/3"}), ("para-krawtchouk", {"gamma": "1/2"})]
)
def test_other_families_move_as_their_chains(family, given):
    chain = sc.cradle(4, family=family, values=given)

    def listed(name, count, at=()):
        form = sc.formula(name, N=4, family=family, values=given).subs(at)
        return tuple(form.subs(i, k).doit() for k in range(count))

    assert listed("total_mass", 1) == (sum(chain.masses),)
    assert listed("mass_sensitivity", 5, {n: 3}) == chain.mass_sensitivity[3]
    assert listed("spring_sensitivity", 6, {n: 2}) == chain.spring_sensitivity[2]
    pairs = zip(listed("momentum", 5, {t: 2}), chain.momenta(2), strict=True)
    assert all(abs((p - q).evalf(30)) < 1e-25 for p, q in pairs)
