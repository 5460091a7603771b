r"""Read a printed formula, in a context that knows the shape of every letter of the paper and no value.

A letter comes back as a reference named as in "U", "~U" or "check P". What the grammar lacks, such as t^*,
comes back as a name that is its LaTeX.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_lowercase

from sympy import Expr, Symbol

from symcradle.families.letters import CradleLetters
from symcradle.language.context import Context
from symcradle.language.glossary import Definition, Head
from symcradle.language.reading import read_equation, read_expression
from symcradle.language.tree import ZERO, Add, Call, Compare, Is, Letter, Name, Node, Statement, substituted
from symcradle.paper.source import Printed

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


@dataclass(frozen=True, eq=False)
class Part:
    """Sides as they are written, but for the signs of limits, and the relations between them."""

    sides: tuple[Node, ...]
    relations: tuple[str, ...]
    parity: str | None
    limits: Mapping[int, tuple[str, int]]  # by the place of a side: a parameter, and where it goes
    indices: tuple[str, ...] = ()
    conditions: tuple[Node, ...] = ()  # on those, with the ranges that are not printed


@lru_cache(maxsize=512)
def parts_of(printed: Printed) -> tuple[Part, ...]:
    """The equations that share a number."""
    text = printed.formula
    for old, new in (*printed.read, *_WAVES):
        text = text.replace(old, new)
    return tuple(_part(each, printed) for each in text.split(r"\qquad"))


def _part(text: str, printed: Printed) -> Part:
    found = ((place, _LIMIT.match(side.strip())) for place, side in enumerate(_RELATION.split(text)[::2]))
    limits = {place: (match[1], int(match[2])) for place, match in found if match}
    if len(limits) != len(_LIMIT.findall(text)):
        raise ValueError(f"a limit in ({printed.name}) does not cover a whole side")
    text = _LIMIT.sub("", text)
    if r"\begin" not in text and set(_RELATION.findall(text)) != {"="}:
        pieces = _RELATION.split(text)
        sides = tuple(_read(each, read_expression, printed.matrices)[0][0] for each in pieces[::2])
        return Part(sides, tuple(pieces[1::2]), printed.parity, limits)
    sides, stated = _read(
        f"{text}, {printed.over}" if printed.over else text, read_equation, printed.matrices
    )
    ranged = [min(x.left.names) for x in stated if isinstance(x, Compare) and x.relation == ">="]
    loose = [name for name in "snki" if name in Add(sides).names and name not in ranged]
    unstated = (each for name in loose for each in between(ZERO, Name(name), Name("N")))
    words = (each.word for each in stated if isinstance(each, Is) and each.word in ("odd", "even"))
    parity, relations = next(words, printed.parity), ("=",) * (len(sides) - 1)
    return Part(sides, relations, parity, limits, (*ranged, *loose), (*stated, *unstated))


def _read(
    text: str, read: Callable[[str], Statement], has_matrices: bool
) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
    """The sides and the conditions. What the grammar lacks is set aside under a name, and then put back."""
    aside: dict[str, Node] = {}

    def kept(node: Node) -> str:
        aside[name := f"aside{ascii_lowercase[len(aside)]}"] = node
        return rf" \mathit{{{name}}}"

    text = _NAMED.sub(lambda match: kept(Name(match[0])), text)
    if has_matrices:
        text = _PRODUCT.sub(lambda match: kept(_word(match[0])), text)
    for old, new in _RENAMED:
        text = text.replace(old, new)
    text = re.sub(r"(aside\w\}|\b[CZ]|Omega) ?(?=\(|\\left)", r"\1 \\cdot ", text)  # a product, not a call
    formula = _CONTEXT.meaning(read(text))
    return tuple(substituted(side, aside) for side in formula.sides), formula.conditions


def expression_of(letter: Node) -> Expr:
    """A letter of a tree, as a result shows it."""
    if isinstance(letter, Name):
        return Symbol(letter.name.replace(r"\bar{p}", "pbar"))
    return _CONTEXT.meaning(Statement((letter,))).shown[0]


def between(first: Node, index: Node, last: Node) -> tuple[Node, ...]:
    """That an index is an integer in a range."""
    return Is(index, "index"), Compare(index, ">=", first), Compare(index, "<=", last)


def is_word(node: Node) -> bool:
    """Whether this is a product of matrices."""
    return isinstance(node, Call) and node.function == WORD


def _word(text: str) -> Node:
    """A power is written out, and the identity is the empty product."""
    factors: list[Node] = []
    for letter, power in FACTOR.findall(text):
        factors += (
            [Name(letter)] * int(power) if power.isdigit() else [Name(letter + f"^{power}" * bool(power))]
        )
    return Call(WORD, tuple(each for each in factors if each != Name("I")))
