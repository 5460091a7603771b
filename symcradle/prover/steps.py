"""Find, with FLINT, what the checker asks for: factorisations, and a step for each sum or recurrence."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product as pairs
from typing import Any, cast

from symcradle.checker.formulas import Reader
from symcradle.checker.regions import Form, Json, Undecided, variable
from symcradle.checker.signs import NoValue, has_atoms, is_linear
from symcradle.checker.sums import BOUND, FEW, Summand
from symcradle.checker.terms import Term, number_term, product_term
from symcradle.checker.values import (
    ONE,
    Atom,
    Factor,
    NoRule,
    Unproved,
    Value,
    as_poly,
    as_term,
    as_value,
    grouped,
    has_roots,
    product,
    spend,
    symbols_of,
)
from symcradle.language.glossary import Recurrence
from symcradle.numbers.ratfunc import RatFunc
from symcradle.prover.algebra import Atoms, Terms, atoms_in, moves
from symcradle.prover.search import HintSearch, pin
from symcradle.prover.spans import Relation, Span, earliest, neighbours, telescoping
from symcradle.prover.writing import FlintBridge
from symcradle.summation.zeilberger import telescope

_TRIMS = sorted(pairs(range(4), range(1, 5)), key=sum)  # how many terms to leave out at each end
_LONG = 12  # a recurrence is unfolded so far by recursion, and further by a loop
_LONGEST = 2000  # so many terms are written out if they are numbers, or if nothing else helps
_LEAVE, _WRITE_OUT = {"rule": "leave"}, {"rule": "write out"}


class Steps(HintSearch):
    algebra: FlintBridge

    def __init__(self, recurrences: Mapping[str, Recurrence]):
        super().__init__()
        self.recurrences = recurrences
        self.is_stuck = False  # a sum was left whose terms are not hypergeometric
        self._irreducible: set[Factor] = set()
        self._solved: dict[str, tuple[list[RatFunc], RatFunc] | None] = {}
        self._relations: dict[object, Relation | None] = {}

    def require_equal(self, left: Iterable[Value], right: Iterable[Value], fault: str) -> None:
        """That is left to the replay."""

    def factors(self, factor: Factor) -> Value | None:
        if has_atoms(factor):  # it is a divisor
            self.algebra.notice(Value(1, {factor: -1}))
            if not self.algebra.is_rational(factor) or has_roots(factor):
                return None
        if factor not in self.factorisations and factor not in self._irreducible:
            found = self.algebra.value(RatFunc(self.algebra.poly(factor)))
            if found.factors == {factor: 1} or any(map(has_roots, found.factors)):
                self._irreducible.add(factor)
            else:
                self.factorisations[factor] = found
        return self.factorisations.get(factor)

    def answer(self, reader: Reader, kind: str, term: Any, last: Any) -> Json:
        if kind == "letter":
            return self._for_letter(reader, term, last)
        is_short = not last.slopes and last.constant <= _LONGEST and kind != "exists"
        if is_short and not reader.variables:
            return _WRITE_OUT
        try:
            step = super().answer(reader, kind, term, last)
        except NoValue:  # the replay must meet it too, as a factor 0 may spare it
            step = _LEAVE
        except NoRule:
            if not is_short:
                raise
            step = _LEAVE
        return _WRITE_OUT if is_short and step is _LEAVE else step

    def _for_letter(self, reader: Reader, name: str, values: Sequence[Value]) -> Json:
        """Along each form, the earliest values that exist on the whole case stay as they are."""
        recurrence = self.recurrences[name]
        index = reader.integer(values[recurrence.place])
        base = recurrence.base
        if index.slopes and not reader.holds(index - base):
            pin(reader, index, 40)
        if index.slopes and 0 <= reader.least(index) - base < recurrence.order:
            along, start = reader.library[name][0][recurrence.place], base + recurrence.order
            return {"rule": "exists", "along": along, "from": recurrence.first, "start": start}
        along, count = reader.library[name][0][recurrence.place], reader.least(index) - base
        before = [x - ONE if place == recurrence.place else x for place, x in enumerate(values)]
        if count > _LONG and (name, *(x.key for x in before)) not in reader.memo:
            return {"rule": "unfold", "along": along, "after": count}
        return {"rule": "unfold"}

    def reduction(self, reader: Reader, kind: str, term: Summand, last: Form) -> Json:
        algebra, k, value = self.algebra, BOUND[reader.depth], self.probe(reader, term, last)
        if not value or kind not in ("Sum", "Product"):
            return _LEAVE
        if kind == "Product":
            try:
                G = self._running_product(reader, value, last)
            except NoRule:
                return _LEAVE
            self.probe(reader, lambda inner, k: inner.formula(G) * reader.summand(G)(inner, k + 1), last)
            return {"rule": "quotient", "G": G}
        terms = algebra.terms(value)
        is_plain = terms is not None and all(algebra.ratio(atoms, k) for atoms in terms)
        self.is_stuck |= not is_plain
        if terms is None:
            return _LEAVE
        if is_plain and (len(terms) > 1 or any(each.kind == "sum" for each in atoms_in(value))):
            return telescoping(Term(0), Form(), last, self._parts(terms, last))
        if any(end == last and not value - other for other, end, _ in reader.open):
            return _LEAVE
        if is_plain and algebra.has_integrals and (step := self._balanced(reader, term, terms, last)):
            return step
        backwards: Summand = lambda inner, k: term(inner, last - k)  # noqa: E731
        if is_plain and algebra.bases and self._is_lopsided(terms, self.probe(reader, backwards, last)):
            return {"rule": "average"}
        relation = self._relation if is_plain else self._multiple
        step = relation(reader, value, last)
        if not step and not is_plain:
            with self.unnoted():
                step = Span(algebra, self._relations, reader, term, last).step(value)
        if step:
            return step
        if reader.open:
            step = relation(reader, self.probe(reader, backwards, last), last)
            if step and step["plus"]:
                return {"rule": "reverse"}
        return _LEAVE

    def _balanced(self, reader: Reader, term: Summand, terms: Terms, last: Form) -> Json | None:
        """The moments of an orthogonal polynomial are sums of Vandermonde or of Saalschütz."""
        algebra, k = self.algebra, variable(BOUND[reader.depth])
        ((atoms, coefficient),) = terms.items()
        whole = algebra.ratio(atoms, str(k)) * algebra.shifts(str(k))[0](coefficient) / coefficient
        ratio = algebra.value(whole * algebra.rational((k + 1).value / (k - last).value))
        upper, lower, scale = list[Form](), list[Form](), ratio.number
        for factor, exponent in ratio.factors.items():
            if not is_linear(factor) or not (slope := (form := Form(as_poly(factor))).slopes.get(str(k))):
                return None
            scale *= Fraction(slope) ** exponent
            (upper if exponent > 0 else lower).extend(form / slope - k for _ in range(abs(exponent)))
        if scale != 1 or len(upper) != len(lower) or len(upper) not in (1, 2):
            return None
        if upper[1:] and upper[0] + upper[1] - last + 1 != lower[0] + lower[1]:
            return None
        step = {"rule": "saalschutz", "upper": [each.term for each in upper], "lower": lower[0].term}
        facts = set(self.facts)
        try:
            with self.unnoted():
                reader.stepped("Sum", term, last, step)
            return step
        except Undecided as question:
            if str(k) not in question.form.slopes:
                raise
        except Unproved:
            spend(0)
        self.facts = facts
        return None

    def _is_lopsided(self, terms: Terms, backwards: Value) -> bool:
        """A term that is symmetric but for a rational factor has a shorter recurrence if averaged (Paule)."""
        other = self.algebra.terms(backwards) or {}
        return (
            other.keys() == terms.keys()
            and other != terms
            and any(atom.kind == "factorial" for key in terms for atom, _ in key)
        )

    def _parts(self, terms: Mapping[Atoms, RatFunc], last: Form) -> list[tuple[Term, Term, Form]]:
        """Unlike terms are summed one by one, and a sum that is a constant factor is taken out."""
        formula, one = self.algebra.monomial, self.algebra.rational(ONE)
        parts = [
            (formula(fixed, one), formula(atoms - fixed, coefficient), last)
            for atoms, coefficient in terms.items()
            for fixed in [frozenset(each for each in atoms if each[0].kind == "sum")]
        ]
        return sorted(parts, key=str)

    def _multiple(self, reader: Reader, value: Value, last: Form) -> Json | None:
        """A sum whose term is a multiple of an earlier one's differs from that only at its end."""
        for old, end in neighbours(reader, last):
            high, formula = earliest(last, end), self.algebra.term(old)
            with suppress(Unproved), self.unnoted():
                inner, k = reader.over(Form(), high)
                mine, theirs = (
                    reader.summand(each)(inner, k) for each in (self.algebra.term(value), formula)
                )
                times = self.algebra.quotient(mine, theirs)
                if times is not None and not moves(times, str(k)):
                    reader.formula(self.algebra.term(times))
                    return telescoping(Term(0), Form(), high, [(self.algebra.term(times), formula, end)])
        return None

    def _relation(self, reader: Reader, value: Value, last: Form) -> Json | None:
        """Gosper's algorithm, with multiples of the sums that were left before."""
        algebra, k = self.algebra, BOUND[reader.depth]
        (atoms, coefficient), like = next(iter((algebra.terms(value) or {}).items())), []
        for old, end in neighbours(reader, last):
            if len(terms := algebra.terms(old) or {}) == 1:
                ((own, times),) = terms.items()
                quotient = algebra.plain(Value(1, dict(own)) / Value(1, dict(atoms)), k)
                fixed = Value(1, {f: e for f, e in quotient.factors.items() if not algebra.is_rational(f)})
                if not moves(fixed, k) and algebra.ratio(own, k):
                    like.append(
                        (
                            times * algebra.rational(quotient / fixed),
                            fixed,
                            algebra.monomial(own, times),
                            end,
                        )
                    )
        if (
            found := self._telescope(k, algebra.ratio(atoms, k), coefficient, [each[0] for each in like])
        ) is None:
            return None
        used = [
            (algebra.value(c) / fixed, formula, end)
            for c, (_, fixed, formula, end) in zip(found[0], like, strict=True)
            if c
        ]
        high, R = earliest(last, *(end for _, _, end in used)), found[1]
        with suppress(Unproved):
            for multiplier, _, _ in used:
                reader.nonzero(multiplier**-1)
            plus = [(algebra.term(times), formula, end) for times, formula, end in used]
            if not R:
                if reader.holds(high + 1):
                    return telescoping(Term(0), Form(), high, plus)
                pin(reader, last, FEW)
                return None
            for low, cut in _TRIMS:
                if not reader.holds(high - cut - low + 1):
                    pin(reader, last, FEW)
                elif _is_finite(reader.over(Form() + low, high - cut + 1)[0], algebra.value(R)):
                    return telescoping(algebra.monomial(atoms, R), Form() + low, high - cut, plus)
        return None

    def _telescope(
        self, k: str, ratio: RatFunc | None, target: RatFunc, others: Sequence[RatFunc]
    ) -> tuple[list[RatFunc], RatFunc] | None:
        """A factor q^k that all the terms have may be counted with the hypergeometric part."""
        if (key := repr((k, ratio, target, others))) not in self._solved and ratio is not None:
            moved = target
            for each in self.algebra.shifts(k):
                moved = each(moved)
            ratio, others = ratio * moved / target, [each / target for each in others]
            shift = self.algebra.shift_for(k, [ratio, *others])
            found = telescope(shift, ratio, target**0, others) if shift else None
            self._solved[key] = found and (found[0], found[1] * target)
        return self._solved.get(key)

    def _running_product(self, reader: Reader, value: Value, last: Form) -> Term:
        """The product of the terms before the k-th."""
        name, value = BOUND[reader.depth], reader.factored(value)
        if any(has_atoms(f) and not isinstance(f, Atom) and len(f) > 2 for f in value.factors):
            self.algebra.notice(value**-1)
            is_rational = all(map(self.algebra.is_rational, value.factors))
            value = self.algebra.value(self.algebra.rational(value)) if is_rational else value
        k, parts = variable(name), [number_term(value.number) ** Term(name)]
        for factor, exponent in value.factors.items():
            if not moves(one := Value(1, {factor: 1}), name):
                parts.append(as_term(one) ** (k * exponent).term)
            elif isinstance(factor, Atom) and factor.kind == "root":
                parts.append(Term("sqrt", self._running_product(reader, factor.data, last)))
            elif is_linear(factor):
                slope = (form := Form(as_poly(factor))).slopes[name]
                rising = Term("rf", (form / slope - k).term, k.term)
                parts.append((number_term(slope) ** k.term * rising) ** exponent)
            else:
                parts.append(_basic_product(factor, name) ** exponent)
        return product_term(parts)


def _basic_product(factor: Factor, k: str) -> Term:
    """The product, before the k-th, of factors a + b q^k."""
    groups = grouped(as_poly(factor), {each for each in symbols_of(factor) if moves(Value(1, {each: 1}), k)})
    if len(groups) > 2 or not all(
        isinstance(x, Atom) and x.kind == "power" and x.data[1] == (k,) for m in groups for x in m
    ):
        raise NoRule("the factors of a product are linear neither in its index nor in a power")
    (a, p), *rest = (
        (as_value(groups[m]), product(cast(Atom, x).data[0] for x in m)) for m in sorted(groups, key=len)
    )
    index = variable(k)
    pairs = as_term(index.value * (index - 1).value / Value(2))
    symbols = (Term("qrf", as_term(-b / a), as_term(q / p), index.term) for b, q in rest)
    return product_term([as_term(a) ** index.term, as_term(p) ** pairs, *symbols])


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
