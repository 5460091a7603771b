"""Theorems, proofs and appendices in each format."""

import pytest

from symcradle import latex
from symcradle.output.document import (
    Appendix,
    Document,
    Equation,
    Items,
    Paragraph,
    Proof,
    Reference,
    Theorem,
)
from symcradle.output.latex import markdown, math_mode
from symcradle.output.terminal import terminal_text
from symcradle.symbols import N

_CITED = Reference("lem:square", "A.1")
_DOCUMENT = Document(
    (),
    (
        Theorem("Theorem", (Paragraph(("It holds.",)),), "50% [more]"),
        Proof((Items(((N > 0,),), ("(O1)",)), Paragraph(("Use Lemma ", _CITED, ".")))),
        Appendix("Lemmas", (Theorem("Lemma", (Equation(N, N**2),), reference=_CITED),)),
    ),
)


@pytest.mark.parametrize("write", [terminal_text, markdown, math_mode])
def test_formats_without_environments_write_the_numbers_themselves(write):
    text = write(_DOCUMENT)
    places = [text.index(each) for each in ("Theorem (50", "Proof.", "(O1)", "Use Lemma A.1", "Appendix")]
    assert places == sorted(places)
    assert text.count("Lemma A.1") == 2


@pytest.mark.parametrize("preamble", ["", r"\usepackage{amsthm}\newtheorem{theorem}{Satz}[section]"])
def test_a_fragment_compiles_whichever_environments_the_manuscript_has(pdflatex, preamble):
    text = latex(_DOCUMENT)
    assert r"\ref{lem:square}" in text
    assert r"\begin{lemma}\label{lem:square}" in text
    head = r"\documentclass{article}\usepackage{amsmath}" + preamble
    pdflatex(f"{head}\\begin{{document}}\n{text}\n\\end{{document}}")
