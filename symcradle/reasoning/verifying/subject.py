"""What a chain says about itself, gathered for the verifiers to test."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from operator import mul

from sympy import Expr

from symcradle.bounds import require_within
from symcradle.chains.chain import Chain
from symcradle.chains.jacobi import Numbers, gap_products, matrix_of, polynomial_rows
from symcradle.chains.model import Model, require_symbolic_room
from symcradle.chains.motion import mode_factors
from symcradle.chains.transfer import Transfer
from symcradle.numbers.fields import Element, Field


@dataclass(frozen=True)
class Witness:
    """A place at which a statement fails: the value ``found`` there is not the one ``expected``."""

    where: str
    found: Expr
    expected: Expr | None  # None if anything but ``found`` was expected


class Refuted(Exception):
    """Raised by a verifier, with its witness."""

    def __init__(self, witness: Witness):
        self.witness = witness


class Subject:
    """The claims of a chain, in its field. Each is fetched when first needed, and can be overridden."""

    def __init__(self, chain: Chain):
        self.chain = chain
        self.model: Model = chain._model
        self.field: Field = self.model.field
        self.N = chain.N
        self._pairings: dict[tuple[int, int], Numbers] = {}

    @cached_property
    def b(self) -> Numbers:
        return self.model.elements("b")

    @cached_property
    def u(self) -> Numbers:
        return self.model.elements("u")

    @cached_property
    def masses(self) -> Numbers:
        return self.model.elements("masses")

    @cached_property
    def springs(self) -> Numbers:
        return self.model.elements("springs")

    @cached_property
    def eigenvalues(self) -> Numbers:
        return self.model.eigenvalues

    @cached_property
    def weights(self) -> Numbers:
        return self.model.weights

    @cached_property
    def alpha(self) -> Element:
        return self.field(self.model.alpha)

    @cached_property
    def transfer(self) -> Transfer:
        return self.chain.transfer

    def require(self, where: str, found: Element, expected: Element) -> None:
        """Raise ``Refuted`` unless two field elements are equal."""
        if found != expected:
            zero = self.field.constant(0)
            raise Refuted(
                Witness(where, self.field.to_sympy(zero + found), self.field.to_sympy(zero + expected))
            )

    def require_all(self, where: str, found: Iterable[Element], expected: Iterable[Element]) -> None:
        """The same for two lists. ``where`` has {} for the index."""
        for index, pair in enumerate(zip(found, expected, strict=True)):
            self.require(where.replace("{}", str(index)), *pair)

    def _rows_of(self, b: Numbers, u: Numbers) -> list[Numbers]:
        require_within("matrix_n", self.N, f"verifying the modes at N = {self.N}")
        require_symbolic_room(self.model.shape, self.N, "verifying the modes")
        *rows, beyond = polynomial_rows(b, u, self.eigenvalues)
        self.require_all("the characteristic polynomial at lambda_{}", beyond, [0] * len(beyond))
        return rows

    @cached_property
    def rows(self) -> list[Numbers]:
        """rows[i][n] is P_i(lambda_n), from the recurrence."""
        return self._rows_of(self.b, self.u)

    @cached_property
    def weighted_rows(self) -> list[Numbers]:
        """w_n P_i(lambda_n)."""
        return [list(map(mul, self.weights, row)) for row in self.rows]

    def pairing(self, i: int, k: int) -> Numbers:
        """The sums of w_n P_i(lambda_n) P_k(lambda_n) over even n and over odd n."""
        if (i, k) not in self._pairings:
            terms = list(map(mul, self.weighted_rows[i], self.rows[k]))
            self._pairings[i, k] = sum(terms[::2]), sum(terms[1::2])
        return self._pairings[i, k]

    @cached_property
    def norms(self) -> Numbers:
        """u_1 ... u_i."""
        return list(accumulate(self.u[1:], mul, initial=self.field.constant(1)))

    @cached_property
    def response(self) -> list[Numbers]:
        """After a unit kick to mass 0, P_i(t) is the sum over n of response[i][n] cos(omega_n t).

        This comes from the masses, the springs and the eigenvalues alone.
        """
        b, u = matrix_of(self.masses, self.springs)
        same = list(b) == list(self.b) and list(u) == list(self.u)
        rows = self.rows if same else self._rows_of(b, u)
        norm = list(accumulate(u[1:], mul))[-1]
        weights = [
            norm / (p * gaps) for p, gaps in zip(rows[-1], gap_products(self.eigenvalues), strict=True)
        ]
        return [
            [scale * (w * p) for w, p in zip(weights, row, strict=True)]
            for scale, row in zip(self._scales(), rows, strict=True)
        ]

    def _scales(self) -> Iterator[Element]:
        for mass, factor in zip(self.masses, mode_factors(self.masses, self.springs), strict=True):
            yield mass * factor / self.masses[0]
