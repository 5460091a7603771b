"""An expression with the values of its parameters and the closed forms of its letters put in."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import chain, count

from sympy import Basic, Expr, Function, Piecewise, Product, Sum, Symbol, Tuple

from symcradle.language.shielding import Shielded, Valued, ready_for_cases, shielded
from symcradle.notation import Quantity
from symcradle.reasoning.checking.claim import Claim
from symcradle.reasoning.checking.letters import argument, definition
from symcradle.symbols import j


def by_name(expression: Expr, values: Mapping[str, Expr]) -> Expr:
    """The expression with values for its free symbols, whatever their assumptions."""
    return _put_in(expression, {s: values[s.name] for s in expression.free_symbols if s.name in values})


def unfolded(expression: Expr, claim: Claim) -> Expr:
    """The expression for a claim of one parity, in its indices and symbolic parameters alone."""
    values = {symbol.name: value for symbol, value in claim.values}
    return _without_letters(by_name(expression, values), claim)


def runs_over_j(node: Basic) -> bool:
    """Whether this is a sum or product whose j is not the one that the closed forms of its letters hold."""
    is_ranging = isinstance(node, Sum | Product) and node.has(Quantity)
    return is_ranging and any(variable.name == j.name for variable in node.variables)


def _without_letters(expression: Expr, claim: Claim) -> Expr:
    def body(quantity: Quantity) -> Expr:
        meaning = definition(quantity, claim.parities[0] or "", claim.parameters)
        bound = {meaning.index: quantity.index}
        if extra := argument(quantity):
            bound[extra[0]] = extra[1]
        return meaning.body.xreplace({old: _without_letters(new, claim) for old, new in bound.items()})

    if expression.has(Quantity):
        with suppress(TypeError, ValueError):  # SymPy may refuse to rebuild a case around a letter
            ready = _with_j_free(ready_for_cases(expression), claim)
            return _put_in(ready, {each: body(each) for each in Tuple(ready).atoms(Quantity)})
    return expression


def _with_j_free(expression: Expr, claim: Claim) -> Expr:
    """Give another name to each variable of a sum or product that would capture j."""
    taken = {symbol.name for symbol in (*Tuple(expression).atoms(Symbol), *claim.reals, *claim.indices)}
    names = chain("rqs", (f"r_{place}" for place in count()))
    new = Symbol(next(name for name in names if name not in taken), integer=True)

    def renamed(node: Expr) -> Expr:
        parts = list(node.args)  # the term, and then the ranges from the innermost
        for place, (variable, *_) in enumerate(node.limits, 1):
            if variable.name == j.name:
                parts[:place] = (part.xreplace({variable: new}) for part in parts[:place])
                parts[place] = Tuple(new, *parts[place][1:])
        return node.func(*parts)

    return expression.replace(runs_over_j, renamed)


def _put_in(node: Basic, new: Mapping[Basic, Expr]) -> Basic:
    """``xreplace``, with each changed argument that SymPy could misjudge shielded as it is in reading."""
    if node in new:
        return new[node]
    parts = [_put_in(part, new) for part in node.args]
    if all(part is old for part, old in zip(parts, node.args, strict=True)):
        return node
    is_function = isinstance(node, Function) and not isinstance(node, Piecewise | Shielded | Valued)
    if is_function or node.is_Relational or (node.is_Pow and not node.exp.is_Integer):
        parts = [
            old if part is old else _shielded_once(part) for part, old in zip(parts, node.args, strict=True)
        ]
    return node.func(*parts)


def _shielded_once(argument: Expr) -> Expr:
    return shielded(argument).replace(
        lambda node: isinstance(node, Shielded) and isinstance(node.args[0], Shielded),
        lambda node: node.args[0],
    )
