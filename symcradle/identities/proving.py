"""Seek the certificate of a claim, and have the checker replay it under the claim's own statement."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from symcradle.checker import cases
from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.identities import Json
from symcradle.checker.regions import Undecided
from symcradle.checker.signs import NotReal, NoValue, Pole
from symcradle.checker.terms import Term
from symcradle.checker.theorem import Theorem
from symcradle.checker.values import NoRule, Unproved, require
from symcradle.identities.claim import Claim
from symcradle.identities.exclusions import sums_that_divide
from symcradle.identities.parts import Part, holds_throughout
from symcradle.identities.statement import Place, Statement
from symcradle.identities.written_proof import WrittenProof
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import Add, Node, Pow, Reference, Series, SumOrProduct, is_basic, whole_number
from symcradle.prover.certificates import CertificateSearch, find_certificate
from symcradle.prover.series import formal_heads
from symcradle.prover.trees import Proof
from symcradle.runtime.limits import limit, remedy

_AFTER_A_GAP = 60  # cases that are still looked into, for a counterexample
_MOST_PLACES = 24
_OUT_OF_STEPS = f"the search used up its steps; {remedy('steps')}"
_ENDLESS = "no rule applies to what is infinite in it, and no proof by coefficients was found"
_OPEN_DIVISOR = "it divides by a sum of unlike terms"
_REASONS = {
    "the sides differ": "the checker's rules do not make its sides alike",
    "it takes too many steps": _OUT_OF_STEPS,
}


def theorem_of(claim: Claim) -> Theorem:
    """The claim on its whole range, or else ``Unproved``."""
    attempt = Attempt.on(replace(claim, is_strict=True))
    if attempt.proof is None:
        raise Unproved(attempt.reason)
    return attempt.proof.theorem


@dataclass
class Attempt:
    """A proof, or the reason why there is none and the ``gaps``: the parts that were not proved."""

    claim: Claim
    proof: WrittenProof | None = None
    reason: str = ""
    gaps: list[Part] = field(default_factory=list)
    left_out: list[Part] = field(default_factory=list)  # those in which the formula has no value
    places: list[Place] = field(default_factory=list)  # which hold those
    nonzero: tuple[Node, ...] = ()  # divisors whose zeros are taken out of the range
    dimension: int = -1  # the most indices that run freely in a case with values

    @property
    def fixes_a_real(self) -> bool:
        """Whether the formula has values only on an edge of its range."""
        return any(len(part.variables) > self.dimension for part in self.left_out)

    @staticmethod
    def on(claim: Claim, nonzero: tuple[Node, ...] = ()) -> "Attempt":
        """With q-terms and nested sums, 1/Γ is first kept whole, which spares most cases."""
        attempt = _sought(claim, nonzero, is_entire := needs_entire(claim))
        is_final = attempt.proof or not is_entire or attempt.reason == _OUT_OF_STEPS
        attempt = attempt if is_final else _sought(claim, nonzero, is_entire=False)
        if attempt.proof or not claim.is_endless:
            return attempt
        attempt.reason = attempt.reason if attempt.reason == _OUT_OF_STEPS else _ENDLESS
        return next(_by_coefficients(claim), attempt)


def save_for_zeros(failed: Attempt) -> Attempt:
    """Try again, where the sums that divide are not 0. The caller must have seen that this is somewhere."""
    if failed.reason != _OPEN_DIVISOR or failed.claim.is_strict or failed.claim.is_endless:
        return failed
    divisors = sums_that_divide(failed.claim)
    return Attempt.on(failed.claim, divisors) if divisors else failed


def _by_coefficients(claim: Claim) -> Iterator[Attempt]:
    """As formal power series, in each letter whose range reaches 0."""
    with suppress(Unproved):
        statement = Statement(claim)
        for head in formal_heads(statement.head):
            formal = replace(claim, formal=statement.symbols[head["formal"]])
            for is_entire in (True, False):
                with suppress(Unproved):
                    found = find_certificate(head, statement.recurrences, limit("steps") // 4, is_entire)
                    yield Attempt(claim, WrittenProof(formal, (), found))


def _sought(claim: Claim, nonzero: tuple[Node, ...], is_entire: bool) -> Attempt:
    attempt = Attempt(claim, nonzero=nonzero)
    try:
        certificate = _Search(attempt).certificate(is_entire)
    except Unproved as fault:
        attempt.reason = attempt.reason or _REASONS.get(str(fault), str(fault))
        return attempt
    try:
        attempt.proof = None if attempt.gaps else WrittenProof(claim, attempt.places, certificate, nonzero)
    except NoRule as fault:
        attempt.reason = f"the checker could not replay our proof, as {fault}"
    except Unproved as fault:
        attempt.reason = f"the checker rejected our proof ({fault}), which is a fault of symcradle"
    return attempt


def _steps_for(claim: Claim) -> int:
    """A sum over the polynomials of a chain on two lattices is light or hopeless, and gets a fifth."""
    nodes = claim.glossary.reach(Add(claim.sides))
    is_heavy = (
        claim.is_tied and claim.family.letters and needs_entire(claim) and not any(map(_is_q_term, nodes))
    )
    return limit("steps") // (5 if is_heavy else 1)


class _Search(CertificateSearch):
    def __init__(self, attempt: Attempt):
        self.attempt, self.patience = attempt, _AFTER_A_GAP
        self.statement = Statement(attempt.claim, nonzero=attempt.nonzero)
        super().__init__(self.statement.head, self.statement.recurrences, _steps_for(attempt.claim))

    def proof(self, claim: cases.Claim, instances: Sequence[Json]) -> Proof:
        proof, count = super().proof(claim, instances), len(claim.conditions)
        nonzero = tuple(range(count - len(self.attempt.nonzero), count))
        waiting = tuple(place for place in proof.waiting if place not in nonzero)
        return _Proof(claim, waiting, instances, nonzero=nonzero, search=self)

    def note_gap(self, case: Case, fault: Unproved) -> None:
        if not self.attempt.gaps:
            reason = str(self.explained(fault))
            self.attempt.reason = _REASONS.get(reason, reason)
        self.attempt.gaps.append(Part.of(self.statement, case))

    def note_values(self, case: Case) -> None:
        if not case.fixes_a_real or self.attempt.claim.solved:
            free = set(case.variables).intersection(self.head["integers"])
            self.attempt.dimension = max(self.attempt.dimension, len(free))

    def leave_out(self, claim: cases.Claim, case: Case) -> Json | None:
        """The leaf for a case in which the formula has no value. The range gets one more condition for it."""
        attempt, reader, places = self.attempt, claim.reader(case), self.attempt.places
        if (
            attempt.claim.is_strict
            or len(places) == _MOST_PLACES
            or not self._is_valueless(reader, claim.sides)
        ):
            return None
        attempt.left_out.append(part := Part.of(self.statement, case))
        parity = part.parity_conditions
        known = [place for place in places if self._holds(reader, place)]
        place = known[0] if known else self._widest((*parity, *part.conditions))
        if not known:
            places.append(place)
        self.finder.taken = []
        if not self._holds(reader, place):
            return None
        is_everything = claim.conditions == (Term("True"),)
        return {"rule": "outside", "condition": len(claim.conditions) - is_everything + places.index(place)}

    def _holds(self, reader: Reader, place: Place) -> bool:
        try:
            return reader.truth(self.statement.place(place), reader.top)
        except Undecided:
            return False

    def _is_valueless(self, reader: Reader, sides: tuple[Term, ...]) -> bool:
        """Whether no side has a value anywhere in a case, or one has a root that is not real."""
        flaws = []
        for side in sides:
            try:
                reader.value(side, reader.top)
            except NoValue as fault:
                flaw = fault.__context__ if isinstance(fault.__context__, Pole) else fault
                if isinstance(flaw, NotReal) or (isinstance(flaw, Pole) and self.attempt.claim.is_lenient):
                    return True
                flaws.append(flaw)
        return len(flaws) == len(sides) and all(isinstance(each, Pole) for each in flaws)

    def _widest(self, place: Place) -> Place:
        """Without the conditions that are not needed for the formula to have no value."""
        claim = self.attempt.claim
        for condition in place:
            wider = tuple(each for each in place if each != condition)
            within = replace(claim, conditions=(*claim.conditions, *map(tree_of, wider)))
            if holds_throughout(within, self._is_valueless):
                place = wider
        return place


@dataclass(frozen=True)
class _Proof(Proof):
    """Goes on past a case that fails, and past one in which the formula has no value."""

    search: _Search = field(kw_only=True)

    def tree(self, case: Case, is_tidy: bool = False) -> Json:
        try:
            return super().tree(case, is_tidy)
        except Unproved as fault:
            if case.is_in_induction:
                raise
            self.search.note_gap(case, fault)
            return {"rule": "gap"}

    def leaf(self, case: Case) -> Json:
        if self.search.attempt.gaps:
            self.search.patience -= 1
            require(self.search.patience > 0, "it was not looked into")
        try:
            proof = super().leaf(case)
        except NoValue as fault:
            flaw = fault
        else:
            self.search.note_values(case)
            return proof
        if case.is_in_induction or not (node := self.search.leave_out(self.claim, case)):
            raise flaw
        return node

    def _induction(self, case: Case) -> Json:
        require(not self.search.attempt.gaps, "it was not looked into")
        return super()._induction(case)


def needs_entire(claim: Claim) -> bool:
    """Whether it has q-terms, or a sum or recurrence within a sum."""
    glossary = claim.glossary
    nodes = list(glossary.reach(Add(claim.sides)))
    inner = (each for big in nodes if isinstance(big, SumOrProduct) for each in glossary.reach(big.term))
    return any(map(_is_q_term, nodes)) or any(
        isinstance(each, SumOrProduct | Series)
        or (isinstance(each, Reference) and glossary[each.key].recurrence)
        for each in inner
    )


def _is_q_term(node: Node) -> bool:
    """A product of factors like 1 - q^k counts as one, and so does a division by such a factor."""
    if is_basic(node):
        return True
    is_divisor = isinstance(node, Pow) and (whole_number(node.exponent) or 0) < 0
    sums = (
        node.find(Add)
        if is_divisor or (isinstance(node, SumOrProduct) and node.operator == "Product")
        else []
    )
    return any(power.exponent.names and power.base.names for each in sums for power in each.find(Pow))
