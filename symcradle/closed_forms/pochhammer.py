"""The identities between Pochhammer symbols, factorials and binomials by which a product is rewritten.

Given a base q, each is about the q-analogue, with 1 - x q^k for x + k. They are formal, so a product that
they give may fail at an end of its range.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, permutations
from math import ceil, gcd, inf

from symcradle.checker.formulas import Reader
from symcradle.checker.products import Base, exact_root, shifted
from symcradle.checker.regions import Form, variable
from symcradle.checker.values import MINUS, ONE, NoRule, Value
from symcradle.prover.algebra import Algebra


class Rising:
    """(start)_length, or the binomial of start over length."""

    def __init__(self, start: Value, length: Form, q: Base, is_binomial: bool = False):
        self.start, self.length, self.q, self.is_binomial = start, length, q, is_binomial
        self.is_factorial = not is_binomial and start.key == (q or ONE).key
        self.key = (q and q.key, start.key, frozenset(length.items()), is_binomial)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rising) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


@dataclass(frozen=True)
class Product:
    """Powers of symbols, times a rest without any."""

    rest: Value = ONE
    symbols: dict[Rising, int] = field(default_factory=dict)

    def times(self, other: "Product", e: int = 1) -> "Product":
        symbols = self.symbols | {x: self.symbols.get(x, 0) + k * e for x, k in other.symbols.items()}
        return Product(self.rest * other.rest**e, {x: k for x, k in symbols.items() if k})

    def replaced(self, old: "Product", new: Rising, e: int) -> "Product":
        """With the e-th power of a symbol in place of that of the product which it equals."""
        return self.times(old, -e).times(Product(ONE, {new: e}))


@dataclass(frozen=True)
class Rewriting:
    algebra: Algebra
    reader: Reader

    def factors(self, start: Value, count: int, q: Base) -> Value:
        """A symbol of fixed length, in irreducible factors."""
        if not (found := shifted(start, count, q)):
            raise NoRule("a factor is 0")
        return self.algebra.value(self.algebra.rational(found)) if q and count else found

    def moved(self, of: Rising, first: int, second: int) -> tuple[Rising, Product]:
        """The symbol with integers added to its two arguments, and what it is in terms of the old one."""
        reader, x, k, q = self.reader, of.start, of.length, of.q
        if not of.is_binomial:
            gained = self.factors(reader.moved(x, k, q), first + second, q) / self.factors(x, first, q)
            return Rising(reader.moved(x, Form() + first, q), k + second, q), Product(gained, {of: 1})
        runs = (((top := reader.linear(x)), first), (k, second), (top - k, first - second))
        above, left, right = (self.factors(reader.parameter(z + 1, q), count, q) for z, count in runs)
        return Rising((top + first).value, k + second, q, True), Product(above / left / right, {of: 1})

    def reduced(self, x: Value, size: Form, q: Base) -> Product:
        """(x)_size in symbols that Gauss's formula cannot split, with the least constants in them."""
        reader, k = self.reader, size - size.constant
        if size.constant or not k:
            end = Product(self.factors(reader.moved(x, k, q), size.constant, q))
            return self.reduced(x, k, q).times(end) if k else end
        is_factorial = Rising(x, k, q).is_factorial
        if reader.least(k) == -inf and (reader.least(-k) > -inf or not (k[min(k)] > 0 or is_factorial)):
            if is_factorial:
                raise NoRule("a factorial has poles")
            mirror = q / x if q else ONE - x
            return Product(reader.reflection(mirror, -k, q)).times(self.reduced(mirror, -k, q), -1)
        if (g := gcd(*k.values())) > 1:
            found = Product(ONE if q else reader.power(Value(g), k))
            for start in (reader.moved(x, Form() + r, q) for r in range(g)):
                found = found.times(self.reduced(start if q else start / Value(g), k / g, q and q**g))
            return found
        if q and (root := exact_root(x)) and (base := exact_root(q)):
            return self.reduced(root, k, base).times(self.reduced(-root, k, base))
        shift = reader.reduced(x, q)[1].constant if q else ceil(reader.linear(x).constant) - 1
        if q and not reader.moved(x, Form() - shift, q).factors:  # (q; q) and (-q; q), not (1; q)
            shift -= 1
        return self.moved(Rising(reader.moved(x, Form() - shift, q), k, q), shift, 0)[1]

    def along(self, whole: Product, name: str) -> tuple[Product, Product]:
        """Symbols whose length is this variable, and the others, by (x)_{m + v} = (x)_m (x + m)_v."""
        reader, along, others = self.reader, Product(), Product(whole.rest)
        for each, e in whole.symbols.items():
            early = each.length.at(name, Form())
            later = variable(name) * each.length.slopes.get(name, 0)
            along = along.times(self.reduced(reader.moved(each.start, early, each.q), later, each.q), e)
            others = others.times(self.reduced(each.start, early, each.q), e)
        if not all(x.q or reader.is_integer(reader.whole(reader.linear(x.start))) for x in along.symbols):
            raise NoRule("an argument would have half an index in it")
        return along, others

    def merged(self, whole: Product, is_eager: bool) -> Product:
        """Undo Gauss's formula where all its factors are there, or if eager wherever it gives a factorial."""
        unmerged = [each for each in whole.symbols if gcd(*each.length.values()) == 1]
        for each, new in (
            (x, new) for g in (6, 5, 4, 3, 2) for x in unmerged for new in self._multiples(x, g)
        ):
            parts, way = self.reduced(new.start, new.length, new.q), 1 if whole.symbols[each] > 0 else -1
            is_there = all(whole.symbols.get(x, 0) * way > 0 for x in parts.symbols)
            is_better = is_there or (is_eager and new.is_factorial and not each.is_factorial)
            if is_better and each in parts.symbols:
                return self.merged(whole.replaced(parts, new, way), is_eager)
        return whole

    def _multiples(self, of: Rising, g: int) -> Iterator[Rising]:
        """Symbols of which this may be the first of g parts."""
        if of.q is None:
            if (x := self.reader.linear(of.start)).constant * g <= 1:
                yield Rising((x * g).value, of.length * g, None)
            return
        if of.q.number == 1 and not any(e % g for e in of.q.factors.values()):
            yield Rising(of.start, of.length * g, Value(1, {f: e // g for f, e in of.q.factors.items()}))
        if g == 2 and of.start.number > 0:
            yield Rising(of.start**2, of.length, of.q**2)

    def grouped(self, whole: Product) -> Iterator[Product]:
        """Ways to take binomials out."""
        yield whole
        for (above, e), (below, other) in permutations(whole.symbols.items(), 2):
            if (
                e * other < 0
                and below.is_factorial
                and not above.is_binomial
                and above.key[0] == below.key[0]
            ):
                for new, parts in self._binomials(above, below):
                    way = 1 if e > 0 else -1
                    if (
                        times := min(whole.symbols.get(x, 0) * way // k for x, k in parts.symbols.items())
                    ) > 0:
                        yield from islice(self.grouped(whole.replaced(parts, new, times * way)), 4)

    def _binomials(self, above: Rising, below: Rising) -> Iterator[tuple[Rising, Product]]:
        both, k, q = Product(ONE, {above: 1, below: -1}), below.length, below.q
        if above.is_factorial:
            if len(k) <= len(rest := above.length - k):
                other = Product(ONE, {Rising(below.start, rest, q): -1})
                yield Rising(above.length.value, k, q, True), both.times(other)
        elif above.length == k and q is None and (x := self.reader.linear(above.start)).slopes:
            for top, sign in ((x + k - 1, ONE), (-x, self.reader.power(MINUS, k))):
                if self._is_natural(top):
                    yield Rising(top.value, k, None, True), both.times(Product(sign))

    def _is_natural(self, top: Form) -> bool:
        """Whether a reader would put this in a binomial: a count, or a parameter that ranges freely."""
        if self.reader.is_integer(top):
            return self.reader.least(top) > -inf
        real = top - self.reader.whole(top) - top.constant
        return bool(real) and self.reader.least(real) == -inf and real[min(real)] > 0
