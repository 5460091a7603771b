"""One chain of a family that is stated by formulas."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from sympy import Expr, S, Symbol

from symcradle.chains.given import Given
from symcradle.chains.jacobi import Numbers, characteristic_polynomial, weights_of
from symcradle.chains.model import FromMatrix, Model, Rewrite, require_symbolic_room
from symcradle.chains.ordering import increasing_order, sign_of_lowest
from symcradle.chains.walls import Walls
from symcradle.errors import InputError
from symcradle.families.samples import point_at, samples_of, symbols_of
from symcradle.families.stated import Entries, Stated
from symcradle.numbers.fields import field_of
from symcradle.numbers.polynomials import with_roots
from symcradle.numbers.signs import sign
from symcradle.runtime.limits import require_within
from symcradle.values import exact, positive, unifier


def member(stated: Stated, N: int, values: Mapping[str, object], walls: Walls) -> Model:
    """m0 is the first mass, unless the family has a parameter of that name."""
    own = {name: each for name, each in values.items() if name != "m0" or name in stated.parameters}
    m0 = S.One if len(own) == len(values) else exact(values["m0"], "m0")
    require_within("matrix_n", N, f"N = {N} in a family other than para-racah")
    if stated.at(N).is_chain and (m0 != 1 or walls != Walls()):
        raise InputError("this family gives its masses and springs, so it takes none of m0, ends and wall")
    model = Member(m0, walls, stated.with_values(own), N)
    return model.rewritten(unifier([m0, *walls.values, *model.stated.settings.values()]))


@dataclass(frozen=True)
class Member(FromMatrix):
    """The eigenvalues, masses and springs that the family claims are used if they are right at this N."""

    stated: Stated
    size: int

    def rewritten(self, rewrite: Rewrite) -> Model:
        """Without eigenvalues that a field holds, it is a matrix or a chain like any other."""
        stated = self.stated.with_values({name: rewrite(each) for name, each in self.stated.settings.items()})
        model = replace(
            self, m0=positive(rewrite(self.m0), "m0"), walls=self.walls.rewritten(rewrite), stated=stated
        )
        require_symbolic_room(symbols_of(stated), self.N, "a chain of this family")
        if model._spectrum is not None and (model.ends or model.walls == Walls()):
            return model
        if (model.m0, model.walls) != (1, Walls()):
            raise InputError(
                "m0, ends and wall need eigenvalues that have a closed form and are not negative"
            )
        return model._given.rewritten(S)

    @cached_property
    def N(self) -> int:
        return self.size

    def _entries(self, letter: str) -> Entries:
        reading = self.stated.at(self.N)
        reading.require_admissible(at := point_at(reading, self.N, {}))
        return reading.entries(letter, at)

    @cached_property
    def _given(self) -> Given:
        is_chain = self.stated.at(self.N).is_chain
        first, second = map(self._entries, "mK" if is_chain else "bu")
        given = Given(first, second, is_chain).validated()
        if not is_chain and (self.m0, self.walls) == (1, Walls()):
            with suppress(InputError, KeyError):
                claimed = Given(self._entries("m"), self._entries("K")).validated()
                pairs = zip((*claimed.exact("b"), *claimed.exact("u")), (*first, *second), strict=True)
                return claimed if all(sign(x - y) == 0 for x, y in pairs) else given
        return given

    def _claimed(self) -> Entries | None:
        b, u = self._given.exact("b"), self._given.exact("u")
        with suppress(InputError, KeyError):
            field = field_of([*b, *u, *(points := self._entries("lambda"))])
            whole = characteristic_polynomial(field, list(map(field, b)), list(map(field, u)))
            return points if with_roots(field, list(map(field, points))).coeffs() == whole.coeffs() else None
        return None

    @cached_property
    def _spectrum(self) -> Entries | None:
        if (points := self._claimed()) is None:
            if not self._given.solved:
                return None
            points = self._given.exact("eigenvalues")
        sample = samples_of(self.stated, self.N)[0]
        return tuple(points[n] for n in increasing_order([each.xreplace(sample) for each in points]))

    @property
    def values(self) -> Sequence[Expr]:
        given = self._given
        return *given.values, self.m0, *self.walls.values

    @property
    def shape(self) -> Sequence[Expr]:
        return *self._given.values, *self.walls.values

    @property
    def generators(self) -> Sequence[Expr]:
        return *self.values, *(self._spectrum or ())

    @cached_property
    def matrix(self) -> tuple[Numbers, Numbers]:
        return list(map(self.field, self._given.exact("b"))), list(map(self.field, self._given.exact("u")))

    @cached_property
    def eigenvalues(self) -> Numbers:
        return list(map(self.field, self._spectrum or ()))

    @cached_property
    def weights(self) -> Numbers:
        return weights_of(*self.matrix, self.eigenvalues)

    @property
    def settings(self) -> dict[Symbol, Expr]:
        return {Symbol(name): value for name, value in self.stated.settings.items() if str(value) != name}

    @property
    def family_name(self) -> str:
        return self.stated.name

    def margins(self) -> Iterator[Expr]:
        reading = self.stated.at(self.N)
        stated = reading.margins(point_at(reading, self.N, {}))
        yield from (gap for rule, gap in stated if rule.relation in ("<", ">"))
        yield from self._given.values if self._given.mechanical else self._given.second
        yield from (self.field.to_sympy(high - low) for low, high in pairwise(self.eigenvalues))
        yield from super().margins()

    @property
    def lowest_sign(self) -> int | None:
        return sign_of_lowest(self._spectrum or ())

    @cached_property
    def ends(self) -> str | None:
        return self._given.ends if self._given.mechanical else super().ends

    @cached_property
    def mechanics(self) -> tuple[Numbers, Numbers]:
        if not self._given.mechanical:
            return self._from_matrix()
        return list(map(self.field, self._given.first)), list(map(self.field, self._given.second))
