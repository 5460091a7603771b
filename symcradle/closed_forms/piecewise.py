"""Find few formulas that between them match an expression on its whole range."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice

from sympy import And, Basic, Expr, Or, Piecewise, S

from symcradle.closed_forms.simplification import Shaper, length_of, shortest_first
from symcradle.errors import InputError
from symcradle.identities.claim import Claim
from symcradle.identities.normal_form import Scope
from symcradle.identities.prover import has_sums
from symcradle.identities.variables import Frame
from symcradle.language.from_sympy import tree_of
from symcradle.numbers.special import Pochhammer
from symcradle.summation.cases import Case
from symcradle.summation.regions import NoCase, OutOfReach, Undefined
from symcradle.summation.terms import Value
from symcradle.symbols import N, j

# A target gives a scope on a case, and there the value sought, which may be an infinity of SymPy's.
Target = Callable[[Case], tuple[Scope, Value | Expr]]
_MOST_BRANCHES = 8


def remembered(target: Target) -> Target:
    """The same target, which works on each case only once."""
    known: dict[object, tuple[Scope, Value | Expr]] = {}

    def once(case: Case) -> tuple[Scope, Value | Expr]:
        if (key := (case.region, *case.forms.values())) not in known:
            known[key] = target(case)
        return known[key]

    return once


def branch_of(scope: Scope, formula: Expr) -> Expr:
    """The case of a formula that applies, which may be an infinity."""
    for branch, condition in formula.args if isinstance(formula, Piecewise) else [(formula, S.true)]:
        if scope.holds(tree_of(condition)):
            return branch if branch is formula else branch_of(scope, branch)
    raise NoCase


@dataclass(frozen=True)
class Covering:
    """The search for one parity."""

    frame: Frame
    target: Target
    hints: tuple[Expr, ...] = ()

    def candidates(self, cases: Sequence[Case]) -> list[Expr]:
        """Formulas that match on all the cases, the shortest first. If no one does, it is a ``Piecewise``."""
        parts = self._parts(cases)
        shapes = self._shapes(parts)
        whole = list(islice((shape for shape in shapes if self.matches(shape, [c for c, _ in parts])), 2))
        branches: list[tuple[Expr, list[Case]]] = []
        while parts and (not whole or whole[0].has(Piecewise)):
            if len(branches) == _MOST_BRANCHES:
                raise OutOfReach(f"it has more than {_MOST_BRANCHES} different forms on its range")
            best = self._widest(shapes, [case for case, _ in parts])
            if best is None:
                return whole
            shape, matched, missed = best
            branches.append((shape, matched))
            parts = self._parts(missed)
            shapes = self._shapes(parts) if parts else []
        return shortest_first([*whole, *([self._piecewise(branches)] if branches else [])])

    def matches(self, formula: Expr, cases: Sequence[Case]) -> bool:
        return all(is_match for _, is_match in self._compare(formula, cases))

    def _parts(self, cases: Sequence[Case]) -> list[tuple[Case, Value | Expr]]:
        """The values, from the largest case down."""
        parts = []
        for part, (_, value) in (each for case in cases for each in case.settle(self.target)):
            if isinstance(value, Value) and has_sums(value):
                raise OutOfReach("a sum in it does not reduce to hypergeometric terms by the methods tried")
            parts.append((part, value))
        return sorted(parts, key=lambda part: -_extent(part[0]))

    def _shapes(self, parts: Sequence[tuple[Case, Value | Expr]]) -> list[Expr]:
        found, seen = [], []
        for case, value in (part for part in parts[:2] if _extent(part[0]) == _extent(parts[0][0])):
            if not isinstance(value, Value):
                found.append(value)
            elif value.key not in seen:
                seen.append(value.key)
                found += Shaper(self.frame, case).shapes(value)
        return shortest_first([*found, *self.hints])

    def _compare(self, formula: Expr, cases: Sequence[Case]) -> Iterator[tuple[Case, bool]]:
        def is_match(case: Case) -> bool:
            scope, value = self.target(case)
            try:
                branch = branch_of(scope, formula)
                if not isinstance(value, Value) or branch in (S.Infinity, S.NegativeInfinity):
                    return branch == value
                if not scope.value(tree_of(branch)) - value:
                    return True
            except (OutOfReach, Undefined, ZeroDivisionError, InputError):
                return False
            for row in sorted(case.region.integers, key=repr):  # unlike forms may agree at a few points
                case.region.pin(row, 2)
            return False

        return (each for case in cases for each in case.settle(is_match))

    def _widest(
        self, shapes: Sequence[Expr], cases: Sequence[Case]
    ) -> tuple[Expr, list[Case], list[Case]] | None:
        """The shape that leaves least uncovered, with the cases on which it does and does not match."""
        options = []
        for shape in [
            each for each in shapes if each not in self.hints or not each.has(Piecewise, Pochhammer)
        ][:6]:
            outcomes = list(self._compare(shape, cases))
            matched, missed = (
                [case for case, found in outcomes if found == wanted] for wanted in (True, False)
            )
            if matched and max(map(_extent, matched)) == max(map(_extent, cases)):
                options.append((shape, matched, missed))
        return min(options, key=lambda each: length_of(each[0]) + 12 * len(each[2]), default=None)

    def _piecewise(self, branches: list[tuple[Expr, list[Case]]]) -> Expr:
        """The exceptions first, each under as few conditions as set it apart from the branches after it."""
        ordered = branches[::-1]
        if len(ordered) > 1:
            ordered.sort(key=lambda branch: (max(map(_extent, branch[1])), self._first(branch[1])))
        pairs = []
        for place, (shape, cases) in enumerate(ordered[:-1]):
            later = [
                point for _, others in ordered[place + 1 :] for case in others for point in self._points(case)
            ]
            pairs.append((shape, self._condition(cases, later)))
        return Piecewise(*pairs, (ordered[-1][0], True))

    def _first(self, cases: Sequence[Case]) -> list[int]:
        return min(
            [int(each) for each in reversed(point.values())] for case in cases for point in self._points(case)
        )

    def _points(self, case: Case) -> list[dict[str, Expr]]:
        near = case.region.points(case.slots, dict.fromkeys(case.slots, 3))
        return [self.frame.point(case, at) for at in islice(near, 200)]

    def _condition(self, cases: Sequence[Case], outside: list[dict[str, Expr]]) -> Basic:
        pool = sorted(
            dict.fromkeys(
                _in_symbols(each, case, self.frame.claim) for case in cases for each in case.conditions()
            ),
            key=length_of,
        )
        inside = [point for case in cases for point in self._points(case)]
        shared = [each for each in pool if all(_holds(each, point) for point in inside)]
        for count in range(1, 4):
            for chosen in combinations(shared, count):
                if not any(all(_holds(each, point) for each in chosen) for point in outside):
                    return And(*chosen)
        if len(cases) == 1:
            return And(*pool)
        # Name the larger cases first, and then only those that they do not take in.
        found: list[Basic] = []
        for case in sorted(cases, key=lambda case: -_extent(case)):
            if not all(any(_holds(each, point) for each in found) for point in self._points(case)):
                found.append(self._condition([case], outside))
        return Or(*found)


def _extent(case: Case) -> int:
    """The number of variables in a case, less one if it is a thin slab."""
    is_thin = any(case.region.bounds(row)[1] < 8 for row in case.region.integers)
    return 2 * len(case.slots) - is_thin


def _in_symbols(condition: Basic, case: Case, claim: Claim) -> Basic:
    """A condition in the very symbols of the formula, with i = N in place of i = 2j + 1."""
    symbols = {each: claim.symbolic.symbols[each.name] for each in condition.free_symbols}
    left, right = condition.lhs.xreplace(symbols), condition.rhs.xreplace(symbols)
    if claim.parities != (None,) and right.coeff(j).is_even:
        right = right.xreplace({j: (N - (case.forms[N] - case.forms[j] * 2).constant) / 2}).expand()
    return condition.func(left, right)


def _holds(condition: Basic, point: dict[str, Expr]) -> bool:
    return bool(condition.xreplace({symbol: point[symbol.name] for symbol in condition.free_symbols}))
