"""A tree as a SymPy expression, for results and for the values of parameters. No verdict rests on this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import sympy
from sympy import Basic, Dummy, Expr, Piecewise, Product, Rel, S, Sum, Symbol, Tuple

from symcradle import qseries
from symcradle.errors import InputError
from symcradle.language import arithmetic, held
from symcradle.language.classical import POLYNOMIALS
from symcradle.language.glossary import Glossary
from symcradle.language.integers import endings
from symcradle.language.source import Refusal, refusing
from symcradle.language.tree import (
    INFINITY,
    Add,
    Binder,
    Call,
    Cases,
    Compare,
    Derivative,
    Integral,
    Is,
    Letter,
    Limit,
    Logic,
    Mul,
    Name,
    Node,
    Number,
    Pow,
    Reference,
    Series,
    SumOrProduct,
    Within,
)
from symcradle.notation import Quantity
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import coprime_rational, plain

_INFINITE = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)
_BOUNDED: dict[str, Callable[..., Expr]] = {
    "rf": arithmetic.rising,
    "binomial": arithmetic.choose,
    "factorial": arithmetic.bounded_factorial,
    "gamma": arithmetic.bounded_gamma,
}


def name_of(symbol: Symbol) -> str:
    """Symbols are matched by name, whatever their assumptions."""
    return f"{symbol.name}#{symbol.dummy_index}" if isinstance(symbol, Dummy) else str(symbol.name)


@dataclass(frozen=True)
class Symbolic:
    """Converts with ``symbols`` for the letters. A value, unlike a formula, must be finite and real."""

    symbols: Mapping[str, Symbol] = field(default_factory=dict)
    glossary: Glossary = Glossary()
    integers: frozenset[str] = frozenset()
    is_value: bool = False
    length: int = 10**9  # of the text, since a long saved value may multiply out to more than the limit
    signed: Mapping[Symbol, Symbol] = field(default_factory=dict)  # symbols whose sign may not hold here

    def expression(self, node: Node, text: str = "") -> Expr:
        with refusing(text):
            return self.with_signs(self(node))

    def with_signs(self, expression: Expr) -> Expr:
        """With the usual symbols for N and j, unless SymPy would then take N = 0, say, for false."""
        found = expression.xreplace(self.signed)
        return (
            found
            if found.xreplace({new: old for old, new in self.signed.items()}) == expression
            else expression
        )

    def __call__(self, node: Node) -> Expr:
        try:
            return self._convert(node)
        except InputError as error:
            raise Refusal(node, str(error)) from None
        except (ArithmeticError, TypeError, ValueError, NotImplementedError):
            raise Refusal(node, "SymPy cannot form this") from None

    def _convert(self, node: Node) -> Basic:
        match node:
            case Number():
                return coprime_rational(node.value.numerator, node.value.denominator)
            case Name():
                return self.symbols.get(node.name) or Symbol(node.name)
            case Add():
                return arithmetic.add(list(map(self, node.terms)))
            case Mul() if node == -INFINITY:
                return S.NegativeInfinity
            case Mul():
                return arithmetic.multiply(self._factors(node))
            case Pow():
                return arithmetic.power(self(node.base), self(node.exponent), self.length)
            case Call():
                return self._call(node.function, list(map(self, node.arguments)))
            case SumOrProduct():
                return self._big(node)
            case Binder():
                return self._calculus(node)
            case Series(base=None) if node.last == INFINITY:
                return sympy.hyper(
                    *(list(map(self, row)) for row in (node.upper, node.lower)), self(node.argument)
                )
            case Series(base=Node() as base):
                rest = (base, node.argument, *filter(None, [node.last]))
                return qseries.qhyper(map(self, node.upper), map(self, node.lower), *map(self, rest))
            case Series():
                ends = endings(node, self.integers)
                last = self(node.last) if node.last else self(ends[0].node) if len(ends) == 1 else S.Infinity
                return TerminatingSeries(
                    map(self, node.upper), map(self, node.lower), last, self(node.argument)
                )
            case Cases():
                pairs = (
                    (value, self(condition))
                    for value, condition in zip(node.values, node.conditions, strict=True)
                )
                return Piecewise(*((self(value), holds) for value, holds in pairs if holds is not S.false))
            case Compare():
                left, right = (each if _is_tame(each) else held.Id(each) for each in map(self, node.parts))
                if any(each.has(Piecewise) for each in Tuple(left, right).atoms(Sum, Product)):
                    raise InputError("a condition cannot hold a sum or product with cases in it")
                return Rel(left, right, "==" if node.relation == "=" else node.relation)
            case Is():
                modulus = S(2 if node.word in ("odd", "even") else 1)
                remainder = self._call("Mod", [self(node.subject), modulus])
                return S.true if node.word == "real" else sympy.Eq(remainder, int(node.word == "odd"))
            case Logic():
                return (sympy.And if node.operator == "and" else sympy.Or)(*map(self, node.conditions))
            case Within():
                return self(node.value)
            case Reference():
                return self(self.glossary.shown(node))
            case Letter() if node.name in POLYNOMIALS:
                return getattr(sympy, node.name)(*map(self, node.parts), evaluate=False)
            case Letter():
                indices, upper = (Tuple(*map(self, row)) for row in (node.indices, node.upper))
                index = indices[0] if len(indices) == 1 and not upper else Tuple(indices, upper)
                return Quantity(node.name, index, *map(self, node.arguments))
        raise InputError("a value is needed here")

    def _factors(self, node: Node) -> list[Expr]:
        """Kept apart, so that SymPy does not multiply out the 2 in 2 x (c + 1)."""
        return (
            [each for part in node.factors for each in self._factors(part)]
            if isinstance(node, Mul)
            else [self(node)]
        )

    def _big(self, node: SumOrProduct) -> Expr:
        k = Symbol(node.variable.name, integer=True)
        term = replace(self, symbols={**self.symbols, k.name: k}, integers=self.integers | {k.name})(
            node.term
        )
        is_plain = term is not S.Zero and not any(part.has(Piecewise) for part in term.args)
        kinds = (held.HeldSum, Sum) if node.operator == "Sum" else (held.HeldProduct, Product)
        return kinds[is_plain](term, (k, self(node.first), self(node.last)))

    def _calculus(self, node: Binder) -> Expr:
        name = node.variable.name
        is_own = isinstance(node, Derivative) and node.point == node.variable
        x = self(node.variable) if is_own else Symbol(name)
        term = replace(self, symbols={**self.symbols, name: x})(node.term)
        outer = list(map(self, node.parts[1:-1]))
        if isinstance(node, Integral):
            return sympy.Integral(term, (x, *outer))
        if isinstance(node, Limit):
            return sympy.Limit(term, x, outer[0], node.side or "+-")
        derivative = sympy.Derivative(term, (x, outer[0]), evaluate=False)
        return derivative if is_own else sympy.Subs(derivative, x, outer[1])

    def _call(self, name: str, values: list[Expr]) -> Expr:
        if name in ("pi", "oo"):
            return S.Pi if name == "pi" else S.Infinity
        if name in ("exp", "log", "asin", "atan"):
            return getattr(sympy, name)(*values, evaluate=values == [1])
        if name == "root":
            return any_root(values[0])
        if name in qseries.FUNCTIONS:
            if self.is_value:
                raise InputError("a value cannot hold a q-Pochhammer symbol or the like; write its factors")
            return qseries.FUNCTIONS[name](*values)
        if name == "Mod" and values[1].is_zero:
            raise InputError("it divides by zero")
        is_safe = self.is_value or name == "rf" or all(map(_is_tame, values))
        if is_safe and (name != "Mod" or all(each.is_Atom or each.is_number for each in values[1:])):
            found = (_BOUNDED.get(name) or getattr(sympy, name))(*values)
            if name == "Abs" and found.has(sympy.re, sympy.im):  # SymPy takes a plain letter for complex
                return arithmetic.power(values[0] ** 2, S.Half)
            if not found.has(*_INFINITE):
                return found
        if self.is_value or name == "rf":
            raise InputError(f"{name} has no finite value here")
        return held.FUNCTIONS[name](*values)


def any_root(square: Expr) -> Expr:
    """One of the two square roots: x for x^2."""
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(square))
    return sympy.Mul(*(base ** (exponent / 2) for base, exponent in powers))


def _is_tame(value: Expr) -> bool:
    """Whether SymPy gets its sign and integer part right: it has no index, or is a small polynomial."""
    if value.has(Sum, Product, held.Held, Quantity, *qseries.FUNCTIONS.values()):
        return False
    if value.is_Symbol or not any(each.is_integer for each in value.free_symbols):
        return True
    if value.is_Pow:
        return bool(value.exp.is_Integer and 0 < value.exp < 5 and _is_tame(value.base))
    if value.is_Mul:
        coefficient, rest = value.as_independent(*value.free_symbols, as_Add=False)
        if not rest.is_Symbol and (coefficient.as_coeff_Mul()[0].q > 2) and rest.is_integer:
            return False
    return bool(value.is_Add or value.is_Mul) and all(map(_is_tame, value.args))


def spelled(node: Node, glossary: Glossary | None = None) -> str:
    """A tree as text, for a message."""
    return plain(Symbolic(glossary=glossary or Glossary()).expression(node))
