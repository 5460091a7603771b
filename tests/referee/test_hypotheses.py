"""A hypothesis holds where its author meant it to: in its sentence, theorem, proof or section."""

import pytest

LATE = r"\[ \sum_{k=0}^n (-1)^k \binom{n}{k} = 0 \]"  # needs n >= 1
EVEN = r"\[ \sum_{k=0}^n (-1)^k = 1 \]"
EARLY = r"\[ \sum_{k=0}^n 2^k = 2n + 1 \]"  # holds at n = 0 and n = 1 alone
VANISHING = r"\[ \binom{w}{k} = 0 \]"  # needs integers 0 <= w < k


def within(name, text):
    return rf"\begin{{{name}}} {text} \end{{{name}}}" + "\n"


@pytest.mark.parametrize(
    "text",
    [
        f"For positive $n$ we have {LATE}",
        f"We have {LATE} for every positive integer $n$.",
        f"Let $n$ be a positive integer. The sum is easy to find. It is {LATE}",
        f"Let $m$ and $n$ be even. Then {EVEN}",
        f"Let $m$ be odd and $n$ even. Then {EVEN}",
        f"Assume for the time being that $n$ is even. Then {EVEN}",
        f"Case 2: $n$ is even. Now {EVEN}",
        f"\\subsection{{Even $n$}} {EVEN}",
        rf"{LATE} Here $n \ge 1$.",
        rf"{LATE} ($n \ge 1$).",
        f"Let $n = 1$. Then {EARLY}",
        f"Here $n$ is even. We find {EVEN}",
        f"Throughout, let $n$ be even. \\section{{Sums}} We find {EVEN}",
        f"\\section{{When $n$ is even}} \\subsection{{Sums}} We find {EVEN}",
        rf"{VANISHING} for all $w, k \in \mathbb{{N}}$ such that $k > w$.",
        rf"Fix $w \in \mathbb{{N}}$. Nothing lies further on: if $k > w$, then {VANISHING}",
        f"If $n = 1$ or $n = 0$, then {EARLY}",
        within("lemma", "Let $n$ be even. Then the sum is 1.") + within("proof", f"In pairs, {EVEN}"),
        within("lemma", r"For $n \ge 1$ the sum vanishes.") + within("proof", f"Indeed {LATE}"),
        r"Put $y = \cos t$. Then \[ \sin^2 t + y^2 = 1 \]",
        r"\[ (g + h)(g - h) = 4\sqrt{3} \cdot 2 \] where $g = 2 + \sqrt{3}$ and $h = 2 - \sqrt{3}$.",
    ],
)
def test_a_hypothesis_in_force_is_used(referee, text):
    assert referee(text)["kinds"] == ["proved"]


@pytest.mark.parametrize(
    "text",
    [
        within("lemma", "Let $n$ be even. Then the sum is 1.") + f"Now {EVEN}",
        within("lemma", "Let $n$ be even.") + within("lemma", "The sum is $1$.") + within("proof", EVEN),
        within("proof", "Suppose that $n$ is even. Then we are done.") + f"Now {EVEN}",
        f"\\section{{One}} Let $n$ be even. \\section{{Two}} Now {EVEN}",
        f"\\section{{The case of $n$ even}} Nothing. \\section{{Two}} Now {EVEN}",
        rf"This is obvious for $n \le 1$, and by induction {EARLY}",
        rf"For $n = 0$ the claim is trivial. We have {EARLY}",
        rf"We checked it for $n \le 1$; it reads {EARLY}",
        rf"Suppose first that $n \le 1$. That is easy. For general $n$, {EARLY}",
        f"Let $n = 0$. Both sides are 1.\n\nNow we show that {EARLY}",
    ],
)
def test_a_remark_or_a_hypothesis_that_has_ended_saves_nothing(referee, text):
    assert referee(text)["kinds"] in (["refuted"], ["true if"])


@pytest.mark.parametrize("lead", [r"If $n \le 1$ there is nothing to do, so", r"As we saw for $n \le 1$,"])
def test_a_first_case_proves_only_what_it_leads_straight_to(referee, lead):
    assert referee(f"{lead} {EARLY}")["kinds"] == ["doubtful"]


def test_a_letter_that_is_introduced_again_loses_its_hypotheses(referee):
    assert referee(f"Let $n$ be even. So far so good. Let $n$ be odd. Then {EVEN}")["kinds"] == ["refuted"]


def test_a_hypothesis_is_named_only_where_it_is_needed(referee):
    first, second = referee(f"Let $n$ be even.\nThen \\[ \\sum_{{k=0}}^n 1 = n + 1 \\] and\n{EVEN}")[
        "results"
    ]
    assert (first["hypotheses"], [each["line"] for each in second["hypotheses"]]) == ([], [1])


def test_a_displayed_value_holds_for_the_rest_of_its_section(referee):
    claim = "\n" + r"\[ (x + d)^2 = x^2 + 6x + d^2 \]" + "\n"
    assert referee(rf"We choose \[ d = 3. \] Then {claim} \section{{Next}} {claim}")["kinds"][1] == "proved"
    assert referee(rf"We choose \[ d = 3. \] \section{{Next}} {claim}")["kinds"][1] != "proved"


def test_what_is_assumed_is_no_claim_and_no_definition_elsewhere(referee):
    assert referee(r"Suppose that \[ \sum_{k=0}^n k = 10. \]")["kinds"] == ["condition"]
    assert referee(r"Suppose $G_n = n$. \section{Next} \[ G_{n+1} - G_n = 1 \]")["kinds"] == ["not read"]


def test_a_definition_in_an_example_ends_with_it(referee):
    text = within("example", r"Let $a_n = 2^n$. Then \[ a_3 = 8. \]") + within("example", r"\[ a_3 = 5 \]")
    assert referee(text)["kinds"] == ["proved", "condition"]


def test_cases_claim_nothing_where_none_applies(referee):
    text = r"\[ (x-1)(y+2) = \begin{cases} 0 & x = 1, \\ @(x-1) & y = 1. \end{cases} \]"
    (found,) = referee(text.replace("@", "3"))["results"]
    assert (found["kind"], found["reason"]) == ("proved", "in each of the cases x = 1; y = 1")
    assert referee(text.replace("@", "2"))["kinds"] == ["refuted"]
    assert (
        referee(r"\[ |n - 3| = \begin{cases} n - 3 & n > 4, \\ 3 - n & n < 2. \end{cases} \]")["status"] == 0
    )


def test_an_example_at_one_value_is_a_special_case(referee):
    report = referee(r"Let $t_k = k/(M+2)$. \section{An example} Here \[ t_3 = \frac{3}{7} \]")
    assert report["kinds"] == ["condition"] and "holds at M = 5" in report["unread"][0]["reason"]
