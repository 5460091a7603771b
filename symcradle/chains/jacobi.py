"""Jacobi matrices, held as the diagonal b_0 ... b_N and the squared off-diagonal u_0 = 0, u_1 ... u_N."""

from collections.abc import Iterator, Sequence
from math import prod

from symcradle.numbers.fields import RATIONALS, Element, Field
from symcradle.numbers.polynomials import Polynomial, polynomial
from symcradle.runtime.progress import track

Numbers = Sequence[Element]


def matrix_of(masses: Numbers, springs: Numbers) -> tuple[Numbers, Numbers]:
    """b and u of a chain: (8), (9)."""
    forward = [spring / mass for spring, mass in zip(springs[1:], masses, strict=True)]
    backward = [spring / mass for spring, mass in zip(springs[:-1], masses, strict=True)]
    b = [y + z for y, z in zip(forward, backward, strict=True)]
    return b, [masses[0] * 0, *(y * z for y, z in zip(forward[:-1], backward[1:], strict=True))]


def mode_factors(masses: Numbers, springs: Numbers) -> Numbers:
    """g_0 ... g_N such that mode n displaces mass i by g_i P_i(lambda_n)."""
    factors = [masses[0] * 0 + 1]
    for mass, spring in zip(masses[:-1], springs[1:], strict=False):
        factors.append(-factors[-1] * (mass / spring))
    return factors


def mirror_pairs(values: Numbers, first: int = 0) -> Iterator[tuple[int, int]]:
    """The pairs of indices from ``first`` on that a reflection swaps and at which the values differ."""
    last = len(values) - 1
    for left in range(first, (first + last + 1) // 2):
        if values[left] != values[first + last - left]:
            yield left, first + last - left


def monic_polynomials(field: Field, b: Numbers, u: Numbers) -> Iterator[Polynomial]:
    """P_0, P_1, ..., P_n of the recurrence (26), for n = len(b)."""
    previous, current = polynomial(field, 0), polynomial(field, 1)
    yield current
    for n in track(range(len(b)), "characteristic polynomial"):
        previous, current = current, current * polynomial(field, -b[n], 1) - previous * u[n]
        yield current


def leading_minors(field: Field, b: Numbers, u: Numbers) -> tuple[Polynomial, Polynomial]:
    """P_{n-1} and P_n, for n = len(b)."""
    previous = current = polynomial(field, 0)
    for following in monic_polynomials(field, b, u):
        previous, current = current, following
    return previous, current


def characteristic_polynomial(field: Field, b: Numbers, u: Numbers) -> Polynomial:
    """det(x - A)."""
    if field is RATIONALS and len(b) > 64:
        return _corner_minors(b, u)[0]
    return leading_minors(field, b, u)[1]


def _corner_minors(b: Numbers, u: Numbers) -> tuple[Polynomial, ...]:
    """det(x - A) with no row, the last, the first, and both of them struck out, by halving."""
    if len(b) <= 16:
        return (*leading_minors(RATIONALS, b, u)[::-1], *leading_minors(RATIONALS, b[1:], u[1:])[::-1])
    half = len(b) // 2
    left, right = _corner_minors(b[:half], u[:half]), _corner_minors(b[half:], u[half:])
    return tuple(left[p] * right[q] - left[p + 1] * right[q + 2] * u[half] for p in (0, 2) for q in (0, 1))


def polynomial_rows(b: Numbers, u: Numbers, points: Numbers) -> Iterator[Numbers]:
    """The values of P_0, P_1, ..., P_{N+1} at the points, one polynomial at a time."""
    previous, current = [x * 0 for x in points], [x * 0 + 1 for x in points]
    for n in track(range(len(b)), "normal modes"):
        yield current
        row = zip(points, current, previous, strict=True)
        previous, current = current, [(x - b[n]) * p - q * u[n] for x, p, q in row]
    yield current


def gap_products(eigenvalues: Numbers) -> Numbers:
    """The derivative of the characteristic polynomial at each eigenvalue."""
    return [prod(x - y for k, y in enumerate(eigenvalues) if k != n) for n, x in enumerate(eigenvalues)]


def weights_of(b: Numbers, u: Numbers, eigenvalues: Numbers) -> Numbers:
    """The squared first components of the unit eigenvectors: u_1 ... u_N / (P_N P'_{N+1})."""
    rows = polynomial_rows(b[:-1], u, eigenvalues)
    last = next(row for n, row in enumerate(rows) if n == len(b) - 1)
    norm = prod(u[1:])
    return [norm / (p * gaps) for p, gaps in zip(last, gap_products(eigenvalues), strict=True)]


def normalised(weights: Numbers) -> Numbers:
    total = sum(weights)
    return [weight / total for weight in weights]
