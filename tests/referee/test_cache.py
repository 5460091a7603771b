"""A second run replays the certificates of the first, and believes nothing else of it."""

import json
from dataclasses import replace

import pytest

import symcradle as sc
from symcradle.identities import cache
from symcradle.identities.claim import claim_of
from symcradle.identities.points import Points
from symcradle.identities.ranges import settled
from symcradle.identities.verdict import verdicts
from symcradle.language.context import Context
from symcradle.language.reading import read_equation
from symcradle.prover.certificates import CertificateSearch
from symcradle.runtime import worker

TRUE = [
    r"\[ \sum_{k=0}^n \binom{n}{k}^2 = \binom{2n}{n} \]",
    r"\[ \sum_{k=0}^n k \binom{n}{k} = n 2^{n-1} \]",
]


def claim_in(display):
    return settled(claim_of(Context().meaning(read_equation(display[2:-2]))))


@pytest.fixture
def kinds(tmp_path, monkeypatch):
    monkeypatch.setenv("SYMCRADLE_CACHE", str(tmp_path))

    def kinds(text, **options):
        (path := tmp_path / "draft.tex").write_text(text)
        return [row.finding.kind for row in sc.check_file(path, **options).rows]

    return kinds


def test_a_kept_certificate_spares_the_search(kinds):
    assert kinds(TRUE[0]) == ["proved"]
    with sc.limits(steps=1):
        assert kinds("\n".join(TRUE)) == ["proved", "checked"]
        assert kinds(TRUE[0], cache=False) == ["checked"]


def test_a_damaged_or_foreign_certificate_changes_no_verdict(kinds, tmp_path):
    assert kinds(TRUE[0]) == ["proved"]
    (own,) = tmp_path.glob("certificates/*")
    text, false = own.read_text(), TRUE[0].replace("{2n}", "{2n+1}")
    with cache.kept_in(own.parent):
        same, other = (cache._path(claim_in(each)) for each in (TRUE[0], false))
    assert same == own
    for content in (text, text[:50], "[]", json.dumps(json.loads(text) | {"proofs": []}), '{"proofs": 1}'):
        own.write_text(content)
        other.write_text(content)
        assert kinds(f"{TRUE[0]}\n{false}") == ["proved", "refuted"]


def test_a_cache_that_cannot_be_made_is_done_without(kinds, tmp_path):
    (tmp_path / "certificates").write_text("")
    assert kinds(TRUE[1]) == ["proved"]


def test_a_failed_search_is_repeated_only_with_more_steps(kinds, tmp_path):
    with sc.limits(steps=1):
        assert kinds(TRUE[0]) == ["checked"]
        assert "an earlier run" in sc.check_file(tmp_path / "draft.tex").rows[0].finding.check.reason
    assert kinds(TRUE[0]) == ["proved"]


def test_a_failed_search_is_forgotten_with_another_version_limit_or_manner(tmp_path, monkeypatch):
    claim = claim_in(TRUE[0])
    with cache.kept_in(tmp_path):
        cache.note_search(claim)
        assert cache.was_searched(claim)
        assert not cache.was_searched(claim_in(TRUE[1]))
        assert not cache.was_searched(replace(claim, is_lenient=True))
        with sc.limits(degree=33):
            assert not cache.was_searched(claim)
        monkeypatch.setattr(cache, "__version__", "0")
        assert not cache.was_searched(claim)


def test_a_search_that_was_stopped_is_not_noted(tmp_path, monkeypatch):
    def stopped(*_):
        raise worker._Overdue

    monkeypatch.setattr(CertificateSearch, "certificate", stopped)
    with cache.kept_in(tmp_path):
        last, reason = worker._in_this_process(verdicts, (Points(claim_in(TRUE[0])), True))
    assert last.verdict == "checked"
    assert "time limit" in reason
    assert not list(tmp_path.iterdir())
