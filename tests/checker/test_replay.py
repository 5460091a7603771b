"""Real certificates replay, print what they prove, and are rejected once any part is spoiled."""

import json
import subprocess
import sys
from copy import deepcopy
from functools import cache
from pathlib import Path

import pytest

import symcradle as sc
from symcradle.checker.identities import accept_identity
from symcradle.checker.values import Unproved

CHECKER = Path(__file__).parents[2] / "proofs" / "check.py"
FIBONACCI = ["F_0 = 0, F_1 = 1, F_{n+1} = F_n + F_{n-1}"]
CLAIMS = {
    "induction": ("sum(binomial(n, k)^2, k, 0, n) = binomial(2n, n)", ()),
    "parameters": ("2F1(-n, b; c; 1) = (c - b)_n/(c)_n", ()),
    "pieces": ("sum(abs(n - k), k, 0, 2n) = n (n + 1)", ()),
    "product": ("prod(k^2 - 1, k, 2, n + 1) = n! (n + 2)!/2", ()),
    "recurrence": ("F_{n+1} F_{n-1} - F_n^2 = (-1)^n", FIBONACCI),
    "roots": ("sqrt((n^2 + 3n + 2) x^2) = abs(x) sqrt(n + 1) sqrt(n + 2)", ()),
    "signs": ("abs(n - l) + 1 = n - l + 1, l <= k, k <= n", ()),
    "cosines": ("cos(2x + n pi) = (-1)^n (1 - 2 sin^2(x))", ()),
    "cradle": ("u_n = A_{n-1} C_n = u_{N+1-n}", ()),
}


@cache
def certificate(name):
    text, let = CLAIMS[name]
    result = sc.check(text, let=let)
    assert (result.verdict, result.replayed) == ("proved", True)
    return json.loads(result.theorem.certificate)


def is_accepted(data):
    try:
        accept_identity(data)
    except Unproved:
        return False
    return True


def places(data, path=()):
    """The path to each part of a certificate."""
    yield path
    for key in data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ():
        yield from places(data[key], (*path, key))


def changed(data, path, change):
    copy = parent = deepcopy(data)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = change(parent[path[-1]])
    return copy


def spoiled(data, key, change):
    return [changed(data, path, change) for path in places(data) if path[-1:] == (key,)]


@pytest.mark.parametrize("name", CLAIMS)
def test_a_proof_serves_no_other_claim_and_no_wider_range(name):
    data = certificate(name)
    assert is_accepted(data)
    for tail in (" + 1", "*2", " + (1 if n == 1000 else 0)", " + 0/(n - 1000)"):
        assert not is_accepted(data | {"claim": data["claim"] + tail})
    assert not is_accepted(data | {"where": "True"})
    assert not is_accepted(data | {"integers": [], "reals": data["integers"] + data["reals"]})


SPOILS = {
    "G": lambda text: f"2*({text}) + _k",
    "times": lambda text: f"{text} + 1",
    "term": lambda text: f"2*({text})",
    "to": lambda text: f"{text} + 5",
    "after": lambda text: f"{text} + 3",
    "multipliers": lambda texts: [f"{texts[0]} + 1", *texts[1:]],
    "cases": lambda trees: trees[:-1],
    "steps": lambda steps: steps[:-1],
    "way": lambda way: -way,
    "modulus": lambda modulus: modulus + 1,
    "is": lambda text: f"{text} + 1",
    "proofs": lambda trees: trees[:-1],
}


@pytest.mark.parametrize("key", SPOILS)
def test_a_spoiled_part_is_rejected(key):
    copies = [each for name in CLAIMS for each in spoiled(certificate(name), key, SPOILS[key])]
    assert copies and not any(map(is_accepted, copies))


def test_spoiled_definitions_bounds_and_factorisations_are_rejected():
    for name in ("recurrence", "cradle"):
        data = certificate(name)
        for head, body in data["definitions"].items():
            assert not is_accepted(changed(data, ("definitions", head), lambda _, body=body: f"2*({body})"))
    data = certificate("signs")
    assert not is_accepted(data | {"bounds": []})
    for change in (lambda x: -x, lambda x: x + 1):
        first = [[[change(x), row], *rest] for (x, row), *rest in data["bounds"]]
        assert not is_accepted(data | {"bounds": first})
    data = certificate("roots")
    assert data["factorisations"] and not is_accepted(data | {"factorisations": ["(n + 1)*(n + 3)"]})


@pytest.mark.parametrize(
    "rule", [{"rule": "empty", "because": "n"}, {"rule": "outside", "condition": 0}, {"rule": "pole"}]
)
def test_no_case_of_the_range_can_be_skipped(rule):
    for data in map(certificate, ("induction", "parameters", "pieces")):
        leaves = [path[:-1] for path in places(data) if path[-1:] == ("rule",) and "steps" not in path]
        copies = [
            changed(data, path, lambda node: rule if node["rule"] in ("equal", "recurrence") else node)
            for path in leaves
        ]
        assert sum(each != data for each in copies) > 1
        assert not any(is_accepted(each) for each in copies if each != data)


@pytest.mark.parametrize("junk", [None, 1.5, -1, "", "x y", [], [[]], {}, "__import__('os')"])
def test_junk_in_any_place_raises_nothing_but_a_rejection(junk):
    data = certificate("induction")
    copies = [changed(data, path, lambda _: junk) for path in places(data) if path]
    assert sum(not is_accepted(each) for each in copies) > 0.8 * len(copies)


def test_a_saved_certificate_replays_in_the_package_and_without_it(run, tmp_path):
    path = tmp_path / "proof.json"
    status, out, err = run(
        "check", CLAIMS["recurrence"][0], "--let", FIBONACCI[0], "--out", path, "--format", "json"
    )
    assert status == 0 and json.loads(out)["replayed"] is True and "proof.json" in err
    data = json.loads(path.read_text())
    assert (data["format"], data["where"]) == (2, "n >= 1")
    command = [sys.executable, "-I", "-S", str(CHECKER), str(path)]
    alone, ours = subprocess.run(command, capture_output=True, text=True), run("prove", "--replay", path)
    assert alone.returncode == ours.status == 0
    for shown in (alone.stdout, " ".join(ours.out.split())):
        assert all(each in shown for each in (data["claim"], "n >= 1", "F(n - 1)"))
    assert "proof.json,proved" in run("prove", "--replay", path, "--format", "csv").out
    path.write_text(json.dumps(data | {"claim": data["claim"] + " + 1"}), "utf-16")
    alone, ours = subprocess.run(command, capture_output=True, text=True), run("prove", "--replay", path)
    assert alone.returncode == ours.status == 1 and "REJECTED" in alone.stdout and "rejected" in ours.out
    path.write_text("{")
    assert (
        subprocess.run(command, capture_output=True).returncode == run("prove", "--replay", path).status == 2
    )


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("format*/*.json")), ids=lambda p: p.stem)
def test_certificates_saved_by_a_release_still_replay(path):
    assert sc.replay(path).verdict == "proved"


@pytest.mark.parametrize(("text", "count"), [("m_{i+1}/m_i", 2), ("sum(binomial(n, k)^3, k, 0, n)", 1)])
def test_derive_saves_its_closed_forms_or_its_recurrence(text, count, tmp_path):
    sc.derive(text, out=tmp_path / "proof.json")
    assert [each.verdict for each in sc.replay(tmp_path / "proof.json").results] == ["proved"] * count


def test_out_replaces_nothing_but_a_certificate(run, tmp_path):
    (notes := tmp_path / "notes.json").write_text('{"mine": 1}')
    for target in (notes, tmp_path, tmp_path / "absent" / "proof.json"):
        status, out, err = run("check", "n = n", "--out", target)
        assert (status, out) == (2, "") and "cannot write" in err
    assert notes.read_text() == '{"mine": 1}'
    path = tmp_path / "proof.json"
    assert "nothing was written" in run("check", "n = 2n", "--out", path).err and not path.exists()
    assert run("check", "n = n", "--out", path).status == run("check", "k = k", "--out", path).status == 0
    assert json.loads(path.read_text())["claim"] == "k == k"


FORGERIES = json.loads((Path(__file__).parent / "forgeries.json").read_text())


@pytest.mark.parametrize("false_step", FORGERIES)
def test_a_forged_proof_of_a_false_statement_is_rejected(false_step):
    assert not is_accepted(FORGERIES[false_step])
