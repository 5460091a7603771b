"""Linear inequalities, and the bounds that Fourier-Motzkin elimination draws from them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from math import floor, gcd, inf
from typing import NamedTuple

from symcradle.checker.identities import MAX_STEPS, Tables
from symcradle.checker.regions import Direction, Form, Region, Row, form_of, primitive, variable
from symcradle.checker.values import budget

Number = int | Fraction
Bound = Number | float  # a float is only ever an infinity
Derivation = str | list[list["int | Derivation"]]  # a row as it stands, or multipliers with derivations
_VALUE = "#"  # the variable that stands for the form to be bounded


class Derived(NamedTuple):
    row: Row
    premises: frozenset[Row]
    derivation: Derivation


class _Entry(NamedTuple):
    """A row in the variables and _VALUE. When _VALUE is the form, it is ``scale`` times the derived one."""

    slopes: dict[str, int]
    scale: int
    derived: Derived


@lru_cache(maxsize=20_000)
def best_bound(rows: frozenset[Row], direction: Direction, is_real: bool) -> Derived | None:
    """Eliminate all variables but one, which is at least the form in question."""
    ways = {(name, x > 0) for each, _ in rows for name, x in each}
    if any((name, x > 0) not in ways for name, x in direction):  # that variable runs off to infinity
        return None
    region = Region({}, frozenset(name for name, _ in ways if is_real), Tables())
    with budget(MAX_STEPS):  # its own, or what is in the cache would decide how far a search gets
        table = [_Entry(dict(row[0]), 1, _given(row)) for row in sorted(rows)]
        nothing = Derived(((), 0), frozenset(), [])
        table.append(_Entry({_VALUE: 1, **{name: -x for name, x in direction}}, 0, nothing))
        while names := sorted({name for each in table for name in each.slopes} - {_VALUE}):
            ends = {
                name: [[each for each in table if each.slopes.get(name, 0) * way > 0] for way in (1, -1)]
                for name in names
            }
            name = min(names, key=lambda each: len(ends[each][0]) * len(ends[each][1]))
            lower, upper = ends[name]
            joined = [_eliminated(region, name, low, up, direction) for low in lower for up in upper[:20]]
            best: dict[Direction, _Entry] = {}
            for each in (*(each for each in table if name not in each.slopes), *filter(None, joined)):
                key = tuple(sorted(each.slopes.items()))
                best[key] = min(best.get(key, each), each, key=lambda x: x.scale * x.derived.row[1])
            table = list(best.values())
    found = (each.derived for each in table if each.derived.row[0] == direction)
    return min(found, key=lambda each: each.row[1], default=None)


@lru_cache(maxsize=2000)
def _given(row: Row) -> Derived:
    """Written without the checker's printer, which takes no letter named lambda."""
    terms = [f"{x}*{name}" for name, x in row[0]] + ([str(row[1])] if row[1] or not row[0] else [])
    text = re.sub(r"\b1\*", "", " + ".join(terms)).replace("+ -", "- ")
    return Derived(row, frozenset([row]), text)


def _eliminated(region: Region, name: str, low: _Entry, up: _Entry, direction: Direction) -> _Entry | None:
    x, y = -up.slopes[name], low.slopes[name]
    both = ((key, x * low.slopes.get(key, 0) + y * up.slopes.get(key, 0)) for key in low.slopes | up.slopes)
    if not (slopes := {key: k for key, k in both if k}):
        return None
    parts = [(times * each.scale, each.derived) for times, each in ((x, low), (y, up)) if each.scale]
    row, premises = region.sum_of_rows((times, each.row, each.premises) for times, each in parts)
    divisor, common = gcd(*slopes.values()), gcd(*(times for times, _ in parts))
    slopes = {key: k // divisor for key, k in slopes.items()}
    plain = (slopes.get(key, 0) + slopes.get(_VALUE, 0) * dict(direction).get(key, 0) for key, _ in row[0])
    steps: Derivation = [[times // common, each.derivation] for times, each in parts]
    return _Entry(slopes, gcd(*plain), Derived(row, premises, steps if parts[1:] else parts[0][1].derivation))


@dataclass(frozen=True)
class Polyhedron:
    """The integer points at which the rows are >= 0, or the real ones at which they are > 0.

    >>> Polyhedron().where(variable("k"), variable("n") - variable("k") - 1).bounds(variable("n"))
    (1, inf)
    """

    rows: frozenset[Row] = frozenset()
    is_real: bool = False

    @property
    def forms(self) -> list[Form]:
        return [form_of(row) for row in sorted(self.rows, key=lambda row: (len(row[0]), row))]

    def where(self, *forms: Form) -> "Polyhedron":
        rows = dict(self.rows)
        for direction, scale, constant in (primitive(tuple(form.items())) for form in forms):
            if direction or constant < 0:
                number = Fraction(constant, scale) if self.is_real else constant // scale
                rows[direction] = min(number, rows.get(direction, number))
        return Polyhedron(frozenset(rows.items()), self.is_real)

    def fixing(self, name: str, value: Number) -> "Polyhedron":
        forms = (
            form_of((tuple(x for x in d if x[0] != name), c + dict(d).get(name, 0) * value))
            for d, c in self.rows
        )
        return Polyhedron(is_real=self.is_real).where(*forms)

    def least(self, form: Form) -> Bound:
        """A lower bound, which may be loose."""
        direction, scale, constant = primitive(tuple(form.items()))
        if not direction:
            return constant
        if all(len(each) == 1 for each, _ in self.rows) and len(direction) == 1:
            number = dict(self.rows).get(direction)
        else:
            number = (found := best_bound(self.rows, direction, self.is_real)) and found.row[1]
        return -inf if number is None else constant - number * scale

    def bounds(self, form: Form) -> tuple[Bound, Bound]:
        return self.least(form), -self.least(-form)

    @cached_property
    def is_empty(self) -> bool:
        """True only if there is no point; among integers, that may go unnoticed."""
        ends = (self.bounds(form) if form.slopes else (1, 0) for form in self.forms)
        return any(low > high or (self.is_real and low == high) for low, high in ends)

    def pruned(self) -> "Polyhedron":
        """Without the rows that the others imply."""
        kept = self
        for row in sorted(self.rows, key=lambda row: (len(row[0]), row)):
            others = replace(kept, rows=kept.rows - {row})
            kept = others if others.least(form_of(row)) >= 0 else kept
        return kept

    def points(
        self, names: Sequence[str], reach: int | None = None, landmarks: Sequence[int] = ()
    ) -> Iterator[Mapping[str, int]]:
        """All points of a bounded one, or those within ``reach`` of its ends, middle and landmarks."""
        if () in dict(self.rows):
            return
        if not names:
            yield {}
            return
        for value in _values(*self.bounds(variable(names[0])), reach, landmarks):
            for point in self.fixing(names[0], value).points(names[1:], reach, landmarks):
                yield {names[0]: value, **point}


def _values(low: Bound, high: Bound, reach: int | None, landmarks: Sequence[int]) -> Sequence[int]:
    if reach is None:
        return range(int(low), int(high) + 1) if low <= high else ()
    anchors = [floor(end) for end in (low, high) if abs(end) != inf] or [0]
    anchors += [sum(anchors) // len(anchors), *landmarks]
    near = {anchor + step for anchor in anchors for step in range(-reach, reach + 1)}
    return sorted(value for value in near if low <= value <= high)
