"""Search for short ways to write a value in Pochhammer symbols, factorials and binomials."""

import heapq
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import islice, zip_longest
from math import gcd, lcm

from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.regions import Form, Undecided
from symcradle.checker.terms import Term, sum_term
from symcradle.checker.values import ONE, Atom, Unproved, Value, as_term
from symcradle.closed_forms.pochhammer import Product, Rewriting, Rising
from symcradle.closed_forms.writing import Writer, length
from symcradle.prover.algebra import atoms_in
from symcradle.prover.writing import FlintBridge

_EXPANSIONS, _KEPT = 14, 3  # of the products that differ in the ends of their symbols
_WAYS = {"factorial": 1, "rf": 1, "reciprocal": -1}  # the kinds of atom that are symbols
_FAULTS = (Unproved, Undecided, ZeroDivisionError)


class Shortener(Writer):
    def __init__(self, algebra: FlintBridge, reader: Reader, case: Case):
        super().__init__(algebra, reader, case)
        self.rules, self.indices = (
            Rewriting(algebra, reader),
            [x for x in case.variables if x not in reader.reals],
        )
        self._term, self._near = cache(self._symbol), cache(lambda of: list(self._neighbours(of)))

    def formulas(self, value: Value) -> list[Term]:
        """The shortest first. The terms of a sum stand side by side, or within their common factor."""
        if (terms := self.algebra.terms(value)) is None:
            below = Value(1, {f: -e for f, e in value.factors.items() if e < 0 and not isinstance(f, str)})
            return [self.formulas(value * below)[0] * Term("/", self.formulas(below)[0])]
        parts = [self.algebra.value(x) * Value(1, dict(atoms)) for atoms, x in terms.items()]
        if len(parts) < 2:
            return self._products(parts[0]) if parts else [Term(0)]
        number = Fraction(
            gcd(*(x.number.numerator for x in parts)), lcm(*(x.number.denominator for x in parts))
        )
        least = {f: min(x.factors.get(f, 0) for x in parts) for each in parts for f in each.factors}
        common, found = Value(number, {f: e for f, e in least.items() if e}), self._sums(parts)
        if common.key != ONE.key:
            found += self._products(common, self._sums(each / common for each in parts)[0])[:2]
        return sorted(dict.fromkeys(found), key=length)

    def in_gammas(self, value: Value) -> Term:
        """With no symbol whose first argument holds an index, which suits Stirling's formula."""
        if (terms := self.algebra.terms(value)) is None:
            below = Value(1, {f: -e for f, e in value.factors.items() if e < 0 and not isinstance(f, str)})
            return self.in_gammas(value * below) * Term("/", self.in_gammas(below))
        parts = (self._reduced(self.algebra.value(x) * Value(1, dict(atoms))) for atoms, x in terms.items())
        shortest = (self._with_other_ends(self.rules.merged(each, True))[0] for each in parts)
        return sum_term(self.product(x.rest, self._symbols(x)) for x in shortest)

    def _reduced(self, term: Value) -> Product:
        found = Product(term)
        for atom, e in sorted((f, e) for f, e in term.factors.items() if type(f) is Atom and f.kind in _WAYS):
            found = found.times(Product(Value(1, {atom: -e})))
            found = found.times(self.rules.reduced(*atom.data), e * _WAYS[atom.kind])
        return found

    def _sums(self, parts: Iterable[Value]) -> list[Term]:
        options = [self._products(each)[:3] for each in parts]
        rows = (zip(row, options, strict=True) for row in zip_longest(*options))
        return [sum_term(x or own[0] for x, own in row) for row in rows]

    def _products(self, term: Value, *more: Term) -> list[Term]:
        atoms = {f: e for f, e in term.factors.items() if type(f) is Atom}
        roots = {f: e for f, e in atoms.items() if f.kind == "root" and f.data.factors}
        if len(roots) > 1 or any(atoms_in(each.data) for each in roots):
            return [Term("*", x, *more) if more else x for x in self._with_roots(term, Value(1, roots))]
        start = self._reduced(term)
        found: dict[object, Product] = {}
        for name in ["", *reversed(self.indices)] if start.symbols else [""]:
            with suppress(*_FAULTS):
                along, others = self.rules.along(start, name) if name else (Product(), start)
                for merged in (
                    self.rules.merged(others, is_eager).times(along) for is_eager in (False, True)
                ):
                    found |= {frozenset(x.symbols.items()): x for x in islice(self.rules.grouped(merged), 10)}
        plain = (each for each in found.values() if not self._is_mixed(each))
        ranked = sorted((x for first in plain for x in self._with_other_ends(first)), key=self._cost)
        extra = [(each, 1) for each in more]
        joined = (self._with_gammas(each) for each in ranked[:16])
        formulas = (self.product(x.rest, [*self._symbols(x), *gammas, *extra]) for x, gammas in joined)
        return sorted(dict.fromkeys(formulas), key=_price)

    def _with_gammas(self, whole: Product) -> tuple[Product, list[tuple[Term, int]]]:
        """Γ(x) takes in (x)_n, and then the factors at either end of it."""
        found = []
        for atom, e in [
            (f, e) for f, e in whole.rest.factors.items() if type(f) is Atom and f.kind == "gamma"
        ]:
            z, whole = atom.data, whole.times(Product(Value(1, {atom: -e})))
            for each, times in whole.symbols.items():
                gap = self.reader.linear(each.start) - z if not (each.q or each.is_binomial) else None
                if gap is not None and not gap.slopes and gap.constant % 1 == 0 and times == e:
                    whole = whole.times(
                        Product(self.rules.factors(z.value, gap.constant, None), {each: 1}), -e
                    )
                    z = z + gap + each.length
                    break
            for step in (1, -1, 1, -1) if z.slopes else ():
                gained = self.rules.factors(z.value, step, None) ** e
                if all(whole.rest.factors.get(f, 0) * k > 0 for f, k in gained.factors.items()):
                    z, whole = z + step, whole.times(Product(gained), -1)
            found.append((Term("gamma", self.form(z)), e))
        return whole, found

    def _is_mixed(self, whole: Product) -> bool:
        """Whether some parameters stand in binomials and others in Pochhammer symbols."""
        return (
            len(
                {
                    x.is_binomial
                    for x in whole.symbols
                    if as_term(x.start).names & self.reader.reals and not x.q
                }
            )
            > 1
        )

    def _with_roots(self, term: Value, roots: Value) -> list[Term]:
        """Roots are joined, or everything goes under one root. Then the sign is for the points to choose."""
        outside, inside, whole = (self._products(x)[:2] for x in (term / roots, roots * roots, term * term))
        signs = [Term(1), *(Term("-", Term(1)) ** Term(each) for each in self.indices)]
        pairs = [
            *zip(outside, inside, strict=False),
            *((s, y) for x in signs for s in (x, -x) for y in whole),
        ]
        return sorted((x * Term("sqrt", y) for x, y in pairs), key=length)

    def _with_other_ends(self, first: Product) -> list[Product]:
        """The best few products whose arguments differ from these by integers. Each step cancels a factor."""
        seen = {frozenset(each.symbols.items()): each for each in (first, self._with_whole_N(first))}
        waiting = sorted((self._cost(each), place, each) for place, each in enumerate(seen.values()))
        for _ in range(_EXPANSIONS):
            if not waiting:
                break
            *_, whole = heapq.heappop(waiting)
            rest = whole.rest.factors
            for each, e in whole.symbols.items() if any(type(f) is not Atom for f in rest) else ():
                for new, old in self._near(each):
                    gained = [
                        (f, k) for f, k in old.rest.factors.items() if not (each.q and isinstance(f, str))
                    ]
                    for times in (
                        {e, e // abs(e)} if any(rest.get(f, 0) * k * e > 0 for f, k in gained) else ()
                    ):
                        moved = whole.replaced(old, new, times)
                        if seen.setdefault(frozenset(moved.symbols.items()), moved) is moved:
                            heapq.heappush(waiting, (self._cost(moved), len(seen), moved))
        return sorted(seen.values(), key=self._cost)[:_KEPT]

    def _with_whole_N(self, whole: Product) -> Product:
        """Arguments such as 4j moved on to 2N, which single steps may not reach."""
        for each, e in whole.symbols.items() if len(self.spellings) > 1 else ():
            forms = (self.reader.form(each.start) or Form(), each.length)
            steps = [
                x.slopes.get("j", 0) * Fraction(self.case.letters["N"].constant, 2) - x.constant
                for x in forms
            ]
            is_whole = [
                x.slopes.get("j", 1) % 2 == 0 == step % 1 for x, step in zip(forms, steps, strict=True)
            ]
            with suppress(*_FAULTS):
                new, old = self.rules.moved(
                    each, *(int(x) if y else 0 for x, y in zip(steps, is_whole, strict=True))
                )
                whole = whole.replaced(old, new, e)
        return whole

    def _neighbours(self, of: Rising) -> Iterator[tuple[Rising, Product]]:
        steps = [(0, 1)] if of.is_factorial else [(0, 1), (1, 0), (1, 1 if of.is_binomial else -1)]
        for first, second in (*steps, *((-x, -y) for x, y in steps)):
            with suppress(*_FAULTS):
                yield self.rules.moved(of, first, second)

    def _cost(self, whole: Product) -> int:
        """An estimate of the printed length."""
        factors = ((self.factor(f)[1], e) for f, e in whole.rest.factors.items() if type(f) is not Atom)
        parts = (*factors, *self._symbols(whole))
        return sum(length(x) + 1 + 2 * (abs(e) > 1) + 2 * (x.head == "+") for x, e in parts)

    def _symbols(self, whole: Product) -> list[tuple[Term, int]]:
        return [(self._term(each), e) for each, e in whole.symbols.items()]

    def _symbol(self, of: Rising) -> Term:
        x, k, q = self.argument(of.start), self.form(of.length), of.q and self.product(of.q)
        if of.is_binomial:
            return Term("qbinomial", x, k, q) if q else Term("binomial", x, k)
        return Term("qrf", x, q, k) if q else Term("factorial", k) if of.is_factorial else Term("rf", x, k)


def _price(formula: Term) -> int:
    """Its length, and something more for each factor and for Pochhammer symbols of unlike lengths."""
    factors = (formula.parts[0] if formula.head == "-" else formula).split("*")
    powers = [each.parts[0] if each.head in ("/", "-") else each for each in factors]
    symbols = [each.parts[0] if each.head == "**" else each for each in powers]
    lengths = {each.parts[-1] for each in symbols if each.head in ("rf", "qrf")}
    return length(formula) + len(factors) + 3 * max(len(lengths) - 1, 0)
