"""The text that is being read, and the means to point at a place in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lark import Token, Tree

Node = Tree | Token


@dataclass(frozen=True)
class Source:
    """A formula, or with ``is_value`` a parameter, in which every word is one symbol."""

    text: str
    is_value: bool = False

    @cached_property
    def is_latex(self) -> bool:
        return "\\" in self.text or "$" in self.text


class Refusal(Exception):
    """Why the text cannot be read, and where. ``reading`` words it as an ``InputError``."""

    def __init__(self, place: Node | int, reason: str) -> None:
        super().__init__(reason)
        self.position = place if isinstance(place, int) else start(place)
        self.reason = reason


def kind(node: Node) -> str:
    """The terminal or the rule of formula.lark that made a node."""
    return node.type if isinstance(node, Token) else node.data


def first_token(node: Node) -> Token:
    while isinstance(node, Tree):
        node = node.children[0]
    return node


def start(node: Node) -> int:
    return first_token(node).start_pos or 0


def head(node: Node) -> Node:
    """A factor without its subscript, power and factorial sign."""
    return parts(node)[0] if kind(node) == "suffixed" else node


def parts(node: Node) -> list[Node]:
    return node.children if isinstance(node, Tree) else []


def inside(node: Node) -> Node:
    """What a pair of brackets or braces holds, if that is one thing; otherwise the node itself."""
    return parts(node)[1] if kind(node) in ("bracket", "group") and len(parts(node)) == 2 else node


def with_signed_bodies(items: Sequence[Node]) -> list[Node]:
    """The signs and terms of a sum, where a sign straight after a summation sign belongs to its term."""
    joined: list[Node] = []
    for item in items:
        before = _factors(joined[-2]) if len(joined) > 1 and kind(item) != "SIGN" else []
        if before and kind(head(before[-1])) == "BIG":
            joined[-2:] = [Tree("product", [*before, joined[-1], *_factors(item)])]
        else:
            joined.append(item)
    return joined


def _factors(term: Node) -> list[Node]:
    return parts(term) if kind(term) == "product" else [term]
