r"""Read what is written on a sum or product sign: k = 0, 0 \le i < j \le n, i + j = n, or k odd."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

from lark import Token

from symcradle.language.conditions import Reader, is_assignment, listed
from symcradle.language.linear_forms import LinearForm
from symcradle.language.source import Parsed, Refusal, head, inside, kind, parts
from symcradle.language.tree import (
    ALWAYS,
    ONE,
    OPEN,
    ZERO,
    Add,
    Bracket,
    Call,
    Cases,
    Compare,
    Dots,
    Is,
    Logic,
    Name,
    Node,
    SumOrProduct,
    whole_number,
)

_NO_RANGE = r"this needs its range, as in \sum_{k=0}^{n}"


@dataclass
class Binder:
    """The two ends of each index, the outermost first, and the conditions that pick terms between them."""

    operator: Literal["Sum", "Product"]
    ends: dict[Name, tuple[Node, Node]] = field(default_factory=dict)
    filters: list[Node] = field(default_factory=list)

    def around(self, term: Node) -> Node:
        if self.filters:
            test = self.filters[0] if len(self.filters) == 1 else Logic("and", tuple(self.filters))
            term = Cases((term, ZERO if self.operator == "Sum" else ONE), (test, ALWAYS), at=term.at)
        for variable, (first, last) in reversed(self.ends.items()):
            term = SumOrProduct(self.operator, variable, first, last, term, at=variable.at)
        return term


def written_term(big: SumOrProduct) -> Node:
    """The term that follows the sign, which may bind several indices and pick some of their values."""
    term = big.term
    while isinstance(term, SumOrProduct | Cases):
        term = term.term if isinstance(term, SumOrProduct) else term.values[0]
    return term


def binder_of(reader: Reader, sign: Parsed, bound: frozenset[str]) -> Binder:
    scripts = {kind(suffix): parts(suffix)[1:] for suffix in parts(sign)[1:]}
    below, above = scripts.pop("subscript", []), scripts.pop("superscript", [])
    if len(below) != 1 or len(above) > 1 or scripts:
        raise Refusal(sign, _NO_RANGE)
    binder, items = Binder("Sum" if head(sign) == "Sum" else "Product"), list(_items(below[0]))
    if any(_is_natural(reader, each) for each in items):
        raise Refusal(sign, r"the natural numbers may start at 0 or at 1; write k \ge 0 or k \ge 1")
    if above:
        _read_limits(binder, reader, items, above[0])
    elif all(kind(each) == "NAME" for each in items):
        binder.ends = {_name(reader, each): (OPEN, OPEN) for each in items}
    else:
        _read_conditions(binder, listed(reader, items), bound)
    is_endless = any(first == OPEN for first, _ in binder.ends.values())
    if not binder.ends or (is_endless and binder.operator == "Product"):
        raise Refusal(sign, _NO_RANGE)
    if any(not each.names & Add(tuple(binder.ends)).names for each in binder.filters):
        raise Refusal(sign, "a condition under this sign says nothing of its index")
    return binder


def _items(node: Parsed) -> Iterator[Parsed]:
    if kind(node) in ("group", "stack"):
        for each in parts(node)[1:]:
            yield from _items(each)
    else:
        yield node


def _is_natural(reader: Reader, item: Parsed) -> bool:
    words = [each for each in parts(item) if isinstance(each, Token) and each.type == "PROPERTY"]
    return any(
        reader.source.printed[each.start_pos : each.end_pos].rstrip("} ")[-1] in "Nℕ" for each in words
    )


def _name(reader: Reader, node: Parsed) -> Name:
    if not isinstance(name := reader.value(node), Name):
        raise Refusal(node, "a letter is needed here")
    return name


def _read_limits(binder: Binder, reader: Reader, items: list[Parsed], above: Parsed) -> None:
    """k = 0 or i, j = 0 below the sign, with any further conditions, and the last value above it."""
    count = next((place for place, each in enumerate(items) if kind(each) != "NAME"), len(items) - 1)
    if not is_assignment(items[count]):
        return
    (letter, _, start), end = parts(items[count]), inside(above)
    end = parts(end)[2] if is_assignment(end) and parts(end)[0] == letter else end
    first = reader.value(start)
    if reader.source.is_typeset and kind(end) == "bracket" and parts(end)[0] == "[" and inside(end) != end:
        last: Node = Call("floor", (reader.value(inside(end)),))  # only a floor makes sense here
    else:
        last = reader.value(end)
    binder.ends = {_name(reader, each): (first, last) for each in (*items[:count], letter)}
    binder.filters += listed(reader, items[count + 1 :])


def _read_conditions(binder: Binder, conditions: Sequence[Node], bound: frozenset[str]) -> None:
    """The indices are the letters of which the conditions speak, unless an earlier one used them."""
    if total := next((each for each in conditions if _parts_of(each, bound)), None):
        _read_composition(binder, total, [each for each in conditions if each is not total], bound)
        return
    used: set[str] = set()
    for each in conditions:
        subject = each.parts[0]
        if not isinstance(subject, Name) or (subject not in binder.ends and subject.name in used):
            binder.filters.append(each)
            continue
        if subject.name in bound:
            raise Refusal(
                each, f"it is unclear what this runs over, since an outer sign binds {subject.name}"
            )
        first, last = binder.ends.setdefault(subject, (OPEN, OPEN))
        later = Add(tuple(binder.ends)[tuple(binder.ends).index(subject) :]).names
        used |= each.names
        match each:
            case Compare(relation=">" | ">=") if first == OPEN and not each.right.names & later:
                binder.ends[subject] = each, last
            case Compare(relation="<" | "<=") if last == OPEN and not each.right.names & later:
                binder.ends[subject] = first, each
            case Compare(relation="=", right=Bracket(opener=r"\{", items=(start, *rest, Dots(), end))) if (
                first,
                last,
            ) == (OPEN, OPEN) and _are_consecutive(start, *rest):
                binder.ends[subject] = start, end
            case Compare(relation="="):
                raise Refusal(each, _NO_RANGE)
            case Is(word="integer"):
                pass
            case _:
                binder.filters.append(each)
    for inner, (first, last) in reversed(binder.ends.items()):  # in i < j <= n, i ends at n as well
        outer = first.right if isinstance(first, Compare) else None
        if isinstance(outer, Name) and outer != inner and binder.ends.get(outer, ())[1:] == (OPEN,):
            binder.ends[outer] = (
                binder.ends[outer][0],
                replace(last, left=outer) if isinstance(last, Compare) else last,
            )


def _are_consecutive(*values: Node) -> bool:
    return all(LinearForm.of(after - before).value == 1 for before, after in pairwise(values))


def _parts_of(condition: Node, bound: frozenset[str]) -> list[Name]:
    """The i and j of i + j = n or i + j <= n."""
    match condition:
        case Compare(left=Add(terms=terms), relation="=" | "<="):
            names = [each for each in terms if isinstance(each, Name)]
            is_apart = len(set(names)) == len(terms) and not condition.left.names & condition.right.names
            return [each for each in names if each.name not in bound] if is_apart else []
    return []


def _read_composition(binder: Binder, total: Node, others: list[Node], bound: frozenset[str]) -> None:
    """The parts are integers from 0 on. The last is what the others leave."""
    assert isinstance(total, Compare)
    names = _parts_of(total, bound)
    left = Add((total.right, *(-each for each in total.left.parts if each not in names)))
    for name in names:
        binder.ends[name] = left if name == names[-1] and total.relation == "=" else ZERO, left
        left = Add((*left.terms, -name))
    for each in others:
        if isinstance(each, Compare) and each.left in names and each.relation in (">", ">="):
            if whole_number(each.right) is None:
                raise Refusal(each, "the parts of a total may be bounded below only by a number from 0 on")
            if (each.relation, each.right) == (">=", ZERO):
                continue
        elif isinstance(each, Is) and each.word == "integer":
            if not any(isinstance(x, Compare) and x.left == each.subject for x in others):
                raise Refusal(each, "the parts of a total need a least value")
            continue
        binder.filters.append(each)
