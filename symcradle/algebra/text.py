"""Move rationals between FLINT, SymPy and text, at any size.

Python refuses to print an integer of more than 4300 digits; FLINT does not, so all digits go through it.
"""

from typing import Any

from flint import fmpq, fmpz
from sympy import Integer, Rational
from sympy.printing.str import StrPrinter

from symcradle.errors import shorten


def coprime_rational(p: int, q: int) -> Rational:
    """SymPy's p/q for q > 0, without the gcd that its constructor would take."""
    return Integer(p) if q == 1 else Rational.from_coprime_ints(p, q)


def rational(value: fmpq) -> Rational:
    """A FLINT rational as a SymPy one."""
    return coprime_rational(int(value.p), int(value.q))


def digits(number: int) -> str:
    """An integer in base ten."""
    return str(number) if number.bit_length() < 2000 else fmpz(number).str()


class _Printer(StrPrinter):
    def _print_Rational(self, number: Rational) -> str:
        return digits(number.p) if number.q == 1 else f"{digits(number.p)}/{digits(number.q)}"

    _print_Integer = _print_Rational


def plain(value: Any) -> str:
    """A value in SymPy's syntax, in full.

    >>> len(plain(Integer(10) ** 5000))
    5001
    """
    printer = _Printer()
    return printer._print_Rational(value) if isinstance(value, Rational) else printer.doprint(value)


def brief(value: Any) -> str:
    """A value as it appears in a one-line message."""
    return shorten(plain(value))
