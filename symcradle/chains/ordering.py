"""Putting a spectrum in order."""

from collections.abc import Sequence
from functools import cmp_to_key

from sympy import Dummy, Expr

from symcradle.algebra.signs import sign


def presumed_sign(value: Expr) -> int | None:
    """The sign of a value when its symbols are positive, unless their assumptions say otherwise."""
    if value.is_Rational:
        return sign(value)
    return sign(
        value.xreplace({s: Dummy(positive=True) for s in value.free_symbols if s.is_positive is None})
    )


def increasing_order(values: Sequence[Expr]) -> list[int]:
    """The indices that sort the values. Where symbols leave two of them unordered, they stay as given."""
    if not any(value.free_symbols for value in values):
        compare = cmp_to_key(lambda p, q: sign(values[p] - values[q]) or 0)  # type: ignore[call-overload]
        return sorted(range(len(values)), key=compare)
    order: list[int] = []
    for index, value in enumerate(values):
        above = (place for place, other in enumerate(order) if presumed_sign(values[other] - value) == 1)
        order.insert(next(above, len(order)), index)
    return order
