"""How far a decimal in a file may lie from the value that was rounded to it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from sympy import Expr, Integer, S

from symcradle.files.cells import Cell

_ROUNDED_INTEGER = 3  # with so many digits, a whole number may be a rounded one


@dataclass(frozen=True)
class Entry:
    """A cell with its value in SI, its ``decimal`` if it is one, and the ``unit`` in which that counts."""

    cell: Cell
    value: Expr
    decimal: Decimal | None
    unit: Expr

    @property
    def digits(self) -> int:
        return len(self.decimal.as_tuple().digits) if self.decimal else 0

    @property
    def last_place(self) -> int:
        return int(self.decimal.as_tuple().exponent) if self.decimal is not None else 0

    def half_of(self, place: int) -> Expr:
        return self.unit * Integer(10) ** place / 2

    def error(self, file_digits: int = 0) -> Expr:
        """Half a unit in its own last place. A fraction or a short whole number is exact."""
        is_rounded = self.last_place or self.digits >= min(_ROUNDED_INTEGER, file_digits or _ROUNDED_INTEGER)
        return self.half_of(self.last_place) if is_rounded else S.Zero


def most_digits(entries: Iterable[Entry]) -> int:
    """The significant digits of the longest decimal, or 0 if there is none."""
    return max((each.digits for each in entries if each.last_place), default=0)


def relative_error(given: Sequence[Entry], others: Sequence[Entry]) -> Expr:
    """Of the entries that define a chain. They are exact unless they are as precise as any in the file."""
    given, everything = [each for each in given if each.decimal], [*given, *others]
    digits, place = most_digits(everything), min(each.last_place for each in everything)
    is_full = any(each.last_place and (each.digits == digits or each.last_place == place) for each in given)
    if not is_full and {each.digits for each in given} != {digits}:
        return S.Zero
    return max(x.half_of(max(place, x.last_place + x.digits - digits)) / abs(x.value) for x in given)
