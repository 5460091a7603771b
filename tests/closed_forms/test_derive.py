import json
import pickle
import shutil
import subprocess
from fractions import Fraction
from math import comb

import pytest
import sympy as sp
from sympy import binomial, factorial

import symcradle as sc
from symcradle import symbols
from symcradle.closed_forms import entry
from symcradle.closed_forms.guesses import Guesser
from symcradle.symbols import N, a, c, i, j, n


def value(expression, size, **others):
    point = {N: size, j: size // 2} | {getattr(symbols, name): sp.S(v) for name, v in others.items()}
    return expression.subs(point, simultaneous=True).doit()


def test_the_masses_at_one_half_are_binomials_for_both_parities():
    result = sc.derive("m_i/m_0", c="1/2")
    assert result.verdict == "proved"
    assert [(form.parity, form.expression) for form in result.results] == [
        (parity, binomial(N, i) ** 2 / binomial(2 * N, 2 * i)) for parity in ("odd", "even")
    ]
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_total_mass_is_a_product():
    result = sc.derive("sum(m_i, i, 0, N)")
    assert result.verdict == "proved" and not result.expression.has(sp.Sum, sp.Product)
    for size in (1, 2, 14, 15):
        assert value(result.expression, size, c="2/7") == sum(sc.cradle(size, c="2/7").masses)


def test_the_series_sums_at_c_equal_to_one(run):
    status, out, _ = run("derive", "m_i/m_0", "--a", "a", "--c", "1", "--format", "json")
    data = json.loads(out)
    assert (status, data["verdict"]) == (0, "proved")
    for record, size in zip(data["results"], (13, 12), strict=True):
        formula = sp.sympify(record["expression"], {"N": N, "j": j, "i": i, "a": a})
        assert not formula.has(sp.Sum)
        found = tuple(value(formula, size, i=k, a="3/5") for k in range(size + 1))
        assert found == sc.cradle(size, a="3/5", c=1).masses


def test_a_series_that_does_not_sum_is_kept_and_named():
    result = sc.derive("K_i/m_i, i = 1..N", a="a", parity="even")
    chain = sc.cradle(6, a="1/4", c="2/3")
    assert value(result.expression, 6, i=2, a="1/4", c="2/3") == chain.springs[2] / chain.masses[2]
    assert "F_{i - 1}" in str(result) and "F_i = Sum(" in str(result)


def at(expression, **point):
    values = {s: sp.S(point[s.name]) for s in expression.free_symbols if s.name in point}
    return expression.xreplace(values).doit()


m, r, x, y, b = sp.symbols("m r x y b")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum(k^2, k, 0, n)", n * (n + 1) * (2 * n + 1) / 6),
        ("sum(k*k!, k, 0, n)", factorial(n + 1) - 1),
        ("sum(binomial(n, k)/(k + 1), k, 0, n)", (2 ** (n + 1) - 1) / (n + 1)),
        ("sum(binomial(n, k)*x^k*y^(n - k), k, 0, n)", (symbols.x + y) ** n),
        ("sum(binomial(m, k)*binomial(n, r - k), k, 0, r)", binomial(m + n, r)),
        ("sum(rf(-n, k)*rf(b, k)/(rf(c, k)*k!), k, 0, n)", sp.rf(c - b, n) / sp.rf(c, n)),
        ("sum((-1)^k*binomial(2n, k)^3, k, 0, 2n)", (-1) ** n * factorial(3 * n) / factorial(n) ** 3),
        ("sum((-1)^k*binomial(n, k), k, 0, n)", sp.Piecewise((1, sp.Eq(n, 0)), (0, True))),
        ("prod(4k - 2, k, 1, n)/n!", binomial(2 * n, n)),
    ],
)
def test_classical_sums_come_out_in_their_usual_form(text, expected):
    result = sc.derive(text)
    assert (result.verdict, result.expression.rewrite(sp.rf)) == ("proved", expected)


FIBONACCI = {"let": "F_0 = 0, F_1 = 1, F_{n+1} = F_n + F_{n-1}"}
USUAL_FORMS = [
    ("sum(k*binomial(n, k), k, 0, n)", {}, "2**(n - 1)*n"),
    ("sum(binomial(n, k)*(1 + 2^k), k, 0, n)", {}, "2**n + 3**n"),
    ("sum(binomial(n, k)*(-x)^k, k, 0, n)", {}, "(1 - x)**n"),
    ("sum(binomial(2n, k), k, 0, n)", {}, "4**n/2 + binomial(2*n, n)/2"),
    ("sum(binomial(n, k)*binomial(k, m), k, 0, n)", {}, "2**(-m + n)*binomial(n, m)"),
    ("sum(binomial(k, m)*binomial(n - k, r), k, 0, n)", {}, "binomial(n + 1, m + r + 1)"),
    ("sum(binomial(n, 2k), k, 0, n)", {}, "Piecewise((1, Eq(n, 0)), (2**(n - 1), True))"),
    ("sum((-1)^k*k*binomial(n, k), k, 0, n)", {}, "Piecewise((-1, Eq(n, 1)), (0, True))"),
    ("sum(binomial(n, k), k, 0, n), n <= 4", {}, "2**n"),
    ("sum(k, k, m, n)", {}, "Piecewise(((m + n)*(-m + n + 1)/2, m <= n), (0, True))"),
    ("2F1(a, -n; 1 + a + n; -1)", {}, "rf(a + 1, n)/rf(a/2 + 1, n)"),
    ("binomial(n, k) + binomial(n, k + 1)", {}, "binomial(n + 1, k + 1)"),
    ("prod(2^k*k, k, 1, n)", {}, "2**(n*(n + 1)/2)*factorial(n)"),
    (r"\sum_{k=0}^n {n \brack k}_q^2 q^{k^2}", {}, "qbinomial(2*n, n, q)"),
    (r"\sum_{k=0}^n q^{3k(k-1)/2} {n \brack k}_{q^3} z^k", {}, "qrf(-z, q**3, n)"),
    ("(a; q^2)_n (a q; q^2)_n", {}, "qrf(a, q, 2*n)"),
    ("sum(F_k, k, 0, n)", FIBONACCI, "F_{n + 2} - 1"),
    ("T_n", {"let": "T_0 = 0, T_{n+1} = 2 T_n + 1"}, "2**n - 1"),
    ("sum(m_i, i, 0, N)", {"c": "1/2"}, "4**N/binomial(2*N, N)"),
]


@pytest.mark.parametrize(("text", "options", "form"), USUAL_FORMS)
def test_a_form_is_short_and_read_off_a_theorem(text, options, form):
    result = sc.derive(text, **options)
    assert (str(result.expression), result.verdict, result.replayed, result.assumes) == (
        form,
        "proved",
        True,
        (),
    )
    assert result and all(each.theorem for each in result.results)


@pytest.mark.parametrize("first", [5, 12])
def test_a_sum_whose_first_values_are_zero_has_its_form(first):
    formula = sc.derive(f"sum(binomial(n, k)*binomial(k, {first}), k, 0, n)").expression
    assert all(formula.subs(n, t) * 2**first == comb(t, first) * 2**t for t in range(20))


def test_a_form_that_changes_a_little_way_out_has_two_branches():
    formula = sc.derive("sum(min(k - 13, n - k), k, 0, n)").expression
    assert all(formula.subs(n, t) == sum(min(k - 13, t - k) for k in range(t + 1)) for t in range(20))


def test_a_long_series_of_numbers_is_added_up():
    term = total = Fraction(1)
    for k in range(900):
        term *= Fraction((10 + k) * (k - 900) * 99 * 2, (21 + 2 * k) * (k + 1) * 100)
        total += term
    result = sc.derive("2F1(10, -900; 10.5; 0.99)")
    assert (result.verdict, result.expression) == ("proved", total)


def test_a_term_that_is_zero_at_all_small_points_is_not_lost():
    formula = sc.derive("sum(binomial(n, k), k, 0, n) + KroneckerDelta(n, 40)").expression
    assert [formula.subs(n, t) - 2**t for t in (39, 40, 41)] == [0, 1, 0]


@pytest.mark.parametrize(("text", "tends"), [("sum(k, k, 0, n)", None), ("(1 + x)^n", "x->0")])
def test_a_planted_guess_is_never_returned(monkeypatch, text, tends):
    def planted(guesser, *_, **__):
        index = guesser.statement.symbols["n"]
        return (1 if tends else index * (index + 1) / 2) + binomial(index, 30)

    monkeypatch.setattr(Guesser, "covered", planted)
    monkeypatch.setattr(entry, "within_limits", lambda search, *given: (list(search(*given))[-1], None))
    result = sc.derive(text, tends=tends)
    assert (result.expression, bool(result), result.replayed) == (None, False, False)


def test_json_says_what_was_replayed_and_assumed(run):
    data = json.loads(run("derive", "sum(1/k, k, 1, n)", "--format", "json").out)
    recurrence = data["results"][0]["recurrence"]
    assert (data["replayed"], data["assumes"]) == (False, [])
    assert (recurrence["replayed"], recurrence["assumes"]) == (True, [])


def test_a_sum_that_depends_on_a_parity_has_two_branches():
    formula = sc.derive("sum((-1)^k*binomial(n, k)^2, k, 0, n)").expression
    assert all(
        formula.subs(n, t) == sum((-1) ** k * comb(t, k) ** 2 for k in range(t + 1)) for t in range(15)
    )


def test_the_deformation_comes_out_as_cases():
    formula = sc.derive(r"\tilde{m}_i/m_i", parity="even").expression
    assert [value(formula, 4, i=k, alpha="1/3") for k in range(5)] == sp.S("[1, 1, 3/4, 1/2, 1/2]")


def test_a_fitted_form_is_only_checked():
    result = sc.derive("sum((-1)^k*binomial(n, k)*k^n, k, 0, n)")
    assert (result.verdict, result.expression) == ("checked", (-1) ** n * factorial(n))
    assert "n <= 9" in str(result)


def test_the_sum_that_the_paper_leaves_open_is_recognised():
    result = sc.derive("sum(w_{2s}/lambda_{2s}, s, 0, j)", a="a", parity="even")
    wall = sc.cradle(6, a="1/4", c="2/3").springs[0]
    assert (result.verdict, value(result.expression, 6, a="1/4", c="2/3")) == ("proved", 1 / (2 * wall))


def test_without_a_closed_form_there_is_a_recurrence(run):
    result = sc.derive("sum(1/k, k, 1, n)")
    recurrence = result.results[0].recurrence
    assert (result.verdict, result.expression) == ("undecided", None)
    assert (recurrence.coefficients, recurrence.right) == ((-1, 1), 1 / (n + 1))
    status, out, _ = run("derive", "sum(binomial(n, k)^3, k, 0, n)")
    assert status == 3 and "no closed form" in out and "(n + 2)^2*S(n + 2)" in out


@pytest.mark.skipif(not shutil.which("maxima"), reason="Maxima is not installed")
@pytest.mark.parametrize(
    "term", ["binomial(n,k)^3", "binomial(n,k)^2*binomial(n+k,k)^2", "binomial(n,k)*binomial(2*k,k)"]
)
def test_recurrences_agree_with_maxima(term, tmp_path):
    out = tmp_path / "out.txt"
    script = f'load(zeilberger)$ linel: 9999$ stringout("{out}", Zeilberger({term}, k, n)[1][2])$'
    subprocess.run(["maxima", "--very-quiet", f"--batch-string={script}"], capture_output=True, timeout=120)
    if not out.exists():
        pytest.skip("Maxima has no Zeilberger package")
    theirs = sp.sympify(out.read_text().strip().rstrip(";"), {"n": n})
    ours = sc.derive(f"sum({term}, k, 0, n)").results[0].recurrence.coefficients
    assert len({sp.cancel(p / q) for p, q in zip(ours, theirs, strict=True)}) == 1


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("m_i", {"c": 1}, "--as 'c->1'"),
        ("m_i", {"c": 0}, "--as 'c->0'"),
        ("gamma_i", {"a": 0}, "--as 'a->0'"),
        ("m_i", {"tends": "c->2"}, "cannot tend to 2"),
        ("m_i", {"tends": "c"}, "must be written like"),
        ("m_i", {"tends": "c->1", "c": "1/2"}, "both be set"),
        ("m_i/(N - 2i)", {}, "divides by zero at N = 2, i = 1"),
        ("m_i = 1", {}, "an expression is needed"),
    ],
)
def test_bad_input_is_named(text, options, words):
    with pytest.raises(sc.InputError, match=words):
        sc.derive(text, **options)


def test_steps_and_limits_on_the_command_line(run):
    text = "sum(binomial(n, k), k, 0, n)"
    assert "By induction" in run("derive", text, "--steps").out
    assert "2^{n}" in run("derive", text, "--steps", "--format", "latex").out
    assert r"\lim_{c \to 0}" in run("derive", "m_i", "--as", "c->0", "--format", "latex", "--steps").out
    endless = "sum(sum(sum((k + r + s)^n, k, 0, 3000), r, 0, 3000), s, 0, 3000)"
    status, out, _ = run("derive", endless, "--limit", "seconds=1")
    assert status == 3 and "seconds = 1" in " ".join(out.split())


def test_the_masses_for_a_rational_wall_and_any_c_are_those_of_the_chain():
    result = sc.derive("m_i/m_0", a="1/4", parity="odd")
    at = {N: 5, j: 2, c: sp.Rational(2, 3)}
    masses = tuple(result.expression.subs(at | {i: index}).doit() for index in range(6))
    assert result.verdict == "proved" and masses == sc.cradle(5, a="1/4", c="2/3").masses


def test_unfolding_a_letter_leaves_the_index_of_an_inner_sum_bound():
    (form,) = sc.derive("sum(i*sum(~A_{k+i}, k, 0, 1), i, 0, 1), N >= 2", parity="odd", c="1/2").results
    assert {each.name for each in form.unfolded.free_symbols} == {"N", "j", "alpha"}


def test_a_recurrence_names_the_parameters_that_it_excludes():
    result = sc.derive("sum(1/(k + x), k, 0, n)")
    assert result.results[0].recurrence
    assert "Product(k + x, (k, 0, n + 1))" in map(str, result.assumptions.nonzero)


@pytest.mark.parametrize("extra", ["(n - 50)/(n - 50)", "(50 - n)! - (50 - n)!"])
def test_no_recurrence_runs_through_a_point_without_a_value(extra):
    assert sc.derive(f"sum(1/k, k, 1, n) + {extra}").results[0].recurrence is None


@pytest.mark.parametrize(("last", "count"), [("N", 6), ("j", 3)])
def test_a_sum_over_j_does_not_capture_the_j_of_a_letter(run, last, count):
    out = run("derive", f"sum(b_j, j, 0, {last})", "--c", "1/2", "--parity", "odd", "--format", "json").out
    shown = sp.sympify(json.loads(out)["results"][0]["unfolded"], {"N": sp.Symbol("N")})
    formula = sc.formula("b", parity="odd", c="1/2")
    assert at(shown, N=5, j=2) == sum(at(formula, N=5, j=2, n=n) for n in range(count))


def test_a_value_that_is_put_in_does_not_lose_an_integer_part():
    (form,) = sc.derive("floor(2^N*c)", c="1/6").results
    assert at(form.unfolded, N=5) == 5


def test_the_number_one_is_not_written_as_the_series_that_is_one_without_walls():
    assert "F_" not in str(sc.derive("P_1(-x^2)", c="1/2", parity="odd"))


def test_a_row_of_csv_says_where_its_form_holds(run):
    odd, even = run("derive", "K_{i+1}/K_i", "--format", "csv").out.splitlines()[1:]
    assert "1 <= i <= N; N odd;" in odd
    assert "1 <= i <= N; N even;" in even
    assert "x - 1 != 0" in run("derive", "sum(x^k, k, 0, n)", "--format", "csv").out
