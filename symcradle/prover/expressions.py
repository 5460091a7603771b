"""The terms of a certificate as SymPy expressions."""

from collections.abc import Callable, Mapping

import sympy
from sympy import Expr, Function, S, Symbol

from symcradle import qseries
from symcradle.checker.terms import Term
from symcradle.language import held
from symcradle.numbers.quotients import product
from symcradle.numbers.special import Pochhammer

Scope = Mapping[str, Expr | Callable[..., Expr]]
_FUNCTIONS: dict[str, Callable[..., Expr]] = {
    **held.FUNCTIONS,
    **qseries.FUNCTIONS,
    "+": sympy.Add,
    "*": product,
    "**": sympy.Pow,
    "()": sympy.Tuple,
    "-": lambda x: -x,
    "/": lambda x: 1 / x,
    "rf": Pochhammer,
    "cis": lambda angle: sympy.exp(sympy.I * angle),
    "I()": lambda: sympy.I,
    "exp": sympy.exp,
    "log": sympy.log,
    "abs": held.FUNCTIONS["Abs"],
    "oo()": lambda: S.Infinity,
    "Product": held.HeldProduct,
    "sqrt": sympy.sqrt,
    "Sum": held.HeldSum,
}


def expression_of(term: Term, scope: Scope) -> Expr:
    """``scope`` has a value for each letter, and a function for each defined one with arguments."""
    if isinstance(head := term.head, int):
        return S(head)
    if term.names and not term.parts:
        return scope[head] if head in scope else {"pi": S.Pi, "oo": S.Infinity}.get(head, Symbol(head))
    function = scope.get(head) or _FUNCTIONS.get(head) or Function(head)
    return function(*(expression_of(x, scope) for x in term.parts))
