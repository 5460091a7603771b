"""What a chain says about itself, gathered for the verifiers to test."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from math import prod
from operator import mul

from sympy import Expr

from symcradle.chains.chain import Chain
from symcradle.chains.jacobi import Numbers, gap_products, matrix_of, polynomial_rows
from symcradle.chains.model import Model, require_symbolic_room
from symcradle.chains.transfer import Transfer
from symcradle.numbers.fields import Element, Field
from symcradle.numbers.vectors import Vector
from symcradle.runtime.limits import require_within

Halves = Sequence[Vector]  # a value for each mode: the even modes, and the odd ones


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
        self._dots: dict[tuple[int, int], Numbers] = {}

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

    def halves(self, values: Numbers) -> Halves:
        """The modes of one parity share far more factors than all the modes do."""
        return [Vector.of(self.field, values[odd::2]) for odd in (0, 1)]

    def by_mode(self, halves: Halves) -> Numbers:
        values: list[Element] = [None] * (self.N + 1)
        values[::2], values[1::2] = (half.elements() for half in halves)
        return values

    def _rows_of(self, b: Numbers, u: Numbers) -> list[Halves]:
        require_within("matrix_n", self.N, f"verifying the modes at N = {self.N}")
        require_symbolic_room(self.model.shape, self.N, "verifying the modes")
        *rows, beyond = polynomial_rows(b, u, self.halves(self.eigenvalues))
        where = "the characteristic polynomial at lambda_{}"
        self.require_all(where, self.by_mode(beyond), [0] * (self.N + 1))
        return rows

    @cached_property
    def rows(self) -> list[Halves]:
        """P_i(lambda_n) for each i, from the recurrence."""
        return self._rows_of(self.b, self.u)

    @cached_property
    def weighted_rows(self) -> list[Halves]:
        """w_n P_i(lambda_n)."""
        return _weighted(self.halves(self.weights), self.rows)

    def pairing(self, i: int, k: int) -> Numbers:
        """The sums of w_n P_i(lambda_n) P_k(lambda_n) over even n and over odd n."""
        if (i, k) not in self._pairings:
            pairs = list(zip(self.weighted_rows[i], self.rows[k], strict=True))
            key = _first_alike(self.rows, i), _first_alike(self.rows, k)
            if key not in self._dots:
                self._dots[key] = [x.bare_dot(y) for x, y in pairs]
            dots = zip(pairs, self._dots[key], strict=True)
            self._pairings[i, k] = [dot * x.scale * y.scale for (x, y), dot in dots]
        return self._pairings[i, k]

    @cached_property
    def norms(self) -> Numbers:
        """u_1 ... u_i."""
        return list(accumulate(self.u[1:], mul, initial=self.field.constant(1)))

    @cached_property
    def mechanical_matrix(self) -> tuple[Numbers, Numbers]:
        """b and u, from the masses and springs."""
        return matrix_of(self.masses, self.springs)

    @cached_property
    def response(self) -> list[Halves]:
        """After a unit kick to mass 0, P_i(t) is the sum over n of entry n of row i times cos(omega_n t).

        This comes from the masses, the springs and the eigenvalues alone.
        """
        b, u = self.mechanical_matrix
        same = list(b) == list(self.b) and list(u) == list(self.u)
        rows = self.rows if same else self._rows_of(b, u)
        norm, gaps = prod(u[1:]), self.halves(gap_products(self.eigenvalues))
        weights = [last.inverse() * norm * gap.inverse() for last, gap in zip(rows[-1], gaps, strict=True)]
        steps = (-mass / spring for mass, spring in zip(self.masses[1:], self.springs[1:], strict=False))
        scales = accumulate(steps, mul, initial=1)
        return [
            [half * scale for half in row]
            for scale, row in zip(scales, _weighted(weights, rows), strict=True)
        ]


def _first_alike(rows: list[Halves], i: int) -> int:
    """The lesser of i and its mirror image if these rows differ only in their scales, or else i."""
    mirror = len(rows) - 1 - i
    is_alike = mirror < i and all(x.entries == y.entries for x, y in zip(rows[i], rows[mirror], strict=True))
    return mirror if is_alike else i


def _weighted(weights: Halves, rows: list[Halves]) -> list[Halves]:
    """Each row times the weights. Rows that are alike share the entries of the product."""
    products: list[Halves] = []
    for i, row in enumerate(rows):
        if (first := _first_alike(rows, i)) == i:
            products.append(list(map(mul, weights, row)))
        else:
            halves = zip(products[first], weights, row, strict=True)
            products.append([replace(known, scale=w.scale * p.scale) for known, w, p in halves])
    return products
