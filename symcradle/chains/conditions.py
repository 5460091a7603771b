"""The conditions on symbols under which a result holds, reduced to a short list that says the same."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from sympy import Add, Dummy, Expr, Lt, Mul, Ne, Rel, S, Symbol, expand, factor_terms, sqrt

from symcradle.checker.regions import Form
from symcradle.numbers.feasibility import never_positive
from symcradle.numbers.fields import is_field_value, normal_form
from symcradle.numbers.polyhedra import Polyhedron
from symcradle.numbers.signs import sign

_MOST_TERMS = 4  # of a premise; elimination among longer ones can take very long


class Region:
    """Where some values are positive. Each monomial counts as a variable, so all that it finds is true."""

    def __init__(self, margins: Iterable[Expr] = ()):
        self._slots: dict[Expr, str] = {}
        self._premises = Polyhedron(is_real=True)
        self._signed: dict[Symbol, Dummy] = {}
        self._margins: list[Expr] = []
        self._below_one: set[Symbol] = set()
        for margin in margins:
            self.add(margin)

    def add(self, margin: Expr) -> None:
        self._margins.append(margin)
        if margin.is_Symbol:
            self._signed[margin] = Dummy(positive=True)
        elif (1 - margin).is_Symbol:
            self._below_one.add(1 - margin)
        if len(Add.make_args(margin)) <= _MOST_TERMS:
            self._premises = self._premises.where(self._linear(margin))

    def exclude_zero(self, value: Expr) -> None:
        if value.is_Symbol:
            self._signed.setdefault(value, Dummy(real=True, nonzero=True))

    def _linear(self, value: Expr) -> Form:
        """With a variable for each monomial."""
        terms = {x: Fraction(k.p, k.q) for x, k in expand(value).as_coefficients_dict().items()}
        constant = terms.pop(S.One, 0)
        return (
            Form({(self._slots.setdefault(x, str(len(self._slots))),): k for x, k in terms.items()})
            + constant
        )

    def _is_plainly_positive(self, value: Expr) -> bool:
        real = {x: Dummy(real=True) for x in value.free_symbols if x.is_real is None}
        return bool(value.xreplace(real | self._signed).is_positive)

    def _facts(self, monomial: Expr) -> Iterator[Expr]:
        """That it is positive, and grows with each factor 0 < q < 1 that is taken out."""
        if monomial.is_Rational or not self._is_plainly_positive(monomial):
            return
        yield monomial
        for base, power in monomial.as_powers_dict().items():
            if base in self._below_one and self._is_plainly_positive(base) and power >= 1:
                yield monomial / base - monomial
                yield from self._facts(monomial / base)
                return

    def makes_positive(self, value: Expr) -> bool:
        if self._is_plainly_positive(value):
            return True
        if len(value.free_symbols) == 1 and value.is_polynomial() and value.diff().free_symbols:
            alike = (each for each in self._margins if each.free_symbols == value.free_symbols)
            if normal_form(value).is_Add and never_positive(-value, *alike):  # its roots are simple
                return True
        facts = [self._linear(fact) for x in expand(value).as_coefficients_dict() for fact in self._facts(x)]
        goal = self._linear(value)
        # The region is open, so a form that is not constant cannot reach its lower bound there.
        return bool(goal.slopes) and self._premises.where(*facts).least(goal) >= 0

    def reduced(self, margin: Expr) -> tuple[Expr, list[Expr]]:
        """Here margin > 0 says that the first is positive and that none of the others is zero."""
        direction, open_factors, nonzero = 1, list[Expr](), list[Expr]()
        for factor in Mul.make_args(margin):
            base, power = factor.as_base_exp() if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
            if base.is_number:
                direction *= (sign(base) or 0) ** abs(power)
            elif self.makes_positive(-base):
                direction *= (-1) ** abs(power)
            elif not self.makes_positive(base):
                (open_factors if power % 2 else nonzero).append(base)
        return direction * Mul(*open_factors), nonzero

    def root(self, value: Expr) -> Expr:
        """The square root of a positive value, taken factor by factor where their signs are known."""
        outside, inside = [], []
        for factor in Mul.make_args(value):
            base, power = factor.as_base_exp()
            is_open = power.is_Integer and not base.is_number
            side = next((x for x in (1, -1) if is_open and self.makes_positive(x * base)), None)
            inside.append(factor if side is None else S(side) ** power)
            outside.append(S.One if side is None else (side * base) ** (power / 2))
        return Mul(*outside, sqrt(Mul(*inside)))


def _factored(margins: Iterable[Expr]) -> Iterator[Expr]:
    """Each margin that has symbols, as a product. What stands under a root is a margin of its own."""
    for margin in dict.fromkeys(margins):
        if margin.free_symbols:
            whole = normal_form(margin) if is_field_value(margin) else factor_terms(expand(margin))
            factors = Mul.make_args(whole)
            roots = [each for each in factors if each.is_Pow and not each.exp.is_Integer]
            yield from _factored(each.base for each in roots)
            yield Mul(*(each for each in factors if each not in roots)) if roots else whole


def conditions_of(margins: Iterable[Expr]) -> tuple[Rel, ...]:
    """Relations that hold just when all the margins are positive, for real values of the symbols.

    >>> from sympy.abc import x, y
    >>> conditions_of([y**2 - x**2, x, y - x, 3 * y, (x - 1) ** 2])
    (0 < x, x < y, Ne(x, 1))
    """
    pending = dict.fromkeys(_factored(margins))
    region, kept, nonzero = Region(), [], []
    for margin in sorted(pending, key=lambda each: sum(not x.is_number for x in Mul.make_args(each))):
        rest, others = region.reduced(margin)
        nonzero += others
        for each in others:
            region.exclude_zero(each)
        if rest != 1 and rest not in kept:
            kept.append(rest)
            region.add(rest)
    for margin in kept[::-1]:
        others = [each for each in kept if each != margin]
        near = [each for each in others if each.free_symbols & margin.free_symbols]
        if near and Region(others).reduced(margin) == (1, []):
            kept = others
    region = Region(kept)
    unequal = [each for each in dict.fromkeys(nonzero) if region.reduced(each**2)[1]]
    return (
        *(Lt(*_sides(each), evaluate=False) for each in kept),
        *(Ne(*sorted(_sides(each), key=lambda side: side.is_number), evaluate=False) for each in unequal),
    )


def _sides(margin: Expr) -> tuple[Expr, Expr]:
    """Two sides whose difference is a positive multiple of the margin, with few minus signs."""
    constant, rest = margin.as_independent(*margin.free_symbols, as_Add=True)
    if rest.is_Add:
        low = -Add(*(term for term in rest.args if term.could_extract_minus_sign()))
        if low == 0 or low == -rest:
            return (-constant, rest) if low == 0 else (low, constant)
        return (low - constant, rest + low) if sign(constant) == -1 else (low, margin + low)
    size, rest = rest.as_independent(*margin.free_symbols, as_Add=False)
    return (-constant / size, rest) if sign(size) == 1 else (rest, -constant / size)


def runs(conditions: Sequence[Rel]) -> list[list[Rel]]:
    """The conditions in groups that are written as one, such as 0 < x < y."""
    groups = [[each] for each in conditions]
    for group in groups:
        while group and isinstance(group[-1], Lt) and not group[-1].rhs.is_number:
            after = (x for x in groups if x and x is not group and isinstance(x[0], Lt))
            if (following := next((x for x in after if x[0].lhs == group[-1].rhs), None)) is None:
                break
            group += following
            following.clear()
    return [group for group in groups if group]
