"""The text that is being read, its parse tree, and the means to point at a place in it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from lark import Token, Tree

from symcradle.errors import InputError, shorten
from symcradle.language.tree import Node
from symcradle.language.typography import without_layout
from symcradle.runtime.limits import limit

Parsed = Tree | Token


@dataclass(frozen=True)
class Source:
    """A formula, or with ``is_value`` a parameter, in which every word is one symbol."""

    text: str
    is_value: bool = False
    is_typeset: bool = False  # it comes from a LaTeX file
    words: frozenset[str] = frozenset()  # names of several letters

    @cached_property
    def is_latex(self) -> bool:
        return self.is_typeset or "\\" in self.text or "$" in self.text

    @cached_property
    def printed(self) -> str:
        """The text with blanks for its layout."""
        return without_layout(self.text) if self.is_latex else self.text

    @cached_property
    def follows_latex(self) -> bool:
        """Whether a script of several characters would have been put in braces."""
        return self.is_latex or (not self.is_value and ("_{" in self.text or "^{" in self.text))


class Refusal(Exception):
    """Why the text cannot be read, and where. ``refusing`` words it as an ``InputError``."""

    def __init__(self, place: Parsed | Node | int, reason: str) -> None:
        super().__init__(reason)
        self.position = (
            place if isinstance(place, int) else place.at if isinstance(place, Node) else start(place)
        )
        self.reason = reason


class LocatedError(InputError):
    """An error that names its text already."""


@contextmanager
def refusing(text: str, subject: str = "") -> Iterator[None]:
    """Name the text, and the place in it, in any error."""
    subject = subject or (f"'{shorten(' '.join(text.split()))}'" if text else "the formula")
    try:
        yield
    except Refusal as refusal:
        place = f", {_place(text, refusal.position)}" if text else ""
        raise LocatedError(f"{subject}{place}: {refusal.reason}") from None
    except LocatedError:
        raise
    except InputError as error:
        raise LocatedError(f"{subject}: {error}") from None
    except RecursionError:
        raise LocatedError(f"{subject} is nested too deeply (nesting = {limit('nesting')})") from None


def _place(text: str, position: int) -> str:
    line, column = text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position)
    place = f"at line {line}, column {column}" if "\n" in text.strip() else f"at character {position + 1}"
    ahead = " ".join(text[position : position + 16].split())
    return f"{place} ('{shorten(ahead)}')" if len(text) > 40 and ahead else place


def kind(node: Parsed) -> str:
    """The terminal or the rule of formula.lark that made a node."""
    return node.type if isinstance(node, Token) else node.data


def first_token(node: Parsed) -> Token:
    while isinstance(node, Tree):
        node = node.children[0]
    return node


def start(node: Parsed) -> int:
    return first_token(node).start_pos or 0


def head(node: Parsed) -> Parsed:
    """A factor without its subscript, power and factorial sign."""
    return parts(node)[0] if kind(node) == "suffixed" else node


def parts(node: Parsed) -> list[Parsed]:
    return node.children if isinstance(node, Tree) else []


def inside(node: Parsed) -> Parsed:
    """What a pair of brackets or braces holds, if that is one thing; otherwise the node itself."""
    return parts(node)[1] if kind(node) in ("bracket", "group") and len(parts(node)) == 2 else node


def with_signed_bodies(items: Sequence[Parsed]) -> list[Parsed]:
    """The signs and terms of a sum, where a sign straight after a summation sign belongs to its term."""
    joined: list[Parsed] = []
    for item in items:
        before = _factors(joined[-2]) if len(joined) > 1 and kind(item) != "SIGN" else []
        if before and kind(head(before[-1])) == "BIG":
            joined[-2:] = [Tree("product", [*before, joined[-1], *_factors(item)])]
        else:
            joined.append(item)
    return joined


def _factors(term: Parsed) -> list[Parsed]:
    return parts(term) if kind(term) == "product" else [term]
