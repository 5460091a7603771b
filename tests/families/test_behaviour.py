"""Closed forms of what the cradle does, against chains that are rebuilt from their spectra alone."""

import pytest
from sympy import Rational

import symcradle as sc
from symcradle.families.catalog import closed_form, parameters_for
from symcradle.symbols import N, i, j, n, t

FREE, FIXED = {"c": "2/7"}, {"a": "1/5", "c": "4/7"}
DEFORMED = {"alpha": "1/3", "omega": 2, "m0": 3}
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


@pytest.mark.parametrize("size", [1, 2, 3, 4])
@pytest.mark.parametrize("given", SETTINGS, ids=str)
def test_any_walls_and_the_motion(given, size):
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
