"""What holds of a term on a whole region: that it is finite, that it is not zero, its sign, its root.

Answers are for generic parameters: at each integer point they may fail on a thin set of parameter values.
"""

from collections.abc import Iterator
from contextlib import suppress
from math import floor, inf

from flint import fmpq_mpoly

from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.hypergeometric import ONE, factored, half_turns, shifted_product
from symcradle.summation.linear import Linear
from symcradle.summation.regions import NotReal, OutOfReach, Region, Split
from symcradle.summation.terms import OPAQUE, Atom, Space, Value


class Facts:
    """Questions about values on one region. Each may raise ``Split`` or ``OutOfReach``."""

    def __init__(self, space: Space, region: Region):
        self.space, self.region = space, region

    def require_nonzero(self, poly: fmpq_mpoly) -> None:
        """Show that a polynomial vanishes at no integer point."""
        for factor, _ in poly.factor()[1]:
            slots = self.space.slots(factor)
            if min(slots) < 0:
                self._require_some_nonzero(list(self._coefficients(factor)))
            elif (form := self.space.linear(factor)) is not None:
                if self.region.is_zero(form):
                    raise OutOfReach("a denominator vanishes")
            elif len(slots) > 1:  # in one variable, an irreducible factor has no rational root
                self.poly_sign(factor)

    def require_finite(self, value: Value) -> None:
        """Show that each term is analytic at each point."""
        for term in value:
            self.require_nonzero(self._true_coefficient(term).den)

    def require_invertible(self, value: Value) -> None:
        """Show that an analytic value is nowhere zero."""
        monomial, _ = value.above.term
        if any(atom.kind in OPAQUE for atom, _ in monomial):
            raise OutOfReach("it divides by a sum that is not known to differ from zero")
        self.require_nonzero(self._true_coefficient(value.above).num)

    def never_zero(self, poly: fmpq_mpoly) -> bool:
        """Whether a polynomial that is generically non-zero is so for all parameters of the region."""
        with suppress(Split, OutOfReach):
            for factor, _ in poly.factor()[1]:
                form = self.space.linear(factor)
                if min(self.space.slots(factor)) < 0 and not (
                    form and self.never_integer(form / form.whole.content)
                ):
                    self.poly_sign(factor)
            return True
        return False

    def never_integer(self, form: Linear) -> bool:
        """Whether a form with a parameter in it is an integer for no indices and parameters."""
        low, high = self.region.bounds(form.rest)
        return form.whole.is_integer and low != -inf and high <= floor(low) + 1

    def poly_sign(self, factor: fmpq_mpoly) -> int:
        """The sign, never zero, of an irreducible polynomial."""
        if (form := self.space.linear(factor)) is not None:
            if sign := self.region.sign(form):
                return sign
            raise OutOfReach("a factor vanishes")
        # Move each variable to start at 0. Then a constant term and coefficients of one sign settle it.
        variables = {slot: Linear.variable(slot) for slot in self.space.slots(factor)}
        lows = {slot: self.region.bounds(variable)[0] for slot, variable in variables.items()}
        for slot, low in lows.items():
            if not isinstance(low, float):
                factor = self.space.subs(factor, slot, variables[slot] + low)
        squares = all(
            powers[slot] % 2 == 0 for powers in factor.monoms() for slot in lows if lows[slot] == -inf
        )
        signs = {1 if each > 0 else -1 for each in factor.coeffs()}
        if squares and len(signs) == 1 and not any(factor.monoms()[-1]):
            return signs.pop()
        for slot, low in lows.items():
            if slot >= 0 and low == 0:
                self.region.holds(variables[slot] - 1)
        raise OutOfReach("the sign of a polynomial in it is not known")

    def sign(self, value: Value) -> Value:
        """The sign of one term, which may be a power of -1."""
        if not value:
            return value
        sign = self.space.one
        for part_sign, _, times in self._parts(value, odd_only=True):
            sign *= part_sign**times
        return sign

    def constant_sign(self, value: Value) -> int:
        """The sign of one term, as -1, 0 or 1."""
        sign = self.sign(value)
        for atom in sign.atoms:
            raise Split(Linear.variable(min(atom.slots)), 2)
        return int((sign.linear or ONE).constant)

    def root(self, value: Value) -> Value:
        """The square root of one term that is positive or zero."""
        if self.constant_sign(value) < 0:
            raise NotReal
        found = self.space.one if value else value
        for sign, part, times in self._parts(value, odd_only=False) if value else ():
            size = sign * part
            if size.key != self.space.one.key:
                found *= self.space.atom(Atom("root", size.key, size.slots, size, 2, size), times)
        return found

    def _parts(self, value: Value, odd_only: bool) -> Iterator[tuple[Value, Value, int]]:
        """A term as (sign, factor, power), where no factor is zero or infinite anywhere in the region."""
        space = self.space
        sign, factors = factored(space, self._true_coefficient(value))
        yield space.value(sign), space.value(sign), 1
        for factor, times in factors:
            if odd_only and times % 2 == 0:
                self.require_nonzero(factor)
            else:
                yield space.value(self.poly_sign(factor)), space.value(factor), times
        for atom, exponent in value.term[0]:
            if atom.kind in (*OPAQUE, "unit", "wave", "tower") or exponent.denominator != 1:
                raise OutOfReach("the sign of a sum or of a sine is not known")
            if not (odd_only and exponent % 2 == 0):
                yield self._atom_sign(atom), space.atom(atom) * self._lift(atom), int(exponent)

    def _atom_sign(self, atom: Atom) -> Value:
        space, region = self.space, self.region
        if atom.kind == "sign":
            return space.atom(atom)
        if atom.kind == "power":
            base, slot = atom.data
            return space.one if self.poly_sign(base) > 0 else half_turns(space, Linear.variable(slot))
        if atom.kind == "gamma":
            return self._gamma_sign(atom.data)
        if atom.kind == "rising" and atom.data[0] != ONE:
            x, length = atom.data
            if region.bounds(x)[1] <= 1 and region.bounds(x)[0] < 0 and region.holds(-length):
                return half_turns(space, length)
            return self._gamma_sign(x + length) * self._gamma_sign(x)
        return space.one

    def _gamma_sign(self, z: Linear) -> Value:
        return self.space.one if self.region.holds(z) else half_turns(self.space, self.region.floor(z))

    def _lift(self, atom: Atom) -> RatFunc:
        """The polynomial that turns the atom L! into a factorial with no pole in the region."""
        if atom.kind != "rising" or atom.data[0] != ONE:
            return RatFunc(self.space.poly(1))
        low = self.region.bounds(atom.data[1])[0]
        if isinstance(low, float):
            raise OutOfReach("a factorial has poles in the range")
        return shifted_product(self.space, atom.data[1] + 1, max(0, -int(low)))

    def _true_coefficient(self, term: Value) -> RatFunc:
        """The coefficient that is left when every atom is finite and non-zero."""
        monomial, coefficient = term.term
        for atom, exponent in monomial:
            if atom.kind == "rising":
                coefficient /= self._lift(atom) ** int(exponent)
        return coefficient

    def _coefficients(self, poly: fmpq_mpoly) -> Iterator[fmpq_mpoly]:
        """The polynomials in the indices that multiply each product of parameters."""
        cut = self.space.integers
        groups: dict[tuple[int, ...], dict[tuple[int, ...], object]] = {}
        for powers, each in poly.terms():
            groups.setdefault(powers[cut:], {})[powers[:cut] + (0,) * len(powers[cut:])] = each
        return map(self.space.context.from_dict, groups.values())

    def _require_some_nonzero(self, polys: list[fmpq_mpoly]) -> None:
        obstacles: list[Exception] = []
        for poly in sorted(polys, key=lambda each: (each.total_degree(), len(each))):
            try:
                return self.require_nonzero(poly)
            except (Split, OutOfReach) as obstacle:
                obstacles.append(obstacle)
        raise min(obstacles, key=lambda each: isinstance(each, OutOfReach))
