"""Read a parameter or an entry of a list, in which every word is one symbol."""

import re

from sympy import Expr

from symcradle.errors import InputError, shorten
from symcradle.language.building import Builder
from symcradle.language.interpretation import Interpreter
from symcradle.language.parsing import parse
from symcradle.language.source import Refusal, Source, refusing
from symcradle.language.symbolic import Symbolic
from symcradle.language.tree import (
    INFINITY,
    Cases,
    Letter,
    Name,
    Node,
    Number,
    Series,
    SumOrProduct,
    is_calculus,
)


def read_value(text: str, name: str) -> Expr:
    """``name`` is for the error.

    >>> read_value("2pi", "time"), read_value("kappa + 0.5", "c")
    (2*pi, kappa + 1/2)
    """
    source = Source(text, is_value=True)
    with refusing(text, f"{name} = {shorten(text.strip())}"):
        if comma := re.fullmatch(r"\s*[-+−]?[0-9]+(,)[0-9]+\s*", text):
            raise Refusal(comma.start(1), "a decimal takes a point, as in 1.5, not a comma")
        parsed, *others = parse(source).children
        if others:
            raise Refusal(others[0], "one value is needed, not a list; a decimal takes a point")
        node = Interpreter()(_with_symbols(Builder(source).value(parsed)))
        if any(isinstance(each, SumOrProduct) for each in node.walk()):
            raise InputError(_TOO_MUCH)
        return Symbolic(is_value=True, length=len(text))(node)


_TOO_MUCH = "a value cannot hold a sum, a product sign or cases"


def _with_symbols(node: Node) -> Node:
    if is_calculus(node):
        raise Refusal(
            node, "it is not finite" if node == INFINITY else "a value cannot hold exp, log or calculus"
        )
    match node:
        case SumOrProduct() | Series() | Cases():
            raise InputError(_TOO_MUCH)
        case Name(name=name) if name == "~omega" or re.fullmatch(r"\w+", name):
            return Name(name.lstrip("~"), at=node.at)
        case Letter(indices=(Name() | Number() as index,), upper=()):
            label = index.name if isinstance(index, Name) else str(index.value)
            if f"{node.name}{label}".isalnum():
                return Name(f"{node.name}_{label}", at=node.at)
    if isinstance(node, Name | Letter):
        raise Refusal(node, "in a value, a letter has no accent, and its subscript is one number or one name")
    return node.map(_with_symbols)
