"""Arithmetic that is valid at every point of one region, which is cut in two whenever a sign matters."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import floor, lcm
from typing import Any

from .products import (
    MAX_POWER,
    ONE,
    ZERO,
    Atom,
    Factor,
    Poly,
    Unproved,
    Value,
    as_poly,
    as_value,
    atom,
    combine,
    plus,
    product,
    require_small,
    spelled,
    times,
)
from .regions import (
    INTEGERS,
    Row,
    forced_value,
    form_of,
    is_empty,
    is_integer,
    is_linear,
    row,
    substituted,
)

T: Poly = {("t",): 1}
MAX_TERMS = 10_000


class Restart(Exception):
    """The region now fixes a variable, so the work starts again with that variable replaced."""


@dataclass
class Work:
    """What the cases of one theorem share: the steps that remain, and values that no region affects."""

    steps: int
    known: dict[Any, Value] = field(default_factory=dict)


@dataclass
class Case:
    """A region, and the value there of each variable. Parts that are cut off wait in ``pending``."""

    rows: frozenset[Row]
    variables: dict[str, Poly]
    work: Work
    pending: list["Case"] = field(default_factory=list)

    def spend(self, steps: int) -> None:
        self.work.steps -= steps
        if self.work.steps < 0:
            raise Unproved("it takes too many steps")

    def excludes(self, *rows: Row) -> bool:
        self.spend(20)
        return is_empty(self.rows.union(rows))

    def holds(self, form: Poly, strict: bool = False, sign: int = 1) -> bool:
        """Whether sign * form >= 0 (or > 0). If that varies, go on where it holds and put off the rest."""
        yes, no = row(form, strict, sign), row(form, not strict, -sign)
        if self.excludes(no):
            return True
        if self.excludes(yes):
            return False
        self.pending.append(Case(self.rows | {no}, self.variables, self.work, self.pending))
        self.rows |= {yes}
        self.settle()
        return True

    def settle(self) -> None:
        self.spend(20 * len(self.rows))
        if forced := forced_value(self.rows):
            rows = {row(substituted(form_of(each), *forced), bool(each[-1])) for each in self.rows}
            self.rows = frozenset(each for each in rows if any(each[:-2]) or each[-2] < 0)
            self.variables = {name: substituted(form, *forced) for name, form in self.variables.items()}
            raise Restart

    def expand(self, value: Value) -> Poly:
        if list(value.factors.values()) == [1]:
            return {m: x * value.number for m, x in as_poly(*value.factors).items()}
        poly: Poly = {(): 1}
        for factor, exponent in value.factors.items():
            if exponent < 0:
                raise Unproved("a polynomial is expected")
            for _ in range(exponent):
                self.spend(len(poly) * len(as_poly(factor)) * (1 + len(next(iter(poly))) // 16))
                poly = times(poly, as_poly(factor))
                if len(poly) > MAX_TERMS:
                    raise Unproved("a polynomial has too many terms")
                require_small(*poly.values())
        return combine((value.number, poly))

    def linear(self, value: Value, integer: bool = False) -> Poly:
        form = self.expand(value)
        if not is_linear(form) or (integer and not is_integer(form)):
            raise Unproved(f"{spelled(form)[:60]} is not a linear form{' in integers' * integer}")
        return form

    def add(self, terms: list[Value]) -> Value:
        """Take out the common factors and expand what is left, with each atom as an unknown."""
        terms = self.aligned([term for term in terms if term.number])
        factors = {factor: 0 for term in terms for factor in term.factors}
        common = {factor: min(term.factors.get(factor, 0) for term in terms) for factor in factors}
        scale = lcm(*(term.number.denominator for term in terms))
        rests = (
            Value(int(term.number * scale), {f: term.factors.get(f, 0) - e for f, e in common.items()})
            for term in terms
        )
        total = as_value(combine(*((1, self.expand(rest)) for rest in rests)))
        return product((total, 1), (Value(1 if scale == 1 else Fraction(1, scale), common), 1))

    def power(self, base: Value, exponent: Poly) -> Value:
        """base**exponent for an integer form. A symbolic exponent makes atoms such as 4**n and (-1)**n."""
        constant = int(exponent.get((), 0))
        symbolic = [(name, int(x)) for monomial, x in exponent.items() for name in monomial]
        if constant < 0 or symbolic:
            self.require_nonzero(base)
        powers = [(base, constant)]
        for name, x in symbolic:
            if base.number < 0:
                powers.append((atom("sign", f"({name})", {(name,): 1}, ONE), x))
            parts = [(as_poly(factor), e) for factor, e in base.factors.items()]
            for part, e in [*parts, (plus({}, abs(base.number)), 1)]:
                if not is_linear(part) or not self.holds(part, strict=True):
                    raise Unproved("the base of a symbolic power has a factor that is not positive")
                if part != {(): 1}:
                    powers.append((atom("positive", f"({spelled(part)})**{name}"), e * x))
        return product(*powers)

    def pochhammer(self, start: Poly, length: Poly) -> Value:
        """(start)_length, the product of start + t over 0 <= t < length."""
        if not self.holds(length):
            raise Unproved(f"the length {spelled(length)} of a Pochhammer symbol may be negative")
        if set(length) <= {()}:
            if (count := int(length.get((), 0))) > MAX_POWER:
                raise Unproved("a Pochhammer symbol is too long")
            self.spend(20 * count)
            return product(*((as_value(plus(start, t)), 1) for t in range(count)))
        end = combine((1, start), (1, length))
        from_below = is_integer(start) and self.excludes(row(start, strict=True))
        if from_below and set(start) <= {()}:
            self.holds(end, strict=True)  # cut off the few lengths that stop short of 0
        if from_below and self.excludes(row(end, sign=-1)):
            return ZERO
        return atom("rf", f"({spelled(start)}, {spelled(length)})", (start, end))

    def aligned(self, terms: list[Value]) -> list[Value]:
        """Write Pochhammer symbols whose ends differ by integers as their common part times linear factors.

        Nothing is divided, so this is also right where they vanish.
        """
        groups: dict[tuple[str, ...], dict[Atom, tuple[int, ...]]] = {}
        for symbol in (f for term in terms for f in term.factors if isinstance(f, Atom) and f.kind == "rf"):
            offsets = tuple(floor(form.get((), 0)) for form in symbol.data)
            key = tuple(spelled(plus(form, -x)) for form, x in zip(symbol.data, offsets, strict=True))
            groups.setdefault(key, {})[symbol] = offsets
        rewritten = {}
        for group in (group for group in groups.values() if len(group) > 1):
            first, last = max(x for x, _ in group.values()), min(y for _, y in group.values())
            for symbol, (x, y) in group.items():
                start, end = symbol.data
                inner, outer = plus(start, first - x), plus(end, last - y)
                length = combine((1, outer), (-1, inner))
                # Too short to have a common part: each such length is a case of its own.
                if next((gap for gap in range(MAX_POWER) if self.holds(plus(length, gap))), 1) == 0:
                    pieces = (start, {(): first - x}), (inner, length), (outer, {(): y - last})
                    rewritten[symbol] = product(*((self.pochhammer(*piece), 1) for piece in pieces))
        if not rewritten:
            return terms
        return [
            product(
                (Value(term.number, {f: e for f, e in term.factors.items() if f not in rewritten}), 1),
                *((rewritten[f], e) for f, e in term.factors.items() if f in rewritten),
            )
            for term in terms
        ]

    def avoids_zero(self, start: Poly, length: Poly) -> bool:
        """True only if start + t is never 0 for 0 <= t < length."""
        factor = combine((1, start), (1, T))
        return self.excludes(*self.running(length), row(factor), row(factor, sign=-1))

    def running(self, length: Poly) -> tuple[Row, Row]:
        return row(T), row(combine((1, length), (-1, T)), strict=True)

    def is_nonzero(self, factor: Factor) -> bool:
        """True only if the factor vanishes nowhere in the region."""
        if not isinstance(factor, Atom):
            form = as_poly(factor)
            return is_linear(form) and self.excludes(row(form), row(form, sign=-1))
        if factor.kind == "rf":
            start, end = factor.data
            return self.avoids_zero(start, combine((1, end), (-1, start)))
        if factor.kind == "series":  # it starts with 1, so it is positive if no ratio of terms is negative
            upper, lower, last = factor.data
            ratio = product(*((as_value(combine((1, form), (1, T))), 1) for form in upper + lower))
            sign = ratio.number
            for form in (as_poly(f) for f, exponent in ratio.factors.items() if exponent % 2):
                if not self.excludes(*self.running(last), row(form, strict=True, sign=-1)):
                    sign *= -self.excludes(*self.running(last), row(form, strict=True))
            return sign > 0
        return factor.kind in ("positive", "sign")

    def require_nonzero(self, value: Value) -> None:
        if not value.number:
            raise Unproved("a denominator is 0")
        for factor in value.factors:
            if not self.is_nonzero(factor):
                raise Unproved(f"the factor {spelled(as_poly(factor))[:60]} may vanish")

    def sign(self, value: Value) -> int:
        """1, 0 or -1 throughout the region, which is cut as far as that needs."""
        if not value.number:
            return 0
        flips: list[tuple[int, Poly]] = [(value.number < 0, {(): 1})]  # their sum counts negative factors
        for factor, exponent in value.factors.items():
            if is_linear(form := as_poly(factor)):
                if not self.holds(form, strict=True):
                    if self.holds(form):
                        return 0
                    flips.append((exponent, {(): 1}))
                continue
            self.require_nonzero(Value(1, {factor: 1}))
            if exponent % 2 and factor.kind in ("rf", "sign"):
                flips.append((1, self.negative_factors(*factor.data) if factor.kind == "rf" else factor.data))
        count = combine(*flips)
        if any(x % 2 for monomial, x in count.items() if monomial):
            raise Unproved(f"the sign is (-1)**({spelled(count)})")
        return -1 if count.get((), 0) % 2 else 1

    def negative_factors(self, start: Poly, end: Poly) -> Poly:
        """How many of start, start + 1, ..., end - 1 are negative, given that none is 0."""
        length = combine((1, end), (-1, start))
        if self.holds(start):
            return {}
        if self.holds(plus(end, -1), sign=-1):
            return length
        whole: Any = {m: -x for m, x in start.items() if m and m[0] in INTEGERS}
        for count in (plus(whole, x) for x in range(-3, 4)):
            first = combine((1, start), (1, count))  # the first positive factor, if it lies in (0, 1)
            if (
                is_integer(count)
                and self.excludes(row(first, sign=-1))
                and self.excludes(row(plus(first, -1)))
            ):
                return count
        raise Unproved(f"the sign of a product from {spelled(start)} is not known")
