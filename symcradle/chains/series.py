"""The motion over a short time, by its Taylor series in ball arithmetic. It needs no eigenvalues.

A mass that the wave has barely reached moves very little. In a sum over modes that is what is left after
much cancellation; here it is the first term.
"""

from collections.abc import Sequence
from itertools import count

from flint import arb, arb_poly

Balls = Sequence[arb]


def norm_bound(b: Balls, beside: Balls) -> arb:
    """Gershgorin's bound on a symmetric tridiagonal matrix. ``beside`` has 0 at both ends."""
    return max((abs(x) + abs(beside[n]) + abs(beside[n + 1])).abs_upper() for n, x in enumerate(b))


def times(b: Balls, beside: Balls, vector: Balls) -> list[arb]:
    """That matrix times a vector."""
    rows = zip(b, vector, beside, [0, *vector], beside[1:], [*vector[1:], 0], strict=False)
    return [d * x + p * before + q * after for d, x, p, before, q, after in rows]


def cosine_and_sine(b: Balls, beside: Balls, t: arb, vector: Balls) -> tuple[Balls, Balls]:
    """cos(t sqrt(A)) and sin(t sqrt(A))/sqrt(A), each times the vector.

    >>> cosine, sine = cosine_and_sine([arb(4)], [arb(0)] * 2, arb(1), [arb(1)])
    >>> cosine[0].overlaps(arb(2).cos()), sine[0].overlaps(arb(2).sin() / 2)
    (True, True)
    """
    size, growth, bound = len(b), norm_bound(b, beside) * t * t, max(x.abs_upper() for x in vector)
    if bound == 0:
        return vector, vector
    cosine, sine, factor, finest = arb_poly(), arb_poly(), arb(1), None
    for k in count():
        term = arb_poly(list(vector)) * factor  # FLINT adds polynomials faster than Python adds lists
        cosine, sine = cosine + term, sine + term * (1 / arb(2 * k + 1))
        step = (2 * k + 1) * (2 * k + 2)
        factor, bound = -factor * t * t / step, bound * growth / step
        if k >= size and 2 * growth < step:  # the terms now fall by half or more, so the tail is 2 bound
            if finest is None:
                finest = min((x.rad() for x in sine.coeffs() if x.rad() > 0), default=arb(1))
            if bound < finest:
                break
        vector = times(b, beside, vector)
    tail = arb(0, (2 * bound).abs_upper())
    return [cosine[i] + tail for i in range(size)], [t * (sine[i] + tail) for i in range(size)]
