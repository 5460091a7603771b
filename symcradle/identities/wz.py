"""Restate a telescoping step as authors give it: by the formula's summand F and a rational function R."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, product

from sympy import Add, Basic, Eq, Expr, Mul, Rational, S, Sum, Symbol, prime

from symcradle.identities.certificate import Step, Telescope
from symcradle.numbers.quotients import as_rational
from symcradle.numbers.special import TerminatingSeries
from symcradle.symbols import N, j

Move = Sequence[tuple[Symbol, Expr]]
Weights = Mapping[int, Expr]  # the coefficient of F so many moves on
_SPECIMENS = 3


@dataclass(frozen=True)
class Pair:
    """For k = first ... last, the weighted sum of shifts of F is G(k + 1) - G(k).

    G is R times F, with F taken ``base`` moves on.
    """

    k: Symbol
    first: Expr
    last: Expr
    F: Expr
    R: Expr
    weights: Weights
    base: int


def put(expression: Basic, values: Mapping[str, Expr]) -> Expr:
    """Symbols are matched by name, since the prover's have assumptions of their own."""
    return expression.xreplace({s: values[s.name] for s in expression.atoms(Symbol) if s.name in values})


def moved(expression: Expr, move: Move, times: int) -> Expr:
    return put(expression, {index.name: index + times * by for index, by in move})


def pair_of(
    telescope: Telescope, step: Step, sides: Sequence[Expr], move: Move, weights: Weights, integers: set[str]
) -> Pair | None:
    """The pair for a sum in one of the sides, if the telescope is about such a sum as it is written."""
    quotient = as_rational(telescope.G / telescope.term)
    if quotient is None:
        return None
    fixed = {c.lhs.name: c.rhs for c in step.conditions if isinstance(c, Eq) and c.lhs.is_Symbol}
    half = {N.name: 2 * j + int(step.parity == "odd")} if step.parity else {}
    own = {s.name: s for x in (j, *step.conditions, quotient, *dict(move)) for s in x.free_symbols}
    for term, k, first in _summands(put(put(put(side, half), fixed), own) for side in sides):
        if k.name in own.keys() - {telescope.variable.name}:
            continue
        F, here = put(term, {k.name: k}), put(quotient, {telescope.variable.name: k - first})
        for used in (weights, {0: S.One}) if weights else ({0: S.One},):
            used = {t: put(each, own) for t, each in used.items()}
            total = Add(*(each * moved(F, move, t) for t, each in used.items()))
            for base in dict.fromkeys((0, max(used), min(used))):
                term = moved(F, move, base)
                R = as_rational(Add(*(here * each * moved(F, move, t) / term for t, each in used.items())))
                if not R or as_rational((put(R * term, {k.name: k + 1}) - R * term - total) / term) != 0:
                    break
                pair = Pair(k, telescope.low + first, telescope.high + first - 1, F, R, used, base)
                if _has_values(pair, total, R * term, step.conditions, integers):
                    return pair
    return None


def _summands(sides: Iterable[Expr]) -> Iterator[tuple[Expr, Symbol, Expr]]:
    """The term of each sum, with the factors that stand before the sum; its index; and where that starts."""
    for term in (each for side in sides for each in Add.make_args(side)):
        for factor in Mul.make_args(term):
            total = factor.as_sum() if isinstance(factor, TerminatingSeries) else factor
            if isinstance(total, Sum) and len(total.limits) == 1:
                (k, first, _), outside = total.limits[0], term / factor
                if first.is_finite is not False and k.name not in {s.name for s in outside.atoms(Symbol)}:
                    yield outside * total.function, k, first


def _has_values(pair: Pair, total: Expr, G: Expr, conditions: Sequence[Basic], integers: set[str]) -> bool:
    """Whether the identity is true as written at the first points of its case.

    It holds between rational functions, but a pole of R may meet a zero of F at an end of the range.
    """
    names = sorted({s.name for x in (total, G, pair.last) for s in x.free_symbols} - {pair.k.name})
    counted = sorted({s.name for x in conditions for s in x.free_symbols}.union(names) & integers)
    reals = {x: Rational(prime(4 + at), prime(12 + 2 * at)) for at, x in enumerate(names) if x not in counted}
    values = sorted(product(range(-2, 9), repeat=min(len(counted), 4)), key=lambda x: sum(map(abs, x)))
    points = (dict(zip(counted, map(S, each), strict=False)) for each in values)
    inside = (
        point | reals
        for point in points
        if put(pair.last - pair.first, point).is_nonnegative
        and not any(put(each, point).doit() is S.false for each in conditions)
    )
    seen = False
    for point in islice(inside, _SPECIMENS * 2 ** max(len(counted) - 1, 0)):
        first, last = put(pair.first, point), put(pair.last, point)
        if not (first.is_Integer and last.is_Integer):
            return False
        for k in {first, (first + last) // 2, last}:
            here, there = (point | {pair.k.name: each} for each in (k, k + 1))
            if (put(G, there).doit() - put(G, here).doit() - put(total, here).doit()).expand() != 0:
                return False
        seen = True
    return seen
