"""An expression with the values of its parameters and the closed forms of its letters put in."""

from collections.abc import Mapping
from contextlib import suppress

from sympy import Expr

from symcradle.errors import InputError
from symcradle.identities.claim import Claim
from symcradle.language.from_sympy import tree_of
from symcradle.language.symbolic import name_of
from symcradle.language.tree import ALWAYS, NEVER, Is, Name, Node, replaced, substituted


def by_name(expression: Expr, values: Mapping[str, Expr]) -> Expr:
    """The expression with values for its free symbols, whatever their assumptions."""
    return expression.xreplace({s: values[s.name] for s in expression.free_symbols if s.name in values})


def unfolded(node: Node, claim: Claim) -> Expr:
    """The tree for a claim of one parity, in its indices and symbolic parameters alone."""
    glossary = claim.glossary
    opened = substituted(
        glossary.opened(node), {symbol.name: tree_of(value) for symbol, value in claim.values}
    )
    opened = glossary.opened(opened, with_family=True)
    opened = substituted(opened, {name_of(symbol): tree_of(value) for symbol, value in claim.solved})
    if claim.parities != (None,):
        opened = replaced(opened, {Is(Name("N"), "odd"): ALWAYS if claim.parities == ("odd",) else NEVER})
    with suppress(InputError):  # a case that never applies may divide by zero
        return claim.expression(opened)
    return claim.expression(node)
