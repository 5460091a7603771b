"""The proofs that ship save time, and are never taken on trust."""

import json

import pytest

from symcradle.checker.main import digest
from symcradle.checker.values import Unproved
from symcradle.paper import deciding, general
from symcradle.paper.proving import certificates
from tests.paper.test_judging import PAPER, altered


def head(printed):
    (goal,) = general.plan_of(printed).goals
    return deciding.head_for(goal)


@pytest.mark.parametrize("brings_its_statement", [False, True])
def test_the_proof_of_a_true_formula_does_not_serve_a_false_one(monkeypatch, brings_its_statement):
    true, false = head(PAPER["42"]), head(altered(PAPER["42"], "+", "-"))
    steps = json.loads(certificates.kept()[digest([true])]) | (true if brings_its_statement else {})
    monkeypatch.setattr(certificates, "kept", lambda: {digest([false]): json.dumps(steps)})
    with pytest.raises(Unproved):
        certificates.theorem_of(false)


def test_a_spoiled_proof_is_rejected_and_sought_again(monkeypatch):
    true = head(PAPER["42"])
    spoiled = certificates.kept()[digest([true])].replace('"equal"', '"pole"')
    monkeypatch.setattr(certificates, "kept", lambda: {digest([true]): spoiled})
    assert '"equal"' in certificates.theorem_of(true).certificate
