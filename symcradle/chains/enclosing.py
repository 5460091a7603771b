"""Certified eigenvalues of a Jacobi matrix: Sturm's count isolates them and Newton's method refines."""

from collections.abc import Sequence

from flint import arb, arb_poly, ctx
from sympy import Expr

from symcradle.algebra.balls import ball
from symcradle.progress import track

Interval = tuple[arb, arb]


class _TooCoarse(Exception):
    """A sign could not be told at the working precision."""


def enclose_eigenvalues(b: Sequence[Expr], u: Sequence[Expr], characteristic: Sequence[Expr]) -> list[arb]:
    """A ball round each eigenvalue, in increasing order, of a radius near 2^-precision times the largest."""
    accuracy, bits = ctx.prec, 2 * ctx.prec + 4 * len(b)
    while True:
        try:
            with ctx.workprec(bits):
                intervals = _isolate(list(map(ball, b)), list(map(ball, u)))
                polynomial = arb_poly(list(map(ball, characteristic)))
                radius = ((intervals[-1][1] - intervals[0][0]) * arb(2) ** -accuracy).mid()
                return [_refine(polynomial, each, radius) for each in track(intervals, "eigenvalues")]
        except _TooCoarse:
            bits *= 2


def _is_negative(value: arb) -> bool:
    if not (value < 0 or value > 0):
        raise _TooCoarse
    return value < 0


def _count_below(b: Sequence[arb], u: Sequence[arb], x: arb) -> int:
    """The number of eigenvalues below x is the number of negative pivots of A - x."""
    count, pivot = 0, arb(1)
    for diagonal, coupling in zip(b, u, strict=True):
        pivot = diagonal - x - coupling / pivot
        count += _is_negative(pivot)
    return count


def _isolate(b: Sequence[arb], u: Sequence[arb]) -> list[Interval]:
    """Intervals in increasing order, with one eigenvalue in each."""
    bound = max(x.abs_upper() for x in b) + 3 * max(x.abs_upper() for x in u).sqrt()  # Gershgorin
    # The lower end is lopsided, and differs with the precision, so no zero pivot is met twice.
    pending = [((-bound * (1 + 1 / arb(ctx.prec).log())).mid(), bound.mid(), 0, len(b))]
    intervals = []
    while pending:
        low, high, first, stop = pending.pop()
        if stop - first == 1:
            intervals.append((low, high))
        elif stop > first:
            middle = _between(low, high)
            count = _count_below(b, u, middle)
            pending += [(middle, high, count, stop), (low, middle, first, count)]
    return intervals


def _between(low: arb, high: arb) -> arb:
    middle = ((low + high) / 2).mid()
    if not low < middle < high:
        raise _TooCoarse
    return middle


def _refine(polynomial: arb_poly, interval: Interval, radius: arb) -> arb:
    """Shrink an interval round its one root. Newton's steps only guess; a change of sign is the proof."""
    (low, high), slope = interval, polynomial.derivative()
    rising, x = _is_negative(polynomial(low)), _between(low, high)
    while True:
        value = polynomial(x)
        guess = (x - value.mid() / slope(x).mid()).mid()
        if value.contains(0) or abs(guess - x) < radius / 2:
            left, right = max(low, (x - radius).mid()), min(high, (x + radius).mid())
            if _is_negative(polynomial(left)) != _is_negative(polynomial(right)):
                return left.union(right)
        low, high = (x, high) if _is_negative(value) == rising else (low, x)
        x = guess if low < guess < high else _between(low, high)
