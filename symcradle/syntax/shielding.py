"""Nodes that keep SymPy's automatic evaluation from changing what a formula says."""

from typing import Any

from sympy import Expr, Function, Mul, S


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
    """Hide each quotient of an even number: SymPy takes 2^N/6 for an integer, and 6/(2N + 1) for none."""

    def hidden(product: Expr) -> Expr:
        constant, rest = product.as_independent(*product.free_symbols, as_Add=False)
        return constant * Shielded(rest)

    return argument.replace(_is_misjudged, hidden)


def _is_misjudged(node: Expr) -> bool:
    if not (node.is_Mul and node.free_symbols):
        return False
    quotient = Mul(*(each for each in node.args if each is not S.Pi))
    below = quotient.as_numer_denom()[1]
    return below not in (1, 2) and quotient.is_integer is not None
