"""Which displays are printed, and with which numbers. pdflatex is the witness."""

import re
import shutil
import subprocess
from itertools import count

import pytest

from symcradle.manuscript import equations_in, passages_of

PACKAGES = r"\usepackage{amsmath,amsthm,comment,ifthen,etoolbox,environ,url,empheq,cases,hyperref}"
# Y stands for a display that is printed, and X for one that is not.
DECIDED = [
    "\\if0\nX\n\\else Y \\fi",
    "\\if0\\section{a} X \\fi \\if0%\nX \\fi Y",
    r"\chardef\flag=0 \ifnum\flag=1 X \else Y \fi",
    r"\if00 Y \else X \fi \if 1 0 X \fi",
    r"\def\one{1}\if\one1 Y \fi \if\one\one Y \else X \fi",
    r"\ifnum0>1 X \else Y \fi \ifnum 12 = 12 Y \fi \ifnum-3<2\relax Y \fi",
    r"\def\version{3}\ifnum\version>2 Y \else X \fi \ifodd\version Y \fi",
    r"\newcounter{mode}\setcounter{mode}{2}\ifnum\value{mode}=2 Y \else X \fi",
    r"\newcount\level \level=1 \ifnum\level=0 X \else Y \fi",
    r"\ifcase2 X \or X \or Y \or X \else X \fi \ifcase7 X \or X \else Y \fi \ifcase0 Y \or X \fi",
    r"\ifdim1pt<1mm Y \else X \fi",
    r"\def\a{u}\def\b{u}\def\c{v}\ifx\a\b Y \fi \ifx\a\c X \else Y \fi \ifx ab X \fi",
    r"\def\a{u}\newcommand\wide[1]{u}\ifx\a\wide X \else Y \fi",
    r"\def\a{u}\newcommand\same{u}\newcommand*\starred{u}\ifx\a\starred Y \fi \ifx\a\same X \fi",
    r"\ifx\nosuch\undefined Y \else X \fi \ifx\frac\undefined X \fi",
    r"\ifdefined\nosuch X \else Y \fi \def\given{}\ifdefined\given Y \fi \ifdefined\section Y \fi",
    r"\expandafter\ifx\csname absent\endcsname\relax Y \else X \fi \ifcsname gone\endcsname X \fi",
    r"\newif\ifshort \ifshort X \else Y \fi \shorttrue \ifshort Y \else X \fi \unless\ifshort X \fi",
    r"\unless\ifnum1>2 Y \else X \fi \unless\ifdefined\nosuch Y \fi",
    r"\newif\ifwide {\widetrue} \ifwide X \fi {\global\widetrue} \ifwide Y \fi",
    r"\newcommand\ifrac[2]{#1/#2} \iffalse $\ifrac12$ X \fi Y",
    r"\def\ifoo{f} \ifoo Y \iffalse \ifoo $a \iff b$ \ifunheard X \fi Y",
    r"\iffalse \ifnum1=1 X \else X \fi X \else \iftrue Y \else X \fi \fi",
    r"\let\hide\iffalse \let\shown\fi \hide X \shown Y",
    r"\iftrue{Y}\else{X}\fi \newif\ifbraced \ifbraced{X}\else{Y}\fi",
    r"\newif\ifkeep \newcommand\maybe[1]{\ifkeep#1\fi} \maybe{X} \keeptrue \maybe{Y}",
    r"\newcommand\either[3]{\if\relax\detokenize{#1}\relax#2\else#3\fi} \either{}{Y}{X} \either{a}{X}{Y}",
    r"\long\def\drop#1{} \drop{X} {\long\def\drop#1{#1} \drop{Y}} \drop{X}",
    r"\def\u{0} $\def\u{1} a$ \begin{center}\def\u{2}\end{center} \ifnum\u=0 Y \else X \fi",
    r"{\def\local{}} \ifdefined\local X \else Y \fi \begingroup\gdef\far{}\endgroup \ifdefined\far Y \fi",
    r"\newboolean{full}\ifthenelse{\boolean{full}}{X}{Y}\setboolean{full}{true}\ifbool{full}{Y}{X}",
    r"\ifthenelse{\equal{a}{b}}{X}{Y} \ifthenelse{1<2}{Y}{X} \ifthenelse{\not\isundefined{\nosuch}}{X}{Y}",
    r"\newtoggle{t}\iftoggle{t}{X}{Y}\toggletrue{t}\iftoggle{t}{Y}{X} \ifdef{\nosuch}{X}{Y}",
    r"\makeatletter\@ifundefined{unknown}{Y}{X}\makeatother",
    "\n\\begin{comment}\nX\n\\end{comment}\nY",
    "\\excludecomment{aside}\\includecomment{extra}\n\\begin{aside}\nX\n\\end{aside}\n"
    "\\begin{extra}\nY\n\\end{extra}\n",
    r"\NewEnviron{gone}{} \NewEnviron{kept}{\BODY} \begin{gone} X \end{gone} \begin{kept} Y \end{kept}",
    r"\verb|%| Y \url{a%20b} Y \href{http://a.invalid/%7E}{b} Y \verb+\iffalse+ Y \path{%} Y",
    "5\\% Y % X\n\\\\% X\nY",
]
DISPLAYS = [
    r"\begin{empheq}[left=\empheqlbrace]{align} a &= 1 L \\ b &= 2 \notag \\ c &= 3 L \end{empheq}",
    r"\begin{empheq}[box=\fbox]{equation*} a = 1 \end{empheq} \begin{empheq}{equation} a = 1 L \end{empheq}",
    r"\begin{empheq}{alignat=2} a &= 1 &\quad b &= 2 L \end{empheq}",
    r"\begin{numcases}{f=} 1 & if $n=0$ L \\ 2 & otherwise L \end{numcases}",
    r"\begin{subnumcases}{} a = 1 L \\ b = 2 L \end{subnumcases} Y",
    r"\begin{equation} L \end{equation} Y",
]
BREQN = r"""\begin{dmath}[label={y101}] a = 1 \end{dmath} \begin{dmath*} b = 2 \end{dmath*}
\begin{dgroup} \begin{dmath}[label={y102}] a = 1 \end{dmath} \begin{dmath} L a = 1 \end{dmath} \end{dgroup}
Y"""


def filled(body):
    numbers = count(1)

    def display(match):
        label = rf"\label{{{'x' if match[0] == 'X' else 'y'}{next(numbers)}}}"
        return label if match[0] == "L" else rf"\begin{{equation}} u = 1 {label}\end{{equation}}"

    return re.sub(r"\b[XYL]\b", display, body)


def document(body, packages=PACKAGES):
    return rf"\documentclass{{article}}{packages}\begin{{document}}" + f"\n{filled(body)}\n\\end{{document}}"


@pytest.mark.parametrize("body", DECIDED)
def test_what_is_printed_is_found_and_nothing_else(body):
    tex = document(body)
    found = equations_in(tex)
    assert [(e.label, e.doubt) for e in found] == [(label, "") for label in re.findall(r"\{(y\d+)\}", tex)]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    ("body", "packages"),
    [
        ("\n".join(f"\\begingroup\n{each}\n\\endgroup" for each in DECIDED), PACKAGES),
        ("\n".join(DISPLAYS), PACKAGES),
        (BREQN, r"\usepackage{amsmath,breqn}"),
        (r"Y \input{part} Y", ""),
    ],
    ids=["conditionals", "displays", "breqn", "endinput"],
)
def test_pdflatex_prints_the_same_displays_with_the_same_numbers(tmp_path, body, packages):
    part = "\\iffalse\\endinput\\fi\nA\n\\iftrue\\endinput\\fi B\nC"
    display = r"\\begin{equation} u = 1 \\label{y\g<0>}\\end{equation}"
    (tmp_path / "part.tex").write_text(re.sub("[ABC]", display, part))
    (tmp_path / "m.tex").write_text(document(body, packages))
    subprocess.run(["pdflatex", "-interaction=batchmode", "m.tex"], cwd=tmp_path, check=True, timeout=120)
    printed = re.findall(r"\\newlabel\{(\w+)\}\{\{+([^{}]*)", (tmp_path / "m.aux").read_text())
    assert printed and {e.label: e.number for e in passages_of(tmp_path / "m.tex") if e.label} == dict(
        printed
    )


@pytest.mark.parametrize(
    "body",
    [
        r"\ifpdf Y \else Y \fi",
        r"\ifdefined\pdfoutput Y \fi",
        r"\usepackage{unheard}\ifdefined\draft Y \else Y \fi",
        r"\ifnum\value{page}>1 Y \fi",
        r"\newif\ifa \ifvmode\atrue\fi \ifa Y \else Y \fi",
        r"\ifpdf\def\mode{1}\fi \ifnum\mode=1 Y \fi",
        r"\IfFileExists{a}{Y}{Y}",
        r"\def\odd#1{\@tfor#1} \odd{Y}",
        r"\newenvironment{boxed}{\setbox0\vbox\bgroup}{\egroup} \begin{boxed} Y \end{boxed}",
        r"\ifpdf\endinput\fi Y",
        r"\iffalse Y",
    ],
)
def test_a_display_that_may_be_printed_is_listed_with_the_reason(body):
    first, *rest = equations_in(document(f"Y {body}"))
    assert (first.doubt, first.number) == ("", "1") and len(rest) == body.count("Y")
    assert all("line 2" in each.doubt and each.number.startswith("?") for each in rest)


def test_a_loop_that_we_cannot_end_costs_only_its_line():
    assert [e.doubt for e in equations_in(document("\\def\\a{\\ifpdf\\a\\fi}\\a\n Y"))] == [""]


def test_each_of_numbered_cases_has_its_condition():
    found = equations_in(document(DISPLAYS[3]))
    assert [e.text.replace(" ", "") for e in found] == [
        r"f=1\quad\text{if$n=0$}",
        r"f=\begin{cases}1&\text{if$n=0$}\\2&\text{otherwise}\end{cases}",
    ]
