import json

import pytest

import symcradle as sc


@pytest.mark.parametrize(
    ("arguments", "names", "status"),
    [
        (["(20)"], ["20"], 0),
        (["1-3", "2"], ["1", "2", "3"], 0),
        (["114,71"], ["71", "114"], 0),
        (["(82)–(83)"], ["82", "83"], 0),
        (["41", "20"], ["20", "41"], 1),
        (["after", "103"], ["after 103"], 1),
        (["After (10), 10"], ["10", "after 10"], 0),
    ],
)
def test_naming_equations(run, arguments, names, status):
    outcome = run("audit", *arguments, "--format", "json")
    assert [each["equation"] for each in json.loads(outcome.out)["entries"]] == names
    assert outcome.status == status


@pytest.mark.parametrize(
    "name", ["0", "139", "-3", "53-52", "1-999", "5.5", "x", "", ",", "after 2", "9" * 5000]
)
def test_bad_names_are_refused_in_one_line(run, name):
    outcome = run("audit", name)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("name", [True, 6.0, None, [60], 10**5000], ids=type)
def test_python_refuses_what_is_no_name(name):
    with pytest.raises(sc.InputError, match="not an equation of the paper"):
        sc.audit(name)


def test_an_entry_shows_what_its_proof_quotes_or_why_it_has_none(run):
    text = " ".join(run("audit", 121, 23).out.split())
    assert "The proof quotes from the textbook fact “Spectral theorem”: A_{ik}^{-1} = " in text
    assert "It is not proved, since its least time of transfer needs a greatest common divisor" in text


def test_a_misprint_is_shown_with_both_values(run):
    text = " ".join(run("audit", 125).out.split())
    assert "False at N = 1, a = 1/2, c = 1: the left side is 1/4 and the right side is 3/8." in text
    assert "Corrected: K_0 = K_{N+1} = (free parameter) Proved for every N." in text
