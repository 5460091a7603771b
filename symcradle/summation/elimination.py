"""Linear equations whose coefficients are rational functions."""

from collections.abc import Iterable, Sequence
from functools import reduce

from flint import fmpq, fmpq_mat, fmpq_mpoly, nmod_mat

from symcradle.checker.values import spend
from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.shifts import Shift

_TERMS_IN_A_STEP = 10  # FLINT multiplies so many pairs of terms in the time of one step of the checker


def combination(columns: Sequence[Sequence[RatFunc]], target: Sequence[RatFunc]) -> list[RatFunc] | None:
    """Multipliers with which the columns add up to the target, using the earliest columns that serve."""
    rows, zero = [list(row) for row in zip(*columns, target, strict=True)], target[0] * 0
    if (chosen := _deciding_rows(rows)) is None:
        return None
    found = _eliminated([rows[place] for place in chosen], [zero] * len(columns))
    unused = (row for place, row in enumerate(rows) if place not in chosen)
    if found is None or any(
        sum((x * y for x, y in zip(row, found, strict=False) if x), -row[-1]) for row in unused
    ):
        return None
    return found


def _eliminated(rows: list[list[RatFunc]], found: list[RatFunc]) -> list[RatFunc] | None:
    pivots: list[tuple[int, list[RatFunc]]] = []
    for place in range(len(found)):
        usable = [row for row in rows if row[place]]
        if usable:
            chosen = min(usable, key=lambda row: (_size(row[place : place + 1]), sum(map(bool, row))))
            spend(_size(chosen) * sum(map(_size, usable)) // (_TERMS_IN_A_STEP * len(chosen)))
            pivot = [each / chosen[place] for each in chosen]
            rows = [
                [x - row[place] * y if y else x for x, y in zip(row, pivot, strict=True)]
                if row[place]
                else row
                for row in rows
                if row is not chosen
            ]
            pivots.append((place, pivot))
    for place, pivot in reversed(pivots):
        found[place] = -sum((pivot[k] * found[k] for k in range(place + 1, len(found))), -pivot[-1])
    return None if any(row[-1] for row in rows) else found


def _size(row: Sequence[RatFunc]) -> int:
    return sum(len(each.num) + len(each.den) for each in row)


def _deciding_rows(rows: list[list[RatFunc]]) -> Sequence[int] | None:
    """The smallest rows that imply the others at one arbitrary point, or None if they clash there."""
    point = [fmpq(1009 + 317 * place**3, 97 + 6 * place) for place in range(rows[0][0].num.context().nvars())]
    order = sorted(range(len(rows)), key=lambda place: _size(rows[place]))
    try:
        numbers = fmpq_mat([[each.num(*point) / each.den(*point) for each in rows[place]] for place in order])
    except ZeroDivisionError:
        return order
    if len(rows[0]) - 1 in pivots_of(numbers.rref()):
        return None
    return [order[place] for place in pivots_of(numbers.transpose().rref())]


def pivots_of(echelon: tuple[fmpq_mat | nmod_mat, int]) -> list[int]:
    """The column in which each row of an echelon form starts."""
    matrix, rank = echelon
    return [next(place for place in range(row, matrix.ncols()) if matrix[row, place]) for row in range(rank)]


def denominator(values: Iterable[RatFunc]) -> fmpq_mpoly:
    """The least common one."""
    return reduce(lambda p, q: p * (q / p.gcd(q)), (each.den for each in values))


def by_powers(shift: Shift, values: Sequence[RatFunc]) -> list[list[RatFunc]]:
    """The coefficients of the powers of x in each value, once x is cleared from all the denominators."""
    below = denominator(values)
    moving = RatFunc(below / reduce(fmpq_mpoly.gcd, shift.coefficients(below)))
    cleared = [each * moving for each in values]
    size = 1 + max(0, *(shift.degree(each.num) for each in cleared))
    return [[RatFunc(p) / RatFunc(each.den) for p in shift.coefficients(each.num, size)] for each in cleared]
