"""Find few formulas that between them match an expression at the first points of all its cases."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, count

from symcradle.checker.cases import Case
from symcradle.checker.regions import Form, Undecided
from symcradle.checker.terms import Term
from symcradle.checker.values import NoRule, Unproved
from symcradle.closed_forms.subject import Point, Subject, in_letters
from symcradle.closed_forms.writing import length

_MOST_BRANCHES = 8
_MOST_CASES = 150
_PRICE_OF_A_MISS = 12  # in characters, for each case at which a formula fails
Branch = tuple[Term, Term]  # a formula and its condition
Guess = Callable[[Case], Sequence[Term]]


class PiecewiseFit:
    """``guess`` gives the formulas for a case, the shortest first. It may ask for the case to be split."""

    def __init__(self, subject: Subject, guess: Guess):
        self.subject, self.guess = subject, guess
        self.cases: dict[Term, list[Case]] = {}  # for each formula, where it is taken
        self.rivals: list[Term] = []  # the other formulas for the widest case
        self._waiting: list[tuple[int, int, Case, bool]] = []
        self._count = count()

    def branches(self, is_thorough: bool = False) -> list[Branch]:
        """The exceptions first. Unless thorough, a formula that fits the points of a case is taken for it."""
        self._wait(self.subject.domain, not is_thorough)
        while self._waiting:
            *_, case, is_guessed = heapq.heappop(self._waiting)
            try:
                self._cover(case, is_guessed)
            except Undecided as question:
                self._wait(self.subject.split(case, question), is_guessed)
            except Unproved:
                if not case.fixes_a_real:
                    raise
        for formula in list(self.cases):
            others = [each for each in self.cases if each != formula]
            if None not in (heirs := [self._fitting(others, case) for case in self.cases[formula]]):
                for heir, case in zip(filter(None, heirs), self.cases.pop(formula), strict=True):
                    self.cases[heir].append(case)
        if not self.cases:
            raise NoRule("its range could not be worked out")
        if len(self.cases) > _MOST_BRANCHES:
            raise NoRule(f"it has more than {_MOST_BRANCHES} different forms on its range")
        order = sorted(self.cases, key=self._place) if len(self.cases) > 1 else list(self.cases)
        later = ([x for each in order[place + 1 :] for x in self._points(each)] for place in count())
        found = [(each, self._condition(self.cases[each], next(later))) for each in order[:-1]]
        return [*found, (order[-1], Term("True"))]

    def _wait(self, cases: Sequence[Case], is_guessed: bool) -> None:
        for case in cases:
            if (place := next(self._count)) > _MOST_CASES:
                raise NoRule("it has too many cases")
            heapq.heappush(self._waiting, (-self.subject.extent(case), place, case, is_guessed))

    def _missed(self, formula: Term, case: Case) -> Iterator[Point]:
        return (each for each in self.subject.points(case) if self.subject.misses(formula, each))

    def _fitting(self, formulas: Sequence[Term], case: Case) -> Term | None:
        return next((each for each in formulas if not any(True for _ in self._missed(each, case))), None)

    def _cover(self, case: Case, is_guessed: bool) -> None:
        own = [] if is_guessed and self.cases else self.guess(case)
        if (formula := self._fitting(list(self.cases), case)) is None:
            own = own or self.guess(case)
            formula = self._best(own[:10], case)
            self.rivals = self.rivals or list(own[:3])
        if missed := list(self._missed(formula, case)):
            raise Undecided(self._edge(case, missed) - 1)
        self.cases.setdefault(formula, []).append(case)

    def _best(self, formulas: Sequence[Term], case: Case) -> Term:
        """The formula that is short and fails least, in this case and in those that wait."""
        prices: dict[Term, int] = {}
        for each in formulas:
            if prices and length(each) >= min(prices.values()):
                continue
            own = len(list(self._missed(each, case)))
            others = sum(not self._fitting([each], other) for *_, other, _ in self._waiting[:12])
            prices[each] = length(each) + _PRICE_OF_A_MISS * (others + 2 * bool(own)) + 4 * own
            if not (own or others):
                break
        return min(prices, key=prices.__getitem__)

    def _edge(self, case: Case, missed: Sequence[Point]) -> Form:
        """The bound of a case near which a formula fails."""
        distances = [
            (sorted(_at(in_letters(case, form), x) for x in missed), form)
            for form in self.subject.bounds(case)
        ]
        if not distances:
            raise NoRule("no formula that was tried has its values")
        return min(distances, key=lambda each: (sum(each[0]), each[0]))[1]

    def _points(self, formula: Term) -> list[Point]:
        return [point for case in self.cases[formula] for point in self.subject.points(case)]

    def _place(self, formula: Term) -> tuple[object, ...]:
        first = min(([x for _, x in reversed(point)] for point in self._points(formula)), default=[])
        return max(map(self.subject.extent, self.cases[formula])), first

    def _condition(self, cases: Sequence[Case], outside: Sequence[Point]) -> Term:
        """As few conditions as set these cases apart from the points outside."""
        pool = sorted(
            dict.fromkeys(each for case in cases for each in self.subject.conditions(case)), key=length
        )
        inside = [point for case in cases for point in self.subject.points(case)]
        shared = [each for each in pool if all(self.subject.holds(each, point) for point in inside)]
        for chosen in (each for size in range(1, 4) for each in combinations(shared, size)):
            if not any(all(self.subject.holds(each, point) for each in chosen) for point in outside):
                return _joined("and", chosen)
        if len(cases) == 1:
            return _joined("and", pool)
        found: list[Term] = []  # the larger cases first, and then only those that they do not take in
        for case in sorted(cases, key=lambda each: -self.subject.extent(each)):
            if not all(
                any(self.subject.holds(x, point) for x in found) for point in self.subject.points(case)
            ):
                found.append(self._condition([case], outside))
        return _joined("or", found)


def _at(form: Form, point: Point) -> int:
    return int(form.constant + sum(form.slopes.get(name, 0) * x for name, x in point))


def _joined(word: str, conditions: Sequence[Term]) -> Term:
    return conditions[0] if len(conditions) == 1 else Term(word, *conditions)
