"""Evaluate a formula at one point, straight from the definitions.

This shares nothing with the normal form, so it is both the source of counterexamples and a check on proofs.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from math import prod
from typing import NamedTuple

import sympy
from flint import fmpq
from sympy import Expr, Integer, S, floor, gamma

from symcradle.errors import InputError
from symcradle.language import tree
from symcradle.language.from_sympy import tree_of
from symcradle.language.glossary import Definition
from symcradle.language.symbolic import any_root, name_of
from symcradle.language.tree import Node
from symcradle.numbers.balls import ball_sign
from symcradle.numbers.fields import field_of, is_field_value
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief, coprime_rational, rational
from symcradle.qseries import stop_of
from symcradle.reasoning.checking.claim import Claim
from symcradle.summation.regions import NoCase, NotReal, Outside, Undefined

Point = Mapping[str, Expr]
LONGEST = 200_000  # terms of a sum, or factors of a product
_LONGEST_BASIC = 1000  # factors of a q-Pochhammer symbol, whose digits grow as the square of that
_STRIDE = 16
_SIGNS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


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
    if value is S.ImaginaryUnit:
        return False
    try:
        if is_field_value(value) and value.free_symbols:
            return not field_of([value])(value)
        if value.has(gamma, S.ImaginaryUnit) and (expanded := value.expand()) != value:
            return is_zero(expanded)
        if value.has(S.ImaginaryUnit) and not value.free_symbols:
            return all(map(is_zero, value.as_real_imag()))
    except InputError:
        raise Inconclusive from None
    return _sign(value) == 0


def _sign(value: Expr) -> int:
    if value.has(S.ImaginaryUnit):
        raise Inconclusive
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
    return rational(sum(numbers, fmpq(0)) if operation is sympy.Add else prod(numbers, start=fmpq(1)))


def _factor(x: Expr, step: int, q: Expr | None) -> Expr:
    """One factor of (x)_n, or of (x; q)_n."""
    if q is None:
        return x + step
    if abs(step) > _LONGEST_BASIC:
        raise Inconclusive
    return 1 - x * (q if step >= 0 else _inverse(q)) ** abs(step)


@lru_cache(maxsize=2000)
def _series(
    upper: tuple[Expr, ...], lower: tuple[Expr, ...], argument: Expr, last: int, q: Expr | None
) -> Expr:
    if last < 0:
        raise Undefined("has a series that ends before its first term")
    terms, excess = [S.One], len(lower) + 1 - len(upper)
    for k in _span(0, last - 1):
        below = _inverse(
            _combined(sympy.Mul, [_factor(p, k, q) for p in (*lower, S.One if q is None else q)])
        )
        extra = [] if q is None else [(-(q**k)) ** excess]
        terms.append(
            _combined(sympy.Mul, [terms[-1], below, argument, *extra, *(_factor(p, k, q) for p in upper)])
        )
    return _combined(sympy.Add, terms)


@lru_cache(maxsize=2000)
def _q_rising(x: Expr, q: Expr, count: int) -> Expr:
    found = _combined(sympy.Mul, [_factor(x, step, q) for step in _span(min(count, 0), max(count, 0) - 1)])
    return found if count >= 0 else _inverse(found)


def _q_binomial(n: int, k: int, q: Expr) -> Expr:
    """A polynomial in q, or in 1/q, and so without poles at q = 1 and q = -1."""
    if k < 0 or 0 <= n < k:
        return S.Zero
    if q in (1, -1):
        halves = S.Zero if k % 2 > n % 2 else _call("binomial", S(n // 2), S(k // 2))
        return _call("binomial", S(n), S(k)) if q == 1 else halves
    return _q_rising((q if n >= 0 else _inverse(q)) ** abs(n - k + 1), q, k) / _q_rising(q, q, k)


def _gamma(z: Expr) -> Expr:
    if z.is_Integer and z <= 0:
        raise Undefined("has the factorial of a negative integer")
    shift = -floor(-z) - 1 if z.is_Rational else 0
    return gamma(z - shift) * _rising(z - shift, int(shift))


def _rising(x: Expr, count: int) -> Expr:
    if count < 0:
        return _inverse(_rising(x + count, -count))
    if x.is_Rational:
        start = fmpq(x.p, x.q)
        return rational(prod((start + step for step in _span(0, count - 1)), start=fmpq(1)))
    return sympy.Mul(*(x + step for step in _span(0, count - 1)))


class NoSuchLetter(Outside):
    def __init__(self, rule: str, letter: tree.Reference):
        super().__init__(rule)
        self.letter = letter


class Side(NamedTuple):
    """A value, or why there is none. With both, the value rests on an imaginary root or on a dropped term."""

    value: Expr | None
    flaw: Undefined | None = None

    @property
    def is_missing(self) -> bool:
        return self.value is None or isinstance(self.flaw, NotReal)


class Evaluation:
    """The values of trees where ``point`` gives the indices, j, and perhaps the symbolic parameters."""

    def __init__(self, claim: Claim, point: Point, letters: dict[object, Expr] | None = None):
        """``letters`` may be shared among points with the same parameters, to remember their values."""
        self.claim, self._letters = claim, {} if letters is None else letters
        self._flaw: Undefined | None = None
        symbolic = {name_of(each): each for each in claim.reals} | dict(point)
        # The definitions of a family have the values of its parameters written into them.
        self.outer = symbolic | {
            name_of(x): self.value(tree_of(value), symbolic) for x, value in claim.solved
        }
        self.point = self.outer | {
            x.name: self.value(tree_of(value), self.outer) for x, value in claim.values
        }

        # What a family's letters depend on, beyond the sample, also inside a definition of the user's.
        self._setting = [
            self.outer[name]
            for name in (*claim.sizes, *(name_of(x) for x, _ in claim.solved))
            if name in self.outer
        ]

    def sides(self) -> list[Side]:
        return list(map(self.side, self.claim.sides))

    def side(self, node: Node) -> Side:
        self._flaw = None
        try:
            return Side(self.value(node, self.point), self._flaw)
        except Undefined as reason:
            return Side(None, reason)
        except Inconclusive:
            if isinstance(self._flaw, NotReal):
                return Side(None, self._flaw)
            raise

    def value(self, node: Node, at: Point) -> Expr:
        match node:
            case tree.Name():
                return at[node.name]
            case tree.Number():
                return coprime_rational(node.value.numerator, node.value.denominator)
            case tree.Add():
                return _combined(sympy.Add, [self.value(each, at) for each in node.terms])
            case tree.Mul():
                return self._product(node.factors, at)
            case tree.Pow():
                return self._power(node, at)
            case tree.Call():
                return _call(node.function, *(self.value(each, at) for each in node.arguments))
            case tree.Reference():
                return self._letter(node, at)
            case tree.Big():
                ends = (_whole(self.value(end, at), "the end of a range") for end in (node.first, node.last))
                terms = [self.value(node.term, {**at, node.variable.name: Integer(k)}) for k in _span(*ends)]
                return _combined(sympy.Add if node.operator == "Sum" else sympy.Mul, terms)
            case tree.Series():
                return self._series(node, at)
            case tree.Cases():
                for branch, condition in zip(node.values, node.conditions, strict=True):
                    if self.holds(condition, at):
                        return self.value(branch, at)
                raise NoCase
            case tree.Within():
                if not all(self.holds(each, at) for each in node.conditions):
                    raise Outside(node.rule)
                return self.value(node.value, at)
        raise TypeError(node)

    def holds(self, condition: Node, at: Point) -> bool:
        match condition:
            case tree.Logic():
                return (all if condition.operator == "and" else any)(
                    self.holds(x, at) for x in condition.conditions
                )
            case tree.Compare():
                return (
                    _sign(self.value(condition.left, at) - self.value(condition.right, at))
                    in _SIGNS[condition.relation]
                )
            case tree.Is():
                found = self.value(condition.subject, at)
                if found.free_symbols and condition.word != "index":
                    raise Inconclusive
                is_whole = found.is_Integer and (
                    condition.word not in ("odd", "even") or found % 2 == int(condition.word == "odd")
                )
                return condition.word == "real" or bool(is_whole)
        raise TypeError(condition)

    def _product(self, factors: Sequence[Node], at: Point) -> Expr:
        """A letter or a series whose coefficient vanishes needs no value."""
        values, missing = [], []
        for factor in factors:
            try:
                values.append(self.value(factor, at))
            except Undefined as reason:
                if not reason.is_waivable:
                    raise
                missing.append(reason)
        if missing and not any(map(is_zero, values)):
            raise missing[0]
        if missing:
            self._flaw = self._flaw or Undefined(
                "differs from the other, once a term without a value is dropped,"
            )
        return S.Zero if missing else _combined(sympy.Mul, values)

    def _power(self, node: tree.Pow, at: Point) -> Expr:
        exponent = self.value(node.exponent, at)
        if isinstance(node.base, tree.Call) and tree.is_reciprocal_gamma(node):
            z = self.value(node.base.arguments[0], at) + int(node.base.function == "factorial")
            return S.Zero if z.is_Integer and z <= 0 else _gamma(z) ** exponent
        if (
            tree.is_basic(node.base)
            and isinstance(node.base, tree.Call)
            and exponent.is_Integer
            and exponent < 0
        ):
            match node.base.function, [self.value(each, at) for each in node.base.arguments]:
                case "qrf", [x, q, count] if count.is_Integer and count < 0:
                    return _combined(sympy.Mul, [_factor(x, t, q) for t in _span(count, -1)]) ** -exponent
                case "qfactorial", [count, _] if count.is_Integer and count < 0:
                    return S.Zero
        base = self.value(node.base, at)
        if exponent.is_Rational and abs(exponent) > LONGEST and abs(base) != 1:
            raise Inconclusive
        if not exponent.is_Integer and not base.free_symbols and _sign(base) < 0:
            if not (2 * exponent).is_Integer:
                raise NotReal
            self._flaw = NotReal()
        return _inverse(base) ** -exponent if exponent.is_negative else base**exponent

    def _series(self, node: tree.Series, at: Point) -> Expr:
        upper, lower = (tuple(self.value(p, at) for p in row) for row in (node.upper, node.lower))
        q = node.base and self.value(node.base, at)
        if q in (0, 1, -1):
            raise Inconclusive  # the powers of such a base do not tell where the series ends
        if node.last is not None:
            ends = [self.value(node.last, at)]
        elif q is None:
            ends = [-p for p in upper if p.is_Integer and p <= 0]
        else:
            ends = [Integer(n) for p in upper if (n := stop_of(p, q)) is not None]
        if not ends:
            raise Outside("no upper parameter ends the series, and infinite series are not read")
        try:
            return _series(
                upper, lower, self.value(node.argument, at), _whole(min(ends), "the end of a series"), q
            )
        except Undefined as reason:
            reason.is_waivable = node.last is None
            raise

    def _letter(self, reference: tree.Reference, at: Point) -> Expr:
        glossary = self.claim.glossary
        definition, values = glossary[reference.key], [self.value(each, at) for each in reference.arguments]
        try:
            return self._defined(definition, values, at)
        except Undefined as reason:
            if isinstance(reason, Outside | NoCase) and not isinstance(reason, NoSuchLetter):
                rule = str(reason) if isinstance(reason, Outside) else "none of its cases applies"
                raise NoSuchLetter(rule, tree.Reference(reference.key, tuple(map(tree_of, values)))) from None
            reason.is_waivable = True
            raise

    def _defined(self, definition: Definition, values: Sequence[Expr], at: Point) -> Expr:
        head = definition.head
        outer = at if definition.texts else self.outer
        key = (head.key, *values, *map(outer.get, sorted(head.hidden)), *self._setting)
        if key not in self._letters:
            for earlier in _run_up(definition, values):
                with suppress(Undefined):
                    self._defined(definition, earlier, at)
            flaw, self._flaw = self._flaw, None
            try:
                found = self.value(
                    definition.body, {**outer, **dict(zip(head.variables, values, strict=True))}
                )
            finally:
                is_imaginary = isinstance(self._flaw, NotReal)
                self._flaw = self._flaw if is_imaginary else flaw
            if is_imaginary:
                return found
            self._letters[key] = _reduced(found) if definition.recurrence or len(values) > 1 else found
        return self._letters[key]


def _run_up(definition: Definition, values: Sequence[Expr]) -> Iterator[list[Expr]]:
    """Earlier arguments of a recurrence, at which to compute it first so that no call goes deep."""
    if (recurrence := definition.recurrence) and values[place := recurrence.place].is_Integer:
        if values[place] - recurrence.start > LONGEST // 20:
            raise Inconclusive
        for index in range(recurrence.start + _STRIDE, values[place], _STRIDE):
            yield [*values[:place], Integer(index), *values[place + 1 :]]


def _reduced(value: Expr) -> Expr:
    """Roots multiplied out, which lets the imaginary ones of P_n(-x^2) cancel."""
    return value if value.is_Rational or value.free_symbols else value.expand()


def _call(function: str, *values: Expr) -> Expr:
    match function, values:
        case "pi", ():
            return S.Pi
        case "rf", (x, count):
            return _rising(x, _whole(count, "the length of a Pochhammer symbol"))
        case "binomial", (x, lower):
            count = _whole(lower, "the lower entry of a binomial")
            return _rising(x - count + 1, count) / _rising(S.One, count) if count >= 0 else S.Zero
        case "qrf", (x, q, count):
            return _q_rising(x, q, _whole(count, "the length of a q-Pochhammer symbol"))
        case "qbinomial", (n, k, q):
            return _q_binomial(*(_whole(each, "an entry of a q-binomial") for each in (n, k)), q)
        case "qnumber", (n, q):
            return _q_binomial(_whole(n, "a q-number's argument"), 1, q)
        case "qfactorial", (n, q):
            if _whole(n, "a q-factorial's argument") < 0:
                raise Undefined("has the factorial of a negative integer")
            return _combined(sympy.Mul, [_q_binomial(t, 1, q) for t in _span(1, int(n))])
        case "factorial" | "gamma", (z,):
            return _gamma(z + int(function == "factorial"))
        case "KroneckerDelta", (x, y):
            return Integer(_sign(x - y) == 0)
        case "Mod", (x, modulus):
            return x - modulus * floor(x * _inverse(modulus))
        case "root", (square,):
            return any_root(square)
    if any(each.has(S.ImaginaryUnit) for each in values):
        raise Inconclusive
    return getattr(sympy, function)(*values)
