"""The mathematics of a manuscript, with the prose around it."""

import pytest

from symcradle.manuscript import passages_of


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "m.tex").write_text(text)
        return passages_of(tmp_path / "m.tex")

    return read


def test_mathematics_has_the_words_of_its_sentence(read):
    found = read(
        r"""A start. When $n$ is \emph{even}, i.e. not odd~\cite[p. 2]{x},

        \[ a=1, \quad b=2 \]

        \noindent where \(c\) is as in (\ref{y}). Also \[ d=3. \] and \[ e=4 \] Then $f$

        Last \ensuremath{g}"""
    )
    assert [(p.text, p.sentence - found[0].sentence, p.display, p.before, p.after) for p in found] == [
        ("n", 0, 0, "When", "is even, i.e. not odd ,"),
        ("a=1", 0, 1, "is even, i.e. not odd ,", "where"),
        ("b=2", 0, 1, "is even, i.e. not odd ,", "where"),
        ("c", 0, 0, "where", "is as in (@y)"),
        ("d=3.", 1, 2, "Also", ""),
        ("e=4", 2, 3, "and", ""),
        ("f", 3, 0, "Then", ""),
        ("g", 4, 0, "Last", ""),
    ]


def test_intertext_is_prose(read):
    found = read(r"So \begin{align} a &= b \\ \intertext{and for $n>0$,} &= c \end{align}")
    assert [(p.text, p.display, p.before, p.after) for p in found] == [
        ("a = b", 1, "So", "and for"),
        ("n>0", 0, "and for", ","),
        ("b = c", 1, ",", ""),
    ]


def test_sections_and_comments_are_listed_and_nothing_unprinted(read):
    found = read(
        r"""\documentclass{book}\title{$t$}\def\al{\alpha}\renewcommand\section[1]{\textbf{#1}}
        \titleformat{\section}{}\begin{document}\chapter{One $\al$}\section*{Two\label{s}}
        % symcradle: assume \al>0
        % $a$
        \verb|$b$| \iffalse $c$ \fi \begin{tikzpicture}\node{$d$};\end{tikzpicture} 5\$ \url{a%b} $ok$
        \paragraph{Three} an open $ sign

        \begin{thebibliography}{9} $e$ \end{thebibliography}\end{document} $f$"""
    )
    assert [(p.kind, p.text, p.line, p.level) for p in found] == [
        ("section", r"One $\alpha$", 2, 0),
        ("section", "Two", 2, 1),
        ("comment", r"assume \alpha>0", 3, 0),
        ("inline", "ok", 5, 0),
        ("section", "Three", 6, 4),
    ]


def test_a_plain_file_has_one_formula_to_a_line(read):
    found = read("# masses\n# symcradle: one\nm_i = 1  # mirror\n\n% symcradle: two\n" + r"u = \frac{1}{2}")
    assert [(p.kind, p.line, p.text) for p in found] == [
        ("comment", 2, "one"),
        ("line", 3, "m_i = 1"),
        ("comment", 5, "two"),
        ("line", 6, r"u = \frac{1}{2}"),
    ]
