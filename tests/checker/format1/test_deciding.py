"""The decision procedure, on claims that have nothing to do with the theorems."""

import os
import random
from fractions import Fraction
from itertools import product

import pytest

from symcradle.checker.format1.cases import Work
from symcradle.checker.format1.claims import decide
from symcradle.checker.format1.products import Unproved
from symcradle.checker.format1.regions import MONOMIALS, is_empty, row


def accepted(claim, where="N >= 1"):
    try:
        return decide(claim, where, {}, Work(10**6)) > 0
    except Unproved:
        return False


@pytest.mark.parametrize(
    ("claim", "where"),
    [
        ("rf(x, k + 1) == x*rf(x + 1, k)", "k >= 0"),
        ("rf(-n, k + 1) == (k - n)*rf(-n, k)", "k >= 0"),
        ("rf(-n, k) == 0", "0 <= n < k"),
        ("rf(-n, k) != 0", "0 <= k <= n"),
        ("(-1)**k*rf(-n, k) > 0", "0 <= k <= n"),
        ("(-1)**j*rf(c - a - j, k) > 0", "k >= j"),
        ("defined(1/(2*n + 1 - 2*j), 1/(n + c - a))", "N >= 1"),
        ("n == j", "N - 1 <= 2*n <= N"),
        ("4**(n + 1)*omega**(2*n) == 4*4**n*(omega**2)**n", "N >= 1"),
        ("sin(pi*c)**2 + cos(pi*c + 2*pi*n)**2 == 1", "N >= 1"),
        ("sqrt(alpha)**3 == alpha*sqrt(alpha) and sqrt(9/4) == 3/2", "N >= 1"),
        ("abs(a) < c", "N >= 1"),
        ("series([c, -n], [-n - 1], n) > 0", "n >= 0"),
    ],
)
def test_true_claims_are_accepted(claim, where):
    assert accepted(claim, where)


@pytest.mark.parametrize(
    ("claim", "where"),
    [
        ("N <= 40", "N >= 1"),
        ("N != 1", "N >= 1"),
        ("rf(-40, N) != 0", "N >= 1"),
        ("rf(-N, 41) == 0", "N >= 1"),
        ("(N - 1000)/(N - 1000) == 1", "N >= 1"),
        ("0/(2*n - N) == 0", "0 <= n <= N"),
        ("a/a == 1", "N >= 1"),
        ("defined(1/(n + a + c))", "N >= 1"),
        ("defined(1/(c - a - 1/2))", "N >= 1"),
        ("defined(1/(a*c + 1/16))", "N >= 1"),
        ("defined(rf(c, k))", "k >= -1"),
        ("defined(rf(c, n/2))", "n >= 0"),
        ("defined(1/rf(2*a, k))", "k >= 0"),
        ("defined(series([1], [-n], n + 1))", "n >= 0"),
        ("defined(series([1], [1], n - 1))", "n >= 0"),
        ("rf(-n, k) == 0", "0 <= n <= k"),
        ("rf(-n, k)/rf(-n, k) == 1", "n >= 0 and k >= 0"),
        ("rf(0, k) == 0", "k >= 0"),
        ("rf(c - n, k) == 0", "0 <= n < k"),
        ("rf(c - a - j, k) > 0", "k >= j"),
        ("(-1)**k*rf(c - a - j, k) > 0", "k >= 0"),
        ("rf(x, k + 1) == rf(x, k)", "k >= 0"),
        ("series([-n, 1], [1], n) > 0", "n >= 0"),
        ("series([-2, 1], [-2], n) == series([1], [], n)", "n >= 0"),
        ("sqrt(a**2) == a", "a != 0"),
        ("defined(sqrt(a))", "N >= 1"),
        ("(-1)**n == 1", "N >= 1"),
        ("a**n > 0", "a != 0"),
        ("0**n == 0", "n >= 0"),
        ("cos(pi*n) == 1", "N >= 1"),
        ("cos(2*pi*c) == 1", "N >= 1"),
        ("cos(2*n) == 1", "N >= 1"),
        ("cos(2*pi*pi*n) == 1", "N >= 1"),
        ("sin(pi*c)**2 == cos(pi*c)**2 - 1", "N >= 1"),
        ("n % 2 == 0", "N >= 1"),
        ("c > 1/1000000", "N >= 1"),
    ],
)
def test_false_or_undefined_claims_are_refused(claim, where):
    assert not accepted(claim, where)


def test_a_region_with_a_point_is_never_called_empty():
    draw = random.Random(1)
    for _ in range(2000):
        point = {(name,): Fraction(draw.randint(-4, 4), 3) for name in "ac"}
        point |= {(name,): draw.randint(-3, 3) for name in "nkj"} | {(): 1}
        rows = set()
        for _ in range(draw.randint(1, 8)):
            form = {m: draw.choice((-3, -2, -1, 1, 2, 3)) for m in draw.sample(sorted(point), 3) if m}
            slack = draw.choice((0, 0, Fraction(1, 2), 1))
            form[()] = slack - sum(x * point[m] for m, x in form.items())
            rows.add(row(form, strict=slack > 0))
        assert set(point) < set(MONOMIALS) and not is_empty(frozenset(rows))


def test_elimination_stops_when_its_numbers_grow_long():
    big = 3**200
    rows = {row({("a",): big, ("c",): big + 1, (): 1}), row({("a",): big + 2, ("c",): -big - 3, (): 1})}
    with pytest.raises(Unproved, match="too large"):
        is_empty(frozenset(rows))


def random_claim(draw):
    def shift():
        return draw.choice(("", "", " + 1", " - 1", " + 2"))

    start = draw.choice(("-n", "n - N", "c - a - j", "a", "2*a", "a + c", "1 - N - a - c", "0", "n - N/2"))
    length = draw.choice(("k", "n", "j", "N - n", "min(n, k)"))

    def factor():
        kind = draw.random()
        if kind < 0.6:
            return f"rf({start}{shift()}, {length}{shift()})"
        if kind < 0.7:
            return f"series([{start}, a{shift()}], [{draw.choice((start, 'c', '-j'))}{shift()}], {length})"
        return draw.choice((f"({start}{shift()})", f"({start} + {length}{shift()})", f"(-1)**({length})"))

    left = factor() + draw.choice(("", f"*{factor()}", f"/{factor()}"))
    right = draw.choice(("0", "0", "1", factor(), f"{factor()}*{factor()}"))
    limits = (
        "0 <= n <= N",
        "0 < k",
        "k <= n",
        "k > n",
        "k >= 0",
        "n < j",
        "n >= h",
        "k == 1",
        "a > 0",
        "k <= j",
    )
    where = " and ".join(["n >= 0", *draw.sample(limits, draw.randint(1, 4))])
    return f"{left} {draw.choice(('==', '==', '!=', '>', '>=', '<', '<='))} {right}", where


def test_random_claims_that_are_accepted_are_true(evaluate):
    draw, count = random.Random(2), 0
    quarters = [(Fraction(a, 4), Fraction(c, 4)) for a, c in ((0, 2), (-1, 2), (1, 3), (2, 4), (4, 7))]
    for _ in range(30_000 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 400):
        claim, where = random_claim(draw)
        if accepted(claim, where):
            count += 1
            for N, n, k, (a, c) in product(range(1, 6), range(6), range(-1, 5), quarters):
                point = {"N": N, "n": n, "k": k, "a": a, "c": c}
                assert not evaluate(where, **point) or evaluate(claim, **point), (claim, where, point)
    assert count > 10
