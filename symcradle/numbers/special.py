"""SymPy nodes for the Pochhammer symbol and the terminating hypergeometric series.

SymPy's ``hyper`` cancels equal parameters and so loses the point at which a series stops, and its LaTeX
uses (a)_k for the falling factorial. These two classes avoid both without touching SymPy's own.
"""

from collections.abc import Callable, Iterable

from sympy import Add, Expr, Mul, RisingFactorial, S, Sum, Symbol, Tuple, factorial, sympify
from sympy.printing.printer import Printer


class Pochhammer(RisingFactorial):
    """The rising factorial (x)_k = x (x + 1) ... (x + k - 1). ``doit`` turns it into SymPy's ``rf``.

    >>> from sympy import latex, symbols
    >>> print(latex(Pochhammer(*symbols("c i"))))
    \\left(c\\right)_{i}
    """

    @classmethod
    def eval(cls, x: Expr, k: Expr) -> Expr | None:
        if x.is_zero and k.is_positive and k.is_integer:
            return S.Zero
        return super().eval(x, k)

    def doit(self, **hints: object) -> Expr:
        return RisingFactorial(*(arg.doit(**hints) for arg in self.args))

    def _eval_evalf(self, prec: int) -> Expr | None:
        return RisingFactorial(*self.args)._eval_evalf(prec)

    def _sympystr(self, printer: Printer) -> str:
        return f"rf({printer.stringify(self.args, ', ')})"

    def _mpmathcode(self, printer: Printer) -> str:
        return printer._print(RisingFactorial(*self.args))

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        x, k = map(printer._print, self.args)
        return rf"\left({x}\right)_{{{k}}}" + (f"^{{{exp}}}" if exp else "")


class TerminatingSeries(Expr):
    """The series pFq(upper; lower; argument), summed over k = 0 ... last, where last >= 0.

    If ``last`` is infinite, the first upper parameter to reach zero ends it. It unfolds on ``doit`` once its
    end is an integer.

    >>> TerminatingSeries([-2, 1], [-2], 2).doit()
    3
    """

    is_commutative = True

    def __new__(
        cls, upper: Iterable[object], lower: Iterable[object], last: object, argument: object = 1
    ) -> Expr:
        above, below, end = Tuple(*upper), Tuple(*lower), sympify(last, strict=True)
        if end.is_negative:
            return S.NaN
        if end.is_zero or S.Zero in above:
            return S.One
        return Expr.__new__(cls, above, below, end, sympify(argument, strict=True))

    @property
    def upper(self) -> Tuple:
        return self.args[0]

    @property
    def lower(self) -> Tuple:
        return self.args[1]

    @property
    def last(self) -> Expr:
        return self.args[2]

    @property
    def argument(self) -> Expr:
        return self.args[3]

    def term(self, k: Expr) -> Expr:
        """The k-th term."""
        top, bottom = (Mul(*(Pochhammer(p, k) for p in row)) for row in (self.upper, self.lower))
        return top / bottom / factorial(k) * self.argument**k

    def as_sum(self) -> Sum:
        """The same series as a SymPy ``Sum``."""
        name, taken = "k", {symbol.name for symbol in self.free_symbols}
        while name in taken:
            name += "k"
        k = Symbol(name, integer=True)
        return Sum(self.term(k), (k, 0, self.last))

    def doit(self, **hints: object) -> Expr:
        upper, lower, last, argument = (arg.doit(**hints) for arg in self.args)
        if last is S.Infinity:
            last = min((-p for p in upper if p.is_Integer and p <= 0), default=last)
        if not last.is_Integer or last < 0:
            return self.func(upper, lower, last, argument)
        terms = [S.One]
        for k in range(last):
            top = Mul(*(p + k for p in upper))
            if top.is_zero:
                break
            terms.append(terms[-1] * argument * top / Mul(*(p + k for p in lower)) / (k + 1))
        return Add(*terms)

    def _eval_evalf(self, prec: int) -> Expr | None:
        return self.doit()._evalf(prec) if self.last.is_Integer else None

    def _sympystr(self, printer: Printer) -> str:
        if self.last is not S.Infinity:
            return printer._print(self.as_sum())
        return f"hyper({printer.stringify([list(self.upper), list(self.lower), self.argument], ', ')})"

    def tex(self, show: Callable[[Expr], str], rows: str = "matrix") -> str:
        """The two-row form, with the last term as a subscript."""
        comma = ", " if rows == "matrix" else r",\, "  # small rows have no space of their own
        upper, lower = (comma.join(map(show, row)) or "-" for row in (self.upper, self.lower))
        letter, argument = self._name_and_argument(show)
        name = f"{{}}_{{{len(self.upper)}}}{letter}_{{{len(self.lower)}}}"
        body = rf"\begin{{{rows}}} {upper} \\ {lower} \end{{{rows}}}"
        end = "" if self.last is S.Infinity else rf"_{{k \le {show(self.last)}}}"
        return rf"{name}\left({body}; {argument}\right){end}"

    def _name_and_argument(self, show: Callable[[Expr], str]) -> tuple[str, str]:
        return "F", show(self.argument)

    def _latex(self, printer: Printer) -> str:
        return self.tex(printer._print)
