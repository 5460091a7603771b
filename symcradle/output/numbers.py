"""Decimals as table cells and as JSON."""

from decimal import Decimal
from typing import Any

from sympy import Expr

from symcradle.chains.rounding import DEFAULT_DIGITS
from symcradle.numbers.decimals import decimal_text, rounded
from symcradle.output.document import Markup


def shown(value: Expr | Decimal | None, digits: int | None) -> Any:
    """A value for JSON: exact, or the text of a decimal if it is one or if ``digits`` asks for one."""
    if value is not None and not isinstance(value, Decimal) and digits is not None:
        value = rounded(value, digits)
    return decimal_text(value, digits or DEFAULT_DIGITS) if isinstance(value, Decimal) else value


def cell(value: Expr | Decimal | None, digits: int | None) -> Any:
    """The same for a document."""
    text = shown(value, digits)
    if not isinstance(text, str):
        return text
    mantissa, _, power = text.partition("e")
    return Markup(text, rf"{mantissa} \times 10^{{{int(power)}}}" if power else text)
