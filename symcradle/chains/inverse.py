"""The inverse problem: from eigenvalues, with weights or with mirror symmetry, to the Jacobi matrix."""

from symcradle.chains.jacobi import Numbers, gap_products, normalised
from symcradle.numbers.fields import Element, Field
from symcradle.numbers.polynomials import Polynomial, polynomial, with_roots
from symcradle.runtime.progress import track


def _euclid(field: Field, high: Polynomial, low: Polynomial) -> tuple[list[Element], list[Element]]:
    """From the monic P_{n+1} and P_n, the lists b_n ... b_0 and u_n ... u_1."""
    b, u = [], []
    for n in track(range(low.degree(), -1, -1), "inverse problem"):
        b.append((low[n - 1] if n else 0) - high[n])
        if n:
            rest = low * polynomial(field, -b[-1], 1) - high
            u.append(rest[n - 1])
            high, low = low, rest * (1 / u[-1])
    return b, u


def matrix_from_weights(field: Field, eigenvalues: Numbers, weights: Numbers) -> tuple[Numbers, Numbers]:
    """b and u, given weights that add up to 1."""
    # The sum of w_n / (x - lambda_n) is the minor without the first row over the whole determinant.
    minor, whole = polynomial(field, 0), polynomial(field, 1)
    for eigenvalue, weight in zip(eigenvalues, weights, strict=True):
        factor = polynomial(field, -eigenvalue, 1)
        minor, whole = minor * factor + whole * weight, whole * factor
    b, u = _euclid(field, whole, minor)
    return b, [field.constant(0), *u]


def mirror_matrix(field: Field, eigenvalues: Numbers, alpha: Element) -> tuple[Numbers, Numbers]:
    """b and u of the persymmetric matrix, deformed by alpha as in (85)-(89).

    The even and odd eigenvalues belong to two blocks of half the size, so half of the entries suffice.
    """
    even, odd = with_roots(field, eigenvalues[::2]), with_roots(field, eigenvalues[1::2])
    zero, j = field.constant(0), (len(eigenvalues) - 1) // 2
    if len(eigenvalues) % 2 == 0:  # N is odd: the blocks have P_{j+1} + a P_j and P_{j+1} - a P_j
        twice_a = (even - odd)[j]
        b, u = _euclid(field, (even + odd) * (1 / field.constant(2)), (even - odd) * (1 / twice_a))
        shift, centre = (alpha - 1 / field.constant(2)) * twice_a, alpha * (1 - alpha) * twice_a**2
        return [*b[:0:-1], b[0] + shift, b[0] - shift, *b[1:]], [zero, *u[::-1], centre, *u]
    b, u = _euclid(field, even, odd)  # the even block is the leading one with u_j doubled
    return [*b[:0:-1], *b], [zero, *u[:0:-1], (1 - alpha) * u[0], alpha * u[0], *u[1:]]


def mirror_weights(eigenvalues: Numbers, alpha: Element) -> Numbers:
    """The weights of ``mirror_matrix``."""
    shares = (1 - alpha, -alpha)
    return normalised([shares[n % 2] / gaps for n, gaps in enumerate(gap_products(eigenvalues))])
