"""The numbers of equations are those that LaTeX prints."""

import re
import shutil
import subprocess

import pytest

from symcradle.manuscript import equations_in

ARTICLE = r"""\documentclass{article}\usepackage{amsmath}\newtheorem{lemma}[equation]{Lemma}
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
\[ x = 7 \] $$ x = 8, \qquad x = 9 \eqno(\rm B) $$
\begin{alignat*}{2} x &= 10 & x &= 11 \stepcounter{equation}\tag{\theequation}\label{x11} \end{alignat*}
\begin{multline} x = 2 \\ \times 6 \label{x12} \end{multline}
\begin{equation}\begin{split} x &= 14 \\ & - 1 \end{split}\label{x13}\end{equation}
\begin{subequations}\begin{gather} x = 14 \label{x14} \\ x = 15 \label{x15} \end{gather}\end{subequations}
\begin{verbatim} \[ x = 0 \] \end{verbatim} \iffalse \begin{equation} x = 0 \end{equation} \fi
\begin{lemma} \begin{eqnarray} x &=& \begin{cases} 0 & 1 < 0 \\ 16 & 0 < 1 \end{cases} \label{x16}
\end{eqnarray} \end{lemma} \setcounter{equation}{40} \begin{equation} x = 17 \label{x17} \end{equation}
\numberwithin{equation}{section} \section{One} \begin{equation} x = 18 \label{x18} \end{equation}
\appendix \section{Two} \begin{equation} x = 19 \label{x19} \end{equation}
\end{document}
\[ x = 0 \]
"""
SETTINGS = [
    ("article", r"\renewcommand{\theequation}{\Roman{section}-\alph{equation}}"),
    ("article", r"\numberwithin{equation}{subsection}\setcounter{section}{4}"),
    (
        "article",
        r"\makeatletter\@addtoreset{equation}{section}\def\theequation{\thesection.\@arabic\c@equation}",
    ),
    ("article", r"\let\old\section\renewcommand\section{\setcounter{equation}{0}\old}"),
    (
        "article",
        r"\makeatletter\def\section{\@startsection{section}{1}{0pt}{1ex}{1ex}{\bf}}"
        r"\counterwithin{equation}{section}",
    ),
    ("article", r"\numberwithin[\roman]{equation}{section}\setcounter{secnumdepth}{0}"),
    ("report", ""),
    ("book", r"\numberwithin{equation}{section}\setcounter{chapter}{8}"),
    ("book", r"\counterwithout{equation}{chapter}"),
    ("amsbook", r"\numberwithin{equation}{section}"),
]
STEPS = r"\chapter{A} \section{B} \subsection{C} \section*{D} {} \section[e]{E} \chapter*{F} \chapter{G}"


def manuscript(kind, preamble):
    steps = [*STEPS.split(), r"\appendix\chapter{H}", r"\section{I}"]
    steps = [re.sub(r"\\chapter.*", "", step) if kind == "article" else step for step in steps]
    body = "".join(
        rf"{step}\begin{{equation}}x=1\label{{x{n}}}\end{{equation}}" for n, step in enumerate(steps)
    )
    return (
        rf"\documentclass{{{kind}}}\usepackage{{amsmath}}{preamble}\begin{{document}}{body}\end{{document}}"
    )


def test_each_equation_is_found_with_its_number_and_line():
    found = equations_in(ARTICLE)
    assert " ".join(e.number or "-" for e in found) == "1 2 - A 3 4 - B B 6 6 7 8 9a 9b 11 41 1.1 A.1"
    assert [e.line for e in found] == [3, 6, 8, 9, 10, 11, 13, 13, 13, 14, 14, 15, 16, 17, 17, 19, 20, 21, 22]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    "tex", [ARTICLE, *(manuscript(*each) for each in SETTINGS)], ids=range(len(SETTINGS) + 1)
)
def test_the_numbers_are_those_of_pdflatex(tmp_path, tex):
    (tmp_path / "m.tex").write_text(tex)
    subprocess.run(["pdflatex", "-interaction=batchmode", "m.tex"], cwd=tmp_path, check=True, timeout=120)
    printed = re.findall(r"\\newlabel\{(x\d+)\}\{\{+([^{}]*)", (tmp_path / "m.aux").read_text())
    assert {e.label: e.number for e in equations_in(tex) if e.label} == dict(printed)


def test_a_format_that_is_not_followed_is_marked():
    tex = r"\def\theequation{\ifpdf a\fi}\begin{equation}x=1\end{equation}"
    assert equations_in(tex)[0].number == "?1"
