"""Read the condition of a case, and the range of an index."""

from collections.abc import Sequence
from typing import Any, Protocol

from sympy import And, Eq, Expr, Or, Piecewise, Product, Rel, S, Sum, Symbol

from symcradle.errors import InputError
from symcradle.language.functions import apply
from symcradle.language.letters import bound_letter
from symcradle.language.shielding import shielded
from symcradle.language.source import Node, Refusal, inside, kind, parts

Span = tuple[Symbol, Expr, Expr]
_RELATIONS = {"=": "==", "Eq": "==", "Ne": "!="}


class Reader(Protocol):
    def value(self, node: Node) -> Expr: ...

    def end(self, node: Node) -> Expr: ...


def condition(reader: Reader, node: Node) -> Any:
    """A SymPy truth value."""
    pieces = parts(node)
    match kind(node):
        case "OTHERWISE" | "TRUTH":
            return S.false if node == "False" else S.true
        case "bracket" | "group" if inside(node) is not node:
            return condition(reader, inside(node))
        case "either" | "both":
            return (Or if kind(node) == "either" else And)(*(condition(reader, each) for each in pieces))
        case "parity":
            subject, word = parity(node)
            return Eq(_checked(apply("Mod", [reader.value(subject), S(2)])), int(word == "odd"))
        case "relation":
            sides, signs = [reader.value(side) for side in pieces[::2]], map(str, pieces[1::2])
            return And(*map(_compare, sides, signs, sides[1:]))
        case "call" if pieces[0] in ("Eq", "Ne") and len(parts(pieces[1])) == 3:
            left, right = map(reader.value, parts(pieces[1])[1:])
            return _compare(left, str(pieces[0]), right)
    raise Refusal(node, "a condition such as i <= j or N odd is needed here")


def _compare(left: Expr, sign: str, right: Expr) -> Any:
    return Rel(shielded(_checked(left)), shielded(_checked(right)), _RELATIONS.get(sign, sign))


def _checked(side: Expr) -> Expr:
    """In a condition, SymPy would move the cases of a sum out of it, and their index with them."""
    if any(each.has(Piecewise) for each in side.atoms(Sum, Product)):
        raise InputError("a condition cannot hold a sum or product with cases in it")
    return side


def parity(node: Node) -> tuple[Node, str]:
    """The subject and the word of "N odd" or "odd N"."""
    subject, word = sorted(parts(node), key=lambda piece: kind(piece) == "PARITY")
    return subject, str(word)


def limits(reader: Reader, operator: Node) -> Span:
    """The range written on a sum or product sign."""
    scripts = {kind(suffix): parts(suffix)[1:] for suffix in parts(operator)[1:]}
    below, above = scripts.pop("subscript", []), scripts.pop("superscript", [])
    if below and not scripts and kind(relation := inside(below[0])) == "relation":
        if len(above) == 1 and is_assignment(relation):
            variable, _, first = parts(relation)
            return bound_letter(str(variable)), reader.end(first), reader.end(above[0])
        if not above and is_interval(relation):
            return bound_letter(str(parts(relation)[2])), *interval(reader, relation)
    raise Refusal(operator, r"this needs its range, as in \sum_{k=0}^{n}")


def is_assignment(node: Node) -> bool:
    """i = 0"""
    return kind(node) == "relation" and parts(node)[1:-1] == ["="] and kind(parts(node)[0]) == "NAME"


def is_interval(node: Node) -> bool:
    """0 <= i < N"""
    pieces = parts(node)
    rising = all(sign in ("<", "<=") for sign in pieces[1::2])
    return kind(node) == "relation" and len(pieces) == 5 and rising and kind(pieces[2]) == "NAME"


def is_bound(node: Node) -> bool:
    """n >= 1"""
    return (
        kind(node) == "relation" and parts(node)[1:-1] in ([">"], [">="]) and kind(parts(node)[0]) == "NAME"
    )


def interval(reader: Reader, node: Node) -> tuple[Expr, Expr]:
    first, lower, _, upper, last = parts(node)
    return reader.end(first) + int(lower == "<"), reader.end(last) - int(upper == "<")


def enumeration(reader: Reader, items: Sequence[Node]) -> tuple[Expr, Expr]:
    """The ends of 0, 1, ..., N - 1, N. The last is infinite in 0, 1, 2, ..."""
    dots = [place for place, item in enumerate(items) if kind(item) == "DOTS"]
    if len(dots) != 1:
        raise Refusal(items[0], "a range is written i = 0, ..., N")
    runs = [[reader.end(item) for item in run] for run in (items[: dots[0]], items[dots[0] + 1 :])]
    if any(after - before != 1 for run in runs for before, after in zip(run, run[1:], strict=False)):
        raise Refusal(items[0], "a range must go up in steps of 1")
    return runs[0][0], runs[1][-1] if runs[1] else S.Infinity
