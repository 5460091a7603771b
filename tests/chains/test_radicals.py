"""Matrices given in Python, and spectra in radicals, against mpmath's eigenvalues."""

import json
import pickle
import random

import mpmath
import numpy
import pytest
import sympy
from sympy import I, sqrt
from sympy import Rational as R

import symcradle as sc
from symcradle.numbers.factoring import irreducible_factors
from symcradle.numbers.fields import field_of
from symcradle.output.render import render

from_matrix = sc.Chain.from_matrix


def numbers(values, point=()):
    return [mpmath.mpmathify(value.subs(point).evalf(40)) for value in values]


def agrees(chain, eigenvalues, weights, point=()):
    with mpmath.workdps(40):
        found, vectors = mpmath.eigsy(mpmath.matrix(chain.matrix.subs(point).evalf(40).tolist()))
        expected = [*found, *(vectors[0, n] ** 2 for n in range(chain.N + 1))]
        claimed = numbers([*eigenvalues, *weights], point)
        return all(abs(p - q) < 1e-30 for p, q in zip(claimed, expected, strict=True))


def test_a_biquadratic():
    chain = from_matrix(b=[0] * 4, u=[4, 6, 6])
    outer, inner = sqrt(8 + 2 * sqrt(10)), sqrt(8 - 2 * sqrt(10))
    assert chain.eigenvalues == (-outer, -inner, inner, outer)
    assert agrees(chain, chain.eigenvalues, chain.weights)
    assert not agrees(chain, chain.eigenvalues, chain.weights[1:] + chain.weights[:1])
    assert str(chain.evalf(6).eigenvalues[3]) == "3.78478"


def test_two_masses_between_three_springs():
    k, m1, m2 = sympy.symbols("k m1 m2")
    root = sqrt(m1**2 - m1 * m2 + m2**2)
    expected = tuple(sqrt(k * (m1 + m2 + side * root) / (m1 * m2)) for side in (-1, 1))
    assert sc.Chain([m1, m2], [k, k, k]).frequencies == expected


@pytest.mark.parametrize(
    "chain",
    [
        sc.Chain("m1, m2", "k1, k2, k3"),
        sc.Chain("m1, m2, m3", "k1, k2"),
        sc.Chain("m, M, M, m", "k, k, k, k, k"),
        sc.Chain([1] * 8, [1] * 7),
        from_matrix(b="h, h, h, h, h", u="p, q, r, s"),
        from_matrix(b="sqrt(2), 1", u=[3]),
        from_matrix(b="sqrt(2), x", u=["pi"]),
        from_matrix(b="0, 0, 0, 0", u="1, sqrt(3), 2"),
        from_matrix([["a", "J"], ["J", "-a"]]),
    ],
)
def test_radicals_hold_in_order_at_any_positive_values(chain):
    draw = random.Random(3)
    assert not any(value.has(sympy.Float) for value in (*chain.eigenvalues, *chain.weights))
    for _ in range(2):
        point = {each: R(draw.randint(1, 60), 7) for each in sorted(chain.free_symbols, key=str)}
        assert agrees(chain, chain.eigenvalues, chain.weights, point)


def test_factors_over_a_number_field_multiply_back():
    x = sympy.Symbol("x")
    factors = [x - sqrt(2), x + sqrt(2), x**2 - sqrt(2), x**2 + sqrt(2), x - 1, x - 1]
    field = field_of([sqrt(2)])
    coefficients = sympy.Poly(sympy.expand(sympy.prod(factors)), x).all_coeffs()[::-1]
    found = [
        sum(field.to_sympy(each) * x**n for n, each in enumerate(factor))
        for factor, power in irreducible_factors(field, list(map(field, coefficients)))
        for _ in range(power)
    ]
    assert sorted(found, key=str) == sorted(factors, key=str)


def test_eigenvalues_with_u_not_positive_against_mpmath():
    draw = random.Random(8)
    for _ in range(40):
        size = draw.randint(2, 6)
        b = [draw.randint(-2, 2) * (size % 2) for _ in range(size)]
        chain = from_matrix(b=b, u=[draw.randint(-3, 0), *(draw.randint(-3, 3) for _ in range(size - 2))])
        assert (chain.masses, chain.weights, chain.state_transfer_time) == (None, None, None)
        with mpmath.workdps(90):  # a repeated eigenvalue costs most of the digits
            expected = mpmath.eig(mpmath.matrix(chain.matrix.evalf(90).tolist()), right=False)
        expected = sorted(map(complex, expected), key=lambda z: (round(z.real, 9), z.imag))
        for values in (chain.eigenvalues, chain.evalf(12).eigenvalues):
            assert list(map(complex, values)) == pytest.approx(expected, abs=1e-9)


def test_u_not_positive_gives_exact_values_and_no_chain():
    x = sc.symbols.x
    chain = from_matrix([[1, 2, 0], [-2, 1, 0], [0, 0, 1]])
    assert chain.eigenvalues == (1 - 2 * I, 1, 1 + 2 * I)
    assert chain.characteristic_polynomial == x**3 - 3 * x**2 + 7 * x - 5
    assert pickle.loads(pickle.dumps(chain)) == chain
    assert json.loads(render(chain, "json", digits=2))["eigenvalues"] == ["1.0 - 2.0*I", "1.0", "1.0 + 2.0*I"]
    assert "u_1 = -4 is not positive" in chain.state_transfer.reason
    assert from_matrix(b=[0, 0], u=["g"]).subs(g=-1).eigenvalues == (-I, I)
    for use in (sc.verify, lambda each: each.remove(0), lambda each: each.momenta(1)):
        with pytest.raises(sc.InputError, match="not positive|u <= 0"):
            use(chain)


def test_numpy_sympy_and_lists_give_one_matrix():
    rows = [[2, 0.5, 0], [0.5, 2, 3], [0, 3, -1]]
    expected = from_matrix(b=numpy.array([2, 2, -1]), u=[0, "1/4", 9])
    for each in (rows, numpy.array(rows), numpy.array(rows, complex), sympy.Matrix(rows), expected.matrix):
        assert from_matrix(each) == expected


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"matrix": numpy.ones((3, 3))}, r"matrix\[0, 2\] = 1 must be 0"),
        ({"matrix": sympy.ones(2, 3)}, "must be square"),
        ({"matrix": [1, 2]}, "list of rows"),
        ({"matrix": [[1]]}, "at least 2 rows"),
        ({"matrix": [[0, 3**0.5], [3**0.5, 0]]}, "looks rounded"),
        ({"matrix": [[0, -1j], [1j, 0]]}, "must be real"),
        ({"b": [1, 2]}, "both b and u"),
        ({"b": [1, 2], "u": [1, 2]}, "do not fit"),
    ],
)
def test_what_is_no_tridiagonal_matrix_is_refused(given, message):
    with pytest.raises(sc.InputError, match=message):
        from_matrix(**given)


def test_eigenvalues_that_nearly_meet_are_in_order():
    chain = from_matrix(b=[0] * 4, u=["1 + 10^-90", "2*10^-190", 1])
    values = chain.evalf(120).eigenvalues
    assert values[0] < values[1] < values[2] < values[3] < values[2] + R(1, 10**89)
