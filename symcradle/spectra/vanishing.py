"""Solve for the parameters at which some formulas vanish in every row, one linear factor at a time."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq_mpoly
from sympy import Expr, Symbol, Tuple

from symcradle.errors import InputError
from symcradle.numbers.fields import FunctionField, field_of
from symcradle.numbers.rational import closed, moving, opened, simplified

Solution = Mapping[Symbol, Expr]


def vanishing(formulas: Sequence[Expr], index: Symbol) -> list[Solution]:
    """Some solutions, which may have N. The q of a power is taken to be generic."""
    values = [opened(each) for each in formulas]
    field = field_of([*values, index])
    assert isinstance(field, FunctionField)
    rows = {field.variables.index(each) + 1 for each in moving(Tuple(*values), index)}
    bases = {closed(each).base for each in field.variables if closed(each).is_Pow}
    unknowns = [
        place
        for place, each in enumerate(field.variables, 1)
        if closed(each).is_Symbol and not each.is_integer and each not in bases
    ]
    equations: list[fmpq_mpoly] = []
    for value in values:
        groups: dict[tuple[int, ...], dict[tuple[int, ...], object]] = {}
        for powers, x in field(value).num.terms():
            rest = tuple(0 if place in rows else e for place, e in enumerate(powers))
            groups.setdefault(tuple(powers[place] for place in rows), {})[rest] = x
        equations += map(field.context.from_dict, groups.values())
    return list(_Solver(field, unknowns[::-1]).solved(equations, {}))


@dataclass
class _Solver:
    field: FunctionField
    unknowns: list[int]

    def _is_open(self, poly: fmpq_mpoly) -> bool:
        return any(poly.degrees()[place] > 0 for place in self.unknowns)

    def solved(self, equations: Sequence[fmpq_mpoly], known: Solution) -> Iterator[Solution]:
        left = sorted((each for each in equations if not each.is_zero()), key=len)
        if not left:
            yield known
        if not left or not all(map(self._is_open, left)):
            return
        first, *others = left
        for factor in (each for each, _ in first.factor()[1] if self._is_open(each)):
            linear = [place for place in self.unknowns if factor.degrees()[place] == 1]
            if not linear:
                continue
            place = min(linear, key=lambda each: self._is_open(factor.derivative(each)))
            slope, rest = factor.derivative(place), factor.subs({place: 0})
            value = closed(self.field.to_sympy(self.field.wrap(-rest) / self.field.wrap(slope)))
            root = {self.field.variables[place - 1]: value}
            with suppress(InputError):  # an earlier root has a pole here
                wider = {x: simplified(each.xreplace(root)) for x, each in known.items()} | root
                yield from self.solved([_at_root(each, factor, place) for each in others], wider)
            if self._is_open(slope):
                yield from self.solved([slope, rest, *others], known)


def _at_root(poly: fmpq_mpoly, factor: fmpq_mpoly, place: int) -> fmpq_mpoly:
    return poly.resultant(factor, place) if poly.degrees()[place] > 0 else poly
