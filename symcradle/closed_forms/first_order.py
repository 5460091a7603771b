"""Guess the closed form of a sum by solving its first-order recurrence. Nothing here is trusted."""

from contextlib import suppress

from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.hypergeometric import (
    ONE,
    factored,
    gamma_quotient,
    half_turns,
    power,
    step,
    substitute,
)
from symcradle.summation.linear import Linear
from symcradle.summation.regions import OutOfReach, Region, Split
from symcradle.summation.shifts import Shift, gosper_form
from symcradle.summation.telescoping import telescope
from symcradle.summation.terms import Space, Value
from symcradle.summation.zeilberger import OpenSum, Summation

_NEAR_ZERO = 4  # an integer that passes zero by no more than this is taken to stay on its side


def term_with_ratio(space: Space, ratio: RatFunc, slot: int, region: Region) -> Value:
    """A term H for which H(v + 1)/H(v) is the ratio, v being the variable ``slot``."""
    v = Linear.variable(slot)
    A, B, above = gosper_form(Shift(space, slot), ratio)
    B, A, below = gosper_form(Shift(space, slot), B / A)
    sign, factors = factored(space, A / B)
    term = space.value(above / below) * half_turns(space, v * int(sign < 0))
    for factor, times in factors:
        if slot not in space.slots(factor):
            term *= power(space, RatFunc(factor), v * times)
            continue
        if (form := space.linear(factor)) is None:
            raise OutOfReach("its ratio has a factor that is not linear")
        z = region.integral(form / form[slot])
        low, high = region.bounds(z)
        if not z.is_integer or low >= -_NEAR_ZERO or (high > _NEAR_ZERO and region.holds(z)):
            gamma = gamma_quotient(space, z)
        else:
            gamma = half_turns(space, v) / gamma_quotient(space, ONE - z)
        term *= (gamma * power(space, RatFunc(space.poly(form[slot])), v)) ** times
    return term


class GuessingSummation(Summation):
    """Replaces a sum by the solution of its recurrence, without a look at the poles on the way."""

    def __init__(self, space: Space, hopeless: set[object]):
        """``hopeless`` collects, across cases, the sums for which nothing was found."""
        super().__init__(space)
        self.hopeless = hopeless

    def _reduce(self, new: OpenSum, region: Region) -> Value:
        if not new.is_hypergeometric:
            return new.value
        if self.hopeless:  # a result free of sums can now come only from their cancelling
            return super()._reduce(new, region)
        if (found := Summation(self.space)._relate(new, [], region)) is not None:
            return found
        for slot in reversed(new.last.slots):
            with suppress(OutOfReach, ZeroDivisionError):
                if recurrence := self._recurrence(new, slot, 1, region):
                    if (found := self._solve(new, slot, recurrence, region)) is not None:
                        return found
                elif self._recurrence(new, slot, 2, region):
                    raise Split(Linear.variable(slot), 2)
        self.hopeless.add(new.value.key)
        return super()._reduce(new, region)

    def _range(
        self, G: Value, multipliers: list[Value], slot: int, last: Linear, region: Region
    ) -> tuple[int, Linear]:
        return 1, last - 1

    def _recurrence(self, total: OpenSum, slot: int, by: int, region: Region) -> tuple[RatFunc, Value] | None:
        """q and h with S(v + by) = q S(v) + h."""
        moved = Linear.variable(slot) + by
        later = OpenSum(substitute(total.term, slot, moved), total.slot, total.last.subs(slot, moved))
        if later.part(True) != total.part(True) or (related := self._relate(later, [total], region)) is None:
            return None
        ((monomial, _),) = total.value.terms.items()
        if (q := related.terms.get(monomial)) is None:
            return None
        return q, related - total.value * q

    def _solve(
        self, total: OpenSum, slot: int, recurrence: tuple[RatFunc, Value], region: Region
    ) -> Value | None:
        space, v = self.space, Linear.variable(slot)
        H = term_with_ratio(space, recurrence[0], slot, region)
        particular = space.zero
        for term in recurrence[1] / substitute(H, slot, v + 1):
            monomial, coefficient = term.term
            ratio = step(space, monomial, slot)
            if ratio is None or (found := telescope(Shift(space, slot), ratio, coefficient)) is None:
                return None
            particular += H * space.value(found[1], monomial)
        # The constant comes from a place where the sum has only a few terms.
        least = int(region.bounds(total.last)[0])
        for length in (*range(least + 2, least + 6), least + 1, least):
            start = v - (total.last - length) / total.last[slot]
            if start.is_integer:
                with suppress(ZeroDivisionError):
                    there = OpenSum(
                        substitute(total.term, slot, start), total.slot, Linear.of(constant=length)
                    )
                    value = there.outside(length + 1, there.last) - substitute(particular, slot, start)
                    return particular + H * (value / substitute(H, slot, start))
        return None
