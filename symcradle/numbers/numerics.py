"""How ``sympy.lambdify`` evaluates our own nodes: in mpmath, with spare digits. No verdict rests on this."""

from collections.abc import Callable, Sequence
from itertools import count

import mpmath
from mpmath import mpf
from sympy import Basic, Expr, Integer
from sympy.printing.pycode import MpmathPrinter, PythonCodePrinter

from symcradle.runtime.lock import turn

SPARE_BITS = 256  # the series of a polynomial alternates, and loses about two bits for each degree
_LONGEST = 100_000  # terms of a series that is left to end by itself


class Code(MpmathPrinter):
    """Code for mpmath, within a function that another printer writes for some other library."""

    def __init__(self, outer: PythonCodePrinter):
        super().__init__({"inline": True, "allow_unknown_functions": True})
        self.printmethod, self._outer = "_numeric", outer
        outer._module_format(f"{__name__}.mpmath")

    def _module_format(self, fqn: str, register: bool = True) -> str:
        return fqn if "." in fqn else f"builtins.{fqn}"  # NumPy has a min and an abs of its own

    def call(self, function: Callable[..., object], *arguments: Basic | str) -> str:
        """A call of a function of this module, which ``lambdify`` is told to import."""
        texts = (each if isinstance(each, str) else self._print(each) for each in arguments)
        return f"{self._outer._module_format(f'{__name__}.{function.__name__}')}({', '.join(texts)})"

    def function(self, variables: Sequence[Basic], body: Basic) -> str:
        return f"lambda {', '.join(map(self._print, variables))}: {self._print(body)}"

    def row(self, values: Sequence[Basic]) -> str:
        return f"[{', '.join(map(self._print, values))}]"


class Numeric(Expr):
    """A node that ``lambdify`` can evaluate, and that ``subs`` works out once no symbol is left in it."""

    __slots__ = ()

    def _numeric(self, code: Code) -> str:
        raise NotImplementedError

    def _called(self, printer: PythonCodePrinter, caller: str) -> str:
        symbols = sorted(self.free_symbols, key=str)
        arguments = (Code(printer).function(symbols, self), *map(printer._print, symbols))
        return f"{printer._module_format(caller)}({', '.join(arguments)})"

    def _mpmathcode(self, printer: PythonCodePrinter) -> str:
        return self._called(printer, f"{__name__}.in_mpmath")

    _pythoncode = _mpmathcode

    def _numpycode(self, printer: PythonCodePrinter) -> str:
        return self._called(printer, "symcradle.numbers.arrays.on_arrays")

    def _subs(self, old: Basic, new: Basic, **hints: object) -> Expr:
        found = super()._subs(old, new, **hints)
        return found if found is self or found.free_symbols else found.doit()

    def _eval_evalf(self, prec: int) -> Expr | None:
        return None if self.free_symbols or (value := self.doit()).has(Numeric) else value._evalf(prec)


def whole(value: Expr) -> Expr:
    """2 for 2.0, which is what ``evalf(subs=...)`` puts in for a count."""
    return Integer(value) if value.is_Float and (value % 1).is_zero else value


def in_mpmath(function: Callable[..., mpf], *arguments: object) -> mpf:
    """The value at one point, or nan if there is none."""
    with turn(), mpmath.extraprec(SPARE_BITS):
        try:
            return function(*map(mpmath.mpmathify, arguments))
        except (ZeroDivisionError, ValueError):
            return mpmath.nan


def _counter(value: mpf) -> int:
    if not mpmath.isint(value):
        raise ValueError(f"{value} is not an integer")
    return int(value)


def mp_rising(x: mpf, k: mpf) -> mpf:
    """(x)_k. At k < 0 it may be infinite, so that its reciprocal is 0."""
    return mpmath.rf(x, k)


def mp_binomial(n: mpf, k: mpf) -> mpf:
    return mpf(0) if mpmath.isint(k) and k < 0 else mpmath.binomial(n, k)


def mp_sum(term: Callable[[mpf], mpf], first: mpf, last: mpf) -> mpf:
    """As in SymPy, a range that runs backwards takes away the terms between its ends."""
    first, last = _counter(first), _counter(last)
    if last < first - 1:
        return -mp_sum(term, last + 1, first - 1)
    return mpmath.fsum(term(mpf(k)) for k in range(first, last + 1))


def mp_product(term: Callable[[mpf], mpf], first: mpf, last: mpf) -> mpf:
    first, last = _counter(first), _counter(last)
    if last < first - 1:
        return 1 / mp_product(term, last + 1, first - 1)
    return mpmath.fprod(term(mpf(k)) for k in range(first, last + 1))


def mp_series(upper: list[mpf], lower: list[mpf], z: mpf, last: mpf, q: mpf | None = None) -> mpf:
    """pFq or, with a base, its q-analogue, up to ``last`` or until an upper parameter ends it."""
    if last < 0:
        return mpmath.nan
    total = term = power = mpf(1)
    for k in count():
        tops = [p + k if q is None else 1 - p * power for p in upper]
        if k >= last or any(abs(each) <= mpmath.eps * 2**32 for each in tops):
            break
        if k > _LONGEST:
            return mpmath.nan
        bottoms = [p + k if q is None else 1 - p * power for p in (*lower, 1 if q is None else q)]
        term *= z * mpmath.fprod(tops) / mpmath.fprod(bottoms)
        if q is not None:
            term, power = term * (-power) ** (len(bottoms) - len(tops)), power * q
        total += term
    return total
