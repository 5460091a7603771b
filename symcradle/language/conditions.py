"""Build the condition of a case, and the list of conditions after a formula."""

import re
from collections.abc import Iterator, Sequence
from typing import Protocol, cast

from lark import Tree

from symcradle.language.source import Parsed, Refusal, Source, inside, kind, parts, start
from symcradle.language.tree import (
    ALWAYS,
    NEVER,
    ONE,
    ZERO,
    Bracket,
    Compare,
    Dots,
    Is,
    Logic,
    Name,
    Node,
    Relation,
    replaced,
)

_REVERSED: dict[Relation, Relation] = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_SIGNS: dict[str, Relation] = {"positive": ">", "nonnegative": ">=", "nonzero": "!="}
CLAUSES = ("relation", "property", "either", "both")
_EXAMPLES = "such as n = 0, ..., N or n >= 1 or N odd or x integer"


class Reader(Protocol):
    source: Source

    def value(self, node: Parsed) -> Node: ...


def condition(reader: Reader, node: Parsed) -> Node:
    pieces = parts(node)
    match kind(node):
        case "OTHERWISE" | "TRUTH":
            return NEVER if node == "False" else ALWAYS
        case "bracket" | "group" if inside(node) is not node:
            return condition(reader, inside(node))
        case "either" | "both":
            conditions = tuple(condition(reader, each) for each in pieces)
            return Logic("or" if kind(node) == "either" else "and", conditions, at=start(node))
        case "property":
            *said, words = sorted(pieces, key=lambda piece: kind(piece) == "PROPERTY")
            sides = [reader.value(side) for side in said[::2]]
            links = _chain(sides, said[1::2])
            return _all([*_properties(links[0].parts[0] if links else sides[0], str(words)), *links])
        case "relation" if pieces[1:-1] == ["in"] and parts(pieces[2])[::2] == ["["]:  # k in [n]
            letter, last = reader.value(pieces[0]), reader.value(inside(pieces[2]))
            return Compare(letter, "=", Bracket((ONE, Dots(), last), r"\{"), at=letter.at)
        case "relation":
            return _all(_chain([reader.value(side) for side in pieces[::2]], pieces[1::2]))
        case "call" if pieces[0] in ("Eq", "Ne") and len(parts(pieces[1])) == 3:
            left, right = map(reader.value, parts(pieces[1])[1:])
            return Compare(left, "=" if pieces[0] == "Eq" else "!=", right, at=left.at)
    raise Refusal(node, "a condition such as i <= j or N odd is needed here")


def _all(conditions: Sequence[Node]) -> Node:
    return conditions[0] if len(conditions) == 1 else Logic("and", tuple(conditions), at=conditions[0].at)


def _properties(subject: Node, words: str) -> Iterator[Node]:
    for word in words.split():
        if word in _SIGNS:
            yield Compare(subject, _SIGNS[word], ZERO, at=subject.at)
        else:
            yield Is(subject, word, at=subject.at)  # type: ignore[arg-type]


def _chain(sides: Sequence[Node], signs: Sequence[Parsed]) -> list[Node]:
    """The links of 0 <= k < n, each with its subject on the left: k >= 0 and k < n."""
    links: list[Node] = []
    for place, (left, sign, right) in enumerate(zip(sides, signs, sides[1:], strict=False)):
        if sign == "in" and isinstance(right, Bracket) and right.opener in "([" and len(right.items) == 2:
            (low, high), is_open = right.items, right.opener == "("
            links.append(Compare(left, ">" if is_open else ">=", low, at=left.at))
            links.append(Compare(left, "<" if is_open else "<=", high, at=left.at))
            continue
        is_set = isinstance(right, Bracket) and right.opener == r"\{"
        if sign not in _REVERSED and not (sign == "in" and is_set):
            raise Refusal(sign, f"a condition {_EXAMPLES} is needed here")
        relation = cast(Relation, "=" if sign == "in" else str(sign))
        if isinstance(right, Name) and (place < len(signs) - 1 or not left.names):
            links.append(Compare(right, _REVERSED[relation], left, at=left.at))
        else:
            links.append(Compare(left, relation, right, at=left.at))
    return links


def is_assignment(node: Parsed) -> bool:
    return kind(node) == "relation" and parts(node)[1:-1] == ["="] and kind(parts(node)[0]) == "NAME"


def listed(reader: Reader, nodes: Sequence[Parsed]) -> tuple[Node, ...]:
    """Conditions with commas between them, which also stand in m, n = 0, ..., N and in 0 <= m, n <= N.

    The values of a list come as one ``Bracket``.
    """
    items = _with_properties_last([each for node in nodes for each in _unwrapped(node)], reader.source)
    found: list[Node] = []
    while items:
        letters, items = _leading(items)
        if not items or kind(items[0]) not in CLAUSES or any(kind(each) != "NAME" for each in letters):
            raise Refusal([*letters, *items][0], f"only conditions {_EXAMPLES} can follow a formula")
        clause, (values, items) = items[0], _leading(items[1:])
        if items and _is_shared_interval(clause, values, items[0], reader.source):
            (low, below, first), (last, above, high) = parts(clause), parts(items.pop(0))
            for letter in (first, *values, last):
                found += _chain([reader.value(each) for each in (low, letter, high)], (below, above))
            continue
        # The letters before the next clause belong to it, but not the N of 0, ..., N or of N - 1, N.
        while items and values and _opens_next(values):
            items.insert(0, values.pop())
        whole = condition(reader, clause)
        if values:
            if not (isinstance(whole, Compare) and is_assignment(clause)):
                raise Refusal(values[0], f"only conditions {_EXAMPLES} can follow a formula")
            entries = (
                whole.right if whole.left == reader.value(parts(clause)[0]) else whole.left,
                *map(reader.value, values),
            )
            whole = Compare(
                reader.value(parts(clause)[0]), "=", Bracket(entries, r"\{", at=whole.at), at=whole.at
            )
        links = whole.conditions if isinstance(whole, Logic) and whole.operator == "and" else (whole,)
        subject = links[0].parts[0]
        if letters and not (isinstance(subject, Name) and all(link.parts[0] == subject for link in links)):
            raise Refusal(letters[0], f"it is unclear what is said of {letters[0]}")
        for other in map(reader.value, letters):
            found += (replaced(link, {subject: other}) for link in links)
        found += links
    return tuple(found)


def _with_properties_last(items: list[Parsed], source: Source) -> list[Parsed]:
    """ "integers m, n >= 0" as "m, n >= 0 integers". The singular is about one letter."""
    for place, item in enumerate(items):
        word, *said = parts(item) if kind(item) == "property" else [item]
        if (
            kind(word) == "PROPERTY"
            and list(map(kind, said)) == ["NAME"]
            and not re.search(r"integer\W", source.text[start(word) : start(said[0])])
        ):
            letters, rest = _leading(items[place + 1 :])
            is_shared = rest and kind(rest[0]) == "relation" and kind(parts(rest[0])[0]) == "NAME"
            is_shared = is_shared and "=" not in parts(rest[0])  # in "odd N, i = 0, ..., j" only N is odd
            if last := parts(rest[0]) if is_shared else letters[-1:]:
                items[place : place + len(letters) + 1 + bool(is_shared)] = [
                    *said,
                    *letters[: len(letters) - (not is_shared)],
                    Tree("property", [*last, word]),
                ]
    return items


def _unwrapped(node: Parsed) -> Sequence[Parsed]:
    """The items of (i = 0, ..., N) or (N odd)."""
    is_clause = kind(node) == "bracket" and any(kind(each) in CLAUSES for each in parts(node))
    return [each for each in parts(node)[1:] if kind(each) != "SEMICOLON"] if is_clause else [node]


def _leading(items: list[Parsed]) -> tuple[list[Parsed], list[Parsed]]:
    """The items before the first that is a clause, and the rest."""
    count = next((place for place, item in enumerate(items) if kind(item) in CLAUSES), len(items))
    return items[:count], items[count:]


def _opens_next(values: Sequence[Parsed]) -> bool:
    *before, last = values
    if kind(last) != "NAME" or (before and kind(before[-1]) == "DOTS"):
        return False
    return not before or last not in parts(before[-1])


def _is_shared_interval(first: Parsed, between: Sequence[Parsed], second: Parsed, source: Source) -> bool:
    """0 <= m, n <= N puts both letters in the range, if only a comma is between them."""
    pieces = [*parts(first), *between, *parts(second)]
    if {kind(first), kind(second)} != {"relation"} or len(pieces) != 6 + len(between):
        return False
    low, below, *letters, above, _ = pieces
    typed = source.text[start(letters[0]) : start(letters[-1])]
    return (
        {below, above} <= {"<", "<="}
        and kind(low) != "NAME"
        and {kind(each) for each in letters} == {"NAME"}
        and len(set(letters)) == len(letters)
        and bool(re.fullmatch(r"(?:\\?\w+\s*,\s*)+", typed))
    )
