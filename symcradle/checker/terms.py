"""Terms: formulas as immutable trees. Their text looks like Python, but is never run."""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NoReturn
from weakref import WeakValueDictionary

_OPERATORS = {ast.Add: "+", ast.Sub: "+", ast.Mult: "*", ast.Div: "*", ast.Pow: "**", ast.Mod: "%"}
_WORDS = {ast.And: "and", ast.Or: "or", ast.Not: "not", ast.USub: "-", ast.List: "[]", ast.Tuple: "()"}
_RELATIONS = {ast.Gt: ">", ast.GtE: ">=", ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!="}
_LEVELS = {"if": 0, "or": 1, "and": 2, "not": 3, "+": 5, "*": 6, "/": 6, "%": 6, "-": 7, "**": 8}
_COMPARISON, _TIGHTEST = 4, 9


class Unproved(Exception):
    """A step cannot be justified. The message says which."""


class Term:
    """A head and its parts. Terms that are built alike are one object.

    The head is an integer >= 0, a name, "True", "False", a function, or one of these:
    "+", "*", "and", "or"   with any number of parts; a - b is a + (-b), and a/b is a*(/b)
    "-", "/", "not"         with one part
    "**", "%", "if"         with two, and with the value, the condition and the other value
    "<= <" and the like     the relations between neighbouring parts
    "[]", "()"              a list of parameters, and the variable of a sum with its ends
    """

    __slots__ = ("__weakref__", "_text", "head", "names", "parts")
    __match_args__ = ("head", "parts")
    _made: "WeakValueDictionary[object, Term]" = WeakValueDictionary()
    _text: str
    head: str | int
    parts: tuple["Term", ...]
    names: frozenset[str]  # all that occur, bound variables and functions too

    def __new__(cls, head: str | int, *parts: "Term") -> "Term":
        if (term := cls._made.get((head, parts))) is None:
            term = cls._made[head, parts] = object.__new__(cls)
            is_name = type(head) is str and head.isidentifier() and head not in (*_LEVELS, "True", "False")
            names = frozenset([head] if is_name else ()).union(*[part.names for part in parts])
            for name, each in (("head", head), ("parts", parts), ("names", names), ("_text", "")):
                object.__setattr__(term, name, each)
        return term

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a term cannot be changed")

    def __reduce__(self) -> tuple[object, ...]:
        return Term, (self.head, *self.parts)

    def __repr__(self) -> str:
        if not self._text:
            object.__setattr__(self, "_text", _printed(self))
        return self._text

    def __neg__(self) -> "Term":
        if self.head == "*" and self.parts[0].head != "/":
            return Term("*", -self.parts[0], *self.parts[1:])
        return self.parts[0] if self.head == "-" else Term("-", self)

    def __mul__(self, other: "Term") -> "Term":
        return product_term((self, other))

    def __pow__(self, other: "Term | int") -> "Term":
        if isinstance(other, Term):
            return Term("**", self, other)
        return Term("/", self**-other) if other < 0 else self if other == 1 else Term("**", self, Term(other))

    @property
    def relations(self) -> list[str]:
        """Those of a comparison. Other terms have none."""
        return self.head.split() if type(self.head) is str and self.head[0] in "<>=!" else []

    def split(self, head: str) -> tuple["Term", ...]:
        """Its terms, factors or conjuncts."""
        return self.parts if self.head == head else (self,)

    def walk(self) -> Iterator["Term"]:
        """Itself and all the terms within it."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def substitute(self, values: Mapping[str, "Term"]) -> "Term":
        """With terms in place of free letters, all at once. A bound variable gets out of their way."""
        match self:
            case _ if self.names.isdisjoint(values):
                return self
            case Term(str(name), ()):
                return values[name]
            case Term("Sum" | "Product" | "Integral", (body, Term("()", (Term(str(k), ()), *ends)))):
                new, inner = _apart(k, body, values)
                ends = [each.substitute(values) for each in ends]
                return Term(self.head, inner, Term("()", new, *ends))
            case Term("Limit" | "Derivative", (body, Term(str(x), ()), *rest)):
                new, inner = _apart(x, body, values)
                return Term(self.head, inner, new, *(each.substitute(values) for each in rest))
        return Term(self.head, *(part.substitute(values) for part in self.parts))


def _apart(bound: str, body: Term, values: Mapping[str, Term]) -> tuple[Term, Term]:
    new, taken = bound, {x for name in body.names - {bound} if name in values for x in values[name].names}
    while new in taken or (new != bound and new in body.names):
        new += "_"
    return Term(new), body.substitute({**values, bound: Term(new)})


def number_term(number: int | Fraction) -> Term:
    above = Term(abs(number.numerator))
    term = above if number.denominator == 1 else Term("*", above, Term("/", Term(number.denominator)))
    return -term if number < 0 else term


def sum_term(terms: Iterable[Term]) -> Term:
    parts = list(terms)
    while len(parts) > 100:  # Python cannot parse a sum of thousands of terms
        parts = [Term("+", Term(0), *parts[start : start + 50]) for start in range(0, len(parts), 50)]
    return Term("+", *parts) if len(parts) > 1 else parts[0] if parts else Term(0)


def product_term(factors: Iterable[Term]) -> Term:
    parts = [part for each in factors for part in each.split("*") if part.head != 1]
    if not parts or parts[0].head == "/":
        parts.insert(0, Term(1))
    return Term("*", *parts) if len(parts) > 1 else parts[0]


def _printed(term: Term) -> str:
    def at(level: int, part: Term) -> str:
        own = _COMPARISON if part.relations else _LEVELS.get(str(part.head), _TIGHTEST)
        return repr(part) if own >= level else f"({part})"

    head, parts = term.head, term.parts
    match head:
        case "+":
            texts = (at(6, part) for part in parts[1:])
            return at(6, parts[0]) + "".join(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in texts)
        case "*":
            texts = (f"/{at(7, x.parts[0])}" if x.head == "/" else f"*{at(7, x)}" for x in parts[1:])
            return at(7, parts[0]) + "".join(texts)
        case "-" | "/" | "not":
            return {"-": "-", "/": "1/", "not": "not "}[head] + at(8, parts[0])
        case "**" | "%":
            return ("**" if head == "**" else " % ").join(at(_TIGHTEST, part) for part in parts)
        case "and" | "or":
            return f" {head} ".join(at(_LEVELS[head] + 1, part) for part in parts)
        case "if":
            return f"{at(1, parts[0])} if {at(1, parts[1])} else {parts[2]}"
        case "[]" | "()":
            return head[0] + ", ".join(map(repr, parts)) + head[1]
    if relations := term.relations:
        return at(5, parts[0]) + "".join(
            f" {x} {at(5, y)}" for x, y in zip(relations, parts[1:], strict=True)
        )
    return f"{head}({', '.join(map(repr, parts))})" if parts else str(head)


@lru_cache(maxsize=4096)
def parse(text: "str | Term") -> Term:
    """A term stays as it is."""
    if isinstance(text, Term):
        return text
    if not text.isascii() or set(text) & set("#'\"\\."):
        raise Unproved("a formula has a stray character")
    if number := re.search(r"\b\d+[A-Za-z_]", text):  # such as 0x1f, 1_0 or 1if, as Python might read them
        raise Unproved(f"the number {number[0][-40:]!r} runs into a letter")
    try:
        return _converted(ast.parse(" ".join(text.split()), mode="eval").body)
    except (SyntaxError, ValueError, MemoryError, KeyError):
        raise Unproved(f"{text[:40]!r} is not a formula") from None


def _converted(node: ast.expr) -> Term:
    match node:
        case ast.Name(name):
            return Term(name)
        case ast.Constant(int(number)):
            return Term(str(number) if type(number) is bool else number)
        case ast.BinOp(left, ast.Pow() | ast.Mod() as op, right):
            return Term(_OPERATORS[type(op)], _converted(left), _converted(right))
        case ast.BinOp(_, op):
            head, parts = _OPERATORS[type(op)], []
            while isinstance(node, ast.BinOp) and _OPERATORS[type(node.op)] == head:
                part, kind, node = _converted(node.right), type(node.op), node.left
                parts.append(-part if kind is ast.Sub else Term("/", part) if kind is ast.Div else part)
            return Term(head, _converted(node), *reversed(parts))
        case ast.UnaryOp(sign, operand):
            return Term(_WORDS[type(sign)], _converted(operand))
        case ast.BoolOp(word, values):
            return Term(_WORDS[type(word)], *map(_converted, values))
        case ast.List(values) | ast.Tuple(values):
            return Term(_WORDS[type(node)], *map(_converted, values))
        case ast.Compare(left, ops, rights):
            return Term(" ".join(_RELATIONS[type(op)] for op in ops), *map(_converted, (left, *rights)))
        case ast.IfExp(condition, then, otherwise):
            return Term("if", *map(_converted, (then, condition, otherwise)))
        case ast.Call(ast.Name(name), arguments, []):
            return Term(name, *map(_converted, arguments)) if arguments else Term(f"{name}()")
    raise SyntaxError
