"""With a fault planted in the search, it offers certificates of false statements. None becomes a theorem."""

import pytest

from symcradle.checker.powers import Powers
from symcradle.checker.theorem import replay
from symcradle.checker.values import Unproved, Value
from symcradle.prover import search, steps, trees
from symcradle.prover.certificates import find_certificate
from symcradle.prover.writing import FlintBridge

TELESCOPE, BOUND = steps.telescope, search.best_bound


def doubled(*arguments):
    multipliers, function = TELESCOPE(*arguments)
    return multipliers, function * 2


def too_good(rows, direction, is_real):
    return BOUND(rows, direction, is_real) or ((direction, 0), frozenset(), [[1, "n"]])


def always(node):
    return lambda *_: dict(node)


FAULTS = {
    "all is zero": (FlintBridge, "is_zero", lambda *_: True),
    "a wrong recurrence": (FlintBridge, "dependency", lambda *_: [Value(2)]),
    "a wrong factorisation": (
        steps.Steps,
        "factors",
        lambda self, f: self.factorisations.setdefault(f, Value(1, {"x": 2})),
    ),
    "a wrong telescoping function": (steps, "telescope", doubled),
    "a wrong bound": (search, "best_bound", too_good),
    "a missed pole": (Powers, "nonzero", lambda _, value: value),
    "every case is outside": (trees.Proof, "leaf", always({"rule": "outside", "condition": 0})),
    "every case is empty": (trees.Proof, "leaf", always({"rule": "empty", "because": "n"})),
    "every case has a pole": (trees.Proof, "leaf", always({"rule": "pole"})),
    "every case is an edge": (trees.Proof, "leaf", always({"rule": "continuous"})),
    "no case needs a proof": (trees.Proof, "grown", lambda _, case, node: node),
}
FALSE = [
    ("all is zero", "Sum(binomial(n, k), (k, 0, n)) == 2**n + binomial(n, 40)"),
    ("all is zero", "Sum((-1)**k*binomial(n, k), (k, 0, n)) == 0"),
    ("all is zero", "hyper([-n, 1/3], [x], 1) == rf(x - 1/3, n)/rf(x + 1, n)"),
    ("all is zero", "sqrt(x**2) == x"),
    ("all is zero", "cos(n*pi/2) == (-1)**floor(n/2)"),
    ("all is zero", "cos(pi/7) == 9009688679/10**10"),
    ("all is zero", "Limit(rf(x, n)/x**n, x, oo, 1) == n + 1"),
    ("a wrong recurrence", "Sum(binomial(n, k), (k, 0, n)) == 3**n"),
    ("a wrong factorisation", "abs(x**2 - 2) == x**2 - 2"),
    ("a wrong telescoping function", "Sum(2**k, (k, 0, n)) == 3*2**n - 2"),
    ("a wrong bound", "max(n, 500) == 500"),
    ("a missed pole", "(n - 500)/(n - 500) == 1"),
    *(
        (name, "min(n, 500) == n")
        for name in FAULTS
        if name.endswith(("outside", "empty", "has a pole", "edge", "proof"))
    ),
]


@pytest.mark.parametrize(("fault", "claim"), FALSE)
def test_the_replay_rejects_what_a_faulty_search_finds(monkeypatch, fault, claim):
    head = {
        "format": 2,
        "claim": claim,
        "where": "n >= 0",
        "integers": ["n"],
        "reals": ["x"],
        "definitions": {},
    }
    with monkeypatch.context() as planted:
        planted.setattr(*FAULTS[fault])
        certificate = find_certificate(head)
    with pytest.raises(Unproved):
        replay(certificate)
