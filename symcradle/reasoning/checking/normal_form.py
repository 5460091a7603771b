"""Bring an expression to the normal form on one region, or ask for the region to be split.

Each function is replaced by a formula that is right, and analytic, at every point of the region. For a
Pochhammer symbol of integers, that takes knowing on which side of zero its first and last factors lie.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from typing import Any

from sympy import (
    Abs,
    And,
    Basic,
    Expr,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Not,
    Or,
    Piecewise,
    Product,
    RisingFactorial,
    S,
    Sum,
    binomial,
    cos,
    factorial,
    floor,
    gamma,
    sin,
)

from symcradle.families.parameters import Parameters
from symcradle.language.shielding import Shielded, Valued
from symcradle.notation import Quantity
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import brief
from symcradle.reasoning.checking import products
from symcradle.reasoning.checking.claim import name_of
from symcradle.reasoning.checking.letters import argument, definition, is_momentum
from symcradle.summation.exponentials import cosine
from symcradle.summation.linear import Linear
from symcradle.summation.regions import NoCase, OutOfReach, Region, Split, Undefined
from symcradle.summation.signs_and_poles import Facts
from symcradle.summation.terms import Space, Value
from symcradle.summation.zeilberger import FEW, Summation

DEEPEST = 3  # sums within sums
PI = -1  # the slot of pi, which is transcendental and so behaves as one more parameter
_LONGEST_WRITTEN_OUT = 200


@dataclass(frozen=True)
class Shared:
    """What all the scopes of one case have in common."""

    space: Space
    parity: str | None
    parameters: Parameters
    admissible: frozenset[Linear]  # the region of the parameters, before any split
    summation: Summation
    positive: dict[Any, bool]  # which sums are known to be positive; all cases share this
    weak: frozenset[Linear]  # the admissible rows that may also be zero, as a nonnegative symbol may
    provisos: set[Expr] = field(default_factory=set)  # divisors that some parameter values may annul


@dataclass(frozen=True)
class Scope:
    """Values for the symbols, on a region. ``chain`` has those that the formulas of the chain see."""

    shared: Shared
    region: Region
    names: Mapping[str, Value]
    chain: Mapping[str, Value]
    depth: int = 0
    is_users: bool = True  # false inside the definition of a letter
    memo: dict[Any, Any] = field(default_factory=dict, init=False, compare=False)

    @property
    def space(self) -> Space:
        return self.shared.space

    @property
    def facts(self) -> Facts:
        return Facts(self.space, self.region)

    @property
    def unsplit(self) -> Facts:
        """Facts for every admissible parameter value, also those on the boundary between two cases."""
        return Facts(self.space, replace(self.region, reals=self.shared.admissible - self.shared.weak))

    def value(self, node: Expr) -> Value:
        if node not in self.memo:
            self.memo[node] = self._value(node)
        return self.memo[node]

    def linear(self, node: Expr) -> Linear:
        if (form := self.value(node).linear) is None:
            raise OutOfReach(f"{brief(node)} is not linear in the indices and parameters")
        return form

    def integer(self, node: Expr) -> Linear:
        if not (form := self.region.integral(self.linear(node))).is_integer:
            raise OutOfReach(f"{brief(node)} is not always an integer")
        return form

    def opened(self, node: Expr) -> tuple["Scope", Expr]:
        """Replace a letter by its definition, cases by the one that holds, and a series by its sum."""
        if isinstance(node, Shielded):
            return self.opened(node.args[0])
        if isinstance(node, TerminatingSeries):
            if not self.region.holds(self.integer(node.last)):
                raise Undefined("has a series that ends before its first term")
            return self, node.as_sum()
        if isinstance(node, Piecewise):
            for branch, condition in node.args:
                if self.holds(condition):
                    return self.opened(branch)
            raise NoCase
        if not isinstance(node, Quantity):
            return self, node
        meaning = definition(node, self.shared.parity or "", self.shared.parameters)
        index = self.integer(node.index)
        bound = {meaning.index.name: self.space.value(index)}
        if extra := argument(node):
            if is_momentum(node):  # it is known at whole revivals only
                self.integer(extra[1])
            bound[extra[0].name] = self.value(extra[1])
        key = (meaning, *(each.key for each in bound.values()))
        if key not in self.memo:
            self.memo[key] = replace(self, names={**self.chain, **bound}, is_users=False)
        inner = self.memo[key]
        if meaning.first is not None:
            ends = (index - inner.linear(meaning.first), inner.linear(meaning.last) - index)
            if not all(map(self.region.holds, ends)):
                raise Undefined(f"has {brief(node)} outside the chain")
        return inner.opened(meaning.body)

    def holds(self, condition: Basic) -> bool:
        if isinstance(condition, And | Or):
            return (all if isinstance(condition, And) else any)(map(self.holds, condition.args))
        if isinstance(condition, Not):
            return not self.holds(condition.args[0])
        if condition.is_Relational:
            return self._compare(self.value(condition.lhs) - self.value(condition.rhs), condition.rel_op)
        return bool(condition) if condition.is_Atom else self.holds(condition.to_nnf(simplify=False))

    def pieces(self, node: Sum | Product, task: Any) -> Iterator[tuple[Any, int, Linear | None]]:
        """Cut the range of a sum or product until ``task(scope, term)`` runs on each piece.

        This yields its result with the slot of the variable, which runs from 0 to the last form. That is
        None for a piece of one term.
        """
        *inner, (variable, low, high) = node.limits
        term = node.func(node.function, *inner) if inner else node.function
        slot, first = self.space.integers - DEEPEST + self.depth, self.integer(low)
        k, region = Linear.variable(slot), self.region
        waiting = [(first, 1, self.integer(high) - first, ())]  # start, stride, last, what is known of k
        for _ in range(100):
            if not waiting:
                return
            start, stride, last, known = waiting.pop()
            if not region.holds(last):
                continue
            region.pin(last, 2)
            if not last.terms and last.constant < (FEW if self.depth < DEEPEST else _LONGEST_WRITTEN_OUT):
                for step in range(int(last.constant) + 1):
                    yield task(self._binding(variable, start + stride * step), term), slot, None
                continue
            if self.depth == DEEPEST:
                raise OutOfReach(f"it has sums or products more than {DEEPEST} deep")
            scope = self._binding(variable, start + k * stride)
            try:
                found = task(
                    replace(scope, region=region.where(k, last - k, *known), depth=self.depth + 1), term
                )
            except Split as split:
                if not split.form[slot]:
                    raise
                waiting += self._cut(split, k, start, stride, last, known)
            else:
                yield found, slot, last
        raise OutOfReach("the range of a sum falls into too many pieces")

    def _cut(
        self, split: Split, k: Linear, start: Linear, stride: int, last: Linear, known: Any
    ) -> list[Any]:
        (slot,), form, m = k.slots, split.form, split.modulus
        if m:
            return [(start + stride * r, stride * m, self.region.floor((last - r) / m), ()) for r in range(m)]
        early = form if form[slot] < 0 else -form - 1  # this is >= 0 for k up to some end
        end = self.region.floor(early / -early[slot] + k)
        if self.region.holds(end - last):
            return [(start, stride, last, (*known, early))]
        if not self.region.holds(end):
            return [(start, stride, last, (*known, -early - 1))]
        return [
            (start + (end + 1) * stride, stride, last - end - 1, ()),
            (start, stride, end, (*known, early)),
        ]

    def _binding(self, variable: Any, form: Linear) -> "Scope":
        return replace(self, names={**self.names, name_of(variable): self.space.value(form)})

    def _value(self, node: Expr) -> Value:
        space = self.space
        if node.is_Symbol:
            if name_of(node) not in self.names:
                raise OutOfReach(f"the value of {brief(node)} has no normal form")
            return self.names[name_of(node)]
        if node.is_Rational:
            return space.value(Fraction(node.p, node.q))
        if node is S.Pi:
            return space.value(Linear.variable(PI))
        if node.is_Add or node.is_Mul:
            return reduce(Value.__add__ if node.is_Add else Value.__mul__, map(self.value, node.args))
        if isinstance(node, Quantity | Piecewise | TerminatingSeries | Shielded):
            scope, body = self.opened(node)
            return scope.value(body)
        if isinstance(node, Sum):
            return self._sum(node)
        if isinstance(node, Product):
            return products.product(self, node)
        if node.is_Pow:
            return products.raised(self, node.base, node.exp)
        if isinstance(node, RisingFactorial):
            return products.pochhammer(self, node)
        if isinstance(node, binomial):
            return products.choose(self, node)
        if isinstance(node, factorial | gamma):
            return products.gamma_function(self, node)
        if isinstance(node, Abs):
            return products.absolute(self, node.args[0])
        return self._elementary(node)

    def _elementary(self, node: Expr) -> Value:
        space = self.space
        if isinstance(node, Valued):
            self.value(node.args[0])
            return space.one
        if isinstance(node, Min | Max):
            direction = 1 if isinstance(node, Max) else -1
            forms = map(self.linear, node.args)
            return space.value(reduce(lambda x, y: x if self.region.holds((x - y) * direction) else y, forms))
        if isinstance(node, floor):
            return space.value(self.unsplit.region.floor(self.linear(node.args[0])))
        if isinstance(node, Mod) and not (modulus := self.linear(node.args[1])).terms and modulus.constant:
            form, m = self.linear(node.args[0]), modulus.constant
            return space.value(form - self.unsplit.region.floor(form / m) * m)
        if isinstance(node, KroneckerDelta):
            return space.value(int(self._compare(self.value(node.args[0]) - self.value(node.args[1]), "==")))
        if isinstance(node, cos | sin):
            angle = self.value(node.args[0] - (S.Pi / 2 if isinstance(node, sin) else 0)).rational
            if angle is not None:
                return cosine(self.facts, angle, PI)
        raise OutOfReach(f"{brief(node)} is not a hypergeometric term")

    def _compare(self, difference: Value, relation: str) -> bool:
        if relation in ("<", "<=", "!="):
            return not self._compare(difference, {"<": ">=", "<=": ">", "!=": "=="}[relation])
        form = difference.linear
        if form is not None and form.is_real:
            low, high = self.unsplit.region.bounds(form)
            if low < 0 < high:
                raise OutOfReach("a case depends on the value of a parameter")
            form = Linear.of(constant=1 if low >= 0 else -1)
        elif form is None:
            if min(difference.slots, default=0) < 0:
                raise OutOfReach("a case depends on the value of a parameter")
            form = Linear.of(constant=self.facts.constant_sign(products.one_term(difference)))
        if relation == "==":
            return self.region.is_zero(form)
        return self.region.holds(form) if relation == ">=" else not self.region.holds(-form)

    def _sum(self, node: Sum) -> Value:
        total = self.space.zero
        for term, slot, last in self.pieces(node, Scope.value):
            total += term if last is None else self.shared.summation.total(term, slot, last, self.region)
        return total
