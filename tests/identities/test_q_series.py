"""q-series are read in every layout, proved with a certificate, and refuted where they are false."""

from fractions import Fraction
from math import prod

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symcradle as sc
from symcradle.identities.proving import Attempt
from symcradle.qseries import qbinomial, qfactorial, qhyper, qnumber, qrf
from tests import trees

a, b, c, q, z = sympy.symbols("a b c q z")
n, k = sympy.symbols("n k", integer=True)
VANDERMONDE = [
    r"{}_2\phi_1(q^{-n},b;c;q,q)",
    r"{}_2\phi_1\left({q^{-n},b \atop c};q,q\right)",
    r"\,{}_{2}\varphi_{1}\left[\begin{matrix}q^{-n},\,b\\c\end{matrix}\middle|\,q;q\right]",
    "2phi1(q^(-n), b; c; q, q)",
    "₂φ₁(q^(-n), b; c; q, q)",
    "qhyper([q**(-n), b], [c], q, q)",
]
BINOMIALS = [
    r"{n \brack k}_q",
    r"\binom{n}{k}_q",
    r"\begin{bmatrix} n \\ k \end{bmatrix}_q",
    r"\genfrac{[}{]}{0pt}{}{n}{k}_{q}",
    r"\left[{n \atop k}\right]_q",
    r"\left[\begin{array}{c} n \\ k \end{array}\right]_q",
    "qbinomial(n, k, q)",
]
TRUE = [
    *(rf"{each} = b^n (c/b;q)_n/(c;q)_n" for each in VANDERMONDE),
    *(rf"{each} = \frac{{[n]_q!}}{{[k]_q! [n-k]_q!}}" for each in BINOMIALS),
    r"(a;q)_{2n} = (a,aq;q^2)_n",
    r"(a;q)_{3n} = (a,aq,aq^2;q^3)_n",
    r"(a;q^{-1})_n = (a^{-1};q)_n (-a)^n q^{-\binom{n}{2}}",
    r"(a;q)_{-1} (q-a) = q",
    r"\frac{1}{(q;q)_{-n}} = \delta_{n0}",
    r"(q;q)_{-1}^{-1} = 0",
    r"\prod_{j=0}^{n-1} (1 - (a+b) q^j + ab q^{2j}) = (a,b;q)_n",
    r"\sum_k {n \brack k}_q q^{k(k-1)/2} x^k = (-x;q)_n",
    r"\sum_{k=0}^{2n} (-1)^k {2n \brack k}_q = (q;q^2)_n",
    r"\sum_{k=0}^n q^k {n \brack k}_{q^2} = (-q;q)_n",
    r"{m+n \brack k}_q = \sum_{j=0}^k {m \brack k-j}_q {n \brack j}_q q^{j(m-k+j)}",
    r"{}_3\phi_2(a,b,q^{-n};c,abq^{1-n}/c;q,q) = \frac{(c/a,c/b;q)_n}{(c,c/(ab);q)_n}",
    r"{}_1\phi_0(a;-;q,z) = (az;q)_n, \quad a = q^{-n}",
    r"{}_2\phi_0(q^{-n},b;-;q,q^n/b) = b^{-n}",
    r"{}_6\phi_5(a,q\sqrt{a},-q\sqrt{a},b,c,q^{-n};\sqrt{a},-\sqrt{a},aq/b,aq/c,aq^{n+1};q,aq^{n+1}/(bc))"
    r" = \frac{(aq,aq/(bc);q)_n}{(aq/b,aq/c;q)_n}",
    r"\sum_{k=-n}^n (-1)^k q^{k(3k+1)/2} {2n \brack n+k}_q^3 = \frac{(q;q)_{3n}}{(q;q)_n^3}",
    r"\sum_{k=0}^n \frac{q^{k^2}}{(q;q)_k (q;q)_{n-k}}"
    r" = \sum_{k=-n}^n \frac{(-1)^k q^{k(5k-1)/2}}{(q;q)_{n-k}(q;q)_{n+k}}",
    r"\sum_{k=-\infty}^{\infty} {n \brack k}_q q^{k(k-1)/2} = (-1;q)_n",
    r"[n+1]!_q = [n+1]_q [n]!_q",
    "qrf(1/2, 1/2, n + 1) = qrf(1/2, 1/2, n)*(1 - 2^(-n - 1))",
]


@pytest.mark.parametrize("text", TRUE)
def test_a_classical_identity_is_proved_and_replayed(text):
    result = sc.check(text)
    assert (result.verdict, result.replayed) == ("proved", True)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (r"{}_2\phi_1(q^{-n},b;c;q,q) = (c/b;q)_n/(c;q)_n", 1),
        (r"(q^{-20};q)_n (1 - q^{n-20}) = (q^{-20};q)_{n+1} + \binom{n}{30}", 30),
        (r"(a;q)_{n+1} = (1-a) (aq;q)_n + (q^{-n};q)_{12}", 12),
        (r"\sum_{k=0}^n q^k {n \brack k}_{q^2} = (-q;q)_n + \delta_{n,31}", 31),
    ],
)
def test_a_false_one_is_refuted_where_it_first_fails(text, first):
    result = sc.check(text)
    assert result.verdict == "refuted" and result.counterexample.at[0][1] == first


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"{n \brack k} = 1", "needs its base"),
        (r"(a;b;q)_n = 1", "one semicolon"),
        (r"{n \brack k}_q (q)_k = 1", "(x; q)_n"),
        (r"{}_2\phi_1(q^{-n},b;c;z) = 1", "a base"),
        (r"(a)_{n+1} = (a)_n (1 - aq^n)", "(x; q)_n"),
        (r"(n)_q = \frac{1-q^n}{1-q}", "[x]_q"),
        (r"[n]_q = \frac{q^n - q^{-n}}{q - q^{-1}}", "seems true"),
        (r"[n+1]_q + [n-1]_q = (q^{1/2} + q^{-1/2}) [n]_q", "q^{n/2}"),
        (r"\nabla_q (q^x) = 1", "q-difference"),
    ],
)
def test_what_has_no_sure_reading_is_refused(text, words):
    with pytest.raises(sc.InputError) as error:
        sc.check(text)
    assert words in str(error.value)


def test_a_result_names_the_values_that_it_excludes():
    def excluded(text, **options):
        return {str(each) for each in sc.check(text, **options).assumptions.nonzero}

    text = rf"{VANDERMONDE[0]} = b^n (c/b;q)_n/(c;q)_n"
    assert excluded(text) == {"b", "q", "qrf(c, q, n)", "qrf(q, q, n)"}
    assert excluded(text, assume="0 < q < 1") == {"b", "qrf(c, q, n)"}
    assert excluded(r"\sum_k {n \brack k}_q q^{k(k-1)/2} x^k = (-x;q)_n") == set()
    assert "Product(1 - q**k, (k, 1, n))" in excluded(
        r"\sum_{k=1}^n (-1)^{k-1} {n \brack k}_q \frac{q^{k(k+1)/2}}{1-q^k} = \sum_{k=1}^n \frac{q^k}{1-q^k}"
    )


def test_points_without_a_value_are_left_out_by_name():
    result = sc.check(r"{}_2\phi_1(q^{-n},b;q^{-N};q,q) = b^n (q^{-N}/b;q)_n/(q^{-N};q)_n")
    assert result.verdict == "proved" and "no value there" in str(result)


@pytest.mark.parametrize("base", [1, -1])
def test_a_root_of_unity_refutes_nothing_that_is_true_there(base):
    assert sc.check(r"{n+1 \brack k+1}_q = {n \brack k}_q + q^{k+1} {n \brack k+1}_q", assume=f"q = {base}")
    assert sc.check(r"{}_1\phi_0(q^{-n};-;q,z) = (zq^{-n};q)_n", assume=f"q = {base}").verdict != "refuted"


@pytest.mark.parametrize(
    "form",
    [
        qrf(a * q, q**2, n + 1) ** 2,
        qbinomial(n, k, q),
        qnumber(n, q) * qfactorial(n, q),
        qhyper([q**-n, b], [c], q, z),
    ],
)
def test_what_is_written_reads_back(form):
    assert sc.check((form, form)).verdict == "proved"
    for text in (str(form), sc.latex(form), sympy.latex(form)):
        assert str(sc.check(f"{text} = 2 {text}").sides[0]) == str(form)


def test_the_sympy_functions_unfold():
    assert (
        sympy.cancel(qhyper([q**-2, b], [c], q, q).doit() - (b**2 * qrf(c / b, q, 2) / qrf(c, q, 2)).doit())
        == 0
    )
    assert (
        qfactorial(3, 2).doit() == 21
        and qbinomial(4, 2, 1).doit() == 6
        and qrf(a, q, -1).doit() == 1 / (1 - a / q)
    )


# The search and the checker, with no test at small points before them, against Python's fractions


def pochhammer(x, base, count):
    return (
        prod((1 - x * base**t for t in range(count)), start=Fraction(1))
        if count >= 0
        else 1 / pochhammer(x * base**count, base, -count)
    )


def gauss(top, bottom, base):
    return (
        pochhammer(base ** (top - bottom + 1), base, bottom) / pochhammer(base, base, bottom)
        if bottom >= 0
        else 0
    )


def theorem(d):
    text = (
        f"sum(qbinomial(n + {d[0]}, k + {d[1]}, q)*q^(k*(k - 1)/2 + {d[2]}*k)*x^k, k, {d[3]}, n + {d[4]})"
        f" = qrf(-x*q^({d[5]}), q, n + {d[6]})"
    )

    def sides(n, q, x):
        terms = (
            gauss(n + d[0], k + d[1], q) * q ** (k * (k - 1) // 2 + d[2] * k) * x**k
            for k in range(d[3], n + d[4] + 1)
        )
        return sum(terms), pochhammer(-x * q ** d[5], q, n + d[6])

    return text, sides


def reflection(d):
    text = (
        f"qrf(q^(-n + {d[0]}), q, n + {d[1]})*x"
        f" = x*(-1)^(n + {d[2]})*q^(-n*(n + 1)/2 + {d[3]})*qrf(q^(1 + {d[4]}), q, n + {d[5]})"
    )

    def sides(n, q, x):
        right = (
            Fraction(-1) ** (n + d[2])
            * q ** (-n * (n + 1) // 2 + d[3])
            * pochhammer(q ** (1 + d[4]), q, n + d[5])
        )
        return pochhammer(q ** (d[0] - n), q, n + d[1]) * x, x * right

    return text, sides


def doubling(d):
    text = (
        f"qrf(x*q^({d[0]}), q, 2*n + {d[1]})"
        f" = qrf(x*q^({d[2]}), q^2, n + {d[3]})*qrf(x*q^(1 + {d[4]}), q^2, n + {d[5]})"
    )

    def sides(n, q, x):
        right = pochhammer(x * q ** d[2], q * q, n + d[3]) * pochhammer(x * q ** (1 + d[4]), q * q, n + d[5])
        return pochhammer(x * q ** d[0], q, 2 * n + d[1]), right

    return text, sides


@settings(max_examples=40)
@given(
    st.sampled_from([theorem, reflection, doubling]),
    st.dictionaries(st.integers(0, 6), st.sampled_from([-1, 1, 2]), max_size=2),
    st.none() | st.integers(11, 14),
)
def test_a_mutated_identity_has_a_certificate_only_if_it_is_true(identity, shifts, far):
    text, sides = identity([shifts.get(place, 0) for place in range(7)])
    try:
        values = [sides(n, Fraction(-2, 3), Fraction(5, 7)) for n in range(16)]
    except ZeroDivisionError:
        values = [(0, 1)]
    is_true = far is None and all(left == right for left, right in values)
    claim = trees.claim(text.replace("+ -", "- ") + (f" + binomial(n, {far})" if far else "") + ", n >= 0")
    attempt = Attempt.on(claim)
    assert bool(attempt.proof and not attempt.left_out) == is_true


@pytest.mark.parametrize(
    ("text", "form"),
    [
        (
            r"{}_3\phi_2(a,b,q^{-n};c,abq^{1-n}/c;q,q)",
            "qrf(c/a, q, n)*qrf(c/b, q, n)/(qrf(c, q, n)*qrf(c/(a*b), q, n))",
        ),
        (r"\sum_{k=0}^n \frac{(a;q)_k}{(q;q)_k} q^k", "qrf(a*q, q, n)/qrf(q, q, n)"),
        (r"\sum_{k=0}^n q^k {n \brack k}_{q^2}", "qrf(-q, q, n)"),
        (
            r"\sum_{k=0}^n (-1)^k {n \brack k}_q",
            "Piecewise((qrf(q, q**2, n/2), Eq(Mod(n, 2), 0)), (0, True))",
        ),
        (r"\prod_{k=1}^n (1-q^{2k})", "qrf(q**2, q**2, n)"),
    ],
)
def test_derive_gives_a_closed_form(text, form):
    result = sc.derive(text)
    assert (str(result.expression), result.verdict, result.replayed) == (form, "proved", True)


def test_derive_gives_the_recurrence_of_the_rogers_szego_polynomials():
    (form,) = sc.derive(r"\sum_{k=0}^n {n \brack k}_q z^k").results
    assert form.expression is None and form.recurrence.theorem
    assert list(map(str, form.recurrence.coefficients)) == ["z*(1 - q**(n + 1))", "-z - 1", "1"]
