"""Formulas as books print them are read one sure way, or refused."""

import pytest

import symcradle as sc

GAUSS = [
    r"{}_2F_1\left(\genfrac{}{}{0pt}{}{-n,b}{c};1\right)",
    r"{}_{2}F_{1}\left(\left.{-n,\ b \atop c}\right|1\right)",
    r"\,_2F_1\!\left[\begin{array}{c}-n,\,b\\c\end{array}\Big|\,1\right]",
    r"{}_2F_1\left[\begin{matrix}-n, b;\\ c;\end{matrix}\ 1\right]",
    r"\mbox{}_2F_1\left(\substack{-n,b\\c},1\right)",
    "F(-n,b;c;1)",
    "₂F₁(-n,b;c;1)",
    "2F1(b,-n;c;1)",
    "hyper((-n, b), (c,), 1)",
]
TRUE = [
    *(rf"{each} = (c-b)_n/(c)_n" for each in GAUSS),
    r"{}_1F_0\left({-n\atop -};x\right) = (1-x)^n",
    r"{}_2F_1(-2n,b;2b;2) = \frac{(1/2)_n}{(b+1/2)_n}",
    r"{}_2F_1(-n-1,b;c;1) = \frac{(c-b)_{n+1}}{(c)_{n+1}}",
    r"{}_2F_1(-n,-m;c;1) = \frac{(c+m)_n}{(c)_n}",
    r"{}_2F_1(-n,b;-N;1) = \frac{(-N-b)_n}{(-N)_n}",
    r"{}_2F_1(-n/2,(1-n)/2;b+1/2;1) = \frac{2^n(b)_n}{(2b)_n}",
    r"{}_2F_1(-n,b;c;z) = (1-z)^n {}_2F_1\left(-n,c-b;c;\frac{z}{z-1}\right)",
    r"1+3+5+\cdots+(2n-1) = n^2",
    r"1+2+4+\cdots+2^n = 2^{n+1}-1",
    r"\binom{n}{0}+\binom{n}{1}+\cdots+\binom{n}{n} = 2^n",
    r"2\cdot4\cdots 2n = 2^n n!",
    r"(2n+1)(2n+2)\cdots 3n = (3n)!/(2n)!",
    r"\frac{n(n-1)\cdots(n-k+1)}{k!} = \binom{n}{k}",
    r"a(a+1)\cdots(a+n-1) = \frac{\Gamma(a+n)}{\Gamma(a)}",
    r"\sum_k \binom{n}{k}^2 = {2n \choose n}",
    r"\sum_k \binom{n+k}{2k}\binom{2k}{k}\frac{(-1)^k}{k+1} = \delta_{n0}",
    r"\sum_k (-1)^k\binom{a+b}{a+k}\binom{b+c}{b+k}\binom{c+a}{c+k} = \frac{(a+b+c)!}{a!b!c!}",
    r"\sum_{k=0}^\infty\binom nk = 2^n",
    r"\sum_{k<n/2}\binom{n}{k} = \sum_{k>n/2}\binom{n}{k}",
    r"\left(\begin{array}{c}n\\k\end{array}\right) = \genfrac(){0pt}{}{n}{k}",
    r"\Delta \binom{x}{k} = \binom{x}{k-1}",
    r"\nabla (x)_n = n (x)_{n-1}",
    r"\Delta^n \binom{x}{m} = \binom{x}{m-n}",
    r"\sum_{j=0}^N j = N(N+1)/2",
    r"\cos n\pi = (-1)^n",
    r"(-1)^{n(n-1)/2} = (-1)^{\lfloor n/2\rfloor}",
    r"\frac{1}{\Gamma(-n)} = 0",
    r"\frac{1}{(n-3)!} = \frac{n(n-1)(n-2)}{n!}",
    r"\frac{1}{n-k}\binom{n}{k} = \frac{1}{n-k}\binom{n}{n-k}",
    r"\sqrt{k(N-k)} = \sqrt{k(N-k)}",
]


@pytest.mark.parametrize("text", TRUE)
def test_a_true_formula_is_proved_and_its_alteration_refuted(text):
    assert sc.check(text).verdict == "proved"
    assert sc.check(f"{text} + 1").verdict == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        r"\sum_{k=0}^n(-1)^k\binom{n}{k}^2=(-1)^m\binom{2m}{m}, n = 2m",
        r"\sum_{k=0}^n(-1)^k\binom{n}{k}^2=0, n = 1,3,5,\ldots",
        r"\sum_{k<n/2}\binom{n}{k} = 2^{n-1}, n \text{ odd}",
        r"\sum_{0\le k\le n}\binom{k}{m} = \binom{n+1}{m+1}, \quad \text{for all integers } m, n \ge 0",
        r"\binom{r}{k} = \frac{r}{k}\binom{r-1}{k-1}, \quad\text{integer } k \ne 0",
        r"\sin(\pi x) = 0, x\in\mathbb{Z}",
        r"|xy| = xy, \text{positive } x, y",
        r"|n| = -n, n\le -1",
        r"{}_2F_1(a,b;c;1) = \frac{(c-b)_n}{(c)_n}, a=-n",
    ],
)
def test_conditions_after_a_formula_are_read(text):
    assert sc.check(text).verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        r"(n+2)(n+3)\cdots 2n = \frac{2n}{(n+1)!}",
        r"\sqrt{x}\sqrt{y} = \sqrt{xy}",
        r"\sqrt{c^2} = c",
        r"(-1)^{n(n+1)/2} = (-1)^{\lfloor n/2\rfloor}",
        r"\sum_{k<3/2}\binom{2}{k} = 1",
    ],
)
def test_a_near_miss_is_refuted(text):
    assert sc.check(text).verdict == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        r"\sin(a+2)\phi = 0",
        r"\sin\left(a+2\right)\,\phi = 0",
        "g (x+1) = g (1+x)",
        r"g\bigl(x+1\bigr) = g\bigl(1+x\bigr)",
        r"(n+1)(n+2)\cdots kn = (kn)!/n!",
        r"1+2+\cdots+n-1 = n(n-1)/2",
        r"1+2+\cdots+2^n = 2^n(2^n+1)/2",
        "1/0 = 1/0",
        "(-1-n)! = (-2-n)!",
    ],
)
def test_two_readings_or_none_are_refused(text):
    with pytest.raises(sc.InputError):
        sc.check(text)


def test_points_where_neither_side_has_a_value_are_named(run):
    status, out, _ = run("check", r"\frac{n}{n-3} = 1 + \frac{3}{n-3}")
    assert status == 0 and "n = 3" in out


def test_an_i_that_counts_nothing_may_be_the_imaginary_unit():
    assert sc.check("(x + i)(x - i) = x^2 + 1").verdict == "proved"
    assert sc.check(r"\binom{n}{i} i^2 = -\binom{n}{i}").verdict == "refuted"
