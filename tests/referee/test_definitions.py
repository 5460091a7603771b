"""The definitions of a manuscript are found, and each formula gets those that its author meant."""

import cProfile

import pytest

from symcradle.referee import refereeing
from symcradle.referee.results import Finding

DEFINED = [
    r"\[ T_n := \frac{n(n+1)}{2} \] \[ T_n + T_{n+1} = (n+1)^2 @ \]",
    r"\[ T_n = \sum_{k=0}^n k. \] Hence \[ T_n = \frac{n(n+1)}{2} @ \]",
    r"We have \[ T_n + T_{n+1} = (n+1)^2 @, \] where $T_n = n(n+1)/2$.",
    r"\[ T_n(x; a) = (x+a)^n. \] Write $T_n(x) := T_n(x; a)$. Then \[ T_{n+1}(x) = (x+a) T_n(x) @ \]",
    r"\[ T_n(x) = (x)_n. \] Then \[ t_{n+1}(x) (n+1) = (x+n) t_n(x) @ \] where \[ T_n(x) = n!\, t_n(x). \]",
    r"Let $T_0 = 0$, $T_1 = 1$ and \[ T_{n+1} = 2T_n - T_{n-1}. \] Then \[ T_n = n @ \]",
    r"For $n$ even we put \[ f_n = 1 \] while for $n$ odd \[ f_n = -1. \] Then \[ f_n f_{n+1} = -1 @ \]",
    r"Define \[ g_n = n/2 \] for $n$ even, and \[ g_n = (n-1)/2 \] for odd $n$. \[ g_n + g_{n+1} = n @ \]",
    r"Let $h_n = 0$ if $n \le 3$ and $h_n = 1$ if $n > 3$. Then \[ h_{n+4} + h_3 = 1 @ \]",
    r"Let $t_0 = 1$, and $t_n = 2$ for $n \ge 1$. Then \[ \sum_{k=0}^n t_k = 2n+1 @ \]",
    r"Put $z_0 = 1$ and $z_n = 0$ otherwise. Then \[ \sum_{k=0}^n z_k = 1 @ \]",
    r"For $n \ge 0$ define \[ S_n = \sum_{k=0}^n \binom{n}{k} \] so that \[ S_n = 2^n @ \] for $n \ge 1$.",
    r"For $0 \le n \le N$ let \[ K_n(x) = {}_2F_1(-n,-x;-N;z). \] Then \[ K_n(N) = (1-z)^n @ \]",
    r"\section{A} \[ f_n = n \] \section{B} \[ f_n := 2n \] \[ f_{n+1} - f_n = 2 @ \]",
    r"\section{A} \[ f_n = n \] \section{B} \[ f_{n+1} - f_n = 1 @ \] \section{C} \[ f_n := 3n \]",
]


@pytest.mark.parametrize("text", DEFINED)
def test_a_true_claim_is_proved_and_an_altered_one_refuted(referee, text):
    report = referee(text.replace("@", ""))
    assert report["kinds"] == ["proved"] and report["results"][0]["definitions"] and report["status"] == 0
    assert referee(text.replace("@", "+ 1"))["kinds"] == ["refuted"]


def test_definitions_are_listed_and_named_where_they_are_used(referee):
    report = referee(
        "\\begin{equation} f_n := 2n \\end{equation}\nLet $g_n = f_n + 1$ and $h_n = 0$.\n"
        r"\begin{equation} g_n^2 = 4n^2 + 4n + 1 \end{equation}"
    )
    assert [(each["equation"], each["line"], each["text"]) for each in report["definitions"]] == [
        ("1", 1, "f_n := 2n"),
        (None, 2, "g_n = f_n + 1"),
        (None, 2, "h_n = 0"),
    ]
    assert report["results"][0]["definitions"] == report["definitions"][:2]


def test_the_rest_of_a_defining_chain_is_a_claim(referee):
    assert referee(r"\[ S_n := \sum_{k=0}^n k = \frac{n(n-1)}{2} \]")["kinds"] == ["refuted"]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (
            r"In the even case \[ v_n = 1 \] and in the odd case \[ v_n = 2. \] So \[ v_n v_{n+1} = 2 \]",
            "not read",
        ),
        (
            r"\[ I_n = \begin{bmatrix} 1 & n \\ 0 & 1 \end{bmatrix} \] Then \[ I_n = I_1^n \]",
            "outside our scope",
        ),
        (r"\[ W_n + W_{n+1} = 1 \]", "not read"),
    ],
)
def test_a_letter_without_a_sure_meaning_accuses_nothing(referee, text, kind):
    report = referee(text)
    assert report["kinds"] == [kind] and report["status"] == 3


@pytest.mark.parametrize(
    ("definition", "own", "usual"),
    [
        (r"\[ [n]_q := \frac{q^n-q^{-n}}{q-q^{-1}} \]", "[2]_q = q + 1/q", "[n+1]_q = 1 + q [n]_q"),
        ("We write $(a)_n := (a;q)_n$.", "(a)_{n+1} = (a)_n (1 - a q^n)", "(a)_{n+1} = (a)_n (a+n)"),
        (r"Let \[ (x)_n = \prod_{k=0}^{n-1} (x-k). \]", "(x)_2 = x^2 - x", "(x)_{n+1} = (x)_n (x+n)"),
        (r"Put \[ \binom{n}{k}_e = \binom{n+e}{k}. \]", r"\binom{n}{1}_2 = n + 2", r"\binom{2}{1}_q = 1 + q"),
    ],
)
def test_a_symbol_that_the_manuscript_defines_is_its_own(referee, definition, own, usual):
    kinds = referee(f"{definition} Then\n\\[ {own}, \\] and\n\\[ {own} + 1, \\] and\n\\[ {usual} \\]")[
        "kinds"
    ]
    assert kinds == ["proved", "refuted", "doubtful"]


def test_a_symbol_that_it_defines_as_we_do_is_read(referee):
    text = r"\[ [n]_q := \frac{1-q^n}{1-q} \] Then \[ [n+1]_q = 1 + q [n]_q \]"
    assert set(referee(text)["kinds"]) == {"proved"}


def test_the_work_of_finding_definitions_grows_as_the_manuscript_does(referee, monkeypatch):
    """Each section defines f_n anew. The calls are counted, and nothing is judged."""
    monkeypatch.setattr(
        refereeing, "side_by_side", lambda _, tasks, label: [Finding("skipped") for _ in tasks]
    )

    def calls(sections):
        text = "".join(rf"\section{{A}} \[ f_n := n + {k} \] \[ f_n^2 = {k} \]" for k in range(sections))
        with cProfile.Profile() as profile:
            referee(text)
        return sum(each.callcount for each in profile.getstats())

    calls(2)
    assert calls(120) < 10.5 * calls(12)


def test_a_limit_relation_is_a_claim_about_the_family_that_it_reaches(referee):
    text = r"Jacobi's become Laguerre's: \[ \lim_{b\to\infty} P_n^{(a,b)}(1 - 2x/b) = L_n^{(a)}(x) \]"
    report = referee(r"\[ P_n^{(a,b)}(x) := \frac{(a+1)_n}{n!} {}_2F_1(-n,n+a+b+1;a+1;(1-x)/2) \]" + text)
    assert report["kinds"] == ["proved"] and len(report["definitions"]) == 1


@pytest.mark.parametrize(("slip", "kind"), [("", "proved"), ("+ 1", "refuted")])
def test_formulas_by_parity_are_claims_if_a_later_section_defines_the_form(referee, slip, kind):
    report = referee(
        r"\section{A} We have \[ G_{2n}^{(a)}(x) = (x+a)^{2n} \] and"
        + "\n"
        + rf"\[ G_{{2n+1}}^{{(a)}}(x) = (x+a)^{{2n+1}} {slip} \]"
        + "\n"
        + r"\section{B} \[ G_n^{(a)}(x) := (-1)^n (-x-a)^n \]"
    )
    assert report["kinds"] == ["proved", kind]
