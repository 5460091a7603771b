"""When the modes on two lattices take turns by size, as the even and odd modes of a Jacobi matrix do."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from sympy import Dummy, Expr, Poly, S, expand

from symcradle.families.samples import Sample
from symcradle.numbers.feasibility import never_positive
from symcradle.numbers.rational import closed, factors, simplified
from symcradle.numbers.signs import sign
from symcradle.symbols import N, s

_SIZES = (2, 3, 8, 9)  # at which a sample is tried


def direction(even: Expr, odd: Expr, sample: Sample) -> int | None:
    """1 if the first modes rise at the sample, and -1 if they fall."""
    signs = set()
    for size in _SIZES:
        row = [(even, odd)[k % 2].xreplace(sample | {s: S(k // 2), N: S(size)}) for k in range(size + 1)]
        signs |= {sign(high - low) for low, high in pairwise(row)}
    return signs.pop() if signs in ({1}, {-1}) else None


def margins(even: Expr, odd: Expr, base: Expr | None, sample: Sample, way: int) -> list[Expr] | str | None:
    """Formulas in the parameters that keep this order for every N where they are positive, as at the sample.

    It is "breaks" if the order fails at the sample for large N, and None if the method does not apply.
    """
    found = []
    if base is not None:
        found += [base, (1 - base) * sign(1 - base.xreplace(sample))]
    for place, gap in enumerate((odd - even, even.xreplace({s: s + 1}) - odd)):
        if base is not None and gap.has(N):
            return None
        for each in _ends(way * gap, place, base, sample):
            if (side := sign(each.xreplace(sample))) != 1 and not (side == 0 and simplified(each) == 0):
                return "breaks" if not gap.has(N) and side == -1 else None
            parts = (closed(x) for x, _ in factors(each)[1]) if side else ()
            found += [x * sign(x.xreplace(sample)) for x in parts if x.free_symbols]
    return _fewest(list(dict.fromkeys(map(expand, found))))


def _ends(gap: Expr, place: int, base: Expr | None, sample: Sample) -> Iterator[Expr]:
    """A gap is linear in s, or A q^s + B q^-s. So it is positive if it is so at both ends of its range."""
    first, second = (simplified(gap.xreplace({s: S(k)})) for k in (0, 1))
    if base is not None:
        small = base if sign(1 - base.xreplace(sample)) == 1 else 1 / base
        yield from (first, simplified(second - small * first))  # the latter is the part that dominates
    elif not gap.has(N):
        yield from (first, simplified(second - first))
    else:
        more = Dummy("k")
        for end in (first, first + (second - first) * (N - 1 - place) / 2):
            whole = expand(end.xreplace({N: more + 1 + place}))
            yield from Poly(whole, more).all_coeffs() if whole.is_polynomial(more) else [S.NegativeOne]


def _fewest(forms: Sequence[Expr]) -> list[Expr]:
    """Without those that the others imply."""
    kept = [each for each in forms if each.free_symbols]
    for each in kept[::-1]:
        others = [x for x in kept if x != each]
        if never_positive(*others, -each):
            kept = others
    return kept
