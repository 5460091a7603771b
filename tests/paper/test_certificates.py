"""The certificates that ship with the audit save time, and are never taken on trust."""

import json
import runpy
from pathlib import Path

import pytest

from symcradle.paper import certificates, general
from symcradle.paper.deciding import on_stated_range
from symcradle.prover.proofs import statement_of
from tests.paper.test_judging import PAPER, altered


def claim(printed):
    (goal,) = general.plan_of(printed).goals
    return on_stated_range(goal.context.meaning(goal.statement))


def digest(of):
    return certificates._digest(statement_of(of, ()))


def test_each_goal_has_a_certificate_and_each_certificate_a_goal():
    claims = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "update_errata.py"))["claims"]()
    assert set(map(digest, claims)) == set(certificates._kept()), "run python docs/update_errata.py"


@pytest.mark.parametrize("brings_its_statement", [False, True])
def test_the_certificate_of_a_true_formula_does_not_serve_a_false_one(monkeypatch, brings_its_statement):
    true, false = claim(PAPER["42"]), claim(altered(PAPER["42"], "+", "-"))
    assert certificates.has_kept_certificate(true)
    entry = json.loads(certificates._kept()[digest(true)])
    entry |= statement_of(true, ()).head if brings_its_statement else {}
    monkeypatch.setattr(certificates, "_kept", lambda: {digest(false): json.dumps(entry)})
    assert not certificates.is_certified(false)


def test_a_spoiled_certificate_is_rejected_and_sought_again(monkeypatch):
    true = claim(PAPER["42"])
    spoiled = certificates._kept()[digest(true)].replace('"equal"', '"pole"')
    monkeypatch.setattr(certificates, "_kept", lambda: {digest(true): spoiled})
    assert not certificates.has_kept_certificate(true)
    assert certificates.is_certified(true)
