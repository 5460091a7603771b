"""What symcradle writes, it reads back."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from sympy import Rational as R

import symcradle as sc
from symcradle.chains.given import Given
from symcradle.families.cradle import Cradle
from symcradle.output.render import render

FORMAT_1 = Path(__file__).parent / "format1"
CRADLES = [
    (5, {"c": "1/4"}),
    (2, {"c": "1/3", "alpha": "1/5"}),
    (3, {"a": "-1/8", "c": "1/2", "m0": 7, "omega": 3}),
    (6, {"a": "1/4", "c": "3/4", "alpha": "1/3", "omega": "2*pi/5"}),
    (7, {"c": "1/3", "alpha": "2/3", "omega": "sqrt(2)", "m0": 3}),
    (4, {"a": "1/2", "c": 1, "ends": "fixed-free"}),
    (4, {"a": "1/2", "c": 1, "ends": "free-fixed"}),
    (5, {"a": "1/2", "c": 1, "wall": "1/10", "m0": 2}),
    (4, {"c": "sqrt(2)/2"}),
    (3, {"alpha": "alpha", "omega": "omega", "m0": "m0"}),
    (3, {"a": "a"}),
]
OTHERS = [
    lambda: sc.cradle(1, c="1/3"),
    lambda: sc.cradle(6, c="1/2").remove(1, 2),
    lambda: sc.design(frequencies=[0, 1, 4, 15], m0=209),
    lambda: sc.design(frequencies=[0, 1, "sqrt(2)", 3], alpha="1/3"),
    lambda: sc.design(eigenvalues=[1, 4, 9], minor=[2, 6], wall="1/10"),
    lambda: sc.design(eigenvalues=[-3, -1, 1, 3]),
    lambda: sc.design(eigenvalues=[-3, -1, 2], weights=[1, 2, 3]),
    lambda: sc.Chain([2, 1], [2, 2, 1]),
]


@pytest.mark.parametrize("format", ["json", "csv", "table"])
@pytest.mark.parametrize(("N", "parameters"), CRADLES)
def test_a_cradle_comes_back_as_a_cradle(saved, format, N, parameters):
    chain = sc.cradle(N, **parameters)
    path = saved(render(chain, format))
    if "abbreviated" in path.read_text():
        with pytest.raises(sc.InputError, match="is abbreviated"):
            sc.analyze(path)
        return
    back = sc.analyze(path)
    assert isinstance(back._model, Cradle)
    assert (back.masses, back.springs, back.transfer_time) == (
        chain.masses,
        chain.springs,
        chain.transfer_time,
    )
    assert sc.design(file=path) == chain


@pytest.mark.parametrize("format", ["json", "csv", "table"])
@pytest.mark.parametrize("make", OTHERS)
def test_any_other_chain_comes_back(saved, caplog, format, make):
    chain = make()
    path = saved(render(chain, format, analysis=True))
    back = sc.analyze(path)
    assert (back, back.eigenvalues, back.weights) == (chain, chain.eigenvalues, chain.weights)
    assert sc.design(file=path) == chain
    assert not caplog.text


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("free.json", lambda: sc.cradle(5, c="1/4")),
        ("fixed_free.csv", lambda: sc.cradle(4, a="1/2", c=1, ends="fixed-free")),
        ("symbolic.json", lambda: sc.cradle(2, alpha="alpha")),
        ("algebraic.csv", lambda: sc.cradle(3, c="sqrt(2)/2", omega="pi")),
        ("rounded.json", lambda: sc.Chain([1, 0.185, 0.185, 1], [0.156, 0.0579, 0.156])),
        ("matrix.json", lambda: sc.design(eigenvalues=[-3, -1, 1, 3])),
        ("matrix.csv", lambda: sc.design(eigenvalues=[-3, -1, 1, 3])),
        ("designed.json", lambda: sc.Chain([2, 1], [2, 2, 1])),
    ],
)
def test_files_in_format_1_stay_readable(name, make):
    """These files were written by the first release. Never write them again."""
    assert sc.analyze(FORMAT_1 / name) == make()


@pytest.mark.parametrize("format", ["json", "csv"])
def test_integers_past_4300_digits(saved, format):
    chain = sc.cradle(8, c="0." + "123" * 300)
    assert max(mass.q for mass in chain.masses) > 10**4300
    assert sc.analyze(saved(render(chain, format))).masses == chain.masses


def test_json_numbers_are_read_as_typed(saved):
    chain = sc.analyze(saved('{"masses": [0.1, 1%s], "springs": [0.33333333333333333333]}' % ("0" * 5000)))
    assert chain.masses == (R(1, 10), 10**5000)
    assert chain.springs[1] == R(int("3" * 20), 10**20)


@pytest.mark.parametrize("key", ["masses", "springs"])
@pytest.mark.parametrize("index", [1, 2, 5])
def test_an_edited_entry_wins_over_stale_columns(saved, key, index):
    body = json.loads((FORMAT_1 / "free.json").read_text())
    body[key][index] = "1/7"
    chain = sc.analyze(saved(json.dumps(body)))
    assert isinstance(chain._model, Given) and getattr(chain, key)[index] == R(1, 7)
    assert chain.frequencies == sc.Chain(body["masses"], body["springs"]).frequencies
    assert chain.transfer_time is None


@pytest.mark.parametrize("claimed", [["0", "oops("], [0, 0, 0, 0, 0, 0], [0, 0.5, 1, 1.5, 2, 2.5], [1, 1, 1]])
def test_wrong_frequencies_do_no_harm(saved, claimed):
    body = json.loads((FORMAT_1 / "free.json").read_text()) | {"frequencies": claimed}
    assert sc.analyze(saved(json.dumps(body))).frequencies == sc.cradle(5, c="1/4").frequencies


def test_a_later_format_is_refused(run, saved):
    path = saved('{"format": 2, "masses": {"new": "shape"}, "frequencies": [0, 1]}')
    for outcome in (run("analyze", path), run("design", "--file", path)):
        assert outcome.status == 2 and "reads format 1; upgrade" in outcome.err


def test_a_chain_passed_in_keeps_only_its_masses_and_springs():
    chain = sc.analyze(sc.cradle(5, c="1/4"))
    assert isinstance(chain._model, Given) and chain.transfer_time == sc.cradle(5, c="1/4").transfer_time


def test_a_matrix_that_has_a_chain_gets_one(saved, caplog):
    chain = sc.analyze(saved("b,u\n2,\n2,1\n"))
    assert (chain.masses, chain.springs, chain.eigenvalues) == ((1, 4), (0, 2, 6), (1, 3))
    assert "m_0 = 1 and K_0 = 0" in caplog.text


def test_rounding_costs_momentum(run):
    body = json.loads(run("analyze", FORMAT_1 / "rounded.json", "--time", "4*pi", "--format", "json").out)
    assert body["transfer_time"] is None and body["mirror_symmetric"]
    assert 0.9999 < float(body["momenta"][-1]) < 1 and "characteristic_polynomial" in body


def test_an_exact_arrival_stays_exact(run):
    assert "the last mass has momentum 1/2." in run("analyze", FORMAT_1 / "free.json", "--time", "2*pi").out


def test_standard_input_and_notes():
    command = [sys.executable, "-m", "symcradle", "design", "--file", "-", "--m0", "209", "--format", "json"]
    done = subprocess.run(command, input="0,1,4,15", capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["masses"] == ["209", "15", "15", "209"]
    assert "standard input has no heading" in done.stderr


@pytest.mark.parametrize("width", [40, 43, 60, 72])
def test_sentences_under_a_table_may_fold_anywhere(saved, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    path = saved(render(sc.design(eigenvalues=[-1, 0, 1]), "table", analysis=True))
    assert sc.design(file=path).eigenvalues == (-1, 0, 1)
