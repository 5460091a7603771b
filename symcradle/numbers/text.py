"""Move rationals between FLINT, SymPy and text, at any size.

Python refuses to print an integer of more than 4300 digits; FLINT does not, so all digits go through it.
"""

from collections import Counter
from functools import lru_cache

from flint import fmpq, fmpz
from sympy import Add, Basic, Eq, Expr, Integer, Mul, Rational, S, cos, sin
from sympy.printing.str import StrPrinter

from symcradle.errors import shorten
from symcradle.numbers.monomials import Powers, is_polynomial, ordered_terms, split

Phrase = tuple[str | Basic, ...]  # words and SymPy values by turns, so that the values can be typeset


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


class QuickPrinter(PlainPrinter):
    """The same text, much sooner for polynomials and their products, which make up a symbolic chain."""

    power_sign = "**"

    def _as_ordered_terms(self, total: Add, order: str | None = None) -> list[Expr]:
        return super()._as_ordered_terms(total, order) if order or self.order else ordered_terms(total)

    def _print_Add(self, total: Add, order: str | None = None) -> str:
        if order or self.order:
            return super()._print_Add(total, order)
        if all(term.is_Rational or _is_multiple(term) for term in total.args):
            return _sum_text(self, total)
        return _polynomial_text(type(self), total) or super()._print_Add(total)  # type: ignore[arg-type]

    def _print_Mul(self, product: Mul) -> str:
        if _is_multiple(product):
            number, factor = product.args
            top = {1: "", -1: "-"}.get(number.p, f"{digits(number.p)}*")
            bottom = "" if number.q == 1 else f"/{digits(number.q)}"
            return top + _factor_text(type(self), factor) + bottom  # type: ignore[arg-type]
        parts = None if self.order else split(product)
        return self._product(*parts) if parts else super()._print_Mul(product)

    def _product(self, number: Rational, powers: Powers) -> str:
        top, bottom = ([digits(each)] * (each != 1) for each in (abs(number.p), number.q))
        # SymPy orders by length first. The rest of its key is dear for a long sum, and seldom needed.
        lengths = Counter(len(base.args) for base, _, _ in powers)
        for base, exponent, _ in sorted(
            powers, key=lambda x: (size := len(x[0].args), x[2].sort_key() if lengths[size] > 1 else ())
        ):
            text = f"({self._print(base)})" if base.is_Add else base.name
            (top if exponent > 0 else bottom).append(
                text if abs(exponent) == 1 else f"{text}{self.power_sign}{digits(abs(exponent))}"
            )
        under = f"/({'*'.join(bottom)})" if len(bottom) > 1 else f"/{bottom[0]}" if bottom else ""
        return "-" * (number.p < 0) + ("*".join(top) or "1") + under


@lru_cache(maxsize=1024)  # neighbouring entries of a chain share most of their factors
def _polynomial_text(kind: type[QuickPrinter], total: Add) -> str | None:
    return _sum_text(kind(), total) if is_polynomial(total) else None


def _sum_text(printer: QuickPrinter, total: Add) -> str:
    """For terms that need no brackets."""
    first, *others = (printer._print(term) for term in printer._as_ordered_terms(total))
    return first + "".join(f" - {text[1:]}" if text.startswith("-") else f" + {text}" for text in others)


def _is_multiple(term: Expr) -> bool:
    """Whether it is a rational times a cosine, a sine or the root of an integer."""
    if not (
        term.is_Mul
        and len(term.args) == 2
        and term.args[0].is_Rational
        and term.args[0].p not in (0, term.args[0].q)
    ):
        return False
    factor = term.args[1]
    return isinstance(factor, cos | sin) or (
        factor.is_Pow and factor.exp is S.Half and factor.base.is_Integer
    )


@lru_cache(maxsize=1024)  # the motion of each mass has the same cosines
def _factor_text(kind: type[QuickPrinter], factor: Expr) -> str:
    return kind()._print(factor)


def plain(value: object) -> str:
    """A value in SymPy's syntax, in full.

    >>> len(plain(Integer(10) ** 5000))
    5001
    """
    printer = QuickPrinter()
    return printer._print_Rational(value) if isinstance(value, Rational) else printer.doprint(value)


def words(phrase: Phrase) -> str:
    """A phrase as one line of text, with long values cut short."""
    return "".join(part if isinstance(part, str) else _relation(part) for part in phrase)


def _relation(part: object) -> str:
    return f"{brief(part.lhs)} = {brief(part.rhs)}" if isinstance(part, Eq) else brief(part)


def equation(left: object, right: object) -> Eq:
    """left = right, to be shown and not decided."""
    return Eq(left, right, evaluate=False)


def is_long(value: object) -> bool:
    """Whether a value would swamp the sentence that it stands in."""
    return len(plain(value)) > 70


def brief(value: object) -> str:
    """A value as it appears in a one-line message."""
    return shorten(plain(value))
