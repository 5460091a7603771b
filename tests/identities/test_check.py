import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict

import pytest
import sympy as sp

import symcradle as sc
from symcradle.families.catalog import CATALOG, closed_form, left_side, parameters_for
from symcradle.identities.verdict import proved
from symcradle.symbols import N, c, i, n
from tests import trees

EQUATION_52 = r"""\frac{m_i}{m_0} &= \frac{(-N)_i (c)_i (-j-c)_i}{i! (-N+1-c)_i (-j+c)_i}
    \vdot \frac{(N-2i)}{N}, \label{eq:mi_odd}"""
EQUATION_60 = r"""b_n = \tilde{\omega}^2 \frac{(n-N)(n+c)(n-c-j+1)}{2(2n+1-N)} \nonumber \\
    \hfill + \tilde{\omega}^2 \frac{n(n-N-c)(n-j-1+c)}{2(2n-1-N)},"""
ENDLESS = "sum(sum(sum((k + r + s)^n, k, 0, 3000), r, 0, 3000), s, 0, 3000) = 1"


def at(result):
    return {symbol.name: value for symbol, value in result.counterexample.at}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("m_i = m_{N-i}", {}),
        ("m_i = m_{N-i}", {"a": "a"}),
        ("m_i = m_{N-i}", {"c": "sqrt(2)/2"}),
        ("u_n = A_{n-1} C_n", {}),
        (EQUATION_52, {"parity": "odd"}),
        ("b_i = (K_i + K_{i+1})/m_i", {"a": "a", "parity": "even"}),
        (r"a_i = K_i/\sqrt{m_{i-1} m_i}", {}),
        (r"\tilde{u}_i = \tilde{K}_i^2/(\tilde{m}_{i-1} \tilde{m}_i)", {}),
        (r"\tilde{b}_j = b_j - (1 - 2\alpha) \sqrt{u_{j+1}}, N odd", {"a": "a"}),
        ("m_i = m_0 prod(A_k, k, 0, i - 1)^2/prod(u_k, k, 1, i)", {}),
        ("sum(w_n, n, 0, N) = 1", {"parity": "odd"}),
        ("sum(m_i, i, 0, N) = m_0/w_0", {}),
        ("F_i/F_0 = i! rf(-N - a, i)/(rf(-N, i) rf(a + 1, i))", {"c": 1}),
        (
            "x^2 P_n(x^2) = P_{n+1}(x^2) + b_n P_n(x^2) + u_n P_{n-1}(x^2)",
            {"omega": "omega", "parity": "odd"},
        ),
        (r"p_i(\tau_\ell) = \delta_{i0} \cos^2(\ell c \pi) + \delta_{iN} \sin^2(\ell c \pi)", {}),
        ("omega_0 = Abs(a)", {}),
        ("sum(k^2, k, 0, n) = n(n + 1)(2n + 1)/6 = binomial(2n + 2, 3)/4", {}),
        ("sum(binomial(m, k)*binomial(n, r - k), k, 0, r) = binomial(m + n, r)", {}),
        ("sum(binomial(n, k)*x^k*y^(n - k), k, 0, n) = (x + y)^n", {}),
        ("sum(binomial(n, k)*i^(n - k), k, 0, n) = (i + 1)^n", {}),
        (
            "sum(rf(-n,k)*rf(a,k)*rf(b,k)/(rf(c,k)*rf(1+a+b-c-n,k)*k!), k, 0, n) = "
            "rf(c-a,n)*rf(c-b,n)/(rf(c,n)*rf(c-a-b,n))",
            {},
        ),
        ("sum((-1)^k*binomial(2n, k)^3, k, 0, 2n) = (-1)^n*(3n)!/n!^3", {}),
        ("sum(binomial(n, k)^3, k, 0, n) = sum(binomial(n, k)^2*binomial(2k, n), k, 0, n)", {}),
    ],
)
def test_true_identities_are_proved(text, options):
    result = sc.check(text, **options)
    assert (result.verdict, result.counterexample) == ("proved", None)
    assert result.certificate and not result.assumptions.left_out


@pytest.mark.parametrize("name", CATALOG)
@pytest.mark.parametrize("parity", ["odd", "even"])
def test_every_exported_formula_is_proved(name, parity):
    p = parameters_for(name, alpha="alpha")
    sides = left_side(name, p), closed_form(name, parity, p)
    assert sc.check(sides, parity=parity, **asdict(p)).verdict == "proved"


def test_letters_have_the_values_of_the_chain():
    chain = sc.cradle(4, a="1/4", c="1/2", alpha="1/3", omega=2, m0=3)
    given = {"a": "1/4", "c": "1/2", "alpha": "1/3", "omega": 2, "m0": 3}
    lists = {"m": chain.masses, "K": chain.springs, "b": chain.b, "u": chain.u, "w": chain.weights}
    for letter, expected in lists.items():
        claim = trees.claim(rf"\tilde{{{letter}}}_i = 0", **given)
        points = ({"N": sp.S(4), "j": sp.S(2), "i": sp.S(k)} for k in range(len(expected)))
        assert tuple(claim.at(point).side(claim.sides[0]).value for point in points) == expected


def test_the_odd_masses_fail_first_at_the_centre_of_the_shortest_even_chain():
    result = sc.check(EQUATION_52, parity="even")
    point = at(result)
    assert (result.verdict, point["N"], point["i"], result.counterexample.right) == ("refuted", 2, 1, 0)
    assert result.counterexample.left == sc.cradle(2, c=point["c"]).masses[1]
    assert sc.check(EQUATION_52).holds_for == "odd"


@pytest.mark.parametrize(
    ("text", "parity", "factor"),
    [
        (EQUATION_60, "even", -1),
        ("sqrt(m_i) = P_i(0)/sqrt(prod(u_k, k, 1, i))", "odd", (-1) ** i),
        ("u_n = A_{n-1} C_n*c^2", None, c**2),
    ],
)
def test_a_simple_factor_is_found_and_proved(text, parity, factor):
    found = sc.check(text, parity=parity).counterexample
    assert (found.factor, found.factor_verdict) == (factor, "proved")


@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("m_i = m_{N-i} + KroneckerDelta(N, 41)", {"N": 41, "i": 0}),
        ("m_i = m_{N-i} + KroneckerDelta(N, 1000)*KroneckerDelta(i, 317)", {"N": 1000, "i": 317}),
        ("m_i = m_{N-i}*(1 + binomial(N, 41))", {"N": 41, "i": 0}),
        ("m_i = m_{N-i}*(1 + prod(N - k, k, 1, 40))", {"N": 41, "i": 0}),
        ("m_i = m_{N-i} + floor(i/50)", {"N": 50, "i": 50}),
        ("Min(N, 40) = N", {"N": 41}),
        ("rf(-40, N)/rf(-40, N) = 1", {"N": 41}),
        ("factorial(40 - N)*rf(41 - N, N) = 40!", {"N": 41}),
        ("(N - 1000)/(N - 1000) = 1", {"N": 1000}),
        ("sum(binomial(n, k), k, 0, 50) = 2^n", {"n": 51}),
        ("m_i = m_i + KroneckerDelta(c, 1/2)", {"c": sp.Rational(1, 2)}),
    ],
)
def test_what_fails_only_far_out_is_refuted_there(text, where):
    result = sc.check(text)
    assert result.verdict == "refuted"
    assert where.items() <= at(result).items()


def test_ranges_follow_from_the_letters():
    assert sc.check("u_n = A_{n-1} C_n").assumptions.ranges == ((N, 1, None), (n, 1, N))
    assert sc.check("m_2 = m_{N-2}").assumptions.ranges == ((N, 2, None),)


def test_an_end_with_no_value_is_left_out_only_if_the_range_was_not_given():
    text = "K_i = N^2 binomial(N - 1, i - 1)^2/(4 binomial(2N, 2i - 1))"
    result = sc.check(text, c="1/2")
    assert (result.verdict, result.assumptions.left_out) == ("proved", ((i, 0), (i, N + 1)))
    assert "left out" in str(result)
    assert sc.check(f"{text}, i = 0..N", c="1/2").verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "symbolic"),
    [
        ("b_n = b_{N-n}", "c"),
        ("b_n = A_n + C_n + a^2", "a c"),
        (r"\tilde{A}_j = 2\alpha A_j", "alpha c"),
        (r"\tilde{u}_0 = 0", "alpha c"),
        ("m_0 = m_N", "c m0"),
    ],
)
def test_a_parameter_is_symbolic_when_it_is_mentioned(text, symbolic):
    assert [each.name for each in sc.check(text).assumptions.symbolic] == symbolic.split()


def test_a_plain_letter_ignores_alpha_and_a_tilde_does_not():
    assert sc.check("m_i = m_{N-i}", alpha="1/3").verdict == "proved"
    assert sc.check(r"\tilde{m}_i = \tilde{m}_{N-i}", alpha="1/3").verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "nonzero"),
    [
        ("(2c - 1) m_i/(2c - 1) = m_i", (2 * c - 1,)),
        ("a^2/Abs(a) = Abs(a)", (abs(sc.symbols.a),)),
        ("c*m_i/c = m_i", ()),
    ],
)
def test_parameters_that_annul_a_divisor_are_excluded_by_name(text, nonzero):
    assert sc.check(text).assumptions.nonzero == nonzero


def test_a_divisor_that_the_given_value_annuls_refutes():
    assert sc.check("(2c - 1) m_i/(2c - 1) = m_i", c="1/2").verdict == "refuted"


def test_what_is_out_of_reach_is_checked_on_a_stated_set():
    result = sc.check("sum((-1)^(n - k)*binomial(n, k)*(x + k)^n, k, 0, n) = n!")
    assert (result.verdict, result.certificate) == ("checked", None)
    assert (result.tested.caps, result.tested.samples) == (((n, 9),), ())
    assert sc.check("m_i = m_{N-i}, N = 1..5").verdict == "checked"


def test_a_telescoping_certificate_can_be_checked_with_sympy_alone():
    steps = sc.check("sum(binomial(n, k)^2, k, 0, n) = binomial(2n, n)").certificate
    (certificate,) = (each for step in steps for each in step.telescopes)
    G, term = (each.subs(n, 7) for each in (certificate.G, certificate.term))
    k = certificate.variable
    assert all(G.subs(k, t + 1) - G.subs(k, t) == term.subs(k, t) != 0 for t in range(1, 4))


def test_sympy_input_is_matched_by_name():
    m, k, x = sp.symbols("n k x")
    assert sc.check(sp.Eq(sp.Sum(sp.binomial(m, k) * x**k, (k, 0, m)), (1 + x) ** m)).verdict == "proved"
    assert sc.check((sp.rf(x, m + 1), 0.5 * sp.rf(x, m))).verdict == "refuted"


def test_a_result_is_a_value():
    result = sc.check("m_i = m_{N-i}")
    assert pickle.loads(pickle.dumps(result)) == result
    assert hash(result) == hash(sc.check("m_i = m_{N-i}"))
    assert result and not sc.check("1 = 2")
    assert "m_{N - i}" in result._repr_latex_()


@pytest.mark.parametrize(
    ("equation", "options", "words"),
    [
        ("m_i = m_{N+1+i}", {}, "no value of the indices"),
        ("m_i = m_{N-i}, i = 0..N+1", {}, "does not exist for N = 1"),
        ("m_{40-N} = m_{40-N}", {}, "does not exist"),
        ("m_i = 1, N odd", {"parity": "even"}, "no values meet"),
        ("m_i = 1", {"parity": "both"}, "must be 'odd' or 'even'"),
        ("m_i = 1", {"c": "5/4"}, "outside 0 < c < 1"),
        ("m_i = 1", {"c": "1/N"}, "cannot contain N"),
        ("gamma_i = 1", {"a": 0}, "infinite at a = 0"),
        (True, {}, "evaluated to True"),
        (5, {}, "must be a string"),
    ],
)
def test_bad_input_is_named(equation, options, words):
    with pytest.raises(sc.InputError, match=words):
        sc.check(equation, **options)


def test_the_time_limit_stops_the_search_also_in_a_thread(run):
    status, out, _ = run("check", ENDLESS, "--limit", "seconds=1")
    assert status == 3 and out.startswith("undecided") and "--limit seconds=" in " ".join(out.split())

    def limited(text):
        with sc.limits(seconds=1 if text == ENDLESS else 60):
            return sc.check(text).verdict

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(limited, [ENDLESS, "n = n"])) == ["undecided", "proved"]


def test_the_command_reports_in_every_format(run):
    status, out, _ = run("check", EQUATION_60, "--parity", "even")
    assert status == 1 and "right side is -1 times the left" in out
    data = json.loads(run("check", EQUATION_60, "--parity", "even", "--format", "json").out)
    assert (data["verdict"], data["counterexample"]["factor"]) == ("refuted", "-1")
    text = "sum(binomial(n, k), k, 0, n) = 2^n"
    data = json.loads(run("check", text, "--format", "json").out)
    assert data["counterexample"] is None and data["certificate"][-1]["recurrence"] == ["2"]
    assert "D(n) = 2*D(n - 1)" in run("check", text, "--steps").out
    assert r"\binom{n}{k}" in run("check", text, "--steps", "--format", "latex").out
    assert run("check", text, "--format", "csv").out.splitlines()[1].startswith("proved,")
    assert run("check").status == 2


@pytest.mark.parametrize(
    ("text", "at"),
    [
        ("Mod(2*Mod(n, 3), 5) = Mod(2*Mod(n, 3)^2, 5)", 2),
        ("Mod((10*n + 10)^2, 6) = 0", 0),
        ("Abs(prod(0, k, 1, n)) = 0", 0),
        ("rf(n - 50, -1)*(n - 51) = 1", 51),
        ("gamma(50 - n) - gamma(50 - n) = 0", 50),
        ("0*sum((50 - k)!, k, 0, n) = 0", 51),
        ("KroneckerDelta(N, 0) = 0, N = 0, 1, ...", 0),
        ("Abs(j) = j, j = -1..3", -1),
        ("Abs(N) = N, N = -1..1", -1),
        ("floor(2^N/6) = 2^N/6", 0),
        ("sin(pi*2^N/6) = 0", 0),
        ("Abs(binomial(2*n, 2*n - 3)) = -binomial(2*n, 2*n - 3)", 2),
        ("KroneckerDelta(rf(1/2, n), 1) = 0", 0),
        ("Abs(N^2000 - 3*N^7 + 1) = 1", 2),
        ("KroneckerDelta(6/(2*N + 1), 2) = 0", 1),
        ("Piecewise((1, 6/(2*N + 1) = 2), (0, True)) = 0", 1),
    ],
)
def test_what_sympy_would_evaluate_away_still_refutes(text, at):
    assert [value for _, value in sc.check(text).counterexample.at] == [at]


@pytest.mark.parametrize(
    "text",
    [
        "Mod(2*Mod(n, 3), 5) = 2*Mod(n, 3)",
        "binomial(-1, m) = (-1)^m",
        "Abs((-2)^m) = 2^m",
        "sum(1/n, k, 1, n) = 1 - KroneckerDelta(n, 0), n = 0, 1, ...",
        "binomial(n + 1, 1000) = binomial(n, 999) + binomial(n, 1000)",
    ],
)
def test_what_sympy_would_spoil_is_still_proved(text):
    assert sc.check(text).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("m_j = m_{floor(N/2)}, j = 0..N", "j is floor"),
        ("m_0 = m_N, N = 0, 1, ...", "a chain has N >= 1"),
        ("m_{N+1} - m_{N+1} = 0", "does not exist"),
    ],
)
def test_a_range_is_refused_rather_than_narrowed(text, words):
    with pytest.raises(sc.InputError, match=words):
        sc.check(text)


def test_the_assumptions_on_a_callers_symbols_are_kept_or_refused():
    size, x = sp.Symbol("n", integer=True, positive=True), sp.Symbol("x", negative=True)
    k = sp.Symbol("k", integer=True)
    assert sc.check((sp.Sum((-1) ** k * sp.binomial(size, k), (k, 0, size)), 0)).verdict == "proved"
    assert sc.check((sp.sqrt(x**2 - 2 * x + 1), 1 - x)).verdict == "proved"
    with pytest.raises(sc.InputError, match="may be assumed"):
        sc.check((sp.Symbol("n", even=True), 0))


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (r"\sum_{k=0}^n (-1)^k \binom{n}{k} = 0, \quad n > 0", "proved"),
        (r"\sum_{k=0}^n (-1)^k \binom{n}{k} = 0, \quad n \ge 0", "refuted"),
        ("u_n = A_{n-1} C_n, n >= 1", "proved"),
        ("m_j = m_{j+1}, N = 2j + 1", "proved"),
        ("m_j = m_{j+1}, N = 2j", "refuted"),
        ("m_i = 1, N = 1", "checked"),
        ("m_i = 1, N = 2", "refuted"),
        (r"\lceil N/2 \rceil m_i = (N - j) m_i", "proved"),
        (
            "Mod(Max(floor(N/2), Min(n - 3, 2*n + N - 3)), 4) = Mod(Max(floor(N/2), Min(2*n + N, n) - 3), 4)",
            "proved",
        ),
    ],
)
def test_the_usual_ways_to_state_a_range_are_understood(text, verdict):
    assert sc.check(text).verdict == verdict


def test_the_exponential_function_is_not_taken_for_a_power_of_a_letter():
    assert sc.check(r"e^{i\pi} = -1").verdict == "proved"


def test_a_rational_wall_is_proved_through_a_symbolic_one_but_keeps_its_own_divisors():
    assert sc.check("K_i = K_{N+1-i}", a="1/4").verdict == "proved"
    assert sc.check("m_{4a} = m_1", a="1/4", c="1/2", parity="odd").verdict == "proved"
    assert sc.check("m_i (N - 48c)/(N - 48c) = m_i", a="1/2", c="2/3").counterexample.at[0] == (N, 32)


def test_a_rational_wall_may_divide_the_terms_of_a_sum():
    assert sc.check("sum(m_i/a, i, 0, N) = sum(m_{N-i}/a, i, 0, N)", a="1/4").verdict == "proved"


def test_the_cases_of_an_inner_sum_stay_inside_it():
    double = "sum(i*sum(Piecewise((1, k <= i), (0, True)), k, 0, n), i, 0, n)"
    assert sc.check(f"{double} = n(n+1)(n+2)/3").verdict == "proved"
    wrong = sc.check(f"{double} = n(n+1)^2/2, k = 0..0").counterexample
    assert (wrong.left, wrong.right) == (8, 9)
    assert sc.derive(double).expression.subs(sc.symbols.n, 50) == sum(i * (i + 1) for i in range(51))


@pytest.mark.parametrize(
    ("left", "value", "backwards"),
    [
        ("floor(sum(k, k, 5, 1))", 0, -9),
        ("max(sum(k, k, 5, 1), -3)", 0, -3),
        ("floor(prod(k, k, 5, 1))", 1, 0),
        ("Piecewise((1, sum(k, k, 5, 1) < 0), (0, True))", 0, 1),
    ],
)
def test_an_empty_range_is_empty_inside_a_function_too(left, value, backwards):
    assert sc.check(f"{left} = {value}").verdict == "proved"
    assert sc.check(f"{left} = {backwards}").verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "at"),
    [
        ("sum(k/k, k, 0, 5) = 6", []),
        ("sum(k, k, 0, 0)/sum(k, k, 0, 0) = 1", []),
        ("prod(lambda_k, k, 0, 1)/prod(lambda_k, k, 0, 1) = 1", [1]),
        ("(n-50)^(n-51) - (n-50)^(n-51) = 0", [50]),
        (r"{}_2F_1(-n, -50; -50; 1)_{k \le n} = KroneckerDelta(n, 0)", [51]),
        (r"0*{}_2F_1(-n, 1; -50; 1)_{k \le n} = 0", [51]),
        ("0*Piecewise((1, n < 50)) = 0", [50]),
        ("0*(50-n)! + Piecewise(((50-n)!, n < 0), (0, True)) = 0", [51]),
        ("0*sum((50-k)!, k, 0, n) + sum((50-k)!, k, 49, 50) = 2", [51]),
        ("sum(k + (50-k)! - (50-k)!, k, 0, n) + sum((50-k)!, k, 49, 50) = n(n+1)/2 + 2", [51]),
        ("Piecewise((0*(50-n)!, n > 3), (0, True)) = Piecewise(((50-n)! - 50!, n = 0), (0, True))", [51]),
        ("0*Piecewise(((50-n)!, n > 3), (0, True)) = Piecewise(((50-n)! - 50!, n = 0), (0, True))", [51]),
        ("Piecewise((1, n < 3), (1, (50-n)! > 0), (1, True)) = 1", [51]),
        (r"((50-n)! - (50-n)! + 1) x (x+1) \dots (x+n-1) = (x)_n", [51]),
    ],
)
def test_a_cancelled_sum_power_series_or_case_must_have_a_value(text, at):
    found = sc.check(text).counterexample
    assert found.reason and [value for _, value in found.at[:1]] == at


def test_a_number_that_may_be_zero_is_not_cancelled():
    assert sc.check("(cos(1)^2 + sin(1)^2 - 1)/(cos(1)^2 + sin(1)^2 - 1) = 1").verdict == "undecided"
    assert sc.check("cos(1)/cos(1) = 1").verdict == "proved"


def test_each_case_of_a_divisor_is_named():
    result = sc.check("0/Piecewise((x - 1, n < 50), (x - 2, True)) = 0")
    assert set(map(str, result.assumptions.nonzero)) == {"x - 1", "x - 2"}


def test_the_sign_of_a_sum_is_not_carried_from_one_parity_to_the_other():
    term = "Piecewise((1, k = 0), (-rf(j - 20, 20)*KroneckerDelta(A_{2j}, 0), True))"
    total = f"sum({term}, k, 0, 1)"
    assert sc.check(f"Abs({total}) = {total}, N >= 2", c="1/2").counterexample.at == ((N, 42),)


@pytest.mark.parametrize(
    "text",
    [
        "Abs(x) + sum(2^x, x, 0, n) = x + 2^(n + 1) - 1",
        "Abs(y) + sum(sum(1, k, 1, y), y, 0, 2) = y + 3",
        "sum(Abs(c), c, 0, 2)*(c^2 + 1)^n = 3*(c^2 + 1)^n + 1",
    ],
)
def test_the_variable_of_a_sum_says_nothing_of_a_free_letter_of_its_name(text):
    result = sc.check(text)
    assert result.verdict == "refuted"
    assert len(result.assumptions.symbolic) == 1 and not result.assumptions.admissible


def test_a_parameters_value_is_not_sought_among_the_terms_of_a_sum():
    assert proved(trees.claim("sum(y^2, y, 1, 2) = 2c", c="y^2")) is None


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("sum(1/(m_0 - m_1), k, 2, N) = sum(1/(m_0 - m_1), i, 2, N)", {}),
        ("sum(sum(c/c, k, 1, c), c, 0, n) = n(n+1)/2", {}),
        ("sum(1/c, k, 1, 0) = 0", {"c": 0}),
        ("sum(m_2, k, 1, N) = N*m_2", {}),
        ("Piecewise((0, n = 5), (1, 1/(n - 5)^2 > 0)) = 1 - KroneckerDelta(n, 5)", {}),
        ("Piecewise((0, n > 5), (1, (5 - n)! > 0)) = Piecewise((0, n > 5), (1, True))", {}),
        ("Piecewise((1, n = 0), (1, 1/n > 0)) = 1, n >= 0", {}),
    ],
)
def test_what_is_not_reached_need_not_have_a_value(text, options):
    assert sc.check(text, **options).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("Piecewise((1, x > 0), (1, x < 0)) = 1", {"x": 0}),
        ("0*Piecewise((1, x > 41), (2, x < 41)) = 0", {"x": 41}),
        ("Piecewise((1, x > n), (1, x < n)) = 1", {"n": 1, "x": 1}),
        ("Piecewise((1, x <= 41)) = 1", {"x": 41 + sp.Rational(1, 101)}),
    ],
)
def test_a_parameter_value_with_no_case_refutes(text, where):
    result = sc.check(text)
    assert at(result) == where and "no case" in result.counterexample.reason


def test_a_value_that_annuls_a_divisor_needs_no_case():
    assert sc.check("Piecewise((1, x > 0), (-1, x < 0)) = Abs(x)/x").verdict == "checked"


@pytest.mark.parametrize(
    "text",
    [
        r"{}_2F_1(0, 1; 5; 1)_{k \le 50 - n} = 1",
        r"{}_1F_0(1; ; 1)_{k \le 50 - n} = max(51 - n, 0)",
    ],
)
def test_a_series_with_a_negative_end_has_no_value(text):
    assert "ends before its first term" in sc.check(text).counterexample.reason


@pytest.mark.parametrize(
    "text", ["{}_2F_1(-n, 1; 5; 1) = 0, n = -3..-1", r"\sum_{s=-1}^{0} {}_2F_1(-s, 1; 5; 1) = 1"]
)
def test_a_series_that_does_not_end_is_refused_and_not_refuted(text):
    with pytest.raises(sc.InputError, match="infinite series are not read"):
        sc.check(text)


def test_a_cancelled_run_of_letters_must_exist():
    with pytest.raises(sc.InputError, match="does not exist for N = 41"):
        sc.check(r"u_1 \dots u_i - u_1 \dots u_i = 0, i = 0..max(N, 2N - 40)")


@pytest.mark.parametrize("index", ["n/2", "c", "Piecewise((1, n < 50), (1/2, True))"])
def test_a_momentum_between_revivals_is_refused(index):
    with pytest.raises(sc.InputError, match="the index of tau is an integer"):
        sc.check(f"p_1(tau_{{{index}}}) = 0, N >= 2")


def test_a_momentum_at_another_time_is_not_read_as_a_polynomial():
    assert sc.check("P_0(tau_1/2) = 1").verdict == "refuted"  # the polynomial P_0 is 1


def test_a_factor_with_a_pole_in_the_range_is_not_reported():
    assert sc.check("(n - 50)*2^n*n! = 2^n*n!").counterexample.factor is None
    found = sc.check("(n + 50)*2^n*n! = 2^n*n!").counterexample
    assert (found.factor, found.factor_verdict) == (1 / (n + 50), "proved")


def test_a_fractional_end_is_not_taken_for_a_redundant_one():
    assert sc.check("KroneckerDelta(2*i, n + 1) = 0, n = 2*i - 1..100, i = 0..n/2").verdict == "proved"


def test_a_sum_with_cases_can_stand_in_a_maximum():
    total = "sum(Piecewise((-2*k, k <= -3), (n + 1, True)) + n, k, 0, -17)"
    assert sc.check(f"max(0, {total}) = 0").verdict == "proved"


_A, _B = sp.symbols("A B", commutative=False)
_K, _X = sp.Symbol("k", integer=True), sp.IndexedBase("X")


@pytest.mark.parametrize(
    ("equation", "given", "words"),
    [
        ((_A * _B, _B * _A), {}, "real number"),
        ((sp.Sum(_X[_K], (_K, 0, 3)), 4 * _X[_K]), {}, "real number"),
        ((sp.Symbol("z", imaginary=True), 0), {}, "real number"),
        ((sp.Piecewise((1, sp.Symbol("x")), (0, True)), 1), {}, "must be a comparison"),
        ("p_0(tau_l) = 1", {"c": sp.Symbol("c", integer=True)}, "real parameter"),
        ("a = N - j", {"a": "j"}, "cannot contain j"),
        ("sum(m_1, N, 1, 3) = 3 m_1", {}, "one N"),
        ("sum(sum(1, k, 1, j), N, 1, 3) = 3*floor(N/2)", {"family": "para-racah"}, "one N"),
        ("sum(j, N, 1, 3) = 3*j*m_0", {}, "one N"),
        ("sum(m_i, c, 1, 2) = 2*m_i", {}, "one c"),
        ("prod(sum(F_k, k, 0, 1), a, 1, 1) = F_0 + F_1", {}, "one a"),
        ("sum(~m_i, alpha, 0, 1) = 2*~m_i", {}, "one alpha"),
        ("sum(tau_1, omega, 1, 2) = 2*tau_1", {}, "one omega"),
        ("sum(c, y, 0, n) = (n + 1)*c", {"c": "y"}, "cannot contain y"),
        ("sum(m_i, y, 0, 1) = 2*m_i", {"c": "y"}, "cannot contain y"),
        ("c = l", {"c": "l"}, "cannot contain l"),
        ("c = 1/2", {"c": "a", "a": "1/2"}, "cannot also be a symbol"),
        (
            "Piecewise((1, sum(Piecewise((1, k < 2), (0, True)), k, 0, n) > 2), (0, True)) = 0",
            {},
            "cannot hold",
        ),
    ],
)
def test_a_symbol_that_would_change_its_meaning_is_refused(equation, given, words):
    with pytest.raises(sc.InputError, match=words):
        sc.check(equation, **given)
