"""The sign of an exact value, decided without floating point."""

from sympy import Expr

from symcradle.errors import InputError
from symcradle.numbers.balls import ball_sign
from symcradle.numbers.fields import normal_form
from symcradle.numbers.text import brief


def sign(value: Expr) -> int | None:
    """-1, 0 or 1, or None if the sign depends on the symbols in the value.

    >>> from sympy import sqrt
    >>> sign(sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6)))
    0
    """
    if value.is_Rational:
        return (value.p > 0) - (value.p < 0)
    if value.is_number and (found := ball_sign(value, 2)):
        return found
    if (value := normal_form(value)).is_Rational:
        return sign(value)
    if value.free_symbols:
        return 1 if value.is_positive else -1 if value.is_negative else None
    if found := ball_sign(value, 14):
        return found
    raise InputError(f"the sign of {brief(value)} could not be decided; write the value more simply")
