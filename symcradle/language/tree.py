"""The tree of a formula. It is plain data: nothing here evaluates, cancels or reorders.

The grammar gives a tree as it was written. A context then replaces the nodes whose meaning depends on the
letters (``Row``, ``Bracket``, ``Letter``, ``Primed`` and ``Dots``) by the others.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import count
from operator import is_
from typing import Literal, TypeVar, cast

T = TypeVar("T", bound="Node")
BASIC = {"qrf": 3, "qbinomial": 3, "qnumber": 2, "qfactorial": 2}  # with their numbers of arguments
Relation = Literal["=", "!=", "<", "<=", ">", ">="]


@dataclass(frozen=True, eq=False)
class Node:
    """``at`` is where it starts in its text. Trees that differ only in such remarks are equal."""

    at: int = field(default=0, kw_only=True, compare=False, repr=False)

    @cached_property
    def _content(self) -> tuple[object, ...]:
        return type(self), *(getattr(self, name) for name in _compared(cast(Hashable, type(self))))

    @cached_property
    def _hash(self) -> int:
        return hash(self._content)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Node) and (self._hash, self._content) == (other._hash, other._content)
        )

    def __getstate__(self) -> dict[str, object]:
        return {each.name: getattr(self, each.name) for each in fields(self)}  # a hash does not travel

    @cached_property
    def parts(self) -> tuple["Node", ...]:
        """The nodes just below this one."""
        rows = (each if isinstance(each, tuple) else (each,) for each in self._content)
        return tuple(part for row in rows for part in row if isinstance(part, Node))

    @cached_property
    def names(self) -> frozenset[str]:
        """The plain letters that are free in it."""
        if isinstance(self, Name):
            return frozenset({self.name})
        if isinstance(self, Binder):
            outer = (end.right if isinstance(end, Compare) else end for end in self.parts[1:-1])
            return Add(tuple(outer)).names | (self.term.names - self.variable.names)
        return frozenset[str]().union(*(part.names for part in self.parts))

    def walk(self) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.parts)

    def find(self, kind: type[T]) -> list[T]:
        """Its nodes of one kind, in the order of the text."""
        return [node for node in self.walk() if isinstance(node, kind)]

    def map(self: T, change: Callable[["Node"], "Node"]) -> T:
        """The same node, with each of its parts changed."""

        def changed(value: object) -> object:
            if isinstance(value, tuple):
                return tuple(map(changed, value))
            return next(waiting) if isinstance(value, Node) else value

        parts = list(map(change, self.parts))
        if all(map(is_, parts, self.parts)):
            return self
        waiting = iter(parts)
        new = {name: changed(getattr(self, name)) for name in _compared(cast(Hashable, type(self)))}
        return replace(self, **new)  # type: ignore[arg-type]

    def with_parts(self: T, parts: Iterable["Node"]) -> T:
        """The same node, with these in place of its parts."""
        waiting = iter(parts)
        return self.map(lambda _: next(waiting))

    def is_like(self, other: "Node") -> bool:
        """Whether two nodes differ in nothing but their parts."""
        return self.map(lambda _: ZERO) == other.map(lambda _: ZERO)

    def __add__(self, other: "Node | int") -> "Node":
        return Add((self, _node(other)), at=self.at)

    def __sub__(self, other: "Node | int") -> "Node":
        return self + -other

    def __mul__(self, other: "Node | int") -> "Node":
        return Mul((self, _node(other)), at=self.at)

    def __neg__(self) -> "Node":
        return Mul((number(-1), self), at=self.at)

    def __truediv__(self, other: "Node") -> "Node":
        return self * power(other, number(-1))


@cache
def _compared(kind: type) -> tuple[str, ...]:
    return tuple(each.name for each in fields(kind) if each.compare)


@dataclass(frozen=True, eq=False)
class Number(Node):
    value: Fraction


@dataclass(frozen=True, eq=False)
class Name(Node):
    """A letter without scripts. An accent is part of its name, as in "~m" and "hat P"."""

    name: str
    typed: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True, eq=False)
class Add(Node):
    terms: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Mul(Node):
    factors: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Pow(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True, eq=False)
class Call(Node):
    """A standard function under SymPy's name for it, or pi, or "root" for either square root."""

    function: str
    arguments: tuple[Node, ...] = ()


class Binder(Node):
    """A node that binds a letter in its term. Its first part is that letter, and its last the term."""

    variable: Name
    term: Node


@dataclass(frozen=True, eq=False)
class SumOrProduct(Binder):
    """A sum or product over a range, whose ends may be ``INFINITY`` or its negative.

    As it was written, an end may also be an inequality for the variable, or ``OPEN`` if none is given.
    """

    operator: Literal["Sum", "Product"]
    variable: Name
    first: Node
    last: Node
    term: Node


@dataclass(frozen=True, eq=False)
class Integral(Binder):
    variable: Name
    first: Node
    last: Node
    term: Node


@dataclass(frozen=True, eq=False)
class Limit(Binder):
    """``side`` is "+" for a limit from above, "-" for one from below, and nothing for both."""

    variable: Name
    point: Node
    term: Node
    side: str = ""
    is_discrete: bool = False  # the variable runs through integers


@dataclass(frozen=True, eq=False)
class Derivative(Binder):
    """The derivative of the term, and then its value where the variable is the point."""

    variable: Name
    order: Node
    point: Node
    term: Node


@dataclass(frozen=True, eq=False)
class Series(Node):
    """pFq, or with a ``base`` its q-analogue, up to ``last`` or else until an upper parameter ends it."""

    upper: tuple[Node, ...]
    lower: tuple[Node, ...]
    argument: Node
    last: Node | None = None
    base: Node | None = None


@dataclass(frozen=True, eq=False)
class Cases(Node):
    """The first value whose condition holds."""

    values: tuple[Node, ...]
    conditions: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Compare(Node):
    left: Node
    relation: Relation
    right: Node


@dataclass(frozen=True, eq=False)
class Is(Node):
    """An "integer" has either sign. An "index" is an integer whose range is left to the rest."""

    subject: Node
    word: Literal["odd", "even", "integer", "index", "real"]


@dataclass(frozen=True, eq=False)
class Logic(Node):
    operator: Literal["and", "or"]
    conditions: tuple[Node, ...]


# The nodes that wait for a context


@dataclass(frozen=True, eq=False)
class Row(Node):
    """Factors as they stand. Before each is its joint: "*", "/", or "" if it merely follows."""

    factors: tuple[Node, ...]
    joints: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Bracket(Node):
    """A factor, or the arguments of the letter before it."""

    items: tuple[Node, ...]
    opener: str = field(default="(", compare=False)


@dataclass(frozen=True, eq=False)
class Letter(Node):
    """P_n^{(a,b)}(x) has an index, two upper parameters and an argument."""

    name: str
    indices: tuple[Node, ...] = ()
    upper: tuple[Node, ...] = ()
    arguments: tuple[Node, ...] = ()

    @property
    def shape(self) -> tuple[str, int, int, int]:
        return self.name, len(self.indices), len(self.upper), len(self.arguments)


@dataclass(frozen=True, eq=False)
class Primed(Node):
    """y'' or P_n' before a bracket: a derivative of the letter, unless ``whole`` is a letter of its own."""

    letter: "Name | Letter"
    order: int
    whole: Name


@dataclass(frozen=True, eq=False)
class Dots(Node):
    pass


# The nodes that only a context makes


@dataclass(frozen=True, eq=False)
class Reference(Node):
    """The value of the definition with this key."""

    key: str
    arguments: tuple[Node, ...] = ()


@dataclass(frozen=True, eq=False)
class Within(Node):
    """A value that exists only under the conditions, which ``rule`` puts into words."""

    conditions: tuple[Node, ...]
    value: Node
    rule: str


@dataclass(frozen=True)
class Statement:
    """An expression, or the sides of x = y = z, and the conditions that follow it in ``text``."""

    sides: tuple[Node, ...]
    conditions: tuple[Node, ...] = ()
    text: str = ""
    is_definition: bool = False  # it was written with :=

    @property
    def whole(self) -> Node:
        return Add((*self.sides, *self.conditions))


def number(value: int | Fraction) -> Number:
    return Number(Fraction(value))


def _node(value: Node | int) -> Node:
    return value if isinstance(value, Node) else number(value)


ZERO, ONE, PI, ALWAYS, NEVER = number(0), number(1), Call("pi"), Logic("and", ()), Logic("or", ())
INFINITY, OPEN = Call("oo"), Call("open")
EULER, IMAGINARY = Call("exp", (ONE,)), Call("root", (number(-1),))


def whole_number(node: Node) -> int | None:
    """The value of a node that is an integer as it stands."""
    return int(node.value) if isinstance(node, Number) and node.value.denominator == 1 else None


def power(base: Node, exponent: Node) -> Node:
    """A quotient is taken factor by factor, so that each factorial below the line is seen to be there."""
    if (times := whole_number(exponent)) is not None and times < 0:
        if isinstance(base, Mul):
            return Mul(tuple(power(factor, exponent) for factor in base.factors), at=base.at)
        if isinstance(base, Pow) and (inner := whole_number(base.exponent) or 0) > 0:
            return power(base.base, number(times * inner))
    return Pow(base, exponent, at=base.at)


def is_reciprocal_gamma(node: Node) -> bool:
    """Whether this is a negative power of Γ(z) or of z!, which is 0 at their poles."""
    if not (isinstance(node, Pow) and isinstance(node.base, Call)):
        return False
    return node.base.function in ("gamma", "factorial") and (whole_number(node.exponent) or 0) < 0


def is_basic(node: Node) -> bool:
    """Whether this is a q-series or one of the functions of which those are made."""
    return getattr(node, "function", "") in BASIC or (isinstance(node, Series) and node.base is not None)


def is_calculus(node: Node) -> bool:
    """Whether this node is one that finite sums and products do not have."""
    is_function = isinstance(node, Call) and node.function in ("oo", "exp", "log", "atan", "asin")
    return is_function or isinstance(node, Integral | Limit | Derivative)


def fresh(taken: frozenset[str] | set[str], choices: str = "krst") -> Name:
    """A letter that is not taken."""
    names = (letter + f"_{round}" * (round > 0) for round in count() for letter in choices)
    return Name(next(name for name in names if name not in taken))


def replaced(node: Node, new: Mapping[Node, Node]) -> Node:
    """The tree with some of its nodes replaced wherever they stand."""
    return new[node] if node in new else node.map(lambda part: replaced(part, new))


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """The tree with values for its free letters. A binder that would capture a letter gets a new variable."""
    values = {name: value for name, value in values.items() if name in node.names}
    if not values:
        return node
    if isinstance(node, Name):
        return values[node.name]
    if not isinstance(node, Binder):
        return node.map(lambda part: substituted(part, values))
    incoming, variable = Add(tuple(values.values())).names, node.variable
    if variable.name in incoming:
        variable = fresh(incoming | node.names)
    inner = {**values, node.variable.name: variable}
    outer = (
        replace(end, left=variable, right=substituted(end.right, values))
        if isinstance(end, Compare)
        else substituted(end, values)
        for end in node.parts[1:-1]
    )
    return node.with_parts((variable, *outer, substituted(node.term, inner)))


def conjuncts(condition: Node) -> list[Node]:
    """The conditions that must all hold."""
    if isinstance(condition, Logic) and condition.operator == "and":
        return [part for each in condition.conditions for part in conjuncts(each)]
    return [condition]
