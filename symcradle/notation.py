"""The paper's indexed letters, such as m_i, as SymPy nodes that stand for no particular value."""

from typing import Any

from sympy import Expr, sympify
from sympy.core.symbol import Str

_GREEK = ("gamma", "lambda", "omega", "tau")


class Quantity(Expr):
    """A letter with an index and perhaps arguments. A tilde marks the deformed chain.

    >>> from symcradle.symbols import i, n, x
    >>> Quantity("m", i + 1), Quantity("~K", i), Quantity("P", n, x**2)
    (m_{i + 1}, \\tilde{K}_i, P_n(x**2))
    """

    is_commutative = True

    def __new__(cls, name: str | Str, index: Any, *arguments: Any) -> Any:
        label = name if isinstance(name, Str) else Str(name)
        return Expr.__new__(cls, label, *(sympify(arg, strict=True) for arg in (index, *arguments)))

    @property
    def letter(self) -> str:
        return self.args[0].name.lstrip("~")

    @property
    def deformed(self) -> bool:
        return self.args[0].name.startswith("~")

    @property
    def index(self) -> Expr:
        return self.args[1]

    @property
    def arguments(self) -> tuple[Expr, ...]:
        return self.args[2:]

    def _head(self, letter: str) -> str:
        return rf"\tilde{{{letter}}}" if self.deformed else letter

    def _sympystr(self, printer: Any) -> str:
        index = printer._print(self.index)
        index = index if len(index) == 1 else f"{{{index}}}"
        arguments = f"({printer.stringify(self.arguments, ', ')})" if self.arguments else ""
        return f"{self._head(self.letter)}_{index}{arguments}"

    def _latex(self, printer: Any) -> str:
        letter = f"\\{self.letter}" if self.letter in _GREEK else self.letter
        arguments = f"({', '.join(map(printer._print, self.arguments))})" if self.arguments else ""
        return f"{self._head(letter)}_{{{printer._print(self.index)}}}{arguments}"
