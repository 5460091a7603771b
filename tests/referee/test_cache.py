"""A second run replays the certificates of the first, and believes nothing else of it."""

import json

import pytest

import symcradle as sc

TRUE = [
    r"\[ \sum_{k=0}^n \binom{n}{k}^2 = \binom{2n}{n} \]",
    r"\[ \sum_{k=0}^n k \binom{n}{k} = n 2^{n-1} \]",
]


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
    from symcradle.identities import cache
    from symcradle.identities.claim import claim_of
    from symcradle.identities.ranges import settled
    from symcradle.language.context import Context
    from symcradle.language.reading import read_equation

    assert kinds(TRUE[0]) == ["proved"]
    (own,) = tmp_path.glob("certificates/*")
    text, false = own.read_text(), TRUE[0].replace("{2n}", "{2n+1}")
    with cache.kept_in(own.parent):
        claims = (
            settled(claim_of(Context().meaning(read_equation(each[2:-2])))) for each in (TRUE[0], false)
        )
        same, other = map(cache._path, claims)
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
