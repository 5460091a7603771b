"""Exact tests at small N, from the family's formulas as written and from the definitions of the letters."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, combinations
from math import prod
from operator import mul

from sympy import Add, Expr, Rational, S, Symbol

from symcradle.chains.jacobi import characteristic_polynomial, polynomial_rows, weights_of
from symcradle.errors import InputError
from symcradle.evaluation.flaws import NoValue
from symcradle.evaluation.points import Point, value
from symcradle.families.samples import Sample, point_at, samples_of, symbols_of
from symcradle.families.stated import ARGUMENT, INDEX, Entries, Reading, Stated
from symcradle.language import tree
from symcradle.language.tree import Node
from symcradle.numbers.balls import ball
from symcradle.numbers.fields import field_of
from symcradle.numbers.polynomials import with_roots
from symcradle.numbers.signs import sign

SMALL, FURTHER, FARTHEST = 6, 24, 600
_ARGUMENT = Rational(-101, 59)  # the polynomials are compared at N + 1 points from here on
Letters = Mapping[str, Node]


@dataclass(frozen=True)
class SmallMatrix:
    """The matrix for one N and one value of each parameter."""

    reading: Reading
    N: int
    sample: Sample

    @cached_property
    def parameters(self) -> Point:
        return point_at(self.reading, self.N, self.sample)

    @cached_property
    def b(self) -> Entries:
        return self.reading.entries("b", self.parameters)

    @cached_property
    def u(self) -> Entries:
        return self.reading.entries("u", self.parameters)

    @property
    def is_jacobi(self) -> bool:
        return all(sign(each) == 1 for each in self.u[1:])

    @property
    def is_persymmetric(self) -> bool:
        return self.b == self.b[::-1] and self.u[1:] == self.u[:0:-1]

    def row(self, letter: str, node: Node, argument: Expr = _ARGUMENT) -> list[Expr]:
        at = {**self.parameters, ARGUMENT: argument}
        return [value(node, at | {INDEX[letter]: S(k)}) for k in range(self.N + 1 + (letter == "K"))]

    def has(self, group: str, letters: Letters) -> bool:
        """Whether these letters are the matrix's own. Weights go with their eigenvalues."""
        _ = self.b, self.u
        try:
            rows = {letter: self.row(letter, node) for letter, node in letters.items() if letter != "P"}
            points = [_ARGUMENT + k for k in range(self.N + 1)] if group == "P" else []
            tables = [self.row("P", letters["P"], point) for point in points]
        except NoValue:
            return False
        if group in ("lambda", "w") and _has_distinct_irrationals(rows["lambda"]):
            weights = rows.get("w") or [None] * (self.N + 1)
            return all(map(self._has_mode, rows["lambda"], weights))
        field = field_of([*self.b, *self.u, *(each for row in (*rows.values(), *tables) for each in row)])
        b, u, *others = (list(map(field, row)) for row in (self.b, self.u, *rows.values()))
        known, inner = dict(zip(rows, others, strict=True)), range(1, self.N + 1)
        if group == "lambda":
            return with_roots(field, known[group]).coeffs() == characteristic_polynomial(field, b, u).coeffs()
        if group == "w":
            with suppress(ZeroDivisionError):
                return known["w"] == weights_of(b, u, known["lambda"])
            return False
        if group == "P":
            expected = polynomial_rows(b[:-1], u, list(map(field, points)))
            return [list(map(field, row)) for row in zip(*tables, strict=True)] == list(expected)
        if group == "A":
            A, C = known["A"], known["C"]
            is_split = all(u[k] == A[k - 1] * C[k] for k in inner) and not A[-1] and not C[0]
            return is_split and any(
                all(b[k] - way * (A[k] + C[k]) == b[0] - way * A[0] for k in inner) for way in (1, -1)
            )
        m, K = known["m"], known["K"]
        is_balanced = all(b[k] * m[k] == K[k] + K[k + 1] for k in range(self.N + 1))
        return is_balanced and bool(prod(m)) and all(u[k] * m[k - 1] * m[k] == K[k] ** 2 for k in inner)

    def _has_mode(self, point: Expr, weight: Expr | None) -> bool:
        """One eigenvalue, perhaps with its weight, in a field that is far smaller than that of them all."""
        field = field_of([*self.b, *self.u, point, weight or S.Zero])
        b, u = (list(map(field, row)) for row in (self.b, self.u))
        *values, last = (each for (each,) in polynomial_rows(b, u, [field(point)]))
        if last or weight is None:
            return not last
        norms = accumulate(u[1:], mul, initial=field(S.One))
        return (
            all(u[1:]) and not field(weight) * sum(x * x / y for x, y in zip(values, norms, strict=True)) - 1
        )


def _has_distinct_irrationals(points: Sequence[Expr]) -> bool:
    if all(each.is_Rational for each in points):
        return False
    with suppress(InputError):  # one is not real
        return not any(x.overlaps(y) for x, y in combinations(map(ball, points), 2))
    return False


@dataclass(frozen=True)
class SmallMatrices:
    stated: Stated

    @property
    def symbols(self) -> list[Symbol]:
        return symbols_of(self.stated)

    @cached_property
    def samples(self) -> list[Sample]:
        return samples_of(self.stated)

    @cached_property
    def _made(self) -> dict[tuple[int, int], SmallMatrix]:
        return {}

    def at(self, N: int, place: int = 0) -> SmallMatrix:
        return self._made.setdefault((N, place), SmallMatrix(self.stated.at(N), N, self.samples[place]))

    def sizes(self, parity: str | None, first: int = 1, last: int = SMALL) -> list[int]:
        parities = [parity] if parity else self.stated.parities
        return [N for N in range(first, last + 1) if ("even", "odd")[N % 2] in parities]

    def failure(self, group: str, letters: Letters, sizes: Sequence[int]) -> int | None:
        """The first of these N at which the letters are wrong."""
        places = range(len(self.samples))
        return next((N for N in sizes if not all(self.at(N, k).has(group, letters) for k in places)), None)

    def far_failure(self, group: str, letters: Letters, parity: str | None) -> int | None:
        """The same for some more N, and for those near a number in the formulas, where a case may begin."""
        trees = [each.trees[letter] for each in self.stated.readings.values() for letter in "bu"]
        whole = tree.Add((*trees, *letters.values()))
        numbers = sorted({int(abs(each.value)) for each in whole.find(tree.Number)})
        near = {k * x + step for x in numbers[-12:] for k in (1, 2) for step in (-1, 0, 1, 2, 3)}
        for N in (N for N in self.sizes(parity, SMALL + 1, FARTHEST) if N <= FURTHER or N in near):
            _ = self.at(N).b, self.at(N).u
            with suppress(InputError):  # its roots or cosines are past the limit of the degree
                if not self.at(N).has(group, letters):
                    return N
        return None

    def characteristic(self, N: int, x: Symbol) -> Expr:
        """det(x - J), with the parameters as they are."""
        whole = SmallMatrix(self.stated.at(N), N, {})
        field = field_of([*whole.b, *whole.u])
        found = characteristic_polynomial(field, list(map(field, whole.b)), list(map(field, whole.u)))
        return Add(*(field.to_sympy(each) * x**power for power, each in enumerate(found.coeffs())))
