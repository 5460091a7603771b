"""What ``derive`` says without the checker: limits, recurrences, excluded values and steps."""

import json

import pytest
import sympy as sp

import symcradle as sc
from symcradle.closed_forms import derivation
from symcradle.closed_forms.closed_forms import ClosedForms
from symcradle.closed_forms.results import Form
from symcradle.identities import results
from symcradle.symbols import a, c
from tests import trees


def at(expression, **point):
    values = {s: sp.S(point[s.name]) for s in expression.free_symbols if s.name in point}
    return expression.xreplace(values).doit()


def excludes(result, **point):
    return any(at(each, **point) == 0 for each in result.assumptions.nonzero)


@pytest.mark.parametrize(
    ("text", "tends"),
    [
        ("Piecewise((1, lambda_1 > 0), (0, True))", "c->0"),
        ("floor(lambda_1)", "c->1"),
        ("KroneckerDelta(lambda_1, 1)", "c->1"),
        ("n^(lambda_1)", "c->0"),
    ],
)
def test_a_jump_through_a_letter_is_not_taken_for_the_limit(text, tends):
    formula = sc.derive(text, tends=tends, parity="odd").expression
    assert formula is None or formula == int("Piecewise" in text)


@pytest.mark.parametrize(
    ("text", "tends", "options", "point"),
    [
        ("a/(4*lambda_1 - 1)", "a->0", {}, {"c": "1/2"}),
        ("(1 - c)/(lambda_1 - x)", "c->1", {}, {"x": 1}),
        ("y*gamma_0", "y->0", {"a": "y - x"}, {"x": 0}),
        ("a^2/(a*x + n)", "a->0", {}, {"x": 0, "n": 0}),
        ("a^2/(a*x + a*x*n)", "a->0", {}, {"x": 0}),
        ("1/(x/a + 1)", "a->0", {}, {"x": 0}),
        ("sum(x^k*(1 + a), k, 0, n)", "a->0", {}, {"x": 1}),
    ],
)
def test_a_limit_excludes_the_values_at_which_it_fails(text, tends, options, point):
    result = sc.derive(text, tends=tends, parity="odd", **options)
    assert result.verdict == "proved" and excludes(result, **point)
    assert "zoo" not in str(result)


def test_a_limit_whose_exceptions_cannot_be_named_is_not_given():
    assert sc.derive("a^2/(a*rf(a + x, n) + a*rf(a + x, n + 1))", tends="a->0").expression is None


@pytest.mark.parametrize(
    ("text", "tends", "bounds"),
    [
        ("m_0*(c - a)/(c + a)", "c->a", (a, 0, None)),
        ("m_0*a/(a + 1 - c)", "a->0", (c, None, 1)),
        ("m_0*(1 - c)/(a + 1 - c)", "c->1", (a, 0, 1)),
    ],
)
def test_a_limit_leaves_out_the_corners_of_the_admissible_region(text, tends, bounds):
    result = sc.derive(text, tends=tends, parity="odd")
    assert result.expression == 0 and bounds in result.assumptions.admissible


@pytest.mark.parametrize(("tends", "options"), [("y->5", {"c": "y^2"}), ("c->2", {"a": "sqrt(2)/4"})])
def test_a_limit_beyond_bounds_that_are_not_linear_is_refused(tends, options):
    with pytest.raises(sc.InputError, match="cannot tend to"):
        sc.derive("lambda_1", tends=tends, **options)


@pytest.mark.parametrize(("samples", "guess"), [((((c, sp.S.Half),),), sp.S.One), ((), sp.floor(c))])
def test_an_unproved_form_is_not_shown_before_a_limit_that_it_does_not_give(monkeypatch, samples, guess):
    checked = Form(None, guess, "checked", tested=results.Tested((), 1, samples))
    monkeypatch.setattr(ClosedForms, "best", lambda self: checked)
    *_, result = derivation.findings(trees.expression("floor(c)"), (c, sp.S.One))
    assert (result.expression, result.results[0].before_limit) == (None, None)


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


def test_each_step_of_a_limit_has_a_value_on_all_of_its_case():
    (form,) = sc.derive("rf(a, n + 1)/a*binomial(n, i)*(n - i)/(i + 1)", tends="a->0").results
    (limit,) = (limit for case, limit in form.limits if all(at(each, n=2, i=2) for each in case))
    assert all(at(each.args[0], n=2, i=2) >= 0 for each in limit.atoms(sp.factorial))


def test_a_row_of_csv_says_where_its_form_holds(run):
    odd, even = run("derive", "K_{i+1}/K_i", "--format", "csv").out.splitlines()[1:]
    assert "1 <= i <= N; N odd;" in odd
    assert "1 <= i <= N; N even;" in even
    assert "x - 1 != 0" in run("derive", "sum(x^k, k, 0, n)", "--format", "csv").out
