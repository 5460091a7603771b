"""Write the values of one case in the letters of the claim, as a reader expects to see them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import gcd, inf, prod

from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.powers import has_atoms, is_linear
from symcradle.checker.regions import Form, variable
from symcradle.checker.terms import Term, number_term, product_term, sum_term
from symcradle.checker.values import (
    MINUS,
    ONE,
    Atom,
    Factor,
    NoRule,
    Poly,
    Value,
    as_poly,
    as_value,
    combine,
    expanded,
    product,
    symbols_of,
    total,
)
from symcradle.closed_forms.subject import meanings
from symcradle.prover.writing import FlintBridge

_SHORTER = (("**", "^"), (" ", ""), ("factorial", "!"), ("binomial", "bin"), ("rf", "poc"))


def printed_length(text: str) -> int:
    for long, short in _SHORTER:
        text = text.replace(long, short)
    return len(text)


@lru_cache(maxsize=10_000)
def length(term: Term) -> int:
    return printed_length(repr(term))


class Writer:
    """N stands in place of j wherever that is no longer."""

    def __init__(self, algebra: FlintBridge, reader: Reader, case: Case):
        self.algebra, self.reader, self.case = algebra, reader, case
        self.spellings = [own := meanings(case)]
        if "N" not in case.variables and list((size := case.letters.get("N", Form())).slopes) == ["j"]:
            self.spellings.insert(0, own | {"j": (variable("N") - size.constant) / size.slopes["j"]})
        self._factors: dict[Factor, tuple[Value, Term]] = {}

    def _spelled(self, poly: Poly) -> list[Poly]:
        def spelled(forms: dict[str, Form]) -> Poly:
            if not any(name in forms for monomial in poly for name in monomial):
                return poly
            values = {name: form.value for name, form in forms.items()}
            terms = (
                product([Value(x), *(values.get(s) or Value(1, {s: 1}) for s in m)]) for m, x in poly.items()
            )
            return expanded(total(terms))

        return list(map(spelled, self.spellings))

    def form(self, poly: Poly) -> Term:
        """An argument or an exponent."""
        first, *others = self._spelled(poly)
        is_whole = all(x.denominator == 1 for m, x in first.items() if "N" in m)
        return self._sum(first if is_whole or not others else others[0])

    def _sum(self, poly: Poly) -> Term:
        """With a positive term first."""
        terms = sorted(poly.items(), key=lambda each: (each[1] < 0, -len(each[0]), each[0]))
        if any(type(name) is Atom for monomial in poly for name in monomial):
            return sum_term(self.product(as_value({m: x}), is_spelled=True) for m, x in terms)
        return sum_term(_fraction(x, [Term(s) ** m.count(s) for s in dict.fromkeys(m)], []) for m, x in terms)

    def factor(self, factor: Factor) -> tuple[Value, Term]:
        """A factor as a unit, such as -2 or a q, times a formula."""
        if factor not in self._factors:
            self._factors[factor] = (
                (ONE, self._atom(factor)) if type(factor) is Atom else self._polynomial(factor)
            )
        return self._factors[factor]

    def _polynomial(self, factor: Factor) -> tuple[Value, Term]:
        poly, options = as_poly(factor), []
        if len(poly) == 2 and has_atoms(factor) and all(map(self.algebra.is_rational, symbols_of(factor))):
            first, second = (
                as_value({m: poly[m]})
                for m in sorted(poly, key=lambda m: (sum(type(x) is Atom for x in m), len(m), m))
            )
            return first, Term("+", Term(1), self.product(second / first))
        for each in self._spelled(poly):
            content = abs(as_value(each).number) * self._way(factor, each)
            options.append((Value(content), self._sum(combine((1 / Fraction(content), each)))))
        return min(options, key=lambda each: length(each[1]))

    def _way(self, factor: Factor, poly: Poly) -> int:
        """1 - c if that is positive, 1 - q for a base, and else with the first letter positive, as N - i."""
        if is_linear(factor) and not self.reader.whole(form := Form(as_poly(factor))):
            for way in (1, -1):
                if self.reader.least(form * way) >= 0:
                    return way
        order = {name: place for place, name in enumerate(self.case.letters)}
        first = min(poly, key=lambda m: (min((order.get(x, -1) for x in m), default=inf), -len(m), m))
        if not self.algebra.bases.isdisjoint(symbols_of(factor)):
            first = min(poly, key=lambda m: (len(m), m))
        return 1 if poly[first] > 0 else -1

    def _atom(self, atom: Atom) -> Term:
        match atom.kind, atom.data:
            case "root", square:
                return Term("sqrt", self.product(square))
            case "gamma", x:
                return Term("gamma", self.form(x))
            case "sum", (str(name), values):
                return Term(name, *map(self.argument, values))
            case "sum", (term, k, last):
                return Term("Sum", self.product(term), Term("()", k.term, Term(0), self.form(last)))
            case "infinity", _:
                return Term("oo")
        raise NoRule("it has a factor for which no short form is known")

    def argument(self, value: Value) -> Term:
        poly = self.reader.polynomial(value)
        return self.product(value) if poly is None or not value else self.form(poly)

    def product(
        self, value: Value, symbols: Iterable[tuple[Term, int]] = (), is_spelled: bool = False
    ) -> Term:
        """A rational function times powers, with one power of each base, times the symbols."""
        if not value:
            return Term(0)
        rest, parts, exponents = Value(value.number), dict[Factor, int](), dict[Factor | int, Poly]()
        waiting = list(value.factors.items())
        for factor, e in waiting:
            if type(factor) is Atom and factor.kind == "power":
                base, names = factor.data
                index = self.reader.polynomial(product(map(self.reader.formula, names))) or {}
                key = next(iter(base.factors), base.number)
                exponents[key] = combine((1, exponents.get(key, {})), (e, index))
            else:
                parts[factor] = parts.get(factor, 0) + e
                if not (is_spelled and type(factor) is str):
                    unit = self.factor(factor)[0] ** e
                    rest *= Value(unit.number)
                    waiting += unit.factors.items()
        number, powers = self._powers(rest.number, parts, exponents)
        written = [
            (Term(f) if is_spelled and type(f) is str else self.factor(f)[1], e)
            for f, e in parts.items()
            if e
        ]
        if number < 0:
            for place, (term, e) in enumerate(written):
                if e % 2 and term.head == "+" and _is_negative(term.parts[-1]) and self._is_in_reals(term):
                    number, written[place] = -number, (_opposite(term), e)
                    break
        factors = [*powers, *written, *symbols]
        return _fraction(number, [x**e for x, e in factors if e > 0], [x**-e for x, e in factors if e < 0])

    def _is_in_reals(self, term: Term) -> bool:
        return term.names <= self.reader.reals and term.parts[0].head != 1

    def _powers(
        self, number: Fraction, parts: dict[Factor, int], exponents: dict[Factor | int, Poly]
    ) -> tuple[Fraction, list[tuple[Term, int]]]:
        """Each power takes in what it can of the number and the other factors."""
        sign, found = exponents.pop(-1, {}), dict[tuple[Term, int], list[Term]]()
        for key, exponent in exponents.items():
            if isinstance(key, int):
                options = []
                for shift in (0, 1, -1, 2, -2):
                    left, power = (
                        number / Fraction(key) ** shift,
                        self._power(key, combine((1, exponent), (shift, {(): 1}))),
                    )
                    cost = (
                        length(power[0])
                        + length(power[1])
                        + length(number_term(abs(left)))
                        + (abs(left) != 1) * 3
                    )
                    options.append((cost, left, power))
                _, number, (base, index, way) = min(options, key=lambda each: each[0])
            else:
                unit, base = self.factor(key)
                if unit.key not in (ONE.key, MINUS.key):
                    unit, base = ONE, self._sum(self._spelled(as_poly(key))[-1])
                turned = _odd(combine((1, sign), (1, exponent)))
                if base.head == "+" and len(turned if unit.number < 0 else _odd(sign)) > len(
                    _odd(sign) if unit.number < 0 else turned
                ):
                    unit, base, number = -unit, _opposite(base), number * (-1) ** (parts.get(key, 0) % 2)
                sign = turned if unit.number < 0 else sign
                _, index, way = self._power(1, combine((1, exponent), (parts.pop(key, 0), {(): 1})))
            found.setdefault((index, way), []).append(base)
        powers = []
        for (index, way), bases in found.items():
            numbers = [each.head for each in bases if isinstance(each.head, int)]
            bases = [each for each in bases if each.names] + ([Term(prod(numbers))] if numbers else [])
            powers += [(base**index, way) for base in bases]
        if odd := _odd(sign):
            powers.append((Term("-", Term(1)) ** self._exponent(odd, self._spelled(odd)[-1]), 1))
        return number, powers

    def _power(self, base: int, exponent: Poly) -> tuple[Term, Term, int]:
        """4^n for 2^(2n), and 1/2^n for 2^(-n)."""
        way = -1 if all(x < 0 for m, x in exponent.items() if m) and exponent.get((), 0) <= 0 else 1
        spelled = self._spelled(exponent := combine((way, exponent)))
        spelled = [each for each in spelled if all(x.denominator == 1 for x in each.values())] or spelled[-1:]
        poly = spelled[0]
        times = gcd(*poly.values()) if base > 1 and all(x.denominator == 1 for x in poly.values()) else 1
        return Term(base**times), self._exponent(exponent, combine((Fraction(1, times), poly))), way

    def _exponent(self, exponent: Poly, spelled: Poly) -> Term:
        if max(map(len, exponent), default=0) < 2:
            return self._sum(spelled)
        return self.product(self.algebra.value(self.algebra.rational(as_value(exponent))))


def _odd(exponent: Poly) -> Poly:
    """An exponent of -1, modulo 2."""
    is_whole = all(x.denominator == 1 for x in exponent.values())
    return {m: 1 for m, x in exponent.items() if x % 2} if is_whole else exponent


def _is_negative(term: Term) -> bool:
    return term.split("*")[0].head == "-"


def _opposite(term: Term) -> Term:
    return sum_term(sorted((-each for each in term.parts), key=_is_negative))


def _fraction(number: Fraction | int, above: Sequence[Term], below: Sequence[Term]) -> Term:
    below = [Term(number.denominator), *below] if number.denominator > 1 else below
    whole = product_term([Term(abs(number.numerator)), *above, *(Term("/", each) for each in below)])
    return whole if number >= 0 else Term("-", whole) if whole.split("*")[0].head == "+" else -whole
