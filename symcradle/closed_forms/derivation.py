"""Derive for each parity, and prefer one form for both."""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Expr, Symbol

from symcradle.closed_forms.closed_forms import ClosedForms
from symcradle.closed_forms.limits import limit_of, rules_at_limit
from symcradle.closed_forms.recurrences import first_proved, recurrence_of
from symcradle.closed_forms.results import Derivation, Form
from symcradle.closed_forms.simplification import length_of, shortest_first
from symcradle.errors import InputError
from symcradle.identities.claim import Claim, claim_of
from symcradle.identities.counterexamples import Search
from symcradle.identities.ranges import assumptions_of, settled
from symcradle.identities.variables import Frame
from symcradle.language.context import Formula
from symcradle.numbers.text import brief

_PRICE_OF_TWO = 1.5  # one form for both parities is preferred until it is this many times as long


def findings(formula: Formula, tends: tuple[Symbol, Expr] | None) -> Iterator[Derivation]:
    """Ever better answers, of which the last one reached in time stands."""
    mentioned = {tends[0], *tends[1].free_symbols} if tends else set()
    claim = settled(replace(claim_of(replace(formula, sides=formula.sides * 2), mentioned), is_strict=True))
    subject = claim.expression(claim.sides[0])
    _require_values(claim)
    rules = rules_at_limit(Frame(claim), tends[0].name, tends[1]) if tends else ()
    bounds = assumptions_of(replace(claim, admissible=rules, weak=frozenset())).admissible
    searches = [ClosedForms(replace(claim, parities=(each,))) for each in claim.parities]
    forms = [Form(each) for each in claim.parities]

    def result() -> Derivation:
        nonzero = {each for search in searches for each in search.nonzero}
        nonzero.update(each for form in forms if form.recurrence for each in form.recurrence.nonzero)
        assumed = assumptions_of(claim, nonzero)
        shared = {
            form.expression for form in forms
        }  # forms that differ are each told with their N = 2j + ...
        used = {x.name for each in shared if each is not None and len(shared) == 1 for x in each.free_symbols}
        assumed = replace(assumed, admissible=(*assumed.admissible, *bounds), idle=assumed.idle - used)
        return Derivation(subject, tuple(forms), tends, assumed)

    yield result()
    for place, search in enumerate(searches):
        forms[place] = limit_of(search, tends[0].name, tends[1]) if tends else search.best()
        yield result()
    for place, search in enumerate(searches):
        if forms[place].expression is None and not tends:
            recurrence = recurrence_of(Frame(search.claim), search.parity)
            if recurrence is None and search.guesser:
                recurrence = first_proved(search.guesser.recurrences(), search.claim)
            forms[place] = replace(forms[place], recurrence=recurrence)
            yield result()
            forms[place] = search.by_fitting() or forms[place]
            yield result()
    if len(forms) == 2 and not tends and all(form.verdict == "proved" for form in forms):
        forms[:] = _shared(searches, forms) or forms
        yield result()


def _require_values(claim: Claim) -> None:
    test = Search(Frame(claim))
    if found := test.counterexample(test.points):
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
    nonzero = [search.nonzero for search in searches]
    for guess in shortest_first([*own, *(each for search in searches for each in search.guessed)]):
        if length_of(guess) <= longest and all(search.is_plausible(guess) for search in searches):
            both = [search.first_accepted([guess]) for search in searches]
            if all(form and form.verdict == "proved" for form in both):
                return [form for form in both if form]
    for search, own_divisors in zip(searches, nonzero, strict=True):  # a rejected guess leaves no trace
        search.nonzero = own_divisors
    return None
