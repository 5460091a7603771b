"""Sensitivities, against chains that are perturbed and solved again."""

import json
import pickle

import pytest
from sympy import Rational, sqrt

import symcradle as sc
from symcradle.chains.verifying.report import run_verifier
from symcradle.chains.verifying.subject import Subject
from symcradle.cli.main import main

STEP = Rational(1, 10**20)
CHAINS = {
    "free": lambda: sc.cradle(4, c="1/2"),
    "one spring": lambda: sc.cradle(1, c="1/3"),
    "fixed": lambda: sc.cradle(3, a="-1/4", c="1/2", m0=3),
    "deformed": lambda: sc.cradle(3, a="1/4", c="1/2", alpha="1/3", ends="fixed-free"),
    "designed": lambda: sc.design(frequencies=[0, 1, 4, 15]),
    "radicals": lambda: sc.Chain([1] * 8, [1] * 7),
    "no closed form": lambda: sc.Chain([1, 2, 3, 4], [1, 1, 5, 1, 0]),
    "with nodes": lambda: sc.Chain([1] * 14, [1] * 13),
}


def perturbed(chain, name, i):
    parts = {"masses": list(chain.masses), "springs": list(chain.springs)}
    parts[name][i] *= 1 + STEP
    return sc.Chain(**parts)


@pytest.mark.parametrize("kind", CHAINS)
def test_the_eigenvalues_move_as_claimed(kind):
    chain = CHAINS[kind]()
    before, rounded = chain.evalf(50).eigenvalues, chain.evalf(20)
    for name, member in (("masses", "mass_sensitivity"), ("springs", "spring_sensitivity")):
        for i in range(len(getattr(chain, name)))[:5]:
            after = perturbed(chain, name, i).evalf(50).eigenvalues
            for n, rate in enumerate((q - p) / STEP for p, q in zip(before, after, strict=True)):
                for found in (getattr(chain, member)[n][i], getattr(rounded, member)[n][i]):
                    assert abs(found - rate) < 1e-12
                    assert (found == 0) == (abs(rate) < 1e-15)


@pytest.mark.parametrize("kind", ["free", "one spring", "fixed", "designed"])
def test_the_pulse_is_lost_as_claimed(kind):
    chain = CHAINS[kind]()
    for i, (exact, rounded) in enumerate(
        zip(chain.transfer_loss, chain.evalf(20).transfer_loss, strict=True)
    ):
        other = perturbed(chain, "masses", i)
        arrived = other.momenta(chain.transfer_time, digits=70)[-1] * sqrt(other.masses[0] / other.masses[-1])
        loss = (1 - abs(arrived.evalf(70))) / STEP**2
        assert abs(loss - exact) < 1e-15 and abs(loss - rounded) < 1e-15


def test_without_transfer_there_is_no_loss():
    assert sc.cradle(3, c="1/3").transfer_loss is None
    assert sc.cradle(3).transfer_loss is None
    with pytest.raises(sc.InputError, match="no masses"):
        _ = sc.design(eigenvalues=[-1, 1]).mass_sensitivity


def test_the_verifier_accepts_symbols_and_rejects_another_chain():
    chain = sc.cradle(3, a="a", alpha="alpha")
    assert sc.verify(chain, "sensitivity")
    subject = Subject(chain)
    subject.springs = [*subject.springs[:-1], 2 * subject.springs[-1]]
    assert run_verifier("sensitivity", subject).verdict == "refuted"


def test_the_command_takes_a_file_in_place_of_n(tmp_path, capsys):
    (path := tmp_path / "chain.csv").write_text("mass,spring\n1,0\n3,3\n,0\n")
    assert main(["sensitivity", str(path), "--format", "json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["mass_sensitivity"] == [["0", "0"], ["-3", "-1"]]
    assert (found["spring_sensitivity"][1], found["transfer_loss"]) == (["0", "4", "0"], None)


def test_the_result_exports_and_is_drawn():
    chain = sc.cradle(4, c="1/2")
    assert "0.2519147650" in sc.latex(chain.sensitivity, digits=10)
    assert "springSensitivity = {" in sc.mathematica(chain.sensitivity, digits=4)
    assert pickle.loads(pickle.dumps(chain.sensitivity)).transfer_loss == chain.transfer_loss
    *_, losses = sc.plot(chain, "sensitivity").axes[0].lines
    assert losses.get_ydata()[0] == pytest.approx(0.2519147650)
