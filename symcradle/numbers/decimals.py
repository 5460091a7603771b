"""Decimals whose every digit is right: each is the exact value, rounded to nearest with ties to even."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import lru_cache

from flint import arb, ctx, fmpz
from mpmath import libmp
from sympy import Expr, Float, S

from symcradle.errors import InputError
from symcradle.numbers.balls import ball, precisions
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief

DEFAULT_DIGITS = 15
_SPARE_BITS = 200  # a ball this much tighter than needed that still will not round is at a tie or at zero


@lru_cache(maxsize=8)
def _context(digits: int) -> Context:
    return Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)


def bits_for(digits: int) -> int:
    """A working precision with room to round to so many digits."""
    return digits * 10 // 3 + 64


def _ends(enclosure: arb, digits: int) -> tuple[Decimal, Decimal]:
    middle, radius, power = enclosure.mid_rad_10exp(digits + 12)
    create = _context(digits).create_decimal
    return create(f"{middle - radius}e{power}"), create(f"{middle + radius}e{power}")


def round_ball(enclosure: arb, digits: int) -> Decimal | None:
    """The decimal to which every point of the ball rounds, if there is one."""
    if not enclosure.is_finite():
        return None
    low, high = _ends(enclosure, digits)
    return None if low != high else low or Decimal(0)


def require_numbers(values: Iterable[Expr]) -> None:
    for value in values:
        if value.free_symbols:
            raise InputError(f"decimals need numbers, but {brief(value)} has a symbol in it")


def rounded(value: Expr, digits: int) -> Decimal:
    """An exact number to so many significant digits.

    >>> from sympy import pi
    >>> decimal_text(rounded(pi, 5), 5), decimal_text(rounded(S(1) / 8, 2), 2)
    ('3.1416', '0.12')
    """
    require_numbers([value])
    if value.is_Rational and value.p.bit_length() + value.q.bit_length() < 500:
        return _context(digits).divide(value.p, value.q)
    for bits in precisions(bits_for(digits), 16):
        with ctx.workprec(bits):
            enclosure = ball(value)
            if (found := round_ball(enclosure, digits)) is not None:
                return found
            if enclosure.rel_accuracy_bits() > bits_for(digits) + _SPARE_BITS:
                tie = _tie(enclosure, digits)
                return _beside(tie, sign(value - _exact(tie)), digits)
        if bits == 8 * bits_for(digits):
            with suppress(InputError):  # a tiny number may lie in a field that is too large to build
                if sign(value) == 0:
                    return Decimal(0)
    raise InputError(f"{brief(value)} could not be evaluated to {digits} digits")


def _tie(enclosure: arb, digits: int) -> Decimal:
    """The midpoint of two neighbouring decimals that a tight ball is too close to."""
    wide = _context(digits + 3)
    return wide.divide(wide.add(*_ends(enclosure, digits + 2)), 2)


def _exact(value: Decimal) -> Expr:
    negative, figures, power = value.as_tuple()
    return (-1) ** negative * int(fmpz("".join(map(str, figures)))) * S(10) ** power


def _beside(tie: Decimal, side: int | None, digits: int) -> Decimal:
    """Round a number that is just above a tie, just below it, or on it."""
    wide = _context(digits + 3)
    return _context(digits).plus(wide.next_plus(tie) if side == 1 else wide.next_minus(tie) if side else tie)


def round_all(
    enclose: Callable[[], Sequence[arb]],
    exact: Callable[[int], Expr | None],
    digits: int,
    most_bits: float,
    may_vanish: bool = True,
) -> tuple[Decimal, ...]:
    """Round what ``enclose`` computes, raising the precision until every digit is certain.

    No ball can settle a tie or a zero, so those entries are rounded from ``exact(index)``. Where that is
    None too, what still looks like a tie at ``most_bits`` goes to the even digit, and what still looks like
    zero, if it ``may_vanish``, is given as 0e-k, which means that its size is below 10^-k.
    """
    found: dict[int, Decimal] = {}
    bits = bits_for(digits)
    while True:
        with ctx.workprec(bits):
            enclosures = enclose()
            for index, enclosure in enumerate(enclosures):
                if index in found:
                    continue
                value = round_ball(enclosure, digits)
                if value is None and enclosure.rel_accuracy_bits() > bits_for(digits) + _SPARE_BITS:
                    tie = _tie(enclosure, digits)
                    if not (gap := enclosure - ball(_exact(tie))).contains(0):
                        value = _beside(tie, 1 if gap > 0 else -1, digits)
                    elif (known := exact(index)) is not None:
                        value = _beside(tie, sign(known - _exact(tie)), digits)
                    elif enclosure.rel_accuracy_bits() > most_bits:
                        value = _beside(tie, 0, digits)
                elif value is None and bits >= most_bits and enclosure.abs_upper() < arb(2) ** (-bits // 2):
                    if (known := exact(index)) is not None:
                        value = rounded(known, digits)
                    elif may_vanish:
                        value = Decimal(f"0e-{bits * 3 // 20}")
                if value is not None:
                    found[index] = value
        if len(found) == len(enclosures):
            return tuple(found[index] for index in range(len(found)))
        bits *= 2


def decimal_text(value: Decimal, digits: int) -> str:
    """A decimal with all its significant digits, trailing zeros included."""
    size = value.adjusted()
    if not value:
        return f"0e{size}" if size else "0"
    return f"{value:.{digits - 1 - size}f}" if -5 <= size < digits else f"{value:.{digits - 1}e}"


def to_float(value: Decimal, digits: int) -> Expr:
    """A decimal as a SymPy ``Float`` that prints the same digits."""
    if not value:
        return S.Zero
    mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
    whole, precision = int(fmpz(mantissa.replace(".", ""))), libmp.dps_to_prec(digits)
    scale = libmp.mpf_pow_int(libmp.ften, int(power) - digits + 1, precision + 20)
    return Float._new(libmp.mpf_mul(libmp.from_int(whole), scale, precision, "n"), precision)
