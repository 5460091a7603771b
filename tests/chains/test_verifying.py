import pytest
from hypothesis import given
from sympy import pi

import symcradle as sc
from symcradle import strategies
from symcradle.chains.transfer import Transfer
from symcradle.chains.verifying.report import VERIFIERS, run_verifier
from symcradle.chains.verifying.subject import Subject
from symcradle.families.para_racah import ParaRacah

FREE, FIXED = {"c": "1/4"}, {"a": "1/2", "c": "3/4"}
ALTERATIONS = [
    ("persymmetry", FREE, "b"),
    ("persymmetry", {"alpha": "1/3"}, "u"),
    ("spectrum", FIXED, "b"),
    ("spectrum", {"a": "a"}, "u"),
    ("spectrum", FREE, "eigenvalues"),
    ("masses_and_springs", FREE, "masses"),
    ("masses_and_springs", FIXED, "springs"),
    ("orthogonality", FIXED, "weights"),
    ("orthogonality", FREE, "u"),
    ("projectors", FREE, "weights"),
    ("fractional_revival", FIXED, "masses"),
    ("perfect_transfer", FREE, "springs"),
    ("total_momentum", FREE, "masses"),
    ("total_momentum", FIXED, "springs"),
    ("gamma_sum", FIXED, "masses"),
    ("gamma_sum", FIXED, "springs"),
    ("limit", FREE, "masses"),
    ("limit", {}, "springs"),
]


@given(strategies.free_free(), strategies.alphas())
def test_free_chains_pass(drawn, alpha):
    N, rho, Z = drawn
    chain = sc.cradle(N, rho=rho, Z=Z, alpha=alpha)
    assert {each.name for each in sc.verify(chain).results if each.verdict == "checked"} == {*VERIFIERS} - {
        "gamma_sum"
    }
    assert N == 1 or chain.transfer_time == (Z * pi if 2 * alpha == 1 else None)


@given(strategies.fixed_fixed(), strategies.alphas())
def test_fixed_chains_pass(drawn, alpha):
    N, mu, rho, Z = drawn
    chain = sc.cradle(N, mu=mu, rho=rho, Z=Z, alpha=alpha)
    assert {each.name for each in sc.verify(chain).results if each.verdict == "checked"} == {*VERIFIERS}
    if N > 1 and 2 * alpha == 1:
        assert (chain.transfer_time, chain.transfer.sign) == (Z * pi, (-1) ** abs(mu))


@given(strategies.cradles())
def test_chains_without_transfer_pass(chain):
    assert sc.verify(chain)


@pytest.mark.parametrize("size", [1, 2, 3, 6])
@pytest.mark.parametrize(
    "given",
    [
        {"a": "a", "alpha": "alpha", "omega": "omega", "m0": "m0"},
        {"a": "a", "c": "a+1/2"},
        {"a": "sqrt(2)-1", "c": "sqrt(3)/2", "omega": "sqrt(5)"},
        {"a": "a", "c": "sqrt(2)/2"},
        {"c": "pi/4"},
    ],
)
def test_symbolic_and_algebraic_chains_pass(size, given):
    assert sc.verify(sc.cradle(size, **given)).verdict == "checked"


def test_persymmetry_is_reported_as_rightly_absent():
    (finding,) = sc.verify(sc.cradle(5, alpha="1/3"), "persymmetry").results
    assert finding.verdict == "checked" and "rightly absent" in finding.detail


def test_every_verifier_meets_an_altered_chain():
    assert {name for name, _, _ in ALTERATIONS} == set(VERIFIERS)


@pytest.mark.parametrize("size", [4, 5])
@pytest.mark.parametrize(("name", "given", "altered"), ALTERATIONS)
def test_one_altered_entry_is_refuted_with_a_witness(name, given, altered, size):
    chain = sc.cradle(size, **given)
    assert run_verifier(name, Subject(chain)).verdict == "checked"
    for index in (1, size):
        subject = Subject(chain)
        values = list(getattr(subject, altered))
        values[index] += subject.field.constant(1) / 1000
        setattr(subject, altered, values)
        finding = run_verifier(name, subject)
        assert finding.verdict == "refuted"
        assert finding.witness.found != finding.witness.expected


@pytest.mark.parametrize("name", ["persymmetry", "projectors", "fractional_revival", "total_momentum"])
@pytest.mark.parametrize("size", [4, 5])
def test_an_isospectral_chain_does_not_pass_for_another(name, size):
    subject, other = (
        Subject(sc.cradle(size, **FIXED)),
        Subject(sc.cradle(size, **FIXED, alpha="1/3", wall="1/100")),
    )
    for each in ("b", "u", "weights", "masses", "springs"):
        setattr(subject, each, getattr(other, each))
    assert run_verifier(name, subject).verdict == "refuted"


@pytest.mark.parametrize(
    "claim",
    [Transfer(True, 12 * pi, 1), Transfer(True, 4 * pi, -1), Transfer(True, 2 * pi, 1), Transfer(False)],
)
def test_a_wrong_claim_about_transfer_is_refuted(claim):
    subject = Subject(sc.cradle(5, **FREE))
    subject.transfer = claim
    assert run_verifier("perfect_transfer", subject).verdict == "refuted"


def test_momentum_alone_is_not_taken_for_perfect_transfer():
    subject = Subject(sc.cradle(5, c="1/2", alpha="2/3"))
    subject.transfer = Transfer(True, 2 * pi, 1)
    assert run_verifier("perfect_transfer", subject).witness.where == "m_N"


def test_a_wrong_closed_form_is_caught(monkeypatch):
    step = ParaRacah.M_step
    monkeypatch.setattr(ParaRacah, "M_step", lambda self, i: step(self, i) * (2 if i == 1 else 1))
    refuted = {each.name for each in sc.verify(sc.cradle(5, **FIXED)).results if each.verdict == "refuted"}
    assert {"masses_and_springs", "gamma_sum", "limit"} <= refuted


def test_a_mistyped_cradle_is_refuted():
    cradle = sc.cradle(5, **FREE)
    assert sc.verify(sc.Chain(cradle.masses, cradle.springs))
    report = sc.verify(sc.Chain([1, "27/191", *cradle.masses[2:]], cradle.springs))
    assert report.verdict == "refuted" and "b_4 against b_1" in str(report)


def test_the_limit_is_taken_for_a_chain_longer_than_a_symbolic_one_may_be():
    with sc.limits(symbolic_n=3):
        assert sc.verify(sc.cradle(6, **FIXED), "limit")


@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.design(eigenvalues=[0, "x + 1", "4*(x + 1)"]),
        lambda: sc.design(frequencies=[0, "sqrt(x + 1)", "sqrt(4*x + 4)"]),
        lambda: sc.design(eigenvalues=["x*(1 + sqrt(2))", "x*(4 + 4*sqrt(2))"]),
        lambda: sc.design(eigenvalues=["x^2", "4*x^2", "9*x^2"]),
        lambda: sc.design(eigenvalues=["x^2", "y^2", "(x + 1)^2"]),
        lambda: sc.design(eigenvalues=["x^2", "y", "z"]),
        lambda: sc.design(eigenvalues=["pi^2*y^4/64", "y^4", "(pi/8 + 1)^2*y^4", "4*y^4"]),
        lambda: sc.cradle(3, a="a", omega="sqrt(k)"),
        lambda: sc.cradle(3, c="k", omega="sqrt(k)"),
        lambda: sc.Chain([1, 1], ["k + 1", "3*(k + 1)/2", "k + 1"]),
    ],
)
def test_the_way_a_root_is_written_refutes_nothing(make):
    assert sc.verify(make())


def test_a_transfer_that_is_missed_behind_roots_is_refuted():
    subject = Subject(sc.design(frequencies=[0, "sqrt(x + 1)", "sqrt(4*x + 4)"]))
    subject.transfer = Transfer(False)
    assert run_verifier("perfect_transfer", subject).verdict == "refuted"


@pytest.mark.parametrize("N", [3, 4])
def test_a_deformation_is_known_without_its_eigenvalues(N):
    chain = sc.cradle(N, c="2^(1/3)/2", alpha="1/3")
    assert sc.verify(sc.Chain(chain.masses, chain.springs), "persymmetry")
    assert not sc.verify(sc.Chain([2, *chain.masses[1:]], chain.springs), "persymmetry")


@pytest.mark.parametrize("N", [1, 2, 3, 4])
def test_persymmetry_tells_a_deformation_from_its_mirror_image(N):
    subject = Subject(sc.cradle(N, c="1/4", alpha="1/3"))
    subject.b, subject.u = sc.cradle(N, c="1/4", alpha="2/3")._model.matrix
    assert run_verifier("persymmetry", subject).verdict == "refuted"


def test_an_amplitude_with_pi_and_a_surd_is_checked():
    chain = sc.cradle(3, a="pi/8", c=1, alpha="sqrt(2)/2", ends="free-fixed")
    assert sc.verify(sc.Chain(chain.masses, chain.springs), "fractional_revival")
