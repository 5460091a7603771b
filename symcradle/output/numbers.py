"""Decimals as table cells and as JSON."""

from decimal import Decimal
from typing import Any

from symcradle.chains.improper import Root
from symcradle.chains.rounding import DEFAULT_DIGITS
from symcradle.numbers.complex_roots import ComplexDecimal
from symcradle.numbers.decimals import decimal_text, rounded
from symcradle.output.document import Markup


def shown(value: Root | None, digits: int | None) -> Any:
    """A value for JSON: exact, or the text of a decimal if it is one or if ``digits`` asks for one."""
    if isinstance(value, ComplexDecimal):
        return _joined(value, *(shown(part.copy_abs(), digits) for part in value)) + "*I"
    if value is not None and not isinstance(value, Decimal) and digits is not None:
        value = rounded(value, digits)
    return decimal_text(value, digits or DEFAULT_DIGITS) if isinstance(value, Decimal) else value


def cell(value: Root | None, digits: int | None) -> Any:
    """The same for a document."""
    text = shown(value, digits)
    if isinstance(value, ComplexDecimal):
        return Markup(
            text, _joined(value, *(cell(part.copy_abs(), digits).tex for part in value)) + r"\,\mathrm{i}"
        )
    if not isinstance(text, str):
        return text
    mantissa, _, power = text.partition("e")
    return Markup(text, rf"{mantissa} \times 10^{{{int(power)}}}" if power else text)


def _joined(value: ComplexDecimal, real: str, imaginary: str) -> str:
    """The sizes of the two parts, with their signs."""
    if not value.real:
        return "-" * (value.imaginary < 0) + imaginary
    return f"{'-' * (value.real < 0)}{real} {'-' if value.imaginary < 0 else '+'} {imaginary}"
