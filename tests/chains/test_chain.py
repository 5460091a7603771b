import copy
import pickle
from pathlib import Path

import mpmath
import pytest
import sympy
from sympy import Rational as R
from sympy import Symbol, pi, sqrt

import symcradle as sc

CHAINS = [
    lambda: sc.cradle(3, a="a", alpha="1/3"),
    lambda: sc.cradle(6, c="1/2").remove(1, 2),
    lambda: sc.design(eigenvalues=[-3, -1, 1, 3]),
    lambda: sc.Chain([1, 2, 3], [1, 1, 1, 1]),
]


@pytest.mark.parametrize("make", CHAINS)
def test_a_chain_is_an_immutable_value(make):
    chain = make()
    assert chain.weights and str(chain) and sympy.latex(chain) and chain._repr_markdown_()
    for twin in (make(), pickle.loads(pickle.dumps(chain)), copy.deepcopy(chain)):
        assert twin == chain and hash(twin) == hash(chain) and twin.b == chain.b
    assert sum(other() == chain for other in CHAINS) == 1
    with pytest.raises(AttributeError):
        chain.masses = ()


def test_equality_does_not_depend_on_the_construction():
    assert sc.cradle(3, c="1/2", m0=5) == sc.design(frequencies="0, 1/2, 1, 3/2", m0=5)
    assert sc.cradle(3, c="1/2", m0=5) != sc.cradle(3, c="1/2")


def test_subs_matches_by_name_and_checks_the_range():
    chain = sc.cradle(3)
    quarter = sc.cradle(3, c="1/4")
    assert chain.subs(Symbol("c", positive=True), R(1, 4)) == chain.subs({"c": "1/4"}) == quarter
    with pytest.raises(sc.InputError, match="outside"):
        chain.subs(c=2)
    with pytest.raises(sc.InputError, match="no symbol a; its symbols are: c"):
        chain.subs(a=2)


def test_the_matrix_has_the_characteristic_polynomial():
    chain = sc.Chain([1, 2, 3], [4, 5, 6, 7])
    assert chain.matrix[0, 1] == -5 / sqrt(2)
    assert sympy.expand(chain.matrix.charpoly("x").as_expr()) == chain.characteristic_polynomial


def test_a_long_characteristic_polynomial_has_the_spectrum_as_roots():
    chain = sc.cradle(70, c="1/3", alpha="1/5")
    assert sympy.Poly(chain.characteristic_polynomial) == sympy.prod(
        sympy.Poly(sc.symbols.x - y) for y in chain.eigenvalues
    )


def test_n_springs_mean_free_free():
    assert sc.Chain([1, 1], [2]).springs == (0, 2, 0)


@pytest.mark.parametrize(
    ("masses", "springs", "message"),
    [
        ([1, 0], [1], "the mass m_1 = 0 must be positive"),
        ([1, 1], [1, 1], "2 springs do not fit 2 masses"),
        ([1, 1], [1, 0, 1], "the spring K_1 = 0 must be positive"),
        ([1, 1], [-1, 1, 1], "K_0 = -1"),
        ([1], [1, 1], "at least 2 masses"),
        (1, [1], "must be a list"),
    ],
)
def test_what_is_no_chain_is_named(masses, springs, message):
    with pytest.raises(sc.InputError, match=message):
        sc.Chain(masses, springs)


@pytest.mark.parametrize("first", [1, "sqrt(2)", "pi"])
def test_irrational_eigenvalues_are_certified(first):
    chain = sc.Chain([first, 2, 3, 5, 7], [1, 4, 2, 3])
    assert chain.eigenvalues[0] is sympy.S.Zero and chain.eigenvalues[1].is_Float
    assert chain.transfer.perfect is False
    with mpmath.workdps(60):
        points, vectors = mpmath.eigsy(mpmath.matrix(chain.matrix.evalf(60).tolist()))
        rounded = chain.evalf(40)
        for n in range(5):
            assert abs(rounded.eigenvalues[n] - points[n]) < 1e-39
            assert abs(rounded.weights[n] - vectors[0, n] ** 2) < 1e-39


def test_quadratic_eigenvalues_are_exact():
    assert sc.Chain([1, 1], [1, 1, 0]).eigenvalues == ((3 - sqrt(5)) / 2, (3 + sqrt(5)) / 2)


@pytest.mark.parametrize(
    "given",
    [{"c": "sqrt(2)/2"}, {"c": "1/4", "omega": "2*pi/5"}, {"c": "1/2", "omega": "2^(1/3)"}, {}, {"a": "a"}],
)
def test_the_spectrum_is_found_from_the_masses_and_springs_alone(given):
    cradle = sc.cradle(3, **given)
    chain = sc.Chain(cradle.masses, cradle.springs)
    assert [sympy.expand(p - q) for p, q in zip(chain.eigenvalues, cradle.eigenvalues, strict=True)] == [
        0
    ] * 4
    assert chain.transfer_time == cradle.transfer_time
    assert chain.mirror_symmetric


def test_rounding_a_design_costs_perfect_transfer():
    rounded = sc.Chain([1, 0.227, 0.097, 0.097, 0.227, 1], [0.281, 0.236, 0.0818, 0.236, 0.281])
    assert rounded.mirror_symmetric and rounded.transfer.perfect is False
    assert 0.999 < rounded.momenta(4 * pi)[-1] < 1


def test_a_symbolic_spectrum_without_closed_form_says_so():
    chain = sc.Chain(["m", 1, 2], [1, 1, 1, 1])
    assert chain.transfer.perfect is not True
    with pytest.raises(sc.InputError, match="no closed form"):
        _ = chain.eigenvalues


def test_chains_that_an_earlier_release_pickled_still_open():
    """One of each model. Never write that file again."""
    saved = pickle.loads((Path(__file__).parent / "saved_by_0.1.0.pickle").read_bytes())
    assert saved == [
        sc.cradle(3, c="1/4"),
        sc.cradle(2, a="a", alpha="alpha"),
        sc.cradle(6, c="1/2").remove(1, 2),
        sc.design(frequencies=[0, 1, 4, 15], m0=209),
        sc.Chain([2, 1], [2, 2, 1]),
        sc.Chain.from_matrix(b=[1, 1], u=[-4]),
        sc.cradle(3, family="krawtchouk", values={"p": "1/3"}),
        sc.cradle(4, a="1/2", c=1, wall="1/10"),
    ]
    assert [each.eigenvalues[-1] for each in saved[2:5]] == [9, 225, 4]
