"""Move rationals between FLINT, SymPy and text, at any size.

Python refuses to print an integer of more than 4300 digits; FLINT does not, so all digits go through it.
"""

from typing import Any

from flint import fmpq, fmpz
from sympy import Eq, Integer, Rational
from sympy.printing.str import StrPrinter

from symcradle.errors import shorten

Phrase = tuple[Any, ...]  # words and SymPy values by turns, so that the values can be typeset


def coprime_rational(p: int, q: int) -> Rational:
    """SymPy's p/q for q > 0, without the gcd that its constructor would take."""
    return Integer(p) if q == 1 else Rational.from_coprime_ints(p, q)


def rational(value: fmpq) -> Rational:
    """A FLINT rational as a SymPy one."""
    return coprime_rational(int(value.p), int(value.q))


def digits(number: int) -> str:
    """An integer in base ten."""
    return str(number) if number.bit_length() < 2000 else fmpz(number).str()


class PlainPrinter(StrPrinter):
    def _print_Rational(self, number: Rational) -> str:
        return digits(number.p) if number.q == 1 else f"{digits(number.p)}/{digits(number.q)}"

    _print_Integer = _print_Rational


def plain(value: Any) -> str:
    """A value in SymPy's syntax, in full.

    >>> len(plain(Integer(10) ** 5000))
    5001
    """
    printer = PlainPrinter()
    return printer._print_Rational(value) if isinstance(value, Rational) else printer.doprint(value)


def words(phrase: Phrase) -> str:
    """A phrase as one line of text, with long values cut short."""
    return "".join(part if isinstance(part, str) else _relation(part) for part in phrase)


def _relation(part: Any) -> str:
    return f"{brief(part.lhs)} = {brief(part.rhs)}" if isinstance(part, Eq) else brief(part)


def equation(left: Any, right: Any) -> Eq:
    """left = right, to be shown and not decided."""
    return Eq(left, right, evaluate=False)


def is_long(value: Any) -> bool:
    """Whether a value would swamp the sentence that it stands in."""
    return len(plain(value)) > 70


def brief(value: Any) -> str:
    """A value as it appears in a one-line message."""
    return shorten(plain(value))
