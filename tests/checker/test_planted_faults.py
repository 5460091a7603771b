"""With a fault planted in the search, and no test at points, nothing false is proved."""

from dataclasses import replace

import pytest

from symcradle.checker.values import Value
from symcradle.identities import proving, verdict
from symcradle.identities.points import Points
from symcradle.identities.proving import Attempt
from symcradle.numbers.polyhedra import Derived
from symcradle.prover import search, steps, trees
from symcradle.prover.writing import FlintBridge
from tests.trees import claim


@pytest.fixture
def caught(monkeypatch):
    """Gives the reason why a formula is not proved, which must be that the checker rejects its proof."""
    for name in ("counterexample", "screened", "symbolic_test"):
        monkeypatch.setattr(Points, name, lambda *_: None)

    def reason(text):
        result = verdict.judge(claim(text))
        assert (result.verdict, result.theorem, result.certificate) == ("undecided", None, None)
        assert "a fault of symcradle" in result.reason
        return result.reason

    return reason


@pytest.mark.parametrize(
    "text",
    [
        "sum(binomial(n, k), k, 0, n) = 2^n + binomial(n, 40)",
        "sum(binomial(n, k)^2, k, 0, n) = 2 binomial(2n, n)",
        "sum((-1)^k binomial(n, k), k, 0, n) = 0",
        "2F1(-n, b; c; 1) = (c - b)_n/(c + 1)_n",
        "abs(x) = x",
        "sqrt(x^2) = x",
        "cos(n pi/2) = (-1)^floor(n/2)",
        "prod(k - 70, k, 1, n) = (-1)^n 69!/(69 - n)! + KroneckerDelta(n, 80)",
        "m_i = m_{N-i} + KroneckerDelta(N, 41)",
    ],
)
def test_a_search_that_accepts_every_case(caught, monkeypatch, text):
    monkeypatch.setattr(trees.Proof, "leaf", lambda *_: {"rule": "equal"})
    caught(text)


def test_a_skipped_case(caught, monkeypatch):
    monkeypatch.setattr(proving._Search, "note_gap", lambda *_: None)
    caught("max(n, 500) = 500")


def test_a_case_that_is_said_to_lie_outside_the_range(caught, monkeypatch):
    monkeypatch.setattr(proving._Search, "leave_out", lambda *_: {"rule": "outside", "condition": 0})
    assert "skipped" in caught("(n - 500)/(n - 500) = 1")


def test_a_false_inequality(caught, monkeypatch):
    def best_bound(rows, direction, is_real):
        return Derived((direction, 500), frozenset(), "500 - n") if direction == (("n", -1),) else None

    monkeypatch.setattr(search, "best_bound", best_bound)
    caught("max(n, 500) = 500")


def test_a_wrong_telescoping_function(caught, monkeypatch):
    telescope = steps.telescope
    monkeypatch.setattr(steps, "telescope", lambda *arguments: ([], telescope(*arguments)[1] * 2))
    assert "does not telescope" in caught("sum(2^k, k, 0, n) = 3*2^n - 2")


def test_a_wrong_recurrence(caught, monkeypatch):
    monkeypatch.setattr(FlintBridge, "dependency", lambda *_: [Value(2)])
    assert "recurrence" in caught("sum(binomial(n, k), k, 0, n) = 3^n")


def test_the_true_certificate_of_another_statement(caught, monkeypatch):
    other = proving._Search(Attempt(claim("sum(k, k, 0, n) = n(n + 1)/2"))).certificate()
    monkeypatch.setattr(proving._Search, "certificate", lambda *_: other)
    caught("sum(k, k, 0, n) = n(n + 3)/2")


def test_a_verdict_cannot_be_set():
    result = verdict.judge(claim("n = n"))
    assert (result.verdict, replace(result, proof=None).verdict) == ("proved", "undecided")
    with pytest.raises(TypeError):
        replace(result, verdict="proved")
