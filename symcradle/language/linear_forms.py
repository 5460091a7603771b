"""A tree read as a sum of rational multiples of its parts, which is how ranges and shifts are compared."""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm, prod

from symcradle.checker import regions
from symcradle.language.tree import (
    ONE,
    Add,
    Call,
    Compare,
    Mul,
    Name,
    Node,
    Number,
    Pow,
    number,
    whole_number,
)


@dataclass(frozen=True)
class LinearForm:
    """constant + the sum of slope * part. A part is a letter, or anything else that is not linear.

    >>> n = Name("n")
    >>> LinearForm.of((n + 1) * 2 - n).slope("n"), LinearForm.of(n - n + 3).value
    (Fraction(1, 1), Fraction(3, 1))
    """

    terms: frozenset[tuple[Node, Fraction]] = frozenset()
    constant: Fraction = Fraction(0)

    @staticmethod
    def of(node: Node) -> "LinearForm":
        if isinstance(node, Number):
            return LinearForm(constant=node.value)
        if isinstance(node, Add):
            return sum(map(LinearForm.of, node.terms), LinearForm())
        if isinstance(node, Mul):
            forms = list(map(LinearForm.of, node.factors))
            if len(varying := [form for form in forms if form.terms]) < 2:
                scale = prod((form.constant for form in forms if not form.terms), start=Fraction(1))
                return varying[0] * scale if varying else LinearForm(constant=scale)
        if (
            isinstance(node, Pow)
            and whole_number(node.exponent) == -1
            and (x := LinearForm.of(node.base).value)
        ):
            return LinearForm(constant=1 / x)
        return LinearForm(frozenset({(node, Fraction(1))}))

    @staticmethod
    def excess(inequality: Compare) -> "LinearForm":
        """The greater side less the smaller."""
        difference = LinearForm.of(inequality.left - inequality.right)
        return -difference if inequality.relation in ("<", "<=") else difference

    @staticmethod
    def bounds(condition: Compare, integers: frozenset[str]) -> list["LinearForm"]:
        """A comparison of integers as forms that are >= 0, or nothing if it is not linear in them."""
        form = LinearForm.excess(condition)
        if condition.relation == "!=" or not all(_is_whole(part, integers) for part, _ in form.terms):
            return []
        form *= lcm(*(each.denominator for each in (form.constant, *form.slopes)))
        return [form, -form] if condition.relation == "=" else [form - ("=" not in condition.relation)]

    def __add__(self, other: "LinearForm | int") -> "LinearForm":
        if isinstance(other, int):
            return LinearForm(self.terms, self.constant + other)
        slopes = dict(self.terms)
        for part, slope in other.terms:
            slopes[part] = slopes.get(part, Fraction(0)) + slope
        return LinearForm(
            frozenset(term for term in slopes.items() if term[1]), self.constant + other.constant
        )

    def __mul__(self, scale: Fraction | int) -> "LinearForm":
        terms = frozenset((part, slope * scale) for part, slope in self.terms if scale)
        return LinearForm(terms, self.constant * scale)

    def __neg__(self) -> "LinearForm":
        return self * -1

    def __sub__(self, other: "LinearForm | int") -> "LinearForm":
        return self + -other

    @property
    def value(self) -> Fraction | None:
        """The number that it is, if it is one."""
        return None if self.terms else self.constant

    @property
    def names(self) -> frozenset[str]:
        return frozenset[str]().union(*(part.names for part, _ in self.terms))

    @property
    def slopes(self) -> list[Fraction]:
        return [slope for _, slope in self.terms]

    @property
    def is_linear(self) -> bool:
        return all(isinstance(part, Name) for part, _ in self.terms)

    @property
    def is_integral(self) -> bool:
        """Whether its slopes and its constant are integers."""
        return all(each.denominator == 1 for each in (self.constant, *self.slopes))

    @property
    def node(self) -> Node:
        ordered = sorted(self.terms, key=repr)
        terms = [part if slope == 1 else Mul((number(slope), part)) for part, slope in ordered]
        terms += [number(self.constant)] * bool(self.constant or not terms)
        return terms[0] if len(terms) == 1 else Add(tuple(terms))

    @property
    def row(self) -> regions.Form:
        """A linear one, as the checker and a polyhedron take it."""
        return regions.Form({(min(part.names),): slope for part, slope in self.terms}) + self.constant

    def slope(self, name: str) -> Fraction:
        return dict(self.terms).get(Name(name), Fraction(0))

    def root(self, name: str) -> "LinearForm":
        """The value of a letter for which the form is zero."""
        return LinearForm.of(Name(name)) - self * (1 / self.slope(name))


def _is_whole(part: Node, integers: frozenset[str]) -> bool:
    if not isinstance(part, Call):
        return isinstance(part, Name) and part.name in integers
    forms = list(map(LinearForm.of, part.arguments))
    is_exact = part.function == "floor" or (
        part.function in ("Min", "Max", "Abs") and all(each.is_integral for each in forms)
    )
    return is_exact and all(_is_whole(inner, integers) for form in forms for inner, _ in form.terms)


def split_off(node: Node, unknown: Node) -> tuple[Node | None, Node | None] | None:
    """p and q with node = p * unknown + q, where None stands for 0; or None if it is not of that form."""
    if node == unknown:
        return ONE, None
    if unknown not in node.walk():
        return None, node
    if not isinstance(node, Add | Mul):
        return None
    found = [pair for part in node.parts if (pair := split_off(part, unknown))]
    if len(found) < len(node.parts):
        return None
    slopes, rests = (tuple(each for each in column if each) for column in zip(*found, strict=True))
    if isinstance(node, Add):
        return Add(slopes), Add(rests) if rests else None
    if len(slopes) > 1:
        return None
    others = tuple(rest for slope, rest in found if rest and not slope)
    rest = next(rest for slope, rest in found if slope)
    return Mul((*others, *slopes)), rest and Mul((*others, rest))
