"""Gosper's algorithm with undetermined multipliers, which is the heart of Zeilberger's, for either shift.

This is a search. What it returns is multiplied out and compared before anything rests on it.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from math import prod

from flint import fmpq, fmpq_mat, fmpq_mpoly, nmod_mat

from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.shifts import FARTHEST, Shift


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


def telescope(
    shift: Shift, ratio: RatFunc, target: RatFunc, others: Sequence[RatFunc] = ()
) -> tuple[list[RatFunc], RatFunc] | None:
    """Solve (target - sum of c_r others_r) H(k) = R(k + 1) H(k + 1) - R(k) H(k) for the c_r and R.

    Here H(k + 1)/H(k) is ``ratio``, the c_r are free of k, and R is rational in k or in q^k.

    >>> from symcradle.summation.terms import Space
    >>> shift = Shift(Space(1, 0), 0)
    >>> telescope(shift, shift.x + 1, shift.x)  # the sum of k k! telescopes, with R = 1
    ([], (1)/(1))
    """
    given, x = [target, *others], shift.x
    common = RatFunc(reduce(fmpq_mpoly.gcd, (each.num for each in given))) / RatFunc(denominator(given))
    ratio = ratio * shift(common) / common
    A, B, C = gosper_form(shift, ratio)
    B = shift(B, -1)
    sides = [each / common * C for each in given]
    powers = [x**d for d in _degrees(shift, A, B, sides)]
    if len(powers) > FARTHEST:
        return None
    images = [A * shift(each) - B * each for each in powers]
    target_column, *columns = by_powers(shift, [sides[0], *images, *sides[1:]])
    if (found := combination(columns, target_column)) is None:
        return None
    solution = sum((c * each for c, each in zip(found, powers, strict=False)), target * 0)
    multipliers, R = found[len(images) :], solution * B / C
    left = target - sum((c * each for c, each in zip(multipliers, others, strict=True)), target * 0)
    if left / common != shift(R) * ratio - R:
        raise ArithmeticError("Gosper's equation was solved wrongly")
    return multipliers, R * common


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


def gosper_form(shift: Shift, ratio: RatFunc) -> tuple[RatFunc, RatFunc, RatFunc]:
    """Polynomials in x with ratio = A(k) C(k + 1) / (B(k) C(k)), where no B(k + h), h >= 0, meets A(k)."""
    A, B, C = RatFunc(ratio.num), RatFunc(ratio.den), ratio * 0 + 1
    for shared, h in shift.chains(ratio.num, ratio.den, 1):
        A, B = A / RatFunc(shared), B / shift(shared, -h)
        C = prod((shift(shared, -back) for back in range(1, h + 1)), start=C)
    return A, B, C


def _degrees(shift: Shift, A: RatFunc, B: RatFunc, sides: Sequence[RatFunc]) -> range:
    """The powers of x, from the highest, that y may have if A(k) y(k + 1) - B(k) y(k) is like the sides."""
    p, q = ([RatFunc(c) / RatFunc(each.den) for c in shift.coefficients(each.num)] for each in (A, B))
    highest = max(shift.degree(each.num) for each in sides) - max(len(p), len(q)) + 1
    if shift.q is None:
        if len(p) == len(q) and p[-1] == q[-1]:
            special = shift.count((q[-2] - p[-2]) / p[-1]) if len(p) > 1 else None
            highest = max(highest + 1, -1 if special is None else special)
        return range(highest, -1, -1)
    rows = (p, q, *(shift.coefficients(each.num) for each in sides))
    first, second, *others = (next(d for d, c in enumerate(row) if c != 0) for row in rows)
    lowest = min(others) - min(first, second)
    if len(p) == len(q) and (special := shift.count(q[-1] / p[-1])) is not None:
        highest, lowest = max(highest, special), min(lowest, special)
    if first == second and (special := shift.count(q[first] / p[first])) is not None:
        highest, lowest = max(highest, special), min(lowest, special)
    return range(highest, lowest - 1, -1)
