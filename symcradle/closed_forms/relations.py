"""Find a recurrence for an expression with sums in it: by creative telescoping, or from its first values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from math import inf

from symcradle.checker.cases import Case
from symcradle.checker.regions import Form, variable
from symcradle.checker.sums import BOUND
from symcradle.checker.terms import Term
from symcradle.checker.values import Value
from symcradle.closed_forms.subject import Point, Subject
from symcradle.numbers.ratfunc import RatFunc
from symcradle.prover.algebra import Algebra, Terms
from symcradle.summation.elimination import combination
from symcradle.summation.zeilberger import telescope

_HIGHEST_DEGREE = 6  # of a ratio that is fitted to values; in q^v it is a third of this


@dataclass(frozen=True)
class Relation:
    """S(v) is ``rest`` plus multipliers[t] S(v - 1 - t), for the variable v of this name."""

    name: str
    multipliers: list[RatFunc]
    rest: Terms


def shortest_relation(
    subject: Subject, term: Term, name: str, highest: int, case: Case, is_ratio: bool = False
) -> Relation | None:
    """The first, up to that order, in which the open sums cancel. A ratio has only one earlier value."""
    algebra, reader = subject.algebra, subject.claim.reader(case)

    def earlier(back: int) -> Terms:
        top = {x: form.at(name, variable(name) - back).value for x, form in case.letters.items()}
        return algebra.total(replace(reader, top=top, memo={}).side(term, top)) or {}

    before = earlier(1)  # this comes first, so that no step divides by a ratio that may be 0
    values = [earlier(0)]
    for back in range(1, highest + 1):
        values.append(before if back == 1 else earlier(back))
        sums = [{key: x for key, x in row.items() if any(a.kind == "sum" for a, _ in key)} for row in values]
        target, *columns = algebra.columns(sums)
        if sums[0] and (found := combination(columns[-1:] if is_ratio else columns, target)) is not None:
            found = [found[0] * 0] * (back - len(found)) + found
            rest = dict(values[0])
            for times, value in zip(found, values[1:], strict=True):
                rest |= {key: -times * x + rest.get(key, 0) for key, x in value.items()}
            return Relation(name, found, {key: x for key, x in rest.items() if x})
    return None


def relation_without_ends(subject: Subject, value: Value, name: str) -> Relation | None:
    """For one hypergeometric sum, on trust that its ends give nothing. That spares most of the work."""
    algebra, k, terms = subject.algebra, BOUND[0], subject.algebra.terms(value) or {}
    sums = [(atom, e) for atoms in terms for atom, e in atoms if atom.kind == "sum"]
    if len(terms) != 1 or len(sums) != 1 or sums[0][1] != 1 or isinstance(sums[0][0].data[0], str):
        return None
    summand = algebra.terms(value / Value(1, dict(sums)) * sums[0][0].data[0]) or {}
    for atoms, now in summand.items() if len(summand) == 1 else ():
        if (along := algebra.ratio(atoms, k)) and (across := algebra.ratio(atoms, name)):
            later = shifted(algebra, now, name, 1) * across
            shift = algebra.shift_for(k, [along, now, later])
            if shift and (found := telescope(shift, along, later, [now])) and found[0][0]:
                return Relation(name, [shifted(algebra, found[0][0], name, -1)], {})
    return None


def shifted(algebra: Algebra, value: RatFunc, name: str, steps: int) -> RatFunc:
    return reduce(lambda moved, shift: shift(moved, steps), algebra.shifts(name), value)


def fitted_relation(subject: Subject, term: Term, name: str, case: Case) -> Relation | None:
    """For one index: a ratio of neighbours of low degree that the first values obey, with some to spare."""
    algebra, low = subject.algebra, subject.claim.reader(case).least(variable(name))
    shift, numbers = algebra.shifts(name)[-1], subject.points(case)[0][len(subject.claim.integers) :]

    def value(place: int, sample: Point) -> RatFunc | None:
        point = ((x, case.letters[x].at(name, Form() + place).constant) for x in subject.claim.integers)
        found = subject.value(term, (*point, *sample))
        return algebra.rational(found) if found and all(map(algebra.is_rational, found.factors)) else None

    for degree in range(1 + _HIGHEST_DEGREE // (3 if shift.q else 1)) if low > -inf else ():
        places = range(low + 1, low + 2 * degree + (5 if shift.q else 6))
        nodes = [shift.q**v if shift.q else shift.x**0 * v for v in places[1:]]
        for sample in [()] if shift.q else [numbers, ()]:  # numbers find the degree cheaply
            if len(values := [x for v in places if (x := value(v, sample))]) < len(places):
                return None
            if not (ratio := _fraction(shift.x, degree, nodes, [y / x for x, y in pairwise(values)])):
                break
            if not sample:
                return Relation(name, [ratio], {})
    return None


def _fraction(x: RatFunc, degree: int, nodes: Sequence[RatFunc], values: Sequence[RatFunc]) -> RatFunc | None:
    """p/q, with both of at most that degree, that has these values at the nodes."""
    above = [[v**d for v in nodes] for d in range(degree + 1)]
    below = [[r * v**d for r, v in zip(values, nodes, strict=True)] for d in range(degree + 1)]
    for top in range(degree + 1):
        if (found := combination([*above, *below[:top]], below[top])) is not None:
            p = sum((k * x**d for d, k in enumerate(found[: degree + 1])), x * 0)
            return p / (x**top - sum((k * x**d for d, k in enumerate(found[degree + 1 :])), x * 0))
    return None
