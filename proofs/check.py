"""Check the certificates of symcradle: python check.py DIRECTORY

The exit status is 0 if all are accepted, 1 if one is rejected, and 2 if the directory cannot be read.
It needs Python 3.11 or later and nothing else. It is generated from symcradle/reasoning/proving/checker.
"""

import ast
import json
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from math import floor, gcd, isqrt, lcm
from pathlib import Path
from typing import Any, NamedTuple

# ------------------------------------------------------------------------------------------------------------
# Exact values, each a rational number times integer powers of symbols and polynomials.

Poly = dict[tuple[str, ...], Any]  # a sorted tuple of symbols -> its nonzero rational coefficient
Factor = str | frozenset  # a symbol, or the items of a Poly with coprime integer coefficients
MAX_POWER, MAX_BITS, MAX_NAME = 64, 500, 4000


class Unproved(Exception):
    """A step cannot be justified. The message says which."""


class Atom(str):
    """A symbol that stands for a Pochhammer symbol, a series or the like. Its name determines its value."""

    kind: str
    data: Any
    square: Any  # the Value of its square, or None


def atom(kind: str, name: Any, data: Any = None, square: Any = None) -> "Value":
    symbol = Atom(f"{kind}{name}")
    if len(symbol) > MAX_NAME:
        raise Unproved("a formula is too deep or too large")
    symbol.kind, symbol.data, symbol.square = kind, data, square
    return Value(1, {symbol: 1})


class Value(NamedTuple):
    number: Any  # an int or a Fraction
    factors: dict[Any, int]


ZERO, ONE = Value(0, {}), Value(1, {})


def require_small(*numbers: Any) -> None:
    """Steps are counted as if all cost the same, which they do only while numbers are short."""
    if any((abs(x.numerator) | x.denominator) >> MAX_BITS for x in numbers):
        raise Unproved("a number is too large")


def product(*powers: tuple[Value, int]) -> Value:
    """The product of value**power over the pairs. The caller answers for negative powers."""
    number: Any = 1
    factors: dict[Any, int] = {}
    for value, power in powers:
        if abs(power) > MAX_POWER:
            raise Unproved("an exponent is too large")
        if value.number != 1:
            number *= value.number**power if power >= 0 else Fraction(value.number) ** power
            require_small(number)
        for factor, exponent in value.factors.items():
            factors[factor] = factors.get(factor, 0) + exponent * power
    for factor, exponent in factors.items():
        if abs(exponent) > MAX_POWER:
            raise Unproved("an exponent is too large")
        if exponent not in (0, 1) and isinstance(factor, Atom) and factor.square:
            return product(
                (Value(number, factors | {factor: exponent % 2}), 1), (factor.square, exponent // 2)
            )
    return Value(number, {f: e for f, e in factors.items() if e}) if number else ZERO


def combine(*multiples: tuple[Any, Poly]) -> Poly:
    """The sum of number * poly over the pairs."""
    total: Poly = {}
    for number, poly in multiples:
        for monomial, coefficient in poly.items():
            total[monomial] = total.get(monomial, 0) + number * coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def plus(poly: Poly, number: Any) -> Poly:
    return combine((1, poly), (number, {(): 1}))


def times(left: Poly, right: Poly) -> Poly:
    total: Poly = {}
    for first, x in left.items():
        for second, y in right.items():
            monomial = tuple(sorted(first + second))
            total[monomial] = total.get(monomial, 0) + x * y
    return total


def as_poly(factor: Factor) -> Poly:
    return {(factor,): 1} if isinstance(factor, str) else dict(factor)


def as_value(poly: Poly) -> Value:
    """Take out the numerical content, so that proportional polynomials become the same factor."""
    if len(poly) < 2:
        monomial, number = next(iter(poly.items()), ((), 0))
        return Value(number, {symbol: monomial.count(symbol) for symbol in monomial})
    require_small(*poly.values())
    top = gcd(*(x.numerator for x in poly.values())) * (1 if poly[max(poly)] > 0 else -1)
    bottom = lcm(*(x.denominator for x in poly.values()))
    primitive = frozenset((m, x.numerator * bottom // x.denominator // top) for m, x in poly.items())
    return Value(top if bottom == 1 else Fraction(top, bottom), {primitive: 1})


def spelled(poly: Poly) -> str:
    """A polynomial as text. Different polynomials are spelled differently."""
    terms = ("*".join(m if m and x == 1 else (str(x), *m)) for m, x in sorted(poly.items(), reverse=True))
    return " + ".join(terms).replace("+ -", "- ").replace(" 1*", " ") or "0"


# ------------------------------------------------------------------------------------------------------------
# Regions cut out by linear inequalities in real and integer variables.

REALS = ("omega", "m0", "alpha", "x", "c", "a")
INTEGERS = ("t", "ell", "k", "s", "i", "n", "j")  # t is the checker's own: it runs through a product
MONOMIALS = (*((name,) for name in REALS + INTEGERS), ())
MAX_PAIRS = 400

# The integer coefficients of MONOMIALS in a form f, and then 1 for f > 0 or 0 for f >= 0.
Row = tuple[int, ...]


def is_linear(poly: Poly) -> bool:
    return all(monomial in MONOMIALS for monomial in poly)


def is_integer(poly: Poly) -> bool:
    """Whether every coefficient and every variable is an integer."""
    return all(x.denominator == 1 and all(name in INTEGERS for name in m) for m, x in poly.items())


def row(form: Poly, strict: bool = False, sign: int = 1) -> Row:
    """sign * form >= 0, or > 0 if ``strict``."""
    return scaled(tuple(form.items()), strict, sign)


@lru_cache(maxsize=10_000)
def scaled(items: tuple, strict: bool, sign: int) -> Row:
    numbers, scale = [0] * len(MONOMIALS), sign * lcm(*(x.denominator for _, x in items))
    for monomial, x in items:
        numbers[MONOMIALS.index(monomial)] = int(x * scale)
    return tightened(numbers, strict)


def tightened(numbers: list[int], strict: int) -> Row:
    """Divide by the common factor. Among integers f > 0 is f - 1 >= 0, and the constant rounds down."""
    require_small(max(map(abs, numbers)))
    if any(numbers[: len(REALS)]):
        divisor = gcd(*numbers)
    else:
        numbers[-1] -= strict
        divisor, strict = gcd(*numbers[:-1]) or 1, 0
    return (*(numbers if divisor == 1 else [x // divisor for x in numbers]), int(strict))


def form_of(inequality: Row) -> Poly:
    return {monomial: x for monomial, x in zip(MONOMIALS, inequality, strict=False) if x}


@lru_cache(maxsize=10_000)
def is_empty(rows: frozenset[Row]) -> bool:
    """True only if no point satisfies the rows: positive combinations of them, tightened, reach -1 >= 0.

    This is Fourier-Motzkin elimination, with the real variables first.
    """
    bounds: dict[tuple[int, bool], set[Row]] = defaultdict(set)
    for each in rows:
        bounds[leading(each)].add(each)
    for column in range(len(MONOMIALS) - 1):
        lower, upper = bounds.get((column, True), ()), bounds.get((column, False), ())
        if len(lower) * len(upper) <= MAX_PAIRS:  # to drop rows is always safe
            for low in lower:
                for up in upper:
                    place, combined = eliminated(low, up, column)
                    bounds[place].add(combined)
    return (len(MONOMIALS) - 1, False) in bounds


@lru_cache(maxsize=10_000)
def leading(inequality: Row) -> tuple[int, bool]:
    """The first column that is not 0, and whether it is positive. The row 0 >= 0 counts as positive."""
    column = next((column for column, x in enumerate(inequality[:-2]) if x), len(MONOMIALS) - 1)
    return column, inequality[column] >= 0


@lru_cache(maxsize=10_000)
def eliminated(low: Row, up: Row, column: int) -> tuple[tuple[int, bool], Row]:
    numbers = [low[column] * y - up[column] * x for x, y in zip(low[:-1], up[:-1], strict=True)]
    combined = tightened(numbers, low[-1] | up[-1])
    return leading(combined), combined


@lru_cache(maxsize=10_000)
def forced_value(rows: frozenset[Row]) -> tuple[str, Poly] | None:
    """A variable that the rows force to equal a form in the others, and that form."""
    for each in sorted(rows):
        form = form_of(each)
        if not each[-1] and is_empty(rows | {row(form, strict=True)}):
            for name in REALS + INTEGERS:
                x = form.get((name,), 0)
                if x and (name in REALS or abs(x) == 1):  # an integer must stay an integer
                    return name, combine((1, {(name,): 1}), (Fraction(-1, x) if abs(x) > 1 else -x, form))
    return None


def substituted(form: Poly, name: str, value: Poly) -> Poly:
    x = form.get((name,), 0)
    return combine((1, form), (-x, {(name,): 1}), (x, value))


# ------------------------------------------------------------------------------------------------------------
# Arithmetic that is valid at every point of one region, which is cut in two whenever a sign matters.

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


# ------------------------------------------------------------------------------------------------------------
# The language of formulas and obligations, and the decision of one obligation for every N.

PARITIES = ("odd", "even")
POSITIVE = ("N", "2*a + 1", "c - a", "c + a", "a + 1 - c", "alpha", "1 - alpha", "omega", "m0")  # admissible
RELATIONS = {ast.Gt: {1}, ast.GtE: {0, 1}, ast.Lt: {-1}, ast.LtE: {-1, 0}, ast.Eq: {0}, ast.NotEq: {-1, 1}}
MAX_TEXT = 4000
MINUS, HALF = Value(-1, {}), Value(Fraction(1, 2), {})

Scope = dict[str, Value]
Library = dict[str, tuple[list[str], dict[str, ast.expr]]]  # name -> its arguments, and a body per parity


@lru_cache(maxsize=4096)
def parse(text: str) -> Any:
    """The syntax tree of a formula. It is only ever walked by ``Reader``, never run."""
    if len(text) > MAX_TEXT or not text.isascii() or set(text) & set("#'\"\\."):
        raise Unproved("a formula is too long or has a stray character")
    if number := re.search(r"\b\d+[A-Za-z_]", text):  # such as 0x1f, 1_0 or 1if, as Python might read them
        raise Unproved(f"the number {number[0][-40:]!r} runs into a letter")
    try:
        return ast.parse(" ".join(text.split()), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise Unproved(f"{text[:40]!r} is not a formula") from None


@lru_cache(maxsize=10_000)
def minus(left: Any, right: Any) -> ast.BinOp:
    return ast.BinOp(left, ast.Sub(), right)


@lru_cache(maxsize=10_000)
def polynomial_in(node: Any) -> tuple[str, ...] | None:
    """The names in a formula of sums and products alone, whose value no region affects. Else None."""
    match node:
        case ast.Name() | ast.Constant():
            return (node.id,) if isinstance(node, ast.Name) else ()
        case ast.UnaryOp(_, operand) | ast.BinOp(operand, ast.Div() | ast.Pow(), ast.Constant()):
            return polynomial_in(operand)
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult(), right):
            first, second = polynomial_in(left), polynomial_in(right)
            return None if first is None or second is None else tuple({*first, *second})
    return None


class Reader:
    """Gives formulas their values in one case. A value that it returns is defined all over the case."""

    def __init__(self, case: Case, library: Library, parity: str):
        self.case, self.library = case, library
        self.top = {name: as_value(form) for name, form in case.variables.items()}
        twice = product((self.top["j"], 1), (Value(2, {}), 1))
        self.top |= self.sizes(case.add([twice, ONE]) if parity == "odd" else twice)

    def sizes(self, size: Value) -> Scope:
        """N, j = floor(N/2), h = N - j, and e, which is 1 for N even and 0 for N odd."""
        form = self.case.linear(size, integer=True)
        odd = self.remainder(form)
        half = {monomial: x // 2 for monomial, x in plus(form, -odd).items()}
        return {"N": size, "j": as_value(half), "h": as_value(plus(half, odd)), "e": Value(1 - odd, {})}

    def remainder(self, form: Poly) -> int:
        if any(x % 2 for monomial, x in form.items() if monomial):
            raise Unproved(f"the parity of {spelled(form)} is not known")
        return int(form.get((), 0) % 2)

    def truth(self, node: Any, scope: Scope) -> bool:
        match node:
            case ast.BoolOp(op, parts):
                return (all if isinstance(op, ast.And) else any)(self.truth(part, scope) for part in parts)
            case ast.Call(ast.Name("defined"), parts, []):
                return all(self.value(part, scope) is not None for part in parts)
            case ast.Compare(left, ops, rights) if all(type(op) in RELATIONS for op in ops):
                pairs = zip((left, *rights), ops, rights, strict=False)
                return all(
                    self.related(self.value(minus(x, y), scope), RELATIONS[type(op)]) for x, op, y in pairs
                )
        raise Unproved("a condition is expected")

    def related(self, difference: Value, signs: set[int]) -> bool:
        case = self.case
        if signs == {-1, 1} and difference.number and all(map(case.is_nonzero, difference.factors)):
            return True
        if list(difference.factors.values()) != [1] or not is_linear(as_poly(*difference.factors)):
            return case.sign(difference) in signs
        form = case.linear(difference)
        if (1 in signs) == (-1 in signs):
            return (case.holds(form) and case.holds(form, sign=-1)) == (0 in signs)
        return case.holds(form, strict=0 not in signs, sign=1 if 1 in signs else -1)

    def summands(self, node: Any, scope: Scope) -> list[Value]:
        if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)):
            return [self.value(node, scope)]
        left, right = self.summands(node.left, scope), self.summands(node.right, scope)
        return left + (right if isinstance(node.op, ast.Add) else [Value(-x, f) for x, f in right])

    def form(self, node: Any, scope: Scope, integer: bool = False) -> Poly:
        return self.case.linear(self.value(node, scope), integer)

    def value(self, node: Any, scope: Scope) -> Value:
        if isinstance(node, ast.Name) and node.id in scope:
            return scope[node.id]
        names = polynomial_in(node)
        if names is None or not scope.keys() >= set(names):
            return self.computed(node, scope)
        key = node, *[(scope[name].number, *scope[name].factors.items()) for name in names]
        if (found := self.case.work.known.get(key)) is None:
            found = self.computed(node, scope)
            if all(is_linear(as_poly(factor)) for name in names for factor in scope[name].factors):
                self.case.work.known[key] = found
        return found

    def computed(self, node: Any, scope: Scope) -> Value:
        case = self.case
        case.spend(5)
        match node:
            case ast.Constant(number) if type(number) is int and number < 10**9:
                return Value(number, {})
            case ast.BinOp(_, ast.Add() | ast.Sub(), _):
                return case.add(self.summands(node, scope))
            case ast.BinOp(left, ast.Mult(), right):
                return product((self.value(left, scope), 1), (self.value(right, scope), 1))
            case ast.BinOp(left, ast.Div(), right):
                return product(
                    (self.value(left, scope), 1), (case.power(self.value(right, scope), {(): -1}), 1)
                )
            case ast.BinOp(left, ast.Pow(), right):
                return case.power(self.value(left, scope), self.form(right, scope, integer=True))
            case ast.BinOp(left, ast.Mod(), ast.Constant(2)):
                return Value(self.remainder(self.form(left, scope, integer=True)), {})
            case ast.UnaryOp(ast.USub(), operand):
                return product((MINUS, 1), (self.value(operand, scope), 1))
            case ast.IfExp(condition, then, otherwise):
                return self.value(then if self.truth(condition, scope) else otherwise, scope)
            case ast.Name("pi"):
                return atom("positive", " pi")
            case ast.Call(ast.Name(name)) if name in self.library:
                return self.value(*self.unfolded(node, scope))
            case ast.Call(ast.Name("series")):
                return self.series(*self.parameters(node, scope))
            case ast.Call(ast.Name("term"), [series, k], []):
                return self.term(*self.parameters(series, scope)[:2], self.form(k, scope, integer=True))
            case ast.Call(ast.Name("last"), [series], []):
                return as_value(self.parameters(series, scope)[2])
            case ast.Call(ast.Name("rf"), [start, length], []):
                return case.pochhammer(self.form(start, scope), self.form(length, scope, integer=True))
            case ast.Call(ast.Name("min"), [x, y], []):
                return self.value(x if self.truth(ast.Compare(x, [ast.LtE()], [y]), scope) else y, scope)
            case ast.Call(ast.Name("abs"), [x], []):
                inner = self.value(x, scope)
                return inner if self.related(inner, {0, 1}) else product((MINUS, 1), (inner, 1))
            case ast.Call(ast.Name("sqrt"), [x], []):
                return self.root(self.value(x, scope))
            case ast.Call(ast.Name("cos" | "sin" as name), [x], []):
                return self.wave(name, case.expand(self.value(x, scope)))
            case ast.Call(ast.Name("arbitrary"), [ast.Name(letter), index], []):
                return atom("arbitrary", f"({letter}, {spelled(self.form(index, scope))})")
        raise Unproved(f"{ast.unparse(node)[:40]!r} is outside the language of certificates")

    def unfolded(self, call: Any, scope: Scope) -> tuple[Any, Scope]:
        """The body of f(arguments, parameter=value), and the scope in which to read it."""
        arguments, bodies = self.library[call.func.id]
        inner = {name: scope[name] for name in (*REALS, "N", "j", "h", "e")}
        for keyword in call.keywords:
            new = self.value(keyword.value, scope)
            inner |= self.sizes(new) if keyword.arg == "N" else {keyword.arg: new}
        inner |= {name: self.value(x, scope) for name, x in zip(arguments, call.args, strict=True)}
        return bodies[PARITIES[inner["e"].number]], inner

    def parameters(self, node: Any, scope: Scope) -> tuple[list[Poly], list[Poly], Poly]:
        """The upper and lower parameters of a series, the 1 of k! among them, and its last index."""
        match node:
            case ast.Call(ast.Name(name)) if name in self.library:
                return self.parameters(*self.unfolded(node, scope))
            case ast.Call(ast.Name("series"), [ast.List(upper), ast.List(lower), last], []):
                above, below = ([self.form(x, scope) for x in each] for each in (upper, lower))
                return above, [*below, {(): 1}], self.form(last, scope, integer=True)
        raise Unproved("a series is expected")

    def term(self, upper: list[Poly], lower: list[Poly], k: Poly) -> Value:
        top, bottom = (product(*((self.case.pochhammer(x, k), 1) for x in each)) for each in (upper, lower))
        self.case.require_nonzero(bottom)
        return product((top, 1), (bottom, -1))

    def series(self, upper: list[Poly], lower: list[Poly], last: Poly) -> Value:
        if not self.case.holds(last) or not all(self.case.avoids_zero(x, last) for x in lower):
            raise Unproved("a series has no terms, or a denominator that may vanish")
        if {} in upper or not last:
            return ONE
        if all(set(x) <= {()} for x in (*upper, *lower, last)) and last[()] <= MAX_POWER:
            return self.case.add([self.term(upper, lower, {(): k}) for k in range(int(last[()]) + 1)])
        name = sorted(map(spelled, upper)), sorted(map(spelled, lower)), spelled(last)
        return atom("series", name, (upper, lower, last))

    def root(self, square: Value) -> Value:
        if self.case.sign(square) <= 0:
            raise Unproved("a square root is taken of a number that is not positive")
        root = (
            Fraction(isqrt(square.number.numerator), isqrt(square.number.denominator))
            if not square.factors
            else 0
        )
        if root**2 == square.number:
            return Value(root, {})
        name = sorted((spelled(as_poly(factor)), e) for factor, e in square.factors.items())
        return atom("positive", f" sqrt({square.number}, {name})", square=square)

    def wave(self, name: str, angle: Poly) -> Value:
        """Euler's formulas, with an atom for exp(i m) for each monomial m of the angle."""
        powers = []
        for monomial, x in angle.items():
            if x.denominator != 1:
                raise Unproved("an angle has a fractional coefficient")
            others = tuple(symbol for symbol in monomial if symbol != "positive pi")
            if len(others) != len(monomial) - 1 or not is_integer({others: Fraction(x, 2)}):
                powers.append((atom("exp", monomial), int(x)))  # else it is a multiple of 2 pi
        forth = product(*powers)
        back = product((forth, -1), (MINUS, name == "sin"))
        unit = atom("imaginary", "", square=MINUS)
        return product((self.case.add([forth, back]), 1), (HALF, 1), (unit, -(name == "sin")))


def admissible(parity: str, work: Work) -> Case:
    """All admissible parameters for one parity of N. The indices are any integers, and x is any real."""
    case = Case(frozenset(), {v: {(v,): 1} for v in REALS + INTEGERS if v != "t"}, work)
    reader = Reader(case, {}, parity)
    case.rows = frozenset(row(reader.form(parse(text), reader.top), strict=True) for text in POSITIVE)
    return case


def decide(claim: str, where: str, library: Library, work: Work) -> int:
    """Prove the claim at every admissible point at which ``where`` holds, and count the cases."""
    count = 0
    for parity in PARITIES:
        pending = (start := admissible(parity, work)).pending
        pending.append(start)
        while pending:
            case = pending.pop()
            try:
                reader = Reader(case, library, parity)
                if reader.truth(parse(where), reader.top):
                    case.settle()
                    if not reader.truth(parse(claim), reader.top):
                        raise Unproved("it does not hold")
                    count += 1
            except Restart:
                pending.append(case)
            except Unproved as error:
                raise Unproved(f"for N {parity}, {error}") from None
    return count


# ------------------------------------------------------------------------------------------------------------
# What format 1 asks of a certificate: each theorem's statement, and the obligations that its proof needs.
#
# This table is part of the format. To change a line of it is to reject certificates that users have saved.

# The closed forms that certificates supply. Those named free_ are the forms for a = 0.
FORMS = """b(n) u(n) A(n) C(n) eigenvalue(n) frequency(n) weight(n) weight_even(s) weight_odd(s) polynomial(n)
mass(i) spring(i) wall() F(i) gamma(i) gamma_ratio(i) revival_first(ell) revival_last(ell)
revival_momentum(ell) free_frequency(n) free_mass(i) free_spring(i) free_revival_first(ell)
free_revival_last(ell) free_revival_momentum(ell)"""

# Abbreviations. A line that starts with a space continues the line before.
DEFINITIONS = """
L(n, v0, v1, v2) = b(n)*v1 - C(n)*v0 - A(n)*v2
phi(k, n) = rf(-n, k)*rf(n - N, k)
G(n) = rf(c - a - j, n)/rf(a - c - h + 1, n)
g(n) = G(n)*((j - n)/j if e == 1 else 1)*((1 - alpha)/alpha if n > j else 1)
psi(k, n) = g(n)*phi(k, n) if 0 <= n <= N else 0
beta(k) = omega**2*k*(j - k + 1)*(a + c + k - 1)*(a - c - h + k)
zeta(k) = omega**2*k*(h - k)*(a + c + k - 1)*(c - a - j - 1 + k)
X(s, n) = series([-s, s + 2*a, -n, n - N], [-j, a + c, a - c - h + 1], s)
Y(s, n) = series([-s, s + 2*c, -n, n - N], [1 - h, a + c, c - a - j], s)
Pi(n) = omega**(2*n)*(2*alpha if n > j else 1)*rf(-N, n)*rf(a + c, n)*rf(a - c - j + e, n)
 /(4**n*rf((e - N)/2, n))
S(n) = series([-n, n - N, a - x, a + x], [-j, a + c, a - c - h + 1], min(n, N - n))
Q(m) = series([-m, m + 1 + e, a + j + 1 - x, a + j + 1 + x], [j + 2, a + c + j + 1, a - c + 1 + e], m)
q(m) = (-omega**2)**(j + 1)*omega**(2*m)*rf(a - x, j + 1)*rf(a + x, j + 1)
 *rf(j + 2, m)*rf(a + c + j + 1, m)*rf(a - c + 1 + e, m)/rf(m + 1 + e, m)
T(n, k) = 0 if n < 0 or k < 0 else Pi(n)*term(S(n), k) if k <= j
 else q(n - j - 1)*term(Q(n - j - 1), k - j - 1) if n > j else 0
Delta(n, k) = T(n + 1, k) + (b(n) - omega**2*(a + k)**2)*T(n, k) + u(n)*T(n - 1, k)
Theta(n, k) = omega**2*(x - a - k)*(x + a + k)*T(n, k)
kappa() = Pi(j)*rf(-h, j)/((-omega**2)**j*rf(1, j)*rf(a + c, j)*rf(a - c - h + 1, j))
Omega(s, p, q, m, k) = (-1)**s*omega**(2*N)*rf(1, s)*rf(s + 2*p, s)*rf(1, m - s)*rf(2*s + 2*p + 1, m - s)
 *rf(q - p - s, k)*rf(s + p + q, k)
xi(s) = (-1)**N*alpha*weight_even(s)*Omega(s, a, c, j, h)/((1 - alpha)*Pi(N))
eta(s) = -(-1)**N*weight_odd(s)*Omega(s, c, a, h - 1, j + 1)/Pi(N)
f(k, i) = term(F(i), k) if k >= 0 and 0 <= i <= N else 0
sigma(k, i) = omega**2*(k + a)**2*f(k, i)
binomial(p, q) = rf(p - q + 1, q)/rf(1, q)
B(i) = m0*binomial(N, i)**2/binomial(2*N, 2*i)
Lambda(i) = m0*(omega/2)**2*N**2*binomial(N - 1, i - 1)**2/binomial(2*N, 2*i - 1)
y(n) = arbitrary(y, n)
E(n) = arbitrary(E, n)
H(n) = arbitrary(H, n)
v(n) = y(n + 1) - E(n)*y(n)
epsilon(n) = y(n + 1) - (x + E(n) + H(n))*y(n) + E(n - 1)*H(n)*y(n - 1)
"""

# A theorem has the lines "theorem", "states", "uses" and "lemmas", then "name: claim | where" for each
# obligation. A name that ends in @n stands for five obligations, one for each of the PLACES of n.
PLACES = {
    "N = 1": "N == 1",
    "N = 2": "N == 2",
    "ends": "N > 2 and ({0} == 0 or {0} == N)",
    "centre": "N > 2 and j <= {0} <= h",
    "elsewhere": "N > 2 and {0} != 0 and {0} != N and ({0} < j or {0} > h)",
}
TABLE = """
theorem factorisation
states b(n) = A(n) + C(n) + omega**2*a**2; u(n) = A(n - 1)*C(n); A(n - 1) > 0; C(n) > 0; (117)-(120)
denominators: defined(A(n), C(n), b(n), u(n)) | 0 <= n <= N
diagonal @n: b(n) == A(n) + C(n) + omega**2*a**2 | 0 <= n <= N
off-diagonal @n: u(n) == A(n - 1)*C(n) | 1 <= n <= N
ends: A(N) == 0 and C(0) == 0 and u(0) == 0 | N >= 1
signs: A(n - 1) > 0 and C(n) > 0 | 1 <= n <= N
deformed A: A(n) == A(n, alpha=1/2)*(2*alpha if n == j else 1) | 0 <= n <= N
deformed C: C(n) == C(n, alpha=1/2)*(2 - 2*alpha if n == h else 1) | 0 <= n <= N
printed 117: b(n) == omega**2*(a*(a + j) + c*(c + j) + n*(N - n))/2 | e == 0 and alpha == 1/2 and 0 <= n <= N
printed 118: u(n) == omega**4*n*(N + 1 - n)*(N - n + a + c)*(n - 1 + a + c)*((n - j - 1)**2 - (a - c)**2)
 /(4*(N - 2*n)*(N - 2*n + 2)) | e == 0 and alpha == 1/2 and 1 <= n <= N
printed 119: b(n) == omega**2*(N - n)*(n + a + c)*(n + a - c - j + 1)/(2*(2*n + 1 - N))
 + omega**2*n*(N - n + a + c)*(n - j - 1 + c - a)/(2*(2*n - 1 - N)) + omega**2*a**2
 | e == 1 and alpha == 1/2 and 0 <= n <= N
printed 120: u(n) == omega**4*n*(N + 1 - n)*(a + c + n - 1)*(a - c + j - n + 1)*(c - a + j - n)
 *(a + c + N - n)/(4*(N - 2*n + 1)**2) | e == 1 and alpha == 1/2 and 1 <= n <= N
printed 47 and 62: A(n) == omega**2*(N - n)*(n + c)*(n - c - j + e)/(2*(2*n + e - N))
 | a == 0 and alpha == 1/2 and 0 <= n <= N
printed 48: C(n) == omega**2*n*(N - n + c)*(n - j - 1 + c)/(2*(2*n - N))
 | e == 0 and a == 0 and alpha == 1/2 and 0 <= n <= N

theorem persymmetry
states J is persymmetric iff alpha = 1/2; prod A(n - 1)/C(n) = alpha/(1 - alpha)
uses factorisation
diagonal: b(n) == b(N - n) | alpha == 1/2 and 0 <= n <= N
off-diagonal: u(n) == u(N + 1 - n) | alpha == 1/2 and 1 <= n <= N
factors: A(n) == C(N - n)*(alpha/(1 - alpha) if n == j else 1) | 0 <= n <= N
broken for N odd: b(h) - b(j) == 2*(1 - 2*alpha)*A(j, alpha=1/2) and (1 - 2*alpha)*A(j, alpha=1/2) != 0
 | e == 0 and alpha != 1/2
broken for N even: u(j) != u(j + 1) | e == 1 and alpha != 1/2

theorem spectrum
states spectrum(J) = eigenvalue(0..N), increasing; eigenvalue(n) = frequency(n)**2; (27), (28)
uses factorisation
lemmas similarity triangular_basis
even points: eigenvalue(2*s) == omega**2*(s + a)**2 | 0 <= s <= j
odd points: eigenvalue(2*s + 1) == omega**2*(s + c)**2 | 0 <= s < h
order after even: eigenvalue(2*s + 1) - eigenvalue(2*s) == omega**2*(c - a)*(2*s + a + c)
 and omega**2*(c - a)*(2*s + a + c) > 0 | 0 <= s < h
order after odd: eigenvalue(2*s) - eigenvalue(2*s - 1) == omega**2*(a + 1 - c)*(2*s - 1 + a + c)
 and omega**2*(a + 1 - c)*(2*s - 1 + a + c) > 0 | 1 <= s <= j
even frequencies: frequency(2*s) == omega*abs(s + a) and frequency(2*s, a=0) == free_frequency(2*s)
 | 0 <= s <= j
odd frequencies: frequency(2*s + 1) == omega*(s + c) and frequency(2*s + 1) == free_frequency(2*s + 1)
 | 0 <= s < h
denominators: defined(g(n)) | 0 <= n <= N
even action @n: L(n, phi(k, n - 1), phi(k, n), phi(k, n + 1))
 == eigenvalue(2*k)*phi(k, n) + (beta(k)*phi(k - 1, n) if k > 0 else 0) | 0 <= n <= N and 0 <= k <= j
odd action @n: L(n, psi(k, n - 1), psi(k, n), psi(k, n + 1))
 == eigenvalue(2*k + 1)*psi(k, n) + (zeta(k)*psi(k - 1, n) if k > 0 else 0) | 0 <= n <= N and 0 <= k < h
triangle: phi(k, n) == 0 and psi(k, n) == 0 | 0 <= n < k <= j
even pivots: phi(k, k) != 0 | 0 <= k <= j
odd pivots: psi(k, k) != 0 | 0 <= k < h

theorem eigenvectors
states L X(s) = eigenvalue(2*s) X(s); L g Y(s) = eigenvalue(2*s + 1) g Y(s); (20), (71), (72)
uses factorisation persymmetry spectrum
lemmas induction similarity triangular_basis spectral_data projectors
denominators: defined(X(s, n)) and (s == h or defined(Y(s, n))) | 0 <= s <= j and 0 <= n <= N
even terms: term(X(s, n), k)*phi(k, k) == term(X(s, k), k)*phi(k, n) | 0 <= k <= s <= j and 0 <= n <= N
odd terms: term(Y(s, n), k)*phi(k, k) == term(Y(s, k), k)*phi(k, n) | 0 <= k <= s < h and 0 <= n <= N
even coefficients: beta(k + 1)*term(X(s, k + 1), k + 1)/phi(k + 1, k + 1)
 == (eigenvalue(2*s) - eigenvalue(2*k))*term(X(s, k), k)/phi(k, k) | 0 <= k < s <= j
odd coefficients: zeta(k + 1)*term(Y(s, k + 1), k + 1)/phi(k + 1, k + 1)
 == (eigenvalue(2*s + 1) - eigenvalue(2*k + 1))*term(Y(s, k), k)/phi(k, k) | 0 <= k < s < h
first entries: X(s, 0) == 1 and (s == h or g(0)*Y(s, 0) == 1) | 0 <= s <= j
mirror of the basis: phi(k, N - n) == phi(k, n) | 0 <= k <= j and 0 <= n <= N
mirror step: G(n + 1)/G(N - n - 1) == G(n)/G(N - n) | 0 <= n < N
mirror base: G(j)/G(h) == (-1)**N | N >= 1
mirror of g: g(N - n)/G(N - n) == -(-1)**N*(1 - alpha)/alpha*g(n)/G(n) | 0 <= n <= j
centre: g(j) == 0 | e == 1

theorem polynomials
states polynomial(n) = det(x**2 - J[0..n-1]); (26); (41) with (-1)**i
uses factorisation spectrum
lemmas induction telescoping spectral_data
two series: polynomial(n, x=omega*x) == Pi(n)*S(n) + (q(n - j - 1)*Q(n - j - 1) if n > j else 0)
 | 0 <= n <= N
start: polynomial(0, x=omega*x) == 1 | N >= 1
first tail: last(S(n)) <= j and (k <= last(S(n)) or T(n, k) == 0) | 0 <= n <= N and 0 <= k <= j
second tail: T(n, k) == 0 | 0 <= n < k <= N and k > j
first series @n: Delta(n, k) == Theta(n, k - 1) | 0 <= n < N and 0 <= k <= j
second series: Delta(n, k) == Theta(n, k - 1) | 0 <= n < N and j + 1 < k <= N
junction: Delta(n, j + 1) == Theta(n, j) | 0 <= n < N and (n < j or n > h)
junction at the centre: kappa()*Delta(n, j + 1) == Theta(n, j) | j <= n <= h and n < N
constant step: kappa(N=N + 2) == kappa() | N >= 1
constant for N = 1: kappa() == 1 | N == 1
constant for N = 2: kappa() == 1 | N == 2

theorem weights
states U[n, 0]**2 = weight(n); sum weight(n) P(i) P(k) = delta[i, k] u(1)...u(i)
uses factorisation persymmetry spectrum eigenvectors
lemmas induction spectral_data
even modes: weight(2*s) == weight_even(s) | 0 <= s <= j
odd modes: weight(2*s + 1) == weight_odd(s) | 0 <= s < h
product base: Pi(0) == 1 | N >= 1
product step: Pi(n + 1) == -A(n)*Pi(n) | 0 <= n < N
even step in s: xi(s + 1) == xi(s) | 0 <= s < j
odd step in s: eta(s + 1) == eta(s) | 0 <= s < h - 1
step in N: xi(0, N=N + 2) == xi(0) and eta(0, N=N + 2) == eta(0) | N >= 1
base for N = 1: xi(0) == 1 and eta(0) == 1 | N == 1
base for N = 2: xi(0) == 1 and eta(0) == 1 | N == 2

theorem deformation
states J = V J(alpha=1/2) V; (85)-(89) with the signs of (86), (87) exchanged; (98), (99)
uses factorisation persymmetry eigenvectors
lemmas reflection
diagonal: b(n) == b(n, alpha=1/2) | 0 <= n <= N and (e == 1 or n < j or n > h)
off-diagonal: u(n) == u(n, alpha=1/2) | 1 <= n <= N and (n < h or n > j + 1)
root: u(h) == A(j)**2 and A(j) > 0 | e == 0 and alpha == 1/2
centre for N odd: u(h) == 4*alpha*(1 - alpha)*u(h, alpha=1/2)
 and b(j) == b(j, alpha=1/2) - (1 - 2*alpha)*A(j, alpha=1/2)
 and b(h) == b(j, alpha=1/2) + (1 - 2*alpha)*A(j, alpha=1/2) | e == 0
centre for N even: u(j) == 2*(1 - alpha)*u(j, alpha=1/2) and u(j + 1) == 2*alpha*u(j, alpha=1/2) | e == 1

theorem free_chain
states free_mass, free_spring solve (8), (9) with free ends; (49)-(53), (63), (64)
uses factorisation
lemmas induction chain
denominators: defined(free_spring(i)) and (i > N or free_mass(i) != 0) | a == 0 and 0 <= i <= N + 1
ends: free_mass(0) == m0 and free_spring(0) == 0 and free_spring(N + 1) == 0 | a == 0
diagonal @i: free_spring(i) + free_spring(i + 1) == b(i)*free_mass(i) | a == 0 and 0 <= i <= N
off-diagonal: free_spring(i)**2 == u(i)*free_mass(i - 1)*free_mass(i) | a == 0 and 1 <= i <= N
springs: free_spring(i) == A(i - 1)*free_mass(i - 1) | a == 0 and 1 <= i <= N
signs: free_mass(i) > 0 and (i == 0 or free_spring(i) > 0) | a == 0 and 0 <= i <= N
printed 52 and 63: free_mass(i) == m0*rf(-N, i)*rf(c, i)*rf(e - j - c, i)*((N - 2*i)/N if e == 0 else 1)
 /(rf(1, i)*rf(1 - N - c, i)*rf(c - j, i)) | a == 0 and alpha == 1/2 and 0 <= i <= N
printed 53 and 64: free_spring(i) == omega**2*i*(N - i + c)*(i - j - 1 + c)/(2*(2*i - e - N))*free_mass(i)
 | a == 0 and alpha == 1/2 and 0 <= i <= N

theorem fixed_chain
states mass, spring solve (8), (9); spring(0) = wall; mass(N)/m0 = spring(N + 1)/wall = alpha/(1 - alpha)
uses factorisation persymmetry
lemmas induction telescoping
denominators: F(i) > 0 and defined(mass(i), spring(i), spring(i + 1)) | 0 <= i <= N
tail: last(F(i)) <= j and (k <= last(F(i)) or f(k, i) == 0) | 0 <= i <= N and 0 <= k <= j
action @i: L(i, f(k, i - 1), f(k, i), f(k, i + 1)) == sigma(k, i) - sigma(k - 1, i)
 | 0 <= i <= N and 0 <= k <= j
no source on the left: sigma(j, i) == 0 | 0 < i <= j
no source on the right: sigma(j, i) == 0 | j < i < N
source at the ends: m0*sigma(j, 0) == wall()*F(0) and sigma(j, N) == sigma(j, 0) and F(N) == F(0) | N >= 1
ends: mass(0) == m0 and spring(0) == wall() and (1 - alpha)*spring(N + 1) == alpha*wall() | N >= 1
spring to the left @i: spring(i)*F(i) == C(i)*mass(i)*F(i - 1) | 1 <= i <= N
spring to the right @i: spring(i + 1)*F(i) == A(i)*mass(i)*F(i + 1) | 0 <= i < N

theorem positivity
states u(n) > 0; mass(i) > 0; spring(1..N) > 0; spring(0), spring(N + 1) > 0 iff a != 0
uses fixed_chain
lemmas chain
off-diagonal: u(n) > 0 | 1 <= n <= N
masses @i: mass(i) > 0 | 0 <= i <= N
springs: spring(i) > 0 | 1 <= i <= N
walls: spring(0) > 0 and spring(N + 1) > 0 | a != 0
no walls: spring(0) == 0 and spring(N + 1) == 0 | a == 0

theorem free_limit
states as a -> 0: mass(i) -> free_mass(i); spring(i) -> free_spring(i); wall -> 0
uses free_chain fixed_chain
lemmas continuity
denominators: defined(spring(i), wall()) and (i > N or defined(mass(i))) | 0 <= i <= N + 1
masses: mass(i) == free_mass(i) | a == 0 and 0 <= i <= N
springs: spring(i) == free_spring(i) | a == 0 and 0 <= i <= N + 1
wall: wall() == 0 | a == 0

theorem mirror_symmetry
states alpha = 1/2: mass(i) = mass(N - i); spring(i) = spring(N + 1 - i)
uses fixed_chain positivity free_limit
lemmas induction
step: mass(i + 1)/mass(N - i - 1) == mass(i)/mass(N - i) | alpha == 1/2 and 0 <= i < N
centre: mass(j) == mass(h) | alpha == 1/2
springs: spring(i)/mass(i) == spring(N + 1 - i)/mass(N - i) | alpha == 1/2 and 1 <= i <= N
walls: spring(0) == spring(N + 1) | alpha == 1/2

theorem dual_hahn
states a = 0, c = alpha = 1/2: (65)-(68)
uses factorisation free_chain
lemmas induction
printed 65: b(n) == (omega/2)**2*(N + 4*n*(N - n))/2 | a == 0 and c == alpha == 1/2 and 0 <= n <= N
printed 66: u(n) == (omega/2)**4*n*(2*n - 1)*(N + 1 - n)*(2*N - 2*n + 1)/4
 | a == 0 and c == alpha == 1/2 and 1 <= n <= N
base: free_mass(0) == B(0) | a == 0 and c == alpha == 1/2
step: free_mass(i + 1)/B(i + 1) == free_mass(i)/B(i) | a == 0 and c == alpha == 1/2 and 0 <= i < N
springs: free_spring(i)/Lambda(i) == free_mass(i)/B(i) | a == 0 and c == alpha == 1/2 and 1 <= i <= N

theorem deformed_chain
states (91)-(94) for mass and spring, for every a
uses fixed_chain free_limit
printed 91: mass(i) == mass(i, alpha=1/2)*(1 if i <= j else alpha/(1 - alpha)) | e == 0 and 0 <= i <= N
printed 92: spring(i) == spring(i, alpha=1/2)*(1 if i <= j else 2*alpha if i == j + 1 else alpha/(1 - alpha))
 | e == 0 and 0 <= i <= N + 1
printed 93: mass(i) == mass(i, alpha=1/2)*(1 if i < j else 1/(2*(1 - alpha)) if i == j else alpha/(1 - alpha))
 | e == 1 and 0 <= i <= N
printed 94: spring(i) == spring(i, alpha=1/2)*(1 if i <= j else alpha/(1 - alpha))
 | e == 1 and 0 <= i <= N + 1

theorem gamma
states a != 0: sum U[2*s, i] U[2*s, 0]/eigenvalue(2*s) = gamma(i) = gamma(0) gamma_ratio(i); (126)-(128)
uses spectrum eigenvectors fixed_chain positivity
lemmas spectral_data chain projectors
invertible: eigenvalue(0) > 0 | a != 0
ratio: m0*gamma_ratio(i)**2 == mass(i) and gamma_ratio(i) > 0 | 0 <= i <= N
scale: wall()*gamma(i) == (1 - alpha)*m0*gamma_ratio(i) | a != 0 and 0 <= i <= N

theorem total_mass
states a = 0: sum free_mass(i) = j! rf(h, j) m0/((1 - alpha) rf(c + h, j) rf(1 - c, j))
uses spectrum weights free_chain
lemmas chain
zero mode: eigenvalue(0) == 0 | a == 0
product: m0/weight(0) == m0*rf(1, j)*rf(h, j)/((1 - alpha)*rf(c + h, j)*rf(1 - c, j)) | a == 0

theorem revival
states p(2*pi*ell/omega) = revival_first(ell) e[0] + revival_last(ell) e[N]; (73), (102), (136), (137)
uses spectrum eigenvectors
lemmas chain projectors
even phases: cos(frequency(2*s)*2*pi*ell/omega) == cos(2*pi*ell*a) | 0 <= s <= j
odd phases: cos(frequency(2*s + 1)*2*pi*ell/omega) == cos(2*pi*ell*c) | 0 <= s < h
first: revival_first(ell) == (1 - alpha)*cos(2*pi*ell*a) + alpha*cos(2*pi*ell*c) | N >= 1
last: revival_last(ell) == sqrt(alpha*(1 - alpha))*(cos(2*pi*ell*a) - cos(2*pi*ell*c)) | N >= 1
free: free_revival_first(ell) == revival_first(ell) and free_revival_last(ell) == revival_last(ell) | a == 0
printed 102: revival_first(ell) == 1 - 2*alpha*sin(pi*ell*c)**2
 and revival_last(ell) == 2*sqrt(alpha*(1 - alpha))*sin(pi*ell*c)**2 | a == 0
printed 136: revival_first(ell) == cos(pi*ell*(c + a))*cos(pi*ell*(c - a))
 and revival_last(ell) == sin(pi*ell*(c + a))*sin(pi*ell*(c - a)) | alpha == 1/2

theorem momentum
states P[N](2*pi*ell/omega) = revival_momentum(ell); total = cos(2*pi*ell*a); a = 0: total(t) = 1
uses fixed_chain positivity revival
lemmas chain
last mass: sqrt(alpha*(1 - alpha))*revival_momentum(ell) == alpha*revival_last(ell) | N >= 1
total: revival_first(ell) + revival_momentum(ell) == cos(2*pi*ell*a) | N >= 1
printed 105: free_revival_momentum(ell) == revival_momentum(ell)
 and revival_momentum(ell) == 2*alpha*sin(pi*ell*c)**2 | a == 0

theorem transfer
states transfer at pi*Z/omega iff alpha = 1/2, a*Z is an integer, (c - a)*Z is odd, and N = 1 or Z is even
uses spectrum eigenvectors fixed_chain positivity
lemmas spectral_data chain transfer_times
lowest mode: frequency(0) == omega*a | a >= 0
lowest mode for negative a: frequency(0) == -omega*a | a < 0
second mode: frequency(1) == omega*c | N >= 1
third mode: frequency(2) == omega*(a + 1) | N >= 2
higher even modes: frequency(2*s + 2) == frequency(2*s) + omega | 1 <= s < j
higher odd modes: frequency(2*s + 1) == frequency(2*s - 1) + omega | 1 <= s < h
unequal ends: alpha/(1 - alpha) != 1 | alpha != 1/2

theorem christoffel
states for any Jacobi matrix: (106)-(110) if no P(n) vanishes at the removed point, as for the two extremes
lemmas spectral_data christoffel_transform
recurrence: v(n + 1) - (x + E(n) + H(n + 1))*v(n) + E(n)*H(n)*v(n - 1)
 == epsilon(n + 1) - E(n)*epsilon(n) | n >= 0

theorem surgery
states removing neighbours keeps persymmetry; removing eigenvalue(N) gives (N - 1, a, c, alpha);
 removing eigenvalue(0) gives (N - 1, c, a + 1, 1 - alpha)
uses persymmetry spectrum weights
lemmas spectral_data mirror_weights
highest removed, even: eigenvalue(2*s, N=N - 1) == eigenvalue(2*s) | N >= 2 and 0 <= 2*s < N
highest removed, odd: eigenvalue(2*s + 1, N=N - 1) == eigenvalue(2*s + 1) | N >= 2 and 0 < 2*s + 1 < N
lowest removed, even: eigenvalue(2*s, N=N - 1, a=c, c=a + 1) == eigenvalue(2*s + 1) | N >= 2 and 0 <= 2*s < N
lowest removed, odd: eigenvalue(2*s - 1, N=N - 1, a=c, c=a + 1) == eigenvalue(2*s) | N >= 2 and 1 <= s <= j
still admissible: 2*c > -1 and abs(c) < a + 1 < c + 1 and 0 < 1 - alpha < 1 | N >= 2
"""


class Obligation(NamedTuple):
    name: str
    claim: str
    where: str


class Theorem(NamedTuple):
    statement: str
    uses: list[str]
    lemmas: list[str]
    obligations: list[Obligation]


def joined(text: str) -> list[str]:
    return text.strip().replace("\n ", " ").splitlines()


def read_theorem(block: str) -> tuple[str, Theorem]:
    head, obligations = {"uses": "", "lemmas": ""}, []
    for line in joined(block):
        word, _, rest = line.partition(" ")
        if word in ("theorem", "states", "uses", "lemmas"):
            head[word] = rest
            continue
        label, _, rest = line.partition(": ")
        (name, _, index), (claim, where) = label.partition(" @"), rest.split(" | ")
        if index:
            for place, condition in PLACES.items():
                obligations.append(
                    Obligation(f"{name} ({place})", claim, f"{where} and {condition.format(index)}")
                )
        else:
            obligations.append(Obligation(name, claim, where))
    return head["theorem"], Theorem(head["states"], head["uses"].split(), head["lemmas"].split(), obligations)


THEOREMS = dict(map(read_theorem, TABLE.split("\n\n")))  # each comes after those that it uses
DEFINED = dict(line.split(" = ", 1) for line in joined(DEFINITIONS))


# ------------------------------------------------------------------------------------------------------------
# Read certificates, match each with what its theorem requires, and decide its obligations.

FORMAT = 1
MAX_BYTES, MAX_STEPS = 200_000, 2_000_000  # for one certificate
FORM_FUNCTIONS = {"rf", "series", "min", "abs", "sqrt", "cos", "sin"}
HEADS = {head.partition("(")[0]: head for head in (*FORMS.split(), *DEFINED)}


class Outcome(NamedTuple):
    name: str
    fault: str | None  # None if the certificate is accepted
    cases: int = 0


def calls(tree: ast.AST) -> set[str]:
    return {getattr(node.func, "id", "") for node in ast.walk(tree) if isinstance(node, ast.Call)}


def required(name: str) -> dict[str, Any]:
    """The certificate of a theorem, with None in place of each closed form."""
    theorem = THEOREMS[name]
    needed = set().union(*(calls(parse(text)) for each in theorem.obligations for text in each[1:]))
    for letter, head in reversed(HEADS.items()):  # a definition uses only those before it
        if letter in needed and head in DEFINED:
            needed |= calls(parse(DEFINED[head]))
    heads = [head for letter, head in HEADS.items() if letter in needed]
    return {
        "format": FORMAT,
        "theorem": name,
        "statement": theorem.statement,
        "uses": list(theorem.uses),
        "lemmas": list(theorem.lemmas),
        "forms": {head: dict.fromkeys(PARITIES) for head in heads if head not in DEFINED},
        "definitions": {head: DEFINED[head] for head in heads if head in DEFINED},
        "obligations": [each._asdict() for each in theorem.obligations],
    }


def words(text: Any) -> list[str]:
    return re.findall(r"\w+|[<>=!]=|\*\*|\S", str(text))


def match(found: Any, wanted: Any, place: str) -> None:
    """Refuse any difference but in the space between words, or in the order of keys and of lists."""
    if type(found) is not (str if wanted is None else type(wanted)):
        raise Unproved(f"{place} has the wrong type")
    if isinstance(wanted, list):
        keyed = [{str(x.get("name") if isinstance(x, dict) else x): x for x in xs} for xs in (found, wanted)]
        if len(keyed[0]) != len(found):
            raise Unproved(f"{place} has an entry twice")
        found, wanted = keyed
    if isinstance(wanted, dict):
        for key in (*wanted, *found):
            if (key in found) != (key in wanted):
                raise Unproved(f"{place} {'lacks' if key in wanted else 'should not have'} {key[:40]!r}")
            match(found[key], wanted[key], repr(key) if place == "the certificate" else f"{place}/{key!r}")
    elif wanted is not None and words(found) != words(wanted):
        raise Unproved(f"{place} is not what this theorem has in format {FORMAT}")


def form(text: str) -> ast.expr:
    """A closed form. It refers to no other, and only the integers choose among its branches."""
    tree = parse(text)
    tests = [node.test for node in ast.walk(tree) if isinstance(node, ast.IfExp)]
    if any(getattr(node, "id", "") in REALS for test in tests for node in ast.walk(test)):
        raise Unproved("a closed form branches on a real variable")
    if not calls(tree) <= FORM_FUNCTIONS:
        raise Unproved(f"a closed form may call only {', '.join(sorted(FORM_FUNCTIONS))}")
    return tree


def library_of(forms: dict[str, dict[str, str]]) -> Library:
    bodies = {head: dict.fromkeys(PARITIES, parse(text)) for head, text in DEFINED.items()}
    bodies |= {head: {parity: form(texts[parity]) for parity in PARITIES} for head, texts in forms.items()}
    return {parse(head).func.id: ([x.id for x in parse(head).args], body) for head, body in bodies.items()}


def accept(name: str, certificate: Any, accepted: dict[str, Any], known: dict[Any, Value]) -> int:
    """Check one certificate after those already accepted, and count its cases."""
    if isinstance(certificate, Unproved):
        raise certificate
    if name not in THEOREMS:
        raise Unproved("the file is not named after a theorem")
    match(certificate, required(name), "the certificate")
    for other in THEOREMS[name].uses:
        if other not in accepted:
            raise Unproved(f"it uses {other}, which has no accepted certificate")
    for other, earlier in accepted.items():
        for head in earlier["forms"].keys() & certificate["forms"].keys():
            pairs = ((earlier["forms"][head][p], certificate["forms"][head][p]) for p in PARITIES)
            if any(x != y and ast.dump(parse(x)) != ast.dump(parse(y)) for x, y in pairs):
                raise Unproved(f"its {head} is not that of {other}")
    library, work, cases = library_of(certificate["forms"]), Work(MAX_STEPS, known), 0
    for label, claim, where in THEOREMS[name].obligations:
        try:
            cases += decide(claim, where, library, work)
        except Unproved as error:
            raise Unproved(f"the obligation {label!r} fails: {error}") from None
    return cases


def check(certificates: dict[str, Any]) -> Iterator[Outcome]:
    """Judge certificates, given by the names of their theorems."""
    accepted: dict[str, Any] = {}
    known: dict[Any, Value] = {}
    for name in (name for name in {**THEOREMS, **certificates} if name in certificates):
        try:
            outcome = Outcome(name, None, accept(name, certificates[name], accepted, known))
            accepted[name] = certificates[name]
        except Unproved as error:
            outcome = Outcome(name, str(error))
        except (RecursionError, ArithmeticError, ValueError):
            outcome = Outcome(name, "a formula is too deep or too large")
        yield outcome


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) != len(pairs):
        raise ValueError
    return dict(pairs)


def load(path: Path) -> Any:
    """The JSON in a file, or the ``Unproved`` that says why there is none."""
    if not path.is_file() or path.stat().st_size > MAX_BYTES:
        return Unproved(f"it is not a file of at most {MAX_BYTES} bytes")
    try:
        return json.loads(path.read_bytes(), object_pairs_hook=without_repeats)
    except (ValueError, RecursionError):
        return Unproved("it is not well-formed JSON, or it has a key twice")


def read(directory: str | os.PathLike[str]) -> dict[str, Any]:
    """The certificates in a directory. Well-formed JSON that has nothing to do with a theorem is left out."""
    paths = sorted(path for path in Path(directory).iterdir() if not path.name.startswith("."))
    files = {path.name.removesuffix(".json"): load(path) for path in paths if path.suffix.lower() == ".json"}
    found = {
        name: data
        for name, data in files.items()
        if name in THEOREMS or isinstance(data, Unproved) or (isinstance(data, dict) and "theorem" in data)
    }
    if not found:
        raise OSError(0, "it holds no certificate")
    return found


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        print("usage: python check.py DIRECTORY", file=sys.stderr)
        return 2
    try:
        outcomes = list(check(read(arguments[0])))
    except OSError as error:
        print(f"cannot read {error.filename or arguments[0]}: {error.strerror}", file=sys.stderr)
        return 2
    for name, fault, cases in outcomes:
        print(
            f"{name}: REJECTED, {fault}".encode("unicode_escape").decode()
            if fault
            else f"{name}: accepted, {cases} cases"
        )
    if absent := [name for name in THEOREMS if name not in {each.name for each in outcomes}]:
        print(f"no certificate for: {', '.join(absent)}")
    return int(any(each.fault for each in outcomes))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
