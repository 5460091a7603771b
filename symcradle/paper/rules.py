"""Rewriting rules: equations in the paper's letters, each used to put its right side in place of its left."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property, lru_cache

from symcradle.language.tree import Call, Name, Node, Reference, SumOrProduct, Within, substituted
from symcradle.paper.reading import WORD, Part, is_word, parts_of
from symcradle.paper.source import Printed, everything, tables

_VARIABLES = frozenset(("n", "i", "k", "s", "ell", "t", "x"))  # on a left side, these stand for anything


class NoRoute(Exception):
    """Why a formula cannot be put to ``check``, in words that may hold ``$`` formulas."""


@dataclass(frozen=True)
class Rule:
    printed: Printed
    assumes: tuple[str, ...] = ()  # the textbook facts on which it rests
    theorems: tuple[str, ...] = ()  # those of ``prove`` on which it does
    is_proved: bool = False  # by the checker, with each use
    premises: tuple[str, ...] = ()  # other formulas that are proved with each use, and from which it follows
    proviso: str = ""  # what it assumes, in words
    settings: tuple[str, ...] = ()  # those in which it holds, if not in all
    beside: tuple[str, ...] = ()  # it is used only on a formula with all these ``marks``
    unless: tuple[str, ...] = ()  # and with none of these
    spares: tuple[str, ...] = ()  # instances of its left side that are left as they are

    def applied(self, node: Node, setting: str, parity: str | None) -> Node:
        """The tree with this rule used wherever it fits."""
        if setting not in (self.settings or [setting]) or self.printed.parity not in (None, parity):
            return node
        present = marks(node) if self.beside or self.unless else set()
        is_wanted = present.issuperset(self.beside) and present.isdisjoint(self.unless)
        return self._rewritten(node, frozenset()) if is_wanted else node

    @cached_property
    def _part(self) -> Part:
        (part,) = parts_of(self.printed)
        return part

    def _rewritten(self, node: Node, bound: frozenset[str]) -> Node:
        left, right = self._part.sides
        if not _kinds(left) - {Name} <= _kinds(node):
            return node
        inner = bound | node.variable.names if isinstance(node, SumOrProduct) else bound
        node = node.map(lambda part: self._rewritten(part, inner))
        if is_word(left):
            return _respelled(node, left.parts, right.parts) if is_word(node) else node
        values = _match(left, node)
        if values is None or any(_match(_pattern(each), node) is not None for each in self.spares):
            return node
        if bound & (right.names - set(values)):
            raise NoRoute("a sum in it runs over a letter that has a fixed meaning")
        return substituted(_guarded(self._part), values)


@cache
def rules() -> tuple[Rule, ...]:
    """In the order in which they are applied."""
    own = {each.name for each in fields(Rule)}
    found = []
    for name, table in tables("rules.toml").items():
        given = {key: table.pop(key) for key in own & set(table)}
        if number := table.pop("equation", None):
            table["formula"] = everything()[number].formula
        found.append(Rule(Printed(name, **table), **given))
    return tuple(found)


@lru_cache(maxsize=20_000)
def _kinds(node: Node) -> frozenset[object]:
    """The letters with indices in a tree, and the types of its other nodes."""
    return frozenset([node.key if isinstance(node, Reference) else type(node)]).union(
        *map(_kinds, node.parts)
    )


def marks(node: Node) -> set[str]:
    """The letters of a tree, "sum" if it has one, and "U at N" if an index of a U holds N."""
    found = {each.operator.lower() for each in node.find(SumOrProduct)} | node.names
    for each in node.find(Reference):
        letter = each.key.removesuffix("()")
        found |= {letter, f"{letter} at N"} if "N" in each.names else {letter}
    return found


def _respelled(word: Node, old: tuple[Node, ...], new: tuple[Node, ...]) -> Node:
    waiting, done = word.parts, list[Node]()
    while waiting:
        is_found = waiting[: len(old)] == old
        done += new if is_found else waiting[:1]
        waiting = waiting[len(old) if is_found else 1 :]
    return Call(WORD, tuple(done))


def _guarded(part: Part) -> Node:
    """The right side of a rule, with no value outside the range of the rule."""
    right = part.sides[1]
    return Within(part.conditions, right, "a rule is used outside its range") if part.conditions else right


@cache
def _pattern(text: str) -> Node:
    return parts_of(Printed("", f"{text} = 0"))[0].sides[0]


def _match(pattern: Node, node: Node) -> Mapping[str, Node] | None:
    """The values for which a left side is this node. No variable stands twice in a left side."""
    if isinstance(pattern, Name) and pattern.name in _VARIABLES:
        return {pattern.name: node}
    if type(pattern) is not type(node) or not pattern.is_like(node):
        return None
    values: dict[str, Node] = {}
    for ours, theirs in zip(pattern.parts, node.parts, strict=True):
        if (found := _match(ours, theirs)) is None:
            return None
        values |= found
    return values
