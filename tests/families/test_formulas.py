"""The closed forms against a reconstruction from the spectrum alone, in plain SymPy."""

from math import prod

import pytest
from sympy import Rational as R
from sympy import binomial, cos, expand, factorial, pi, rf, sin, sqrt

import symcradle as sc
from symcradle.families.catalog import CATALOG
from symcradle.symbols import N, a, alpha, c, ell, i, j, n, s, x

POINTS = [
    {"a": 0, "c": R(1, 4), "alpha": R(1, 2), "omega": 1, "m0": 1},
    {"a": 0, "c": R(2, 3), "alpha": R(1, 5), "omega": 3, "m0": 2},
    {"a": R(1, 2), "c": 1, "alpha": R(1, 2), "omega": 1, "m0": 1},
    {"a": R(-1, 8), "c": R(3, 7), "alpha": R(2, 3), "omega": R(1, 2), "m0": 5},
]


def reconstruct(size, a, c, alpha, omega, m0):
    """Stieltjes' procedure on the two lattices."""
    modes = range(size + 1)
    frequencies = [omega * abs(R(k // 2) + (c if k % 2 else a)) for k in modes]
    points = [each**2 for each in frequencies]
    weights = [
        (alpha if k % 2 else 1 - alpha) / abs(prod(points[k] - y for y in points if y != points[k]))
        for k in modes
    ]
    weights = [w / sum(weights) for w in weights]
    b, u, rows, norms = [], [0], [[0] * len(points), [R(1)] * len(points)], []
    for _ in modes:
        norms.append(sum(w * p * p for w, p in zip(weights, rows[-1], strict=True)))
        u += [norms[-1] / norms[-2]] if b else []
        b.append(sum(w * y * p * p for w, y, p in zip(weights, points, rows[-1], strict=True)) / norms[-1])
        rows.append([(y - b[-1]) * p - u[-1] * q for y, p, q in zip(points, rows[-1], rows[-2], strict=True)])
    found = {"b": b, "u": u, "eigenvalue": points, "frequency": frequencies, "weight": weights}
    wall = 0
    if a:
        sums = [sum(weights[k] / points[k] * row[k] for k in modes[::2]) for row in rows[1:-1]]
        found["gamma"] = [(-1) ** k * sums[k] / sqrt(norms[k]) for k in modes]
        wall = m0 * (1 - alpha) / sums[0]
    masses, springs = [R(m0)], [wall]
    for k in modes:
        springs.append(b[k] * masses[k] - springs[k])
        masses += [springs[-1] ** 2 / (masses[k] * u[k + 1])] if k < size else []
    return found | {"mass": masses, "spring": springs}


def table(expression, size, index, count):
    return [expression.subs({N: size, j: size // 2, index: k}).doit() for k in range(count)]


@pytest.mark.parametrize("point", POINTS)
@pytest.mark.parametrize("size", range(1, 8))
def test_formulas_and_chains_match_the_reconstruction_at_every_index(size, point):
    expected, chain = reconstruct(size, **point), sc.cradle(size, **point)
    for name, values in expected.items():
        found = table(sc.formula(name, **point), size, CATALOG[name].index, len(values))
        assert [(p * p, p > 0) for p in found] == [(q * q, q > 0) for q in values], name
    lists = {
        "mass": chain.masses,
        "spring": chain.springs,
        "b": chain.b,
        "u": chain.u,
        "weight": chain.weights,
    }
    lists |= {"eigenvalue": chain.eigenvalues, "frequency": chain.frequencies}
    assert {name: list(values) for name, values in lists.items()} == {name: expected[name] for name in lists}


@pytest.mark.parametrize("point", POINTS)
@pytest.mark.parametrize("size", [1, 2, 5, 6])
def test_parameters_can_be_substituted_afterwards(size, point):
    general = {"a": "a", "alpha": "alpha", "omega": "omega", "m0": "m0"}
    values = {getattr(sc.symbols, name): value for name, value in point.items()}
    expected = reconstruct(size, **point)
    for name in ("mass", "spring", "weight"):
        expression = sc.formula(name, parity="odd" if size % 2 else "even", **general).subs(values)
        assert table(expression, size, CATALOG[name].index, len(expected[name])) == expected[name]


@pytest.mark.parametrize("point", POINTS)
@pytest.mark.parametrize("size", range(1, 7))
def test_the_remaining_formulas_fit_the_reconstruction(size, point):
    expected = reconstruct(size, **point)

    def values(name, count=size + 1):
        return table(sc.formula(name, **point), size, CATALOG[name].index or i, count)

    A, C, P = values("A"), values("C"), [0, *values("polynomial")]
    assert [p + q + expected["eigenvalue"][0] for p, q in zip(A, C, strict=True)] == expected["b"]
    assert [p * q for p, q in zip(A, C[1:], strict=False)] == expected["u"][1:]
    assert P[1] == 1
    for k in range(size):
        assert expand(P[k + 2] - (x**2 - expected["b"][k]) * P[k + 1] + expected["u"][k] * P[k]) == 0
    assert values("weight_even", size // 2 + 1) == expected["weight"][::2]
    assert values("weight_odd", (size + 1) // 2) == expected["weight"][1::2]
    assert values("wall", 1) == expected["spring"][:1]
    assert [point["m0"] * each**2 for each in values("gamma_ratio")] == expected["mass"]


@pytest.mark.parametrize("point", POINTS)
def test_revival_amplitudes_are_the_momenta(point):
    chain, time = sc.cradle(4, **point), 2 * pi / point["omega"]
    true, weighted = chain.momenta(time), chain.momenta(time, weighted=True)
    for name, expected in (("first", true[0]), ("last", weighted[-1]), ("momentum", true[-1])):
        assert abs((sc.formula(f"revival_{name}", **point).subs(ell, 1) - expected).evalf(40)) < 1e-35


def test_the_free_chain_has_the_papers_short_forms():
    common = rf(-N, i) * rf(c, i) / (factorial(i) * rf(1 - N - c, i) * rf(c - j, i))
    odd, even = common * rf(-j - c, i) * (N - 2 * i) / N, common * rf(1 - j - c, i)
    assert [sc.formula("mass", parity=each).rewrite(rf) for each in ("odd", "even")] == [odd, even]
    factor = i * (N - i + c) * (i - j - 1 + c) / 2
    assert sc.formula("spring", parity="even").rewrite(rf) == even * factor / (2 * i - 1 - N)
    assert (
        sc.formula("spring", parity="odd").rewrite(rf) / odd - factor / (2 * i - N)
    ).together().cancel() == 0
    assert sc.formula("revival_first", alpha=alpha) == 1 - 2 * alpha * sin(pi * ell * c) ** 2
    assert sc.formula("revival_first", a=a, alpha=alpha).has(cos(2 * pi * ell * a))


def test_the_dual_hahn_case_is_binomial():
    assert sc.cradle(8, c="1/2").masses == tuple(binomial(8, k) ** 2 / binomial(16, 2 * k) for k in range(9))


def test_names_and_indices():
    assert sc.formula("masses") == sc.formula("m") == sc.formula("mass")
    assert sc.formula("b", parity="odd").free_symbols == {N, j, n, c}
    assert sc.formula("weight_even", parity="odd").free_symbols == {j, s, c}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "mas"}, "not a formula"),
        ({"name": "mass", "parity": "both"}, "must be 'odd' or 'even'"),
        ({"name": "gamma", "a": 0}, "infinite at a = 0"),
        ({"name": "mass", "c": "1/i"}, "cannot contain i"),
        ({"name": "mass", "c": 2}, "outside 0 < c < 1"),
    ],
)
def test_bad_requests_are_named(arguments, message):
    with pytest.raises(sc.InputError, match=message):
        sc.formula(**arguments)
