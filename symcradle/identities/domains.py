"""What the indices of a formula must obey for its letters, factorials and series to have values."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from symcradle.language.glossary import Glossary
from symcradle.language.integers import endings
from symcradle.language.linear_forms import LinearForm
from symcradle.language.tree import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    Binder,
    Call,
    Cases,
    Compare,
    Derivative,
    Name,
    Node,
    Pow,
    Reference,
    Series,
    SumOrProduct,
    Within,
    is_basic,
    number,
    substituted,
)


@dataclass(frozen=True)
class Need:
    condition: Compare
    place: Literal["plain", "sum", "case"] = "plain"
    is_factorial: bool = False
    may_drop_out: bool = False  # it comes from a term whose coefficient may vanish where it fails


def needs(node: Node, glossary: Glossary, integers: frozenset[str]) -> Iterator[Need]:
    match node:
        case SumOrProduct():
            k = node.variable.name
            for need in needs(node.term, glossary, integers | {k}):
                end = node.first if LinearForm.excess(need.condition).slope(k) > 0 else node.last
                place = "sum" if need.place == "plain" and k in need.condition.names else need.place
                if not need.is_factorial and not (k in need.condition.names and INFINITY in end.walk()):
                    yield replace(need, condition=_at(need.condition, {k: end}), place=place)
            node = node.first + node.last
        case Binder():
            inner = needs(node.term, glossary, integers)
            yield from (need for need in inner if node.variable.name not in need.condition.names)
            if isinstance(node, Derivative):
                bounds = _positive_bases(node.term, integers)
                yield from (Need(_at(each, {node.variable.name: node.point})) for each in bounds)
            node = Add(node.parts[1:-1])
        case Cases():  # only the letters of a family give an index its range from inside a case
            inner = (need for part in node.parts for need in needs(part, glossary, integers))
            yield from (
                replace(need, place="case") for need in inner if not (need.is_factorial or need.may_drop_out)
            )
            return
        case Reference():
            definition = glossary[node.key]
            values = definition.head.bind(node)
            if glossary.is_own(node.key) and not definition.recurrence:
                yield from needs(substituted(definition.body, values), glossary, integers)
            elif isinstance(definition.body, Within):
                for each in _bounds(definition.body):
                    yield Need(_at(each, values), may_drop_out=glossary.is_own(node.key))
        case Within():
            yield from (Need(each, may_drop_out=True) for each in _bounds(node))
        case Series(last=None) if len(ends := endings(node, integers)) == 1:
            yield Need(Compare(ends[0].node, ">=", ZERO), may_drop_out=True)
        case Call(function="factorial" | "qfactorial", arguments=(argument, *_)):
            yield Need(Compare(argument, ">=", ZERO), is_factorial=True)
        case Call(function="qrf", arguments=(x, q, length)) if x == q:
            yield Need(Compare(length, ">=", ZERO), is_factorial=True)
    if is_basic(node):  # a root among the parameters, as in a very-well-poised series
        roots = (each.base for each in node.find(Pow) if (LinearForm.of(each.exponent).value or 0) % 1)
        yield from (Need(Compare(each, ">", ZERO)) for each in roots if isinstance(each, Name))
    for part in node.parts:
        yield from needs(part, glossary, integers)


def _positive_bases(term: Node, integers: frozenset[str]) -> Iterator[Compare]:
    """A power with a real exponent has a derivative where its base is positive. So has (1 - x^2)^a."""
    for power in (each for each in term.find(Pow) if each.exponent.names - integers):
        if (base := LinearForm.of(power.base)).is_linear and base.terms:
            yield Compare(power.base, ">", ZERO)
        elif len(base.names) == 1 and base == LinearForm.of(ONE - Pow(x := Name(min(base.names)), number(2))):
            yield from (Compare(ONE + each, ">", ZERO) for each in (x, -x))


def _bounds(node: Within) -> list[Compare]:
    return [each for each in node.conditions if isinstance(each, Compare) and each.relation != "="]


def _at(condition: Compare, values: dict[str, Node]) -> Compare:
    return condition.map(lambda side: substituted(side, values))
