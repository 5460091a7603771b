"""Choose the variable in which an equation is one of formal power series."""

from collections.abc import Iterator
from contextlib import suppress

from symcradle.checker.formulas import Reader
from symcradle.checker.identities import Json, claims_of
from symcradle.checker.terms import Term, number_term, parse
from symcradle.checker.values import Unproved, budget
from symcradle.prover.cases import cases_of
from symcradle.prover.search import HintSearch

_STEPS = 1_000_000
_MOST_CASES = 40


def formal_heads(head: Json) -> Iterator[Json]:
    """The statement as one of power series in each real letter that allows it, the simplest first.

    The range of that letter must reach 0, from one side at least. The statement then leaves that range out.
    """
    found, conditions = [], parse(head["where"]).split("and")
    for t in (each for each in head["reals"] if each in parse(head["claim"]).names):
        others = [each for each in conditions if t not in each.names]
        where = str(Term("and", *others)) if others[1:] else str(next(iter(others), "True"))
        free = head | {"where": where, "reals": [each for each in head["reals"] if each != t]}
        with suppress(Unproved), budget(_STEPS):
            claims = claims_of(free | {"formal": t}, HintSearch())
            if any(_reaches(free, [x for x in conditions if t in x.names], t, way) for way in (1, -1)):
                size = sum(len(str(side)) for each in claims for side in each.sides)
                found.append((size, free | {"formal": t}))
    yield from (each for _, each in sorted(found, key=lambda each: each[0]))


def _reaches(head: Json, conditions: list[Term], t: str, way: int) -> bool:
    """Whether the conditions hold just beside t = 0, for all values of the other letters in their range."""

    def holds(reader: Reader, sides: tuple[Term, ...]) -> bool:
        return bool(reader.value(sides[0], reader.top))

    met = Term("if", Term(1), Term("and", Term("True"), *conditions), Term(0))
    claim = f"{Term('Limit', met, Term(t), Term(0), number_term(way))} == 1"
    with suppress(Unproved):
        return not conditions or all(x for _, x in cases_of(head | {"claim": claim}, {}, holds, _MOST_CASES))
    return False
