"""Nodes that keep SymPy's automatic evaluation from changing what a formula says."""

from collections.abc import Iterator
from typing import Any

from sympy import Basic, Expr, Function, Mul, Piecewise, Product, RisingFactorial, S, Sum, Tuple, binomial

_HIGH_DEGREE = 24


class Valued(Function):
    """1 wherever its argument has a value. It stands in for a part of a formula that SymPy has cancelled."""

    nargs = 1


class Shielded(Function):
    """Its argument, of which SymPy is told nothing."""

    nargs = 1
    is_number = False

    @classmethod
    def eval(cls, x: Expr) -> Expr | None:
        return x if is_plain_number(x) else None

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.args[0])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return rf"\left({printer._print(self.args[0])}\right)" + (f"^{{{exp}}}" if exp else "")


class _AsWritten:
    """A sum or product in which cases stay where they are, also when it is rebuilt or pickled.

    SymPy moves them to the top of the term, even out of an inner sum on whose index they depend.
    """

    __slots__ = ()

    def __new__(cls, term: Expr, *spans: Any) -> Any:
        node = Expr.__new__(cls, S(term), *(Tuple(*span) for span in spans))
        node.is_commutative = True
        return node


class _Sum(_AsWritten, Sum):
    __slots__ = ()


class _Product(_AsWritten, Product):
    __slots__ = ()


def ranging(operation: type, term: Expr, *spans: Any) -> Expr:
    """``Sum`` or ``Product``, of the term as it stands."""
    if any(part.has(Piecewise) for part in term.args):
        operation = _Sum if operation is Sum else _Product
    return operation(term, *spans)


def ready_for_cases(expression: Expr) -> Expr:
    """The same expression, in whose nested sums cases may be substituted without being moved."""
    return expression.replace(
        lambda node: isinstance(node, Sum | Product) and node.function.has(Sum, Product),
        lambda node: (_Sum if isinstance(node, Sum) else _Product)(*node.args),
    )


def unconditional(node: Basic) -> Iterator[Basic]:
    """The parts that are evaluated at every point, as those in a case or a sum need not be."""
    yield node
    if not isinstance(node, Piecewise | Sum | Product):
        for part in node.args:
            yield from unconditional(part)


def is_plain_number(x: Expr) -> bool:
    """SymPy calls a sum with fixed ends a number too, though it may run backwards or hold a letter."""
    return bool(x.is_number) and not x.has(Sum, Product)


def is_nonzero_number(x: Expr) -> bool:
    return is_plain_number(x) and x.is_zero is False


def shielded(argument: Expr) -> Expr:
    """Hide what SymPy misjudges or is slow to judge.

    It takes 2^N/6 for an integer and 6/(2N + 1) and (1/2)_n for none, and binomial(2n, 2n - 3) for negative.
    It seeks the roots of N^2000 - 3N + 1 for a sign. It evaluates a sum with fixed ends in floating point,
    and negates one that runs backwards.
    """

    def hidden(product: Expr) -> Expr:
        constant, rest = product.as_independent(*product.free_symbols, as_Add=False)
        return constant * Shielded(rest)

    return argument.replace(_is_hidden_whole, lambda node: Shielded(node)).replace(_is_misjudged, hidden)


def _is_hidden_whole(node: Expr) -> bool:
    if isinstance(node, Sum | Product):
        return bool(node.is_number)
    if isinstance(node, binomial):
        return node.is_nonnegative is False
    if isinstance(node, RisingFactorial):
        return node.is_integer is False
    return bool(node.is_Pow and node.exp.is_Integer and abs(node.exp) > _HIGH_DEGREE and node.base.is_integer)


def _is_misjudged(node: Expr) -> bool:
    if not (node.is_Mul and node.free_symbols):
        return False
    quotient = Mul(*(each for each in node.args if each is not S.Pi))
    below = quotient.as_numer_denom()[1]
    return below not in (1, 2) and quotient.is_integer is not None
