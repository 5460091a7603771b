"""Evaluate a formula at one point, straight from the definitions.

This shares nothing with the normal form, so it is both the source of counterexamples and a check on proofs.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import prod
from typing import Any

from flint import fmpq
from sympy import (
    Add,
    And,
    Basic,
    Expr,
    Integer,
    KroneckerDelta,
    Mod,
    Mul,
    Not,
    Or,
    Piecewise,
    Product,
    RisingFactorial,
    S,
    Sum,
    binomial,
    factorial,
    floor,
    gamma,
)

from symcradle.errors import InputError
from symcradle.language.shielding import Shielded, Valued
from symcradle.notation import Quantity
from symcradle.numbers.balls import ball_sign
from symcradle.numbers.fields import field_of, is_field_value
from symcradle.numbers.signs import sign
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import brief, rational
from symcradle.reasoning.checking.claim import Claim, name_of
from symcradle.reasoning.checking.letters import argument, definition, is_momentum
from symcradle.summation.regions import NoCase, Undefined

Point = Mapping[str, Expr]
LONGEST = 200_000  # terms of a sum, or factors of a product
_SIGNS = {"==": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


class Inconclusive(Exception):
    """A value is too large to compute, or cannot be compared exactly."""


def is_zero(value: Expr) -> bool:
    """Whether a number, or a function of the parameters, is exactly zero."""
    if value.is_Rational:
        return value == 0
    if value.is_Mul:
        return any(map(is_zero, value.args))
    if value.is_Pow and value.exp.is_Rational:
        return is_zero(value.base)
    if isinstance(value, gamma):
        return False
    try:
        if is_field_value(value) and value.free_symbols:
            return not field_of([value])(value)
        if value.has(gamma, S.ImaginaryUnit) and (expanded := value.expand()) != value:
            return is_zero(expanded)
    except InputError:
        raise Inconclusive from None
    return _sign(value) == 0


def _sign(value: Expr) -> int:
    try:
        # Only an algebraic number can be shown to be zero, so no other is worth many digits.
        found = sign(value) if value.free_symbols or is_field_value(value) else ball_sign(value, 5)
    except InputError:
        found = None
    if found is None:
        raise Inconclusive
    return found


def _whole(value: Expr, what: str) -> int:
    if not value.is_Integer:
        raise InputError(
            f"{what} takes the value {brief(value)}, but must be an integer; use floor or a parity"
        )
    return int(value)


def _span(low: int, high: int) -> range:
    if high - low > LONGEST:
        raise Inconclusive
    return range(low, high + 1)


def _inverse(value: Expr) -> Expr:
    if is_zero(value):
        raise Undefined("divides by zero")
    return 1 / value


def _combined(operation: type, values: list[Expr]) -> Expr:
    """A sum or product, in FLINT if all of it is rational."""
    if not all(each.is_Rational for each in values):
        return operation(*values)
    numbers = (fmpq(each.p, each.q) for each in values)
    return rational(sum(numbers, fmpq(0)) if operation is Add else prod(numbers, start=fmpq(1)))


@lru_cache(maxsize=2000)
def _series(upper: tuple[Expr, ...], lower: tuple[Expr, ...], last: int) -> Expr:
    if last < 0:
        raise Undefined("has a series that ends before its first term")
    terms = [S.One]
    for k in _span(0, last - 1):
        below = _inverse(_combined(Mul, [p + k for p in (*lower, S.One)]))
        terms.append(_combined(Mul, [terms[-1], below, *(p + k for p in upper)]))
    return _combined(Add, terms)


def _rising(x: Expr, count: int) -> Expr:
    if count < 0:
        return _inverse(_rising(x + count, -count))
    if x.is_Rational:
        start = fmpq(x.p, x.q)
        return rational(prod((start + step for step in _span(0, count - 1)), start=fmpq(1)))
    return Mul(*(x + step for step in _span(0, count - 1)))


class Evaluation:
    """The values of expressions where ``point`` gives the indices, j, and perhaps the symbolic parameters."""

    def __init__(self, claim: Claim, point: Point, letters: dict[Any, Expr] | None = None):
        """``letters`` may be shared among points with the same parameters, to remember the chain's values."""
        self.claim, self._letters = claim, {} if letters is None else letters
        symbolic = {name_of(each): each for each in claim.reals} | dict(point)
        self.chain = symbolic  # the formulas of the chain have the parameters' values written into them
        self.point = symbolic | {symbol.name: self.value(value, symbolic) for symbol, value in claim.values}

    def sides(self) -> list[Expr | Undefined]:
        """Each side's value, or why it has none."""
        found: list[Expr | Undefined] = []
        for side in self.claim.sides:
            try:
                found.append(self.value(side, self.point))
            except Undefined as reason:
                found.append(reason)
        return found

    def faults(self) -> Iterator[Undefined]:
        """Why the text has no value, although SymPy may have cancelled the parts that have none."""
        for each in self.claim.divisors:
            try:
                _inverse(self.value(each, self.point))
            except Undefined as reason:
                yield reason

    def lacks_only_a_case(self) -> bool:
        """Whether no case applies, and nothing else keeps the formula from having a value."""
        reasons = [each for each in (*self.sides(), *self.faults()) if isinstance(each, Undefined)]
        return bool(reasons) and all(isinstance(each, NoCase) for each in reasons)

    def value(self, node: Expr, at: Point) -> Expr:
        if node.is_Symbol:
            return at[name_of(node)]
        if node.is_Atom:
            return node
        if isinstance(node, Quantity):
            return self._letter(node, at)
        if isinstance(node, Piecewise):
            for branch, condition in node.args:
                if self._holds(condition, at):
                    return self.value(branch, at)
            raise NoCase
        if isinstance(node, TerminatingSeries):
            upper, lower = (tuple(self.value(p, at) for p in row) for row in (node.upper, node.lower))
            return _series(upper, lower, _whole(self.value(node.last, at), "the end of a series"))
        if node.is_Add or node.is_Mul:
            return _combined(node.func, [self.value(each, at) for each in node.args])
        if isinstance(node, Sum | Product):
            terms = [self.value(node.function, inner) for inner in self._assignments(node.limits, at)]
            return _combined(Add if isinstance(node, Sum) else Mul, terms)
        if not all(isinstance(each, Expr) for each in node.args):
            raise InputError(f"{brief(node)} is not a kind of expression that can be evaluated")
        return self._apply(node, *(self.value(each, at) for each in node.args))

    def _apply(self, node: Expr, *values: Expr) -> Expr:
        first, last = values[0], values[-1]
        if node.is_Pow:
            if last.is_Rational and abs(last) > LONGEST and abs(first) != 1:
                raise Inconclusive
            if not last.is_Integer and not first.free_symbols and _sign(first) < 0:
                raise Undefined("takes a root of a negative number")
            return _inverse(first) ** -last if last.is_negative else first**last
        if isinstance(node, RisingFactorial):
            return _rising(first, _whole(last, "the length of a Pochhammer symbol"))
        if isinstance(node, binomial):
            count = _whole(last, "the lower entry of a binomial")
            return _rising(first - count + 1, count) / _rising(S.One, count) if count >= 0 else S.Zero
        if isinstance(node, factorial | gamma):
            z = first + int(isinstance(node, factorial))
            if z.is_Integer and z <= 0:
                raise Undefined("has the factorial of a negative integer")
            shift = -floor(-z) - 1 if z.is_Rational else 0
            return gamma(z - shift) * _rising(z - shift, int(shift))
        if isinstance(node, Shielded | Valued):
            return first if isinstance(node, Shielded) else S.One
        if isinstance(node, KroneckerDelta):
            return Integer(_sign(first - last) == 0)
        if isinstance(node, Mod):
            return first - last * floor(first * _inverse(last))
        found = node.func(*values)
        if found.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
            raise Undefined("is not finite")
        return found

    def _holds(self, condition: Basic, at: Point) -> bool:
        if isinstance(condition, And | Or):
            return self._joined(condition.args, isinstance(condition, Or), at)
        if isinstance(condition, Not):
            return not self._holds(condition.args[0], at)
        if condition.is_Relational:
            return (
                _sign(self.value(condition.lhs, at) - self.value(condition.rhs, at))
                in _SIGNS[condition.rel_op]
            )
        if condition.is_Atom:
            return bool(condition)
        return self._holds(condition.to_nnf(simplify=False), at)

    def _joined(self, conditions: tuple[Basic, ...], deciding: bool, at: Point) -> bool:
        """One condition may decide although another has no value, since SymPy merges and reorders them."""
        reasons = []
        for each in conditions:
            try:
                if self._holds(each, at) == deciding:
                    return deciding
            except Undefined as reason:
                reasons.append(reason)
        if reasons:
            raise reasons[0]
        return not deciding

    def _assignments(self, limits: tuple[Any, ...], at: Point) -> Iterator[Point]:
        if not limits:
            yield at
            return
        variable, *ends = limits[-1]
        for each in _span(*(_whole(self.value(end, at), "the end of a range") for end in ends)):
            yield from self._assignments(limits[:-1], {**at, name_of(variable): Integer(each)})

    def _letter(self, quantity: Quantity, at: Point) -> Expr:
        size, index = self.chain["N"], self.value(quantity.index, at)
        meaning = definition(quantity, "odd" if size % 2 else "even", self.claim.parameters)
        if not index.is_Integer or (
            meaning.first is not None and not meaning.first <= index <= self.value(meaning.last, self.chain)
        ):
            rule = (
                "is an integer" if meaning.first is None else f"runs from {meaning.first} to {meaning.last}"
            )
            raise InputError(
                f"{brief(quantity)} does not exist for N = {size}, where its index is {brief(index)}; "
                f"the index of {quantity.letter} {rule}"
            )
        if is_momentum(quantity):  # it is known at whole revivals only, so the time must exist
            self.value(quantity.arguments[0], at)
        bound = {meaning.index.name: index}
        if extra := argument(quantity):
            # P_n(x^2) needs x, which is imaginary if its square is negative.
            roots = (factor.as_base_exp() for factor in Mul.make_args(extra[1]))
            bound[extra[0].name] = Mul(*(self._root(base, power, at) for base, power in roots))
        key = (size, quantity.args[0], is_momentum(quantity), *bound.values())
        if key not in self._letters:
            found = self.value(meaning.body, {**self.chain, **bound})
            self._letters[key] = found.expand() if extra and not found.free_symbols else found
        return self._letters[key]

    def _root(self, base: Expr, power: Expr, at: Point) -> Expr:
        found = self.value(base, at)
        return _inverse(found) ** -power if power.is_negative else found ** self.value(power, at)
