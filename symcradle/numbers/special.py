"""SymPy nodes for the Pochhammer symbol and the terminating hypergeometric series.

SymPy's ``hyper`` cancels equal parameters and so loses the point at which a series stops, and its LaTeX
uses (a)_k for the falling factorial. These two classes avoid both without touching SymPy's own.
"""

from collections.abc import Iterable
from typing import Any

from sympy import Add, Expr, Mul, RisingFactorial, S, Sum, Symbol, Tuple, factorial, sympify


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

    def doit(self, **hints: Any) -> Expr:
        return RisingFactorial(*(arg.doit(**hints) for arg in self.args))

    def _eval_evalf(self, prec: int) -> Expr | None:
        return RisingFactorial(*self.args)._eval_evalf(prec)

    def _sympystr(self, printer: Any) -> str:
        return f"rf({printer.stringify(self.args, ', ')})"

    def _mpmathcode(self, printer: Any) -> str:
        return printer._print(RisingFactorial(*self.args))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        x, k = map(printer._print, self.args)
        return rf"\left({x}\right)_{{{k}}}" + (f"^{{{exp}}}" if exp else "")


class TerminatingSeries(Expr):
    """The series pFq(upper; lower; 1), summed over k = 0 ... last, where last >= 0.

    It unfolds on ``doit`` once ``last`` is an integer.

    >>> TerminatingSeries([-2, 1], [-2], 2).doit()
    3
    """

    is_commutative = True

    def __new__(cls, upper: Iterable[Any], lower: Iterable[Any], last: Any) -> Any:
        upper, lower, last = Tuple(*upper), Tuple(*lower), sympify(last, strict=True)
        if last.is_negative:
            return S.NaN
        if last.is_zero or S.Zero in upper:
            return S.One
        return Expr.__new__(cls, upper, lower, last)

    @property
    def upper(self) -> Tuple:
        return self.args[0]

    @property
    def lower(self) -> Tuple:
        return self.args[1]

    @property
    def last(self) -> Expr:
        return self.args[2]

    def term(self, k: Any) -> Expr:
        """The k-th term."""
        top, bottom = (Mul(*(Pochhammer(p, k) for p in row)) for row in (self.upper, self.lower))
        return top / bottom / factorial(k)

    def as_sum(self) -> Sum:
        """The same series as a SymPy ``Sum``."""
        name, taken = "k", {symbol.name for symbol in self.free_symbols}
        while name in taken:
            name += "k"
        k = Symbol(name, integer=True)
        return Sum(self.term(k), (k, 0, self.last))

    def doit(self, **hints: Any) -> Expr:
        upper, lower, last = (arg.doit(**hints) for arg in self.args)
        if not last.is_Integer or last < 0:
            return self.func(upper, lower, last)
        terms = [S.One]
        for k in range(last):
            top = Mul(*(p + k for p in upper))
            if top.is_zero:
                break
            terms.append(terms[-1] * top / Mul(*(p + k for p in lower)) / (k + 1))
        return Add(*terms)

    def _eval_evalf(self, prec: int) -> Expr | None:
        return self.doit()._evalf(prec) if self.last.is_Integer else None

    def _sympystr(self, printer: Any) -> str:
        return printer._print(self.as_sum())

    def _latex(self, printer: Any) -> str:
        upper, lower = (", ".join(map(printer._print, row)) for row in (self.upper, self.lower))
        name = f"{{}}_{{{len(self.upper)}}}F_{{{len(self.lower)}}}"
        rows = rf"\begin{{matrix}} {upper} \\ {lower} \end{{matrix}}"
        return rf"{name}\left({rows}; 1\right)_{{k \le {printer._print(self.last)}}}"
