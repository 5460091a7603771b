"""Formulas in plain text: in SymPy's syntax for files, and for the terminal as people write them."""

from sympy import Add, Basic, Eq, Expr, Mod, Piecewise, Pow, Rational, RisingFactorial, S, Tuple
from sympy.printing.precedence import PRECEDENCE

from symcradle.notation import Quantity
from symcradle.numbers.text import QuickPrinter, plain
from symcradle.output.ordering import terms
from symcradle.qseries import FUNCTIONS, qhyper


class _Ordered(QuickPrinter):
    """SymPy's syntax, with 2*n - N in place of -N + 2*n."""

    def _as_ordered_terms(self, total: Add, order: str | None = None) -> list[Expr]:
        return terms(total)


class _Readable(_Ordered):
    """(c)_j, i! and x^2, which the grammar reads back."""

    power_sign = "^"
    is_mixed = False  # beside q-terms, (c)_j would have two readings

    def _print(self, node: object, **options: object) -> str:
        if isinstance(node, RisingFactorial) and self.is_mixed:
            return f"rf({self.stringify(node.args, ', ')})"
        if isinstance(node, RisingFactorial):
            return f"({self._print(node.args[0])})_{self._subscript(node.args[1])}"
        if isinstance(node, Quantity) and node.deformed:
            return "~" + self._print(Quantity(node.letter, node.index, *node.arguments))
        return super()._print(node, **options)

    def _subscript(self, node: Expr) -> str:
        return text if len(text := self._print(node)) == 1 else f"{{{text}}}"

    def _operand(self, node: Expr) -> str:
        """Bare if it is one letter or one natural number."""
        is_bare = (node.is_Symbol and "_" not in node.name) or (node.is_Integer and node >= 0)
        return self._print(node) if is_bare else f"({self._print(node)})"

    def _print_qrf(self, symbol: Expr) -> str:
        return f"({self.stringify(symbol.args[:2], '; ')})_{self._subscript(symbol.args[2])}"

    def _print_factorial(self, call: Expr) -> str:
        return f"{self._operand(call.args[0])}!"

    def _print_Function(self, call: Expr) -> str:
        return (
            self._print_factorial(call)
            if type(call).__name__ == "factorial"
            else super()._print_Function(call)
        )

    def _print_Pow(self, power: Pow, rational: bool = False) -> str:
        if power.exp in (S.Half, -S.Half, S.NegativeOne):
            return super()._print_Pow(power, rational)
        return f"{self.parenthesize(power.base, PRECEDENCE['Pow'])}^{self._operand(power.exp)}"

    def _print_Piecewise(self, cases: Piecewise) -> str:
        pairs = (f"({self._print(value)}, {self._condition(condition)})" for value, condition in cases.args)
        return f"Piecewise({', '.join(pairs)})"

    def _condition(self, condition: Basic) -> str:
        if not isinstance(condition, Eq):
            return self._print(condition)
        left, right = condition.args
        if isinstance(left, Mod) and left.args[1] == 2 and left.args[0].is_Symbol and right in (0, 1):
            return f"{self._print(left.args[0])} {'odd' if right else 'even'}"
        return f"{self._print(left)} = {self._print(right)}"


def in_sympy_syntax(value: Basic) -> str:
    return plain(value) if isinstance(value, Rational) else _Ordered().doprint(value)


def readable(value: Basic) -> str:
    """
    >>> from sympy import factorial, rf
    >>> from symcradle.symbols import N, c, i
    >>> readable(rf(c, i) ** 2 / factorial(N - i))
    '(c)_i^2/(N - i)!'
    """
    if isinstance(value, Rational):
        return plain(value)
    printer = _Readable()
    if isinstance(value, Basic) and value.has(RisingFactorial):
        has_powers = any(
            getattr(each.base, "name", "") == "q" and not each.exp.is_number for each in value.atoms(Pow)
        )
        printer.is_mixed = has_powers or Tuple(value).has(qhyper, *FUNCTIONS.values())
    return printer.doprint(value)
