"""What a file is taken to be about, and how the findings are told."""

import csv

import pytest

MASS = r"\frac{m_i}{m_0} = \frac{(-N)_i (c)_i (1-j-c)_i}{i! (1-N-c)_i (c-j)_i}"
CRADLE = rf"""\begin{{equation}} u_n = A_{{n-1}} C_n \end{{equation}}
For $N = 2j$, \begin{{equation}} {MASS} \end{{equation}}
"""
DRAFT = r"""\begin{equation} \sum_{k=0}^n \binom{n}{k} = 2^n \end{equation}
\begin{equation} n! \approx n^n \end{equation}
\begin{equation} \label{eq:odd} \sum_{k=1}^n (2k-1) = (n+1)^2 \end{equation}
"""


def test_a_file_about_the_cradle_needs_no_flag(referee):
    report = referee(CRADLE)
    assert (report["family"], report["kinds"], report["definitions"]) == ("para-racah", ["proved"] * 2, [])


def test_a_wrong_closed_form_of_the_cradle_does_not_pass_as_a_definition(referee):
    report = referee(CRADLE.replace("(c-j)_i", "(c-j+1)_i"))
    assert report["kinds"] == ["proved", "refuted"] and "in place of" in report["results"][1]["mend"]


def test_a_parameter_used_anywhere_is_symbolic_throughout(referee):
    free = r"\[ \lambda_{2s} = s^2 \]"
    assert referee(CRADLE + free)["kinds"][2] == "proved"
    report = referee(CRADLE + free + r"\[ \lambda_{2s} = (s+a)^2 \]")
    assert report["results"][2]["true_if"] == ["a = 0"]


def test_another_file_keeps_its_own_letters(referee):
    text = r"\[ C_n = \frac{1}{n+1}\binom{2n}{n} \] \[ (n+2) C_{n+1} = (4n+2) C_n \]"
    report = referee(text)
    assert (report["family"], report["kinds"]) == (None, ["proved"])
    assert referee(text, "--family", "para-racah")["kinds"] == ["refuted", "refuted"]
    assert referee(CRADLE, "--family", "none")["family"] is None


def test_a_plain_list_of_formulas_says_in_which_setting_each_holds(referee):
    lines = ("u_n = A_{n-1} C_n", "m_i = binomial(N, i)^2/binomial(2N, 2i)", "c = rho/Z", "m_i = 2")
    report = referee("\n".join(lines), name="formulas.txt")
    assert report["kinds"] == ["proved", "true if", "condition", "refuted"]
    assert [each["setting"] for each in report["results"]] == [
        None,
        {"parameters": {"c": "1/2"}, "parity": None, "factor": None},
        None,
    ]


@pytest.mark.parametrize(
    ("equation", "mend"),
    [
        (r"\sum_{k=0}^n k \binom{n}{k} = n 2^n", "the right side is 2 times the left"),
        (r"\sum_{k=0}^n \binom{k}{m} = \binom{n}{m+1}", "n + 1 in place of n"),
        (r"\sum_{k=0}^n \binom{n}{k} x^k = (1-x)^n", "x + 1 in place of 1 - x"),
    ],
)
def test_the_likely_mend_is_named(referee, equation, mend):
    assert mend in referee(rf"\[ {equation} \]")["results"][0]["mend"]


def test_the_step_that_fails_is_named(run, tmp_path):
    (path := tmp_path / "draft.tex").write_text(
        r"\[ \sum_{k=0}^n k = \binom{n+1}{2} = \frac{n(n-1)}{2} = \frac{n^2-n}{2} \]"
    )
    assert "the step that fails is number 2 of 3" in run("check", "--file", path).out


def test_the_report_leads_with_what_is_wrong(run, tmp_path):
    (path := tmp_path / "draft.tex").write_text(DRAFT)
    status, out, _ = run("check", "--file", path)
    text = " ".join(out.split())
    order = (
        "with its own letters",
        "1 refuted, 1 proved, 1 outside our scope",
        "draft.tex:3 (3)",
        "Proved",
        "an approximation",
    )
    assert status == 1 and sorted(order, key=text.index) == list(order)
    rows = list(csv.DictReader(run("check", "--file", path, "--format", "csv").out.splitlines()))
    assert [(row["equation"], row["verdict"]) for row in rows] == [
        ("1", "proved"),
        ("2", "outside our scope"),
        ("3", "refuted"),
    ]
    assert r"\sum_{k=1}^{n}" in run("check", "--file", path, "--format", "latex").out
    assert len(run("check", "--file", path, "--steps").out) > len(out)


def test_json_gives_the_place_and_the_counterexample(referee):
    report = referee(DRAFT)
    wrong = report["results"][1]
    assert (wrong["equation"], wrong["line"], wrong["label"]) == ("3", 3, "eq:odd")
    assert report["counterexample"] == wrong["counterexample"] and wrong["counterexample"]["at"] == {"n": "0"}


def test_a_file_with_nothing_to_decide_gets_the_list(referee):
    report = referee(r"\[ x \approx 1 \] \[ \mathbb{1} \] \[ x^2 = x + 1 \]")
    assert (report["status"], report["kinds"]) == (3, ["outside our scope", "not read", "condition"])
