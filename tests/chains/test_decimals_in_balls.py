"""Decimals that are found in balls, against the exact values or an independent route."""

import mpmath
import pytest
from sympy import Rational, pi, sympify

import symcradle as sc
from symcradle.cli.main import main
from symcradle.numbers.decimals import rounded, to_float
from symcradle.numbers.text import plain

SPECTRUM = [Rational(7 * n + n * n % 5 + 1, 7) for n in range(9)]
DESIGNS = {
    "free": lambda: sc.design(frequencies=[0, *SPECTRUM]),
    "deformed": lambda: sc.design(frequencies=SPECTRUM, alpha="1/3", m0=5),
    "one wall": lambda: sc.design(frequencies=SPECTRUM, alpha="2/5", ends="fixed-free"),
    "other wall": lambda: sc.design(frequencies=SPECTRUM[1:], ends="free-fixed"),
    "given wall": lambda: sc.design(frequencies=SPECTRUM[1:], wall="1/100", alpha="1/4"),
    "hertz": lambda: sc.design(frequencies=[2 * pi * x for x in SPECTRUM], wall=1),
    "weights": lambda: sc.design(frequencies=SPECTRUM, weights=range(1, 10)),
    "minor": lambda: sc.design(eigenvalues=SPECTRUM, minor=[x + Rational(1, 9) for x in SPECTRUM[:-1]]),
    "surgery": lambda: sc.design(frequencies=SPECTRUM).remove(0, 3, 4),
    "cut cradle": lambda: sc.cradle(8, c="1/2").remove(1, 2),
    "zero diagonal": lambda: sc.design(eigenvalues=[-7, -3, -2, 0, 2, 3, 7], alpha="1/3"),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_in_balls_is_the_exact_one_rounded(name):
    decimals, chain = DESIGNS[name]().evalf(12), DESIGNS[name]()
    for each in ("b", "u", "weights", *(("masses", "springs") if chain.ends else ())):
        assert getattr(decimals, each) == tuple(to_float(rounded(x, 12), 12) for x in getattr(chain, each))
    if chain.ends:
        assert (chain._model.end_ratio - chain.masses[-1] / chain.masses[0]).cancel() == 0
        assert sc.verify(chain, "spectrum", "orthogonality", "masses_and_springs")


def test_decimals_of_a_design_build_no_exact_matrix():
    chain = sc.design(frequencies=[Rational(10 * n + n * n % 7, 10) for n in range(60)])
    assert "1.100" in sc.latex(chain, digits=4)
    assert "matrix" not in vars(chain._model)


def test_weights_that_are_those_of_a_deformation_are_recognised():
    deformed = sc.design(frequencies=[0, 1, 2, 5], alpha="1/3")
    assert sc.design(frequencies=[0, 1, 2, 5], weights=deformed.weights).revival() == deformed.revival()


@pytest.mark.parametrize("time", ["1/1000", "-3", "9", "400"])  # the last is past the reach of the series
def test_decimal_motion_is_that_of_the_matrix_exponential(time):
    masses, springs = [1, 3, 2, 5, 1, 4, 2], [1, 2, 1, 3, 1, 1, 2, 0]
    start = {"initial_momenta": [1, 0, 0, 0, 0, 0, 0], "initial_displacements": [0, 2, 0, 0, 0, 0, 0]}
    chain, size = sc.Chain(masses, springs), len(masses)
    found = chain.displacements(time, digits=20, **start) + chain.momenta(time, digits=20, **start)
    with mpmath.workdps(90):
        flow = mpmath.zeros(2 * size)
        for i, mass in enumerate(masses):
            flow[i, size + i], flow[size + i, i] = mpmath.mpf(1) / mass, -springs[i] - springs[i + 1]
            if i:
                flow[size + i, i - 1] = flow[size + i - 1, i] = springs[i]
        state = mpmath.matrix(start["initial_displacements"] + start["initial_momenta"])
        expected = mpmath.expm(flow * mpmath.mpf(Rational(time).p) / Rational(time).q) * state
        assert all(abs(mpmath.mpf(x) / y - 1) < 6e-20 for x, y in zip(found, expected, strict=True))


def test_a_table_shows_decimals_in_place_of_long_sums(capsys):
    command = ["evolve", "12", "--c", "3/7", "--time", "2.5"]
    exact = sc.cradle(12, c="3/7").momenta("2.5")
    main(command)
    assert f"{rounded(exact[3], 15)}" in capsys.readouterr().out
    main([*command, "--format", "csv"])
    assert sympify(capsys.readouterr().out.splitlines()[4].split(",")[1]) == exact[3]


def test_long_sums_and_roots_are_printed_faithfully():
    chain = sc.cradle(10, c="3/7")
    for value in (*chain.displacements("t"), *chain.momenta("pi/5"), *chain.eigenvectors[3, :]):
        assert sympify(plain(value)) == value


def test_a_long_design_with_another_wall_has_its_revival_in_decimals():
    chain = sc.design(frequencies=[Rational(3 * n + 1 + n % 2, 3) for n in range(64)], wall="1/1000")
    assert "Revivals" in sc.latex(chain, digits=12)
    assert "end_ratio" not in vars(chain._model) and chain.mirror_symmetric is False
    chain = sc.design(frequencies=[n + Rational(1 + 2 * (n % 2), 5) for n in range(64)], ends="fixed-free")
    assert str(rounded(chain.revival(1).last, 12)) in sc.latex(chain, digits=12)
