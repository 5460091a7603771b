"""Regions of integer indices and real parameters, and the questions that can be put to them.

A question is answered only if it has one answer on the whole region. Otherwise it raises ``Split``, and
the caller divides the region and starts again on each part.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import ceil, floor, inf, lcm

from symcradle.evaluation.flaws import NoCase, NotReal, Outside, Undefined  # noqa: F401
from symcradle.summation.linear import Bound, Linear, Number, extremes

LARGEST_MODULUS = 12


class Split(Exception):
    """The answer depends on the sign of ``form``, or on the remainder of that variable by ``modulus``."""

    def __init__(self, form: Linear, modulus: int = 0):
        self.form, self.modulus = form.tightened(), modulus


class OutOfReach(Exception):
    """The method does not apply. The message completes "No proof was found, since ..."."""


@dataclass(frozen=True)
class Region:
    """The integer points where ``integers`` are >= 0, with the parameters for which ``reals`` are > 0.

    >>> n = Linear.variable(0)
    >>> Region().where(n * 2 - 1).holds(n - 1)
    True
    """

    integers: frozenset[Linear] = frozenset()
    reals: frozenset[Linear] = frozenset()

    def where(self, *forms: Linear) -> "Region":
        """The part on which more forms are >= 0, or > 0 if they are real."""
        rows = {form.tightened() for form in forms if form.terms or form.constant < 0}
        reals = {row for row in rows if row.is_real}
        return Region(self.integers | (rows - reals), self.reals | reals)

    @lru_cache(maxsize=50_000)  # noqa: B019
    def bounds(self, form: Linear) -> tuple[Bound, Bound]:
        """A lower and an upper bound. A form with a parameter in it attains neither."""
        low: Bound = form.constant
        high: Bound = form.constant
        for part, constraints in ((form.whole, self.integers), (form.rest - form.constant, self.reals)):
            if part.terms:
                ends = extremes(constraints, part / part.content)
                low, high = (_add(old, end, part.content) for old, end in zip((low, high), ends, strict=True))
        return low, high

    @property
    @lru_cache(maxsize=20_000)  # noqa: B019
    def is_empty(self) -> bool:
        """True only if there is no point; an empty region may go unnoticed."""
        if any(not row.terms for row in self.integers):
            return True
        ends = [(row, *self.bounds(row)) for row in (*self.integers, *self.reals)]
        return any(low > high or (row.is_real and low == high) for row, low, high in ends)

    def holds(self, form: Linear) -> bool:
        """Whether form >= 0. With a parameter in it, the form is then in fact > 0, or else < 0."""
        low, high = self.bounds(form)
        if low >= 0:
            return True
        if high < 0 or (high == 0 and form.is_real):
            return False
        if not (form.is_real and form.whole.terms):
            raise Split(form)
        # Cut off the indices that decide the sign alone; what is left is a few values of the index.
        least, most = self.bounds(form.rest)
        if not isinstance(least, float) and self.holds(form.whole + least):
            return True
        if not isinstance(most, float) and self.holds(-form.whole - most):
            return False
        self.pin(form.whole, LARGEST_MODULUS)
        raise OutOfReach("a sign depends on both an index and a parameter")

    def sign(self, form: Linear) -> int:
        """-1, 0 or 1."""
        if self.holds(form):
            return 0 if not form.is_real and self.holds(-form) else 1
        return -1

    def is_zero(self, form: Linear) -> bool:
        """Whether form = 0."""
        if form.terms and not form.is_real and form.constant % form.content:
            return False
        return self.sign(form) == 0

    def pin(self, form: Linear, width: int) -> None:
        """If the form takes at most width + 1 values, split until it takes one."""
        if form.terms:
            form = (form - form.constant) / form.content
            low, high = self.bounds(form)
            if low < high and inf not in (-low, high) and high - low <= width:
                raise Split(form - int(low) - 1)

    def integral(self, form: Linear) -> Linear:
        """The same form, once the coefficients of its integer variables are integers."""
        for slot, coefficient in reversed(form.whole.terms):
            if coefficient.denominator > LARGEST_MODULUS:
                raise OutOfReach(f"an index is divided by more than {LARGEST_MODULUS}")
            if coefficient.denominator > 1:
                raise Split(Linear.variable(slot), coefficient.denominator)
        return form

    def floor(self, form: Linear) -> Linear:
        """The integer part."""
        if form.terms and not form.is_real:
            low, high = self.bounds(form)
            if inf not in (-low, high) and floor(low) == floor(high):
                return Linear.of(constant=floor(low))
            if lcm(*(each.denominator for _, each in form.terms)) > LARGEST_MODULUS and low != -inf:
                self.holds(form - floor(low) - 1)
        low, high = self.bounds(self.integral(form).rest)
        if inf in (-low, high) or (form.is_real and ceil(high) != floor(low) + 1):
            raise OutOfReach("an integer part depends on a parameter")
        return form.whole + floor(low)

    def points(
        self, slots: tuple[int, ...], reach: Mapping[int, int] | None = None
    ) -> Iterator[dict[int, int]]:
        """All points of a bounded region, or those within ``reach`` of the ends and middle of any."""
        if not slots:
            if not self.integers:
                yield {}
            return
        if any(not row.terms for row in self.integers):
            return
        low, high = self.bounds(Linear.variable(slots[0]))
        for value in _values(low, high, None if reach is None else reach[slots[0]]):
            rows = (row.subs(slots[0], Linear.of(constant=value)) for row in self.integers)
            for point in Region().where(*rows).points(slots[1:], reach):
                yield {slots[0]: value, **point}


def _add(bound: Bound, other: Bound, times: Number) -> Bound:
    """bound + times * other, without turning a huge integer into a float."""
    return other if isinstance(other, float) else bound if isinstance(bound, float) else bound + times * other


def _values(low: Bound, high: Bound, reach: int | None) -> list[int]:
    if low > high:
        return []
    if reach is None:
        return list(range(int(low), int(high) + 1))
    anchors = [int(end) for end in (low, high) if abs(end) != inf] or [0]
    anchors.append(sum(anchors) // len(anchors))
    near = {anchor + step for anchor in anchors for step in range(-reach, reach + 1)}
    return sorted(value for value in near if low <= value <= high)
