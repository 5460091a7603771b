"""The checker rejects certificates of false spectra, even when each identity that is true has its proof."""

import json
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest

import symcradle as sc
from symcradle.checker.spectra import accept_family, obligations
from symcradle.checker.theorem import replay
from symcradle.checker.values import Unproved
from symcradle.prover.certificates import find_certificate

CHECKER = Path(__file__).parents[2] / "proofs" / "check.py"
KRAWTCHOUK = {
    "b(n)": "p*(N - n) + (1 - p)*n",
    "u(n)": "p*(1 - p)*n*(N + 1 - n)",
    "mu(n)": "n",
    "beta": "2",
    "offset": "0",
    "rest": "-1",
    "lambda1(s)": "s",
    "last1": "N",
    "A1(n)": "p*(N - n)",
    "C1(n)": "(1 - p)*n",
    "g1(n)": "1",
    "p1": "-p*N",
    "r1": "2*p - 1 - 2*p*N",
    "t1": "-p*N",
    "dmu(s, k)": "s - k",
    "gap11(s, k)": "s - k",
    "w1(s)": "binomial(N, s)*p**s*(1 - p)**(N - s)",
    "M(i)": "binomial(N, i)*(p/(1 - p))**i",
    "f(n, k)": "1",
    "terms": "0",
    "T(n, k)": "(-1)**(n - k)*p**(n - k)*binomial(n, k)*factorial(N - k)/factorial(N - n)",
}
UNIFORM = {"b(n)": "2", "u(n)": "1", "middle": "2", "hop": "1", "near": "0", "far": "0", "last1": "N"}
UNIFORM["lambda1(s)"] = "2 - 2*cos(pi*(s + 1)/(N + 2))"


def certificate(definitions, parts=("spectrum",), parity=None):
    """With a proof of each obligation for which one can be found."""
    found = {"format": 3, "claim": list(parts), "parity": parity, "reals": ["p"], "positive": []}
    found |= {"definitions": definitions, "proofs": {}}
    for part in parts:
        for label, head in obligations(found, part).items():
            try:
                found["proofs"][label] = find_certificate(head)
            except Unproved:
                found["proofs"][label] = {"bounds": [], "factorisations": [], "proofs": [{"rule": "equal"}]}
    return found


def test_a_true_certificate_is_accepted():
    assert accept_family(certificate(KRAWTCHOUK, ("spectrum", "weights", "masses", "polynomials"))) > 20
    assert accept_family(certificate(UNIFORM, ("uniform",))) > 4


def test_the_trap_fails_in_the_last_row_alone():
    longer = {head: body.replace("N", "(N + 3)") for head, body in KRAWTCHOUK.items()} | {"last1": "N"}
    found = certificate(longer)
    with pytest.raises(Unproved, match="last row 1"):
        accept_family(found)
    assert [label for label, proof in found["proofs"].items() if "claim" not in proof] == [
        "spectrum: last row 1"
    ]


def twice(changes):
    """The same lattice as the first and as the second."""
    second = {head.replace("1", "2"): body for head, body in KRAWTCHOUK.items() if "1" in head[:7]}
    return {**second, **changes}


@pytest.mark.parametrize(
    ("changes", "part", "fault"),
    [
        ({"lambda1(s)": "s + 1"}, "spectrum", "degree 0"),
        ({"lambda1(s)": "s + s*(s - 1)*(s - 2)"}, "spectrum", "lattice 1"),
        ({"last1": "N + 1"}, "spectrum", "count"),
        ({"u(n)": "p*(1 - p)*n*(N + 1 - n) + (1 if N == 501 else 0)"}, "spectrum", "splitting"),
        ({"g1(n)": "0", "lambda1(s)": "7*s"}, "spectrum", "first factor"),
        ({"mu(n)": "0", "rest": "0", "p1": "0", "t1": "0", "lambda1(s)": "7*s"}, "spectrum", "first nodes"),
        (
            {
                h: x.replace("n", "(n + 1)").replace("N", "(N + 1)")
                for h, x in KRAWTCHOUK.items()
                if "(n)" in h
            },
            "spectrum",
            "first row",
        ),
        (twice({"last1": "j", "last2": "j"}), "spectrum", "lattices apart"),
        (twice({"last1": "N + 1", "last2": "-2"}), "spectrum", "first nodes|length 2"),
        ({"p1": "-p*N + 0*row"}, "spectrum", "one of the letters"),
        ({"w1(s)": "binomial(N, s)*p**(N - s)*(1 - p)**s"}, "weights", "weight 1"),
        ({"M(i)": "binomial(N, i)"}, "masses", "balance"),
        ({"terms": "1"}, "masses", "telescope"),
        ({"T(n, k)": "binomial(n, k)"}, "polynomials", "recurrence"),
    ],
)
def test_false_claims_are_rejected(changes, part, fault):
    with pytest.raises(Unproved, match=fault):
        accept_family(certificate(KRAWTCHOUK | changes, dict.fromkeys(("spectrum", part)), "odd"))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"near": "1"}, "diagonal"),
        ({"lambda1(s)": "2 - 2*cos(pi*(s + 1)/(N + 3))"}, "cosines"),
        ({"far": "2"}, "ends"),
    ],
)
def test_false_uniform_chains_are_rejected(changes, fault):
    with pytest.raises(Unproved, match=fault):
        accept_family(certificate(UNIFORM | changes, ("uniform",)))


@pytest.mark.parametrize(
    "change",
    [
        {"claim": ["weights"]},
        {"claim": []},
        {"claim": {"spectrum": 1}},
        {"positive": ["N - 5"]},
        {"parity": "none"},
        {"proofs": {}},
        {"extra": 1},
    ],
)
def test_malformed_certificates_are_rejected(change):
    with pytest.raises(Unproved):
        accept_family(certificate(KRAWTCHOUK) | change)


def test_masses_of_zero_are_rejected():
    diagonal = {"b(n)": "n", "u(n)": "0", "A1(n)": "0", "C1(n)": "n", "p1": "0", "r1": "-1", "t1": "0"}
    found = certificate(KRAWTCHOUK | diagonal | {"M(i)": "1 if i == 0 else 0"}, ("spectrum", "masses"))
    with pytest.raises(Unproved, match="masses: irreducible"):
        accept_family(found)


def test_the_standalone_checker_replays_what_family_writes(tmp_path):
    path = tmp_path / "kac.json"
    sc.family(b=0, u="n*(N+1-n)", certificate=path)
    assert sc.replay(path).verdict == "proved"

    def replay():
        return subprocess.run([sys.executable, "-I", CHECKER, path], capture_output=True, text=True)

    assert (done := replay()).returncode == 0 and "where lambda1(s) = -N + 2*s" in done.stdout
    first, *others = json.loads(path.read_text())
    first["definitions"]["u(n)"] = "n*(N + 2 - n)"
    path.write_text(json.dumps([first, *others]))
    assert (done := replay()).returncode == 1 and "REJECTED" in done.stdout


@cache
def lifted():
    """The certificate of a family that needs both steps, for the sizes 1, 5, 9, ..."""
    result = sc.family("para-bannai-ito", parity="odd")
    return json.loads(result.lattices[0].theorems[0].certificate), result


@pytest.mark.parametrize(
    ("head", "change", "fault"),
    [
        ("centre", "({}) + 1", "alternating"),
        ("swing", "-({})", "alternating"),
        ("v(n)", "2*({})", "alternating"),
        ("inner", "2*N + 1", "kernel"),
        ("inner", "2*N - 1", "malformed"),
        ("lone", "({}) + 1", "kernel"),
        ("B(n)", "({}) + (1 if N == 0 else 0)", "kernel"),
        ("U(n)", "({})*(2 if n == 2*N + 1 else 1)", "kernel"),
    ],
)
def test_a_false_reduction_is_rejected(head, change, fault):
    """Each identity of the reduction that is still true gets a new proof."""
    true, _ = lifted()
    false = true | {"definitions": true["definitions"] | {head: change.format(true["definitions"][head])}}
    false["proofs"] = dict(true["proofs"])
    with suppress(Unproved, ValueError):
        for part in ("alternating", "kernel"):
            false["proofs"] |= {
                label: find_certificate(each) for label, each in obligations(false, part).items()
            }
    with pytest.raises(Unproved, match=fault):
        replay(false, lifted()[1].lattices[0].theorems)


def test_a_false_weight_of_the_lone_eigenvalue_is_rejected():
    (weights,) = (each for each in lifted()[1].forms if each.name == "weight")
    true = json.loads(weights.theorems[0].certificate)
    assert "lone has the weight w0" in str(replay(true))
    with pytest.raises(Unproved, match="lone weight"):
        replay(true | {"definitions": true["definitions"] | {"w0": "1"}}, weights.theorems)
