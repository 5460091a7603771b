"""What the rules say of random constants, limits and divisors agrees with numbers from mpmath."""

import re
from functools import cache
from random import Random

import mpmath
import pytest

from symcradle.checker.limits import INFINITY
from symcradle.checker.regions import Undecided
from symcradle.checker.terms import parse
from symcradle.checker.values import Unproved, budget, total, written
from symcradle.prover.certificates import CertificateSearch

COUNT = 120
JOINS = ["({} + {})", "({} - {})", "({} - {})", "({}*{})", "({}/{})"]
NUMBERS = mpmath.MPContext()
NUMBERS.dps = 400


def random_term(draw, leaves, shapes, depth):
    if not depth:
        return draw.choice(leaves)
    parts = (random_term(draw, leaves, shapes, draw.randrange(depth)) for _ in range(2))
    return draw.choice(shapes + JOINS).format(*parts)


def number(text, **letters):
    names = {
        x: getattr(NUMBERS, x)
        for x in ("sqrt", "cos", "sin", "gamma", "rf", "factorial", "floor", "pi", "mpf", "exp", "log")
    }
    names |= {"I": lambda: NUMBERS.j, "cis": NUMBERS.expj, **{x: NUMBERS.mpf(y) for x, y in letters.items()}}
    return eval(compiled(text), names | {"oo": NUMBERS.inf})


@cache
def compiled(text):
    return compile(re.sub(r"\d+", r"mpf(\g<0>)", text), "formula", "eval")


def value(text):
    """For n >= 3 and 0 < a < 1, or None if the rules give no value."""
    head = {"claim": f"{text} == 0", "where": "True", "integers": ["n"], "reals": ["a"], "definitions": {}}
    try:
        with budget(10**6):
            (claim,) = CertificateSearch(head, {}).claims()
            reader = claim.reader(claim.everywhere())
            bounds = (reader.linear(reader.formula(each)) for each in ("n - 3", "a", "1 - a"))
            reader = claim.reader(claim.within(claim.everywhere(), *bounds))
            return total(reader.side(parse(text), reader.top))
    except (Unproved, Undecided):
        return None


def cases(leaves, shapes, frame, depth=3, count=COUNT):
    draw = Random(0)
    terms = dict.fromkeys(random_term(draw, leaves.split(), shapes.split(), depth) for _ in range(count))
    found = [(term, each) for term in terms if (each := value(frame.format(term))) is not None]
    assert len(found) > len(terms) / 4
    return found


def test_constants():
    leaves = (
        "1 2 (3/2) pi sqrt(2) sqrt(5) 2**(1/3) cos(pi/5) sin(3*pi/7) cos(pi/8) cos(1) sin(sqrt(3)) gamma(1/3)"
    )
    for term, found in cases(leaves, "sqrt({}) abs({}) floor(10*{}+1/997) ({})**(2/3) ({})**2", "{}"):
        assert abs(number(term) - number(written(found))) < 1e-100, term


@pytest.mark.parametrize(("end", "near"), [("0, 1", "1e-60"), ("0, -1", "-1e-60"), ("oo, 1", "1e60")])
def test_limits(end, near):
    leaves = "1 a n x x (1+x) (1+x)**n x**n sin(x) cos(x) sqrt(1+x) rf(x,n) rf(a-x,n) gamma(x-2) floor(x)"
    for term, found in cases(leaves, "sqrt({}) abs({}) ({})**2", "Limit({}, x, " + end + ")"):
        close = number(term, x=near, n=4, a="0.37")
        if found.factors == INFINITY.factors:
            assert close.real * found.number > 1e5, term
        else:
            assert abs(close - number(written(found), n=4, a="0.37")) < 1e-5, term


@pytest.mark.parametrize(("end", "near"), [("0, 1", "1e-60"), ("oo, -1", "1e60")])
def test_limits_of_exponentials(end, near):
    leaves = (
        "1 a n x (1+x) x**a (1+x)**a log(x) log(1+a*x) exp(-x) (1+a/x)**x (1+x)**(1/x) gamma(x+a)/gamma(x)"
    )
    for term, found in cases(leaves, "sqrt({}) log({}) ({})**a", "Limit({}, x, " + end + ")"):
        close = number(term, x=near, n=4, a="0.37")
        if found.factors == INFINITY.factors:
            assert close.real * found.number > 1e3, term
        else:
            assert abs(close - number(written(found), n=4, a="0.37")) < 1e-3, term


def test_real_powers():
    leaves = "2 6 a n (1-a) (a-n) a**a 2**a a**n exp(a) exp(n*a/2) log(a) log(n) exp(1) (1-a**2)**(n*a)"
    for term, found in cases(leaves, "sqrt({}) log({}) ({})**a ({})**(1/n) exp({}/9)", "{}"):
        expected, got = (number(each, n=4, a="0.37") for each in (term, written(found)))
        assert abs(expected - got) < 1e-100 * (1 + abs(expected)), term


@pytest.mark.parametrize(("order", "count"), [("1", 60), ("2", 30), ("9", 16)])
def test_derivatives(order, count):
    leaves = "a x x (1+x) x**n x**a exp(-x**2) (1-x**2)**a sin(2*x) log(1+x) sqrt(x) rf(x,3) 2**x (x-1/2)**3"
    for term, found in cases(leaves, "({}*{}) ({})**2", "Derivative({}, x, " + order + ", 1/2)", 2, count):
        expected = NUMBERS.diff(
            lambda x, term=term: number(term, x=x, n=4, a="0.37"), 0.5, int(order), h=1e-20
        )
        assert abs(expected - number(written(found), n=4, a="0.37")) < 1e-15 * (1 + abs(expected)), term


@pytest.mark.parametrize(
    ("ends", "leaves"),
    [
        (["0", "1"], "a x x**a (1-x)**a x**n sqrt(1-x) exp(x) (1-x**2)**a x**(a-1/2) cos(3*x)"),
        (["-1", "0", "1"], "a x x**2 (1-x)**a (1+x)**n sqrt(1+x) (1-x**2)**a abs(x)"),
        (["2", "1"], "a x x**a (x-1)**a (2-x)**n sqrt(x)"),
        (["0", "pi"], "a sin(x) cos(x) sin(x)**a (1+cos(x))**n x cos(2*x)"),
        (
            ["0", "oo"],
            "x*exp(-x) exp(-2*x) exp(-x**2) x**a*exp(-x) sin(x)*exp(-x) (1+x)**-n (1+x**2)**(-a-2)",
        ),
    ],
)
def test_integrals(ends, leaves):
    frame = f"Integral({{}}, (x, {ends[0]}, {ends[-1]}))"
    for term, found in cases(leaves, "({}*{}) ({}*{}) ({})**2", frame, depth=2, count=40):
        if "Sum" in written(found):
            continue
        integrand = NUMBERS.workdps(60)(lambda x, term=term: number(term, x=x, n=4, a="0.37"))
        with NUMBERS.workdps(15):
            expected = NUMBERS.quad(integrand, list(map(number, ends)))
        assert abs(expected - number(written(found), n=4, a="0.37")) < 1e-2 * (1 + abs(expected)), term


@pytest.mark.parametrize("weight", ["a**x/factorial(x)", "rf(n + a, x)*(-a)**x/factorial(x)"])
def test_infinite_sums(weight):
    frame = "Sum(" + weight + "*{}*rf(-x, 2), (x, 0, oo))"
    for term, found in cases(
        "1 a n x x (x-1) rf(-x,1) rf(-x,3)", "({}*{}) ({}*{})", frame, depth=2, count=30
    ):
        with NUMBERS.workdps(40):
            expected = sum(number(f"{weight}*{term}*rf(-x, 2)", x=x, n=4, a="0.2") for x in range(70))
        assert abs(expected - number(written(found), n=4, a="0.2")) < 1e-12, term


def test_divisors():
    leaves = "1 2 4 6 n n a 2**n factorial(n) sqrt(n) sqrt(2) sqrt(n+5) a**n"
    for term, _ in cases(leaves, "abs({}) ({})**2", "1/{}"):
        assert all(abs(number(term, n=n, a="0.37")) > 1e-200 for n in range(3, 12)), term
