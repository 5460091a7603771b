"""Carry the checker's values to FLINT and back."""

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import wraps
from itertools import product as pairs
from math import prod
from random import Random
from typing import Concatenate, ParamSpec, TypeVar, cast

from flint import fmpq, fmpq_mpoly, nmod

from symcradle.checker.constants import PARTS, is_algebraic, is_null
from symcradle.checker.formulas import Reader
from symcradle.checker.products import shifted, symbol_for
from symcradle.checker.regions import INTEGRATED, LARGE, SMALL, variable
from symcradle.checker.sums import BOUND
from symcradle.checker.terms import Term, parse
from symcradle.checker.values import (
    Atom,
    Factor,
    NoRule,
    Poly,
    Rational,
    Value,
    as_poly,
    as_value,
    atom,
    factor_term,
    grouped,
    has_roots,
    product,
    spend,
    symbols_of,
    written,
)
from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.elimination import combination
from symcradle.summation.recurrences import PRIME
from symcradle.summation.shifts import Shift, Space, fraction

P = ParamSpec("P")
T = TypeVar("T")
A = TypeVar("A", bound="Algebra")
Atoms = frozenset[tuple[Atom, int]]
Terms = dict[Atoms, RatFunc]
_BASIC = re.compile(
    r"\b(?:qrf|qbinomial|qhyper|cos|sin|exp)\(|\*\*(?:[A-Za-z]|\([^()]*[A-Za-z])"
)  # what may bring more variables

_EXPONENT = re.compile(r"(?:\*\*|\bexp)(\w+|\((?:[^()]|\([^()]*\))*\))")


def atoms_in(value: Value) -> list[Atom]:
    return sorted({x for f in value.factors for x in symbols_of(f) if isinstance(x, Atom)})


def moves(value: Value, k: str) -> bool:
    """Whether it depends on the variable of a sum."""
    return any(k in factor_term(factor).names for factor in value.factors)


def _modulo(number: Fraction | int) -> nmod:
    return nmod(number.numerator, PRIME) / number.denominator


def kept(method: Callable[Concatenate[A, P], T]) -> Callable[Concatenate[A, P], T]:
    """For a method whose answer changes only when a new base is noticed."""

    @wraps(method)
    def remembering(algebra: A, /, *arguments: P.args, **options: P.kwargs) -> T:
        plain = (
            x.key if isinstance(x, Value) else repr(x) if isinstance(x, RatFunc) else x for x in arguments
        )
        if (key := (method, len(algebra.bases), *plain)) not in algebra.known:
            algebra.known[key] = method(algebra, *arguments, **options)
        return cast(T, algebra.known[key])

    return remembering


class Algebra:
    """Rational functions in the variables and, for each base q of a q-term, in the powers q^n.

    A real variable in ``roots`` is held as the square of its root. The reader serves only for formal steps.
    """

    def __init__(self, reader: Reader, statement: str):
        is_basic = bool(_BASIC.search(statement))
        roots = (
            name
            for name in reader.reals
            if re.search(r"qrf|qhyper", statement)
            and re.search(rf"sqrt\({name}\)|\b{name}\*\*\(-?\d+/2\)", statement)
        )
        self.reader, self.bases, self.roots = reader, set[str](), {f"sqrt({name})": name for name in roots}
        self.has_integrals = "Integral" in statement
        unused = (
            *(() if "Limit" in statement else (SMALL, LARGE)),
            None if self.has_integrals else INTEGRATED,
        )
        self.names: list[str] = [*(x for x in reader.variables if x not in unused), "pi", *BOUND]
        spare = (2 * len(set(self.names) - reader.reals) + 2) * is_basic
        exponents = {name for each in _EXPONENT.findall(statement) for name in re.findall(r"\w+", each)}
        spare += 2 * len(exponents & reader.reals)
        self.space = Space(len(self.names) + spare)
        self._is_basic = is_basic
        self._slots = {name: slot for slot, name in enumerate(self.names)}
        self.known: dict[object, object] = {}

    def notice(self, *values: Value) -> None:
        """Learn the bases: those of q-Pochhammer symbols, and of the powers within a divisor."""
        for value in values if self._is_basic else ():
            below = Value(1, {f: e for f, e in value.factors.items() if e < 0 and not isinstance(f, Atom)})
            self.bases.update(
                self.reader.exponents(Value(1, {x: 1 for x in atoms_in(below) if x.kind == "power"}))
            )
            self._notice_rates(below)
            for each in atoms_in(value):
                if each.kind in ("factorial", "reciprocal", "rf") and each.data[2] is not None:
                    self.bases.update(self.reader.exponents(each.data[2]))
                    self._notice_rates(each.data[0])
                elif each.kind == "power":
                    self._notice_rates(each.data[0])
                elif each.kind == "sum" and isinstance(each.data[0], Value):
                    self.notice(each.data[0])

    def _notice_rates(self, value: Value) -> None:
        """A power such as q^a is a variable of its own, once a quotient of neighbouring terms may hold it."""
        self.bases.update(
            f"rate {x}" for x in atoms_in(value) if x.kind == "exp" and self.reader.is_rate(x.data)
        )

    def is_rational(self, factor: Factor) -> bool:
        if not isinstance(factor, str):
            return all(map(self.is_rational, symbols_of(factor)))
        if not isinstance(factor, Atom) or factor in self.roots:
            return True
        if factor.kind == "exp":
            return f"rate {factor}" in self.bases
        if factor.kind != "power":
            return (
                factor.kind == "exp_i"
                and factor.data is not None
                and written(factor.data) in self.reader.reals
            )
        base, indices = factor.data
        return len(indices) == 1 and indices[0].isidentifier() and written(base) in self.bases

    def shifts(self, k: str) -> list[Shift]:
        """What k -> k + 1 does to k, and to each q^k."""
        powers = (x for x in self.names if isinstance(x, Atom) and x.kind == "power" and x.data[1] == (k,))
        basic = (Shift(self.space, self._slots[x], self.rational(x.data[0])) for x in powers)
        return [Shift(self.space, self._slots[k]), *basic]

    def shift_for(self, k: str, values: Sequence[RatFunc]) -> Shift | None:
        """The one way in which they depend on k."""
        shifts = self.shifts(k)
        first, *others = [each for each in shifts if each.moves(values)] or shifts[:1]
        return None if others else first

    @kept
    def poly(self, factor: Factor) -> fmpq_mpoly:
        return self._flint(as_poly(factor))

    def _flint(self, poly: Poly) -> fmpq_mpoly:
        spend(len(poly) * len(self.names))
        places, terms = {name: self._place(name) for name in sorted(set().union(*poly))}, {}
        for monomial, x in poly.items():
            powers = [0] * self.space.size
            for slot, times in map(places.__getitem__, monomial):
                powers[slot] += times
            terms[tuple(powers)] = fmpq(x.numerator, x.denominator)
        return self.space.context.from_dict(terms)

    def _place(self, name: str) -> tuple[int, int]:
        """The variable of FLINT that stands for a symbol, and its exponent."""
        if isinstance(name, Atom) and name in self.roots:
            return self._slots[self.roots[name]], 1
        if name not in self._slots:
            if len(self.names) == self.space.size:
                raise NoRule("it has powers of too many bases")
            self._slots[name] = len(self.names)
            self.names.append(name)
        return self._slots[name], 1 + (name in self.roots.values())

    def _monomial(self, powers: Sequence[int]) -> tuple[str, ...]:
        symbols = []
        for slot, e in ((slot, int(e)) for slot, e in enumerate(powers) if e):
            name = self.names[slot]
            is_squared = name in self.roots.values()
            symbols += [name] * (e // 2) + [self._root(name)] * (e % 2) if is_squared else [name] * e
        return tuple(sorted(symbols))

    def _root(self, name: str) -> str:
        square = variable(name).value
        return next(iter(atom("root", Term("sqrt", Term(name)), square, (2, square)).factors))

    @kept
    def rational(self, value: Value) -> RatFunc:
        top, bottom = self.space.poly(value.number), self.space.poly(1)
        for factor, exponent in value.factors.items():
            part = self.poly(factor) ** abs(exponent)
            spend(len(top if exponent > 0 else bottom) * len(part) // 20)
            top, bottom = (top * part, bottom) if exponent > 0 else (top, bottom * part)
        return RatFunc(top) / RatFunc(bottom)

    @kept
    def value(self, of: RatFunc) -> Value:
        """A rational function, in irreducible factors."""
        parts = []
        for poly, way in ((of.num, 1), (of.den, -1)):
            spend(len(poly) ** 2 // 20)
            content, factors = poly.factor()
            parts.append(Value(fraction(content)) ** way)
            for factor, times in factors:
                terms = {self._monomial(powers): fraction(x) for powers, x in factor.terms()}
                parts.append(as_value(terms) ** (int(times) * way))
        return product(parts)

    @kept
    def terms(self, value: Value) -> Terms | None:
        """The coefficient of each product of the other atoms, unless a sum of unlike terms is a divisor."""
        self.notice(value)
        mixed = Value(
            1, {f: e for f, e in value.factors.items() if not (isinstance(f, Atom) or self.is_rational(f))}
        )
        if min(mixed.factors.values(), default=0) < 0:
            return None
        groups: dict[tuple[str, ...], fmpq_mpoly] = {(): self.space.poly(1)}
        for factor, exponent in mixed.factors.items():
            for _ in range(exponent):
                before, groups = groups, {}
                for (old, x), (new, y) in pairs(before.items(), self._grouped(factor).items()):
                    spend(len(x) * len(y) // 50)
                    both = tuple(sorted(old + new))
                    groups[both] = x * y + groups.get(both, 0)
        found: Terms = {}
        for atoms, poly in groups.items() if value else ():
            term = product([value / mixed, as_value({atoms: 1})])
            key = frozenset((f, e) for f, e in term.factors.items() if not self.is_rational(f))
            if not all(isinstance(f, Atom) for f, _ in key):
                return None
            found[key] = self.rational(term / Value(1, dict(key))) * RatFunc(poly) + found.get(key, 0)
        return {key: each for key, each in found.items() if each}

    @kept
    def _grouped(self, factor: Factor) -> dict[tuple[str, ...], fmpq_mpoly]:
        unknowns = {x for x in symbols_of(factor) if not self.is_rational(x)}
        return {atoms: self._flint(poly) for atoms, poly in grouped(as_poly(factor), unknowns).items()}

    def columns(self, rows: Sequence[Terms]) -> list[list[RatFunc]]:
        """Terms as vectors."""
        keys, zero = list(dict.fromkeys(key for row in rows for key in row)), self.rational(Value(0))
        return [[row.get(key, zero) for key in keys] or [zero] for row in rows]

    def total(self, values: Iterable[Value]) -> Terms | None:
        """The terms of a sum of values."""
        self.notice(*(values := list(values)))
        found: Terms = {}
        for row in map(self.terms, values):
            if row is None:
                return None
            found |= {key: x + found.get(key, 0) for key, x in row.items()}
        return {key: x for key, x in found.items() if x}

    def is_zero(self, values: Sequence[Value]) -> bool:
        self.notice(*values)
        numbers: dict[frozenset, Rational] = {}
        for value in values:  # like terms cancel before anything is multiplied out
            numbers[value.key[1]] = numbers.get(value.key[1], 0) + value.number
        values = [Value(number, dict(factors)) for factors, number in numbers.items() if number]
        if (terms := self.total(values)) is None or any(is_algebraic(x) for key in terms for x, _ in key):
            return is_null(list(values))
        return not terms

    def seems_zero(self, values: Sequence[Value]) -> bool:
        """Whether they add up to 0 modulo a prime, with an arbitrary number for each symbol."""
        if any(each.degree > 1 and each.kind != "power" for value in values for each in atoms_in(value)):
            return self.is_zero(values)
        terms = (
            prod((self._residue(f) ** e for f, e in value.factors.items()), start=_modulo(value.number))
            for value in values
        )
        return sum(terms) == 0

    @kept
    def _residue(self, factor: Factor) -> nmod:
        if isinstance(factor, str):
            return _modulo(-1 if has_roots(factor) else Random(str(factor)).randrange(PRIME))
        numbers = {name: self._residue(name) for name in symbols_of(factor)}
        return sum(prod(map(numbers.__getitem__, monomial), start=_modulo(x)) for monomial, x in factor)

    def quotient(self, above: Value, below: Value) -> Value | None:
        """One value over the other, if that is one term."""
        top, bottom = self.terms(above), self.terms(below)
        if not top or not bottom or len(top) != len(bottom):
            return None
        first = next(iter(top))
        for atoms, coefficient in bottom.items():
            found = self.value(top[first] / coefficient) * Value(1, dict(first)) / Value(1, dict(atoms))
            if self.seems_zero([above, -found * below]):
                return found
        return None

    def dependency(self, target: Sequence[Value], others: Sequence[Sequence[Value]]) -> list[Value] | None:
        """Rational multipliers with which the other sums add up to the target."""
        sums = [[value for value in each if value] for each in (target, *others)]
        self.notice(*(values := [value for each in sums for value in each]))
        factors = {
            f for value in values for f in value.factors if not (isinstance(f, Atom) or self.is_rational(f))
        }
        common = Value(1, {f: e for f in factors if (e := min(value.factors.get(f, 0) for value in values))})
        rows = [self.total(value / common for value in each) for each in sums]
        if None in rows:
            return None
        first, *columns = self.columns([row or {} for row in rows])
        found = combination(columns, first)
        return None if found is None else [self.value(each) for each in found]

    @kept
    def ratio(self, atoms: Atoms, k: str) -> RatFunc | None:
        """The quotient of neighbouring values of a product of atoms, if that is rational."""
        parts = []
        for symbol, exponent in atoms:
            if not moves(Value(1, {symbol: 1}), k):
                continue
            match symbol.kind, symbol.data:
                case "factorial" | "reciprocal" | "rf", (start, length, q) if not moves(start, k):
                    part = shifted(self.reader.moved(start, length, q), length.slopes.get(k, 0), q)
                    parts.append(part ** (-exponent if symbol.kind == "reciprocal" else exponent))
                case "exp_i", unit if unit.factors.get(k) == 1 and not moves(unit / variable(k).value, k):
                    parts.append(self.reader.exp_i(unit / variable(k).value / Value(PARTS)) ** exponent)
                case "power", (base, indices) if not moves(base, k) and all(
                    map(self.is_rational, base.factors)
                ):
                    now, then = (self._exponent(indices, k, step) for step in (0, 1))
                    parts.append(
                        self.reader.power(base, self.reader.polynomial(then - now) or {}) ** exponent
                    )
                case _:
                    return None
        found = product(parts)
        return self.rational(found) if all(map(self.is_rational, found.factors)) else None

    def _exponent(self, indices: Sequence[str], k: str, step: int) -> Value:
        scope = {name: variable(name).value for name in (*self.reader.variables, *BOUND)}
        scope[k] = (variable(k) + step).value
        return product(self.reader.value(parse(each), scope) for each in indices)

    @kept
    def plain(self, value: Value, k: str) -> Value:
        """With each factorial in k written through the one without a constant, so that like ones cancel."""
        parts = [Value(value.number)]
        for factor, exponent in value.factors.items():
            part = Value(1, {factor: 1})
            if isinstance(factor, Atom) and factor.kind == "factorial" and k in factor.data[1].slopes:
                start, length, q = factor.data
                whole = length - length.constant
                rest = shifted(self.reader.moved(start, whole, q), length.constant, q)
                part = symbol_for("factorial", start, whole, q) * rest
            parts.append(part**exponent)
        return product(parts)
