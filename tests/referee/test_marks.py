"""Each verdict is drawn at its equation, on a copy of the author's pages."""

import shutil

import pytest

import symcradle as sc

pypdf = pytest.importorskip("pypdf")
pytest.importorskip("reportlab")
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdflatex")
DRAFT = r"""\documentclass[twocolumn]{article}
\usepackage{amsmath}
\begin{document}
First
\begin{align}
\sum_{k=0}^n 1 &= n + 1 \\
\sum_{k=0}^n 2 &= 2n + 3
\end{align}
and last.\newpage Then
\begin{equation}
\sum_{k=0}^n 3 = 3n + 3
\end{equation}
@
\end{document}
"""


@pytest.fixture
def draft(tmp_path):
    def draft(extra=""):
        (tmp_path / "paper").mkdir(exist_ok=True)
        (path := tmp_path / "paper" / "draft.tex").write_text(DRAFT.replace("@", extra))
        return path

    return draft


def places(path):
    """Where each piece of text starts on the first page."""
    found = {}

    def note(text, outer, inner, *_):
        found[text.strip()] = outer[4] + inner[4], outer[5] + inner[5]

    pypdf.PdfReader(path).pages[0].extract_text(visitor_text=note)
    return found


@needs_tex
def test_the_marks_stand_beside_their_equations(draft, tmp_path):
    path, out = draft(rf"\immediate\write18{{touch {tmp_path}/ran}}"), tmp_path / "marked.pdf"
    assert sc.check_file(path, mark=out).verdict == "refuted"
    found = places(out)
    first, second, third = (
        next(at for text, at in found.items() if title in text)
        for title in ("(1) proved", "(2) refuted", "(3) proved")
    )
    assert first[0] < 0 and second[0] < 0 and third[0] > 590
    assert 25 < first[1] - second[1] < 45 and abs(first[1] - third[1]) < 15
    assert "2 against 3" in " ".join(found) and "likely mend" in " ".join(found)
    assert {each.name for each in tmp_path.rglob("*")} == {"paper", "draft.tex", "marked.pdf"}
    sc.check_file(path, mark=out)  # our own file may be replaced


def test_another_file_is_not_replaced(draft, run, tmp_path):
    (out := tmp_path / "paper.pdf").write_bytes(b"%PDF the author's own")
    status, _, err = run("check", draft(), "--mark", out)
    assert status == 2 and "--force" in err and out.read_bytes().endswith(b"own")


def test_without_tex_there_is_still_a_report(draft, run, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("PATH", str(tmp_path))
    status, out, _ = run("check", draft(), "--mark", tmp_path / "marked.pdf")
    assert status == 1 and "1 refuted" in out and "was not written: pdflatex was not found" in caplog.text


@needs_tex
def test_a_manuscript_that_does_not_compile_still_has_a_report(draft, tmp_path, caplog):
    assert sc.check_file(draft(r"\input{absent}"), mark=tmp_path / "marked.pdf").verdict == "refuted"
    assert "does not compile" in caplog.text and "absent" in caplog.text
    assert not (tmp_path / "marked.pdf").exists()


@needs_tex
def test_tex_is_stopped_at_its_limit(draft, tmp_path, caplog):
    with sc.limits(tex_seconds=1):
        sc.check_file(draft(r"\loop\ifdim\textwidth>0pt\repeat"), mark=tmp_path / "marked.pdf")
    assert "tex_seconds = 1" in caplog.text
