"""A sum of unknown sign may divide where the range says that it is not 0, and nowhere else."""

import json

import pytest

import symcradle as sc
from symcradle.checker.identities import accept_identity
from symcradle.checker.values import Unproved

S = "sum(x^k/(k^2 + 1), k, 0, n)"
TRUE = f"(1 + {S})/{S} = 1 + 1/{S}"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (TRUE, {}),
        ("m_i = m_i", {"family": "q-para-racah", "parity": "even"}),
        ("b_i m_i = K_i + K_{i+1}", {"a": "a", "ends": "fixed-free"}),
    ],
)
def test_the_proof_names_the_sum(text, options):
    result = sc.check(text, **options)
    assert result.verdict == "proved"
    assert result.theorem.head["where"].endswith("!= 0")
    assert ["Sum" in str(each) for each in result.assumptions.nonzero] == [True]
    assert result.proof.steps


@pytest.mark.parametrize("right", [f"1 + 2/{S}", f"1 + 1/{S} + binomial(n, 40)"])
def test_a_false_equation_is_refuted(right):
    assert sc.check(f"(1 + {S})/{S} = {right}").verdict == "refuted"


@pytest.mark.parametrize(
    ("divisor", "verdicts"),
    [
        ("(sum(binomial(n, k) x^k, k, 0, n) - (1 + x)^n)", ["undecided", "refuted"]),
        ("sum((-1)^k x^(k (n - k)), k, 0, n)", ["checked", "checked"]),  # it is 0 for odd n
    ],
)
def test_a_divisor_that_is_zero_for_all_parameters_gets_no_proof(divisor, verdicts):
    texts = f"1/{divisor} = 1/{divisor}", f"{divisor}/{divisor} = 1"
    assert [sc.check(each).verdict for each in texts] == verdicts


def test_nor_does_the_alternating_sum_of_binomials():
    zero = "sum((-1)^k binomial(n, k) x, k, 0, n)"
    assert sc.check(f"{zero}/{zero} = 1, n >= 1").verdict == "refuted"
    with pytest.raises(sc.InputError, match="neither side has a real value"):
        sc.check(f"1/{zero} = 1/{zero}, n >= 1")


@pytest.mark.parametrize(
    ("key", "old", "new", "fault"),
    [
        ("claim", "== 1 +", "== 2 +", "the sides differ"),
        ("where", "!= 0", "== 0", "a divisor may be 0"),
        ("where", "!= 0", "!= 1", "a divisor may be 0"),
        ("where", "x**k", "(2*x)**k", "unlike terms"),
        ("where", "!= 0", "* 0 != 0", "divides by zero"),
    ],
)
def test_a_spoiled_certificate_is_rejected(key, old, new, fault):
    certificate = json.loads(sc.check(TRUE).theorem.certificate)
    assert accept_identity(certificate)
    with pytest.raises(Unproved, match=fault):
        accept_identity(certificate | {key: certificate[key].replace(old, new)})


def test_an_induction_may_not_lean_on_the_range():
    certificate = json.loads(sc.check(TRUE).theorem.certificate)
    cases = certificate["proofs"][0]["cases"]
    cases[1] = {"rule": "induction", "on": "n", "way": 1, "cases": [cases[1]]}
    with pytest.raises(Unproved, match="outside the range as well"):
        accept_identity(certificate)
