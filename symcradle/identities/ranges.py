"""Settle the range of a claim, and put it into words."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Basic, Eq, Expr, Max, Min, Rel, S, Symbol, floor

from symcradle.errors import InputError
from symcradle.evaluation.flaws import Inconclusive
from symcradle.identities.claim import NOTHING_MEETS, Claim
from symcradle.identities.parts import holds_throughout, parts_of
from symcradle.identities.points import Points
from symcradle.identities.results import Assumptions, Counterexample
from symcradle.identities.statement import Place
from symcradle.language.linear_forms import LinearForm
from symcradle.language.symbolic import name_of
from symcradle.language.tree import ALWAYS, ONE, ZERO, Add, Cases, Compare, Name, Node
from symcradle.symbols import N, j

_MOST_TRIMMED = 2


def settled(claim: Claim) -> Claim:
    """The claim without its redundant conditions, and with each end where the formula stops having a value.

    Only an end that the user did not write is moved, and never that of a chain's N.
    """
    occupied = {part.parity for part in parts_of(claim)}
    if not occupied or claim.region.is_empty:
        is_stated = claim.conditions or claim.inferred != set(claim.ranges) or claim.region.is_empty
        unmet = "no value of the indices lies in the range of every letter of the formula"
        raise InputError(NOTHING_MEETS if is_stated else unmet)
    claim = _pruned(_widened(replace(claim, parities=tuple(x for x in claim.parities if x in occupied))))
    points = Points(claim)
    for form in claim.ranges:
        if form in claim.inferred and form.names - claim.sizes:
            points = points if points.claim.ranges == claim.ranges else Points(claim)
            edges = (points.has_value_where(form - step) for step in range(_MOST_TRIMMED + 1))
            cut = next((step for step, has_value in enumerate(edges) if has_value), 0)
            claim = replace(
                _moved(claim, form, -cut), left_out=(*claim.left_out, *(form - step for step in range(cut)))
            )
    return _pruned(claim) if claim.left_out else claim


def _moved(claim: Claim, form: LinearForm, by: int) -> Claim:
    ranges = tuple(dict.fromkeys(each + by if each == form else each for each in claim.ranges))
    return replace(claim, ranges=ranges, inferred=claim.inferred | {form + by})


def _widened(claim: Claim) -> Claim:
    """Take in an end such as n = 0, where Q_{n-1} does not exist but its coefficient vanishes."""
    for form in sorted(claim.tentative, key=lambda each: (each.constant, repr(each.node))):
        wider = _moved(claim, form, 1)
        if form in claim.ranges and not _is_implied(claim, form, [x for x in claim.ranges if x != form]):
            points = Points(wider)
            edge = points.on_edge(form + 1)
            with suppress(InputError, Inconclusive):
                found = [points.compare(point, points.samples[0]) for point in edge]
                differ = (None not in (x.left, x.right) for x in found if isinstance(x, Counterexample))
                claim = wider if True in found and not any(differ) else claim
    return claim


def _is_implied(claim: Claim, form: LinearForm, others: Sequence[LinearForm]) -> bool:
    return not parts_of(replace(claim, ranges=(*others, -form - 1), conditions=()))


def _pruned(claim: Claim) -> Claim:
    for form in reversed(claim.ranges):
        others = tuple(each for each in claim.ranges if each != form)
        # What is said of N stays, even if the indices imply it.
        rivals = (
            [each for each in others if each.names <= {"N", *claim.sizes}]
            if form.names <= {"N", *claim.sizes}
            else others
        )
        if _is_implied(claim, form, rivals):
            claim = replace(claim, ranges=others)
    return replace(claim, conditions=tuple(each for each in claim.conditions if not _is_idle(claim, each)))


def _is_idle(claim: Claim, condition: Node) -> bool:
    """Whether a condition holds on the whole range, as N odd does once that parity alone is left."""
    bare = replace(claim, sides=(Cases((ONE, ZERO), (condition, ALWAYS)),), conditions=())
    return holds_throughout(bare, lambda reader, sides: bool(reader.value(sides[0], reader.top)))


def assumptions_of(claim: Claim, nonzero: Iterable[Expr] = (), lacking: Sequence[Place] = ()) -> Assumptions:
    """The claim as a reader is told it."""
    family, order = claim.family, _order(claim)
    ranges, others = _solved((claim.expression(form.node) for form in claim.ranges), order)
    admissible, relations = _solved(
        (rule for rule in claim.admissible if rule not in claim.weak), claim.reals
    )
    weak = [
        relation(rule, claim.reals) for rule in (*others, *claim.admissible) if rule in (*others, *claim.weak)
    ]
    ends_of = {index: _whole_ends(low, high) for index, low, high in ranges}
    ends_of = {
        index: ends_of.get(index) or (_least(claim, index), None)
        for index in order
        if index in (*ends_of, *claim.indices)
    }
    ends = [each for form in claim.left_out for each in _solved([claim.expression(form.node)], order)[0]]
    by_name = {each.name: each for each in order}
    points = [x[0] for x in lacking if len(x) == 1 and isinstance(x[0], Eq) and str(x[0].lhs) in by_name]
    return Assumptions(
        parities=tuple(parity for parity in claim.parities if parity),
        ranges=tuple((index, *each) for index, each in ends_of.items()),
        conditions=(*weak, *(shown(claim, each) for each in claim.conditions)),
        left_out=(
            *((index, low if low is not None else high) for index, low, high in ends),
            *((by_name[each.lhs.name], each.rhs) for each in points),
        ),
        values=(
            *((symbol, value) for symbol, value in claim.values if str(value) != symbol.name),
            *claim.solved,
        ),
        symbolic=claim.reals,
        admissible=(*admissible, *((each, S.Zero, None) for each in relations)),
        chains=family.variants,
        nonzero=tuple(sorted({*nonzero, *family.nonzero}, key=str)),
        no_value=tuple(each for each in lacking if each[0] not in points or len(each) > 1),
        family=family.name or None,
        letters=family.letters,
        idle=(family.idle | {"j"}) - Add(tuple(map(claim.glossary.opened, claim.sides))).names,
        exceptions=tuple(lacking),
        is_narrowed=bool(lacking or claim.left_out) or _is_narrowed(claim),
        definitions=tuple(text for each in claim.glossary.used(Add(claim.sides)) for text in each.texts),
    )


def _is_narrowed(claim: Claim) -> bool:
    """Whether the range has an end that the user did not give, other than the usual first values."""
    usual = {LinearForm.of(Name(name_of(each))) for each in claim.indices} | {
        LinearForm.of(Name("N")) - claim.family.least_size
    }
    return bool(claim.inferred.intersection(claim.ranges) - usual or claim.inferred_bounds)


def _least(claim: Claim, index: Symbol) -> Expr | None:
    """The first value of an index that has no bound of its own."""
    low = min(part.integers.least(part.letters[name_of(index)]) for part in parts_of(claim))
    return None if isinstance(low, float) else S(low)


def _order(claim: Claim) -> tuple[Symbol, ...]:
    return (N, j, *claim.indices[1:]) if claim.is_tied else claim.indices


def shown(claim: Claim, condition: Node) -> Basic:
    """A condition in symbols that SymPy knows nothing of, and so does not decide."""
    if (
        isinstance(condition, Compare)
        and condition.right == ZERO
        and LinearForm.of(condition.left).is_linear
        and condition.relation[0] == ">"
    ):
        return relation(claim.expression(condition.left), (*_order(claim), *claim.reals), condition.relation)
    return replace(claim.symbolic, symbols={}, signed={}).expression(condition)


def relation(excess: Expr, order: tuple[Symbol, ...], sign: str = ">=") -> Basic:
    """excess >= 0, solved for its last symbol if that can be done."""
    bounds, _ = _solved([excess], order)
    subject, low, high = bounds[0] if bounds else (excess, S.Zero, None)
    plain = {each: Symbol(each.name) for each in excess.free_symbols}
    end, sign = (high, sign.replace(">", "<")) if low is None else (low, sign)
    return Rel(subject.xreplace(plain), S(end).xreplace(plain), sign)


def _whole_ends(low: Expr | None, high: Expr | None) -> tuple[Expr | None, Expr | None]:
    return (-floor(-low) if low is not None and low.is_Rational else low), high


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
