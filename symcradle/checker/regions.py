"""Regions cut out by linear inequalities, and the bounds on linear forms that follow from them."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, gcd, inf, lcm
from typing import Any, Protocol

from .constants import pi_disc
from .terms import Term
from .values import (
    Factor,
    NoRule,
    Poly,
    Rational,
    Value,
    as_value,
    combine,
    poly_term,
    remembered,
    require,
    spend,
)

Direction = tuple[tuple[str, int], ...]  # variables, with coprime coefficients
Json = dict[str, Any]  # a certificate, or a part of one
Rows = dict[Direction, Any]
Row = tuple[Direction, Any]  # direction + number >= 0, or > 0 if a real variable occurs
Lemma = tuple[Any, frozenset[Row]]  # the number in a row, and the rows from which that row follows
MAX_MODULUS = 12
SMALL, LARGE = "_e", "_L"  # within a limit, real variables that fall to 0 or grow without bound
INTEGRATED = "_u"  # the real variable within an integral
PI_ROWS: dict[Direction, Fraction] = {
    (("pi", way),): Fraction(pi_disc(256).radius - way * pi_disc(256).real, 2**256) for way in (1, -1)
}


class Undecided(Exception):
    """The answer depends on the sign of a form or, given a modulus, on the remainder of a variable."""

    def __init__(self, form: "Form", modulus: int = 0):
        self.form, self.modulus = form, modulus


class Form(dict[tuple[str, ...], Any]):
    """A polynomial of degree at most 1."""

    def __add__(self, other: "Form | Rational") -> "Form":
        found = Form(self)
        for monomial, x in other.items() if isinstance(other, dict) else (((), other),):
            if x := x + found.pop(monomial, 0):
                found[monomial] = x.numerator if x.denominator == 1 else x
        return found

    def __mul__(self, number: Rational) -> "Form":
        return Form(combine((number, self)))

    def __neg__(self) -> "Form":
        return Form({monomial: -x for monomial, x in self.items()})

    def __sub__(self, other: "Form | Rational") -> "Form":
        return self + -other

    def __truediv__(self, number: Rational) -> "Form":
        return self * Fraction(1, number)

    def __str__(self) -> str:
        return str(self.term)

    @property
    def term(self) -> Term:
        return form_term(tuple(self.items()))

    @property
    def constant(self) -> Any:
        return self.get((), 0)

    @property
    def slopes(self) -> dict[str, Any]:
        return {monomial[0]: x for monomial, x in self.items() if monomial}

    @property
    def value(self) -> Value:
        return remembered(("form", *self.items()), as_value, self)

    def at(self, name: str, new: "Form") -> "Form":
        return self + (new - variable(name)) * self[name,] if (name,) in self else self


@lru_cache(maxsize=4096)
def form_term(terms: tuple[tuple[tuple[str, ...], Rational], ...]) -> Term:
    return poly_term(dict(terms))


def variable(name: str) -> Form:
    return Form({(name,): 1})


def form_of(row: Row) -> Form:
    form = Form({(name,): x for name, x in row[0]})
    return form + row[1] if row[1] else form


@lru_cache(maxsize=100_000)
def primitive(terms: tuple[tuple[tuple[str, ...], Rational], ...]) -> tuple[Direction, Rational, Rational]:
    """The direction of a form, the positive number by which it is multiplied there, and its constant."""
    slopes = [(monomial[0], x) for monomial, x in terms if monomial]
    top, bottom = gcd(*(x.numerator for _, x in slopes)) or 1, lcm(*(x.denominator for _, x in slopes))
    scale = top if bottom == 1 else Fraction(top, bottom)
    return tuple(sorted((name, x // scale) for name, x in slopes)), scale, dict(terms).get((), 0)


class Hints(Protocol):
    """All that a certificate offers within a case. Each hint is checked before it is used."""

    facts: set[str]  # those of analysis that the certificate cites
    generic: list[Value]  # for a reader: where one of these is 0, a limit may be another

    def lemmas(self, region: "Region", direction: Direction) -> Iterable[Lemma]: ...
    def factors(self, factor: Factor) -> Value | None: ...
    def step(self, reader: Any, question: tuple) -> Any: ...
    def assume(self, fact: str) -> None: ...
    def require_equal(self, left: Iterable[Value], right: Iterable[Value], fault: str) -> None: ...


@dataclass
class Region:
    """The points that meet the rows. The variables in ``reals`` are real, and all others integers.

    Since the rows in real variables are strict, those variables fill an open set at each integer point.
    """

    rows: Rows
    reals: frozenset[str]
    hints: Hints

    def __post_init__(self) -> None:
        self._least: Rows = {}

    def is_real(self, poly: Poly) -> bool:
        return not all(map(self.reals.isdisjoint, poly))

    def is_integer(self, poly: Poly) -> bool:
        return all(x.denominator == 1 and self.reals.isdisjoint(monomial) for monomial, x in poly.items())

    def whole(self, form: Form) -> Form:
        """The terms in the integer variables."""
        return Form({m: x for m, x in form.items() if m and m[0] not in self.reals})

    def row(self, form: Form, strict: bool = False) -> Row:
        """Among integers, the number in a row is rounded down."""
        direction, scale, constant = primitive(tuple(form.items()))
        number = constant if scale == 1 else Fraction(constant, scale)
        return direction, number if self.is_real(form) else ceil(number) - 1 if strict else floor(number)

    def with_rows(self, *rows: Row) -> Rows:
        found = dict(self.rows)
        for direction, number in rows:
            found[direction] = min(number, found.get(direction, inf))
        return found

    def sum_of_rows(self, multiples: Iterable[tuple[int, Row, frozenset[Row]]]) -> tuple[Row, frozenset[Row]]:
        """Positive multiples of rows add up to a row, which rests on all that they rest on."""
        parts, premises = [], frozenset[Row]()
        for multiplier, row, rests_on in multiples:
            require(multiplier > 0, "a multiplier is not positive")
            parts.append((multiplier, form_of(row)))
            premises |= rests_on
        return self.row(Form(combine(*parts))), premises

    def least(self, form: Form) -> Any:
        """A lower bound, from one row or one lemma, for the form or for its integer and real parts."""
        spend(10)
        direction, scale, constant = primitive(tuple(form.items()))
        if (bound := self._least.get(direction)) is None:
            bounds = [-min(PI_ROWS.get(direction, inf), self.rows.get(direction, inf)) if direction else 0]
            if self.is_real(form) and (whole := self.whole(moving := form_of((direction, 0)))):
                bounds.append(self.least(whole) + self.least(moving - whole))
            elif direction:
                for number, premises in self.hints.lemmas(self, direction):
                    spend(len(premises))
                    bounds += [-number] * all(self.rows.get(each, inf) <= x for each, x in premises)
            bound = self._least[direction] = max(bounds)
        return bound if type(bound) is float else bound * scale + constant  # the only float is -inf

    def is_positive(self, form: Form) -> bool:
        """True only if it is so everywhere. On an open set, a form attains no bound."""
        return (low := self.least(form)) > 0 or (low == 0 and self.is_real(form))

    def holds(self, form: Form) -> bool:
        """Whether form >= 0."""
        if self.least(form) >= 0:
            return True
        if self.is_positive(-form):
            return False
        if slope := form.get((LARGE,)):
            return slope > 0
        if slope := form.get((SMALL,)):
            return (self.linear_sign(form.at(SMALL, Form())) or slope) > 0
        raise Undecided(form)

    def surely_holds(self, form: Form) -> bool:
        """True only if form >= 0. This asks no question."""
        with suppress(Undecided):
            return self.holds(form)
        return False

    def linear_sign(self, form: Form) -> int:
        return (1 if self.is_real(form) or not self.holds(-form) else 0) if self.holds(form) else -1

    def is_zero(self, form: Form) -> bool:
        misses = not self.is_real(form) and form.constant % primitive(tuple(form.items()))[1]
        return not misses and self.linear_sign(form) == 0

    def integral(self, poly: Poly) -> bool:
        """Whether it is an integer. Where that is left to the real variables, the answer is no."""
        answer = True
        for monomial, x in poly.items():
            if not self.reals.isdisjoint(monomial) or (x.denominator > 1 and not monomial):
                answer = False
            elif x.denominator > MAX_MODULUS:
                raise NoRule(f"an index is divided by more than {MAX_MODULUS}")
            elif x.denominator > 1:
                raise Undecided(variable(monomial[-1]), x.denominator)
        return answer

    def floor(self, form: Form) -> Form:
        if (SMALL,) in form:
            whole = self.floor(form.at(SMALL, Form()))
            return whole if self.holds(form - whole) else whole - 1
        low = self.least(form) if not self.is_integer(self.whole(form)) else -inf
        if low != -inf and self.is_positive(-form + floor(low) + 1):
            return Form() + floor(low)
        if low != -inf and max(x.denominator for x in form.values()) > MAX_MODULUS:
            raise Undecided(form - floor(low) - 1)
        self.integral(form)
        low = self.least(rest := form - self.whole(form))
        if low == -inf or not self.is_positive(-rest + floor(low) + 1):
            raise NoRule("an integer part depends on a parameter")
        return self.whole(form) + floor(low)
