"""The expression as the checker reads it: the cases of its range, and its values at their first points."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import inf

from symcradle.checker.cases import Case
from symcradle.checker.identities import MAX_STEPS, Json
from symcradle.checker.regions import Form, Undecided, form_of, variable
from symcradle.checker.terms import Term, parse
from symcradle.checker.values import Unproved, Value, budget, total
from symcradle.language.glossary import Recurrence
from symcradle.prover.algebra import atoms_in
from symcradle.prover.cases import cases_of
from symcradle.prover.certificates import CertificateSearch
from symcradle.prover.search import among_integers
from symcradle.prover.trees import splitting, tidying

Point = tuple[tuple[str, int | Fraction], ...]  # a value for each letter
_SHARES = tuple(map(Fraction, ("3/7", "5/11", "8/13", "4/17", "14/19", "9/23", "20/29", "6/31")))
_THIN = 8  # a case that is narrower than this is a slab
_MOST_CASES = 400


def meanings(case: Case) -> dict[str, Form]:
    """Each variable of a case as a form in the letter of that name, where the two differ."""
    forms = ((name, case.letters[name]) for name in case.variables)
    return {x: (variable(x) - form.constant) / form.slopes[x] for x, form in forms if form != variable(x)}


def in_letters(case: Case, form: Form) -> Form:
    for name, meaning in meanings(case).items():
        form = form.at(name, meaning)
    return form


class Subject:
    """The first side of a statement. Its methods run within a budget of the checker."""

    def __init__(self, head: Json, recurrences: Mapping[str, Recurrence]):
        search = CertificateSearch(head, recurrences)
        self.head, self.claim = head, search.claims()[0]
        self.term, self.finder, self.algebra = self.claim.sides[0], search.finder, search.finder.algebra
        self._values: dict[tuple[Term, Point], Value | None] = {}
        self._points: dict[object, list[Point]] = {}

    @cached_property
    def domain(self) -> list[Case]:
        """Cases that make up the range. A condition without a rule is left to the points."""
        return [
            case for case, _ in cases_of(self.head, self.finder.recurrences, lambda *_: None, _MOST_CASES)
        ]

    def split(self, case: Case, question: Undecided) -> list[Case]:
        reader = self.claim.reader(case)
        parts = self.claim.branches(case, splitting(reader, among_integers(reader, question), False))
        return [each for part in parts for each in self._tidy(part)]

    def _tidy(self, case: Case) -> list[Case]:
        """Nothing if the case is empty, and else the case without the variables that it fixes."""
        node = tidying(case, self.claim.reader(case))
        return (
            [case] if not node else [x for part in self.claim.branches(case, node) for x in self._tidy(part)]
        )

    def bounds(self, case: Case) -> list[Form]:
        """The forms in integers alone that are >= 0 in a case."""
        return [
            form for form in map(form_of, case.rows.items()) if form.slopes.keys() <= {*self.claim.integers}
        ]

    def conditions(self, case: Case) -> Iterator[Term]:
        """Each is solved for its last letter, and has N for 2j + 1."""
        size = case.letters.get("N", Form())
        order = {name: place for place, name in enumerate(case.letters)}

        def solved(form: Form, relation: str) -> Term:
            if list(size.slopes) == ["j"] and len(form.slopes) > 1 and "N" not in form.slopes:
                other = form.at("j", (variable("N") - size.constant) / 2)
                form = other if other.slopes.get("N", 0).denominator == 1 else form
            if relation == ">=" and form.constant == -1 and len(form.slopes) > 1:
                form, relation = form + 1, ">"
            last = max(form.slopes, key=order.__getitem__)
            sign = relation if form.slopes[last] > 0 else relation.replace(">", "<")
            return Term(sign, Term(last), (variable(last) - form / form.slopes[last]).term)

        for form in map(form_of, case.rows.items()):
            if "pi" not in form.slopes:
                yield solved(in_letters(case, form), ">=" if form in self.bounds(case) else ">")
        for name, form in case.letters.items():
            if name not in case.variables:
                yield solved(variable(name) - in_letters(case, form), "==")
            elif (modulus := form.slopes[name]) > 1:
                yield parse(f"{name} % {modulus} == {form.constant % modulus}")

    def extent(self, case: Case) -> int:
        """Twice the number of variables, less one for a slab."""
        reader = self.claim.reader(case)
        return 2 * len(case.variables) - any(reader.least(-form) > -_THIN for form in self.bounds(case))

    def points(self, case: Case) -> list[Point]:
        """Points near each end of a case and one further in, with the same value of each real letter."""
        if (key := (*case.rows.items(), *map(str, case.letters.values()))) not in self._points:
            self._points[key] = [
                each for each in self._grid(case, len(case.variables)) if self._is_within(each)
            ]
        return self._points[key]

    def _grid(self, case: Case, count: int) -> Iterator[Point]:
        if () in case.rows:
            return
        if not case.variables:
            yield tuple((letter, form.constant) for letter, form in case.letters.items())
            return
        name, reader = min(case.variables, key=self.claim.integers.__contains__), self.claim.reader(case)
        low, high = reader.least(variable(name)), -reader.least(-variable(name))
        if name in self.claim.reals:
            share = _SHARES[self.claim.reals.index(name) % len(_SHARES)]
            start = low if low > -inf else high - 1 if high < inf else 0
            values = [start + share * (high - start if high < inf else 1)]
        else:
            steps = (0, 1, 2, 3, 5) if len(self.claim.integers) < 3 or count < 3 else (0, 1, 4)
            ends = [(end, way) for end, way in ((low, 1), (high, -1)) if abs(end) < inf] or [(0, 1), (0, -1)]
            values = sorted(
                {x for end, way in ends for step in steps if low <= (x := end + way * step) <= high}
            )
        for value in values:
            yield from self._grid(self.claim.changed(case, name, Form() + value), count)

    def _is_within(self, point: Point) -> bool:
        return all(self.holds(each, point) for each in self.claim.conditions)

    def holds(self, condition: Term, point: Point) -> bool:
        reader = self.claim.reader(self._at(point))
        with suppress(Unproved, Undecided):
            return reader.truth(condition, reader.top)
        return False

    @cached_property
    def _reals(self) -> Case:
        return replace(self.claim.everywhere(), variables=self.claim.reals)

    def _at(self, point: Point) -> Case:
        return replace(self._reals, letters=self._reals.letters | {x: Form() + value for x, value in point})

    def value(self, term: Term, point: Point) -> Value | None:
        """None if it has none, or none that can be compared. A letter that the point lacks stays a symbol."""
        if (term, point) not in self._values:
            reader, found = self.claim.reader(self._at(point)), None
            with suppress(Unproved, Undecided):
                found = total(reader.side(term, reader.top))
            is_open = found is not None and any(each.kind == "sum" for each in atoms_in(found))
            self._values[term, point] = None if is_open else found
        return self._values[term, point]

    def misses(self, formula: Term, point: Point, term: Term | None = None) -> bool:
        """Whether the expression, or this term of it, has a value there, and the formula another or none."""
        if (wanted := self.value(term or self.term, point)) is None:
            return False
        found = self.value(formula, point)
        return found is None or (found.key != wanted.key and not self.algebra.is_zero([found, -wanted]))

    def has_values(self) -> bool:
        """True if the expression has one at each of the first points. This has a budget of its own."""
        with budget(MAX_STEPS), suppress(Unproved):
            points = [point for case in self.domain for point in self.points(case)]
            return bool(points) and all(self.value(self.term, each) is not None for each in points)
        return False
