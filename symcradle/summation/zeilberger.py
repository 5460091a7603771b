"""Creative telescoping: Gosper's algorithm, with unknown multiples of other terms."""

from collections.abc import Sequence

from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.elimination import denominator
from symcradle.summation.gosper import gosper_equation, gosper_form
from symcradle.summation.shifts import Shift


def telescope(
    shift: Shift, ratio: RatFunc, target: RatFunc, others: Sequence[RatFunc] = ()
) -> tuple[list[RatFunc], RatFunc] | None:
    """Solve (target - sum of c_r others_r) H(k) = R(k + 1) H(k + 1) - R(k) H(k) for the c_r and R.

    Here H(k + 1)/H(k) is ``ratio``, the c_r are free of k, and R is rational in k or in q^k.

    >>> from symcradle.checker.values import budget
    >>> from symcradle.summation.shifts import Space
    >>> k, n = (Shift(Space(2), slot).x for slot in range(2))
    >>> with budget(1000):
    ...     telescope(Shift(Space(2), 0), (n - k) / (k + 1), k**0, [(n - k) / n]) == ([2], -k / n)
    True

    That is binomial(n, k) - 2 binomial(n - 1, k), so each row of Pascal's triangle sums to twice the last.
    """
    below = RatFunc(denominator([target, *others]))
    A, B, C = gosper_form(shift, ratio * below / shift(below))
    B, scale = shift(B, -1), C * below
    found = gosper_equation(shift, A, B, target * scale, [each * scale for each in others])
    return found and (found[0], B * found[1] / scale)
