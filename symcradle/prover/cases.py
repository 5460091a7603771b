"""List the checker's cases for a task other than a proof."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import TypeVar

from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.identities import Json
from symcradle.checker.regions import Undecided
from symcradle.checker.terms import Term
from symcradle.checker.values import Unproved, budget, require, spend
from symcradle.language.glossary import Recurrence
from symcradle.prover.certificates import CertificateSearch
from symcradle.prover.search import among_integers
from symcradle.prover.trees import splitting, tidying

T = TypeVar("T")
_STEPS = 3_000_000


def cases_of(
    head: Json,
    recurrences: Mapping[str, Recurrence],
    task: Callable[[Reader, tuple[Term, ...]], T],
    most: int,
) -> Iterator[tuple[Case, T]]:
    """Split the range wherever the task, which is given the sides, asks a question.

    If it is ``Unproved`` in some case, or there are too many, that is raised after the cases before it.
    """
    found: list[tuple[Case, T]] = []
    try:
        with budget(_STEPS):
            claim, *others = CertificateSearch(head, recurrences).claims()
            sides = (*claim.sides, *(each.sides[1] for each in others))
            waiting = deque([(claim.everywhere(), claim.conditions)])
            while waiting:
                spend(1000)
                require(len(found) < most, f"it needs more than {most} cases")
                case, conditions = waiting.popleft()
                reader = claim.reader(case)
                try:
                    node = tidying(case, reader)
                    while not node and conditions and _may_hold(reader, conditions[0]):
                        conditions = conditions[1:]
                    if not node and not conditions:
                        found.append((case, task(reader, sides)))
                except Undecided as question:
                    node = splitting(reader, among_integers(reader, question), bool(conditions))
                if node:
                    waiting += ((part, conditions) for part in claim.branches(case, node))
    except Unproved:
        yield from found
        raise
    yield from found


def _may_hold(reader: Reader, condition: Term) -> bool:
    with suppress(Unproved):
        return reader.truth(condition, reader.top)
    return True
