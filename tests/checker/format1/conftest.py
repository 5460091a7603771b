"""The saved certificates, and a plain evaluator that shares no arithmetic with the checker."""

import ast
import copy
import json
from fractions import Fraction
from functools import cache
from math import factorial, prod
from pathlib import Path
from typing import NamedTuple

import pytest
import sympy

from symcradle.checker.format1.theorems import DEFINED

PROOFS = Path(__file__).parent / "saved"


@cache
def _saved():
    return {path.stem: json.loads(path.read_text()) for path in PROOFS.glob("*.json")}


@pytest.fixture
def saved():
    """The certificates of a released `prove --out`, free to be altered."""
    return copy.deepcopy(_saved())


@pytest.fixture(scope="session")
def saved_forms():
    return {head: texts for each in _saved().values() for head, texts in each["forms"].items()}


class Series(NamedTuple):
    upper: list
    lower: list
    last: Fraction

    def term(self, k):
        return prod(rf(x, k) for x in self.upper) / prod(rf(x, k) for x in self.lower) / factorial(int(k))


def rf(x, k):
    if k < 0 or k != int(k):
        raise ArithmeticError
    return prod((x + t for t in range(int(k))), start=Fraction(1))


def _exactly(function):
    def value(x):
        if function is sympy.sqrt and x <= 0:
            raise ArithmeticError
        return function(sympy.S(x))

    return value


_FUNCTIONS = {"rf": rf, "min": min, "abs": abs, "defined": lambda *_: True}
_FUNCTIONS |= {function.__name__: _exactly(function) for function in (sympy.sqrt, sympy.cos, sympy.sin)}
_OPERATORS = {
    ast.Add: lambda x, y: x + y,
    ast.Sub: lambda x, y: x - y,
    ast.Mult: lambda x, y: x * y,
    ast.Div: lambda x, y: x / y,
    ast.Mod: lambda x, y: x % y,
    ast.Pow: lambda x, y: x ** int(y),
}
_SIGNS = {ast.Eq: "0", ast.NotEq: "+-", ast.Lt: "-", ast.LtE: "-0", ast.Gt: "+", ast.GtE: "+0"}


def _sign(x):
    if isinstance(x, sympy.Basic):
        x = sympy.expand(x)  # the tests choose angles whose cosines are square roots
    return "0" if x == 0 else "+" if x > 0 else "-"


@cache
def _tree(text):
    return ast.parse(text, mode="eval").body


class Evaluator:
    """Formulas at one point, by multiplying and adding. What is undefined raises ArithmeticError."""

    def __init__(self, forms):
        bodies = {head: {"odd": text, "even": text} for head, text in DEFINED.items()} | forms
        self.library = {_tree(head).func.id: (_tree(head).args, texts) for head, texts in bodies.items()}

    def __call__(self, text, **point):
        return self.value(_tree(text), self.sized({name: Fraction(x) for name, x in point.items()}))

    def sized(self, point):
        N = point["N"]
        return point | {"j": Fraction(N // 2), "h": N - N // 2, "e": 1 - N % 2, "pi": sympy.pi}

    def value(self, node, point):
        found = self.unsummed(node, point)
        if not isinstance(found, Series):
            return found
        if found.last < 0:
            raise ArithmeticError
        return sum(found.term(k) for k in range(int(found.last) + 1))

    def unsummed(self, node, point):
        def at(part):
            return self.value(part, point)

        match node:
            case ast.Constant(number):
                return Fraction(number)
            case ast.Name(name):
                return point[name]
            case ast.List(parts):
                return list(map(at, parts))
            case ast.UnaryOp(_, x):
                return -at(x)
            case ast.BinOp(x, op, y):
                return _OPERATORS[type(op)](at(x), at(y))
            case ast.IfExp(test, x, y):
                return at(x if at(test) else y)
            case ast.BoolOp(op, parts):
                return (all if isinstance(op, ast.And) else any)(map(at, parts))
            case ast.Compare(left, ops, rights):
                pairs = zip((left, *rights), ops, rights, strict=False)
                return all(_sign(at(x) - at(y)) in _SIGNS[type(op)] for x, op, y in pairs)
            case ast.Call(ast.Name("series"), parts):
                return Series(*map(at, parts))
            case ast.Call(ast.Name("term"), [series, k]):
                return self.unsummed(series, point).term(at(k))
            case ast.Call(ast.Name("last"), [series]):
                return self.unsummed(series, point).last
            case ast.Call(ast.Name("arbitrary"), [ast.Name(letter), index]):
                return Fraction(pow(ord(letter), int(at(index)) + 9, 1009), 7)
            case ast.Call(ast.Name(name), parts, _) if name in _FUNCTIONS:
                return _FUNCTIONS[name](*map(at, parts))
        names, texts = self.library[node.func.id]
        inner = point | {each.arg: at(each.value) for each in node.keywords}
        inner = self.sized(inner) | {name.id: at(x) for name, x in zip(names, node.args, strict=True)}
        return self.unsummed(_tree(texts["even" if inner["e"] else "odd"]), inner)


@pytest.fixture(scope="session")
def evaluate(saved_forms):
    return Evaluator(saved_forms)
