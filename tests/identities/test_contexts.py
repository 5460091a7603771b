"""A user's own letters and assumptions."""

import json

import pytest

import symcradle as sc

FIBONACCI = ["F_0 = 0", "F_1 = 1", "F_{n+1} = F_n + F_{n-1}"]
HAHN = r"Q_n(x;\alpha,\beta,N) = {}_3F_2(-n,n+\alpha+\beta+1,-x;\alpha+1,-N;1), n=0,1,\ldots,N"
HAHN_RECURRENCE = [
    HAHN,
    r"Q_n(x) := Q_n(x;\alpha,\beta,N)",
    r"A_n = \frac{(n+\alpha+\beta+1)(n+\alpha+1)(N-n)}{(2n+\alpha+\beta+1)(2n+\alpha+\beta+2)}",
    r"C_n = \frac{n(n+\alpha+\beta+N+1)(n+\beta)}{(2n+\alpha+\beta)(2n+\alpha+\beta+1)}",
]
DUAL_HAHN = r"R_n(\lambda(x);\gamma,\delta,N) = {}_3F_2(-n,-x,x+\gamma+\delta+1;\gamma+1,-N;1)"
LAGUERRE = r"L_n^{(\alpha)}(x) = \frac{(\alpha+1)_n}{n!}{}_1F_1(-n;\alpha+1;x)"
DEFINED = [
    (r"\sum_k \binom{n-k}{k} = F_{n+1}", FIBONACCI),
    (r"F_{m+n} = F_mF_{n+1}+F_{m-1}F_n", FIBONACCI),
    ("F_{100} = 354224848179261915075", FIBONACCI),
    ("F_3 = 2", ["F_1 = F_2 = 1", FIBONACCI[2]]),
    ("F_3 = 2", ["F_0 = 0, F_1 = 1, F_{n+1} = F_n + F_{n-1}, n >= 1"]),
    ("f_n = n!", [r"f_n = \begin{cases} 1 & n=0\\ n f_{n-1} & n > 0\end{cases}"]),
    ("f(n) = n!", ["f(0) = 1", "f(n+1) = (n+1) f(n)"]),
    ("f_n = (-1)^n", ["f_{2n} = 1", "f_{2n+1} = -1"]),
    ("f_n = (-1)^n", ["f_n = 1, n even", "f_n = -1, n odd"]),
    ("P_n(x) = 2F1(-n,n+1;1;(1-x)/2)", ["P_0(x) = 1", "(n+1)P_{n+1}(x) = (2n+1)xP_n(x) - nP_{n-1}(x)"]),
    (r"L_n^{(\alpha)}(x) = L_n^{(\alpha+1)}(x) - L_{n-1}^{(\alpha+1)}(x)", [LAGUERRE]),
    ("-xQ_n(x) = A_nQ_{n+1}(x) - (A_n+C_n)Q_n(x) + C_nQ_{n-1}(x)", HAHN_RECURRENCE),
    (
        r"\Delta Q_n(x;\alpha,\beta,N)"
        r" = -\frac{n(n+\alpha+\beta+1)}{(\alpha+1)N}Q_{n-1}(x;\alpha+1,\beta+1,N-1)",
        [HAHN],
    ),
    (
        r"\frac{\Delta R_n(\lambda(x);\gamma,\delta,N)}{\Delta\lambda(x)}"
        r" = -\frac{n}{(\gamma+1)N}R_{n-1}(\lambda(x);\gamma+1,\delta,N-1)",
        [DUAL_HAHN, r"\lambda(x) = x(x+\gamma+\delta+1)"],
    ),
    ("y_i = A_i", ["y_i = K_{i+1}/m_i"]),
    ("h + j = N m_0/m_N", ["h = N - j"]),
    ("2F1(a,b;c;1) = (c-b)_n/(c)_n", ["a = -n"]),
]


@pytest.mark.parametrize(("text", "let"), DEFINED)
def test_an_identity_in_defined_letters_is_proved_and_its_alteration_refuted(text, let):
    assert sc.check(text, let=let).verdict == "proved"
    assert sc.check(f"{text} + 1", let=let).verdict == "refuted"


def test_what_fails_only_far_out_in_a_recurrence_is_refuted_there():
    found = sc.check(r"F_{n+1}F_{n-1} - F_n^2 = (-1)^n + \binom{n}{30}", let=FIBONACCI).counterexample
    assert [value for _, value in found.at] == [30]


@pytest.mark.parametrize(
    ("text", "assume"),
    [
        (r"\sum_{k=0}^n(-1)^k\binom{n}{k}^2 = (-1)^{n/2}\binom{n}{n/2}", "n even"),
        (r"\sin(\pi x) = 0", "x integer"),
        ("(p+q)^n = 1", "p + q = 1"),
        ("|x - 2| = 2 - x", "x < 2"),
        (r"m_i = \binom{N}{i}^2/\binom{2N}{2i}", "c = 1/2"),
    ],
)
def test_an_assumption_makes_the_difference(text, assume):
    assert sc.check(text, assume=[assume]).verdict == "proved"
    try:
        assert not sc.check(text)
    except sc.InputError as error:
        assert "integer" in str(error)


@pytest.mark.parametrize(
    ("text", "assume"),
    [("|x| = x", "x integer"), (r"\lfloor x\rfloor = x", "0 < x < n"), ("n = 0", "n even")],
)
def test_an_assumption_gives_no_more_than_it_says(text, assume):
    assert sc.check(text, assume=[assume]).verdict == "refuted"


@pytest.mark.parametrize(
    "assume", [["x > 1", "x < 0"], ["n even", "n odd"], ["x^2 < 0"], ["2n = 1"], ["x + y = 1", "x + y = 2"]]
)
def test_assumptions_that_nothing_meets_prove_nothing(assume):
    with pytest.raises(sc.InputError):
        sc.check("1 = 2", assume=assume)


@pytest.mark.parametrize(
    ("let", "message"),
    [
        (["f_n = f_n + 1"], "circular"),
        (["f_n = g_n", "g_n = f_n"], "f needs g, which needs f"),
        (["f_n = f_{n-1}"], "without first values"),
        (["f_n = 1", "f_n = 2"], "defined twice"),
        ([r"f_n = 1, n \ge 0", r"f_n = 2, n \ge 5"], "defined twice"),
        (["f_n = n + 1 = n + 2"], "one right side"),
    ],
)
def test_a_faulty_definition_is_refused(let, message):
    with pytest.raises(sc.InputError, match=message):
        sc.check("f_n = 1", let=let)


def test_a_pattern_takes_only_arguments_of_its_form():
    with pytest.raises(sc.InputError):
        sc.check(r"R_n(y;\gamma,\delta,N) = 1", let=[DUAL_HAHN])


def test_a_letter_of_the_cradle_is_announced_and_may_be_defined_instead(run):
    catalan = r"C_n = \binom{2n}{n}/(n+1)"
    status, out, _ = run("check", catalan)
    assert status == 1 and "about the cradle" in "".join(out.splitlines()[:3]) and "--let" in out
    status, out, _ = run("check", catalan, "--let", r"C_n = \binom{2n}{n} - \binom{2n}{n+1}")
    assert status == 0 and "cradle" not in out
    assert run("check", "m_i = m_{N-i}", "--family", "none").status == 2


@pytest.mark.parametrize(
    "text", ["|c| = c", r"|\alpha| = \alpha", "|a + 1| = a + 1", r"j = \lfloor N/2 \rfloor"]
)
def test_without_a_letter_of_the_cradle_none_of_its_conventions_holds(text):
    assert sc.check(text).verdict == "refuted"
    assert sc.check(text, family="para-racah").verdict == "proved"


def test_a_formula_that_fails_only_outside_a_range_names_that_range(run):
    text = r"\sum_{k=0}^n (-1)^k \binom{n}{k} = 0"
    assert "n >= 1" in run("check", text).out
    data = json.loads(run("check", text, "--format", "json").out)
    assert (data["verdict"], data["holds_if"]["conditions"]) == ("refuted", ["n >= 1"])


def test_derive_takes_definitions_and_assumptions():
    found = sc.derive(r"\sum_{k=0}^n t_k", let=["t_k = k k!"])
    assert found.verdict == "proved" and found.expression.subs(sc.symbols.n, 5).doit() == 719
    assert sc.derive(r"\sum_{k=0}^n (-1)^k", assume=["n odd"]).expression == 0
