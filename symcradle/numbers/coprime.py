"""A rational that is multiplied by squares at the price of gcds of half the usual size."""

from typing import Any

from flint import fmpq, fmpz


class Coprime:
    """p/q in lowest terms. ``fmpq`` cannot be built from such a pair without taking its gcd again."""

    __slots__ = ("p", "q")

    def __init__(self, p: fmpz, q: fmpz):
        self.p, self.q = p, q

    def __mul__(self, factor: Any) -> "Coprime":
        factor = fmpq(factor)
        return self._times(factor.p, factor.q, self.p.gcd(factor.q), self.q.gcd(factor.p))

    def times_square(self, root: fmpq) -> "Coprime":
        """The product with root^2, by gcd(x, y^2) = gcd(x, gcd(x, y)^2).

        >>> product = Coprime(fmpz(8), fmpz(15)).times_square(fmpq(3, 2))
        >>> product.p, product.q
        (6, 5)
        """
        down, up = (x.gcd(x.gcd(y) ** 2) for x, y in ((self.p, root.q), (self.q, root.p)))
        return self._times(root.p**2, root.q**2, down, up)

    def _times(self, p: fmpz, q: fmpz, down: fmpz, up: fmpz) -> "Coprime":
        return Coprime(self.p // down * (p // up), self.q // up * (q // down))
