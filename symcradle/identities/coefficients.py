"""Compare the first coefficients of the sides, as power series in a letter whose range reaches 0."""

from contextlib import suppress

from sympy import Expr, Pow, Rational, S, Symbol

from symcradle.evaluation.balls import as_shown
from symcradle.evaluation.expansions import expansion, h
from symcradle.evaluation.flaws import Inconclusive, Undefined
from symcradle.evaluation.functions import is_zero
from symcradle.evaluation.points import Point
from symcradle.identities.points import Points
from symcradle.identities.results import Counterexample, Tested
from symcradle.identities.samples import Sample, is_admissible
from symcradle.language.symbolic import name_of

_NEAR_ZERO = (Rational(1, 10**9), Rational(1, 10**30))


def by_coefficients(points: Points) -> Counterexample | Tested | None:
    """Where two coefficients differ, or else up to which power none do."""
    claim, usual = points.claim, points.samples[0]
    for t in sorted(claim.reals, key=lambda each: (each.name not in "tz", each.name != "x", each.name)):
        near = [{**usual, name_of(t): each} for each in _NEAR_ZERO]
        met = [x for x in points.points if all(is_admissible(claim, y) and points.meets(x, y) for y in near)]
        others = {name: value for name, value in usual.items() if name != name_of(t)}
        with suppress(Inconclusive, Undefined):
            orders = []
            for point in met:
                if isinstance(found := _compared(points, point, others, t), Counterexample):
                    return found
                orders.append(found)
            if met and S.One < min(orders) < S.Infinity:
                shown = (points.assignment({}, others),) if others else ()
                return Tested(points.caps, len(met), shown, below=t ** min(orders))
    return None


def _compared(points: Points, point: Point, others: Sample, t: Symbol) -> Counterexample | Expr:
    evaluation = points.claim.at({**point, **others, name_of(t): h})
    values = [evaluation.side(each) for each in points.claim.sides]
    if any(each.is_missing or each.flaw for each in values):
        raise Inconclusive
    sides = [expansion(each.value) for each in values]
    order = min(each.order for each in sides)
    for power in sorted({power for each in sides for power in each.terms if power < order}):
        own = [each.terms.get(power, S.Zero) for each in sides]
        if any(each.free_symbols for each in own):
            raise Inconclusive
        for link in range(len(own) - 1):
            if not is_zero(own[link] - own[link + 1]):
                left, right = map(as_shown, own[link : link + 2])
                shown = t**power if power else Pow(t, power, evaluate=False)
                return Counterexample(points.assignment(point, others), left, right, link, power=shown)
    return order
