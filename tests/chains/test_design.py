import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational as R
from sympy import pi, sqrt, symbols

import symcradle as sc
from symcradle import strategies

spectra = st.lists(st.fractions(0, 20, max_denominator=4), min_size=2, max_size=8, unique=True)


def test_known_designs():
    chain = sc.design(frequencies=[15, 0, 4, 1], m0=209)
    assert (chain.masses, chain.transfer_time) == ((209, 15, 15, 209), pi)
    clement = sc.design(eigenvalues="-3,-1,1,3")
    assert (clement.b, clement.u) == ((0, 0, 0, 0), (0, 3, 4, 3))
    assert clement.masses is clement.springs is clement.frequencies is clement.transfer_time is None
    assert sc.verify(clement)


@given(spectra, strategies.alphas())
def test_analysis_inverts_design(frequencies, alpha):
    designed = sc.design(frequencies=frequencies, alpha=alpha)
    analysed = sc.Chain(designed.masses, designed.springs)
    assert analysed.frequencies == tuple(sorted(frequencies))
    assert (analysed.weights, analysed.transfer_time) == (designed.weights, designed.transfer_time)
    assert sum(analysed.weights[1::2]) == alpha
    assert sc.verify(designed) and sc.verify(analysed)


@given(spectra, st.data())
def test_design_inverts_analysis(eigenvalues, data):
    weights = data.draw(st.lists(st.integers(1, 9), min_size=len(eigenvalues), max_size=len(eigenvalues)))
    designed = sc.design(eigenvalues=eigenvalues, weights=weights, m0=3)
    chain = sc.Chain(designed.masses, designed.springs)
    assert chain.weights == tuple(
        R(w, sum(weights)) for _, w in sorted(zip(eigenvalues, weights, strict=True))
    )
    assert (
        sc.design(eigenvalues=chain.eigenvalues, weights=chain.weights, m0=3, wall=chain.springs[0]) == chain
    )
    assert sc.verify(designed)


@given(strategies.cradles())
def test_design_on_a_para_racah_spectrum_equals_the_closed_forms(cradle):
    designed = sc.design(frequencies=cradle.frequencies, alpha=sum(cradle.weights[1::2]))
    for name in ("masses", "springs", "b", "u", "weights", "transfer_time"):
        assert getattr(designed, name) == getattr(cradle, name)


def test_weights_and_wall_give_back_an_asymmetric_chain():
    chain = sc.Chain([2, 1], [2, 2, 1])
    assert chain.frequencies == (1, 2)
    assert sc.design(frequencies=[2, 1], weights=chain.weights[::-1], m0=2, wall=2) == chain


def test_the_minor_is_that_of_the_matrix_without_its_last_row():
    chain = sc.design(eigenvalues=[1, 4, 9, 11], minor=[10, 2, 6])
    assert set(chain.matrix[:3, :3].eigenvals()) == {2, 6, 10}
    assert sc.verify(chain)


@pytest.mark.parametrize(
    "given",
    [
        {"frequencies": "0, 1, sqrt(2), sqrt(3), sqrt(5)"},
        {"frequencies": "1, 1+sqrt(2), 3"},
        {"eigenvalues": "0, sqrt(2), 2, 3", "alpha": "1/3"},
        {"frequencies": "0, x, y"},
        {"frequencies": "3*w, w, 2*w", "alpha": "alpha"},
        {"eigenvalues": "x, y", "weights": "p, q"},
    ],
)
def test_algebraic_and_symbolic_spectra(given):
    assert sc.verify(sc.design(**given))


def test_symbolic_design_is_the_closed_form():
    c, w = symbols("c w")
    assert sc.design(frequencies=[0, c, 1, c + 1]).masses == sc.cradle(3).masses
    assert sc.design(frequencies=[2 * w, 0, w]).transfer_time == pi / w
    assert sc.design(eigenvalues=[0, 2, 8]).transfer_time == sympy.radsimp(pi / sqrt(2))


@pytest.mark.parametrize(
    ("frequencies", "culprit"),
    [
        ("0,1,2,4", "omega_3 = 4"),
        ("1,3,4", "omega_1 = 3"),
        ("0,1,2,5/2", "omega_3 = 5/2"),
        ("0,1,sqrt(5)", "omega_2"),
    ],
)
def test_the_frequency_that_breaks_the_rule_is_named(frequencies, culprit):
    transfer = sc.design(frequencies=frequencies).transfer
    assert transfer.perfect is False and culprit in transfer.reason


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"frequencies": "0,1,2/2"}, "frequency 1 is repeated"),
        ({"frequencies": "x,y,x"}, "frequency x is repeated"),
        ({"frequencies": "0,-1"}, "-1 is negative"),
        ({"frequencies": "1"}, "needs 2"),
        ({"eigenvalues": "1,4,9", "minor": "2,3"}, "does not interlace: its eigenvalue 3"),
        ({"eigenvalues": "1,4,9", "minor": "2,4"}, "does not interlace"),
        ({"eigenvalues": "1,4,9", "minor": "2"}, "needs 2"),
        ({"eigenvalues": "1,4", "weights": "1,0"}, r"weights\[1\] = 0"),
        ({"eigenvalues": "1,4", "weights": "1"}, "needs 2"),
        ({"eigenvalues": "1,4", "weights": "1,1", "alpha": "1/3"}, "only one"),
        ({"eigenvalues": "-1,4", "wall": 1}, "no chain"),
        ({}, "either"),
    ],
)
def test_bad_spectra_are_named(given, message):
    with pytest.raises(sc.InputError, match=message):
        sc.design(**given)
