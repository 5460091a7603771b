"""Write the values of one case in the letters of the claim, as a reader expects to see them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import gcd, inf

from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.regions import Form, variable
from symcradle.checker.signs import has_atoms, is_linear
from symcradle.checker.terms import Term, product_term, sum_term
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
        """A polynomial in the letters, with a positive term first."""
        terms = sorted(poly.items(), key=lambda each: (each[1] < 0, -len(each[0]), each[0]))
        return sum_term(_fraction(x, [(Term(s), m.count(s)) for s in dict.fromkeys(m)]) for m, x in terms)

    def factor(self, factor: Factor) -> tuple[Value, Term]:
        """A factor as a unit, such as -2 or a q, times a formula."""
        if factor not in self._factors:
            self._factors[factor] = (
                (ONE, self._atom(factor)) if type(factor) is Atom else self._polynomial(factor)
            )
        return self._factors[factor]

    def _polynomial(self, factor: Factor) -> tuple[Value, Term]:
        poly, options = as_poly(factor), []
        if has_atoms(factor):  # such as 1 - a q^n
            terms = [
                as_value({m: poly[m]}) for m in sorted(poly, key=lambda m: (Atom in map(type, m), len(m), m))
            ]
            unit = (
                terms[0]
                if len(terms) == 2 and self.algebra.is_rational(factor)
                else Value(self._way(factor, poly))
            )
            return unit, sum_term(self.product(each / unit) for each in terms)
        for each in self._spelled(poly):
            content = abs(as_value(each).number) * self._way(factor, each)
            options.append((Value(content), self._sum(combine((1 / Fraction(content), each)))))
        return min(options, key=lambda each: length(each[1]))

    def _way(self, factor: Factor, poly: Poly) -> int:
        """1 - c if that is positive, 1 - q for a base, with few minus signs, and else as N - i."""
        if is_linear(factor) and not self.reader.whole(form := Form(as_poly(factor))):
            for way in (1, -1):
                if self.reader.least(form * way) >= 0:
                    return way
        if not is_linear(factor) and abs(lead := sum(1 if x > 0 else -1 for x in poly.values())) > 1:
            return 1 if lead > 0 else -1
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
            case "log" | "abs" as name, x:
                return Term(name, self.product(x))
            case "exp" | "fine exp", x:
                return Term("exp", self.product(x))
            case "radical", x:
                return self.product(x) ** (Term(1) * Term(atom.degree) ** -1)
            case "infinity", _:
                return Term("oo")
        raise NoRule("it has a factor for which no short form is known")

    def argument(self, value: Value) -> Term:
        poly = self.reader.polynomial(value)
        return self.product(value) if poly is None or not value else self.form(poly)

    def product(self, value: Value, symbols: Iterable[tuple[Term, int]] = ()) -> Term:
        """A rational function times powers, with one power of each base, times the symbols."""
        number, parts, exponents = Fraction(value.number), dict[Factor, int](), dict[Factor | int, Poly]()
        waiting = list(value.factors.items())
        for factor, e in waiting:
            if type(factor) is Atom and factor.kind == "power":
                base, names = factor.data
                index = self.reader.polynomial(product(map(self.reader.formula, names))) or {}
                key = next(iter(base.factors), base.number)
                exponents[key] = combine((1, exponents.get(key, {})), (e, index))
            else:
                unit, parts[factor] = self.factor(factor)[0] ** e, parts.get(factor, 0) + e
                number *= unit.number
                waiting += unit.factors.items()
        number, factors = self._powers(number, parts, exponents)
        for term, e in ((self.factor(f)[1], e) for f, e in parts.items() if e):
            is_difference = term.head == "+" and term.parts[0].head != 1 and _is_negative(term.parts[-1])
            if number < 0 and e % 2 and is_difference and term.names <= self.reader.reals:
                number, term = -number, _opposite(term)
            factors.append((term, e))
        return _fraction(number, [*factors, *symbols])

    def _powers(
        self, number: Fraction, parts: dict[Factor, int], exponents: dict[Factor | int, Poly]
    ) -> tuple[Fraction, list[tuple[Term, int]]]:
        """Each power takes in what it can of the number, of the sign, and of the other ``parts``."""
        sign, powers, numbers = _odd(exponents.pop(-1, {})), [], dict[tuple[Term, int], int]()
        for key, exponent in exponents.items():
            if isinstance(key, int):
                options = (
                    (number / Fraction(key) ** s, self._power(key, exponent, s)) for s in (0, 1, -1, 2, -2)
                )
                number, (whole, index, way) = min(
                    options, key=lambda x: _cost(x[0]) + len(str(x[1][0])) + length(x[1][1])
                )
                numbers[index, way] = numbers.get((index, way), 1) * whole
                continue
            (unit, base), shift = self.factor(key), 0
            if unit.key in (ONE.key, MINUS.key):
                shift, signs = parts.pop(key, 0), [sign, _odd(combine((1, sign), (1, exponent)))]
                sign, other = signs[:: unit.number]
                if base.head == "+" and len(other) < len(sign):
                    sign, base, number = other, _opposite(base), number * (-1) ** (shift % 2)
            else:
                base = self.product(Value(1, {key: 1}))
            _, index, way = self._power(1, exponent, shift)
            powers.append((base**index, way))
        powers += [(Term(whole) ** index, way) for (index, way), whole in numbers.items()]
        return number, [*powers, (Term("-", Term(1)) ** self._exponent(sign), 1)] if sign else powers

    def _power(self, base: int, exponent: Poly, shift: int) -> tuple[int, Term, int]:
        """4^n for 2^(2n), and 1/2^n for 2^(-n)."""
        exponent = combine((1, exponent), (shift, {(): 1}))
        way = -1 if all(x < 0 for x in exponent.values()) else 1
        options = self._spelled(exponent := combine((way, exponent)))
        poly = next((each for each in options if all(x.denominator == 1 for x in each.values())), {})
        if base > 1 and poly and (times := gcd(*poly.values())) > 1:
            return base**times, self._sum(combine((Fraction(1, times), poly))), way
        return base, self._exponent(exponent), way

    def _exponent(self, exponent: Poly) -> Term:
        if max(map(len, exponent), default=0) < 2:
            return self.form(exponent)
        return self.product(self.algebra.value(self.algebra.rational(as_value(exponent))))


def _cost(number: Fraction) -> int:
    return sum(len(str(abs(each))) + 2 for each in number.as_integer_ratio() if abs(each) != 1)


def _odd(exponent: Poly) -> Poly:
    """An exponent of -1, modulo 2."""
    is_whole = all(x.denominator == 1 for x in exponent.values())
    return {m: 1 for m, x in exponent.items() if x % 2} if is_whole else exponent


def _is_negative(term: Term) -> bool:
    return term.split("*")[0].head == "-"


def _opposite(term: Term) -> Term:
    return sum_term(sorted((-each for each in term.parts), key=_is_negative))


def _fraction(number: Fraction | int, factors: Sequence[tuple[Term, int]]) -> Term:
    below = [(Term(number.denominator), -1)] if number.denominator > 1 else []
    ordered = sorted([*below, *factors], key=lambda each: each[1] < 0)
    whole = product_term([Term(abs(number.numerator)), *(x**e for x, e in ordered)])
    return whole if number >= 0 else Term("-", whole) if whole.split("*")[0].head == "+" else -whole
