"""Limits in a parameter, and the values that they exclude."""

import pytest
import sympy as sp
from sympy import oo

import symcradle as sc
from symcradle.symbols import a, c


def at(expression, **point):
    values = {s: sp.S(point[s.name]) for s in expression.free_symbols if s.name in point}
    return expression.xreplace(values).doit()


def value(expression, size, **others):
    return at(expression, N=size, j=size // 2, **others)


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
        ("a/(4*lambda_0 + 2*c - 1)", "a->0", {}, {"c": "1/2"}),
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


def test_each_step_of_a_limit_has_a_value_on_all_of_its_case():
    (form,) = sc.derive("rf(a, n + 1)/a*binomial(n, i)*(n - i)/(i + 1)", tends="a->0").results
    (limit,) = (limit for case, limit in form.limits if all(at(each, n=2, i=2) for each in case))
    assert all(at(each.args[0], n=2, i=2) >= 0 for each in limit.atoms(sp.factorial))


@pytest.mark.parametrize(
    ("text", "tends", "size", "expected"),
    [
        ("m_i/m_0", "c->0", 5, [1, 0, 0, 0, 0, 1]),
        ("m_i/m_0", "c->1", 4, [1, 2, oo, 2, 1]),
        ("m_i/m_0", "c->1", 5, [1, sp.Rational(9, 5), oo, oo, sp.Rational(9, 5), 1]),
        ("-K_i/c^2", r"c \to 0", 3, [0, -oo, sp.Rational(-1, 2), -oo, 0]),
        ("(1 - c)*sum(m_i, i, 0, N)", "c->1", 6, [3]),
    ],
)
def test_limits_at_the_ends_of_c(text, tends, size, expected):
    result = sc.derive(text, tends=tends, parity="odd" if size % 2 else "even")
    assert result.verdict == "proved"
    assert [value(result.expression, size, i=k) for k in range(len(expected))] == expected


def test_the_wall_spring_vanishes_like_the_square_of_a():
    formula = sc.derive("K_0/a^2", tends="a->0", parity="odd").expression
    assert value(formula, 7, c="1/3") == sum(sc.cradle(7, c="1/3").masses) / 2


def test_a_limit_that_depends_on_the_side_is_not_given():
    assert sc.derive("m_N/a", tends="a->0", parity="odd").expression is None
    assert sc.derive("omega_0/a", tends="a->0", parity="odd").expression is None


def test_a_jump_at_the_limit_is_not_taken_for_the_limit():
    assert sc.derive("m_0*floor(c)", tends="c->1", parity="odd").expression == 0
    assert sc.derive("Piecewise((1, c > 0), (5, True))", tends="c->0", assume="c > 0").expression == 1


@pytest.mark.parametrize("text", ["a/(a + c - 1/2)", "a^2/(a*(c - 1/2) + a^2)"])
def test_a_limit_names_the_parameter_value_for_which_it_is_another(text):
    result = sc.derive(text, tends="a->0")
    assert result.verdict == "proved"
    assert 0 in [each.subs(sp.Symbol("c"), sp.Rational(1, 2)) for each in result.assumptions.nonzero]


def test_a_power_of_zero_is_not_taken_for_continuous_in_its_exponent():
    assert sc.derive("n^(a^2)", tends="a->0").expression is None


def test_a_divisor_that_does_not_move_is_named_too():
    assert "4*lambda_1 - 1" in map(str, sc.derive("a/(4*lambda_1 - 1)", tends="a->0").assumptions.nonzero)


@pytest.mark.parametrize("x", [0, -1, -3])
def test_a_limit_excludes_the_zeros_of_a_leading_pochhammer_symbol(x):
    result = sc.derive("a^2/(a*rf(a + x, n) + a*rf(a + x, n + 1))", tends="a->0")
    assert result.expression == 0 and excludes(result, x=x, n=2)


@pytest.mark.parametrize(
    ("text", "tends", "limit"),
    [
        ("(1 - q^n)/(1 - q)", "q->1", "n"),
        ("sum(k*q^k, k, 0, n)", "q->1", "n*(n + 1)/2"),
        ("((1 + x)^n - 1)/x", "x->0", "n"),
        ("(c - 1/2)^2/a^2", "a->0", "Piecewise((0, Eq(c, 1/2)), (oo, True))"),
    ],
)
def test_a_limit_is_the_statement_of_its_theorem(text, tends, limit, tmp_path):
    result = sc.derive(text, tends=tends, out=tmp_path / "proof.json")
    assert (str(result.expression), result.verdict, result.replayed) == (limit, "proved", True)
    assert "Limit(" in result.results[0].theorem.statement[0]
    assert sc.replay(tmp_path / "proof.json").verdict == "proved"
