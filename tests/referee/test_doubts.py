"""An accusation is earned, and a doubt is no hiding place."""

import pytest

EVEN = r"\[ \sum_{k=0}^n (-1)^k = 1 \]"
MISPRINT = r"\[ \sum_{k=0}^n k \binom{n}{k} x^k = n x (1 + x)^n \]"
DOUBTFUL = [
    (rf"Let $n$ be twice a prime. Then {EVEN}", "was not read"),
    (rf"If $2 \mid n$, then {EVEN}", "was not read"),
    (r"Let $z$ be a primitive cube root of unity. Then \[ \sum_{k=0}^2 z^{k} = z^3 - 1 \]", "was not read"),
    (r"Für $n \ge 1$ gilt \[ \sum_{k=0}^n (-1)^k \binom{n}{k} = 0 \]", "may mean to assume"),
    (rf"Under the hypotheses of the last lemma, {EVEN}", "stand elsewhere"),
    (rf"We keep to the even case. Then {EVEN}", "in words"),
    (rf"{EVEN} This needs $n$ even.", "may mean to assume"),
    (r"Suppose $n \le 1$. That is easy. By induction \[ \sum_{k=0}^n 2^k = 2n + 1 \]", "may mean to assume"),
    (r"Put \[ v_k = k + N \] for $N$ odd. If $N$ is even, \[ v_k - v_0 = 2k \]", "for another case"),
    (f"We have {EVEN} whenever the signs pair off.", "a condition in words"),
    (
        r"Put \[ v_k = (a + k)(b + k) \] where $a = 1$ or $b = 1$. "
        r"\section{B} \[ v_{k+1} = (k+2)(k+1+b) \binom{k}{0} \]",
        "a condition of its definition",
    ),
    (rf"In the even case {EVEN}", "a case in words"),
    (r"It is tempting to think that \[ \sum_{k=0}^n k^2 = n^3 \]", "may not assert"),
    (r"Modulo 2, \[ \binom{2n}{1} = 0 \]", "no equality of numbers"),
    (r"We know that $3^n = 2j + 1$. So \[ 3^{n+1} = 3(2j+1) = 6j + 3 \]", "does not hold as we read"),
    (
        r"We solve \[ z^2 = z + 1. \] Its roots have \[ \sum_{k=0}^2 z^k = 2z^2 \]",
        "relation among its letters",
    ),
    (
        r"\[ \binom{n-k}{n+1} = 0 \]",
        "negative",
    ),
    (r"\[ \sum_{k=1}^{n-1} 2 = 2n - 2 \]", "no sum is empty"),
    (r"\[ \sum_{k=0}^2 k^n = 2^n + 1 \]", "no 0^0"),
    (r"\[ \binom{4}{2} / 7 = 0.857 \]", "rounded"),
    (r"\[ D^2 x^n = \binom{n}{2} 2x^{n-2} \]", "may be an operator"),
    (r"Let $G_n(x; a; q) := (x + a q)^n$. \[ G_1(x; a | q) = x - a q \]", "not set apart"),
    (r"\[ \binom{n}{1}_d = n \]", "no q"),
    (
        r"\section{A} Let $f_n = n$. \section{B} Let $f_n = 2n$. \section{C} \[ f_{n+1} - f_n = 1 \]",
        "may not be",
    ),
]


@pytest.mark.parametrize(("text", "reason"), DOUBTFUL)
def test_a_doubt_comes_with_its_reason_and_the_counterexample(referee, text, reason):
    report = referee(text)
    found = report["results"][-1]
    assert (found["kind"], found["verdict"], report["status"]) == ("doubtful", "undecided", 3)
    assert reason in found["reason"] and found["counterexample"] and not report["counterexample"]


@pytest.mark.parametrize(
    "prose",
    [
        "Let $n$ be a positive integer, and let $x$ be a real number. Then",
        "Let $x$ be an indeterminate. For every $n \\in \\mathbb{N}$,",
        "Let $n$ be the number of trials. The case $n = 0$ is trivial. We find",
        "Let $p$ be a prime, which we do not need yet. Differentiating gives",
        "Recall that $(1+x)^2 = 1 + 2x + x^2$. In the same way, if $0 < x < 1$,",
        "If we differentiate, and when we have multiplied by $x$,",
        "As Euler knew, and as one checks for small $n$,",
        "Even so, and although it is not obvious, we have",
    ],
)
def test_a_misprint_after_harmless_prose_is_refuted(referee, prose):
    assert referee(f"{prose} {MISPRINT}")["kinds"] == ["refuted"]


def test_a_slip_in_a_head_is_reported_there(referee):
    report = referee("Define \\[ v_n(a, b) := (a)_n t^n. \\]\nThen \\[ v_1(a, 2) = 2a \\]")
    (found,) = report["results"]
    assert (found["kind"], found["line"]) == ("doubtful", 1) and "b, while its right side has t" in found[
        "reason"
    ]
    assert report["kinds"] == ["doubtful", "not read"]


def test_a_definition_with_which_everything_fails_is_the_suspect(referee):
    uses = [r"\[ T_1 = 1 \]", r"\[ T_2 = 3 \]", r"\[ T_n - T_{n-1} = n \]"]
    report = referee("Let $T_n = n(n-1)/2$.\n" + "\n".join(uses))
    assert report["kinds"] == ["doubtful"] * 3 and "the fault may be there" in report["results"][0]["reason"]


@pytest.mark.parametrize("head", ["S_n", "W_{n+1} - W_n"])
def test_the_row_of_a_wrong_step_is_named(referee, head):
    rows = [rf"{head} &= (n+1)^2 - n^2 \\", r"&= n^2 + 2n + 1 - n^2 \\", r"&= 2n - 1 \\", "&= -1 + 2n"]
    (found,) = referee("\n".join([r"\begin{align*}", *rows, r"\end{align*}"]))["results"]
    assert (found["kind"], found["line"], found["column"]) == ("refuted", 4, 4)
    assert found["path"].endswith("draft.tex")


def test_what_may_not_be_printed_defines_nothing_and_accuses_nothing(referee):
    text = (
        "\\ifdim\\textwidth>3in Let $T_n := n$.\n\\[ \\sum_{k=0}^n k = n \\] \\fi\n\\[ T_{n+1} - T_n = 1 \\]"
    )
    report = referee(text)
    assert report["kinds"] == ["doubtful", "not read"] and "not be printed" in report["results"][0]["reason"]


def test_the_report_shows_the_doubt(run, tmp_path):
    (path := tmp_path / "draft.tex").write_text(DOUBTFUL[0][0])
    text = " ".join(run("check", "--file", path).out.split())
    assert "1 doubtful" in text and "the sides differ at n = 1" in text and "our doubt: what the text" in text


def test_a_classical_polynomial_must_be_named_and_borne_out(referee):
    wrong, right = r"\[ H_2(x) = x^2 - 1 \]", r"\[ H_1(x) = 2x \]"
    assert referee(wrong)["kinds"] == ["not read"]
    assert referee(f"Hermite's polynomials have {wrong}")["kinds"] == ["doubtful"]
    assert referee(f"Hermite's polynomials have\n{right} and\n{wrong}")["kinds"] == ["proved", "refuted"]
