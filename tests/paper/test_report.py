"""The whole audit, which is run once, and its four formats."""

import csv
import io
import json
import pickle
import runpy
from dataclasses import replace
from pathlib import Path

import pytest

import symcradle as sc
from symcradle.output.render import render

DOCS = Path(__file__).parents[2] / "docs"
WRONG = (12, 13, 41, 45, 60, 77, 78, 86, 87, 115, 125, 128, 129, 131, 138)
WRONG_CLAIMS = ("after 103", "after 106", "after 111", "before 137", "after 137", "after 137b")
CHECKED = (4, 6, 23, 34, 35, 36, 112, 113)
CHECKED_CLAIMS = ("after 24", "after 73")
DEFINITIONS = (1, 2, 3, 5, 10, 16, 19, 24, 25, 29, 54, 55, 74, 75, 81, 104, 108, 114, 122)


def having(report, status):
    return {entry.equation for entry in report if entry.status == status}


def test_every_number_appears_once_and_in_order(report):
    assert [int(entry.equation) for entry in report if entry.equation.isdigit()] == list(range(1, 139))


def test_the_statuses(report):
    assert having(report, "misprint") == {*map(str, WRONG), *WRONG_CLAIMS}
    assert having(report, "definition") == set(map(str, DEFINITIONS))
    assert having(report, "undecided") == set()
    assert having(report, "checked") == {*map(str, CHECKED), *CHECKED_CLAIMS}
    unproved = {each.equation for each in report.misprints if each.correction.verdict != "proved"}
    assert unproved == {"12", "13", "after 103", "after 106", "after 111", "after 137", "after 137b"}


def test_each_misprint_has_two_values_and_a_correction_that_holds(report):
    for entry in report.misprints:
        found = entry.judgement.counterexample
        assert found.left != found.right
        assert found.right is not None or found.reason == "divides by zero"
        assert entry.correction.verdict in ("proved", "checked"), entry


def test_a_proof_is_replayed_and_a_check_says_why_it_is_none(report):
    for found in (each for entry in report for each in (entry.judgement, entry.correction) if each):
        if found.verdict in ("proved", "checked"):
            assert found.tested.comparisons > 0
            assert found.replayed == (found.verdict == "proved") == (found.reason is None)
            assert bool(found.accepted) == found.replayed
            assert found.assumes or not any(each.lemmas for each in found.quoted)
    assert report[129].correction.theorems == ("spectrum",)
    assert report[27].judgement.theorems == ("spectrum",)
    assert report[133].judgement.theorems == ("factorisation", "free_chain", "free_limit", "spectrum")
    assert report[72].judgement.tested.sizes == (1, 3, 5)


@pytest.mark.parametrize(
    ("equation", "facts"),
    [
        (83, ()),
        (17, ("spectral_theorem", "normal_modes")),
        (31, ("jacobi_eigenvectors", "inverse_spectral_theorem", "persymmetric_weights")),
        (107, ("interlacing", "inverse_spectral_theorem", "persymmetric_weights", "christoffel_formula")),
    ],
)
def test_an_entry_names_the_facts_that_it_assumes(report, equation, facts):
    assert (report[equation].replayed, report[equation].assumes) == (True, facts)


def test_the_result_is_a_value(report):
    copy = pickle.loads(pickle.dumps(report))
    assert copy == report
    assert hash(copy) == hash(report)


def test_json(report):
    data = json.loads(render(report, "json"))
    entries = {each["equation"]: each for each in data["entries"]}
    assert {each["status"] for each in entries.values()} == {"definition", "proved", "checked", "misprint"}
    found = entries["60"]["counterexample"]
    assert found["at"] == {"N": "2", "n": "0", "a": "0", "c": "1/4"}
    assert (found["left"], found["right"], found["factor"]) == ("1/16", "-1/16", "-1")
    assert entries["121"]["quoted"][0]["lemmas"] == ["spectral_theorem"] == entries["121"]["assumes"]
    assert all(each["replayed"] == (each["status"] == "proved") for each in entries.values())
    assert entries["after 68"]["accepted"][1].startswith("Limit(K(i), c, 0, 1) == 0")
    assert entries["60"]["correction"]["verdict"] == "proved"
    assert {"a": "1/2", "c": "1"} in data["sets"][entries["121"]["tested"]["set"]]["members"]


def test_csv_and_text(report):
    rows = list(csv.DictReader(io.StringIO(render(report, "csv"))))
    assert [(row["equation"], row["status"]) for row in rows] == [(e.equation, e.status) for e in report]
    assert "\\" not in str(replace(report, whole=False))


@pytest.mark.parametrize(("whole", "columns"), [(True, 1), (True, 2), (False, 1)])
def test_latex_fits_the_page(report, pdflatex, whole, columns):
    assert pdflatex(sc.latex(replace(report, whole=whole), standalone=True, columns=columns)).exists()


def test_the_errata_page_is_current(report):
    script = runpy.run_path(str(DOCS / "update_errata.py"))
    for name, page in (("errata.md", script["page"](report)), ("facts.md", script["facts_page"](report))):
        assert (DOCS / name).read_text(encoding="utf-8") == page, "run python docs/update_errata.py"


def test_the_whole_audit_is_a_report(run, report, monkeypatch):
    monkeypatch.setattr("symcradle.paper.audit.audit", lambda: report)
    outcome = run("audit")
    assert outcome.status == 0
    assert "(60): misprint" in outcome.out
