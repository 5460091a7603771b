"""SymPy nodes that show a part of a formula as it stands.

They are for output alone. SymPy takes 2^N/6 for an integer, seeks the roots of N^2000 - 3N + 1 for a sign,
and moves cases out of a sum on whose index they depend; so it is given none of these to evaluate.
"""

import sympy
from sympy import Expr, Function, Product, S, Sum, Tuple
from sympy.printing.printer import Printer


class Held(Function):
    """Prints like SymPy's function of its name, and becomes that only at numbers where it is finite."""

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr | None:
        if all(each.is_Rational for each in arguments) and not (cls.__name__ == "Mod" and arguments[1] == 0):
            found = getattr(sympy, cls.__name__)(*arguments)
            return found if found.is_finite else None
        return None


class Id(Held):
    def _sympystr(self, printer: Printer) -> str:
        return f"({printer._print(self.args[0])})"

    def _latex(self, printer: Printer) -> str:
        return str(printer._print(self.args[0]))


class Ranged:
    __slots__ = ()

    def __new__(cls, term: Expr, *spans: tuple[Expr, ...]) -> Expr:
        node = Expr.__new__(cls, S(term), *(Tuple(*span) for span in spans))
        node.is_commutative = True
        return node


class HeldSum(Ranged, Sum):
    __slots__ = ()


class HeldProduct(Ranged, Product):
    __slots__ = ()


FUNCTIONS: dict[str, type[Held]] = {
    name: type(name, (Held,), {"__module__": __name__})
    for name in (
        "binomial",
        "factorial",
        "gamma",
        "sin",
        "cos",
        "floor",
        "Abs",
        "Min",
        "Max",
        "Mod",
        "KroneckerDelta",
    )
}
globals().update(FUNCTIONS)  # so that they pickle
