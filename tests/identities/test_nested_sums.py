"""Sums whose terms hold sums or recurrences, and orthogonality relations."""

from fractions import Fraction
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symcradle as sc
from symcradle.identities.verdict import proved
from tests import trees

LETTERS = [
    "H_n = sum(1/k, k, 1, n)",
    "F_0 = 0, F_1 = 1, F_{n+1} = F_n + F_{n-1}",
    "P_n(x) = 2F1(-n, n + 1; 1; (1 - x)/2)",
    "K_n(x) = 2F1(-n, -x; -N; 1/p)",
    "Q_n(x) = 3F2(-n, n + a + b + 1, -x; a + 1, -N; 1)",
]
KRAWTCHOUK = (
    r"\sum_{x=0}^N \binom{N}{x} p^x (1-p)^{N-x} K_m(x) K_n(x)"
    r" = \frac{(-1)^n n!}{(-N)_n} ((1-p)/p)^n \delta_{mn}"
)
BOTH = r", \quad m, n = 0,\ldots,N"
TRUE = [
    r"\sum_{k=1}^n H_k^2 = (n+1) H_n^2 - (2n+1) H_n + 2n",
    r"\sum_{k=0}^n \binom{n}{k}^2 H_k = \binom{2n}{n} (2H_n - H_{2n})",
    r"\sum_{k=0}^n (1 + 3(n-2k) H_k) \binom{n}{k}^3 = (-1)^n",
    r"\sum_{k=0}^n \binom{n}{k} F_k = F_{2n}",
    r"\sum_{k=0}^n F_k F_{n-k} = (2n F_{n+1} - (n+1) F_n)/5",
    r"\sqrt{5} F_n = ((1+\sqrt{5})/2)^n - ((1-\sqrt{5})/2)^n",
    r"\sum_{k=0}^n \binom{n}{k}^2 \binom{n+k}{k}^2"
    r" = \sum_{k=0}^n \binom{n}{k} \binom{n+k}{k} \sum_{j=0}^k \binom{k}{j}^3",
    r"\sum_{k=0}^n \left(\sum_{j=0}^k \binom{n}{j}\right)^2 = (n+2) 2^{2n-1} - \frac{n}{2} \binom{2n}{n}",
    r"(x-y) \sum_{k=0}^n (2k+1) P_k(x) P_k(y) = (n+1) (P_{n+1}(x) P_n(y) - P_n(x) P_{n+1}(y))",
    r"\sum_{k=1}^n \cos(kt) = \frac{\sin((n+1/2)t)}{2\sin(t/2)} - \frac{1}{2}",
    r"\sum_{k=0}^n \binom{n}{k} \cos(kt) = 2^n (\cos(t/2))^n \cos(nt/2)",
    "1 + (-1)^n = (-1)^n (1 + (-1)^n)",
    KRAWTCHOUK + BOTH,
    r"\sum_{x=0}^N \binom{a+x}{x} \binom{b+N-x}{N-x} Q_m(x) Q_n(x)"
    r" = \frac{(-1)^n (n+a+b+1)_{N+1} (b+1)_n n!}{(2n+a+b+1) (a+1)_n (-N)_n N!} \delta_{mn}" + BOTH,
]


@pytest.mark.parametrize("text", TRUE)
def test_a_classical_identity_is_proved_and_replayed(text):
    with sc.limits(seconds=300):
        result = sc.check(text, let=LETTERS)
    assert (result.verdict, result.replayed) == ("proved", True)


def test_an_orthogonality_relation_that_fails_only_far_out_is_refuted_there():
    with sc.limits(seconds=300):
        result = sc.check(KRAWTCHOUK + r" + \delta_{n,12} \delta_{m0}" + BOTH, let=LETTERS)
    assert result.verdict == "refuted" and result.counterexample.at[0][1] == 12


def test_the_steps_of_a_proof_are_in_the_letters_of_its_formula():
    steps = sc.check(r"\sum_{k=0}^n F_k^2 = F_n F_{n+1}", let=LETTERS).certificate
    assert any("F_" in str(step.common) for step in steps)


def test_an_excluded_value_is_named_without_the_index_of_a_sum():
    result = sc.check("S_{n+1} - S_n = 1/(b + n + 1)", let="S_n = sum(1/(b + j), j, 0, n)")
    assert "Product(b + j, (j, 0, n + 1))" in map(str, result.assumptions.nonzero)


def test_each_step_of_a_recurrence_excludes_a_value():
    result = sc.check("G_n*rf(x, n) = 1", let=["G_0 = 1", "(n + x)*G_{n+1} = G_n"])
    assert list(map(str, result.assumptions.nonzero)) == ["Product(k + x - 1, (k, 1, n))"]


@pytest.mark.parametrize(
    "term", [r"\binom{n+1/2}{k}", r"\binom{n/2}{k}", r"\frac{(-n/2)_k}{k!}", r"(q^{-2n-1};q^2)_k"]
)
def test_a_sum_that_may_not_end_is_not_cut_short(term):
    with pytest.raises(sc.InputError, match="end"):
        sc.check(rf"\sum_{{k=0}}^\infty {term} z^k = \sum_{{k=0}}^n {term} z^k")


@pytest.mark.parametrize(
    "text",
    [
        r"\sum_{k=0}^\infty \frac{(-n/2)_k ((1-n)/2)_k}{(1/2)_k k!} = 2^{n-1}, n \ge 1",
        r"\sum_k \binom{n/2}{k} = 2^{n/2}, n \text{ even}",
        r"\sum_k \binom{n}{k} \binom{n/2}{k} = \binom{3n/2}{n}",
    ],
)
def test_a_sum_with_halves_ends_where_its_terms_do(text):
    assert sc.check(text)


def test_a_recurrence_may_follow_its_first_value_unsolved():
    assert sc.check("sum(q^k*G_k, k, 0, n) = G_n", let="G_0 = 1, (1 - q^(n+1))*G_{n+1} = G_n").replayed


@pytest.mark.parametrize(
    "right", ["sin(n*t)*cos(n*t)", "sin(n*t)^2 + KroneckerDelta(n, 12)", "sin(n*t)^2*cos(t)"]
)
def test_a_false_sum_of_sines_has_no_certificate(right):
    assert not proved(trees.claim(f"sum(sin((2*k - 1)*t), k, 1, n)*sin(t) = {right}"))


def harmonic(n):
    return sum(Fraction(1, k) for k in range(1, n + 1))


def fibonacci(n):
    return n if n < 2 else round(((1 + 5**0.5) / 2) ** n / 5**0.5)


def with_harmonic_numbers(d):
    text = (
        f"sum(binomial(n + {d[0]}, k)^2*H_{{k + {d[1]}}}, k, {d[2]}, n + {d[3]})"
        f" = binomial(2*n, n)*(2*H_{{n + {d[4]}}} - H_{{2*n}})"
    )
    return text, lambda n: (
        sum(comb(n + d[0], k) ** 2 * harmonic(k + d[1]) for k in range(d[2], n + d[3] + 1)),
        comb(2 * n, n) * (2 * harmonic(n + d[4]) - harmonic(2 * n)),
    )


def with_a_recurrence(d):
    text = f"sum(binomial(n + {d[0]}, k)*F_{{k + {d[1]}}}, k, {d[2]}, n + {d[3]}) = F_{{2*n + {d[4]}}}"
    return text, lambda n: (
        sum(comb(n + d[0], k) * fibonacci(k + d[1]) for k in range(d[2], n + d[3] + 1)),
        fibonacci(2 * n + d[4]),
    )


def double_sum(d):
    text = (
        f"sum(sum(binomial(n + {d[0]}, i), i, {d[1]}, k), k, {d[2]}, n + {d[3]}) = (n + 2 + {d[4]})*2^(n - 1)"
    )
    return text, lambda n: (
        sum(comb(n + d[0], i) for k in range(d[2], n + d[3] + 1) for i in range(d[1], k + 1)),
        (n + 2 + d[4]) * Fraction(2) ** (n - 1),
    )


@settings(max_examples=20)
@given(
    st.sampled_from([with_harmonic_numbers, with_a_recurrence, double_sum]),
    st.dictionaries(st.integers(0, 4), st.sampled_from([1, 2]), max_size=2),
    st.none() | st.integers(11, 14),
)
def test_a_mutated_identity_has_a_certificate_only_if_it_is_true(identity, shifts, far):
    """No test at small points comes before the search and the checker here."""
    text, sides = identity([shifts.get(place, 0) for place in range(5)])
    is_true = far is None and all(left == right for left, right in map(sides, range(16)))
    result = proved(trees.claim(text + (f" + KroneckerDelta(n, {far})" if far else ""), let=LETTERS))
    assert bool(result) == is_true


def test_derive_finds_a_closed_form_or_a_recurrence():
    assert str(sc.derive(r"\sum_{k=0}^n F_k^2", let=LETTERS).expression) == "F_n*F_{n + 1}"
    (form,) = sc.derive(r"\sum_{k=0}^n \binom{n}{k} \binom{n+k}{k} \sum_{j=0}^k \binom{k}{j}^3").results
    assert form.recurrence.theorem and str(form.recurrence.coefficients[-1]) == "(n + 2)**3"


@pytest.mark.parametrize(
    "term",
    [
        r"(q^{-n};q)_k (q^{-n};q)_k^{-1}",
        r"\frac{(-n)_k}{(-n)_k}",
        r"\frac{(-n)_k k!}{k! (-n)_k}",
        r"\frac{\binom{n}{k}}{\binom{n}{k}}",
    ],
)
def test_a_factor_that_cancels_does_not_end_a_sum(term):
    result = sc.check(rf"\sum_{{k=0}}^\infty {term} z^k = \sum_{{k=0}}^n z^k")
    assert "divides by zero" in result.counterexample.reason


def test_a_divisor_with_another_end_leaves_the_range_of_a_sum():
    assert sc.check(r"\sum_k \binom{m}{k} / \binom{n}{k} = \frac{n+1}{n+1-m}, m \le n").verdict == "proved"
