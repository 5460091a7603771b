"""Find, with FLINT, what the checker asks for: factorisations, and a step for each sum or recurrence."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import product as pairs
from typing import Any

from flint import fmpq, fmpq_mpoly

from symcradle.checker.formulas import Reader
from symcradle.checker.regions import Form, Undecided, variable
from symcradle.checker.sums import BOUND, FEW, Term
from symcradle.checker.terms import has_atoms, is_linear, shifted
from symcradle.checker.values import (
    ONE,
    Atom,
    Factor,
    NoRule,
    Poly,
    Unproved,
    Value,
    as_poly,
    as_value,
    atom,
    expanded,
    product,
    spend,
    written,
)
from symcradle.language.glossary import Recurrence
from symcradle.numbers.ratfunc import RatFunc
from symcradle.reasoning.checking.certifying.search import Finder, pin
from symcradle.summation.gosper import combination, telescope
from symcradle.summation.terms import Space, fraction

Atoms = frozenset[tuple[Atom, int]]
_TRIMS = sorted(pairs(range(4), range(1, 5)), key=sum)  # how many terms to leave out at each end


class Steps(Finder):
    def __init__(self, variables: Sequence[str], recurrences: Mapping[str, Recurrence]):
        super().__init__()
        self.names, self.recurrences = (*variables, "pi", *BOUND), recurrences
        self.space = Space(len(self.names), 0)
        self.is_stuck = False  # a sum was left that the rules cannot reduce
        self._polys: dict[Factor, fmpq_mpoly] = {}
        self._irreducible: set[Factor] = set()

    def require_equal(self, left: Iterable[Value], right: Iterable[Value], fault: str) -> None:
        """That is left to the replay."""

    def factors(self, factor: Factor) -> Value | None:
        if factor not in self.factorisations and factor not in self._irreducible:
            found = self.value(RatFunc(self._poly(factor)))
            if found.factors == {factor: 1}:
                self._irreducible.add(factor)
            else:
                self.factorisations[factor] = found
        return self.factorisations.get(factor)

    def _poly(self, factor: Factor) -> fmpq_mpoly:
        if factor not in self._polys:
            self._polys[factor] = self._flint(as_poly(factor))
        return self._polys[factor]

    def _flint(self, poly: Poly) -> fmpq_mpoly:
        spend(len(poly) * len(self.names))
        terms = {tuple(map(m.count, self.names)): fmpq(x.numerator, x.denominator) for m, x in poly.items()}
        return self.space.context.from_dict(terms)

    def rational(self, value: Value) -> RatFunc:
        top, bottom = self.space.poly(value.number), self.space.poly(1)
        for factor, exponent in value.factors.items():
            top, bottom = (
                top * self._poly(factor) ** max(exponent, 0),
                bottom * self._poly(factor) ** max(-exponent, 0),
            )
        return RatFunc(top) / RatFunc(bottom)

    def value(self, of: RatFunc) -> Value:
        """A rational function, in irreducible factors."""
        parts = []
        for poly, way in ((of.num, 1), (of.den, -1)):
            content, factors = poly.factor()
            parts.append(Value(fraction(content)) ** way)
            for factor, times in factors:
                monomials = (
                    sorted(x for x, e in zip(self.names, m, strict=True) for _ in range(e))
                    for m in factor.monoms()
                )
                terms = zip(map(tuple, monomials), map(fraction, factor.coeffs()), strict=True)
                parts.append(as_value(dict(terms)) ** (int(times) * way))
        return product(parts)

    def terms(self, value: Value) -> dict[Atoms, RatFunc] | None:
        """The coefficient of each product of atoms, unless a sum of unlike terms is a divisor."""
        mixed = Value(1, {f: e for f, e in value.factors.items() if has_atoms(f) and not isinstance(f, Atom)})
        if min(mixed.factors.values(), default=0) < 0:
            return None
        groups: dict[tuple[str, ...], Poly] = {}
        for monomial, x in expanded(mixed).items():
            atoms, rest = (tuple(s for s in monomial if isinstance(s, Atom) == way) for way in (True, False))
            groups.setdefault(atoms, {})[rest] = x
        found: dict[Atoms, RatFunc] = {}
        for atoms, poly in groups.items() if value else ():
            term = value / mixed * as_value({atoms: 1})
            key = frozenset((f, e) for f, e in term.factors.items() if isinstance(f, Atom))
            plain = Value(term.number, {f: e for f, e in term.factors.items() if not isinstance(f, Atom)})
            if any(map(has_atoms, plain.factors)):
                return None
            found[key] = self.rational(plain) * RatFunc(self._flint(poly)) + found.get(key, 0)
        return found

    def dependency(self, target: Value, others: Sequence[Value]) -> list[str] | None:
        """Rational multipliers with which the others add up to the target."""
        values = [target, *others]
        factors = {f for value in values for f in value.factors if has_atoms(f) and not isinstance(f, Atom)}
        common = Value(1, {f: min(value.factors.get(f, 0) for value in values if value) for f in factors})
        rows = [self.terms(value / common) or {} for value in values]
        keys, zero = list(dict.fromkeys(key for row in rows for key in row)), self.rational(Value(0))
        first, *columns = ([row.get(key, zero) for key in keys] for row in rows)
        found = combination(columns, first) if keys else None
        return [written(self.value(each)) for each in found] if found else None

    def answer(self, reader: Reader, kind: str, term: Any, last: Any) -> Any:
        return (
            self._for_letter(reader, term, last)
            if kind == "letter"
            else super().answer(reader, kind, term, last)
        )

    def _for_letter(self, reader: Reader, name: str, values: Sequence[Value]) -> Any:
        """Along each form, the earliest values that exist on the whole case stay as they are."""
        recurrence = self.recurrences[name]
        index = reader.integer(values[recurrence.place])
        base = max(recurrence.first, recurrence.start - recurrence.order)
        if index.slopes and not reader.holds(index - base):
            pin(reader, index, 40)
        if index.slopes and 0 <= reader.least(index) - base < recurrence.order:
            along, start = reader.library[name][0][recurrence.place], base + recurrence.order
            return {"rule": "exists", "along": along, "from": recurrence.first, "start": start}
        return {"rule": "unfold"}

    def reduction(self, reader: Reader, kind: str, term: Term, last: Form) -> Any:
        value = self.probe(reader, term, last)
        if not value or kind not in ("Sum", "Product"):
            return {"rule": "leave"}
        if kind == "Product":
            step = {"rule": "quotient", "G": self._running_product(reader, value, last)}
            self.probe(
                reader,
                lambda inner, k: inner.formula(step["G"]) * reader.term_of(step["G"])(inner, k + 1),
                last,
            )
            return step
        terms = self.terms(value)
        if terms is None or not all(self._ratio(reader, atoms) for atoms in terms):
            self.is_stuck = True
            return {"rule": "leave"}
        if len(terms) > 1:
            texts = sorted(self._text(*each) for each in terms.items())
            return _telescoping("0", Form(), last, [("1", text, last) for text in texts])
        if any(end == last and not value - other for other, end, _ in reader.open):
            return {"rule": "leave"}
        if step := self._relation(reader, value, last):
            return step
        if reader.open:
            backwards = self.probe(reader, lambda inner, k: term(inner, last - k), last)
            if (step := self._relation(reader, backwards, last)) and step["plus"]:
                return {"rule": "reverse"}
        return {"rule": "leave"}

    def _text(self, atoms: Iterable[tuple[Atom, int]], coefficient: RatFunc) -> str:
        return written(self.value(coefficient) * Value(1, dict(atoms)))

    def _ratio(self, reader: Reader, atoms: Atoms) -> Value | None:
        """The quotient of neighbouring values of a product of atoms, if that is rational."""
        k, parts = BOUND[reader.depth], []
        for symbol, exponent in atoms:
            match symbol.kind, symbol.data:
                case "factorial", length:
                    parts.append(shifted((length + 1).value, length.slopes.get(k, 0)) ** exponent)
                case "rf", (x, length):
                    parts.append(shifted((x + length).value, length.slopes.get(k, 0)) ** exponent)
                case "power", (base, monomial) if (
                    monomial == (k,) and not _moves(base, k) and not any(map(has_atoms, base.factors))
                ):
                    parts.append(base**exponent)
                case kind, _ if kind in ("sum", "wave") or _moves(Value(1, {symbol: 1}), k):
                    return None
        return product(parts)

    def _relation(self, reader: Reader, value: Value, last: Form) -> Any:
        """Gosper's algorithm, with multiples of the sums that were left before."""
        k, (atoms, coefficient) = BOUND[reader.depth], next(iter((self.terms(value) or {}).items()))
        like = []
        for old, end, _ in reader.open:
            terms = self.terms(old) or {}
            if len(terms) == 1 and not (end - last).slopes and abs((end - last).constant) < FEW:
                ((own, times),) = terms.items()
                quotient = _reduced(Value(1, dict(own)) / Value(1, dict(atoms)), k)
                fixed = Value(1, {f: e for f, e in quotient.factors.items() if isinstance(f, Atom)})
                if (
                    not _moves(fixed, k)
                    and self._ratio(reader, own)
                    and not any(map(has_atoms, (quotient / fixed).factors))
                ):
                    like.append((times * self.rational(quotient / fixed), fixed, self._text(own, times), end))
        ratio = self.rational(self._ratio(reader, atoms) or ONE)
        found = telescope(self.space, self.names.index(k), ratio, coefficient, [each[0] for each in like])
        if found is None:
            return None
        used = [
            (self.value(c) / fixed, text, end)
            for c, (_, fixed, text, end) in zip(found[0], like, strict=True)
            if c
        ]
        high, R = (
            min((last, *(end for _, _, end in used)), key=lambda each: each.constant),
            self.value(found[1]),
        )
        plus = [(written(times), text, end) for times, text, end in used]
        with suppress(Unproved):
            for multiplier, _, _ in used:
                reader.nonzero(multiplier**-1)
            if not R:
                return (
                    _telescoping("0", Form(), high, plus)
                    if reader.holds(high + 1)
                    else pin(reader, last, FEW)
                )
            for low, cut in _TRIMS:
                if not reader.holds(high - cut - low + 1):
                    pin(reader, last, FEW)
                elif _is_finite(reader.over(Form() + low, high - cut + 1)[0], R):
                    return _telescoping(written(R * Value(1, dict(atoms))), Form() + low, high - cut, plus)
        return None

    def _running_product(self, reader: Reader, value: Value, last: Form) -> str:
        """The product of the terms before the k-th."""
        name, value = BOUND[reader.depth], reader.factored(value)
        k, parts = variable(name), [f"({value.number})**{name}"]
        for factor, exponent in value.factors.items():
            if not _moves(one := Value(1, {factor: 1}), name):
                parts.append(f"({written(one)})**({exponent}*{name})")
            elif isinstance(factor, Atom) and factor.kind == "root":
                parts.append(f"sqrt({self._running_product(reader, factor.data, last)})")
            elif is_linear(factor):
                slope = (form := Form(as_poly(factor))).slopes[name]
                parts.append(f"(({slope})**{name}*rf({form / slope - k}, {name}))**{exponent}")
            else:
                raise NoRule("the factors of a product are not linear in its index")
        return "*".join(parts)


def _telescoping(G: str, low: Form, high: Form, plus: Iterable[tuple[str, str, Form]]) -> Any:
    others = [{"times": times, "term": term, "last": str(last)} for times, term, last in plus]
    return {"rule": "telescope", "G": G, "from": str(low), "to": str(high), "plus": others}


def _moves(value: Value, k: str) -> bool:
    """Whether it depends on the variable of a sum, whose name begins those of the sums within."""
    return any(not rest[:1].isdigit() for rest in written(value).split(k)[1:])


def _reduced(value: Value, k: str) -> Value:
    """With each factorial in k written through the one without a constant, so that like ones cancel."""
    parts = [Value(value.number)]
    for factor, exponent in value.factors.items():
        part = Value(1, {factor: 1})
        if isinstance(factor, Atom) and factor.kind == "factorial" and k in factor.data.slopes:
            whole = factor.data - factor.data.constant
            part = atom("factorial", f"factorial({whole})", whole) * shifted(
                (whole + 1).value, factor.data.constant
            )
        parts.append(part**exponent)
    return product(parts)


def _is_finite(inner: Reader, value: Value) -> bool:
    try:
        inner.nonzero(value**-1)
    except Undecided as question:
        if BOUND[inner.depth - 1] not in question.form.slopes:
            raise
        return False
    except Unproved:
        return False
    return True
