"""The last resort: a product fitted to the exact values of an expression in one index."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from sympy import Expr

from symcradle.closed_forms.first_order import term_with_ratio
from symcradle.closed_forms.simplification import Shaper
from symcradle.errors import InputError
from symcradle.identities.evaluation import Evaluation
from symcradle.identities.functions import Inconclusive
from symcradle.identities.variables import Frame, Sample
from symcradle.language.from_sympy import tree_of
from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.cases import Case
from symcradle.summation.elimination import combination
from symcradle.summation.hypergeometric import substitute
from symcradle.summation.linear import Linear
from symcradle.summation.regions import OutOfReach, Split, Undefined

HIGHEST_DEGREE = 6
_SPARE = 3  # values beyond those that determine the fit, which it must also match


def fitted(frame: Frame, parity: str | None) -> Iterator[Expr]:
    """Products whose quotient of neighbours is a rational function of low degree that the values obey."""
    case, *others = frame.cases(parity)
    if others or len(case.slots) != 1:
        return
    (slot,), space = case.slots, frame.space
    x = RatFunc(space.gens[slot])
    first, last = case.region.bounds(Linear.variable(slot))
    with suppress(OutOfReach, Undefined, Inconclusive, ZeroDivisionError, Split, InputError):
        # Numbers find the degree cheaply; only then are the parameters left symbolic.
        numbers = _Values(frame, case, frame.samples(2)[-1])
        for degree in range(HIGHEST_DEGREE + 1):
            places = range(int(first) + 1, int(first) + 2 * degree + 3 + _SPARE)
            if places[-1] <= last and fitted_ratio(x, degree, places, [numbers[v] for v in places]):
                symbolic = _Values(frame, case, {})
                if ratio := fitted_ratio(x, degree, places, [symbolic[v] for v in places]):
                    term = term_with_ratio(space, ratio, slot, case.region)
                    there = substitute(term, slot, Linear.of(constant=places[1]))
                    yield from Shaper(frame, case).shapes(term * symbolic[places[1]] / there)[:3]
                return


class _Values(dict[int, RatFunc]):
    """The expression at each value of the variable, computed when it is first needed."""

    def __init__(self, frame: Frame, case: Case, sample: Sample):
        self.frame, self.case, self.sample, self.scope = frame, case, sample, frame.scope(case)

    def __missing__(self, place: int) -> RatFunc:
        point = self.frame.point(self.case, {self.case.slots[0]: place})
        at = Evaluation(self.frame.claim, {**point, **self.sample})
        if (
            found := self.scope.value(tree_of(at.value(self.frame.claim.sides[0], at.point))).rational
        ) is None:
            raise OutOfReach("its values are not rational")
        return self.setdefault(place, found)


def fitted_ratio(
    x: RatFunc, degree: int, places: Sequence[RatFunc | int], values: Sequence[RatFunc]
) -> RatFunc | None:
    """p/q, with both of at most that degree, for which q(v) f(v + 1) = p(v) f(v) at all the places."""
    ratios = [after / before for before, after in zip(values, values[1:], strict=False)]
    one = x**0
    above = [[one * v**d for v in places[:-1]] for d in range(degree + 1)]
    below = [[r * v**d for r, v in zip(ratios, places, strict=False)] for d in range(degree + 1)]
    for top in range(degree + 1):
        if (found := combination([*above, *below[:top]], below[top])) is not None:
            p = sum((k * x**d for d, k in enumerate(found[: degree + 1])), one * 0)
            return p / (x**top - sum((k * x**d for d, k in enumerate(found[degree + 1 :])), one * 0))
    return None
