"""Only a replay makes a theorem, and a certificate cites only what has been proved."""

import copy
import dataclasses
import json
import pickle
from pathlib import Path

import pytest

from symcradle.checker import theorem as kernel
from symcradle.checker.facts import FACTS, Fact
from symcradle.checker.theorem import Theorem, replay
from symcradle.checker.values import Unproved

SAVED = Path(__file__).parent / "format2"
EQUAL = {"rule": "equal"}


def certificate(claim, proof=EQUAL, reals=("x",), **more):
    head = {"format": 2, "claim": claim, "where": "True", "integers": [], "reals": list(reals)}
    return head | {"definitions": {}, "bounds": [], "factorisations": [], "proofs": [proof]} | more


def using(times="1", **at):
    return {"rule": "equal", "using": [{"cite": 0, "at": at, "times": times}]}


def test_a_theorem_cannot_be_built_or_changed():
    found = replay((SAVED / "product.json").read_text())
    assert found.statement[0].startswith("Product(") and found.assumes == ()
    for forge in (Theorem, lambda: dataclasses.replace(found, cases=0), lambda: setattr(found, "cases", 0)):
        with pytest.raises((TypeError, AttributeError)):
            forge()
    assert copy.deepcopy(found) == found and len({found, copy.copy(found)}) == 1


def test_a_pickle_is_replayed_unless_it_is_sealed(monkeypatch):
    found = replay(certificate("x + 1 == 1 + x"))
    data = pickle.dumps(found)
    with pytest.raises(Unproved):
        pickle.loads(data.replace(b"1 + x", b"2 + x"))
    assert pickle.loads(data.replace(b"1 + x", b"2 + x", 1)) == found
    monkeypatch.setattr(kernel, "replay", None)
    assert pickle.loads(data) == found


def test_a_cited_statement_must_have_been_proved():
    lemma = replay(certificate("x*x == x**2"))
    true = certificate("x == x", using(), cites=[lemma.head])
    assert replay(true, [lemma]).certificates == (lemma.certificate, json.dumps(true, indent=1) + "\n")
    false = certificate("x == 1", using(), cites=[lemma.head | {"claim": "x == 1"}])
    for each, known in ((true, []), (false, [lemma])):
        with pytest.raises(Unproved, match="not been proved"):
            replay(each, known)


@pytest.mark.parametrize(
    ("changes", "at", "is_accepted"),
    [
        ({}, "2", True),
        ({"where": "x > 3"}, "2", False),
        ({"integers": ["x"], "reals": []}, "1/2", False),
        ({"claim": "x + 0*hyper([-1], [x - 2], 1) == 1"}, "2", False),
        ({"claim": "x + hyper([-3, x - 2], [x - 3], 1) - 1 == 1"}, "2", False),
        ({"definitions": {"f": "1"}}, "2", False),
        ({}, "1 + I()", False),
    ],
)
def test_a_fact_is_named_and_is_used_only_where_it_applies(monkeypatch, changes, at, is_accepted):
    monkeypatch.setitem(FACTS, "all is one", Fact("", "", certificate("x == 1") | changes))
    data = certificate("1 == 0", using(f"1/({at} - 1)", x=at), cites=["all is one"])
    if not is_accepted:
        with pytest.raises(Unproved):
            replay(data)
        return
    found = replay(data)
    assert found.assumes == ("all is one",) and "assuming all is one" in found.statement
    assert replay(certificate("2 == 0", using("2"), cites=[found.head]), [found]).assumes == found.assumes
