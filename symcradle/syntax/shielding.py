"""Nodes that keep SymPy's automatic evaluation from changing what a formula says."""

from typing import Any

from sympy import Expr, Function, Mul, RisingFactorial, S, binomial

_HIGH_DEGREE = 24


class Valued(Function):
    """1 wherever its argument has a value. It stands in for a part of a formula that SymPy has cancelled."""

    nargs = 1


class Shielded(Function):
    """Its argument, of which SymPy is told nothing."""

    nargs = 1

    @classmethod
    def eval(cls, x: Expr) -> Expr | None:
        return x if x.is_number else None

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.args[0])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return rf"\left({printer._print(self.args[0])}\right)" + (f"^{{{exp}}}" if exp else "")


def shielded(argument: Expr) -> Expr:
    """Hide what SymPy misjudges or is slow to judge.

    It takes 2^N/6 for an integer and 6/(2N + 1) and (1/2)_n for none, and binomial(2n, 2n - 3) for negative.
    It seeks the roots of N^2000 - 3N + 1 for a sign.
    """

    def hidden(product: Expr) -> Expr:
        constant, rest = product.as_independent(*product.free_symbols, as_Add=False)
        return constant * Shielded(rest)

    return argument.replace(_is_hidden_whole, lambda node: Shielded(node)).replace(_is_misjudged, hidden)


def _is_hidden_whole(node: Expr) -> bool:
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
