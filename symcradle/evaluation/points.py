"""The walk over a tree that gives its exact value at a point."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Expr, Integer, S

from symcradle.errors import InputError
from symcradle.evaluation.flaws import (
    Inconclusive,
    NoCase,
    NoSuchLetter,
    NotReal,
    NotWhole,
    NoValue,
    Outside,
    Undefined,
)
from symcradle.evaluation.functions import (
    LONGEST,
    call,
    combined,
    factor_of,
    gamma_of,
    inverse,
    is_zero,
    raised,
    series_of,
    sign_of,
    span,
    whole,
)
from symcradle.language import arithmetic, tree
from symcradle.language.from_sympy import tree_of
from symcradle.language.glossary import Definition, Glossary, Values
from symcradle.language.symbolic import name_of
from symcradle.language.tree import Node
from symcradle.numbers.signs import sign
from symcradle.numbers.text import coprime_rational
from symcradle.qseries import stop_of
from symcradle.runtime.limits import limit

Point = Mapping[str, Expr]
_STRIDE = 16
_STEPS_TO_A_TERM = 100  # a term takes about as long as so many steps of the checker
_NO_LETTERS = Glossary()
_SIGNS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
_tree_of = lru_cache(maxsize=64)(tree_of)


@dataclass
class Allowance:
    """The terms that sums and products may still have. Counted, so that every machine gives up alike."""

    terms: int = field(default_factory=lambda: max(limit("steps") // _STEPS_TO_A_TERM, 2 * LONGEST))

    def spend(self, terms: int) -> None:
        self.terms -= terms
        if self.terms < 0:
            raise Inconclusive


class Side(NamedTuple):
    """A value, or why there is none. With both, the value rests on an imaginary root or on a dropped term."""

    value: Expr | None
    flaw: Undefined | None = None

    @property
    def is_missing(self) -> bool:
        return self.value is None or isinstance(self.flaw, NotReal)


class Evaluation:
    """The values of trees where ``point`` gives the letters. One that is to stay symbolic has its symbol."""

    def __init__(
        self,
        point: Point,
        glossary: Glossary = _NO_LETTERS,
        solved: Values = (),
        letters: dict[object, Expr] | None = None,
        allowance: Allowance | None = None,
    ):
        """``letters`` may be shared among points with the same parameters, to remember their values."""
        self.glossary, self._letters = glossary, {} if letters is None else letters
        self._allowance = allowance or Allowance()
        self._flaw: Undefined | None = None
        # The definitions of a family have the values of its parameters written into them.
        self.outer = {**point, **{name_of(x): self.value(_tree_of(value), point) for x, value in solved}}
        self.point = self.outer | {
            x.name: self.value(_tree_of(value), self.outer) for x, value in glossary.family.values
        }
        # What a family's letters depend on, beyond the sample, also inside a definition of the user's.
        sizes = ("N",) if glossary.family.name else ()
        self._setting = [self.outer.get(name) for name in (*sizes, *(name_of(x) for x, _ in solved))]

    def side(self, node: Node) -> Side:
        self._flaw = None
        try:
            return Side(self._whole(node), self._flaw)
        except Undefined as reason:
            return Side(None, reason)
        except Inconclusive:
            if isinstance(self._flaw, NotReal):
                return Side(None, self._flaw)
            raise

    def _whole(self, side: Node) -> Expr:
        """A family's formula that stands in place of its letter is remembered as the letter would be."""
        if not (isinstance(side, tree.Within) and self.glossary.family.name):
            return self.value(side, self.point)
        if (found := self._letters.get(key := (side, *self.point.items()))) is None:
            found = self.value(side, self.point)
            if self._flaw is None:
                self._letters[key] = found
        return found

    def value(self, node: Node, at: Point) -> Expr:
        match node:
            case tree.Name():
                return at[node.name]
            case tree.Number():
                return coprime_rational(node.value.numerator, node.value.denominator)
            case tree.Add():
                return combined(sympy.Add, [self.value(each, at) for each in node.terms])
            case tree.Mul():
                return self._product(node.factors, at)
            case tree.Pow():
                return self._power(node, at)
            case tree.Call():
                return call(node.function, *(self.value(each, at) for each in node.arguments))
            case tree.Reference():
                return self._letter(node, at)
            case tree.SumOrProduct():
                ends = (whole(self.value(end, at), "the end of a range") for end in (node.first, node.last))
                self._allowance.spend(len(places := span(*ends)))
                terms = [self.value(node.term, {**at, node.variable.name: Integer(k)}) for k in places]
                return combined(sympy.Add if node.operator == "Sum" else sympy.Mul, terms)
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
                    sign_of(self.value(condition.left, at) - self.value(condition.right, at))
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
        return S.Zero if missing else combined(sympy.Mul, values)

    def _power(self, node: tree.Pow, at: Point) -> Expr:
        exponent = self.value(node.exponent, at)
        if isinstance(node.base, tree.Call) and tree.is_reciprocal_gamma(node):
            z = factor_of(
                self.value(node.base.arguments[0], at), int(node.base.function == "factorial"), None
            )
            return S.Zero if z.is_Integer and z.p <= 0 else gamma_of(z) ** exponent
        if (
            tree.is_basic(node.base)
            and isinstance(node.base, tree.Call)
            and exponent.is_Integer
            and exponent < 0
        ):
            match node.base.function, [self.value(each, at) for each in node.base.arguments]:
                case "qrf", [x, q, count] if count.is_Integer and count < 0:
                    return combined(sympy.Mul, [factor_of(x, t, q) for t in span(count, -1)]) ** -exponent
                case "qfactorial", [count, _] if count.is_Integer and count < 0:
                    return S.Zero
        return self._raised(self.value(node.base, at), exponent)

    def _raised(self, base: Expr, exponent: Expr) -> Expr:
        if exponent.is_Rational and abs(exponent.p) > LONGEST * exponent.q and abs(base) != 1:
            raise Inconclusive
        if exponent.is_Integer and base.is_Rational and base.p and abs(exponent.p) <= LONGEST:
            return raised(base, exponent.p)
        if not exponent.is_Integer and not base.free_symbols and sign_of(base) < 0:
            if not (2 * exponent).is_Integer:
                raise NotReal
            self._flaw = NotReal()
        return inverse(base) ** -exponent if exponent.is_negative else base**exponent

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
            return series_of(
                upper, lower, self.value(node.argument, at), whole(min(ends), "the end of a series"), q
            )
        except Undefined as reason:
            reason.is_waivable = node.last is None
            raise

    def _letter(self, reference: tree.Reference, at: Point) -> Expr:
        definition, values = self.glossary[reference.key], [self.value(x, at) for x in reference.arguments]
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


class _Real(Evaluation):
    """For the caller's own process, which no clock stops: a power is within the limits, and real."""

    def _raised(self, base: Expr, exponent: Expr) -> Expr:
        if not (exponent.is_Integer and abs(exponent.p) < 3):
            if sign(base) == -1 and not exponent.is_Integer:
                raise NotReal
            if sign(base) != 0:
                return arithmetic.power(base, exponent)
        return super()._raised(base, exponent)


def value(node: Node, at: Point) -> Expr:
    """For a tree without defined letters. Only the case that applies is evaluated, and 0/0 has no value.

    >>> value(tree.Call("rf", (tree.Name("x"), tree.number(3))), {"x": S(2)})
    24
    """
    with _told():
        return _Real(at).value(node, at)


def holds(condition: Node, at: Point) -> bool:
    with _told():
        return _Real(at).holds(condition, at)


@contextmanager
def _told() -> Iterator[None]:
    try:
        yield
    except Undefined as flaw:
        raise NoValue(str(flaw) if isinstance(flaw, Outside) else f"it {flaw}") from None
    except NotWhole as flaw:
        raise NoValue(str(flaw)) from None
    except Inconclusive:
        raise InputError("a formula has a value that is too large, or whose sign cannot be decided") from None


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
