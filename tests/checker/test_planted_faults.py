"""With a fault planted in the prover, and no search for counterexamples, nothing false is proved."""

import pytest

from symcradle.checker.values import Value
from symcradle.identities import verdict
from symcradle.identities.counterexamples import Search
from symcradle.identities.prover import Attempt
from symcradle.prover import proofs, steps
from symcradle.summation import zeilberger
from symcradle.summation.cases import Case
from symcradle.summation.signs_and_poles import Facts
from symcradle.summation.zeilberger import OpenSum
from tests import trees


@pytest.fixture
def judge(monkeypatch):
    monkeypatch.setattr(Search, "counterexample", lambda *_: None)
    monkeypatch.setattr(Search, "symbolic_test", lambda _: None)
    return lambda text: verdict.judge(trees.claim(text))


def assert_caught(result):
    assert (result.verdict, result.replay.outcome) == ("undecided", "rejected")
    assert "a fault of symcradle" in result.reason and result.certificate is None


def test_a_dropped_boundary_term(judge, monkeypatch):
    monkeypatch.setattr(zeilberger, "_TRIMS", ((1, 0),))
    monkeypatch.setattr(OpenSum, "outside", lambda self, *_: self.term.space.zero)
    assert_caught(judge("sum(2^k, k, 0, n) = 2^(n + 1) - 2, n >= 1"))


def test_a_skipped_case(judge, monkeypatch):
    divide = Case.divide
    monkeypatch.setattr(Case, "divide", lambda *arguments: divide(*arguments)[:1])
    assert_caught(judge("max(n, 500) = 500"))


def test_a_missed_pole(judge, monkeypatch):
    monkeypatch.setattr(Facts, "require_nonzero", lambda *_: None)
    assert_caught(judge("sum(1/((k - 500) (k - 499)), k, 0, n) = -1/500 - 1/(n - 499)"))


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
def test_a_prover_that_accepts_everything(judge, monkeypatch, text):
    monkeypatch.setattr(verdict, "_attempt", lambda claim, _: Attempt(claim, links={0: 9}))
    assert_caught(judge(text))


def test_a_wrong_telescoping_function_in_the_search_for_a_certificate(judge, monkeypatch):
    telescope = steps.telescope
    monkeypatch.setattr(verdict, "_attempt", lambda claim, _: Attempt(claim, links={0: 9}))
    monkeypatch.setattr(steps, "telescope", lambda *arguments: ([], telescope(*arguments)[1] * 2))
    result = judge("sum(2^k, k, 0, n) = 3*2^n - 2")
    assert_caught(result)
    assert "does not telescope" in result.reason


def test_a_wrong_recurrence_in_the_search_for_a_certificate(judge, monkeypatch):
    monkeypatch.setattr(steps.FlintBridge, "dependency", lambda *_: [Value(2)])
    found = proofs.replayed(trees.claim("sum(binomial(n, k), k, 0, n) = 3^n"))
    assert found.outcome == "rejected" and "recurrence" in found.text
