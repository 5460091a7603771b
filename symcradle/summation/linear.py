"""Linear forms with rational coefficients, and their extreme values on a polyhedron."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import floor, gcd, inf, lcm

Number = int | Fraction
Bound = Number | float  # a float is only ever an infinity


def _tidy(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number


@dataclass(slots=True, unsafe_hash=True)  # it is never changed, but a frozen class is slow to make
class Linear:
    """constant + sum of coefficient * variable.

    A variable is named by its slot: slots from 0 up are integers, and negative slots are real parameters.

    >>> (Linear.variable(0) * 2 + 1).subs(0, Linear.of(constant=3)).constant
    7
    """

    terms: tuple[tuple[int, Number], ...]
    constant: Number

    @staticmethod
    def of(terms: Mapping[int, Number] | None = None, constant: Number = 0) -> "Linear":
        kept = sorted([(slot, _tidy(each)) for slot, each in terms.items() if each]) if terms else ()
        return Linear(tuple(kept), _tidy(constant))

    @staticmethod
    def variable(slot: int) -> "Linear":
        return Linear(((slot, 1),), 0)

    def __add__(self, other: "Linear | Number") -> "Linear":
        if not isinstance(other, Linear):
            return Linear(self.terms, _tidy(self.constant + other))
        terms = dict(self.terms)
        for slot, each in other.terms:
            terms[slot] = terms.get(slot, 0) + each
        return Linear.of(terms, self.constant + other.constant)

    def __mul__(self, factor: Number) -> "Linear":
        factor = _tidy(factor)
        return Linear.of({slot: each * factor for slot, each in self.terms}, self.constant * factor)

    def __truediv__(self, divisor: Number) -> "Linear":
        return self if divisor == 1 else self * Fraction(divisor.denominator, divisor.numerator)

    def __neg__(self) -> "Linear":
        return Linear(tuple((slot, -each) for slot, each in self.terms), -self.constant)

    def __sub__(self, other: "Linear | Number") -> "Linear":
        return self + -other

    def __getitem__(self, slot: int) -> Number:
        return dict(self.terms).get(slot, 0)

    @property
    def slots(self) -> tuple[int, ...]:
        return tuple(slot for slot, _ in self.terms)

    @property
    def whole(self) -> "Linear":
        """The terms in the integer variables."""
        return Linear(tuple(term for term in self.terms if term[0] >= 0), 0)

    @property
    def rest(self) -> "Linear":
        """The terms in the real parameters, and the constant."""
        return Linear(tuple(term for term in self.terms if term[0] < 0), self.constant)

    @property
    def is_real(self) -> bool:
        """Whether a real parameter occurs."""
        return bool(self.terms) and self.terms[0][0] < 0

    @property
    def is_integer(self) -> bool:
        """Whether the value is an integer at every point."""
        numbers = (self.constant, *(each for _, each in self.terms))
        return not self.is_real and all(each.denominator == 1 for each in numbers)

    @property
    def content(self) -> Number:
        """The positive number by which to divide for coprime integer coefficients."""
        top = gcd(*(each.numerator for _, each in self.terms))
        bottom = lcm(*(each.denominator for _, each in self.terms))
        return (top or 1) if bottom == 1 else Fraction(top, bottom)

    def subs(self, slot: int, form: "Linear") -> "Linear":
        terms = dict(self.terms)
        if not (coefficient := terms.pop(slot, 0)):
            return self
        for other, each in form.terms:
            terms[other] = terms.get(other, 0) + each * coefficient
        return Linear.of(terms, self.constant + form.constant * coefficient)

    @lru_cache(maxsize=50_000)  # noqa: B019
    def tightened(self) -> "Linear":
        """The primitive form that is >= 0 at the same points, rounded if all its variables are integers."""
        form = self / self.content
        return form if form.is_real else Linear(form.terms, floor(form.constant))


_VALUE = 1 << 20  # the slot of the value being bounded


@lru_cache(maxsize=50_000)
def extremes(constraints: frozenset[Linear], form: Linear) -> tuple[Bound, Bound]:
    """Bounds on a primitive form where all constraints are >= 0, by Fourier-Motzkin elimination.

    The variables are all integer or all real. The bounds may be loose but are never wrong, and they
    cross if no point is left.

    >>> x, y = Linear.variable(0), Linear.variable(1)
    >>> extremes(frozenset({y, x - y * 2 - 1}), x)
    (1, inf)
    """
    slot = -_VALUE if any(each.is_real for each in (form, *constraints)) else _VALUE
    value = Linear.variable(slot)
    rows = _strongest([*constraints, value - form, form - value])
    while others := {each for row in rows for each in row.slots} - {slot}:
        rows = _eliminate(rows, min(others, key=lambda each: (_growth(rows, each), -each)))
    if any(not row.terms for row in rows):
        return 1, 0
    low = max((-row.constant for row in rows if row[slot] > 0), default=-inf)
    return low, min((row.constant for row in rows if row[slot] < 0), default=inf)


def _growth(rows: list[Linear], slot: int) -> int:
    coefficients = [row[slot] for row in rows]
    return sum(each > 0 for each in coefficients) * sum(each < 0 for each in coefficients)


def _eliminate(rows: list[Linear], slot: int) -> list[Linear]:
    lower, upper = [row for row in rows if row[slot] > 0], [row for row in rows if row[slot] < 0]
    joined = [low * -high[slot] + high * low[slot] for low in lower for high in upper]
    return _strongest([*(row for row in rows if not row[slot]), *joined])


def _strongest(rows: Iterable[Linear]) -> list[Linear]:
    least: dict[tuple[tuple[int, Number], ...], Number] = {}
    for row in map(Linear.tightened, rows):
        if row.terms or row.constant < 0:
            least[row.terms] = min(row.constant, least.get(row.terms, row.constant))
    return [Linear(terms, constant) for terms, constant in least.items()]
