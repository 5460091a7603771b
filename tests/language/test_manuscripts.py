"""Finding and numbering the equations of a file."""

import re
import shutil
import subprocess

import pytest

from symcradle.language import Displayed, equations_in, read_equation

MANUSCRIPT = r"""\documentclass{article}\usepackage{amsmath}
\begin{document}
It costs 5\% and $x$$y$. \begin{equation} x = 1 \label{x1} \end{equation}
% \begin{equation} x = 0 \end{equation}
\begin{align}
  x &= 1 \nonumber \\[2pt]
    &+ 1, \quad i = 0,\dots,N, \label{x2} \\
  x &= 3 \notag \\
  x &= 4 \tag{A} \label{x4} \\
  x &= 5 \label{x5} \\
    &= 6 \label{x6} \\
\end{align}
\[ x = 7 \] $$ x = 8, \qquad x = 9 $$
\begin{align*} x &= 10 & x &= 11 \end{align*}
\begin{multline} x = 2 \\ \times 6 \label{x12} \end{multline}
\begin{equation}\begin{split} x &= 14 \\ & - 1 \end{split}\label{x13}\end{equation}
\begin{subequations}\begin{gather} x = 14 \label{x14} \\ x = 15 \label{x15} \end{gather}\end{subequations}
\begin{verbatim} \[ x = 0 \] \end{verbatim} \iffalse \begin{equation} x = 0 \end{equation} \fi
\begin{eqnarray} x &=& \begin{cases} 0 & 1 < 0 \\ 16 & 0 < 1 \end{cases} \label{x16} \end{eqnarray}
\setcounter{equation}{40} \begin{equation} x = 17 \label{x17} \end{equation}
\numberwithin{equation}{section} \section{One} \begin{equation} x = 18 \label{x18} \end{equation}
\appendix \section{Two} \begin{equation} x = 19 \label{x19} \end{equation}
\end{document}
\[ x = 0 \]
"""


def found():
    """(number, line, value of x), with None for an empty row."""
    return [
        (e.number, e.line, read_equation(e.text).sides[1] if e.text else None)
        for e in equations_in(MANUSCRIPT)
    ]


def test_each_equation_is_found_with_its_number_and_line():
    numbers, lines, values = zip(*found(), strict=True)
    assert values == (*range(1, 7), None, *range(7, 20))
    assert " ".join(number or "-" for number in numbers) == "1 2 - A 3 4 5 - - - - - 6 7 8a 8b 9 41 1.1 A.1"
    assert lines == (3, 6, 8, 9, 10, 11, 11, 13, 13, 13, 14, 14, 15, 16, 17, 17, 19, 20, 21, 22)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_numbers_are_those_of_pdflatex(tmp_path):
    (tmp_path / "m.tex").write_text(MANUSCRIPT)
    subprocess.run(["pdflatex", "-interaction=batchmode", "m.tex"], cwd=tmp_path, check=True, timeout=120)
    labels = re.findall(r"\\newlabel\{x(\d+)\}\{\{+([^{}]*)", (tmp_path / "m.aux").read_text())
    assert {int(value): number for value, number in labels} == {v: n for n, _, v in found() if n and v}


def test_a_range_on_a_row_of_its_own_stays_with_its_equation():
    (display,) = equations_in(r"\[\begin{aligned} &m_i = 1, \\ &\qquad i = 0, \dots, N \end{aligned}\]")
    assert len(read_equation(display.text).ranges) == 1


@pytest.mark.parametrize("condition", [r"\quad c = 1/2", r"\quad \text{if } c = 1/2", r"\quad Z = 2"])
def test_a_condition_is_not_cut_off_its_equation(condition):
    text = f"m_i = 1, {condition}"
    assert [display.text for display in equations_in(rf"\[ {text} \]")] == [text]


def test_a_range_goes_with_every_equation_of_its_row():
    displays = equations_in(r"\[ m_i = 1, \quad K_i = 2, \quad i = 1, \dots, N, \quad N \text{ odd} \]")
    statements = [read_equation(display.text) for display in displays]
    assert [(s.sides[1], s.ranges[0][1], s.parity) for s in statements] == [(1, 1, "odd"), (2, 1, "odd")]


def test_a_plain_file_has_one_formula_to_a_line():
    text = "# masses\r\nm_i = m_{N-i}  # mirror\r\n\r\n" + r"u_n = \frac{1}{2}"
    assert equations_in(text) == [
        Displayed(None, 2, "m_i = m_{N-i}"),
        Displayed(None, 4, r"u_n = \frac{1}{2}"),
    ]
