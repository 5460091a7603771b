"""Putting a spectrum in order."""

from collections.abc import Collection, Sequence
from functools import cmp_to_key
from itertools import islice, pairwise, product

from flint import ctx
from sympy import Dummy, Expr, Rational, Symbol, default_sort_key

from symcradle.errors import InputError
from symcradle.numbers.balls import ball, precisions
from symcradle.numbers.rationality import rational_value
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief

_USUAL = [Rational(p, q) for p, q in ((1, 3), (3, 5), (1, 7), (9, 10), (7, 3), (41, 4))]
_UNUSUAL = [Rational(p, q) for p, q in ((1, 3), (10**9, 7), (1, 10**9), (-1, 5), (-7, 3), (-(10**9), 7))]


def presumed_sign(value: Expr) -> int | None:
    """The sign of a value when its symbols are positive, unless their assumptions say otherwise."""
    if value.is_Rational:
        return sign(value)
    return sign(
        value.xreplace({s: Dummy(positive=True) for s in value.free_symbols if s.is_positive is None})
    )


def sign_of_lowest(eigenvalues: Sequence[Expr]) -> int | None:
    """The presumed sign of the first of some increasing values, which the others may reveal."""
    lowest, *others = eigenvalues
    if (found := presumed_sign(lowest)) is not None:
        return found
    ratios = (rational_value(other / lowest) for other in others)
    below_zero = any(ratio is not None and ratio < 1 for ratio in ratios)
    return -1 if below_zero or -1 in map(presumed_sign, others) else None


def positive_point(symbols: Collection[Symbol], values: Sequence[Expr]) -> dict[Expr, Expr] | None:
    """Rationals for the symbols, with their assumed signs, that make all the values positive."""
    ordered = sorted(symbols, key=default_sort_key)
    for pool in (_USUAL, _UNUSUAL):
        choices = (
            [-abs(x) if each.is_nonpositive else abs(x) if each.is_nonnegative else x for x in pool]
            for each in ordered
        )
        for point in islice(product(*choices), 2000):
            sample = dict(zip(ordered, point, strict=True))
            if all((x := value.xreplace(sample)).is_finite and sign(x) == 1 for value in values):
                return sample
    return None


def increasing_order(values: Sequence[Expr], are_frequencies: bool = False) -> list[int]:
    """The indices that sort the values. Where symbols leave two of them unordered, they stay as given."""
    if not any(value.free_symbols for value in values):
        compare = cmp_to_key(lambda p, q: sign(values[p] - values[q]) or 0)  # type: ignore[call-overload]
        return sorted(range(len(values)), key=compare)
    order: list[int] = []
    for index, value in enumerate(values):
        above = (at for at, other in enumerate(order) if _exceeds(values[other], value, are_frequencies))
        order.insert(next(above, len(order)), index)
    return order


def order_of_distinct(values: Sequence[Expr]) -> list[int]:
    """The same for numbers that are known to differ, however little. No field is built to tell them apart."""
    for bits in precisions(64, 14):
        with ctx.workprec(bits):
            balls = list(map(ball, values))
            order = sorted(range(len(values)), key=lambda n: balls[n].mid())
            if all(balls[p] < balls[q] for p, q in pairwise(order)):
                return order
    return increasing_order(values)


def _exceeds(p: Expr, q: Expr, are_frequencies: bool) -> bool:
    """Whether p > q. Frequencies are not negative, so their ratio decides whatever the symbols are."""
    if are_frequencies and 0 in (sign(p), sign(q)):
        return sign(p) != 0
    ratio = None if sign(q) == 0 else rational_value(p / q)
    if are_frequencies and ratio is not None:
        if ratio < 0:
            raise InputError(f"one of the frequencies {brief(p)} and {brief(q)} is negative")
        return bool(ratio > 1)
    if (found := presumed_sign(p - q)) is None and ratio is not None:
        return bool(ratio > 1)  # eigenvalues of one sign are presumed to be positive
    return found == 1
