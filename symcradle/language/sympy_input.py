"""What a caller gives in SymPy, as a statement."""

from collections.abc import Iterable
from dataclasses import replace

from sympy import Expr, Float, Piecewise, S, Symbol, Tuple
from sympy.logic.boolalg import BooleanFunction

from symcradle.errors import InputError, shorten
from symcradle.language.context import Context
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import Statement
from symcradle.numbers.special import TerminatingSeries
from symcradle.values import exact


def statement_of(sides: Iterable[object], context: Context) -> tuple[Statement, Context]:
    """SymPy expressions as a statement, and the context with their symbols."""
    read = Tuple(
        *(
            side.xreplace({each: exact(each, "a number") for each in side.atoms(Float)})
            if isinstance(side, Expr)
            else exact(side, "a side")
            for side in sides
        )
    )
    ends = {each.last for each in read.atoms(TerminatingSeries)}
    if read.has(*({S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity} - ends)):
        raise InputError("a formula must be finite, and so must the range of a sum")
    _require_real_symbols(read)
    own = sorted(read.free_symbols, key=lambda each: (each.name, -len(each.assumptions0)))
    return Statement(tuple(map(tree_of, read))), replace(context, symbols=tuple(own))


def _require_real_symbols(whole: Tuple) -> None:
    """Refuse what would be mistaken for a real number: an operator, an entry x[k], a truth value."""
    for each in sorted((node for node in whole.atoms(Expr) if node.is_symbol), key=str):
        if not (isinstance(each, Symbol) and each.is_commutative) or each.is_real is False:
            raise InputError(f"{shorten(str(each))} must be a plain symbol that stands for a real number")
    conditions = [condition for cases in whole.atoms(Piecewise) for _, condition in cases.args]
    conditions += [part for each in whole.atoms(BooleanFunction) for part in each.args]
    if any(isinstance(each, Symbol) for each in conditions):
        raise InputError("the condition of a case must be a comparison, not a symbol")
