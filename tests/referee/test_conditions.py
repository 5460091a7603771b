"""Conditions come from the display, the sentence and comments, and a missing one is no misprint."""

import pytest

ALTERNATING = r"\[ \sum_{k=0}^n (-1)^k \binom{n}{k} = 0 \]"
NEEDY = [
    (ALTERNATING, ["n >= 1"]),
    (r"\[ \sum_{k=0}^n (-1)^k = 1 \]", ["n even"]),
    (r"\[ \sum_{k=0}^n (-1)^k \binom{n}{k}^2 = (-1)^{n/2} \binom{n}{n/2} \]", ["n even"]),
    (r"\[ \binom{x}{n} \sin(\pi x) = 0 \]", ["x integer", "x >= 0"]),
    (r"\[ u_n = A_{n-1} C_n \] \[ \frac{m_i}{m_0} = \binom{N}{i}^2 / \binom{2N}{2i} \]", ["c = 1/2"]),
]


@pytest.mark.parametrize(("text", "conditions"), NEEDY)
def test_the_comment_to_paste_settles_a_missing_condition(referee, text, conditions):
    found = referee(text)["results"][-1]
    assert (found["kind"], found["true_if"]) == ("true if", conditions)
    assert set(referee(f"{found['comment']}\n{text}")["kinds"]) == {"proved"}


@pytest.mark.parametrize(
    "text",
    [
        rf"For $n \ge 1$ we have {ALTERNATING}",
        rf"We have {ALTERNATING} for all $n > 0$.",
        rf"If $n$ is odd, {ALTERNATING}",
        ALTERNATING.replace(r"\]", r", \qquad n = 1, 2, \dots \]"),
        r"With $p + q = 1$, \[ \sum_{k=0}^n \binom{n}{k} p^k q^{n-k} = 1. \]",
    ],
)
def test_a_stated_condition_is_used(referee, text):
    assert referee(text)["kinds"] == ["proved"]


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        (rf"Take $n \ge 1$. We have {ALTERNATING}", ["proved"]),
        (rf"Unless $n \ge 1$, {ALTERNATING}", ["doubtful"]),
        (r"For $n$ even or odd, \[ \sum_{k=0}^n (-1)^k = 1 \]", ["true if"]),
        (r"\[ (-1)^n = 1 \] for $n$ even, and \[ (-1)^n = -1 \] otherwise.", ["proved", "doubtful"]),
        (r"For $n$ even \[ (-1)^n = 1 \] and in the other case \[ (-1)^n = -1. \]", ["proved", "doubtful"]),
        (r"For $n$ even \[ (-1)^n = 1 \] and for $n$ odd \[ (-1)^n = -1. \]", ["proved", "proved"]),
    ],
)
def test_a_condition_goes_no_further_than_its_words(referee, text, kinds):
    assert referee(text)["kinds"] == kinds


def test_comments_hold_until_a_section_or_a_reset(referee):
    lines = ["% symcradle: assume n >= 1", ALTERNATING, "% symcradle: reset", ALTERNATING]
    lines += ["% symcradle: assume n odd", ALTERNATING, r"\section{Next}", ALTERNATING]
    lines += ["% symcradle: skip", r"\[ \binom{n}{2} = n \]", "% symcradle: let g_n = n", r"\[ g_n = 2n \]"]
    assert referee("\n".join(lines))["kinds"] == [
        "proved",
        "true if",
        "proved",
        "true if",
        "skipped",
        "refuted",
    ]


def test_a_comment_that_is_not_understood_is_refused_with_its_line(run, tmp_path):
    (path := tmp_path / "draft.tex").write_text(f"\n% symcradle: asume n odd\n{ALTERNATING}")
    status, _, err = run("check", "--file", path)
    assert status == 2 and "draft.tex:2" in err and "asume" in err
