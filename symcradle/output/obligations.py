"""The checker's definitions and obligations as mathematics, in the letters that the written proofs use.

Only the checker's own table is read here, never the text of a certificate.
"""

import ast
from typing import Any

from sympy import (
    Abs,
    Add,
    And,
    Basic,
    Eq,
    Min,
    Mod,
    Mul,
    Or,
    Piecewise,
    Rel,
    S,
    Symbol,
    binomial,
    cos,
    pi,
    sin,
    sqrt,
)

from symcradle import symbols
from symcradle.checker.format1.claims import parse
from symcradle.notation import Quantity
from symcradle.numbers.special import Pochhammer, TerminatingSeries
from symcradle.numbers.text import plain
from symcradle.output.document import Equation, Line, Markup, separated
from symcradle.output.latex.printer import RELATIONS, Printer

_GREEK = "phi psi beta zeta Pi Delta Theta Omega xi eta sigma Lambda epsilon"
_LETTERS = {name: f"\\{name}" for name in _GREEK.split()} | {
    "eigenvalue": "lambda",
    "frequency": "omega",
    "weight": "w",
    "weight_even": r"W^{\mathrm{even}}",
    "weight_odd": r"W^{\mathrm{odd}}",
    "mass": "m",
    "spring": "K",
    "gamma_ratio": r"\Gamma",
    "revival_first": r"p^{\mathrm{first}}",
    "revival_last": r"p^{\mathrm{last}}",
    "revival_momentum": r"P^{\mathrm{last}}",
}
_FUNCTIONS = {
    "rf": Pochhammer,
    "series": TerminatingSeries,
    "min": Min,
    "abs": Abs,
    "sqrt": sqrt,
    "cos": cos,
    "sin": sin,
    "binomial": binomial,
}
_RELATIONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


def value(node: Any) -> Any:
    """A formula, or its syntax tree, in SymPy."""
    match node:
        case str():
            return value(parse(node))
        case ast.Constant(number):
            return S(number)
        case ast.Name("e"):
            return Symbol("chi")
        case ast.Compare(ast.Name("e"), [ast.Eq()], [ast.Constant(number)]):
            return Eq(Mod(symbols.N, 2), 1 - S(number))
        case ast.Name(name):
            return pi if name == "pi" else getattr(symbols, name, Symbol(name))
        case ast.List(parts):
            return [value(part) for part in parts]
        case ast.BinOp(left, ast.Add() | ast.Sub() as op, right):
            return Add(value(left), Mul(*_factors(right), 1 if isinstance(op, ast.Add) else -1))
        case ast.BinOp(left, ast.Pow(), right):
            return value(left) ** value(right)
        case ast.IfExp():
            branches = []
            while isinstance(node, ast.IfExp):
                branches.append((value(node.body), value(node.test)))
                node = node.orelse
            return Piecewise(*branches, (value(node), True))
        case ast.BoolOp(op, parts):
            return (And if isinstance(op, ast.And) else Or)(*map(value, parts))
        case ast.Compare():
            return And(*_relations(node))
        case ast.Call(ast.Name(name), arguments, keywords):
            return _call(name, [value(x) for x in arguments], {x.arg: value(x.value) for x in keywords})
    return Mul(*_factors(node))


def _factors(node: Any) -> list[Basic]:
    """All factors at once, since SymPy would multiply a number into a lone sum."""
    match node:
        case ast.UnaryOp(ast.USub(), operand):
            return [S.NegativeOne, *_factors(operand)]
        case ast.BinOp(left, ast.Mult(), right):
            return _factors(left) + _factors(right)
        case ast.BinOp(left, ast.Div(), right):
            return _factors(left) + [1 / factor for factor in _factors(right)]
    return [value(node)]


def _relations(node: ast.Compare) -> list[Rel]:
    sides = [value(side) for side in (node.left, *node.comparators)]
    triples = zip(sides, node.ops, sides[1:], strict=False)
    return [Rel(left, right, _RELATIONS[type(op)], evaluate=False) for left, op, right in triples]


def _call(name: str, arguments: list[Any], changes: dict[Any, Any]) -> Basic:
    if name in _FUNCTIONS:
        return _FUNCTIONS[name](*arguments)
    if name == "term":
        return Quantity(f"[{Printer().tex(arguments[0])}]", arguments[1])
    if name == "last":
        return _named(r"\mathrm{last}", *arguments)
    if name == "polynomial":
        return Quantity("P", *arguments, changes.get("x", symbols.x) ** 2)
    changed = [_change(value(key), new) for key, new in changes.items()]
    if name.endswith("mass") and arguments == [0]:  # the closed form at 0, as against the parameter m0
        arguments = [_change(symbols.i, S.Zero)]
    if name in ("wall", "kappa"):
        return _named(r"K_{\mathrm{wall}}" if name == "wall" else r"\kappa", *changed)
    base = name.removeprefix("free_")
    letter = _LETTERS.get(base, base)
    if base != name:
        letter = r"\bar " + (r"\omega" if letter == "omega" else letter)
    return Quantity(letter, *arguments, *changed)


def _change(symbol: Symbol, new: Basic) -> Basic:
    tex = Printer().tex
    return _named(tex(symbol) + (" = " if new.is_number else r" \to ") + tex(new))


class _Unindexed(Quantity):
    def _latex(self, printer: Any) -> str:
        return self.letter + (f"({', '.join(map(printer._print, self.arguments))})" if self.arguments else "")


def _named(letter: str, *arguments: Basic) -> Basic:
    return _Unindexed(letter, 0, *arguments)


def displays(claim: str, where: str) -> list[Equation]:
    """The equations of a claim, each with the range."""
    node = parse(claim)
    parts = node.values if isinstance(node, ast.BoolOp) else [node]
    relations = (each for part in parts if isinstance(part, ast.Compare) for each in _relations(part))
    return [Equation(each.lhs, each.rhs, sentence(where)) for each in relations]


def sentence(node: Any) -> Line:
    """A claim or a range in words and formulas."""
    match node:
        case str():
            return sentence(parse(node))
        case ast.BoolOp(op, parts):
            lines = [("(", *sentence(x), ")") if isinstance(x, ast.BoolOp) else sentence(x) for x in parts]
            return separated(lines, " and " if isinstance(op, ast.And) else " or ")
        case ast.Compare(ast.Name("e"), [ast.Eq()], [ast.Constant(number)]):
            return (symbols.N, " even" if number else " odd")
        case ast.Call(ast.Name("defined"), parts):
            return (
                *separated([(value(x),) for x in parts], ", "),
                " is defined" if len(parts) == 1 else " are defined",
            )
    first, *others = _relations(node)
    if not others:
        return (first,)
    tex = Printer().tex
    return (
        Markup(
            plain(first) + "".join(f" {each.rel_op} {plain(each.rhs)}" for each in others),
            tex(first) + "".join(f" {RELATIONS[each.rel_op]} {tex(each.rhs)}" for each in others),
        ),
    )
