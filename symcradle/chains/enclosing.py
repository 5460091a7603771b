"""Certified eigenvalues of a Jacobi matrix: Sturm's count isolates them and Newton's method refines."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import zip_longest

from flint import arb, arb_poly, ctx
from sympy import Expr

from symcradle.numbers.balls import ball
from symcradle.runtime.progress import track

Interval = tuple[arb, arb]


class _TooCoarse(Exception):
    """A sign could not be told at the working precision."""


class Eigenvalues:
    """The eigenvalues of one matrix. Each precision starts from what the last one found."""

    def __init__(self, b: Sequence[Expr], u: Sequence[Expr], characteristic: Sequence[Expr]):
        self._b, self._u, self._characteristic = b, u, characteristic
        self._intervals: list[Interval] = []
        self._accuracy, self._balls = 0, list[arb]()

    def enclose(self) -> list[arb]:
        """A ball round each, in increasing order, of a radius below 2^-precision times the largest, or so."""
        accuracy, bits = ctx.prec, ctx.prec + 4 * len(self._b)
        while self._accuracy < accuracy:
            with suppress(_TooCoarse), ctx.workprec(bits):
                self._balls, self._accuracy = self._refined(accuracy), accuracy
            bits *= 2
        return self._balls

    def _refined(self, accuracy: int) -> list[arb]:
        if not self._intervals:
            self._intervals = _isolate(list(map(ball, self._b)), list(map(ball, self._u)))
        polynomial = arb_poly(list(map(ball, self._characteristic)))
        radius = ((self._intervals[-1][1] - self._intervals[0][0]) * arb(2) ** -accuracy).mid()
        starts = list(zip_longest(self._intervals, self._balls))
        slope = polynomial.derivative()
        return [_refine(polynomial, slope, *each, radius) for each in track(starts, "eigenvalues")]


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


def _refine(polynomial: arb_poly, slope: arb_poly, interval: Interval, start: arb | None, radius: arb) -> arb:
    """Shrink an interval round its one root. Newton's steps only guess; a change of sign is the proof."""
    low, high = interval
    rising = _is_negative(polynomial(low))
    x = start.mid() if start is not None and low < start.mid() < high else _between(low, high)
    while True:
        value = polynomial(x)
        guess = (x - value.mid() / slope(x).mid()).mid()
        if value.contains(0) or abs(guess - x) < radius / 2:
            left, right = max(low, (x - radius).mid()), min(high, (x + radius).mid())
            if _is_negative(polynomial(left)) != _is_negative(polynomial(right)):
                return left.union(right)
        low, high = (x, high) if _is_negative(value) == rising else (low, x)
        x = guess if low < guess < high else _between(low, high)
