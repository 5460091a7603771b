"""Sums and products over a range, each by one step that the certificate names."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import prod
from typing import Any, Self

from .products import Base, Products
from .regions import MAX_MODULUS, Form, Json, variable
from .signs import NoValue, Pole, has_atoms, is_linear
from .terms import Term
from .values import (
    ONE,
    ZERO,
    Atom,
    Factor,
    NoRule,
    Unproved,
    Value,
    as_term,
    atom,
    product,
    require,
    spend,
    total,
)

FEW, DEEPEST = 9, 4  # so many terms are written out, and so many sums may lie within each other
BOUND = tuple(f"_k{depth or ''}" for depth in range(DEEPEST))  # the variables of those sums
Scope = dict[str, Any]
Summand = Callable[[Any, Form], Value]  # its value in a region, at an index


def over_range(kind: str, term: Term, k: Form, last: Form) -> Term:
    return Term(kind, term, Term("()", k.term, Term(0), last.term))


@contextmanager
def within_a_step() -> Iterator[None]:
    """A pole that is met here may be one of the proof, and not of the statement."""
    try:
        yield
    except Pole as pole:
        raise NoValue(str(pole)) from None


@dataclass
class Sums(Products):
    """A formula of the certificate is in the variables of the case, and in those of the sums around it."""

    variables: tuple[str, ...] = ()
    depth: int = 0
    open: list[tuple[Value, Form, Value]] = field(default_factory=list)  # term, last index, and symbol
    memo: dict[object, Value] = field(default_factory=dict)

    def formula(self, text: Term | str, k: Form | None = None, depth: int = 0) -> Value:
        """A formula of the proof. If k is given, it is the value of the variable of a sum at that depth."""
        return total(self.summands(text, k, depth))

    def summands(self, text: Term | str, k: Form | None, depth: int) -> list[Value]:
        raise NotImplementedError

    def value(self, term: Term, scope: Scope) -> Value:
        raise NotImplementedError

    def over(self, first: Form, last: Form) -> tuple[Self, Form]:
        """The region with one more variable, which runs from first to last."""
        if self.depth == DEEPEST:
            raise NoRule(f"it has sums more than {DEEPEST} deep")
        k = variable(BOUND[self.depth])
        rows = self.with_rows(self.row(k - first), self.row(last - k))
        return replace(
            self, rows=rows, depth=self.depth + 1, open=[], memo={}, positive=dict(self.positive)
        ), k

    def part(self, kind: str, term: Summand, first: Form, last: Form, stride: int = 1) -> Value:
        count = self.floor((last - first) / stride)
        return self.fold(kind, lambda region, k: term(region, first + k * stride), count)

    def fold(self, kind: str, term: Summand, last: Form) -> Value:
        """The "Sum" or "Product" of the terms from 0 to last. The kind "exists" only shows that they do."""
        join = product if kind == "Product" else total
        if kind != "exists" and not self.holds(last):
            return join([])
        if not last.slopes and last.constant < FEW:
            return join([term(self, Form() + k) for k in range(last.constant + 1)])
        with within_a_step():
            return self.stepped(kind, term, last, self.hints.step(self, (kind, term, last)))

    def stepped(self, kind: str, term: Summand, last: Form, step: Any) -> Value:
        join = product if kind == "Product" else total
        match step:
            case {"rule": "write out"} if not last.slopes:
                spend(50 * last.constant)
                return join([term(self, Form() + k) for k in range(last.constant + 1)])
            case {"rule": "cut", "after": text}:
                end = self.integer(self.formula(text))
                require(self.holds(end + 1) and self.holds(last - end), "a range is cut outside itself")
                return join([self.fold(kind, term, end), self.part(kind, term, end + 1, last)])
            case {"rule": "remainders", "modulus": int(m)} if 0 < m <= MAX_MODULUS:
                return join([self.part(kind, term, Form() + r, last, m) for r in range(m)])
            case {"rule": "reverse"}:
                return self.fold(kind, lambda region, k: term(region, last - k), last)
            case {"rule": "average"} if kind == "Sum":
                return self.fold(
                    kind, lambda region, k: term(region, k) + term(region, last - k), last
                ) / Value(2)
            case {"rule": "leave"}:
                return self.left(kind, term, last)
            case {"rule": "telescope"} if kind == "Sum":
                return self.telescoped(term, last, step)
            case {"rule": "saalschutz", "upper": [*texts], "lower": text} if kind == "Sum" and len(texts) in (
                1,
                2,
            ):
                return self.balanced(term, last, list(map(self.formula, texts)), self.formula(text))
            case {"rule": "quotient", "G": text} if kind == "Product":
                G, (inner, k) = self.summand(text), self.over(Form(), last)
                self.hints.require_equal(
                    [term(inner, k) * G(inner, k)], [G(inner, k + 1)], "a product does not telescope"
                )
                return G(self, last + 1) / self.nonzero(G(self, Form()))
        raise Unproved(f"{str(step)[:60]} is no step for a range")

    def balanced(self, term: Summand, n: Form, upper: list[Value], c: Value) -> Value:
        """The sums of Chu and Vandermonde, and with two upper parameters that of Pfaff and Saalschütz."""
        self.hints.assume("saalschutz_sum")
        rest, (inner, k) = [c - total(upper)] if upper[1:] else [], self.over(Form(), n - 1)
        lower = [ONE, c, *((-n + 1).value - each for each in rest)]
        above, below = (product(x + k.value for x in row) for row in ([-n.value, *upper], lower))
        now, then = term(inner, k) * above, term(inner, k + 1) * inner.nonzero(below)
        self.hints.require_equal([now], [then], "a sum is not that of Saalschütz")
        top, bottom = (
            product(self.rising(x, n) for x in row) for row in ([c - a for a in upper], [c, *rest])
        )
        return term(self, Form()) * top / self.nonzero(bottom)

    def summand(self, text: Term | str) -> Summand:
        return lambda region, k: region.formula(text, k, self.depth)

    def left(self, kind: str, term: Summand, last: Form) -> Value:
        """It becomes a symbol, and the same one for the same terms."""
        inner, k = self.over(Form(), last)
        if not (value := term(inner, k)):
            return ZERO
        if kind == "Product":
            return atom("product", over_range(kind, as_term(value), k, last), (value, k, last))
        for other, end, symbol in self.open:
            if end == last and not value - other:
                return symbol
        symbol = atom("sum", over_range(kind, as_term(value), k, last), (value, k, last))
        self.open.append((value, last, symbol))
        return symbol

    def telescoped(self, term: Summand, last: Form, step: Json) -> Value:
        """From low to high the term is G(k + 1) - G(k), plus multiples of the terms of other sums."""
        G, (low, high) = (
            self.summand(step["G"]),
            (self.integer(self.formula(step[x])) for x in ("from", "to")),
        )
        others = [
            (self.summand(x["term"]), self.integer(self.formula(x["last"])), x["times"]) for x in step["plus"]
        ]
        margins = (low, high + 1 - low, last - high, *(end - high for _, end, _ in others))
        require(all(map(self.holds, margins)), "a sum telescopes outside its range")
        multipliers = [self.formula(times) for _, _, times in others]
        self.hints.require_equal(*self.telescoping(term, low, high, step), "a sum does not telescope")

        def ends(each: Summand, end: Form) -> Value:
            return self.fold("Sum", each, low - 1) + self.part("Sum", each, high + 1, end)

        rest = [
            times * (self.fold("Sum", each, end) - ends(each, end))
            for (each, end, _), times in zip(others, multipliers, strict=True)
        ]
        return total([G(self, high + 1), -G(self, low), ends(term, last), *rest])

    def telescoping(
        self, term: Summand, low: Form, high: Form, step: Json
    ) -> tuple[list[Value], list[Value]]:
        """The two sides that must be equal from low to high."""
        inner, k = self.over(low, high)
        parts = inner.summands(step["G"], k + 1, self.depth) + [
            -x for x in inner.summands(step["G"], k, self.depth)
        ]
        parts += [inner.formula(x["times"]) * self.summand(x["term"])(inner, k) for x in step["plus"]]
        return [term(inner, k)], parts

    def series(self, upper: list[Value], lower: list[Value], z: Value, last: Form, q: Base) -> Value:
        is_numeric = q is None and not any(x.factors for x in (*upper, *lower, z))
        numbers = {0: ONE}

        def term(region: Sums, k: Form) -> Value:
            if is_numeric and not k.slopes and (at := k.constant - 1) in numbers:  # from the term before
                top, bottom = (prod(x.number + at for x in row) for row in (upper, [*lower, ONE]))
                if bottom:
                    return numbers.setdefault(at + 1, numbers[at] * Value(Fraction(top, bottom) * z.number))
            rows = (upper, [*lower, ONE if q is None else q])
            above, below = (product(region.rising(x, k, q) for x in row) for row in rows)
            if q is not None and (excess := len(lower) + 1 - len(upper)):
                above *= region.reflection(ONE, k, q) ** excess
            return above * region.power(z, k) / region.nonzero(below)

        value = self.fold("Sum", term, last)
        if q is None and self.hard_factor(value) and self.keeps_sign(upper + lower, z, last):
            self.note_positive(value)
        return value

    def hard_factor(self, value: Value) -> Factor | None:
        """The one factor whose sign is not plain to see."""
        hard = [f for f in value.factors if not is_linear(f) and (not isinstance(f, Atom) or f.kind == "sum")]
        return hard[0] if len(hard) == 1 and value.factors[hard[0]] == 1 else None

    def note_positive(self, value: Value) -> None:
        if factor := self.hard_factor(value):
            self.positive.setdefault(factor, value)

    def keeps_sign(self, parameters: list[Value], z: Value, last: Form) -> bool:
        """True only if no quotient of neighbouring terms is negative. A series starts with 1."""
        if self.depth == DEEPEST:
            return False
        inner, k = self.over(Form(), last - 1)
        ratio = product([z, *(x + k.value for x in parameters)])
        sign = 0 if any(map(has_atoms, ratio.factors)) else ratio.number
        for factor in (factor for factor, exponent in ratio.factors.items() if exponent % 2):
            form = self.form(Value(1, {factor: 1}))
            sign *= form is not None and (inner.surely_holds(form) or -inner.surely_holds(-form))
        return sign > 0
