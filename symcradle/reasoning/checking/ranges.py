"""Settle the range of a claim, and put it into words."""

from collections.abc import Iterable
from dataclasses import replace

from sympy import Expr, Ge, Max, Min, Piecewise, Product, S, Symbol, floor

from symcradle.errors import InputError
from symcradle.language.shielding import is_nonzero_number
from symcradle.reasoning.checking.claim import Claim
from symcradle.reasoning.checking.counterexamples import Search
from symcradle.reasoning.checking.letters import is_momentum
from symcradle.reasoning.checking.results import Assumptions
from symcradle.reasoning.checking.variables import Frame
from symcradle.summation.regions import OutOfReach
from symcradle.symbols import N, j

_MOST_TRIMMED = 2


def settled(claim: Claim) -> Claim:
    """The claim without its redundant conditions, and without an end at which it never has a value.

    Only an end that the user did not write is moved, and never that of N.
    """
    try:
        occupied = tuple(parity for parity in claim.parities if Frame(claim).cases(parity))
        if not occupied:
            raise InputError("no value of the indices lies in the range of every letter of the formula")
        claim = _pruned(replace(claim, parities=occupied))
    except OutOfReach as reason:
        raise InputError(f"the range of the indices cannot be worked out, since {reason}") from None
    for condition in claim.conditions:
        if condition in claim.inferred and condition.free_symbols - _sizes(claim):
            search = Search(Frame(claim))
            edges = (search.has_value_where(condition - step) for step in range(_MOST_TRIMMED + 1))
            cut = next((step for step, has_value in enumerate(edges) if has_value), 0)
            conditions = tuple(each - cut if each == condition else each for each in claim.conditions)
            left_out = (*claim.left_out, *(condition - step for step in range(cut)))
            claim = replace(claim, conditions=conditions, left_out=left_out)
    return _pruned(claim) if claim.left_out else claim


def _sizes(claim: Claim) -> set[Symbol]:
    return {N} if claim.parities == (None,) else {N, j}


def _pruned(claim: Claim) -> Claim:
    for condition in reversed(claim.conditions):
        others = tuple(each for each in claim.conditions if each != condition)
        if condition.free_symbols <= _sizes(claim):  # what is said of N stays, even if the indices imply it
            rivals = tuple(each for each in others if each.free_symbols <= _sizes(claim))
        else:
            rivals = others
        violated = Frame(replace(claim, conditions=(*rivals, -floor(condition) - 1)))
        if not any(map(violated.cases, claim.parities)):
            claim = replace(claim, conditions=others)
    return claim


def assumptions_of(claim: Claim, nonzero: Iterable[Expr] = ()) -> Assumptions:
    """The claim as a reader is told it."""
    tied = claim.parities != (None,)
    order = (N, j, *claim.indices[1:]) if tied else claim.indices
    ranges, others = _solved(claim.conditions, order)
    admissible, relations = _solved(claim.admissible, claim.reals)
    quantities = {each for each in claim.quantities if each.letter not in ("tau", "lambda", "omega")}
    letters = (each for each in quantities if each.deformed or not is_momentum(each))
    chains = {"deformed" if each.deformed else "mirror-symmetric" for each in letters}
    if any(each.letter == "gamma" for each in quantities) and claim.parameters.a.free_symbols:
        nonzero = (*nonzero, claim.parameters.a)
    return Assumptions(
        parities=tuple(parity for parity in claim.parities if parity),
        ranges=tuple((index, *_whole_ends(low, high)) for index, low, high in ranges),
        conditions=tuple(Ge(each, 0, evaluate=False) for each in others),
        left_out=tuple(
            (index, low if low is not None else high)
            for form in claim.left_out
            for index, low, high in _solved([form], order)[0]
        ),
        values=tuple(
            (symbol, value)
            for symbol, value in claim.values
            if not (value.is_Symbol and value.name == symbol.name)
        ),
        symbolic=claim.reals,
        admissible=(*admissible, *((each, S.Zero, None) for each in relations)),
        chains=tuple(sorted(chains, reverse=True)),
        nonzero=tuple(sorted({name for each in nonzero for name in named(each)}, key=str)),
    )


def _whole_ends(low: Expr | None, high: Expr | None) -> tuple[Expr | None, Expr | None]:
    return (-floor(-low) if low is not None and low.is_Rational else low), high


def named(divisor: Expr) -> list[Expr]:
    """A divisor without the product or the cases that carry it out of its place in the formula."""
    if isinstance(divisor, Piecewise):
        return [name for value, _ in divisor.args if not is_nonzero_number(value) for name in named(value)]
    if isinstance(divisor, Product):
        return named(divisor.function)
    return [divisor.base if divisor.is_Pow and divisor.exp.is_positive else divisor]


def _solved(
    forms: Iterable[Expr], order: tuple[Symbol, ...]
) -> tuple[list[tuple[Symbol, Expr | None, Expr | None]], list[Expr]]:
    """Forms that are positive as bounds on their last symbols, and the forms that give no such bound."""
    lows: dict[Symbol, list[Expr]] = {}
    highs: dict[Symbol, list[Expr]] = {}
    others = []
    for form in map(Expr.expand, forms):
        last = next((symbol for symbol in reversed(order) if form.has(symbol)), None)
        slope = S.Zero if last is None else form.coeff(last)
        if not slope.is_Rational or not slope or (end := (last - form / slope).expand()).has(last):
            others.append(form)
        else:
            (lows if slope > 0 else highs).setdefault(last, []).append(end)
    bounds = [
        (symbol, _extreme(Max, lows.get(symbol)), _extreme(Min, highs.get(symbol)))
        for symbol in order
        if symbol in lows or symbol in highs
    ]
    return bounds, others


def _extreme(which: type, ends: list[Expr] | None) -> Expr | None:
    if which is Max and ends and len(ends) == 2 and ends[0] == -ends[1]:
        return abs(ends[0])
    return which(*ends) if ends else None
