r"""Read a printed formula, in a context that knows the shape of every letter of the paper and no value.

A letter comes back as a ``Quantity`` named as in "U", "~U" or "check P". What the grammar lacks, such as t^*
or a product of matrices, comes back as a symbol whose name is its LaTeX.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_lowercase

import sympy
from sympy import Expr, S, Symbol, Tuple, expand_trig

from symcradle.families.letters import CradleLetters
from symcradle.language.context import Context, Formula
from symcradle.language.glossary import Definition, Head
from symcradle.language.held import Held
from symcradle.language.reading import read_equation, read_expression
from symcradle.language.tree import ZERO, Call, Compare, Is, Letter, Name, Node, Statement, substituted
from symcradle.paper.source import Printed
from symcradle.symbols import N

FACTOR = re.compile(r"(\\tilde\{[pqA]\}|[pqAIDKMPQRUV])(?![_{a-z])(?:\^(T|\d|\{-1\}))?")
WORD = "word"  # in a tree, a product of matrices is a call of this on the names of its factors
_PRODUCT = re.compile(rf"(?<![\\{{_^a-z])(?:{FACTOR.pattern} ?)+")
_NAMED = re.compile(
    r"\[[^][]*\\text\{[^}]*\}\]|\\text\{\(even integer\)\}"
    r"|\\mathcal\{H\}|t\^\*|\\bar\{p\}(?!_)|(?<!\{)\\omega(?!_)"
)
_RENAMED = (
    (r"A_{ik}^{-1}", r"\mathit{inverse}_{ik}"),
    ("A_{ik}", r"\mathit{matrix}_{ik}"),
    (r"\partial_t q", r"\mathit{rate}"),
)
_MATRICES, _FUNCTIONS = ("U", "D", "R", "V", "matrix", "inverse", "W"), ("P", "p", "q", "rate", "wave")
_WAVES = (
    (r"\frac{\sin \omega_n t}{\omega_n}", r"\mathit{wave}_n(t)"),  # it is t at the frequency 0
    (r"\cos \omega_n t", r"\cos(\omega_n t)"),
    (r"\sin \omega_n t", r"\sin(\omega_n t)"),
)
_LIMIT = re.compile(r"\\lim_\{(\w) \\to (\d)\}")
_RELATION = re.compile(r"(=|<|>|\\ne\b)")


@dataclass(frozen=True)
class _PaperLetters(CradleLetters):
    def heads(self, name: str) -> tuple[Head, ...]:
        letter, (i, k) = name.lstrip("~").split()[-1], (Name("i"), Name("k"))
        patterns = [Letter(name, (i, k) if letter in _MATRICES else (i,))] * (letter != "delta")
        patterns += [Letter(name, (i,), arguments=(k,))] * (letter in _FUNCTIONS)
        keys = (name + "()" * len(each.arguments) for each in patterns)
        return tuple(
            Head(key, each, tuple(sorted(each.names)), each) for key, each in zip(keys, patterns, strict=True)
        )

    def definition(self, key: str) -> Definition:
        return Definition(self.heads(key.removesuffix("()"))[-key.endswith("()")], ZERO)

    def spellings(self, nodes: Sequence[Node]) -> Mapping[str, Node]:
        return {"~omega": Name("omega"), "l": Name("ell")}


_CONTEXT = Context(family=_PaperLetters(is_named=True))


@dataclass(frozen=True)
class Part:
    """Sides joined by relations, over the ranges of the indices."""

    sides: tuple[Expr, ...]
    relations: tuple[str, ...]
    ranges: tuple[tuple[Symbol, Expr, Expr], ...]
    parity: str | None
    limits: tuple[tuple[int, Expr, Expr], ...] = ()  # the place of a side, a parameter and where it goes
    trees: tuple[Node, ...] = ()  # the sides of an equation as written, without the signs of limits
    conditions: tuple[Node, ...] = ()  # on its indices, with the ranges that are not printed


@lru_cache(maxsize=512)
def parts_of(printed: Printed) -> tuple[Part, ...]:
    """The equations that share a number."""
    text = printed.formula
    for old, new in (*printed.read, *_WAVES):
        text = text.replace(old, new)
    return tuple(_part(each, printed) for each in text.split(r"\qquad"))


def _part(text: str, printed: Printed) -> Part:
    aside = _Aside(printed.matrices)
    found = ((place, _LIMIT.match(side.strip())) for place, side in enumerate(_RELATION.split(text)[::2]))
    limits = tuple((place, aside.expression(m[1]), aside.expression(m[2])) for place, m in found if m)
    if len(limits) != len(_LIMIT.findall(text)):
        raise ValueError(f"a limit in ({printed.name}) does not cover a whole side")
    text = _LIMIT.sub("", text)
    if r"\begin" not in text and set(_RELATION.findall(text)) != {"="}:
        pieces = _RELATION.split(text)
        return Part(
            tuple(map(aside.expression, pieces[::2])), tuple(pieces[1::2]), (), printed.parity, limits
        )
    text += f", {printed.over}" * bool(printed.over)
    formula = _CONTEXT.meaning(read_equation(aside.hide(text)))
    sides = tuple(aside.restore(formula, side) for side in formula.sides)
    bounds = {
        (x.left, x.relation): aside.restore(formula, x.right)
        for x in formula.conditions
        if isinstance(x, Compare)
    }
    ranges = [
        (aside.restore(formula, x), low, bounds[x, "<="]) for (x, sign), low in bounds.items() if sign == ">="
    ]
    loose = sorted(Tuple(*sides).free_symbols - {index for index, _, _ in ranges}, key=str, reverse=True)
    loose = [index for index in loose if index.name in ("n", "i", "k", "s")]
    words = [
        each.word for each in formula.conditions if isinstance(each, Is) and each.word in ("odd", "even")
    ]
    return Part(
        sides,
        ("=",) * (len(sides) - 1),
        (
            *sorted(ranges, key=lambda span: len(span[2].free_symbols - {N})),
            *((index, S.Zero, N) for index in loose),
        ),
        words[0] if words else printed.parity,
        limits,
        tuple(map(aside.tree, formula.sides)),
        (
            *formula.conditions,
            *(each for index in loose for each in between(ZERO, Name(index.name), Name("N"))),
        ),
    )


def expression_of(letter: Node) -> Expr:
    """A letter of a tree, as a result shows it."""
    if isinstance(letter, Name):
        return Symbol(letter.name.replace(r"\bar{p}", "pbar"))
    return _CONTEXT.meaning(Statement((letter,))).shown[0]


def between(first: Node, index: Node, last: Node) -> tuple[Node, ...]:
    """That an index is an integer in a range."""
    return Is(index, "index"), Compare(index, ">=", first), Compare(index, "<=", last)


class _Aside:
    """What has been taken out of a text, by the names that stand in its place."""

    def __init__(self, matrices: bool) -> None:
        self.values: dict[str, Symbol] = {}
        self.matrices = matrices

    def hide(self, text: str) -> str:
        text = _NAMED.sub(lambda match: self._keep(Symbol(match[0])), text)
        if self.matrices:
            text = _PRODUCT.sub(lambda match: self._keep(Symbol(match[0].strip(), commutative=False)), text)
        for old, new in _RENAMED:
            text = text.replace(old, new)
        return re.sub(
            r"(aside\w\}|\b[CZ]|Omega) ?(?=\(|\\left)", r"\1 \\cdot ", text
        )  # a product, not a call

    def restore(self, formula: Formula, node: Node) -> Expr:
        value = formula.symbolic(others=self.values, is_signed=True).expression(node)
        value = value.replace(
            lambda each: isinstance(each, Held), lambda each: getattr(sympy, each.func.__name__)(*each.args)
        )
        return expand_trig(value) if value.has(Symbol("theta")) else value

    def tree(self, node: Node) -> Node:
        found = {name: Name(x.name) if x.is_commutative else _word(x.name) for name, x in self.values.items()}
        return substituted(node, found)

    def expression(self, text: str) -> Expr:
        formula = _CONTEXT.meaning(read_expression(self.hide(text)))
        return self.restore(formula, formula.sides[0])

    def _keep(self, value: Symbol) -> str:
        name = f"aside{ascii_lowercase[len(self.values)]}"
        self.values[name] = value
        return rf" \mathit{{{name}}}"


def _word(text: str) -> Node:
    """A power is written out, and the identity is the empty product."""
    factors: list[Node] = []
    for letter, power in FACTOR.findall(text):
        factors += (
            [Name(letter)] * int(power) if power.isdigit() else [Name(letter + f"^{power}" * bool(power))]
        )
    return Call(WORD, tuple(each for each in factors if each != Name("I")))
