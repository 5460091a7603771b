"""The language of formulas and obligations, and the decision of one obligation for every N."""

import ast
import re
from fractions import Fraction
from functools import lru_cache
from math import isqrt
from typing import Any

from .cases import Case, Restart, Work
from .products import (
    MAX_POWER,
    ONE,
    Poly,
    Unproved,
    Value,
    as_poly,
    as_value,
    atom,
    plus,
    product,
    spelled,
)
from .regions import INTEGERS, REALS, is_integer, is_linear, row

PARITIES = ("odd", "even")
POSITIVE = ("N", "2*a + 1", "c - a", "c + a", "a + 1 - c", "alpha", "1 - alpha", "omega", "m0")  # admissible
RELATIONS = {ast.Gt: {1}, ast.GtE: {0, 1}, ast.Lt: {-1}, ast.LtE: {-1, 0}, ast.Eq: {0}, ast.NotEq: {-1, 1}}
MAX_TEXT = 4000
MINUS, HALF = Value(-1, {}), Value(Fraction(1, 2), {})

Scope = dict[str, Value]
Library = dict[str, tuple[list[str], dict[str, ast.expr]]]  # name -> its arguments, and a body per parity


@lru_cache(maxsize=4096)
def parse(text: str) -> Any:
    """The syntax tree of a formula. It is only ever walked by ``Reader``, never run."""
    if len(text) > MAX_TEXT or not text.isascii() or set(text) & set("#'\"\\."):
        raise Unproved("a formula is too long or has a stray character")
    if number := re.search(r"\b\d+[A-Za-z_]", text):  # such as 0x1f, 1_0 or 1if, as Python might read them
        raise Unproved(f"the number {number[0][-40:]!r} runs into a letter")
    try:
        return ast.parse(" ".join(text.split()), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise Unproved(f"{text[:40]!r} is not a formula") from None


@lru_cache(maxsize=10_000)
def minus(left: Any, right: Any) -> ast.BinOp:
    return ast.BinOp(left, ast.Sub(), right)


@lru_cache(maxsize=10_000)
def polynomial_in(node: Any) -> tuple[str, ...] | None:
    """The names in a formula of sums and products alone, whose value no region affects. Else None."""
    match node:
        case ast.Name() | ast.Constant():
            return (node.id,) if isinstance(node, ast.Name) else ()
        case ast.UnaryOp(_, operand) | ast.BinOp(operand, ast.Div() | ast.Pow(), ast.Constant()):
            return polynomial_in(operand)
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult(), right):
            first, second = polynomial_in(left), polynomial_in(right)
            return None if first is None or second is None else tuple({*first, *second})
    return None


class Reader:
    """Gives formulas their values in one case. A value that it returns is defined all over the case."""

    def __init__(self, case: Case, library: Library, parity: str):
        self.case, self.library = case, library
        self.top = {name: as_value(form) for name, form in case.variables.items()}
        twice = product((self.top["j"], 1), (Value(2, {}), 1))
        self.top |= self.sizes(case.add([twice, ONE]) if parity == "odd" else twice)

    def sizes(self, size: Value) -> Scope:
        """N, j = floor(N/2), h = N - j, and e, which is 1 for N even and 0 for N odd."""
        form = self.case.linear(size, integer=True)
        odd = self.remainder(form)
        half = {monomial: x // 2 for monomial, x in plus(form, -odd).items()}
        return {"N": size, "j": as_value(half), "h": as_value(plus(half, odd)), "e": Value(1 - odd, {})}

    def remainder(self, form: Poly) -> int:
        if any(x % 2 for monomial, x in form.items() if monomial):
            raise Unproved(f"the parity of {spelled(form)} is not known")
        return int(form.get((), 0) % 2)

    def truth(self, node: Any, scope: Scope) -> bool:
        match node:
            case ast.BoolOp(op, parts):
                return (all if isinstance(op, ast.And) else any)(self.truth(part, scope) for part in parts)
            case ast.Call(ast.Name("defined"), parts, []):
                return all(self.value(part, scope) is not None for part in parts)
            case ast.Compare(left, ops, rights) if all(type(op) in RELATIONS for op in ops):
                pairs = zip((left, *rights), ops, rights, strict=False)
                return all(
                    self.related(self.value(minus(x, y), scope), RELATIONS[type(op)]) for x, op, y in pairs
                )
        raise Unproved("a condition is expected")

    def related(self, difference: Value, signs: set[int]) -> bool:
        case = self.case
        if signs == {-1, 1} and difference.number and all(map(case.is_nonzero, difference.factors)):
            return True
        if list(difference.factors.values()) != [1] or not is_linear(as_poly(*difference.factors)):
            return case.sign(difference) in signs
        form = case.linear(difference)
        if (1 in signs) == (-1 in signs):
            return (case.holds(form) and case.holds(form, sign=-1)) == (0 in signs)
        return case.holds(form, strict=0 not in signs, sign=1 if 1 in signs else -1)

    def summands(self, node: Any, scope: Scope) -> list[Value]:
        if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)):
            return [self.value(node, scope)]
        left, right = self.summands(node.left, scope), self.summands(node.right, scope)
        return left + (right if isinstance(node.op, ast.Add) else [Value(-x, f) for x, f in right])

    def form(self, node: Any, scope: Scope, integer: bool = False) -> Poly:
        return self.case.linear(self.value(node, scope), integer)

    def value(self, node: Any, scope: Scope) -> Value:
        if isinstance(node, ast.Name) and node.id in scope:
            return scope[node.id]
        names = polynomial_in(node)
        if names is None or not scope.keys() >= set(names):
            return self.computed(node, scope)
        key = node, *[(scope[name].number, *scope[name].factors.items()) for name in names]
        if (found := self.case.work.known.get(key)) is None:
            found = self.computed(node, scope)
            if all(is_linear(as_poly(factor)) for name in names for factor in scope[name].factors):
                self.case.work.known[key] = found
        return found

    def computed(self, node: Any, scope: Scope) -> Value:
        case = self.case
        case.spend(5)
        match node:
            case ast.Constant(number) if type(number) is int and number < 10**9:
                return Value(number, {})
            case ast.BinOp(_, ast.Add() | ast.Sub(), _):
                return case.add(self.summands(node, scope))
            case ast.BinOp(left, ast.Mult(), right):
                return product((self.value(left, scope), 1), (self.value(right, scope), 1))
            case ast.BinOp(left, ast.Div(), right):
                return product(
                    (self.value(left, scope), 1), (case.power(self.value(right, scope), {(): -1}), 1)
                )
            case ast.BinOp(left, ast.Pow(), right):
                return case.power(self.value(left, scope), self.form(right, scope, integer=True))
            case ast.BinOp(left, ast.Mod(), ast.Constant(2)):
                return Value(self.remainder(self.form(left, scope, integer=True)), {})
            case ast.UnaryOp(ast.USub(), operand):
                return product((MINUS, 1), (self.value(operand, scope), 1))
            case ast.IfExp(condition, then, otherwise):
                return self.value(then if self.truth(condition, scope) else otherwise, scope)
            case ast.Name("pi"):
                return atom("positive", " pi")
            case ast.Call(ast.Name(name)) if name in self.library:
                return self.value(*self.unfolded(node, scope))
            case ast.Call(ast.Name("series")):
                return self.series(*self.parameters(node, scope))
            case ast.Call(ast.Name("term"), [series, k], []):
                return self.term(*self.parameters(series, scope)[:2], self.form(k, scope, integer=True))
            case ast.Call(ast.Name("last"), [series], []):
                return as_value(self.parameters(series, scope)[2])
            case ast.Call(ast.Name("rf"), [start, length], []):
                return case.pochhammer(self.form(start, scope), self.form(length, scope, integer=True))
            case ast.Call(ast.Name("min"), [x, y], []):
                return self.value(x if self.truth(ast.Compare(x, [ast.LtE()], [y]), scope) else y, scope)
            case ast.Call(ast.Name("abs"), [x], []):
                inner = self.value(x, scope)
                return inner if self.related(inner, {0, 1}) else product((MINUS, 1), (inner, 1))
            case ast.Call(ast.Name("sqrt"), [x], []):
                return self.root(self.value(x, scope))
            case ast.Call(ast.Name("cos" | "sin" as name), [x], []):
                return self.wave(name, case.expand(self.value(x, scope)))
            case ast.Call(ast.Name("arbitrary"), [ast.Name(letter), index], []):
                return atom("arbitrary", f"({letter}, {spelled(self.form(index, scope))})")
        raise Unproved(f"{ast.unparse(node)[:40]!r} is outside the language of certificates")

    def unfolded(self, call: Any, scope: Scope) -> tuple[Any, Scope]:
        """The body of f(arguments, parameter=value), and the scope in which to read it."""
        arguments, bodies = self.library[call.func.id]
        inner = {name: scope[name] for name in (*REALS, "N", "j", "h", "e")}
        for keyword in call.keywords:
            new = self.value(keyword.value, scope)
            inner |= self.sizes(new) if keyword.arg == "N" else {keyword.arg: new}
        inner |= {name: self.value(x, scope) for name, x in zip(arguments, call.args, strict=True)}
        return bodies[PARITIES[inner["e"].number]], inner

    def parameters(self, node: Any, scope: Scope) -> tuple[list[Poly], list[Poly], Poly]:
        """The upper and lower parameters of a series, the 1 of k! among them, and its last index."""
        match node:
            case ast.Call(ast.Name(name)) if name in self.library:
                return self.parameters(*self.unfolded(node, scope))
            case ast.Call(ast.Name("series"), [ast.List(upper), ast.List(lower), last], []):
                above, below = ([self.form(x, scope) for x in each] for each in (upper, lower))
                return above, [*below, {(): 1}], self.form(last, scope, integer=True)
        raise Unproved("a series is expected")

    def term(self, upper: list[Poly], lower: list[Poly], k: Poly) -> Value:
        top, bottom = (product(*((self.case.pochhammer(x, k), 1) for x in each)) for each in (upper, lower))
        self.case.require_nonzero(bottom)
        return product((top, 1), (bottom, -1))

    def series(self, upper: list[Poly], lower: list[Poly], last: Poly) -> Value:
        if not self.case.holds(last) or not all(self.case.avoids_zero(x, last) for x in lower):
            raise Unproved("a series has no terms, or a denominator that may vanish")
        if {} in upper or not last:
            return ONE
        if all(set(x) <= {()} for x in (*upper, *lower, last)) and last[()] <= MAX_POWER:
            return self.case.add([self.term(upper, lower, {(): k}) for k in range(int(last[()]) + 1)])
        name = sorted(map(spelled, upper)), sorted(map(spelled, lower)), spelled(last)
        return atom("series", name, (upper, lower, last))

    def root(self, square: Value) -> Value:
        if self.case.sign(square) <= 0:
            raise Unproved("a square root is taken of a number that is not positive")
        root = (
            Fraction(isqrt(square.number.numerator), isqrt(square.number.denominator))
            if not square.factors
            else 0
        )
        if root**2 == square.number:
            return Value(root, {})
        name = sorted((spelled(as_poly(factor)), e) for factor, e in square.factors.items())
        return atom("positive", f" sqrt({square.number}, {name})", square=square)

    def wave(self, name: str, angle: Poly) -> Value:
        """Euler's formulas, with an atom for exp(i m) for each monomial m of the angle."""
        powers = []
        for monomial, x in angle.items():
            if x.denominator != 1:
                raise Unproved("an angle has a fractional coefficient")
            others = tuple(symbol for symbol in monomial if symbol != "positive pi")
            if len(others) != len(monomial) - 1 or not is_integer({others: Fraction(x, 2)}):
                powers.append((atom("exp", monomial), int(x)))  # else it is a multiple of 2 pi
        forth = product(*powers)
        back = product((forth, -1), (MINUS, name == "sin"))
        unit = atom("imaginary", "", square=MINUS)
        return product((self.case.add([forth, back]), 1), (HALF, 1), (unit, -(name == "sin")))


def admissible(parity: str, work: Work) -> Case:
    """All admissible parameters for one parity of N. The indices are any integers, and x is any real."""
    case = Case(frozenset(), {v: {(v,): 1} for v in REALS + INTEGERS if v != "t"}, work)
    reader = Reader(case, {}, parity)
    case.rows = frozenset(row(reader.form(parse(text), reader.top), strict=True) for text in POSITIVE)
    return case


def decide(claim: str, where: str, library: Library, work: Work) -> int:
    """Prove the claim at every admissible point at which ``where`` holds, and count the cases."""
    count = 0
    for parity in PARITIES:
        pending = (start := admissible(parity, work)).pending
        pending.append(start)
        while pending:
            case = pending.pop()
            try:
                reader = Reader(case, library, parity)
                if reader.truth(parse(where), reader.top):
                    case.settle()
                    if not reader.truth(parse(claim), reader.top):
                        raise Unproved("it does not hold")
                    count += 1
            except Restart:
                pending.append(case)
            except Unproved as error:
                raise Unproved(f"for N {parity}, {error}") from None
    return count
