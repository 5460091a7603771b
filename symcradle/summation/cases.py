"""A case of a proof: a region, with the user's symbols written in the region's own variables."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from sympy import Add, Basic, Eq, Expr, Mod, Rational, Symbol

from symcradle.summation.linear import Linear
from symcradle.summation.regions import OutOfReach, Region, Split

T = TypeVar("T")
MOST_CASES = 600


@dataclass(frozen=True)
class Case:
    """``forms`` gives each symbol in the variables, and ``meanings`` each variable in the symbols.

    An equation among the indices removes a variable, and a remainder replaces v by m v + r, so the
    variables always range over all the integer points of ``region``. ``notes`` records those steps.
    """

    region: Region
    forms: Mapping[Symbol, Linear]
    meanings: Mapping[int, Expr]
    notes: tuple[Basic, ...] = ()

    @property
    def slots(self) -> tuple[int, ...]:
        """The integer variables that are left."""
        return tuple(slot for slot in sorted(self.meanings) if slot >= 0)

    def expression(self, form: Linear) -> Expr:
        """A form in the user's symbols."""
        return Add(Rational(form.constant), *(Rational(k) * self.meanings[slot] for slot, k in form.terms))

    def conditions(self) -> tuple[Basic, ...]:
        """The case as relations among the user's symbols."""
        rows = sorted(self.region.integers, key=lambda row: (row.slots, row.constant, row.terms))
        return (*self.notes, *(self.relation(row) for row in rows))

    def relation(self, form: Linear, equal: bool = False) -> Basic:
        """form >= 0 or form = 0, solved for its last symbol."""
        expression = self.expression(form)
        last = [symbol for symbol in self.forms if expression.has(symbol)][-1]
        slope = expression.coeff(last)
        other = (last - expression / slope).expand()
        return (Eq if equal else Expr.__ge__ if slope > 0 else Expr.__le__)(Symbol(last.name), other)

    def where(self, *forms: Linear) -> list["Case"]:
        """The part on which the forms are >= 0: one case, or none if it is empty."""
        region = self.region.where(*forms)
        if region.is_empty:
            return []
        rows = sorted(region.integers, key=lambda row: (len(row.terms), row.terms, row.constant))
        for row in (*rows, *map(Linear.variable, self.slots)):
            low, high = region.bounds(row)
            if low == high:
                return replace(self, region=region)._solved(row - int(low)).where()
        for row in rows:
            others = replace(region, integers=region.integers - {row})
            if others.bounds(row)[0] >= 0:
                region = others
        return [replace(self, region=region)]

    def divide(self, split: Split) -> list["Case"]:
        """The parts that a split asks for. Together they are the case, up to a boundary in the parameters."""
        form, m = split.form, split.modulus
        if not m:
            return self.where(-form if form.is_real else -form - 1) + self.where(form)
        (slot,) = form.slots
        parts = []
        for r in range(m):
            part = self._changed(slot, form * m + r, (self.meanings[slot] - r) / m)
            note = Eq(Mod(self.meanings[slot], m, evaluate=False), r, evaluate=False)
            parts += replace(part, notes=(*self.notes, note)).where()
        return parts

    def settle(self, task: Callable[["Case"], T]) -> Iterator[tuple["Case", T]]:
        """Divide the case until ``task`` runs on each part, and yield what it returns."""
        waiting = [self]
        for _ in range(MOST_CASES):
            if not waiting:
                return
            case = waiting.pop(0)
            try:
                outcome = task(case)
            except Split as split:
                waiting += case.divide(split)
            else:
                yield case, outcome
        raise OutOfReach(f"it needs more than {MOST_CASES} cases")

    def _changed(self, slot: int, form: Linear, meaning: Expr | None) -> "Case":
        rows = (row.subs(slot, form) for row in self.region.integers)
        meanings = {each: old for each, old in self.meanings.items() if each != slot}
        return Case(
            Region(reals=self.region.reals).where(*rows),
            {symbol: old.subs(slot, form) for symbol, old in self.forms.items()},
            meanings if meaning is None else {**meanings, slot: meaning.expand()},
            self.notes,
        )

    def _solved(self, form: Linear) -> "Case":
        """The part on which a primitive form is zero, by Euclid's algorithm on its coefficients."""
        case = replace(self, notes=(*self.notes, self.relation(form, equal=True)))
        while True:
            slot, least = min(form.terms, key=lambda term: (abs(term[1]), -term[0]))
            variable = Linear.variable(slot)
            if abs(least) == 1:
                return case._changed(slot, variable - form * least, None)
            shift = Linear.of({other: k // least for other, k in form.terms if other != slot})
            case = case._changed(slot, variable - shift, case.expression(variable + shift))
            form = form.subs(slot, variable - shift)
