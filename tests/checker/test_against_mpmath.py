"""What the rules say of random constants, limits and divisors agrees with numbers from mpmath."""

import re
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
        for x in ("sqrt", "cos", "sin", "gamma", "rf", "factorial", "floor", "pi", "mpf")
    }
    names |= {"I": lambda: NUMBERS.j, "cis": NUMBERS.expj, **{x: NUMBERS.mpf(y) for x, y in letters.items()}}
    return eval(re.sub(r"\d+", r"mpf(\g<0>)", text), names)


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


def cases(leaves, shapes, frame):
    draw = Random(0)
    terms = dict.fromkeys(random_term(draw, leaves.split(), shapes.split(), 3) for _ in range(COUNT))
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


def test_divisors():
    leaves = "1 2 4 6 n n a 2**n factorial(n) sqrt(n) sqrt(2) sqrt(n+5) a**n"
    for term, _ in cases(leaves, "abs({}) ({})**2", "1/{}"):
        assert all(abs(number(term, n=n, a="0.37")) > 1e-200 for n in range(3, 12)), term
