"""Find the multipliers that show a sign, and the places at which a case or a range must be cut."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache, reduce
from math import inf
from operator import or_
from typing import Any

from symcradle.checker.formulas import Reader
from symcradle.checker.identities import Tables
from symcradle.checker.regions import Direction, Form, Json, Lemma, Region, Row, Undecided, form_of
from symcradle.checker.sums import BOUND, Summand
from symcradle.checker.values import NoRule, Value
from symcradle.numbers.polyhedra import best_bound

WIDE = 64  # a range this short is taken apart


@lru_cache(maxsize=2000)
def _linked(rows: frozenset[Row], reals: frozenset[str]) -> dict[str, frozenset[Row]]:
    """For each variable, the rows that have a bearing on it. None of them mixes integers and reals."""
    groups: list[tuple[set[str], frozenset[Row]]] = []
    for row in rows:
        names, own = {name for name, _ in row[0]}, frozenset([row])
        if names <= reals or names.isdisjoint(reals):
            met = [each for each in groups if not names.isdisjoint(each[0])]
            groups = [each for each in groups if names.isdisjoint(each[0])]
            groups.append((names.union(*(x for x, _ in met)), own.union(*(x for _, x in met))))
    return {name: own for names, own in groups for name in names}


class HintSearch(Tables):
    """Hints that are found as they are asked for, and noted down."""

    def __init__(self) -> None:
        super().__init__()
        self.taken: list[Json] = []
        self.used: dict[Any, Any] = {}
        self._rows: object = None  # those of the region that was last asked about
        self._linked: dict[str, frozenset[Row]] = {}

    def assume(self, fact: str) -> None:
        self.facts.add(fact)

    def lemmas(self, region: Region, direction: Direction) -> Iterable[Lemma]:
        if region.rows is not self._rows:
            self._rows, self._linked = region.rows, _linked(frozenset(region.rows.items()), region.reals)
        rows = reduce(or_, {self._linked.get(name, frozenset()) for name, _ in direction})
        found = best_bound(rows, direction, direction[0][0] in region.reals)
        if found is None or found[0][1] >= region.rows.get(direction, inf):
            return []
        self.used[found[:2]] = found[2]
        return [(found[0][1], found[1])]

    def step(self, reader: Any, question: tuple) -> Json:
        self.taken.append(found := self.answer(reader, *question))
        return found

    def answer(self, reader: Reader, kind: str, term: Any, last: Any) -> Json:
        """Cut a range until its term has one formula on it."""
        pin(reader, last, 3)
        if not last.slopes and last.constant < WIDE:
            return {"rule": "write out"}
        try:
            return self.reduction(reader, kind, term, last)
        except Undecided as question:
            inner, k = reader.over(Form(), last)
            question = among_integers(inner, question)
            if not (slope := question.form.slopes.get(BOUND[reader.depth])):
                raise question from None
            if question.modulus:
                return {"rule": "remainders", "modulus": question.modulus}
            if inner.is_real(form := question.form):
                raise NoRule("a sign depends on both an index and a parameter") from None
            early = form_of(inner.row(form) if slope < 0 else inner.row(-form, strict=True))
            end = reader.floor(early / -early.slopes[BOUND[reader.depth]] + k)
            if not (reader.holds(end) and reader.holds(last - end - 1)):
                raise NoRule("the range of a sum does not fall into pieces") from None
            return {"rule": "cut", "after": end.term}

    def reduction(self, reader: Reader, kind: str, term: Summand, last: Form) -> Json:
        """The step for a range on which the term has one formula."""
        raise NotImplementedError

    @contextmanager
    def unnoted(self) -> Iterator[None]:
        """The steps that are taken here are trials."""
        taken, self.taken = self.taken, []
        try:
            yield
        finally:
            self.taken = taken

    def probe(self, reader: Reader, term: Summand, last: Form) -> Value:
        """The term on its whole range."""
        with self.unnoted():
            return term(*reader.over(Form(), last))


def pin(region: Region, form: Form, width: int) -> None:
    """If a form takes at most width + 1 values, ask for the first as a case of its own."""
    form = form_of((region.row(form)[0], 0))
    if 0 < -region.least(-form) - (low := region.least(form)) <= width:
        raise Undecided(form - low - 1)


def among_integers(region: Region, question: Undecided) -> Undecided:
    """The sign of n - c is settled by n alone for most n, and by c alone for each of the others."""
    form = question.form
    if question.modulus or not (region.is_real(form) and (whole := region.whole(form))):
        return question
    try:
        for way in (1, -1):
            if (low := region.least((form - whole) * way)) > -inf:
                region.holds(whole * way + low)
        pin(region, whole, 12)
    except Undecided as simpler:
        return simpler
    return question
