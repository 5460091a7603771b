"""Exact sums of cosines, in which a sum that vanishes comes out as 0."""

from collections.abc import Sequence
from functools import cmp_to_key
from math import gcd, lcm

from flint import fmpz
from sympy import Add, Basic, Expr, Mul, Rational, S, cos, expand_mul, pi, sin

from symcradle.errors import InputError
from symcradle.numbers.balls import ball_sign
from symcradle.numbers.fields import Element, Field, is_field_value
from symcradle.numbers.signs import sign


class Cosines:
    """The cosines of some angles, with those that are equal up to sign identified."""

    def __init__(self, angles: Sequence[Expr]):
        self._terms = [_reduce(angle) for angle in angles]
        self._values = {key: cos(pi * key[0] + key[1]) for key, _ in self._terms}

    def combine(self, field: Field, coefficients: Sequence[Element]) -> Expr:
        """The sum of coefficient * cos(angle).

        >>> from symcradle.numbers.fields import RATIONALS
        >>> Cosines([0 * pi, pi / 7, 2 * pi / 7, 3 * pi / 7]).combine(RATIONALS, [-1, 2, -2, 2])
        0
        """
        totals: dict[tuple[Rational, Expr], Element] = {}
        for (key, direction), coefficient in zip(self._terms, coefficients, strict=True):
            totals[key] = totals.get(key, 0) + coefficient * direction
        totals = {key: total for key, total in totals.items() if total}
        on_circle = {turn: total for (turn, rest), total in totals.items() if rest == 0}
        if len(on_circle) > 1 and _cosines_cancel(on_circle):
            totals = {key: total for key, total in totals.items() if key[1] != 0}
        return _sum([(field.to_sympy(total), self._values[key]) for key, total in totals.items()])


def _sum(terms: Sequence[tuple[Expr, Expr]]) -> Expr:
    """The sum of coefficient * wave, for distinct waves.

    SymPy would search long for something to combine, and among rationals times waves there is nothing.
    """
    plain, others = [], []
    for coefficient, value in terms:
        unit, wave = value.as_coeff_Mul()
        if coefficient.is_Rational and isinstance(wave, cos | sin):
            size = coefficient * unit
            plain.append(wave if size is S.One else Mul(size, wave, evaluate=False))
        else:
            others.append(coefficient * value)
    if not (constant := Add(*others)).is_Rational:
        return Add(constant, *plain)
    plain.sort(key=cmp_to_key(Basic.compare))  # SymPy's own order, on which its equality rests
    return Add(constant, *plain, evaluate=False) if constant else Add(*plain, evaluate=False)


def zero_if_zero(value: Expr) -> Expr:
    """0 for an algebraic number that is zero in disguise, and otherwise the value."""
    if value.is_Add and value.is_number and is_field_value(value) and ball_sign(value, 3) is None:
        try:
            return value * abs(sign(value))  # type: ignore[arg-type]
        except InputError:  # the field is too large to build
            return value
    return value


def _reduce(angle: Expr) -> tuple[tuple[Rational, Expr], int]:
    """((turn, rest), direction) with cos(angle) = direction * cos(pi turn + rest) and 0 <= turn < 1."""
    turn, rest = expand_mul(angle / pi).as_coeff_Add(rational=True)
    rest = expand_mul(pi * rest) if turn else angle
    if rest.could_extract_minus_sign():
        turn, rest = -turn, -rest
    direction, turn = (-1 if turn % 2 >= 1 else 1), turn % 1
    if rest == 0 and 2 * turn > 1:
        direction, turn = -direction, 1 - turn
    return (turn, rest), direction


def _cosines_cancel(terms: dict[Rational, Element]) -> bool:
    """Whether the sum of coefficient * cos(pi turn) vanishes by relations between roots of unity."""
    order = 2 * lcm(*(turn.q for turn in terms))
    powers: dict[int, Element] = {}
    for turn, coefficient in terms.items():
        for direction in (1, -1):
            power = direction * turn.p * (order // 2 // turn.q) % order
            powers[power] = powers.get(power, 0) + coefficient
    return _roots_cancel(powers, order)


def _roots_cancel(powers: dict[int, Element], order: int) -> bool:
    """Whether the sum of coefficient * z^power is zero, for z a primitive root of unity of this order."""
    powers = {power: coefficient for power, coefficient in powers.items() if coefficient}
    if len(powers) < 2:
        return not powers
    # A relation that involves the prime p has at least p terms.
    p = next((p for p in range(2, len(powers) + 1) if order % p == 0 and fmpz(p).is_prime()), None)
    if p is None:
        return False
    smaller = order // p
    coprime = gcd(p, smaller) == 1
    classes: list[dict[int, Element]] = [{} for _ in range(p)]
    for power, coefficient in powers.items():
        classes[power % p][power % smaller if coprime else power // p] = coefficient
    # Over the smaller field the p classes are independent, unless p is prime to it: then they add up to 0.
    base = min(classes, key=len) if coprime else {}
    return all(
        _roots_cancel({power: each.get(power, 0) - base.get(power, 0) for power in {*each, *base}}, smaller)
        for each in classes
    )
