"""Bring an expression to the normal form on one region, or ask for the region to be split.

Each function is replaced by a formula that is right, and analytic, at every point of the region. For a
Pochhammer symbol of integers, that takes knowing on which side of zero its first and last factors lie.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from typing import TypeVar

from symcradle.errors import shorten
from symcradle.identities import products, sequences
from symcradle.language import tree
from symcradle.language.glossary import Glossary
from symcradle.language.symbolic import spelled
from symcradle.language.tree import Node
from symcradle.summation.exponentials import cosine
from symcradle.summation.linear import Linear
from symcradle.summation.regions import NoCase, OutOfReach, Outside, Region, Split, Undefined
from symcradle.summation.signs_and_poles import Facts
from symcradle.summation.terms import Space, Value
from symcradle.summation.zeilberger import FEW, Summation

T = TypeVar("T")
_Piece = tuple[
    Linear, int, Linear, tuple[Linear, ...]
]  # start, stride, last, and what is known of the variable
DEEPEST = 3  # sums within sums
PI = -1  # the slot of pi, which is transcendental and so behaves as one more parameter
_LONGEST_WRITTEN_OUT = 200


@dataclass(frozen=True)
class Shared:
    """What all the scopes of one case have in common."""

    space: Space
    glossary: Glossary
    admissible: frozenset[Linear]  # the region of the parameters, before any split
    summation: Summation
    positive: dict[object, bool]  # which sums are known to be positive; all cases share this
    weak: frozenset[Linear]  # the admissible rows that may also be zero, as a nonnegative symbol may
    provisos: set[Node] = field(default_factory=set)  # divisors that some parameter values may annul
    sequences: dict[object, Value] = field(default_factory=dict)


@dataclass(frozen=True)
class Scope:
    """Values for the symbols, on a region. ``outer`` has those that the definitions of a family see."""

    shared: Shared
    region: Region
    names: Mapping[str, Value]
    outer: Mapping[str, Value]
    depth: int = 0
    # In a user's definition, what its variables stand for in the formula; None in that of a family.
    written: Mapping[str, Node] | None = field(default_factory=dict)
    memo: dict[Node, Value] = field(default_factory=dict, init=False, compare=False)
    nonzero: dict[Node, bool] = field(default_factory=dict, init=False, compare=False)
    inner: dict[object, "Scope"] = field(default_factory=dict, init=False, compare=False)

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

    def value(self, node: Node) -> Value:
        if node not in self.memo:
            self.memo[node] = self._value(node)
        return self.memo[node]

    def linear(self, node: Node) -> Linear:
        if (form := self.value(node).linear) is None:
            raise OutOfReach(f"{self.brief(node)} is not linear in the indices and parameters")
        return form

    def integer(self, node: Node) -> Linear:
        if not (form := self.region.integral(self.linear(node))).is_integer:
            raise OutOfReach(f"{self.brief(node)} is not always an integer")
        return form

    def brief(self, node: Node) -> str:
        return shorten(spelled(node, self.shared.glossary))

    def entered(self, reference: tree.Reference) -> "Scope":
        """The scope of a letter's definition."""
        definition = self.shared.glossary[reference.key]
        bound = {name: self.value(each) for name, each in definition.head.bind(reference).items()}
        if (key := (reference.key, *(each.key for each in bound.values()))) not in self.inner:
            if not definition.texts:
                self.inner[key] = replace(self, names={**self.outer, **bound}, written=None)
            else:
                known = self.written or {}
                written = {
                    name: tree.substituted(each, known)
                    for name, each in definition.head.bind(reference).items()
                }
                self.inner[key] = replace(self, names={**self.names, **bound}, written={**known, **written})
        return self.inner[key]

    def opened(self, node: Node) -> tuple["Scope", Node]:
        """Replace a letter by its definition, cases by the one that holds, and a series by its sum."""
        match node:
            case tree.Series():
                return self, self._as_sum(node)
            case tree.Cases():
                for branch, condition in zip(node.values, node.conditions, strict=True):
                    if self.holds(condition):
                        return self.opened(branch)
                raise NoCase
            case tree.Within():
                if not all(map(self.holds, node.conditions)):
                    raise Outside("has a letter or a sum outside its range")
                return self.opened(node.value)
            case tree.Reference() if not (definition := self.shared.glossary[node.key]).recurrence:
                try:
                    return self.entered(node).opened(definition.body)
                except NoCase:
                    raise Outside("has a letter outside its range") from None
        return self, node

    def _as_sum(self, series: tree.Series) -> Node:
        if series.base is not None:
            raise OutOfReach("it has a q-series")
        last = series.last
        if last is None:
            for parameter in series.upper:
                form = self.value(parameter).linear
                if form is None and min(self.value(parameter).slots, default=0) >= 0:
                    raise OutOfReach(f"it is not known whether {self.brief(parameter)} ends its series")
                if form is None or form.is_real or not self.region.integral(form).is_integer:
                    continue
                if self.region.holds(-form) and (
                    last is None or not self.region.holds(-form - self.linear(last))
                ):
                    last = -parameter
            if last is None:
                raise Outside("has a series that does not end")
        elif not self.region.holds(self.integer(last)):
            raise Undefined("has a series that ends before its first term")
        k = tree.fresh({*self.names, *series.names})
        below = (*(tree.Call("rf", (p, k)) for p in series.lower), tree.Call("factorial", (k,)))
        term = tree.Mul(tuple(tree.Call("rf", (p, k)) for p in series.upper)) / tree.Mul(below)
        return tree.Big(
            "Sum",
            k,
            tree.ZERO,
            last,
            term if series.argument == tree.ONE else term * tree.Pow(series.argument, k),
        )

    def holds(self, condition: Node) -> bool:
        match condition:
            case tree.Logic():
                return (all if condition.operator == "and" else any)(map(self.holds, condition.conditions))
            case tree.Compare():
                return self._compare(
                    self.value(condition.left) - self.value(condition.right), condition.relation
                )
            case tree.Is(word="real"):
                return True
            case tree.Is():
                if (form := self.linear(condition.subject)).is_real:
                    raise OutOfReach("a case depends on the value of a parameter")
                half = (
                    form if condition.word in ("integer", "index") else (form - (condition.word == "odd")) / 2
                )
                return self.region.integral(half).is_integer
        raise TypeError(condition)

    def pieces(
        self, node: tree.Big, task: Callable[["Scope", Node], T]
    ) -> Iterator[tuple[T, int, Linear | None]]:
        """Cut the range of a sum or product until ``task(scope, term)`` runs on each piece.

        This yields its result with the slot of the variable, which runs from 0 to the last form. That is
        None for a piece of one term.
        """
        variable, term = node.variable.name, node.term
        slot, first = self.space.integers - DEEPEST + self.depth, self.integer(node.first)
        k, region = Linear.variable(slot), self.region
        waiting: list[_Piece] = [(first, 1, self.integer(node.last) - first, ())]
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

    def over(self, node: tree.Big) -> "Scope":
        """The scope of the term on its whole range, which may be empty."""
        if self.depth == DEEPEST:
            raise OutOfReach(f"it has sums or products more than {DEEPEST} deep")
        k = Linear.variable(self.space.integers - DEEPEST + self.depth)
        region = self.region.where(k - self.integer(node.first), self.integer(node.last) - k)
        return replace(self._binding(node.variable.name, k), region=region, depth=self.depth + 1)

    def _cut(
        self, split: Split, k: Linear, start: Linear, stride: int, last: Linear, known: tuple[Linear, ...]
    ) -> list[_Piece]:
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

    def _binding(self, variable: str, form: Linear) -> "Scope":
        written = self.written and {name: each for name, each in self.written.items() if name != variable}
        return replace(self, names={**self.names, variable: self.space.value(form)}, written=written)

    def _value(self, node: Node) -> Value:
        match node:
            case tree.Name():
                if node.name not in self.names:
                    raise OutOfReach(f"the value of {node.name} has no normal form")
                return self.names[node.name]
            case tree.Number():
                return self.space.value(node.value)
            case tree.Add():
                return reduce(Value.__add__, map(self.value, node.terms))
            case tree.Mul():
                return self._product(node)
            case tree.Pow():
                return products.raised(self, node)
            case tree.Call():
                return self._call(node)
            case tree.Big():
                return self._sum(node) if node.operator == "Sum" else products.product(self, node)
        try:
            scope, body = self.opened(node)
            return sequences.value(scope, body) if isinstance(body, tree.Reference) else scope.value(body)
        except Undefined as reason:
            reason.is_waivable |= isinstance(node, tree.Reference) or (
                isinstance(node, tree.Series) and not node.last
            )
            raise

    def _product(self, node: tree.Mul) -> Value:
        """A letter or a series whose coefficient vanishes needs no value."""
        values, missing = [], []
        for factor in node.factors:
            try:
                values.append(self.value(factor))
            except Undefined as reason:
                if not reason.is_waivable:
                    raise
                missing.append(reason)
        if not all(values):
            return self.space.zero
        if missing:
            with suppress(*[OutOfReach] * isinstance(missing[0], Outside)):  # that is never taken for certain
                for each in values:  # or the term would be said to have no value where it is 0
                    self.facts.require_invertible(products.one_term(each))
            raise missing[0]
        return reduce(Value.__mul__, values, self.space.one)

    def _call(self, node: tree.Call) -> Value:
        space = self.space
        match node.function, node.arguments:
            case "pi", ():
                return space.value(Linear.variable(PI))
            case "rf", _:
                return products.pochhammer(self, node)
            case "binomial", _:
                return products.choose(self, node)
            case "factorial" | "gamma", _:
                return products.gamma_function(self, node)
            case "Abs", (x,):
                return products.absolute(self, x)
            case "root", (x,):
                return products.either_root(self, x)
            case "Min" | "Max", arguments:
                direction, forms = 1 if node.function == "Max" else -1, map(self.linear, arguments)
                return space.value(
                    reduce(lambda x, y: x if self.region.holds((x - y) * direction) else y, forms)
                )
            case "floor", (x,):
                return space.value(self.unsplit.region.floor(self.linear(x)))
            case "Mod", (x, y) if not (modulus := self.linear(y)).terms and modulus.constant:
                form, m = self.linear(x), modulus.constant
                return space.value(form - self.unsplit.region.floor(form / m) * m)
            case "KroneckerDelta", (x, y):
                return space.value(int(self._compare(self.value(x) - self.value(y), "=")))
            case "cos" | "sin", (x,):
                quarter = tree.PI * tree.number(Fraction(node.function == "sin", 2))
                if (angle := self.value(x - quarter).rational) is not None:
                    return cosine(self.facts, angle, PI)
        raise OutOfReach(f"{self.brief(node)} is not a hypergeometric term")

    def _compare(self, difference: Value, relation: str) -> bool:
        if relation in ("<", "<=", "!="):
            return not self._compare(difference, {"<": ">=", "<=": ">", "!=": "="}[relation])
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
        if relation == "=":
            return self.region.is_zero(form)
        return self.region.holds(form) if relation == ">=" else not self.region.holds(-form)

    def _sum(self, node: tree.Big) -> Value:
        total = self.space.zero
        for term, slot, last in self.pieces(node, Scope.value):
            total += term if last is None else self.shared.summation.total(term, slot, last, self.region)
        provisos, k = self.shared.provisos, node.variable
        for each in [
            x for x in provisos if isinstance(x, tree.Call) and x.function == "rf" and x.arguments[1] == k
        ]:
            if k.name not in each.arguments[0].names | set(self.names):  # no (b)_k is zero if the last is not
                provisos.remove(each)
                provisos.add(
                    replace(
                        each, arguments=(each.arguments[0], tree.substituted(node.last, self.written or {}))
                    )
                )
        return total
