"""The table, JSON, CSV and LaTeX of proofs."""

import csv
import json
import re
import shutil
import subprocess

import pytest

import symcradle as sc
from symcradle.checker.format1.certificates import required
from symcradle.checker.format1.theorems import THEOREMS
from symcradle.output.document import Equation, Items, Paragraph, Proof, Theorem, flattened
from symcradle.output.obligations import sentence, value
from symcradle.output.terminal import line_text
from symcradle.output.views.theorems import Writer
from symcradle.paper import proving
from symcradle.paper.proving.prose import prose


@pytest.fixture(scope="module")
def everything():
    return sc.prove()


def test_each_theorem_says_what_the_machine_carries(everything):
    proofs = {each.name: each for each in everything.results}
    assert all(each.machine for each in proofs.values()) and "prose" in proofs["transfer"].machine
    assert (proofs["transfer"].equations, proofs["transfer"].equations_from_2) == ((), ("36", "112", "113"))
    assert proofs["total_mass"].obligations == len(THEOREMS["total_mass"].obligations) + 1


def test_a_theorem_is_not_proved_if_its_sum_fails(monkeypatch):
    identity = prose()["theorems"]["total_mass"]["identity"]
    monkeypatch.setitem(identity, "formula", identity["formula"] + " + 1")
    monkeypatch.setattr(proving, "identity_of", proving.identity_of.__wrapped__)
    monkeypatch.setitem(prose()["theorems"]["weights"], "identity", None)
    assert sc.prove("total_mass").verdict == "undecided"


def test_all_theorems_are_proved(everything):
    assert [(each.name, each.verdict) for each in everything.results] == [(x, "proved") for x in THEOREMS]
    assert not any(set(each.statement) & set("\\$") for each in everything.results)


def test_the_terminal_and_a_notebook_get_the_table(everything):
    for text in (str(everything), everything._repr_markdown_(), everything._repr_latex_()):
        assert "surgery" in text and "Proof." not in text


def test_formats(run):
    assert "b_n = A_n + C_n + omega^2 a^2" in " ".join(run("prove", "factorisation").out.split())
    rows = list(csv.DictReader(run("prove", "spectrum", "--format", "csv").out.splitlines()))
    assert [(row["verdict"], row["lemmas"]) for row in rows] == [("proved", "similarity, triangular_basis")]
    (result,) = json.loads(run("prove", "factorisation", "--format", "json").out)["results"]
    assert "117" in result["equations"] and result["corrected"] == ["45", "60"]
    tex = run("prove", "spectrum", "--standalone").out
    found = re.findall(r"\\begin\{(theorem|lemma)\}\[\{(.*?)\}\]|(Appendix)", tex)
    assert [title or appendix for _, title, appendix in found] == [
        "The spectrum",
        "Appendix",
        "A similar matrix without square roots",
        "Triangular action on a basis",
        "Factorisation of the matrix",
    ]
    assert set(re.findall(r"\\ref\{(.*?)\}", tex)) <= set(re.findall(r"\\label\{(.*?)\}", tex))


@pytest.mark.parametrize("name", THEOREMS)
def test_a_page_lists_and_cites_every_obligation_and_defines_its_letters(name):
    blocks = list(Writer(list(THEOREMS), list(prose()["lemmas"])).theorem(name))
    theorem, proof = (next(x for x in blocks if isinstance(x, kind)) for kind in (Theorem, Proof))
    (items,) = (x for x in proof.blocks if isinstance(x, Items))
    split = sum(each.name.endswith("(ends)") for each in THEOREMS[name].obligations)
    has_identity = "identity" in prose()["theorems"][name]
    assert len(items.lines) + 4 * split == len(THEOREMS[name].obligations) + has_identity
    argument = " ".join(line_text(x.line) for x in proof.blocks if isinstance(x, Paragraph))
    spans = re.findall(r"\(O(\d+)\)(?:\u2013\(O(\d+)\))?", argument)
    cited = {at for first, last in spans for at in range(int(first), int(last or first) + 1)}
    assert cited == set(range(1, len(items.lines) + 1))
    defined = {x.left for x in flattened(blocks) if isinstance(x, Equation)}
    certificate = required(name)
    missing = [x for x in (*certificate["forms"], *certificate["definitions"]) if value(x) not in defined]
    in_words = {"polynomial", "weight", "eigenvalue", "frequency", "L", "binomial", "y", "E", "H"}
    assert {x.partition("(")[0] for x in missing} <= in_words
    said = " ".join(line_text(x.line) for x in theorem.blocks if isinstance(x, Paragraph)) + argument
    assert not re.search(r"\(\d\d+\)|`|\[\[", said)


def test_a_claim_keeps_its_meaning_in_words():
    words = line_text(sentence("0 <= n < N and (n/(2*(j + 1)) != -(a - c) or defined(b(n)))"))
    assert words == "0 <= n < N and (n/(2*(j + 1)) != c - a or b_n is defined)"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("columns", [1, 2])
def test_the_written_proofs_compile_and_fit(columns, everything, tmp_path):
    (tmp_path / "proofs.tex").write_text(sc.latex(everything, standalone=True, columns=columns))
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "proofs.tex"]
    done = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=False
    )
    assert re.findall(r"^(?:!|Overfull).*", done.stdout, flags=re.MULTILINE) == [] and done.returncode == 0
