"""Join the equations for one letter into its cases, and recognise a recurrence among them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from symcradle.errors import InputError
from symcradle.language.glossary import Head, Recurrence
from symcradle.language.linear_forms import LinearForm, split_off
from symcradle.language.symbolic import spelled
from symcradle.language.tree import (
    ALWAYS,
    Add,
    Cases,
    Compare,
    Is,
    Logic,
    Name,
    Node,
    Reference,
    Within,
    number,
)
from symcradle.numbers.polyhedra import Polyhedron


@dataclass(frozen=True)
class Clause:
    conditions: tuple[Node, ...]
    value: Node


def own_uses(node: Node, head: Head) -> list[Reference]:
    return list(dict.fromkeys(each for each in node.find(Reference) if each.key == head.key))


def shifts_of(references: Sequence[Reference], place: int) -> list[int] | None:
    """How far each is behind the first in one of its arguments, if those are whole numbers."""
    gaps = [LinearForm.of(references[0].arguments[place] - each.arguments[place]) for each in references]
    return (
        None if any(gap.terms or not gap.is_integral for gap in gaps) else [int(gap.constant) for gap in gaps]
    )


def _fixed(clause: Clause, variable: str) -> Iterator[int]:
    for each in clause.conditions:
        if isinstance(each, Compare) and (each.left, each.relation) == (Name(variable), "="):  # noqa: SIM102
            if (form := LinearForm.of(each.right)).is_integral and not form.terms:
                yield int(form.constant)


def assembled(head: Head, clauses: list[Clause]) -> tuple[Node, Recurrence | None]:
    clauses.sort(key=_rank)
    rule = f"{spelled(head.shown)} is not defined there"
    here = Reference(head.key, tuple(map(Name, head.variables)))
    if any(own_uses(Add(each.conditions), head) for each in clauses):
        raise InputError(
            f"the definition of {head.pattern.name} is circular: a condition in it needs the letter"
        )
    steps = [each for each in clauses if own_uses(each.value, head)]
    if not steps:
        if len(clauses) > 1:
            return _cases(clauses), None
        return Within(clauses[0].conditions, clauses[0].value, rule) if clauses[0].conditions else clauses[
            0
        ].value, None
    for place, variable in enumerate(head.variables):
        general = [each for each in steps if not list(_fixed(each, variable))]
        shifts = shifts_of([here, *(each for step in general for each in own_uses(step.value, head))], place)
        firsts = sorted({value for each in clauses for value in _fixed(each, variable)})
        if shifts and firsts and min(shifts[1:], default=1) > 0:
            break
    else:
        raise InputError(
            f"the definition of {head.pattern.name} is circular without first values, "
            f"such as {head.pattern.name}_0 = 1"
        )
    if any(after - before > 1 for before, after in pairwise(firsts)):
        raise InputError(f"the first values of {head.pattern.name} must have consecutive indices")
    others = here.arguments[:place] + here.arguments[place + 1 :]
    is_linear = all(
        split_off(step.value, each) and each.arguments[:place] + each.arguments[place + 1 :] == others
        for step in general
        for each in own_uses(step.value, head)
    )
    n = Name(variable)
    ends = (
        [each for each in general[0].conditions if _is_upper_bound(each, variable)]
        if len(general) == 1
        else []
    )
    body = Within((Is(n, "index"), Compare(n, ">=", number(firsts[0])), *ends), _cases(clauses), rule)
    return body, Recurrence(place, firsts[0], firsts[-1] + 1, max(shifts), is_linear)


def _is_upper_bound(condition: Node, variable: str) -> bool:
    is_bound = isinstance(condition, Compare) and condition.relation in ("<", "<=", ">", ">=")
    return is_bound and LinearForm.excess(condition).slope(variable) < 0  # type: ignore[arg-type]


def _cases(clauses: Sequence[Clause]) -> Node:
    conditions = (Logic("and", each.conditions) if each.conditions else ALWAYS for each in clauses)
    return Cases(tuple(each.value for each in clauses), tuple(conditions))


def clash(one: Clause, other: Clause, earlier: Sequence[Clause]) -> bool:
    """Whether two equations may both apply, with neither more special than the other."""
    if one.value == other.value or _rank(one) != _rank(other):
        return False
    both = (*one.conditions, *other.conditions)
    halves = [_whole_part(each) for each in both if isinstance(each, Is)]
    if any(not (gap := a - b).terms and not gap.is_integral for a in halves for b in halves):
        return False
    names = sorted(Add(both).names)
    forms = [
        form
        for each in both
        if isinstance(each, Compare)
        for form in LinearForm.bounds(each, frozenset(names))
    ]
    rows = (form.row for form in forms if form.is_linear)
    return not Polyhedron().where(*rows).is_empty and not any(
        set(both) == set(each.conditions) and _rank(each) < _rank(one) for each in earlier
    )


def _whole_part(condition: Is) -> LinearForm:
    """The form that is an integer where the condition holds."""
    form = LinearForm.of(condition.subject) - (condition.word == "odd")
    return form * Fraction(1, 2) if condition.word in ("odd", "even") else form


def _rank(clause: Clause) -> tuple[int, bool]:
    """Single values go before formulas, and a formula without conditions goes last."""
    return -sum(
        isinstance(x, Compare) and x.relation == "=" for x in clause.conditions
    ), not clause.conditions
