"""The q-functions that ``symcradle.qseries`` offers."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from sympy import Add, Dummy, Expr, Function, Mul, Piecewise, S, Symbol, Tuple, cancel, sympify
from sympy.printing.printer import Printer

from symcradle.numbers.numerics import Code, Numeric, mp_series, whole
from symcradle.numbers.special import HeldProduct, HeldSum, TerminatingSeries, unused_index

Show = Callable[[Expr], str]


class _Basic(Numeric, Function):
    _counts: slice  # the arguments that are integers

    def doit(self, **hints: object) -> Expr:
        arguments = [whole(each.doit(**hints)) for each in self.args]
        is_known = all(each.is_Integer for each in arguments[self._counts])
        return self._product(*arguments) if is_known else self.func(*arguments)

    def as_product(self) -> Expr:
        """The same value for an integer count, in sums and products alone."""
        raise NotImplementedError

    def _eval_derivative(self, x: Symbol) -> Expr | None:
        return None if Tuple(*self.args[self._counts]).has_free(x) else self.as_product().diff(x)

    def _numeric(self, code: Code) -> str:
        return str(code._print(self.as_product()))

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        return self.tex(printer._print) + (f"^{{{exp}}}" if exp else "")


class qrf(_Basic):
    """The q-Pochhammer symbol (a; q)_n = (1 - a)(1 - a q)...(1 - a q^(n - 1))."""

    nargs, _counts = 3, slice(2, 3)

    @staticmethod
    def _product(a: Expr, q: Expr, n: Expr) -> Expr:
        return Mul(*(1 - a * q**t for t in range(min(n, 0), max(n, 0)))) ** (1 if n >= 0 else -1)

    def as_product(self) -> Expr:
        (a, q, n), k = self.args, unused_index(self)
        return HeldProduct(1 - a * q**k, (k, 0, n - 1))

    def tex(self, show: Show) -> str:
        a, q, n = map(show, self.args)
        return rf"\left({a}; {q}\right)_{{{n}}}"


class qbinomial(_Basic):
    """Gauss's binomial coefficient qbinomial(n, k, q)."""

    nargs, _counts = 3, slice(2)

    @staticmethod
    def _product(n: Expr, k: Expr, q: Expr) -> Expr:
        x = Dummy()
        return (
            cancel(qrf._product(x ** (n - k + 1), x, k) / qrf._product(x, x, k)).subs(x, q)
            if k >= 0
            else S.Zero
        )

    def as_product(self) -> Expr:
        (n, k, q), t = self.args, unused_index(self)
        step = qnumber(n - t, q).as_product() / qnumber(t + 1, q).as_product()
        return Piecewise((HeldProduct(step, (t, 0, k - 1)), k >= 0), (0, True))

    def tex(self, show: Show) -> str:
        n, k, q = map(show, self.args)
        return rf"\genfrac{{[}}{{]}}{{0pt}}{{}}{{{n}}}{{{k}}}_{{{q}}}"


class qnumber(_Basic):
    """[n]_q = (1 - q^n)/(1 - q)."""

    nargs, _counts = 2, slice(1)

    @staticmethod
    def _product(n: Expr, q: Expr) -> Expr:
        return qbinomial._product(n, S.One, q)

    def as_product(self) -> Expr:
        (n, q), k = self.args, unused_index(self)
        return HeldSum(q**k, (k, 0, n - 1))

    def tex(self, show: Show) -> str:
        n, q = map(show, self.args)
        return rf"\left[{n}\right]_{{{q}}}"


class qfactorial(_Basic):
    """[n]_q! = [1]_q [2]_q ... [n]_q."""

    nargs, _counts = 2, slice(1)

    @staticmethod
    def _product(n: Expr, q: Expr) -> Expr:
        return Mul(*(qnumber._product(S(t + 1), q) for t in range(n))) if n >= 0 else S.ComplexInfinity

    def as_product(self) -> Expr:
        (n, q), k = self.args, unused_index(self)
        return HeldProduct(qnumber(k, q).as_product(), (k, 1, n))

    def tex(self, show: Show) -> str:
        return f"{qnumber(*self.args).tex(show)}!"


FUNCTIONS = {each.__name__: each for each in (qrf, qbinomial, qnumber, qfactorial)}


class qhyper(TerminatingSeries):
    """The basic hypergeometric series of Gasper and Rahman, up to a last index or until q^-n ends it."""

    def __new__(
        cls, upper: Iterable[object], lower: Iterable[object], q: object, z: object, last: object = S.Infinity
    ) -> Expr:
        return Expr.__new__(
            cls, Tuple(*upper), Tuple(*lower), *(whole(sympify(x, strict=True)) for x in (q, z, last))
        )

    @property
    def base(self) -> Expr:
        return self.args[2]

    @property
    def last(self) -> Expr:
        return self.args[4]

    def term(self, k: Expr) -> Expr:
        q, excess = self.base, len(self.lower) + 1 - len(self.upper)
        top, bottom = (Mul(*(qrf(p, q, k) for p in row)) for row in (self.upper, (*self.lower, q)))
        return top / bottom * (-1) ** (excess * k) * q ** (excess * k * (k - 1) / 2) * self.argument**k

    def doit(self, **hints: object) -> Expr:
        series = self.func(*(each.doit(**hints) for each in self.args))
        ends = [end for p in series.upper if (end := stop_of(p, series.base)) is not None]
        last = min(ends, default=S.Infinity) if series.last is S.Infinity else series.last
        return Add(*(series.term(S(k)).doit() for k in range(last + 1))) if S(last).is_Integer else series

    def _numeric(self, code: Code) -> str:
        rows = map(code.row, (self.upper, self.lower))
        return code.call(mp_series, *rows, self.argument, self.last, self.base)

    def _sympystr(self, printer: Printer) -> str:
        if self.last is not S.Infinity:
            return printer._print(self.as_sum())
        return f"qhyper({printer.stringify([list(self.upper), list(self.lower), *self.args[2:4]], ', ')})"

    def _name_and_argument(self, show: Show) -> tuple[str, str]:
        return r"\phi", f"{show(self.base)}, {show(self.argument)}"


@lru_cache(maxsize=4096)
def stop_of(parameter: Expr, q: Expr) -> int | None:
    """The n >= 0 for which the parameter is q^-n, where q is no root of unity."""
    powers = (each.as_base_exp() for each in Mul.make_args(parameter))
    sizes = (
        abs(e) * (max(abs(x.p), x.q).bit_length() if x.is_Rational else 1) for x, e in powers if e.is_Rational
    )
    return next((n for n in range(int(2 * sum(sizes)) + 1) if parameter * q**n == 1), None)
