"""Guess simple conditions under which a refuted formula holds, from where it fails among the small points."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, permutations
from math import inf

from sympy import Expr

from symcradle.errors import InputError
from symcradle.evaluation.flaws import Inconclusive, NoCase
from symcradle.identities.claim import Claim
from symcradle.identities.parts import parts_of
from symcradle.identities.points import Points
from symcradle.identities.results import Counterexample
from symcradle.identities.samples import samples_of, thresholds
from symcradle.language.linear_forms import LinearForm
from symcradle.language.symbolic import name_of
from symcradle.language.tree import ZERO, Compare, Is, Name, Node

_MOST_TRIED = 3
_LATEST_START = 4


@dataclass(frozen=True)
class Narrowing:
    claim: Claim
    conditions: tuple[Node, ...]
    # The sides fail only where one has no value. The claim then leaves out just such places, and no more.
    is_domain: bool


def narrowings(points: Points) -> Iterator[Narrowing]:
    """One or two conditions that leave out every failure, and keep the most points."""
    with suppress(Inconclusive):
        yield from _narrowings(points)


def _narrowings(points: Points) -> Iterator[Narrowing]:
    claim, signs = points.claim, thresholds(points.claim)
    has_signs = signs or any(
        side.is_missing for each in samples_of(claim, 8) for side in points.sides(points.points[0], each)
    )
    samples = (
        [*points.samples, *samples_of(claim, 24)]
        if has_signs and not claim.has_calculus and len(points.points) < 12
        else points.samples[:1]
    )
    rows: list[tuple[Mapping[str, Expr], Counterexample | bool]] = []
    for point in points.points:
        for sample in samples:
            with suppress(Inconclusive, InputError):
                rows.append(({**point, **sample}, points.compare(point, sample)))
    failures = [found for _, found in rows if isinstance(found, Counterexample)]
    wrong, right = (
        _mask([test(found) for _, found in rows])
        for test in (lambda x: x not in (True, False), lambda x: x is True)
    )
    if not wrong or right.bit_count() < 3:
        return
    if set(claim.ranges) <= claim.inferred and claim.indices and _is_domain(claim, (), failures):
        yield Narrowing(replace(claim, is_lenient=True), (), is_domain=True)
        return
    masks: dict[int, Node] = {}
    for each in _candidates(points, signs if len(samples) > 1 else None):
        if (mask := _mask([_holds(each, values) for values, _ in rows])) & wrong != wrong and mask & right:
            masks.setdefault(mask, each)
    options: list[tuple[int, tuple[Node, ...]]] = [(mask, (each,)) for mask, each in masks.items()]
    options += [
        (one & other, (masks[one], masks[other]))
        for one, other in combinations(masks, 2)
        if one & wrong and other & wrong
    ]
    sound = [(mask, each) for mask, each in options if not mask & wrong and (mask & right).bit_count() > 2]
    sound.sort(key=lambda option: (len(option[1]), -(option[0] & right).bit_count()))
    for mask, conditions in sound[:_MOST_TRIED]:
        narrower = claim.given(conditions, inferred=True)
        kept = [values for place, (values, _) in enumerate(rows) if (mask & right) >> place & 1]
        if _is_wide(narrower, points) and _is_informative(points, kept):
            is_domain = _is_domain(claim, conditions, failures)
            yield Narrowing(replace(claim, is_lenient=True) if is_domain else narrower, conditions, is_domain)


def _mask(flags: Sequence[bool]) -> int:
    return sum(flag << place for place, flag in enumerate(flags))


def _candidates(points: Points, edges: Sequence[LinearForm] | None) -> Iterator[Node]:
    """A later start, a parity, an order between two indices, or a sign of a parameter."""
    claim = points.claim
    indices = {name_of(each): LinearForm.of(Name(name_of(each))) for each in claim.indices}
    forms = []
    for name, index in indices.items():
        least = min(int(point[name]) for point in points.points)
        forms += [index - start for start in range(least + 1, max(least, 0) + _LATEST_START + 1)]
    forms += [
        x - y * times + shift
        for times in (1, 2)
        for x, y in permutations(indices.values(), 2)
        for shift in (0, -1, 1, -2)
    ]
    forms += [
        x + y - z
        for z in indices.values()
        for x, y in combinations([each for each in indices.values() if each != z], 2)
    ]
    forms += [
        z - x - y
        for z in indices.values()
        for x, y in combinations([each for each in indices.values() if each != z], 2)
    ]
    yield from (Compare(form.node, ">=", ZERO) for form in forms)
    yield from (
        Is(Name(name), word) for name in indices if name not in claim.sizes for word in ("even", "odd")
    )
    if edges is not None:
        signs = [*edges, *(LinearForm.of(Name(name_of(each))) for each in claim.reals)]
        yield from (Compare((form * way).node, ">", ZERO) for form in signs for way in (1, -1))


def _holds(condition: Node, values: Mapping[str, Expr]) -> bool:
    form = LinearForm.of(condition.parts[0])
    value = form.constant + sum(
        form.slope(name) * Fraction(values[name].p, values[name].q) for name in form.names
    )
    if isinstance(condition, Is):
        return value % 2 == (condition.word == "odd")
    return value > 0 or (value == 0 and isinstance(condition, Compare) and condition.relation == ">=")


def _is_wide(claim: Claim, points: Points) -> bool:
    """Whether as many indices run freely as before: a formula that holds on an edge alone is just false."""
    count = max(len(part.variables) for part in points.parts)
    wide = (part.integers for part in parts_of(claim) if len(part.variables) == count)
    return any(all(each.bounds(row)[1] == inf for row in each.forms) for each in wide)


def _is_informative(points: Points, kept: Sequence[Mapping[str, Expr]]) -> bool:
    """That both sides vanish somewhere is no news, unless that is what the formula says."""
    least = {name: min(each[name] for each in kept) for name in map(name_of, points.claim.indices)}
    inner = [each for each in kept if all(each[name] > low for name, low in least.items())]
    values = (points.evaluation(each, {}).side(points.claim.sides[0]).value for each in inner[-40:])
    return ZERO in points.claim.sides or sum(value != 0 for value in values) > 1


def _is_domain(claim: Claim, conditions: Sequence[Node], failures: Sequence[Counterexample]) -> bool:
    stated = frozenset[str]().union(*(form.names for form in claim.ranges if form not in claim.inferred))
    is_free = all(
        isinstance(each, Compare) and each.relation == ">=" and each.names - stated for each in conditions
    )
    return (
        is_free
        and not claim.family.letters
        and all(each.reason and str(NoCase()) not in each.reason for each in failures)
    )
