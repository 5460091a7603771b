"""Guess simple conditions under which a refuted formula holds, from where it fails among the small points."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, permutations
from math import inf

from sympy import Expr

from symcradle.errors import InputError
from symcradle.identities.claim import Claim
from symcradle.identities.counterexamples import Search
from symcradle.identities.functions import Inconclusive
from symcradle.identities.results import Counterexample
from symcradle.identities.variables import Frame
from symcradle.language.linear_forms import Form
from symcradle.language.symbolic import name_of
from symcradle.language.tree import ZERO, Compare, Is, Name, Node
from symcradle.summation.regions import NoCase

_MOST_TRIED = 3
_LATEST_START = 4


@dataclass(frozen=True)
class Narrowing:
    claim: Claim
    conditions: tuple[Node, ...]
    is_domain: bool  # it only keeps the indices to where both sides have values, as the user would have meant


def narrowings(search: Search) -> Iterator[Narrowing]:
    """One or two conditions that leave out every failure, and keep the most points."""
    with suppress(Inconclusive):
        yield from _narrowings(search)


def _narrowings(search: Search) -> Iterator[Narrowing]:
    claim, thresholds = search.claim, search.frame.thresholds()
    has_signs = thresholds or any(
        side.is_missing
        for each in search.frame.samples(8)
        for side in search.evaluation(search.points[0], each).sides()
    )
    samples = (
        [*search.samples, *search.frame.samples(24)]
        if has_signs and len(search.points) < 12
        else search.samples[:1]
    )
    rows: list[tuple[Mapping[str, Expr], Counterexample | bool]] = []
    for point in search.points:
        for sample in samples:
            with suppress(Inconclusive, InputError):
                rows.append(({**point, **sample}, search.compare(point, sample)))
    failures = [found for _, found in rows if isinstance(found, Counterexample)]
    wrong, right = (
        _mask([test(found) for _, found in rows])
        for test in (lambda x: x not in (True, False), lambda x: x is True)
    )
    if not wrong or right.bit_count() < 3:
        return
    masks: dict[int, Node] = {}
    for each in _candidates(search, thresholds if len(samples) > 1 else None):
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
        if _is_wide(narrower, search) and _is_informative(search, kept):
            is_domain = _is_domain(claim, conditions, failures)
            edges = [form + 1 for form in narrower.ranges if form not in claim.ranges and is_domain]
            left_out = (*claim.left_out, *(form for form in edges if not search.has_value_where(form)))
            yield Narrowing(replace(narrower, left_out=left_out), conditions, is_domain)


def _mask(flags: Sequence[bool]) -> int:
    return sum(flag << place for place, flag in enumerate(flags))


def _candidates(search: Search, thresholds: Sequence[Form] | None) -> Iterator[Node]:
    """A later start, a parity, an order between two indices, or a sign of a parameter."""
    claim = search.claim
    indices = {name_of(each): Form.of(Name(name_of(each))) for each in claim.indices}
    forms = []
    for name, index in indices.items():
        least = min(int(point[name]) for point in search.points)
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
    if thresholds is not None:
        signs = [*thresholds, *(Form.of(Name(name_of(each))) for each in claim.reals)]
        yield from (Compare((form * way).node, ">", ZERO) for form in signs for way in (1, -1))


def _holds(condition: Node, values: Mapping[str, Expr]) -> bool:
    form = Form.of(condition.parts[0])
    value = form.constant + sum(
        form.slope(name) * Fraction(values[name].p, values[name].q) for name in form.names
    )
    if isinstance(condition, Is):
        return value % 2 == (condition.word == "odd")
    return value > 0 or (value == 0 and isinstance(condition, Compare) and condition.relation == ">=")


def _is_wide(claim: Claim, search: Search) -> bool:
    """Whether as many indices run freely as before: a formula that holds on an edge alone is just false."""
    frame, count = Frame(claim), max(len(case.slots) for case in search.cases)
    cases = (case for parity in claim.parities for case in frame.cases(parity) if len(case.slots) == count)
    return any(all(case.region.bounds(row)[1] == inf for row in case.region.integers) for case in cases)


def _is_informative(search: Search, points: Sequence[Mapping[str, Expr]]) -> bool:
    """That both sides vanish somewhere is no news, unless that is what the formula says."""
    least = {name: min(each[name] for each in points) for name in map(name_of, search.claim.indices)}
    inner = [each for each in points if all(each[name] > low for name, low in least.items())]
    values = (search.evaluation(each, {}).side(search.claim.sides[0]).value for each in inner[-40:])
    return ZERO in search.claim.sides or sum(value != 0 for value in values) > 1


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
