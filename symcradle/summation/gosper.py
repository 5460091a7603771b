"""Gosper's algorithm, for either shift."""

from collections.abc import Sequence
from math import prod

from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.elimination import by_powers, combination
from symcradle.summation.shifts import Shift


def gosper_form(shift: Shift, ratio: RatFunc) -> tuple[RatFunc, RatFunc, RatFunc]:
    """Polynomials in x with ratio = A(k) C(k + 1) / (B(k) C(k)), where no B(k + h), h >= 0, meets A(k).

    >>> from symcradle.summation.shifts import Space
    >>> k = (shift := Shift(Space(1), 0)).x
    >>> gosper_form(shift, (k + 1) ** 2 / k) == (k + 1, 1, k)  # for the term k k!
    True
    """
    A, B, C = RatFunc(ratio.num), RatFunc(ratio.den), ratio**0
    for shared, h in shift.chains(ratio.num, ratio.den, 1):
        A, B = A / RatFunc(shared), B / shift(shared, -h)
        C = prod((shift(shared, -back) for back in range(1, h + 1)), start=C)
    return A, B, C


def gosper_degrees(shift: Shift, A: RatFunc, B: RatFunc, sides: Sequence[RatFunc]) -> range:
    """The powers of x that X may have, if A(k) X(k + 1) - B(k) X(k) is a combination of the sides."""
    special, top = special_degrees(shift, A / B), max(shift.degree(A.num), shift.degree(B.num))
    highest = max(shift.degree(each.num) for each in sides) - top
    if shift.q is None:  # if the leading terms of A and B cancel, X has one degree more
        return range(max([highest + (shift.degree((A - B).num) < top), *special]) + 1)
    lowest = min(shift.order(each.num) for each in sides) - min(shift.order(A.num), shift.order(B.num))
    return range(min([lowest, *special]), max([highest, *special]) + 1)


def special_degrees(shift: Shift, ratio: RatFunc) -> list[int]:
    """The d for which g = x^d cancels the leading or the trailing term of g(k + 1) ratio - g(k)."""
    p, q = (list(map(RatFunc, shift.coefficients(each))) for each in (ratio.num, ratio.den))
    if not ratio or (shift.q is None and (len(p) != len(q) or len(p) < 2 or p[-1] != q[-1])):
        return []
    if shift.q is None:
        quotients = [(q[-2] - p[-2]) / p[-1]]
    else:
        quotients = [next(filter(None, q[::way])) / next(filter(None, p[::way])) for way in (1, -1)]
    return [degree for degree in map(shift.count, quotients) if degree is not None]


def gosper_equation(
    shift: Shift, A: RatFunc, B: RatFunc, target: RatFunc, others: Sequence[RatFunc] = ()
) -> tuple[list[RatFunc], RatFunc] | None:
    """Solve A(k) X(k + 1) - B(k) X(k) = target - sum of c_r others_r, for the c_r and a polynomial X.

    >>> from symcradle.checker.values import budget
    >>> from symcradle.summation.shifts import Space
    >>> k = (shift := Shift(Space(1), 0)).x
    >>> with budget(1000):
    ...     gosper_equation(shift, k**0, k**0, 2 * k + 1) == ([], k**2)
    True
    """
    powers = [shift.x**d for d in gosper_degrees(shift, A, B, [target, *others])]
    first, *columns = by_powers(shift, [target, *(A * shift(x) - B * x for x in powers), *others])
    if (found := combination(columns, first)) is None:
        return None
    return found[len(powers) :], sum((c * x for c, x in zip(found, powers, strict=False)), target * 0)
