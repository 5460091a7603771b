"""Put together the certificate of a claim, and have the checker replay the certificate from its text."""

import json
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from symcradle.checker import cases
from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader, names_in
from symcradle.checker.identities import accept_identity, blank, claims_of
from symcradle.checker.regions import Undecided
from symcradle.checker.terms import Pole
from symcradle.checker.values import NoRule, Unproved, budget, written
from symcradle.identities.certificate import Step
from symcradle.identities.claim import Claim
from symcradle.identities.prover import Gap
from symcradle.identities.ranges import places
from symcradle.language.from_sympy import tree_of
from symcradle.prover.account import Account
from symcradle.prover.statement import Statement
from symcradle.prover.steps import Steps
from symcradle.prover.trees import Proof
from symcradle.prover.writing import Scribe
from symcradle.verdicts import Replay

STEPS = 15_000_000  # some seconds of work, so that a replay fits into the time limit


def statement_of(claim: Claim, left_out: Sequence[Gap]) -> Statement:
    """The claim, less the cases in which it has no value."""
    return Statement(
        claim, [tuple(map(tree_of, place)) for place in places(claim, left_out)] if left_out else ()
    )


def replayed(claim: Claim, left_out: Sequence[Gap] = ()) -> Replay:
    """What the checker makes of a claim for which the normal form has a proof."""
    try:
        return Certifier(statement_of(claim, left_out)).replay()
    except NoRule as fault:
        return Replay("no rule", str(fault))


def certificate_of(statement: Statement) -> dict[str, Any]:
    return Certifier(statement).certificate()


class Certifier:
    """The search for one certificate. ``failed`` has the cases in which it stopped."""

    def __init__(self, statement: Statement, steps: int = STEPS, left_out: Sequence[Gap] = ()):
        self.statement, self.allowance, self.left_out = statement, steps, left_out
        self.failed: list[Case] = []
        self.trees: list[Any] = []
        self.finder = Steps(statement.recurrences)

    @cached_property
    def account(self) -> Account:
        return Account(self.statement)

    def claims(self) -> list[cases.Claim]:
        """The checker's claims, with hints that are found as they are asked for."""
        found = claims_of(self.statement.head, self.finder)
        self.finder.algebra = Scribe(blank(found[0]), json.dumps(self.statement.head))
        return found

    def replay(self, is_entire: bool = False) -> Replay:
        try:
            text = json.dumps(self.certificate(is_entire), indent=1) + "\n"
            accept_identity(json.loads(text), self.allowance)
        except Unproved as fault:
            return Replay("no rule" if isinstance(fault, NoRule) else "rejected", str(fault))
        return Replay("accepted", text)

    def certificate(self, is_entire: bool = False) -> dict[str, Any]:
        head, finder = self.statement.head, self.finder
        with budget(self.allowance):
            claims = self.claims()
            try:
                proofs = (Proof(each, _real_first(each), self.failed) for each in claims)
                self.trees = [
                    each.grown(each.claim.everywhere(), {"rule": "entire"})
                    if is_entire
                    else each.tree(each.claim.everywhere())
                    for each in proofs
                ]
            except NoRule:
                raise
            except Unproved:
                if finder.is_stuck:
                    raise NoRule(
                        "no recurrence was found for a sum whose terms are not hypergeometric"
                    ) from None
                raise
        factorisations = [written(each) for each in finder.factorisations.values()]
        proofs = _without_notes(self.trees)
        return {
            **head,
            "bounds": list(finder.used.values()),
            "factorisations": factorisations,
            "proofs": proofs,
        }

    def steps(self) -> tuple[Step, ...]:
        """The proof that was found, for a reader."""
        with budget(self.allowance):
            trees = enumerate(zip(claims_of(self.statement.head, self.finder), self.trees, strict=True))
            return tuple(
                step
                for link, (x, tree) in trees
                for step in self.account.steps(link, x, x.everywhere(), tree)
            )

    def valueless(self) -> Gap | None:
        """The case in which it stopped, if no side has a value there and it is bounded by integers alone."""
        if not self.failed or self.statement.claim.parities != (None,) or self.failed[0].is_thin:
            return None
        with budget(self.allowance), suppress(Undecided):
            readers = (
                (side, each.reader(self.failed[0]))
                for each in claims_of(self.statement.head, self.finder)
                for side in each.sides
            )
            if all(_has_pole(*each) for each in readers):
                return self.gaps()[0]
        return None

    def gaps(self) -> list[Gap]:
        integers = tuple(self.statement.head["integers"])
        with budget(self.allowance):
            return [Gap(None, self.account.case(each, integers), "") for each in self.failed[:6]]


def _real_first(claim: cases.Claim) -> tuple[int, ...]:
    """The places of the conditions. Those on parameters alone would else be met again in each parity."""
    is_late = [not names_in(each) <= set(claim.reals) for each in claim.conditions]
    return tuple(sorted(range(len(is_late)), key=is_late.__getitem__))


def _has_pole(side: Any, reader: Reader) -> bool:
    try:
        reader.value(side, reader.top)
    except Unproved as fault:
        return isinstance(fault, Pole) or isinstance(fault.__context__, Pole)
    return False


def _without_notes(part: Any) -> Any:
    if isinstance(part, dict):
        return {key: _without_notes(each) for key, each in part.items() if key != "note"}
    return list(map(_without_notes, part)) if isinstance(part, list) else part
