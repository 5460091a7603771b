"""Statements in the checker's own terms: the true ones are found and replayed, and no false one is."""

import pytest

from symcradle.checker.theorem import replay
from symcradle.checker.values import Unproved
from symcradle.prover.certificates import find_certificate


def head(claim, where="n >= 0", **more):
    letters = {"integers": ["n"], "reals": ["a", "x"], "definitions": {}}
    return {"format": 2, "claim": claim, "where": where, **letters, **more}


def theorem(statement, known=(), **options):
    return replay(find_certificate(statement, **options), known)


def assert_only(true, false, where="n >= 0", **more):
    """The false twin is neither found, nor accepted with the proof of the true statement."""
    options = {key: more.pop(key) for key in ("recurrences", "instances") if key in more}
    certificate = find_certificate(head(true, where, **more), **options)
    assert replay(certificate).statement[0] == true
    with pytest.raises(Unproved):
        replay(certificate | {"claim": false})
    with pytest.raises(Unproved):
        theorem(head(false, where, **more), **options)


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("rf(x, n) > 0", "rf(x - 1, n) > 0"),
        ("0 <= n < n + x and x != -n", "0 < n < n + x and x != -n"),
    ],
)
def test_a_condition_is_a_claim(true, false):
    assert_only(true, false, "n >= 0 and x > 0")


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("1/(x + n)", "1/(x + n - 1)"),
        ("rf(x + n, -n)", "rf(x, -n)"),
        ("gamma(x + n)", "gamma(x - n)"),
        ("hyper([-n], [x], 1)", "hyper([-n], [-x], 1)"),
        ("0*hyper([-2], [x], 1)", "0*hyper([-2], [x - 1], 1)"),
    ],
)
def test_everywhere_means_that_no_value_gives_a_pole(true, false):
    assert_only(f"{true} == {true}", f"{false} == {false}", "n >= 0 and x > 0", everywhere=True)
    theorem(head(f"{false} == {false}", "n >= 0 and x > 0"))


def test_a_lemma_on_an_arbitrary_sequence_is_cited_for_a_given_one():
    claim, anything = "Sum(y(k + 1) - y(k), (k, 0, n)) == y(n + 1) - y({})", {"y(n)": "arbitrary"}
    assert_only(claim.format(0), claim.format(1), definitions=anything)
    lemma = theorem(head(claim.format(0), definitions=anything))
    more = {"definitions": {"y(n)": "gamma(n + x)**2"}, "cites": [lemma.head]}
    assert theorem(head(claim.format(0), **more), [lemma], instances=[{"cite": 0, "at": {}}]).cites == (
        lemma,
    )


def test_a_theorem_is_cited_at_an_instance():
    lemma = theorem(head("hyper([-n, a], [x], 1) == rf(x - a, n)/rf(x, n)"))
    claim, uses = (
        "{}*hyper([-2*n, 2*a], [x], 1) == 3*rf(x - 2*a, 2*n)/rf(x, 2*n)",
        [{"cite": 0, "at": {"n": "2*n", "a": "2*a"}}],
    )
    found = theorem(head(claim.format(3), cites=[lemma.head]), [lemma], instances=uses)
    assert '"using"' in found.certificate
    with pytest.raises(Unproved):
        theorem(head(claim.format(2), cites=[lemma.head]), [lemma], instances=uses)
