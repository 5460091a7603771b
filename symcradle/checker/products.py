"""Factorials and Pochhammer symbols as values. Given a base q, each method is about the q-analogue."""

from fractions import Fraction
from math import ceil, floor, gcd, inf, prod

from .constants import is_constant
from .exponentials import Exponentials
from .regions import MAX_MODULUS, SMALL, Form, Undecided, primitive, variable
from .signs import Pole, per_region
from .terms import Term
from .values import (
    MINUS,
    ONE,
    ZERO,
    NoRule,
    Unproved,
    Value,
    as_term,
    atom,
    expanded,
    poly_term,
    product,
    remembered,
    require,
    size,
    spend,
    symbols_of,
    written,
)

REACH = 6  # 1/Γ(x + c) is a polynomial times 1/Γ(x + REACH) if c is at most this
Base = Value | None


def shifted(start: Value, count: int, q: Base = None) -> Value:
    """(start)_count or (start; q)_count. The caller answers for the divisors of a negative count."""
    if q is None and count > 0 and not start.factors:
        top, bottom = start.number.numerator, start.number.denominator
        spend(count + (count * (size(start.number) + count.bit_length()) >> 8) ** 2)
        return product([Value(Fraction(prod(range(top, top + count * bottom, bottom)), bottom**count))])
    spend(10 * abs(count))
    steps = range(min(count, 0), max(count, 0))
    factors = (start + Value(t) if q is None else ONE - start * q**t for t in steps)
    found = remembered((start.key, count, None if q is None else q.key), product, factors)
    return found if count >= 0 else found**-1


class Products(Exponentials):
    @per_region
    def rising(self, start: Value, length: Form, q: Base = None) -> Value:
        """(start)_length, which for a negative length is 1/(start + length)_{-length}."""
        if not length.slopes:
            if length.constant >= 0:
                return shifted(start, length.constant, q)
            return self.nonzero(shifted(self.moved(start, length, q), -length.constant, q)) ** -1
        if q is None and self.form(start) is None:
            return self.curved(start, length)
        if q is not None and is_near_a_number(q):
            if not self.holds(length):
                return self.nonzero(self.rising(self.moved(start, length, q), -length, q)) ** -1
            term = Term("qrf", as_term(start), as_term(q), length.term)
            return atom("qrf", term, (start, length, q))
        if q is None and not self.integral(x := self.linear(start)):
            if self.is_everywhere and not self.holds(length):
                self.gamma_sign_exponent(x + length)  # so the factors stay clear of 0
            return self.gamma(x + length) / self.gamma(x)
        if q is not None:
            require(not self.is_everywhere or self.holds(length), "a q-Pochhammer symbol may have a pole")
            rest, x = self.reduced(start, q)
            if rest.key != ONE.key:
                return self.generic(rest, x + length, q) / self.generic(rest, x, q)
        if self.is_entire and self.least(x + length) >= 1:
            return self.gamma(x + length, q) * self.reciprocal_gamma(x, q)
        if self.holds(x - 1):
            return self.gamma_function(x + length, q) / self.gamma(x, q)
        below = self.reciprocal_gamma(-x - length + 1, q)
        return below and below * self.gamma(-x + 1, q) * self.reflection(start, length, q)

    def curved(self, start: Value, length: Form) -> Value:
        """(start)_length, for a start that is not linear and is almost never an integer."""
        try:
            require(not self.is_everywhere, "it may be an integer")
            self.nonzero(start + variable("_t").value)
        except (Undecided, Unproved):
            raise NoRule(f"{written(start)[:60]} is not linear") from None
        poly = expanded(start) if min(start.factors.values()) > 0 else {}
        shift = Form(
            {m: floor(x) for m, x in poly.items() if len(m) < 2 and floor(x) and is_count(m, self.reals)}
        )

        def from_rest(count: Form) -> Value:
            rest, whole = start - shift.value, self.whole(count)
            if whole and whole[min(whole)] < 0:
                symbol = self.power(MINUS, whole) / symbol_for("rf", ONE - rest, -whole, None)
            else:
                symbol = symbol_for("rf", rest, whole, None) if whole else ONE
            return symbol * shifted(rest + whole.value, count.constant)

        return from_rest(shift + length) / from_rest(shift)

    @per_region
    def binomial(self, top: Value, k: Form, q: Base = None) -> Value:
        n = self.form(top) if self.is_entire and k.slopes else None
        if n is not None and self.is_integer(n) and self.least(n) >= 0:
            return (
                self.gamma(n + 1, q) * self.reciprocal_gamma(k + 1, q) * self.reciprocal_gamma(n - k + 1, q)
            )
        if not self.holds(k):
            return ZERO
        is_number = q and all(map(is_constant, q.factors)) and not (k.slopes or top.factors)
        if q and is_number and top.number >= 0 and (q.factors or q.number in (1, -1)):
            return by_pascal(self.integer(top).constant, k.constant, q)
        start = top - k.value + ONE if q is None else self.moved(ONE, self.integer(top) - k + 1, q)
        return self.rising(start, k, q) / self.gamma(k + 1, q)

    def moved(self, start: Value, steps: Form, q: Base) -> Value:
        if q is not None and not q:  # or a negative power would seem a pole of the statement
            raise NoRule("a base is 0")
        return start + steps.value if q is None else start * self.power(q, steps)

    def parameter(self, x: Form, q: Base) -> Value:
        """x, or q^x."""
        return x.value if q is None else self.moved(ONE, x, q)

    def reflection(self, start: Value, length: Form, q: Base) -> Value:
        """The factor that is taken out when a product is read backwards."""
        if q is None:
            return self.power(MINUS, length)
        pairs = self.polynomial(length.value * (length - 1).value / Value(2))
        return self.power(-start, length) * self.power(q, pairs or {})

    @per_region
    def gamma(self, z: Form, q: Base = None) -> Value:
        """Γ(z)/Γ(x), where z - x is an integer and the constant of x is in (0, 1], or else (q; q)_{z-1}.

        z must be no pole.
        """
        self.integral(z)
        if q is not None and is_near_a_number(q):
            return self.nonzero(self.rising(q, z - 1, q))
        if q is not None:
            self.pivot(q)
        whole = self.whole(z)
        key = (frozenset(z.items()), self.least(whole), self.least(-whole) > -inf, q and q.key)
        return remembered(key, self.new_gamma, z, q)

    def new_gamma(self, z: Form, q: Base) -> Value:
        whole, shift = self.whole(z), ceil(z.constant) - 1
        x, multiple = z - whole - shift, gcd(*whole.values())
        if not whole:
            return shifted(self.parameter(x, q), shift, q)
        if multiple > 1 and q is None:  # Gauss's multiplication formula
            spend(100 * multiple)
            parts = (self.gamma((z + r) / multiple) / self.gamma((x + r) / multiple) for r in range(multiple))
            return product(parts) * self.power(Value(multiple), whole + shift)
        if x == {(): 1}:
            require(self.least(z) >= 1, "the gamma function may have a pole")
            low = min(self.least(whole), 0)
            rest = shifted(self.parameter(whole - low + 1, q), shift + low, q)
            return self.in_parts("factorial", self.parameter(x, q), whole - low, q) * rest
        leads = whole[min(whole)] > 0
        if (self.least(whole) > -inf, leads) < (self.least(-whole) > -inf, not leads):  # Euler's reflection
            return self.power(MINUS, whole + shift) * self.gamma(-x + 1) / self.gamma(-z + 1)
        return symbol_for("rf", x.value, whole, None) * shifted((x + whole).value, shift)

    @per_region
    def gamma_function(self, z: Form, q: Base = None) -> Value:
        if self.integral(z) and not self.holds(z - 1):
            raise Pole("it has the factorial of a negative integer")
        if self.is_everywhere:
            self.gamma_sign_exponent(z)
        if self.is_integer(z):
            return self.gamma(z, q)
        x = z - self.whole(z) - ceil(z.constant) + 1
        if x == {(): Fraction(1, 2)}:
            return self.gamma(z) * self.root(variable("pi").value)
        return self.gamma(z, q) * self.gamma_symbol(x)

    def gamma_symbol(self, x: Form) -> Value:
        """Γ(x), where x has no integer variable and its constant is in (0, 1]."""
        pi, m = variable("pi").value, primitive(tuple(x.items()))[1] * self.gauss
        if self.gauss and (x[max(x)] < 0 if x.slopes else 2 * x.constant > 1):  # Euler's reflection
            return pi / self.sin(pi * x.value) / self.gamma_function(-x + 1)
        if x.slopes and m in range(2, MAX_MODULUS + 1):  # Gauss's multiplication formula
            parts = product(self.gamma_function((x + r) / m) for r in range(int(m)))
            power = self.real_power(Value(m), (x - Fraction(1, 2)).value)
            return parts * power * self.root(pi * Value(2)) ** (1 - int(m))
        return atom("gamma", Term("gamma", x.term), x)

    @per_region
    def reciprocal_gamma(self, z: Form, q: Base = None) -> Value:
        """It is 0 at the poles, and 1/Γ(z) = z/Γ(z + 1) holds without exception."""
        is_integer, whole = self.integral(z), self.whole(z)
        if q is not None:
            self.pivot(q)
        if is_integer and self.is_entire and self.least(z) < 1 and self.least(-z) == -inf:
            if self.least(z) > -REACH:
                count = 1 - self.least(z)
                return shifted(self.parameter(z, q), count, q) / self.gamma(z + count, q)
            if abs(z.constant) <= REACH and len(whole) > 1:
                symbol = symbol_for("reciprocal", self.parameter(Form() + 1, q), whole + REACH - 1, q)
                return shifted(self.parameter(z, q), REACH - z.constant, q) * symbol
        return ZERO if is_integer and not self.holds(z - 1) else self.gamma_function(z, q) ** -1

    def pivot(self, q: Value) -> tuple[str, Fraction]:
        """A real variable or a prime in the base, with its exponent. So the base is no root of unity."""
        if self.is_everywhere and q.factors:
            raise NoRule("a base may be a root of unity")
        if not self.reals.issuperset(q.factors) or not (own := self.exponents(q)):
            raise NoRule(f"the base {written(q)[:60]} is no product of parameters and a number")
        name = max(own, key=lambda each: (each in self.reals, each))
        return name, own[name].constant

    def reduced(self, start: Value, q: Value) -> tuple[Value, Form]:
        """y and an integer x with start = y q^x, where as much as possible goes into x."""
        name, times = self.pivot(q)
        x = self.exponents(start).get(name, Form()) / times
        self.integral(x := x - x.constant + floor(x.constant))
        return start / self.power(q, x), x

    def generic(self, y: Value, length: Form, q: Value) -> Value:
        """(y; q)_length, if no integer t makes y q^t equal to 1."""
        if not y:
            return ONE
        try:
            self.nonzero(ONE - self.moved(y, variable("_t"), q))
        except Undecided as question:
            if "_t" in question.form.slopes:
                raise NoRule(f"{written(y)[:60]} may be a power of the base") from None
            raise
        whole = self.whole(length)
        if whole and whole[min(whole)] < 0:
            symbol = self.reflection(q / self.nonzero(y), -whole, q) / self.rising(q / y, -whole, q)
        else:
            symbol = self.in_parts("rf", y, whole, q) if whole else ONE
        return symbol * shifted(self.moved(y, whole, q), length.constant, q)

    def in_parts(self, kind: str, y: Value, length: Form, q: Base) -> Value:
        """(y; q)_{2n} is (y; q^2)_n (y q; q^2)_n, and (y^2; q^2)_n is (y; q)_n (-y; q)_n."""
        if q is not None and self.is_integer(half := length / 2):
            return self.rising(y, half, q**2) * self.rising(y * q, half, q**2)
        if q is not None and (root := exact_root(y)) and (base := exact_root(q)):
            return self.rising(root, length, base) * self.rising(-root, length, base)
        return symbol_for(kind, y, length, q)


def is_count(monomial: tuple[str, ...], reals: frozenset[str]) -> bool:
    return all(type(name) is str and name not in reals for name in monomial)


def is_near_a_number(q: Value) -> bool:
    """Whether it is the base of a limit such as q -> 1. A q-symbol is then kept as it is written."""
    return any(not isinstance(factor, str) and SMALL in symbols_of(factor) for factor in q.factors)


def by_pascal(n: int, k: int, q: Value) -> Value:
    """The q-binomial coefficient as a polynomial, which has a value at the roots of unity too."""
    spend(10 * (n + 1) * (k + 1))
    row = [ONE] + [ZERO] * k
    for _ in range(n):
        row = [ONE, *(row[j - 1] + q**j * row[j] for j in range(1, k + 1))]
    return row[k]


def exact_root(value: Value) -> Value | None:
    """A square root of a product of even powers."""
    is_square = value.number == 1 and not any(e % 2 for e in value.factors.values())
    return Value(1, {factor: e // 2 for factor, e in value.factors.items()}) if is_square else None


def symbol_for(kind: str, start: Value, length: Form, q: Base) -> Value:
    """The symbol for (start)_length: a "factorial", the "reciprocal" of one, or an "rf" without zeros."""
    key = (kind, start.key, *length.items(), q and q.key)
    return remembered(key, new_symbol, kind, start, length, q)


def new_symbol(kind: str, start: Value, length: Form, q: Base) -> Value:
    if q is not None:
        term = Term("qrf", as_term(start), as_term(q), length.term)
    elif kind == "rf":
        is_polynomial = min(start.factors.values(), default=0) >= 0
        term = Term("rf", poly_term(expanded(start)) if is_polynomial else as_term(start), length.term)
    else:
        term = Term("factorial", length.term)
    return atom(kind, Term(1) * term**-1 if kind == "reciprocal" else term, (start, length, q))
