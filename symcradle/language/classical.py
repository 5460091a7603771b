"""The classical orthogonal polynomials, normalised as in chapter 18 of the DLMF, in the language of --let."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Polynomial:
    """Its ``term`` is summed over k from 0 to ``last``, for a degree n, the argument x and the parameters."""

    author: str
    letter: str
    parameters: tuple[str, ...]
    term: str
    last: str = "n"


POLYNOMIALS = {  # under SymPy's names
    "jacobi": Polynomial("Jacobi", "P", ("a", "b"), "rf(n+a+b+1, k) rf(a+k+1, n-k) ((x-1)/2)^k/(k! (n-k)!)"),
    "gegenbauer": Polynomial("Gegenbauer", "C", ("a",), "rf(2a, n+k) ((x-1)/2)^k/(rf(a+1/2, k) k! (n-k)!)"),
    "chebyshevt": Polynomial("Chebyshev", "T", (), "rf(-n, k) rf(n, k) ((1-x)/2)^k/(rf(1/2, k) k!)"),
    "chebyshevu": Polynomial("Chebyshev", "U", (), "(n+1) rf(-n, k) rf(n+2, k) ((1-x)/2)^k/(rf(3/2, k) k!)"),
    "legendre": Polynomial("Legendre", "P", (), "binomial(n, k) binomial(n+k, k) ((x-1)/2)^k"),
    "assoc_laguerre": Polynomial("Laguerre", "L", ("a",), "rf(a+k+1, n-k) (-x)^k/(k! (n-k)!)"),
    "laguerre": Polynomial("Laguerre", "L", (), "binomial(n, k) (-x)^k/k!"),
    "hermite": Polynomial("Hermite", "H", (), "(-1)^k n! (2x)^(n-2k)/(k! (n-2k)!)", "floor(n/2)"),
}
