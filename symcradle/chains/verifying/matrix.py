"""Verifiers of the Jacobi matrix. Each returns what it found, or raises ``Refuted``."""

from collections.abc import Sequence

from symcradle.chains.jacobi import characteristic_polynomial, leading_minors, mirror_pairs
from symcradle.chains.verifying.subject import Refuted, Subject, Witness
from symcradle.numbers.polynomials import Polynomial, polynomial, with_roots
from symcradle.numbers.signs import sign
from symcradle.numbers.text import Phrase
from symcradle.runtime.limits import require_within
from symcradle.runtime.progress import track


def persymmetry(s: Subject) -> Phrase:
    """b_i = b_{N-i} and u_i = u_{N+1-i}, except for just the difference that (85)-(89) make."""
    b, u, j = list(s.b), list(s.u), s.N // 2
    deformed = s.model.alpha is None or 2 * s.alpha != 1
    if s.model.alpha is None:  # any centre is that of some deformation, so only the rest can fail
        centre = b if s.N % 2 else u
        centre[j] = centre[j + 1]
    elif s.N % 2 == 0:  # undo the deformation
        u[j], u[j + 1] = u[j] / (2 - 2 * s.alpha), u[j + 1] / (2 * s.alpha)
    elif deformed:
        split = sum(s.eigenvalues[1::2]) - sum(s.eigenvalues[::2])
        s.require(f"b_{j} - b_{j + 1}", b[j] - b[j + 1], (2 * s.alpha - 1) * split)
        s.require(f"u_{j + 1}", u[j + 1], s.alpha * (1 - s.alpha) * split**2)
        b[j] = b[j + 1]
    for name, values, first in (("b", b, 0), ("u", u, 1)):
        for left, right in mirror_pairs(values, first):
            s.require(f"{name}_{right} against {name}_{left}", values[right], values[left])
    if not deformed:
        return ("the matrix is symmetric about its antidiagonal",)
    return ("rightly absent in a deformed chain: only the centre differs, by just the deformation",)


def _sectors(s: Subject) -> Sequence[Polynomial] | None:
    """Two factors of det(x - A), if the matrix is persymmetric outside its centre.

    They are found from the entries alone, and spare the product of two large polynomials.
    """
    b, u, j, h = s.b, s.u, s.N // 2, (s.N + 1) // 2
    if any(left < j for left, _ in mirror_pairs(b)) or any(left < h for left, _ in mirror_pairs(u, 1)):
        return None
    before, half = leading_minors(s.field, b[:j], u)
    if s.N % 2 == 0:
        return half * polynomial(s.field, -b[j], 1) - before * (u[j] + u[j + 1]), half
    # The central block must have these two eigenvalues if each sector is to have the claimed trace.
    low, high = (sum(s.eigenvalues[odd::2]) - sum(b[:j]) for odd in (0, 1))
    if low + high != b[j] + b[h] or low * high != b[j] * b[h] - u[h]:
        return None
    return [half * polynomial(s.field, -centre, 1) - before * u[j] for centre in (low, high)]


def spectrum(s: Subject) -> Phrase:
    """The matrix's own characteristic polynomial has exactly the claimed roots."""
    require_within("polynomial_n", s.N, f"verifying the spectrum at N = {s.N}")
    if any(value.free_symbols for value in s.model.shape):
        require_within("symbolic_n", s.N, f"verifying the spectrum at N = {s.N} with symbols")
    sectors = _sectors(s)
    if sectors is None or any(
        each != with_roots(s.field, s.eigenvalues[odd::2]) for odd, each in enumerate(sectors)
    ):
        found, expected = characteristic_polynomial(s.field, s.b, s.u), with_roots(s.field, s.eigenvalues)
        for power in range(s.N, -1, -1):
            s.require(f"the coefficient of x^{power} in det(x - A)", found[power], expected[power])
    return (f"the matrix's characteristic polynomial has the {s.N + 1} claimed roots",)


def masses_and_springs(s: Subject) -> Phrase:
    """(8) and (9) give back b and u, and no number has the wrong sign."""
    b, u = s.mechanical_matrix
    s.require_all("b_{} from the masses and springs", b, s.b)
    s.require_all("u_{} from the masses and springs", u, s.u)
    for name, values in (("m", s.masses), ("K", s.springs)) if not s.chain.free_symbols else ():
        for index, value in enumerate(map(s.field.to_sympy, values)):
            if sign(value) == -1:
                raise Refuted(Witness(f"the sign of {name}_{index}", value, -value))
    return ("they give back the matrix",)


def orthogonality(s: Subject) -> Phrase:
    """The sum of w_n P_i P_k over the spectrum is u_1 ... u_i for i = k, and otherwise 0.

    P_i P_k is a combination of P_{|i-k|} ... P_{i+k}, and P_{N+1} vanishes on the spectrum. So the sums
    with k = 0 and k = i decide all the others.
    """
    for i in track(range(s.N + 1), "orthogonality"):
        s.require(f"the sum of w_n P_{i}(lambda_n)", sum(s.pairing(i, 0)), int(i == 0))
        s.require(f"the sum of w_n P_{i}(lambda_n)^2", sum(s.pairing(i, i)), s.norms[i])
    return ("the polynomials of the recurrence are orthogonal for the weights",)


def projectors(s: Subject) -> Phrase:
    """(71), (72) and their deformation.

    The sums over even and over odd modes are orthogonal projectors, so the squares in a row add up to its
    diagonal entry. Once the two diagonals have their values, nothing is left for any other entry.
    """
    orthogonality(s)
    for odd, share in enumerate((1 - s.alpha, s.alpha)):
        name = f"the {'odd' if odd else 'even'} projector"
        corner = s.pairing(s.N, 0)[odd]
        s.require(f"the squared corner of {name}", corner**2 / s.norms[-1], share * (1 - share))
        if sign(value := s.field.to_sympy(corner)) == (-1) ** (s.N + odd + 1):
            raise Refuted(Witness(f"the corner of {name}", value, -value))
        for i in track(range(s.N + 1), "projectors"):
            diagonal = share if 2 * i < s.N else 1 - share if 2 * i > s.N else 1 - odd
            s.require(f"entry ({i}, {i}) of {name}", s.pairing(i, i)[odd] / s.norms[i], diagonal)
            if 2 * i < s.N:
                where = f"entry ({i}, {s.N - i}) of {name}"
                s.require(f"{where}, over its corner", s.pairing(s.N - i, i)[odd] / corner, 1)
                s.require(f"the norm of {where}", s.norms[i] * s.norms[s.N - i], s.norms[-1])
    return ("even and odd modes couple a mass only to its mirror image",)
