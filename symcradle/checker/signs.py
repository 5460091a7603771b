"""The signs of values, and the proofs that a divisor is not 0.

A divisor with a real variable in it need only be nonzero for almost all values of those variables.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from math import inf, prod
from typing import Any, Literal

from .constants import constant_sign, is_apart_from_zero, is_constant, vanishes
from .regions import LARGE, SMALL, Form, Region, Undecided, variable
from .terms import Term
from .values import (
    Atom,
    Factor,
    NoRule,
    Poly,
    T,
    Unproved,
    Value,
    as_poly,
    as_value,
    combine,
    expanded,
    grouped,
    product,
    remembered,
    size,
    spend,
    symbols_of,
    total,
    written,
)

PRIMES_BELOW = 1000  # numbers are factored into primes below this, and a rest
CUTS = 3  # so often in a row may the range of a sum be cut to find the signs of its terms
ARBITRARY = Term("arbitrary")


class NoValue(Unproved):
    """A formula may have no value in the region."""


class Pole(NoValue):
    """A divisor of the statement is 0 all over the region, or Γ has a pole there."""


class NotReal(NoValue):
    """A radicand is negative all over the region."""


@lru_cache(maxsize=4096)
def is_linear(factor: Factor) -> bool:
    return all(len(monomial) < 2 and Atom not in map(type, monomial) for monomial in as_poly(factor))


def plain_form(value: Value) -> Form | Literal[False]:
    """The form of a number, or of a multiple of one linear factor."""
    factor = next(iter(value.factors), "")
    is_plain = list(value.factors.values()) in ([], [1]) and is_linear(factor)
    return is_plain and Form(combine((value.number, as_poly(factor))))


@lru_cache(maxsize=4096)
def has_atoms(factor: Factor) -> bool:
    return Atom in map(type, symbols_of(factor))


def may_be_complex(factor: Factor) -> bool:
    return any("cis(" in symbol or "I()" in symbol for symbol in symbols_of(factor))


def is_arbitrary(factor: Factor) -> bool:
    """Whether it is one value of an arbitrary sequence, and so is like a real letter."""
    return isinstance(factor, Atom) and factor.kind == "sum" and factor.data[-1] is ARBITRARY


def primes(number: Fraction | int) -> Iterator[tuple[int, int]]:
    """Factors of its absolute value, with exponents. A large one need not be prime."""
    for left, exponent in ((abs(number.numerator), 1), (number.denominator, -1)):
        for prime in range(2, min(left, PRIMES_BELOW)):
            spend(1 + (size(left) >> 6))
            while left % prime == 0:
                spend(size(left) >> 4)
                left //= prime
                yield prime, exponent
        yield from [(left, exponent)] * (left > 1)


def per_region(method: Callable[..., T]) -> Callable[..., T]:
    """For an answer that its arguments and the region determine, and that takes no step of the proof."""

    def once(region: "Signs", *arguments: Any) -> T:
        key: list[object] = [method, region.given, *region.positive, None]
        for x in arguments:
            key.append(x.key if type(x) is Value else tuple(x.items()) if isinstance(x, dict) else x)
        if (found := region.answers.get(whole := tuple(key))) is None:
            found = region.answers[whole] = method(region, *arguments)
        return found

    return once


@dataclass
class Signs(Region):
    positive: dict[Factor, Value] = field(default_factory=dict)  # a factor, and a positive value that has it
    given: frozenset[Factor] = frozenset()  # the range says that these are not 0
    is_entire: bool = False  # 1/Γ(z) may be one symbol on both sides of z = 0
    is_everywhere: bool = False  # no real value at all may give a pole
    gauss: int = 0  # unless it is 0, each Γ is written through those whose slopes have the divisor 1/gauss

    @cached_property
    def answers(self) -> dict[object, Any]:
        """Those of the methods that are ``per_region``. Regions that are alike share them."""
        key = (frozenset(self.rows.items()), self.reals, self.hints, self.is_entire, self.is_everywhere)
        return remembered((*key, self.gauss), dict)

    def factored(self, value: Value) -> Value:
        hints = {
            f: self.hints.factors(f)
            for f in value.factors
            if not (is_linear(f) or has_atoms(f) or f in self.positive)
        }
        if not any(hints.values()):
            return product([value])
        powers = ((hints.get(f) or Value(1, {f: 1})) ** e for f, e in value.factors.items())
        return product([Value(value.number), *powers])

    def polynomial(self, value: Value) -> Poly | None:
        """The value as a polynomial in the variables, if it is one."""
        if list(value.factors.values()) not in ([], [1]):
            value = self.factored(value) if min(value.factors.values()) < 0 else value
            if min(value.factors.values(), default=0) < 0:
                return None
        if any(map(has_atoms, value.factors)):
            return None
        if list(value.factors.values()) in ([], [1]):
            return combine((value.number, as_poly(next(iter(value.factors), ""))))
        return combine((1, expanded(value)))

    def form(self, value: Value) -> Form | None:
        if (plain := remembered(("linear", value.key), plain_form, value)) is not False:
            return plain
        if sum(value.factors.values()) > 1 and min(value.factors.values()) > 0:
            return None
        poly = self.polynomial(value)
        return Form(poly) if poly is not None and all(len(monomial) < 2 for monomial in poly) else None

    def linear(self, value: Value) -> Form:
        if (form := self.form(value)) is None:
            raise NoRule(f"{written(value)[:60]} is not linear")
        return form

    def integer(self, value: Value) -> Form:
        if not self.integral(form := self.linear(value)):
            if (SMALL,) in form or (LARGE,) in form:
                raise NoRule("the variable of a limit counts the terms of a sum or of a product")
            raise Unproved(f"{form} is not always an integer")
        return form

    def sign(self, value: Value) -> int:
        """1, 0 or -1 throughout the region."""
        count = self.sign_exponent(self.factored(value))
        return 0 if count is None else 1 if self.integral(count / 2) else -1

    def sign_exponent(self, value: Value) -> Form | None:
        """A form n such that the sign is (-1)^n, or None if the value is 0."""
        fixed = {f: e for f, e in value.factors.items() if is_constant(f)}
        sign = constant_sign(Value(value.number, fixed)) if fixed else value.number
        count = Form() + (sign < 0)
        for factor, exponent in value.factors.items():
            if factor in fixed:
                continue
            if (own := self.factor_sign_exponent(factor)) is None:
                return None
            count += own * (exponent % 2)
        return count if sign else None

    def factor_sign_exponent(self, factor: Factor) -> Form | None:
        if factor in self.positive:
            return self.sign_exponent(self.positive[factor] / Value(1, {factor: 1}))
        if is_linear(factor):
            return Form() + (sign < 0) if (sign := self.linear_sign(Form(as_poly(factor)))) else None
        if not isinstance(factor, Atom):
            return Form() + (self.polynomial_sign(as_poly(factor)) < 0)
        match factor.kind, factor.data:
            case "sum", (Value() as term, k, last):
                return Form() + (self.sum_sign(term, k, last) < 0)
            case "product", (term, k, last):
                return (last + 1) * (self.sum_sign(term, k, last) < 0)
            case ("factorial", (_, _, None)) | ("root" | "radical" | "exp" | "fine exp", _):
                return Form()
            case "log", x:
                return self.sign_exponent(self.factored(x - Value(1)))
            case "gamma", x:
                return self.gamma_sign_exponent(x)
            case "rf", (start, length, None):
                return self.gamma_sign_exponent(
                    (x := self.linear(start)) + length
                ) + self.gamma_sign_exponent(x)
            case "reciprocal", (_, length, _):
                raise Undecided(length)
            case "power", (base, monomial) if len(monomial) == 1:
                return variable(monomial[0]) * (self.sign(base) < 0)
        raise NoRule(f"the sign of {factor[:60]} is needed")

    def sum_sign(self, term: Value, k: Form, last: Form) -> int:
        """1 or -1, if there are terms and they all have that sign."""
        rows = self.with_rows(self.row(k), self.row(last - k))
        if not any(name in k.slopes for each in self.rows for name, _ in each) and self.holds(last):
            signs = set(replace(self, rows=rows).signs_along(term, str(k), CUTS))
            if signs in ({1}, {-1}):
                return signs.pop()
        raise NoRule("the sign of a sum is needed")

    def signs_along(self, term: Value, k: str, cuts: int) -> list[int]:
        """Those in parts that cover the region, which is cut where the index k matters. 0 is any sign."""
        try:
            count = self.sign_exponent(self.factored(term))
            if count and (least := self.least(count)) == -self.least(-count):
                return [-1 if least % 2 else 1]
            return [self.sign(term)]
        except Undecided as question:
            form, is_cut = question.form, cuts and k in question.form.slopes and not question.modulus
        whole = self.whole(form)
        if not is_cut or (low := self.least(form - whole)) == -inf:
            return [0]
        halves = (self.row(whole + low), self.row(-whole - low, True))
        parts = (replace(self, rows=self.with_rows(each)) for each in halves)
        return [sign for part in parts for sign in part.signs_along(term, k, cuts - 1)]

    def gamma_sign_exponent(self, z: Form) -> Form:
        return Form() if self.holds(z) else self.floor(z)

    def polynomial_sign(self, poly: Poly) -> int:
        """With each variable counted from its bound, all terms have one sign, and one of them is never 0."""
        symbols = sorted({x for monomial in poly for x in monomial if not is_constant(x)})
        moved, free, weak = dict[str, Value](), [], set()
        for name in symbols:
            if isinstance(name, Atom):
                exponent = 1 if any(monomial.count(name) % 2 for monomial in poly) else 2
                moved[name] = Value(self.sign(Value(1, {name: exponent})), {name: 1})
                continue
            ends = [(way, low) for way in (1, -1) if (low := self.least(variable(name) * way)) > -inf]
            moved[name] = ((variable(name) + ends[0][1]) * ends[0][0] if ends else variable(name)).value
            if not ends:
                free.append(name)
            if not ends or name not in self.reals:
                weak.add(name)
        signs, strict = set(), set()
        for own, coefficient in grouped(poly, [x for x in symbols if isinstance(x, Atom)]).items():
            parts = ([Value(x), *(moved.get(y, Value(1, {y: 1})) for y in m)] for m, x in coefficient.items())
            for monomial, number in grouped(expanded(total(map(product, parts))), symbols).items():
                sign = constant_sign(as_value(number)) * prod(moved[x].number for x in own)
                signs |= {1, -1} if any(monomial.count(name) % 2 for name in free) else {sign}
                strict |= {sign} if weak.isdisjoint(monomial) else set()
        if len(signs - {0}) == 1 and strict - {0}:
            return sum(signs)
        for name in sorted(weak - self.reals):
            self.holds(variable(name) - 1)
        raise NoRule(
            "the sign of a sum of unlike terms is needed"
            if Atom in map(type, symbols)
            else "the sign of a polynomial is needed"
        )

    def nonzero(self, value: Value) -> Value:
        """The same value, if at each integer point it is not 0 for almost all real values."""
        if not value or (self.is_everywhere and self.sign_exponent(self.factored(value)) is None):
            raise Pole("it divides by zero")
        for factor, exponent in value.factors.items():
            if exponent < 0 or factor in self.positive or factor in self.given or is_arbitrary(factor):
                continue
            if not has_atoms(factor):
                self.require_nonzero(as_poly(factor))
            elif not isinstance(factor, Atom) and len(factor) > 2 and (parts := self.hints.factors(factor)):
                for each in parts.factors:
                    self.require_unlike(each) if has_atoms(each) else self.require_nonzero(as_poly(each))
            elif not isinstance(factor, Atom) or factor.kind in ("sum", "product", "reciprocal", "qrf"):
                self.require_unlike(factor)
            elif factor.kind == "abs":
                self.nonzero(factor.data)
            elif factor.kind == "log":
                self.nonzero(factor.data - Value(1))
        return value

    def require_unlike(self, factor: Factor) -> None:
        """A sum of unlike terms is not 0: as a constant, by a lone term, or as ``has_no_zero`` says."""
        if is_constant(factor):
            if vanishes(factor):
                raise Pole("it divides by zero")
            if is_apart_from_zero(factor):
                return
        try:
            self.require_lone_term(as_poly(factor))
        except NoRule:
            if not self.has_no_zero(factor):
                raise
        except NoValue:
            with suppress(Undecided):
                if self.has_no_zero(factor):
                    return
            raise

    def has_no_zero(self, factor: Factor) -> bool:
        """True if that is so of one coefficient of the real letters, or by its sign, or by its norm."""
        poly, atoms = as_poly(factor), sorted(x for x in symbols_of(factor) if isinstance(x, Atom))
        coefficients = grouped(poly, self.reals.difference(*(x.term.names for x in atoms), ["pi"])).values()
        with suppress(Unproved):
            if len(coefficients) == 1:
                return self.factor_sign_exponent(factor) is not None
            return bool(self.nonzero(as_value(min(coefficients, key=lambda x: (len(x), sorted(x.items()))))))
        for root in [each for each in atoms if each.kind == "root"][:1]:
            other = as_value({monomial: -x if root in monomial else x for monomial, x in poly.items()})
            with suppress(Unproved):
                return bool(self.nonzero(as_value(expanded(Value(1, {factor: 1}) * other))))
        return False

    def exponents(self, value: Value) -> dict[str, Form]:
        """The exponent of each real variable t, of exp(i t/12), and of each small prime and its root."""
        powers = [(str(prime), Form() + e) for prime, e in primes(value.number or 1) if prime < PRIMES_BELOW]
        for factor, e in value.factors.items():
            match (factor.kind, factor.data) if isinstance(factor, Atom) else None:
                case "power", (base, (index,)) if self.is_simple(base) and index.isidentifier():
                    powers.append((written(base), variable(index) * e))
                case "root", base if self.is_simple(base):
                    powers.append((written(base) if base.factors else factor, Form() + Fraction(e, 2)))
                case "exp_i", None:
                    powers.append((factor, Form() + e))
                case "exp_i", unit if written(unit) in self.reals or self.is_rate(unit):
                    powers.append((factor, Form() + e))
                case "exp", unit if self.is_rate(unit):
                    powers.append((factor, Form() + e))
                case None if factor in self.reals:
                    powers.append((factor, Form() + e))
        return {name: sum((x for each, x in powers if each == name), Form()) for name, _ in powers}

    def is_simple(self, base: Value) -> bool:
        """Whether the base of a symbol is a real variable, its exponential, or a number known to be prime."""
        if isinstance(symbol := next(iter(base.factors), ""), Atom):
            return written(base) == symbol and symbol.kind == "exp" and self.is_rate(symbol.data)
        return written(base) in self.reals or (not base.factors and 1 < base.number < PRIMES_BELOW)

    def is_rate(self, unit: Value) -> bool:
        """Whether it is a real letter, alone or times π or the logarithm of a real variable or a prime.

        The exponentials of these obey no algebraic relation.
        """
        others = [f for f in unit.factors if f not in self.reals or f == "pi"]
        if set(unit.factors.values()) != {1} or len(unit.factors) != len(others) + 1 or len(others) > 1:
            return False
        return all(
            f == "pi" or (isinstance(f, Atom) and f.kind == "log" and self.is_simple(f.data)) for f in others
        )

    def require_lone_term(self, poly: Poly) -> None:
        """A sum of powers, such as 1 - a q^n, is not 0 if one term can cancel with no other.

        That is so if the other has the same sign, or another power of something other than a prime.
        Two terms on their own need only differ in the power of a prime.
        """
        for symbol in sorted({x for monomial in poly for x in monomial if isinstance(x, Atom)}):
            if symbol.kind == "power" and symbol.degree == 2:
                raise Undecided(variable(symbol.data[1][0]), 2)
            if symbol.kind == "reciprocal":
                raise Undecided(symbol.data[1])
        if not all(self.exponents(Value(1, {x: 1})) for m in poly for x in m if isinstance(x, Atom)):
            raise NoRule("it divides by a sum of unlike terms")
        terms = [  # the sign of the coefficient, or 0 if that has an integer variable, and the exponents
            (
                all(isinstance(x, Atom) or x in self.reals for x in m) * (1 if k > 0 else -1),
                self.exponents(term),
            )
            for m, k in sorted(poly.items())
            if (term := product([as_value({m: k})]))
        ]
        obstacles: list[Exception] = []
        for sign, own in (term for term in terms if term[0]):
            try:
                for other_sign, other in (term for term in terms if term[0] != sign):
                    names = sorted(
                        x for x in {*own, *other} if (other_sign and len(terms) == 2) or not x.isdigit()
                    )
                    self.require_some_nonzero([own.get(x, Form()) - other.get(x, Form()) for x in names])
                return
            except (Undecided, Unproved) as obstacle:
                obstacles.append(obstacle)
        unknown = NoValue if len(terms) == 2 else NoRule
        raise next((x for x in obstacles if isinstance(x, Undecided)), unknown("a divisor may be 0"))

    def require_some_nonzero(self, forms: list[Form]) -> None:
        """An inequality that cannot be settled is asked about only if no other form will do."""
        questions = []
        for form in sorted(filter(None, forms), key=lambda each: ("_t" in each.slopes, len(each.slopes))):
            try:
                if not form.slopes or not self.is_zero(form):
                    return
            except Undecided as question:
                questions.append(question)
        raise questions[0] if questions else NoValue("a divisor may be 0")

    def require_nonzero(self, poly: Poly) -> None:
        """With real variables in it, one coefficient that is never 0 is enough."""
        coefficients = grouped(poly, self.reals)
        obstacles: list[Exception] = []
        for each in sorted(
            coefficients.values(), key=lambda each: (max(map(len, each)), len(each), sorted(each.items()))
        ):
            try:
                for factor in self.factored(as_value(each)).factors:
                    self.require_no_root(as_poly(factor))
                return
            except (Undecided, Unproved) as obstacle:
                obstacles.append(obstacle)
        raise min(obstacles, key=lambda each: isinstance(each, Unproved))

    def require_no_root(self, poly: Poly) -> None:
        if all(len(monomial) < 2 for monomial in poly):
            if self.is_zero(Form(poly)):
                raise NoValue("it divides by zero")
            return
        last = abs(poly.get((), 0))
        if len({name for monomial in poly for name in monomial}) == 1 and 0 < last < 10**4:
            spend(last)  # an integer root divides the constant
            roots = (way * root for root in range(1, last + 1) if last % root == 0 for way in (1, -1))
            if all(sum(x * root ** len(monomial) for monomial, x in poly.items()) for root in roots):
                return
        self.polynomial_sign(poly)
