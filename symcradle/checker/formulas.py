"""The language of formulas. They look like Python, but are only ever walked, and never run."""

import ast
import re
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import Any

from .products import Base
from .regions import Form, variable
from .sums import BOUND, Sums, within_a_step
from .terms import IMAGINARY, NoValue, per_region
from .values import (
    MINUS,
    ONE,
    ZERO,
    NoRule,
    Unproved,
    Value,
    atom,
    product,
    remembered,
    require,
    spend,
    total,
    written,
)

RELATIONS = {ast.Gt: (1,), ast.GtE: (0, 1), ast.Lt: (-1,), ast.LtE: (-1, 0), ast.Eq: (0,), ast.NotEq: (-1, 1)}
FUNCTIONS = [
    *("rf", "binomial", "factorial", "gamma", "sqrt", "abs", "floor", "min", "max", "cos", "sin"),
    *("hyper", "Sum", "Product", "qrf", "qbinomial", "qhyper", "pi", "undefined"),
]
Scope = dict[str, Any]
Library = dict[str, tuple[list[str], Any]]  # a letter -> its arguments and its formula


@lru_cache(maxsize=4096)
def parse(text: str) -> Any:
    require(text.isascii() and not set(text) & set("#'\"\\."), "a formula has a stray character")
    if number := re.search(r"\b\d+[A-Za-z_]", text):  # such as 0x1f, 1_0 or 1if, as Python might read them
        raise Unproved(f"the number {number[0][-40:]!r} runs into a letter")
    try:
        return ast.parse(" ".join(text.split()), mode="eval").body
    except (SyntaxError, ValueError, MemoryError):
        raise Unproved(f"{text[:40]!r} is not a formula") from None


@lru_cache(maxsize=10_000)
def names_in(node: Any) -> frozenset[str]:
    return frozenset(each.id for each in ast.walk(node) if isinstance(each, ast.Name))


@lru_cache(maxsize=100_000)
def polynomial_in(node: Any) -> frozenset[str] | None:
    """The letters in a formula of sums and products alone, whose value no case affects."""
    match node:
        case ast.Name() | ast.Constant():
            return names_in(node)
        case ast.UnaryOp(_, operand) | ast.BinOp(operand, ast.Div() | ast.Pow(), ast.Constant(int())):
            return polynomial_in(operand)
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult(), right):
            first, second = polynomial_in(left), polynomial_in(right)
            return None if first is None or second is None else first | second
    return None


@lru_cache(maxsize=100_000)
def chain(node: Any, forward: type, backward: type) -> list[tuple[Any, int]]:
    """The terms of a - b + c, or the factors of a/b*c, each with 1 or -1."""
    found = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, forward | backward):
        found.append((node.right, 1 if isinstance(node.op, forward) else -1))
        node = node.left
    return [(node, 1), *reversed(found)]


@dataclass
class Reader(Sums):
    """Gives formulas their values in one case. ``top`` has the values of the letters of the claim."""

    library: Library = field(default_factory=dict)
    top: Scope = field(default_factory=dict)
    variables: tuple[str, ...] = ()
    is_strict: bool = False  # no pole is spared by a factor 0, or by the early end of a series

    def summands(self, text: str, k: Form | None, depth: int) -> list[Value]:
        names = (*self.variables, *BOUND[: self.depth if k is None else depth])
        scope = {name: variable(name).value for name in names} | (
            {} if k is None else {BOUND[depth]: k.value}
        )
        require(
            names_in(node := parse(text)) <= {*scope, *BOUND, *FUNCTIONS, "cis", "I", *self.library},
            f"{text[:40]!r} has an unknown letter",
        )
        parts = chain(node, ast.Add, ast.Sub) if polynomial_in(node) is None else [(node, 1)]
        return [self.value(x, scope) * Value(way) for x, way in parts]

    def truth(self, node: Any, scope: Scope) -> bool:
        match node:
            case ast.Constant(bool(answer)):
                return answer
            case ast.UnaryOp(ast.Not(), operand):
                return not self.truth(operand, scope)
            case ast.BoolOp(op, parts):
                return (all if isinstance(op, ast.And) else any)(self.truth(part, scope) for part in parts)
            case ast.Compare(left, ops, rights) if all(type(op) in RELATIONS for op in ops):
                links = zip((left, *rights), ops, rights, strict=False)
                return all(
                    self.related(self.value(x, scope), self.value(y, scope), RELATIONS[type(op)])
                    for x, op, y in links
                )
        raise Unproved("a condition is expected")

    @per_region
    def related(self, left: Value, right: Value, signs: tuple[int, ...]) -> bool:
        if (form := self.form(difference := left - right)) is None:
            return self.sign(difference) in signs
        if (1 in signs) == (-1 in signs):
            return self.is_zero(form) == (0 in signs)
        return self.holds(form if (1 in signs) == (0 in signs) else -form) == (0 in signs)

    def value(self, node: Any, scope: Scope) -> Value:
        spend(10)
        if type(node) is ast.Name and node.id in scope:
            return scope[node.id]
        names = polynomial_in(node)
        if names is None or not scope.keys() >= names:
            return self.computed(node, scope)
        return remembered((node, *[scope[name].key for name in names]), self.computed, node, scope)

    def computed(self, node: Any, scope: Scope) -> Value:
        match node:
            case ast.Constant(number) if type(number) is int:
                return Value(number)
            case ast.BinOp(_, ast.Add() | ast.Sub()):
                terms = ((self.value(x, scope), way) for x, way in chain(node, ast.Add, ast.Sub))
                return total([x if way > 0 else -x for x, way in terms])
            case ast.BinOp(_, ast.Mult() | ast.Div()):
                return self.product(chain(node, ast.Mult, ast.Div), scope)
            case ast.UnaryOp(ast.USub(), operand):
                return -self.value(operand, scope)
            case ast.BinOp(left, ast.Pow(), right):
                if (exponent := self.polynomial(self.value(right, scope))) is None:
                    raise NoRule("an exponent is not a polynomial")
                return self.raised(left, exponent, scope)
            case ast.BinOp(left, ast.Mod(), right):
                return self.remainder(self.value(left, scope), self.value(right, scope))
            case ast.IfExp(condition, then, otherwise):
                return self.value(then if self.truth(condition, scope) else otherwise, scope)
            case ast.Name("pi"):
                return variable("pi").value
            case ast.Name("undefined"):
                raise NoValue("it has a letter outside its range, or no case that applies")
            case ast.Name(name) if name in self.library:
                return self.letter(name, [], scope)
            case ast.Call(ast.Name("Sum" | "Product" as kind), [term, ast.Tuple([ast.Name(k), *ends])], []):
                first, last = (self.integer(self.value(x, scope)) for x in ends)
                return self.part(
                    kind, lambda region, at: region.value(term, scope | {k: at.value}), first, last
                )
            case ast.Call(
                ast.Name("hyper" | "qhyper" as name), [ast.List(upper), ast.List(lower), *rest], []
            ):
                above, below, others = ([self.value(x, scope) for x in each] for each in (upper, lower, rest))
                return self.hyper(above, below, others, name == "qhyper")
            case ast.Call(ast.Name(name), arguments, []):
                values = [self.value(x, scope) for x in arguments]
                return (
                    self.letter(name, values, scope) if name in self.library else self.function(name, values)
                )
        raise Unproved(f"{ast.unparse(node)[:40]!r} is outside the language of certificates")

    @per_region
    def remainder(self, x: Value, m: Value) -> Value:
        return x - self.nonzero(m) * self.floor(self.linear(x / m)).value

    def product(self, factors: list[tuple[Any, int]], scope: Scope) -> Value:
        """A defined letter or a series needs no value beside a factor 0."""
        values, missing = [], []
        for node, way in factors:
            try:
                values.append(self.value(node, scope) if way > 0 else self.raised(node, {(): -1}, scope))
            except NoValue as reason:
                missing.append((node, way, reason))
        for node, way, fault in missing:
            if all(values) or way < 0 or self.is_strict or not self.is_waived(node, scope):
                raise fault
        return product(values)

    def is_waived(self, node: Any, scope: Scope) -> bool:
        """Whether it is a polynomial in defined letters, series and formulas that have values."""
        match node:
            case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult(), right):
                return self.is_waived(left, scope) and self.is_waived(right, scope)
            case ast.BinOp(left, ast.Div(), right):
                return self.raised(right, {(): -1}, scope) is not None and self.is_waived(left, scope)
            case ast.UnaryOp(ast.USub(), operand) | ast.BinOp(operand, ast.Pow(), ast.Constant(int())):
                return self.is_waived(operand, scope)
            case ast.Call(ast.Name("hyper"), [_, _, _], []) | ast.Call(ast.Name("qhyper"), [_, _, _, _], []):
                return True
            case ast.Call(ast.Name(name)) | ast.Name(name) if name in self.library and name not in scope:
                return True
        return self.value(node, scope) is not None

    def raised(self, base: Any, exponent: Any, scope: Scope) -> Value:
        """1/Γ is 0 at the poles, and so is 1/(x; q)_k."""
        match base, list(exponent.items()):
            case ast.Call(ast.Name("gamma" | "factorial" as name), [x], []), [((), int(times))] if times < 0:
                z = self.linear(self.value(x, scope)) + (name == "factorial")
                return self.reciprocal_gamma(z) ** -times
            case ast.Call(ast.Name("qrf"), [_, _, _] as parts, []), [((), int(times))] if times < 0:
                start, q, k = (self.value(each, scope) for each in parts)
                return self.rising(self.moved(start, count := self.integer(k), q), -count, q) ** -times
        return self.power(self.value(base, scope), exponent)

    def function(self, name: str, values: list[Value]) -> Value:
        match name, values:
            case "rf", [x, k]:
                return self.rising(x, self.integer(k))
            case "qrf", [x, q, k]:
                return self.rising(x, self.integer(k), q)
            case "binomial", [x, k]:
                return self.binomial(x, self.integer(k))
            case "qbinomial", [x, k, q]:
                return self.binomial(x, self.integer(k), q)
            case "factorial" | "gamma", [x]:
                return self.gamma_function(self.linear(x) + (name == "factorial"))
            case "sqrt", [x]:
                return self.root(x)
            case "abs", [x]:
                flips = self.count_flips(self.factored(x))
                return ZERO if flips is None else x * self.power(MINUS, flips)
            case "floor", [x]:
                return self.floor(self.linear(x)).value
            case "min" | "max", [x, y, *others]:
                is_first = self.related(*((y, x) if name == "min" else (x, y)), (0, 1))
                return (
                    self.function(name, [x if is_first else y, *others]) if others else x if is_first else y
                )
            case "cis", [x]:
                return self.wave(x)
            case "I", []:
                return IMAGINARY
            case "cos", [x]:
                return (self.wave(x) + self.wave(-x)) * Value(Fraction(1, 2))
            case "sin", [x]:
                return (self.wave(-x) - self.wave(x)) * IMAGINARY * Value(Fraction(1, 2))
        raise Unproved(f"{name[:40]!r} with {len(values)} arguments is outside the language of certificates")

    def hyper(self, upper: list[Value], lower: list[Value], rest: list[Value], is_basic: bool) -> Value:
        """A series runs to its given last index, or else until an upper parameter ends it."""
        q, (z, *given) = (rest[0], rest[1:]) if is_basic else (None, rest)
        require(len(given) < 2, "a series has too many arguments")

        def up_to(last: Form) -> Value:
            key = (*(tuple(x.key for x in each) for each in (upper, lower, [z])), str(last), q and q.key)
            if key not in self.memo:
                self.memo[key] = self.series(upper, lower, z, last, q)
            return self.memo[key]

        ends = [self.integer(x) for x in given]
        stops = [stop for x in ([] if given else upper) if (stop := self.stop(x, q)) is not None]
        for stop in filter(self.holds, stops if self.is_strict else ()):
            up_to(stop)
        sure = [stop for stop in stops if self.is_entire and self.least(stop) >= 0]
        for stop in sorted(sure, key=lambda each: inf if each.slopes else each.constant):
            with suppress(NoValue):  # terms past an earlier stop are 0, if they exist
                return up_to(stop)
        for stop in filter(self.holds, stops):
            ends = ends if ends and self.holds(stop - ends[0]) else [stop]
        if not ends or not self.holds(ends[0]):
            raise NoValue("it has a series that does not end")
        return up_to(ends[0])

    def stop(self, parameter: Value, q: Base) -> Form | None:
        """The integer n for which the parameter is -n, or q^-n."""
        if q is not None:
            rest, x = self.reduced(parameter, q)
            return -x if rest.key == ONE.key else None
        form = self.form(parameter)
        return -form if form is not None and not self.is_real(form) and self.integral(form) else None

    def letter(self, name: str, values: list[Value], scope: Scope) -> Value:
        """A defined letter is replaced by its formula. One with a recurrence may become a symbol."""
        require(len(values) == len(self.library[name][0]), f"{name} has the wrong number of arguments")
        if (earlier := scope.get(f"before {name}")) is not None:
            place, first, now = earlier
            gaps = [x - y for x, y in zip(now, values, strict=True)]
            back, index = self.integer(gaps.pop(place)), self.integer(values[place])
            if not any(gaps) and self.holds(back - 1) and self.holds(index - first):
                return self.symbol(name, values)
        if (key := (name, *(x.key for x in values))) not in self.memo:
            self.memo[key] = self.unfolded(name, values)
        return self.memo[key]

    def unfolded(self, name: str, values: list[Value]) -> Value:
        arguments, body = self.library[name]
        is_recurrence = name in names_in(body)
        match self.hints.step(self, ("letter", name, values)) if is_recurrence else {"rule": "unfold"}:
            case {"rule": "unfold"}:
                return self.value(body, self.top | dict(zip(arguments, values, strict=True)))
            case {"rule": "exists", "along": str(along), "from": int(first), "start": int(start)} if (
                along in arguments and first <= start
            ):
                place = arguments.index(along)

                def step(region: Reader, index: Form) -> Value:
                    now = [*values[:place], index.value, *values[place + 1 :]]
                    inner = {**dict(zip(arguments, now, strict=True)), f"before {name}": (place, first, now)}
                    region.value(body, self.top | inner)
                    return ZERO

                require(self.holds((last := self.integer(values[place])) - first), f"{name} starts later")
                with within_a_step():
                    self.part("exists", step, Form() + first, Form() + start - 1)
                    self.part("exists", step, Form() + start, last)
                return self.symbol(name, values)
        raise Unproved(f"there is no step for the letter {name}")

    def symbol(self, name: str, values: list[Value]) -> Value:
        """It also depends on the letters of the claim that its definition, or one within that, refers to."""
        found = [name]
        for each in found:
            arguments, body = self.library.get(each, ([], ast.Pass()))
            found += sorted(names_in(body) - {*arguments, *found})
        hidden = [f"{each}={written(self.top[each])}" for each in found if each in self.top]
        return atom("sum", f"{name}[{', '.join([*map(written, values), *hidden])}]", (name, values))
