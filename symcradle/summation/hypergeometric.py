"""The normal form of hypergeometric terms. Everything here is formal: no region is consulted.

Shifts, Gauss's multiplication formula and the reflection (x)_{-n} = (-1)^n / (1 - x)_n bring each
Pochhammer symbol to atoms (x)_L, in which L has coprime coefficients and no constant, and x is reduced
modulo 1. Reflection is used only where x is not an integer, so it trades one finite, non-zero factor for
another with the same values. The factorial L! is the atom (1)_L, which alone can have poles.
"""

from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, prod

from flint import fmpq_mpoly, fmpz

from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.linear import Linear
from symcradle.summation.regions import OutOfReach
from symcradle.summation.terms import Atom, Monomial, Space, Value, fraction

ONE = Linear.of(constant=1)
LARGEST_MULTIPLE = 24
LONGEST_SHIFT = 64  # factors in several variables that are multiplied out


def shifted_product(space: Space, start: RatFunc | Linear, count: int) -> RatFunc:
    """(start)_count for a fixed count, which may be negative."""
    x = RatFunc(space.poly(start)) if isinstance(start, Linear) else start
    if count in (0, 1):
        return x**count
    space.require_small(x.num + x.den * abs(count), abs(count))
    if abs(count) > LONGEST_SHIFT and len(space.slots(x.num)) > 1:
        raise OutOfReach("a polynomial in it is too large to expand")
    steps = range(count) if count >= 0 else range(count, 0)
    top = prod((x.num + x.den * step for step in steps), start=space.poly(1))
    found = RatFunc(top) / RatFunc(x.den ** len(steps))
    return found if count >= 0 else found.inverse()


def reduced(form: Linear) -> Linear:
    """The representative modulo the integers. If x is one, so is 1 - x, unless x is 1."""
    x = form.rest
    rises = x.is_real and x.terms[0][1] > 0
    return x - (floor(x.constant) if rises else ceil(x.constant) - 1)


@lru_cache(maxsize=5000)
def gamma_quotient(space: Space, z: Linear) -> Value:
    """Gamma(z) / Gamma(reduced(z)), where the indices in z have integer coefficients."""
    x, length = reduced(z), z.whole
    value = space.value(shifted_product(space, x + length, int(z.constant - x.constant)))
    if not length.terms:
        return value
    if (multiple := int(length.content)) > 1:
        if multiple > LARGEST_MULTIPLE:
            raise OutOfReach(f"an index is multiplied by more than {LARGEST_MULTIPLE}")
        for r in range(multiple):
            value *= gamma_quotient(space, (x + length + r) / multiple)
        return value * power(space, RatFunc(space.poly(multiple)), length)
    if x != ONE and length.terms[0][1] < 0:
        return value * half_turns(space, length) / gamma_quotient(space, ONE - x - length)
    return value * space.atom(Atom("rising", (x, length), frozenset(x.slots + length.slots), (x, length)))


@lru_cache(maxsize=5000)
def rising(space: Space, x: Linear, length: Linear) -> Value:
    """Gamma(x + length) / Gamma(x)."""
    if not length.terms:
        return space.value(shifted_product(space, x, int(length.constant)))
    return gamma_quotient(space, x + length) / gamma_quotient(space, x)


@lru_cache(maxsize=1000)
def half_turns(space: Space, form: Linear) -> Value:
    """exp(i pi form) for a form in the indices, which is (-1)^form if that is an integer."""
    value = space.atom(Atom("unit", None, frozenset(), period=1, wrap=-space.one), form.constant)
    for slot, coefficient in form.terms:
        value *= space.atom(Atom("sign", slot, frozenset({slot}), period=2), coefficient)
    return value


def factored(space: Space, of: RatFunc) -> tuple[int, list[tuple[fmpq_mpoly, int]]]:
    """The sign of the constant of a non-zero fraction, and its primes and irreducible factors with powers."""
    constant, found = Fraction(1), []
    for poly, direction in ((of.num, 1), (of.den, -1)):
        content, factors = poly.factor()
        constant *= fraction(content) ** direction
        found += [(factor, int(times) * direction) for factor, times in factors]
    for number, direction in ((abs(constant.numerator), 1), (constant.denominator, -1)):
        primes = fmpz(number).factor() if number.bit_length() < 128 else fmpz(number).factor_smooth(16)
        found += [(space.poly(int(prime)), int(times) * direction) for prime, times in primes]
    return (1 if constant > 0 else -1), found


def power(space: Space, base: RatFunc, exponent: Linear) -> Value:
    """base^exponent, for a base that is not zero and an exponent that is an integer."""
    value = space.value(base) ** int(exponent.constant)
    if not exponent.terms:
        return value
    sign, factors = factored(space, base)
    for factor, times in factors:
        for slot, coefficient in exponent.terms:
            slots = frozenset({slot, *space.slots(factor)})
            value *= space.atom(
                Atom("power", (str(factor), slot), slots, (factor, slot)), coefficient * times
            )
    return value * half_turns(space, exponent.whole) if sign < 0 else value


def substitute(value: Value, slot: int, form: Linear) -> Value:
    """Put an integer form for a variable. A term that has a pole all along it raises ZeroDivisionError."""
    space, total = value.space, value.space.zero
    for monomial, coefficient in value.terms.items():
        term = space.one
        for atom, exponent in monomial:
            if slot not in atom.slots:
                term *= space.atom(atom, exponent)
            elif atom.kind == "rising":
                x, length = atom.data
                image = length.subs(slot, form)
                if x == ONE and not image.terms and image.constant < 0:
                    # The coefficient has to cancel this pole before the substitution.
                    coefficient /= shifted_product(space, length + 1, -int(image.constant)) ** int(exponent)
                else:
                    term *= rising(space, x, image) ** int(exponent)
            elif atom.kind == "power":
                base, variable = atom.data
                if (image := space.subs(base, slot, form)).is_zero():
                    raise ZeroDivisionError("the base of a power vanishes")
                term *= power(space, RatFunc(image), Linear.variable(variable).subs(slot, form) * exponent)
            elif atom.kind == "sign":
                term *= half_turns(space, form * exponent)
            else:
                raise OutOfReach("a term is not hypergeometric")
        total += term * space.subs_fraction(coefficient, slot, form)
    return total / substitute(value.below, slot, form) if value.below else total


def step(space: Space, monomial: Monomial, slot: int) -> RatFunc | None:
    """The quotient of neighbouring values of a product of atoms, if it is a rational function."""
    if any(slot in atom.slots and atom.kind not in ("rising", "power", "sign") for atom, _ in monomial):
        return None
    return _step(space, frozenset(each for each in monomial if slot in each[0].slots), slot)


@lru_cache(maxsize=1000)
def _step(space: Space, monomial: Monomial, slot: int) -> RatFunc | None:
    term = space.value(1, monomial)
    return (substitute(term, slot, Linear.variable(slot) + 1) / term).rational
