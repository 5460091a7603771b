"""Turn what a user passes as a value into an exact SymPy expression."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from numbers import Rational as AnyRational

from flint import fmpq, fmpz
from sympy import Dummy, Expr, Float, Integer, Rational, S, Symbol

from symcradle.errors import InputError, shorten
from symcradle.numbers.cosines import zero_if_zero
from symcradle.numbers.feasibility import never_positive
from symcradle.numbers.text import brief, rational
from symcradle.runtime.limits import require_within

_FRACTION = re.compile(r"([-+]?)([0-9]++)(?:\s*+/\s*+([0-9]++))?")
_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*+)\.?([0-9]*+)(?:[eE]([-+]?[0-9]{1,18}))?")
_TYPED_DIGITS = 12  # a float that needs more digits than this was computed, not typed


def exact(value: object, name: str) -> Expr:
    """Read an ``int``, ``Fraction``, ``float``, string or SymPy value. ``name`` is for the error message.

    >>> exact("0.375", "c"), exact(0.1, "c")
    (3/8, 1/10)
    """
    if isinstance(value, str | Decimal):
        result = _from_text(str(value), name)
    elif isinstance(value, Expr):
        result = value.xreplace({f: _from_float(f, name) for f in value.atoms(Float)})
    elif isinstance(value, float):
        result = _from_float(value, name)
    elif isinstance(value, AnyRational) and not isinstance(value, bool):
        result = Rational(int(value.numerator), int(value.denominator))
    else:
        raise InputError(f"{name} = {shorten(repr(value))} must be a number, a string or a SymPy expression")
    if result.is_Rational:
        return result
    result = result.replace(lambda part: part.is_Add, zero_if_zero)  # no ball could tell that it is zero
    shown = shorten(value) if isinstance(value, str) else brief(result)
    if result.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
        raise InputError(f"{name} = {shown} must be finite")
    if result.has(S.ImaginaryUnit) or result.is_real is False:
        raise InputError(f"{name} = {shown} must be real")
    return result


def exact_list(values: object, name: str) -> tuple[Expr, ...]:
    """Read a list of values, or a string of them separated by commas."""
    if isinstance(values, str):
        values = values.strip().removeprefix("[").removesuffix("]").rstrip(", ").split(",")
    if not isinstance(values, Iterable) or isinstance(values, Mapping | bytes | set | frozenset):
        raise InputError(f"{name} = {shorten(repr(values))} must be a list")
    return unify([exact(value, f"{name}[{index}]") for index, value in enumerate(values)])


def integer(value: object, name: str, least: int | None = None, *, is_count: bool = True) -> int:
    """Read a whole number. No count or index is large enough to need more than 64 bits."""
    number = Integer(int(value)) if isinstance(value, Integral) and value is not True else exact(value, name)
    if not number.is_Integer or (least is not None and number < least):
        rule = "" if least is None else f" with {name} >= {least}"
        raise InputError(f"{name} = {brief(number)} must be an integer{rule}")
    if is_count and number.p.bit_length() > 64:
        raise InputError(f"{name} = {brief(number)} is far too large")
    return int(number)


def positive(value: Expr, name: str) -> Expr:
    """Refuse a value that is known not to be positive."""
    if never_positive(value):
        raise InputError(f"{name} = {brief(value)} must be positive")
    return value


def proper_fraction(value: Expr, name: str) -> Expr:
    """Refuse a value that is known not to lie between 0 and 1."""
    if never_positive(value, 1 - value):
        raise InputError(f"{name} = {brief(value)} is outside 0 < {name} < 1")
    return value


def unifier(values: Iterable[Expr], keep: Iterable[Symbol] = ()) -> Callable[[Expr], Expr]:
    """A map that makes symbols of one name one symbol: that in ``keep``, or else one with assumptions."""
    chosen: dict[str, Symbol] = {}
    found = {symbol for value in values if not value.is_Rational for symbol in value.free_symbols}
    found = {symbol for symbol in found if not isinstance(symbol, Dummy)}
    for symbol in sorted(found, key=lambda symbol: sorted(symbol.assumptions0.items())):
        if len(symbol.assumptions0) > 1 or symbol.name not in chosen:
            chosen[symbol.name] = symbol
    chosen |= {symbol.name: symbol for symbol in keep if symbol in found}
    renamed = {symbol: chosen[symbol.name] for symbol in found if symbol != chosen[symbol.name]}
    return lambda value: value.xreplace(renamed)


def unify(values: Sequence[Expr]) -> tuple[Expr, ...]:
    """The values, with ``unifier`` applied."""
    return tuple(map(unifier(values), values))


def _from_text(text: str, name: str) -> Expr:
    plain = text.strip().replace("\N{MINUS SIGN}", "-")
    if not plain:
        raise InputError(f"{name} is empty and needs a value")
    if match := _FRACTION.fullmatch(plain):
        minus, top, bottom = match.groups("1")
        power = 0
    elif match := _DECIMAL.fullmatch(plain):
        minus, whole, part, exponent = match.groups("0")
        top, bottom, power = whole + part, "1", int(exponent) - len(part)
    else:
        from symcradle.language.values import read_value

        return read_value(text, name)
    require_within(
        "digits", max(len(top) + power, len(top), len(bottom), -power), f"{name} = {shorten(plain)}"
    )
    if not fmpz(bottom):
        raise InputError(f"{name} = {shorten(plain)} divides by zero")
    value = fmpq(fmpz(top), fmpz(bottom)) * fmpq(10) ** power
    return rational(-value if minus == "-" else value)


def looks_rounded(decimal: str) -> bool:
    return len("".join(map(str, Decimal(decimal).as_tuple().digits)).rstrip("0")) > _TYPED_DIGITS


def fraction_near(decimal: str) -> Fraction | None:
    """The simple fraction of which a long decimal may be the rounding."""
    value = Fraction(size if abs(size := float(decimal)) < 1e6 else 0)
    guess = value.limit_denominator(1000)
    return guess if abs(guess - value) < abs(value) / 10**_TYPED_DIGITS else None


def _from_float(value: float | Float, name: str) -> Expr:
    # A SymPy Float can have more digits, or a larger exponent, than a Python one.
    is_double = isinstance(value, float) or (value._prec == 53 and 1e-300 < abs(value) < 1e300)
    text = repr(float(value)) if is_double else str(value)
    if not Decimal(text).is_finite():
        raise InputError(f"{name} = {text} must be finite")
    if looks_rounded(text):
        example = f"'{guess}'" if (guess := fraction_near(text)) else "'1/3' or 'sqrt(2)/2'"
        raise InputError(
            f"{name} = {shorten(text)} looks rounded; pass the exact value as a string, such as {example}"
        )
    return _from_text(text, name)
