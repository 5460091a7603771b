"""The step for a sum whose term holds other sums, or letters that a recurrence defines."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from symcradle.checker.formulas import Reader
from symcradle.checker.regions import Form, Json, Rows, Undecided, form_of, variable
from symcradle.checker.sums import BOUND, Summand
from symcradle.checker.terms import Term, sum_term
from symcradle.checker.values import ONE, Unproved, Value, require, spend
from symcradle.numbers.ratfunc import RatFunc
from symcradle.prover.algebra import Atoms, Terms, moves
from symcradle.prover.search import pin
from symcradle.prover.writing import FlintBridge
from symcradle.summation.elimination import combination
from symcradle.summation.recurrences import telescope_system

_NEAR = 18  # by so many terms may the lengths of two related sums differ
_WIDEST = 12  # functions that span a term
_MARGIN = 6  # terms that may be left out at each end


@dataclass
class Relation:
    """A term is G(k + 1) - G(k) plus multiples of others. ``steps`` has the regions where it is so."""

    G: Term
    plus: list[tuple[Term, Term, Form]]
    steps: list[tuple[Form, Rows, Json]] = field(default_factory=list)


def telescoping(G: Term, low: Form, high: Form, plus: Sequence[tuple[Term, Term, Form]]) -> Json:
    others = [{"times": times, "term": term, "last": last.term} for times, term, last in plus]
    return {"rule": "telescope", "G": G, "from": low.term, "to": high.term, "plus": others}


def neighbours(reader: Reader, last: Form) -> list[tuple[Value, Form]]:
    """The sums that were left open and end near this index."""
    return [
        (old, end)
        for old, end, _ in reader.open
        if not (end - last).slopes and abs((end - last).constant) <= _NEAR
    ]


def earliest(*ends: Form) -> Form:
    """Of last indices that differ by constants."""
    return min(ends, key=lambda each: each.constant)


class _Unspanned(Exception):
    """The shifts of a term do not lie in the span of a few functions."""


@dataclass
class Span:
    """One sum, and functions of its index whose combinations hold the term and all its shifts."""

    algebra: FlintBridge
    known: dict[object, Relation | None]  # for the terms that were met before, in other cases
    reader: Reader
    term: Summand
    last: Form
    functions: list[Atoms] = field(default_factory=list)

    @property
    def k(self) -> str:
        return BOUND[self.reader.depth]

    def step(self, value: Value) -> Json | None:
        """Telescope the sum, or write it through sums that were left open."""
        near, kinds = neighbours(self.reader, self.last), self._kinds(value)
        others = [(self.algebra.term(old), end) for old, end in near if self._kinds(old) & kinds]
        key = (self.k, self.algebra.term(value), *((formula, str(end)) for formula, end in others))
        with suppress(_Unspanned):
            if key not in self.known:
                self.known[key] = self._relation(others)
            if relation := self.known[key]:
                return self._confirmed(relation)
        return None

    def _relation(self, others: Sequence[tuple[Term, Form]]) -> Relation | None:
        algebra = self.algebra
        for low, high, faults in self._ranges(earliest(self.last, *(end for _, end in others))):
            with faults:
                matrix, target, *vectors = self._system(low, high, [formula for formula, _ in others])
                break
        shift = algebra.shift_for(self.k, [each for row in (*matrix, target, *vectors) for each in row])
        if not (found := shift and target and telescope_system(shift, matrix, target, vectors)):
            return None
        used = [
            (algebra.monomial(frozenset(), c), *each) for c, each in zip(found[0], others, strict=True) if c
        ]
        parts = (algebra.monomial(*each) for each in zip(self.functions, found[1], strict=True) if each[1])
        return Relation(sum_term(parts), used)

    def _kinds(self, value: Value) -> set[frozenset[Any]]:
        """The hypergeometric parts of its terms."""
        parts = (
            Value(1, {f: e for f, e in key if f.kind != "sum"}) for key in self.algebra.terms(value) or ()
        )
        plain = (self.algebra.plain(each, self.k).factors.items() for each in parts)
        return {
            frozenset(
                (f, e) for f, e in each if not self.algebra.is_rational(f) and moves(Value(1, {f: 1}), self.k)
            )
            for each in plain
        }

    def _ranges(self, last: Form) -> Iterator[tuple[Form, Form, "_Ends"]]:
        """Ever narrower ranges, each without the end at which the one before had a fault."""
        ends = _Ends(self.k, last)
        while max(ends.low, ends.cut) <= _MARGIN:
            yield Form() + ends.low, last - ends.cut, ends
        raise _Unspanned

    def _system(self, low: Form, high: Form, others: Sequence[Term]) -> tuple[Any, ...]:
        """The matrix of the shift, and the terms of the sums, in a basis of functions."""
        algebra, (inner, k) = self.algebra, self.reader.over(low, high)
        one = algebra.rational(ONE)

        def at(atoms: Atoms, index: Form) -> Value:
            return self.reader.summand(algebra.monomial(atoms, one))(inner, index)

        def terms(value: Value) -> Terms:
            if (found := algebra.terms(value)) is None:
                raise _Unspanned
            return found

        given = [terms(self.term(inner, k)), *(terms(self.reader.summand(each)(inner, k)) for each in others)]
        basis, images = [terms(at(each, k)) for each in self.functions], list[Terms]()

        def include(vector: Terms) -> None:
            for atoms in sorted(vector, key=sorted):
                if self._in_basis(basis, vector) is None and self._in_basis(basis, {atoms: one}) is None:
                    self.functions.append(atoms)
                    basis.append({atoms: one})

        for each in given:
            include(each)
        for atoms in self.functions:
            open_, closed = (
                frozenset(each for each in atoms if (each[0].kind == "sum") == way) for way in (True, False)
            )
            if len(self.functions) > _WIDEST or (ratio := algebra.ratio(closed, self.k)) is None:
                raise _Unspanned
            moved = Value(1, dict(closed)) if basis[len(images)].keys() == {atoms} else at(closed, k)
            images.append({key: ratio * x for key, x in terms(moved * at(open_, k + 1)).items()})
            include(images[-1])
        return [self._in_basis(basis, each) for each in images], *(
            self._in_basis(basis, each) for each in given
        )

    def _in_basis(self, basis: Sequence[Terms], vector: Terms) -> list[RatFunc] | None:
        if all(len(each) == 1 for each in basis) and vector.keys() <= {key for each in basis for key in each}:
            return [vector.get(key, x * 0) / x for each in basis for key, x in each.items()]
        target, *columns = self.algebra.columns([vector, *basis])
        return combination(columns, target)

    def _confirmed(self, relation: Relation) -> Json | None:
        """The step, on the widest range on which its certificate exists."""
        reader = self.reader
        try:
            for times, _, _ in relation.plus:
                reader.formula(times)
        except Unproved:
            return None
        for last, rows, step in relation.steps:
            if last == self.last and all(reader.least(form_of(row)) >= 0 for row in rows.items()):
                return step
        for low, high, faults in self._ranges(earliest(self.last, *(end for _, _, end in relation.plus))):
            if not reader.holds(high - low):
                pin(reader, self.last, 2 * _MARGIN)
                return None
            with faults:
                step = telescoping(relation.G, low, high, relation.plus)
                left, right = reader.telescoping(self.term, low, high, step)
                require(self.algebra.seems_zero([*left, *(-each for each in right)]), "it does not telescope")
                relation.steps.append((self.last, reader.rows, step))
                return step
        return None


@dataclass
class _Ends:
    """Turns a fault near an end of a range into one more term that is left out there."""

    k: str
    last: Form
    low: int = 0
    cut: int = 0

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, fault: BaseException | None, trace: object) -> bool:
        if isinstance(fault, Undecided) and (slope := fault.form.slopes.get(self.k)):
            place = variable(self.k) - fault.form / slope
            if fault.modulus or (place.slopes and (place - self.last).slopes):
                raise _Unspanned from None
            self.low, self.cut = self.low + (not place.slopes), self.cut + bool(place.slopes)
            return True
        if isinstance(fault, Unproved):
            spend(0)
            self.low, self.cut = self.low + 1, self.cut + 2
        return isinstance(fault, Unproved)
