"""The catalogue's closed forms, written in the language of certificates."""

from typing import Any

from sympy import Expr, Rational, S
from sympy.printing.str import StrPrinter

from symcradle.families import catalog
from symcradle.families.parameters import Parameters


class _Printer(StrPrinter):
    """Spells out each node that SymPy's own syntax would leave outside the checker's language."""

    printmethod = "_certificate"  # so that a node's own plain text is passed over

    def _call(self, name: str, *arguments: Any) -> str:
        return f"{name}({', '.join(map(self._print, arguments))})"

    def _print_RisingFactorial(self, node: Expr) -> str:
        return self._call("rf", *node.args)

    _print_Pochhammer = _print_RisingFactorial

    def _print_factorial(self, node: Expr) -> str:
        return self._call("rf", 1, *node.args)

    def _print_TerminatingSeries(self, node: Any) -> str:
        return self._call("series", list(node.upper), list(node.lower), node.last)

    def _print_Min(self, node: Expr) -> str:
        return self._call("min", *node.args)

    def _print_Abs(self, node: Expr) -> str:
        return self._call("abs", *node.args)

    def _print_Mod(self, node: Expr) -> str:
        return "(({}) % {})".format(*map(self._print, node.args))

    def _print_Pow(self, node: Expr, rational: bool = False) -> str:
        if isinstance(node.exp, Rational) and node.exp.q == 2 and abs(node.exp.p) > 1:
            return f"{self._call('sqrt', node.base)}**({node.exp.p})"
        return super()._print_Pow(node)

    def _print_Piecewise(self, node: Expr) -> str:
        *branches, (last, condition) = node.args
        if condition != S.true:
            branches, last = node.args, "1/0"
        tests = "".join(f"{self._print(value)} if {self._print(test)} else " for value, test in branches)
        return f"({tests}{self._print(last)})"

    def _print_Relational(self, node: Any) -> str:
        return f"{self._print(node.lhs)} {node.rel_op} {self._print(node.rhs)}"

    def _print_And(self, node: Any) -> str:
        return f"({' and '.join(sorted(map(self._print, node.args)))})"

    def _print_Or(self, node: Any) -> str:
        return f"({' or '.join(sorted(map(self._print, node.args)))})"


def expression(name: str, parity: str) -> Expr:
    """What ``formula`` returns with every parameter a symbol, or with a = 0 for a name in free_."""
    free = name.startswith("free_")
    return catalog.closed_form(
        name.removeprefix("free_"), parity, Parameters(a=S.Zero) if free else Parameters()
    )


def written(form: Expr) -> str:
    return _Printer().doprint(form)
