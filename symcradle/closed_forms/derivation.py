"""Derive for each parity, and prefer one form for both."""

from collections.abc import Iterator
from dataclasses import replace

from symcradle.closed_forms.closed_forms import ClosedForms, length_of, shortest_first
from symcradle.closed_forms.growth import Growing
from symcradle.closed_forms.limits import Approach
from symcradle.closed_forms.recurrences import recurrence_of
from symcradle.closed_forms.results import Derivation, Form, Path
from symcradle.errors import InputError
from symcradle.identities.claim import Claim, claim_of
from symcradle.identities.points import Points
from symcradle.identities.ranges import assumptions_of, settled
from symcradle.language.context import Formula
from symcradle.numbers.text import brief

_PRICE_OF_TWO = 1.5  # one form for both parities is preferred until it is this many times as long


def findings(formula: Formula, tends: Path | None) -> Iterator[Derivation]:
    """Ever better answers, of which the last one reached in time stands.

    The first side is the expression. Each other is a value of a letter in which the answer may be written.
    """
    mentioned = {tends.symbol, *tends.end.free_symbols} if tends else set()
    first, *families = formula.sides
    claim = settled(replace(claim_of(replace(formula, sides=(first, first)), mentioned), is_strict=True))
    subject, forms = claim.expression(claim.sides[0]), [Form(each) for each in claim.parities]
    searches = [ClosedForms(replace(claim, parities=(each,)), families) for each in claim.parities]
    has_values = (search.guesser and search.guesser.subject.has_values() for search in searches)
    if not (claim.is_endless or all(has_values)):  # a formal series needs none
        _require_values(claim)
    approach = tends and (Growing if tends.symbol.name in claim.symbolic.integers else Approach)(claim, tends)
    rules = approach.narrower(claim) if isinstance(approach, Approach) else ()
    bounds = assumptions_of(replace(claim, admissible=rules, weak=frozenset())).admissible if rules else ()

    def result() -> Derivation:
        assumed = assumptions_of(claim, {each for form in forms for each in form.nonzero})
        # Forms that differ are each told with their N = 2j + ..., so only a shared one needs its j told.
        one, *others = {form.expression for form in forms}
        used = set() if others or one is None else {each.name for each in one.free_symbols}
        assumed = replace(assumed, admissible=(*assumed.admissible, *bounds), idle=assumed.idle - used)
        more = dict.fromkeys(each for form in forms if form.limit for each in form.limit.conditions)
        assumed = replace(assumed, conditions=(*assumed.conditions, *more))
        return Derivation(subject, tuple(forms), tends and tends[:2], assumed, *(tends or ())[2:])

    for place, search in enumerate(searches):
        forms[place] = approach.limit(search) if approach else search.best()
        yield result()
    for place, search in enumerate(searches):
        if forms[place].expression is None and not tends:
            _require_values(search.claim)
            forms[place] = replace(forms[place], recurrence=recurrence_of(search))
            yield result()
            forms[place] = search.by_fitting() or forms[place]
            yield result()
    if len(forms) == 2 and not tends and all(form.verdict == "proved" for form in forms):
        forms[:] = _shared(searches, forms) or forms
        yield result()


def _require_values(claim: Claim) -> None:
    points = Points(claim)
    if found := points.counterexample(points.points):
        where = ", ".join(f"{symbol} = {brief(value)}" for symbol, value in found.at)
        reason = (found.reason or "").replace("the left side", "the expression")
        raise InputError(
            f"{reason} at {where}; give a range or a parity that leaves this out" if where else reason
        )


def _shared(searches: list[ClosedForms], forms: list[Form]) -> list[Form] | None:
    own = [form.expression for form in forms]
    if own[0] == own[1]:
        return None
    longest = _PRICE_OF_TWO * max(map(length_of, own))
    for guess in shortest_first([*own, *(each for search in searches for each in search.rivals())]):
        if length_of(guess) <= longest and all(search.is_plausible(guess) for search in searches):
            both = [
                x if x.expression == guess else y.first_proved([guess])
                for x, y in zip(forms, searches, strict=True)
            ]
            if all(both):
                return [form for form in both if form]
    return None
