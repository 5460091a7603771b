r"""Read a printed formula. The common grammar does the work, once the letters that it lacks are set aside.

Such a letter comes back as a ``Quantity`` named as in "U", "~U" or "check P". Anything else that the grammar
lacks, such as t^* or a product of matrices, comes back as a symbol whose name is its LaTeX.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_lowercase

from sympy import Expr, Symbol, Tuple, expand_trig

from symcradle.language import read_equation, read_expression
from symcradle.notation import Quantity
from symcradle.paper.source import Printed
from symcradle.symbols import N

FACTOR = re.compile(r"(\\tilde\{[pqA]\}|[pqAIDKMPQRUV])(?![_{a-z])(?:\^(T|\d|\{-1\}))?")
_PRODUCT = re.compile(rf"(?<![\\{{_^a-z])(?:{FACTOR.pattern} ?)+")
_NAMED = re.compile(
    r"\[[^][]*\\text\{[^}]*\}\]|\\text\{\(even integer\)\}"
    r"|\\mathcal\{H\}|t\^\*|\\bar\{p\}(?!_)|(?<!\{)\\omega(?!_)"
)
_SUBSCRIPT = r"_(?:(?P<short>\w)|\{(?P<long>[^{}]*)\})"
_LETTER = re.compile(
    r"(?:\\(?P<accent>check|hat|bar|tilde(?=\{[Upq]))\{\\?(?P<under>\w+)\}"
    r"|(?P<bare>\\partial_t q|[EUWkqy]|[AD](?=_\{[ikn]{2}\})))"
    rf"{_SUBSCRIPT}(?P<inverse>\^\{{-1\}})?"
    r"(?:(?<![ ])(?:\((?P<argument>[^()]*)\)|\\left\((?P<tall>.*?)\\right\)))?"
)
_WAVES = (
    (r"\frac{\sin \omega_n t}{\omega_n}", r"\mathrm{wave}"),
    (r"\cos \omega_n t", r"\cos(\omega_n t)"),
    (r"\mathrm{wave}", r"Piecewise((t, Eq(\omega_n, 0)), (\frac{\sin(\omega_n t)}{\omega_n}, True))"),
)
_LIMIT = re.compile(r"\\lim_\{(\w) \\to (\d)\}")
_RELATION = re.compile(r"(=|<|>|\\ne\b)")


@dataclass(frozen=True)
class Part:
    """Sides joined by relations, over the ranges of the indices."""

    sides: tuple[Expr, ...]
    relations: tuple[str, ...]
    ranges: tuple[tuple[Symbol, Expr, Expr], ...]
    parity: str | None
    divisors: tuple[Expr, ...] = ()
    limits: tuple[tuple[int, Expr, Expr], ...] = ()  # the place of a side, a parameter and where it goes


@lru_cache(maxsize=512)
def parts_of(printed: Printed) -> tuple[Part, ...]:
    """The equations that share a number."""
    text = printed.formula
    for old, new in (*printed.read, *_WAVES):
        text = text.replace(old, new)
    return tuple(_part(each, printed) for each in text.split(r"\qquad"))


def _part(text: str, printed: Printed) -> Part:
    aside = _Aside()
    found = ((place, _LIMIT.match(side.strip())) for place, side in enumerate(_RELATION.split(text)[::2]))
    limits = tuple((place, aside.expression(m[1]), aside.expression(m[2])) for place, m in found if m)
    if len(limits) != len(_LIMIT.findall(text)):
        raise ValueError(f"a limit in ({printed.name}) does not cover a whole side")
    text = aside.hide(_LIMIT.sub("", text), printed.matrices)
    if r"\begin" not in text and set(_RELATION.findall(text)) != {"="}:
        pieces = _RELATION.split(text)
        sides = tuple(map(aside.expression, pieces[::2]))
        return Part(sides, tuple(pieces[1::2]), (), printed.parity, limits=limits)
    statement = read_equation(text)
    sides = tuple(map(aside.restore, statement.sides))
    ranges = (*(read_equation(f"0 = 0, {printed.over}").ranges if printed.over else ()), *statement.ranges)
    loose = sorted(Tuple(*sides).free_symbols - {index for index, _, _ in ranges}, key=str, reverse=True)
    ranges += tuple((index, N * 0, N) for index in loose if index.name in ("n", "i", "k", "s"))
    return Part(
        sides,
        ("=",) * (len(sides) - 1),
        ranges,
        statement.parity or printed.parity,
        tuple(map(aside.restore, statement.divisors)),
        limits,
    )


class _Aside:
    """What has been taken out of a text, by the names that stand in its place."""

    def __init__(self) -> None:
        self.values: dict[str, Expr] = {}

    def hide(self, text: str, matrices: bool) -> str:
        text = _NAMED.sub(lambda match: self._keep(Symbol(match[0])), text)
        if matrices:
            text = _PRODUCT.sub(lambda match: self._keep(Symbol(match[0].strip(), commutative=False)), text)
        text = _LETTER.sub(lambda match: self._keep(self._letter(match)), text)
        return re.sub(r"(aside\w\}) ?(?=\(|\\left)", r"\1 \\cdot ", text)  # a product, not a call

    def restore(self, value: Expr) -> Expr:
        value = value.xreplace({each: self.values.get(each.name, each) for each in value.atoms(Symbol)})
        return expand_trig(value) if value.has(Symbol("theta")) else value

    def expression(self, text: str) -> Expr:
        return self.restore(read_expression(text).sides[0])

    def _keep(self, value: Expr) -> str:
        name = f"aside{ascii_lowercase[len(self.values)]}"
        self.values[name] = value
        return rf" \mathit{{{name}}}"

    def _letter(self, match: re.Match[str]) -> Quantity:
        letter = match["under"] or match["bare"].replace(r"\partial_t ", "rate of ")
        accent = {None: "", "tilde": "~"}.get(match["accent"], f"{match['accent']} ")
        name = "matrix" if letter == "A" else accent + letter
        texts = [*_indices(match["short"] or match["long"]), match["argument"] or match["tall"]]
        return Quantity(
            "inverse " * bool(match["inverse"]) + name, *map(self.expression, filter(None, texts))
        )


def _indices(subscript: str) -> Iterator[str]:
    yield from subscript if re.fullmatch(r"[a-zN][a-zN\d]", subscript) else subscript.split(",")
