"""A claim laid out in variables: its cases, their scopes, and parameter values at which to test it."""

import random
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice

from sympy import Expr, Integer, Rational, S, Symbol

from symcradle.errors import InputError
from symcradle.identities.claim import Claim, is_linear
from symcradle.identities.normal_form import DEEPEST, PI, Scope, Shared
from symcradle.language.from_sympy import tree_of
from symcradle.language.linear_forms import Form
from symcradle.language.symbolic import name_of
from symcradle.language.tree import ONE, Add, Call, Compare, Node, substituted
from symcradle.numbers.signs import sign
from symcradle.summation.cases import Case
from symcradle.summation.expressions import Writer
from symcradle.summation.linear import Linear
from symcradle.summation.regions import OutOfReach, Region, Undefined
from symcradle.summation.terms import Space
from symcradle.summation.zeilberger import Summation
from symcradle.symbols import N, j

MOST_SYMBOLS = 40
Sample = Mapping[str, Expr]
_BESIDE = Rational(1, 101)
_SWITCHES = ("KroneckerDelta", "floor", "Abs", "Min", "Max")
_PRIMES = (3, 5, 7, 11, 13, 17, 19, 23)


class Frame:
    """The variables of a claim. If N has a parity, its slot holds j."""

    def __init__(self, claim: Claim):
        if len(claim.indices) + len(claim.reals) > MOST_SYMBOLS:
            raise InputError(f"the formula has more than {MOST_SYMBOLS} symbols")
        self.claim = claim
        self._positive: dict[object, bool] = {}
        self.space = Space(len(claim.indices) + DEEPEST, len(claim.reals) + 1)
        self.reals = {PI - 1 - place: symbol for place, symbol in enumerate(claim.reals)}
        pi = Linear.variable(PI)
        rules = (self.real_form(rule) for rule in claim.admissible if is_linear(rule))
        self.admissible = Region().where(pi - 3, -pi + Fraction(22, 7), *rules)
        self._weak = Region().where(*(self.real_form(rule) for rule in claim.weak if is_linear(rule))).reals

    def cases(self, parity: str | None) -> list[Case]:
        """The range of the claim for one parity."""
        meanings: dict[int, Expr] = dict(enumerate(self.claim.indices))
        forms = {symbol: Linear.variable(slot) for slot, symbol in meanings.items()}
        if parity is not None:
            meanings[0], half = j, forms.pop(N)
            forms = {N: half * 2 + int(parity == "odd"), j: half, **forms}
        found = [Case(self.admissible, forms, {**meanings, **self.reals, PI: S.Pi})]
        for each in self.claim.ranges:
            parts = [part for case in found for part in case.settle(partial(self._linear, each.node))]
            found = [case for part, form in parts for case in part.where(form)]
        for condition in self.claim.conditions:
            found = [part for case in found for part in self._meeting(case, condition)]
        return found

    def _linear(self, node: Node, case: Case) -> Linear:
        return self.scope(case).linear(node)

    def _meeting(self, case: Case, condition: Node) -> list[Case]:
        """The parts on which a condition holds; or the whole, which makes the claim only stronger."""
        try:
            return [
                part for part, holds in case.settle(lambda part: self.scope(part).holds(condition)) if holds
            ]
        except (OutOfReach, Undefined):
            return [case]

    def scope(self, case: Case, summation: Summation | None = None) -> Scope:
        """The meaning of the user's symbols in a case."""
        space, claim = self.space, self.claim
        summation = summation or Summation(space)
        shared = Shared(space, claim.glossary, self.admissible.reals, summation, self._positive, self._weak)
        forms = {**case.forms, **{symbol: Linear.variable(slot) for slot, symbol in self.reals.items()}}
        outer = {name_of(symbol): space.value(form) for symbol, form in forms.items()}
        scope = Scope(shared, case.region, outer, outer)
        outer = outer | {name_of(symbol): scope.value(tree_of(value)) for symbol, value in claim.solved}
        scope, values = Scope(shared, case.region, outer, outer), {}
        for symbol, value in claim.values:
            with suppress(OutOfReach, Undefined):  # a proof that needs this value will stop there
                values[symbol.name] = scope.value(tree_of(value))
        return replace(scope, names={**outer, **values})

    def writer(self, case: Case, in_terms_of_N: bool = False) -> Writer:
        """Writes the values of a case in the user's symbols; with ``in_terms_of_N``, without j."""
        meanings = dict(case.meanings)
        if in_terms_of_N and self.claim.parities != (None,):
            half = (N - (case.forms[N] - case.forms[j] * 2).constant) / 2
            meanings = {slot: meaning.xreplace({j: half}) for slot, meaning in meanings.items()}
        taken = {symbol.name for symbol in (*case.forms, *self.claim.reals)}
        names = (name for name in ("k", "r", "s", "q", *(f"k_{d}" for d in range(50))) if name not in taken)
        first = self.space.integers - DEEPEST
        bound = {
            first + depth: Symbol(name, integer=True) for depth, name in enumerate(islice(names, DEEPEST))
        }
        return Writer(self.space, {**meanings, **bound}, case.region)

    def point(self, case: Case, at: Mapping[int, int]) -> dict[str, Expr]:
        """The user's indices at a point of a case."""
        return {
            name_of(symbol): Integer(form.constant + sum(k * at[slot] for slot, k in form.terms))
            for symbol, form in case.forms.items()
        }

    def samples(self, count: int, region: Region | None = None) -> list[Sample]:
        """Admissible rational values of the symbolic parameters, the simplest first."""
        found = list(islice(self._samples(region or self.admissible), count if self.reals else 1))
        if not found and region is None:
            raise InputError("no parameters were found that meet the assumptions; state them more simply")
        return found

    def thresholds(self) -> list[Form]:
        """Linear forms in the parameters at whose zeros a comparison changes its answer, for indices of 1."""
        claim, found = self.claim, [Form.of(tree_of(rule)) for rule in self.claim.weak]
        values = {name_of(symbol): tree_of(value) for symbol, value in (*claim.solved, *claim.values)}
        reals = set(map(name_of, claim.reals))
        for node in claim.glossary.opened(Add((*claim.sides, *claim.conditions))).walk():
            if isinstance(node, Compare) or (isinstance(node, Call) and node.function in _SWITCHES):
                gap = substituted(node.parts[0] - (node.parts[1] if len(node.parts) > 1 else 0), values)
                found.append(Form.of(substituted(gap, dict.fromkeys(gap.names - reals, ONE))))
        return [form for form in dict.fromkeys(found) if form.is_linear and form.terms]

    def special_samples(self) -> list[Sample]:
        """Values at and beside the thresholds."""
        found: list[Sample] = []
        for form in self.thresholds():
            usual, name = self.samples(1)[0], min(form.names)
            root = self._at(self.claim.expression(form.root(name).node), usual)
            near = ({**usual, name: root + step} for step in (0, -_BESIDE, _BESIDE))
            found += [sample for sample in near if sample not in found and self._is_admissible(sample)]
        return found

    def _samples(self, region: Region) -> Iterator[Sample]:
        draw, seen = random.Random(0), []
        for attempt in range(0 if region.is_empty else 300):
            rows, sample = Region(reals=region.reals), {}
            for place, (slot, symbol) in enumerate(self.reals.items()):
                q = _PRIMES[(place + attempt) % len(_PRIMES)]
                value = _between(*rows.bounds(Linear.variable(slot)), q, draw if attempt else None)
                rows = Region().where(*(row.subs(slot, Linear.of(constant=value)) for row in rows.reals))
                sample[name_of(symbol)] = Rational(value)
            if sample not in seen and self._is_admissible(sample):
                seen.append(sample)
                yield sample

    def _at(self, value: Expr, sample: Sample) -> Expr:
        return value.xreplace({symbol: sample[name_of(symbol)] for symbol in value.free_symbols})

    def _is_admissible(self, sample: Sample) -> bool:
        values = ((self._at(rule, sample), rule in self.claim.weak) for rule in self.claim.admissible)
        return all(value.is_real and sign(value) in (1, 1 - is_weak) for value, is_weak in values)

    def real_form(self, rule: Expr) -> Linear:
        """An expression that is linear in the symbolic parameters."""
        slots = {name_of(symbol): slot for slot, symbol in self.reals.items()}
        numbers = {term: Fraction(k.p, k.q) for term, k in rule.expand().as_coefficients_dict().items()}
        constant = numbers.pop(S.One, 0)
        return Linear.of({slots[name_of(symbol)]: k for symbol, k in numbers.items()}, constant)


def _between(low: Fraction | float, high: Fraction | float, q: int, draw: random.Random | None) -> Fraction:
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
