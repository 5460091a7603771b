"""SymPy nodes that keep a part of a formula as it stands, until numbers are put in.

SymPy takes 2^N/6 for an integer, seeks the roots of N^2000 - 3N + 1 for a sign, calls binomial(-3, i)
infinite and has no factorial for a NumPy array; so it is given none of these to evaluate.
"""

import sympy
from sympy import Expr, Function, Pow, S
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.printer import Printer
from sympy.printing.pycode import PythonCodePrinter

from symcradle.numbers.numerics import Code, Numeric, mp_binomial, mp_rising, whole
from symcradle.numbers.special import HeldProduct as HeldProduct
from symcradle.numbers.special import HeldSum as HeldSum
from symcradle.numbers.special import Pochhammer

_LONG = 30


class Held(Numeric, Function):
    """Prints like SymPy's function of its name, and becomes that only at numbers where it is finite."""

    @classmethod
    def usual(cls, *arguments: Expr, evaluate: bool = True) -> Expr:
        return getattr(sympy, cls.__name__)(*arguments, evaluate=evaluate)

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr | None:
        arguments = tuple(map(whole, arguments))
        if all(each.is_Rational for each in arguments) and not (cls.__name__ == "Mod" and arguments[1] == 0):
            found = cls.usual(*arguments)
            return found if found.is_finite else None
        return None

    @classmethod
    def class_key(cls) -> tuple[int, int, str]:
        return 4, 10_000, cls.__name__  # where SymPy's own stand among the factors in print

    def _eval_rewrite_as_RisingFactorial(self, *arguments: Expr, **hints: object) -> Expr:
        return self.usual(*arguments)

    def doit(self, **hints: object) -> Expr:
        arguments = [whole(each.doit(**hints)) for each in self.args]
        if type(self).__name__ == "binomial" and arguments[1].is_Integer and arguments[1] >= 0:
            return Pochhammer(arguments[0] - arguments[1] + 1, arguments[1]) / sympy.factorial(arguments[1])
        return self.usual(*arguments) if all(each.is_number for each in arguments) else self.func(*arguments)

    def fdiff(self, argindex: int = 1) -> Expr:
        """Our letters are real, whatever their symbols assume."""
        if type(self).__name__ == "binomial" and argindex == 1:
            top, k = self.args
            slope = Pochhammer(top - k + 1, k, evaluate=False).fdiff() / FUNCTIONS["factorial"](k)
            return Piecewise((slope, k >= 0), (0, True))
        return sympy.sign(self.args[0]) if type(self).__name__ == "Abs" else super().fdiff(argindex)

    def _numeric(self, code: Code) -> str:
        match type(self).__name__:
            case "binomial":
                return code.call(mp_binomial, *self.args)
            case "factorial" | "gamma" as name:
                return code.call(mp_rising, S.One, self.args[0] - int(name == "gamma"))
        return f"({code._print(self.usual(*self.args, evaluate=False))})"


class power(Held):
    """A power of an integer, which would overflow in an array of NumPy's integers."""

    precedence = PRECEDENCE["Pow"]

    @classmethod
    def usual(cls, *arguments: Expr, evaluate: bool = True) -> Expr:
        return Pow(*arguments, evaluate=evaluate)

    def sort_key(self, order: str | None = None) -> tuple[object, ...]:
        return tuple(self.usual(*self.args, evaluate=False).sort_key(order))

    def fdiff(self, argindex: int = 1) -> Expr:
        base, exponent = self.args
        return self * (exponent / base if argindex == 1 else sympy.log(base))

    def _sympystr(self, printer: Printer) -> str:
        return str(printer._print(self.usual(*self.args, evaluate=False)))

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        tex = str(printer._print(self.usual(*self.args, evaluate=False)))
        return rf"\left({tex}\right)^{{{exp}}}" if exp else tex


class rf(Pochhammer):
    """A Pochhammer symbol that turns into our factorial, where ``Pochhammer`` turns into SymPy's.

    A long one is multiplied out only by ``doit``. As a binomial, it and its coefficient stay within floats.
    """

    class_key = Pochhammer.class_key  # the order of factors in print

    @classmethod
    def eval(cls, x: Expr, k: Expr) -> Expr | None:
        if x is S.One and not k.is_number:
            return FUNCTIONS["factorial"](k)
        if k.is_Integer and k > _LONG and not x.is_number:
            return sympy.factorial(k) * FUNCTIONS["binomial"](x + k - 1, k)
        return super().eval(x, k)


class Piecewise(sympy.Piecewise):
    """Cases of which NumPy evaluates only the one that applies."""

    def _numpycode(self, printer: PythonCodePrinter) -> str:
        names = ", ".join(map(printer._print, sorted(self.free_symbols, key=str)))
        cases = (", ".join(f"lambda {names}: {printer._print(x)}" for x in case.args) for case in self.args)
        rows = ", ".join(f"({each})" for each in cases)
        return f"{printer._module_format('symcradle.numbers.arrays.by_cases')}([{rows}], {names})"


class Id(Held):
    @classmethod
    def usual(cls, *arguments: Expr, evaluate: bool = True) -> Expr:
        return arguments[0]

    def _sympystr(self, printer: Printer) -> str:
        return f"({printer._print(self.args[0])})"

    def _latex(self, printer: Printer) -> str:
        return str(printer._print(self.args[0]))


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
