"""Notation of books and notes. Each identity must hold, and must fail with 1 added to its right side."""

import pytest

import symcradle as sc
from symcradle.errors import InputError

IDENTITIES = [
    # What stands on a sum sign
    (r"\sum_{\substack{1 \le r \le 2n \\ r \text{ odd}}} r", "n^2"),
    (r"\sum_{r+s=m} r s", r"\binom{m+1}{3}"),
    (r"\sum_{i+j+k=n} 1", r"\binom{n+2}{2}"),
    (r"\sum_{\substack{i+j=n+1 \\ i,j \ge 1}} 1", "n"),
    (r"\sum_{i+j \le n} 1", r"\binom{n+2}{2}"),
    (r"\sum_{1 \le i < j \le n} 1", r"\binom{n}{2}"),
    (r"\sum_{i,j=1}^n ij", r"\binom{n+1}{2}^2"),
    (r"\sum_{k \text{ odd}} \binom{n+1}{k}", "2^n"),
    (r"\sum_{k=0 \atop k \ne 1}^{n+1} k", r"\binom{n+2}{2} - 1"),
    (r"\sum_{k \in \{1, 2, \ldots, n\}} 2k", "n(n+1)"),
    (r"\sum_{0 \le k < n/2} 1", r"\lceil n/2 \rceil"),
    (r"\sum\limits_{k=0}^n \overbrace{[k \text{ even}]}^{\le 1}", r"\lfloor n/2 \rfloor + 1"),
    # Factorials
    (r"(2m+1)!!\,(2m)!!", "(2m+1)!"),
    ("(n+1)!! n!!", "(n+1)!"),
    (r"y^{\underline{n}}", r"n! \binom{y}{n}"),
    (r"y^{\overline{n}}", "(y)_n"),
    # Dots
    (r"y^n + \binom{n}{1} y^{n-1} z + \dots + \binom{n}{n-1} y z^{n-1} + z^n", "(y+z)^n"),
    (r"(y-z)(y^n + y^{n-1} z + \dots + z^n)", "y^{n+1} - z^{n+1}"),
    (r"1 \cdot n + 2(n-1) + \cdots + (n-1) \cdot 2 + n \cdot 1", r"\binom{n+2}{3}"),
    (r"1 - 4 + 9 - \dots + (-1)^{n-1} n^2", r"(-1)^{n-1} \binom{n+1}{2}"),
    (r"\binom n0^2 + \binom n1^2 + \dots + \binom nn^2", r"\binom{2n}n"),
    (r"(1-b)(1-bq) \cdots (1-bq^{n-1})", "(b;q)_n"),
    (r"y(y+1) \cdots (y+n-1) \cdot z(z-1) \cdots (z-n+1)", r"(y)_n n! \binom{z}{n}"),
    # Series
    (r"\left[ (1-2t)^{-1} \right]_N", r"\sum_{k=0}^N 2^k t^k"),
    (r"[ e^{t} {}_1F_1(b; b; t) ]_N", r"\sum_{k=0}^N \frac{(2t)^k}{k!}"),
    (r"[(1-t)^{-1} {}_1F_0(1; -; t/(t-1))]_N", "1"),
    (r"{}_{1}{\phi}_{0}(q^{-n}; -; q, z)", "(z q^{-n}; q)_n"),
]


@pytest.mark.parametrize(("left", "right"), IDENTITIES)
def test_an_identity_holds_and_its_neighbour_does_not(left, right):
    assert sc.check(f"{left} = {right}").verdict in ("proved", "checked")
    assert sc.check(f"{left} = {right} + 1").verdict == "refuted"


def test_dots_over_a_factorial_hold_where_they_have_a_value():
    assert sc.check(r"\frac{y(y-1)\cdots(y-m+3)}{(m-2)!} = \binom{y}{m-2}").verdict == "proved"


@pytest.mark.parametrize(
    ("words", "verdict"),
    [(r"\forall m, n", "refuted"), (r"\text{ for all } m, n \text{ such that } 0 \le m < n", "proved")],
)
def test_letters_after_for_all_get_no_condition_of_the_next_clause(words, verdict):
    assert sc.check(rf"\binom{{m}}{{n}} (m)_m = 0 {words}").verdict == verdict


@pytest.mark.parametrize(
    "symbol", [r"{N \brack K}", r"\genfrac{\{}{\}}{0pt}{}{N}{K}", r"\begin{bmatrix} N \\ K \end{bmatrix}"]
)
def test_two_rows_without_a_base_mean_what_their_definition_says(symbol):
    formula = symbol.replace("N", "m").replace("K", "1") + " = m + 3"
    assert sc.check(formula, let=f"{symbol} = N + 3K").verdict == "proved"
    with pytest.raises(InputError, match="Stirling"):
        sc.check(formula)


def test_a_letter_defined_at_a_power_takes_any_argument():
    let = "f(q^{-x}) = q^{-2x} + q^{x+1}"
    assert sc.check("f(y) = y^2 + q/y", let=let).verdict == "proved"
    assert sc.check("f(q^{x-N}) = q^{2x-2N} + q^{N-x}", let=let).verdict == "refuted"
    with pytest.raises(InputError, match="defined only as"):
        sc.check("f(y) = y", let="f(q^{-x}) = q^{-x} + x")


@pytest.mark.parametrize("label", ["Aff", r"\mathrm{even}", r"\text{(sym)}", "*", "+", r"\dagger"])
def test_a_word_or_sign_in_a_superscript_is_part_of_the_name(label):
    let = [f"U_n^{{{label}}}(y) = y^n", "U_n(y) = 1"]
    assert sc.check(f"U^{{{label}}}_{{n+1}}(y) = y U_n^{{{label}}}(y) U_n(y)", let=let).verdict == "proved"


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (r"\sum_{\substack{k \ge 0 \\ 1 < 2}} k = 0", "says nothing of its index"),
        (r"\sum_{\substack{i+j=n \\ i \ge -1}} i = 0", "bounded below only"),
        (r"\sum_{k \in \{1, 3, \dots, n\}} k = 0", "needs its range"),
        (r"\sum_{k \in \mathbb{N}} \binom{n}{k} = 0", "at 0 or at 1"),
        (r"\prod_k k = 0", "needs its range"),
        (r"1 + 2 - \dots + n = 0", "sign before these dots"),
        (r"1 + 2 + \dots + n! = 0", "guessed"),
        (r"[y]_n = 0", "power series"),
        (r"[\sin(t)]_N = t", "truncated series"),
        (r"n \equiv 1 \bmod 2", "congruence"),
        (r"(y+1)^{\mathrm{T}} = 0", "only a letter"),
    ],
)
def test_what_is_refused(formula, words):
    with pytest.raises(InputError, match=words):
        sc.check(formula)
