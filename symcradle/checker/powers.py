"""Powers, roots, absolute values and cosines as values."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import groupby
from math import prod

from .constants import IMAGINARY, PARTS, conjugate, is_null, is_wave
from .regions import MAX_MODULUS, Undecided, variable
from .signs import NotReal, Pole, Signs, may_be_complex, per_region, primes
from .terms import Term, number_term
from .values import (
    MINUS,
    ONE,
    ZERO,
    Atom,
    NoRule,
    Poly,
    Value,
    as_term,
    as_value,
    atom,
    combine,
    expanded,
    poly_term,
    product,
    remembered,
    symbols_of,
)


def partial_fractions(number: Fraction | int) -> Iterator[tuple[list[int], int]]:
    """It is a sum of fractions, each with a power of one prime below. The first of them is an integer."""
    parts = []
    for prime, same in groupby(prime for prime, _ in primes(number.denominator)):
        below = prod(degrees := [prime for _ in same])
        parts.append((degrees, number.numerator * pow(number.denominator // below, -1, below) % below))
    yield [], int(number - sum(Fraction(above, prod(degrees)) for degrees, above in parts))
    yield from parts


def exponential_of(unit: Value, times: Fraction | int) -> Value:
    """exp(times * unit), as powers of the symbol for exp(unit) and of its roots."""
    parts = []
    for degrees, e in partial_fractions(times):
        symbol = atom("exp", Term("exp", as_term(exponent := unit)), unit)
        for degree in degrees:
            exponent *= Value(Fraction(1, degree))
            symbol = atom("fine exp", Term("exp", as_term(exponent)), exponent, (degree, symbol))
        parts.append(symbol**e)
    return product(parts)


def cosine(turn: Fraction) -> Value:
    """cos(turn π), for an angle that is no multiple of π/2."""
    turn = abs((turn + 1) % 2 - 1)
    acute = min(turn, 1 - turn)
    term = Term(2) * Term("cos", Term("pi") * number_term(acute))
    return atom("cosine", term, acute) * Value(Fraction(1 if turn == acute else -1, 2))


def triangular(exponent: Poly) -> Poly:
    """With k^2 written through k(k - 1)/2, which is an integer and counts as one more variable."""
    squares = [(m[0], x) for m, x in exponent.items() if len(m) == 2 and m[0] == m[1]]
    changes = ((x, {(k, k): -1, (f"(({k}**2 - {k})/2)",): 2, (k,): 1}) for k, x in squares)
    return combine((1, exponent), *changes) if squares else exponent


class Powers(Signs):
    @per_region
    def power(self, base: Value, exponent: Poly) -> Value:
        """For an exponent that is a polynomial with integer values, plus a rational number."""
        if base.number > 0 and not self.is_real(exponent):
            exponent = triangular(exponent)
        self.integral(exponent)
        constant, moving = exponent.get((), 0), {m: int(x) for m, x in exponent.items() if m}
        if self.is_real(exponent):
            raise NoRule(f"the exponent {str(poly_term(exponent))[:60]} is not rational")
        if not base:
            if (sign := self.sign(as_value(exponent))) < 0:
                raise Pole("it divides by zero")
            return Value(int(sign == 0))
        if moving or constant < 0:
            self.nonzero(base)
        parts = [([], constant)] if type(constant) is int else partial_fractions(constant)
        fixed = product(reduce(self.root, degrees, base) ** e for degrees, e in parts)
        key = (base.key, frozenset(moving.items()))
        return fixed * remembered(key, self.exponentials, base, moving) if moving else fixed

    def exponentials(self, base: Value, moving: Poly) -> Value:
        base = self.factored(base)
        bases = [(Value(1, {factor: 1}), e) for factor, e in base.factors.items()]
        bases += [(Value(prime), e) for prime, e in primes(base.number)] + [(MINUS, 1)] * (base.number < 0)
        return product(self.exponential(each, m, x * e) for each, e in bases for m, x in moving.items())

    def exponential(self, base: Value, monomial: tuple[str, ...], times: int) -> Value:
        for factor in base.factors:
            if isinstance(factor, Atom) and factor.kind == "power":
                return self.exponential(factor.data[0], tuple(sorted(factor.data[1] + monomial)), times)
        if base.number < 0 and len(monomial := tuple(set(monomial))) > 1 and times % 2:
            raise Undecided(variable(max(monomial)), 2)
        if monomial not in (parts := triangular({monomial: times})):
            return product(self.exponential(base, m, x) for m, x in parts.items())
        term = as_term(base) ** poly_term({monomial: 1})
        return atom("power", term, (base, monomial), (2, ONE) if base.number < 0 else None) ** times

    @per_region
    def root(self, radicand: Value, degree: int = 2) -> Value:
        if (sign := self.sign(radicand)) < 0:
            raise NotReal("it has the root of a negative number")
        roots = [Value(sign)]
        for x, e in self.sizes(radicand) if sign else ():
            if isinstance(symbol := next(iter(x.factors), ""), Atom) and symbol.kind in ("exp", "fine exp"):
                times = Fraction(symbol.data.number) * e / degree
                roots.append(exponential_of(Value(1, symbol.data.factors), times))
                continue
            term = Term("sqrt", as_term(x)) if degree == 2 else as_term(x) ** number_term(Fraction(1, degree))
            roots.append(atom("root" if degree == 2 else "radical", term, x, (degree, x)) ** e)
        return product(roots)

    def sizes(self, value: Value) -> list[tuple[Value, int]]:
        """Positive factors of its absolute value, with exponents. Those of cos 1 stay together."""
        value = self.factored(value)
        waves = {f: e for f, e in value.factors.items() if is_wave(f)}
        found = [(self.absolute(Value(1, {f: 1})), e) for f, e in value.factors.items() if f not in waves]
        if waves:
            times = 1 if any(e % 2 for e in waves.values()) else 2
            wave = Value(1, {f: e // times for f, e in waves.items()})
            found.append(
                (self.absolute(wave if is_null([wave, -conjugate(wave)]) else wave * IMAGINARY), times)
            )
        found += [(Value(prime), e) for prime, e in primes(value.number)]
        return [each for each in found if each[0].key != ONE.key]

    def absolute(self, value: Value) -> Value:
        exponent = self.sign_exponent(self.factored(value))
        return ZERO if exponent is None else value * self.power(MINUS, exponent)

    def modulus(self, value: Value) -> Value:
        """The absolute value, with a symbol for that of each real factor whose sign is not known."""
        with suppress(NoRule):
            return self.absolute(value)
        parts = [Value(abs((value := self.factored(value)).number))]
        for factor, exponent in value.factors.items():
            try:
                parts.append(self.absolute(own := Value(1, {factor: 1})) ** exponent)
            except NoRule:
                if may_be_complex(factor) or any("[" in symbol for symbol in symbols_of(factor)):
                    raise  # a letter of a recurrence, too, may hide the imaginary unit
                parts.append(atom("abs", Term("abs", as_term(own)), own, (2, own**2)) ** exponent)
        return product(parts)

    def cos(self, angle: Value) -> Value:
        return (self.exp_i(angle) + self.exp_i(-angle)) * Value(Fraction(1, 2))

    def sin(self, angle: Value) -> Value:
        return (self.exp_i(-angle) - self.exp_i(angle)) * IMAGINARY * Value(Fraction(1, 2))

    def exp_i(self, angle: Value) -> Value:
        """exp(i angle), with one factor for each term of the angle."""
        below = Value(1, {factor: -e for factor, e in angle.factors.items() if e < 0})
        if any(map(may_be_complex, angle.factors)):
            raise NoRule("an angle holds a cosine or the imaginary unit")
        parts = []
        for monomial, x in expanded(angle * below).items() if angle else ():
            others = tuple(name for name in monomial if name != "pi")
            is_turn = len(others) == len(monomial) - 1 and not below.factors and self.reals.isdisjoint(others)
            is_turn &= Atom not in map(type, others)
            if is_turn and others and x.denominator <= MAX_MODULUS:
                self.integral({others: x})
                parts.append(self.power(MINUS, {others: x}))
            elif is_turn and not others and (x * PARTS).denominator > 1:
                parts.append(cosine(x) + IMAGINARY * cosine(x - Fraction(1, 2)))
            elif is_turn and not others:  # pi/12 = pi/4 - pi/6
                eighth = (ONE + IMAGINARY) * self.root(Value(Fraction(1, 2)))
                twelfth = (self.root(Value(3)) + IMAGINARY) / Value(2)
                unit = eighth ** int(x * PARTS % 8) * twelfth ** int(-x * PARTS % 12)
                parts.append(as_value(expanded(unit)))
            else:
                unit = as_value({monomial: 1}) / below
                for degrees, e in partial_fractions(x * PARTS):
                    angle = unit * Value(Fraction(1, PARTS))
                    symbol = atom("exp_i", Term("cis", as_term(angle)), unit)
                    for degree in degrees:
                        angle *= Value(Fraction(1, degree))
                        symbol = atom("fine exp_i", Term("cis", as_term(angle)), angle, (degree, symbol))
                    parts.append(symbol**e)
        return product(parts)
