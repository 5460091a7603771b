"""Gosper's algorithm with undetermined multipliers, which is the heart of Zeilberger's.

This is a search. What it returns is multiplied out and compared before anything rests on it.
"""

from collections.abc import Sequence
from functools import reduce

from flint import fmpq, fmpq_mat, fmpq_mpoly

from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.linear import Linear
from symcradle.summation.terms import Space, fraction

LARGEST_DEGREE = 60


def combination(columns: Sequence[Sequence[RatFunc]], target: Sequence[RatFunc]) -> list[RatFunc] | None:
    """Multipliers with which the columns add up to the target, using the earliest columns that serve."""
    rows = [list(row) for row in zip(*columns, target, strict=True)]
    if not _may_be_solvable(rows):
        return None
    zero = target[0] * 0
    pivots: list[tuple[int, list[RatFunc]]] = []
    for place in range(len(columns)):
        usable = [row for row in rows if row[place]]
        if usable:
            chosen = min(
                usable, key=lambda row: (len(row[place].num) + len(row[place].den), sum(map(bool, row)))
            )
            pivot = [each / chosen[place] for each in chosen]
            rows = [
                [x - row[place] * y if y else x for x, y in zip(row, pivot, strict=True)]
                if row[place]
                else row
                for row in rows
                if row is not chosen
            ]
            pivots.append((place, pivot))
    if any(row[-1] for row in rows):
        return None
    found = [zero] * len(columns)
    for place, pivot in reversed(pivots):
        found[place] = pivot[-1] - sum((pivot[k] * found[k] for k in range(place + 1, len(found))), zero)
    return found


def _may_be_solvable(rows: list[list[RatFunc]]) -> bool:
    """Try the system at one arbitrary point, which is far cheaper than failing with symbols."""
    point = [fmpq(1009 + 317 * place**3, 97 + 6 * place) for place in range(rows[0][0].num.context().nvars())]
    try:
        numbers = [[each.num(*point) / each.den(*point) for each in row] for row in rows]
    except ZeroDivisionError:
        return True
    reduced, rank = fmpq_mat(numbers).rref()
    return not rank or any(reduced[rank - 1, place] for place in range(len(rows[0]) - 1))


def telescope(
    space: Space, slot: int, ratio: RatFunc, target: RatFunc, others: Sequence[RatFunc] = ()
) -> tuple[list[RatFunc], RatFunc] | None:
    """Solve (target - sum of c_r others_r) H(k) = R(k + 1) H(k + 1) - R(k) H(k) for the c_r and R.

    Here k is the variable ``slot``, H(k + 1)/H(k) is ``ratio``, the c_r are free of k and R is rational.

    >>> space = Space(1, 0)
    >>> k = RatFunc(space.gens[0])
    >>> telescope(space, 0, k + 1, k)  # the sum of k k! telescopes, with R = 1
    ([], (1)/(1))
    """
    k = Linear.variable(slot)
    given = [target, *others]
    below = reduce(lambda p, q: p * (q / p.gcd(q)), (each.den for each in given))
    common = RatFunc(reduce(fmpq_mpoly.gcd, (each.num for each in given))) / RatFunc(below)
    ratio = ratio * space.subs_fraction(common, slot, k + 1) / common
    A, B, C = gosper_form(space, slot, ratio)
    B = space.subs(B, slot, k - 1)
    sides = [each / common * RatFunc(C) for each in given]
    degree = _degree_bound(space, slot, A, B, max(int(each.num.degrees()[slot]) for each in sides))
    if degree > LARGEST_DEGREE:
        return None
    x = space.gens[slot]
    images = [RatFunc(A * (x + 1) ** d - B * x**d) for d in range(degree, -1, -1)]
    size = 1 + max(int(each.num.degrees()[slot]) for each in images + sides)
    target_column, *columns = (
        [RatFunc(p) / RatFunc(each.den) for p in coefficients(space, each.num, slot, size)]
        for each in (sides[0], *images, *sides[1:])
    )
    if (found := combination(columns, target_column)) is None:
        return None
    solution = reduce(lambda total, each: total * RatFunc(x) + each, found[: len(images)], target * 0)
    multipliers, R = found[len(images) :], solution * RatFunc(B) / RatFunc(C)
    left = target - sum((c * each for c, each in zip(multipliers, others, strict=True)), target * 0)
    if left / common != space.subs_fraction(R, slot, k + 1) * ratio - R:
        raise ArithmeticError("Gosper's equation was solved wrongly")
    return multipliers, R * common


def coefficients(space: Space, poly: fmpq_mpoly, slot: int, size: int = 0) -> list[fmpq_mpoly]:
    """The coefficients of the powers 0, 1, ... of one variable, at least ``size`` of them."""
    groups: list[dict[tuple[int, ...], object]] = [{} for _ in range(max(size, poly.degrees()[slot] + 1))]
    for powers, each in poly.terms():
        others = list(powers)
        others[slot] = 0
        groups[powers[slot]][tuple(others)] = each
    return [space.context.from_dict(group) for group in groups]


def gosper_form(space: Space, slot: int, ratio: RatFunc) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
    """A, B and C with ratio = A(k) C(k + 1) / (B(k) C(k)), where no B(k + h), h >= 0, meets A(k)."""
    k, A, B, C = Linear.variable(slot), ratio.num, ratio.den, space.poly(1)
    tops, bottoms = ([f for f, _ in poly.factor()[1] if f.degrees()[slot] > 0] for poly in (A, B))
    distances = {_distance(space, slot, top, bottom) for top in tops for bottom in bottoms}
    for h in sorted(h for h in distances if 0 < h <= LARGEST_DEGREE):
        shared = A.gcd(space.subs(B, slot, k + h))
        A, B = A / shared, B / space.subs(shared, slot, k - h)
        for back in range(1, h + 1):
            C *= space.subs(shared, slot, k - back)
    return A, B, C


def _distance(space: Space, slot: int, top: fmpq_mpoly, bottom: fmpq_mpoly) -> int:
    """The only integer h for which bottom(k + h) could be a multiple of top(k), or 0."""
    p, q = coefficients(space, top, slot), coefficients(space, bottom, slot)
    if len(p) != len(q):
        return 0
    return _integer((RatFunc(p[-2]) / RatFunc(p[-1]) - RatFunc(q[-2]) / RatFunc(q[-1])) / (len(p) - 1)) or 0


def _degree_bound(space: Space, slot: int, A: fmpq_mpoly, B: fmpq_mpoly, degree: int) -> int:
    """The greatest degree of an x for which A(k) x(k + 1) - B(k) x(k) has the given degree."""
    p, q = coefficients(space, A, slot), coefficients(space, B, slot)
    if len(p) != len(q) or p[-1] != q[-1]:
        return degree - max(len(p), len(q)) + 1
    special = _integer(RatFunc(q[-2] - p[-2]) / RatFunc(p[-1])) if len(p) > 1 else None
    return max(degree - len(p) + 2, special if special is not None and special <= LARGEST_DEGREE else -1)


def _integer(of: RatFunc) -> int | None:
    if not (of.num.is_constant() and of.den.is_one()):
        return None
    number = fraction(of.num.leading_coefficient()) if of else 0
    return int(number) if number.denominator == 1 else None
