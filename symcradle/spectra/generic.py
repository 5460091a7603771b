"""A family's matrix as the search sees it: one formula for most rows, and a few rows that differ."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from sympy import Eq, Expr, Piecewise, Product, S, expand

from symcradle.errors import InputError
from symcradle.evaluation.points import Point, holds, value
from symcradle.families.stated import Reading
from symcradle.language import tree
from symcradle.language.symbolic import Symbolic
from symcradle.language.tree import Node
from symcradle.numbers.rational import simplified
from symcradle.spectra.products import product_of
from symcradle.symbols import N, i, j, n, s

_FAR, _ROW = 100_003, 31_013  # the j and the n at which cases are decided
SYMBOLIC = Symbolic({each.name: each for each in (N, j, n, i, s)}, integers=frozenset("Njnis"))


@dataclass(frozen=True)
class Generic:
    """With a parity, its formulas have j and no N. Without one, they have N and no j."""

    reading: Reading
    parity: str | None
    derived: Mapping[str, Node] | None = None  # b and u, if they are not the family's own

    @property
    def trees(self) -> Mapping[str, Node]:
        return self.derived or self.reading.trees

    @cached_property
    def size(self) -> Expr:
        return N if self.parity is None else 2 * j + int(self.parity == "odd")

    def far(self, place: Expr) -> Expr:
        """A form in the size, at a size so large that different forms differ."""
        return place.xreplace({j: S(_FAR), N: S(2 * _FAR + 1)})

    def _point(self, row: Expr) -> Point:
        return {"N": self.far(self.size), "j": S(_FAR), "n": self.far(row)}

    def formula(self, node: Node, row: Expr = n) -> Expr:
        """A tree in one row, or in most."""
        found = SYMBOLIC.expression(_resolved(node, self._point(S(_ROW) if row == n else row)))
        found = found.replace(lambda each: isinstance(each, Product), _written_out)
        return simplified(found.xreplace({N: self.size, n: row.xreplace({N: self.size})}))

    @cached_property
    def b(self) -> Expr:
        return self.formula(self.trees["b"])

    @cached_property
    def u(self) -> Expr:
        return self.formula(self.trees["u"])

    def entry(self, letter: str, row: Expr) -> Expr:
        return self.formula(self.trees[letter], row)

    @cached_property
    def special(self) -> tuple[Expr, ...]:
        """The rows in which b or u has another formula, in order."""
        near = {place + step for x in "bu" for place in self._edges(self.trees[x]) for step in (-1, 0, 1)}
        inside = (row for row in near if 0 <= self.far(row) <= self.far(self.size))
        return tuple(sorted(filter(self._differs, inside), key=self.far))

    def _edges(self, node: Node) -> Iterator[Expr]:
        calls = (each for each in node.find(tree.Call) if each.function in ("KroneckerDelta", "Min", "Max"))
        for each in (*node.find(tree.Compare), *calls):
            if "n" in each.names and each.names <= {"n", "N", "j"}:
                gap = expand(self.formula(each.parts[0] - each.parts[1]))
                if (slope := gap.coeff(n)).is_Rational and slope and not (root := n - gap / slope).has(n):
                    yield root - self.far(root) % 1

    def _differs(self, row: Expr) -> bool:
        letters = "b" if row == 0 else "bu"
        return any(differs(self.entry(x, row), getattr(self, x), row) for x in letters)


def differs(actual: Expr, usual: Expr, row: Expr) -> bool:
    """Whether a formula in n has another value in that row, or none."""
    with suppress(InputError):
        there = usual.xreplace({n: row})
        return there.has(S.NaN, S.ComplexInfinity) or simplified(there - actual) != 0
    return True


def piecewise(usual: Expr, special: dict[Expr, Expr]) -> Expr:
    return Piecewise(*((each, Eq(n, row)) for row, each in special.items()), (usual, True))


def needs_parity(node: Node) -> bool:
    calls = (each for each in node.find(tree.Call) if each.function in ("Mod", "floor"))
    tests = (each for each in node.find(tree.Is) if each.word != "index")
    signs = (each.exponent for each in node.find(tree.Pow) if each.base in (tree.number(-1), -tree.ONE))
    return "j" in node.names or any("N" in each.names for each in (*calls, *tests, *signs))


def _written_out(product: Product) -> Expr:
    r, first, last = product.limits[0]
    return product_of(product.function, first, last - first + 1, r) if len(product.limits) == 1 else product


def _resolved(node: Node, at: Point) -> Node:
    """The tree with each case decided as it is at one point."""

    def number(of: Node) -> Node:
        found = value(of, at)
        return tree.number(found.p) / tree.number(found.q)

    if isinstance(node, tree.Within):
        return _resolved(node.value, at)
    if isinstance(node, tree.Cases) and tree.Add(node.conditions).names <= set(at):
        pairs = zip(node.values, node.conditions, strict=True)
        return _resolved(next((each for each, condition in pairs if holds(condition, at)), tree.ZERO), at)
    if isinstance(node, tree.Call) and node.names <= set(at):
        match node.function, node.arguments:
            case "Mod" | "KroneckerDelta", _:
                return number(node)
            case "floor", (x,):
                return _resolved(x, at) - number(x - node)
            case "Abs", (x,):
                return _resolved(x if value(x, at) >= 0 else -x, at)
            case "Min" | "Max" as kind, parts:
                return _resolved((min if kind == "Min" else max)(parts, key=lambda x: value(x, at)), at)
    return node.map(lambda part: _resolved(part, at))
