"""Lists of field elements with their denominators cleared, so that a sum of products takes no gcd."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

from flint import fmpq, fmpq_poly

from symcradle.numbers.fields import RATIONALS, Element, Field, FunctionField, NumberField


@dataclass(frozen=True, eq=False)
class Vector:
    """``scale`` times ``entries``, which are integers or polynomials; in a number field, its elements.

    Arithmetic is entry by entry, and a scalar on the right stands for a constant vector.

    >>> x = Vector.of(RATIONALS, [fmpq(1, 2), fmpq(5, 6)])
    >>> (x * x - 1).elements(), x.total()
    ([-3/4, -11/36], 4/3)
    """

    field: Field
    scale: Element
    entries: Sequence[Element]

    @classmethod
    def of(cls, field: Field, elements: Sequence[Element]) -> "Vector":
        if field is RATIONALS:
            fractions = [(each.p, each.q) for each in elements]
        elif isinstance(field, FunctionField):
            fractions = [(each.num, each.den) for each in elements]
        else:
            return cls(field, field.constant(1), elements)
        common = fractions[0][1] if fractions else 1
        for _, den in fractions[1:]:
            common = common * (den / den.gcd(common))
        entries = [num * (common / den) for num, den in fractions]
        return _primitive(field, 1 / _element(field, common), entries)

    def elements(self) -> list[Element]:
        return [self.scale * _element(self.field, each) for each in self.entries]

    def total(self) -> Element:
        return self.scale * _element(self.field, sum(self.entries))

    def bare_dot(self, other: "Vector") -> Element:
        """The sum of the products of the entries, without either scale."""
        if isinstance(self.field, NumberField):  # one reduction serves for all the products
            products = (x.poly * y.poly for x, y in zip(self.entries, other.entries, strict=True))
            return self.field.extension.reduced(sum(products, fmpq_poly()))
        return _element(self.field, sum(map(mul, self.entries, other.entries)))

    def inverse(self) -> "Vector":
        inverses = [1 / _element(self.field, each) for each in self.entries]
        return Vector.of(self.field, inverses) * (1 / self.scale)

    def __mul__(self, other: "Vector | Element") -> "Vector":
        if not isinstance(other, Vector):
            return Vector(self.field, self.scale * other, self.entries)
        return Vector(self.field, self.scale * other.scale, list(map(mul, self.entries, other.entries)))

    def __add__(self, other: "Vector | Element") -> "Vector":
        if not isinstance(other, Vector):
            other = Vector(self.field, self.field.constant(0) + other, [1] * len(self.entries))
        scales = Vector.of(self.field, (self.scale, other.scale))
        p, q = scales.entries
        mine = self.entries if p == 1 else [p * x for x in self.entries]
        entries = [x + q * y for x, y in zip(mine, other.entries, strict=True)]
        return _primitive(self.field, scales.scale, entries)

    def __sub__(self, other: "Vector | Element") -> "Vector":
        return self + other * -1


def _element(field: Field, entry: Element) -> Element:
    if isinstance(field, FunctionField):
        return field.wrap(field.context.constant(0) + entry)
    return fmpq(entry) if field is RATIONALS else entry


def _primitive(field: Field, scale: Element, entries: Sequence[Element]) -> Vector:
    """Move the common factor of the entries into the scale. In a recurrence it is most of their size.

    The first entry becomes positive or monic, so that proportional vectors have the same entries.
    """
    nonzero = [each for each in entries if each != 0]
    if not nonzero or not (field is RATIONALS or isinstance(field, FunctionField)):
        return Vector(field, scale, entries)
    content = first = nonzero[0]
    for each in nonzero:
        if (content := content.gcd(each)) == 1:
            break
    content = content * (first // abs(first) if field is RATIONALS else first.leading_coefficient())
    return Vector(field, scale * _element(field, content), [each / content for each in entries])
