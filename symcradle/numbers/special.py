"""SymPy nodes for sums, the Pochhammer symbol and the terminating hypergeometric series.

SymPy's own go wrong at the integers that matter here. ``Sum.doit`` and ``simplify`` pass through the poles of
the gamma function, ``hyper`` cancels equal parameters and so loses the point at which a series stops, and its
LaTeX uses (a)_k for the falling factorial. These classes stay as they are until their counts are numbers.
"""

from collections.abc import Callable, Iterable

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Mul,
    Product,
    RisingFactorial,
    S,
    Sum,
    Symbol,
    Tuple,
    factorial,
    sympify,
)
from sympy.printing.printer import Printer

from symcradle.numbers.numerics import Code, Numeric, mp_product, mp_rising, mp_series, mp_sum, whole


def unused_index(node: Basic) -> Symbol:
    """An index for a sum or product around a node, which shares its name with no symbol there."""
    name, taken = "k", {symbol.name for symbol in node.atoms(Symbol)}
    while name in taken:
        name += "k"
    return Symbol(name, integer=True)


class Ranged(Numeric):
    """A sum or product that keeps its cases inside, and is written out only between integers."""

    __slots__ = ()

    def __new__(cls, term: Expr, *spans: tuple[Expr, ...]) -> Expr:
        node = Expr.__new__(cls, S(term), *(Tuple(k, *(whole(S(x)) for x in ends)) for k, *ends in spans))
        node.is_commutative = True
        return node

    def _outermost(self) -> tuple[Expr, Symbol, Expr, Expr]:
        *inner, (k, first, last) = self.limits
        return self.func(self.function, *inner) if inner else self.function, k, first, last

    def doit(self, **hints: object) -> Expr:
        term, k, first, last = self._outermost()
        first, last = first.doit(**hints), last.doit(**hints)
        if not (first.is_Integer and last.is_Integer):
            return self.func(term.doit(**hints), (k, first, last))
        steps = range(first, last + 1) if last >= first else range(last + 1, first)
        terms = [term.subs(k, step).doit(**hints) for step in steps]
        way = 1 if last >= first else -1
        return way * Add(*terms) if isinstance(self, Sum) else Mul(*terms) ** way

    def _sympystr(self, printer: Printer) -> str:
        return f"{'Sum' if isinstance(self, Sum) else 'Product'}({printer.stringify(self.args, ', ')})"

    def _eval_simplify(self, **options: object) -> Expr:
        return self

    def _numeric(self, code: Code) -> str:
        term, k, first, last = self._outermost()
        return code.call(
            mp_sum if isinstance(self, Sum) else mp_product, code.function([k], term), first, last
        )


class HeldSum(Ranged, Sum):
    __slots__ = ()


class HeldProduct(Ranged, Product):
    __slots__ = ()

    def _eval_derivative(self, x: Symbol) -> Expr | None:
        term, k, first, last = self._outermost()
        if Tuple(first, last).has_free(x):
            return None
        t = Dummy("t", integer=True)
        others = self.func(term, (k, first, t - 1)) * self.func(term, (k, t + 1, last))
        return HeldSum(term.diff(x).subs(k, t) * others, (t, first, last))


class Pochhammer(Numeric, RisingFactorial):
    """The rising factorial (x)_k = x (x + 1) ... (x + k - 1). ``rewrite(rf)`` turns it into SymPy's ``rf``.

    >>> from sympy import latex, symbols
    >>> print(latex(Pochhammer(*symbols("c i"))))
    \\left(c\\right)_{i}
    """

    @classmethod
    def eval(cls, x: Expr, k: Expr) -> Expr | None:
        if x.is_zero and k.is_positive and k.is_integer:
            return S.Zero
        return super().eval(whole(x), whole(k))

    def _eval_rewrite_as_RisingFactorial(self, x: Expr, k: Expr, **hints: object) -> Expr:
        return RisingFactorial(x, k)

    def _eval_rewrite_as_gamma(self, x: Expr, k: Expr, **hints: object) -> Expr:
        """Not at all: ``simplify`` takes this road, and (1 - j)_s would come back as 0."""
        return self.func(x, k)

    _eval_rewrite_as_factorial = _eval_rewrite_as_gamma

    def _eval_rewrite_as_tractable(self, x: Expr, k: Expr, **hints: object) -> Expr:
        return RisingFactorial(x, k).rewrite("tractable", **hints)

    def _eval_evalf(self, prec: int) -> Expr | None:
        return RisingFactorial(*self.args)._eval_evalf(prec) if self.is_number else None

    def fdiff(self, argindex: int = 1) -> Expr:
        """By the product rule, which holds at the zeros too."""
        if argindex != 1:
            return super().fdiff(argindex)
        (x, k), t = self.args, Dummy("t", integer=True)
        return HeldSum(self.func(x, t) * self.func(x + t + 1, k - t - 1), (t, 0, k - 1))

    def _numeric(self, code: Code) -> str:
        return code.call(mp_rising, *self.args)

    def _sympystr(self, printer: Printer) -> str:
        return f"rf({printer.stringify(self.args, ', ')})"

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        x, k = map(printer._print, self.args)
        return rf"\left({x}\right)_{{{k}}}" + (f"^{{{exp}}}" if exp else "")


class TerminatingSeries(Numeric):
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
        above, below, end = Tuple(*upper), Tuple(*lower), whole(sympify(last, strict=True))
        above = Tuple(*map(whole, above))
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
        k = unused_index(self)
        return HeldSum(self.term(k), (k, 0, self.last))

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

    def _eval_derivative(self, x: Symbol) -> Expr | None:
        return None if self.last is S.Infinity else self.as_sum().diff(x)

    def _numeric(self, code: Code) -> str:
        return code.call(mp_series, code.row(self.upper), code.row(self.lower), self.argument, self.last)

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
