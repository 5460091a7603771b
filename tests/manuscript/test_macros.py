"""Macros are expanded as TeX would, or left alone."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symcradle.errors import InputError
from symcradle.manuscript import equations_in


@pytest.mark.parametrize(
    ("definitions", "formula", "expected"),
    [
        (r"\newcommand*\f[2][n]{(#2)_{#1}}", r"\f{a}\f[k]b", "(a)_{n}(b)_{k}"),
        (r"\newcommand{\f}{a}\providecommand{\f}{b}\DeclareRobustCommand{\g}{c}", r"\f\g", "ac"),
        (r"\newcommand{\f}[1]{\alpha#1}", r"\f{x}\f1", r"\alpha x\alpha1"),
        (r"\def\f(#1,#2){#1^#2}\def\g#1\stop{[#1]}", r"\f({a,b},c)\g xy\stop", "a,b^c[xy]"),
        (r"\def\a{1}\edef\b{\a}\def\c{\a}\def\a{2}", r"\b\c", "12"),
        (r"\let\old=\phi\def\phi{\old'}\let\nc\newcommand\nc\g{\phi}", r"\g", r"\phi'"),
        (r"\def\maker#1{\def#1##1{##1!}}\maker\f", r"\f n", "n!"),
        (r"\DeclareMathOperator*{\tr}{tr}", r"\tr A", r"\operatorname{tr} A"),
        (r"\DeclarePairedDelimiter\abs{\lvert}{\rvert}", r"\abs*{x}", r"\lvert x\rvert"),
        (r"\DeclarePairedDelimiter\of()", r"\of[\big]{x}", "(x)"),
        (r"\NewDocumentCommand{\f}{O{2} m}{#2^#1}", r"\f{x}\f[3]{y}", "x^2y^3"),
        (r"\newcommand\f{\ensuremath{a+b}\xspace}", r"\f", "a+b"),
        (r"\def\f{n+1}", r"\frac\f2", r"\frac{n+1}2"),
        (r"\def\a{1}\def\b{1}{\def\a{2}\gdef\b{2}}\begin{x}\def\a{3}\end{x}", r"\a\b", "12"),
        (r"\newif\ifx@\newif\iflong\longtrue\iflong\def\a{1}\else\def\a{2}\fi", r"\a", "1"),
        (r"\iffalse\ifx a\else\fi\def\a{1}\else\def\a{2}\fi", r"\a\iff b", r"2\iff b"),
        (r"\def\f#1{\ifx#1ab\else c\fi}", r"\f a\f x", "b c"),
        (r"\expandafter\def\csname f\endcsname{b}\def\g#1{\csname #1\endcsname}", r"\f\g f", "bb"),
        (r"\def\f{a}\expandafter\def\expandafter\f\expandafter{\f b}", r"\f", "a b"),
        (r"\def\f{\ifmmode a\else$b$\fi}", r"\f", "a"),
        ("\\def\\f#1{% why\n  #1%\n}", r"\f{a}b", "ab"),
        (r"\def\[{\begin{equation}}\def\]{\end{equation}}", "x", "x"),
    ],
)
def test_a_macro_is_expanded(definitions, formula, expected):
    assert [e.text for e in equations_in(rf"{definitions}\[{formula}\]")] == [expected]


@pytest.mark.parametrize(
    "definition",
    [
        r"\renewcommand\f{\@ifnextchar[\a\b}",
        r"\def\f{\catcode`\,=13 }",
        r"\ifpdf\def\f{b}\else\def\f{c}\fi",
        r"\@ifpackageloaded{p}{\def\f{b}}{}",
        r"\RenewDocumentCommand\f{s m}{\IfBooleanTF{#1}{a}{b}}",
        r"\renewcommandx{\f}[2][1=a]{\[#1\]}",
        r"\def\f{\char`\f}",
        r"\def\f#1;{#1}",
    ],
)
def test_a_definition_that_is_not_followed_leaves_the_macro_alone(definition):
    tex = rf"\def\f{{old}}{definition}\def\h{{1}}\[\f{{x}}=\h\]"
    assert [e.text for e in equations_in(tex)] == [r"\f{x}=1"]


def test_macros_open_and_close_displays_where_they_are_called():
    tex = r"""\def\be{\begin{equation}}\def\ee{\end{equation}}\def\bq#1\eq{\be#1\ee}
    \newenvironment{eq}[1]{\equation\label{#1}}{\endequation}\newcommand\w[2]{\begin{#1}#2\end{#1}}
    \renewenvironment{equation}{$$}{$$}\def\v{c=3}
    \be a=1\ee
    \bq b=2\eq
    \begin{eq}{c}\v\end{eq}
    \w{gather}{d=4\\
    e=5}"""
    found = [(e.number, e.line, e.text) for e in equations_in(tex)]
    assert found == [("1", 4, "a=1"), ("2", 5, "b=2"), ("3", 6, "c=3"), ("4", 7, "d=4"), ("5", 8, "e=5")]


@pytest.mark.parametrize("definition", [r"\def\a{\a}", r"\def\a{x\a\a}", r"\def\a{\b x}\def\b#1{\b{#1#1}}"])
def test_a_runaway_expansion_is_refused(definition):
    with pytest.raises(InputError, match=r"^line 2: the expansion of \\. is past the limit macro_tokens"):
        equations_in(f"{definition}\n\\[\\a\\]")


PIECES = r"""\def \let \edef \newcommand \newenvironment \newtheorem \newif \a \b { } [ ] # 1 $ $$ \[ \]
\\ & = , x \begin \end \begin{align} \end{align} \begin{cases} \end{cases} \left\{ \right. \iffalse
\ifx \else \section \tag \label \intertext \eqno \csname \setcounter \arabic \frac \quad
\text{if} \ensuremath % \fi \input \ """


@given(st.lists(st.sampled_from([*PIECES.split(), " ", "\n\n", "% symcradle:"]), max_size=25))
def test_only_a_one_line_input_error_escapes(pieces):
    try:
        assert all(each.text and each.line for each in equations_in(r"\section{}" + "".join(pieces)))
    except InputError as error:
        assert "macro_tokens" in str(error) and "\n" not in str(error)
