"""The table, JSON, CSV and LaTeX of proofs."""

import csv
import json
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import symcradle as sc
from symcradle.checker.terms import parse
from symcradle.output.document import Equation, Items, Paragraph, Proof, Theorem, flattened
from symcradle.output.terminal import line_text
from symcradle.output.views.theorems import _IN_WORDS, ProofWriter, _sentence, _value
from symcradle.paper.proving.theorems import THEOREMS, heads, variant


@pytest.fixture(scope="module")
def everything():
    return sc.prove()


def test_each_theorem_says_what_the_machine_carries(everything):
    proofs = {each.name: each for each in everything.results}
    assert all(each.machine for each in proofs.values()) and "prose" in proofs["transfer"].machine
    assert (proofs["transfer"].equations, proofs["transfer"].equations_from_2) == ((), ("36", "112", "113"))
    assert proofs["total_mass"].obligations == len(THEOREMS["total_mass"].obligations)


def test_a_theorem_is_not_proved_if_its_sum_fails(monkeypatch):
    obligations = THEOREMS["total_mass"].obligations
    monkeypatch.setitem(obligations, "sum", obligations["sum"].replace("0, N", "1, N"))
    monkeypatch.setitem(THEOREMS, "total_mass", replace(THEOREMS["total_mass"], uses=()))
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
    assert [(row["verdict"], row["assumes"]) for row in rows] == [("proved", "spectral_theorem")]
    (result,) = json.loads(run("prove", "factorisation", "--format", "json").out)["results"]
    assert "117" in result["equations"] and result["corrected"] == ["45", "60"]
    assert (result["replayed"], result["assumes"], len(result["accepted"])) == (
        True,
        [],
        result["obligations"],
    )
    tex = run("prove", "spectrum", "--standalone").out
    found = re.findall(r"\\begin\{(theorem|lemma)\}\[\{(.*?)\}\]|(Appendix)", tex)
    assert [title or appendix for _, title, appendix in found] == [
        "The spectrum",
        "Appendix",
        "Spectral theorem",
        "Factorisation of the matrix",
    ]
    assert set(re.findall(r"\\ref\{(.*?)\}", tex)) <= set(re.findall(r"\\label\{(.*?)\}", tex))


@pytest.mark.parametrize("name", THEOREMS)
def test_a_page_lists_and_cites_every_obligation_and_defines_its_letters(name):
    blocks = list(ProofWriter().theorem(name))
    theorem, proof = (next(x for x in blocks if isinstance(x, kind)) for kind in (Theorem, Proof))
    (items,) = (x for x in proof.blocks if isinstance(x, Items))
    assert len(items.lines) == len(THEOREMS[name].obligations)
    argument = " ".join(line_text(x.line) for x in proof.blocks if isinstance(x, Paragraph))
    spans = re.findall(r"\(O(\d+)\)(?:\u2013\(O(\d+)\))?", argument)
    cited = {at for first, last in spans for at in range(int(first), int(last or first) + 1)}
    assert cited == set(range(1, len(items.lines) + 1))
    defined = {x.left for x in flattened(blocks) if isinstance(x, Equation)}
    letters = {parse(x) for head in heads(name) for x in head["definitions"]}
    missing = {x.head for x in letters if _value(x) not in defined and variant(x.head)[0] in ("", "free")}
    assert missing <= {*_IN_WORDS, "y", "E", "H"}
    said = " ".join(line_text(x.line) for x in theorem.blocks if isinstance(x, Paragraph)) + argument
    assert not re.search(r"\(\d\d+\)|`|\[\[", said)


def test_a_claim_keeps_its_meaning_in_words():
    words = line_text(_sentence(parse("0 <= n < N and (n/(2*(j + 1)) != -(a - c) or b(n) == b(n))")))
    assert words == "0 <= n < N and (n/(2*(j + 1)) != c - a or b_n has a value)"


@pytest.mark.parametrize(
    ("name", "has", "lacks"), [("christoffel", "Jacobi", "alpha"), ("persymmetry", "R", "chain")]
)
def test_a_theorem_gets_only_the_conventions_that_it_needs(name, has, lacks):
    text = line_text(next(ProofWriter().theorem(name)).line)
    assert has in text and lacks not in text and "series" not in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("columns", [1, 2])
def test_the_written_proofs_compile_and_fit(columns, everything, tmp_path):
    (tmp_path / "proofs.tex").write_text(sc.latex(everything, standalone=True, columns=columns))
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "proofs.tex"]
    done = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=False
    )
    assert re.findall(r"^(?:!|Overfull).*", done.stdout, flags=re.MULTILINE) == [] and done.returncode == 0
