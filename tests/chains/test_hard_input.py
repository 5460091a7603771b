"""Symbols of either sign, zeros in disguise, and values at the edge of what decimals can tell."""

import json

import pytest
from sympy import Float, Rational, Symbol, cos, pi, sin, sqrt

import symcradle as sc

x, y = Symbol("x"), Symbol("y")
ZERO = "sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6))"


@pytest.mark.parametrize("spring", [-Symbol("k", negative=True), -x, x - 20])
def test_eigenvalues_increase_wherever_the_springs_are_positive(spring):
    eigenvalues = sc.Chain([1, 1], [spring] * 3).eigenvalues
    assert [(each / spring).cancel() for each in eigenvalues] == [1, 3]


def test_unequal_end_masses_rule_out_transfer_whatever_the_symbols():
    chain = sc.Chain([1, x, 2], [1, 1])
    assert (chain.mirror_symmetric, chain.transfer.perfect) == (False, False)
    assert sc.Chain([1, 3, x], [1, 1]).mirror_symmetric is None


@pytest.mark.parametrize("unit", [1 - x, -x])
def test_frequencies_are_sorted_by_their_ratios(unit):
    chain = sc.design(frequencies=[2 * unit, unit, 0])
    assert chain.masses == (1, Rational(2, 3), 1)
    assert (chain.transfer_time * unit).cancel() == pi


def test_eigenvalues_are_sorted_by_their_ratios():
    assert sc.design(eigenvalues=[0, 2 - 2 * x, 1 - x]).masses == (1, 2, 1)


@pytest.mark.parametrize("eigenvalues", [[x - 1, 0, 2], [1 - x, x - 1]])
def test_an_order_that_makes_an_eigenvalue_negative_has_no_masses(eigenvalues):
    assert sc.design(eigenvalues=eigenvalues).masses is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sc.design(frequencies=[1 - x, 2 * x - 2]), "one of the frequencies"),
        (lambda: sc.design(eigenvalues=[1, 4], weights=[x, -2 * x]), "one of the weights"),
        (lambda: sc.design(eigenvalues=[1, 4, 9], weights=[x, y, -x - y]).u, "no values of the symbols"),
        (lambda: sc.design(eigenvalues=[1, 4, 9], minor=[x, x]), "does not interlace"),
        (lambda: sc.cradle(1, a="2*c"), "for all their values"),
        (lambda: sc.cradle(40, a="a", ends="fixed-free").masses, "symbolic_work"),
        (lambda: sc.cradle(3).subs("c"), "subs takes"),
        (lambda: sc.cradle(3).subs(1, 2, 3), "subs takes"),
        (lambda: sc.Chain({5, 1, 2}, [1, 1]), "must be a list"),
        (lambda: sc.cradle(3, c=Float("0.25000000000000000000001", 30)), "looks rounded"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(sc.InputError, match=message):
        make()


def test_a_sympy_float_is_read_as_it_prints():
    chain = sc.cradle(1, c=Float("0.1", 3), m0=Float("1e-400"))
    assert (chain.frequencies[1], chain.masses[0]) == (Rational(1, 10), Rational(1, 10**400))


def test_subs_removes_the_same_eigenvalues_after_reordering():
    chain = sc.design(frequencies=[0, 1, x, y]).remove(2, 3)
    assert chain.subs(x="1/3", y="1/2").frequencies == chain.frequencies == (0, 1)


def test_zeros_in_disguise():
    chain = sc.cradle(3, a=ZERO, c="1/2")
    assert chain.evalf(3).frequencies[0] == 0
    assert chain.displacements(ZERO) == (0, 0, 0, 0)
    p, q = sin(pi / 7), 2 * cos(pi / 7)
    start = {"initial_momenta": [p, -p], "initial_displacements": [q, -q]}
    assert sc.cradle(1, c="1/2").momenta(2 * pi / 7, **start) == (0, 0)


def test_tiny_values_are_not_taken_for_zero():
    # A weak wall holds the whole mass 6; at short times P_3 is K_1 K_2 K_3 t^6 / (6! m_0 m_1 m_2).
    assert str(sc.Chain([1, 2, 3], ["6e-400", 1, 1, 0]).evalf(3).eigenvalues[0]) == "1.00e-400"
    assert str(sc.Chain([1, 2, 3, 4], [1, 1, 1]).momenta("1e-100", digits=4)[3]) == "2.315e-604"


def test_a_value_just_past_a_tie_is_rounded_away_from_it():
    assert str(sc.Chain([1] * 4, ["0.125", "1e-300", 1, 2, 5]).evalf(2).eigenvalues[0]) == "0.13"
    for m0, expected in (("0.125 + 1e-200", "0.13"), ("0.125", "0.12")):
        assert str(sc.cradle(2001, c="1/4", m0=m0).evalf(2).masses[0]) == expected


def test_a_spectrum_that_is_partly_solved_has_no_surds():
    eigenvalues = sc.Chain([1, 3, 7, 7, 3, 1], [2, 3, 5, 3, 2]).eigenvalues
    assert eigenvalues[0].is_Integer
    assert all(each.is_Float for each in eigenvalues[1:])
    assert abs(eigenvalues[2] - (43 - sqrt(463)) / 21) < 1e-14


def test_the_uniform_chain_from_its_sines_and_cosines():
    assert sc.design(frequencies=[2 * sin(k * pi / 14) for k in range(7)]).masses == (1,) * 7
    assert sc.design(eigenvalues=[2 * cos(k * pi / 31) for k in range(1, 31)]).u[1:] == (1,) * 29


def test_revivals_with_radicals_in_the_frequencies():
    assert sc.design(eigenvalues=[0, 1, sqrt(2), sqrt(3), sqrt(5), sqrt(7)]).revival() is None
    assert sc.design(eigenvalues=[x, 4 * x, 9 * x]).revival(1).time == pi / (2 * sqrt(x))
    assert sc.design(frequencies=[(1 + sqrt(2)) * k for k in range(5)]).revival(1).last == 1
    assert sc.verify(sc.design(eigenvalues=[pi, 4 * pi, 7 * pi], alpha="1/3", wall="1/50"))
    assert sc.verify(sc.Chain("1.23, 2.76, 2.76, 1.23", "1.1, 2.31, 3.17, 2.31, 1.1"))


def test_verify_says_what_it_could_not_check():
    assert "were not checked" in " ".join(str(sc.verify(sc.Chain([1] * 7, [1] * 6))).split())


def test_decimals_do_not_need_the_exact_revival(run):
    chain = ("chain", "60", "--a", "1/4", "--c", "1/2", "--ends", "fixed-free", "--digits", "5")
    assert max(map(len, run(*chain).out.splitlines())) <= 120
    low = ("--limit", "exact_n=20", "--limit", "polynomial_n=20", "--format", "json")
    assert json.loads(run(*chain, *low).out)["springs"][-1] == "0"


@pytest.mark.parametrize("unit", [x**2, x + 1, 1 - x, x**2 * (y + 1)])
def test_a_symbolic_unit_of_the_eigenvalues_hides_no_revival(unit):
    chain = sc.design(eigenvalues=[k * k * unit for k in (0, 1, 2, 3)])
    revival = chain.revival(1)
    assert (revival.time, revival.first, revival.last) == (chain.transfer_time, 0, 1)


def test_a_revival_time_holds_for_either_sign_of_a_symbol():
    chain = sc.design(eigenvalues=[x**2, 4 * x**2, 9 * x**2])
    revival = chain.revival(1)
    for value in (2, -2):
        momenta = chain.subs(x=value).momenta(revival.time.subs(x, value))
        assert momenta == (revival.first, 0, revival.last)


@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.design(frequencies=[0, -(x**2) - 1]),
        lambda: sc.design(frequencies=[1, x, x**2, 1 / x]),
        lambda: sc.design(frequencies=[-x, -x - x**3]),
        lambda: sc.design(eigenvalues=[0, 1, x], weights=[1, 1, 1 - x]),
        lambda: sc.design(eigenvalues=[0, 1, 2], minor=[x, x**2]),
        lambda: sc.cradle(2, a="1/4", c="1/2", wall=-(x**2) - 1),
        lambda: sc.cradle(2, a="1/4", c="1/2", wall=x**2 + 100),
        lambda: sc.Chain([1, 1], [-(x**2) - 1, 1, 1]),
    ],
)
def test_data_that_no_value_of_the_symbol_makes_a_chain_are_refused(make):
    with pytest.raises(sc.InputError):
        make()


@pytest.mark.parametrize("unit", [1 + sqrt(2), x + 1, x**2])
def test_the_kick_arrives_at_the_stated_time_however_that_is_written(unit):
    for chain in (
        sc.design(frequencies=[0, unit, 2 * unit]),
        sc.design(eigenvalues=[0, unit**2, 4 * unit**2]),
        sc.design(eigenvalues=[0, unit, 4 * unit]),
    ):
        assert chain.momenta(chain.transfer_time) == (0, 0, 1)


def test_a_tiny_initial_value_decides_a_tie():
    chain, drift = sc.Chain([1, 2, 3, 4], [1, 1, 1]), ["0.135", "0.27", "0.405", "0.54"]
    for pull, expected in (("1e-900", "0.13"), ("-1e-900", "0.14")):
        momenta = chain.momenta(1, initial_momenta=drift, initial_displacements=[pull, 0, 0, 0], digits=2)
        assert str(momenta[0]) == expected


@pytest.mark.parametrize(
    ("options", "earlier"),
    [
        ("3 --a 1/4 --c 1", lambda: sc.cradle(3, a="1/4", c=1).momenta("4*pi/3")),
        ("2 --a 1/4 --c 1/2", lambda: sc.cradle(2, a="1/4", c="1/2").momenta("4*pi/3")),
        ("4 --c 1/4 --remove 1,2", lambda: sc.cradle(4, c="1/4").remove(1, 2).momenta("pi")),
        ("1 --c 1/4", lambda: sc.cradle(1, c="1/4").momenta(1)),
    ],
)
def test_a_revival_is_not_called_the_first_when_another_comes_before(run, options, earlier):
    assert not any(earlier()[1:-1])
    out = run("chain", *options.split()).out
    assert "At the first such time, 2*pi," in out and "first revival" not in out


def test_a_revival_with_all_the_momentum_and_half_the_energy_is_shown(run):
    assert "time 2*pi, these are 0 and 1." in run("chain", 5, "--c", "1/3", "--alpha", "2/3").out


def analysis(run, tmp_path, **lists):
    (tmp_path / "chain.json").write_text(json.dumps(lists))
    return run("analyze", tmp_path / "chain.json").out


def test_an_order_of_the_modes_that_depends_on_the_region_is_named(run, tmp_path):
    out = analysis(run, tmp_path, masses=["y^2", "1"], springs=["y^2", "y^2", "2 - y^2"])
    assert "numbered as at y = 1/3" in out
    assert "numbered" not in analysis(run, tmp_path, masses=["m", "m"], springs=["k", "k", "k"])


def test_the_determinant_is_named_in_its_own_variable(run, tmp_path):
    assert "det(xx - A)" in analysis(run, tmp_path, masses=["1", "1"], springs=["x", "x", "x"])


def test_a_symbolic_matrix_is_not_said_to_have_a_negative_eigenvalue(run, tmp_path):
    out = analysis(run, tmp_path, b=["2*k", "2*k"], u=["0", "k^2"])
    assert "may be negative" in out and "There are no masses" not in out
