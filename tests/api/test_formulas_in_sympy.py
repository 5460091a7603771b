"""Every formula of every bundled family, in SymPy's hands and back in ours, beside one concrete chain."""

import json
import os
import pickle
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Rational as R

import symcradle as sc
from symcradle.cli.main import main
from symcradle.symbols import N, a, alpha, c, ell, i, j, n, s, x

ALTERNATING = ("kac", "dual-minus-one-hahn", "para-bannai-ito")  # with negative eigenvalues, and so no masses
TWO_PARAMETERS = {"a": R(1, 3), "b": R(3, 4)}
VALUES = {
    "para-racah": {"c": R(1, 4)},
    "krawtchouk": {"p": R(1, 3)},
    "dual-hahn": {"gamma": R(1, 2), "delta": R(2)},
    "para-krawtchouk": {"gamma": R(2, 3)},
    "q-para-racah": {"q": R(1, 2), "a": R(3, 4), "c": R(1, 2)},
    **dict.fromkeys(ALTERNATING, TWO_PARAMETERS),
}
WALLS = {"a": R(1, 5), "c": R(2, 3)}  # for the formulas of the cradle that keep a as a symbol
LETTERS = {
    "b": "b_n",
    "u": "u_n",
    "A": "A_n",
    "C": "C_n",
    "eigenvalue": "lambda_n",
    "frequency": "omega_n",
    "weight": "w_n",
    "weight_even": "w_{2s}",
    "weight_odd": "w_{2s+1}",
    "polynomial": "P_n(x^2)",
    "mass": "m_i",
    "spring": "K_i",
    "wall": "K_0",
    "F": "F_i",
    "gamma": "gamma_i",
    "gamma_ratio": "gamma_i/gamma_0",
    "revival_first": "p_0(tau_ell)",
    "revival_last": "p_N(tau_ell)",
    "revival_momentum": "P_N(tau_ell)",
}
OF_ANY = ["b", "u", "A", "C", "eigenvalue", "frequency", "weight", "polynomial", "mass", "spring"]
NAMES = {
    "para-racah": list(LETTERS),
    "krawtchouk": OF_ANY,
    "dual-hahn": OF_ANY,
    "para-krawtchouk": [*OF_ANY, "weight_even", "weight_odd"],
    "q-para-racah": [*OF_ANY, "weight_even", "weight_odd", "F"],
    **dict.fromkeys(ALTERNATING, ("b", "u", "eigenvalue", "weight", "polynomial")),
}
SIZES = {"odd": 5, "even": 6}
SLOW = {("para-bannai-ito", "weight"), ("para-bannai-ito", "polynomial")}  # a minute or more each
CASES = [
    (family, name, parity)
    for family in NAMES
    for name in NAMES[family]
    for parity in SIZES
    if (family, name) not in SLOW or os.environ.get("HYPOTHESIS_PROFILE") == "thorough"
]
every_formula = pytest.mark.parametrize(("family", "name", "parity"), CASES)
ONLY_CHECKED = {("para-bannai-ito", "polynomial")}
POINT = R(2, 7)


def test_every_bundled_family_is_here():
    listed = json.loads(sc.text(sc.bundled_families(), "json"))["families"]
    assert {each["name"] for each in listed} == set(NAMES)


def values_of(family, name):
    has_walls = family == "para-racah" and name in ("wall", "F", "gamma", "gamma_ratio")
    return WALLS if has_walls else VALUES[family]


@cache
def chain_of(family, size, values):
    return sc.cradle(size, family=family, values=dict(values))


def expected(family, name, size, values=None):
    """The index and the values along it, from the entries of one chain."""
    values = values or values_of(family, name)
    chain = chain_of(family, size, tuple(values.items()))
    m, K, b, u = chain.masses, chain.springs, chain.b, chain.u
    forward = [b[0] - chain.eigenvalues[0]]
    for k in range(1, size + 1) if name in ("A", "C", "F") else ():
        forward.append(b[k] - chain.eigenvalues[0] - u[k] / forward[-1])
    match name:
        case "b" | "u":
            return n, getattr(chain, name)
        case "eigenvalue" | "weight" | "frequency":
            return n, getattr(chain, name.replace("y", "ie") + "s")
        case "A":
            return n, forward
        case "C":
            return n, [b[k] - chain.eigenvalues[0] - forward[k] for k in range(size + 1)]
        case "weight_even" | "weight_odd":
            return s, chain.weights[name == "weight_odd" :: 2]
        case "polynomial":
            z, found = POINT**2 if family == "para-racah" else POINT, [0, 1]
            for k in range(size):
                found.append((z - b[k]) * found[-1] - u[k] * found[-2])
            return n, found[1:]
        case "mass" | "spring" | "wall":
            return i, {"mass": m, "spring": K, "wall": K[:1]}[name]
        case "gamma" | "gamma_ratio":
            return i, [sp.sqrt(each) / (2 * K[0] if name == "gamma" else 1) for each in m]
        case "F":  # m_i is F_i^2 times the product of A_k/C_{k+1}, and F_j = 1
            ratios = [sp.prod(forward[t] ** 2 / u[t + 1] for t in range(k)) for k in range(size + 1)]
            return i, [sp.sqrt(m[k] / ratios[k] * ratios[size // 2] / m[size // 2]) for k in range(size + 1)]
    momenta = [chain.momenta(2 * sp.pi * k, weighted=name != "revival_momentum") for k in range(4)]
    return ell, [each[0 if name == "revival_first" else -1] for each in momenta]


def point_for(form, size, values):
    named = {"N": size, "j": size // 2, "x": POINT, **values}
    return {each: sp.S(named[each.name]) for each in form.free_symbols if each.name in named}


def assert_close(found, wanted, digits=11):
    assert np.allclose(np.array(found, float), np.array(wanted, float), rtol=10.0**-digits, atol=1e-13)


def from_the_outside(form):
    """SymPy's own doit starts with the inner sum, whose end is still a symbol, and may fail on it."""
    if isinstance(form, sp.Sum | sp.Product):
        ((k, first, last),) = form.limits
        terms = (from_the_outside(form.function.subs(k, t)) for t in range(first, last + 1))
        return (sp.Add if isinstance(form, sp.Sum) else sp.Mul)(*terms)
    return form.func(*map(from_the_outside, form.args)) if form.args else form


def assert_right(form, family, name, parity, work_out=lambda form: form.doit()):
    index, wanted = expected(family, name, SIZES[parity])
    form = form.subs(point_for(form, SIZES[parity], values_of(family, name)))
    own = next((each for each in form.free_symbols if each.name == index.name), index)
    found = [work_out(form.subs(own, k)) for k in range(len(wanted))]
    if all(sp.S(each).is_Rational for each in (*found, *wanted)):
        assert found == list(wanted)
    assert_close(found, wanted)


@pytest.mark.parametrize(("family", "name", "parity"), [x for x in CASES if x[:2] != ("q-para-racah", "F")])
def test_it_comes_back_as_its_letter(family, name, parity):
    letter = LETTERS[name]
    if family != "para-racah":
        letter = {"frequency": "lambda_n", "polynomial": "P_n(x)"}.get(name, letter)
    form = sc.formula(name, family=family, parity=parity)
    sides = letter, form**2 if (name, letter) == ("frequency", "lambda_n") else form
    verdict = sc.check(sides, family=family, parity=parity).verdict
    assert verdict == ("checked" if (family, name) in ONLY_CHECKED else "proved")


@every_formula
@pytest.mark.parametrize(
    "operation",
    [sp.S, sp.Basic.doit, sp.combsimp, sp.factor, sp.simplify, lambda f: pickle.loads(pickle.dumps(f))],
    ids=["subs", "doit", "combsimp", "factor", "simplify", "pickle"],
)
def test_it_stays_right(family, name, parity, operation):
    form = sc.formula(name, family=family, parity=parity)
    assert_right(form.doit() if operation is sp.Basic.doit else operation(form), family, name, parity)


@every_formula
def test_it_is_set_to_one_size(family, name, parity):
    form = sc.formula(name, family=family, N=SIZES[parity])
    assert not form.has(N, j)
    assert_right(form, family, name, parity)


@every_formula
def test_its_json_is_read_with_plain_symbols(family, name, parity, capsys):
    assert main(["formula", name, "--family", family, "--parity", parity, "--format", "json"]) == 0
    (record,) = json.loads(capsys.readouterr().out)["results"]
    plain = {each: sp.Symbol(each) for each in ("N", "gamma")}
    how = {"work_out": from_the_outside} if family in ALTERNATING else {}
    assert_right(sp.sympify(record["expression"], locals=plain), family, name, parity, **how)


@every_formula
def test_it_is_evaluated_in_floats(family, name, parity):
    form = sc.formula(name, family=family, parity=None if family == "para-racah" else parity)
    index, wanted = expected(family, name, SIZES[parity])
    point, places = point_for(form, SIZES[parity], values_of(family, name)), range(len(wanted))
    assert_close([form.evalf(subs={**point, index: k}) for k in places], wanted)
    numbers = [int(value) if key.is_integer else float(value) for key, value in point.items()]
    with np.errstate(all="raise"):
        found = sp.lambdify([index, *point], form, "numpy")(np.arange(len(wanted)), *numbers)
    assert_close(found, wanted)
    precise = sp.lambdify([index, *point], form, "mpmath")
    assert_close([precise(k, *numbers) for k in places], wanted)


@every_formula
def test_its_derivative_is_that_of_the_chain(family, name, parity):
    form, values, step = sc.formula(name, family=family, parity=parity), values_of(family, name), R(1, 10**9)
    moved = list(values)[-1]
    (index, above), (_, below) = (
        expected(family, name, SIZES[parity], values | {moved: values[moved] + way * step}) for way in (1, -1)
    )
    slope = form.diff(sp.Symbol(moved))
    slope = slope.subs(point_for(slope, SIZES[parity], values))
    wanted = [sp.N((high - low) / (2 * step), 30) for high, low in zip(above, below, strict=True)]
    assert_close([slope.subs(index, k).doit() for k in range(len(wanted))], wanted, digits=9)


@pytest.mark.parametrize("name", ["mass", "spring", "weight"])
@pytest.mark.parametrize("values", [{"a": 0, "c": R(1, 4)}, {"a": R(1, 4), "c": R(3, 4), "alpha": R(1, 4)}])
def test_long_chains_do_not_overflow(name, values):
    size = 101
    index, wanted = expected("para-racah", name, size, values)
    form = sc.formula(name, a=a if values["a"] else 0, alpha=alpha)
    variables, numbers = (
        [index, N, j, a, c, alpha],
        [float(values.get(key, 0.5)) for key in ("a", "c", "alpha")],
    )
    found = sp.lambdify(variables, form, "numpy")(np.arange(len(wanted)), size, size // 2, *numbers)
    assert found.dtype == float
    assert np.allclose(found, np.array(wanted, float), rtol=1e-11, atol=0)
    assert mpmath.almosteq(
        sp.lambdify(variables, form, "mpmath")(60, size, size // 2, *numbers), wanted[60], 1e-11
    )


def test_a_polynomial_of_high_degree_survives_its_cancellation():
    _, wanted = expected("para-racah", "polynomial", 61)
    form = sc.formula("polynomial", N=61, c="1/4")
    assert np.allclose(
        sp.lambdify([n, x], form, "numpy")(np.arange(62), float(POINT)), np.array(wanted, float), 1e-9, 0
    )
