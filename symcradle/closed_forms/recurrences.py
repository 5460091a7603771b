"""For a sum without a closed form: its recurrence, proved on a stated range."""

from contextlib import suppress
from dataclasses import replace
from itertools import product

from symcradle.closed_forms.closed_forms import ClosedForms
from symcradle.closed_forms.guesses import Move
from symcradle.closed_forms.results import Recurrence
from symcradle.errors import InputError
from symcradle.identities.ranges import shown
from symcradle.identities.verdict import proved
from symcradle.language.symbolic import name_of
from symcradle.language.tree import ZERO, Add, Compare, Name, Node, Reference, substituted

_LATEST = 2  # by so many steps may a recurrence start after the range does


def recurrence_of(search: ClosedForms) -> Recurrence | None:
    """The first that is proved, from the start of the range or just after."""
    claim, guesses = search.claim, search.guesser.recurrences() if search.guesser else []
    subject = claim.glossary.opened(search.subject)
    for (move, coefficients, right), later in product(guesses, range(_LATEST + 1)):
        names = {name_of(symbol) for symbol, _ in move}
        is_hidden = any(claim.glossary.head(each.key).hidden & names for each in subject.find(Reference))
        slopes = (
            (form, int(sum(form.slope(name_of(x)) * int(by) for x, by in move))) for form in claim.ranges
        )
        ranges = tuple(form + x * (-later if x > 0 else len(coefficients) - 1) for form, x in slopes)
        with suppress(InputError):
            side = claim.tree(search.unfolded) if is_hidden else subject
            terms = (claim.tree(k) * _moved(side, move, t) for t, k in enumerate(coefficients))
            if result := proved(replace(claim, sides=(Add(tuple(terms)), claim.tree(right)), ranges=ranges)):
                conditions = tuple(shown(claim, Compare(form.node, ">=", ZERO)) for form in ranges)
                return Recurrence(move, coefficients, right, conditions, result)
    return None


def _moved(subject: Node, move: Move, times: int) -> Node:
    return substituted(subject, {name_of(x): Name(name_of(x)) + int(by) * times for x, by in move if times})
