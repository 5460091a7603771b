"""Sines and cosines in the normal form, as sums of exponentials."""

from fractions import Fraction

from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.hypergeometric import half_turns
from symcradle.summation.linear import Linear
from symcradle.summation.regions import Split
from symcradle.summation.signs_and_poles import Facts
from symcradle.summation.terms import Atom, Value, fraction

_HALF = Fraction(1, 2)


def cosine(facts: Facts, angle: RatFunc, pi: int) -> Value:
    """cos(angle), where the variable ``pi`` stands for that number."""
    return (_exponential(facts, angle, pi) + _exponential(facts, -angle, pi)) / facts.space.value(2)


def _exponential(facts: Facts, angle: RatFunc, pi: int) -> Value:
    """exp(i angle), with one factor for each term of the angle."""
    space = facts.space
    value = space.one
    for powers, coefficient in angle.num.terms():
        monomial, q = space.context.from_dict({powers: 1}), fraction(coefficient)
        indices = [slot for slot in space.slots(monomial) if slot != pi]
        if angle.den.is_one() and powers[pi] == 1 and all(slot >= 0 for slot in indices):
            if not indices:
                value *= _constant(facts, q)
                continue
            if sum(powers) == 2:
                value *= half_turns(space, Linear.variable(indices[0]) * q)
                continue
            if q % 2 == 0:
                continue
            if q % 2 == 1:
                raise Split(Linear.variable(indices[-1]), 2)
        unit = RatFunc(monomial, angle.den)
        value *= space.atom(Atom("wave", repr(unit), space.value(unit).slots, unit), q)
    return value


def _constant(facts: Facts, q: Fraction) -> Value:
    """exp(i pi q), in radicals if q is a multiple of 1/12."""
    space = facts.space
    if (12 * q).denominator != 1:
        return half_turns(space, Linear.of(constant=q))
    i, half = half_turns(space, Linear.of(constant=_HALF)), space.value(_HALF)
    eighth = (space.one + i) * facts.root(half)
    twelfth = (facts.root(space.value(3)) + i) * half
    steps = int(12 * q) % 24
    return twelfth ** ((steps - 3 * (steps % 2)) // 2 % 12) * eighth ** (steps % 2)
