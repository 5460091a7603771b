"""Rational values of the symbolic parameters of a claim, at which to test it."""

import random
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import islice

from sympy import Expr, Rational

from symcradle.checker.regions import variable
from symcradle.errors import InputError
from symcradle.identities.claim import Claim
from symcradle.language.from_sympy import tree_of
from symcradle.language.linear_forms import LinearForm
from symcradle.language.symbolic import name_of
from symcradle.language.tree import ONE, Add, Call, Compare, Node, substituted
from symcradle.numbers.polyhedra import Bound, Polyhedron
from symcradle.numbers.signs import sign

Sample = Mapping[str, Expr]
_BESIDE = Rational(1, 101)
_SWITCHES = ("KroneckerDelta", "floor", "Abs", "Min", "Max")
_PRIMES = (3, 5, 7, 11, 13, 17, 19, 23)


def samples_of(claim: Claim, count: int, within: Polyhedron | None = None) -> list[Sample]:
    """Admissible ones, the simplest first."""
    region = claim.region.where(*within.forms) if within else claim.region
    found = list(islice(_samples(claim, region), count if claim.reals else 1))
    if not found and within is None:
        raise InputError("no parameters were found that meet the assumptions; state them more simply")
    return found


def switches(claim: Claim) -> list[Node]:
    """The comparisons and integer parts, at which a formula may turn false."""
    nodes = claim.glossary.opened(Add((*claim.sides, *claim.conditions))).walk()
    return [x for x in nodes if isinstance(x, Compare) or (isinstance(x, Call) and x.function in _SWITCHES)]


def thresholds(claim: Claim) -> list[LinearForm]:
    """Linear forms in the parameters at whose zeros a comparison changes its answer, for indices of 1."""
    found, reals = [LinearForm.of(tree_of(rule)) for rule in claim.weak], set(map(name_of, claim.reals))
    values = {name_of(symbol): tree_of(value) for symbol, value in (*claim.solved, *claim.values)}
    for node in switches(claim) if reals else ():
        gap = substituted(node.parts[0] - (node.parts[1] if len(node.parts) > 1 else 0), values)
        found.append(LinearForm.of(substituted(gap, dict.fromkeys(gap.names - reals, ONE))))
    return [form for form in dict.fromkeys(found) if form.is_linear and form.terms]


def special_samples(claim: Claim) -> list[Sample]:
    """Values at and beside the thresholds."""
    found: list[Sample] = []
    for form in thresholds(claim):
        usual, name = samples_of(claim, 1)[0], min(form.names)
        root = _at(claim.expression(form.root(name).node), usual)
        near = ({**usual, name: root + step} for step in (0, -_BESIDE, _BESIDE))
        found += [sample for sample in near if sample not in found and is_admissible(claim, sample)]
    return found


def small_samples(claim: Claim) -> list[Sample]:
    """One in which the letters are near 0 if they may be, since a series may converge only there."""
    found = dict(usual := samples_of(claim, 1)[0]) if claim.is_endless else {}
    for name in list(found):
        if is_admissible(claim, small := {**found, name: usual[name] / 101}):
            found = small
    return [found] if found and found != usual else []


def ending_samples(claim: Claim) -> list[Sample]:
    """Those in which one parameter is a negative integer, which may end a series."""
    near = ({**usual, name: Rational(-2)} for usual in samples_of(claim, 1) for name in usual)
    return [sample for sample in near if is_admissible(claim, sample)]


def _samples(claim: Claim, region: Polyhedron) -> Iterator[Sample]:
    draw, seen = random.Random(0), []
    for attempt in range(0 if region.is_empty else 300):
        rest, sample = region, {}
        for place, name in enumerate(map(name_of, claim.reals)):
            q = _PRIMES[(place + attempt) % len(_PRIMES)]
            value = _between(*rest.bounds(variable(name)), q, draw if attempt else None)
            rest, sample[name] = rest.fixing(name, value), Rational(value)
        if sample not in seen and is_admissible(claim, sample):
            seen.append(sample)
            yield sample


def _at(value: Expr, sample: Sample) -> Expr:
    return value.xreplace({symbol: sample[name_of(symbol)] for symbol in value.free_symbols})


def is_admissible(claim: Claim, sample: Sample) -> bool:
    values = ((_at(rule, sample), rule in claim.weak) for rule in claim.admissible)
    return all(value.is_real and sign(value) in (1, 1 - is_weak) for value, is_weak in values)


def _between(low: Bound, high: Bound, q: int, draw: random.Random | None) -> Fraction:
    """A fraction strictly between the bounds, over a power of q; the least positive one if not drawn."""
    if isinstance(low, float):
        low = -3 if isinstance(high, float) else high - 3
    high = low + 6 if isinstance(high, float) or high > low + 6 else high
    if draw is not None and low < 0 < high:
        low, high = (low, 0) if draw.random() < 0.5 else (0, high)
    denominator = q
    while True:
        first, last = int(low * denominator // 1), int(high * denominator // 1)
        if choices := [k for k in range(first + 1, last + 1) if k % q and k < high * denominator]:
            return Fraction(
                draw.choice(choices) if draw else min(choices, key=lambda k: (k < 0, abs(k))), denominator
            )
        denominator *= q
