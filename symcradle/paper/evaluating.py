"""Compare the sides of a printed formula, exactly, on the chains of its setting."""

from collections.abc import Iterator
from functools import reduce
from operator import add, mul
from typing import Any

from sympy import (
    Add,
    Basic,
    Expr,
    Integer,
    MatrixBase,
    Mul,
    Piecewise,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    Tuple,
    cancel,
    cos,
    sin,
)

from symcradle import symbols
from symcradle.evaluation.flaws import Undefined
from symcradle.evaluation.functions import combined
from symcradle.notation import Quantity
from symcradle.numbers.signs import sign
from symcradle.paper import meanings
from symcradle.paper.meanings import POINT, TIME
from symcradle.paper.reading import Part, parts_of
from symcradle.paper.results import Counterexample, Tested
from symcradle.paper.settings import SETTINGS, specimens
from symcradle.paper.source import Printed, everything
from symcradle.paper.specimens import KICK, Specimen

Point = dict[str, Expr]
_SIGNS = {"=": (0,), "<": (-1,), ">": (1,), r"\ne": (-1, 1)}
_THETA = Symbol("theta")


def compare(printed: Printed) -> Tested | Counterexample:
    """The counterexample with the least N, or else the chains on which there is none."""
    if SETTINGS[printed.setting].ends:
        return _compare_condition(printed)
    sizes, comparisons = [], 0
    for specimen in specimens(SETTINGS[printed.setting], printed.parity, printed.smallest):
        sizes.append(specimen.N)
        for number, part in enumerate(parts_of(printed)):
            if part.parity == ("odd", "even")[specimen.N % 2]:
                continue
            fixed = {"k": Integer(specimen.removed[0])} if specimen.removed else {}
            for at in _points(_ranges(part, specimen), specimen, fixed):
                comparisons += len(part.relations)
                if found := _disagreement(part, number, specimen, at):
                    return found
    if not comparisons:
        raise ValueError(f"the range of ({printed.name}) is empty")
    return Tested(printed.setting, tuple(dict.fromkeys(sizes)), comparisons)


def _compare_condition(printed: Printed) -> Tested | Counterexample:
    """A condition on a and c must hold where transfer is perfect, and fail elsewhere. Each side is 1 or 0."""
    setting = SETTINGS[printed.setting]
    forms = (printed, *(everything()[name] for name in printed.together))
    parts = [part for form in forms for part in parts_of(form)]
    tried = list(specimens(setting, printed.parity, printed.smallest))
    for specimen in tried:
        obeys = not any(_disagreement(part, 0, specimen, {}) for part in parts)
        if obeys != (specimen.transferring_ends == setting.ends):
            return Counterexample(_where(parts[0], specimen, {}), Integer(obeys), Integer(not obeys))
    return Tested(printed.setting, tuple(dict.fromkeys(each.N for each in tried)), len(tried))


def _ranges(part: Part, specimen: Specimen) -> list[tuple[Symbol, Expr, Expr]]:
    ranges = [each for each in part.ranges if not (specimen.removed and each[0].name == "k")]
    if Tuple(*part.sides).has(symbols.ell):
        ranges.append((symbols.ell, S.Zero, specimen.integers["Z"] / 2))
    return ranges


def _points(ranges: Any, specimen: Specimen, at: Point) -> Iterator[Point]:
    if not ranges:
        yield at
        return
    (index, low, high), *others = ranges
    for each in range(_value(low, specimen, at), _value(high, specimen, at) + 1):
        yield from _points(others, specimen, at | {index.name: Integer(each)})


def _value(node: Basic, specimen: Specimen, at: Point) -> Any:
    if isinstance(node, Symbol):
        if not node.is_commutative:
            return meanings.product(specimen, node.name)
        return at[node.name] if node.name in at else meanings.symbol(specimen, node.name, at)
    if node.is_Atom:
        return node
    if isinstance(node, sin | cos) and node.args[0] == _THETA:
        return specimen.angle[isinstance(node, cos)]
    if isinstance(node, Sum | Product):
        terms = (_value(node.function, specimen, inner) for inner in _points(node.limits[::-1], specimen, at))
        return combined(Add if isinstance(node, Sum) else Mul, list(terms))
    if isinstance(node, Piecewise):
        for branch, condition in node.args:
            if _value(condition, specimen, at):
                return _value(branch, specimen, at)
        raise Undefined("has no case that applies")
    if isinstance(node, Quantity):
        indices = node.index[0] if isinstance(node.index, Tuple) else (node.index,)
        name = "true p" if is_true_momentum(node) else node.args[0].name
        found = meanings.letter(
            specimen, name, *(_value(each, specimen, at) for each in (*indices, *node.arguments))
        )
    elif node.is_Add or node.is_Mul:
        values = [_value(each, specimen, at) for each in node.args]
        if node.is_commutative:
            return combined(node.func, values)
        return reduce(add if node.is_Add else mul, values)
    else:
        found = node.func(*(_value(each, specimen, at) for each in node.args)).doit()
    return _finite(found)


def is_true_momentum(letter: Quantity) -> bool:
    """The paper writes P both for a momentum and for a polynomial."""
    return letter.letter == "P" and any(each.letter == "tau" for each in letter.atoms(Quantity))


def _finite(value: Expr) -> Expr:
    if not value.is_Rational and value.has(S.ComplexInfinity, S.NaN):
        raise Undefined("divides by zero")
    return value


def is_free_limit(part: Part, a: Expr) -> bool:
    """Whether the theorem free_limit lets the signs of limits be dropped, for this value of a.

    It says that the masses tend to their values at a = 0. So a ratio of masses may be taken there, and so
    may sides that all equal one before the limit.
    """
    if {limit[1:] for limit in part.limits} != {(symbols.a, 0)}:
        return False
    sides = (part.sides[place] for place, _, _ in part.limits)
    covered = [side == Quantity("m", symbols.i) / Quantity("m", 0) for side in sides]
    return any(covered) if len(covered) == len(part.sides) else all(covered) and a == 0


def _limits(part: Part, specimen: Specimen) -> dict[int, tuple[Expr, Expr]]:
    """The limits to take, by the place of their side. Each needs its parameter to be a symbol."""
    if is_free_limit(part, specimen.a):
        return {}
    for _, parameter, point in part.limits:
        if getattr(specimen, parameter.name, None) != parameter:
            raise ValueError(f"the limit {parameter} -> {point} cannot be taken on these chains")
    return {place: (parameter, point) for place, parameter, point in part.limits}


def _disagreement(part: Part, number: int, specimen: Specimen, at: Point) -> Counterexample | None:
    values: list[Any] = []
    reasons, limits = {}, _limits(part, specimen)
    for place, side in enumerate(part.sides):
        try:
            value = _value(side, specimen, at)
            value = value if isinstance(value, Rational) else value.expand()
            if place in limits:
                value = _finite(cancel(value).subs(*limits[place]))
        except Undefined as reason:
            value, reasons[place] = None, str(reason)
        values.append(value)
    for link, relation in enumerate(part.relations):
        for cell, left, right in _entries(values[link], values[link + 1]):
            if left is None or right is None or not _holds(left, relation, right):
                where = _where(part, specimen, at | cell)
                reason_given = reasons.get(link, reasons.get(link + 1))
                return Counterexample(where, left, right, number, link, len(values), reason_given)
    return None


def _entries(left: Any, right: Any) -> Iterator[tuple[Point, Any, Any]]:
    if not isinstance(left, MatrixBase):
        yield {}, left, right
        return
    for row in range(left.rows):
        for column in range(left.cols):
            place = {"row": Integer(row)} | ({"column": Integer(column)} if left.cols > 1 else {})
            yield place, left[row, column], right[row, column]


def _holds(left: Expr, relation: str, right: Expr) -> bool:
    return (0 if left == right else sign((left - right).expand())) in _SIGNS[relation]


def _where(part: Part, specimen: Specimen, at: Point) -> tuple[tuple[Symbol, Expr], ...]:
    """The point, the parameters that do not have their defaults, and the other numbers that the sides use."""
    used = {each.name for each in Tuple(*part.sides).free_symbols}
    values = {"N": Integer(specimen.N)} | at | {symbol.name: value for symbol, value in specimen.parameters}
    if used & {"Z", "mu", "rho", "t^*"}:
        values |= specimen.integers
    values |= {name: value for name, value in (("t", TIME), ("x", POINT), (r"\bar{p}", KICK)) if name in used}
    return tuple(
        (getattr(symbols, name, Symbol(name.replace(r"\bar{p}", "pbar"))), values[name]) for name in values
    )
