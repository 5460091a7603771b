"""What a caller gives in SymPy, alone or beside text, as statements."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from sympy import (
    Basic,
    Dummy,
    Eq,
    Expr,
    Float,
    Integral,
    Limit,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    Tuple,
    ordered,
    preorder_traversal,
)
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean, BooleanFunction

from symcradle.errors import InputError, shorten
from symcradle.language.from_sympy import tree_of
from symcradle.language.reading import read_expression
from symcradle.language.source import Source
from symcradle.language.symbolic import spelled
from symcradle.language.tree import (
    ONE,
    ZERO,
    Call,
    Compare,
    Is,
    Logic,
    Name,
    Node,
    Statement,
    conjuncts,
    number,
)
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import plain
from symcradle.qseries import qrf
from symcradle.values import exact

Said: TypeAlias = str | Basic | Iterable[str | Basic] | Mapping[Expr, object] | None
Convert = Callable[[Expr], Node]
_INFINITE = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)
_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


def side(given: object) -> str | Expr:
    """One side of an equation, as text or as an exact formula."""
    if isinstance(given, str):
        return given
    return _sound(given) if isinstance(given, Expr) else exact(given, "a side")


def equations(let: Said) -> list[str | Eq]:
    """The option ``let``: texts, SymPy equations, or a dict from left sides to right sides."""
    if isinstance(let, Mapping) and all(isinstance(each, Expr) for each in let):
        let = [Eq(left, exact(right, f"the value of {left}"), evaluate=False) for left, right in let.items()]
    return _listed(let, "let", Eq, "a SymPy Eq")


def conditions(assume: Said) -> list[str | Boolean]:
    """The option ``assume``. What SymPy has found true, as N >= 1 for a positive N, needs no saying."""
    given = [assume] if isinstance(assume, str | Basic | bool) else assume
    if isinstance(given, Iterable):
        given = [each for each in given if each is not True and each is not S.true]
        if any(each is False or each is S.false for each in given):
            raise InputError(
                "an assumption has been evaluated to False already; write Eq(n, 1) for n == 1, "
                "and use a symbol whose own assumptions allow it"
            )
    return _listed(given, "assume", Boolean, "a SymPy relation")


def _listed(given: object, name: str, kind: type[Basic], described: str) -> list[str | Basic]:
    is_one = isinstance(given, str | Basic | Mapping) or not isinstance(given, Iterable)
    items = [] if given is None else [given] if is_one else list(given)  # type: ignore[call-overload]
    for each in items:
        if not isinstance(each, str | kind) or isinstance(each, Symbol):
            raise InputError(
                f"{name} = {shorten(repr(each))} must be a string or {described}, or a list of them"
            )
    return [each if isinstance(each, str) else _sound(each) for each in items]


def _sound(formula: Basic) -> Basic:
    """Refuse what would be mistaken for a real number: an operator, an entry x[k], a truth value."""
    floats, ends = set(), set()
    for node in (walk := preorder_traversal(formula)):
        if node.is_symbol and (
            not (isinstance(node, Symbol) and node.is_commutative) or node.is_real is False
        ):
            raise InputError(f"{shorten(str(node))} must be a plain symbol that stands for a real number")
        if node.is_Atom:
            if isinstance(node, Float):
                floats.add(node)
            elif node.is_infinite and node not in ends or node is S.NaN:
                raise InputError("a formula must be finite, save for the end of a range or a limit's point")
            walk.skip()
        elif isinstance(node, TerminatingSeries):
            ends.add(node.last)
        elif isinstance(node, Sum | Product | Integral):
            ends |= {end for limit in node.limits for end in limit[1:]}
        elif isinstance(node, Limit | qrf):
            ends.add(node.args[2])
        elif isinstance(node, Piecewise | BooleanFunction):
            parts = [each.cond for each in node.args] if isinstance(node, Piecewise) else node.args
            if any(isinstance(each, Symbol) for each in parts):
                raise InputError("the condition of a case must be a comparison, not a symbol")
    return formula.xreplace({each: exact(each, "a number") for each in floats})


def statement_of(sides: Sequence[str | Expr], source: Callable[[str], Source], convert: Convert) -> Statement:
    """The sides as one statement. Its text has dots for a side in SymPy, so that an error can point at it."""
    texts = [each if isinstance(each, str) else "..." for each in sides]
    if not any(isinstance(each, str) for each in sides):
        return Statement(tuple(map(convert, sides)))
    trees: list[Node] = []
    said: list[Node] = []
    for place, each in enumerate(sides):
        read = read_expression(source(each)) if isinstance(each, str) else Statement((convert(each),))
        start = sum(len(text) + len(" = ") for text in texts[:place])
        trees += (_moved(tree, start) for tree in read.sides)
        said += (_moved(tree, start) for tree in read.conditions)
    return Statement(tuple(trees), tuple(said), " = ".join(texts))


def _moved(node: Node, by: int) -> Node:
    return replace(node.map(lambda part: _moved(part, by)), at=node.at + by) if by else node


def definition_of(equation: str | Eq, convert: Convert = tree_of) -> str | Statement:
    if isinstance(equation, str):
        return equation
    left, right = _solved(equation)
    return Statement((tree_of(left), convert(right)), text=f"{plain(left)} = {plain(right)}")


def _solved(equation: Eq) -> tuple[Expr, Expr]:
    """A recurrence such as f(n + 1) - 2 f(n) = 1, with its latest value alone on the left."""
    values = equation.atoms(AppliedUndef)
    if isinstance(equation.lhs, AppliedUndef | Symbol) or len({each.func for each in values}) != 1:
        return equation.args
    latest = max(ordered(values), key=lambda each: sum(x.as_coeff_Add()[0] for x in each.args))
    unknown = Dummy()
    gap = (equation.lhs - equation.rhs).xreplace({latest: unknown})
    slope = gap.diff(unknown)
    return equation.args if slope == 0 or slope.has(unknown) else (latest, -gap.subs(unknown, 0) / slope)


def assumption_of(condition: str | Boolean) -> str | Statement:
    if isinstance(condition, str):
        return condition
    parts = tuple(map(_as_said, conjuncts(tree_of(condition))))
    return Statement((), parts, ", ".join(map(_text, parts)))


def _as_said(condition: Node) -> Node:
    """A condition as the grammar gives it: with its letter on the left, and a parity in words."""
    match condition:
        case Compare(
            left=Call(function="Mod", arguments=(subject, modulus)), relation="=" | "!=" as relation
        ):
            if modulus == number(2) and condition.right in (ZERO, ONE):
                return Is(subject, "odd" if (condition.right == ONE) == (relation == "=") else "even")
        case Compare(right=Name()) if not condition.left.names:
            return Compare(condition.right, _REVERSED[condition.relation], condition.left)  # type: ignore[arg-type]
    return condition


def _text(condition: Node) -> str:
    match condition:
        case Is():
            return f"{spelled(condition.subject)} {condition.word}"
        case Compare():
            return f"{spelled(condition.left)} {condition.relation} {spelled(condition.right)}"
        case Logic():
            return f" {condition.operator} ".join(f"({_text(each)})" for each in condition.conditions)
    raise InputError(f"{shorten(spelled(condition))} is not a condition")


def symbols_in(*given: object) -> tuple[Symbol, ...]:
    """The free symbols of whatever is in SymPy. Of two with one name, that with more assumptions is first."""
    found = Tuple(*(each for each in given if isinstance(each, Basic))).free_symbols
    return tuple(sorted(found, key=lambda each: (each.name, -len(each.assumptions0))))
