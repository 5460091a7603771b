"""Rational solutions of systems of recurrences, as Chyzak's algorithm needs them.

On a term that a few functions span the shift acts by a matrix, and Gosper's equation is a system. Abramov's
bound gives the denominator of its solution. Its shape is found with numbers for the parameters, modulo a
prime, which leaves few unknowns to solve for exactly.
"""

import random
from collections.abc import Sequence
from math import prod

from flint import fmpq_mpoly, nmod_mat, nmod_poly

from symcradle.checker.values import spend
from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.elimination import by_powers, combination, denominator, pivots_of
from symcradle.summation.gosper import special_degrees
from symcradle.summation.shifts import Shift

Vector = Sequence[RatFunc]
PRIME = 2**61 - 1
_EXCESS = 6  # by how much the degree of a solution may pass that of the terms


def telescope_system(
    shift: Shift, matrix: Sequence[Vector], target: Vector, others: Sequence[Vector] = ()
) -> tuple[list[RatFunc], list[RatFunc]] | None:
    """Solve g(k + 1) matrix - g(k) = target - sum of c_r others_r, for the c_r and the row vector g."""
    zero, size = target[0] * 0, len(target)
    inverse = [combination(matrix, [zero + (i == j) for j in range(size)]) for i in range(size)]
    if None in inverse:
        return None
    given = [each for vector in (target, *others) for each in vector]
    forward = denominator([*given, *(each for row in matrix for each in row)])
    backward = denominator(
        [*(each for row in inverse for each in row or ()), *_times((target, *others), inverse)]
    )
    below = [
        shift(factor, -back).num
        for factor, h in shift.chains(shift(backward, -1).num, forward, 0)
        for back in range(h + 1)
    ]
    growth = max(0, *(shift.degree(each.num) - shift.degree(each.den) for each in given))
    special = [degree for i, row in enumerate(matrix) for degree in special_degrees(shift, row[i])]
    growth = max(growth, *special, 0)
    if shift.q is not None:
        poles = (shift.order(each.den) for each in given)
        order = max(*poles, *(-degree for degree in special), 0)
        below += [shift.x.num] * (order + _EXCESS // 2)
        growth += order
    numbers = _Numbers(shift)
    found = numbers.solution(matrix, target, others, below, sum(map(shift.degree, below)) + growth + _EXCESS)
    if found is None:
        return None
    known = {
        str(moved): moved
        for each in (*given, *(each for row in matrix for each in row))
        for poly in (each.num, each.den)
        if each and len(poly) < 2000
        for factor, _ in shift.factors(poly)
        for moved in (shift(factor, h).num for h in (0, -1, 1))
    }
    unknowns = [
        (place, each)
        for place, numerator in enumerate(found[1])
        for each in numbers.shapes(numerator, below, [shift.x.num, *known.values()])
    ]
    return _exactly(
        shift, matrix, target, [row if c else None for c, row in zip(found[0], others, strict=True)], unknowns
    )


def _times(vectors: Sequence[Vector], matrix: Sequence[Vector | None]) -> list[RatFunc]:
    """The terms of each vector times the matrix."""
    return [
        x * y for vector in vectors for x, row in zip(vector, matrix, strict=True) for y in row or () if x
    ]


def _exactly(
    shift: Shift,
    matrix: Sequence[Vector],
    target: Vector,
    others: Sequence[Vector | None],
    unknowns: Sequence[tuple[int, RatFunc]],
) -> tuple[list[RatFunc], list[RatFunc]] | None:
    zero = target[0] * 0
    images = [
        [moved * x - (each if i == place else 0) for i, x in enumerate(matrix[place])]
        for place, each in unknowns
        for moved in [shift(each)]
    ]
    blocks = [
        by_powers(shift, entries) for entries in zip(target, *images, *filter(None, others), strict=True)
    ]
    first, *columns = ([x for block in parts for x in block] for parts in zip(*blocks, strict=True))
    if (found := combination(columns, first)) is None:
        return None
    g = [zero] * len(target)
    for place, each in unknowns:
        g[place] += found.pop(0) * each
    return [found.pop(0) if each else zero for each in others], g


class _Numbers:
    """Polynomials in x alone, with arbitrary numbers modulo a prime for all other variables."""

    def __init__(self, shift: Shift):
        self.shift, self.draw = shift, random.Random(0)
        slots = set(range(shift.space.size)) - {shift.slot}
        self.point = {slot: self.draw.randrange(10**3, 10**6) for slot in sorted(slots)}

    def poly(self, of: fmpq_mpoly) -> nmod_poly:
        found = {
            int(m[self.shift.slot]): int(c.p) * pow(int(c.q), -1, PRIME)
            for m, c in of.subs(self.point).terms()
        }
        return nmod_poly([found.get(d, 0) % PRIME for d in range(max(found, default=0) + 1)], PRIME)

    def solution(
        self,
        matrix: Sequence[Vector],
        target: Vector,
        others: Sequence[Vector],
        below: Sequence[fmpq_mpoly],
        degree: int,
    ) -> tuple[list[int], list[nmod_poly]] | None:
        """The multipliers, and the numerators of g over the product of ``below``."""
        size, one = len(target), nmod_poly([1], PRIME)
        U, step = prod(map(self.poly, below), start=one), self.poly(self.shift(self.shift.x).num)
        rows = []
        for i in range(size):
            entries = [(self.poly(row[i].num), self.poly(row[i].den)) for row in (*matrix, *others, target)]
            common = U * U.compose(step)
            for _, den in entries:
                common *= den // common.gcd(den)
            reach = common.degree() + max(0, *(num.degree() - den.degree() for num, den in entries))
            for _ in range(min(reach + degree - U.degree(), size * (degree + 1) + len(others)) + 2):
                x = self.draw.randrange(PRIME)
                values, y = [num(x) / den(x) for num, den in entries], step(x)
                now, then, row = 1 / U(x), 1 / U(y), []
                for _ in range(degree + 1):
                    row += [then * each - (now if j == i else 0) for j, each in enumerate(values[:size])]
                    now, then = now * x, then * y
                rows.append(row + values[size:])
        spend(len(rows) * len(rows[0]))
        echelon = nmod_mat(rows, PRIME).rref()
        last, pivots = len(rows[0]) - 1, pivots_of(echelon)
        if last in pivots:
            return None
        found = dict.fromkeys(range(last), 0) | {
            place: int(echelon[0][i, last]) for i, place in enumerate(pivots)
        }
        numbers, count = list(found.values()), size * (degree + 1)
        return numbers[count:], [nmod_poly(numbers[i:count:size], PRIME) for i in range(size)]

    def shapes(
        self, numerator: nmod_poly, below: Sequence[fmpq_mpoly], known: Sequence[fmpq_mpoly]
    ) -> list[RatFunc]:
        """Functions that span an entry of g: its denominator and the known factors, times powers of x."""
        if numerator.is_zero():
            return []
        shape = self.shift.x**0
        for factor in below:
            quotient, remainder = divmod(numerator, self.poly(factor))
            numerator, shape = (
                (quotient, shape) if remainder.is_zero() else (numerator, shape / RatFunc(factor))
            )
        for factor in known:
            while (numerator % (image := self.poly(factor))).is_zero():
                numerator, shape = numerator // image, shape * RatFunc(factor)
        return [shape * self.shift.x**d for d in range(numerator.degree(), -1, -1)]
