"""Statements in the checker's own terms: the true ones are found and replayed, and no false one is."""

import pytest

from symcradle.checker.identities import Tables, claims_of
from symcradle.checker.theorem import replay
from symcradle.checker.values import Unproved, budget
from symcradle.language.glossary import Recurrence
from symcradle.prover.certificates import find_certificate


def head(claim, where="n >= 0", **more):
    letters = {"integers": ["n"], "reals": ["a", "x"], "definitions": {}}
    return {"format": 2, "claim": claim, "where": where, **letters, **more}


def theorem(statement, known=(), **options):
    return replay(find_certificate(statement, **options), known)


def assert_only(true, false, where="n >= 0", **more):
    """The false twin is neither found, nor accepted with the proof of the true statement."""
    options = {key: more.pop(key) for key in ("recurrences", "instances") if key in more}
    certificate = find_certificate(head(true, where, **more), **options)
    assert replay(certificate).statement[0] == true
    with pytest.raises(Unproved):
        replay(certificate | {"claim": false})
    with pytest.raises(Unproved):
        theorem(head(false, where, **more), **options)


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("rf(x, n) > 0", "rf(x - 1, n) > 0"),
        ("0 <= n < n + x and x != -n", "0 < n < n + x and x != -n"),
    ],
)
def test_a_condition_is_a_claim(true, false):
    assert_only(true, false, "n >= 0 and x > 0")


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("1/(x + n)", "1/(x + n - 1)"),
        ("rf(x + n, -n)", "rf(x, -n)"),
        ("gamma(x + n)", "gamma(x - n)"),
        ("hyper([-n], [x], 1)", "hyper([-n], [-x], 1)"),
        ("0*hyper([-2], [x], 1)", "0*hyper([-2], [x - 1], 1)"),
    ],
)
def test_everywhere_means_that_no_value_gives_a_pole(true, false):
    assert_only(f"{true} == {true}", f"{false} == {false}", "n >= 0 and x > 0", everywhere=True)
    theorem(head(f"{false} == {false}", "n >= 0 and x > 0"))


def test_a_lemma_on_an_arbitrary_sequence_is_cited_for_a_given_one():
    claim, anything = "Sum(y(k + 1) - y(k), (k, 0, n)) == y(n + 1) - y({})", {"y(n)": "arbitrary"}
    assert_only(claim.format(0), claim.format(1), definitions=anything)
    lemma = theorem(head(claim.format(0), definitions=anything))
    more = {"definitions": {"y(n)": "gamma(n + x)**2"}, "cites": [lemma.head]}
    assert theorem(head(claim.format(0), **more), [lemma], instances=[{"cite": 0, "at": {}}]).cites == (
        lemma,
    )


def test_a_theorem_is_cited_at_an_instance():
    lemma = theorem(head("hyper([-n, a], [x], 1) == rf(x - a, n)/rf(x, n)"))
    claim, uses = (
        "{}*hyper([-2*n, 2*a], [x], 1) == 3*rf(x - 2*a, 2*n)/rf(x, 2*n)",
        [{"cite": 0, "at": {"n": "2*n", "a": "2*a"}}],
    )
    found = theorem(head(claim.format(3), cites=[lemma.head]), [lemma], instances=uses)
    assert '"using"' in found.certificate
    with pytest.raises(Unproved):
        theorem(head(claim.format(2), cites=[lemma.head]), [lemma], instances=uses)


NEAR = "1/10**30"
TRUE = """
    (2**(1/3))**3*n == 2*n
    (2**(n/3))**3 == 2**n
    2**(1/6)*2**(1/3) == sqrt(2)
    abs(x)**(1/3)*abs(x)**(1/6) == sqrt(abs(x))
    1/(2**(1/3) - 1) == 1 + 2**(1/3) + 2**(2/3)
    Sum(2**(k/3), (k, 0, n)) == (2**((n + 1)/3) - 1)/(2**(1/3) - 1)
    x*sqrt(5 + 2*sqrt(6)) == x*sqrt(2) + x*sqrt(3)
    (2 + sqrt(5))**(1/3) == (1 + sqrt(5))/2
    (2**(1/3) - 1)**(1/3) == (1/9)**(1/3) - (2/9)**(1/3) + (4/9)**(1/3)
    cos(pi/5) == (1 + sqrt(5))/4
    sin(pi/5) == sqrt(1 - cos(pi/5)**2)
    sin(pi/7)*sin(2*pi/7)*sin(3*pi/7) == sqrt(7)/8
    Sum(cos(2*pi*k/17), (k, 0, 16)) == 0
    16*cos(2*pi/17)+1 == sqrt(17) + sqrt(34-2*sqrt(17)) + 2*sqrt(17 + 3*sqrt(17) - sqrt(170 + 38*sqrt(17)))
    cos(x + pi/5) == cos(x)*cos(pi/5) - sin(x)*sin(pi/5)
    cos(pi*n/5)**2 + sin(pi*n/5)**2 == 1
    cos(pi*n/17)**2 + sin(pi*n/17)**2 == 1
    cos(x/5 + x/3) == cos(x/5)*cos(x/3) - sin(x/5)*sin(x/3)
    1/(1 + I()) == (1 - I())/2
    (cos(x) + I()*sin(x))**2 == cos(2*x) + I()*sin(2*x)
    abs(pi - 355/113) == 355/113 - pi
    abs(pi**2 - 10) == 10 - pi**2
    abs(gamma(1/3) - 26789385347/10**10) + abs(gamma(1/3) - 26789385348/10**10) == 1/10**10
    qbinomial(4, 2, 1) + qbinomial(5, 2, -1) + qbinomial(2, 1, sqrt(2)) == 9 + sqrt(2)
    Product(2*sin(k*pi/13), (k, 1, 12)) == 13
    hyper([-900, 10], [21/2], 1) == rf(1/2, 900)/rf(21/2, 900)
    abs(a*x**n - 1)**2 == (a*x**n - 1)**2
    Product(x + 2*k**2, (k, 1, n)) == Product(2*(r + 1)**2 + x, (r, 0, n - 1))
    Sum(floor(sqrt(k)), (k, 1, 100)) == 625
    abs(x)*hyper([-n, a], [x], 1) == abs(x)*rf(x - a, n)/rf(x, n)
    cos(sqrt(2)*pi + 2*pi) == cos(sqrt(2)*pi)
    sin(2**(n + 1)*x) == 2*sin(2**n*x)*cos(2**n*x)
    abs(cos(2)) == -cos(2)
    abs(sin(22)) == -sin(22)
    sin(2)/sin(1) == 2*cos(1)
    abs(sqrt(2) - 665857/470832) == 665857/470832 - sqrt(2)
    floor(1000*pi) + floor(-sqrt(2)) + floor(sqrt(3 + 2*sqrt(2)) - sqrt(2)) == 3140
    abs(n + sqrt(2) - 1) == n + sqrt(2) - 1
    (factorial(n)**2 - 1)/(factorial(n) + 1) == factorial(n) - 1
    (4**n - n**2)/(2**n + n) == 2**n - n
    (x**2 - factorial(n)**2)/(x - factorial(n)) == x + factorial(n)
    1/(sqrt(n + 1) + sqrt(n)) == sqrt(n + 1) - sqrt(n)
    (x**2 - 2)/(x - sqrt(2)) == x + sqrt(2)
    1/(sqrt(n + 1) - sqrt(n)) == sqrt(n + 1) + sqrt(n)
    Sum(1/k, (k, 1, n + 1))/Sum(1/k, (k, 1, n + 1)) == 1
    Limit((x**2 - a**2)/(x - a), x, a, 1) == 2*a
    Limit(abs(x)/x, x, 0, -1) == -1
    Limit(floor(x), x, n, -1) == n - 1
    Limit((1 if x > a else 0), x, a, 1) == 1
    Limit(x*hyper([-1], [x], 1), x, 0, 1) == -1
    Limit(x*gamma(x - n), x, 0, 1) == (-1)**n/factorial(n)
    Limit(rf(x, n + 1)/x, x, 0, -1) == factorial(n)
    Limit(rf(2*x + a, n)/x**n, x, oo, 1) == 2**n
    Limit(sqrt(4*x**2 + n)/x, x, -oo, 1) == -2
    Limit(x**n, x, 0, 1) == (1 if n == 0 else 0)
    Limit(x/(sqrt(1 + x) - 1), x, 0, 1) == 2
    Limit((sin(x) - x)/x**3, x, 0, -1) == -1/6
    Limit(sqrt(x**2 + 3*x) - x, x, oo, 1) == 3/2
    Limit((1 - x**n)/(1 - x), x, 1, -1) == n
    Limit(Sum(k**2*x**k, (k, 0, n)), x, 1, 1) == n*(n + 1)*(2*n + 1)/6
    Limit(x*Sum(1/(k + x), (k, 0, n)), x, 0, -1) == 1
    Limit(cos(x + a), x, 0, 1) == cos(a)
    Limit(Sum(1/(k + x + 1), (k, 0, n)), x, 0, 1) == Sum(1/(k + 1), (k, 0, n))
    Limit(Sum(x/(k + x), (k, 0, n)), x, 0, 1) == 1
    Limit(hyper([-n, x], [a], 1/x), x, oo, 1) == hyper([-n], [a], 1)
"""


@pytest.mark.parametrize("claim", [each.strip() for each in TRUE.strip().splitlines()])
def test_an_identity_is_proved_and_one_very_near_it_is_not(claim):
    assert_only(claim, f"{claim} + {NEAR}")


@pytest.mark.parametrize(
    ("claim", "where", "definitions"),
    [
        ("(1 if x > 0 else 0) == 1", "x >= 0", {}),
        ("floor(-x/2) == -1", "x >= 0 and x < 1", {}),
        ("f(x) == 1", "x >= 0", {"f(t)": "g(2*t)", "g(s)": "1 if s > 0 else 0"}),
        ("(1 if f > 0 else 0) == 1", "x >= 0", {"f": "x"}),
        ("Limit(x/(x + a), a, 0, 1) == 1", "x >= 0", {}),
        ("1 == 0", "x == 0", {}),
        ("1 == 0", "x >= 0 and x <= 0", {}),
        ("1 == 0", "x >= 0 and a <= 0 and x <= a", {}),
        ("1 == 0", "not x != 0", {}),
    ],
)
def test_an_edge_is_skipped_only_where_continuity_reaches_it(claim, where, definitions):
    (equation,) = claims_of(head(claim, where, definitions=definitions), Tables())
    with budget(10**6), pytest.raises(Unproved, match="edge"):
        _, edge, _ = equation.branches(equation.everywhere(), {"rule": "sign", "of": "x"})
        equation.branches(edge, {"rule": "continuous"})


def test_an_edge_with_a_pole_in_a_series_is_settled_by_continuity():
    claim = "hyper([-n, a], [x], 1) == rf(x - a, n)/rf(x, n)"
    assert "continuous" in theorem(head(claim, "n >= 0 and x >= 0")).certificate


def test_an_infinite_limit_has_a_sign_and_is_no_number():
    claim = "Limit(n/x, x, 0, {}) == (-oo if n > 0 else 0)"
    assert_only(claim.format(-1), claim.format(1))


def test_a_limit_reaches_into_definitions():
    assert_only("Limit(f(n), x, 0, 1) == 0", "Limit(f(n), x, 0, 1) == f(n)", definitions={"f(n)": "x*n"})


def test_a_long_recurrence_is_unfolded_by_a_loop():
    more = {"definitions": {"F(n)": "n if n < 2 else F(n - 1) + F(n - 2)"}}
    more["recurrences"] = {"F": Recurrence(0, 0, 2, 2, True)}
    assert_only("F(100) == 354224848179261915075", "F(100) == 354224848179261915076", **more)
    assert_only("F(2000)*F(1998) == F(1999)**2 - 1", "F(2000)*F(1998) == F(1999)**2 + 1", **more)


@pytest.mark.parametrize(
    "term",
    [
        "1/(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2))",
        "1/(4*cos(pi/5) - 1 - sqrt(5))",
        "1/(factorial(n) - 6)",
        "1/(2**n - n**2)",
        "1/(sqrt(n) - 2)",
        "1/(sqrt(n + 2) + sqrt(2) - sqrt(8))",
        "1/(n*x + factorial(n) - 1)",
        "1/sin(pi*n/17)",
        "1/Sum(1/k, (k, 1, n))",
        "1/Sum((-1)**k/factorial(k), (k, 0, n))",
        "(-2)**(1/3)",
        "abs(1 + I())",
        "abs(x + I())",
        "1/abs(2**n - n**2)",
        "1/Product(k**3 - 2*k - 21, (k, 0, n))",
        "sqrt(cis(1))",
        "abs(sin(I()))",
        "1/sin(pi*2**n)",
        "Limit(1/x, x, 0, 1) + 1",
        "Limit(sin(x), x, oo, 1)",
        "Limit(sin(1/x), x, 0, 1)",
        "Limit(floor(x), x, oo, 1)",
        "Limit(sqrt(x), x, 0, -1)",
        "Limit(1/gamma(x), x, -oo, 1)",
        "Limit((gamma(1 + x) - 1)/x, x, 0, 1)",
        "Limit(x*Sum(1/(k + x)**2, (k, 0, n)), x, 0, 1) + 1",
        "Limit(Limit(x/(x + a), x, 0, 1), a, 0, 1)",
    ],
)
def test_what_may_have_no_real_value_is_not_equal_to_itself(term):
    with pytest.raises(Unproved):
        theorem(head(f"{term} == {term}"))
