"""The rules of calculus prove what is true, and neither a misprint nor something without a value."""

import pytest

from symcradle.checker.terms import parse
from symcradle.checker.theorem import replay
from symcradle.checker.values import Unproved
from symcradle.prover.certificates import find_certificate

DEFINITIONS = {
    "L(n, a, x)": "Sum(rf(a + k + 1, n - k)*(-x)**k/factorial(k)/factorial(n - k), (k, 0, n))",
    "H(n, x)": "Sum((-1)**k*rf(n - 2*k + 1, 2*k)*(2*x)**(n - 2*k)/factorial(k), (k, 0, floor(n/2)))",
    "P(n, x)": "hyper([-n, n + 1], [1], (1 - x)/2)",
    "M(n, x)": "hyper([-n, -x], [b], 1 - 1/a)",
    "f": "x**3",
    "g(x)": "f*x",
}


def head(claim, where):
    used = {key: body for key, body in DEFINITIONS.items() if key[0] in parse(claim).names}
    letters = {"integers": ["m", "n"], "reals": ["a", "b", "x"], "definitions": used}
    return {"format": 2, "claim": claim, "where": f"m >= 0 and n >= 0 and {where or True}", **letters}


# Each has a place {} for the right entry and for a wrong one, and then its range.
TWINS = [
    ("x**(a - 1)*x**{} == x**(a + 1)", "2", "1", "x > 0"),
    ("log(exp(a)*x**b) == a + {}*log(x)", "b", "1", "x > 0"),
    ("exp(I()*x) - exp(-I()*x) == {}*sin(x)", "2*I()", "2", ""),
    (
        "qhyper([x**-n, x**a], [x**b], x, x) == qrf(x**(b - a), x, n)/qrf(x**b, x, n)*x**({})",
        "a*n",
        "b*n",
        "0 < x < 1",
    ),
    ("gamma(2*x)*sqrt(pi) == 2**(2*x - {})*gamma(x)*gamma(x + 1/2)", "1", "2", ""),
    ("gamma(1/2 + x)*gamma(1/2 - x) == pi/{}(pi*x)", "cos", "sin", ""),
    ("sqrt(cos(2)**2) == {}cos(2)", "-", "", ""),
    ("Sum(1/k, (k, 1, n + 1))/Sum(1/k, (k, 1, n)) == 1 + 1/({})/Sum(1/k, (k, 1, n))", "n + 1", "n", "n >= 1"),
    ("(1 if n**2 > 12 else 0) == (1 if n > {} else 0)", "3", "4", ""),
    ("Derivative(L(n, a, x), x, 1, x) == -L(n - 1, a + {}, x)", "1", "0", "n >= 1"),
    ("Derivative((1 - x**2)*Derivative(P(n, x), x, 1, x), x, 1, x) == -n*(n + {})*P(n, x)", "1", "0", ""),
    ("Derivative(P(n, x), x, 1, 1) == n*(n + 1)/{}", "2", "4", ""),
    ("Derivative(rf(x, n), x, 1, 0) == factorial(n - {})", "1", "0", "n >= 1"),
    ("Derivative(f*g(a), x, 1, b) == {}*a*b**5", "6", "3", ""),
    ("Derivative(x**n, x, m, 0) == (factorial(n) if m == n else {})", "0", "1", ""),
    ("Derivative((x**2 - 1)**n, x, n, x) == {}**n*factorial(n)*P(n, x)", "2", "(-2)", ""),
    (
        "Derivative(exp(-x)*x**(n + a), x, n, x) == factorial(n)*exp(-x)*x**a*L(n, {}, x)",
        "a",
        "a + 1",
        "x > 0",
    ),
    ("Limit((1 + a*x)**(b/x), x, 0, -1) == exp({})", "a*b", "a", ""),
    ("Limit(factorial(x)*x**a/rf(a, x + {}), x, oo, -1) == gamma(a)", "1", "0", "a > 0"),
    ("Limit(hyper([-n, -x*a], [-x], b), x, oo, -1) == (1 {} a*b)**n", "-", "+", ""),
    ("Limit(qrf(x**a, x, n)/(1 - x)**n, x, 1, -1) == rf(a + {}, n)", "0", "1", ""),
    ("factorial(n)*Limit((2/a)**(n/2)*L(n, a, a - sqrt(2*a)*x), a, oo, -1) == H(n, {})", "x", "-x", ""),
    ("Limit(qrf(a*x, b, n)/x**n, x, oo, -1) == ({}a)**n*b**(n*(n - 1)/2)", "-", "", "0 < b < 1"),
    ("Limit(rf(a + I()*x, n)*rf(b + I()*x, n)/x**(2*n), x, oo, -1) == ({})**n", "-1", "1", ""),
    ("Integral(x**a*log(x)**n, (x, 0, 1)) == factorial(n)/({}a - 1)**n/(a + 1)", "-", "", "a > -1"),
    ("Integral(cos(n*x), (x, -pi, pi/2)) == {}sin(n*pi/2)/n", "", "-", "n >= 1"),
    ("Integral(x**(a - 1)/(1 + x), (x, 0, oo)) == {}/sin(pi*a)", "pi", "1", "0 < a < 1"),
    ("Integral(cos(x)**(2*n), (x, -pi, pi)) == {}*pi*binomial(2*n, n)/4**n", "2", "1", ""),
    ("Integral(sin(m*x)*sin(n*x), (x, 0, pi)) == (pi/{} if m == n else 0)", "2", "1", "n >= 1"),
    ("Integral(P(m, x)*P(n, x), (x, -1, 1)) == (2/(2*n + {}) if m == n else 0)", "1", "2", ""),
    ("Integral(x**n*P(n, x), (x, -1, 1)) == {}*2**n*factorial(n)**2/factorial(2*n + 1)", "2", "1", ""),
    ("2**n*Integral((x + {}*y)**n*exp(-y**2), (y, -oo, oo)) == sqrt(pi)*H(n, x)", "I()", "1", ""),
    ("Integral(x**2*exp(-(x - a)**2), (x, -oo, oo)) == sqrt(pi)*(a**2 + {})", "1/2", "1", ""),
    ("Sum(k*(k - 1)*x**k/factorial(k), (k, 0, oo)) == x**{}*exp(x)", "2", "1", ""),
    (
        "Sum(rf(b, k)*a**k/factorial(k)*M(n, k)**2, (k, 0, oo)) == factorial(n)/a**n/rf(b, n)/(1 - a)**({})",
        *("b", "b + 1", "b > 0 and 0 < a < 1"),
    ),
]


@pytest.mark.parametrize(("claim", "right", "wrong", "where"), TWINS)
def test_an_identity_is_proved_and_its_twin_is_not(claim, right, wrong, where):
    certificate = find_certificate(head(claim.format(right), where))
    assert replay(certificate).statement[0] == claim.format(right)
    with pytest.raises(Unproved):
        replay(certificate | {"claim": claim.format(wrong)})
    with pytest.raises(Unproved):
        replay(find_certificate(head(claim.format(wrong), where), steps=10**6))


@pytest.mark.parametrize(
    ("claim", "where"),
    [
        ("x**a*x == x**(a + 1)", ""),
        ("0**a == 0", "a >= 0"),
        ("(-1)**(2*a) == 1", ""),
        ("log(a*b) == log(a) + log(b)", ""),
        ("log(n + 1)/log(n + 1) == 1", ""),
        ("Derivative(abs(x), x, 1, 0) == 0", ""),
        ("Derivative(sqrt(x**2), x, 1, x) == (1 if x >= 0 else -1)", ""),
        ("Derivative(x*sqrt(x), x, 1, 0) == 0", ""),
        ("Derivative(0 if x == 0 else x, x, 1, 0) == 0", ""),
        ("Derivative(floor(x), x, 1, x) == 0", ""),
        ("Derivative(log(x), x, 1, x) == 1/x", ""),
        ("Derivative(exp(x), x, a, x) == exp(x)", "a > 0"),
        ("Derivative(exp(x), x, n - 1, x) == exp(x)", ""),
        ("Integral(1/x**2, (x, -1, 1)) == -2", ""),
        ("Integral(1/x, (x, -1, 1)) == 0", ""),
        ("Integral(x, (x, -oo, oo)) == 0", ""),
        ("Integral(sin(x), (x, 0, oo)) == 1", ""),
        ("Integral(x**(a - 1), (x, 0, 1)) == 1/a", ""),
        ("Integral(a*x**(a - 1), (x, 0, 1)) == 1", "a >= 0"),
        ("Integral(a**2*exp(-a**2*x), (x, 0, oo)) == 1", ""),
        ("Integral(sqrt(x)**2, (x, -1, 1)) == 0", ""),
        ("Integral(Derivative(log(x), x, 1, x)*x, (x, -2, -1)) == 1", ""),
        ("Sum(x**k, (k, 0, oo)) == 1/(1 - x)", "-1 <= x < 1"),
        ("Sum(a*(1 - a)**k, (k, 0, oo)) == 1", "0 <= a < 1"),
        ("Limit(Integral(exp(-y) if y < x else 1, (y, 0, oo)), x, oo, -1) == 1", ""),
        ("Limit(Sum((1/2)**k if k < x else 1, (k, 0, oo)), x, oo, -1) == 2", ""),
        ("Limit(log(x), x, oo, -1) == 0", ""),
        ("Limit(x*log(x)/x**a, x, 0, 1) == 0", "0 < a <= 1"),
        ("Limit(a**x, x, oo, -1) == 0", "0 < a <= 1"),
        ("Limit(gamma(1/3 - x)/gamma(1 - x), x, oo, -1) == 0", ""),
        ("Limit((-1)**x, x, oo, -1) == 1", ""),
    ],
)
def test_what_lacks_a_value_or_jumps_is_not_proved(claim, where):
    with pytest.raises(Unproved):
        replay(find_certificate(head(claim, where)))


def test_a_rule_names_its_facts():
    certificate = find_certificate(head("Integral(P(n, x)**2, (x, -1, 1)) == 2/(2*n + 1)", ""))
    assert replay(certificate).assumes == ("euler_integrals", "saalschutz_sum")
    with pytest.raises(Unproved, match="rests on saalschutz_sum"):
        replay(certificate | {"cites": ["euler_integrals"]})


@pytest.mark.parametrize(("upper", "lower"), [("a", "b + 1"), ("a + 1", "b")])
def test_a_sum_must_be_the_one_that_its_step_says(upper, lower):
    def certificate(upper, lower):
        claim = f"hyper([-n, a], [b], 1) == rf({lower} - ({upper}), n)/rf({lower}, n)"
        step = {"rule": "saalschutz", "upper": [upper], "lower": lower}
        leaf = {"rule": "equal", "steps": [step]}
        proof = {"rule": "sign", "of": "n", "cases": [{"rule": "outside", "condition": 1}, leaf]}
        hints = {
            "bounds": [[[1, "_k"], [1, "n - 1 - _k"]]],
            "factorisations": [],
            "cites": ["saalschutz_sum"],
        }
        return head(claim, "") | hints | {"proofs": [proof]}

    assert replay(certificate("a", "b"))
    with pytest.raises(Unproved, match="not that of Saalschütz"):
        replay(certificate(upper, lower))
