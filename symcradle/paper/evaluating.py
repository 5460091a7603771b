"""Compare the sides of a printed formula, exactly, on the chains of its setting."""

from collections.abc import Iterator
from functools import reduce
from itertools import product
from operator import add, mul

import sympy
from sympy import Expr, Integer, MatrixBase, Rational, S, Symbol, cancel, expand_trig

from symcradle import symbols
from symcradle.evaluation.flaws import Undefined
from symcradle.evaluation.points import Evaluation, Point
from symcradle.language.tree import Add, Call, Mul, Name, Node, Reference
from symcradle.numbers.signs import sign
from symcradle.paper import meanings
from symcradle.paper.meanings import POINT, TIME
from symcradle.paper.reading import Part, is_word, parts_of
from symcradle.paper.results import Counterexample, Tested
from symcradle.paper.sample_chains import KICK, SampleChain
from symcradle.paper.settings import SETTINGS, chains_of
from symcradle.paper.source import Printed, everything

_SIGNS = {"=": (0,), "<": (-1,), ">": (1,), r"\ne": (-1, 1)}
_THETA = Symbol("theta")


class _OnChain(Evaluation):
    """The letters have the values that one chain gives them, and a product of matrices is a matrix."""

    def __init__(self, chain: SampleChain):
        super().__init__({})
        self.chain = chain

    def value(self, node: Node, at: Point) -> Expr:
        match node:
            case Name(name=name) if name not in at:
                return meanings.symbol(self.chain, name, at)
            case Reference(key=key):
                is_momentum = key == "P()" and any(each.key == "tau" for each in node.find(Reference))
                name = "true p" if is_momentum else key.removesuffix("()")  # P is also a polynomial
                return _finite(meanings.letter(self.chain, name, *(self.value(x, at) for x in node.parts)))
            case Call() if is_word(node):
                return meanings.product(self.chain, " ".join(min(each.names) for each in node.parts) or "I")
            case Add() | Mul() if any(map(is_word, node.parts)):
                return reduce(add if isinstance(node, Add) else mul, (self.value(x, at) for x in node.parts))
            case Call(function="sin" | "cos", arguments=(angle,)) if _THETA.name in angle.names:
                wave = getattr(sympy, node.function)(self.value(angle, {**at, _THETA.name: _THETA}))
                sine, cosine = self.chain.angle
                return expand_trig(wave).xreplace({sympy.sin(_THETA): sine, sympy.cos(_THETA): cosine})
        return super().value(node, at)


def compare(printed: Printed) -> Tested | Counterexample:
    """The counterexample with the least N, or else the chains on which there is none."""
    if SETTINGS[printed.setting].ends:
        return _compare_condition(printed)
    sizes, comparisons = [], 0
    for chain in chains_of(SETTINGS[printed.setting], printed.parity, printed.smallest):
        sizes.append(chain.N)
        for number, part in enumerate(parts_of(printed)):
            for at in _points(part, chain):
                comparisons += len(part.relations)
                if found := _disagreement(part, number, chain, at):
                    return found
    if not comparisons:
        raise ValueError(f"the range of ({printed.name}) is empty")
    return Tested(printed.setting, tuple(dict.fromkeys(sizes)), comparisons)


def _compare_condition(printed: Printed) -> Tested | Counterexample:
    """A condition on a and c must hold where transfer is perfect, and fail elsewhere. Each side is 1 or 0."""
    setting = SETTINGS[printed.setting]
    forms = (printed, *(everything()[name] for name in printed.together))
    parts = [part for form in forms for part in parts_of(form)]
    tried = list(chains_of(setting, printed.parity, printed.smallest))
    for chain in tried:
        obeys = not any(_disagreement(part, 0, chain, {}) for part in parts)
        if obeys != (chain.transferring_ends == setting.ends):
            return Counterexample(_where(parts[0], chain, {}), Integer(obeys), Integer(not obeys))
    return Tested(printed.setting, tuple(dict.fromkeys(each.N for each in tried)), len(tried))


def _points(part: Part, chain: SampleChain) -> Iterator[Point]:
    """The values of the indices that meet the conditions. After surgery, k is the first mode removed."""
    ranges = {"k": chain.removed[:1]} if chain.removed else {}
    spans = ranges | {name: range(chain.N + 2) for name in part.indices if name not in ranges}
    if "ell" in Add(part.sides).names:
        spans["ell"] = range(chain.integers["Z"] // 2 + 1)
    points = (dict(zip(spans, map(Integer, each), strict=True)) for each in product(*spans.values()))
    evaluation = _OnChain(chain)
    return (at for at in points if all(evaluation.holds(each, at) for each in part.conditions))


def _finite(value: Expr) -> Expr:
    if not value.is_Rational and value.has(S.ComplexInfinity, S.NaN):
        raise Undefined("divides by zero")
    return value


def is_free_limit(part: Part, a: Expr) -> bool:
    """Whether the theorem free_limit lets the signs of limits be dropped, for this value of a.

    It says that the masses tend to their values at a = 0. So a ratio of masses may be taken there, and so
    may sides that all equal one before the limit.
    """
    if set(part.limits.values()) != {("a", 0)}:
        return False
    ratio = parts_of(Printed("", r"\frac{m_i}{m_0} = 0"))[0].sides[0]
    covered = [part.sides[place] == ratio for place in part.limits]
    return any(covered) if len(covered) == len(part.sides) else all(covered) and a == 0


def _side(part: Part, place: int, chain: SampleChain, at: Point) -> Expr:
    """A limit needs its parameter to be a symbol."""
    limit = None if is_free_limit(part, chain.a) else part.limits.get(place)
    if limit and not isinstance(getattr(chain, limit[0], None), Symbol):
        raise ValueError(f"the limit {limit[0]} -> {limit[1]} cannot be taken on these chains")
    value = _OnChain(chain).value(part.sides[place], at)
    value = value if isinstance(value, Rational) else value.expand()
    return _finite(cancel(value).subs(getattr(chain, limit[0]), limit[1])) if limit else value


def _disagreement(part: Part, number: int, chain: SampleChain, at: Point) -> Counterexample | None:
    values: list[Expr | None] = []
    reasons = {}
    for place in range(len(part.sides)):
        try:
            values.append(_side(part, place, chain, at))
        except Undefined as reason:
            values.append(None)
            reasons[place] = str(reason)
    for link, relation in enumerate(part.relations):
        for cell, left, right in _entries(values[link], values[link + 1]):
            if left is None or right is None or not _holds(left, relation, right):
                where, why = _where(part, chain, {**at, **cell}), reasons.get(link, reasons.get(link + 1))
                return Counterexample(where, left, right, number, link, len(values), why)
    return None


def _entries(left: Expr | None, right: Expr | None) -> Iterator[tuple[Point, Expr | None, Expr | None]]:
    if not (isinstance(left, MatrixBase) and isinstance(right, MatrixBase)):
        yield {}, left, right
        return
    for row, column in product(range(left.rows), range(left.cols)):
        place = {"row": Integer(row)} | ({"column": Integer(column)} if left.cols > 1 else {})
        yield place, left[row, column], right[row, column]


def _holds(left: Expr, relation: str, right: Expr) -> bool:
    return (0 if left == right else sign((left - right).expand())) in _SIGNS[relation]


def _where(part: Part, chain: SampleChain, at: Point) -> tuple[tuple[Symbol, Expr], ...]:
    """The point, the parameters that do not have their defaults, and the other numbers that the sides use."""
    used = Add(part.sides).names
    values = {"N": Integer(chain.N), **at} | {symbol.name: value for symbol, value in chain.parameters}
    if used & {"Z", "mu", "rho", "t^*"}:
        values |= chain.integers
    values |= {name: value for name, value in (("t", TIME), ("x", POINT), (r"\bar{p}", KICK)) if name in used}
    return tuple(
        (getattr(symbols, name, Symbol(name.replace(r"\bar{p}", "pbar"))), values[name]) for name in values
    )
